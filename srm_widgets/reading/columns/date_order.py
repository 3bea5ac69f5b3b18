"""Tells day from month by a table's own dates, or asks."""

import numpy as np
import pandas as pd

from srm_widgets._numeric import Array
from srm_widgets.data.checks import first
from srm_widgets.reading.cells import dates, headers
from srm_widgets.reading.options import DATE_ORDERS
from srm_widgets.reading.question import Question, quoted
from srm_widgets.reading.sheets.grid import Table


def read(table: Table, header: str, others: list[str]) -> tuple[Array, set[str], list[str]]:
    """A column's moments and zones, and the orders that give them. Other columns of dates are evidence."""
    cells = table.columns[header]
    sample = column = np.array(table.sample(header, 2000), object)
    if not any(map(dates.needs_order, sample)):
        found = dates.parse(cells, "")
        column = cells[found[0] == dates.MISSING]
        if not any(map(dates.needs_order, column)):
            return *found, []
    if any(not isinstance(cell, str) for cell in sample):
        raise Question(
            f"Column {headers.cited(header)} has both real dates and dates as text.",
            "A spreadsheet does that when it takes day for month, so the real ones may be wrong too. Export the file "
            "again, or say how the text is ordered.",
            [(words, {"date_order": order}) for order, words in DATE_ORDERS.items()],
            fault=True,
        )
    orders = _possible(column, list(DATE_ORDERS))
    for evidence in (cells, *(table.columns[name] for name in others)):
        if len(orders) > 1:
            orders = _possible(evidence, orders)
    example = next(filter(dates.needs_order, column))
    if len(orders) > 1 and "dmy" in orders and "." in example[:6]:
        orders = ["dmy"]
    readings = {order: dates.parse(cells, order) for order in orders}
    moments = [reading[0] for reading in readings.values()]
    if (index := first(np.any([each != moments[0] for each in moments], axis=0))) is not None:
        answers = [
            (f"{DATE_ORDERS[order]}: {dates.stamp(each[index]):%d %B %Y}", {"date_order": order})
            for order, each in zip(orders, moments, strict=True)
            if each[index] != dates.MISSING
        ]
        raise Question(f"Which date is {quoted(cells[index])}, in column {headers.cited(header)}?", answers=answers)
    return *readings[orders[0]], orders


def _possible(cells: Array, orders: list[str]) -> list[str]:
    """The orders that make dates of the most cells."""
    readings = {
        order: moments[moments != dates.MISSING] for order in orders for moments in [dates.parse(cells, order)[0]]
    }
    most = max(map(len, readings.values()))
    best = [order for order in orders if len(readings[order]) == most]
    # Any 29/11/17 could be year first. That is taken seriously only if it draws the dates closer together.
    if "ymd" in best and len(best) > 1 and most:
        spans = {order: np.ptp(readings[order]) for order in best}
        if spans.pop("ymd") >= min(spans.values()):
            best.remove("ymd")
    return best


def unswapped(cells: Array, moments: Array) -> Array | None:
    """A spreadsheet that expects the other order swaps day and month where it can, and leaves the rest as text.

    This gives the moments with that undone, if the cells are parted just so and undoing it draws them closer together.
    """
    if cells.dtype != object or pd.api.types.infer_dtype(cells) == "string" or (moments == dates.MISSING).any():
        return None
    is_text = np.array([isinstance(cell, str) for cell in cells])
    found = pd.DatetimeIndex(moments.astype("datetime64[us]"))
    if not is_text.any() or (is_text != (found.day > 12)).any():
        return None
    undone = moments.copy()
    undone[~is_text] = [dates.moment_of(each.replace(month=each.day, day=each.month)) for each in found[~is_text]]
    return undone if np.ptp(undone) < np.ptp(moments) else None
