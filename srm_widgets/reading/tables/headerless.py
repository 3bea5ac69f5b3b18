"""Layouts that have no header row. Each gives the columns names, and is then read like any other table."""

from dataclasses import replace

from srm_widgets.reading.cells import headers, numbers
from srm_widgets.reading.sheets.grid import Table

UNDER_A_UNIT_LINE = {
    "SRTAT": ("time",),
    "CASRE times": ("number", "gap", "severity"),
    "CASRE counts": ("interval", "count", "length", "severity"),
    "old CASRE counts": ("interval", "count", "length", "", "", "", "severity"),
}
_GH_LIST = ("number", "state", "title", "labels", "updated")


def named(table: Table) -> Table:
    """With the headers of its layout, if it has a known one."""
    if table.unit_line and all(map(headers.is_unnamed, table.columns)):
        for layout, names in UNDER_A_UNIT_LINE.items():
            if len(names) == len(table.columns):
                columns = dict(zip(headers.distinct(list(names)), table.columns.values(), strict=True))
                if _fits(found := replace(table, columns=columns)):
                    return found.noting(f"laid out as {layout}" if len(names) > 1 else "")
    if _is_gh_list(table):
        return replace(table, columns=dict(zip(_GH_LIST, table.columns.values(), strict=True)))
    return table


def _is_gh_list(table: Table) -> bool:
    """What `gh issue list` prints. Its one date is easily taken for the date of creation."""
    plain = len(table.columns) == len(_GH_LIST) and all(map(headers.is_unnamed, table.columns))
    return plain and table.separator == "\t" and set(table.columns["column 2"]) <= {"OPEN", "CLOSED"}


def _fits(table: Table) -> bool:
    """Most severities must be one digit, and most rows' numbers whole."""
    for name, most in (("severity", 9), ("number", 1e9), ("interval", 1e9)):
        if name in table.columns:
            values = [numbers.parse(cell, "." if "," not in str(cell) else ",")[0] for cell in table.sample(name)]
            if sum(value.is_integer() and 0 <= value <= most for value in values) < 0.8 * len(values):
                return False
    return True
