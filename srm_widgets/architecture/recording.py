"""What a system's distributed traces showed: counts of its runs, and nothing else from their spans."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain, pairwise
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from srm_widgets._text import counted, html_table
from srm_widgets.architecture import traces
from srm_widgets.architecture.module import Module
from srm_widgets.architecture.names import Name, Names, Pair, checked_name
from srm_widgets.architecture.profile import DEFAULT_PROFILE, Profile
from srm_widgets.architecture.tables import Links
from srm_widgets.reading.provenance import Provenance

FAULTS = {
    "orphan": "a span's parent is missing",
    "roots": "more than one span has no parent",
    "loop": "the parents form a loop",
    "clash": "two different spans have the same id",
    "blank": "a span has no id, no service or no start",
}
REMARKS = {
    "twice": ("Spans were given twice in {}", "Each is counted once"),
    "clock": ("A span starts before its parent in {}", "It is taken to start with its parent"),
    "parents": ("No parents are given in {}", "The first span of each is taken to have called all the others"),
    "statuses": ("No status is given in {}, so they show no reliability", "Add a column 'status', with ok or error"),
}
_VANISHING = 1e-12


class Route(NamedTuple):
    """A kind of request, and the modules that it visited. If it failed, the last is the culprit."""

    kind: str
    modules: tuple[str, ...]
    failed: bool


class LeftOut(NamedTuple):
    """How many traces had one fault, and the ids of the first few."""

    number: int
    ids: tuple[str, ...]


class Tally(NamedTuple):
    visits: int
    culprit: int
    handled: int


@dataclass(frozen=True, repr=False)
class Recording:
    """What was measured in distributed traces. Changing the graph afterwards does not change it.

    Its public members are `table`, `requests` and `left_out`.
    """

    name: str
    source: Provenance
    by: str
    routes: Mapping[Route, int]
    handled: Mapping[str, int]
    broken: Mapping[str, LeftOut]
    remarks: Mapping[str, int]
    """How many traces each of REMARKS is about."""
    mix: str = DEFAULT_PROFILE
    """The name of the profile that has all of the runs."""
    renamed: Mapping[str, Name] = field(default_factory=dict)
    """What the graph calls a module, where that is not its name in the traces."""

    @property
    def table(self) -> pd.DataFrame:
        """A table of each module's `visits`, how often it was the `culprit`, and its `handled` errors."""
        return pd.DataFrame(list(self.tallies.values()), pd.Index(list(self.tallies), name="module"))

    @property
    def requests(self) -> pd.DataFrame:
        """A table of each kind of request's `runs`, how many of them `failed`, and its `share` of all runs."""
        rows = [(runs, failed, runs / self.used) for runs, failed in self.kinds.values()]
        return pd.DataFrame(rows, pd.Index(list(self.kinds), name="profile"), ["runs", "failed", "share"])

    @property
    def left_out(self) -> pd.DataFrame:
        """A table of the reasons for leaving traces out, with how many `traces`, and the `ids` of the first 20."""
        reasons = pd.Index([FAULTS[fault] for fault in self.broken], name="reason")
        return pd.DataFrame(list(map(tuple, self.broken.values())), reasons, ["traces", "ids"])

    @cached_property
    def used(self) -> int:
        return sum(self.routes.values())

    @cached_property
    def failed(self) -> int:
        return sum(count for route, count in self.routes.items() if route.failed)

    @cached_property
    def kinds(self) -> dict[str, tuple[int, int]]:
        """The runs of each kind of request, and those that failed, from the commonest kind down."""
        found = {name: (len(runs), sum(failed for _, failed in runs)) for name, runs in self._runs.items()}
        return dict(sorted(found.items(), key=lambda item: -item[1][0]))

    @cached_property
    def tallies(self) -> dict[Name, Tally]:
        runs = list(chain(*self._runs.values()))
        visits = Counter(chain.from_iterable(path for path, _ in runs))
        culprits, handled = Counter(path[-1] for path, failed in runs if failed), Counter[Name]()
        for name, count in self.handled.items():
            handled[self.renamed.get(name, name)] += count
        return {name: Tally(count, culprits[name], handled[name]) for name, count in visits.items()}

    @cached_property
    def modules(self) -> dict[Name, Module]:
        if "statuses" in self.remarks:
            return dict.fromkeys(self.tallies, Module())
        return {
            name: Module(passes=each.visits - each.culprit, runs=each.visits) for name, each in self.tallies.items()
        }

    @cached_property
    def profiles(self) -> dict[str, Profile]:
        """All of the runs together, and then each kind of request."""
        groups = {self.mix: list(chain(*self._runs.values()))} | {name: self._runs[name] for name in self.kinds}
        return {name: _profile(runs, Names(self.tallies)) for name, runs in groups.items()}

    @cached_property
    def impassable(self) -> list[Name]:
        """The culprits after which no run was seen to reach an end."""
        ended = {path[-1] for runs in self._runs.values() for path, failed in runs if not failed}
        return [name for name in self.tallies if name in self.profiles[self.mix].exit - ended]

    @cached_property
    def approaches(self) -> set[Pair]:
        """For each module, the transition by which runs most often first came to it."""
        counts = Counter[Pair]()
        for path in self.profiles[self.mix].traces:
            counts.update({target: (source, target) for source, target in list(pairwise(path))[::-1]}.values())
        return set({pair[1]: pair for pair, _ in counts.most_common()[::-1]}.values())

    @cached_property
    def _runs(self) -> dict[str, list[tuple[tuple[Name, ...], bool]]]:
        found = defaultdict[str, list[Any]](list)
        for (kind, modules, failed), count in self.routes.items():
            path = tuple(map(self.renamed.get, modules, modules))
            found[f"{kind} alone" if kind == self.mix else kind] += [(path, failed)] * count
        return dict(found)

    def saved(self, folder: Path) -> dict[str, Any]:
        """The saved form, for a study in this folder."""
        plain = {name: getattr(self, name) for name in ("name", "by", "mix", "renamed", "handled", "broken", "remarks")}
        routes = [[count, route.kind, route.failed, *route.modules] for route, count in self.routes.items()]
        return plain | {"source": self.source.saved(folder), "routes": routes}

    @classmethod
    def loaded(cls, saved: Mapping[str, Any], folder: Path) -> "Recording":
        """From the saved form, in a study that is now in this folder."""
        routes = {
            Route(str(kind), (str(first), *map(str, rest)), bool(failed)): count
            for count, kind, failed, first, *rest in saved["routes"]
        }
        broken = {fault: LeftOut(number, tuple(map(str, ids))) for fault, (number, ids) in saved["broken"].items()}
        counts = [*routes.values(), *saved["handled"].values(), *saved["remarks"].values()]
        counts += [each.number for each in broken.values()]
        if not routes or not all(type(each) is int and each > 0 for each in counts) or sum(routes.values()) > 1e8:
            raise ValueError("The counts of its traces must be whole numbers above 0.")
        if broken.keys() - FAULTS or saved["remarks"].keys() - REMARKS:
            raise ValueError("A remark on its traces is of an unknown kind.")
        renamed = {old: checked_name(new) for old, new in saved["renamed"].items()}
        source, (name, by, mix) = Provenance.loaded(saved["source"], folder), (saved[k] for k in ("name", "by", "mix"))
        return cls(str(name), source, str(by), routes, saved["handled"], broken, saved["remarks"], str(mix), renamed)

    def __str__(self) -> str:
        left = sum(each.number for each in self.broken.values())
        outcome = "" if "statuses" in self.remarks else f", of which {self.failed:,} failed"
        rest = f"{left:,} more {'was' if left == 1 else 'were'} left out" if left else "none was left out"
        return f"Measured from {counted(self.used, 'trace')} in {self.name}{outcome}; {rest}."

    def __repr__(self) -> str:
        return f"<Recording. {self}>"

    def _repr_html_(self) -> str:
        return html_table(str(self), [(str(name), in_words(each)) for name, each in list(self.tallies.items())[:40]])


