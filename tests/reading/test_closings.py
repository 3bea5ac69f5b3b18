"""Closings and classes, from made-up trackers and tables."""

import json

import numpy as np
import pytest

import srm_widgets as srm
from srm_widgets import cli
from srm_widgets.data.defects import believable_silence
from srm_widgets.data.saved import record_to

NAN = np.nan


def tracker(header, *rows):
    return "\n".join([f"Created,{header}", *(f"2024-03-0{k} 06:00,{row}" for k, row in enumerate(rows, 1))])


def closed(data):
    return [None if np.isnan(time) else time for time in data.closed]


def test_observation_lasts_to_the_last_closing_unless_an_end_is_given():
    text = tracker("Resolved", "2024-03-09 12:00", "", "2024-03-04 00:00")
    assert (closed(data := srm.read(text)), data.end, data.warnings) == ([8.5, None, 3], 8.5, ())
    assert closed(srm.read(text, end="2024-03-05")) == [None, None, 3]
    assert srm.read(text, columns={"closed": None}) == srm.read(tracker("Note", *"abc"))


def test_dates_with_no_time_give_closings_per_day():
    data = srm.read("Opened,Closed,Module\n2024-03-01,2024-03-04,ui\n2024-03-01,2024-03-01,db\n2024-03-02,-,ui")
    assert (list(data.counts), list(data.closed), data.n_open) == ([2, 1, 0, 0], [1, 0, 0, 1], 1)
    assert list(data.split("Module")["ui"].closed) == [0, 0, 0, 1]


@pytest.mark.parametrize(
    ("text", "expected", "warning"),
    [
        (tracker("Closed", "2024-03-01", "", "0001-01-01T00:00:00Z", "1970-01-01"), [0.25, None, None, None], ""),
        (tracker("Closed Date,Resolved Date", "2024-03-03,2024-03-02", "2024-03-03,", ","), [1, 2, None], ""),
        (tracker("Status,Closed", "Reopened,2024-03-02", "Closed,2024-03-03"), [None, 2], ""),
        (tracker("Closed", "1709380800", ""), [1.5, None], ""),
        (tracker("Closed", "", "2024-03-01 09:00", ""), [None, 1.25, None], "In line 3, the closing is before the"),
        (
            tracker("Status,Resolved", "Done,2024-03-05", "Done,", "Open,"),
            [4, 4, None],
            "no date of closing, in line 3",
        ),
        (
            tracker("Resolution,Resolved,Updated", "Fixed,2024-03-05,", "Fixed,,2024-03-03", ",,"),
            [4, 2, None],
            "at the date in Updated",
        ),
        (tracker("Type,Closed", "Bug,2024-03-04", "Task,", "Bug,2024-03-04"), [3, 3], ""),
        (tracker("Type,Closed", "Bug,2024-03-04", "Task,2024-03-04", "Bug,2024-03-04"), [3, 3], "hides the backlog"),
        (tracker("Closed", *["2024-03-04"] * 3), [3, 3, 3], "hides the backlog"),
    ],
)
def test_each_defect_is_open_or_closed_and_any_doubt_is_told(text, expected, warning):
    data = srm.read(text)
    assert closed(data) == expected
    assert [warning in each for each in data.warnings] == [True] * bool(warning)


@pytest.mark.parametrize("cell", ["2024-03-39", "#REF!", "2199-01-01"])
def test_one_bad_closing_loses_no_other_and_is_an_error_if_the_column_was_named(cell):
    text = tracker("Closed", "2024-03-04", cell, "2024-03-05", "")
    data = srm.read(text)
    assert closed(data) == [3, 4, 4, None]
    assert "line 3" in data.warnings[0]
    assert srm.read(tracker("Closed", "2024-03-04", cell, cell, "")).closed is None
    with pytest.raises(srm.DataError, match="Line 3, column 'Closed'"):
        srm.read(text, columns={"closed": "Closed"})


def test_a_status_with_no_dates_gives_no_backlog():
    data = srm.read(tracker("Status", "Closed", "Open"))
    assert data.n_open is None
    assert "no backlog" in data.note


def a_bug_a_day(last_closing, days=range(10, 30), time=" 06:00"):
    closings = {days[0]: f"2024-03-{days[1]} 12:00", days[1]: last_closing}
    return "\n".join(["Created,Closed", *(f"2024-03-{day:02}{time},{closings.get(day, '')}" for day in days)])


@pytest.mark.parametrize(("time", "end"), [(" 06:00", 19.25), ("", 20)])
@pytest.mark.parametrize(("last_closing", "days"), [("2025-01-01", 298), ("2024-04-08", 30)])
def test_no_quiet_time_is_invented_from_closings_long_after_the_last_finding(time, end, last_closing, days):
    data = srm.read(text := a_bug_a_day(f"{last_closing} 09:00", time=time))
    assert (data.end, data.n_open) == (end, 19)
    assert data.with_details(closed=None) == srm.read(text, columns={"closed": None})
    (warning,) = data.warnings
    assert last_closing in warning
    whole = srm.read(text, end=last_closing)
    assert (whole.end, whole.n_open, whole.warnings) == (days, 18, ())


