"""CSV text in and out, with every name kept as text."""

import codecs
import csv
import io
import os
import re
from pathlib import Path
from typing import TypeAlias

import pandas as pd

from srm_widgets._files import write_whole
from srm_widgets._text import counted
from srm_widgets.data.checks import DataError

PathLike: TypeAlias = str | os.PathLike[str]

# A spreadsheet runs a cell that starts like this as a formula, unless an apostrophe comes first.
_FORMULA = re.compile(r"'*[=+\-@]")


def read_text(path: PathLike) -> str:
    """The text in a file."""
    try:
        return decoded(Path(path).expanduser().read_bytes(), Path(path).name)
    except OSError as error:
        raise DataError(
            f"Cannot open {os.fspath(path)!r}: {error.strerror}. A relative path starts from {Path.cwd()}."
        ) from None


def decoded(content: bytes, name: str) -> str:
    """A file's bytes as text."""
    try:
        text = content.decode("utf-16" if content[:2] in (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE) else "utf-8-sig")
    except UnicodeDecodeError:
        text = "\0"
    if "\0" in text:
        raise DataError(f'{name} is not UTF-8 text. Save it as "CSV UTF-8".')
    return text


def rows(text: str, delimiter: str) -> dict[int, list[str]]:
    """The cells of each line that has any, by its number."""
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True, strict=True)
    try:
        lines = [(reader.line_num, row) for row in reader if "".join(row).strip()]
    except csv.Error as error:
        raise DataError(f"Line {reader.line_num} is not valid CSV ({error}). Check its quotation marks.") from None
    return {line: [_unguarded(cell.strip()) for cell in row] for line, row in lines}


def table(text: str) -> pd.DataFrame:
    """CSV with a header, as a table of text whose index holds the line numbers."""
    lines = rows(text, max(",\t;", key=text.lstrip().partition("\n")[0].count))
    if not lines:
        raise DataError("The table is empty. It needs a header line, then its rows.")
    header = lines.pop(min(lines))
    for line, cells in lines.items():
        if len(cells) != len(header):
            raise DataError(
                f"Line {line} has {counted(len(cells), 'cell')}, but the header has {len(header)}. Give each line "
                "one cell for each header, and write decimals with a point."
            )
    return pd.DataFrame(list(lines.values()), columns=header, index=pd.Index(lines, name="line"), dtype=object)


def same(first: PathLike, second: PathLike) -> bool:
    """Whether two paths lead to one file."""
    return Path(first).expanduser().resolve() == Path(second).expanduser().resolve()


def write(frame: pd.DataFrame, path: PathLike) -> None:
    """Saves the frame's columns, with the mark by which Excel knows UTF-8."""
    writer = csv.writer(text := io.StringIO(newline=""))
    writer.writerow(frame.columns)
    writer.writerows(map(_guarded, row) for row in frame.itertuples(index=False))
    write_whole(path, text.getvalue().encode("utf-8-sig"))


def _guarded(cell: object) -> object:
    if isinstance(cell, str):
        return f"'{cell}" if _FORMULA.match(cell) else cell
    return "" if cell is None or cell is pd.NA or cell != cell else cell


def _unguarded(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell
