"""A study follows its project from one export to the next. The truth is counted from the simulated tracker's table."""

import datetime
import json
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import srm_widgets as srm
from srm_widgets.study.study import state_of

URGENT = {"Priority": ["Blocker", "Major"]}
RELEASE, PART = ("Affects Version/s", "2.0"), ("Priority", "Major")
SYSTEM = srm.Architecture({"a": 0.9}, {}, "a", "a")


@pytest.fixture
def tracker(made_up_tracker, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return made_up_tracker


def opened(tracker, week=10, **options):
    data = srm.read(tracker.export("jira.csv", week), **{"where": URGENT} | options)
    return srm.Study(data, "weibull", release=RELEASE, part=PART, targets={"open_defects": 3}, architecture=SYSTEM)


def settings(study):
    return study.model.name, study.release, study.part, dict(study.targets), study.architecture


@pytest.mark.parametrize("name", ["jira.csv", "another name.csv"])
def test_a_refresh_keeps_every_setting_and_counts_what_changed(tracker, name):
    study = opened(tracker, end=tracker.sunday(10))
    old, before = study.data, settings(study)
    tracker.export(name, 12)
    change = study.refresh() if name == "jira.csv" else study.refresh(name)
    urgent = tracker.issues[tracker.issues["Priority"] != "Minor"]
    new, closed = (
        urgent[when].between(tracker.monday(10), tracker.monday(12)).sum() for when in ("Created", "Resolved")
    )
    assert (change.new, change.closed, change.reopened, change.removed) == (new, closed, 0, 0)
    assert min(new, closed) > 0
    assert f"{new} new, {closed} closed" in str(change)
    assert f"moved from {tracker.sunday(10)}" in str(change)
    assert (study.data, settings(study)) == (srm.read(name, where=URGENT), before)
    change.undo()
    assert (study.data, settings(study)) == (old, before)


def test_an_unchanged_file_changes_nothing(tracker):
    study = opened(tracker, end=tracker.sunday(8))
    study.set_params(a=99)
    data, fit = study.data, study.fit
    assert (study.refresh().new, study.data, study.fit) == (0, data, fit)


def test_an_end_stands_until_the_export_passes_it(tracker):
    study = opened(tracker, end=datetime.date(2024, 6, 30))
    assert "moved" not in str(study.refresh(tracker.export("b.csv", 11)))
    assert study.data == srm.read("b.csv", where=URGENT, end="2024-06-30")


def test_reopened_and_removed_defects_are_counted(tracker):
    study = opened(tracker)
    done = tracker.table(10).query("Priority == 'Major'").dropna().index
    tracker.issues.loc[done[:2], "Resolved"] = pd.NaT
    tracker.issues.loc[done[2:5], "Priority"] = "Minor"
    change = study.refresh(tracker.export("b.csv", 10))
    assert (change.new, change.closed, change.reopened, change.removed) == (0, 0, 2, 3)


def test_a_new_value_is_named_and_one_that_is_absent_for_a_week_stays_in_the_filter(tracker):
    study, priorities = opened(tracker), tracker.issues["Priority"].copy()
    tracker.issues["Priority"] = priorities.replace("Blocker", "Showstopper")
    assert "Showstopper" in str(study.refresh(tracker.export("b.csv", 11)))
    study = srm.Study.load(study.save("a.srm.json"))
    exec(study.to_code(), names := {})
    assert names["fit"].data == study.fit.data
    tracker.issues["Priority"] = priorities
    assert "leaves out" not in str(study.refresh(tracker.export("c.csv", 12)))
    assert study.data == srm.read("c.csv", where=URGENT)


def test_a_row_that_was_left_out_is_found_again_under_another_number(tracker):
    study = opened(tracker, where=None, skip=[5])
    key = tracker.table(10)["Key"].iloc[3]
    study.refresh(tracker.export("b.csv", 14))
    assert study.data == srm.read(tracker.table(14).query("Key != @key", local_dict={"key": key}))


def test_a_range_keeps_its_dates_when_the_record_begins_earlier(tracker):
    study = srm.Study(tracker.export("a.csv", 10), range=(14, 49))
    span = study.fit.data.start, study.fit.data.n_failures
    tracker.issues.loc[0, "Created"] -= pd.Timedelta(days=9)
    study.refresh(tracker.export("b.csv", 11))
    assert (study.fit.data.start, study.fit.data.n_failures) == span


def test_a_conversion_is_made_again_and_hand_set_values_are_told_of(tracker):
    data = srm.read(tracker.export("a.csv", 10))
    study = srm.Study(weekly := data.to_counts([*range(7, 70, 7), data.end]))
    assert (study.refresh().new, study.data) == (0, weekly)
    study.set_params(a=500)
    study = srm.Study.load(study.save("a.srm.json"))
    assert "set by hand" in str(study.refresh(tracker.export("b.csv", 11)))
    assert study.data == srm.read("b.csv").to_counts([*range(7, 77, 7), study.data.end])


def test_a_release_that_an_early_end_hides_comes_back(tracker):
    study = opened(tracker)
    whole = study.data
    study.data = srm.read("jira.csv", where=URGENT, end="2024-01-10")
    assert (study.release, "2.0" in state_of(study).notice.words) == (None, True)
    study = srm.Study.load(study.save("a.srm.json"))
    study.data = whole
    assert (study.release, study.part) == (RELEASE, PART)


def test_unrelated_data_are_no_refresh_and_start_afresh_under_any_name(tracker):
    study = opened(tracker)
    before = state_of(study)
    type(tracker)(seed=1).export("jira.csv", 11)
    with pytest.raises(srm.DataError, match="do not continue"):
        study.refresh()
    assert state_of(study) is before
    study.data = "jira.csv"
    assert settings(study) == ("weibull", None, None, {}, SYSTEM)
    assert "filter, release, part and targets" in state_of(study).notice.words


@pytest.mark.parametrize(
    ("study", "cure"), [(srm.Study, "Give it some first"), (lambda: srm.Study("ntds"), "Give it the newer file")]
)
def test_a_study_with_no_file_says_what_to_do(study, cure):
    with pytest.raises(srm.DataError, match=cure):
        study().refresh()


def test_several_files_and_a_pattern_are_read_again(tracker):
    def pages(week, count):
        for page, rows in enumerate(np.array_split(np.arange(len(table := tracker.table(week))), count)):
            table.iloc[rows].to_csv(f"page{page}.csv", index=False)
        return len(table)

    pages(10, 2)
    listed, matched = srm.Study(["page0.csv", "page1.csv"]), srm.Study("page*.csv")
    assert 'srm.read(["page0.csv", "page1.csv"])' in listed.to_code()
    for study, week, count in ((listed, 11, 2), (matched, 12, 3)):
        issues = pages(week, count)
        study.refresh()
        assert study.data.n_failures == issues


def test_a_folder_can_be_sent_and_opening_takes_no_newer_data(tracker):
    for folder in ("here", "here/data", "here/studies"):
        Path(folder).mkdir()
    study = srm.Study(srm.read(tracker.export("here/data/jira.csv", 10), where=URGENT))
    saved = json.loads(study.save("here/studies/a.srm.json").read_bytes())
    assert (saved["version"], saved["source"]["paths"]) == (3, ["../data/jira.csv"])
    shutil.move("here", "there")
    tracker.export("there/data/jira.csv", 11)
    back = srm.Study.load("there/studies/a.srm.json")
    assert back.data == study.data
    back.refresh()
    assert back.data == srm.read("there/data/jira.csv", where=URGENT)
    shutil.rmtree("there/data")
    back = srm.Study.load("there/studies/a.srm.json")
    with pytest.raises(srm.DataError, match="There is no file"):
        back.refresh()
    assert back.data == study.data


@pytest.mark.parametrize("path", ["/etc/log.csv", "//host/share/log.csv", "\\\\host\\share\\log.csv", "C:/log.csv", 3])
def test_a_saved_path_is_relative_or_refused(tracker, path):
    saved = json.loads((file := opened(tracker).save("a.srm.json")).read_bytes())
    saved["source"]["paths"] = [path]
    file.write_text(json.dumps(saved))
    with pytest.raises(srm.DataError, match="damaged: The source's paths"):
        srm.Study.load(file)


@pytest.mark.parametrize("header", ["Assignee", "Resolved By", "Email"])
def test_a_filter_on_people_works_on_and_saves_no_name(tracker, header):
    chosen, tracker.issues = {header: ["Person One"]}, tracker.issues.rename(columns={"Assignee": header})
    study = srm.Study(srm.read(tracker.export("a.csv", 10), where=chosen))
    tracker.issues.loc[tracker.table(11).index[0], header] = "Person Three"
    study = srm.Study.load(study.save("a.srm.json"))
    words = str(study.refresh(tracker.export("b.csv", 11)))
    assert study.data == srm.read("b.csv", where=chosen)
    assert "1 new value" in words
    written = words + study.save("a.srm.json").read_text() + study.report("a.md").read_text()
    assert "person " not in written.lower()
    assert "Secret" not in written


def test_the_code_reads_a_file_with_a_line_break_in_its_name(tracker):
    study = srm.Study(tracker.export(Path("a\nb.csv"), 10))
    exec(study.to_code(), names := {})
    assert (names["data"], "srm.read(" in study.to_code()) == (study.data, True)


def test_weeks_with_closings_and_no_new_defect_reopen_nothing(tracker):
    tracker.issues = tracker.issues[tracker.issues["Created"] < tracker.monday(6)]
    study, told = srm.Study(tracker.export("a.csv", 6)), ""
    for week in range(7, 12):
        end, change = study.data.end, study.refresh(tracker.export("a.csv", week))
        assert (change.new, change.reopened, study.data.end >= end) == (0, 0, True)
        told += str(change)
    assert "later closing" in told


def test_an_older_export_is_named_as_one(tracker):
    assert "may be older" in str(opened(tracker).refresh(tracker.export("b.csv", 7)))


def test_an_export_from_a_zone_with_summer_time_has_the_same_issues(tracker):
    study, issues = opened(tracker, 16), tracker.issues
    for when in ("Created", "Resolved"):
        issues[when] = issues[when].dt.tz_localize("UTC").dt.tz_convert("America/Chicago").dt.tz_localize(None)
    change = study.refresh(tracker.export("b.csv", 16))
    assert (change.removed, change.new < 2) == (0, True)


def test_a_skipped_number_is_not_looked_for_elsewhere(tracker):
    Path("a.csv").write_text("gap\n3\n5\n9\n12\n33\n50\n61\n")
    study = srm.Study(srm.read("a.csv", skip=[6]))
    Path("a.csv").write_text("gap\n3\n5\n9\n12\n34\n50\n61\n33\n")
    assert "could not be found again" in str(study.refresh())
    assert study.data.n_failures == 8


def test_another_filter_on_the_same_tracker_keeps_the_settings(tracker):
    study = srm.Study(srm.read(tracker.table(10), where={"Priority": "Major"}), release=RELEASE, mission=5)
    for week, priority in ((10, "Minor"), (11, "Blocker")):
        study.data = srm.read(tracker.table(week), where={"Priority": priority})
        assert (study.release, study.mission) == (RELEASE, 5)


def test_corrected_counts_are_the_same_log():
    change = srm.Study(srm.FailureCounts([9, 8, 7, 5, 6, 3])).refresh(srm.FailureCounts([9, 8, 7, 6, 7, 4, 2]))
    assert change.new == 5
