"""From distributed traces to a module graph."""

import gzip
import json
import random
import zipfile
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.stats import binomtest

import srm_widgets as srm

SDK = Path(__file__).with_name("sdk")


@dataclass
class Call:
    service: str
    failed: bool = False
    callees: list = field(default_factory=list)
    operation: str = "serve"


def rows_of(*trees):
    """A server span for each call, below a client span of its caller's that is never marked as an error."""
    rows = []

    def add(trace, parent, service, operation, kind, failed):
        row = {"trace": f"a{trace:x}", "span": f"b{len(rows):x}", "parent": parent, "service": service}
        rows.append(row | {"operation": operation, "start": len(rows) + 1, "kind": kind, "error": failed})
        return rows[-1]["span"]

    def walk(trace, call, parent):
        own = add(trace, parent, call.service, call.operation, "server", call.failed)
        for callee in call.callees:
            walk(trace, callee, add(trace, own, call.service, "call", "client", False))

    for trace, tree in enumerate(trees):
        walk(trace, tree, "")
    return rows


def otlp(rows):
    def line(row):
        span = {"traceId": row["trace"], "spanId": row["span"], "parentSpanId": row["parent"].upper()}
        span |= {"name": row["operation"], "startTimeUnixNano": str(row["start"]), "status": {"code": 2 * row["error"]}}
        span |= {
            "kind": {"server": 2, "client": 3, "consumer": 5}[row["kind"]],
            "attributes": texts(row.get("tags", {})),
        }
        resource = {"attributes": texts({"service.name": row["service"]})}
        return json.dumps({"resourceSpans": [{"resource": resource, "scopeSpans": [{"spans": [span]}]}]})

    def texts(values):
        return [{"key": key, "value": {"stringValue": value}} for key, value in values.items()]

    return "\n".join(map(line, rows))


def jaeger(rows):
    traces = {}
    for row in rows:
        trace = traces.setdefault(row["trace"], {"spans": [], "processes": {}})
        trace["processes"][f"p{row['service']}"] = {"serviceName": row["service"]}
        link = {"refType": "FOLLOWS_FROM" if row["kind"] == "consumer" else "CHILD_OF", "spanID": row["parent"]}
        tags = {"error": row["error"], "span.kind": row["kind"].replace("consumer", "server"), **row.get("tags", {})}
        span = {"traceID": row["trace"], "spanID": row["span"], "references": [link] * bool(row["parent"])}
        span |= {"operationName": row["operation"], "startTime": row["start"], "processID": f"p{row['service']}"}
        trace["spans"].append(span | {"tags": [{"key": key, "value": value} for key, value in tags.items()]})
    return json.dumps({"data": list(traces.values())})


def zipkin(rows):
    def span(row):
        found = {"traceId": row["trace"], "id": row["span"], "parentId": row["parent"] or None}
        found |= {"name": row["operation"], "timestamp": row["start"], "kind": row["kind"].upper()}
        tags = row.get("tags", {}) | ({"error": ""} if row["error"] else {})
        return found | {"localEndpoint": {"serviceName": row["service"]}, "tags": tags, "shared": row.get("shared")}

    return json.dumps(list(map(span, rows)))


def shared_zipkin(rows):
    """Each server span takes the id and the parent of its client span."""
    by_id = {row["span"]: row for row in rows}
    client = {row["span"]: row["parent"] for row in rows if row["kind"] == "server" and row["parent"]}
    return zipkin(
        row
        | {"span": row["parent"], "parent": client.get(above := by_id[row["parent"]]["parent"], above), "shared": True}
        if row["span"] in client
        else row | {"parent": client.get(row["parent"], row["parent"])}
        for row in rows
    )


def table(rows):
    return pd.DataFrame(rows).to_csv(index=False)


JSON_FORMATS = [otlp, jaeger, zipkin]


@pytest.fixture(scope="module")
def measure(tmp_path_factory):
    path = tmp_path_factory.mktemp("spans") / "spans"

    def measure(text, *arguments, **options):
        path.write_bytes(text if isinstance(text, bytes) else text.encode())
        return srm.Architecture(*arguments, traces=path, **options)

    return measure


