import numpy as np
import pytest

import srm_widgets as srm

EFFORT = dict(zip(["run <b>", "review"], np.random.default_rng(2).uniform(0, 4, (2, 16)), strict=True))
DATA = srm.simulate("logit", {"omega": 200, "beta0": -3, "beta_run_b": 0.4, "beta_review": 0.1}, 16, effort=EFFORT)
PLAN = {"effort": {"run <b>": [1, 9]}, "intervals": 4, "budget": 3, "faults": 2, "costs": {"review": 2}}


@pytest.fixture
def study():
    return srm.Study(DATA, "cox_s", covariates=["run <b>"], overlays=["logit"], plan=PLAN, targets={"intensity": 0.5})


def test_the_covariates_stay_from_one_model_of_effort_to_the_next(study):
    study.model = "cox_weibull2"
    assert study.fit.covariates == study.covariates == ("run <b>",)
    with pytest.raises(srm.DataError, match="no effort 'runs'"):
        study.covariates = ["runs"]
    study.data = "tohma"
    assert (study.model.name, study.covariates, dict(study.plan)) == ("goel_okumoto", None, {})


def test_it_is_saved_whole(study, tmp_path):
    study.subsets = True
    study.set_params(beta_run_b=0.3)
    opened = srm.Study.load(study.save(tmp_path / "effort.srm.json"))
    for name in ("model", "covariates", "overlays", "subsets", "plan"):
        assert getattr(opened, name) == getattr(study, name)
    assert opened.fit.aic == pytest.approx(study.fit.aic)


def test_its_code_gives_its_answers(study):
    exec(study.to_code(), names := {})
    assert names["fit"].aic == pytest.approx(study.fit.aic)
    assert names["plan"].failures == pytest.approx(study.fit.what_if(PLAN["effort"], 4).failures)
    assert names["allocation"].effort.tolist() == [3]
    assert names["least_effort"].failures == pytest.approx(2)


def test_its_report_has_the_plan(study, tmp_path):
    page = study.report(tmp_path / "effort.html").read_text("utf-8")
    for words in ("Effort beside failures", "this plan finds about", "beyond the efforts seen", "A budget of 3"):
        assert words in page
    assert "run <b>" not in page
