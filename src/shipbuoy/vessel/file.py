"""Reading the vessel file."""

import os
import tomllib
from pathlib import Path
from typing import Any

from shipbuoy.errors import InputError
from shipbuoy.vessel.closed_form import ClosedForm
from shipbuoy.vessel.formats.plain import read_plain_table
from shipbuoy.vessel.particulars import Particulars
from shipbuoy.vessel.raos import Raos, SurfaceFollower
from shipbuoy.vessel.schema import VesselKeys, suggest, validate
from shipbuoy.vessel.vessel import Vessel

MOST_BYTES = 100_000
MOST_NESTING = 100  # opening brackets in the file, and dots on a line

_MAIN = ("length_m", "breadth_m", "draught_m", "block_coefficient")
_Path = str | os.PathLike[str]


def load_vessel(path: _Path) -> Vessel:
    """The vessel that a TOML file describes, with her RAOs.

    Raises:
        InputError: The file, or the RAO file that it names, cannot be used.
    """
    keys = validate(_read_toml(path), path)
    particulars = _particulars(keys, path)
    raos, notes = _raos(keys, particulars, path)
    x, y, z = keys.sensor.position_m
    vessel = Vessel(
        name=keys.name or Path(path).stem,
        raos=raos,
        particulars=None if isinstance(raos, SurfaceFollower) else particulars,
        sensor_position=(x, y, z),
        depth=keys.water_depth_m,
        chosen_responses=_chosen(keys.sensor.responses, raos, path),
        notes=notes,
    )
    _check_sensor(vessel, path)
    return vessel


def _read_toml(path: _Path) -> dict[str, Any]:
    try:
        with open(path, "rb") as file:
            raw = file.read(MOST_BYTES + 1)
    except OSError as error:
        raise InputError(
            f"cannot be read ({error.strerror or error})", "Check the vessel file's path.", path
        ) from error
    if len(raw) > MOST_BYTES:
        raise InputError(
            f"is larger than {MOST_BYTES // 1000} kB, the limit for a vessel file",
            "Give the TOML file; an RAO table is named inside it, under [rao].",
            path,
        )
    try:
        text = raw.decode("utf-16" if raw[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    except UnicodeDecodeError as error:
        line = raw.count(b"\n", 0, error.start) + 1
        raise InputError("is not UTF-8 text", "Save it as UTF-8.", path, f"line {line}") from None
    lines = [line for line in text.split("\n") if not line.lstrip().startswith("#")]
    brackets = sum(line.count("[") + line.count("{") for line in lines)
    if max([brackets, *(line.count(".") for line in lines)]) > MOST_NESTING:
        raise InputError(
            f"has more than {MOST_NESTING} brackets, or dots on a line",
            "A vessel file needs only a few keys, [rao] and [sensor].",
            path,
        )
    try:
        return tomllib.loads(text)
    except ValueError as error:
        raise InputError(
            f"is not valid TOML: {error}",
            "Write key = value, with text in quotes, decimals with a point and paths with /.",
            path,
        ) from None


def _particulars(keys: VesselKeys, path: _Path) -> Particulars | None:
    length, breadth, draught = keys.length_m, keys.breadth_m, keys.draught_m
    if draught and keys.water_depth_m and keys.water_depth_m <= draught:
        raise InputError(
            f"{keys.water_depth_m:g} m of water is no more than her draught of {draught:g} m",
            "Give the depth from the surface to the bed, or leave it out for deep water.",
            path,
            "key water_depth_m",
        )
    if length is None or breadth is None or draught is None or keys.block_coefficient is None:
        return None
    is_ship = length >= breadth >= draught / 2 and length <= 30 * breadth <= 1500 * draught
    if not is_ship and keys.rao.file is None and keys.rao.model != "surface-follower":
        raise InputError(
            f"{length:g} m long, {breadth:g} m broad and {draught:g} m deep is not a ship's hull",
            "Check the three for swaps and units; another shape needs an RAO file.",
            path,
            "keys length_m, breadth_m and draught_m",
        )
    return Particulars(
        length, breadth, draught, keys.block_coefficient, keys.gm_m, keys.roll_period_s
    )


def _raos(
    keys: VesselKeys, particulars: Particulars | None, path: _Path
) -> tuple[Raos, tuple[str, ...]]:
    """Her RAOs, and sentences on what they assume."""
    file, model, depth = keys.rao.file, keys.rao.model, keys.water_depth_m
    if file is not None:
        if model is not None:
            raise InputError("both a file and a model are given", "Keep one.", path, "table [rao]")
        target = Path(path).parent / file
        if not os.path.isfile(target):
            raise InputError(
                f"there is no file {target}",
                "Give the RAO file's path relative to the vessel file.",
                path,
                "key rao.file",
            )
        table = read_plain_table(target, depth)
        return table, table.notes
    if model == "surface-follower":
        return SurfaceFollower(depth), ()
    if model == "hull":
        raise InputError(
            'this version of shipbuoy has no "hull" model',
            'Give an RAO file, or model = "closed-form".',
            path,
            "key rao.model",
        )
    if particulars is None:
        missing = ", ".join(key for key in _MAIN if getattr(keys, key) is None)
        raise InputError(
            f"lacks {missing}, which RAOs are computed from",
            'Add what is missing, or under [rao] give a file or model = "surface-follower".',
            path,
        )
    notes = particulars.assumptions()
    if model is None:
        rough = "The RAOs are rough closed forms from her particulars; an RAO file does better."
        notes = (rough, *notes)
    return ClosedForm(particulars, depth), notes


def _chosen(names: list[str] | None, raos: Raos, path: _Path) -> tuple[str, ...] | None:
    if names is None:
        return None
    for name in names:
        if name not in raos.responses:
            raise InputError(
                f"the RAOs have no response named {name[:80]!r}",
                suggest(name, raos.responses),
                path,
                "key sensor.responses",
            )
    return tuple(dict.fromkeys(names))


def _check_sensor(vessel: Vessel, path: _Path) -> None:
    if not vessel.responses:
        raise InputError(
            f"the RAOs hold only {', '.join(vessel.raos.responses)}, which steering disturbs",
            "To use them all the same, list them as responses = [...] under [sensor].",
            path,
        )
    for name in vessel.responses:
        for part, arm in vessel.levers(name).items():
            still = part == "yaw" and vessel.follows_surface
            if arm and part not in vessel.raos.responses and not still:
                raise InputError(
                    f"the {name} at the sensor depends on {part}, which the RAOs lack",
                    f"Add {part} to them, or give RAOs for the sensor's place and no position.",
                    path,
                    "key sensor.position_m",
                )
    if (hull := vessel.particulars) is not None:
        x, y, _ = vessel.sensor_position
        if abs(x) > 1.2 * hull.length or abs(y) > 1.2 * hull.breadth:
            raise InputError(
                f"{x:g} m forward and {y:g} m to port is outside the ship",
                "Give metres forward, to port and up from the RAOs' motion point.",
                path,
                "key sensor.position_m",
            )