def counts(system):
    return {name: tuple(row) for name, row in system.recording.table.iterrows()}


def kinds(system):
    return [each.kind for each in system._solved.analysis().problems]


def test_the_recording_of_hotrod_blames_the_customer_service():
    system = srm.Architecture(traces="hotrod")
    assert counts(system) == {
        "frontend": (120, 0, 0),
        "customer": (120, 12, 0),
        "mysql": (108, 0, 0),
        "driver": (108, 0, 0),
        "redis": (1458, 0, 270),
        "route": (1080, 0, 0),
    }
    assert system.reliability() == pytest.approx(0.9, abs=1e-12)
    assert system.table()["gain"].loc[lambda gain: gain > 0].to_dict() == {"customer": pytest.approx(0.1)}
    assert (dict(system.entry), system.exit, system.problems().empty) == ({"frontend": 1}, ("route",), True)
    assert "Mend 'customer'" in repr(system)
    assert system._repr_html_().count("unproven") == 3
    by_operation = srm.Architecture(traces="hotrod", by="operation")
    assert counts(by_operation)["redis GetDriver"] == (1350, 0, 270)
    assert by_operation.reliability() == pytest.approx(0.9)


@st.composite
def trees(draw, depth=0, caller=None):
    service = draw(st.sampled_from([each for each in "abcd" if each != caller]))
    callees = draw(st.lists(trees(depth + 1, service), max_size=3 - depth)) if depth < 3 else []
    return Call(service, draw(st.booleans()), callees, draw(st.sampled_from(["read", "write"])))


def by_recursion(forest):
    """The rule, worked on the calls themselves."""

    def walk(call):
        return [call, *(each for callee in call.callees for each in walk(callee))]

    def culprit(call):
        return next((culprit(each) for each in reversed(call.callees) if each.failed), call)

    visits, blamed, handled = Counter(), Counter(), Counter()
    for tree in forest:
        for call in walk(tree):
            visits[call.service] += 1
            handled[call.service] += call.failed and not tree.failed
            if tree.failed and call is culprit(tree):
                blamed[call.service] += 1
                break
    return {name: (visits[name], blamed[name], handled[name]) for name in visits}


@settings(max_examples=60, derandomize=True, deadline=None)
@given(st.lists(trees(), min_size=1, max_size=6), st.integers(0, 9))
def test_the_reliability_is_the_share_of_runs_that_succeeded_in_every_format(measure, forest, seed):
    rows, share = rows_of(*forest), sum(not tree.failed for tree in forest) / len(forest)
    random.Random(seed).shuffle(rows)
    for write in (*JSON_FORMATS, shared_zipkin, table):
        system = measure(write(rows))
        assert counts(system) == by_recursion(forest)
        assert system.reliability() == pytest.approx(share, abs=1e-9)
    assert srm.Architecture(traces=pd.DataFrame(rows), by="operation").reliability() == pytest.approx(share, abs=1e-9)
    assert system.compare_profiles()["reliability"].between(0, 1).all()
    assert system.intervals().iloc[0]["lower"] <= share + 1e-9


@pytest.mark.parametrize("name", ["otlp", "zipkin"])
def test_files_from_opentelemetrys_sdk_give_back_the_rates_of_a_simulated_shop(name, tmp_path):
    truth = json.loads((SDK / "truth.json").read_text())
    system = srm.Architecture(traces=SDK / f"{name}.jsonl.xz")
    found = system.recording.table
    for column in found:
        assert found[column].loc[lambda count: count > 0].to_dict() == truth[column]
    for module, rate in truth["rates"].items():
        assert binomtest(found.loc[module, "culprit"], found.loc[module, "visits"], rate).pvalue > 0.01
    browsing = (1 - pd.Series(truth["rates"]).drop("payment")).prod()
    expected = {"GET /item": browsing, "POST /checkout": browsing * (1 - truth["rates"]["payment"])}
    for profile, reliability in expected.items():
        assert system.intervals(profile=profile).iloc[0]["lower"] < reliability
        assert system.intervals(profile=profile).iloc[0]["upper"] > reliability
    assert system.reliability(profile=system.recording.requests["share"]) == pytest.approx(
        system.reliability(), abs=0.002
    )
    study = srm.Study(architecture=system)
    assert "secret" not in study.save(tmp_path / "a.srm.json").read_text() + study.to_code()


