import numpy as np
import pytest

import srm_widgets as srm
from srm_widgets.fitting import summary
from srm_widgets.fitting.confidence_region import plausible
from srm_widgets.fitting.fit import solution_of
from srm_widgets.fitting.judge import Kind, judge

load = srm.datasets.load


def bursty(seed, variance=5):
    """Simulated counts around a Goel-Okumoto curve that leaves 49.8 faults, with so many times Poisson's variance."""
    means = np.diff(-1000 * np.exp(-np.linspace(0, 3, 61)))
    return srm.FailureCounts(np.random.default_rng(seed).negative_binomial(means / (variance - 1), 1 / variance))


def test_the_quick_start_is_cautioned_wherever_it_is_shown(sys1):
    fit = srm.fit("goel_okumoto", sys1)
    (caution,) = fit.cautions
    assert caution.startswith("Wrong shape: Weibull fits clearly better")
    assert caution in repr(fit)
    assert caution in fit._repr_html_()
    assert srm.fit(judge(solution_of(fit)).better.model, sys1).cautions == ()


def test_a_model_that_fits_as_well_and_disagrees_is_named():
    data = load("musa_sys40")
    fit = srm.fit("goel_okumoto", data.between(0, data.end / 2))
    assert fit.remaining_faults < 0.1
    assert fit.cautions[0].startswith("The shape is in doubt: Log-logistic fits as well")


@pytest.mark.parametrize("method", ["ml", "ls"])
def test_a_curve_that_misses_the_recent_rate_says_by_how_much(method):
    data = srm.simulate("inflection_s", {"a": 1500, "mu": 2000, "sigma": 400}, 4000, unit="days")
    fit = srm.fit("goel_okumoto", data, method=method)
    miss = solution_of(fit).misfit.miss
    assert miss.seen == (data.times > miss.start).sum() < miss.expected / 3
    assert f"the record has {miss.seen} failures. Inflection S-shaped follows the data better" in fit.cautions[0]


def test_scatter_is_told_from_a_wrong_shape_and_its_range_holds_the_truth():
    fits = [solution_of(srm.fit("goel_okumoto", bursty(seed))) for seed in range(40)]
    dispersions = [fit.misfit.dispersion for fit in fits]
    assert np.mean(dispersions) == pytest.approx(5, rel=0.2)
    assert np.mean([Kind.SCATTER in {each.kind for each in judge(fit).cautions} for fit in fits]) > 0.65
    ranges = np.array([fit.remaining_range(plausible(fit.problem, fit.optimum, fit.misfit.dispersion)) for fit in fits])
    assert np.mean((ranges[:, 0] < 49.8) & (ranges[:, 1] > 49.8)) >= 0.85


@pytest.mark.parametrize("name", ["goel_okumoto", "delayed_s", "weibull", "geometric", "littlewood_verrall"])
def test_a_models_own_records_are_seldom_cautioned(name, sys1):
    truth = srm.fit(name, sys1)
    assert sum(bool(srm.fit(name, truth.simulate(seed)).cautions) for seed in range(25)) <= 5


def test_values_set_by_hand_are_cautioned_once_the_data_speak_against_them(sys1):
    fit = srm.fit("weibull", sys1)
    assert fit.with_params(a=1.01 * fit.params["a"]).cautions == ()
    assert "set by hand" in fit.with_params(a=2 * fit.params["a"]).cautions[0]


def test_faults_that_would_never_be_found_are_pointed_out():
    fit = srm.fit("hgdm_linear", load("tropico"), method="ml")
    assert any("finds only 1.2 of the 1,860 faults" in caution for caution in fit.cautions)


def test_a_heavy_tail_is_headlined_by_its_median():
    fit = srm.fit("littlewood_verrall", load("musa_ss2"))
    median = float(fit.model.usual_gap(solution_of(fit).point, fit.data))
    assert fit.reliability(median) == pytest.approx(0.5)
    assert f"even chance of a failure within {round(median / 3600, -1):.0f} hours" in summary.headline(solution_of(fit))
