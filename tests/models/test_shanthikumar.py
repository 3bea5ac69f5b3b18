import itertools
import math

import numpy as np
import pytest
from scipy import stats

import srm_widgets as srm

TRUTH = {"N": 12, "alpha": 2.5, "b": 0.05, "p": 0.6}
LOG = srm.FailureTimes([1, 2, 4, 7, 9, 12, 15], end=16, fault_ids=list("abacdba"))
LASTS = np.array([15, 12, 7, 9])


def exposure(t):
    return 2.5 * (1 - np.exp(-0.05 * t))


@pytest.fixture(scope="module")
def fit():
    return srm.fit("shanthikumar", LOG, TRUTH)


@pytest.fixture(scope="module")
def futures():
    """Monte Carlo from the assumptions, on the clock G. For each run and fault: when it first fails after the log,
    and when it is removed. A fault that was seen is drawn afresh until it agrees with the log by staying quiet."""
    rng, runs, now = np.random.default_rng(5), 200_000, exposure(16)
    there = np.ones((runs, 12), bool)
    for k, last in enumerate(LASTS):
        unfixed = rng.uniform(size=4 * runs) > 0.6
        quiet = ~unfixed | (exposure(last) + rng.exponential(size=4 * runs) > now)
        there[:, k] = unfixed[quiet][:runs]
    first = now + rng.exponential(size=there.shape)
    removed = first + rng.gamma(rng.geometric(0.6, there.shape) - 1)
    return np.where(there, first, np.inf), np.where(there, removed, 0)


def test_system_1(s1):
    fit = srm.fit("shanthikumar", s1)
    assert dict(fit.params) == pytest.approx({"N": 166.153, "alpha": 2.28526, "b": 1.52290e-5, "p": 1}, rel=1e-5)
    assert fit.log_likelihood == pytest.approx(-971.7469, abs=1e-4)
    assert fit.whole_faults == 166


def test_only_first_failures_are_fitted_and_repeats_give_p():
    fit = srm.fit("shanthikumar", LOG)
    assert (list(fit.data.times), fit.data.fault_ids) == ([1, 2, 7, 9], tuple("abcd"))
    assert list(fit.fix_probability) == pytest.approx([(1 / 3 + 1 / 2 + 1 + 1) / 4, 4 / 7])
    p, faults = np.linspace(0.01, 0.99, 981), fit.params["N"]
    quiet = (faults - fit.mean(LOG.end)) / (faults - fit.mean(LASTS))
    likelihood = 3 * np.log(1 - p) + np.log(p + np.outer(quiet, 1 - p)).sum(axis=0)
    assert fit.params["p"] == pytest.approx(p[likelihood.argmax()], abs=1e-3)


def test_the_papers_estimate_of_p_is_biased_upward():
    log = srm.simulate("shanthikumar_constant", {"N": 20_000, "phi": 1, "p": 0.7}, 40)
    expected = [-0.7 * math.log(0.7) / 0.3, 0.7]
    assert list(srm.fit("shanthikumar_constant", log).fix_probability) == pytest.approx(expected, abs=0.01)


def test_the_exact_law_is_the_sum_over_subsets(fit):
    beta = 0.6 / (0.6 + 0.4 * np.exp(exposure(LASTS) - exposure(16)))
    law = np.zeros(13)
    for unfixed in itertools.product([False, True], repeat=4):
        law[8 + sum(unfixed)] += np.where(unfixed, 1 - beta, beta).prod()
    assert fit.fixed_chances.to_numpy() == pytest.approx(beta)
    assert fit.remaining_distribution().to_numpy() == pytest.approx(law)
    assert fit.remaining_faults == pytest.approx(12 - beta.sum())
    approximate = fit.remaining_distribution(given="approximate").to_numpy()
    assert approximate[8:] == pytest.approx(stats.binom.pmf(range(5), 4, 1 - beta.mean()))


