"""The keys of ``[rao]`` that say what an RAO file does not."""

from typing import Literal

from pydantic import Field

from shipbuoy.vessel.keys import Keys


class FileOptions(Keys):
    """Each applies to some formats only."""

    ulen_m: float | None = Field(default=None, ge=1e-3, le=1e4)
    iperout: Literal[1, 2] | None = None
    speed_kn: float | None = Field(default=None, ge=-100, le=100)
    body: str | None = Field(default=None, max_length=200)
    loading: str | None = Field(default=None, max_length=200)
    wave_frequencies: bool | None = None
    fore_aft_symmetric: bool | None = None
