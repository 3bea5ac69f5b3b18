"""Splits text into cells, having found what separates them."""

import csv
import io
import itertools
import re
import warnings
from collections import Counter
from collections.abc import Iterator
from typing import Any

import pandas as pd

from srm_widgets._numeric import Array
from srm_widgets.data import time_units
from srm_widgets.data.checks import DataError
from srm_widgets.reading import limits
from srm_widgets.reading.cells import headers, numbers
from srm_widgets.reading.cells.content import is_value
from srm_widgets.reading.options import SEPARATORS, Options
from srm_widgets.reading.question import Question, quoted
from srm_widgets.reading.sheets.grid import TOP_ROWS, Row, Sheet, columns_of, words_of

# Blanks part cells, but not inside quotes, between a date and its time, or between a number and its unit.
_BLANK_CELL = re.compile(
    r'"([^"]*)"|((?:\d\d? [A-Za-z]{3,9} \d{4}\b|\S+)'
    r"(?:(?<=[-/.]\d\d) \d\d?:\d\d\S*|(?<=[-/. ]\d{4}) \d\d?:\d\d\S*)?"
    rf"(?:(?<=\d) (?i:[ap]m|utc|{time_units.UNIT})\)?(?!\S))?)"
)
_WRAPPED = re.compile(r'(?m)^"([^"\n]*,""(?:[^"\n]|"")*+)";*$')
"""A row of CSV in one cell, as a spreadsheet that expects semicolons saves it again."""
_SNIFFED_LINES, _TITLE_LINES = 150, 8
# A few words are quickest to read as categories. But pandas would make version 1.10 the number 1.1.
_DTYPES: dict[str | None, Any] = dict.fromkeys(("type", "status"), "category")
_DTYPES |= dict.fromkeys(("class", *headers.CLASSES), object)
_LONGEST_CELL = 10_000_000
_LONGEST_LIST = 100_000
"""The first line may be a whole list of numbers."""


def split(text: str, options: Options) -> Sheet:
    """The text as one sheet."""
    separator = options.separator
    if declared := re.match(r'"?sep=([,;|\t:])"?[,;\t ]*\n', text[:40], re.IGNORECASE):
        separator, text = declared[1] if separator is None else separator, text[declared.end() - 1 :]
    if _WRAPPED.search(text, 0, 20_000):
        text = _WRAPPED.sub(lambda row: row[1].replace('""', '"'), text)
    length = text.count("\n") + (not text.endswith("\n"))
    limits.check_shape(length - 1, 1, limits.CELLS)
    # The csv module's own limit, 131,072 letters, is shorter than some pasted stack traces.
    csv.field_size_limit(max(csv.field_size_limit(), _LONGEST_CELL))
    if separator is None:
        separator = _sniff(text)
    if not separator and '""' in text:
        # This is how a lone column's missing value is written. It must not pass for an empty line.
        text = re.sub(r'(?m)^""$(?=\n+[^"\n]|\n+"[^"])', "missing", text)
    long = length > limits.SEARCHED_ROWS
    if separator.strip(" ") and (not long or len(text) > limits.CELLS):
        limits.check(cells := text.count(separator), limits.CELLS, "cells")
        long = long or cells > limits.SEARCHED_CELLS
    rows, lines_used = top_rows(text, separator, TOP_ROWS if long else length)
    noun = "Line" if not rows or lines_used[-1] == len(rows) else "Row"
    lines = list(itertools.islice(_lines(text), len(rows))) if separator == " " else []
    if not long or len(rows) < TOP_ROWS:
        return Sheet("", rows, noun, separator, lines)

    def rest(first: int, names: list[str]) -> tuple[list[Array], str]:
        width, skipped = len(names), lines_used[first - 1] if first else 0
        limits.check_shape(length - skipped, width, limits.CELLS)
        above = "".join(itertools.islice(_lines(text), skipped))
        body = io.BytesIO(text.encode())
        body.seek(len(above.encode()))
        columns = _at_speed(body, rows[first:], separator, names, options.decimal)
        body.close()
        # If the first cell of several lines comes late, it may be a stray quotation mark, which pandas lets pass.
        if columns and len(columns[0]) < length - skipped and lines_used[-1] == len(rows):
            columns = None
        if columns is None:
            slowly = top_rows(text[len(above) :], separator, length, skipped)[0]
            limits.check_shape(len(slowly), width := max(width, *map(len, slowly)), limits.CELLS)
            columns = columns_of(slowly, width)
        return columns, "Line" if first + len(columns[0]) == length else "Row"

    return Sheet("", rows, noun, separator, lines, rest)


def _lines(text: str) -> Iterator[str]:
    start = 0
    while start < len(text):
        stop = text.find("\n", start) + 1 or len(text)
        yield text[start:stop]
        start = stop


def top_rows(
    text: str, separator: str, most: int, skipped: int = 0, widest: int = limits.COLUMNS
) -> tuple[list[Row], list[int]]:
    """The first rows, and the number of the line on which each ends."""
    rows: list[Row] = []
    used: list[int] = []
    open_quote = False

    def lines() -> Iterator[str]:
        nonlocal open_quote
        for line in _lines(text):
            if len(line) > _LONGEST_CELL:
                limits.check(len(line), _LONGEST_CELL, "letters in a line")
            yield line
        open_quote = True

    try:
        for number, cells in itertools.islice(_records(lines(), separator), most):
            if open_quote or (number > (used[-1] if used else 0) + 1 and _swallows_rows(cells, rows, separator)):
                raise csv.Error
            if len(cells) > (widest if rows else max(widest, _LONGEST_LIST)):
                limits.check(len(cells), widest, "columns")
            rows.append([cell.strip() for cell in cells])
            used.append(number)
    except csv.Error:
        line = skipped + (used[-1] if used else 0) + 1
        raise DataError(
            f"Line {line} opens a quotation mark that is not closed, so the lines after it would be lost in one cell.",
            "Close it or remove it.",
            row=line,
        ) from None
    return rows, used


