import pytest

import srm_widgets as srm

NAMES = ["fit_by_hand", "reliability_lab", "critical_module"]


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
