"""A track's memories as text, for the store.

The text is JSON. It has a ``version``; a track of another version, or one that cannot be read, is
learnt afresh, which costs a few hours of accuracy and no data.
"""

import base64
import json
import logging
import zlib
from dataclasses import asdict
from functools import lru_cache
from typing import Any

import numpy as np

from shipbuoy.arrays import Floats
from shipbuoy.methods.likelihood import freeform
from shipbuoy.methods.likelihood.tracking.chain import Memory
from shipbuoy.methods.likelihood.tracking.information import Information
from shipbuoy.methods.likelihood.tracking.state import Layout

VERSION = 1

_logger = logging.getLogger(__name__)


@lru_cache(maxsize=1)
def dumped(memories: tuple[Memory, ...]) -> str:
    """The text of some memories."""
    return json.dumps({"version": VERSION, "memories": [_plain(memory) for memory in memories]})


def loaded(text: str | None) -> tuple[Memory, ...]:
    """The memories in a text."""
    if text is None:
        return ()
    try:
        saved = json.loads(text)
        if saved["version"] == VERSION:
            return tuple(map(_memory, saved["memories"]))
    except (ValueError, KeyError, TypeError, zlib.error):
        pass
    _logger.warning("What was learnt of the ship cannot be read, so she is learnt afresh.")
    return ()


def _plain(memory: Memory) -> dict[str, Any]:
    matrix, vector = memory.information.matrix, memory.information.vector
    numbers = np.concatenate([matrix[np.triu_indices(len(matrix))], vector, memory.sea])
    return {
        "span": memory.span,
        "layout": asdict(memory.layout),
        "numbers": base64.b64encode(zlib.compress(numbers.astype("<f8").tobytes(), 1)).decode(),
        "width": memory.width,
        "levels": memory.levels,
        "loading": memory.loading,
        "calm": memory.calm,
        "roll_departure": memory.roll_departure,
    }


def _memory(saved: dict[str, Any]) -> Memory:
    layout = Layout(**saved["layout"] | {"motions": tuple(saved["layout"]["motions"])})
    numbers: Floats = np.frombuffer(zlib.decompress(base64.b64decode(saved["numbers"])), "<f8")
    upper, vector, sea = np.split(numbers, [-layout.size - freeform.SIZE, -freeform.SIZE])
    matrix = np.zeros((layout.size, layout.size))
    matrix[np.triu_indices(layout.size)] = upper
    information = Information(matrix + np.triu(matrix, 1).T, vector)
    start, end = saved["span"]
    return Memory(
        (start, end),
        layout,
        information,
        sea,
        saved["width"],
        tuple(saved["levels"]),
        saved["loading"],
        saved["calm"],
        saved.get("roll_departure", 0.0),
    )
