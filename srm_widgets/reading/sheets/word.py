"""Gets the tables out of a Word document."""

import io
import zipfile
from typing import Any

from srm_widgets.data.checks import DataError
from srm_widgets.reading import limits
from srm_widgets.reading.sheets import archive
from srm_widgets.reading.sheets.grid import Row, Sheet, merged_copy
from srm_widgets.reading.sheets.source import decode

_WIDEST = 63
"""Word's own limit on columns."""


def is_document(content: bytes) -> bool:
    """By what the zip archive holds."""
    return "word/document.xml" in archive.names_in(content)


def sheets(content: bytes) -> list[Sheet]:
    """Each table, with the paragraphs just above it."""
    import docx

    found: list[Sheet] = []
    above: list[str] = []
    try:
        _measure(content)
        for block in docx.Document(io.BytesIO(content)).element.body.inner_content_elements:
            if hasattr(block, "tr_lst"):
                found.append(Sheet(f"table {len(found) + 1}", _rows(block), prose="\n".join(above[-3:])))
                above = []
            elif text := _text([block]):
                above.append(text)
    except DataError:
        raise
    except Exception as error:  # Whatever zipfile, lxml or python-docx makes of the damage.
        raise DataError(
            f"The Word document cannot be opened ({str(error)[:100]}). Copy its table, and paste that."
        ) from None
    if not found:
        raise DataError("The Word document has no table. Copy its numbers, and paste them.")
    return found


def _measure(content: bytes) -> None:
    """python-docx holds every part in memory, and each tag and attribute of the text as a node."""
    with zipfile.ZipFile(io.BytesIO(content)) as package:
        limits.check(sum(part.file_size for part in package.infolist()), limits.BYTES, "bytes unpacked")
        archive.check_methods(package.infolist())
        tags = 0
        for part in package.infolist():
            with package.open(part) as file:
                markup = part.filename.endswith((".xml", ".rels"))
                while piece := file.read(1 << 20):
                    tags += markup * (piece.count(b"<") + piece.count(b"="))
                    limits.check(tags, limits.WORD_TAGS, "tags and attributes", "Copy the table, and paste it.")


def _rows(table: Any) -> list[Row]:
    rows: list[Row] = []
    for row in table.tr_lst:
        cells = [""] * min(row.grid_before, _WIDEST)
        for cell in row.tc_lst:
            text = _text(cell.p_lst)
            if cell.vMerge == "continue" and rows and len(cells) < len(rows[-1]):
                text = merged_copy(rows[-1], len(cells))
            cells += [text, *[""] * (min(cell.grid_span, _WIDEST) - 1)]
        limits.check(len(cells), _WIDEST, "columns")
        rows.append(cells)
    return rows


def _text(paragraphs: list[Any]) -> str:
    return " ".join(decode(" ".join(paragraph.text for paragraph in paragraphs), None)[0].split())
