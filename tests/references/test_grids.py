"""Seas on grids and as spectra. cdf5.nc holds made-up numbers, and netCDF-C wrote it."""

import contextlib
import io
import sys
import zipfile
from dataclasses import astuple
from functools import partialmethod
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import wavespectra
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st
from ships import COASTER, angle_between

from shipbuoy.errors import InputError
from shipbuoy.logs import read_log
from shipbuoy.references import read_reference
from shipbuoy.references.grid import Grid
from shipbuoy.references.sea import Visit
from shipbuoy.tables.cdf5 import Cdf5File
from shipbuoy.waves.system import WaveSystem, sea_state

NOON = 1_769_860_800.0  # 2026-01-31T12:00:00Z
TIMES = pd.to_datetime(["2026-01-31 12:00", "2026-01-31 13:00"])
CDF5 = Path(__file__).with_name("cdf5.nc")
HERE = (60.0, 2.0)


def sea_states(reference, position=None):
    """The directional spectrum at each of its own times that has one."""
    for span in reference.spans():
        if (sea := reference.sea_state(visit := Visit(*span, position))) is not None:
            yield visit, sea


def figures(reference, position=HERE, start=NOON + 900):
    (sea,) = reference.seas([Visit(start, start + 1800, position)])
    return sea and astuple(sea)[2:]


def era5():
    """Hs rises from 2 m to 4 m in an hour, and by 1 m to each degree north."""
    dims, ones = ("valid_time", "latitude", "longitude"), np.ones((2, 3, 2))
    height = ones * np.add.outer([2, 4], [0.5, 0, -0.5])[..., None]
    values = {"swh": (height, "m"), "pp1d": (9 * ones, "s"), "mwd": (100 * ones, "Degree true")}
    return xr.Dataset(
        {name: (dims, v, {"units": u}) for name, (v, u) in (values | {"tp": (ones, "m")}).items()},
        {"valid_time": TIMES, "latitude": [60.5, 60, 59.5], "longitude": [2.0, 2.5]},
    )


def with_expver(grid):
    final = grid.valid_time == TIMES[0]
    both = xr.concat([grid.where(~final), grid.where(final)], pd.Index([5, 1], name="expver"))
    return both.rename(valid_time="time")


def as_forecast(grid):
    steps = grid.assign_coords(step=("valid_time", [0, 1]), time=TIMES[0])
    return steps.swap_dims(valid_time="step")


@pytest.mark.parametrize(
    "layout",
    [
        with_expver,
        as_forecast,
        lambda grid: grid.assign_coords(number=0, expver=("valid_time", ["0001", "0005"])),
        lambda grid: grid.rename(swh="VHM0", pp1d="VTPK", mwd="VMDR", valid_time="time"),
        lambda grid: grid.sel(latitude=60, longitude=2),
        lambda grid: grid.sel(latitude=[60], longitude=[2]),
        lambda grid: grid.sel(longitude=2),
        lambda grid: with_expver(grid).sel(latitude=60, longitude=2),
        lambda grid: grid.isel(valid_time=0).assign(
            swh=grid.swh[0] * 0 + 3, valid_time=TIMES.mean()
        ),
    ],
)
def test_every_layout_gives_the_same_sea(tmp_path, layout):
    with xr.set_options(keep_attrs=True):
        layout(era5()).to_netcdf(tmp_path / "seas.nc", engine="scipy")
    reference = read_reference(tmp_path / "seas.nc")
    assert figures(reference) == pytest.approx((3, 9, 100))
    assert figures(reference, (50, 2)) is None
    assert "too far" in reference.why_not(Visit(NOON, NOON + 1800, (50, 2)))
    assert "Check both clocks" in reference.why_not(Visit(0, 1800, HERE))


def test_without_a_position_one_place_serves_and_many_do_not():
    point = Grid("point.nc", era5().sel(latitude=60, longitude=2))
    assert figures(point, None) == pytest.approx((3, 9, 100))
    grid = Grid("grid.nc", era5())
    assert figures(grid, None) is None
    assert "the log has no position" in grid.why_not(Visit(NOON, NOON + 1800))
    assert figures(Grid("directions.nc", era5()[["mwd"]])) == (None, None, pytest.approx(100))


