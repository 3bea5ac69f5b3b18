"""OpenTelemetry's own JSON."""

from collections.abc import Iterator
from typing import Any

from srm_widgets.architecture.spans.span import Span, peer_in

# The standard asks for numbers, but protobuf's own JSON has the names.
_CALLING = {3, 4, "SPAN_KIND_CLIENT", "SPAN_KIND_PRODUCER"}
_CONSUMING = {5, "SPAN_KIND_CONSUMER"}
_ERROR = {2, "2", "STATUS_CODE_ERROR"}


def spans(resources: list[Any]) -> Iterator[Span]:
    """From the list `resourceSpans`."""
    for resource in resources:
        service = _texts(resource.get("resource") or {}).get("service.name", "").strip()
        for scope in resource.get("scopeSpans") or resource.get("instrumentationLibrarySpans") or ():
            for span in scope.get("spans") or ():
                kind, status = span.get("kind"), span.get("status")
                yield Span(
                    span["traceId"].lower(),
                    span["spanId"].lower(),
                    (span.get("parentSpanId") or "").lower(),
                    service,
                    span.get("name") or "",
                    None if (start := span.get("startTimeUnixNano")) is None else int(start),
                    status.get("code") in _ERROR if status else False,
                    peer_in(_texts(span)) if kind in _CALLING else "",
                    "detached" if kind in _CONSUMING else "called",
                )


def _texts(owner: Any) -> dict[str, str]:
    return {each["key"]: (each.get("value") or {}).get("stringValue", "") for each in owner.get("attributes") or ()}
