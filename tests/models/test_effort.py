"""The models of effort, against their formulas worked out one interval at a time."""

import math

import numpy as np
import pytest
from scipy import optimize, stats

import srm_widgets as srm

PRINTER = srm.datasets.load("printer1")
EFFORT = dict(zip("EFC", np.random.default_rng(1).gamma(3, [[0.5], [5], [1]], (3, 24)), strict=True))
TRUTH = {"omega": 200, "b": 0.02, "beta_E": 0.3, "beta_F": 0.02, "beta_C": 0.0}
THREE = srm.simulate("cox_geometric", TRUTH, 24, effort=EFFORT)
HAZARDS = {
    "cox_geometric": ({"b": 0.1}, lambda i: 0.1),
    "cox_negative_binomial": ({"b": 0.2}, lambda i: i * 0.04 / (1 + 0.2 * (i - 1))),
    "cox_weibull2": ({"b": 0.99}, lambda i: 1 - 0.99 ** (2 * i - 1)),
    "cox_weibull3": ({"b": -0.4, "c": 0.2}, lambda i: 1 - math.exp(-0.2 * i**-0.4)),
    "cox_s": ({"p": 0.2, "pi": 0.7}, lambda i: 0.2 * (1 - 0.7**i)),
    "cox_truncated_logistic": ({"c": 4, "d": 5}, lambda i: (1 - math.exp(-0.2)) / (1 + math.exp(-(i - 4) / 5))),
    "cox_salvia_bollinger": ({"c": 0.9}, lambda i: 1 - 0.9 / i),
    "cox_generalised_salvia_bollinger": ({"c": 0.9, "alpha": 0.02}, lambda i: 1 - 0.9 / ((i - 1) * 0.02 + 1)),
}


def test_the_example_by_hand():
    data = srm.FailureCounts([2, 3, 1], effort={"x": [1, 2, 0]})
    fit = srm.fit("cox_negative_binomial", data, {"b": 0.2, "beta_x": 0.5})
    shares = np.diff(fit.mean([0, 1, 2, 3])) / fit.params["omega"]
    assert shares == pytest.approx([0.065089, 0.159875, 0.066432], abs=1e-6)
    assert [fit.params["omega"], fit.log_likelihood] == pytest.approx([20.5905, -4.011579], rel=1e-5)


@pytest.mark.parametrize("name", HAZARDS)
def test_each_hazard_follows_its_formula_and_omega_is_the_total(name):
    values, hazard = HAZARDS[name]
    fit = srm.fit(name, PRINTER, {"omega": 70, "beta_test_cases": 0.005, **values})
    left, means = 70, []
    for i, cases in enumerate(PRINTER.effort["test cases"], 1):
        means.append(left * (1 - (1 - hazard(i)) ** math.exp(0.005 * cases)))
        left -= means[-1]
    assert fit.log_likelihood == pytest.approx(stats.poisson.logpmf(PRINTER.counts, means).sum(), rel=1e-6)
    assert fit.mean(1e6) == pytest.approx(70)


def test_logit_on_the_printer():
    fit = srm.fit("logit", PRINTER)
    assert fit.log_likelihood == pytest.approx(-41.958739, abs=1e-5)
    assert fit.params["omega"] == pytest.approx(203.13, abs=0.01)


def test_one_weighted_effort_is_goel_okumoto_on_that_clock():
    ours, same = srm.fit("weighted_effort", THREE, covariates=["E"]), srm.fit("goel_okumoto", THREE.on_effort("E"))
    assert [*ours.params.values(), ours.aic] == pytest.approx([*same.params.values(), same.aic], rel=1e-5)


def test_an_independent_search_does_no_better():
    x = THREE.effort.to_numpy()

    def loss(v):
        exposure = np.exp(v[0] + x @ v[2:]) * np.arange(1, 25) ** v[1]
        p = -np.expm1(-exposure) * np.exp(exposure - np.cumsum(exposure))
        return -stats.poisson.logpmf(THREE.counts, THREE.n_failures * p / p.sum()).sum()

    found = optimize.minimize(loss, [-4, 0, 0, 0, 0], method="Powell")
    assert -found.fun - 1e-6 <= srm.fit("cox_weibull3", THREE).log_likelihood < -found.fun + 0.05


@pytest.mark.parametrize("name", HAZARDS)
def test_a_top_far_from_no_effect_of_effort_is_found_whatever_is_held(name):
    best = srm.fit(name, PRINTER, method="ls")
    for key, value in best.params.items():
        if math.isfinite(value) and (best.status == "ok" or key.startswith("beta")):
            assert srm.fit(name, PRINTER, {key: value}, "ls").sse == pytest.approx(best.sse, rel=1e-4), key


