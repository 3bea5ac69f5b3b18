"""A tracker's parts: how each is doing, and each as a module."""

import itertools
import math
import re
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
import pandas as pd

from srm_widgets._cancel import checkpoint
from srm_widgets.data import clock
from srm_widgets.data.base import details_of
from srm_widgets.data.defects import UNCLASSIFIED
from srm_widgets.data.records import Record
from srm_widgets.fitting.cautions import verdict
from srm_widgets.fitting.fit import as_fit, fit, solution_of
from srm_widgets.fitting.solution import Solution
from srm_widgets.fitting.views import usual_mission
from srm_widgets.forecasting.answers import points
from srm_widgets.forecasting.assessment import assess
from srm_widgets.forecasting.forecast import forecast, future_of
from srm_widgets.forecasting.scenarios import CENTRE
from srm_widgets.study.narrowing import before, narrowed, within
from srm_widgets.study.state import State

if TYPE_CHECKING:
    from srm_widgets.architecture.system import Architecture

MOST_LISTED = 100
_SPARK_PERIODS = 16
_NEAR = 0.25
"""In natural logs."""
_VERSION = re.compile(r"\d\.\d|^[vr]\d", re.IGNORECASE)


class Standing(NamedTuple):
    """How one part is doing. `spark` is its failures in each of some equal periods, and `coming` the 5%, 50% and 95%
    points of those in the horizon."""

    name: str
    failures: int
    spark: list[float]
    direction: str
    n_open: int | None
    coming: list[int]


class Standings(NamedTuple):
    """How each part of a record is doing, when it is split by the class of this name."""

    data: Record
    name: str
    horizon: float
    rows: list[Standing]


def holds_releases(state: State, name: str) -> bool:
    """Whether the study takes a class for one of releases. Until one is chosen, that goes by its header and values."""
    assert state.data is not None
    if chosen := [choice for choice in (state.release, state.part) if choice and choice[0] == name]:
        return chosen[0] is state.release
    from srm_widgets.reading.cells import headers  # A bundled set's first plot need not wait for the reader.

    values = set(details_of(state.data).classes[name]) - {UNCLASSIFIED}
    return headers.is_version(name) or 2 * sum(bool(_VERSION.search(each)) for each in values) > len(values)


def standings(state: State, name: str, setting: str = "part", *, keep_choice: bool = False) -> Standings:
    """The largest MOST_LISTED parts, those that expect most failures first. The choice that this `setting` of the
    study holds is set aside, so that a part can be seen beside the others, unless it is to be kept."""
    assert state.subject is not None
    data, rows = state.subject if keep_choice else _without(state, setting), []
    horizon = state.horizon_for(data)
    releases: Mapping[str, Record] = data.split(name, restart=True) if setting == "release" else {}
    for value, part in _largest(data, name):
        checkpoint()
        # Each row is what a click on it would show.
        alone, earlier = (releases[value], before(releases, value)) if releases else (part, [])
        view = assess(alone, horizon=horizon, earlier=earlier)
        totals = clock.seen_by(part, np.linspace(0, data.end, _SPARK_PERIODS + 1)[1:])
        spark, coming = np.diff(totals, prepend=0).round(1).tolist(), points(view.coming)
        rows.append(Standing(value, part.n_failures, spark, view.direction, part.n_open, coming))
    return Standings(data, name, horizon, sorted(rows, key=lambda row: (-row.coming[1], -row.failures)))


def table(rows: list[Standing], name: str) -> pd.DataFrame:
    columns = [name, "n_failures", "direction", "n_open", "low", "median", "high"]
    values = [(row.name, row.failures, row.direction, row.n_open, *row.coming) for row in rows]
    return pd.DataFrame(values, columns=columns).set_index(name).dropna(axis=1, how="all")


def as_modules(state: State, name: str) -> "Architecture":
    """Each part as a module with a fit of its own, used for the mission. They join a graph that is already there; in a
    new one they run one after another, so that the system works if none of them fails."""
    from srm_widgets.architecture.system import Architecture

    data, system, modules = _without(state, "part"), state.architecture, dict[Any, Any]()
    mission = state.mission or usual_mission(data)
    for value, part in _largest(data, name):
        checkpoint()
        # A module needs only the failures, and would otherwise carry a copy of the tracker into the saved study.
        best = _present_fit(part.with_details(closed=None, classes=None))
        modules[value] = best and (as_fit(best), mission)
    if system and system.modules:
        return system.with_modules(modules)
    order = list(modules)
    return Architecture(modules, dict.fromkeys(itertools.pairwise(order), 1.0), entry=order[0], exit=order[-1])


def _present_fit(data: Record) -> Solution | None:
    """A fit to the longest last stretch whose present rate is near the forecast's, or else the nearest."""
    now, found = future_of(forecast(data)).scenarios.intensity[CENTRE, 0], []
    for share in (0, 1 / 2, 3 / 4, 7 / 8):
        usual = solution_of(fit("goel_okumoto", data.between(clock.cut_before(data, share * data.end))))
        if (best := verdict(usual).better or usual).usable:
            found.append((abs(math.log(now * best.mttf)), best))
            if found[-1][0] < _NEAR:
                break
    return min(found, key=lambda each: each[0])[1] if found else None


def _without(state: State, setting: str) -> Record:
    assert state.data is not None
    choices = {"release": state.release, "part": state.part} | {setting: None}
    return narrowed(within(state.data, state.range), **choices)[0]


def _largest(data: Record, name: str) -> list[tuple[str, Record]]:
    split: Mapping[str, Record] = data.split(name)
    return sorted(split.items(), key=lambda item: -item[1].n_failures)[:MOST_LISTED]