def _records(lines: Iterator[str], separator: str) -> Iterator[tuple[int, Row]]:
    if separator == " ":
        for number, line in enumerate(lines, 1):
            yield number, [inside or bare for inside, bare in _BLANK_CELL.findall(line)]
    else:
        reader = csv.reader(lines, delimiter=separator or "\x1f", skipinitialspace=True)
        for cells in reader:
            yield reader.line_num, cells


def _swallows_rows(cells: Row, before: list[Row], separator: str) -> bool:
    """Whether the lines inside a quoted cell are really rows, caught between two stray quotation marks."""
    if not before or len(above := before[-1]) < 2:
        return False
    values = [k for k, cell in enumerate(above) if is_value(cell)]
    for cell in cells:
        inner = [line.split(separator) for line in cell.split("\n")[1:]]
        if values and inner and all(len(row) == len(above) and all(is_value(row[k]) for k in values) for row in inner):
            return True
    return False


def _sniff(text: str) -> str:
    """The separator that gives the most rows of one width with values in them. Ties go to the least common mark."""
    top = [line[:20_000] for line in itertools.islice(_lines(text), 6 * _SNIFFED_LINES)]
    joined = "".join(top)
    scores = {mark: _score(top, mark) for mark in SEPARATORS if mark in joined or (mark == " " and "\t" in joined)}
    best = max(scores, key=lambda mark: scores[mark])
    filled = [line.strip() for line in top if line.strip()]
    if best == "," and len(filled) > 1 and all(re.fullmatch(r"\d+,\d+", line) for line in filled):
        firsts = [line.partition(",")[0] for line in filled]
        if firsts != [str(k + 1) for k in range(len(firsts))]:
            answers = [("one number", {"separator": ""}), ("two columns", {"separator": ","})]
            raise Question(f"Is {quoted(filled[0])} one number, or two columns?", answers=answers)
    return best


def _score(lines: list[str], separator: str) -> float:
    widths: Counter[int] = Counter()
    merit: dict[int, float] = {}
    headed: dict[int, int] = {}
    """For the width of each row of words, the most known headers in one."""
    try:
        for line, cells in itertools.islice(_records(iter(lines), separator), _SNIFFED_LINES):
            cells = [cell.strip() for cell in cells]
            if separator and len(cells) < 2:
                continue
            if any(map(is_value, cells)):
                doubtful = any(_is_several(cell) for cell in cells if len(cell) <= numbers.LONGEST)
                merit[len(cells)] = merit.get(len(cells), 0) + (0.5 if doubtful else 1)
                widths[len(cells)] += 1
            elif any(cells) and not widths[len(cells)] and (separator or not re.search("[,;\t|]", cells[0])):
                known = sum(
                    bool(headers.meaning(cell)) for cell in cells[:20] if line <= _TITLE_LINES and separator.strip(" ")
                )
                headed[len(cells)] = max(known, headed.get(len(cells), 0))
    except csv.Error:
        return 0
    # Any title has one cell, and some line of prose has the right number of words, so those count for less.
    bonus = 0.6 if separator.strip(" ") else 0.3
    # Known headers outweigh a few damaged rows.
    for width in merit:
        merit[width] *= 1.5 if headed.get(width, 0) > 1 else 1
    return max((score + bonus * (width in headed) for width, score in merit.items()), default=0.1 * bool(headed))


def _is_several(cell: str) -> bool:
    """Whether a cell looks like numbers that another separator would have parted."""
    if re.fullmatch(r"\d+( \d+)+", cell):
        return True
    return not cell.strip("0123456789.eE+-,;| \t") and bool(re.search(r"\d.*[,;|\s]", cell)) and not is_value(cell)


def _at_speed(
    body: io.BytesIO, top: list[Row], separator: str, names: list[str], decimal: str | None
) -> list[Array] | None:
    """The columns by way of pandas, which makes numbers of the plain ones; None if the text is too irregular."""
    if separator == " " and any(" " in cell for row in top for cell in row):
        return None
    shown = numbers.marks_shown(cell for row in top for cell in row)
    if decimal is None:
        # Where the top proves no mark, pandas is given one that never occurs, and leaves such cells as text.
        decimal = shown.pop() if len(shown) == 1 else "." if separator == "," and not shown else "\x1e"
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("error", pd.errors.ParserWarning)
            warnings.simplefilter("ignore", pd.errors.DtypeWarning)
            frame = pd.read_csv(
                body,
                sep={" ": r"\s+", "": "\x1f"}.get(separator, separator),
                names=range(len(names)),
                dtype={k: _DTYPES[each] for k, each in enumerate(map(headers.meaning, names)) if each in _DTYPES},
                index_col=False,
                decimal="\x1e" if decimal == separator else decimal,
                skip_blank_lines=False,
                skipinitialspace=True,
                keep_default_na=False,
                na_values=[""],
            )
    except (ValueError, OverflowError, pd.errors.ParserWarning):
        return None
    return [_cells(column) for _, column in frame.items()]


def _cells(column: pd.Series) -> Array:
    return (
        words_of(column)
        if column.dtype == "category"
        else column.to_numpy(None if column.dtype.kind in "iuf" else object)
    )