def test_simulation_gives_back_the_coefficients():
    fits = [
        srm.fit("cox_geometric", srm.simulate("cox_geometric", TRUTH, 24, effort=EFFORT, seed=k)) for k in range(60)
    ]
    for name in ("beta_E", "beta_F", "beta_C"):
        assert stats.ttest_1samp([fit.params[name] for fit in fits], TRUTH[name]).pvalue > 0.01


def test_the_unit_of_an_effort_changes_only_its_coefficient():
    minutes = THREE.with_details(effort=EFFORT | {"E": 60 * EFFORT["E"]})
    for name, key in (("cox_s", "beta_E"), ("weighted_effort", "w_E")):
        one, other = srm.fit(name, THREE), srm.fit(name, minutes)
        assert [one.aic, one.params[key]] == pytest.approx([other.aic, 60 * other.params[key]], rel=1e-4)


def test_covariates_are_all_unless_named():
    assert srm.fit("logit", THREE).covariates == ("E", "F", "C")
    assert list(srm.fit("cox_geometric", THREE, covariates=["F"]).params) == ["omega", "b", "beta_F"]
    assert srm.fit("cox_geometric", THREE, covariates=[]).aic == pytest.approx(srm.fit("goel_okumoto", THREE).aic)


@pytest.mark.parametrize(
    ("name", "data", "covariates", "words"),
    [
        ("cox_s", PRINTER, ["test case"], "Did you mean 'test cases'"),
        ("cox_s", srm.datasets.load("tohma"), None, "column of effort"),
        ("cox_s", PRINTER.to_times(), None, "to_counts"),
        ("weibull", PRINTER, ["test cases"], "takes no covariates"),
        ("weighted_effort", PRINTER, [], "at least one covariate"),
        ("weighted_effort", srm.FailureCounts([3, 1], effort={"x": [1, 0]}), None, "Interval 2 has failures but no"),
    ],
)
def test_a_request_that_makes_no_sense_says_why(name, data, covariates, words):
    with pytest.raises(ValueError, match=words):
        srm.fit(name, data, covariates=covariates)


def test_what_the_model_cannot_see_is_said():
    uneven = srm.FailureCounts([9, 7, 6, 4, 2, 1], [1, 2, 4, 5, 6, 9], effort={"x": [2] * 6})
    message = srm.fit("cox_geometric", uneven).message
    assert "differ in length" in message
    assert "x never changes" in message


def test_twin_efforts_are_pointed_out_and_a_pause_is_not_taken_for_the_future():
    hours = np.array([3, 5, 2, 6, 4, 5, 0, 0, 0])
    data = srm.FailureCounts([9, 12, 4, 8, 3, 4, 0, 0, 0], effort={"hours": hours, "runs": 7 * hours})
    fit = srm.fit("weighted_effort", data)
    assert "hours and runs rise and fall together" in fit.message
    assert fit.what_if().table["hours"].item() == 5


def test_a_backtest_is_told_the_effort_but_not_the_failures():
    past = srm.fit("cox_geometric", PRINTER.between(0, 10))
    row = srm.backtest("cox_geometric", PRINTER).table.loc[11]
    assert row.predicted == pytest.approx(past.what_if({"test cases": 74}).failures, rel=1e-3)


def test_every_hazard_is_ranked_with_every_subset():
    steps = []
    comparison = srm.compare(THREE, ["cox_geometric", "cox_s"], subsets=True, progress=lambda *each: steps.append(each))
    assert steps[-1] == (16, 16)
    assert "E" in comparison.best(1)[0].covariates
    assert comparison.table.loc["cox_s(E, C)", "aic"] == srm.fit("cox_s", THREE, covariates=["E", "C"]).aic
    heights = {frozenset(fit.covariates): fit.log_likelihood for fit in comparison.fits.values() if "pi" in fit.params}
    assert all(heights[part] <= heights[whole] + 1e-4 for part in heights for whole in heights if part < whole)


def test_the_cap_on_subsets_is_stated():
    many = THREE.with_details(effort={name: np.roll(EFFORT["E"], k) for k, name in enumerate("uvwxyz")})
    comparison = srm.compare(many, ["cox_geometric"], subsets=True)
    assert len(comparison.table) == 32
    assert "Of the 64 subsets" in str(comparison)
