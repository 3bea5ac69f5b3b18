import itertools
import math

import numpy as np
import pytest
import scipy

import srm_widgets as srm
from srm_widgets.architecture.module import Module


@pytest.fixture(scope="module")
def fit(sys1):
    return srm.fit("goel_okumoto", sys1)


def alone(module):
    return srm.Architecture({"m": module}, entry="m", exit="m")


def test_gokhales_check_values(ten):
    assert ten.reliability("gokhale") == pytest.approx(0.826388, abs=5e-7)
    assert ten.visits()[5] == pytest.approx(1.3504, abs=5e-5)


def test_gokhale_integrates_the_intensity_from_the_end_of_the_test(fit):
    system = srm.Architecture({"a": (fit, 2000), "b": 0.9}, {("a", "a"): 0.75, ("a", "b"): 0.25}, "a", "b")
    a, b, end = fit.params["a"], fit.params["b"], fit.data.end
    expected = 0.9 * math.exp(-a * (math.exp(-b * end) - math.exp(-b * (end + 4 * 2000))))
    assert system.reliability("gokhale") == pytest.approx(expected, rel=1e-10)


def test_paths_by_hand():
    system = srm.Architecture({"a": 0.9, "b": 0.8}, traces=[["a"], list("ababa")])
    assert system.reliability("path") == pytest.approx((0.9 + 0.9**3 * 0.8**2) / 2)
    assert system.reliability("path", independence=2) == pytest.approx((0.9 + 0.9**2 * 0.8**2) / 2)
    assert system.reliability("path", independence=1) == pytest.approx((0.9 + 0.9 * 0.8) / 2)
    assert list(system.sensitivity("path")) == pytest.approx([(1 + 3 * 0.81 * 0.64) / 2, 0.9**3 * 0.8])
    assert list(system.table("path")["visits"]) == [2, 1]


def test_simulated_traces_give_back_the_graph_and_cheungs_answer(ten, walks):
    traced = ten.with_profile("seen", traces=walks)
    assert dict(traced.transitions) == pytest.approx(dict(ten.transitions), abs=0.025)
    assert (traced.entry, traced.exit) == (ten.entry, ten.exit)
    assert traced.reliability("path") == pytest.approx(ten.reliability(), abs=0.002)
    assert traced.visits()[5] == pytest.approx(np.mean([walk.count(5) for walk in walks]))


def test_the_additive_model_sums_the_tomcat_modules():
    names = [name for name in srm.datasets.catalog().index if name.startswith("tomcat5")]
    fits = {name: srm.fit("gamma", srm.datasets.load(name)) for name in names}
    system, times = srm.Architecture(fits), np.array([500, 3000])
    assert len(fits) == 6
    assert system.intensity(times) == pytest.approx(sum(fit.intensity(times) for fit in fits.values()))
    end = fits[names[0]].data.end
    expected = scipy.integrate.quad(system.intensity, end, end + 90)[0]
    assert system.reliability("additive", mission=90) == pytest.approx(math.exp(-expected), rel=1e-8)
    assert system.table("additive", mission=90)["intensity"].sum() == pytest.approx(system.intensity())


def test_the_additive_model_says_what_it_lacks(fit, sys1):
    others = {"plain": 0.9, "gaps": srm.fit("geometric", sys1), "days": srm.fit("gamma", srm.datasets.load("ntds"))}
    for (name, module), cause in zip(others.items(), ["no growth fit", "not a Poisson", "timed in days"], strict=True):
        with pytest.raises(ValueError, match=f"'{name}'.*{cause}"):
            srm.Architecture({"a": fit, name: module}).intensity()
    with pytest.raises(ValueError, match="Give a mission"):
        srm.Architecture({"a": fit}).reliability("additive")


def test_any_growth_model_gives_a_module_its_reliability(model, suited, sys1):
    fit = srm.fit(model, suited(sys1), method="ml")
    assert alone((fit, 100)).reliability() == pytest.approx(fit.reliability(100), rel=1e-9)
    rate = -math.log(fit.reliability(1))
    assert alone((fit, 1e-9)).failure_probability() == pytest.approx(1e-9 * rate, rel=1e-3, abs=0)
    estimate, lower, upper = alone((fit, 100)).intervals().loc["reliability"]
    assert 0 < lower < estimate < upper <= 1


