"""The errors that shipbuoy raises on purpose."""

import os


class InputError(ValueError):
    """Input that cannot be used. The message names the file, the place, the cause and the mend."""

    def __init__(
        self,
        cause: str,
        mend: str = "",
        file: str | os.PathLike[str] | None = None,
        place: str = "",
    ) -> None:
        super().__init__(cause, mend, file, place)
        self.cause, self.mend, self.file, self.place = cause, mend, file, place

    def __str__(self) -> str:
        where = ", ".join(str(part) for part in (self.file, self.place) if part)
        cause = f"{where}: {self.cause}" if where else self.cause
        return f"{cause.rstrip('.')}. {self.mend}".strip()


class UnusableWindowError(Exception):
    """A window gives no wave figures. The message is a sentence for its warnings."""
