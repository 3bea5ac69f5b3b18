"""A table's columns as numbers or as dates. A cell that is neither is named, and a doubtful spelling is asked about."""

import contextlib
import datetime
import re
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from srm_widgets._numeric import Array
from srm_widgets._text import exact, listed
from srm_widgets.data import time_units
from srm_widgets.data.checks import DataError, first
from srm_widgets.reading.cells import dates, headers, numbers, words
from srm_widgets.reading.cells.content import is_empty, is_stand_in, is_value, text_of
from srm_widgets.reading.columns import date_order
from srm_widgets.reading.columns.tags import Tags, tags_of
from srm_widgets.reading.options import DATE_ORDERS, Options
from srm_widgets.reading.question import Answer, Question, quoted
from srm_widgets.reading.sheets.grid import Table, empties

Cause: TypeAlias = str | Callable[[int], str]
"""What is wrong with a cell, such as "is 0.", or a function that says so from the cell's index."""

_MOST_SKIPPED = 200
_LARGEST = 1e18
_NEVER = re.compile(r"000|(\d\d?\D\w{1,3}\D)?(0001|1753|1899|1900|2999|9999)\b")
"""The years that spreadsheets and databases write where there is no date."""


class Values:
    """Each column is converted once. `notes` gathers what there is to tell, and `warnings` what is in doubt."""

    def __init__(self, table: Table, options: Options) -> None:
        self.table, self.options, self.notes = table, options, list(table.notes)
        self.whole_table, self.warnings = table, list(table.warnings)
        self.offers: list[Answer] = []
        """Other readings, to which the warnings point."""
        self.date_order = options.date_order
        self.uses: dict[str, str] = {}
        """The role of each column that gave the record a detail."""
        self.cell_units: dict[str, str] = {}
        self.consulted: set[str] = set()
        """Columns that have no role, but played a part."""
        self.repeating: set[str] = set()
        """Columns of ids in which some id was seen twice."""
        self._numbers: dict[str, Array] = {}
        self._sorts: dict[str, str] = {}
        self._tags: dict[str, Tags] = {}
        self._kept = np.arange(len(table), dtype=np.int32)

    def __len__(self) -> int:
        return len(self.table)

    def tell(self, note: str) -> None:
        if note and note not in self.notes:
            self.notes.append(note)

    def warn(self, sentence: str, *offers: Answer) -> None:
        self.warnings.append(sentence[:1].upper() + sentence[1:])
        self.offers += offers

    def named(self, index: Any) -> str:
        """Some of the rows, by their numbers in the source."""
        return self.table.named(np.sort(self.table.rows[index]))

    def given(self, role: str) -> bool:
        """Whether the user gave a role to some column, or to none."""
        return role in (self.options.columns or {})

    def filters(self) -> dict[str, Any]:
        """The user's filters, by their exact headers."""
        return {self.table.header(name): allowed for name, allowed in (self.options.where or {}).items()}

    def headed(self, *meanings: str | None) -> list[str]:
        """The columns whose headers have these meanings, in that order, without their repeats."""
        names = [n for n in self.table.columns if headers.as_written(n) in (n, "")]
        return [name for meaning in meanings for name in names if self.table.meaning(name) == meaning]

    def meaning(self, header: str) -> str | None:
        """Over numbers, a header such as "Testers" or "Modules" names an amount, unless the rows are issues."""
        found = self.table.meaning(header)
        of_words = found in (*headers.DESCRIPTIONS, "status", "resolution", "component", "category", "planned")
        is_amount = (
            of_words and self.sort_of(header) == "number" and not (self.headed("type") and self.headed("status"))
        )
        return None if is_amount else found

    def unused(self, roles: Mapping[str, str]) -> list[str]:
        """The columns that have played no part so far."""
        used = {*roles.values(), *self.uses, *self.consulted, *self.filters()}
        return [name for name in self.table.columns if name not in used and headers.as_written(name) not in used]

    def tags(self, header: str, *, of_all: bool = False) -> Tags:
        """A column's words, for the rows that are kept or for all that the table had."""
        if header not in self._tags:
            self._tags[header] = tags_of(self.whole_table, header)
        return self._tags[header] if of_all else self._tags[header].take(self._kept)

    def keep(self, index: Any, note: str = "") -> None:
        """From now on, only these rows, in this order."""
        self.table, self._kept = self.table.take(index), self._kept[index]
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

    def refuse(self, header: str, bad: Array, cause: Cause, advice: str = "", *, unread: bool = False) -> None:
        """Names the first bad cell, if there is one, and offers to leave out the rows that have them.

        If the cells are `unread` because of how they are spelt, they are good data, and there is no such offer.
        """
        if (index := first(bad)) is not None:
            rows = list(dict.fromkeys(self.table.rows[bad].tolist()))
            if unread and is_empty(self.table.columns[header][index]):
                cause, advice = "is missing.", "Fill it in, or leave it out."
            cause = f"{self.table.place(header)(index)} {cause(index) if callable(cause) else cause}"
            advice += f" The column has {bad.sum() - 1:,} more like it." if len(rows) > 1 else ""
            few = len(rows) <= _MOST_SKIPPED and (2 * bad.sum() <= len(bad) or (index > 0 and bad[index:].all()))
            offered = few and not (unread and _is_a_spelling(self.table.columns[header][bad]))
            answers = [(f"leave out {self.table.named(rows)}", self.skipping(rows))] if offered else []
            raise Question(cause, advice.strip(), answers, fault=True, row=rows[0])

    def skipping(self, rows: list[Any]) -> dict[str, Any]:
        """The keyword that leaves out these rows as well."""
        return {"skip": [*(self.options.skip or ()), *rows]}

    def numbers(self, header: str) -> Array:
        """Finite numbers, of either sign."""
        if header not in self._numbers:
            cells = self.table.columns[header]
            values = cells.astype(float, copy=False) if cells.dtype.kind in "iuf" else self._parsed(header)
            if cells.dtype.kind != "i":
                cure = f"Write it like 12 or 3{self._marks()[0]}5."
                self.refuse(header, ~(np.abs(values) < _LARGEST), _is_not("a number", cells), cure, unread=True)
            self._numbers[header] = values
        return self._numbers[header]

    def amounts(self, header: str) -> Array:
        """Numbers that are zero or more."""
        values, cells = self.numbers(header), self.table.columns[header]
        self.refuse(header, values < 0, lambda k: f"is negative ({text_of(cells[k])}).", "It must be zero or more.")
        return values

    def whole(self, header: str) -> Array:
        """Numbers of failures."""
        values = self.amounts(header)
        bad, cure = (values != np.round(values)) | (values > 1e12), "Give whole counts, not rates or smoothed values."
        self.refuse(header, bad, lambda k: f"is {exact(values[k])}, which is not a possible number of failures.", cure)
        return values.astype(np.int64)

    def if_numbers(self, header: str) -> Array | None:
        """For a column that may not be needed."""
        with contextlib.suppress(DataError):
            return self.numbers(header) if self.sort_of(header) == "number" else None
        return None

    def moments(self, header: str) -> Array:
        """Dates, as microseconds since 1970."""
        moments = self._moments(header)
        self.refuse_dates(header, moments == dates.MISSING)
        return moments

    def refuse_dates(self, header: str, bad: Array) -> None:
        cure = "Write it like 2024-03-31 or 2024-03-31 14:30."
        self.refuse(header, bad, _is_not("a date", self.table.columns[header]), cure, unread=True)

    def _moments(self, header: str) -> Array:
        cells = self.table.columns[header]
        if self.sort_of(header) == "number" and (serials := dates.from_serials(self.numbers(header))):
            moments, zones = serials[0], set[str]()
            self.tell(f"the numbers in {header} taken as {serials[1]}")
        elif self.options.date_order or cells.dtype != object:
            moments, zones = dates.parse(cells, self.options.date_order or "ymd")
            if (unswapped := date_order.unswapped(cells, moments)) is not None:
                moments = unswapped
                self.warn(f"In {header}, a spreadsheet seems to have swapped day and month. They are swapped back.")
        else:
            others = [name for name in self.table.columns if name != header and self.sort_of(name) == "date"]
            moments, zones, orders = date_order.read(self.table, header, others)
            self.tell(f"dates read {DATE_ORDERS[orders[0]]}" if orders else "")
            self.date_order = orders[0] if len(orders) == 1 else self.date_order
        local = sorted(zones - {"", "UTC"})
        if local and len(zones) > 1:
            raise DataError(
                f"Column {headers.cited(header)} mixes time zones, and {local[0]} could be one of several.",
                "Write each as an offset, such as +01:00.",
            )
        if "UTC" in zones:
            self.tell("dates are in UTC" + (", as are those with no zone" if "" in zones else ""))
        return moments

    def sparse_numbers(self, header: str) -> Array:
        """Numbers from a column in which a row may have none, with NaN for those."""
        found, filled = np.full(len(self), np.nan), ~empties(self.table.columns[header])
        if filled.any():
            found[filled] = Values(self.table.take(filled), self.options).amounts(header)
        return found

    def sparse_moments(self, header: str) -> tuple[Array, Array]:
        """Dates from a column in which a row may have none, and which rows have something else."""
        cells = self.table.columns[header]
        filled = ~empties(cells)
        if cells.dtype == object:
            filled[filled] = [not _means_no_date(cell) for cell in cells[filled]]
        moments = np.full(len(cells), dates.MISSING)
        if filled.any():
            column = replace(self.table, columns={header: cells}).take(filled)
            moments[filled] = Values(column, replace(self.options, date_order=self.date_order))._moments(header)  # noqa: SLF001 - another Values
        # Some databases write "never" as the first day of 1970 or of 1900.
        return np.where(moments < dates.DAY, dates.MISSING, moments), filled & (moments == dates.MISSING)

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
            asked = self.options.unit and time_units.unit_named(self.options.unit)
            target = next(
                (unit for unit in (stated, asked) if unit in numbers.SECONDS and named[0] in numbers.SECONDS), named[0]
            )
            self.cell_units[header] = target
            if named != [target]:
                if not numbers.SECONDS.keys() >= {*named}:
                    raise DataError(
                        f"Column {headers.cited(header)} mixes {listed(named)}, and months and years vary.",
                        "Use one unit.",
                    )
                bare = np.array([unit is None for _, unit in found]) & (np.abs(values) > 0)
                if len(named) > 1 and not stated:
                    self.refuse(header, bare[codes], f"has no unit, among {listed(named)}.", "Give it one.")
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
                cause = f"Which number is {quoted(example)}, in column {headers.cited(header)}?"
                raise Question(cause, answers=answers)
        self.tell("decimal commas" if marks[0] == "," else "")
        return marks[0]


def _is_not(what: str, cells: Array) -> Cause:
    return lambda index: f"is {quoted(text_of(cells[index]))}, which is not {what}."


def _is_a_spelling(cells: Array) -> bool:
    """Whether bad cells are values in a form that the reader does not know, as against slips."""
    with_digits = [text for text in map(text_of, cells) if re.search(r"\d", text) and not text.startswith("#")]
    return len(with_digits) > 2 or any(is_value(text) or re.search(r"[^\W\d_]{2}", text) for text in with_digits)


def _means_no_date(cell: Any) -> bool:
    if not isinstance(cell, str):
        return bool(cell == 0 or cell == datetime.time() or not 1900 < getattr(cell, "year", 2000) < 2999)
    if cell[:1].isdigit():
        return cell == "0" or bool(_NEVER.match(cell))
    return (is_stand_in(cell) and not cell.startswith("#")) or words.says(cell, "open")
