"""One immutable snapshot of a study, and the rules that lead from one snapshot to the next."""

import os
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, TypeAlias, TypeGuard

import numpy as np
import pandas as pd

from srm_widgets._numeric import positive
from srm_widgets._text import listed, unknown
from srm_widgets.analysis.worst_case import WorstCase, worst_case
from srm_widgets.data import catalogue, clock, speech, typed_times
from srm_widgets.data.checks import DataError
from srm_widgets.data.records import Record
from srm_widgets.fitting.fit import Fit, as_fit, fit, solution_of
from srm_widgets.fitting.solution import Solution
from srm_widgets.fitting.views import Scene
from srm_widgets.models.base import Model
from srm_widgets.models.effort import EffortModel
from srm_widgets.models.lookup import resolve, resolve_all
from srm_widgets.study.narrowing import checked_choice, is_in, narrowed, within
from srm_widgets.study.plan import EffortQuestions
from srm_widgets.study.targets import Targets

# The module graph and the reader are imported where they are needed, to keep them off the way to a first plot.
if TYPE_CHECKING:
    from srm_widgets.architecture.system import Architecture

Source: TypeAlias = Record | pd.DataFrame | str | os.PathLike[str]

DEFAULT_MODEL = "goel_okumoto"
SAVED_SUFFIX = ".srm.json"
SETTINGS = (
    *("data", "range", "part", "release", "model", "overlays", "method", "locked", "refit_others"),
    *("mission", "worst_case", "targets", "architecture", "covariates", "subsets", "plan"),
)


