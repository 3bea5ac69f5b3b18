"""How much the reader takes. Each limit is checked before the memory that it guards is used."""

import contextlib
from collections import Counter
from collections.abc import Iterator
from contextvars import ContextVar

from srm_widgets.data.checks import DataError

BYTES = 250_000_000
"""Of all the files together, packed or unpacked."""
UNPACKED_BYTES = 500_000_000
ROWS = 5_000_000
COLUMNS = 5_000
CELLS = 50_000_000
SHEET_CELLS = 20_000_000
"""For workbooks and JSON, whose cells each become a Python object."""
XLS_CELLS = 8_000_000
PAGE_BYTES, ISSUES = 100_000_000, 1_000_000
"""For a tracker's replies."""
NESTED_VALUES = 5_000_000
"""In Parquet's lists and structs."""
JSON_DEPTH = 100
"""For XML too."""
FILES = 1_000
DOCUMENT_TAGS = 1_000_000
"""For Word and HTML."""
MODULE_BYTES, MODULE_CELLS = 100_000_000, 10_000_000
"""For the tables and traces of an architecture."""
SEARCHED_ROWS, SEARCHED_CELLS = 20_000, 300_000
"""A larger sheet is taken to hold one table, and only its top and its bottom are searched."""

_CURE = "Export only the rows and columns that you need."
_SPENT: ContextVar[Counter[tuple[int, str]]] = ContextVar("spent")


def check(amount: int, most: int, what: str, cure: str = _CURE) -> None:
    """Refuses an amount that is past its limit."""
    if amount > most:
        raise DataError(f"The source is past the limit of {most:,} {what}.", cure)


@contextlib.contextmanager
def shared() -> Iterator[None]:
    """Within this, all that is spent counts together, so that many files can take no more than one."""
    token = _SPENT.set(Counter())
    try:
        yield
    finally:
        _SPENT.reset(token)


def spend(amount: int, most: int, what: str, cure: str = _CURE) -> None:
    """Refuses an amount that takes the source's files, all together, past a limit."""
    spent = _SPENT.get(Counter())
    spent[most, what] += amount
    check(spent[most, what], most, what, cure)


def check_shape(rows: int, columns: int, most_cells: int) -> None:
    """Refuses a table that is too long, too wide, or both."""
    check(rows, ROWS, "rows", "Count the failures by day or by week, and read the counts.")
    check(columns, COLUMNS, "columns")
    check(rows * columns, most_cells, "cells", "Delete the columns that you do not need, and any stray far-off cell.")
