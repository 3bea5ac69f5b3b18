"""Times the measuring of a graph from simulated spans against parsing their JSON, and checks its interval."""

import json
import platform
import random
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pandas as pd

import srm_widgets as srm

SIZES = (100_000, 1_000_000)
MOST_TIMES_PARSING, MOST_GROWTH = 4, 13
TRIALS = 1000


def trace(rng: random.Random) -> list[dict[str, Any]]:
    """A random tree of calls among 40 services, with a client span and a server span for each. 1% of visits fail."""
    spans, trace_id = list[dict[str, Any]](), f"{rng.getrandbits(128):032x}"

    def add(parent: str, service: int, kind: str) -> dict[str, Any]:
        span = {"trace": trace_id, "span": f"{rng.getrandbits(64):016x}", "parent": parent, "kind": kind}
        start, name = 1_700_000_000_000_000 + 10 * len(spans), f"GET /{rng.randrange(3)}"
        spans.append(span | {"service": f"service {service}", "start": start, "name": name, "error": False})
        return spans[-1]

    def serve(parent: str, service: int, depth: int) -> bool:
        span = add(parent, service, "server")
        span["error"] = rng.random() < 0.01
        for _ in range(rng.randint(1, 3) if depth < 3 else 0):
            if not span["error"]:
                call = add(span["span"], service, "client")
                span["error"] = call["error"] = serve(call["span"], 13 * depth + rng.randint(1, 13), depth + 1)
        return bool(span["error"])

    serve("", 0, 0)
    return spans


def otlp(spans: list[dict[str, Any]]) -> Iterator[Any]:
    services: dict[str, list[Any]] = {}
    for each in spans:
        span = {"traceId": each["trace"], "spanId": each["span"], "parentSpanId": each["parent"], "name": each["name"]}
        span |= {"startTimeUnixNano": f"{each['start']}000", "endTimeUnixNano": f"{each['start'] + 5}000"}
        span |= {"kind": 2 + (each["kind"] == "client"), "status": {"code": 2} if each["error"] else {}}
        method = {"key": "http.request.method", "value": {"stringValue": "GET"}}
        services.setdefault(each["service"], []).append(span | {"attributes": [method]})
    for name, own in services.items():
        service = {"key": "service.name", "value": {"stringValue": name}}
        yield {"resource": {"attributes": [service]}, "scopeSpans": [{"spans": own}]}


def jaeger(spans: list[dict[str, Any]]) -> Iterator[Any]:
    def span(each: dict[str, Any]) -> dict[str, Any]:
        link = {"refType": "CHILD_OF", "traceID": each["trace"], "spanID": each["parent"]}
        tags = [{"key": "span.kind", "value": each["kind"]}, *[{"key": "error", "value": True}] * each["error"]]
        found = {"traceID": each["trace"], "spanID": each["span"], "references": [link] * bool(each["parent"])}
        found |= {"operationName": each["name"], "startTime": each["start"], "duration": 5}
        return found | {"processID": each["service"], "tags": tags}

    processes = {each["service"]: {"serviceName": each["service"]} for each in spans}
    yield {"spans": list(map(span, spans)), "processes": processes}


def zipkin(spans: list[dict[str, Any]]) -> Iterator[Any]:
    for each in spans:
        span = {"traceId": each["trace"], "id": each["span"], "parentId": each["parent"], "name": each["name"]}
        span |= {"timestamp": each["start"], "duration": 5, "kind": each["kind"].upper()}
        tags = {"http.method": "GET"} | ({"error": ""} if each["error"] else {})
        yield span | {"localEndpoint": {"serviceName": each["service"]}, "tags": tags}


def write(path: Path, form: Any, size: int) -> None:
    """One JSON document, with a trace after another."""
    opening, closing = {otlp: ('{"resourceSpans":[', "]}"), jaeger: ('{"data":[', "]}"), zipkin: ("[", "]")}[form]
    rng, count = random.Random(0), 0
    with path.open("w") as file:
        while count < size:
            spans = trace(rng)
            file.write(("," if count else opening) + json.dumps(list(form(spans)), separators=(",", ":"))[1:-1])
            count += len(spans)
        file.write(closing)


def in_this_process(task: str, path: str) -> None:
    """Prints the processor time of one task, and the megabytes by which it raised the peak memory."""
    srm.Architecture(traces="hotrod").reliability()
    before, start = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss, time.process_time()
    json.loads(Path(path).read_bytes()) if task == "parse" else srm.Architecture(traces=path).reliability()
    print(time.process_time() - start, (resource.getrusage(resource.RUSAGE_SELF).ru_maxrss - before) / 1e3)


def cost(task: str, path: Path) -> list[float]:
    """The least of three, each in a new process."""
    command = [sys.executable, __file__, task, str(path)]
    return min(list(map(float, subprocess.check_output(command).split())) for _ in range(3))


def coverage() -> float:
    """Of the 95% interval from 100 traces. The truth is the share of 100,000 further runs that succeeded."""
    rng, held = random.Random(1), 0
    truth = 1 - sum(trace(rng)[0]["error"] for _ in range(100_000)) / 100_000
    for _ in range(TRIALS):
        spans = pd.DataFrame([span for _ in range(100) for span in trace(rng)])
        row = srm.Architecture(traces=spans).intervals().iloc[0]
        held += row["lower"] <= truth <= row["upper"]
    return held / TRIALS


def main() -> None:
    print(f"Python {platform.python_version()} on {platform.machine()}")
    missed = []
    with tempfile.TemporaryDirectory() as folder:
        for form in (otlp, jaeger, zipkin):
            path, costs = Path(folder, "spans.json"), []
            for size in SIZES:
                write(path, form, size)
                (parsing, _), (seconds, memory) = cost("parse", path), cost("measure", path)
                costs.append((seconds, memory))
                print(
                    f"{form.__name__}, {size:,} spans in {path.stat().st_size / 1e6:.0f} MB: {seconds:.2f} s, which is "
                    f"{seconds / parsing:.1f} times the {parsing:.2f} s of json.loads; {memory:,.0f} MB of memory"
                )
            growth = max(large / small for small, large in zip(*costs, strict=True))
            missed += [form.__name__] * (seconds > MOST_TIMES_PARSING * parsing or growth > MOST_GROWTH)
    print(f"The 95% interval held the truth in {coverage():.1%} of {TRIALS}")
    if missed:
        raise SystemExit(f"Too slow, or out of step with the size: {', '.join(missed)}.")


if __name__ == "__main__":
    in_this_process(*sys.argv[1:]) if sys.argv[1:] else main()
