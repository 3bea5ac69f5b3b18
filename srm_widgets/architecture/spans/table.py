"""A table with a row for each span."""

import re
from collections.abc import Iterable, Iterator
from typing import Any

import pandas as pd

from srm_widgets.architecture import tables
from srm_widgets.architecture.spans.span import Span
from srm_widgets.data.checks import DataError

_HEADERS = {
    "trace": ("traceid", "trace", "runid", "run", "requestid", "request"),
    "service": ("servicename", "service"),
    "start": ("starttimeunixnano", "starttime", "start", "startedat", "timestamp", "time"),
    "span": ("spanid", "span", "id"),
    "parent": ("parentspanid", "parentid", "parentspan", "parent"),
    "operation": ("operationname", "operation", "spanname", "name"),
    "status": ("status", "statuscode", "otelstatuscode", "httpstatuscode", "httpstatus"),
    "error": ("error", "iserror", "haserror", "failed"),
}
"""Of two headers for the same thing, the earlier counts."""
_WORDS = {
    **dict.fromkeys(["error", "err", "failed", "failure", "fail"], True),
    **dict.fromkeys(["", "0", "ok", "unset", "success", "passed", "pass"], False),
}
_FLAGS = _WORDS | {"true": True, "yes": True, "1": True, "false": False, "no": False}


def roles(headers: Iterable[Any]) -> dict[str, int]:
    """The position of each column that is understood. There are none unless this is a table of spans."""
    words = [re.sub("[^a-z]", "", str(header).casefold()) for header in headers]
    found = {role: words.index(word) for role, known in _HEADERS.items() for word in reversed(known) if word in words}
    # Spans have a tag "component" too, for the library that made them.
    is_log = "module" in words or ("component" in words and "parent" not in found)
    return found if {"trace", "service", "start"} <= found.keys() and not is_log else {}


def lacking(frame: pd.DataFrame) -> set[str]:
    """Which of "parents" and "statuses" the table does not give."""
    found = roles(frame.columns).keys()
    needs = {"parents": {"parent"}, "statuses": {"status", "error"}}
    return {what for what, columns in needs.items() if not found & columns}


def spans(frame: pd.DataFrame) -> Iterator[Span]:
    """With no column of parents, each row is a visit, which the first of its trace called."""
    found = {role: tables.cells(frame.iloc[:, k]) for role, k in roles(frame.columns).items()}
    if "parent" in found and "span" not in found:
        raise DataError("The table names each span's parent, but has no column 'span' with their own ids. Add one.")
    if None in found["trace"]:
        raise DataError(f"{tables.place(frame, found['trace'].index(None))} has no trace. Fill it in, or remove it.")
    times = iter(tables.sortable([each for each in found["start"] if each is not None]))
    starts = [None if each is None else next(times) for each in found.pop("start")]
    text = {role: [""] * len(frame) for role in _HEADERS} | {role: list(map(_text, found[role])) for role in found}
    failed = map(max, _failures(frame, text["status"], _WORDS), _failures(frame, text["error"], _FLAGS))
    ids = text["span"] if "span" in found else [f"row {k}" for k in range(len(frame))]
    rows = zip(text["trace"], ids, text["parent"], text["service"], text["operation"], starts, failed, strict=True)
    listed = [Span(*row) for row in rows]
    if "parent" in found:
        yield from listed
        return
    first: dict[str, str] = {}
    for span in sorted(listed, key=lambda span: span.start or 0):
        root = first.setdefault(span.trace, span.id)
        yield span if span.id == root else span._replace(parent=root, peer=span.service)


def _text(cell: Any) -> str:
    """A column of whole numbers turns to floats as soon as one of its cells is blank."""
    return "" if cell is None else str(int(cell) if isinstance(cell, float) and cell.is_integer() else cell).strip()


def _failures(frame: pd.DataFrame, cells: list[str], words: dict[str, bool]) -> list[bool]:
    # In OpenTelemetry's codes 1 is success, and elsewhere it is failure. Only a 2 shows which are meant.
    known = {"1": False, "2": True} | words if "2" in cells else words
    meaning = {}
    for cell in dict.fromkeys(cells):
        if (word := cell.casefold().removeprefix("status_code_")) in known:
            meaning[cell] = known[word]
        elif re.fullmatch(r"[1-5]\d\d", word):
            meaning[cell] = word[0] == "5"
        else:
            place = tables.place(frame, cells.index(cell))
            raise DataError(f"{place} has {cell[:40]!r}, which does not say if the span failed. Write ok or error.")
    return [meaning[cell] for cell in cells]
