"""`ModelSelector`: the model on show, others to lay over it, and what each assumes."""

from __future__ import annotations

from typing import Any

import ipywidgets

from srm_widgets.charts.figure import figure
from srm_widgets.data.base import details_of, labelled, origin_of
from srm_widgets.data.records import Record
from srm_widgets.models.aliases import ALIASES, Alias
from srm_widgets.models.base import REGISTRY, Model
from srm_widgets.models.effort import EffortModel, carries_effort
from srm_widgets.models.lookup import colours
from srm_widgets.study.sources import Source
from srm_widgets.study.state import State
from srm_widgets.study.study import Study
from srm_widgets.widgets.fit.model_finder import ModelFinder
from srm_widgets.widgets.parts import bare_widgets as w
from srm_widgets.widgets.parts import markup
from srm_widgets.widgets.parts.choice import Choice
from srm_widgets.widgets.parts.controls import ButtonPool, Fold, Pool, button, on_value, show, styled
from srm_widgets.widgets.parts.form import Field, Form
from srm_widgets.widgets.parts.panel import StudyPanel

_CONVERTING = {
    "counts": "Converting spreads each count evenly over its interval, so the gaps look more regular than they were.",
    "times": "Converting counts the failures in 20 equal intervals.",
}


class ModelSelector(StudyPanel):
    """A widget that chooses a study's model, and other models to draw over it.

    Type a name, an abbreviation or a word in Find, and press Enter to take the first match.
    A name such as Rayleigh stands for a model with one parameter held, which lasts until
    you open its lock or choose another model. If a model needs counts and you have times,
    or the reverse, the widget offers to convert the data, and later to go back.

    The widget also shows each model's equation, assumptions and source, and lets you tick
    the covariates of a model of effort. A model of your own appears in the list as soon as
    the study next changes.

    Parameters
    ----------
    study : Study, record, DataFrame, path or str, optional
        The study to show and change. Given failure data, a path or a data set's name, the
        widget makes a study of its own. By default it makes an empty one.

    Attributes
    ----------
    study : Study
        The study that the widget shows. Every widget on the same study follows each change
        to it.

    Examples
    --------
    >>> study = srm.Study("ntds", model="weibull", overlays=["musa_okumoto"])
    >>> selector = srm.ModelSelector(study)
    """

    def __init__(self, study: Study | Source | None = None) -> None:
        super().__init__(study, "selector")
        self._wanted: dict[str, Any] = {}
        """The change that waits for the data to be converted."""
        self._model = styled(Choice(label="Model", hint="The model whose parameters are on the sliders"), "model")
        self._adder = styled(
            Choice(label="Overlay", hint="Draw another model's best fit beside it", placeholder="Add a model…"), "adder"
        )
        self._finder = ModelFinder(self._take_found)
        self._covariates = Pool(lambda: styled(Form(self._tick), "covariates"))
        self._covariate_place = w.Box()
        self._chips = ButtonPool(self._make_chip)
        self._overlays = styled(w.HBox(), "chips")
        self._reason = w.HTML()
        self._convert = button("Convert to times", "Convert the data, and fit", self._accept)
        self._decline = button("Keep counts", "Leave the data as they are", self._refresh)
        self._restore = button("Back to counts", "Return to the data as they were observed", self._restore_observed)
        self._offer = styled(w.VBox([self._reason, w.HBox([self._convert, self._decline, self._restore])]), "offer")
        self._about = w.HTMLMath()
        on_value(self._model, self._choose)
        on_value(self._adder, self._add)
        about = Fold("Equation, assumptions and source", self._about)
        self._start(
            self._finder,
            self._model,
            self._covariate_place,
            self._adder,
            self._overlays,
            self._offer,
            self._activity,
            about,
        )

    def _figure(self) -> Any:
        return self._state.fit and figure(self._state.scene().chart(self._state.shown.best))

    def _choose(self, name: str) -> None:
        if name != self._state.model.name:
            self._ask_for(REGISTRY[name], model=name)

    def _take_found(self, alias: Alias) -> None:
        if alias.fixed or self._state.held:
            self._change(lambda state: state.updated({"model": alias.model}).at_best().fixing(dict(alias.fixed)))
        else:
            self._choose(alias.model)

    def _tick(self, _: str, covariates: list[str]) -> None:
        self._update(covariates=covariates)

    def _add(self, name: str) -> None:
        if name:
            self._ask_for(REGISTRY[name], overlays=[*self._state.overlays, name])

    def _make_chip(self, overlay: Model) -> Any:
        def remove() -> None:
            self._update(overlays=[model for model in self._state.overlays if model != overlay])

        return styled(button("", "Remove this overlay", remove, icon="times", layout=ipywidgets.Layout()), "chip")

    def _ask_for(self, wanted: Model, **change: Any) -> None:
        data = self._state.subject
        if data is None or not (reason := wanted.refusal(data)):
            self._update(**change)
            return
        self._refresh()
        self._wanted = change
        if not (wanted.takes_counts if data.kind == "counts" else wanted.takes_times):
            self._convert.description = f"Convert to {'times' if data.kind == 'counts' else 'counts'}"
            self._decline.description = f"Keep {data.kind}"
            self._show_offer(f"{reason} {_CONVERTING[data.kind]}", self._convert, self._decline)
        else:
            self._show_offer(reason)

    def _accept(self) -> None:
        wanted = self._wanted
        self._change(lambda state: state.updated({"data": _converted(state.data), **wanted}))

    def _restore_observed(self) -> None:
        self._change(lambda state: state.updated({"data": _converted(state.data)}))

    def _show_offer(self, words: str, *buttons: Any) -> None:
        self._reason.value = markup.text(words)
        show(self._offer, words)
        for each in (self._convert, self._decline, self._restore):
            show(each, each in buttons)

    def _render(self, state: State) -> None:
        shown = (state.model, *state.overlays)
        offered = {name: model for name, model in REGISTRY.items() if model.offered(state.subject)}
        self._finder.models = offered = offered | {state.model.name: state.model.using(None)}
        options = [_option(model, state) for model in offered.values()]
        self._render_covariates(state)
        self._model.offer(options)
        self._adder.offer(option for option in options if all(option[1] != model.key for model in shown))
        self._model.value, self._adder.value = state.model.name, ""
        self._overlays.children = self._chips.take(state.overlays)
        for chip, model, colour in zip(self._overlays.children, state.overlays, colours(shown)[1:], strict=True):
            chip.description = model.title
            chip.layout.border_left = f"4px solid {colour}"
        show(self._overlays, state.overlays)
        if state.data and (observed := origin_of(state.data).converted_from):
            self._restore.description = f"Back to {observed.kind}"
            self._show_offer(f"These {state.data.kind} were made from failure {observed.kind}.", self._restore)
        else:
            self._show_offer("")
        self._about.value = "".join(map(_about, shown))

    def _render_covariates(self, state: State) -> None:
        wanted = state.fit is not None and isinstance(state.model, EffortModel) and carries_effort(state.subject)
        self._covariate_place.children = forms = self._covariates.take(int(wanted))
        for form in forms:
            options = [(name, name) for name in details_of(state.shown.data).effort]
            hint, used = "The efforts that the model uses", list(state.shown.model.covariates)
            form.fields = [
                Field(key="covariates", type="checks", label="Effort", hint=hint, value=used, options=options)
            ]
            form.restore()


def _converted(data: Record | None) -> Record | None:
    observed: Record | None = data and origin_of(data).converted_from
    if data and observed and data.kind == "counts":
        return labelled(observed, details=details_of(data)) if details_of(observed) != details_of(data) else observed
    return data and (data.to_times() if data.kind == "counts" else data.to_counts())


def _option(model: Model, state: State) -> tuple[str, str, str, str]:
    reason = model.refusal(state.subject) if state.subject else None
    others = [alias.name for alias in ALIASES if alias.model == model.name and alias.is_listed]
    label = f"{model.title} [{', '.join(others)}]" if others else model.title
    return model.family, model.name, f"{label} (not for these data)" if reason else label, reason or model.assumptions


def _about(model: Model) -> str:
    source = markup.text(model.source and f"Source: {model.source}", "muted")
    return markup.text(model.title, "name") + markup.equations(model.equation) + markup.text(model.assumptions) + source