def in_words(tally: Tally) -> str:
    """ "120 visits, 12 failures, 0 handled errors"."""
    return ", ".join(map(counted, tally, ("visit", "failure", "handled error")))


def _profile(runs: list[tuple[tuple[Name, ...], bool]], names: Names) -> Profile:
    """A failed run takes no exit, so the ways out of a module add up to its passes."""
    paths = tuple(path for path, _ in runs)
    culprits = Counter((path[-1], None) for path, failed in runs if failed)
    counts: dict[Any, float] = {**(Counter(traces.counts(paths)) - culprits)}
    # Where no run got past a culprit, the chain still needs a way to end. One that weighs nothing changes no figure.
    left = {source for source, _ in counts}
    counts |= {end: _VANISHING for end in culprits if end[0] not in left}
    can_end = _leading_to_an_end(counts)
    for end in culprits:
        if end[0] not in can_end:
            counts[end] = _VANISHING * sum(count for (source, _), count in counts.items() if source == end[0])
    return Profile(traces=paths).with_links(Links(counts, True), names)


def _leading_to_an_end(counts: Mapping[Any, float]) -> set[Name | None]:
    sources = defaultdict(list)
    for source, target in counts:
        sources[target].append(source)
    found: set[Name | None] = set()
    waiting = [None]
    while waiting:
        found.add(name := waiting.pop())
        waiting += sources.pop(name, ())
    return found
