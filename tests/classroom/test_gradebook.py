"""Handing in, and marking a folder."""

import base64
import json
import re

import pandas as pd
import pytest

import srm_widgets as srm
from srm_widgets import cli
from srm_widgets.classroom.exercises import EXERCISES

COURSE = "spring 2027"


def own(student, name="fit_by_hand", course=COURSE):
    return srm.classroom.exercise(name, student, course=course)


def marks(folder, *options):
    assert cli.main(["mark", str(folder), "-o", str(folder / "marks.csv"), *options]) == 0
    return pd.read_csv(folder / "marks.csv", dtype={"student": str}, keep_default_na=False).set_index("student")


def test_eighty_hand_ins_with_faulty_ones_among_them(tmp_path, capsys):
    for k in range(80):
        exercise = own(k)
        answers = exercise.answers()
        if k % 4 == 1:
            answers["intensity_now"] = exercise.data.n_failures / exercise.data.end
        if k % 10 == 2:
            answers |= {"remaining_faults": answers["a"], "b": None}
        (tmp_path / f"student {k}").mkdir()
        exercise.submit(tmp_path / f"student {k}" / "answers.json", **answers)
    whole = (tmp_path / "student 0" / "answers.json").read_text()
    faulty = {
        "cut.json": whole[:150],
        "empty.json": "",
        "essay.docx": "PK\x03\x04\xff",
        "deep.json": "[" * 50_000,
        "list.json": "[1]",
        "renamed.json": whole.replace('"student": "0"', '"student": "Copier"'),
        "nameless.json": whole.replace('"student": "0"', '"student": 0'),
        "newer.json": whole.replace('"version": 1', '"version": 2'),
        "unknown.json": whole.replace('"fit_by_hand"', '"os.system"'),
    }
    for name, content in faulty.items():
        (tmp_path / name).write_text(content)
    own(3, course="spring 2026").submit(tmp_path / "last year.json", **own(3, course="spring 2026").answers())
    own(3, "fixes_that_fail").submit(tmp_path / "next week.json")
    own(7).submit(tmp_path / "a second try.json", a=own(7).answers()["a"])
    own(80).submit(tmp_path / "borrowed.json", **own(80, course=None).answers())

    table, said = marks(tmp_path), capsys.readouterr().out
    expected = {str(k): 5 - (k % 4 == 1) - 2 * (k % 10 == 2) for k in range(80)} | {"7": 1, "80": 0}
    assert table["total"].to_dict() == expected
    assert table.loc["2", list(own(2).answers())].tolist() == [1, 1, 0, 0, 1]
    assert table.loc["1", "slips"].startswith("intensity_now (20 students)")
    assert said.index("intensity_now (20 students)") < said.index("remaining_faults (8 students)")
    listed = re.findall(r"^  '(.*?)': ", said, re.MULTILINE)
    assert set(listed) == {*faulty, "last year.json", "next week.json", "student 7/answers.json"}
    assert marks(tmp_path).equals(table)
    assert "marks.csv'" not in capsys.readouterr().out
    assert marks(tmp_path, "--course", "Spring 2026")["total"].to_dict() == {"3": 5}
    assert marks(tmp_path, "--exercise", "fixes_that_fail")["total"].to_dict() == {"3": 0}


@pytest.mark.parametrize("name", EXERCISES)
def test_right_answers_are_still_right_in_a_file(name, tmp_path):
    exercise = own("Zoë", name)
    exercise.submit(tmp_path / "a.json", **srm.classroom.answer_key(name, ["zoë"], course=COURSE).iloc[0])
    assert marks(tmp_path)["total"].to_dict() == {"Zoë": len(exercise.answers())}


@pytest.mark.parametrize("odd", [10**400, float("nan"), "__import__('os')", [[]], {"a": {}, "b": 10**400}, True])
def test_an_odd_answer_is_merely_wrong(odd, tmp_path):
    exercise = own(1)
    saved = json.loads(exercise.submit(tmp_path / "a.json").path.read_text())
    (tmp_path / "a.json").write_text(json.dumps(saved | {"answers": dict.fromkeys([*exercise.answers(), "x"], odd)}))
    assert marks(tmp_path)["total"].tolist() == [0]


def test_names_stay_text(tmp_path):
    receipt = own("=1+1<b>").submit(tmp_path / "@<i>.json", by_hand=srm.fit("goel_okumoto", own(1).data).params)
    assert not re.search("<[bi]>", receipt._repr_html_())
    assert base64.b64decode(re.search(r'base64,(.*?)"', receipt._repr_html_())[1]) == receipt.path.read_bytes()
    assert marks(tmp_path)["file"].to_dict() == {"'=1+1<b>": "'@<i>.json"}


def test_nothing_but_an_earlier_file_of_the_same_kind_is_replaced(tmp_path, capsys):
    (notebook := tmp_path / "work.ipynb").write_text("{}")
    with pytest.raises(ValueError, match="already there"):
        own(1).submit(notebook)
    assert cli.main(["mark", str(tmp_path), "-o", str(tmp_path / "marks.csv")]) == 1
    assert "nothing to mark" in capsys.readouterr().err
    for _ in range(2):
        own(1).submit(tmp_path / "a.json")
    assert cli.main(["mark", str(tmp_path), "-o", str(notebook)]) == 1
    assert notebook.read_text() == "{}"


def test_a_receipt_names_what_is_missing(tmp_path):
    html = own(1).submit(tmp_path / "a.json", **own(1).answers() | {"a": None, "b": "0.1"})._repr_html_()
    assert ("Not answered" in html, "Give a number" in html, "intensity_now" in html) == (True, True, False)
    with pytest.raises(ValueError, match="Did you mean 'intensity_now'"):
        own(1).submit(tmp_path / "a.json", intensity=1)
