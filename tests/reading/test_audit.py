"""The audit's rules, each on a made-up table that breaks it and on one that only seems to."""

import datetime
import json
import pickle

import pytest

import srm_widgets as srm
from srm_widgets.reading.question import Question


def when(k):
    return f"{datetime.datetime(2024, 3, 13, 6) + datetime.timedelta(hours=7 * k):%Y-%m-%d %H:%M}"


def tracker(header, *rows):
    return "\n".join([f"Created,{header}", *(f"{when(k)},{row}" for k, row in enumerate(rows))])


def issues(n, **more):
    return [{"number": k + 1, "createdAt": when(k), **more} for k in range(n)]


def doubt(text, **keywords):
    with pytest.raises(Question) as caught:
        srm.read(text, **keywords)
    return caught.value


def offers(text):
    """The number of failures to which each answer leads."""
    return [srm.read(text, **keywords).n_failures for _, keywords in doubt(text).answers]


@pytest.mark.parametrize(
    ("text", "words", "failures"),
    [
        (tracker("Vrsta", "Napaka", "Naloga", "Napaka"), "sorts the rows into Napaka, Naloga", [2, 1, 3]),
        (tracker("Type", "Hiba", "Feladat", "Hiba"), "sorts the rows into", [2, 1, 3]),
        (tracker("Type", "Error", "Crash", "Hang", "Error"), "sorts the rows into", [2, 1, 1, 4]),
        (tracker("Type", "Bug", "", "Task", "Bug"), "Line 3, column 'Type' has no type", [3, 2]),
        (tracker("ID,Action", "1,opened", "1,closed", "2,opened"), r"ID '1' is in 2 lines (2, 3)", [2, 2, 3]),
        ("Failure No,Hours\n1,5\n2,9\n4,20\n5,44", "Line 4, column 'Failure No' goes from 2 to 4", [5, 12, 4]),
        ("Release,Week,Bugs\nA,1,5\nA,2,3\nB,1,9\nB,2,4", "Week starts again with each Release", [8, 13, 21]),
        ("System,TBF\nA,5\nA,9\nA,2\nB,7\nB,1", "a block of rows for each System", [3, 2, 5]),
        (f"7\tOPEN\ta\tbug\t{when(1)}\n4\tCLOSED\tb\tbug\t{when(0)}", "updated would date it later", [2]),
        ("Part,Failures\ncart,9\nmail,2\nlogin,6", "names each row (cart, mail, login)", [17]),
        ("Module,Failures\n1,9\n2,2\n3,6", "Column 'Module' names each row", [17]),
        ("Failure time,Event\n5,F\n9,F\n14,S\n20,F", "sorts the rows into F, S", [3, 1, 4]),
        ("Failure time,Note\n5,slow\n9,lost\n30,End of test", "says 'End of test' in line 4", [2, 3]),
        (
            "Date,Open\n" + "".join(f"2024-03-0{k},{k * 3 % 7}\n" for k in range(1, 6)),
            "Date goes up in equal steps",
            [17, 5],
        ),
        ("Week,Open\n1,5\n2,3\n3,4\n4,0", "Does Open count the failures", [12, 4]),
        (tracker("Status", "PASS", "FAIL", "PASS"), "sorts the rows into PASS, FAIL", [1, 3]),
        (tracker("Is bug", "yes", "no", "yes"), "sorts the rows into yes, no", [2, 3]),
        (tracker("Key", *"ABCD") + "\n1900-01-01 00:00,E", "Line 6 is dated 1900-01-01", [4, 5]),
    ],
)
def test_a_broken_rule_asks_and_every_answer_gives_a_record(text, words, failures):
    assert words in doubt(text).words
    assert offers(text) == failures