@dataclass(frozen=True, eq=False)
class State:
    """Everything that a study shows. A change builds a whole new State first, so a failed one leaves no trace."""

    model: Model
    data: Record | None = None
    range: tuple[float, float] | None = None
    part: tuple[str, str] | None = None
    release: tuple[str, str] | None = None
    overlays: tuple[Model, ...] = ()
    method: str | None = None
    mission: float | None = None
    locked: frozenset[str] = frozenset()
    refit_others: bool = False
    worst_case: WorstCase | None = None
    targets: Targets = field(default_factory=Targets)
    architecture: "Architecture | None" = None
    subsets: bool = False
    plan: EffortQuestions = field(default_factory=EffortQuestions)

    subject: Record | None = None
    """The data within the range, the release and the part."""
    earlier: tuple[Record, ...] = ()
    """The same part of each release before that one."""
    best_fit: Fit | None = None
    fit: Fit | None = None
    overlay_fits: tuple[Fit, ...] = ()
    inputs: Mapping[str, Mapping[str, float]] = field(default_factory=dict)
    """The values that are fixed in each model's best fit. Its inputs describe the project, so they outlast a change
    of model. Any other is a parameter that is held, as Weibull's shape is for the Rayleigh model."""
    moved: frozenset[str] = frozenset()
    """The parameters last set by hand, which stay put when the others are refitted."""
    notice: str = ""
    """What the last change did that was not asked for."""

    def updated(self, changes: Mapping[str, Any]) -> "State":
        """The state after setting these of SETTINGS."""
        for name in changes:
            if name not in SETTINGS:
                raise ValueError(unknown("study setting", name, SETTINGS))
        state = self._with_subject(changes)
        if "mission" in changes:
            mission = changes["mission"]
            state = replace(state, mission=None if mission is None else positive(mission, "The mission"))
        if "worst_case" in changes:
            bound = changes["worst_case"]
            state = replace(state, worst_case=bound if isinstance(bound, WorstCase | None) else worst_case(bound))
        if "targets" in changes:
            state = replace(state, targets=Targets(changes["targets"]))
            if state.subject and state.targets.horizon not in (None, self.targets.horizon):
                typed_times.horizon_of(state.subject, state.targets.horizon)  # A new date must lie ahead.
            if "open_defects" in state.targets and state.data and state.data.n_open is None:
                raise ValueError("These data do not say when defects were closed, so none is known to be open.")
        if "plan" in changes:
            state = replace(state, plan=EffortQuestions(changes["plan"]))
        if "subsets" in changes:
            state = replace(state, subsets=bool(changes["subsets"]))
        if "architecture" in changes:
            from srm_widgets.architecture.system import Architecture

            if not isinstance(system := changes["architecture"], Architecture | None):
                raise TypeError(f"Expected an srm.Architecture, not {type(system).__name__}.")
            state = replace(state, architecture=system)
        if "locked" in changes:
            locked = state.lockable(changes["locked"])
            state = replace(state.fixing(dict.fromkeys(state.held - locked)), locked=locked)
        if "refit_others" in changes:
            state = replace(state, refit_others=bool(changes["refit_others"]))
        if state.refit_others and state.moved and (not self.refit_others or self.locked - state.locked):
            state = state.refitted({name: state.shown.params[name] for name in state.moved})
        return state

    def with_params(self, values: Mapping[str, float]) -> "State":
        """The state after setting parameters or inputs by hand."""
        input_names = self.shown.best.problem.fixed
        inputs = {name: value for name, value in values.items() if name in input_names}
        state = replace(self.fixing(inputs), notice="")
        if moved := {name: value for name, value in values.items() if name not in input_names}:
            state = replace(state, moved=frozenset(moved))
            assert state.fit is not None
            return state.refitted(moved) if self.refit_others else replace(state, fit=state.fit.with_params(**moved))
        return state

    def fixing(self, values: Mapping[str, float | None]) -> "State":
        """The state with these values fixed in the model's best fit. None frees one. What was set by hand stays."""
        if not values:
            return self
        fixed = {**self.inputs.get(self.model.name, {}), **values}
        kept = {name: value for name, value in fixed.items() if value is not None}
        state = replace(self, inputs={**self.inputs, self.model.name: kept})
        best, shown = state.fit_of(self.model), self.shown
        state = replace(state, best_fit=best, fit=best)
        if shown.origin:
            still = self.moved | self.locked if self.refit_others else shown.params.keys() - shown.unset
            by_hand = {name: shown.params[name] for name in still} | dict(best.fixed)
            state = replace(state, fit=as_fit(solution_of(best).holding(by_hand)))
        return replace(state, locked=self.locked | state.held)

    @property
    def held(self) -> frozenset[str]:
        """The parameters that are fixed in the best fit and are not inputs. They show as locked."""
        return frozenset(solution_of(self.best_fit).problem.held_fixed if self.best_fit else ())

    @property
    def overridden(self) -> dict[str, float]:
        """The record's own estimate of each input that it can estimate, but that has been set to something else."""
        model, fixed = self.shown.model, self.shown.best.problem.fixed
        estimates = model.inputs().items() - {(each.name, each.default) for each in model.parameters}
        return {name: value for name, value in estimates if fixed[name] != value}

    def _unheld(self) -> dict[str, Mapping[str, float]]:
        """The inputs without the held parameters, which last only until a model is next chosen."""
        own = self.inputs.get(self.model.name, {})
        return {**self.inputs, **({self.model.name: {k: own[k] for k in own.keys() - self.held}} if self.held else {})}

    def horizon_for(self, data: Record) -> float:
        """How far ahead the study looks on this record."""
        return self.horizon_on(data) or speech.usual_period(data)

    def horizon_on(self, data: Record) -> float | None:
        """The time to the horizon that was set; None if there is none, or the record has passed its date."""
        try:
            return typed_times.horizon_of(data, self.targets.horizon)
        except ValueError:
            return None

    def scene(self, *looks: Any, **more: Any) -> Scene:
        """The best fit and the overlays, to be drawn."""
        return Scene(self.shown.best, tuple(map(solution_of, self.overlay_fits)), *looks, **more)

    def showing(self, fits: Sequence[Fit], method: str | None) -> "State":
        """The state with these very fits on show, the first in front. They are by this method, with default inputs."""
        best, *others = fits
        names = {each.model.name for each in fits}
        inputs = {name: values for name, values in self._unheld().items() if name not in names}
        model, *overlays = (each.model.using(each.model.chosen) for each in fits)
        state = replace(self, model=model, overlays=tuple(overlays), method=method, inputs=inputs)
        return replace(state, best_fit=best, overlay_fits=tuple(others)).reset()

    @property
    def covariates(self) -> tuple[str, ...] | None:
        return self.model.chosen

    def reset(self) -> "State":
        """The state at the best fit, with any input that the record can estimate back at that estimate."""
        state = self.at_best()
        return state.fixing(dict.fromkeys(state.overridden)) if state.fit else state

    def at_best(self) -> "State":
        """The state at the best fit as it stands, with only the held parameters locked."""
        return replace(self, fit=self.best_fit, locked=self.held, moved=frozenset(), notice="")

    @property
    def shown(self) -> Solution:
        """What stands behind the fit on show."""
        if self.fit is None:
            raise ValueError("There are no parameters yet. Give the study some data first.")
        return solution_of(self.fit)

    def refitted(self, values: Mapping[str, float]) -> "State":
        shown = self.shown
        held = {name: shown.params[name] for name in self.locked.union(shown.best.problem.fixed)}
        return replace(self, fit=as_fit(shown.holding(held | dict(values))))

    def lockable(self, names: str | Iterable[str]) -> frozenset[str]:
        locked = frozenset([names] if isinstance(names, str) else names)
        for name in locked:
            if name not in self.shown.params:
                raise ValueError(unknown(f"{self.model.title} parameter", name, self.shown.params))
            if self.shown.params[name] == float("inf"):
                raise ValueError(f"{name} is unbounded, so it has no value to lock. Give it one first.")
        return locked

    def _with_subject(self, changes: Mapping[str, Any]) -> "State":
        """Takes up new data, range, models or method, and fits whatever has not been fitted yet."""
        state = self.with_data(changes).with_models(changes)
        if (subject := state.subject) is None:
            return replace(state, best_fit=None, overlay_fits=()).reset()
        reusable = (
            (self.best_fit, *self.overlay_fits) if subject is self.subject and state.method == self.method else ()
        )
        done = {each.model: each for each in reusable if each}
        if self.held and (changes.keys() & {"model", "covariates"} or state.model != self.model):
            state = replace(state, inputs=self._unheld() if state.inputs else {})
            done.pop(self.model, None)
        best, *overlay_fits = (done.get(each) or state.fit_of(each) for each in (state.model, *state.overlays))
        fitted = state if best is self.best_fit else replace(state, best_fit=best).at_best()
        return replace(fitted, overlay_fits=tuple(overlay_fits), notice=state.notice)

    def with_data(self, changes: Mapping[str, Any]) -> "State":
        data, before = as_record(changes["data"]) if "data" in changes else self.data, self.data
        state, notice = self, ""
        # A conversion, or the same file read another way, is still the same project.
        same = data and before and (data.name, data.unit) == (before.name, before.unit)
        if data is before:
            pass
        elif not (data and before and same and (data.name or _same_clock(data, before))):
            state = replace(state, range=None, part=None, release=None, inputs={}, worst_case=None)
            state = replace(state, mission=None, targets=Targets(), subsets=False, plan=EffortQuestions())
        elif self.range and "range" not in changes:
            state = replace(state, range=_carried(self.range, before, data))
            if state.range is None:
                notice = "The range no longer fits these data, so the whole record is used."
            elif data.end == before.end and state.range != self.range:
                notice = f"The range has moved to the intervals' edges: {clock.span(data, *state.range)}."
        span = checked_range(changes["range"], data) if "range" in changes else state.range
        choices: dict[str, Any] = {}
        for name in ("release", "part"):
            kept = getattr(state, name)
            kept = kept if data is before or is_in(kept, data) else None
            choices[name] = checked_choice(changes[name], data) if name in changes else kept
        state = replace(state, notice=notice)
        if self.subject and data is before and (span, *choices.values()) == (self.range, self.release, self.part):
            return state
        if data and data.n_open is None:
            state = replace(state, targets=Targets({**state.targets, "open_defects": None}))
        subject, earlier = narrowed(within(data, span), **choices) if data else (None, ())
        return replace(state, data=data, range=span, subject=subject, earlier=earlier, **choices)

    def with_models(self, changes: Mapping[str, Any]) -> "State":
        model = resolve(changes.get("model", self.model))
        if "covariates" in changes:
            model = model.using(changes["covariates"])
        elif isinstance(model, EffortModel) and isinstance(changes.get("model"), str) and self.subject:
            # From one model of effort to the next the covariates stay, where they can.
            model = model if (kept := model.using(self.covariates)).refusal(self.subject) else kept
        overlays = resolve_all(changes.get("overlays", self.overlays))
        # A model that was asked for must fit or raise. One that was merely left over gives way to the new data.
        unable = [each for each in (model, *overlays) if self.subject and each.refusal(self.subject)]
        dropped = []
        if not changes.keys() & {"model", "covariates"} and model in unable:
            dropped, model = [model], resolve(DEFAULT_MODEL)
        if "overlays" not in changes:
            dropped += [each for each in overlays if each in unable]
        overlays = tuple(each for each in overlays if each.key != model.key and each not in dropped)
        notice = f"Set aside, as not for these data: {listed(each.title for each in dropped)}." if dropped else ""
        notice = f"{self.notice} {notice}".strip()
        method = changes.get("method", self.method if self.method in model.methods else None)
        if method is not None and method not in model.methods:
            raise ValueError(unknown(f"{model.title} method", method, model.methods))
        return replace(self, model=model, overlays=overlays, method=method, notice=notice)

    def options_of(self, model: Model) -> tuple[dict[str, float], str | None]:
        """The inputs and the method with which a model is fitted here."""
        method = self.method if self.method in model.methods else None
        names = model.input_names(method) | {each.name for each in model.parameters if each.default is None}
        return {name: value for name, value in self.inputs.get(model.name, {}).items() if name in names}, method

    def fit_of(self, model: Model) -> Fit:
        assert self.subject is not None
        return fit(model, self.subject, *self.options_of(model))


