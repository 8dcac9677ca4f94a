"""The real directional spectra of the data folder, as sea states."""

import shutil
import tempfile
from functools import cache
from pathlib import Path

import numpy as np
import wavespectra
from common import data

from shipbuoy.waves.sea_state import SeaState

PER_FILE = 6


def datawell(path):
    """wavespectra reads the time from the name that the buoy's own software gives the file."""
    with tempfile.TemporaryDirectory() as scratch:
        copy = shutil.copy(path, Path(scratch) / path.name.replace("datawell_", "buoy}"))
        return wavespectra.read_datawell(str(copy))


@cache
def real_seas():
    """(source, sea) for up to six spectra of each file, evenly chosen from those above 0.5 m."""
    folder = data() / "spectra"
    files = {
        "ERA5": wavespectra.read_era5(folder / "era5file.nc"),
        "WAVEWATCH": wavespectra.read_ww3(folder / "ww3file.nc"),
        "SWAN": wavespectra.read_swan(folder / "swanfile.spec"),
        "TRIAXYS": wavespectra.read_triaxys(str(folder / "triaxys.DIRSPEC")),
        "NDBC": wavespectra.read_ndbc(str(folder / "42098w9999.nc")),
        "Datawell": datawell(next(folder.glob("datawell*"))),
    }
    seas = []
    for source, dataset in files.items():
        efth = dataset.efth.fillna(0).clip(0).load()
        efth = efth.assign_coords(dir=efth.dir % 360).drop_duplicates("dir").sortby("dir")
        efth = efth.sel(freq=efth.freq > 0).transpose(..., "freq", "dir")
        omega, direction = 2 * np.pi * efth.freq.values, np.radians(efth.dir.values.astype(float))
        found = [
            SeaState(omega.astype(float), direction, density * 180 / (2 * np.pi**2))
            for density in efth.values.reshape(-1, len(omega), len(direction))
        ]
        found = [sea for sea in found if sea.hs_m > 0.5]
        chosen = np.linspace(0, len(found) - 1, min(PER_FILE, len(found))).astype(int)
        seas += [(source, found[index]) for index in chosen]
    return seas
