"""Finds the tables on a sheet, among titles, prose, legends, totals and footnotes."""

import bisect
import re
from dataclasses import dataclass, field
from statistics import mode

import numpy as np

from srm_widgets._text import counted
from srm_widgets.data import time_units
from srm_widgets.data.checks import DataError, first
from srm_widgets.reading import limits
from srm_widgets.reading.cells import headers
from srm_widgets.reading.cells.content import is_broken_value, is_empty, is_value, text_of
from srm_widgets.reading.cells.dates import is_date
from srm_widgets.reading.sheets.grid import Sheet, Table, blank_rows, columns_of, empties
from srm_widgets.reading.tables.side_by_side import separate
from srm_widgets.reading.tables.sideways import upright
from srm_widgets.reading.tables.stray_rows import is_summary
from srm_widgets.reading.tables.wrapped import unwrapped

_RULE = re.compile(r"[-=_*~+|: ]{3,}|```\w*")
_LEGEND = re.compile(r"\W*col(?:umn)?\.? ?(\d\d?) ?[-:=.)] ?(.+)", re.IGNORECASE)


@dataclass
class _Stretch:
    """The indices of the rows of a table, and of those written above it."""

    above: list[int] = field(default_factory=list)
    body: list[int] = field(default_factory=list)
    repeats: int = 0


def find(sheet: Sheet) -> list[Table]:
    """The tables from top to bottom, and from left to right."""
    search = _Search(unwrapped(upright(sheet)))
    stretches = search.stretches()
    return [part for each in stretches for part in separate(search.table(each, runs_on=each is stretches[-1]))]


