"""OrcaFlex ``.yml``: displacement RAOs, in the conventions that their vessel type declares."""

import math
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from shipbuoy.arrays import Complexes, Floats
from shipbuoy.errors import InputError
from shipbuoy.units import ANGLE, FOOT, MODEL_LENGTH, TAU
from shipbuoy.vessel.formats import content
from shipbuoy.vessel.formats.native import MOST_VALUES, Native, at_point, polar
from shipbuoy.vessel.formats.options import FileOptions
from shipbuoy.vessel.raos.base import MOTIONS
from shipbuoy.waves.dispersion import wavenumber

_T = TypeVar("_T")
_Node = dict[str, Any]
_SENSES = {
    "SurgePositive": {"forward": 1, "aft": -1},
    "SwayPositive": {"port": 1, "starboard": -1},
    "HeavePositive": {"up": 1, "down": -1},
    "RollPositiveStarboard": {"down": 1, "up": -1},
    "PitchPositiveBow": {"down": 1, "up": -1},
    "YawPositiveBow": {"port": 1, "starboard": -1},
}
_ANGLES = {"degrees": ANGLE["deg"], "radians": ANGLE["rad"]}
_PHASE_ZERO = {"crest": 0, "zero down-crossing": 90, "trough": 180, "zero up-crossing": 270}
_FREQUENCIES = {"period (s)": (TAU, -1), "frequency (rad/s)": (1.0, 1), "frequency (Hz)": (TAU, 1)}
_WAVE_UNITS = {"amplitude": False, "maximum slope": True, "max slope": True}
_FORE_AFT = {"None": False, "xz plane": False, "yz plane": True, "xz and yz planes": True}
_UNSET = ("~", "")


def recognises(text: str) -> bool:
    """Whether a file is an OrcaFlex text data file."""
    return bool(re.search(r"^(%YAML|(VesselTypes|General): *$)", text, re.MULTILINE))


def read(path: Path, options: FileOptions) -> Native:
    """The motions of one vessel type at one draught."""
    from shipbuoy.vessel.formats.yaml_tree import tree

    text = content.decoded(content.whole(path))
    model = tree(text)
    whole = "\n..." in text or next(reversed(model)) != "VesselTypes"
    kind = _named(model.get("VesselTypes"), options.body, "body", "vessel type")
    draught = _named(kind.get("Draughts"), options.loading, "loading", "draught")
    raos = draught.get("DisplacementRAOs") or {}
    blocks = _blocks(raos)
    if not any(rows[:, 1::2].any() for _, rows in blocks):
        mend = "Export the vessel type with its displacement RAOs."
        if (draught.get("LoadRAOs") or {}).get("RAOs"):
            raise content.of_forces("its displacement RAOs are empty or zero", mend)
        raise InputError("has no displacement RAOs", mend)
    if not whole and _ends_in(model, raos["RAOs"]):
        _check_ending(blocks, kind)
    _check_length(model, kind)
    metres = _length_unit(model.get("General") or {})
    omega, value = _on_one_grid([_converted(rows, kind) for _, rows in blocks])
    environment = model.get("Environment") or {}
    depth = _depth(environment)
    origin = [float(part) * metres for part in raos["RAOOrigin"]]
    wave = [
        own if part in _UNSET else float(part) * metres
        for own, part in zip(origin, raos.get("PhaseOrigin") or ["~"] * 3, strict=False)
    ]
    notes = at_point(origin)
    if _declared(kind, "RAOWaveUnit", _WAVE_UNITS):
        value[3:] *= wavenumber(omega)[:, None]
        notes += ("Rotations per wave slope were converted with deep-water wavelengths.",)
    else:
        value[3:] *= _declared(kind, "RAOResponseUnits", _ANGLES) / metres
    if depth is None and environment.get("SeabedType", "Flat") != "Flat":
        notes += ("The OrcaFlex file's seabed is not flat; give her depth as water_depth_m.",)
    if not whole:
        notes += ("The OrcaFlex file lacks its last line, '...'; check that it is whole.",)
    return Native(
        np.zeros(1),
        omega,
        np.array([direction for direction, _ in blocks]),
        dict(zip(MOTIONS, value[:, None], strict=True)),
        depth and depth * metres,
        shift=(origin[0] - wave[0], origin[1] - wave[1]),
        off_centre=origin[1],
        fore_aft=_declared(kind, "Symmetry", _FORE_AFT),
        sparse=kind["Symmetry"] == "None" and len({d % 360 > 180 for d, _ in blocks}) == 2,
        notes=notes,
    )


def _named(items: Any, given: str | None, key: str, what: str) -> _Node:
    if not items or not isinstance(items, list):
        raise InputError(f"lists no {what}", "Save the whole model as a text data file.")
    named: dict[str, _Node] = {item.get("Name", str(n)): item for n, item in enumerate(items, 1)}
    return named[content.chosen(named, given, key, what)]


def _declared(node: _Node, key: str, meanings: Mapping[str, _T]) -> _T:
    for word, meaning in meanings.items():
        if isinstance(node.get(key), str) and node[key].lower() == word.lower():
            return meaning
    cause = f"has {key}: {str(node[key])[:60]!r}" if key in node else f"does not state {key}"
    raise InputError(cause, f"Export it from OrcaFlex with one of: {', '.join(meanings)}.")