def test_a_drifting_buoy_serves_where_it_then_was():
    point = era5().sel(latitude=60, longitude=2)
    track = {"latitude": ("valid_time", [59.0, 61]), "longitude": ("valid_time", [2.0, 2])}
    buoy = Grid("buoy.nc", point.assign_coords(track))
    assert figures(buoy)[0] == pytest.approx(3)
    assert figures(buoy, (61, 2)) is None


def test_a_plain_table_in_netcdf_is_still_a_table(tmp_path):
    table = xr.Dataset({"hs_m": ("time", [2.0, 4])}, {"time": TIMES, "lat": 0.0, "lon": 0.0})
    table.to_netcdf(tmp_path / "seas.nc", engine="scipy")
    assert figures(read_reference(tmp_path / "seas.nc"), start=NOON) == (2, None, None)


def test_what_cannot_be_read_is_named(tmp_path):
    with pytest.raises(InputError, match="see its number"):
        Grid("members.nc", era5().expand_dims(number=[0, 1]))
    era5()[["tp"]].to_netcdf(tmp_path / "rain.nc", engine="scipy")
    with pytest.raises(InputError, match="neither wave heights"):
        read_reference(tmp_path / "rain.nc")
    with zipfile.ZipFile(tmp_path / "download.nc", "w") as archive:
        archive.write(tmp_path / "rain.nc", "waves.nc")
    with pytest.raises(InputError, match="Unpack it"):
        read_reference(tmp_path / "download.nc")


def test_cdf5_is_read_as_seas_and_as_a_log():
    reference = read_reference(CDF5)
    assert figures(reference, (60.5, 2), NOON + 4500) == (pytest.approx(4.5), None, 100)
    assert "land or ice" in reference.why_not(Visit(NOON, NOON + 1800, (59, 2)))
    (log,) = read_log(CDF5, COASTER)
    assert log.columns["heave"] == pytest.approx([0.1, -0.2, 0.3])
    assert log.time[0] == NOON


@given(st.integers(4, CDF5.stat().st_size - 3))
def test_a_cut_cdf5_is_never_taken_for_whole(length):
    with pytest.raises((ValueError, TypeError)):
        Cdf5File(io.BytesIO(CDF5.read_bytes()[:length]), mapped=False)


@given(st.integers(4, CDF5.stat().st_size - 1), st.integers(0, 255))
def test_a_damaged_cdf5_gives_seas_or_a_message(tmp_path_factory, at, byte):
    damaged = bytearray(CDF5.read_bytes())
    damaged[at] = byte
    (path := tmp_path_factory.mktemp("cdf5") / "seas.nc").write_bytes(damaged)
    with contextlib.suppress(InputError):
        hs = (figures(read_reference(path)) or [None])[0]
        assert hs is None or 0 <= hs <= 30


@given(st.integers(0, 359), st.booleans(), st.booleans(), st.integers(0, 71), st.booleans())
def test_a_spectrum_comes_back_whatever_its_conventions(wave_from, to, per_radian, shift, sector):
    sea = sea_state([WaveSystem(3, 10, wave_from, s=40)])
    given = sea.to_xarray().expand_dims(time=TIMES[:1]).roll(dir=shift, roll_coords=True)
    if sector:
        given = given.isel(dir=abs((given.dir.values - wave_from + 180) % 360 - 180) < 80)
    if per_radian:
        given["efth"] = (given.efth * 180 / np.pi).assign_attrs(units="m2 s rad-1")
    if to:
        about = {"units": "degree", "standard_name": "sea_surface_wave_to_direction"}
        given = given.assign_coords(dir=("dir", given.dir.values - 180, about))
    ((visit, back),) = sea_states(Grid("spectra.nc", given.isel(freq=slice(None, None, -1))))
    assert visit.start == NOON
    np.testing.assert_allclose(back.density, sea.density, atol=1e-6)


@pytest.mark.parametrize(
    ("name", "position", "expected"),
    [
        ("era5file.nc", (-36, 72), (3.78, 13.5, 244)),
        ("ww3file.nc", (19.95, 92.1), (0.74, 13.7, 210)),
        ("swanfile.spec", None, (1.72, 13.6, 250)),
        ("triaxys.DIRSPEC", None, (3.41, 11.1, 231)),
        ("datawell_2024-09-09T01h15Z.spt", None, (0.85, 6.25, 220)),
    ],
)
def test_real_spectra(data, name, position, expected):
    """The periods are those of the highest band. Datawell's direction is summed from its rows."""
    reference = read_reference(data / "spectra" / name)
    visit, sea = next(sea_states(reference, position))
    (summed,) = reference.seas([visit])
    assert (summed.hs_m, summed.tp_s) == (sea.hs_m, sea.tp_s)
    assert sea.hs_m == pytest.approx(expected[0], abs=0.006)
    assert sea.tp_s == pytest.approx(expected[1], rel=0.06)
    assert angle_between(summed.mean_from_deg, expected[2]) < 1


