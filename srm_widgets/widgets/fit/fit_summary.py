"""The words of the Fit tab: its answer above the plot, and its estimates folded away below."""

from functools import partial
from typing import NamedTuple

import pandas as pd

from srm_widgets._text import number
from srm_widgets.data import speech
from srm_widgets.fitting import summary, wording
from srm_widgets.fitting.fit import Fit, solution_of
from srm_widgets.fitting.judge import judge
from srm_widgets.fitting.problem import METHODS
from srm_widgets.fitting.solution import Solution
from srm_widgets.models.base import Model
from srm_widgets.study.state import State
from srm_widgets.study.study import Study
from srm_widgets.widgets.parts import bare_widgets as w
from srm_widgets.widgets.parts import markup
from srm_widgets.widgets.parts.activity import Activity
from srm_widgets.widgets.parts.controls import Fold, button, offer, on_value, show, styled
from srm_widgets.widgets.parts.download import csv_button
from srm_widgets.widgets.parts.panel import StudyPanel


class _Checked(NamedTuple):
    """What the judge says of one fit, in words."""

    fit: Solution
    facts: str
    cautions: tuple[str, ...]
    better: Solution | None


def _checked(fit: Solution) -> _Checked:
    found = judge(fit)
    facts = f"{speech.subject(fit.data)}.", summary.uncertainty(fit), summary.aside(found.gloomiest), wording.note(fit)
    return _Checked(fit, " ".join(filter(None, facts)), wording.sentences(found.cautions, fit.data), found.better)


class FitHeadline(StudyPanel):
    """The answer of the curve on show in one sentence, with its range and any reason to doubt it.

    It is bold only for a best fit that has no caution. The cautions come and go as a slider is dragged, and their
    length is not known, so they are in `doubts`, for the page to put below the sliders.
    """

    def __init__(self, study: Study) -> None:
        super().__init__(study, "answer")
        styled(self, "verdict")
        self._checked: _Checked | None = None
        self._answer, self._facts, self._cautions = w.HTML(), w.HTML(), w.HTML()
        self._better = button("", "Show the model that suits these data better", self._switch)
        self.doubts = styled(w.VBox([self._cautions, self._better]), "caution", "doubts")
        self._checking = Activity(lambda: None)
        self._start(self._answer, self._facts, self._checking, self._activity)

    def _switch(self) -> None:
        if better := self._checked and self._checked.better:
            self._update(model=better.model, method=None)

    def _render(self, state: State) -> None:
        if state.fit is None:
            self._checking.clear()
        elif not (self._checked and self._checked.fit is state.shown):
            self._checking.run("Checking the fit", partial(_checked, state.shown), self._take)
        self._show()

    def _take(self, checked: _Checked) -> None:
        self._checked = checked
        self._show()

    def _show(self) -> None:
        fit = self._state.shown if self._state.fit else None
        checked = self._checked if self._checked and self._checked.fit is fit else None
        _, facts, cautions, better = checked or (None, "", (), None)
        unsure = fit and (fit.origin or cautions or not checked)
        answer = summary.headline(fit) if fit else "Load some data on the Data tab first."
        self._answer.value = markup.text(answer, "headline srm-unsure" if unsure else "headline")
        self._facts.value, self._cautions.value = (
            markup.text(facts, "stated srm-muted"),
            markup.text(" ".join(cautions), "stated"),
        )
        self._better.description = f"Use {better.model.title}" if better else ""
        show(self.doubts, cautions)
        show(self._better, better)


class FitDetails(StudyPanel):
    """The method, the criteria and the intervals. The intervals are worked out only while they are in view."""

    def __init__(self, study: Study) -> None:
        super().__init__(study, "details")
        self._best: Fit | None = None
        self._method = w.Dropdown(
            options=_methods(Model.methods),
            description="Method",
            tooltip="How the best fit is chosen",
        )
        self._estimates, self._criteria = w.HTML(), w.HTML()
        save = csv_button("estimates", lambda: self._shown_table)
        tables = styled(w.HBox([self._estimates, self._criteria, save]), "tables")
        self._fold = Fold(
            "Estimates, intervals and method", w.VBox([self._method, self._activity, tables]), self._refresh
        )
        on_value(self._method, self._choose_method)
        self._start(self._fold)

    def _choose_method(self, method: str) -> None:
        if method and self._state.best_fit and method != self._state.best_fit.method:
            self._update(method=method)

    def _render(self, state: State) -> None:
        best = state.best_fit
        show(self._fold, best)
        if best is None or not self._fold.is_open:
            return
        offer(self._method, _methods(best.model.methods), best.method)
        if best is self._best:
            return
        self._best = best
        self._criteria.value = markup.table(
            ["Best fit", ""], summary.own_rows(state.shown.best) + summary.criteria(state.shown.best)
        )
        self._show_estimates(best, None)
        if best.method == "ml" and best.status != "failed":
            self._activity.run("Finding the intervals", best.intervals, lambda found: self._show_estimates(best, found))

    def _show_estimates(self, best: Fit, intervals: pd.DataFrame | None) -> None:
        if best is not self._best:
            return
        rows = [[label, value] for label, value in summary.estimates(solution_of(best))]
        if intervals is not None:
            for row, name in zip(rows, best.params, strict=True):
                ends = intervals.loc[[name], ["lower", "upper"]].to_numpy()[0] if name in intervals.index else ()
                row.append(" to ".join(map(number, ends)))
        headers = ["Parameter", "Estimate", "95% profile-likelihood interval"]
        self._shown_table = pd.DataFrame({"estimate": dict(best.params)}).rename_axis("parameter")
        if intervals is not None:
            self._shown_table = self._shown_table.join(intervals[["lower", "upper"]])
        self._estimates.value = markup.table(headers[: len(rows[0])], rows)


def _methods(names: tuple[str, ...]) -> list[tuple[str, str]]:
    return [(METHODS[name].capitalize(), name) for name in names]
