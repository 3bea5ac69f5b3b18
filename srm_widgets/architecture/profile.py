"""A user profile: where runs start, how control passes between modules, and where runs may end."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import pandas as pd

from srm_widgets._numeric import is_number
from srm_widgets.architecture import traces as tracing
from srm_widgets.architecture.names import Name, Names, Pair
from srm_widgets.architecture.tables import Links

DEFAULT_PROFILE = "default"
TOLERANCE = 1e-6
"""Probabilities that sum to within this of 1 were only rounded, and are scaled to fit."""


@dataclass(frozen=True)
class Profile:
    """A probability of None has yet to be given. At an exit, whatever its transitions leave over ends the run."""

    transitions: Mapping[Pair, float | None] = field(default_factory=dict)
    entry: Mapping[Name, float] = field(default_factory=dict)
    exit: frozenset[Name] = frozenset()
    traces: tracing.Traces = ()

    def leaving(self, name: Name) -> dict[Pair, float | None]:
        """The transitions out of a module."""
        return {pair: value for pair, value in self.transitions.items() if pair[0] == name}

    def names(self) -> set[Name]:
        """Every module that it mentions."""
        return {*self.entry, *self.exit}.union(*self.transitions, *self.traces)

    def with_links(self, links: Links, names: Names) -> "Profile":
        """The profile with these transitions in place of its own, and these entries and exits if there are any."""
        values = _estimated(links.values, names) if links.counted else _probabilities(links.values, names)
        entry = {target: value for (source, target), value in values.items() if source is None}
        ends = {source: value for (source, target), value in values.items() if target is None}
        transitions = {pair: value for pair, value in values.items() if None not in pair}
        if not links.counted:
            _check_ends(transitions, ends)
        exits = frozenset(name for name, value in ends.items() if value != 0)
        profile = replace(self, transitions=transitions, exit=exits if ends else self.exit)
        return profile.with_ends(entry or None, None, names)

    def with_traces(self, source: Any, names: Names, *, estimate: bool) -> "Profile":
        """The profile with these traces and, if asked, with the transitions that they show."""
        profile = replace(self, traces=tracing.read(source, names))
        return profile.with_links(Links(tracing.counts(profile.traces), True), names) if estimate else profile

    def with_ends(self, entry: Any, exit: Any, names: Names) -> "Profile":
        """The profile with a new entry and exit, where they are not None."""
        profile = self
        if isinstance(entry, Mapping | pd.Series):
            shares = {names.find(name): _share(value, f"entering at {name!r}") for name, value in entry.items()}
            profile = replace(profile, entry=shares)
        elif entry is not None:
            entries = _several(entry, names)
            profile = replace(profile, entry={name: 1 / len(entries) for name in entries})
        if isinstance(exit, Mapping | pd.Series):
            raise TypeError("exit is a name or a list of names. What an exit's transitions leave over ends the run.")
        return profile if exit is None else replace(profile, exit=frozenset(_several(exit, names)))


def _several(value: Any, names: Names) -> list[Name]:
    many = isinstance(value, Iterable) and not isinstance(value, str)
    return list(dict.fromkeys(map(names.find, value if many else [value])))


def _share(value: Any, what: str) -> float:
    if not is_number(value) or not 0 <= value <= 1 + 1e-12:
        raise ValueError(f"The probability of {what} must be a number from 0 to 1, not {value!r}.")
    return min(float(value), 1.0)


def _pair(key: Any) -> tuple[Any, Any]:
    if not isinstance(key, tuple) or len(key) != 2 or key == (None, None):
        raise ValueError(f"A transition is a pair of modules, as in {{('ui', 'db'): 1.0}}, not {key!r}.")
    return key


def _probabilities(values: Mapping[Any, Any], names: Names) -> dict[Any, Any]:
    found = {}
    for key, value in values.items():
        source, target = _pair(key)
        pair = (None if source is None else names.find(source), None if target is None else names.find(target))
        pair = key if pair == key and type(source) is type(target) is type(pair[0]) is type(pair[1]) else pair
        if pair in found:
            raise ValueError(f"The transition {source!r} → {target!r} is given twice. Keep one.")
        plain = value is None or (type(value) is float and 0 <= value <= 1)
        found[pair] = value if plain else _share(value, f"{source!r} → {target!r}")
    return found


def _estimated(counts: Mapping[Any, Any], names: Names) -> dict[Any, Any]:
    """Each count as a share of all those that leave the same module, which is the maximum-likelihood estimate."""
    found: dict[Any, float] = defaultdict(float)
    totals: dict[Name | None, float] = defaultdict(float)
    for key, count in counts.items():
        source, target = (None if name is None else names.admit(name) for name in _pair(key))
        if not is_number(count) or count < 0:
            raise ValueError(f"The count of {source!r} → {target!r} must be a number, 0 or more, not {count!r}.")
        found[source, target] += float(count)
        totals[source] += float(count)
    return {pair: count / totals[pair[0]] for pair, count in found.items() if count}


def _check_ends(transitions: Mapping[Pair, float | None], ends: Mapping[Name, float | None]) -> None:
    """A stated chance of ending is not kept, so it must be what the transitions leave over."""
    totals = {name: value for name, value in ends.items() if value}
    for (source, _), value in transitions.items() if totals else ():
        if source in totals:
            totals[source] += math.nan if value is None else value
    for name, total in totals.items():
        if abs(total - 1) > TOLERANCE:
            raise ValueError(
                f"The probabilities out of module {name!r}, with that of ending there, sum to {total:.7g}, not 1. "
                "Correct them, or leave the chance of ending blank."
            )
