"""An RAO table against what every floating body does.

In long waves a hull moves with the water, which fixes units and signs. That leaves two errors
unseen: bow and stern swapped, and lag together with coming-from. Heave resonance in head seas at
speed shows the first; roll falling behind the wave slope through its resonance shows the second.
"""

import math
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from shipbuoy.arrays import Complexes, Integers
from shipbuoy.trust.check.findings import Change, Finding
from shipbuoy.units import GRAVITY, TAU
from shipbuoy.vessel.conventions import TABLE_WORDS, TableConventions
from shipbuoy.vessel.raos import ANTISYMMETRIC, MOTIONS, long_wave_limit
from shipbuoy.vessel.retuned import RetunedRoll, roll_resonance
from shipbuoy.vessel.table import RaoTable
from shipbuoy.vessel.vessel import Vessel

_ALLOWED = {"heave": (0.85, 1.15), "pitch": (0.7, 1.4), "roll": (0.95, 1.75)}  # times the limit
_WRONG_UNIT = math.log(2.5)
_LEAST_SPEED = 2.0  # m/s, for heave in head seas to differ from heave in following seas
_ASYMMETRY = (0.1, 0.7)  # a warning, a fault
_OTHER_PERIOD = (0.1, 0.2)  # in the logarithm: a warning, a fault
_FLAT = 0.2  # of critical damping; beyond it, the peak says little of the natural period
_HEAD, _FOLLOWING, _BEAM = np.array([np.pi]), np.array([0.0]), np.array([np.pi / 2])

_CAUSES = {
    "frequency_unit": ("rao-units", "The RAO table's frequencies are in {new}, not {old}."),
    "rotation_unit": ("rao-units", "The RAO table's rotations are in {new}, not {old}."),
    "phase": ("lead-for-lag", "The RAO table's phases are {new}s, but are read as {old}s."),
    "heading": (
        "to-for-from",
        'The RAO table\'s headings are "{new}" directions, but are read as "{old}".',
    ),
    "heading_sense": ("heading-sense", "The RAO table's headings run {new}, not {old}."),
    "negate": ("rao-sign", "The RAO table's {names} is read with the wrong sign."),
}


@dataclass(frozen=True)
class TableCheck:
    """``conventions`` satisfy physics; ``settled`` says whether the table could show them."""

    conventions: TableConventions
    faults: list[Finding]
    warnings: list[Finding]
    settled: bool = True


def table_of(vessel: Vessel) -> RaoTable | None:
    """Her RAO file's table, without what was done to it later."""
    raos = vessel.raos
    while (base := getattr(raos, "base", None)) is not None:
        raos = base
    return raos if isinstance(raos, RaoTable) and raos.source == "file" else None


def redeclared(vessel: Vessel, conventions: TableConventions) -> Vessel:
    """The vessel with her table read in another way, which voids a calibration."""
    table = table_of(vessel)
    if table is None or conventions == vessel.conventions.table:
        return vessel
    raos = conventions.applied(vessel.conventions.table.undone(table))
    declared = replace(
        vessel, raos=raos, conventions=replace(vessel.conventions, table=conventions)
    )
    if isinstance(vessel.raos, RetunedRoll):
        period = TAU / vessel.raos.new.omega
        return replace(declared, raos=RetunedRoll(raos, period, vessel.depth))
    return declared


def differences(old: TableConventions, new: TableConventions, why: str = "") -> list[Finding]:
    """A finding for each key that differs."""
    found = []
    for key, (cause, text) in _CAUSES.items():
        before, after = getattr(old, key), getattr(new, key)
        if before != after:
            names = " and ".join(sorted(set(old.negate) ^ set(new.negate)))
            change = Change("rao", key, list(after) if key == "negate" else after)
            words = text.format(old=before, new=after, names=names)
            found.append(Finding(cause, f"{words} {why}".strip(), (change,)))
    return found


def check_table(vessel: Vessel) -> TableCheck:
    """The simplest reading of her table that obeys physics, and what is wrong with it even so."""
    declared, table = vessel.conventions.table, table_of(vessel)
    if table is None:
        return TableCheck(declared, [], [])
    raw = declared.undone(table)
    length = vessel.particulars.length if vessel.particulars else None
    sized = _units(raw, declared, length)
    faults, warnings = _symmetry(sized.applied(raw))
    best = sized if faults else _signs(raw, sized)
    faults += differences(declared, sized, "Only then does she follow the surface in long waves.")
    faults += differences(sized, best, _symptom(sized.applied(raw)))
    mended = best.applied(raw)
    limits = _limits(mended)
    settled = "roll" in limits or "pitch" in limits
    if not settled:
        text = "The RAO table has no waves long enough to test its signs and units against."
        warnings.append(Finding("rao-short", text))
    for name, (low, high) in _ALLOWED.items():
        if name in limits and not low <= (size := limits[name].real) <= high:
            text = (
                f"In long waves the table's {name} is {size:.2f} times the water's own; "
                f"{low:g} to {high:g} is expected. Check its unit, and water_depth_m."
            )
            gross = not low / 2 < size < high * 2 and name in vessel.responses
            (faults if gross else warnings).append(Finding("rao-long-waves", text))
    return TableCheck(best, faults, warnings + _coarseness(mended), settled)


