"""Finds histories that are stacked in one table, each with a clock or a running total that starts again."""

import numpy as np
import pandas as pd

from srm_widgets._numeric import Array
from srm_widgets._text import counted, listed
from srm_widgets.reading.cells import headers
from srm_widgets.reading.cells.content import text_of
from srm_widgets.reading.columns import patterns
from srm_widgets.reading.columns.values import Values
from srm_widgets.reading.options import several

_CLOCKS = ("number", "times", "cumulative", "clock", "calendar", "interval", "ends", "to_failure")
_MOST = 200


def blocks(values: Values, header: str) -> Array | None:
    """After which rows a column moves on to a new value, if it has a few and never goes back to one."""
    sample = values.table.sample(header, 4 * _MOST)
    if headers.meaning(header) in _CLOCKS or not 1 < len(set(sample)) <= min(_MOST, len(values) / 2):
        return None
    codes = values.tags(header).codes
    moves: Array = codes[1:] != codes[:-1]
    return moves if moves.sum() + 1 == len(np.unique(codes)) else None


def restarted_by(values: Values, header: str) -> str | None:
    """The column that starts again wherever this one moves on to a new value, if there is one."""
    if (moves := blocks(values, header)) is None:
        return None
    for name in values.table.columns:
        column = values.if_numbers(name) if name != header and headers.meaning(name) != "closed" else None
        if column is not None and _restarts(name, np.diff(column), moves):
            return name
    return None


def steps_by_class(values: Values, column: Array, least: int = 1) -> tuple[str, Array] | None:
    """A column of names such that this one is a running total for each name, and the steps of those totals."""
    for name in values.table.columns:
        if values.sort_of(name) == "text" or headers.meaning(name) in ("severity", "priority", "component"):
            totals = pd.Series(column).groupby(values.tags(name).codes)
            steps = totals.diff().to_numpy()
            if 1 < totals.ngroups <= len(column) / 2 and not (steps < 0).any() and (steps > 0).sum() >= least:
                return name, np.where(np.isnan(steps), column, steps).astype(column.dtype)
    return None


def looks_added_up(values: Values, column: Array) -> bool:
    """Whether counts that do fall are a running total all the same: one with a slip, or one for each class."""
    return patterns.rises(column) < 0 and bool(patterns.slips(column, 6) or steps_by_class(values, column, 6))


def may_restart(values: Values) -> bool:
    """A quick test: whether any column rises far more often than it falls, and yet does fall."""
    columns = (values.if_numbers(name) for name in values.table.columns)
    return any(
        column is not None and patterns.rises(column) < 0 and np.count_nonzero(column[1:] < column[:-1]) < _MOST
        for column in columns
    )


def narrow(values: Values) -> None:
    """If the filter picks one of several histories, the others go before any column is judged."""
    dated = bool(values.options.where) and any(values.sort_of(name) == "date" for name in values.table.columns)
    for header, allowed in values.filters().items():
        names = [] if allowed is None else list(map(text_of, several(allowed)))
        if not names or dated or blocks(values, header) is None:
            continue
        apart = headers.meaning(header) == "project" and not values.headed(*_CLOCKS)
        if (apart or restarted_by(values, header)) and (kept := values.tags(header).having(names)).any():
            note = f"{counted(int((~kept).sum()), 'row')} left out, whose {header} is not {listed(names, 'or')}"
            values.keep(kept, "" if kept.all() else note)


def _restarts(name: str, steps: Array, moves: Array) -> bool:
    within = steps[~moves]
    numbering = len(within) > 2 and (within == 1).all() and headers.meaning(name) != "gaps"
    running = headers.meaning(name) in _CLOCKS or headers.is_running(name) or numbering
    return bool(running and within.any() and (within >= 0).all() and (steps[moves] < 0).mean() >= 0.5)
