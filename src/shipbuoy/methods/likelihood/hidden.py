"""The highest sea that could hide from a ship that hardly moves."""

import numpy as np

from shipbuoy.estimation.forward import CELL_BETA
from shipbuoy.estimation.hidden import WindSeas
from shipbuoy.methods.likelihood.model import Model


def highest_hidden(model: Model) -> float:
    """The Hs of the highest wind sea, from any side, that would move her no more than she moved."""
    seas, by_leg = WindSeas(np.geomspace(1.8, 12, 40), CELL_BETA[::3]), []
    for leg in model.legs:
        true = leg.separable(seas.spectra, seas.spreadings)
        by_leg.append(leg.leaked(true[:, :, : model.count].real.swapaxes(0, 1)))
    made, measured = np.concatenate(by_leg).transpose(1, 2, 0), model.measured[:, : model.count].T
    widths = np.tile(np.diff(model.edges), len(model.legs)) * model.leg_shares
    return float(seas.highest(made, measured, model.bands, widths).max())
