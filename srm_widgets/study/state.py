"""One immutable snapshot of a study, and the rules that lead from one snapshot to the next."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, TypeAlias

import pandas as pd

from srm_widgets._text import listed, unknown
from srm_widgets.architecture.system import Architecture
from srm_widgets.data import datasets
from srm_widgets.data.reader import read
from srm_widgets.data.record import Record
from srm_widgets.fitting.fit import Fit, fit
from srm_widgets.fitting.problem import METHODS
from srm_widgets.fitting.views import checked_mission
from srm_widgets.models.base import Model
from srm_widgets.models.lookup import ModelLike, resolve

Source: TypeAlias = Record | pd.DataFrame | str | os.PathLike[str]

DEFAULT_MODEL = "goel_okumoto"
SETTINGS = ("data", "model", "overlays", "method", "mission", "locked", "refit_others", "architecture")


@dataclass(frozen=True, eq=False)
class State:
    """Everything that a study shows. A change builds a whole new State first, so a failed one leaves no trace."""

    model: Model
    data: Record | None = None
    overlays: tuple[Model, ...] = ()
    method: str | None = None
    mission: float | None = None
    locked: frozenset[str] = frozenset()
    refit_others: bool = False
    architecture: Architecture | None = None

    best_fit: Fit | None = None
    fit: Fit | None = None
    overlay_fits: tuple[Fit, ...] = ()
    inputs: Mapping[str, Mapping[str, float]] = field(default_factory=dict)
    """The inputs that have been set, by model. They describe the project, so they outlast a change of model."""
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
            state = replace(state, mission=None if mission is None else checked_mission(mission))
        if "architecture" in changes:
            if not isinstance(system := changes["architecture"], Architecture | None):
                raise TypeError(f"Expected an srm.Architecture, not {type(system).__name__}.")
            state = replace(state, architecture=system)
        if "locked" in changes:
            state = replace(state, locked=state._lockable(changes["locked"]))
        if "refit_others" in changes:
            state = replace(state, refit_others=bool(changes["refit_others"]))
        if state.refit_others and state.moved and (not self.refit_others or self.locked - state.locked):
            state = state._refitted({name: state._shown.params[name] for name in state.moved})
        return state

    def with_params(self, values: Mapping[str, float]) -> "State":
        """The state after setting parameters or inputs by hand."""
        input_names = {parameter.name for parameter in self.model.parameters if parameter.default is not None}
        inputs = {name: value for name, value in values.items() if name in input_names}
        state = replace(self, notice="")
        if inputs:
            inputs = {**self._shown.fixed, **inputs}
            best = fit(self.model, self._shown.data, inputs, self.method)
            state = replace(state, inputs={**self.inputs, self.model.name: inputs}, best_fit=best, fit=best)
            if self.fit is not self.best_fit:
                shown = self._shown
                kept = {name: value for name, value in shown.params.items() if name not in shown._unset}
                state = replace(state, fit=best._holding(kept | inputs))
        if moved := {name: value for name, value in values.items() if name not in input_names}:
            state = replace(state, moved=frozenset(moved))
            return (
                state._refitted(moved) if self.refit_others else replace(state, fit=state._shown.with_params(**moved))
            )
        return state

    def reset(self) -> "State":
        """The state at the best fit, with nothing locked."""
        return replace(self, fit=self.best_fit, locked=frozenset(), moved=frozenset(), notice="")

    @property
    def _shown(self) -> Fit:
        if self.fit is None:
            raise ValueError("There are no parameters yet. Give the study some data first.")
        return self.fit

    def _refitted(self, values: Mapping[str, float]) -> "State":
        shown = self._shown
        held = {name: shown.params[name] for name in self.locked.union(shown.fixed)}
        return replace(self, fit=shown._holding(held | dict(values)))

    def _lockable(self, names: str | Iterable[str]) -> frozenset[str]:
        locked = frozenset([names] if isinstance(names, str) else names)
        for name in locked:
            if name not in self._shown.params:
                raise ValueError(unknown(f"{self.model.title} parameter", name, self._shown.params))
            if self._shown.params[name] == float("inf"):
                raise ValueError(f"{name} is unbounded, so it has no value to lock. Give it one first.")
        return locked

    def _with_subject(self, changes: Mapping[str, Any]) -> "State":
        """Takes up new data, models or method, and fits whatever has not been fitted yet."""
        data = as_record(changes["data"]) if "data" in changes else self.data
        model = resolve(changes.get("model", self.model))
        overlays = _models(changes.get("overlays", self.overlays))
        method = changes.get("method", self.method)
        if method is not None and method not in METHODS:
            raise ValueError(unknown("method", method, METHODS))
        # A model that was asked for must fit or raise. One that was merely left over gives way to the new data.
        unable = [each for each in (model, *overlays) if data is not None and each.refusal(data)]
        dropped = []
        if "model" not in changes and model in unable:
            dropped, model = [model], resolve(DEFAULT_MODEL)
        if "overlays" not in changes:
            dropped += [each for each in overlays if each in unable]
        overlays = tuple(each for each in overlays if each.name != model.name and each not in dropped)
        notice = f"Set aside, for want of failure times: {listed(each.title for each in dropped)}." if dropped else ""

        state = replace(self, data=data, model=model, overlays=overlays, method=method, notice=notice)
        if data is not self.data:
            state = replace(state, mission=self.mission if data and self.data and data.unit == self.data.unit else None)
        if data is None:
            return replace(state, best_fit=None, overlay_fits=()).reset()
        reusable = (self.best_fit, *self.overlay_fits) if data is self.data and method == self.method else ()
        done = {each.model: each for each in reusable if each}
        best, *overlay_fits = (
            done.get(each) or fit(each, data, self.inputs.get(each.name), method) for each in (model, *overlays)
        )
        if best is not self.best_fit:
            state = replace(state, best_fit=best).reset()
        return replace(state, overlay_fits=tuple(overlay_fits), notice=notice)


def as_record(source: Source | None) -> Record | None:
    """A record from a record, a DataFrame, a file's path or a bundled data set's name."""
    if source is None or isinstance(source, Record):
        return source
    if isinstance(source, str) and source.isidentifier() and not os.path.exists(source):
        return datasets.load(source)
    return read(source)


def _models(models: ModelLike | Iterable[ModelLike]) -> tuple[Model, ...]:
    resolved = map(resolve, [models] if isinstance(models, str | Model | type) else models)
    return tuple({model.name: model for model in resolved}.values())