class _Search:
    def __init__(self, sheet: Sheet) -> None:
        self.sheet, self.rows = sheet, list(sheet.rows)
        limits.check_shape(len(self.rows), max(map(len, self.rows), default=0), limits.CELLS)
        self.filled = [[k for k, cell in enumerate(row) if not is_empty(cell)] for row in self.rows]
        self.values = [
            [k for k in filled if is_value(row[k])] for row, filled in zip(self.rows, self.filled, strict=True)
        ]
        if sheet.separator == " ":
            # Prose has numbers among its words, but it is not as wide as the table.
            widths = [len(row) for row, values in zip(self.rows, self.values, strict=True) if values]
            usual = mode(widths or [0])
            for row, values in zip(self.rows, self.values, strict=True):
                if values and 2 * len(values) <= len(row) and len(row) != usual:
                    values.clear()
        self._claim_broken_rows()

    def _claim_broken_rows(self) -> None:
        """A row whose only value is broken is still a row, if its other cells are like those of the rows near it."""
        valued = [index for index, values in enumerate(self.values) if values]
        for index, row in enumerate(self.rows):
            if self.values[index] or not self.filled[index] or not valued:
                continue
            at = bisect.bisect(valued, index)
            near = valued[max(at - 5, 0) : at + 5]
            # A row that was cut short is told from a title by touching the others.
            short = not self.sheet.lines and bool({index - 1, index + 1} & {*near})
            near = [k for k in near if len(self.rows[k]) == len(row) or (short and len(self.rows[k]) > len(row))]
            alike = (k for k in near for j in self.filled[index] if _shape(row[j]) == _shape(self.rows[k][j]))
            if (like := next(alike, None)) is not None:
                row = [*row, *[""] * (len(self.rows[like]) - len(row))]
                if not all(headers.meaning(text_of(row[j])) for j in self.values[like]):
                    self.rows[index], self.values[index] = row, self.values[like]

    def text(self, index: int) -> str:
        return " ".join(text_of(self.rows[index][k]) for k in self.filled[index])

    def stretches(self) -> list[_Stretch]:
        found, words = [_Stretch()], list[int]()
        for index, values in enumerate(self.values):
            if not values:
                if self.filled[index] and not _RULE.fullmatch(self.text(index)):
                    words.append(index)
                continue
            last = found[-1]
            if not last.body:
                last.above += words
            elif words and self._repeats_header(last, words, index):
                last.repeats += 1
            elif not self._is_table(last) and (words or last.body[-1] < index - 1) and self._differ(last, words, index):
                last.above, last.body = last.above + last.body + words, []
            elif words and self._opens_table(last, words, index):
                closing = [k for k in words if k == last.body[-1] + 1 and is_summary(self.rows[k])]
                last.body += closing
                found.append(_Stretch(words[len(closing) :]))
            else:
                last.body += words
            found[-1].body.append(index)
            words = []
        if not found[-1].body:
            # Nothing is a value, but under a header the first bad cell can still be named.
            return [_Stretch(words[:1], words[1:])] if words[1:] and self._known(words[0], words[1]) else []
        found[-1].body += words
        return found

    def _cells(self, index: int, like: int) -> list[str]:
        """A row as the header of another. Where blanks part the cells, a header may have blanks of its own."""
        cells = [text_of(cell) for cell in self.rows[index]]
        if self.sheet.lines:
            width = len(self.rows[like])
            line = self.sheet.lines[index].strip().removeprefix("# ")
            for split in (re.split(r"\s{2,}|\t", line), cells, line.split(), _by_meaning(line.split(), width)):
                if len(split) == width:
                    return [cell.strip('"') for cell in split]
            return ["", *cells] if len(cells) == width - 1 and self.rows[like][0] == "1" and '"' in line else [line]
        return cells

    def _covers(self, index: int, like: int) -> bool:
        """Whether a row has a name over enough of another's cells to be its header."""
        cells, filled = self._cells(index, like), self.filled[like]
        named = sum(k < len(cells) and bool(cells[k]) for k in filled)
        return (
            2 * named > len(filled)
            or (named >= 2 and self._meanings(cells) >= 2)
            or (named == 1 and not cells[0] and len(filled) == 2)
        )

    def _meanings(self, cells: list[str]) -> int:
        return sum(headers.meaning(cell) not in (None, *headers.DESCRIPTIONS) for cell in cells if cell)

    def _known(self, index: int, like: int) -> bool:
        return not self.values[index] and self._covers(index, like) and self._meanings(self._cells(index, like)) > 0

    def _is_table(self, stretch: _Stretch) -> bool:
        """As against a few lines such as "Exported, 2024-03-01"."""
        return (
            len(stretch.body) > 20
            or any(
                self.values[k][:1] == self.filled[k][:1] and 2 * len(self.values[k]) >= len(self.filled[k])
                for k in stretch.body
            )
            or any(
                self._known(k, stretch.body[0]) and self._meanings(self._cells(k, stretch.body[0])) > 1
                for k in stretch.above[-1:]
            )
        )

    def _differ(self, stretch: _Stretch, words: list[int], index: int) -> bool:
        before = stretch.body[-1]
        shapes = {(tuple(self.values[k]), len(self.rows[k])) for k in (before, index)}
        headed = any(self._known(k, stretch.body[0]) for k in stretch.above[-1:])
        return any(self._known(k, index) for k in words) or (len(shapes) > 1 and not headed)

    def _repeats_header(self, stretch: _Stretch, words: list[int], index: int) -> bool:
        """As at the top of a new page, or where two exports were joined."""
        if words != [stretch.body[-1] + 1] or self.text(words[0]) not in map(self.text, stretch.above[-3:]):
            return False
        opening, now = (self.rows[k][self.values[k][0]] for k in (stretch.body[0], index))
        return bool(opening != now)

    def _opens_table(self, stretch: _Stretch, words: list[int], index: int) -> bool:
        """Words among the values are a new table's heading only if they look it. Otherwise they are bad cells."""
        if any(
            self._known(k, index) or _LEGEND.match(self.text(k)) or time_units.unit_named(self.text(k)) for k in words
        ):
            return True
        set_off = words[0] > stretch.body[-1] + 1
        return set_off and not all(is_broken_value(self.rows[k][j]) for k in words for j in self.filled[k])

    def _heading(self, stretch: _Stretch) -> tuple[list[str], list[int], list[int]]:
        """The headers, the rows that they come from, and the rows under those that hold only bad cells."""
        like = max(stretch.body[:5], key=lambda k: len(self.values[k]))
        above, broken = list(stretch.above), list[int]()
        while above and not self.values[above[-1]] and self._is_bad_row(above, stretch.body[0], like):
            broken.insert(0, above.pop())
        legend = {int(m[1]): m[2].strip() for k in above if (m := _LEGEND.match(self.text(k)))}
        near = [
            k for k in above[-3:] if not self.values[k] and not _LEGEND.match(self.text(k)) and self._covers(k, like)
        ]
        if legend and not (near and self._known(near[-1], like)):
            return [""] * self.filled[like][0] + [legend.get(k + 1, "") for k in range(max(legend))], [], broken
        known = [k for k in near if self._known(k, like)]
        if len(known) > 1 and all(map(_is_hint, filter(None, self._cells(known[-1], like)))):
            known = sorted(known, key=lambda k: self._meanings(self._cells(k, like)))
        if not near or (near[-1] != above[-1] and not known):
            return [], [], broken
        header = known[-1] if known else near[-1]
        if len(known) > 1 and known[-2] == header - 1 and self._is_units(header, like):
            # A group's name is repeated over its columns, and a header is not.
            upper = list(filter(None, self._cells(header - 1, like)))
            header -= len(set(upper)) > 1 or len(upper) == 1
        names, used = self._cells(header, like), [header]
        if header - 1 in above and (joined := _two_lines(self._cells(header - 1, like), names)) != names:
            names, used = joined, [header - 1, header]
        for k in (k for k in above if k > header):
            if not (self._is_units(k, like) or (self._covers(k, like) and len(self.filled[like]) > 1)):
                continue
            used.append(k)
            for j, cell in enumerate(self._cells(k, like)[: len(names)]):
                if cell.strip("-–") and not _is_hint(cell) and f"({cell.strip('()[]')})" not in names[j]:
                    names[j] += (
                        f" ({cell.strip('()[]')})"
                        if _is_unit(cell) or not self._meanings([f"{names[j]} {cell}"])
                        else f" {cell}"
                    )
        return names, used, broken

    def _is_like(self, index: int, other: int) -> bool:
        """Whether two rows have values of the same sorts in the same places, and as many cells."""
        sorts = [[(j, is_date(self.rows[k][j])) for j in self.values[k]] for k in (index, other)]
        return bool(sorts[0]) and sorts[0] == sorts[1] and self.filled[index] == self.filled[other]

    def _is_units(self, index: int, like: int) -> bool:
        cells = [cell for cell in self._cells(index, like) if cell]
        return any(map(_is_unit, cells)) and all(
            _is_unit(c) or c.lower() in ("-", "–", "#", "n", "count", "number") for c in cells
        )

    def _is_bad_row(self, above: list[int], top: int, like: int) -> bool:
        index = above[-1]
        if self._known(index, like) or self._is_units(index, like):
            return False
        if all(is_broken_value(self.rows[index][k]) for k in self.filled[index]):
            return len(self.filled[index]) == len(self.filled[like])
        if len(self.filled[like]) == 1:
            return len(above) > 1 and self._known(above[-2], like) and above[-2] + 2 == index + 1 == top
        has_digit = any(re.search(r"\d", text_of(self.rows[index][k])) for k in self.filled[index])
        stand_in = any(is_broken_value(self.rows[index][k]) for k in self.values[like] if k in self.filled[index])
        return (
            (has_digit or stand_in) and any(self._known(k, like) for k in above[-20:-1]) and self._covers(index, like)
        )

    def table(self, stretch: _Stretch, *, runs_on: bool) -> Table:
        names, used, broken = self._heading(stretch)
        body = broken + stretch.body
        prose = [k for k in stretch.above if k not in used and k not in broken]
        unit_lines = [k for k in stretch.above[-1 - len(broken) :] if time_units.unit_named(self.text(k))]
        unit_line = unit_lines[0] if unit_lines and used in ([], unit_lines) else None
        if unit_line is not None:
            names, prose = [], [k for k in prose if k != unit_line]
        width = max(len(names), *(len(self.rows[k]) for k in body))
        noun = self.sheet.noun
        if runs_on and self.sheet.rest:
            columns, noun = self.sheet.rest(body[0], names + [""] * (width - len(names)))
            rows, blank = np.arange(len(columns[0])) + body[0] + 1, blank_rows(columns)
            blanks = rows[blank]
            if len(blanks):
                columns, rows = [cells[~blank] for cells in columns], rows[~blank]
        else:
            columns, rows = columns_of([self.rows[k] for k in body], width), np.array(body) + 1
            # A workbook's error cells arrive empty, so in a lone column even the row under the header matters.
            lone = used and self.sheet.separator is None and len(self.filled[body[0]]) == 1
            blanks = np.array([k + 1 for k in range(used[-1] if lone else body[0], body[-1]) if not self.filled[k]])
        table = Table(
            self.sheet.name,
            dict(zip(headers.distinct(names + [""] * (len(columns) - len(names))), columns, strict=True)),
            rows,
            noun,
            self.sheet.separator,
            "\n".join([self.sheet.prose, *map(self.text, prose + [k for k in used[:-1] if k + 1 in used])]).strip(),
            None if unit_line is None else time_units.unit_named(self.text(unit_line)),
            tuple(blanks.tolist()),
            warnings=self.sheet.warnings,
            strays=tuple(k + 1 for k in prose if self._is_like(k, body[-1])),
            hidden=self.sheet.hidden,
        ).noting(
            f"{counted(len(prose), noun.lower())} of text above the table passed over" if prose else "",
            f"{counted(stretch.repeats, 'repeat')} of the header passed over" if stretch.repeats else "",
        )
        if self.sheet.separator in (",", ";", "|"):
            _check_overflow(table, len(names) if used and names else mode(len(self.rows[k]) for k in body))
        return table


