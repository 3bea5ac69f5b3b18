"""Particular cases in which two places must give one answer."""

import html

import numpy as np
import pytest

import srm_widgets as srm
from srm_widgets.fitting.fit import solution_of
from srm_widgets.fitting.judge import Kind, judge
from srm_widgets.study import views
from srm_widgets.study.study import state_of
from srm_widgets.widgets.decide.effort_panel import EffortPanel
from srm_widgets.widgets.fit.fit_summary import FitHeadline
from srm_widgets.widgets.parts import activity

load = srm.datasets.load


@pytest.fixture(autouse=True)
def _wait_for_work(monkeypatch):
    monkeypatch.setattr(activity, "PATIENCE", None)


def kinds(fit):
    return {each.kind for each in judge(solution_of(fit)).cautions}


@pytest.fixture
def rayleigh():
    selector = srm.ModelSelector(srm.Study("musa_sys1"))
    selector._finder._search("rayleigh")
    selector._finder.children[1].click()
    return selector.study


def test_what_is_said_under_rayleigh_is_about_rayleigh(rayleigh):
    alone, page = srm.fit("weibull", rayleigh.data, {"shape": 2}), FitHeadline(rayleigh)
    low, high = solution_of(alone).remaining_range(solution_of(alone).plausible)
    assert low <= rayleigh.fit.remaining_faults <= high < 1
    assert rayleigh.fit.cautions == alone.cautions != ()
    assert html.escape(alone.cautions[0]) in page._cautions.value
    assert "fixed at 2" in page._answer.value


def test_rayleigh_outlasts_best_fit_a_save_and_its_code(rayleigh, tmp_path):
    best = dict(rayleigh.fit.params)
    rayleigh.set_params(scale=1.3 * best["scale"])
    rayleigh.reset()
    code = {}
    exec(rayleigh.to_code(), code)
    reopened = srm.Study.load(rayleigh.save(tmp_path / "a.srm.json"))
    for fit in (rayleigh.fit, reopened.fit, reopened.best_fit, code["fit"]):
        assert (dict(fit.params), dict(fit.fixed)) == (pytest.approx(best), {"shape": 2})


@pytest.mark.parametrize("changes", [[{"locked": []}], [{"model": "gamma"}, {"model": "weibull"}]])
def test_rayleigh_goes_with_its_lock_or_its_model(rayleigh, changes):
    for each in changes:
        rayleigh.update(**each)
    assert dict(rayleigh.best_fit.params) == pytest.approx(dict(srm.fit("weibull", rayleigh.data).params))


def test_best_fit_brings_back_the_logs_own_fix_probability():
    log = srm.FailureTimes([1, 2, 4, 7, 9, 12, 15], end=16, fault_ids=list("abacdba"))
    sliders = srm.ParameterSliders(study := srm.Study(log, "shanthikumar"))
    estimate = study.fit.params["p"]
    study.set_params(p=0.9)
    assert (study.fit.params["p"], f"p = {estimate:.3g}" in sliders._score.value) == (0.9, True)
    sliders._reset.click()
    assert (study.fit.params["p"], sliders._reset.disabled) == (estimate, True)


def test_a_plan_from_values_set_by_hand_says_so():
    page = EffortPanel(study := srm.Study("printer1", "cox_geometric"))
    assert "by hand" not in page._headline.value
    study.set_params(omega=1.02 * study.fit.params["omega"])
    assert "as set by hand" in page._headline.value


@pytest.mark.parametrize("level", [0, 5])
def test_an_effort_that_never_changes_drives_no_plan(level):
    printer = load("printer1")
    steady = {"hours": np.full(len(printer.counts), level)}
    data = srm.FailureCounts(printer.counts, effort=steady)
    page = EffortPanel(srm.Study(data, plan={"budget": 10}))
    assert (page._result, page._activity.trouble) == ([], "")
    both = srm.FailureCounts(printer.counts, effort=steady | {"cases": printer.effort.iloc[:, 0].to_numpy()})
    assert EffortPanel(srm.Study(both))._result[0].model.covariates == ("cases",)
    fit = srm.fit("cox_geometric", both)
    for plan in (lambda: fit.allocate(10), lambda: fit.effort_to_find(1), lambda: fit.what_if({"hours": 9})):
        with pytest.raises(ValueError, match="hours never changes"):
            plan()


def test_the_u_plot_is_of_the_backtest_in_the_ranking_unless_it_tells_of_a_lock():
    study = srm.Study("ntds", "weibull")
    table = srm.compare(study.data, ["weibull"]).backtests()
    plot = srm.ReliabilityPlot(study, view="u_plot")
    figure = f"{table['u_distance'].item():.3f}"
    assert (figure in repr(plot._chart.chart), views.lock_note(state_of(study))) == (True, "")
    study.locked = ["shape"]
    assert figure not in repr(plot._chart.chart)
    assert "keeps the locked" in views.lock_note(state_of(study))


def test_a_track_record_says_that_it_had_no_earlier_releases():
    *earlier, data = load("simulated_tracker").split("Affects Version/s", restart=True).values()
    said = [
        "no help from earlier releases" in srm.forecast(data, earlier=each)._repr_html_() for each in (earlier, None)
    ]
    assert said == [True, False]


def test_a_break_that_is_noise_is_so_on_fit_and_on_compare():
    data = load("printer3")
    ranking = srm.compare(data)
    assert Kind.NOISY_BREAK in kinds(srm.fit("change_point", data))
    assert np.isnan(ranking.table["rank"].astype(float)["change_point"])
    assert ranking.advice.count("has no rank") == 1


def test_a_portfolio_gives_the_fits_own_caution(sys1):
    (caution,) = srm.fit("goel_okumoto", sys1).cautions
    assert srm.portfolio({"sys1": sys1}, progress=False)["message"].item().startswith(caution)
