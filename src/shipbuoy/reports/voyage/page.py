"""From results to the report's file."""

from collections.abc import Sequence
from pathlib import Path

from shipbuoy.errors import InputError
from shipbuoy.files import atomic_path
from shipbuoy.reports.voyage.alarms import alarm_section, alarms_of
from shipbuoy.reports.voyage.limits import Limits, of_alarms, of_vessels
from shipbuoy.reports.voyage.markup import document, note, table, tag
from shipbuoy.reports.voyage.reading import is_store, read_results
from shipbuoy.reports.voyage.reference import with_reference
from shipbuoy.reports.voyage.sections import SUMMARY, section, summary
from shipbuoy.reports.voyage.statistics import hours
from shipbuoy.results.rows import as_text
from shipbuoy.results.text import listed
from shipbuoy.version import __version__
from shipbuoy.vessel.vessel import Vessel

MOST_SECTIONS = 500


def write_report(
    results: Sequence[str],
    output: str,
    reference: str | None = None,
    vessels: Sequence[Vessel] = (),
) -> None:
    """Write one HTML file, with a section for each vessel and method. ``vessels`` give limits."""
    windows, about = read_results(results), None
    if windows.groupby(["vessel", "method"]).ngroups > MOST_SECTIONS:
        cause = f"the results hold more than {MOST_SECTIONS} vessels and methods"
        raise InputError(cause, "Report on a part of the fleet at a time.")
    limits = of_vessels(vessels, set(windows["vessel"]))
    stores = list(filter(is_store, results))
    alarms = alarms_of(stores) if stores else None
    if alarms is not None:
        limits.setdefault("", of_alarms(alarms))  # a store does not name its vessel
    if reference is not None:
        windows, how = with_reference(windows, reference)
        about = f"The reference is {_name(reference)}. {how}"
    overview, body = [], []
    for (vessel, method), own in windows.groupby(["vessel", "method"]):
        own = own.assign(hours=hours(own))
        name = str(vessel) or "Voyage"
        if windows["method"].nunique() > 1:
            name += f", by {method}"
        overview.append([name, *summary(own)])
        parts = section(own, about, limits.get(str(vessel), Limits()))
        body += ["<section>", tag("h2", name), *parts, "</section>"]
    if alarms is not None:
        body += ["<section>", tag("h2", "Alarms on board"), *alarm_section(alarms), "</section>"]
    files = listed(list(map(_name, results)))
    methods = ", ".join(sorted(set(windows["method"]) - {""})) or "not stated"
    origin = f"Estimated from measured motions. Results: {files}. Method: {methods}."
    head = [note(f"{origin} Report by shipbuoy {__version__}."), table(["", *SUMMARY], overview)]
    with atomic_path(output) as scratch:
        scratch.write_text(document("Sea states met", head + body), encoding="utf-8")


def _name(path: str) -> str:
    return as_text(Path(path).name or path)
