"""Estimates with their spectra, as an xarray dataset and a NetCDF file that wavespectra reads."""

import os
from collections.abc import Sequence
from typing import Any

import numpy as np
import xarray as xr

from shipbuoy.arrays import Floats
from shipbuoy.errors import InputError
from shipbuoy.files import atomic_path
from shipbuoy.results.estimate import Estimate
from shipbuoy.results.rows import FIELDS, SYSTEM_SLOTS, TEXTS, TIMES, as_object, as_text
from shipbuoy.units import TAU
from shipbuoy.version import __version__
from shipbuoy.waves.dataset import spectrum_dataset
from shipbuoy.waves.sea_state import DIRECTIONS, OMEGA, SeaState

FORMAT_VERSION = 1

_WAVE = "sea_surface_wave_"
_MOMENT = f"{_WAVE}mean_period_from_variance_spectral_density_%s_frequency_moment"
_AT_PEAK = "at_variance_spectral_density_maximum"

# Long name, units and CF standard name.
_DESCRIPTIONS = {
    "hs_m": ("significant wave height", "m", f"{_WAVE}significant_height"),
    "felt_hs_m": ("significant height of the waves that the ship feels", "m", None),
    "wind_speed_m_s": ("true wind speed at 10 m", "m s-1", "wind_speed"),
    "wind_from_deg": ("true wind direction, coming from", "degree", "wind_from_direction"),
    "tp_s": ("peak period", "s", f"{_WAVE}period_{_AT_PEAK}"),
    "tz_s": ("zero-crossing period", "s", _MOMENT % "second"),
    "tm01_s": ("mean period", "s", _MOMENT % "first"),
    "encounter_tp_s": ("peak period as met on board", "s", None),
    "mean_from_deg": ("mean direction, coming from", "degree", f"{_WAVE}mean_from_direction"),
    "peak_from_deg": ("peak direction, coming from", "degree", f"{_WAVE}from_direction_{_AT_PEAK}"),
    "spread_deg": ("directional spread", "degree", f"{_WAVE}directional_spread"),
    "relative_heading_deg": ("wave heading: 180 is head seas, 90 from starboard", "degree", None),
    "unseen_hs_share": ("share of the wave height that the ship hardly feels", "1", None),
    "significant_heave_m": ("significant amplitude of heave, twice the rms", "m", None),
    "significant_roll_deg": ("significant amplitude of roll, twice the rms", "degree", None),
    "significant_pitch_deg": ("significant amplitude of pitch, twice the rms", "degree", None),
    "roll_period_s": ("ship's natural roll period", "s", None),
    "gm_m": ("metacentric height that the roll period implies", "m", None),
    "heading_deg": ("ship's heading at the window's end", "degree", "platform_orientation"),
    "speed_kn": ("ship's mean speed", "knot", None),
    "latitude_deg": ("ship's latitude", "degrees_north", "latitude"),
    "longitude_deg": ("ship's longitude", "degrees_east", "longitude"),
}
_POINTS_PER_CELL = 8  # chosen


def to_dataset(estimates: Sequence[Estimate]) -> xr.Dataset:
    """Every result field and the spectra, along ``time``, which is each window's start."""
    dataset = _spectra(estimates)
    objects = [as_object(estimate) for estimate in estimates]
    for name in FIELDS:
        values = [window[name] for window in objects]
        if name in TIMES:
            dataset[name] = "time", np.array([v.removesuffix("Z") for v in values], "M8[ns]")
        elif name in TEXTS:
            dataset[name] = "time", np.array([as_text(value) for value in values], object)
        elif name == "systems":
            dataset.update(_systems(values))
        elif name.endswith("_90"):
            ends = np.array([value or [None, None] for value in values], float).reshape(-1, 2)
            dataset[name] = ("time", "bound"), ends, _attributes(name[:-3], "90 % interval of the ")
        else:
            dataset[name] = "time", np.array(values, float), _attributes(name)
    time = {"standard_name": "time", "long_name": "start of the window, UTC"}
    return dataset.assign_coords(
        time=("time", dataset["start"].values, time), system=np.arange(1, SYSTEM_SLOTS + 1)
    ).assign_attrs(
        title="Sea states estimated from a vessel's motions",
        Conventions="CF-1.10",
        source=f"shipbuoy {__version__}",
        shipbuoy_format_version=FORMAT_VERSION,
    )


def write_netcdf(estimates: Sequence[Estimate], path: str | os.PathLike[str]) -> None:
    """Write `to_dataset` as NetCDF-4."""
    dataset = to_dataset(estimates)
    encoding: dict[Any, dict[str, Any]] = {}
    for name, variable in dataset.variables.items():
        if variable.dtype.kind == "M":
            encoding[name] = {"units": "milliseconds since 1970-01-01", "dtype": "int64"}
        elif name in dataset.coords:
            encoding[name] = {"_FillValue": None}
        elif variable.ndim == 3 and variable.size:
            encoding[name] = {"zlib": True, "complevel": 1, "chunksizes": (1, *variable.shape[1:])}
    with atomic_path(path) as scratch:
        dataset.to_netcdf(scratch, engine="h5netcdf", encoding=encoding)


