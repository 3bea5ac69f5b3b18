"""`read`: a failure record from a file, from pasted text or from a DataFrame."""

import datetime
import os
from collections.abc import Iterable, Mapping, Sequence
from typing import IO, Any, TypeAlias

import pandas as pd

from srm_widgets.data.records import Record
from srm_widgets.reading.attempt import Attempt
from srm_widgets.reading.options import Options
from srm_widgets.reading.sheets.source import fetch

_File: TypeAlias = str | os.PathLike[str] | bytes | IO[Any] | pd.DataFrame | pd.Series


def read(
    source: _File | Sequence[_File],
    sheet: str | int | None = None,
    *,
    kind: str | None = None,
    columns: Mapping[str, Any] | None = None,
    where: Mapping[str, Any] | None = None,
    skip: Iterable[int] | None = None,
    unit: str | None = None,
    start: float | str | datetime.date | None = None,
    end: float | str | datetime.date | None = None,
    effort: str | None = None,
    date_order: str | None = None,
    decimal: str | None = None,
    separator: str | None = None,
    encoding: str | None = None,
) -> Record:
    """Reads failure times or counts from CSV, text, a workbook, Word, JSON, XML, Parquet or a DataFrame, packed or not.

    The record's `note` tells how it was read, and its `warnings` what is in doubt. A string is a path, unless it has
    several lines or is JSON or a row of numbers. A list of files, or a name with * in it, is read as one export.
    Each keyword overrides a guess:

    sheet       a sheet or table, by name or by position from 0
    kind        what the failure column holds: "gaps", "times", "counts" or "cumulative"
    columns     headers by role, as in {"counts": "new", "ends": "week"}; None for a role that no column has
    where       the rows that count, as in {"Priority": ["Critical", "Major"]}
    skip        rows to leave out, by the numbers that messages give them
    unit        the unit of the clock
    start, end  when observation began and stopped, as readings of the clock or as dates
    effort      an effort column, to be the clock
    date_order  "dmy", "mdy" or "ymd"
    decimal     "." or ","
    separator   what parts the cells: one character, " " for any blanks, or "" for a single column
    encoding    a code page, such as "cp1251"

    Raises DataError for anything that is wrong or ambiguous, with the keyword that settles it.
    """
    options = Options(
        sheet, kind, columns, where, skip, unit, start, end, effort, date_order, decimal, separator, encoding
    )
    return Attempt(fetch(source), options).run()
