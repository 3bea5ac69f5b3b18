import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import srm_widgets as srm

TROPICO, HOURLY = srm.datasets.load("tropico"), srm.datasets.load("musa_sys1_hourly")


@pytest.mark.parametrize(
    ("name", "data", "params", "sse"),
    [
        ("hgdm", TROPICO, {"m": 546.08, "p": 0.023923}, 8089.02),
        ("hgdm_imperfect", TROPICO, {"m": 366.8, "p": 0.02945, "a": 0.2775, "b": -4.003}, 6472.43),
        ("hgdm_linear", TROPICO, {"m": 490.34, "e": 2.5248e-4, "f": 0.024281}, 7221.52),
        ("hgdm", HOURLY, {"m": 135.974, "p": 0.129126}, 766.097),
        ("hgdm_imperfect", HOURLY, {"m": 135.974, "p": 0.129126}, 766.097),
    ],
)
def test_check_values(name, data, params, sse):
    fit = srm.fit(name, data)
    assert fit.method == "ls"
    assert {key: fit.params[key] for key in params} == pytest.approx(params, rel=2e-4)
    assert fit.sse == pytest.approx(sse, abs=0.006)


def test_no_gain_from_imperfect_debugging_is_reported_as_perfect_debugging():
    fit = srm.fit("hgdm_imperfect", HOURLY)
    assert (fit.status, fit.removal_shape) == ("limit", "exponential")
    assert "perfect debugging: θ is 0" in fit.message
    assert fit.instances().theta.max() < 1e-9
    assert srm.fit("hgdm_imperfect", HOURLY, {"m": 74}).sse == pytest.approx(fit.sse, rel=1e-3)


def test_both_counts_of_faults_introduced():
    fit = srm.fit("hgdm_imperfect", TROPICO)
    assert list(fit.introduced.round()) == [143, 94]
    assert fit.removal_shape == "S-shaped"


@given(st.floats(0.01, 0.9), st.floats(0.05, 2), st.floats(-6, 3))
def test_the_papers_theorems(p, a, b):
    fit = srm.fit("hgdm_imperfect", HOURLY, {"m": 100, "p": p, "a": a, "b": b})
    table, theta = fit.instances(), 1 / (1 + np.exp(a * np.arange(1, 26) + b))
    kept = np.cumprod(1 - (1 - theta) * p)
    assert table.EC.to_numpy() == pytest.approx(100 * p * np.cumsum(np.append(1, kept[:-1])))
    assert table.R2.to_numpy() == pytest.approx(1 - kept)
    assert fit.mean(1e9) <= fit.failures_bound * (1 + 1e-12)
    assert (np.diff(table.EC, 2) < 1e-9).all()
    assert (fit.removal_shape == "exponential") == (p > math.exp(-(2 * a + b)) * (math.exp(a) - 1))


def test_the_distribution_of_new_faults():
    data = srm.FailureCounts([10, 7])
    fit = srm.fit("hgdm", data, {"m": 40, "p": 0.25})
    assert fit.new_fault_distribution().to_numpy() == pytest.approx(stats.hypergeom.pmf(range(11), 40, 23, 10))
    seconds = [srm.simulate("hgdm", fit.params, 2, seed=seed).counts[1] for seed in range(800)]
    assert np.bincount(seconds, minlength=11) / 800 == pytest.approx(fit.new_fault_distribution(2).to_numpy(), abs=0.05)
    half = srm.fit("hgdm_imperfect", data, {"m": 40, "p": 0.2, "a": 1e-9, "b": 0})
    assert half.new_fault_distribution(2).to_numpy() == pytest.approx(stats.hypergeom.pmf(range(10), 45, 35, 9))


def test_the_mapping_to_goel_okumoto_gives_the_same_curve():
    continuous = srm.fit("goel_okumoto_imperfect", HOURLY, {"beta": 0.3}, "ls")
    m, p, theta = continuous.to_hgdm().values()
    discrete = srm.fit("hgdm_imperfect", HOURLY, {"m": m, "p": p, "a": 1e-12, "b": math.log(1 / theta - 1)})
    assert discrete.mean(HOURLY.ends) == pytest.approx(continuous.mean(HOURLY.ends))
    assert discrete.to_goel_okumoto() == pytest.approx(dict(continuous.params))
    assert m == pytest.approx(0.7 * 135.974, rel=1e-5)
