import pytest

import srm_widgets as srm


@pytest.fixture
def study(sys1):
    return srm.Study(sys1, "weibull")


def test_observers_see_a_whole_new_state(study):
    seen = []
    study.observe(lambda change: seen.append((change.name, study.fit.data.name)), ["data", "fit"])
    study.data = "ntds"
    assert seen == [("data", "ntds"), ("fit", "ntds")]


@pytest.mark.parametrize(
    "change", [{"data": "missing.csv"}, {"model": "nonesuch"}, {"locked": ["z"]}, {"mission": -1}, {"colour": 1}]
)
def test_a_refused_change_leaves_no_trace(study, change):
    before = study.fit
    with pytest.raises(ValueError, match=r"There is no|must be"):
        study.update(method="ls", **change)
    assert (study.fit, study.method) == (before, None)


def test_the_others_follow_only_when_asked_and_unlocked(study, sys1):
    best = dict(study.fit.params)
    study.set_params(shape=1)
    assert dict(study.fit.params) == best | {"shape": 1}
    study.refit_others = True
    assert study.fit.params["a"] == pytest.approx(srm.fit("goel_okumoto", sys1).params["a"], rel=1e-5)
    study.set_params(a=150)
    study.locked = ["a"]
    study.set_params(shape=0.9)
    assert dict(study.fit.params) == dict(srm.fit("weibull", sys1, {"a": 150, "shape": 0.9}).params)
    study.reset()
    assert (dict(study.fit.params), study.locked) == (best, set())


def test_a_model_left_over_gives_way_to_new_data_but_one_asked_for_does_not(study):
    study.update(model="geometric", overlays=["jelinski_moranda", "gamma"])
    study.data = "tohma"
    assert [fit.model.name for fit in (study.fit, *study.overlay_fits)] == ["goel_okumoto", "gamma"]
    assert "Geometric and Jelinski-Moranda" in study._state.notice.words
    with pytest.raises(srm.DataError, match="these data are counts"):
        study.model = "geometric"


def test_an_input_outlasts_a_change_of_model(study):
    study.model = "musa_basic"
    study.set_params(B=0.5)
    assert study.fit is study.best_fit
    study.model = "gamma"
    study.model = "musa_basic"
    assert study.fit.params["B"] == 0.5


def test_the_same_project_keeps_its_range_and_targets():
    ntds = srm.datasets.load("ntds")
    study = srm.Study(ntds, range=(50, 849), targets={"mttf": 400}, mission=3)
    study.data = ntds.between(0, 820)
    assert (study.range, dict(study.targets), study.mission) == ((50, 820), {"mttf": 400}, 3)
    study.data = study.data.to_counts()
    assert (study.range, study._state.notice.words) == (
        (41, 820),
        "The range has moved to the intervals' edges: day 41 to day 820.",
    )
    study.data = ntds.between(100)
    assert (study.range, "no longer fits" in study._state.notice.words) == (None, True)
    study.data = "tohma"
    assert (dict(study.targets), study.mission) == ({}, None)


def test_a_study_with_no_data_keeps_its_settings():
    study = srm.Study(mission=3, targets={"mttf": 400})
    study.model = "weibull"
    assert (study.mission, dict(study.targets)) == (3, {"mttf": 400})
