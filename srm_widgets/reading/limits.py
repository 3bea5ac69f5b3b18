"""How much the reader takes. Each limit is checked before the memory that it guards is used."""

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
JSON_DEPTH = 100
"""For XML too."""
FILES = 1_000
WORD_TAGS = 1_000_000
MODULE_BYTES, MODULE_CELLS = 100_000_000, 10_000_000
"""For the tables and traces of an architecture."""
SEARCHED_ROWS, SEARCHED_CELLS = 20_000, 300_000
"""A larger sheet is taken to hold one table, and only its top and its bottom are searched."""


def check(amount: int, most: int, what: str, cure: str = "Export only the rows and columns that you need.") -> None:
    """Refuses an amount that is past its limit."""
    if amount > most:
        raise DataError(f"The source is past the limit of {most:,} {what}.", cure)


def check_shape(rows: int, columns: int, most_cells: int) -> None:
    """Refuses a table that is too long, too wide, or both."""
    check(rows, ROWS, "rows", "Count the failures by day or by week, and read the counts.")
    check(columns, COLUMNS, "columns")
    check(rows * columns, most_cells, "cells", "Delete the columns that you do not need, and any stray far-off cell.")
