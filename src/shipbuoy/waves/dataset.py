"""Directional spectra in the xarray layout of wavespectra."""

import numpy as np
import xarray as xr

from shipbuoy.arrays import Floats
from shipbuoy.units import TAU


def spectrum_dataset(
    omega: Floats, direction: Floats, density: Floats, leading: tuple[str, ...] = ()
) -> xr.Dataset:
    """``efth(*leading, freq, dir)`` in m²/Hz/degree, from a density in m²·s/rad²."""
    efth = {
        "standard_name": "sea_surface_wave_directional_variance_spectral_density",
        "units": "m2 s degree-1",
    }
    freq = {"standard_name": "sea_surface_wave_frequency", "units": "s-1"}
    coming = {"standard_name": "sea_surface_wave_from_direction", "units": "degree"}
    return xr.Dataset(
        {"efth": ((*leading, "freq", "dir"), density * (TAU * np.pi / 180), efth)},
        coords={
            "freq": ("freq", omega / TAU, freq),
            "dir": ("dir", np.degrees(direction).round(9), coming),
        },
    )
