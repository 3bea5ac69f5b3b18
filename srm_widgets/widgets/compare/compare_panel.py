"""The Compare tab: every suitable model, ranked, above a plot of the chosen ones."""

import math
from typing import Any

import pandas as pd

from srm_widgets.analysis.comparison import Comparison, advice
from srm_widgets.analysis.headings import HEADINGS, cell
from srm_widgets.charts import palette
from srm_widgets.models.base import REGISTRY
from srm_widgets.models.lookup import rank
from srm_widgets.study import results
from srm_widgets.study.state import State
from srm_widgets.study.study import Study
from srm_widgets.widgets.compare.ranking_table import RankingTable
from srm_widgets.widgets.fit.reliability_plot import ReliabilityPlot
from srm_widgets.widgets.parts import bare_widgets as w
from srm_widgets.widgets.parts.controls import button, styled
from srm_widgets.widgets.parts.download import csv_button
from srm_widgets.widgets.parts.result_panel import ResultPanel


class _LowPlot(ReliabilityPlot):
    _height = 190

    def __init__(self, study: Study, tools: list[Any]) -> None:
        super().__init__(study)
        self._bar.children = [*self._bar.children, styled(w.HBox(tools), "tools")]


class ComparePanel(ResultPanel):
    def __init__(self, study: Study) -> None:
        super().__init__(study, "compare", "Fitting every model")
        self._backtests: tuple[Comparison, pd.DataFrame] | None = None
        self._table = RankingTable(lambda name: self._update(model=name), self._tick)
        self._best_two = button("Plot the best two", "Show the best model, with the next best over it", self._plot_best)
        self._backtest = button(
            "Backtest all", "Add columns on how well each model would have predicted", self._run_backtests
        )
        self._plot = _LowPlot(study, [self._best_two, self._backtest, csv_button("ranking", lambda: self._shown_table)])
        self._start(self._table, self._plot)

    def _basis(self, state: State) -> tuple[object, ...]:
        return state.method == "ls", tuple(REGISTRY.values())

    def _compute(self, state: State) -> Comparison:
        return results.comparison(state)

    def _tick(self, name: str) -> None:
        names = [model.name for model in self._state.overlays]
        self._update(overlays=[each for each in names if each != name] if name in names else [*names, name])

    def _plot_best(self) -> None:
        if self._result and (best := [fit.model.name for fit in self._result.best(2)]):
            self._update(model=best[0], overlays=best[1:])

    def _run_backtests(self) -> None:
        def take(table: pd.DataFrame) -> None:
            self._backtests = comparison, table
            self._refresh()

        def progress(done: int, count: int) -> None:
            self._activity.tell(f"Backtesting: {done} of {count} models")

        if comparison := self._result:
            self._activity.run("Backtesting", lambda: comparison.backtests(progress=progress), take)

    def _show(self, state: State, result: Comparison) -> None:
        self._say(str(result), advice(result), f"The plot shows {state.model.title}; click a row for another.")
        table, tested = result.table, self._backtests and self._backtests[0] is result
        if self._backtests and tested:
            table = table.join(self._backtests[1])
        self._shown_table = table
        names = [name for name in HEADINGS if name in table and (table[name].notna().any() or name == "rank")]
        with self._table.hold_sync():
            self._table.columns = [dict(zip(("heading", "hint"), HEADINGS[name], strict=True)) for name in names]
            self._table.rows = [_row(str(name), row, names, table) for name, row in table.iterrows()]
            self._table.chosen, self._table.ticked = state.model.name, [model.name for model in state.overlays]
        self._best_two.disabled = not result.best()
        self._backtest.disabled = bool(tested) or not result.best()


def _row(name: str, row: pd.Series, names: list[str], table: pd.DataFrame) -> dict[str, Any]:
    twin = row["same_as"] and table.loc[row["same_as"], "title"]
    cells = [cell(column, row[column]) for column in names]
    return {
        "name": name,
        "title": row["title"],
        "hint": f"The same curve as {twin}. " * bool(twin) + row["message"],
        "colour": palette.colour(rank(REGISTRY[name])),
        "cells": ["=" * bool(twin) + cells[0], *cells[1:]],
        "keys": [_key(row["rank"] + len(table) * bool(twin)), *(_key(row[column]) for column in names[1:])],
    }


def _key(value: Any) -> str | float | None:
    if isinstance(value, str):
        return value
    return None if pd.isna(value) or not math.isfinite(value) else float(value)
