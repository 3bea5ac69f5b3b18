"""The Compare tab: every suitable model, ranked, beside a plot of the chosen ones."""

import math
from typing import Any

import pandas as pd

from srm_widgets.analysis.comparison import Comparison
from srm_widgets.analysis.headings import HEADINGS, cell, shown
from srm_widgets.data import speech
from srm_widgets.fitting.fit import Fit, solution_of
from srm_widgets.models.base import REGISTRY
from srm_widgets.models.effort import carries_effort
from srm_widgets.models.lookup import colours
from srm_widgets.study.questions import Questions
from srm_widgets.study.state import State
from srm_widgets.study.study import Study
from srm_widgets.widgets.compare.ranking_table import RankingTable
from srm_widgets.widgets.fit.reliability_plot import ReliabilityPlot
from srm_widgets.widgets.parts import bare_widgets as w
from srm_widgets.widgets.parts.controls import button, on_value, show, styled
from srm_widgets.widgets.parts.download import csv_button
from srm_widgets.widgets.parts.result_panel import ResultPanel

_FIRST_COLUMNS = ("rank", "aic", "shape", "remaining_faults")


class _Plot(ReliabilityPlot):
    """Draws the state that it is given, which need not be the study's."""

    _height = 370
    _given: State | None = None

    def draw(self, state: State) -> None:
        self._given = state
        self._refresh()

    def _render(self, state: State) -> None:
        if self._given and self._given.subject is state.subject:
            super()._render(self._given)


