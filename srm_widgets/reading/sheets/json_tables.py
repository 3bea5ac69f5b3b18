"""Gets tables out of JSON: a tracker's list of issues, a list of numbers, or columns by name."""

import json
import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from srm_widgets.data.checks import DataError
from srm_widgets.reading import limits
from srm_widgets.reading.cells import headers
from srm_widgets.reading.cells.content import plain
from srm_widgets.reading.sheets.grid import Sheet, Table, column_of, sheet_of

_OPENING = re.compile(r'(?:\s|```\w*|//[^\n]*\n)*+(?=\{\s*["}]|\[\s*(?:[\[\]{"]|[-\d.eE+]+\s*,|[-\d.eE+]+\s*\]\s*\Z))')
_STRING = re.compile(r'"(?:[^"\\]++|\\.)*+"?', re.DOTALL)
_BETWEEN = re.compile(r"(?:\s|```)*+")


def is_json(text: str) -> bool:
    """By how it opens, perhaps after a code fence or a comment."""
    return bool(_OPENING.match(text))


def parts(text: str) -> list[Table | Sheet]:
    """Each list in the text that could be a table."""
    _measure(text)
    documents = list(_documents(text))
    if len(documents) > 1 and not any(isinstance(each, dict) and "issues" in each for each in documents):
        # One issue a line, or one list for each page.
        documents = [[item for each in documents for item in (each if isinstance(each, list) else [each])]]
    lists: dict[str, list[Any]] = {}
    for document in documents:
        for name, items in _lists(document, ""):
            lists.setdefault(name, []).extend(items)
    plain_lists = {name: items for name, items in lists.items() if not isinstance(items[0], dict | list)}
    found: list[Table | Sheet] = []
    if len({len(items) for items in plain_lists.values()}) == 1:
        found.append(_table("JSON", {name: lists.pop(name) for name in plain_lists}, documents[0]))
    for name, items in lists.items():
        if all(isinstance(item, list) for item in items):
            limits.check_shape(len(items), max(map(len, items)), limits.SHEET_CELLS)
            found.append(sheet_of(name, [list(map(plain, item)) for item in items]))
        else:
            rows = [_flat(item) if isinstance(item, dict) else {name: item} for item in items]
            keys = dict.fromkeys(key for row in rows for key in row)
            limits.check_shape(len(rows), len(keys), limits.SHEET_CELLS)
            found.append(_table(name or "JSON", {key: [row.get(key) for row in rows] for key in keys}, documents[0]))
    return found


def _measure(text: str) -> None:
    bare = np.frombuffer(_STRING.sub("", text).encode(), np.uint8)
    opens = (bare == ord("[")) | (bare == ord("{"))
    limits.check(int(np.count_nonzero(opens) * 2 + np.count_nonzero(bare == ord(","))), limits.SHEET_CELLS, "values")
    steps = opens[opens | (bare == ord("]")) | (bare == ord("}"))].astype(np.int8) * 2 - 1
    depth = int(np.cumsum(steps, dtype=np.int32).max(initial=0))
    limits.check(depth, limits.JSON_DEPTH, "levels of nesting", "Give a flat list, with an object for each issue.")


def _documents(text: str) -> Iterator[Any]:
    decoder, opening = json.JSONDecoder(strict=False, parse_int=float), _OPENING.match(text)
    at = opening.end() if opening else 0
    while at < len(text):
        try:
            document, at = decoder.raw_decode(text, at)
        except json.JSONDecodeError as error:
            raise DataError(
                f"The JSON is broken at line {error.lineno}, column {error.colno} ({error.msg}). "
                "Correct it there, or export it again."
            ) from None
        yield document
        at = between.end() if (between := _BETWEEN.match(text, at)) else at


def _lists(value: Any, name: str) -> Iterator[tuple[str, list[Any]]]:
    if isinstance(value, list) and value:
        yield name, value
    elif isinstance(value, dict):
        for key, inner in value.items():
            yield from _lists(inner, name if key in ("nodes", "edges") else key)


def _flat(item: dict[str, Any]) -> dict[str, Any]:
    """Jira and Azure DevOps keep an issue's facts under "fields", and GraphQL under "node"."""
    for key in ("fields", "node"):
        if isinstance(inner := item.get(key), dict):
            item = {name: value for name, value in item.items() if name != key} | inner
    return item


def _table(name: str, columns: dict[str, list[Any]], document: Any) -> Table:
    length = max(map(len, columns.values()), default=0)
    limits.check_shape(length, len(columns), limits.SHEET_CELLS)
    names = headers.distinct([key.encode(errors="replace").decode() for key in columns])
    cells = [column_of([plain(cell) for cell in column]) for column in columns.values()]
    facts = document if isinstance(document, dict) else {}
    total = facts.get("total", facts.get("total_count"))
    partial = (isinstance(total, float) and total > length) or facts.get("isLast") is False
    note = "the file says that it holds only one page of the results, so failures may be missing" if partial else ""
    return Table(name, dict(zip(names, cells, strict=True)), np.arange(1, length + 1), "Item").noting(note)
