"""Gets the tables out of a Word document, as it reads with its tracked changes accepted."""

import io
import zipfile
import zlib
from collections.abc import Iterator
from xml.etree.ElementTree import Element

from srm_widgets.data.checks import DataError
from srm_widgets.reading import limits
from srm_widgets.reading.sheets import archive
from srm_widgets.reading.sheets.grid import Row, Sheet, merged_copy
from srm_widgets.reading.sheets.source import decode

_TEXT = "word/document.xml"
_WIDEST = 63
"""Word's own limit on columns."""
_MARKS = {"tab": " ", "br": " ", "cr": " ", "noBreakHyphen": "-"}
_UNSEEN = ("del", "moveFrom", "pPr", "drawing", "pict", "AlternateContent")


def is_document(content: bytes) -> bool:
    """By what the zip archive holds."""
    return _TEXT in archive.names_in(content)


def sheets(content: bytes) -> list[Sheet]:
    """Each table, with the paragraphs just above it."""
    from defusedxml.ElementTree import fromstring

    found: list[Sheet] = []
    above: list[str] = []
    try:
        for block in _within(fromstring(_markup(content)), "tbl", "p"):
            if _name(block) == "tbl":
                found.append(Sheet(f"table {len(found) + 1}", _rows(block), prose="\n".join(above[-3:])))
                above = []
            elif text := _text(block):
                above.append(text)
    except DataError:
        raise
    except (zipfile.BadZipFile, zlib.error, SyntaxError, ValueError, LookupError, EOFError, RuntimeError) as error:
        raise DataError(
            f"The Word document cannot be opened ({str(error)[:100]}). Copy its table, and paste that."
        ) from None
    if not found:
        raise DataError("The Word document has no table. Copy its numbers, and paste them.")
    return found


def _markup(content: bytes) -> bytes:
    """Each tag and attribute will become a node in memory."""
    with zipfile.ZipFile(io.BytesIO(content)) as package:
        part = package.getinfo(_TEXT)
        limits.spend(part.file_size, limits.BYTES, "bytes unpacked")
        archive.check_methods([part])
        with package.open(part) as file:
            markup = file.read(part.file_size)
    tags = markup.count(b"<") + markup.count(b"=")
    limits.spend(tags, limits.DOCUMENT_TAGS, "tags and attributes", "Copy the table, and paste it.")
    return markup


def _name(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def _within(element: Element, *names: str) -> Iterator[Element]:
    """The outermost elements with these names, through whatever wraps them, such as a content control."""
    for child in element:
        if _name(child) in names:
            yield child
        elif _name(child) not in _UNSEEN:
            yield from _within(child, *names)


def _setting(element: Element, name: str) -> str | None:
    """One of a row's or a cell's properties. One that is present with no value gives ""."""
    found = element.find(f"{{*}}{_name(element)}Pr/{{*}}{name}")
    return None if found is None else next((value for key, value in found.items() if key.endswith("val")), "")


def _rows(table: Element) -> list[Row]:
    rows: list[Row] = []
    for row in (row for row in _within(table, "tr") if _setting(row, "del") is None):
        cells = [""] * min(int(_setting(row, "gridBefore") or 0), _WIDEST)
        for cell in _within(row, "tc"):
            text = " ".join(filter(None, (_text(each) for each in _within(cell, "p", "tbl") if _name(each) == "p")))
            if _setting(cell, "vMerge") in ("", "continue") and rows and len(cells) < len(rows[-1]):
                text = merged_copy(rows[-1], len(cells))
            cells += [text, *[""] * (min(int(_setting(cell, "gridSpan") or 1), _WIDEST) - 1)]
            limits.check(len(cells), _WIDEST, "columns")
        rows.append(cells)
    return rows


def _text(paragraph: Element) -> str:
    text = "".join(_MARKS.get(_name(each)) or each.text or "" for each in _within(paragraph, "t", *_MARKS))
    return " ".join(decode(text, None)[0].split())
