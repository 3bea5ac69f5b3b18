"""Saving, opening and "show as code": each must give back exactly the study."""

import json
import os
import shutil
from pathlib import Path

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import srm_widgets as srm
from srm_widgets.data.base import labelled

ODD = "<b>\"a'\n$x$ {y} =1+1 \\ é"
VERSION_1 = Path(__file__).with_name("version_1.srm.json")


def full_study():
    data = srm.datasets.load("ntds").with_details(
        start=pd.Timestamp("2024-03-01", tz="Europe/Paris"),
        fault_ids=[ODD, *range(32), 5],
        coverage={100: 0.5, 849: 0.9},
        effort={ODD: {300: 0.1, 600: 0.2, 849: 0.7}},
        size={0: 10, 50: 14},
    )
    study = srm.Study(data, "musa_basic", overlays=["weibull", "chang_leu_evolving"])
    study.range = (9, 800)
    study.set_params(B=0.9, nu0=40)
    study.update(locked=["nu0"], refit_others=True, mission=7, worst_case=srm.worst_case(50, 2))
    study.targets = {"mttf": 400, "horizon": 100, "test_cost": 1, "failure_cost": 500, "rule": "ever_accepted"}
    shared = srm.fit("shanthikumar", data).with_params(N=40)
    modules = {
        ODD: {"reliability": 0.99, "x": 5, "y": 6, "cost": 2},
        7: (99, 100),
        "db": (shared, 0.1),
        "io": (shared, 2),
        "new": None,
    }
    system = srm.Architecture(modules, {(ODD, 7): 1.0, (7, "db"): 0.5, (7, "io"): None}, ODD, ["db", "io"])
    study.architecture = system.with_profile("staff", traces=[[ODD, 7, "db"], [ODD, "io"]])
    return study


def tracker_study():
    classes = {"Version": [*"112122222"], ODD: [ODD, "ui", None] * 3}
    times, closed = [1, 2, 9, 10, 11, 13, 14, 16, 19], [4, None, 9.5, 20, None, 14, 15, None, 19]
    data = srm.FailureTimes(times, 20, "days", closed=closed, classes=classes, start="2024-01-01").to_counts(10)
    data = labelled(data.with_details(effort={"E": range(1, 11), "F": [3, 1] * 5}), warnings=(ODD,))
    targets = {"open_defects": 0, "fixing": 1.5, "arrivals": 0, "field": "no_fixes"}
    chosen = {"release": ("Version", "2"), "part": (ODD, ODD), "covariates": ["F"], "subsets": True}
    return srm.Study(data, "cox_geometric", targets=targets, plan={"effort": {"F": [2, 4]}, "budget": 9}, **chosen)


def tweaked(data, model, refit=False, **values):
    study = srm.Study(data, model)
    study.refit_others = refit
    study.set_params(**values)
    return study


def graph_alone():
    study = srm.Study()
    study.architecture = srm.Architecture({"a": 0.9, "b": None})
    return study


STUDIES = {
    "everything": full_study,
    "a tracker": tracker_study,
    "empty": srm.Study,
    "a graph alone": graph_alone,
    "least squares": lambda: srm.Study("tropico", "hgdm", overlays=["weibull"]),
    "converted": lambda: srm.Study(srm.datasets.load("printer1").to_times(), "chang_leu", method="posterior_mean"),
    "refitted": lambda: tweaked("musa_sys1", "weibull", True, shape=1.1),
    "moved at a limit": lambda: tweaked("musa_ss2", "goel_okumoto", b=1e-8),
    "unequal counts": lambda: srm.Study(srm.FailureCounts([9, 4, 0, 2], [0.1, 0.3, 1, 2.5], ODD)),
}


def describe(system):
    if system is None:
        return None
    arguments = system._graph.arguments()
    for fields in arguments["modules"].values():
        if isinstance(fields, dict) and (fit := fields.get("fit")):
            fields["fit"] = (fit.model.name, dict(fit.params), fit.remaining_faults)
    return arguments


def assert_same_fit(one, other):
    assert (one is None) == (other is None)
    if one:
        assert (one.model, one.method) == (other.model, other.method)
        assert dict(one.params) == pytest.approx(dict(other.params), rel=1e-12)
        assert [one.log_likelihood, one.mttf] == pytest.approx([other.log_likelihood, other.mttf], rel=1e-9)


@pytest.mark.parametrize("name", STUDIES)
def test_a_study_comes_back_whole(name, tmp_path):
    study, path = STUDIES[name](), tmp_path / "a.srm.json"
    study.save(path)
    back = srm.Study.load(path)
    for setting in (
        "data",
        "range",
        "part",
        "release",
        "model",
        "overlays",
        "method",
        "locked",
        "refit_others",
        "mission",
        "worst_case",
        "targets",
    ):
        assert getattr(back, setting) == getattr(study, setting), setting
    assert_same_fit(back.fit, study.fit)
    assert describe(back.architecture) == describe(study.architecture)
    assert back.save(tmp_path / "b.srm.json").read_bytes() == path.read_bytes()


@pytest.mark.filterwarnings("ignore:Module 'new' cannot be reached")
@pytest.mark.parametrize("name", STUDIES)
def test_its_code_gives_what_is_on_show(name):
    study, names = STUDIES[name](), {}
    exec(study.to_code(), names)
    assert_same_fit(names.get("fit"), study.fit)
    for ours, theirs in zip(names.get("overlays", ()), study.overlay_fits, strict=True):
        assert_same_fit(ours, theirs)
    assert describe(names.get("system")) == describe(study.architecture)


