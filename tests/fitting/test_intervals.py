import math

import numpy as np
import pytest
from scipy import optimize, stats

import srm_widgets as srm
from srm_widgets.fitting.views import Scene

DROP = stats.chi2.ppf(0.95, 1) / 2


def profile(data, a_given):
    """Goel-Okumoto's likelihood, written out afresh and maximised over b, with a as a function of b."""

    def loss(log_b):
        b = math.exp(log_b)
        return a_given(b) * -math.expm1(-b * data.end) - (math.log(a_given(b) * b) - b * data.times).sum()

    return -optimize.minimize_scalar(loss, bounds=(-13, -8), options={"xatol": 1e-9}).fun


def test_the_ends_are_where_an_independent_profile_has_fallen(sys1):
    fit = srm.fit("goel_okumoto", sys1)
    for a in fit.intervals().loc["a", ["lower", "upper"]]:
        assert fit.log_likelihood - profile(sys1, lambda b, a=a: a) == pytest.approx(DROP, abs=1e-4)


def test_the_band_is_the_profile_interval_of_the_curve(sys1):
    fit = srm.fit("goel_okumoto", sys1)
    band = Scene(fit._solution).chart(fit._solution).layers[0]
    for index in (20, 100, -1):
        for mean in (band.y[index], band.upper[index]):
            height = profile(sys1, lambda b, mean=mean, t=band.x[index]: mean / -math.expm1(-b * t))
            assert fit.log_likelihood - height == pytest.approx(DROP, abs=0.02)


def test_intervals_hold_the_truth_about_as_often_as_they_say():
    rng, hits = np.random.default_rng(4), []
    for _ in range(120):
        times = np.sort(rng.exponential(1, rng.poisson(80)))
        table = srm.fit("goel_okumoto", srm.FailureTimes(times[times < 2.5], 2.5)).intervals(0.8)
        hits.append((table.lower < [80, 1]) & (table.upper > [80, 1]))
    assert np.mean(hits, axis=0) == pytest.approx([0.8, 0.8], abs=0.09)


def test_a_total_that_the_data_do_not_bound_has_an_open_end():
    row = srm.fit("goel_okumoto", srm.datasets.load("musa_ss1a")).intervals().loc["a"]
    assert 112 < row.lower < row.estimate < row.upper == math.inf


def test_every_models_intervals_hold_its_estimates(model, suited):
    table = srm.fit(model, suited(srm.datasets.load("ntds")), method="ml").intervals()
    assert ((table.lower <= table.estimate) & (table.estimate <= table.upper)).all()


@pytest.mark.parametrize(
    ("dataset", "name"), [("printer1", "truncated_gumbel_min"), ("musa_sys1_hourly", "log_normal")]
)
def test_the_band_follows_a_curved_region(dataset, name):
    fit = srm.fit(name, srm.datasets.load(dataset))
    totals = np.exp(fit._solution.plausible.log_level)
    assert [totals.min(), totals.max()] == pytest.approx(list(fit.intervals().loc["a", ["lower", "upper"]]), rel=0.01)


@pytest.mark.parametrize("method", ["ml", "ls"])
def test_the_bootstrap_of_a_known_curve_matches_the_closed_form(method):
    """With b given, maximum likelihood makes a the count over F(T); and so does least squares on one interval."""
    fit = srm.fit("goel_okumoto", srm.FailureCounts([400], [10]), {"b": 0.1}, method)
    table = fit.intervals(0.9, method="bootstrap", samples=1000)
    expected = np.array([400, *stats.poisson.ppf([0.05, 0.95], 400)]) / (1 - np.exp(-1))
    assert table.loc["a"].tolist() == pytest.approx(expected, rel=0.01)


def test_the_bootstrap_repeats_and_takes_in_an_unbounded_total():
    fit = srm.fit("goel_okumoto", srm.datasets.load("ntds").between(0, 160), method="ls")
    table = fit.intervals(method="bootstrap", samples=100)
    assert table.loc["a", "upper"] == np.inf
    assert table.equals(fit.with_params(a=50).intervals(method="bootstrap", samples=100))
    assert not table.equals(fit.intervals(method="bootstrap", samples=100, seed=1))
    with pytest.raises(ValueError, match="bootstrap"):
        fit.intervals()
    with pytest.raises(ValueError, match="'bootstrap'"):
        fit.intervals(method="boostrap")


def test_every_model_has_a_bootstrap(model, suited, sys1):
    fit = srm.fit(model, suited(sys1))
    table = fit.intervals(method="bootstrap", samples=20)
    assert (table.lower <= table.upper).all()
    assert list(table.index) == [name for name in fit.params if name not in fit.fixed]
