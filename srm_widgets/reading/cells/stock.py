"""Knows a tracker's own export by its headers. `stock.toml` has the facts."""

import functools
import tomllib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from srm_widgets.reading.cells import headers

STAGES = {"new": "To Do", "indeterminate": "In Progress", "done": "Done"}
"""Jira's status categories, by their keys, which are the same in every language."""
_ONLY_ONE = {"created": "later", "status": "other", "resolution": "other"}
"""Where the tracker's own column has one of these meanings, any other that seems to have it gets the second."""


@dataclass(frozen=True)
class Stock:
    """A table that is no tracker's own export has no `tracker`, and nothing fixed."""

    tracker: str = ""
    meanings: Mapping[str, str] = field(default_factory=dict)
    """By the table's own headers."""
    open: Sequence[str] = ()
    caps: Mapping[int, str] = field(default_factory=dict)


@functools.lru_cache(maxsize=64)
def of(names: tuple[str, ...]) -> Stock:
    """What is fixed for a table with these headers."""
    keys = {name: headers.words(name).replace(" ", "") for name in names}
    for tracker, facts in _trackers().items():
        if any(set(signs.split()) <= set(keys.values()) for signs in facts["known_by"]):
            meanings = {key: meaning for meaning, each in facts.get("meanings", {}).items() for key in each}
            fixed = {name: meanings[key] for name, key in keys.items() if key in meanings}
            taken = _ONLY_ONE.keys() & fixed.values()
            others = {name: _ONLY_ONE[str(each)] for name in names if (each := headers.meaning(name)) in taken}
            caps = {int(size): why for size, why in facts.get("caps", {}).items()}
            return Stock(tracker, others | fixed, facts.get("open", ()), caps)
    return Stock()


@functools.cache
def _trackers() -> dict[str, Any]:
    return tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
