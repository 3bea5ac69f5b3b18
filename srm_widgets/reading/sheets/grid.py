"""A sheet's raw rows, and a table found among them. Both know where each cell stands in the source."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from srm_widgets._numeric import Array, spread_indices
from srm_widgets._text import counted, unknown
from srm_widgets.data.checks import DataError, Place
from srm_widgets.reading import limits
from srm_widgets.reading.cells import headers, stock
from srm_widgets.reading.cells.content import folded, is_empty, plain
from srm_widgets.reading.cells.numbers import is_number
from srm_widgets.reading.cells.stock import Stock
from srm_widgets.reading.question import some

Row: TypeAlias = list[Any]
TOP_ROWS = 300


@dataclass(frozen=True)
class Sheet:
    """Rows of cells, numbered from 1. Of a long sheet only the top is here, and `rest` gives the others."""

    name: str
    rows: list[Row]
    noun: str = "Row"
    separator: str | None = None
    lines: Sequence[str] = ()
    """The rows as they were typed, where blanks part the cells."""
    rest: Callable[[int, list[str]], tuple[list[Array], str]] | None = None
    """From the index of a row and the headers, the columns from that row on, and what to call their rows."""
    prose: str = ""
    """What is written above the rows, if it is no row itself."""
    hidden: bool = False
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True)
class Extent:
    """What an export shows of its own completeness."""

    pages: tuple[int, ...] = ()
    """The rows of each page or file, if it came from JSON or XML or was joined."""
    total: int | None = None
    """How many issues it says that there are in all."""
    last: bool | None = None
    """Whether it says that it holds the last page."""

    def __add__(self, other: "Extent") -> "Extent":
        total = max((each.total for each in (self, other) if each.total is not None), default=None)
        last = max((each.last for each in (self, other) if each.last is not None), default=None)
        return Extent(self.pages + other.pages, total, last)


@dataclass(frozen=True)
class Table:
    """Columns by header. A column holds numbers, dates, or objects that are text, numbers or dates."""

    name: str
    columns: dict[str, Array]
    rows: Array
    """Each row's number in the source, or its label in a DataFrame."""
    noun: str = "Row"
    separator: str | None = None
    prose: str = ""
    """What is written above the table."""
    unit_line: str | None = None
    blanks: tuple[int, ...] = ()
    """The empty rows inside the table."""
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    strays: tuple[int, ...] = ()
    """Rows of the same sheet that hold values, but are in no table."""
    sheet: int = 0
    hidden: bool = False
    extent: Extent = Extent()
    files: tuple[tuple[int, str], ...] = ()
    """Where several were joined: the number after which each file's rows begin, and its name."""

    def __len__(self) -> int:
        return len(self.rows)

    @cached_property
    def stock(self) -> Stock:
        return stock.of(tuple(self.columns))

    def meaning(self, header: str) -> str | None:
        """What a column holds: as fixed for a tracker's own export, or else as its header suggests."""
        return self.stock.meanings.get(header) or headers.meaning(header)

    def place(self, header: str) -> Place:
        """Names the cells of one column."""
        return lambda index: f"{self.noun} {self._number(self.rows[index])}, column {headers.cited(header)}"

    def _number(self, row: Any) -> str:
        before, name = max((file for file in self.files if file[0] < row), default=(0, ""))
        return f"{row} [{row - before} of {name}]" if name else str(row)

    def take(self, index: Any, note: str = "") -> "Table":
        """Some of the rows, or all in another order."""
        columns = {header: cells[index] for header, cells in self.columns.items()}
        return replace(self, columns=columns, rows=self.rows[index]).noting(note)

    def noting(self, *notes: str) -> "Table":
        """With more to tell of how it was read."""
        return replace(self, notes=(*self.notes, *filter(None, notes)))

    def named(self, rows: Sequence[object] | Array) -> str:
        """ "line 4", or "3 lines (4, 9, 12)"."""
        noun = self.noun.lower()
        return f"{noun} {self._number(rows[0])}" if len(rows) == 1 else f"{counted(len(rows), noun)} ({some(rows)})"

    def header(self, given: object) -> str:
        """The header that a user means, by its name in any letter case or by its position from 0."""
        names = list(self.columns)
        for name in (name for same in (str, folded) for name in names if same(name) == same(given)):
            return name
        if isinstance(given, int) and 0 <= given < len(names):
            return names[given]
        raise DataError(unknown("column", given, names[:100]))

    def sample(self, header: str, most: int = 60) -> list[Any]:
        """Some filled cells from all along a column."""
        cells = self.columns[header]
        return [cell for cell in cells[spread_indices(len(cells), most)] if not is_empty(cell)]


def column_of(cells: Sequence[Any]) -> Array:
    """The cells as they are, in an array."""
    return np.fromiter(cells, dtype=object, count=len(cells))