def holds_estimates(dataset: xr.Dataset, path: str) -> bool:
    """Whether shipbuoy wrote it. Its predictions, and results of a later release, are refused."""
    if "shipbuoy_format_version" not in dataset.attrs:
        return False
    if "shipbuoy_content" in dataset.attrs:
        raise InputError("holds predictions, and no seas", "Name the results instead.", path)
    if dataset.attrs["shipbuoy_format_version"] > FORMAT_VERSION:
        raise InputError("is of a newer format", "Upgrade shipbuoy.", path)
    return True


def _attributes(name: str, prefix: str = "") -> dict[str, str]:
    if name not in _DESCRIPTIONS:
        return {}
    long_name, units, standard_name = _DESCRIPTIONS[name]
    attributes = {"long_name": prefix + long_name, "units": units}
    return attributes | ({"standard_name": standard_name} if standard_name and not prefix else {})


def _systems(windows: list[list[dict[str, Any]]]) -> dict[str, Any]:
    padded = [(systems + [{}] * SYSTEM_SLOTS)[:SYSTEM_SLOTS] for systems in windows]

    def part(name: str, missing: object, dtype: type) -> tuple[tuple[str, str], Floats]:
        values = [[system.get(name, missing) for system in systems] for systems in padded]
        return ("time", "system"), np.array(values, dtype).reshape(-1, SYSTEM_SLOTS)

    return {
        f"system_{name}": (*part(name, None, float), _attributes(name, "wave system's "))
        for name in ("hs_m", "tp_s", "mean_from_deg")
    } | {"system_kind": part("kind", "", object), "system_id": part("id", None, float)}


def _spectra(estimates: Sequence[Estimate]) -> xr.Dataset:
    """Only a spectrum whose directions count from north goes into ``efth``."""
    density = np.full((len(estimates), len(OMEGA), len(DIRECTIONS)), np.nan, np.float32)
    felt = np.full(density.shape[:2], np.nan, np.float32)
    for index, estimate in enumerate(estimates):
        if estimate.sea is not None:
            density[index] = _on_common_grid(estimate.sea)
            if estimate.felt_share is not None:
                felt[index] = np.interp(OMEGA, estimate.sea.omega, estimate.felt_share)
    dataset = spectrum_dataset(OMEGA, DIRECTIONS, density, ("time",))
    efth = dataset["efth"].values
    dataset["ef"] = (
        ("time", "freq"),
        efth.sum(axis=2) * (360 / len(DIRECTIONS)),
        {"standard_name": f"{_WAVE}variance_spectral_density", "units": "m2 s"},
    )
    dataset["felt_share"] = (
        ("time", "freq"),
        felt,
        {"long_name": "how far the spectrum is measured rather than inferred", "units": "1"},
    )
    compass = np.array([e.mean_from_deg is not None for e in estimates], bool)
    relative = ~compass & np.array([e.relative_heading_deg is not None for e in estimates], bool)
    if relative.any():
        about = "where the waves come from, clockwise from the bow"
        dataset.coords["dir_from_bow"] = (
            "dir_from_bow",
            dataset["dir"].values,
            {"long_name": about, "units": "degree"},
        )
        dataset["efth_from_bow"] = (
            ("time", "freq", "dir_from_bow"),
            np.where(relative[:, None, None], efth, np.nan),
            {"long_name": "spectrum of windows without a heading", "units": "m2 s degree-1"},
        )
    efth[~compass] = np.nan
    return dataset


def _on_common_grid(sea: SeaState) -> Floats:
    """The density's mean over each cell of the common grid, which keeps the variance."""
    density = sea.density
    if not _is_same(sea.omega, OMEGA):
        density = _cell_means(OMEGA, sea.omega, left=0, right=0) @ density
    if not np.array_equal(sea.direction, DIRECTIONS):
        density = density @ _cell_means(DIRECTIONS, sea.direction, period=TAU).T
    return density


def _is_same(grid: Floats, other: Floats) -> bool:
    """A grid that another computer stored may differ in its last digit."""
    return grid.shape == other.shape and np.allclose(grid, other, rtol=1e-12, atol=1e-12)


def _cell_means(cells: Floats, grid: Floats, **beyond: Any) -> Floats:
    """The matrix from values on ``grid``, joined by straight lines, to means over ``cells``."""
    offsets = (np.arange(_POINTS_PER_CELL) + 0.5) / _POINTS_PER_CELL - 0.5
    points = cells[:, None] + np.gradient(cells)[:, None] * offsets
    columns = [np.interp(points, grid, unit, **beyond).mean(axis=1) for unit in np.eye(len(grid))]
    return np.stack(columns, axis=1)
