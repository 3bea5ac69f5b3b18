"""Every layout and every kind of source, on small made-up tables."""

import io
import json

import pandas as pd
import pytest

import srm_widgets as srm
from srm_widgets import FailureCounts, FailureTimes

TIMES = FailureTimes([7, 9, 20, 24])
IN_HOURS = FailureTimes([7, 9, 20, 24], unit="hours")
COUNTS = FailureCounts([4, 0, 1])
WEEKLY = FailureCounts([4, 0, 1], unit="weeks")
DEFECTS = FailureTimes([0.25, 2.5], unit="days", start="2024-03-13")


def graded(data, **classes):
    return data.with_details(classes=classes)


def github(*issues):
    return json.dumps([{"createdAt": at, "labels": [{"name": name} for name in names]} for at, *names in issues])


def jira(*issues):
    fields = [{"created": at, "issuetype": {"id": "1", "name": kind}} for at, kind in issues]
    return json.dumps({"total": len(fields), "issues": [{"key": "P", "fields": each} for each in fields]})


LAYOUTS = {
    "SFRAT times": ("FN,IF,FT\n1,7,7\n2,2,9\n3,11,20\n4,4,24", TIMES),
    "SFRAT times, reordered": ("FT,FN\n7,1\n9,2\n20,3\n24,4", TIMES),
    "SFRAT times, newest first": ("FN,IF\n4,4\n3,11\n2,2\n1,7", TIMES),
    "SFRAT counts": ("T,CFC,FC\n5,4,4\n7,4,0\n12,5,1", FailureCounts([4, 0, 1], [5, 7, 12])),
    "SFRAT running total": ("T,CFC\n1,4\n2,4\n3,5", COUNTS),
    "C-SFRAT": ("T,FC,E\n1,4,2.5\n2,0,1\n3,1,6", COUNTS.with_details(effort={"E": [2.5, 1, 6]})),
    "CASRE times": (
        "Hours\n 1  .70000E+01  1.0\n 2\t2\t3\n 3  1.1D1  1\n 4  4  2\x1a",
        graded(IN_HOURS, severity=[1, 3, 1, 2]),
    ),
    "CASRE with commas": ("Hours\n1,7,1\n2,2,1\n3,11,2\n4,4,1", graded(IN_HOURS, severity=[1, 1, 2, 1])),
    "CASRE counts": ("Weeks\n1 3 1 1\n1 1 1 2\n2 0 1 1\n3 1 1 4", graded(WEEKLY, severity=[1, 1, 1, 2, 4])),
    "old CASRE counts": ("Weeks\n1 4 1 1 0 1 1\n2 0 1 1 1 1 1\n3 1 1 1 2 1 1", WEEKLY),
    "SRTAT": ("Hours\n7\n2\n11\n4\n(6.0)", FailureTimes([7, 9, 20, 24], 30, "hours")),
    "SRATS times": ("time,fault,indicator\n7,0,1\n2,0,1\n5,0,0", FailureTimes([7, 9], 14)),
    "SRATS mixed": ("time,fault,indicator\n7,2,0\n2,1,1\n5,0,0", FailureCounts([2, 2, 0], [7, 9, 14])),
    "SRATS counts": ('"","time","fault"\n"1",31,4\n"2",30,0\n"3",31,1', FailureCounts([4, 0, 1], [31, 61, 92])),
    "R's write.table": ('"time" "fault"\n"1" 2 4\n"2" 2 0\n"3" 2 1', FailureCounts([4, 0, 1], [2, 4, 6])),
    "Rsrat": ("time\n7\n2\n-5", FailureTimes([7, 9], 14)),
    "a legend": (
        "Set 4\n-----\n(time unit in weeks)\nColumn1: Interval\nColumn2: Failures\n\n1\t4\n2\t0\n3\t1",
        WEEKLY,
    ),
    "time before number": ("Hour\tDefect\n7\t1\n9\t2\n20\t3\n24\t4", IN_HOURS),
    "cumulative time to failure": (
        "No.  Time-To-Failure\n" + "".join(f"{k}  {k * k}\n" for k in range(1, 11)),
        FailureTimes([k * k for k in range(1, 11)]),
    ),
    "blocks, read down": ("Week Faults Week Faults\n1 4 3 1\n2 0", WEEKLY),
    "blocks, read across": ("FN IF FN IF\n1 7 2 2\n3 11 4 4", TIMES),
    "blocks under a legend": (
        "Column1: Hour\nColumn2: Faults\n\n5 4 12 1\n7 0 13 2",
        FailureCounts([4, 0, 1, 2], [5, 7, 12, 13], "hours"),
    ),
    "headers with blanks": ("Time Failures Cumulative Failures\n1 4 4\n2 0 4\n3 1 5", COUNTS),
    "units in cells": ("Failure\tTime\n1\t7.0 hours\n2\t120 min\n3\t11 h\n4\t4 hours", IN_HOURS),
    "a stopwatch": ("Time between failures\n07:00:00\n02:00:00\n11:00:00\n04:00:00", IN_HOURS),
    "rounded gaps": ("gap,time\n0.33,0.333\n0.33,0.667\n0.33,1", FailureTimes([0.333, 0.667, 1])),
    "headers on two lines": ("Test\tCumulative\nWeek\tFaults\n1\t4\n2\t4\n3\t5", WEEKLY),
    "group names": ("Failures,Failures\nWeek,Count\n1,4\n2,0\n3,1", WEEKLY),
    "a row of units": ("No.,Gap\n-,(h)\n1,7\n2,2\n3,11\n4,4", IN_HOURS),
    "Markdown": ("| Week | Bugs |\n|---|---|\n| 1 | 4 |\n| 2 | 0 |\n| 3 | 1 |", WEEKLY),
    "sideways": ("Week\t1\t2\t3\nFailures\t4\t0\t1", WEEKLY),
    "calendar weeks": ("Week,Errors\n31,4\n32,0\n33,1", WEEKLY),
    "a row for each severity": (
        "week,level,count\n1,a,3\n2,a,0\n3,a,1\n1,b,1\n2,b,0\n3,b,0",
        graded(WEEKLY, level=list("aaaba")),
    ),
    "labelled periods": ("Sprint,Bugs\nSprint 9,4\nSprint 10,0\nSprint 11,1", COUNTS),
    "a list of gaps": ("7\n2.5\n11", FailureTimes([7, 9.5, 20.5])),
    "a row of gaps": ("7, 2.5, 11", FailureTimes([7, 9.5, 20.5])),
    "a JSON list": ("[7, 2.5, 11]", FailureTimes([7, 9.5, 20.5])),
    "JSON columns": ('{"T": [1, 2, 3], "FC": [4, 0, 1]}', COUNTS),
    "a list of days": (
        "2024-03-04\n2024-03-01\n2024-03-01",
        FailureCounts([2, 0, 0, 1], None, "days", start="2024-03-01"),
    ),
    "daily counts": (
        "Date,Failures\n2024-03-01,4\n2024-03-03,1\n2024-03-04,2",
        FailureCounts([4, 0, 1, 2], None, "days", start="2024-03-01"),
    ),
    "weekly counts": (
        "Week ending,Bugs\n2024-03-10,4\n2024-03-17,1",
        FailureCounts([4, 1], [7, 14], "days", start="2024-03-04"),
    ),
    "monthly counts": (
        "Month,Bugs\n2024-01,4\n2024-02,0\n2024-03,1",
        FailureCounts([4, 0, 1], [31, 60, 91], "days", start="2024-01-01"),
    ),
    "date and time apart": ("Date,Time\n13/03/2024,6:00\n15/03/2024,12:00", DEFECTS),
    "Bugzilla": (
        "Bug ID,Severity,Changed,Opened\n"
        "1,major,2024-05-01,2024-03-13 06:00\n"
        "2,enhancement,2024-05-01,2024-03-14 06:00\n"
        "3,normal,2024-05-01,2024-03-15 12:00\n",
        graded(DEFECTS, Severity=["major", "normal"]),
    ),
    "Azure DevOps": (
        "Work Item Type,Created Date\nBug,3/13/2024 6:00:00 AM\nTask,3/1/2024 6:00:00 AM\nBug,3/15/2024 12:00:00 PM",
        DEFECTS,
    ),
    "GitLab": (
        "Created At (UTC),Labels,Time Spent\n"
        '2024-03-13 06:00:00,"ui,type::bug",0\n'
        "2024-03-14 06:00:00,not a bug,60\n"
        "2024-03-15 12:00:00,bug,0\n",
        DEFECTS,
    ),
    "gh issue list": (
        github(
            ("2024-03-15T12:00:00Z", "ui", "bug"), ("2024-03-14T12:00:00Z", "debug"), ("2024-03-13T06:00:00Z", "bug")
        ),
        DEFECTS,
    ),
    "Jira's JSON": (
        jira(
            ("2024-03-13T07:00:00.000+0100", "Bug"),
            ("2024-03-14T07:00:00.000+0100", "Epic"),
            ("2024-03-15T08:00:00.000-0400", "Bug"),
        ),
        DEFECTS,
    ),
    "JSON lines with a pull request": (
        '{"created_at": "2024-03-13T06:00:00Z"}\n'
        '{"created_at": "2024-03-14T06:00:00Z", "pull_request": {"url": "u"}}\n'
        '{"created_at": "2024-03-15T12:00:00Z"}\n',
        DEFECTS,
    ),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_layouts(layout):
    text, expected = LAYOUTS[layout]
    assert srm.read(text) == expected


def test_every_kind_of_source(tmp_path):
    text = "T,FC\n1,4\n2,0\n3,1\n"
    path = tmp_path / "log.csv"
    path.write_text(text)
    frame = pd.read_csv(path)
    with path.open("rb") as file:
        assert srm.read(file).name == "log.csv"
    sources = [path, str(path), text, text.encode(), io.StringIO(text), io.BytesIO(text.encode()), frame]
    for source in [*sources, frame.set_index("T").FC, frame.astype("Int64"), frame.astype(str)]:
        assert srm.read(source) == COUNTS


def test_a_frame_with_dates_durations_or_lists():
    when = pd.to_datetime(["2024-03-13 07:00", "2024-03-14 07:00", "2024-03-15 13:00"]).tz_localize("Europe/Berlin")
    assert srm.read(pd.DataFrame({"created": when, "labels": [["bug"], [], [{"name": "bug"}]]})) == DEFECTS
    assert srm.read(pd.DataFrame({"gap": pd.to_timedelta([7, 2, 11, 4], "h")})) == IN_HOURS
    daily = pd.Series([4, 0, 1], pd.date_range("2024-03-01", periods=3), name="failures")
    assert srm.read(daily) == FailureCounts([4, 0, 1], None, "days", start="2024-03-01")
    with pytest.raises(srm.DataError, match="Row 11, column 'gap' is missing"):
        srm.read(pd.DataFrame({"gap": [1, None]}, index=[10, 11]))


@pytest.mark.parametrize("path", ["none.csv", "2024", "1.5", "run 1 2 3.txt", "[old] log.csv", "none.csv\n", "1,2"])
def test_a_mistyped_path_is_never_taken_for_text(path):
    with pytest.raises(srm.DataError, match="There is no file"):
        srm.read(path)


@pytest.mark.parametrize("name", ["ntds", "tohma"])
def test_a_record_reads_back_from_its_own_table(name):
    data = srm.datasets.load(name)
    assert srm.read(data.to_frame(), unit=data.unit, end=data.end) == data