def columns_of(rows: Sequence[Row], width: int) -> list[Array]:
    """Short rows are filled out with empty cells."""
    return [column_of([row[k] if k < len(row) else "" for row in rows]) for k in range(width)]


def sheet_of(name: str, rows: list[Row]) -> Sheet:
    """A sheet whose rows are all in memory."""
    if len(rows) <= TOP_ROWS or (len(rows) <= limits.SEARCHED_ROWS and sum(map(len, rows)) <= limits.SEARCHED_CELLS):
        return Sheet(name, rows)
    return Sheet(name, rows[:TOP_ROWS], rest=lambda first, names: (columns_of(rows[first:], len(names)), "Row"))


def items_table(name: str, items: Sequence[Mapping[str, Any]], extent: Extent) -> Table:
    """A row for each item, and a column for each key that any has."""
    keys = dict.fromkeys(key for item in items for key in item)
    limits.check_shape(len(items), len(keys), limits.SHEET_CELLS)
    return replace(columns_table(name, {key: [item.get(key) for item in items] for key in keys}), extent=extent)


def columns_table(name: str, columns: Mapping[str, list[Any]]) -> Table:
    """From lists of one length, whose values may be nested."""
    length = max(map(len, columns.values()), default=0)
    limits.check_shape(length, len(columns), limits.SHEET_CELLS)
    names = headers.distinct([key.encode(errors="replace").decode() for key in columns])
    cells = [column_of([plain(cell) for cell in column]) for column in columns.values()]
    return Table(name, dict(zip(names, cells, strict=True)), np.arange(1, length + 1), "Item")


def row_codes(columns: Sequence[Array]) -> Array:
    """For each row a number from 0, which rows share if they are alike in all of these columns."""
    codes: Array = pd.factorize(columns[0], use_na_sentinel=False)[0]
    for cells in columns[1:]:
        more, distinct = pd.factorize(cells, use_na_sentinel=False)
        codes = pd.factorize(codes.astype(np.int64) * len(distinct) + more)[0]
    return codes


def merged_copy(row: Row, column: int) -> Any:
    """What a merged cell says in the rows below its first. A number is an amount, not to be counted again, unless
    it opens the row, as a week's number does."""
    amount = is_number(row[column]) and not all(map(is_empty, row[:column]))
    return "" if amount else row[column]


def empties(cells: Array) -> Array:
    """Which cells of a column are empty."""
    missing: Array = pd.isna(cells)
    return missing | (cells == "") if cells.dtype == object else missing


def blank_rows(columns: Collection[Array]) -> Array:
    """Which rows are empty in all of these columns."""
    blank = np.ones(max(map(len, columns)), bool)
    for cells in sorted(columns, key=lambda cells: cells.dtype == object):
        blank[blank] = empties(cells if blank.all() else cells[blank])
    return blank


def from_frame(frame: pd.DataFrame) -> Table:
    """The frame's columns, and its index if that has a name or holds anything but row numbers."""
    limits.check_shape(*frame.shape, limits.CELLS)
    rows = frame.index.to_numpy() if frame.index.dtype.kind in "iu" else np.arange(len(frame))
    if any(name is not None and name not in frame.columns for name in frame.index.names):
        frame = frame.reset_index(allow_duplicates=True)
    elif frame.index.dtype.kind in "fmM" or isinstance(frame.index, pd.PeriodIndex):
        frame = frame.reset_index(names="time", allow_duplicates=True)
    names = [" ".join(map(str, name)) if isinstance(name, tuple) else name for name in frame.columns]
    names = headers.distinct(["" if isinstance(name, int) else str(name).removeprefix("fields.") for name in names])
    zoned = any(isinstance(dtype, pd.DatetimeTZDtype) for dtype in frame.dtypes)
    columns = {name: _frame_column(frame.iloc[:, k]) for k, name in enumerate(names)}
    return Table("DataFrame", columns, rows).noting("dates are in UTC" if zoned else "")


def words_of(series: pd.Series) -> Array:
    """A categorical column, in which rows that are alike share one object. A long text is cut short, since it may stand
    in millions of rows."""
    words = [plain(each[:1000] if isinstance(each, str) else each) for each in series.cat.categories]
    return np.asarray(column_of([*words, ""])[series.cat.codes.to_numpy()])


def _frame_column(series: pd.Series) -> Array:
    if isinstance(series.dtype, pd.CategoricalDtype):
        return words_of(series)
    if isinstance(series.dtype, pd.PeriodDtype):
        series = series.dt.start_time
    if isinstance(series.dtype, pd.DatetimeTZDtype):
        series = series.dt.tz_convert(None)
    if series.dtype.kind in "iuf":
        return series.to_numpy(float, na_value=np.nan)
    if series.dtype.kind == "M":
        return series.to_numpy("datetime64[us]")
    cells = series.to_numpy(object)
    if pd.api.types.infer_dtype(cells, skipna=False) == "string" and not series.hasnans:
        return cells
    return column_of([plain(cell) for cell in cells])