@pytest.mark.parametrize("write", JSON_FORMATS)
def test_a_call_to_a_database_is_one_visit_unless_the_database_has_spans_of_its_own(measure, write):
    rows = rows_of(Call("api", True, [Call("x"), Call("api"), Call("x")]))
    root, to_x, x, outer, inner, last, _ = rows
    database = {"kind": "client", "tags": {"db.system": "pg"}}
    rows = [root, to_x | database, x, outer | database, inner | database, last | database | {"error": True}]
    assert counts(measure(write(rows))) == {"api": (1, 0, 0), "x": (1, 0, 0), "pg": (2, 1, 0)}


@pytest.mark.parametrize("write", JSON_FORMATS)
def test_work_that_is_not_waited_for_is_never_the_culprit(measure, write):
    rows = rows_of(
        Call("api", True, [Call("db", True), Call("mailer", True)]), Call("api", False, [Call("mailer", True)])
    )
    rows = [row | {"kind": "consumer"} if row["service"] == "mailer" else row for row in rows]
    assert counts(measure(write(rows))) == {"api": (2, 0, 0), "db": (1, 1, 0), "mailer": (1, 0, 1)}


@pytest.mark.parametrize("write", [*JSON_FORMATS, table])
@pytest.mark.parametrize(
    ("damage", "reason"),
    [
        (lambda root, call, callee: [root, callee], "parent is missing"),
        (lambda root, call, callee: [root, call, callee | {"parent": ""}], "more than one"),
        (lambda root, call, callee: [root, call | {"parent": callee["span"]}, callee], "loop"),
        (lambda root, call, callee: [root | {"parent": callee["span"]}, call, callee], "loop"),
        (lambda root, call, callee: [root, call, callee, callee | {"error": True}], "same id"),
        (lambda root, call, callee: [root, call, callee | {"service": ""}], "no service"),
    ],
)
def test_a_broken_trace_is_named_and_not_counted(measure, write, damage, reason):
    rows = rows_of(Call("ui", True, [Call("db")]), Call("ui", False, [Call("db")]))
    with pytest.warns(UserWarning, match=f"1 trace .*{reason}.*: a0"):
        system = measure(write([*damage(*rows[:3]), *rows[3:]]))
    assert (system.reliability(), kinds(system)) == (1, ["left out"])
    assert system.recording.left_out.to_numpy().tolist() == [[1, ("a0",)]]
    with pytest.raises(srm.DataError, match=f"no whole trace.*a0.*{reason}"):
        measure(write(damage(*rows[:3])))


@pytest.mark.parametrize("write", [*JSON_FORMATS, table])
def test_repeated_spans_and_a_slow_clock_are_mended_and_told(measure, write):
    rows = rows_of(Call("ui", True, [Call("cache"), Call("api", True, [Call("db", True)])]))
    late = [row | {"start": row["start"] + 100 * (row["service"] in ("ui", "cache"))} for row in rows]
    system = measure(write(late * 2))
    assert system.transitions == measure(write(rows)).transitions
    assert (counts(system)["db"], set(kinds(system))) == ((1, 1, 0), {"twice", "clock", "impassable"})


def test_a_service_that_is_down_and_is_retried_in_vain_is_the_one_to_mend(measure):
    down = Call("ui", True, [Call("pay", True), Call("pay", True)])
    system = measure(otlp(rows_of(*[down] * 5, Call("ui", True), *[Call("ui")] * 4)))
    assert system.reliability() == pytest.approx(0.4)
    assert "Mend 'pay'" in repr(system)
    assert system.with_modules({"pay": 1.0}).reliability() == pytest.approx(0.9)


@pytest.mark.parametrize("failures", [0, 20])
def test_the_interval_is_near_the_exact_one_for_the_runs_however_many_modules_never_failed(measure, failures):
    forest = [Call("ui", run < failures, [Call(f"m{k}", k == run < failures) for k in range(30)]) for run in range(200)]
    row = measure(table(rows_of(*forest))).intervals().loc["failure_probability"]
    assert [row["lower"], row["upper"]] == pytest.approx(list(binomtest(failures, 200).proportion_ci()), rel=0.1)


