"""The vessel file that `init` writes: what the user gave, and then what was found."""

import os
import re
import shutil
from collections.abc import Mapping
from itertools import count
from pathlib import Path

import tomlkit

from shipbuoy.files import atomic_path
from shipbuoy.trust.init.findings import Section
from shipbuoy.trust.init.proposal import Proposal
from shipbuoy.trust.init.writing import comment, tables_text
from shipbuoy.vessel.editing import moved_document
from shipbuoy.vessel.file import read_toml, vessel_of
from shipbuoy.vessel.inertial import motion_of
from shipbuoy.vessel.raos.base import CORE_MOTIONS
from shipbuoy.vessel.schema import FORMAT_VERSION, validate
from shipbuoy.vessel.vessel import Vessel

PARTICULARS = ("length_m", "breadth_m", "draught_m", "block_coefficient")


class Draft:
    """The file for ``path``, starting from the vessel file ``base`` if there is one.

    What ``base`` declares of her motions, heading and speed is found anew.
    """

    def __init__(self, path: str | os.PathLike[str], base: str | None) -> None:
        self._path = Path(path)
        self._document = tomlkit.document()
        if base is not None:
            validate(read_toml(base), base)
            self._document = moved_document(base, path)
        log = self._document.pop("log", tomlkit.table()).unwrap()
        self._log = {
            name: own
            for name, own in log.items()
            if motion_of(name) not in (*CORE_MOTIONS, "heading", "speed")
        }
        if self._log.get("time", {}).pop("unsure", None):
            self._log["time"].pop("order", None)
        self._document.setdefault("format_version", FORMAT_VERSION)

    @property
    def lacking(self) -> list[str]:
        """The particulars that she needs for her RAOs, and has not."""
        rao = self._document.get("rao", {})
        if "file" in rao or rao.get("model") == "surface-follower":
            return []
        return [key for key in PARTICULARS if key not in self._document]

    def give(self, values: Mapping[str, object], rate_hz: float | None = None) -> None:
        """Set keys at the top of the file, unless their value is None."""
        self._document.update({key: own for key, own in values.items() if own is not None})
        if rate_hz is not None:
            self._log.setdefault("time", {})["rate_hz"] = rate_hz

    def vessel(self) -> Vessel:
        """As she is given so far."""
        return vessel_of(self._document.unwrap() | {"log": self._log}, self._path)

    def text(self, proposal: Proposal, sources: str) -> str:
        """The whole file. ``sources`` names the logs."""
        if (period := proposal.roll_period) is not None:
            for change in period.changes:
                table = self._document[change.table] if change.table else self._document
                value = tomlkit.item(change.value)
                shown = change.key == "roll_period_s"
                value.comment("Her motions show this." if shown else "For that roll period.")
                table[change.key] = value
        tables = dict(proposal.tables)
        for name, own in self._log.items():
            if isinstance(own, dict):
                kept = {key: (value, "") for key, value in own.items()}
                found = tables.get(name) if name == "time" else None
                tables[name] = Section(
                    kept | (found.lines if found else {}), found.unsure if found else []
                )
        top = comment(f"Written by shipbuoy init from {sources}.")
        old = tomlkit.dumps(self._document).strip()
        old = re.sub(r"\A# Written by shipbuoy init.*\n(#.*\n)*\n", "", old)
        top += [line for remark in proposal.remarks for line in comment(remark)]
        decimal = f'\n[log]\ndecimal = "{self._log.get("decimal")}"\n' * ("decimal" in self._log)
        return "\n".join([*top, "", old, decimal]) + tables_text(tables)

    def write(self, text: str) -> Path | None:
        """Write the file. Returns where the one that it replaces is kept, if there was one."""
        copy = None
        if self._path.is_file() and self._path.read_bytes() not in (b"", text.encode()):
            names = (
                f"{self._path.name}.{n}.bak" if n else f"{self._path.name}.bak" for n in count()
            )
            copy = next(own for own in map(self._path.with_name, names) if not own.exists())
            with atomic_path(copy) as scratch:
                shutil.copyfile(self._path, scratch)
        with atomic_path(self._path) as scratch:
            scratch.write_text(text, encoding="utf-8", newline="\n")
        return copy