def test_an_ndbc_buoy_gives_a_direction_only_when_it_measured_one(data):
    path = data / "spectra" / "42098w9999.nc"
    reference = read_reference(path)
    seas = reference.seas([Visit(*span) for span in reference.spans()])
    assert astuple(seas[0])[2:] == (pytest.approx(0.18, abs=0.005), pytest.approx(3.7, 0.01), None)
    assert reference.sea_state(Visit(*reference.spans()[0])) is None
    other = wavespectra.read_ndbc(str(path)).isel(time=-1).squeeze().spec
    assert seas[-1].hs_m == pytest.approx(float(other.hs(tail=False)), rel=0.01)
    sine, cosine = (float((part * other.df).sum()) for part in other.momd(1))
    assert angle_between(seas[-1].mean_from_deg, 270 - np.degrees(np.arctan2(sine, cosine))) < 1


def test_ndbc_densities_in_text_give_height_and_period(tmp_path, monkeypatch):
    text = "#YY  MM DD hh mm .0800 .0900 .1000 .1100 .1200\n2026 01 31 12 40 0 5 15 5 0\n"
    (path := tmp_path / "46000w2026.txt").write_text(text)
    assert figures(read_reference(path)) == (pytest.approx(2), pytest.approx(10), None)
    with pytest.raises(InputError, match="not its densities"):
        read_reference(path.rename(tmp_path / "46000d2026.txt"))
    monkeypatch.setitem(sys.modules, "wavespectra", None)
    with pytest.raises(InputError, match=r"\.\[spectra\]"):
        read_reference(tmp_path / "46000d2026.txt")


def test_our_own_results_are_seas_with_spectra():
    path = Path(__file__).parents[1] / "released" / "v1" / "seas.nc"
    reference = read_reference(path)
    with xr.open_dataset(path, engine="h5netcdf") as written:
        seas = [sea for _, sea in sea_states(reference)]  # its third window has no heading
        assert [sea.hs_m for sea in seas] == pytest.approx(written.hs_m.values[:2], rel=0.01)
        (last,) = reference.seas([Visit(*reference.spans()[-1])])
        assert last.mean_from_deg == written.mean_from_deg.values[1]
        assert angle_between(seas[-1].mean_from_deg, last.mean_from_deg) < 1


@pytest.mark.parametrize(
    ("reader", "name", "position", "wave_from"),
    [("ww3", "ww3file.nc", (19.95, 92.1), 210), ("swan", "swanfile.spec", None, 250)],
)
def test_what_wavespectra_saves_keeps_its_direction(
    data, tmp_path, monkeypatch, reader, name, position, wave_from
):
    # Without the package netCDF4, our oldest xarray would choose an engine that cannot write it.
    saving = partialmethod(xr.Dataset.to_netcdf, engine="h5netcdf")
    monkeypatch.setattr(xr.Dataset, "to_netcdf", saving)
    read = getattr(wavespectra, f"read_{reader}")
    read(str(data / "spectra" / name)).spec.to_netcdf(tmp_path / "saved.nc")
    _, sea = next(sea_states(read_reference(tmp_path / "saved.nc"), position))
    assert angle_between(sea.mean_from_deg, wave_from) < 1


def test_a_datawell_file_that_is_cut_off_is_refused(tmp_path):
    top = "1\n200\n9\n15\n" + "0\n" * 8
    rows = [
        f"{0.08 + n / 100:.2f},{s:.3f},90,30,0,0\n" for n, s in enumerate([0, 1 / 3, 1, 1 / 3, 0])
    ]
    (path := tmp_path / "buoy}2026-01-31T12h30Z.spt").write_text(top + "".join(rows))
    assert figures(read_reference(path)) == pytest.approx((2, 10, 90), rel=0.01)
    path.write_text(top + "".join(rows[:3]))
    with pytest.raises(InputError, match=r"header says 2\.00 m"):
        read_reference(path)