@pytest.mark.parametrize("time", [" 06:00", ""])
def test_a_doubt_about_the_end_goes_when_the_end_is_cut_off(time):
    data = srm.read(a_bug_a_day("2025-01-01 09:00", time=time))
    assert data.between(5).warnings == data.between(5, data.end).warnings == data.warnings != ()
    assert data.between(0, 10).warnings == ()
    assert "later closing" not in data.between(0, 10).note
    built = srm.FailureTimes(range(1, 13), closed=[90, *[NAN] * 11])
    assert (len(built.between(5).warnings), built.between(0, 12).warnings) == (1, ())


def test_a_refresh_on_the_command_line_warns_once(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (export := tmp_path / "a.csv").write_text(a_bug_a_day("2025-01-01 09:00", range(10, 25)))
    srm.Study(export).save("a.srm.json")
    export.write_text(a_bug_a_day("2025-01-01 09:00"))
    assert cli.main(["report", "a.srm.json", "--refresh", "-o", "a.json"]) == 0
    told = capsys.readouterr().err
    assert (told.count("Observation ends"), told.count("warning: Observation ends"), told.count("5 new")) == (1, 1, 1)


def test_a_silence_is_believed_if_it_is_short_or_if_there_was_one_as_long_lately():
    assert srm.read(a_bug_a_day("2024-04-02 06:00")).end == 23.25
    over_a_weekend = [*(f"2024-03-15 {hour}:00," for hour in range(10, 20)), "2024-03-18 12:00,2024-03-21 00:00"]
    data = srm.read("\n".join(["Created,Closed", *over_a_weekend]))
    assert (data.end, data.warnings) == (6, ())


def test_an_honest_export_is_seldom_cut_short():
    rng = np.random.default_rng(0)
    for count in (3, 30, 300):
        gaps = rng.exponential(size=(2000, count + 1))
        assert np.mean([row[-1] > believable_silence(np.cumsum(row[:-1])) for row in gaps]) < 0.015


def test_closing_times_on_a_clock_follow_the_same_rule():
    rows = "\n".join(f"{hour},{90 if hour == 3 else ''}" for hour in range(1, 13))
    data = srm.read(f"failure time,closed at\n{rows}")
    assert (data.end, data.n_open, len(data.warnings)) == (12, 12, 1)
    assert srm.read(f"failure time,closed at\n{rows}", end=90).n_open == 11
    built = [srm.FailureTimes(range(1, 13), closed=[last, *[NAN] * 11]) for last in (14, 90)]
    assert [(each.end, len(each.warnings)) for each in built] == [(14, 0), (90, 1)]


def test_a_closed_issue_with_no_date_stays_closed_when_late_closings_are_left_out():
    rows = [f"2024-03-{day} 06:00,Open," for day in range(12, 30)]
    text = "\n".join(["Created,Status,Closed", "2024-03-10 06:00,Done,2025-01-01", "2024-03-11 06:00,Done,", *rows])
    assert closed(srm.read(text))[:2] == [None, 19.25]


def test_fixes_per_period():
    expected = srm.FailureCounts([4, 0, 1], unit="weeks", closed=[1, 2, 0])
    assert srm.read("Week,Found,Fixed\n1,4,1\n2,0,2\n3,1,0") == expected
    assert srm.read("Week,Found,Cumulative fixed\n1,4,1\n2,0,3\n3,1,3") == expected
    assert srm.read("Week,Cumulative found,Fixed\n1,4,1\n2,4,3\n3,5,3", kind="cumulative") == expected
    assert list(srm.read("Date,Bugs,Closed\n2024-03-01,4,1\n2024-03-02,1,0\n2024-03-04,0,3").closed) == [1, 0, 0, 3]
    assert "5 are closed but only 4" in srm.read("Week,Found,Fixed\n1,4,5\n2,0,2").warnings[0]


def test_of_several_components_the_first_is_kept_and_of_several_versions_the_earliest():
    text = tracker(
        "Component/s,Component/s,Affects Version/s,Affects Version/s,Fix Version/s", "ui,db,1.10,1.9,2", "db,,,,2"
    )
    expected = {"Component/s": ["ui", "db"], "Affects Version/s": ["1.9", "(none)"]}
    assert srm.read(text).classes.to_dict("list") == expected
    fields = {"created": "2024-03-01T06:00", "components": [{"name": "a, b"}, {"name": "c"}], "versions": []}
    assert srm.read(json.dumps({"issues": [{"fields": fields}]})).classes.to_dict("list") == {"components": ["a, b"]}


def test_scoped_labels_are_classes():
    data = srm.read(tracker("Labels,Milestone", '"bug,area/net,priority::high",v2', '"bug,area/ui",v2'))
    expected = {"Component": ["net", "ui"], "Priority": ["high", "(none)"], "Milestone": ["v2", "v2"]}
    assert data.classes.to_dict("list") == expected


def test_free_text_and_names_are_never_kept():
    rows = [f"secret {k},secret,secret,the secret went wrong here,ui" for k in range(5)]
    text = tracker("Summary,Assignee,Component Owner,Root cause,Component", *rows)
    assert "secret" not in json.dumps(record_to(srm.read(text)))
    with pytest.raises(srm.DataError, match="never keeps"):
        srm.read(text, columns={"classes": ["Assignee"]})


def test_a_version_stays_text_far_down_a_long_table():
    rows = [f"2024-03-01 06:00,{'1.10' if k % 2 else '1.1'}" for k in range(20_001)]
    assert set(srm.read("\n".join(["Created,Version", *rows])).split("Version")) == {"1.1", "1.10"}
