"""The alarms of the stores among the results."""

from collections.abc import Iterator, Sequence
from dataclasses import fields

import pandas as pd

from shipbuoy.errors import InputError
from shipbuoy.reports.voyage.markup import amount, duration, note, table, tag
from shipbuoy.reports.voyage.statistics import hours
from shipbuoy.results.rows import as_text
from shipbuoy.results.text import lapse
from shipbuoy.store.alarms import PREDICTED, Alarm, read_alarms

MOST_LISTED = 200


def alarms_of(stores: Sequence[str]) -> pd.DataFrame:
    """Each alarm once, by its start. One that ``stands`` ends where it was last judged."""
    alarms = pd.concat([_read(path) for path in stores]).sort_values(
        ["end", "stands"], ascending=[True, False]
    )
    return alarms.drop_duplicates("id", keep="last").sort_values(["start", "id"])


def _read(path: str) -> pd.DataFrame:
    names = [field.name for field in fields(Alarm)]
    alarms = pd.DataFrame(map(vars, read_alarms(path)), columns=names)
    try:
        alarms = alarms.astype(dict.fromkeys(("start", "end", "judged", "limit", "peak"), float))
        alarms["stands"] = alarms["end"].isna()
        alarms["end"] = alarms["end"].fillna(alarms["judged"]).clip(lower=alarms["start"])
        for name in ("start", "end"):
            alarms[name] = pd.to_datetime(alarms[name], unit="s")
    except (ValueError, TypeError, OverflowError, FloatingPointError) as error:
        cause = "has an alarm whose times or figures cannot be read"
        raise InputError(cause, "Report on a whole copy of the store.", path) from error
    for name in ("code", "response", "unit"):
        alarms[name] = [as_text(str(text or "")) for text in alarms[name]]
    return alarms


def alarm_section(alarms: pd.DataFrame) -> Iterator[str]:
    """The hours of each kind of alarm, and then the alarms one by one."""
    if alarms.empty:
        yield tag("p", "No alarms were recorded.")
        return
    alarms = alarms.assign(
        name=[*map(_name, *(alarms[n] for n in ("code", "response", "limit", "unit")))]
    )
    yield note(
        "On board, limits are judged on the last few minutes, and an alarm stands until she has "
        "been within its limit for a while. So these hours differ from those of whole windows."
    )
    yield table(
        ["Alarm", "Times", "Hours", "Highest"],
        (
            [
                str(name),
                f"{len(own):,}",
                duration(hours(own).sum()),
                amount(own["peak"].max(), own["unit"].iloc[0]),
            ]
            for name, own in alarms.groupby("name")
        ),
    )
    yield tag("h3", "Each alarm")
    if len(alarms) > MOST_LISTED:
        yield note(f"These are the latest {MOST_LISTED} of {len(alarms):,}.")
    listed = alarms.tail(MOST_LISTED)
    yield table(
        ["Alarm", "Start, UTC", "Stood for", "Highest"],
        (
            [
                alarm["name"],
                f"{alarm['start']:%Y-%m-%d %H:%M}",
                "≥ " * alarm["stands"] + lapse((alarm["end"] - alarm["start"]).total_seconds()),
                amount(alarm["peak"], alarm["unit"]),
            ]
            for alarm in listed.to_dict("records")
        ),
    )
    if listed["stands"].any():
        yield note("≥ marks an alarm that still stood when it was last judged.")


def _name(code: str, response: str, limit: float, unit: str) -> str:
    name = f"{response} over {amount(limit, unit)}" if response else f"danger of {code}"
    return "predicted " * (code == PREDICTED) + name.replace("_", " ")
