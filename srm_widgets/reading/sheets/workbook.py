"""Gets the sheets out of an xlsx, xls or ods workbook.

calamine holds a sheet as a full rectangle, and ends the process if it cannot have the memory. So the rectangle is
measured first.
"""

import io
import re
import struct
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import IO
from xml.parsers import expat

from srm_widgets._text import counted
from srm_widgets.data.checks import DataError
from srm_widgets.reading import limits
from srm_widgets.reading.sheets import archive
from srm_widgets.reading.sheets.grid import Row, Sheet, merged_copy, sheet_of
from srm_widgets.reading.sheets.source import FORMATS

_OLE = b"\xd0\xcf\x11\xe0"
_XLS_EXTENT = re.compile(rb"\x00\x02\x0e\x00(..\x00\x00...\x00....)\x00\x00", re.DOTALL)
_FILLED_CELL = re.compile(rb"""<(?:\w+:)?c\s[^<>]*?\br=["']([A-Za-z]+)(\d+)["'][^<>]*(?<!/)>""")
_ERROR_CELL = re.compile(
    rb"""<(?:\w+:)?c\s(?=[^<>]*\bt="e")[^<>]*?\br="([A-Z]+)(\d+)"[^<>]*>"""
    rb"""(?:<f[^<>]*>(?:[^<>]*</f>)?)?(?:<v>(#[A-Z/0!?]+))?"""
)
_HIDDEN_ROW = re.compile(rb"""<(?:\w+:)?row\s[^<>]*?\bhidden="(?:1|true)"[^<>]*(?<!/)>""")
_INDEXES, _LONGEST_INDEX = ("workbook.xml", "_rels/workbook.xml.rels"), 10_000_000


def is_workbook(content: object) -> bool:
    """By its first bytes, since a name's ending is often wrong."""
    return isinstance(content, bytes) and content.startswith((archive.ZIP, _OLE))


@dataclass
class _Unseen:
    """What calamine does not report of a sheet."""

    errors: dict[tuple[int, int], str] = field(default_factory=dict)
    merged: list[tuple[tuple[int, int], tuple[int, int]]] = field(default_factory=list)
    hidden_rows: int = 0


def sheets(content: bytes) -> list[Sheet]:
    """Every sheet, in order."""
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    found = []
    try:
        unseen = _measure(content) if content.startswith(archive.ZIP) else _measure_xls(content)
        with CalamineWorkbook.from_filelike(io.BytesIO(content)) as book:
            for facts in book.sheets_metadata:
                sheet, more = book.get_sheet_by_name(facts.name), unseen.get(facts.name, _Unseen())
                height, width = (last + 1 for last in sheet.end or (-1, -1))
                limits.check_shape(height, width, limits.SHEET_CELLS)
                limits.spend(height * width, limits.SHEET_CELLS, "cells")
                rows = sheet.to_python(skip_empty_area=False) if height else []
                more.merged += sheet.merged_cell_ranges or []
                hidden = (
                    f"The sheet has {counted(more.hidden_rows, 'hidden row')}. Hidden rows are read like the others."
                )
                found.append(
                    replace(
                        sheet_of(facts.name, _as_shown(rows, more)),
                        hidden=facts.visible != SheetVisibleEnum.Visible,
                        warnings=(hidden,) if more.hidden_rows else (),
                    )
                )
    except (DataError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # A panic in calamine is not an Exception.
        raise DataError(
            f"The workbook cannot be opened ({str(error)[:100] or type(error).__name__}). It may be damaged, or have a "
            "password. Open it in a spreadsheet program, and save it again as xlsx or CSV."
        ) from None
    return found


def _as_shown(cells: list[Row], unseen: _Unseen) -> list[Row]:
    """With error cells as their text, and a merged cell in each of its rows."""
    rows = [[cell.strip() if isinstance(cell, str) else cell for cell in row] for row in cells]
    for (row, column), text in unseen.errors.items():
        if row < len(rows) and column < len(rows[row]):
            rows[row][column] = text
    limits.check(sum(min(end[0], len(rows)) - top[0] for top, end in unseen.merged), limits.SHEET_CELLS, "merged cells")
    for (top, column), (bottom, _) in unseen.merged:
        for below in rows[top + 1 : bottom + 1]:
            if column < len(below):
                below[column] = merged_copy(rows[top], column)
    return rows


def _measure(content: bytes) -> dict[str, _Unseen]:
    names = archive.names_in(content)
    with zipfile.ZipFile(io.BytesIO(content)) as package:
        parts = package.infolist()
        limits.spend(sum(part.file_size for part in parts), limits.UNPACKED_BYTES, "bytes unpacked")
        archive.check_methods(parts)
        if not names & {"xl/workbook.xml", "content.xml"}:
            raise DataError(f"The file is a document of some kind, but no workbook. Give the table as {FORMATS}.")
        by_name, by_part = {}, {}
        for part in parts:
            # Reading to the end also proves the size that the archive claims.
            with package.open(part) as file:
                if part.filename == "content.xml":
                    by_name = _measure_ods(file)
                elif (unseen := _measure_xlsx(file)) != _Unseen():
                    by_part[part.filename.rpartition("/")[2]] = unseen
        return {name: by_part[part] for name, part in _parts(package) if part in by_part} if by_part else by_name


def _parts(package: zipfile.ZipFile) -> list[tuple[str, str]]:
    """Each sheet's name, and the file that holds it."""
    from defusedxml.ElementTree import fromstring

    book, links = (fromstring(package.open(f"xl/{name}").read(_LONGEST_INDEX)) for name in _INDEXES)
    files = {link.get("Id"): link.get("Target", "").rpartition("/")[2] for link in links}
    return [
        (sheet.get("name"), files[link])
        for sheet in book.iterfind(".//{*}sheet")
        for key, link in sheet.items()
        if key.endswith("}id")
    ]


def _measure_xls(content: bytes) -> dict[str, _Unseen]:
    """By the record in which each sheet states its extent. calamine loads all of an xls file's sheets at once."""
    extents = (struct.unpack("<4xI2xH", found) for found in _XLS_EXTENT.findall(content))
    cells = sum(rows * columns for rows, columns in extents if rows <= 65_536 and columns <= 256)
    limits.check(cells, limits.XLS_CELLS, "cells", "Delete any stray far-off cell, or save the file as xlsx.")
    return {}


def _pieces(file: IO[bytes]) -> Iterator[bytes]:
    """Each ends at the end of a tag."""
    left = b""
    while piece := file.read(1 << 20):
        whole, mark, left = (left[-4096:] + piece).rpartition(b">")
        yield whole + mark


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**k for k, letter in enumerate(reversed(letters.upper()[:8])))