def stated_roll_period(vessel: Vessel) -> tuple[list[Finding], list[Finding]]:
    """Faults and warnings on the file's roll period against that of its RAO table."""
    stated = vessel.particulars.roll_period if vessel.particulars else None
    resonance = roll_resonance(vessel.raos) if isinstance(vessel.raos, RaoTable) else None
    if stated is None or resonance is None or table_of(vessel) is None:
        return [], []
    period = TAU / resonance.omega
    text = (
        f"The vessel file gives a roll period of {stated:g} s, but the RAO table resonates at "
        f"{period:.1f} s. Estimates use the table; if {stated:g} s is right, the table is for "
        "another loading, and retune_roll = true under [rao] moves its resonance."
    )
    off = abs(math.log(stated / period))
    if off > _OTHER_PERIOD[1] and resonance.damping < _FLAT:
        return [Finding("roll-period", text, (Change("", "roll_period_s", round(period, 1)),))], []
    return [], [Finding("roll-period", text)] * (off > _OTHER_PERIOD[0])


def _at_rest(table: RaoTable, name: str) -> Complexes:
    return np.asarray(table.values[name][np.argmin(np.abs(table.speeds))])


def _long_rows(table: RaoTable) -> Integers:
    """The lowest frequencies, up to where heave stops following the surface on any heading."""
    if "heave" not in table.values:
        return np.flatnonzero(table.omega < 0.3)
    following = (np.abs(np.abs(_at_rest(table, "heave")) - 1) < 0.12).all(axis=1)
    return np.flatnonzero(np.logical_and.accumulate(following))


def _against_limit(table: RaoTable, name: str) -> Complexes:
    """At each frequency, the factor on the long-wave limit that fits all headings best."""
    limit = long_wave_limit(name, table.omega[:, None], table.headings, table.depth)
    fit = np.sum(_at_rest(table, name) * limit.conj(), axis=1)
    return np.asarray(fit / np.sum(np.abs(limit) ** 2, axis=1))


def _limits(table: RaoTable) -> dict[str, complex]:
    """Each motion in long waves, over its limit."""
    found = {}
    for name in set(MOTIONS[:5]) & set(table.values):
        rows, ratio = _long_rows(table), _against_limit(table, name)
        if name == "roll" and (resonance := roll_resonance(table)) is not None:
            below = rows[table.omega[rows] < 0.65 * resonance.omega]
            rows = below if len(below) or resonance.omega > 0.16 else rows[:1]
            rows = rows[np.argsort(np.abs(ratio[rows]))[:1]]  # the least magnified
        if len(rows):
            found[name] = complex(np.median(ratio[rows].real), np.median(ratio[rows].imag))
    return found


def _units(raw: RaoTable, declared: TableConventions, length: float | None) -> TableConventions:
    """The units in which she follows the wave slope, and is as long as the file says."""

    def misfit(conventions: TableConventions) -> float:
        table = conventions.applied(raw)
        rows = _long_rows(table)
        name = next((name for name in ("pitch", "roll") if name in table.values), None)
        if not len(rows):
            return math.inf
        errors = [0.0]
        if name is not None:
            ratio = np.abs(_against_limit(table, name)[rows]) + 1e-30
            errors.append(float(np.quantile(np.abs(np.log(ratio)), 0.9)))
        if length is not None and "heave" in table.values:
            weak = np.abs(_at_rest(table, "heave")).min(axis=1) < 0.5
            if weak.any():  # heave halves in waves of about one and a half ship lengths
                halving = math.sqrt(TAU * GRAVITY / (1.5 * length))
                errors.append(abs(math.log(table.omega[np.argmax(weak)] / halving)))
        return max(errors)

    if misfit(declared) < _WRONG_UNIT:
        return declared
    choices = product(TABLE_WORDS["frequency_unit"], TABLE_WORDS["rotation_unit"])
    best = min(
        (replace(declared, frequency_unit=f, rotation_unit=r) for f, r in choices), key=misfit
    )
    return best if misfit(best) < max(_WRONG_UNIT, min(misfit(declared) / 2, 2)) else declared


