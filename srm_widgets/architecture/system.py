"""`Architecture`: a system's modules, how its users move between them, and the reliability that follows."""

from __future__ import annotations

import warnings
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from types import MappingProxyType
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from srm_widgets._files import write_together
from srm_widgets._numeric import Array
from srm_widgets._text import counted, html_table
from srm_widgets.architecture import editing, files, measuring, uncertainty, wording
from srm_widgets.architecture.budget import Allocation, allocate
from srm_widgets.architecture.evaluation import Analysis
from srm_widgets.architecture.graph import Graph, build, with_profiles
from srm_widgets.architecture.names import Name, Pair, checked_name
from srm_widgets.architecture.problems import message_for, of_left_out
from srm_widgets.architecture.profile import DEFAULT_PROFILE
from srm_widgets.architecture.recording import Recording
from srm_widgets.architecture.solved_graph import SolvedGraph
from srm_widgets.architecture.spans.reading import recording_in, source_of
from srm_widgets.charts.figure import Figure, OwnAxes
from srm_widgets.data.export import safe_csv


@dataclass(frozen=True, init=False, repr=False)
class Architecture:
    """A graph of modules. It cannot be changed, and it may be unfinished: `problems()` says what is missing.

    `modules` gives each module a reliability, `(passes, runs)`, `(fit, time per visit)` or a dict of fields.
    `transitions` gives each `(from, to)` a probability; or they are estimated from `counts` or `traces`. Any of these
    may be a DataFrame or a file's path. `entry` and `exit` each name one module or several. `profiles` gives several
    sets of transitions by name, and `profile` is the one in use.

    `traces` may also be a running system's distributed traces: OTLP, Jaeger or Zipkin JSON, or a table of spans, in
    one file or a list of them. They give the modules' passes and runs too, and a profile for each kind of request.
    Values that are given beside them win. `by` makes each "service" a module, or each "operation". The name "hotrod"
    gives a bundled recording.

    A `method` is "cheung", "gokhale", "path" or "additive". Its options are `profile`, a name or a mix such as
    {"shoppers": 0.9, "staff": 0.1}; `independence`, for "path"; and `mission`, for "additive".
    """

    _graph: Graph

    def __init__(
        self,
        modules: Any = None,
        transitions: Any = None,
        entry: Any = None,
        exit: Any = None,
        *,
        counts: Any = None,
        traces: Any = None,
        profiles: Mapping[str, Any] | None = None,
        profile: str | None = None,
        by: str = "service",
    ) -> None:
        traces, recording = _read(traces, by)
        parts = {"transitions": transitions, "counts": counts, "traces": traces, "entry": entry, "exit": exit}
        if recording:
            graph = Graph({}, {}).with_modules({} if modules is None else modules)
            graph = measuring.with_recording(graph, recording, DEFAULT_PROFILE, parts)
            graph = with_profiles(graph, parts, profiles, profile)
        else:
            graph = build(modules, parts, profiles, profile)
        object.__setattr__(self, "_graph", graph)

    # What it holds.

    @property
    def modules(self) -> Mapping[Name, Mapping[str, Any]]:
        """The fields that each module has been given."""
        return self._fields

    @property
    def transitions(self) -> Mapping[Pair, float | None]:
        """The probability of each (from, to) in the profile in use."""
        return MappingProxyType(self._graph.current.transitions)

    @property
    def entry(self) -> Mapping[Name, float]:
        """The chance that a run starts at each entry."""
        return MappingProxyType(self._graph.current.entry)

    @property
    def exit(self) -> tuple[Name, ...]:
        """The modules at which a run can end."""
        return self._graph.exits(self._graph.current)

    @property
    def profiles(self) -> tuple[str, ...]:
        return tuple(self._graph.profiles)

    @property
    def profile(self) -> str:
        """The profile in use."""
        return self._graph.profile

    @property
    def recording(self) -> Recording | None:
        """What the distributed traces showed, if the graph was measured from any.

        Returns
        -------
        Recording or None
            Its `table` has each module's visits, failures and handled errors, `requests` has each kind of request,
            and `left_out` has the traces that could not be counted.

        Examples
        --------
        >>> srm.Architecture(traces="hotrod").recording.table.loc["redis", "handled"].item()
        270
        """
        return self._graph.recording

    # Answers.

    def reliability(self, method: str = "cheung", **options: Any) -> float:
        """The chance that a run ends with no failure; in the additive model, that a mission does."""
        return self._asked(method, options).outcome.reliability

    def failure_probability(self, method: str = "cheung", **options: Any) -> float:
        """1 − reliability, with all its digits however small it is."""
        return self._asked(method, options).outcome.failure

    def sensitivity(self, method: str = "cheung", **options: Any) -> pd.Series[float]:
        """The derivative of the system's reliability with respect to each module's."""
        return self._series(self._asked(method, options).outcome.sensitivity, "sensitivity")

    def intervals(self, method: str = "cheung", *, level: float = 0.95, **options: Any) -> pd.DataFrame:
        """The system's reliability and failure probability, with the uncertainty of its modules' tests and fits."""
        analysis = self._asked(method, options)
        estimate, (low, high) = analysis.outcome, uncertainty.extremes(analysis, level)
        rows = [[each.reliability for each in (estimate, low, high)], [each.failure for each in (estimate, high, low)]]
        return pd.DataFrame(rows, ["reliability", "failure_probability"], ["estimate", "lower", "upper"])

    def table(self, method: str = "cheung", **options: Any) -> pd.DataFrame:
        """A row for each module. Its `gain` is its sensitivity times its failure probability."""
        return self._solved.table(self._asked(method, options))

    def visits(self, *, profile: Any = None) -> pd.Series[float]:
        """The expected visits to each module in a run that does not fail."""
        return self._series(self._asked("gokhale", {"profile": profile}).visits(), "visits")

    def expected_cost(self, costs: Any = None, *, profile: Any = None) -> float:
        """The expected penalty cost of a run. `costs`, by module or one for all, overrides the modules' own."""
        analysis = self._asked("cheung", {"profile": profile})
        return analysis.penalty(analysis.costs(costs))[0]

    def cost_sensitivity(self, costs: Any = None, *, profile: Any = None) -> pd.Series[float]:
        """The derivative of the expected penalty cost with respect to each module's reliability."""
        analysis = self._asked("cheung", {"profile": profile})
        return self._series(analysis.penalty(analysis.costs(costs))[1], "cost_sensitivity")

    def compare_profiles(self, mix: Any = None, *, method: str = "cheung", **options: Any) -> pd.DataFrame:
        """A row for each profile, and one for a mix of them if their weights are given."""
        rows: list[dict[str, Any]] = []
        for profile in (*self.profiles, *([] if mix is None else [mix])):
            analysis = self._asked(method, options | {"profile": profile})
            reliability, failure, slopes = analysis.outcome
            rows.append({"reliability": reliability, "failure_probability": failure})
            if method == "cheung" and not np.isnan(analysis.field("cost")[analysis.used]).any():
                rows[-1]["expected_cost"] = analysis.penalty(analysis.costs())[0]
            rows[-1]["most_sensitive"] = self._solved.arrays.names[int(slopes.argmax())]
        return pd.DataFrame(rows, pd.Index([*self.profiles, "(mix)"][: len(rows)], name="profile"))

    def allocate(
        self,
        budget: float,
        test_costs: Any = None,
        *,
        objective: str = "reliability",
        method: str = "cheung",
        **options: Any,
    ) -> Allocation:
        """How to spend a test budget for the most "reliability" or the least penalty "cost".

        A module's test cost is what it takes to halve its failure probability. One with none is left as it is.
        """
        return allocate(self._asked(method, options), budget, test_costs, objective)

    def intensity(self, t: ArrayLike | None = None) -> Any:
        """The additive model: the sum of the modules' failure intensities at time t, or at their records' ends."""
        return sum(self._solved.intensities(t))

    def problems(self, method: str = "cheung", **options: Any) -> pd.DataFrame:
        """What is missing or doubtful, and whether it blocks an answer."""
        found = self._solved.analysis(method, **options).problems
        rows = [(each.modules, each.blocks, str(each)) for each in found]
        return pd.DataFrame(rows, columns=["modules", "blocks", "message"]).astype({"blocks": bool})

    def plot(self, method: str = "cheung", *, ax: OwnAxes = None, **options: Any) -> Figure:
        """A static figure of the graph, beside its modules in order of sensitivity, or of gain if it was measured."""
        from srm_widgets.architecture.picture import diagram
        from srm_widgets.charts.static_diagram import draw, draw_on

        mix = self._solved.analysis(method, **options).setup.mix
        shown = from_graph(replace(self._graph, profile=max(mix, key=lambda each: each[1])[0]))
        drawing = diagram(solved(shown).analysis(method, **options))
        return draw(drawing) if ax is None else draw_on(ax, drawing)

    # Changed copies.

    def with_modules(self, modules: Any) -> Architecture:
        """With these modules added or changed. Fields that are not given stay as they are."""
        return from_graph(self._graph.with_modules(modules))

    def with_transitions(self, transitions: Any) -> Architecture:
        """With these transitions added or changed in the profile in use."""
        return from_graph(editing.with_transitions(self._graph, transitions))

    def with_profile(
        self,
        name: str,
        transitions: Any = None,
        entry: Any = None,
        exit: Any = None,
        *,
        counts: Any = None,
        traces: Any = None,
    ) -> Architecture:
        """With this profile in use, and with whatever is given in place of its own. A new one starts as a copy."""
        traces, recording = _read(traces, self.recording.by if self.recording else "service", strictly=False)
        parts = {"transitions": transitions, "counts": counts, "traces": traces, "entry": entry, "exit": exit}
        if recording:
            return from_graph(
                measuring.with_recording(self._graph, recording, str(checked_name(name, "profile")), parts)
            )
        if all(part is None for part in parts.values()):
            self._graph.profile_named(name)
        return from_graph(self._graph.with_profile(checked_name(name, "profile"), parts))

    def without(self, *things: Name | Pair) -> Architecture:
        """Without these modules, or these (from, to) transitions of the profile in use."""
        return from_graph(editing.without(self._graph, things))

    # Tables and files.

    def to_frames(self) -> tuple[pd.DataFrame, pd.DataFrame]:
        """The modules and the transitions, as the first two arguments of Architecture. Traces are left out."""
        return self._graph.frames()

    def to_csv(self, modules: files.PathLike, transitions: files.PathLike) -> None:
        """Writes `to_frames` to two files. A fit is written as the failure probability that it gives."""
        if Path(modules).expanduser().resolve() == Path(transitions).expanduser().resolve():
            raise ValueError("The modules and the transitions each need a file of their own. Give two paths.")
        fitted = {name: module.chances()[1] for name, module in self._graph.modules.items() if module.fit}
        plain = self._graph.with_modules(
            {name: None if np.isnan(value) else {"failure_probability": value} for name, value in fitted.items()}
        )
        write_together(dict(zip((modules, transitions), map(safe_csv, plain.frames()), strict=True)))

    def __repr__(self) -> str:
        size = f"{counted(len(self._graph.modules), 'module')}, {counted(len(self.transitions), 'transition')}"
        profile = f", profile {self.profile!r}" if len(self.profiles) > 1 else ""
        return f"<Architecture of {size}{profile}. {self._headline()}>"

    def _repr_html_(self) -> str:
        profile = [("Profile", self.profile)] if len(self.profiles) > 1 else []
        return html_table(self._headline(), profile + wording.rows(self._solved.analysis()))

    def __hash__(self) -> int:
        return hash(frozenset(self._graph.modules))

    def __reduce__(self) -> tuple[Any, ...]:
        # Leaves out what is cached, some of which cannot be copied.
        return from_graph, (self._graph,)

    def _headline(self) -> str:
        return wording.headline(self._solved.analysis())

    @cached_property
    def _fields(self) -> Mapping[Name, Mapping[str, Any]]:
        return MappingProxyType({name: MappingProxyType(each.given()) for name, each in self._graph.modules.items()})

    @cached_property
    def _solved(self) -> SolvedGraph:
        return SolvedGraph(self._graph)

    def _asked(self, method: str, options: Mapping[str, Any]) -> Analysis:
        """The analysis for a user's call, with a warning if its answer leaves a module out."""
        analysis = self._solved.analysis(method, **options)
        if not analysis.blocking and (idle := [each for each in analysis.problems if each.kind == "unreachable"]):
            warnings.warn(message_for(idle), stacklevel=3)
        return analysis

    def _series(self, values: Array, name: str) -> pd.Series[float]:
        return pd.Series(values, self._solved.arrays.labels(), name=name, copy=True)


def _read(traces: Any, by: str, *, strictly: bool = True) -> tuple[Any, Recording | None]:
    """The traces with any files fetched, and their recording if they are spans."""
    source = source_of(traces)
    recording = recording_in(source, by)
    if recording and recording.broken:
        warnings.warn(f"{recording} {message_for(list(of_left_out(recording)))}", stacklevel=3)
    if strictly and not recording and by != "service":
        raise ValueError(f"by={by!r} needs traces that are spans. Give those, or leave it out.")
    return source or traces, recording


def solved(system: Architecture) -> SolvedGraph:
    return system._solved  # noqa: SLF001 - the package's one way behind this front


def from_graph(graph: Graph) -> Architecture:
    system = object.__new__(Architecture)
    object.__setattr__(system, "_graph", graph)
    return system
