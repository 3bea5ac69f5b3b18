"""`read`: a failure record from a file, from pasted text or from a DataFrame."""

from __future__ import annotations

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
    """Read a failure record from a file, a table, pasted text or a tracker's address.

    A file may be CSV, text, a workbook, Word, HTML, JSON, XML or Parquet, packed or not.
    The reader works out its layout, and each keyword overrides one of its guesses.

    Parameters
    ----------
    source : path, address, text, bytes, file, DataFrame, or a list of files
        A string is a path, unless it is an address, has several lines, or is JSON or a row
        of three or more numbers. An address is that of a project on GitHub, GitLab, Gitea,
        Forgejo or Jira. A list of files, or a name with * in it, is read as one export.
    sheet : str or int, optional
        A sheet or a table, by name or by position from 0. Tables in a text file are "table
        1", "table 2" and so on.
    kind : {"gaps", "times", "counts", "cumulative"}, optional
        What the column of failures holds. For a list of dated issues, "counts" counts them
        for each day.
    columns : mapping, optional
        Headers, or positions from 0, by role, as in {"counts": "new", "ends": "week"}. The
        roles are the four kinds, `dates`, `ends`, `lengths`, `numbers`, `indicator`,
        `fault_ids`, `coverage`, `size`, `ids`, `closed`, `status`, and the lists `effort`
        and `classes`. None gives a role to no column. Roles that are not named are still
        guessed.
    where : mapping, optional
        The rows that count, in any letter case, as in {"Priority": ["Critical", "Major"]}.
        The other rows still move the clock on. A filter on the type or the labels replaces
        the reader's own, and None keeps every row.
    skip : list of int, optional
        Rows to leave out, by the numbers that messages give them.
    unit : str, optional
        The unit of the clock. Dates, and cells that have units, are converted to it, but
        plain numbers are not.
    start, end : number or date, optional
        When observation began and stopped. Failures outside are left out. An `end` with no
        time of day includes that day. On a clock of numbers, a date as `start` is the date
        of time 0. 20241231 is a date; on dated data, any other number that looks like one,
        such as 2024 or 45657, is refused.
    effort : str, optional
        A column of effort, which is to be the clock.
    date_order : {"dmy", "mdy", "ymd"}, optional
        The order of day, month and year.
    decimal : {".", ","}, optional
        The decimal mark.
    separator : str, optional
        What parts the cells: one character, " " for any blanks, or "" for a single column.
    encoding : str, optional
        A code page, such as "cp1251". A guessed one can be wrong if the file has few words
        that are not ASCII.
    statuses : mapping, optional
        Whether a status or a resolution means "open", "closed" or "no defect", as in
        {"Duplicate": "no defect"}.

    Returns
    -------
    FailureTimes or FailureCounts
        Its `note` tells how it was read, and its `warnings` what is in doubt.

    Raises
    ------
    DataError
        If anything is wrong or ambiguous. The message gives the keyword that settles it.

    Examples
    --------
    >>> srm.read("Week,Bugs found\\n1,9\\n2,4\\n3,5").counts.tolist()
    [9, 4, 5]
    """
    options = Options(
        sheet, kind, columns, where, skip, unit, start, end, effort, date_order, decimal, separator, encoding, statuses
    )
    return Attempt(fetch(source), options).run()
