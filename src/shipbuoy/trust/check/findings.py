"""What a check finds."""

from dataclasses import dataclass
from typing import Literal

from shipbuoy.arrays import Floats

Verdict = Literal["pass", "fail", "undecided"]


@dataclass(frozen=True)
class Change:
    """A line to write in the vessel file; ``table`` is dotted, and empty for the top."""

    table: str
    key: str
    value: str | float | bool | list[str] | list[float]


@dataclass(frozen=True)
class Finding:
    """A cause, or something to know.

    Attributes:
        cause: Its name, for programs.
        text: What was found, in sentences.
        changes: The lines that mend it.
        probability: Among the causes that it was weighed against; None if it was not weighed.
    """

    cause: str
    text: str
    changes: tuple[Change, ...] = ()
    probability: float | None = None


@dataclass(frozen=True, eq=False)
class Comparison:
    """One window's response spectra in SI units, each with shape (responses, bands).

    Attributes:
        expected: From the reference sea if ``has_reference``, else from the fitted one.
        mended: The measured and the expected spectra once the advice is followed, if any is given.
    """

    source: str
    start: float
    end: float
    heading: float | None
    speed: float
    has_reference: bool
    responses: tuple[str, ...]
    edges: Floats
    measured: Floats
    expected: Floats
    mended: "Comparison | None" = None

    def ratios(self) -> dict[str, float]:
        """Each response's measured rms over the expected one."""
        width = self.edges[1:] - self.edges[:-1]
        ratios = (self.measured @ width / (self.expected @ width + 1e-300)) ** 0.5
        return dict(zip(self.responses, ratios.tolist(), strict=True))


@dataclass(frozen=True)
class Diagnosis:
    """The outcome of a check.

    Attributes:
        vessel: Her name.
        verdict: ``undecided`` if no window could be tested and nothing else is wrong.
        faults: What is wrong, the surest first. Their changes are to be made together.
        rivals: What could be the cause instead, the likeliest first.
        open_questions: What these data cannot show, and what would.
        warnings: What is worth knowing, but is no fault.
        window_count: In the logs.
        comparisons: Of the windows that were tested.
    """

    vessel: str
    verdict: Verdict
    faults: tuple[Finding, ...]
    rivals: tuple[Finding, ...]
    open_questions: tuple[str, ...]
    warnings: tuple[Finding, ...]
    window_count: int
    comparisons: tuple[Comparison, ...]

    @property
    def changes(self) -> tuple[Change, ...]:
        """All lines to write; of two for one key, the later holds."""
        merged = {(c.table, c.key): c for fault in self.faults for c in fault.changes}
        return tuple(merged.values())