def _shape(cell: object) -> str:
    """The same for "K-7" and "K-12"."""
    return re.sub(r"\d+", "9", text_of(cell)[:60])


def _is_unit(cell: str) -> bool:
    bracketed = cell[:1] + cell[-1:] in ("()", "[]") and not is_broken_value(cell[1:-1])
    return bracketed or cell == "%" or bool(time_units.unit_named(cell))


def _is_hint(cell: str) -> bool:
    """A sentence under a header tells how to fill the column in."""
    return len(cell.split()) > 2 and not _is_unit(cell)


def _two_lines(upper: list[str], lower: list[str]) -> list[str]:
    """Joins headers that were broken over two lines, as "Cumulative" above "failures", but no title to a header."""
    if not any(upper[1:]):
        return lower
    names = []
    for top, bottom in zip(upper + [""] * len(lower), lower, strict=False):
        whole = headers.meaning(joined := f"{top} {bottom}".strip())
        over_a_clock = headers.meaning(bottom) in ("calendar", "clock") and whole in ("counts", "cumulative")
        names.append(joined if whole not in (None, *headers.DESCRIPTIONS) and not over_a_clock else bottom)
    return names


def _by_meaning(words: list[str], width: int) -> list[str]:
    """ "Failure Number Time Between Failures" as this many known headers, if it can be."""
    if width == 1 or not width <= len(words) <= 12:
        return [" ".join(words)] if width == 1 and headers.meaning(" ".join(words)) else []
    for cut in range(1, len(words)):
        if headers.meaning(head := " ".join(words[:cut])) and (others := _by_meaning(words[cut:], width - 1)):
            return [head, *others]
    return []


def _check_overflow(table: Table, width: int) -> None:
    """A separator inside a cell shifts the cells after it, which would then be read under the wrong headers."""
    for cells in list(table.columns.values())[width:]:
        if (index := first(~empties(cells))) is not None:
            cause = f"{table.noun} {table.rows[index]} has more cells than the {width} of the table."
            advice = f"Put quotes around any cell with {table.separator!r} in it, or give each column a header."
            raise DataError(cause, advice, row=table.rows[index])