def _measure_xlsx(file: IO[bytes]) -> _Unseen:
    unseen, height, width = _Unseen(), 0, 0
    for piece in _pieces(file):
        if claim := re.search(rb'uniqueCount="(\d{1,30})"', piece[:1000]):
            limits.check(int(claim[1]), limits.SHEET_CELLS, "cells")
        if cells := _FILLED_CELL.findall(piece):
            letters, digits = zip(*cells, strict=True)
            last = max(set(letters), key=lambda name: (len(name), name.upper()))
            width = max(width, _column_number(last))
            height = max(height, *map(int, set(digits)))
            limits.check_shape(height, width, limits.SHEET_CELLS)
        for letters, number, text in _ERROR_CELL.findall(piece) if b't="e"' in piece else ():
            unseen.errors[int(number) - 1, _column_number(letters) - 1] = text.decode() or "#VALUE!"
        unseen.hidden_rows += len(_HIDDEN_ROW.findall(piece)) if b"hidden=" in piece else 0
    return unseen


def _measure_ods(file: IO[bytes]) -> dict[str, _Unseen]:
    """An ods file may say that a row or a cell is repeated any number of times."""
    row = column = width = before = area = 0
    found: dict[str, _Unseen] = {}
    unseen = _Unseen()

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal row, column, width, before, area, unseen
        if tag == "table:table":
            row, width, before, area = 0, 0, before + area, 0
            unseen = found[attributes.get("table:name", "")] = _Unseen()
        elif tag == "table:table-row":
            row, column = row + int(attributes.get("table:number-rows-repeated", 1)), 0
            unseen.hidden_rows += attributes.get("table:visibility", "visible") != "visible"
        elif tag in ("table:table-cell", "table:covered-table-cell"):
            if (span := int(attributes.get("table:number-rows-spanned", 1))) > 1:
                unseen.merged.append(((row - 1, column), (row + span - 2, column)))
            if attributes.get("calcext:value-type") == "error":
                unseen.errors[row - 1, column] = "#VALUE!"
            column += int(attributes.get("table:number-columns-repeated", 1))
            if any(name.startswith("office:") or name == "table:formula" for name in attributes):
                width = max(width, column)
                area = row * width
                limits.check_shape(row, width, limits.SHEET_CELLS)
                limits.check(before + area, limits.SHEET_CELLS, "cells")

    parser = expat.ParserCreate()
    parser.StartElementHandler = start
    parser.ParseFile(file)
    return found