@pytest.mark.parametrize(("passes", "runs"), [(81, 263), (100, 100), (0, 7)])
def test_one_tested_module_has_the_exact_binomial_interval(passes, runs):
    expected = scipy.stats.binomtest(passes, runs).proportion_ci(0.9)
    found = alone((passes, runs)).intervals(level=0.9)
    assert list(found.loc["reliability"]) == pytest.approx([passes / runs, *expected])
    assert list(found.loc["failure_probability"]) == pytest.approx(
        [1 - passes / runs, 1 - expected[1], 1 - expected[0]]
    )


@pytest.mark.parametrize("level", [0.8, 0.95, 0.99])
def test_one_fitted_module_has_the_profile_likelihood_interval(fit, level):
    times, end = fit.data.times, fit.data.end

    def drop(hazard):
        def loss(log_b):
            b = math.exp(log_b)
            a = hazard / (math.exp(-b * end) - math.exp(-b * (end + 100)))
            return a * -math.expm1(-b * end) - len(times) * math.log(a * b) + b * times.sum()

        return fit.log_likelihood + scipy.optimize.minimize_scalar(loss, bounds=(-13, -8)).fun

    _, *ends = alone((fit, 100)).intervals(level=level).loc["reliability"]
    for bound in ends:
        reached = scipy.stats.chi2.cdf(2 * drop(-math.log(bound)), 1)
        assert reached == pytest.approx(level, abs=0.002 if level == 0.95 else 0.02)


def test_the_interval_holds_the_truth_for_a_long_chain_with_few_failures():
    names = [f"m{k}" for k in range(50)]
    chain = srm.Architecture(dict.fromkeys(names, 0.999), dict.fromkeys(itertools.pairwise(names), 1.0), "m0", "m49")
    passes = np.random.default_rng(0).binomial(100, 0.999, (200, 50))
    tested = (chain.with_modules({name: (k, 100) for name, k in zip(names, row, strict=True)}) for row in passes)
    rows = [system.intervals().loc["reliability"] for system in tested]
    assert np.mean([row["lower"] <= 0.999**50 <= row["upper"] for row in rows]) >= 0.95


def test_the_interval_holds_the_truth_in_simulation(ten):
    rng, reliabilities = np.random.default_rng(3), ten.table()["reliability"]
    tested = (ten.with_modules({k: (rng.binomial(400, r), 400) for k, r in reliabilities.items()}) for _ in range(300))
    rows = [system.intervals().loc["reliability"] for system in tested]
    assert 0.93 < np.mean([row["lower"] <= ten.reliability() <= row["upper"] for row in rows]) < 0.995


def test_modules_that_share_a_fit_share_its_error(fit):
    twin = srm.fit(fit.model, fit.data)
    shared, apart = (srm.Architecture({"a": (fit, 9), "b": (b, 9)}, traces=[["a", "b"]]) for b in (fit, twin))
    assert shared.intervals().iloc[0, 1] == pytest.approx(alone((fit, 9)).intervals().iloc[0, 1] ** 2)
    assert apart.intervals().iloc[0, 1] > shared.intervals().iloc[0, 1]


def test_numbers_are_exact_and_least_squares_has_no_interval(ten, sys1):
    assert list(ten.intervals().iloc[0]) == [ten.reliability()] * 3
    rough = alone((srm.fit("goel_okumoto", sys1, method="ls"), 10))
    assert "95%" not in repr(rough)
    with pytest.raises(ValueError, match="'m' is fitted by least squares"):
        rough.intervals()


def test_a_new_source_of_reliability_ousts_the_old_and_keeps_the_rest(fit):
    module = Module().changed("m", {"passes": 9, "runs": 10, "cost": 2})
    assert module.changed("m", {"passes": 8}).given() == {"passes": 8, "runs": 10, "cost": 2}
    assert module.changed("m", (fit, 3)).given() == {"fit": fit, "visit_time": 3, "cost": 2}
    assert module.changed("m", 0.5).given() == {"reliability": 0.5, "cost": 2}
