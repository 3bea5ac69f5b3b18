"""The optimiser against the best log-likelihoods known, which were computed independently, and at limits."""

import math
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import srm_widgets as srm

BEST_KNOWN = pd.read_csv(Path(__file__).with_name("best_log_likelihood.csv"))


@pytest.mark.parametrize("name", BEST_KNOWN.dataset.unique())
def test_every_family_reaches_the_best_known(name):
    data = srm.datasets.load(name)
    for row in BEST_KNOWN[BEST_KNOWN.dataset == name].itertuples():
        fit = srm.fit(row.model, data)
        assert fit.status != "failed"
        assert fit.log_likelihood > row.log_likelihood - 1e-3, row.model
        if data.kind == "times":
            from_curves = np.log(fit.intensity(data.times)).sum() - fit.mean(data.end)
        else:
            from_curves = stats.poisson.logpmf(data.counts, np.diff(fit.mean(data.ends), prepend=0)).sum()
        assert fit.log_likelihood == pytest.approx(from_curves, abs=1e-4), row.model


@pytest.mark.parametrize(
    ("name", "dataset", "simpler", "words"),
    [
        ("inflection_s", "musa_sys1", "goel_okumoto", "Goel-Okumoto"),
        ("pareto", "musa_sys1", "musa_okumoto", "Musa-Okumoto"),
        ("weibull", "musa_ss1b", "power_law", "power law"),
    ],
)
def test_a_limit_is_the_simpler_model_and_is_named(name, dataset, simpler, words):
    data = srm.datasets.load(dataset)
    fit, limit = srm.fit(name, data), srm.fit(simpler, data)
    assert fit.status == "limit"
    assert words in fit.message
    assert fit.log_likelihood == pytest.approx(limit.log_likelihood, abs=1e-4)
    assert fit.remaining_faults == pytest.approx(limit.remaining_faults, rel=1e-4)


def test_no_growth_is_a_constant_rate_with_an_unbounded_total():
    fit = srm.fit("goel_okumoto", srm.FailureTimes(np.arange(1, 31)))
    assert (fit.status, fit.params["a"], fit.remaining_faults) == ("limit", math.inf, math.inf)
    assert [fit.mean(60), fit.mttf, fit.log_likelihood] == pytest.approx([60, 1, -30])
    assert fit.to_reach(0.5) == (math.inf, math.inf)


def test_a_bend_that_proves_nothing_is_doubted():
    assert "no clear growth" in srm.fit("delayed_s", srm.FailureTimes(np.arange(1, 31))).message


def test_a_failure_at_time_0_does_not_pull_the_fit_into_a_spike():
    ntds = srm.datasets.load("ntds")
    at_zero, just_after = (srm.fit("musa_okumoto", srm.FailureTimes([t, *ntds.times])) for t in (0, 1e-3))
    assert at_zero.status == "ok"
    assert dict(at_zero.params) == pytest.approx(dict(just_after.params), rel=1e-3)
    assert "time 0" in srm.fit("weibull", at_zero.data).message


def test_a_long_record_gives_back_the_parameters_it_was_simulated_from():
    times = np.sort(1000 * np.random.default_rng(3).weibull(1.4, 120_000))
    fit = srm.fit("weibull", srm.FailureTimes(times[times < 1500], 1500))
    assert dict(fit.params) == pytest.approx({"a": 120_000, "shape": 1.4, "scale": 1000}, rel=0.02)
