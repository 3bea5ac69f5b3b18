"""The words of the Fit tab: its answer above the plot, and its estimates folded away below."""

import pandas as pd

from srm_widgets._text import number
from srm_widgets.data.base import caption
from srm_widgets.fitting import summary
from srm_widgets.fitting.fit import Fit, solution_of
from srm_widgets.fitting.problem import METHODS
from srm_widgets.models.base import Model
from srm_widgets.study.state import State
from srm_widgets.study.study import Study
from srm_widgets.widgets.parts import bare_widgets as w
from srm_widgets.widgets.parts import markup
from srm_widgets.widgets.parts.controls import Fold, offer, on_value, show, styled
from srm_widgets.widgets.parts.download import csv_button
from srm_widgets.widgets.parts.panel import StudyPanel


class FitHeadline(StudyPanel):
    """The answer in one sentence, its range, and any reason to doubt it."""

    def __init__(self, study: Study) -> None:
        super().__init__(study, "answer")
        self._best: object = None
        self._answer, self._doubts = w.HTML(), w.HTML()
        self._start(self._answer, self._doubts, self._activity)

    def _render(self, state: State) -> None:
        fit, best = (state.shown, state.shown.best) if state.fit else (None, None)
        if fit is None or best is None:
            self._answer.value = markup.text("Load some data on the Data tab first.", "headline")
            self._doubts.value = ""
        else:
            by_hand = "" if fit is best else " (Set by hand.)"
            self._answer.value = markup.text(summary.headline(fit) + by_hand, "headline")
            if best is not self._best:
                facts = markup.text(f"{caption(best.data)}. {summary.uncertainty(best)}", "muted")
                self._doubts.value = facts + markup.text(summary.caution(best), "caution")
        self._best = best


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
