"""A ship's main particulars."""

from dataclasses import dataclass

from shipbuoy.units import WATER_DENSITY


@dataclass(frozen=True)
class Particulars:
    """Lengths in metres and the roll period in seconds. None is what the user did not give."""

    length: float
    breadth: float
    draught: float
    block_coefficient: float
    gm: float | None = None
    roll_period: float | None = None

    @property
    def mass(self) -> float:
        """The displacement in kg."""
        return WATER_DENSITY * self.block_coefficient * self.length * self.breadth * self.draught

    @property
    def waterplane_coefficient(self) -> float:
        """The usual estimate from the block coefficient."""
        return (1 + 2 * self.block_coefficient) / 3