def _length_unit(general: _Node) -> float:
    system = _declared(general, "UnitsSystem", {"SI": 1.0, "US": FOOT, "User": None})
    return system or _declared(general, "LengthUnits", MODEL_LENGTH)


def _depth(environment: _Node) -> float | None:
    """At the seabed's origin, which OrcaFlex gives by its depth or by its height."""
    given = {key: value for key, value in environment.items() if value not in _UNSET}
    for key in ("WaterDepth", "SeabedOriginDepth"):
        if key in given:
            return float(given[key])
    origin = given.get("SeabedOrigin", ())
    bed = given.get("SeabedOriginZ", origin[2] if len(origin) > 2 else "~")
    return None if bed in _UNSET else float(given.get("WaterSurfaceZ", 0)) - float(bed)


def _ends_in(node: Any, part: Any) -> bool:
    """Whether nothing in the file follows a part of it."""
    while node is not part and node and isinstance(node, dict | list):
        node = next(reversed(node.values())) if isinstance(node, dict) else node[-1]
    return node is part


def _check_ending(blocks: list[tuple[float, Floats]], kind: _Node) -> None:
    """A file that ends with its RAOs is whole only if their periods and directions are."""
    directions = np.unique([direction for direction, _ in blocks])
    spans = [180.0, 360.0, 360 - np.diff(directions).max(initial=0)]
    spans += [90.0] * _declared(kind, "Symmetry", _FORE_AFT)
    short = len(blocks[-1][1]) < min(len(rows) for _, rows in blocks[:-1] or blocks)
    if short or not np.isclose(np.ptp(directions), spans, atol=0.1).any():
        cause = f"is cut off in its RAOs, at direction {blocks[-1][0]:g}"
        raise InputError(cause, "Copy it again, or if it is whole, end it with a line '...'.")


def _check_length(model: _Node, kind: _Node) -> None:
    for vessel in model.get("Vessels") or ():
        lengths = vessel.get("Length", "~"), kind.get("Length", "~")
        own = vessel.get("VesselType") == kind.get("Name") and not set(lengths) & set(_UNSET)
        if own and not math.isclose(float(lengths[0]), float(lengths[1]), rel_tol=1e-3):
            raise InputError(
                f"scales a vessel type of length {lengths[1]} to a vessel of length {lengths[0]}",
                "Give RAOs for her own size, and set the vessel's Length to ~.",
            )


def _blocks(raos: _Node) -> list[tuple[float, Floats]]:
    """Each direction, with rows of the period or frequency and six amplitudes and phases."""
    wanted = [f"RAO{name.title()}{part}" for name in MOTIONS for part in ("Amp", "Phase")]
    blocks = []
    for item in raos.get("RAOs") or ():
        for key in (key for key in item if key.startswith("RAOPeriodOrFreq") and item[key]):
            columns = [name.strip() for name in key.split(",")]
            if not set(wanted[1::2]) & set(columns):
                raise content.amplitudes_only()
            if any(not isinstance(row, list) or len(row) != len(columns) for row in item[key]):
                cause = f"has a row without {len(columns)} numbers"
                raise InputError(
                    cause, content.EXPORT_AGAIN, place=f"direction {item['RAODirection']}"
                )
            rows = np.array([[float(cell) for cell in row] for row in item[key]])
            blocks.append((float(item["RAODirection"]), rows[:, [0, *map(columns.index, wanted)]]))
    return blocks


def _converted(rows: Floats, kind: _Node) -> tuple[Floats, Complexes]:
    """Rising frequencies, and the six motions with canonical signs and phases."""
    factor, power = _declared(kind, "WavesReferredToBy", _FREQUENCIES)
    rows = rows[(rows[:, 0] != 0) & (rows[:, 0] != np.inf)]
    omega = factor * rows[:, 0] ** power
    phase = np.degrees(rows[:, 2::2] * _declared(kind, "RAOPhaseUnitsConvention", _ANGLES))
    phase *= _declared(kind, "RAOPhaseConvention", {"leads": 1, "lags": -1})
    phase -= _declared(kind, "RAOPhaseRelativeToConvention", _PHASE_ZERO)
    signs = [_declared(kind, key, senses) for key, senses in _SENSES.items()]
    order = np.argsort(omega)
    return omega[order], (polar(rows[:, 1::2], phase) * signs)[order].T


def _on_one_grid(parts: list[tuple[Floats, Complexes]]) -> tuple[Floats, Complexes]:
    """Each direction may have its own frequencies; all are kept, in the range that they share."""
    omega = np.unique(np.concatenate([own for own, _ in parts]))
    if 6 * len(omega) * len(parts) > MOST_VALUES:
        raise content.too_large(f"{MOST_VALUES:,} values")
    if min(len(own) for own, _ in parts) < 2:
        raise InputError("has a direction with fewer than two periods", content.EXPORT_AGAIN)
    low, high = max(own[0] for own, _ in parts), min(own[-1] for own, _ in parts)
    omega = omega[(omega >= low) & (omega <= high)]
    value = [[np.interp(omega, own, motion) for motion in motions] for own, motions in parts]
    return omega, np.array(value).transpose(1, 2, 0)
