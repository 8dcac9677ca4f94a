"""The base of every table in the vessel file."""

from pydantic import BaseModel, ConfigDict


class Keys(BaseModel):
    """A TOML table in which an unknown key, or a value of the wrong type, is an error."""

    model_config = ConfigDict(extra="forbid", strict=True, allow_inf_nan=False)
