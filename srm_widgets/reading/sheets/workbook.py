"""Gets the sheets out of an xlsx, xls or ods workbook.

calamine holds a sheet as a full rectangle, and ends the process if it cannot have the memory. So the rectangle is
measured first.
"""

import io
import re
import struct
import zipfile
from collections.abc import Iterator
from typing import IO
from xml.parsers import expat

from srm_widgets.data.checks import DataError
from srm_widgets.reading import limits
from srm_widgets.reading.sheets.grid import Sheet, sheet_of
from srm_widgets.reading.sheets.source import FORMATS

_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_XLS_EXTENT = re.compile(rb"\x00\x02\x0e\x00(..\x00\x00...\x00....)\x00\x00", re.DOTALL)
_FILLED_CELL = re.compile(rb"""<(?:\w+:)?c\s[^<>]*?\br=["']([A-Za-z]+)(\d+)["'][^<>]*(?<!/)>""")


def is_workbook(content: object) -> bool:
    """By its first bytes, since a name's ending is often wrong."""
    return isinstance(content, bytes) and content.startswith((_ZIP, _OLE))


def sheets(content: bytes) -> list[Sheet]:
    """Every sheet, in order."""
    from python_calamine import CalamineWorkbook

    found, cells = [], 0
    try:
        if content.startswith(_ZIP):
            _measure(content)
        else:
            _measure_xls(content)
        with CalamineWorkbook.from_filelike(io.BytesIO(content)) as book:
            for name in book.sheet_names:
                sheet = book.get_sheet_by_name(name)
                height, width = (last + 1 for last in sheet.end or (-1, -1))
                limits.check_shape(height, width, limits.SHEET_CELLS)
                limits.check(cells := cells + height * width, limits.SHEET_CELLS, "cells")
                rows = sheet.to_python(skip_empty_area=False) if height else []
                found.append(sheet_of(name, [[c.strip() if isinstance(c, str) else c for c in row] for row in rows]))
    except (DataError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # A panic in calamine is not an Exception.
        raise DataError(
            f"The workbook cannot be opened ({str(error)[:100] or type(error).__name__}). It may be damaged, or have a "
            "password. Open it in a spreadsheet program, and save it again as xlsx or CSV."
        ) from None
    return found


def _measure(content: bytes) -> None:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        parts = archive.infolist()
        limits.check(sum(part.file_size for part in parts), limits.UNPACKED_BYTES, "bytes unpacked")
        names = {part.filename for part in parts}
        if not names & {"xl/workbook.xml", "content.xml"}:
            raise DataError(f"The file is a zip archive or a document, but no workbook. Give the table as {FORMATS}.")
        for part in parts:
            # Reading to the end also proves the size that the archive claims.
            with archive.open(part) as file:
                (_measure_ods if part.filename == "content.xml" else _measure_xlsx)(file)


def _measure_xls(content: bytes) -> None:
    """By the record in which each sheet states its extent. calamine loads all of an xls file's sheets at once."""
    extents = (struct.unpack("<4xI2xH", found) for found in _XLS_EXTENT.findall(content))
    cells = sum(rows * columns for rows, columns in extents if rows <= 65_536 and columns <= 256)
    limits.check(cells, limits.XLS_CELLS, "cells", "Delete any stray far-off cell, or save the file as xlsx.")


def _pieces(file: IO[bytes]) -> Iterator[bytes]:
    """Each ends at the end of a tag."""
    left = b""
    while piece := file.read(1 << 20):
        whole, mark, left = (left[-4096:] + piece).rpartition(b">")
        yield whole + mark


def _measure_xlsx(file: IO[bytes]) -> None:
    height = width = 0
    for piece in _pieces(file):
        if claim := re.search(rb'uniqueCount="(\d{1,30})"', piece[:1000]):
            limits.check(int(claim[1]), limits.SHEET_CELLS, "cells")
        if cells := _FILLED_CELL.findall(piece):
            letters, digits = zip(*cells, strict=True)
            last = max(set(letters), key=lambda name: (len(name), name.upper())).upper()[:8]
            width = max(width, sum((letter - 64) * 26**k for k, letter in enumerate(reversed(last))))
            height = max(height, *map(int, set(digits)))
            limits.check_shape(height, width, limits.SHEET_CELLS)


def _measure_ods(file: IO[bytes]) -> None:
    """An ods file may say that a row or a cell is repeated any number of times."""
    row = column = width = before = area = 0

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal row, column, width, before, area
        if tag == "table:table":
            row, width, before, area = 0, 0, before + area, 0
        elif tag == "table:table-row":
            row, column = row + int(attributes.get("table:number-rows-repeated", 1)), 0
        elif tag in ("table:table-cell", "table:covered-table-cell"):
            column += int(attributes.get("table:number-columns-repeated", 1))
            if any(name.startswith("office:") or name == "table:formula" for name in attributes):
                width = max(width, column)
                area = row * width
                limits.check_shape(row, width, limits.SHEET_CELLS)
                limits.check(before + area, limits.SHEET_CELLS, "cells")

    parser = expat.ParserCreate()
    parser.StartElementHandler = start
    parser.ParseFile(file)
