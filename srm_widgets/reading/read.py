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
    statuses: Mapping[str, str] | None = None,
) -> Record:
    """Reads a failure record from a file, a table, pasted text or a tracker's address.

    A file may be CSV, text, a workbook, Word, HTML, JSON, XML or Parquet, packed or not. Each keyword
    overrides a guess.

    Parameters
    ----------
    source : path, address, text, bytes, file, DataFrame, or a list of files
        A string is a path, unless it is an address, has several lines, or is JSON or a row of numbers. An address is
        that of a project on GitHub, GitLab, Gitea, Forgejo or Jira. A list of files, or a name with * in it, is read
        as one export.
    sheet : str or int, optional
        A sheet or table, by name or by position from 0.
    kind : {"gaps", "times", "counts", "cumulative"}, optional
        What the column of failures holds.
    columns : mapping, optional
        Headers by role, as in {"counts": "new", "ends": "week"}; None for a role that no column has.
    where : mapping, optional
        The rows that count, as in {"Priority": ["Critical", "Major"]}.
    skip : list of int, optional
        Rows to leave out, by the numbers that messages give them.
    unit : str, optional
        The unit of the clock.
    start, end : number or date, optional
        When observation began and stopped.
    effort : str, optional
        A column of effort, to be the clock.
    date_order : {"dmy", "mdy", "ymd"}, optional
        The order of day, month and year.
    decimal : {".", ","}, optional
        The decimal mark.
    separator : str, optional
        What parts the cells: one character, " " for any blanks, or "" for a single column.
    encoding : str, optional
        A code page, such as "cp1251".
    statuses : mapping, optional
        Whether a status or a resolution means "open", "closed" or "no defect", as in {"Duplicate": "no defect"}.

    Returns
    -------
    FailureTimes or FailureCounts
        Its `note` tells how it was read, and its `warnings` what is in doubt.

    Raises
    ------
    DataError
        If anything is wrong or ambiguous. The message gives the keyword that settles it.
    """
    options = Options(
        sheet, kind, columns, where, skip, unit, start, end, effort, date_order, decimal, separator, encoding, statuses
    )
    return Attempt(fetch(source), options).run()
