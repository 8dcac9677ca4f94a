"""What `init` weighs, asks and finds."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Literal, TypeAlias

from shipbuoy.vessel.conventions import Column

Key: TypeAlias = Literal["column", "unit", "positive"]

# In nats, all chosen by judgement; benchmarks/init.py measures the result.
SETTLED = 4.0  # the lead over every other reading that leaves no question
STRONG = 9.0  # a name or a witness that only a far better fit overrules
CERTAIN = 1000.0


@dataclass(frozen=True)
class Clue:
    """Evidence, other than the fit, on how one column is read as a channel.

    Attributes:
        nats: For the key having this value; against it, if negative.
        text: What it rests on, as a clause.
        customary: Whether it is only what most logs do. That breaks a tie, and settles nothing.
    """

    channel: str
    column: str
    key: Key
    value: str
    nats: float
    text: str = ""
    customary: bool = False

    def holds_for(self, column: Column) -> bool:
        """Whether the channel, if it is read like this, is as the clue says."""
        return column.column == self.column and getattr(column, self.key) == self.value


@dataclass(frozen=True)
class Question:
    """What the data leave open, with the possible answers; the likeliest comes first."""

    text: str
    choices: tuple[str, ...]


Ask: TypeAlias = Callable[[Question], str | None]  # None is that nobody knows


@dataclass
class Section:
    """A table of the vessel file.

    Attributes:
        lines: By key, its value and what that rests on.
        unsure: Sentences on what is open, and what would settle it.
        remark: A comment for the whole table.
        in_use: Whether it is written to be read, and not as a comment for the user to finish.
    """

    lines: dict[str, tuple[object, str]] = field(default_factory=dict)
    unsure: list[str] = field(default_factory=list)
    remark: str = ""
    in_use: bool = True
