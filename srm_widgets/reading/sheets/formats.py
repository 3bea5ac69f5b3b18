"""Tells a file's format by its content, since a name's ending is often wrong, and has it read."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import pandas as pd

from srm_widgets.data.checks import DataError
from srm_widgets.reading import limits
from srm_widgets.reading.options import Options
from srm_widgets.reading.sheets import delimited, html_tables, json_tables, parquet, word, workbook, xml_issues
from srm_widgets.reading.sheets.grid import Sheet, Table, from_frame
from srm_widgets.reading.sheets.source import FORMATS, Source, decode

_MARKUP = re.compile(rb"\W{0,100}?[<{\[]")


class Opened(NamedTuple):
    """A file's sheets, or its tables if the format leaves no doubt where they are."""

    parts: Sequence[Table | Sheet]
    is_workbook: bool = False
    is_text: bool = False
    guessed: str | None = None
    """The code page, if it had to be guessed."""


def opened(file: Source, options: Options) -> Opened:
    """One file, already unpacked."""
    content = file.content
    if isinstance(content, pd.DataFrame):
        return Opened([from_frame(content)])
    assert not isinstance(content, tuple)
    if isinstance(content, bytes):
        if word.is_document(content):
            return Opened(word.sheets(content))
        if workbook.is_workbook(content):
            return Opened(workbook.sheets(content), is_workbook=True)
        if parquet.is_parquet(content):
            return Opened(parquet.parts(content))
    text, guessed = decode(content, options.encoding)
    if not text or text.isspace():
        raise DataError(f"{file.name or 'The source'} is empty. It needs a row for each failure or interval.")
    if text.lstrip().startswith("{\\rtf"):
        raise DataError(f"The file is rich text, whatever its name. Save the table as {FORMATS}.")
    parts: Sequence[Table | Sheet]
    if html_tables.is_html(text):
        parts = html_tables.sheets(text)
    elif xml_issues.is_xml(text):
        parts = xml_issues.parts(text)
    else:
        parts = json_tables.parts(text) if json_tables.is_json(text) else [delimited.split(text, options)]
    return Opened(parts, is_text=True, guessed=guessed)


def measure(files: list[Source]) -> None:
    """Refuses files of plain text that are too large together, before any of them is split into cells."""
    lines = cells = 0
    for content in (file.content for file in files):
        text = content.encode(errors="replace") if isinstance(content, str) else content
        if isinstance(text, bytes) and not (
            workbook.is_workbook(text) or parquet.is_parquet(text) or _MARKUP.match(text)
        ):
            lines += max(text.count(b"\n"), text.count(b"\r"))
            cells += max(map(text.count, (b",", b";", b"\t", b"|"))) or text.count(b" ")
    limits.check_shape(lines - len(files), 1, limits.CELLS)
    limits.check(cells, limits.CELLS, "cells")
