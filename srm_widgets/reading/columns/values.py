"""A table's columns as numbers or as dates. A cell that is neither is named, and a doubtful spelling is asked about."""

import contextlib
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from srm_widgets._numeric import Array
from srm_widgets._text import exact, listed
from srm_widgets.data.checks import DataError, first
from srm_widgets.reading.cells import dates, headers, numbers
from srm_widgets.reading.cells.content import is_empty, text_of
from srm_widgets.reading.options import DATE_ORDERS, Options
from srm_widgets.reading.question import Question, quoted
from srm_widgets.reading.sheets.grid import Table

_MOST_SKIPPED = 200
_LARGEST = 1e18


class Values:
    """Each column is converted once. `notes` gathers what there is to tell."""

    def __init__(self, table: Table, options: Options) -> None:
        self.table, self.options, self.notes = table, options, list(table.notes)
        self.cell_units: dict[str, str] = {}
        self.consulted: set[str] = set()
        """Columns that have no role, but played a part."""
        self._numbers: dict[str, Array] = {}
        self._sorts: dict[str, str] = {}

    def __len__(self) -> int:
        return len(self.table)

    def tell(self, note: str) -> None:
        if note and note not in self.notes:
            self.notes.append(note)

    def keep(self, index: Any, note: str = "") -> None:
        """From now on, only these rows, in this order."""
        self.table = self.table.take(index)
        self._numbers = {header: values[index] for header, values in self._numbers.items()}
        self.tell(note)

    def sort_by(self, key: Array) -> Array:
        """Puts the rows in order of a key, and gives the key in that order."""
        if (key[1:] < key[:-1]).any():
            self.keep(order := np.argsort(key, kind="stable"))
            return key[order]
        return key

    def sort_of(self, header: str) -> str:
        """ "number", "date", "text" or "empty", by what most of a column holds."""
        if header not in self._sorts:
            cells = self.table.sample(header)
            tests = {"number": numbers.is_number, "date": dates.is_date}
            found = (sort for sort, test in tests.items() if 2 * sum(map(test, cells)) >= len(cells))
            self._sorts[header] = next(found, "text") if cells else "empty"
        return self._sorts[header]

    def refuse(self, header: str, bad: Array, problem: Callable[[int], str]) -> None:
        """Names the first bad cell, if there is one, and offers to leave out the rows that have them."""
        if (index := first(bad)) is not None:
            rows = list(dict.fromkeys(self.table.rows[bad].tolist()))
            more = f" The column has {bad.sum() - 1:,} more like it." if len(rows) > 1 else ""
            offered = len(rows) <= _MOST_SKIPPED and (2 * bad.sum() <= len(bad) or (index > 0 and bad[index:].all()))
            answers = [(f"leave out {self.table.named(rows)}", self.skipping(rows))] if offered else []
            raise Question(f"{self.table.place(header)(index)} {problem(index)}{more}", answers, fault=True)

    def skipping(self, rows: list[Any]) -> dict[str, Any]:
        """The keyword that leaves out these rows as well."""
        return {"skip": [*(self.options.skip or ()), *rows]}

    def numbers(self, header: str) -> Array:
        """Finite numbers, of either sign."""
        if header not in self._numbers:
            cells = self.table.columns[header]
            values = cells.astype(float, copy=False) if cells.dtype.kind in "iuf" else self._parsed(header)
            if cells.dtype.kind != "i":
                cure = f"which is not a number. Write it like 12 or 3{self._marks()[0]}5."
                self.refuse(header, ~(np.abs(values) < _LARGEST), lambda index: _wrong(cells[index], cure))
            self._numbers[header] = values
        return self._numbers[header]

    def amounts(self, header: str) -> Array:
        """Numbers that are zero or more."""
        values, cells = self.numbers(header), self.table.columns[header]
        self.refuse(header, values < 0, lambda k: f"is negative ({text_of(cells[k])}). It must be zero or more.")
        return values

    def whole(self, header: str) -> Array:
        """Numbers of failures."""
        values = self.amounts(header)
        cure = "which is not a possible number of failures. Give whole counts, not rates or smoothed values."
        self.refuse(header, (values != np.round(values)) | (values > 1e12), lambda k: f"is {exact(values[k])}, {cure}")
        return values.astype(np.int64)

    def if_numbers(self, header: str) -> Array | None:
        """For a column that may not be needed."""
        with contextlib.suppress(DataError):
            return self.numbers(header) if self.sort_of(header) == "number" else None
        return None

    def moments(self, header: str) -> Array:
        """Dates, as microseconds since 1970."""
        cells = self.table.columns[header]
        if self.sort_of(header) == "number" and (serials := dates.from_serials(self.numbers(header))):
            moments, zones = serials[0], set[str]()
            self.tell(f"the numbers in {header} taken as {serials[1]}")
        else:
            moments, zones = self._in_order(header)
        cure = "which is not a date. Write it like 2024-03-31 or 2024-03-31 14:30."
        self.refuse(header, moments == dates.MISSING, lambda index: _wrong(cells[index], cure))
        local = sorted(zones - {"", "UTC"})
        if local and len(zones) > 1:
            raise DataError(
                f"Column {header!r} mixes time zones, and {local[0]} could be one of several. "
                "Write each as an offset, such as +01:00."
            )
        if "UTC" in zones:
            self.tell("dates are in UTC" + (", as are those with no zone" if "" in zones else ""))
        return moments

    def _marks(self) -> list[str]:
        """The decimal marks that the table as a whole allows, the likelier first."""
        if self.options.decimal:
            return [self.options.decimal]
        numeric = [header for header in self.table.columns if self.sort_of(header) == "number"]
        shown = numbers.marks_shown(cell for header in numeric for cell in self.table.sample(header, 500))
        return sorted(shown, reverse=True) if shown else [".", ","]

    def _parsed(self, header: str) -> Array:
        cells = self.table.columns[header]
        if cells.dtype.kind == "M":
            return np.full(len(cells), np.nan)
        codes, spellings = pd.factorize(cells, use_na_sentinel=False)
        found = [numbers.parse(cell, mark) for mark in [self._decimal(header, spellings)] for cell in spellings]
        values = np.array([value for value, _ in found])
        named = list(dict.fromkeys(unit for _, unit in found if unit))
        if named:
            stated = headers.unit_of(header) or self.table.unit_line
            asked = self.options.unit and numbers.unit_named(self.options.unit)
            target = next(
                (unit for unit in (stated, asked) if unit in numbers.SECONDS and named[0] in numbers.SECONDS), named[0]
            )
            self.cell_units[header] = target
            if named != [target]:
                if not numbers.SECONDS.keys() >= {*named}:
                    raise DataError(
                        f"Column {header!r} mixes {listed(named)}, and months and years vary. Use one unit."
                    )
                bare = np.array([unit is None for _, unit in found]) & (np.abs(values) > 0)
                if len(named) > 1 and not stated:
                    self.refuse(header, bare[codes], lambda _: f"has no unit, among {listed(named)}. Give it one.")
                values *= [numbers.SECONDS[unit or target] for _, unit in found]
                values /= numbers.SECONDS[target]
                self.tell(f"{header} converted to {target}")
        converted: Array = values[codes]
        return converted

    def _decimal(self, header: str, spellings: Array) -> str:
        if self.options.decimal:
            return self.options.decimal
        marked = [
            cell
            for cell in spellings
            if isinstance(cell, str) and ("," in cell or "." in cell) and numbers.is_number(cell)
        ]
        if not marked:
            return "."
        own = [mark for cell in marked[:5000] for mark in numbers.marks_shown([cell])]
        marks = [max(".,", key=own.count)] if own else self._marks()
        if len(marks) > 1:
            commas, semicolons = any("," in cell for cell in marked), self.table.separator == ";"
            # 1.234 is taken at its word, except among semicolons, or among whole numbers that stop at 999.
            bare = [cell for cell in spellings if isinstance(cell, str) and cell.isdigit()]
            grouped = self.table.separator not in (",", None) and bare and max(map(len, bare)) < 4
            if commas or semicolons or grouped:
                example = next((cell for cell in marked if "," in cell), marked[0])
                answers = [(f"{numbers.parse(example, mark)[0]:.12g}", {"decimal": mark}) for mark in marks]
                raise Question(f"Which number is {quoted(example)}, in column {header!r}?", answers)
        self.tell("decimal commas" if marks[0] == "," else "")
        return marks[0]

    def _in_order(self, header: str) -> tuple[Array, set[str]]:
        cells = self.table.columns[header]
        if self.options.date_order or cells.dtype != object:
            return dates.parse(cells, self.options.date_order or "ymd")
        sample = column = np.array(self.table.sample(header, 2000), object)
        if not any(map(dates.needs_order, sample)):
            found = dates.parse(cells, "")
            column = cells[found[0] == dates.MISSING]
            if not any(map(dates.needs_order, column)):
                return found
        if any(not isinstance(cell, str) for cell in sample):
            raise Question(
                f"Column {header!r} has both real dates and dates as text. A spreadsheet does that when it takes day "
                "for month, so the real ones may be wrong too. Export the file again, or say how the text is ordered.",
                [(words, {"date_order": order}) for order, words in DATE_ORDERS.items()],
                fault=True,
            )
        orders = _possible(column, list(DATE_ORDERS))
        others = [name for name in self.table.columns if name != header and self.sort_of(name) == "date"]
        for evidence in (cells, *(self.table.columns[name] for name in others)):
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
            raise Question(f"Which date is {quoted(cells[index])}, in column {header!r}?", answers)
        self.tell(f"dates read {DATE_ORDERS[orders[0]]}")
        return readings[orders[0]]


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


def _wrong(cell: Any, cure: str) -> str:
    return "is missing. Fill it in, or remove that row." if is_empty(cell) else f"is {quoted(text_of(cell))}, {cure}"
