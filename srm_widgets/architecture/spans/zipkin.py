"""Zipkin's JSON, version 2."""

from collections.abc import Iterator
from typing import Any

from srm_widgets.architecture.spans.span import Span, peer_in
from srm_widgets.data.checks import DataError


def spans(items: list[Any]) -> Iterator[Span]:
    """From a list of spans, or of lists of them."""
    for span in items:
        if isinstance(span, list):
            yield from spans(span)
            continue
        if "binaryAnnotations" in span:
            raise DataError("These spans are in Zipkin's format 1. Export them from /api/v2/traces.")
        tags, kind = span.get("tags") or {}, span.get("kind")
        yield Span(
            span["traceId"].lower(),
            span["id"].lower(),
            (span.get("parentId") or "").lower(),
            _service(span.get("localEndpoint")),
            span.get("name") or "",
            None if (start := span.get("timestamp")) is None else 1000 * int(start),
            "error" in tags,
            _service(span.get("remoteEndpoint")) or peer_in(tags) if kind in ("CLIENT", "PRODUCER") else "",
            "shared" if span.get("shared") else "detached" if kind == "CONSUMER" else "called",
        )


def _service(endpoint: Any) -> str:
    return (endpoint.get("serviceName") or "").strip() if endpoint else ""