def test_a_deep_trace_needs_no_recursion():
    rows = [("t", k + 1, k, "ab"[k % 2], k, "error") for k in range(3000)]
    log = pd.DataFrame(rows, columns=["traceId", "spanId", "parentSpanId", "service.name", "startTime", "status"])
    assert counts(srm.Architecture(traces=log)) == {"a": (1500, 0, 0), "b": (1500, 1, 0)}


def test_traces_may_be_spread_over_packed_files_of_several_formats(tmp_path):
    rows = rows_of(*[Call("ui", k == 0, [Call("db", k < 2)]) for k in range(4)])
    rows = [row | {"start": 1} for row in rows]
    (tmp_path / "1.gz").write_bytes(gzip.compress(otlp(rows[::2]).encode()))
    with zipfile.ZipFile(tmp_path / "2.zip", "w") as archive:
        archive.writestr("a.json", jaeger(rows[1::4]))
        archive.writestr("b.json", otlp(rows[3::4]).encode("utf-16"))
    for source in (tmp_path / "*", [tmp_path / "1.gz", str(tmp_path / "2.zip")]):
        system = srm.Architecture(traces=source)
        assert counts(system) == {"ui": (4, 0, 0), "db": (4, 1, 1)}
    (tmp_path / "3.csv").write_text("a,b")
    with pytest.raises(srm.DataError, match=r"3\.csv holds no spans"):
        srm.Architecture(traces=tmp_path / "*")


def test_values_that_are_given_win(measure):
    text = otlp(rows_of(Call("ui", True, [Call("5", True)]), Call("ui", False, [Call("5")])))
    system = measure(text, {"ui": 0.9, 5: {"cost": 3}})
    assert system.modules == {"ui": {"reliability": 0.9}, 5: {"passes": 1, "runs": 2, "cost": 3}}
    assert "down 0.05 from 0.5" in repr(system)
    assert measure(text, None, {("ui", 5): 0.5}, exit=["ui", 5]).reliability() == pytest.approx(0.75)
    assert (
        measure(
            text, profiles={"quick": {"transitions": {}, "entry": "ui", "exit": "ui"}}, profile="quick"
        ).reliability()
        == 1
    )
    with pytest.raises(ValueError, match="Did you mean 'serve'"):
        measure(text, profile="serv")


def test_spans_can_measure_a_graph_that_was_drawn_but_only_one_recording_at_a_time():
    system = srm.Architecture({"frontend": 0.5}, {}, "frontend", "frontend").with_profile("live", traces="hotrod")
    assert system.compare_profiles()["reliability"].to_dict() == pytest.approx(
        {"default": 0.5, "live": 0.45, "HTTP GET /dispatch": 0.45}
    )
    with pytest.raises(ValueError, match="has a recording already"):
        system.with_profile("other", traces="hotrod")
    with pytest.raises(srm.DataError, match="whole graph"):
        srm.Architecture(profiles={"day": {"traces": SDK / "otlp.jsonl.xz"}})


def test_rare_kinds_of_request_are_joined_and_queries_are_dropped(measure):
    forest = [Call("ui", operation=f"GET /item/{k}") for k in range(30)]
    forest += [Call("ui", operation=f"GET /find?q={k}") for k in range(3)] + [Call("ui", operation="default")] * 2
    system = measure(otlp(rows_of(*forest)))
    runs = system.recording.requests["runs"]
    assert (runs.head(3).to_dict(), len(system.profiles)) == (
        {"other requests": 12, "GET /find": 3, "default alone": 2},
        22,
    )


def test_a_log_with_no_status_gives_the_paths_and_no_reliability(measure):
    system = measure("trace_id,service,timestamp\n1,db,2024-03-04T10:00:01\n1,ui,2024-03-04T10:00:00\n2,ui,2024-03-05")
    assert (system.modules, dict(system.transitions)) == ({"ui": {}, "db": {}}, {("ui", "db"): 0.5})
    assert set(kinds(system)) == {"reliability", "statuses", "parents"}


