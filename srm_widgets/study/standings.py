"""A tracker's parts: how each is doing, and each as a module."""

import itertools
import math
import re
from collections.abc import Mapping
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import pandas as pd

from srm_widgets._cancel import checkpoint
from srm_widgets.data import clock
from srm_widgets.data.base import details_of
from srm_widgets.data.defects import UNCLASSIFIED
from srm_widgets.data.records import Record
from srm_widgets.fitting.fit import Fit, fit
from srm_widgets.fitting.views import usual_mission
from srm_widgets.forecasting.assessment import assess
from srm_widgets.forecasting.forecast import forecast, future_of
from srm_widgets.forecasting.wording import last_two, period_for
from srm_widgets.model_free.scenarios import CENTRE
from srm_widgets.study.narrowing import narrowed, within
from srm_widgets.study.releases import before
from srm_widgets.study.state import State

if TYPE_CHECKING:
    from srm_widgets.architecture.system import Architecture

MOST_LISTED = 100
_SPARK_PERIODS = 16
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
    lately: list[int]
    """Its failures in the period before the last, and in the last."""
    expected: float
    """The failures that the central scenario expects in the horizon."""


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
    data, rows = state.subject if keep_choice else _without(state, setting)[0], []
    horizon = state.horizon_for(data, of_release=setting == "release" or bool(state.release))
    releases: Mapping[str, Record] = data.split(name, restart=True, overlap=True) if setting == "release" else {}
    for value, part in _largest(data, name):
        checkpoint()
        # Each row is what a click on it would show.
        chosen = state.predecessors if state.release == (name, value) else None
        alone, earlier = (releases[value], before(releases, value, chosen)) if releases else (part, [])
        view = assess(alone, horizon=horizon, earlier=earlier)
        totals = clock.seen_by(part, np.linspace(0, data.end, _SPARK_PERIODS + 1)[1:])
        spark, coming = np.diff(totals, prepend=0).round(1).tolist(), view.coming.points
        lately = last_two(part, period_for(data, horizon))
        expected = float(future_of(view.forecast).scenarios.expected(horizon)[CENTRE])
        rows.append(Standing(value, part.n_failures, spark, view.direction, part.n_open, coming, lately, expected))
    return Standings(data, name, horizon, sorted(rows, key=lambda row: (-row.coming[1], -row.expected)))


def table(rows: list[Standing], name: str) -> pd.DataFrame:
    columns = [name, "n_failures", "direction", "n_open", "low", "median", "high"]
    values = [(row.name, row.failures, row.direction, row.n_open, *row.coming) for row in rows]
    return pd.DataFrame(values, columns=columns).set_index(name).dropna(axis=1, how="all")


def as_modules(state: State, name: str) -> "Architecture":
    """Each part as a module that is used for the mission. The modules share out the forecast's risk of a failure in
    the mission, in proportion to the failures that each part expects in the table of parts.

    They join a graph that is already there, in place of the parts of any other class. In a new one they run one after
    another, which gives the forecast's own reliability.
    """
    from srm_widgets.architecture.system import Architecture

    (data, earlier), rows = _without(state, "part"), standings(state, name).rows
    mission, parts = state.mission or usual_mission(data), data.split(name, overlap=True)
    hazard = -math.log(max(forecast(data, earlier=earlier).reliability(mission).chance, 1e-300))
    shares = {row.name: row.expected / sum(each.expected for each in rows) for row in rows}
    modules = {part: (_curve(parts[part], mission, share * hazard), mission) for part, share in shares.items()}
    if system := state.architecture:
        # The parts of another class share out the very same risk, so they give way.
        others = {value for values in details_of(data).members.values() for value in values} - modules.keys()
        system = system.without(
            *(each for each, fields in system.modules.items() if each in others and "fit" in fields)
        )
        if system.modules:
            return system.with_modules(modules)
    order = list(modules)
    return Architecture(modules, dict.fromkeys(itertools.pairwise(order), 1.0), entry=order[0], exit=order[-1])


def _curve(data: Record, mission: float, expected: float) -> Fit:
    """The power law that passes through the failures so far, and expects so many more in the mission."""
    shape = math.log1p(max(expected, 1e-15) / data.n_failures) / math.log1p(mission / data.end)
    # A module needs only the failures, and would otherwise carry a copy of the tracker into the saved study.
    failures = data.with_details(closed=None, classes=None)
    return fit("power_law", failures, {"a": data.n_failures / data.end**shape, "b": shape})


def _without(state: State, setting: str) -> tuple[Record, tuple[Record, ...]]:
    """The study's record and its earlier releases, with the choice that this setting holds set aside."""
    assert state.data is not None
    choices = {"release": state.release, "part": state.part} | {setting: None}
    return narrowed(within(state.data, state.range), **choices, predecessors=state.predecessors)


def _largest(data: Record, name: str) -> list[tuple[str, Record]]:
    split: Mapping[str, Record] = data.split(name, overlap=True)
    return sorted(split.items(), key=lambda item: -item[1].n_failures)[:MOST_LISTED]