def test_predictions_match_monte_carlo(fit, futures):
    first, removed = futures
    left = (removed > exposure(50)).sum(axis=1)
    assert fit.remaining_distribution(50).to_numpy() == pytest.approx(
        np.bincount(left, minlength=13) / len(left), abs=0.004
    )
    assert fit.time_to_remaining(5, 50) == pytest.approx((left <= 5).mean(), abs=0.004)
    assert fit.never_debugged(3) == pytest.approx(((removed > 2.5).sum(axis=1) > 3).mean(), abs=0.004)
    assert fit.reliability(2) == pytest.approx((first.min(axis=1) > exposure(18)).mean(), abs=0.004)
    assert fit.next_failure(2) == pytest.approx(fit.reliability(2))


def test_measures_before_the_data_match_simulated_logs(fit):
    logs = [srm.simulate("shanthikumar", TRUTH, 16, seed=seed) for seed in range(600)]
    law = fit.detected_distribution()
    assert np.mean([len(set(log.fault_ids)) for log in logs]) == pytest.approx(law @ law.index, abs=0.2)
    left = fit.remaining_distribution(given="start")
    assert left.to_numpy() == pytest.approx(stats.binom.pmf(range(13), 12, math.exp(-0.6 * exposure(16))))
    assert 0.6 * np.mean([log.n_failures for log in logs]) == pytest.approx(12 - left @ left.index, abs=0.25)


def test_a_known_number_of_faults(fit):
    kept = math.exp(-0.6 * (exposure(30) - exposure(16)))
    assert fit.remaining_distribution(30, given=5).to_numpy() == pytest.approx(stats.binom.pmf(range(6), 5, kept))
    assert fit.time_to_remaining(0, 30, given=5) == pytest.approx((1 - kept) ** 5)
    assert fit.time_to_remaining(7, 30, given=5) == 1
    assert fit.next_failure(3, given=5, t=4) == pytest.approx(math.exp(-5 * (exposure(7) - exposure(4))))


def test_a_constant_rate_is_goel_and_okumotos_markov_model():
    fit = srm.fit("shanthikumar_constant", LOG, {"N": 6, "phi": 0.1, "p": 0.6})
    theirs = sum(math.comb(6, j) * (-1) ** (j - 1) * (1 - math.exp(-j * 0.06 * 30)) for j in range(1, 7))
    assert fit.time_to_remaining(0, 30, given="start") == pytest.approx(theirs)
    assert fit.never_debugged() == 0


@pytest.mark.parametrize(
    ("name", "fixed", "simpler"),
    [
        ("shanthikumar_constant", {}, "jelinski_moranda"),
        ("shanthikumar", {"b": 1e-13}, "jelinski_moranda"),
        ("shanthikumar", {"N": 1e9}, "goel_okumoto"),
    ],
)
def test_special_cases(sys1, name, fixed, simpler):
    fit, other = srm.fit(name, sys1, fixed), srm.fit(simpler, sys1)
    assert fit.log_likelihood == pytest.approx(other.log_likelihood, abs=1e-4)
    assert fit.reliability(2000) == pytest.approx(other.reliability(2000), rel=1e-4)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda fit: fit.remaining_distribution(3), "given='start'"),
        (lambda fit: fit.time_to_remaining(1.5, 20), "whole number"),
        (lambda fit: fit.remaining_distribution(given="exact"), "given is 'data'"),
    ],
)
def test_mistakes_are_named(fit, call, message):
    with pytest.raises(ValueError, match=message):
        call(fit)


def test_the_default_p_allows_for_repeats_that_have_yet_to_happen():
    logs = [srm.simulate("shanthikumar_constant", {"N": 300, "phi": 2, "p": 0.5}, 1, seed=seed) for seed in range(30)]
    fits = [srm.fit("shanthikumar_constant", log) for log in logs]
    assert np.mean([fit.params["p"] for fit in fits]) == pytest.approx(0.5, abs=0.03)
    assert np.median([fit.remaining_faults for fit in fits]) == pytest.approx(300 / math.e, rel=0.1)
