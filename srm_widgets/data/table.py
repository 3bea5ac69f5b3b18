"""Gets a table of raw cells out of a CSV file or a DataFrame, keeping track of where each cell stands."""

import codecs
import csv
import io
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from srm_widgets._text import counted
from srm_widgets.data.checks import DataError, Place

_SAVE_AS_CSV = 'Save the table as "CSV UTF-8", with commas between cells and a point for decimals.'


@dataclass(frozen=True)
class Table:
    """Columns of cells by header, and each row's label: a line number or a DataFrame's index."""

    columns: dict[str, Any]
    rows: Sequence[object]
    row_noun: str

    def place(self, header: str) -> Place:
        """Names the cells of one column."""
        return lambda index: f"{self.row_noun} {self.rows[index]}, column {header!r}"


def from_frame(frame: pd.DataFrame) -> Table:
    """The frame's columns, and its index if that has a name or holds anything but row numbers."""
    rows = list(frame.index)
    if any(name is not None and name not in frame.columns for name in frame.index.names):
        frame = frame.reset_index(allow_duplicates=True)
    elif frame.index.dtype.kind in "fmM" or isinstance(frame.index, pd.PeriodIndex):
        frame = frame.reset_index(names="time", allow_duplicates=True)
    headers = [str(header) for header in frame.columns]
    return _table(headers, [frame.iloc[:, k].to_numpy() for k in range(len(headers))], rows, "Row")


def from_file(path: Path) -> Table:
    """A comma- or tab-separated file whose first line is its header."""
    text = _decode(path)
    first_line = text.partition("\n")[0]
    if ";" in first_line:
        raise DataError(f"{path.name} has semicolons in its header. {_SAVE_AS_CSV}")
    delimiter = "\t" if "\t" in first_line else ","
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True, strict=True)
    try:
        lines = [(reader.line_num, cells) for cells in reader]
    except csv.Error as error:
        raise DataError(f"Line {reader.line_num} of {path.name} is not valid CSV ({error}). {_SAVE_AS_CSV}") from None
    while lines and not "".join(lines[-1][1]).strip():
        lines.pop()
    if not lines:
        raise DataError(f"{path.name} is empty. It needs a header line, then a line for each failure or interval.")
    (_, headers), *body = lines
    for line, cells in body:
        if not "".join(cells).strip():
            raise DataError(f"Line {line} of {path.name} is empty. Fill it in, or remove it.")
        if len(cells) != len(headers):
            raise DataError(
                f"Line {line} of {path.name} has {counted(len(cells), 'cell')}, but the header on the first line has "
                f"{len(headers)}. Give each line one cell for each header, and write decimals with a point."
            )
    columns = [[cells[k] for _, cells in body] for k in range(len(headers))]
    return _table(headers, columns, [line for line, _ in body], "Line")


def _decode(path: Path) -> str:
    try:
        content = path.read_bytes()
    except FileNotFoundError:
        raise DataError(f"There is no file {str(path)!r}. A relative path starts from {Path.cwd()}.") from None
    except (OSError, ValueError) as error:
        reason = "it is a folder" if path.is_dir() else getattr(error, "strerror", None) or error
        raise DataError(f"Cannot open {str(path)!r}: {reason}. Give the path of a CSV file.") from None
    encoding = "utf-16" if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)) else "utf-8-sig"
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError:
        text = None
    if text is None or "\0" in text:
        raise DataError(f"{path.name} is not UTF-8 text. {_SAVE_AS_CSV}")
    return text


def _table(headers: list[str], columns: list[Any], rows: Sequence[object], row_noun: str) -> Table:
    headers = [header.strip() or f"column {k + 1}" for k, header in enumerate(headers)]
    for header in headers:
        if headers.count(header) > 1:
            raise DataError(f"Two columns are headed {header!r}. Rename or remove one.")
    if not rows:
        raise DataError("The table has a header but no rows. Add a row for each failure or interval.")
    return Table(dict(zip(headers, columns, strict=True)), rows, row_noun)
