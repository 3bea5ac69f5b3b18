"""The words of the Fit tab: its answer above the plot, and its estimates folded away below."""

import pandas as pd

from srm_widgets._text import number
from srm_widgets.data.base import caption
from srm_widgets.fitting import summary
from srm_widgets.fitting.cautions import Verdict
from srm_widgets.fitting.fit import Fit, solution_of
from srm_widgets.fitting.problem import METHODS
from srm_widgets.fitting.solution import Solution
from srm_widgets.models.base import Model
from srm_widgets.study.forecasts import judged
from srm_widgets.study.state import State
from srm_widgets.study.study import Study
from srm_widgets.widgets.parts import bare_widgets as w
from srm_widgets.widgets.parts import markup
from srm_widgets.widgets.parts.activity import Activity
from srm_widgets.widgets.parts.controls import Fold, button, offer, on_value, show, styled
from srm_widgets.widgets.parts.download import csv_button
from srm_widgets.widgets.parts.panel import StudyPanel


class FitHeadline(StudyPanel):
    """The answer in one sentence, its range, and any reason to doubt it. It is bold only if there is none."""

    def __init__(self, study: Study) -> None:
        super().__init__(study, "answer")
        self._best: Solution | None = None
        self._verdict: Verdict | None = None
        self._answer, self._facts, self._cautions = w.HTML(), w.HTML(), w.HTML()
        self._better = button("", "Show the model that suits these data better", self._switch)
        self._doubts = styled(w.HBox([self._cautions, self._better]), "caution", "doubts")
        self._checking = Activity(lambda: None)
        with self._checking.after_the_cell():
            self._start(self._answer, self._facts, self._doubts, self._checking, self._activity)

    def _switch(self) -> None:
        if self._verdict and (better := self._verdict.better):
            self._update(model=better.model, method=None)

    def _render(self, state: State) -> None:
        if (best := state.shown.best if state.fit else None) is not self._best:
            self._best, self._verdict = best, None
            self._checking.clear()
            if best:
                self._checking.run("Checking the fit", lambda: judged(state, best), self._take)
            if self._verdict is None:
                self._show_doubts()
        self._show_answer()

    def _take(self, found: Verdict) -> None:
        self._verdict = found
        self._show_doubts()
        self._show_answer()

    def _show_answer(self) -> None:
        if (state := self._state).fit is None:
            self._answer.value = markup.text("Load some data on the Data tab first.", "headline")
            return
        sound = state.fit is state.best_fit and self._verdict and not self._verdict.cautions
        self._answer.value = markup.text(summary.headline(state.shown), "headline" if sound else "headline srm-unsure")

    def _show_doubts(self) -> None:
        best, (cautions, better, aside) = self._best, self._verdict or Verdict(())
        facts = (f"{caption(best.data)}.", summary.uncertainty(best), aside, best.note) if best else ()
        self._facts.value = markup.text(" ".join(filter(None, facts)), "muted")
        self._cautions.value = markup.text(" ".join(cautions))
        self._better.description = f"Use {better.model.title}" if better else ""
        show(self._doubts, cautions)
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
