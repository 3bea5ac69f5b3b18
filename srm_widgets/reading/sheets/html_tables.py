"""Gets the tables out of a web page, such as Jira's HTML export. Nothing in it is run or fetched."""

import re
from html.parser import HTMLParser

from srm_widgets.data.checks import DataError
from srm_widgets.reading import limits
from srm_widgets.reading.sheets.grid import Row, Sheet, merged_copy, sheet_of
from srm_widgets.reading.sheets.source import FORMATS

_OPENING = re.compile(r"\s*+(?:<\?xml[^>]*>\s*+)?(?:<!doctype html|<html|<table)", re.IGNORECASE)
_LONGEST_CELL = 1000


def is_html(text: str) -> bool:
    """By how it opens."""
    return bool(_OPENING.match(text))


def sheets(text: str) -> list[Sheet]:
    """Each table. One that is inside another's cell is a table of its own."""
    limits.spend(text.count("<") + text.count("="), limits.DOCUMENT_TAGS, "tags and attributes", "Export it as CSV.")
    page = _Tables()
    try:
        page.feed(text)
    except AssertionError:  # The parser's word for a declaration that it does not know.
        raise DataError("The web page is broken.", f"Save its table as {FORMATS}.") from None
    if page.open:
        raise DataError("The web page ends inside a table, so rows may be missing.", "Export it again.")
    if not (found := [table.rows for table in page.found if any(table.rows)]):
        raise DataError("The file is a web page with no table, whatever its name.", f"Save the table as {FORMATS}.")
    return [sheet_of(f"table {k}", rows) for k, rows in enumerate(found, 1)]


class _Table:
    def __init__(self) -> None:
        self.rows: list[Row] = []
        self._words: list[str] | None = None
        """The text of the cell that is being read."""
        self._span = 1, 1
        self._merged: dict[int, int] = {}
        """For each column, the number of rows down to which a merged cell reaches."""

    def start_row(self) -> None:
        self.end_cell()
        self.rows.append([])
        self._fill()

    def start_cell(self, across: int, down: int) -> None:
        self.end_cell() if self.rows else self.start_row()
        self._words, self._span = [], (across, down)

    def add(self, text: str) -> None:
        if self._words is not None:
            self._words.append(text[:_LONGEST_CELL])

    def end_cell(self) -> None:
        if self._words is not None:
            row, (across, down) = self.rows[-1], self._span
            limits.spend(across * down, limits.SHEET_CELLS, "cells")
            self._merged |= dict.fromkeys(range(len(row), len(row) + across), len(self.rows) + down - 1)
            row += [" ".join("".join(self._words).split()), *[""] * (across - 1)]
            self._words = None
            self._fill()

    def _fill(self) -> None:
        row = self.rows[-1]
        while self._merged.get(len(row), 0) >= len(self.rows) and len(row) < len(self.rows[-2]):
            row.append(merged_copy(self.rows[-2], len(row)))


class _Tables(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.found: list[_Table] = []
        self.open: list[_Table] = []

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag == "table":
            self.found.append(_Table())
            self.open.append(self.found[-1])
            limits.check(len(self.found), 20 * limits.FILES, "tables", "Export it as CSV.")
        elif self.open and tag == "tr":
            self.open[-1].start_row()
        elif self.open and tag in ("td", "th"):
            spans = (dict(attrs).get(name) or "" for name in ("colspan", "rowspan"))
            self.open[-1].start_cell(*(int(span) if re.fullmatch("[1-9][0-9]{0,2}", span) else 1 for span in spans))
        elif tag in ("br", "p", "div", "li"):
            self.handle_data(" ")

    def handle_endtag(self, tag: str) -> None:
        if self.open and tag in ("td", "th", "table"):
            (self.open.pop() if tag == "table" else self.open[-1]).end_cell()

    def handle_data(self, data: str) -> None:
        if self.open and not self.cdata_elem:
            self.open[-1].add(data)
