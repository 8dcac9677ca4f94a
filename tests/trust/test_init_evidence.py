"""What `init` learns before any fit."""

import numpy as np
import pandas as pd
import pytest
from ships import COASTER, changed, record_of

from shipbuoy.motions.log import MotionLog
from shipbuoy.tables.table import Label
from shipbuoy.trust.init.names import suggestion
from shipbuoy.trust.init.roles import find_roles
from shipbuoy.trust.init.survey import Survey
from shipbuoy.trust.init.wind import wind_readings, wind_sections
from shipbuoy.trust.init.witnesses import witness_clues
from shipbuoy.units import GRAVITY, KNOT
from shipbuoy.vessel.conventions import UNITS, Column
from shipbuoy.vessel.raos.base import CORE_MOTIONS

TIME = np.arange(0, 3600, 0.5)
HEADING = np.radians(np.interp(TIME, [1700, 1800], [40, 120]))
SPEED = 6.0  # m/s


def nobody(question):
    return None


def waves(seed, size, order=0):
    """A motion, or its derivative."""
    rng = np.random.default_rng(seed)
    omega, phase = rng.normal(0.65, 0.08, (60, 1)), rng.uniform(0, 7, (60, 1))
    return size * np.real((1j * omega) ** order * np.exp(1j * (omega * TIME + phase))).sum(0) / 5.5


def positions(heading=HEADING):
    way = np.cumsum(SPEED * 0.5 * np.exp(1j * heading)) / (60 * 1852)  # degrees of latitude
    return {"lat": 60 + way.real, "lon": (359.95 + 2 * way.imag) % 360 - 180}


def looked_at(tmp_path, **columns):
    pd.DataFrame({"time": TIME} | columns).to_csv(tmp_path / "log.csv", index=False)
    survey = Survey()
    survey.add(tmp_path / "log.csv", COASTER.conventions, nobody, lambda share: None)
    return survey, find_roles(survey, CORE_MOTIONS, nobody)


def witnessed(survey, roles):
    return {(clue.channel, clue.key): clue.value for clue in witness_clues(survey, roles)}


@pytest.mark.parametrize(
    ("name", "meaning"),
    [
        ("MRU1.HeaveDown [cm]", ("heave", "cm", "down")),
        ("Seapath/roll_rad", ("roll", "rad", None)),
        ("Tangage (°)", ("pitch", "deg", None)),
        ("GPS speed m/s", ("ground_speed", "m/s", None)),
        ("log_spd_km_h", ("speed", "km/h", None)),
        ("mru2_rollRate", ("roll_rate", None, None)),
        ("Rel wind dir (port mast)", ("apparent_wind", None, None)),
        ("Propeller pitch", None),
        ("heave_std", None),
        ("ShaftSpeed", None),
        ("northVelocity", None),
        ("Wave height", None),
    ],
)
def test_names(name, meaning):
    said = suggestion(Label(name))
    assert (said and (said.quantity, said.unit, said.positive)) == meaning


@pytest.mark.parametrize("seed", range(6))
def test_gravity_and_her_track_give_units_and_signs(tmp_path, seed):
    rng = np.random.default_rng(seed)
    heave, heading, speed = (str(rng.choice(list(UNITS[n]))) for n in ("heave", "heading", "speed"))
    up, clockwise = rng.choice([-1, 1], 2)
    survey, roles = looked_at(
        tmp_path,
        heave=up * waves(seed, 0.6) / UNITS["heave"][heave],
        az=rng.choice([-1000, 1, 0.102]) * (GRAVITY + waves(seed, 0.6, 2)),
        yaw=clockwise * HEADING / UNITS["heading"][heading],
        speed=SPEED / UNITS["speed"][speed],
        **positions(),
    )
    assert "heading" in roles.unsure
    assert witnessed(survey, roles) == {
        ("heave", "unit"): heave,
        ("heave", "positive"): "up" if up > 0 else "down",
        ("heading", "unit"): heading,
        ("heading", "positive"): "clockwise" if clockwise > 0 else "counter-clockwise",
        ("speed", "unit"): speed,
    }
    assert not roles.unsure


def test_numbered_columns_are_told_apart_by_how_they_behave(tmp_path):
    noise = np.random.default_rng(0).normal(size=len(TIME))
    _, roles = looked_at(
        tmp_path,
        ch1=11.5 + 0.05 * noise,
        ch2=waves(1, 2),
        ch3=np.degrees(HEADING) + waves(4, 0.5),
        ch4=waves(2, 50),
        ch5=waves(3, 1),
    )
    assert {roles.labels[name] for name in CORE_MOTIONS} == {"ch2", "ch4", "ch5"}
    assert (roles.labels["heading"], roles.labels["speed"]) == ("ch3", "ch1")
    assert set(roles.unsure) == {"heading", "speed"}


@pytest.mark.parametrize("apparent", [True, False])
def test_a_turn_tells_apparent_wind_from_true(tmp_path, apparent):
    wind = 9 * np.exp(1j * np.radians(20)) + 0 * TIME
    wind = wind * np.exp(-1j * HEADING) + SPEED if apparent else wind
    survey, roles = looked_at(
        tmp_path,
        heave=waves(1, 1),
        heading=np.degrees(HEADING),
        speed=SPEED,
        WindSpeed=np.abs(wind) / KNOT,
        WindDir=np.degrees(np.angle(wind)) % 360,
    )
    ship = {
        "heading": Column("heading", "deg", "clockwise"),
        "speed": Column("speed", "m/s", "ahead"),
    }
    found = wind_sections(wind_readings(survey, roles), survey, ship, nobody)
    speed = found["apparent_wind_speed" if apparent else "wind_speed"]
    assert speed.in_use == apparent  # nothing shows the unit of a true wind
    assert not apparent or speed.lines["unit"][0] == "kn"


def test_a_log_without_speed_takes_it_from_her_positions():
    places = {"latitude": positions()["lat"], "longitude": positions()["lon"]}
    columns = {"heave": waves(1, 1), "heading": HEADING}
    log = MotionLog("log", TIME, columns | {n: np.radians(v) for n, v in places.items()})
    record = record_of(log)
    assert np.median(record.speed) == pytest.approx(SPEED, rel=0.01)
    assert not any(note.doubt for note in record.notes if "speed" in note.text)
    typed = record_of(changed(log, latitude=1 + 0 * TIME, longitude=1 + 0 * TIME))
    assert any(note.doubt for note in typed.notes if "speed" in note.text)