def _same_clock(one: Record, other: Record) -> bool:
    """Whether time 0 is the same moment in both, as far as can be told."""
    if one.start or other.start:
        return one.start == other.start
    if one.kind != other.kind:
        return (one.end, one.n_failures) == (other.end, other.n_failures)
    return all(np.array_equal(a[:3], b[:3]) for a, b in zip(one.cumulative(), other.cumulative(), strict=True))


def _carried(part: tuple[float, float], before: Record, data: Record) -> tuple[float, float] | None:
    """A range on the same project's new record. One that ran to the end still does."""
    start, stop = part[0], data.end if part[1] == before.end else min(part[1], data.end)
    if data.kind == "counts":
        start, stop = clock.cut_near(data, start), clock.cut_near(data, stop)
    return checked_range((start, stop), data) if start < stop and _same_clock(data, before) else None


def checked_range(part: Any, data: Record | None) -> tuple[float, float] | None:
    """A part of the record as (start, stop), or None for all of it."""
    if part is None:
        return None
    if data is None:
        raise ValueError("A range needs data. Give the study some first.")
    if not isinstance(part, tuple | list) or len(part) != 2:
        raise ValueError(f"A range is (start, stop), or None for the whole record; not {part!r}.")
    start, stop, _ = clock.checked_range(data, *part)
    return None if (start, stop) == (0, data.end) else (start, stop)


def is_saved_study(source: object) -> TypeGuard[str | os.PathLike[str]]:
    """Whether this is the path of a saved study, by its name or by how the file begins."""
    if not isinstance(source, str | os.PathLike):
        return False
    if (path := os.path.expanduser(source)).lower().endswith(SAVED_SUFFIX):
        return True
    with suppress(OSError, ValueError):
        if os.path.isfile(path):
            with open(path, "rb") as file:
                return b'"format": "srm-widgets study"' in file.read(100)
    return False


def as_record(source: Source | None) -> Record | None:
    """A record from a record, a DataFrame, a file's path or a bundled data set's name."""
    if source is None or isinstance(source, Record):
        return source
    if is_saved_study(source):
        raise DataError("That is a saved study, not failure data. Open it with srm.Study.load().")
    if isinstance(source, str) and source.isidentifier() and not os.path.exists(source):
        return catalogue.load(source)
    from srm_widgets.reading.read import read

    return read(source)
