"""Which rows count: those that the user's filter keeps and, in a tracker's export, the defects."""

import re
from collections.abc import Callable

import numpy as np
import pandas as pd

from srm_widgets._numeric import Array
from srm_widgets._text import counted, listed, unknown
from srm_widgets.data.checks import DataError
from srm_widgets.reading.cells import headers
from srm_widgets.reading.cells.content import folded, text_of
from srm_widgets.reading.columns.values import Values
from srm_widgets.reading.options import several
from srm_widgets.reading.question import Answer, Question, some
from srm_widgets.reading.sheets.grid import Table

_DEFECT = re.compile(r"(?<![a-z])(bugs?|defects?|fehler|bogue|缺陷|バグ|ошибка)(?![a-z])")
_DENIED = re.compile(r"\b(not|non|no)\b|won'?t|bounty|bash")
_OTHER_WORK = re.compile(
    r".*\b(story|task|epic|feature|enhancement|improvement|question|documentation|docs|wish|chore|backlog item"
    r"|test case|pull request|spike)\b.*"
)


def values_in(table: Table, header: str) -> dict[str, int]:
    """What a filter can ask for in a column, with how many rows have each, the commonest first."""
    codes, cells = pd.factorize(table.columns[header], use_na_sentinel=False)
    spelt: dict[str, str] = {}
    found: dict[str, int] = {}
    for cell, count in zip(cells, np.bincount(codes).tolist(), strict=True):
        for item in _items(header, cell):
            name = spelt.setdefault(folded(item), item)
            found[name] = found.get(name, 0) + count
    return dict(sorted(found.items(), key=lambda pair: -pair[1]))


def wanted(values: Values, only: str | None = None) -> Array:
    """The rows that `where` keeps, or that its filter on one column does."""
    table, kept = values.table, np.ones(len(values), bool)
    for given, allowed in (values.options.where or {}).items():
        header = table.header(given)
        if allowed is None or only not in (None, header):
            continue
        names, present = [text_of(each) for each in several(allowed)], values_in(table, header)
        known, asked = set(map(folded, present)), set(map(folded, names))
        for name in names:
            # A level of severity may well have no failures, but a word that is nowhere is most likely a slip.
            if folded(name) not in known and not (name.isdigit() and asked & known):
                raise DataError(unknown(f"{header} value", name, list(present)[:50]))
        matching = _rows(table, header, asked.__contains__)
        if not names or not (kept & matching).any():
            raise DataError(f"No row is left by the filter on {header!r}. Allow more values.")
        if left_out := int((kept & ~matching).sum()):
            values.tell(f"{counted(left_out, 'row')} left out, whose {header} is not {listed(names, 'or')}")
        kept &= matching
    return kept


def defects(values: Values) -> tuple[Array, dict[str, list[str]]]:
    """The rows of a tracker's export that are defects, and the filter that this amounts to."""
    table, kept = values.table, np.ones(len(values), bool)
    filtered = {table.header(name) for name in values.options.where or ()}
    for header in table.columns:
        if headers.words(header) == "pull request" and header not in filtered:
            kept = _rows(table, header, lambda item: item in ("", "false", "no"))
            values.tell(f"{counted(int((~kept).sum()), 'pull request')} left out" if not kept.all() else "")
    doubt = None
    for meaning in ("type", "labels", "severity"):
        if doubt and meaning == "severity":
            raise doubt
        for header in [name for name in table.columns if headers.meaning(name) == meaning and "#" not in name]:
            if header in filtered and meaning != "severity":
                return kept & wanted(values, header), {}
            present = values_in(table, header)
            good = [name for name in present if _DEFECT.search(folded(name)) and not _DENIED.search(folded(name))]
            other = [name for name in present if _OTHER_WORK.fullmatch(folded(name))]
            if meaning == "severity":
                good = [name for name in present if name not in other] if other and header not in filtered else []
            elif other and not good and not doubt:
                rest = [name for name in present if name not in other and name]
                answers: list[Answer] = [(f"only {some(rest, 4)}", {header: rest})] if rest else []
                answers.append(("all of them", {header: None}))
                doubt = Question(
                    f"No {header} is 'Bug' or 'Defect', and some are {some(other, 3)}. Which rows are failures?",
                    [(words, {"where": {**(values.options.where or {}), **where}}) for words, where in answers],
                )
            if good:
                matching = _rows(table, header, set(map(folded, good)).__contains__)
                if left_out := int((kept & ~matching).sum()):
                    why = f"{header} is {some(name or 'empty' for name in present if name not in good)}"
                    why = f"{header} do not include {listed(good[:4], 'or')}" if meaning == "labels" else why
                    values.tell(f"{left_out:,} of {len(table):,} rows left out as not defects ({why})")
                return kept & matching, {header: good}
    return kept, {}


def _items(header: str, cell: object) -> list[str]:
    text = text_of(cell)
    if headers.meaning(header) == "labels":
        return list(dict.fromkeys(item.strip(" []'\"") for item in re.split("[,;]", text)))
    return [text]


def _rows(table: Table, header: str, test: Callable[[str], bool]) -> Array:
    """The rows with an item that passes, in the column or in one of its repeats."""
    found = np.zeros(len(table), bool)
    for name in table.columns:
        if name == header or name.startswith(f"{header} #"):
            codes, cells = pd.factorize(table.columns[name], use_na_sentinel=False)
            found |= np.array([any(test(folded(item)) for item in _items(name, cell)) for cell in cells], bool)[codes]
    return found
