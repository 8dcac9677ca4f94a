"""Running cases on all cores, and keeping their rows so that a rerun goes on from there."""

import json
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from pathlib import Path

import pandas as pd

FOLDER = Path(__file__).parent / "out"


def resumed(name, function, cases, jobs=None):
    """The rows of all cases, which are lists of plain values. Delete ``out/NAME.jsonl`` to redo."""
    FOLDER.mkdir(exist_ok=True)
    path = FOLDER / f"{name}.jsonl"
    done = {}
    for line in path.read_text().splitlines() if path.exists() else []:
        with suppress(ValueError):  # the last line of a run that was killed
            case, rows = json.loads(line)
            done[json.dumps(case)] = rows
    wanted = [case for case in cases if json.dumps(case) not in done]
    with ProcessPoolExecutor(jobs) as pool, path.open("a") as file:
        for case, rows in zip(wanted, pool.map(function, wanted), strict=True):
            line = json.dumps([case, rows], default=lambda value: value.item())
            print("\n" + line, end="", file=file, flush=True)
            done[json.dumps(case)] = json.loads(line)[1]
    return pd.DataFrame([row for case in cases for row in done[json.dumps(case)]])
