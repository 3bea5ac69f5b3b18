"""Runs a simulated shop with known failure rates under OpenTelemetry's own SDK, and writes the files beside this one.

It needs opentelemetry-exporter-otlp-json-file 0.66b1 and opentelemetry-exporter-zipkin-json 1.45.1. Those are
pre-releases or tied to them, so the tests read what this wrote. Nothing is sent anywhere.
"""

import contextlib
import io
import json
import lzma
import random
from collections import Counter
from pathlib import Path

from opentelemetry.exporter.otlp.json.file.trace_exporter import FileSpanExporter
from opentelemetry.exporter.zipkin.json.v2 import JsonV2Encoder
from opentelemetry.exporter.zipkin.node_endpoint import NodeEndpoint
from opentelemetry.sdk.resources import Resource
from opentelemetry.sdk.trace import SpanLimits, TracerProvider
from opentelemetry.sdk.trace.export import SimpleSpanProcessor
from opentelemetry.sdk.trace.export.in_memory_span_exporter import InMemorySpanExporter
from opentelemetry.trace import SpanKind

RATES = {"shop": 0.02, "stock": 0.05, "payment": 0.2, "postgresql": 0.03}
CACHE_ERRORS, CHECKOUTS, REQUESTS = 0.3, 0.4, 600

random.seed(0)  # The SDK draws its ids from here too.
finished = {service: InMemorySpanExporter() for service in ("shop", "stock", "payment")}
tracers, truth = {}, {"visits": Counter(), "culprit": Counter(), "handled": Counter()}
for service, exporter in finished.items():
    provider = TracerProvider(resource=Resource({"service.name": service}), span_limits=SpanLimits(max_events=0))
    provider.add_span_processor(SimpleSpanProcessor(exporter))
    tracers[service] = provider.get_tracer("simulated shop")


def work(module):
    truth["visits"][module] += 1
    if random.random() < RATES[module]:
        truth["culprit"][module] += 1
        raise RuntimeError("simulated failure")


@contextlib.contextmanager
def serving(service, operation):
    with tracers[service].start_as_current_span(operation, kind=SpanKind.SERVER, attributes={"user.email": "secret"}):
        work(service)
        yield


def calling(service, operation, **attributes):
    return tracers[service].start_as_current_span(operation, kind=SpanKind.CLIENT, attributes=attributes)


def request(is_checkout):
    """Gives the cache's errors, which are survived."""
    with serving("shop", "POST /checkout" if is_checkout else "GET /item"):
        truth["visits"]["redis"] += 1
        missed = random.random() < CACHE_ERRORS
        with contextlib.suppress(TimeoutError), calling("shop", "GET", **{"db.system": "redis"}):
            if missed:
                raise TimeoutError
        with calling("shop", "GET"), serving("stock", "GET /stock"):  # noqa: SIM117 - the nesting is the call tree
            with calling("stock", "SELECT", **{"db.system.name": "postgresql"}):
                work("postgresql")
        if is_checkout:
            with calling("shop", "POST"), serving("payment", "POST /pay"):
                pass
    return missed


for _ in range(REQUESTS):
    with contextlib.suppress(RuntimeError):
        missed = request(random.random() < CHECKOUTS)
        truth["handled"]["redis"] += missed

otlp, zipkin = io.StringIO(), io.StringIO()
for service, exporter in finished.items():
    spans, endpoint = exporter.get_finished_spans(), NodeEndpoint()
    endpoint.service_name = service
    for first in range(0, len(spans), 512):
        FileSpanExporter(stream=otlp).export(spans[first : first + 512])
        print(JsonV2Encoder().serialize(spans[first : first + 512], endpoint), file=zipkin)
for name, text in (("otlp", otlp), ("zipkin", zipkin)):
    Path(__file__).with_name(f"{name}.jsonl.xz").write_bytes(lzma.compress(text.getvalue().encode()))
Path(__file__).with_name("truth.json").write_text(json.dumps({"rates": RATES, "checkouts": CHECKOUTS, **truth}) + "\n")
