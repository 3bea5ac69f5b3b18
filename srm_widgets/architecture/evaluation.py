"""Evaluates a module graph by one method, after checking that the graph has all that the method needs."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import scipy

from srm_widgets._numeric import Array, is_number, positive
from srm_widgets._text import unknown
from srm_widgets.architecture import growth, measuring, problems, traces
from srm_widgets.architecture.chain import Chain
from srm_widgets.architecture.graph import Graph
from srm_widgets.architecture.methods import Cheung, Method, Outcome, Products
from srm_widgets.architecture.names import Pair, some
from srm_widgets.architecture.problems import Problem

METHODS = {"cheung": "Cheung", "gokhale": "Gokhale", "path": "Path-based", "additive": "Additive"}
_BUSIEST = 4
"""The times in a run beyond which a transition is drawn no heavier."""


class Setup(NamedTuple):
    """A method of evaluating a graph, with its options. `mix` holds each operational profile's share of the runs."""

    method: str
    mix: tuple[tuple[str, float], ...]
    independence: float | None
    mission: float | None


def setup_for(graph: Graph, method: str, profile: Any = None, independence: Any = None, mission: Any = None) -> Setup:
    """The method and the options that a user gave, once they are known to suit each other and the graph."""
    if not isinstance(method, str) or method not in METHODS:
        raise ValueError(unknown("method", method, METHODS))
    for option, value, owner in (("independence", independence, "path"), ("mission", mission, "additive")):
        if value is not None and method != owner:
            raise ValueError(
                f"{option} belongs to the method {owner!r}, not to {method!r}. Choose that, or leave it out."
            )
        check_positive(option, value)
    if not isinstance(profile, Mapping | pd.Series):
        profile = {graph.profile if profile is None else graph.profile_named(profile): 1}
    weights = {graph.profile_named(name): weight for name, weight in profile.items()}
    if not all(is_number(weight) and weight >= 0 for weight in weights.values()) or not any(weights.values()):
        raise ValueError(f"A mix gives each profile a weight, 0 or more and not all 0; got {weights!r}.")
    mix = tuple((name, float(weight / sum(weights.values()))) for name, weight in weights.items() if weight)
    return Setup(method, mix, independence, mission)


def check_positive(what: str, value: Any) -> None:
    """Refuses anything but None or a number above 0."""
    if value is not None:
        positive(value, f"The {what}")


class Arrays:
    """A graph as arrays with an entry for each module, which all the analyses of that graph share."""

    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        self.names = list(graph.modules)
        self.index = {name: k for k, name in enumerate(self.names)}

    @cached_property
    def chains(self) -> dict[str, Chain]:
        return {name: Chain(self.index, profile) for name, profile in self.graph.profiles.items()}

    @cached_property
    def visit_counts(self) -> dict[str, Any]:
        """For each profile, how often each of its traces visits each module."""
        found = {}
        for name, profile in self.graph.profiles.items():
            visits = Counter((row, self.index[each]) for row, trace in enumerate(profile.traces) for each in trace)
            where = np.array(list(visits), int).reshape(-1, 2).T
            shape = (len(profile.traces), len(self.names))
            found[name] = scipy.sparse.csr_array((np.array(list(visits.values()), float), tuple(where)), shape=shape)
        return found

    @cached_property
    def per_visit(self) -> Array:
        """The chances that a visit succeeds, and that it fails: two rows."""
        return np.array([module.chances() for module in self.graph.modules.values()]).reshape(-1, 2).T

    @cached_property
    def as_measured(self) -> "Arrays":
        """The same for the graph as its recording gave it."""
        return Arrays(measuring.as_measured(self.graph))

    def labels(self) -> "pd.Index[Any]":
        return pd.Index(self.names, name="module")


