"""The JSON that Jaeger's query service and its Download button give."""

from collections.abc import Iterator
from typing import Any

from srm_widgets.architecture.spans.span import Span, peer_in


def spans(traces: list[Any]) -> Iterator[Span]:
    """From the list `data`."""
    for trace in traces:
        services = {key: (each.get("serviceName") or "").strip() for key, each in trace["processes"].items()}
        if not trace["spans"]:
            # A blank span stands in, so that the trace is named among those left out.
            yield Span(trace["traceID"].lower(), "", "", "", "", None, False)
        for span in trace["spans"] or ():
            tags = {tag["key"]: tag.get("value") for tag in span.get("tags") or ()}
            trace_id, kind = span["traceID"], tags.get("span.kind")
            parent, is_awaited = _parent(span.get("references") or (), trace_id)
            yield Span(
                trace_id.lower(),
                span["spanID"].lower(),
                parent.lower(),
                services.get(span.get("processID"), ""),
                span.get("operationName") or "",
                None if (start := span.get("startTime")) is None else 1000 * int(start),
                tags.get("error") in (True, "true", "True") or tags.get("otel.status_code") == "ERROR",
                peer_in(tags) if kind in ("client", "producer") else "",
                "called" if is_awaited and kind != "consumer" else "detached",
            )


def _parent(references: Any, trace: str) -> tuple[str, bool]:
    """The span that called this one, or else one that it follows from; and whether that waits for it."""
    followed = ""
    for each in references:
        if each.get("traceID", trace) == trace:
            if each["refType"] == "CHILD_OF":
                return each["spanID"], True
            followed = followed or each["spanID"]
    return followed, False
