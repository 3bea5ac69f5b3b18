"""The overrides, and what the note tells."""

import datetime

import pytest

import srm_widgets as srm
from srm_widgets import FailureCounts, FailureTimes

TIMES = FailureTimes([7, 9, 20, 24])
COUNTS = FailureCounts([4, 0, 1])
PLAIN = {"closed": None, "classes": None}

ISSUES = """Key,Issue Type,Priority,Resolved,Created,Description
P-4,Bug,Minor,,17/Mar/24 12:00 PM,x
P-3,Bug,Critical,20/Mar/24 9:00 AM,15/Mar/24 12:00 PM,"Steps:
1, 2

done"
P-2,Story,Major,,14/Mar/24 1:00 AM,
P-1,Bug,Major,14/Mar/24 9:00 AM,13/Mar/24 6:00 AM,
"""


def test_the_note_tells_how_it_was_read_and_what_was_left_out():
    note = srm.read("Release 2\nT,FC,E,F,Who\n1,4,1,2,a\n\n2,0,3,1,b\nTotal,4,4,3,").note
    assert note == (
        "4 failures in 2 intervals; FC taken as counts; T as interval ends; E, F kept as effort; "
        "1 line of text above the table passed over; line 6 under the table left out, from 'Total'; "
        "empty line 4 passed over; Who not used."
    )
    assert "1 of 4 rows left out as not defects (Issue Type is Story)" in srm.read(ISSUES).note
    assert "only one page" in srm.read('{"total": 70, "issues": [{"created": "2024-03-13"}]}').note
    assert "scrap in line 6" in srm.read("gap\n3\n1\n\nnext time\n5").note
    assert "line 7 kept, though it is the sum" in srm.read("gap\n7\n2\n?\n11\n4\n24", skip=[4]).note
    stray = "\n".join(["2004-03-01 09:00", *(f"2024-03-{day} 09:00" for day in range(10, 20))])
    assert "check line 1, which is dated 7,314 days before" in srm.read(stray).note


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"kind": "count"}, "Did you mean 'counts'"),
        ({"columns": {"gap": "x"}}, "Did you mean 'gaps'"),
        ({"columns": {"dates": "Creatd"}}, "Did you mean 'Created'"),
        ({"where": {"Priority": "Critcal"}}, "Did you mean 'Critical'"),
        ({"where": "Bug"}, "takes a mapping"),
        ({"sheet": "other"}, "no sheet or table 'other'"),
        ({"skip": [40]}, "not among the data"),
        ({"unit": "months"}, "unit of dated data"),
        ({"end": "03/04/2024"}, "date like 2024-03-31"),
        ({"end": "2020-01-01"}, "not after its start"),
        ({"start": "2030-01-01"}, "after the last date"),
        ({"encoding": "klingon"}, "encoding 'klingon'"),
    ],
)
def test_a_wrong_keyword_is_explained(keywords, message):
    with pytest.raises(srm.DataError, match=message):
        srm.read(ISSUES.encode(), **keywords)


def test_a_filter_leaves_the_clock_running():
    gaps = srm.read("Hours\n1 7 1\n2 2 2\n3 11 1\n4 4 2", where={"severity": 1})
    assert gaps == FailureTimes([7, 20], 24, "hours", classes={"severity": [1, 1]})
    assert "2 rows left out, whose severity is not 1" in gaps.note
    counts = srm.read("Weeks\n1 3 1 1\n1 1 1 2\n2 5 1 1\n3 1 1 2", where={"Severity": [2, 3]})
    assert counts == FailureCounts([1, 0, 1], unit="weeks", classes={"severity": [2, 2]})
    critical = srm.read(ISSUES, where={"priority": "critical"}, columns=PLAIN)
    assert critical == FailureTimes([2.5], 4.5, "days", start="2024-03-13")


def test_a_filter_picks_one_of_several_series():
    assert srm.read("project,FN,IF\na,1,5\na,2,1\nb,1,7\nb,2,2", where={"project": "b"}) == FailureTimes([7, 9])
    assert srm.read("part,T,CFC\na,1,4\nb,1,9\na,2,4\nb,2,11\na,3,5\nb,3,12", where={"part": "a"}) == COUNTS


def test_a_filter_on_the_type_replaces_the_guess():
    early_story = ISSUES.replace("14/Mar/24 1:00", "01/Mar/24 1:00")
    assert srm.read(early_story, where={"Issue Type": "Bug"}) == srm.read(ISSUES)
    assert srm.read(ISSUES, where={"Issue Type": None}).n_failures == 4
    assert srm.read(ISSUES, where={"Issue Type": "Story"}).n_failures == 1


def test_start_end_and_unit_of_dated_data():
    wider = srm.read(ISSUES, columns=PLAIN, start="2024-03-11", end=datetime.date(2024, 3, 20))
    assert wider == FailureTimes([2.25, 4.5, 6.5], 10, "days", start="2024-03-11")
    narrower = srm.read(ISSUES, columns=PLAIN, start="2024-03-15 12:00", end="2024-03-16", unit="hours")
    assert narrower == FailureTimes([0], 36, "hours", start="2024-03-15 12:00")
    assert "1 row before the start left out" in narrower.note
    assert "1 failure after the end left out" in narrower.note
    daily = srm.read(ISSUES, columns=PLAIN, kind="counts", end="2024-03-19")
    assert daily == FailureCounts([1, 0, 1, 0, 1, 0, 0], None, "days", start="2024-03-13")


def test_start_and_end_on_a_clock_of_numbers():
    text = "FT\n7\n9\n20\n24"
    assert srm.read(text, end=30) == FailureTimes([7, 9, 20, 24], 30)
    assert srm.read(text, start=8, end=22) == FailureTimes([1, 12], 14)
    dated = srm.read(text, unit="days", start="2024-01-01", end="2024-01-31")
    assert dated == FailureTimes([7, 9, 20, 24], 31, "days", start="2024-01-01")
    assert srm.read("Week,Errors\n31,4\n32,0\n33,1", end=35) == FailureCounts([4, 0, 1, 0, 0], unit="weeks")


def test_effort_as_the_clock():
    text = "T,FC,E,Cumulative hours\n1,4,2.5,8\n2,0,1,12\n3,1,6,20"
    assert list(srm.read(text, effort="e").ends) == [2.5, 3.5, 9.5]
    data = srm.read(text, effort="Cumulative hours", end=25)
    assert (list(data.ends), data.unit) == ([8, 12, 20, 25], "hours")


def test_fault_ids_coverage_and_size_are_carried():
    data = srm.read("time,Fault ID,Coverage,KLOC\n7,A,10%,3\n9,B,25%,3\n20,A,50%,4\n24,C,50%,4")
    assert data == TIMES.with_details(fault_ids=list("ABAC"), coverage=[0.1, 0.25, 0.5, 0.5], size=[3, 3, 4, 4])


def test_a_flaw_in_an_extra_column_stops_the_reading_only_if_it_was_asked_for():
    text = "T,FC,E\n1,4,2\n2,0,?\n3,1,6"
    assert srm.read(text) == COUNTS
    assert "E not kept as effort (Line 3, column 'E' is '?'" in srm.read(text).note
    with pytest.raises(srm.DataError, match="Line 3, column 'E'"):
        srm.read(text, effort="E")