def _roll_leads(table: RaoTable) -> bool:
    """Whether roll gains on the wave slope through its resonance, as no real body does."""
    resonance = roll_resonance(table)
    if resonance is None or table.omega[0] > 0.8 * resonance.omega:
        return False
    omega = resonance.omega * np.array([0.75, 0.9, 0.95, 1.0, 1.05])
    roll = table.response("roll", float(np.clip(0, *table.speed_range)), omega, _BEAM)
    turned = roll[1:] * roll[0].conj()
    return bool(turned.imag.sum() > 0.2 * np.abs(turned).sum())


def _sails_astern(table: RaoTable) -> bool:
    """Whether, at speed, heave resonates in following seas and not in head seas."""
    if "heave" not in table.values or table.speeds[-1] < _LEAST_SPEED:
        return False
    omega = np.geomspace(table.omega[0], table.omega[-1], 200)
    head, following = (
        np.minimum(np.abs(table.response("heave", table.speeds[-1], omega, beta)), 1.5)
        for beta in (_HEAD, _FOLLOWING)
    )
    felt = np.minimum(head, following) > 0.3
    felt = np.logical_and.accumulate(felt)
    return bool(np.sum((following - head)[felt]) > 0.03 * felt.sum())


def _reversed(table: RaoTable) -> set[str]:
    """The motions that go against the water in long waves."""
    return {name for name, ratio in _limits(table).items() if ratio.real < -0.7 * abs(ratio) < -0.2}


def _signs(raw: RaoTable, declared: TableConventions) -> TableConventions:
    """Of the readings that pass all three tests, the one with the fewest changes."""
    keys = ("phase", "heading", "heading_sense")
    passing = []
    for phase, heading, sense in product(*(TABLE_WORDS[key] for key in keys)):
        reading = replace(declared, phase=phase, heading=heading, heading_sense=sense)
        table = reading.applied(raw)
        if _roll_leads(table) or _sails_astern(table):
            continue
        flips = _reversed(table)
        negate = tuple(name for name in raw.values if (name in declared.negate) != (name in flips))
        changes = [getattr(reading, key) != getattr(declared, key) for key in keys]
        # Clockwise headings and a negated roll are the same to heave, roll and pitch.
        cost = np.dot(changes, [1, 1, 1.2]) + 1.1 * len(flips) + 0.05 * len(negate)
        passing.append((cost, replace(reading, negate=negate if flips else declared.negate)))
    return min(passing, key=lambda pair: pair[0], default=(0, declared))[1]


def _symptom(table: RaoTable) -> str:
    names = " and ".join(name for name in MOTIONS if name in _reversed(table))
    symptoms = [f"in long waves her {names} would go against the water"] * bool(names)
    symptoms += ["her roll would run ahead of the waves through resonance"] * _roll_leads(table)
    symptoms += ["her heave would resonate in following seas at speed"] * _sails_astern(table)
    return f"As it is read now, {', and '.join(symptoms)}."


def _symmetry(table: RaoTable) -> tuple[list[Finding], list[Finding]]:
    faults: list[Finding] = []
    warnings: list[Finding] = []
    speed = float(np.clip(0, *table.speed_range))
    for name in ("heave", "roll", "pitch"):
        if name not in table.values:
            continue
        own, other = (
            table.response(name, speed, table.omega[:, None], side * table.headings)
            for side in (1, -1)
        )
        other = -other if name in ANTISYMMETRIC else other
        error = float(np.linalg.norm(own - other) / (np.linalg.norm(own) + 1e-300))
        if error > _ASYMMETRY[0]:
            text = (
                f"The table's {name} in waves from port differs by {error:.0%} from the mirror "
                "image of that from starboard. If the hull is symmetric and the motion point on "
                "her centre line, keep only the headings from 0° to 180°."
            )
            gross = error > _ASYMMETRY[1] and name != "heave"  # heave off the centre line is so
            (faults if gross else warnings).append(Finding("rao-symmetry", text))
    return faults, warnings


def _coarseness(table: RaoTable) -> list[Finding]:
    """A peak that is resolved has a neighbour on each side within its half-power band or so."""
    if "roll" not in table.values:
        return []
    roll = _against_limit(table, "roll")
    peak = int(np.argmax(np.abs(roll)))
    if not 0 < peak < len(roll) - 1 or abs(roll[peak]) == 0:
        return []
    steps = np.abs(np.angle(roll[[peak - 1, peak + 1]] * roll[peak].conj(), deg=True))
    if steps.max() < 60:
        return []
    omega = table.omega[peak]
    text = (
        f"The RAO table is too coarse for its roll resonance at {TAU / omega:.1f} s: the phase "
        f"jumps {steps.max():.0f}° between two frequencies, so the peak may be lost. Add "
        f"frequencies {0.02 * omega:.2g} rad/s apart from {0.8 * omega:.2f} to {1.2 * omega:.2f}."
    )
    return [Finding("rao-coarse", text)]