class ComparePanel(ResultPanel):
    """Until a row is clicked or ticked, the winner is drawn in front of the study's models, and the study is left
    as it is. From then on the plot is the study's.
    """

    def __init__(self, study: Study) -> None:
        super().__init__(study, "compare", "Fitting every model")
        self._backtests: tuple[Comparison, pd.DataFrame] | None = None
        self._chosen_in: Comparison | None = None
        self._drawn: list[Fit] = []
        self._table = RankingTable(self._choose, self._tick)
        self._best_two = button("Plot the best two", "Show the best model, with the next best over it", self._plot_best)
        self._backtest = button(
            "Backtest all", "Add columns on how well each model would have predicted", self._run_backtests
        )
        self._more = w.Checkbox(description="All columns", indent=False, tooltip="Show every measure of each model")
        self._subsets = w.Checkbox(
            description="Every subset of the covariates",
            indent=False,
            tooltip="Rank each model of effort with each subset of the efforts, up to 32 subsets",
        )
        self._literature = w.Checkbox(
            description="More models",
            indent=False,
            tooltip="Also rank six models that papers often compare with: Yamada's four, PNZ and Pham-Zhang",
        )
        on_value(self._more, lambda _: self._refresh())
        on_value(self._subsets, lambda on: self._switch("subsets", on))
        on_value(self._literature, lambda on: self._switch("literature", on))
        self._plot = _Plot(study)
        save = csv_button("ranking", lambda: self._shown_table)
        tools = w.HBox([self._best_two, self._backtest, self._more, self._literature, save, self._subsets])
        styled(tools, "tools")
        self._sides = styled(w.HBox([styled(w.VBox([tools, self._table]), "ranks"), self._plot]), "sides")
        self._start(self._sides)

    def _basis(self, state: State) -> tuple[object, ...]:
        return state.method == "ls", state.subsets, state.literature, tuple(REGISTRY.values())

    def _compute(self, state: State) -> Comparison:
        asked = Questions(state)
        ranking = asked.comparison(lambda done, count: self._computing.tell(f"Fitting: {done} of {count} models"))
        # These are slow too, so they are worked out here, where they show progress and can be cancelled.
        _ = ranking.cautions, asked.assessment.faults_left, [solution_of(fit).plausible for fit in ranking.best(1)]
        return ranking

    def _stopped(self) -> None:
        super()._stopped()
        if self._state.subsets:
            self._update(subsets=False)

    def _switch(self, setting: str, on: bool) -> None:
        if on != getattr(self._state, setting):
            self._update(**{setting: on})

    def _choose(self, key: str) -> None:
        if self._result and (fit := self._result.fits.get(key)):
            beside = self._drawn[1:] if self._chosen_in is self._result else self._state.overlay_fits
            self._take_up([fit, *(each for each in beside if not _same(each, fit))])

    def _tick(self, key: str) -> None:
        if self._result and (fit := self._result.fits.get(key)):
            others = [each for each in self._drawn if not _same(each, fit)]
            self._take_up([*others, fit] if len(others) == len(self._drawn) else others)

    def _plot_best(self) -> None:
        if self._result:
            self._take_up(self._result.best(2))

    def _take_up(self, fits: list[Fit]) -> None:
        if fits:
            self._chosen_in = comparison = self._result
            self._change(lambda state: _showing(state, comparison, fits))

    def _run_backtests(self) -> None:
        def take(table: pd.DataFrame) -> None:
            self._backtests = comparison, table
            self._more.value = True
            self._refresh()

        def progress(done: int, count: int) -> None:
            self._activity.tell(f"Backtesting: {done} of {count} models")

        if comparison := self._result:
            self._activity.run("Backtesting", lambda: comparison.backtests(progress=progress), take)

    def _show(self, state: State, result: Comparison) -> None:
        assert state.best_fit is not None
        self._subsets.value, self._literature.value = state.subsets, state.literature
        show(self._subsets, carries_effort(state.subject))
        self._drawn, winner = [state.best_fit, *state.overlay_fits], result.best(1)
        if winner and self._chosen_in is not result:
            self._drawn = [*winner, *(each for each in self._drawn if not _same(each, winner[0]))]
            state = _showing(state, result, self._drawn)
        self._plot.draw(state)
        table, tested = result.table, self._backtests and self._backtests[0] is result
        if self._backtests and tested:
            table = table.join(self._backtests[1])
        self._show_table(table, result)
        self._best_two.disabled = not winner
        self._backtest.disabled = bool(tested) or not winner
        overall = f"Faults left: {Questions(state).assessment.faults_left}"
        remarks = result.advice, *([overall, "Click a row to use that model."] if winner else [])
        subject = f"{speech.subject(result.data)}."
        self._say(str(result), subject, *remarks, caution=" ".join(result.cautions), sure=not result.cautions)

    def _show_table(self, table: pd.DataFrame, result: Comparison) -> None:
        self._shown_table, found = table, result.data.n_failures
        wanted = HEADINGS if self._more.value else (*_FIRST_COLUMNS, *["sse"] * (result.method == "ls"))
        names = [name for name in wanted if name in table and (table[name].notna().any() or name == "rank")]
        paints = zip(self._drawn, colours(each.model for each in self._drawn), strict=True)
        drawn = {key: colour for each, colour in paints for key, fit in result.fits.items() if _same(each, fit)}
        front = [key for key, fit in result.fits.items() if _same(fit, self._drawn[0])]
        (self._sides.add_class if self._more.value else self._sides.remove_class)("srm-stacked")
        with self._table.hold_sync():
            self._table.columns = [dict(zip(("heading", "hint"), HEADINGS[name], strict=True)) for name in names]
            self._table.rows = [_row(str(key), row, names, table, found) for key, row in table.iterrows()]
            self._table.chosen, self._table.drawn = "".join(front), drawn


def _same(one: Fit, other: Fit) -> bool:
    return (one.model.name, one.model.covariates) == (other.model.name, other.model.covariates)


def _showing(state: State, comparison: Comparison, fits: list[Fit]) -> State:
    """The state with the fits that were ranked for these models, whatever their own default methods are."""
    ranked = [next((each for each in comparison.fits.values() if _same(each, fit)), fit) for fit in fits]
    by_default = state.method is None and all(each.method == each.model.methods[0] for each in ranked)
    return state.showing(ranked, None if by_default else comparison.method)


def _row(name: str, row: pd.Series, names: list[str], table: pd.DataFrame, found: int) -> dict[str, Any]:
    twin = row["same_as"] and table.loc[row["same_as"], "title"]
    cells, place = [cell(column, row, found) for column in names], row["rank"] + len(table) * bool(twin)
    return {
        "name": name,
        "title": row["title"],
        "hint": f"{row['title']}. " + f"The same curve as {twin}. " * bool(twin) + row["message"],
        "cells": ["=" * bool(twin) + cells[0], *cells[1:]],
        "keys": [_key("rank", place), *(_key(column, shown(column, row, found)) for column in names[1:])],
    }


def _key(column: str, value: Any) -> str | float | None:
    if isinstance(value, str):
        return None if column == "remaining_faults" else value
    return None if pd.isna(value) or not math.isfinite(value) else float(value)