def test_the_code_is_short(sys1, tmp_path, monkeypatch):
    assert tweaked(sys1, "weibull", shape=1).to_code().splitlines()[2:5] == [
        'data = srm.datasets.load("musa_sys1")',
        'fit = srm.fit("weibull", data).with_params(shape=1)',
        "assessment = srm.assess(data, horizon=18000)",
    ]
    monkeypatch.chdir(tmp_path)
    srm.datasets.load("musa_sys5").to_frame()[["gap"]].to_csv("log.csv", index=False)
    assert 'data = srm.read("log.csv", unit="seconds")' in srm.Study(srm.read("log.csv", unit="seconds")).to_code()


def test_a_version_3_file_opens_for_good(tmp_path):
    shutil.copy(VERSION_1.with_name("version_3.srm.json"), tmp_path)
    study = srm.Study.load(tmp_path / "version_3.srm.json")
    editor = srm.ModuleGraphEditor(study)
    assert (study.data.n_failures, study.data.end, study.release) == (2, 5, None)
    assert (editor.method, editor.rank_by, editor.budget) == ("gokhale", "budget", 25)
    (tmp_path / "exports").mkdir()
    (tmp_path / "exports" / "issues.csv").write_text(
        "Key,Created,Priority,Version,Assignee\n"
        "A-7,2024-03-09 09:00,High,2.0,First Person\n"
        "A-6,2024-03-08 09:00,High,2.0,First Person\n"
        "A-5,2024-03-05 09:00,High,1.0,Second Person\n"
        "A-4,2024-03-04 09:00,High,1.0,First Person\n"
        "A-3,2024-03-03 09:00,Low,1.0,First Person\n"
        "A-2,2024-03-02 09:00,High,1.0,First Person\n"
        "A-1,2024-03-01 09:00,High,1.0,First Person\n"
    )
    # The filter leaves out was skipped, and the release was waiting for its first defect.
    assert study.refresh().new == 2
    assert (list(study.data.times), study.release) == ([0.375, 3.375, 7.375, 8.375], ("Version", "2.0"))


def test_a_version_3_file_with_criteria_opens_for_good():
    study = srm.Study.load(VERSION_1.with_name("version_3_criteria.srm.json"))
    criteria = srm.Criterion(open_defects=0, where={"Priority": "High"}), srm.Criterion(new_defects=2, within="1 week")
    assert (study.criteria, study.predecessors, study.targets["horizon"]) == (criteria, ("1.0",), "2024-03-14")
    assert list(srm.gate(study.fit.data, criteria, by=1).blocking["key"]) == ["A-5", "A-7"]


def test_a_version_2_file_opens_for_good():
    study, expected = srm.Study.load(VERSION_1.with_name("version_2.srm.json")), tracker_study()
    for name in ("data", "part", "release", "model", "covariates", "subsets", "plan", "targets"):
        assert getattr(study, name) == getattr(expected, name), name
    assert (study.data.n_open, study.data.warnings, study.fit.data.n_failures) == (3, (ODD,), 1)


def test_a_version_1_file_opens_for_good():
    study, expected = srm.Study.load(VERSION_1), full_study()
    assert (study.data, study.range, study.locked, study.targets) == (
        expected.data,
        (9, 800),
        {"nu0"},
        expected.targets,
    )
    assert (study.fit.params["nu0"], study.fit.params["B"], study.worst_case.failures_per_fix) == (40, 0.9, 2)
    assert describe(study.architecture)["profiles"] == describe(expected.architecture)["profiles"]
    assert study.architecture.modules["db"]["fit"] is study.architecture.modules["io"]["fit"]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda text: text[:500], "not valid JSON"),
        (lambda text: "[" * 100_000, "not valid JSON"),
        (lambda text: "[1, 2]", "not a saved study"),
        (lambda text: text.replace('"version": 1', '"version": 4'), "version 4, from a newer srm-widgets"),
        (lambda text: text.replace('"locked"', '"lokced"'), "'lokced' should not be"),
        (lambda text: text.replace('"weibull"', '"mine"'), "uses the model 'mine'"),
        (lambda text: text.replace("[9, 21,", "[9, -21,"), "damaged: Failure time 2 is negative"),
        (lambda text: text.replace('"coverage"', '"covrage"'), "damaged"),
    ],
)
def test_a_damaged_or_newer_file_is_refused(change, message, tmp_path):
    (path := tmp_path / "a.srm.json").write_text(change(VERSION_1.read_text("utf-8")), "utf-8")
    with pytest.raises(srm.DataError, match=message):
        srm.Study.load(path)


@settings(max_examples=150)
@given(st.data(), st.sampled_from([None, -1, 1e300, "x", [], {}, [[]], True]))
def test_any_damage_gives_a_study_or_a_data_error(tmp_path_factory, draw, junk):
    saved = part = json.loads(VERSION_1.read_bytes())
    while True:
        key = draw.draw(st.sampled_from(list(part) if isinstance(part, dict) else range(len(part))))
        if not (isinstance(part[key], dict | list) and part[key] and draw.draw(st.integers(0, 4))):
            break
        part = part[key]
    part[key] = junk
    (path := tmp_path_factory.getbasetemp() / "damaged.srm.json").write_text(json.dumps(saved))
    try:
        outcome = repr(srm.Study.load(path))
    except srm.DataError as error:
        outcome = str(error)
    assert outcome.startswith(("<Study", "damaged.srm.json"))


def test_a_write_that_fails_leaves_the_old_file(tmp_path, monkeypatch):
    def full_disk(_):
        raise OSError(28, "No space left on device")

    path = srm.Study("tohma").save(tmp_path / "a.srm.json")
    old = path.read_text()
    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(OSError, match=r"Cannot write .* No space left"):
        srm.Study("ntds").save(path)
    assert [each.read_text() for each in tmp_path.iterdir()] == [old]
