import json

import numpy as np
import pytest

import srm_widgets as srm
from srm_widgets import cli
from srm_widgets.study import standings
from srm_widgets.study.questions import Questions
from srm_widgets.study.study import state_of

RELEASE, PART = ("Affects Version/s", "2.0"), ("Component/s", "Sync")


@pytest.fixture(scope="module")
def tracker():
    return srm.datasets.load("simulated_tracker")


def test_the_bundled_tracker_says_that_it_is_simulated_and_is_what_its_export_holds(tracker):
    read = srm.read(srm.datasets.path("simulated_tracker"))
    assert "SIMULATED" in tracker.note
    assert (read.n_failures, read.n_open) == (tracker.n_failures, tracker.n_open)
    assert read.classes.equals(tracker.classes)
    assert np.nanmax(np.abs(read.closed - read.times - tracker.closed + tracker.times)) < 1e-6


def test_split_feeds_a_portfolio_and_the_table_of_parts(tracker):
    found = standings.standings(state_of(srm.Study(tracker, part=PART)), PART[0])
    table = srm.portfolio(tracker.split(PART[0]), horizon=found.horizon, progress=False)
    assert (table.n_failures.sum(), table.n_open.sum()) == (tracker.n_failures, tracker.n_open)
    listed = standings.table(found.rows, PART[0])
    assert listed.to_dict() == table[listed.columns].to_dict()
    assert [standings.holds_releases(state_of(srm.Study(tracker)), name) for name in tracker.classes] == [
        False,
        False,
        True,
    ]


def test_a_releases_row_is_what_a_click_on_it_shows(tracker):
    state = state_of(srm.Study(tracker, release=RELEASE, targets={"horizon": 28}))
    row, view = standings.standings(state, RELEASE[0], "release").rows[0], Questions(state).assessment
    assert (row.name, row.direction, row.coming[1]) == ("2.0", view.direction, view.coming.median)
    assert srm.assess(tracker.split(RELEASE[0])["2.0"]).direction == view.direction == "slowing"


def test_a_narrowed_study_is_saved_and_written_as_code(tracker, tmp_path):
    targets = {"open_defects": 0, "fixing": 1.5, "arrivals": 0, "horizon": 30}
    study = srm.Study(tracker, range=(10, 440), release=RELEASE, part=PART, targets=targets)
    shown = Questions(state_of(study)).forecast
    assert (
        study.fit.data.n_failures
        == ((tracker.classes.iloc[:, [0, 2]] == ["Sync", "2.0"]).all(axis=1) & (tracker.times <= 440)).sum()
    )
    assert len(shown.weights.filter(like="Earlier")) == 2
    again = srm.Study.load(study.save(tmp_path / "a.srm.json"))
    assert (again.release, again.part, again.targets, again.fit.data) == (RELEASE, PART, targets, study.fit.data)
    names = {}
    exec(study.to_code(), names)
    assert names["backlog"].mean == shown.backlog(30, fixing=1.5, arrivals=0).mean
    assert names["testing"].time == shown.testing_needed(open_defects=0, fixing=1.5, arrivals=0).time


def test_choices_are_checked_and_go_with_the_data(tracker):
    study = srm.Study(tracker, part=PART, targets={"open_defects": 5})
    with pytest.raises(ValueError, match="Did you mean 'Sync'"):
        study.part = (PART[0], "Synk")
    with pytest.raises(ValueError, match="has no failures in the range"):
        study.update(range=(0, 100), release=RELEASE)
    study.data = tracker.to_counts(40)
    assert (study.part, study.fit.data.kind) == (PART, "counts")
    study.data = "ntds"
    assert (study.part, study.targets) == (None, {})
    with pytest.raises(ValueError, match="do not say when defects were closed"):
        study.targets = {"open_defects": 5}


