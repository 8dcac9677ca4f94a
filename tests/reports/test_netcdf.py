from dataclasses import replace

import numpy as np
import pytest
import wavespectra
import xarray as xr

from shipbuoy import Estimates, WaveSystem
from shipbuoy.waves.system import sea_state


@pytest.fixture(scope="module")
def saved(estimates, tmp_path_factory):
    path = tmp_path_factory.mktemp("netcdf") / "seas.nc"
    estimates.save(path)
    return path


def test_wavespectra_finds_our_figures_in_the_file(saved, windows):
    ours, theirs = windows["good"], wavespectra.read_wavespectra(saved).isel(time=0).spec
    assert float(theirs.hs()) == pytest.approx(ours.hs_m, rel=0.002)
    assert float(theirs.tp()) == pytest.approx(ours.tp_s, abs=0.02)
    assert float(theirs.tm02()) == pytest.approx(ours.tz_s, rel=0.002)
    assert float(theirs.dm()) == pytest.approx(ours.mean_from_deg, abs=0.5)
    assert float(theirs.dpm()) == pytest.approx(ours.peak_from_deg, abs=0.1)
    assert float(theirs.dspr()) == pytest.approx(ours.spread_deg, abs=0.1)


def test_the_file_holds_every_field(saved, estimates):
    dataset = xr.load_dataset(saved)
    xr.testing.assert_equal(dataset, estimates.to_xarray())
    assert set(estimates[0].to_dict()) - set(dataset) == {"systems"}
    assert dataset.system_tp_s[0, :2].values.tolist() == [8, 14]
    assert dataset.mean_from_deg_90[0].values.tolist() == [310, 10]
    assert dataset.time[0] == np.datetime64("2026-03-01T23:00")
    assert dataset.hs_m.standard_name == "sea_surface_wave_significant_height"
    assert dataset.shipbuoy_format_version == 1


def test_only_a_spectrum_with_compass_directions_is_in_efth(saved, windows):
    dataset = xr.load_dataset(saved)

    def holders(name):
        return [kind for kind, row in zip(windows, dataset[name], strict=True) if row.count()]

    assert holders("efth") == ["good"]
    assert holders("efth_from_bow") == ["no heading"]
    assert holders("ef") == ["good", "no heading", "no direction"]
    hs = 4 * np.sqrt(dataset.ef[2].integrate("freq"))
    assert hs == pytest.approx(np.hypot(3, 1.5), rel=0.003)


@pytest.mark.parametrize(("frequencies", "step_deg"), [(45, 15), (900, 2)])
def test_a_sea_on_another_grid_keeps_its_figures(windows, frequencies, step_deg):
    direction = np.radians(np.arange(-179, 181, step_deg))
    sea = sea_state([WaveSystem(3, 9, 357)], np.linspace(0.3, 2.5, frequencies), direction)
    theirs = Estimates([replace(windows["good"], sea=sea)]).to_xarray().isel(time=0).spec
    assert float(theirs.hs()) == pytest.approx(sea.hs_m, rel=0.003)
    assert float(theirs.tp()) == pytest.approx(9, abs=0.15)
    assert float(theirs.dm()) == pytest.approx(357, abs=0.3)


def test_no_windows_give_an_empty_file(tmp_path):
    Estimates().save(tmp_path / "none.nc")
    assert xr.load_dataset(tmp_path / "none.nc").efth.shape[0] == 0
