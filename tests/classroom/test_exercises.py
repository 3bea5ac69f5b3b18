import pytest

import srm_widgets as srm
from srm_widgets.classroom.exercises import EXERCISES

NAMES = list(EXERCISES)


@pytest.mark.parametrize("name", NAMES)
def test_each_student_has_their_own_case_and_the_key_fits_only_that(name):
    key = srm.classroom.answer_key(name, [101, 102])
    own = srm.classroom.exercise(name, " 101 ")
    assert own.check(**key.loc[101])
    assert not own.check(**key.loc[102])
    assert own.data is None or "Simulated" in own.data.note


@pytest.mark.parametrize("name", NAMES)
def test_any_wrong_answer_gets_words_and_not_an_error(name):
    exercise = srm.classroom.exercise(name)
    for wrong in (None, -1, "x", [1], {"a": -1, "b": 1}):
        feedback = exercise.check(**dict.fromkeys(exercise.answers(), wrong))
        assert feedback.right == 0
        assert all(words.endswith((".", "?")) for words in feedback.marks.values())


def test_a_common_slip_gets_its_own_hint():
    exercise = srm.classroom.exercise("fit_by_hand")
    average = exercise.data.n_failures / exercise.data.end
    assert "average rate so far" in exercise.check(intensity_now=average).marks["intensity_now"]
    with pytest.raises(ValueError, match="Did you mean 'intensity_now'"):
        exercise.check(intensity=1)


@pytest.mark.parametrize("student", [20406, 20464])
def test_a_best_fit_that_drops_to_nothing_sets_no_target(student):
    assert 0.005 < srm.classroom.exercise("reliability_lab", student).given["target_intensity"] < 20


@pytest.mark.parametrize("name", NAMES)
def test_a_course_changes_the_case(name):
    own = srm.classroom.exercise(name, 101, course="Spring 2027")
    assert own.check(**srm.classroom.exercise(name, 101, course=" spring 2027").answers())
    for course in (None, "spring 2026"):
        assert own.check(**srm.classroom.exercise(name, 101, course=course).answers()).right <= 2


def test_any_module_but_the_last_may_be_the_critical_one():
    counts = srm.classroom.answer_key("critical_module", range(40), course="a")["critical_module"].value_counts()
    assert (len(counts), counts.max() < 20) == (5, True)


@pytest.mark.parametrize(
    ("name", "question", "released"),
    [
        ("fit_by_hand", "a", 64.09354),
        ("reliability_lab", "laplace", -5.622658),
        ("critical_module", "failure_probability", 0.09301056),
    ],
)
def test_with_no_course_the_released_key_still_holds(name, question, released):
    assert srm.classroom.exercise(name, 20001, course="").answers()[question] == pytest.approx(released, rel=1e-5)
