"""Gets tables out of JSON: a tracker's list of issues, a list of numbers, or columns by name."""

import json
import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from srm_widgets.data.checks import DataError
from srm_widgets.reading import limits
from srm_widgets.reading.cells import headers, words
from srm_widgets.reading.cells.content import plain
from srm_widgets.reading.cells.stock import STAGES
from srm_widgets.reading.sheets.grid import Extent, Sheet, Table, columns_table, items_table, sheet_of

_OPENING = re.compile(r'(?:\s|```\w*|//[^\n]*\n)*+(?=\{\s*["}]|\[\s*(?:[\[\]{"]|[-\d.eE+]+\s*,|[-\d.eE+]+\s*\]\s*\Z))')
_STRING = re.compile(r'"(?:[^"\\]++|\\.)*+"?', re.DOTALL)
_ISSUES = ("issues", "items", "bugs", "search", "value")
_BETWEEN = re.compile(r"(?:\s|```)*+")


def is_json(text: str) -> bool:
    """By how it opens, perhaps after a code fence or a comment."""
    return bool(_OPENING.match(text))


def parts(text: str) -> list[Table | Sheet]:
    """Each list in the text that could be a table. The pages of one list are joined."""
    _measure(text)
    lists: dict[str, list[Any]] = {}
    extents: dict[str, Extent] = {}
    pages = _pages(list(_documents(text)))
    # Only the last of Jira's pages has no token.
    if any(isinstance(page, dict) and page.get("nextPageToken") for page in pages):
        pages = [{"isLast": not page.get("nextPageToken")} | page if isinstance(page, dict) else page for page in pages]
    for page in pages:
        for name, items, facts in _lists(page, "", {}):
            lists.setdefault(name, []).extend(items)
            extents[name] = extents.get(name, Extent()) + _extent(len(items), facts)
    lists = {name: items for name, items in lists.items() if items}
    columns = {name: items for name, items in lists.items() if not isinstance(items[0], dict | list)}
    found: list[Table | Sheet] = []
    if len({len(items) for items in columns.values()}) == 1:
        found.append(columns_table("JSON", {name: lists.pop(name) for name in columns}))
    for name, items in lists.items():
        if all(isinstance(item, list) for item in items):
            limits.check_shape(len(items), max(map(len, items)), limits.SHEET_CELLS)
            found.append(sheet_of(name, [list(map(plain, item)) for item in items]))
        else:
            rows = [_flat(item) if isinstance(item, dict) else {name: item} for item in items]
            found.append(items_table(name or "JSON", rows, extents[name]))
    return found


def _pages(documents: list[Any]) -> list[Any]:
    """Pages come one after another, or as the items of one list. Issues that come one after another are one page."""
    if len(documents) == 1:
        (only,) = documents
        return only if isinstance(only, list) and only and all(map(_is_page, only)) else documents
    if all(map(_is_page, documents)):
        return documents
    return [[item for each in documents for item in (each if isinstance(each, list) else [each])]]


def _is_page(value: Any) -> bool:
    """A list of objects, or an object that wraps one and is not itself an issue."""
    if isinstance(value, list):
        return all(isinstance(item, dict) for item in value)
    if not isinstance(value, dict) or any(headers.meaning(key) in ("created", "date") for key in _flat(value)):
        return False
    return any(_is_page(items) and (items or name in _ISSUES) for name, items, _ in _lists(value, "", {}))


def _extent(rows: int, facts: dict[str, Any]) -> Extent:
    totals = [facts.get(key) for key in ("total", "total_count", "totalCount", "issueCount", "total_matches")]
    total = next((int(each) for each in totals if isinstance(each, float) and 0 <= each < 1e15), None)
    last = facts.get("isLast")
    if isinstance(page := facts.get("pageInfo"), dict) and "hasNextPage" in page:
        last = not page["hasNextPage"]
    return Extent((rows,), total, last if isinstance(last, bool) else None)


def _measure(text: str) -> None:
    bare = np.frombuffer(_STRING.sub("", text).encode(), np.uint8)
    opens = (bare == ord("[")) | (bare == ord("{"))
    limits.spend(int(np.count_nonzero(opens) * 2 + np.count_nonzero(bare == ord(","))), limits.SHEET_CELLS, "values")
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


def _lists(value: Any, name: str, around: dict[str, Any]) -> Iterator[tuple[str, list[Any], dict[str, Any]]]:
    """Each list that is not inside another, with its name and the object that holds it."""
    if isinstance(value, list):
        yield name, value, around
    elif isinstance(value, dict):
        for key, inner in value.items():
            yield from _lists(inner, name if key in ("nodes", "edges") else key, value)


def _flat(item: dict[str, Any]) -> dict[str, Any]:
    """Jira and Azure DevOps keep an issue's facts under "fields", and GraphQL under "node"."""
    for key in ("fields", "node"):
        if isinstance(inner := item.get(key), dict):
            item = {name: value for name, value in item.items() if name != key} | inner
    if isinstance(status := item.get("status"), dict) and isinstance(stage := status.get("statusCategory"), dict):
        return item | {"statusCategory": STAGES.get(str(stage.get("key")), stage.get("name"))}
    # Redmine says so itself. But its "Resolved", which is not closed there, is a fix as in any other tracker.
    if isinstance(status, dict) and "is_closed" in status and not words.says(str(status.get("name")), "closed"):
        return item | {"statusCategory": STAGES["done" if status["is_closed"] else "new"]}
    return item