class Analysis:
    """One graph, evaluated by one method. A member that a problem in the graph blocks raises ValueError."""

    def __init__(self, arrays: Arrays, setup: Setup) -> None:
        self.arrays, self.setup, self.graph = arrays, setup, arrays.graph

    @cached_property
    def used(self) -> Array:
        """Whether each module takes part. With no entry or no traces yet, any might."""
        if self.setup.method == "additive":
            return np.ones(len(self.arrays.names), bool)
        return np.asarray(np.any([self._reached(name) | ~self._reached(name).any() for name, _ in self.setup.mix], 0))

    @cached_property
    def problems(self) -> list[Problem]:
        """Those that block an answer come first."""
        return sorted(self._problems(), key=lambda problem: not problem.blocks)

    @property
    def blocking(self) -> list[Problem]:
        return [problem for problem in self.problems if problem.blocks]

    def spans(self) -> list[float | None]:
        """The time to which each module's reliability refers: a visit, or the additive model's mission."""
        return [self.setup.mission or module.visit_time for module in self.graph.modules.values()]

    @cached_property
    def known(self) -> Array:
        """Each module's chances of success and of failure, as two rows; NaN where they are not known."""
        if self.setup.method != "additive":
            return self.arrays.per_visit
        over_mission = (each._replace(visit_time=self.setup.mission) for each in self.graph.modules.values())
        return np.array([each.chances() if each.fit else (math.nan,) * 2 for each in over_mission]).reshape(-1, 2).T

    @cached_property
    def chances(self) -> tuple[Array, Array]:
        """`known`, for arithmetic: a module that takes no part is perfect."""
        return np.where(self.used, self.known[0], 1.0), np.where(self.used, self.known[1], 0.0)

    @cached_property
    def method(self) -> Method:
        self.require(self.blocking)
        arrays, (method, mix, independence, mission) = self.arrays, self.setup
        if method == "cheung":
            return Cheung([(share, arrays.chains[name]) for name, share in mix])
        if method == "additive":
            if mission is None:
                raise ValueError("The additive model has no runs, only time. Give a mission, in the records' unit.")
            return Products(np.ones(1), scipy.sparse.csr_array(np.ones((1, len(arrays.names)))))
        if method == "gokhale":
            rows = [self._exposure(arrays.chains[name].visits) for name, _ in mix]
            return Products(np.array([share for _, share in mix]), scipy.sparse.csr_array(np.array(rows)))
        counts = [arrays.visit_counts[name] for name, _ in mix]
        shares = [np.full(each.shape[0], share / each.shape[0]) for each, (_, share) in zip(counts, mix, strict=True)]
        return Products(np.concatenate(shares), scipy.sparse.vstack(counts, "csr").minimum(independence or np.inf))

    @cached_property
    def outcome(self) -> Outcome:
        return self.method.at(*self.chances)

    @property
    def gains(self) -> Array:
        """To first order, what the system would gain if each module never failed."""
        return np.asarray(self.outcome.sensitivity * self.chances[1])

    @cached_property
    def baseline(self) -> "Analysis | None":
        """What a changed graph or mix is to be compared with: the same profile as it was measured, or else all runs."""
        if (recording := self.graph.recording) is None or self.setup.method == "additive":
            return None
        (name, _), *others = self.setup.mix
        mix = ((recording.mix if others or name not in recording.profiles else name, 1.0),)
        found = Analysis(self.arrays.as_measured, self.setup._replace(mix=mix))
        return None if found.blocking else found

    def traffic(self) -> dict[Pair, float]:
        """How busy each transition of the profile in use is: 1 for the busiest, or up to 2 if a run repeats it."""
        if self.blocking or self.setup.method == "additive":
            return {}
        flows = dict.fromkeys(self.graph.current.transitions, 0.0)
        for name, share in self.setup.mix:
            if self.setup.method == "path":
                runs = self.graph.profiles[name].traces
                taken = {pair: count / len(runs) for pair, count in traces.counts(runs).items()}
            else:
                visits, given = self.arrays.chains[name].visits, self.graph.profiles[name].transitions
                taken = {pair: visits[self.arrays.index[pair[0]]] * (value or 0) for pair, value in given.items()}
            flows = {pair: flow + share * taken.get(pair, 0) for pair, flow in flows.items()}
        levels = np.sqrt(np.clip(list(flows.values()), 0, _BUSIEST))
        return dict(zip(flows, (levels / min(levels.max(initial=0) or 1, 1)).round(2).tolist(), strict=True))

    def visits(self) -> Array:
        """The mean visits to each module in a run that does not fail. They need no reliabilities."""
        self.require([problem for problem in self.blocking if problem.kind not in ("reliability", "fit")])
        arrays, by_traces = self.arrays, self.setup.method == "path"
        each = (
            share * (arrays.visit_counts[name].mean(axis=0) if by_traces else arrays.chains[name].visits)
            for name, share in self.setup.mix
        )
        return np.asarray(sum(each))

    def field(self, field: str, given: Any = None) -> Array:
        """A field of every module, or NaN. `given` overrides it: a number for them all, or some numbers by module."""
        modules = self.graph.modules
        if given is not None:
            names = self.graph.names()
            values = given.items() if isinstance(given, Mapping | pd.Series) else ((name, given) for name in modules)
            modules = self.graph.with_modules({names.find(name): {field: value} for name, value in values}).modules
        return np.array([getattr(module, field) for module in modules.values()], float)

    def costs(self, given: Any = None) -> Array:
        """The penalty cost of a failure in each module."""
        costs = self.field("cost", given)
        if missing := [self.arrays.names[k] for k in np.flatnonzero(np.isnan(costs) & self.used)]:
            raise ValueError(f"There is no penalty cost for {some(missing)}. Give each a cost, or 0 if there is none.")
        return np.nan_to_num(costs)

    def penalty(self, costs: Array, chances: tuple[Array, Array] | None = None) -> tuple[float, Array]:
        """The expected penalty cost of a run, and its derivatives."""
        if not isinstance(self.method, Cheung):
            raise ValueError("The penalty cost belongs to Cheung's model. Choose that method.")
        return self.method.penalty(*(chances or self.chances), costs)

    @staticmethod
    def require(blocking: list[Problem]) -> None:
        if blocking:
            raise ValueError(problems.message_for(blocking))

    def _reached(self, profile: str) -> Array:
        if self.setup.method == "path":
            return np.asarray(self.arrays.visit_counts[profile].sum(axis=0) > 0)
        return self.arrays.chains[profile].reached

    def _problems(self) -> Iterator[Problem]:
        arrays, graph, method = self.arrays, self.graph, self.setup.method
        if not graph.modules:
            yield Problem("empty", (), "There are no modules", "Add one")
            return
        if method == "additive":
            yield from problems.of_additive(graph.modules)
            return
        anywhere = np.any([self._reached(name) for name in graph.profiles], axis=0)
        for name, _ in self.setup.mix:
            reached = self._reached(name) | ~self._reached(name).any()
            if method != "path":
                # A module that only other profiles use has nothing to answer for in this one.
                others = {arrays.names[k] for k in np.flatnonzero(anywhere & ~reached)}
                found = problems.of_chain(arrays.names, arrays.chains[name], reached)
                own = [each for each in found if each.blocks or each.modules[0] not in others]
            else:
                lacking = Problem("traces", (), "There are no traces, which the path-based model needs", "Load some")
                own = [] if graph.profiles[name].traces else [lacking]
            suffix = f", in the profile {name!r}" if len(graph.profiles) > 1 else ""
            yield from (each._replace(cause=each.cause + suffix) for each in own)
        yield from problems.of_modules(graph.modules, ~np.isnan(self.known[0]), self.used)
        yield from problems.unreachable(arrays.names, anywhere | self.used, method == "path")
        yield from problems.of_recording(graph.recording, graph.modules) if graph.recording else ()

    def _exposure(self, visits: Array) -> Array:
        """The power of each Rᵢ that gives Gokhale's exp(−∫λ) over Vᵢtᵢ. It is Vᵢ where the intensity is constant."""
        powers = visits.copy()
        for k, module in enumerate(self.graph.modules.values()):
            if module.fit and module.visit_time and visits[k] > 0 and 0 < self.chances[1][k] < 1:
                whole = growth.hazard(module.fit, float(visits[k]) * module.visit_time)
                powers[k] = whole / growth.hazard(module.fit, module.visit_time)
        return powers
