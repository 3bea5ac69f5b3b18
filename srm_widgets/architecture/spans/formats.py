"""Tells which format a file of spans is in, by its content, and has it read."""

import json
import re
from collections.abc import Iterator
from typing import Any

import pandas as pd

from srm_widgets.architecture import files
from srm_widgets.architecture.spans import jaeger, otlp, table, zipkin
from srm_widgets.architecture.spans.span import Span
from srm_widgets.data.checks import DataError
from srm_widgets.reading.sheets.source import Source

FORMATS = "OTLP, Jaeger or Zipkin JSON, or a table with the columns trace, service and start"

_JSON = re.compile(r'\s*(\{\s*["}]|\[\s*[\[\]{"])')
_SPAN_KEY = re.compile(r'"(resourceSpans|scopeSpans|traceI[dD])"\s*:')
_SPACE = re.compile(r"\s*")
_OPENING = 1 << 16


def is_json(file: Source) -> bool:
    return bool(_JSON.match(_opening(file)))


def has_spans(file: Source) -> bool:
    """By how the file opens."""
    if isinstance(file.content, pd.DataFrame):
        return bool(table.roles(file.content.columns))
    if is_json(file):
        return bool(_SPAN_KEY.search(_opening(file)))
    return bool(table.roles(re.split("[,;\t]", _opening(file).lstrip().partition("\n")[0])))


def read(file: Source) -> tuple[Iterator[Span], set[str]]:
    """The spans in one file that has been unpacked, and what that file does not say of them."""
    if is_json(file):
        return _from_json(file), set()
    if not has_spans(file):
        raise DataError(f"{file.name or 'The table'} holds no spans, unlike the other files. Leave it out.")
    content = file.content
    frame = content if isinstance(content, pd.DataFrame) else files.table(files.decoded(content, str(file.name)))
    return table.spans(frame), table.lacking(frame)


def _opening(file: Source) -> str:
    content = file.content
    return content[:_OPENING].decode(json.detect_encoding(content), "replace") if isinstance(content, bytes) else ""


def _from_json(file: Source) -> Iterator[Span]:
    try:
        for document in _documents(file):
            yield from _spans_in(document)
    except DataError:
        raise
    except json.JSONDecodeError as error:
        cause = f"{file.name} is not valid JSON at line {error.lineno:,}, column {error.colno:,}."
        raise DataError(cause, "If it was cut short, export it again, or remove its unfinished last line.") from None
    except (LookupError, TypeError, AttributeError, ValueError, OverflowError, RecursionError) as error:
        reason = f"{error} is missing" if isinstance(error, KeyError) else "its layout is not that of spans"
        raise DataError(f"{file.name} cannot be read as traces: {reason}.", f"Give {FORMATS}.") from None


def _documents(file: Source) -> Iterator[Any]:
    """An exporter writes one after another, and only one of them is held at a time."""
    assert isinstance(file.content, bytes)
    text, decoder, at = file.content.decode(json.detect_encoding(file.content)), json.JSONDecoder(), 0
    while (space := _SPACE.match(text, at)) and space.end() < len(text):
        document, at = decoder.raw_decode(text, space.end())
        yield document


def _spans_in(document: Any) -> Iterator[Span]:
    match document:
        case {"resourceSpans": resources} | {"batches": resources} | {"result": {"resourceSpans": resources}}:
            return otlp.spans(resources or [])
        case {"data": traces} | ([{"processes": _}, *_] as traces):
            return jaeger.spans(traces or [])
        case {"processes": _}:
            return jaeger.spans([document])
        case [{"resourceSpans": _}, *_]:
            return otlp.spans([resource for each in document for resource in each["resourceSpans"]])
        case {"traceId": _}:
            return zipkin.spans([document])
        case list():
            return zipkin.spans(document)
    raise TypeError
