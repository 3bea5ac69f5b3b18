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
from srm_widgets._signatures import keywords
from srm_widgets._text import counted, html_table
from srm_widgets.architecture import editing, files, measuring, uncertainty, wording
from srm_widgets.architecture.budget import Allocation, allocate
from srm_widgets.architecture.evaluation import Analysis
from srm_widgets.architecture.graph import Graph, build, with_profiles
from srm_widgets.architecture.names import Name, Pair, checked_name
from srm_widgets.architecture.problems import message_for, of_left_out
from srm_widgets.architecture.profile import DEFAULT_PROFILE
from srm_widgets.architecture.recording import Recording
from srm_widgets.architecture.solved_graph import OPTIONS, SolvedGraph
from srm_widgets.architecture.spans.reading import recording_in, source_of
from srm_widgets.charts.figure import Figure, OwnAxes
from srm_widgets.data.export import safe_csv


@dataclass(frozen=True, init=False, repr=False)
class Architecture:
    """A graph of a system's modules, which gives the system's reliability from theirs.

    It cannot be changed: each `with_…` method gives a copy. It may be unfinished, and
    `problems()` then says what is missing. `modules`, `transitions`, `counts` and `traces`
    may each be a DataFrame or a file's path.

    Parameters
    ----------
    modules : mapping, optional
        For each module's name, the chance that one visit succeeds; or `(passes, runs)` from
        a test; or `(fit, visit_time)` from a growth fit to its own failures; or None if it
        is not known. Or a dict of the fields `reliability`, `failure_probability`,
        `passes`, `runs`, `fit`, `visit_time`, `cost` (the penalty for a failure),
        `test_cost` (what it costs to halve the failure probability), and `x` and `y` (its
        centre in the drawing, in pixels, with y downward). `5` and `"5"` name the same
        module.
    transitions : mapping, optional
        The probability of each `(from, to)`, or None if it is not known. Sums within 1e-6
        of 1 are scaled to 1.
    entry : name, list or mapping, optional
        Where a run starts: one module, several with equal shares, or a share for each.
    exit : name or list, optional
        Where a run can end. Whatever an exit's own transitions leave over ends the run.
    counts : mapping, optional
        In place of `transitions`, how often each was taken. From None counts starts, and to
        None counts ends.
    traces : list, path or DataFrame, optional
        The modules of each run, in order, which give the transitions, entries and exits. Or
        a running system's distributed traces, as OTLP, Jaeger or Zipkin JSON or a table of
        spans, in one file or several. Those give each module's passes and runs too. Values
        that you give win. "hotrod" names a bundled recording.
    profiles : mapping, optional
        For each kind of user, the transitions, or a dict of the five arguments above.
        `entry` and `exit` beside it are shared.
    profile : str, optional
        The name of the profile in use.
    by : {"service", "operation"}
        What a module is in distributed traces.

    Examples
    --------
    >>> system = srm.Architecture({"ui": 0.99, "db": (90, 100)}, {("ui", "db"): 1}, entry="ui", exit="db")
    >>> round(system.reliability(), 3)
    0.891
    >>> round(srm.Architecture(traces="hotrod").reliability(), 3)
    0.9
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
        """The names of the usage profiles."""
        return tuple(self._graph.profiles)

    @property
    def profile(self) -> str:
        """The name of the usage profile in use."""
        return self._graph.profile

    @property
    def recording(self) -> Recording | None:
        """What the distributed traces showed, if the graph was measured from any.

        Returns
        -------
        Recording or None
            Its `table` has each module's visits, failures and handled errors, `requests` has
            each kind of request, and `left_out` has the traces that could not be counted.

        Examples
        --------
        >>> srm.Architecture(traces="hotrod").recording.table.loc["redis", "handled"].item()
        270
        """
        return self._graph.recording

    # Answers.

    @keywords(OPTIONS)
    def reliability(self, method: str = "cheung", **options: Any) -> float:
        """Give the chance that a run ends with no failure.

        Parameters
        ----------
        method : {"cheung", "gokhale", "path", "additive"}
            Cheung's Markov model; Gokhale's product over expected visits; Krishnamurthy and
            Mathur's mean over the traces; or the sum of the modules' fitted failure rates,
            which needs no arrows.
        profile : str or mapping, optional
            A usage profile, or a mix of them such as {"shoppers": 0.9, "staff": 0.1}. The
            default is the one in use.
        independence : float, optional
            For "path", the most times that a module counts in one trace.
        mission : float, optional
            For "additive", the length of use that must have no failure.

        Returns
        -------
        float

        Raises
        ------
        ValueError
            If something is missing from the graph. `problems()` lists it.
        """
        return self._asked(method, options).outcome.reliability

    @keywords(OPTIONS)
    def failure_probability(self, method: str = "cheung", **options: Any) -> float:
        """Give the chance that a run fails, with all of its digits however small it is.

        Parameters
        ----------
        method, profile, independence, mission : optional
            As for `reliability`.

        Returns
        -------
        float
        """
        return self._asked(method, options).outcome.failure

    @keywords(OPTIONS)
    def sensitivity(self, method: str = "cheung", **options: Any) -> pd.Series[float]:
        """Give how much the system's reliability changes with each module's.

        Parameters
        ----------
        method, profile, independence, mission : optional
            As for `reliability`.

        Returns
        -------
        pandas.Series
            The derivative ∂R/∂Rᵢ, by module.
        """
        return self._series(self._asked(method, options).outcome.sensitivity, "sensitivity")

    @keywords(OPTIONS)
    def intervals(self, method: str = "cheung", *, level: float = 0.95, **options: Any) -> pd.DataFrame:
        """Give a confidence interval that allows for the doubt in the modules' tests and fits.

        Parameters
        ----------
        method : str
            As for `reliability`.
        level : float
            The confidence level, between 0 and 1.
        profile, independence, mission : optional
            As for `reliability`.

        Returns
        -------
        pandas.DataFrame
            The `estimate`, `lower` and `upper` of the reliability and of the failure
            probability.
        """
        analysis = self._asked(method, options)
        estimate, (low, high) = analysis.outcome, uncertainty.extremes(analysis, level)
        rows = [[each.reliability for each in (estimate, low, high)], [each.failure for each in (estimate, high, low)]]
        return pd.DataFrame(rows, ["reliability", "failure_probability"], ["estimate", "lower", "upper"])

    @keywords(OPTIONS)
    def table(self, method: str = "cheung", **options: Any) -> pd.DataFrame:
        """Give a table with a row for each module.

        Parameters
        ----------
        method, profile, independence, mission : optional
            As for `reliability`.

        Returns
        -------
        pandas.DataFrame
            Its reliability, its visits or intensity, its sensitivity, and its `gain`, which is
            the sensitivity times the failure probability.
        """
        return self._solved.table(self._asked(method, options))

    def visits(self, *, profile: Any = None) -> pd.Series[float]:
        """Give the expected visits to each module in a run that does not fail.

        Parameters
        ----------
        profile : str or mapping, optional
            As for `reliability`.

        Returns
        -------
        pandas.Series
        """
        return self._series(self._asked("gokhale", {"profile": profile}).visits(), "visits")

    def expected_cost(self, costs: Any = None, *, profile: Any = None) -> float:
        """Give Cheung's expected penalty for the failures in one run.

        Parameters
        ----------
        costs : float or mapping, optional
            The penalty for a failure, for all modules or by module. It overrides their own.
        profile : str or mapping, optional
            As for `reliability`.

        Returns
        -------
        float
        """
        analysis = self._asked("cheung", {"profile": profile})
        return analysis.penalty(analysis.costs(costs))[0]

    def cost_sensitivity(self, costs: Any = None, *, profile: Any = None) -> pd.Series[float]:
        """Give how much the expected penalty changes with each module's reliability.

        Parameters
        ----------
        costs, profile : optional
            As for `expected_cost`.

        Returns
        -------
        pandas.Series
            The derivative, by module.
        """
        analysis = self._asked("cheung", {"profile": profile})
        return self._series(analysis.penalty(analysis.costs(costs))[1], "cost_sensitivity")

    @keywords(name for name in OPTIONS if name != "profile")
    def compare_profiles(self, mix: Any = None, *, method: str = "cheung", **options: Any) -> pd.DataFrame:
        """Give the reliability under each usage profile.

        Parameters
        ----------
        mix : mapping, optional
            A weight for each profile, which adds a row for their mix. A mix weighs whole runs.
        method, independence, mission : optional
            As for `reliability`.

        Returns
        -------
        pandas.DataFrame
            A row for each profile.
        """
        rows: list[dict[str, Any]] = []
        for profile in (*self.profiles, *([] if mix is None else [mix])):
            analysis = self._asked(method, options | {"profile": profile})
            reliability, failure, slopes = analysis.outcome
            rows.append({"reliability": reliability, "failure_probability": failure})
            if method == "cheung" and not np.isnan(analysis.field("cost")[analysis.used]).any():
                rows[-1]["expected_cost"] = analysis.penalty(analysis.costs())[0]
            rows[-1]["most_sensitive"] = self._solved.arrays.names[int(slopes.argmax())]
        return pd.DataFrame(rows, pd.Index([*self.profiles, "(mix)"][: len(rows)], name="profile"))

    @keywords(OPTIONS)
    def allocate(
        self,
        budget: float,
        test_costs: Any = None,
        *,
        objective: str = "reliability",
        method: str = "cheung",
        **options: Any,
    ) -> Allocation:
        """Find the best way to share a test budget among the modules.

        Spending x on a module multiplies its failure probability by 2^(−x / its test cost). A
        module with no test cost is left as it is.

        Parameters
        ----------
        budget : float
            What may be spent.
        test_costs : float or mapping, optional
            What it costs to halve a module's failure probability, for all modules or by module.
            It overrides their own.
        objective : {"reliability", "cost"}
            Whether to make the reliability highest, or the expected penalty lowest.
        method, profile, independence, mission : optional
            As for `reliability`.

        Returns
        -------
        Allocation
        """
        return allocate(self._asked(method, options), budget, test_costs, objective)

    def intensity(self, t: ArrayLike | None = None) -> Any:
        """Give the sum of the modules' fitted failure rates, as the additive model has it.

        Parameters
        ----------
        t : float or array, optional
            The time. The default is the end of each module's own record.

        Returns
        -------
        float or numpy.ndarray
        """
        return sum(self._solved.intensities(t))

    @keywords(OPTIONS)
    def problems(self, method: str = "cheung", **options: Any) -> pd.DataFrame:
        """List what is missing or doubtful in the graph.

        Parameters
        ----------
        method, profile, independence, mission : optional
            As for `reliability`.

        Returns
        -------
        pandas.DataFrame
            For each problem, its `modules`, whether it `blocks` an answer, and a `message`.
        """
        found = self._solved.analysis(method, **options).problems
        rows = [(each.modules, each.blocks, str(each)) for each in found]
        return pd.DataFrame(rows, columns=["modules", "blocks", "message"]).astype({"blocks": bool})

    @keywords(OPTIONS)
    def plot(self, method: str = "cheung", *, ax: OwnAxes = None, **options: Any) -> Figure:
        """Draw the graph, beside its modules in order of sensitivity, or of gain if it was measured.

        Parameters
        ----------
        method : str
            As for `reliability`.
        ax : matplotlib.axes.Axes, optional
            Axes of your own to draw on.
        profile, independence, mission : optional
            As for `reliability`.

        Returns
        -------
        matplotlib.figure.Figure
        """
        from srm_widgets.architecture.picture import diagram
        from srm_widgets.charts.static_diagram import draw, draw_on

        mix = self._solved.analysis(method, **options).setup.mix
        shown = from_graph(replace(self._graph, profile=max(mix, key=lambda each: each[1])[0]))
        drawing = diagram(solved(shown).analysis(method, **options))
        return draw(drawing) if ax is None else draw_on(ax, drawing)

    # Changed copies.

    def with_modules(self, modules: Any) -> Architecture:
        """Give a copy with some modules added or changed.

        Parameters
        ----------
        modules : mapping
            As for `Architecture`. Fields that are not given stay as they are.

        Returns
        -------
        Architecture
        """
        return from_graph(self._graph.with_modules(modules))

    def with_transitions(self, transitions: Any) -> Architecture:
        """Give a copy with some transitions added or changed, in the profile in use.

        Parameters
        ----------
        transitions : mapping
            The probability of each `(from, to)`.

        Returns
        -------
        Architecture
        """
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
        """Give a copy with another usage profile in use. A new profile starts as a copy of the present one.

        Parameters
        ----------
        name : str
            The profile's name.
        transitions, entry, exit, counts, traces : optional
            As for `Architecture`. Each replaces the profile's own, and new transitions or
            counts drop its traces.

        Returns
        -------
        Architecture
        """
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
        """Give a copy with some modules or transitions removed.

        Parameters
        ----------
        *things : name or tuple
            The name of a module, or the `(from, to)` of a transition in the profile in use.

        Returns
        -------
        Architecture
        """
        return from_graph(editing.without(self._graph, things))

    # Tables and files.

    def to_frames(self) -> tuple[pd.DataFrame, pd.DataFrame]:
        """Give two tables that `Architecture` takes back: the modules and the transitions. Traces are left out."""
        return self._graph.frames()

    def to_csv(self, modules: files.PathLike, transitions: files.PathLike) -> None:
        """Write the tables of `to_frames` to two CSV files. A fit is written as the failure probability that it gives.

        Parameters
        ----------
        modules, transitions : str or path
            The two files.
        """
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
