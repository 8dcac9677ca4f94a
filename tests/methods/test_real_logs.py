import pandas as pd
import pytest
from ships import BUOY, angle_between

import shipbuoy

PALMER = "length_m = 93.9\nbreadth_m = 18.3\ndraught_m = 6.8\nblock_coefficient = 0.56\n"


def test_a_datawell_buoy_agrees_with_its_operator(data):
    folder = data / "measured" / "cdip067"
    reference = pd.read_csv(folder / "reference.csv", parse_dates=["start"])
    results = shipbuoy.estimate(folder / "log.csv", BUOY)
    nearest = [min(results, key=lambda r: abs(r.start - start)) for start in reference.start]
    assert ([r.hs_m for r in nearest] / reference.hs_m - 1).abs().mean() <= 0.04
    assert angle_between([r.mean_from_deg for r in nearest], reference.mean_from_deg).mean() <= 8


@pytest.mark.parametrize("name", ["NBP1406-s330", "NBP1406-seap", "NBP1700-s330", "NBP1700-seap"])
def test_the_palmer_on_closed_forms_meets_bow_seas_and_is_doubted(data, tmp_path, name):
    vessel = tmp_path / "palmer.toml"
    vessel.write_text(PALMER + '[rao]\nmodel = "closed-form"\n')
    (result,) = shipbuoy.estimate(data / "measured" / "palmer" / f"{name}.csv", vessel)
    assert angle_between(result.relative_heading_deg, 180) < 45
    assert result.hs_m / (1.56 * result.tp_s**2) < 0.05
    assert result.quality == "doubtful"
