"""Mends headers that run over several lines, in text whose columns are lined up with blanks."""

import re
from dataclasses import replace

from srm_widgets.reading.cells import headers
from srm_widgets.reading.cells.content import is_value
from srm_widgets.reading.sheets.grid import Sheet

_MOST_LINES = 4


def unwrapped(sheet: Sheet) -> Sheet:
    """A line with words over only some of the columns joins the header, each word by where it stands."""
    if not sheet.lines:
        return sheet
    rows, lines = list(sheet.rows), [line.expandtabs().rstrip() for line in sheet.lines]
    above: list[int] = []
    for index, row in enumerate(sheet.rows):
        if len(row) > 1 and all(map(is_value, row)):
            if above and len(row) == len(lines[index].split()):
                _join(lines, rows, above[-_MOST_LINES:], _centres(lines[index]))
            above = []
        elif re.search(r"[^\W\d_]", lines[index]):
            above.append(index)
    changed = [
        line if new is not old else kept
        for line, new, old, kept in zip(lines, rows, sheet.rows, sheet.lines, strict=True)
    ]
    return replace(sheet, rows=rows, lines=changed)


def _join(lines: list[str], rows: list[list[str]], above: list[int], centres: list[float]) -> None:
    placed = {k: _placed(lines[k], centres) for k in above}
    whole = [k for k in above if all(placed[k]) and placed[k] == re.split(r"\s{2,}", lines[k].strip())]
    if not whole:
        return
    header = whole[-1]
    names = placed[header]
    for k in above:
        near = k == header - 1 or (k > header and set(range(header, k)) <= set(above))
        if not near or all(placed[k]):
            continue
        pairs = zip(names, placed[k], strict=True) if k > header else zip(placed[k], names, strict=True)
        joined = [" ".join(pair).strip() for pair in pairs]
        # Words above a header may be a title, so they must make sense with it.
        if k > header or all(_is_header(new) for new, old in zip(joined, names, strict=True) if new != old):
            names, rows[k], lines[k] = joined, [], ""
            rows[header], lines[header] = names, "  ".join(names)


def _is_header(name: str) -> bool:
    """As a whole, and not by one word in it."""
    return headers.meaning(name) not in (None, "date", "later", *headers.DESCRIPTIONS)


def _centres(line: str) -> list[float]:
    return [(word.start() + word.end()) / 2 for word in re.finditer(r"\S+", line)]


def _placed(line: str, centres: list[float]) -> list[str]:
    """The line's phrases, each under the column that is nearest to it."""
    cells = [""] * len(centres)
    for phrase in re.finditer(r"\S+(?: \S+)*", line):
        middle = (phrase.start() + phrase.end()) / 2
        nearest = min(range(len(centres)), key=lambda k: abs(centres[k] - middle))
        cells[nearest] = f"{cells[nearest]} {phrase[0]}".strip()
    return cells