@pytest.mark.parametrize(("good", "bad"), [("OK", "Error"), ("", "STATUS_CODE_ERROR"), ("1", "2"), ("404", "503")])
def test_a_log_with_no_parents_blames_the_last_span_that_failed(measure, good, bad):
    system = measure(f"run;service;time;status\n1;ui;1;{bad}\n1;db;2;{bad}\n1;db;3;{bad}\n2;ui;1;{good}\n2;db;2;{good}")
    assert counts(system) == {"ui": (2, 0, 0), "db": (3, 1, 0)}


def test_the_tag_component_does_not_hide_the_spans(measure):
    system = measure("trace,span,parent,service,component,start,status\n1,a,,ui,http,1,error\n1,b,a,db,jdbc,2,error")
    assert counts(system) == {"ui": (1, 0, 0), "db": (1, 1, 0)}


def test_a_trace_with_no_spans_is_named(measure):
    export = json.loads(jaeger(rows_of(Call("ui"))))
    export["data"].append({"traceID": "b7", "spans": [], "processes": {}})
    with pytest.warns(UserWarning, match="1 trace .*: b7"):
        assert measure(json.dumps(export)).recording.used == 1


@pytest.mark.parametrize(
    "text",
    [
        "Key,Status,Resolved" + "".join(f"\nA-{k},Resolved,2024-03-0{k}" for k in range(1, 6)),
        "Key,Summary" + "".join(f"\nA-{k},Move {k} -> {k + 1}" for k in range(5)),
        "Export of spans\ntrace_id,service,start\n1,ui,1",
    ],
)
def test_another_table_does_not_become_modules(measure, text):
    with pytest.raises(srm.DataError, match="is not traces"):
        measure(text)


def test_a_log_of_modules_reads_as_it_always_has(measure):
    system = measure("trace_id,module,service,time,status\n1,a,x,1,error\n1,b,x,2,error")
    assert system == srm.Architecture(traces=[["a", "b"]])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ('{"issues": [{"key": "A-1"}]}', "cannot be read as traces"),
        ('{"resourceLogs": []}', "cannot be read as traces"),
        ('[{"id": 1}]', "'traceId' is missing"),
        ('[["ui", "db"]]', "cannot be read as traces"),
        ("[" * 100_000, "cannot be read as traces"),
        ('{"data": []}', "no whole trace"),
        ('[{"traceId": "1", "id": "1", "binaryAnnotations": []}]', "format 1"),
        (otlp(rows_of(Call("a"), Call("a")))[:-9], "not valid JSON at line 2"),
        (b"\x89PNG\r\n\x1a\n", "not UTF-8 text.*OTLP"),
        ("<?xml version='1.0'?>\n<rss/>", "is not traces"),
        ("Key,Created\n" + "".join(f"A-{k},2024-01-0{k}\n" for k in range(1, 6)), "is not traces"),
        ("Module,Availability\nui,0.9", "is not traces"),
        ("trace_id,svc,timestamp\n1,ui,5", "is not traces"),
        ("trace,service,start,status\n1,ui,1,0\n2,ui,1,1", "Line 3 has '1'"),
        ("trace,service,start,status\n,ui,1,ok", "Line 2 has no trace"),
        ("trace,service,start,parent\n1,ui,1,", "no column 'span'"),
        ("trace,service,start\n1,ui,noon", "in order by 'noon'"),
    ],
    ids=lambda value: ascii(value[:20]),
)
def test_a_file_of_another_kind_is_refused(measure, content, message):
    with pytest.raises(srm.DataError, match=message):
        measure(content)


def test_an_address_is_refused_and_not_repeated():
    with pytest.raises(srm.DataError, match="not fetched") as error:
        srm.Architecture(traces="http://127.0.0.1:9/api/traces?token=secret")
    assert "secret" not in str(error.value)


def test_by_is_checked():
    with pytest.raises(ValueError, match="Did you mean 'operation'"):
        srm.Architecture(traces="hotrod", by="operations")
    with pytest.raises(ValueError, match="needs traces that are spans"):
        srm.Architecture(traces=[["a"]], by="operation")