def test_parts_become_modules_and_join_a_graph_that_is_there(tracker):
    study = srm.Study(tracker, mission=0.5)
    system = standings.as_modules(state_of(study), PART[0])
    assert system.reliability() == pytest.approx(srm.forecast(tracker).reliability(0.5).chance)
    chances = {name: fields["fit"].reliability(0.5) for name, fields in system.modules.items()}
    worst_first = [row.name for row in standings.standings(state_of(study), PART[0]).rows]
    assert (len(worst_first), sorted(chances, key=chances.get)) == (5, worst_first)
    study.architecture = srm.Architecture({"Sync": 0.9, "db": 0.99}, {("Sync", "db"): 1}, "Sync", "db")
    joined = standings.as_modules(state_of(study), PART[0])
    assert (len(joined.modules), joined.transitions) == (6, study.architecture.transitions)
    study.architecture = system
    by_priority = standings.as_modules(state_of(study), "Priority")
    assert set(by_priority.modules) == set(tracker.split("Priority"))
    assert by_priority.reliability() == pytest.approx(system.reliability())


def test_a_nightly_job_gets_json_and_a_status(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    command = ["report", "simulated_tracker", "--release", "=".join(RELEASE), "-o", "a.json"]
    statuses = [cli.main([*command, "--open-defects", *more]) for more in (["99", "--check"], ["9"], ["9", "--check"])]
    assert statuses == [0, 0, 3]
    assert "at most 9 open defects is not in sight" in capsys.readouterr().out
    answers = json.loads((tmp_path / "a.json").read_text())
    assert (answers["target"]["status"], answers["open"]["now"]) == ("needs testing", 34)
    assert sum(row["n_open"] for row in answers["parts"]["Priority"].values()) == 34
    assert answers["release"] == {"class": "Affects Version/s", "value": "2.0"}
    assert cli.main([*command, "--check"]) == 1


def test_the_json_names_no_release_or_part_unless_one_is_chosen(tmp_path):
    answers = json.loads(srm.Study("ntds").report(tmp_path / "a.json").read_text())
    assert (answers["release"], answers["part"]) == (None, None)
    study = srm.Study("simulated_tracker")
    study.part = ("Priority", study.data.classes["Priority"].iloc[0])
    answers = json.loads(study.report(tmp_path / "a.json").read_text())
    assert (answers["release"], answers["part"]) == (None, {"class": "Priority", "value": study.part[1]})


def test_the_report_leads_with_the_assessment_and_has_the_backlog_and_the_parts(tmp_path):
    odd = "<b>|$x$"
    times = np.arange(1.0, 41)
    closed, classes = np.where(times % 3, times + 0.5, np.nan), {odd: [odd, "ui"] * 20}
    data = srm.FailureTimes(times, 41, "days", closed=closed, classes=classes)
    text = srm.Study(data).report(tmp_path / "a.html").read_text("utf-8")
    order = [
        text.index(words)
        for words in (str(srm.assess(data).coming), "Contents", ">Backlog</h2", "By &lt;b&gt;|$x$</h2")
    ]
    assert order == sorted(order)
    assert odd not in text


@pytest.mark.parametrize(
    ("header", "expected"),
    [
        *((each, True) for each in ("Fix Version/s", "fixVersions", "Milestone", "Firmware release", "Found in")),
        *((each, True) for each in ("Meilenstein", "Versionsnummer", "Wersja", "Релиз", "リリース", "版本", "버전")),
        *((each, False) for each in ("Component", "Conversion", "Browser version", "Betroffene Komponente")),
    ],
)
def test_a_class_is_taken_for_releases_by_the_readers_words(header, expected):
    data = srm.FailureTimes([1, 2, 3, 4], 5, classes={header: ["Aspen", "Aspen", "Birch", "Birch"]})
    assert standings.holds_releases(state_of(srm.Study(data)), header) is expected


def test_a_part_with_no_failures_in_the_range_has_a_report(tmp_path):
    classes = {"Priority": ["High", "Low", "Low", "Low"], "Module": ["ui", "db", "ui", "db"]}
    data = srm.FailureTimes([1, 4, 5, 7], 9, classes=classes)
    text = srm.Study(data, range=(2, 9), part=("Priority", "High")).report(tmp_path / "a.md").read_text("utf-8")
    assert ("Priority High" in text, "By Module" in text) == (True, False)
