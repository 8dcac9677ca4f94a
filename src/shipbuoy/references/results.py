"""The NetCDF results of shipbuoy, as the seas of another vessel or for a prediction."""

import numpy as np
import xarray as xr

from shipbuoy.references.rows import Rows
from shipbuoy.references.sea import QUANTITIES, Whereabouts, as_input_error, nearest_first
from shipbuoy.references.spectra import Spectra
from shipbuoy.references.variables import unix_times
from shipbuoy.waves.sea_state import SeaState


class Results(Rows):
    """Each window is a row, with a spectrum if its directions count from north."""

    def __init__(self, name: str, dataset: xr.Dataset) -> None:
        times = [unix_times(dataset[key]) for key in ("start", "end")]
        figures = [dataset[key].values for key in QUANTITIES]
        anywhere = np.full((len(times[0]), 2), np.nan)
        super().__init__(name, np.column_stack([*times, *figures, anywhere]))
        self._spectra = Spectra(dataset, {"time"}, name)

    def sea_state(self, visit: Whereabouts) -> SeaState | None:
        rows = self.near(visit)
        with as_input_error(self.name):
            found = (self._spectra.at(time=rows[sea]) for sea in nearest_first(rows, visit))
            return next(filter(None, found), None)
