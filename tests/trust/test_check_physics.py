from dataclasses import replace

import numpy as np
import pytest
from ships import COASTER

from shipbuoy.trust.check.physics import check_table, stated_roll_period
from shipbuoy.vessel.conventions import TableConventions
from shipbuoy.vessel.file import load_vessel

MISREADINGS = [
    TableConventions(phase="lag"),
    TableConventions(heading="from"),
    TableConventions(phase="lag", heading="from"),  # the long-wave limits miss this
    TableConventions(heading_sense="clockwise"),
    TableConventions(negate=("pitch",)),
    TableConventions(rotation_unit="rad/m"),
    TableConventions(rotation_unit="deg/deg"),
    TableConventions(rotation_unit="rad/m", frequency_unit="Hz"),
    TableConventions(frequency_unit="s"),
]
SWAPPED_ENDS = TableConventions(heading="from", negate=("surge", "sway", "roll", "pitch"))


@pytest.mark.parametrize("name", ["s175", "gunnerus", "tanker", "supply"])
def test_real_tables_pass_and_their_misreadings_are_named(data, name):
    vessel = load_vessel(data / "raos" / "tables" / f"{name}.toml")
    assert check_table(vessel).faults == stated_roll_period(vessel)[0] == []
    for truth in MISREADINGS + [SWAPPED_ENDS] * vessel.covers(5.0):
        found = check_table(replace(vessel, raos=truth.undone(vessel.raos)))
        mended = found.conventions.applied(truth.undone(vessel.raos))
        assert all(
            np.allclose(mended.values[n], vessel.raos.values[n], atol=1e-4)
            for n in vessel.responses
        )
        assert found.conventions == truth or truth is SWAPPED_ENDS  # which has two spellings


def with_table(**changes):
    return replace(COASTER, raos=replace(COASTER.raos, **changes))


def test_roll_mirrored_without_its_change_of_sign_is_a_fault():
    table = COASTER.raos
    roll = table.values["roll"] * np.where(table.headings > np.pi, -1, 1)
    assert (
        check_table(with_table(values=table.values | {"roll": roll})).faults[0].cause
        == "rao-symmetry"
    )


def test_only_a_coarse_table_is_called_coarse():
    table = COASTER.raos
    coarse = with_table(
        omega=table.omega[::12], values={n: v[:, ::12] for n, v in table.values.items()}
    )
    assert [warning.cause for warning in check_table(coarse).warnings] == ["rao-coarse"]
    assert check_table(COASTER).warnings == []


def test_a_stated_roll_period_far_from_the_tables_is_a_fault():
    (fault,), _ = stated_roll_period(
        replace(COASTER, particulars=replace(COASTER.particulars, roll_period=16))
    )
    assert fault.changes[0].value == pytest.approx(11, abs=0.4)
    assert stated_roll_period(COASTER) == ([], [])
