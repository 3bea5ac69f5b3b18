"""`ParameterSliders`: a slider for each parameter of the model on show."""

from __future__ import annotations

from typing import Any

from srm_widgets._text import listed, number
from srm_widgets.fitting import summary, wording
from srm_widgets.models.state_space import ChangLeuEvolving
from srm_widgets.models.symbols import symbol
from srm_widgets.study.sources import Source
from srm_widgets.study.state import State
from srm_widgets.study.study import Study
from srm_widgets.widgets.fit.parameter_row import ParameterRow
from srm_widgets.widgets.fit.size_table import SizeTable
from srm_widgets.widgets.parts import bare_widgets as w
from srm_widgets.widgets.parts import markup
from srm_widgets.widgets.parts.controls import Pool, button, on_value, show, styled
from srm_widgets.widgets.parts.panel import NO_DATA, StudyPanel


class ParameterSliders(StudyPanel):
    """A widget with a slider, a box to type in and a lock for each parameter of a study's model.

    It says how much worse your values fit than the best fit does. A typed value that lies
    beyond a slider's end stretches the slider. With "Refit the others" ticked, the unlocked
    parameters follow the one that you move. "Best fit" returns to the estimates, and opens
    your locks.

    Some models have an input, which is a value that you give and the fit does not estimate.
    An input has no lock, and moving it fits the model again.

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
    >>> sliders = srm.ParameterSliders(srm.Study("ntds", model="weibull"))
    >>> sliders.study.set_params(shape=1.0)
    """

    def __init__(self, study: Study | Source | None = None) -> None:
        super().__init__(study, "sliders")
        self._pool = Pool(lambda: ParameterRow(self._change, self._dismiss))
        self._rows = w.VBox()
        self._refit = w.Checkbox(
            description="Refit the others",
            indent=False,
            tooltip="As you move one parameter, keep the unlocked ones at their best values",
        )
        self._reset = button("Best fit", "Return to the best fit, and open your locks", self.study.reset, icon="undo")
        self._actions = styled(w.HBox([self._refit, self._reset]), "actions")
        self._score = styled(w.HTML(), "score")
        on_value(self._refit, self._switch_refit)
        self._sizes = Pool(lambda: SizeTable(self._change))
        self._extras = w.VBox()
        self._start(self._rows, self._actions, self._score, self._activity, self._extras)

    def _figure(self) -> Any:
        from srm_widgets.charts.static import sliders

        estimates = summary.estimates(self._state.shown) if self._state.fit else []
        rows = [(": ".join(words), row.share) for words, row in zip(estimates, self._rows.children, strict=True)]
        return sliders(rows) if rows else None

    def _switch_refit(self, on: bool) -> None:
        if on != self._state.refit_others:
            self._update(refit_others=on)

    def _render(self, state: State) -> None:
        fit, best = state.fit, state.best_fit
        parameters = fit.model.parameters if fit else ()
        rows = self._pool.take(len(parameters))
        for row, parameter in zip(rows, parameters, strict=True):
            row.render(parameter, state)
        self._rows.children = rows
        self._extras.children = self._sizes.take(int(bool(fit) and isinstance(state.model, ChangLeuEvolving)))
        for table in self._extras.children:
            table.render(state)
        self._refit.value = state.refit_others
        self._reset.disabled = fit is None or (fit is best and state.locked <= state.held and not state.overridden)
        show(self._actions, fit)
        if fit is None or best is None:
            self._score.value = markup.text(NO_DATA, "empty")
        elif fit.status == "failed":
            self._score.value = markup.text(fit.message, "caution")
        elif fit is best and state.overridden:
            estimates = listed(f"{symbol(name)} = {number(value, 3)}" for name, value in state.overridden.items())
            self._score.value = markup.text(f"This is the best fit for your value. The record gives {estimates}.")
        elif fit is best:
            self._score.value = markup.text(f"At the best fit: {summary.score(state.shown)}.", "muted")
        else:
            self._score.value = markup.text(wording.loss(state.shown))
