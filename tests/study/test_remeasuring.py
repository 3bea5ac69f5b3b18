"""A graph that was measured from traces is saved, reported, written as code and refreshed."""

import json
import shutil

import pandas as pd
import pytest

import srm_widgets as srm
from srm_widgets.study.study import state_of
from srm_widgets.widgets.parts.bars import bars


def record(path, failures, services=("ui", "db")):
    """Ten simulated requests, of which the first few fail in the last service."""
    rows = [
        f"{run},{service},{k},{'error' if run < failures else 'ok'},{'get' if run % 2 else 'put'}"
        for run in range(10)
        for k, service in enumerate(services)
    ]
    path.write_text("\n".join(["trace,service,start,status,operation", *rows]))
    return path


@pytest.fixture
def study(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return srm.Study(architecture=srm.Architecture({"ui": 0.5}, traces=record(tmp_path / "spans.csv", 2)))


def run(study):
    exec(study.to_code(), names := {})
    return names


def test_it_opens_whole_in_another_folder_and_is_refreshed_there(study, tmp_path):
    (tmp_path / "moved").mkdir()
    for path in (study.save("a.srm.json"), "spans.csv"):
        shutil.move(path, tmp_path / "moved")
    back = srm.Study.load("moved/a.srm.json")
    assert back.architecture._graph.profiles == study.architecture._graph.profiles
    assert back.architecture.recording.table.equals(study.architecture.recording.table)
    assert not bars(state_of(back), None, with_scope=False)
    record(tmp_path / "moved" / "spans.csv", 4)
    assert [bar["kind"] for bar in bars(state_of(back), None, with_scope=False)] == ["traces"]
    change = back.refresh()
    assert back.architecture.reliability() == pytest.approx(0.5 * 0.6)
    assert "stays for 'ui'" in str(change)
    change.undo()
    assert back.architecture.reliability() == pytest.approx(0.5 * 0.8)


@pytest.mark.parametrize("damage", [{"routes": [[-1, "get", False, "ui"]]}, {"routes": []}, {"remarks": {"x": 1}}])
def test_a_damaged_recording_is_refused(study, damage):
    path = study.save("a.srm.json")
    saved = json.loads(path.read_text())
    saved["architecture"]["recording"] |= damage
    path.write_text(json.dumps(saved))
    with pytest.raises(srm.DataError, match="damaged"):
        srm.Study.load(path)


def test_the_code_reads_the_file_while_that_gives_the_graph_and_else_writes_it_out(study, tmp_path):
    study.update(graph_settings={"mix": {"get": 3, "put": 1, "gone": 1}})
    assert 'traces="spans.csv"' in study.to_code()
    assert run(study)["system"] == study.architecture
    study.architecture = study.architecture.with_profile("put", {}, exit="ui")
    record(tmp_path / "spans.csv", 9)
    assert run(study)["reliability"] == pytest.approx(0.5 * (0.75 * 0.8 + 0.25))
    bundled = srm.Study(architecture=srm.Architecture(traces="hotrod", by="operation"))
    assert run(bundled)["system"] == bundled.architecture


def test_the_report_has_what_was_measured(tmp_path):
    report = srm.Study(architecture=srm.Architecture(traces="hotrod")).report(tmp_path / "a.md").read_text()
    assert all(each in report for each in ("120 traces", "1,458", "270", "unproven", "Modules by gain", "Sampling"))


def test_a_refresh_takes_new_modules_and_keeps_a_profile_of_the_users(study, tmp_path):
    study.architecture = study.architecture.with_profile("mine", {("ui", "db"): 1}).with_modules({"db": {"cost": 2}})
    words = str(study.refresh(record(tmp_path / "week2.csv", 1, ("ui", "cache", "db"))))
    assert all(each in words for each in ("'cache'", "'mine'"))
    assert study.architecture.modules["db"] == {"passes": 9, "runs": 10, "cost": 2}
    assert (study.architecture.profile, list(study.architecture.transitions)) == ("mine", [("ui", "db")])
    assert ("ui", "cache") in study.architecture.with_profile("default").transitions


def test_traces_of_another_system_change_nothing(study, tmp_path):
    before = study.architecture
    with pytest.raises(srm.DataError, match="not spans from the system"):
        study.refresh(record(tmp_path / "other.csv", 1, ("a", "b")))
    assert "as before" in str(study.refresh())
    assert study.architecture is before


def test_failure_data_and_traces_are_refreshed_together_or_each_by_its_own_file(study, tmp_path):
    def log(count):
        pd.DataFrame({"failure time": [k * k for k in range(1, count + 1)]}).to_csv("log.csv", index=False)
        return "log.csv"

    def now():
        return study.data.n_failures, study.architecture.modules["db"]["passes"]

    study.data = log(8)
    log(9), record(tmp_path / "spans.csv", 3)
    change = study.refresh()
    assert (change.new, now()) == (1, (9, 7))
    change.undo()
    assert now() == (8, 8)
    study.refresh("spans.csv")
    assert now() == (8, 7)
    study.refresh(log(10))
    assert now() == (10, 7)