@pytest.mark.parametrize(
    ("text", "failures"),
    [
        (tracker("Assignee,Browser,Status", "al,Edge,Open", "bo,Safari,Done", "al,Edge,Open"), 3),
        (tracker("Defect ID,Xyzzy", "1,red", "2,green", "3,red"), 3),
        (tracker("Defect type", "Logic", "Layout", "Logic"), 3),
        (tracker("Category", "Bug", "Feature", "Bug"), 2),
        (tracker("Type", "Syntax error", "Logic error", "Logic error"), 3),
        (tracker("Tipo,Etiquetas", "Error,", "Tarea,", "Error,bug"), 2),
        (tracker("Labels,Labels.1", "ui,bug", "bug,", "ui,"), 2),
        (tracker("Project,ID", "a,1", "b,1", "a,2"), 3),
        (tracker("Summary", "Start menu", "Stop", "Lost"), 3),
        ("Defect number,Hours\n1034,5\n1038,9\n1051,20", 3),
        ("Build,Failures\nb7,9\nb8,2\nb9,6", 17),
        ("Xyzzy,Failures\nenero,9\nfebrero,2\nmarzo,6", 17),
        ("Failures,Note\n9,new build\n2,holiday\n6,load test", 17),
        ("Phase,Week,Bugs\nA,1,5\nA,2,3\nB,3,9\nB,4,4", 21),
        (json.dumps({"total": 30, "issues": issues(30)}), 30),
        (json.dumps([issues(200)[:100], issues(200)[100:]]), 200),
    ],
)
def test_a_clean_table_is_read_with_no_question_and_no_warning(text, failures):
    data = srm.read(text)
    assert (data.n_failures, data.warnings) == (failures, ())


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (tracker("Labels", "bug", "", "", "ui"), "Most of the issues, 3 of 4, are left out"),
        (tracker("Type", "Bug", "Regression", "Bug", "Task"), "Type is Regression in line 3"),
        (json.dumps(issues(100)), "exactly 100 issues"),
        (json.dumps({"total_count": 1200, "items": issues(7)}), "7 of 1,200 issues"),
        (json.dumps({"issues": issues(7), "isLast": False}), "more pages to come"),
        (json.dumps(issues(12, state="OPEN")), "Every issue in the export is open"),
        (tracker("Bug ID", *range(500)).replace("Created", "Opened"), "cap on Bugzilla's lists"),
        ("gap,time\n0,0\n5,5\n4,9", "Line 2 is counted as a failure at time 0"),
        ("FN,IF,FT\n1,7,7\n2,2,9\n4,11,20", "goes from 2 to 4"),
        ("Summary,Created\nLost cart,2024-03-01\nSlow login,2024-03-02\nNo mail sent", "scrap in line 4"),
    ],
)
def test_a_doubt_that_does_not_stop_the_reading_is_a_warning_and_is_in_the_note(text, warning):
    data = srm.read(text)
    (told,) = data.warnings
    assert warning in told
    assert data.note.endswith(told)


def test_a_marker_keeps_its_time():
    notes = "".join(f"{k * k},case {k}\n" for k in range(1, 15))
    for text in ("Failure time,Note\n5,slow\n9,lost\n300,End\n", f"Failure time,Note\n{notes}300,End"):
        data = srm.read(text, **doubt(text).answers[0][1])
        assert (data.n_failures, data.end) == (text.count(",") - 2, 300)


def test_one_of_several_histories_is_judged_on_its_own():
    text = "Rig,Failure number,Hours\nA,1,6\nA,2,21\nA,3,60\nB,1,11\nB,2,48"
    assert srm.read(text, where={"Rig": "B"}) == srm.FailureTimes([11, 48], unit="hours")


@pytest.mark.parametrize("cell", ["22/xyz/24 9:00", "45400", "3 Apr 2024 half past nine"])
def test_a_spelling_that_is_not_known_is_never_cured_by_skipping(cell):
    refusal = doubt(f"Created\n{when(0)}\n{cell}\n{when(1)}\n{when(2)}")
    assert (refusal.answers, refusal.words[:6]) == ([], "Line 3")


def test_an_answer_that_leads_nowhere_is_not_offered_but_is_explained():
    question = doubt("gap,gap\n7,2\n2,-1\n11,-4\n3,-9\n4,1")
    assert [keywords for _, keywords in question.answers] == [{"columns": {"gaps": "gap"}}]
    assert "Not “gap #2 as times between failures”: Line 3, column 'gap #2' is negative" in question.words


@pytest.mark.parametrize(
    ("text", "row"),
    [
        ("gap\n3\nx\n4\n9", 3),
        ("T,CFC\n1,3\n2,9\n3,8\n4,20", 4),
        ("FN,IF\n1,3\n2,9\n4,8\n5,2", 4),
        ("IF,FT\n3,3\n1,4\n5,10\n2,12", 4),
        ("gap\n3\n9\n4\n16", 5),
        ("count\n3\n\n4\n1\n2", 3),
        ("T FC\n1 3\n2\n3 4\n4 1", 3),
        ("7\n2\n11\n4", None),
    ],
)
def test_an_error_holds_the_row_that_its_message_names(text, row):
    with pytest.raises(srm.DataError) as caught:
        srm.read(text)
    assert caught.value.row == row
    assert str(caught.value).startswith(f"Line {row}") == (row is not None)


def test_a_full_stop_in_a_header_does_not_cut_the_reason_short():
    note = srm.read("T,FC,Avg. hours\n1,4,2\n2,0,-1\n3,1,6").note
    assert "(Line 3, column 'Avg. hours' is negative (-1))" in note


def test_a_question_survives_pickling():
    question = doubt("gap\n3\nx\n4\n9")
    copy = pickle.loads(pickle.dumps(question))
    assert (str(copy), vars(copy)) == (str(question), vars(question))
