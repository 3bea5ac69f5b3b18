import math
from decimal import Decimal, localcontext

import numpy as np
import pandas as pd
import pytest
from scipy import special, stats

import srm_widgets as srm
from srm_widgets.models.state_space import linex

HISTORY = pd.DataFrame({"after_failure": [0, 40, 90], "size": [2000, 3000, 4500]})


def test_maximum_likelihood_is_goel_okumoto(s1):
    fit = srm.fit("chang_leu", s1)
    assert [fit.params["lambda0"], fit.params["phi"], fit.log_likelihood] == pytest.approx(
        [142.881, 3.42038e-5, -974.8065], 1e-5
    )


def test_known_lambda0(s1):
    fit = srm.fit("chang_leu", s1, {"lambda0": 150}, "posterior_mean")
    assert [fit.params["phi"], fit.remaining_faults, fit.predicted_gap] == pytest.approx(
        [2.69777e-5, 13.7110, 2807.11], 1e-5
    )
    assert fit.no_fault_left == pytest.approx(math.exp(-13.7110), 1e-4)


def test_a_gamma_prior_gives_three_roots_and_the_likeliest_is_taken(s1):
    fit = srm.fit("chang_leu", s1, {"A": 3, "B": 0.02}, "posterior_mean")
    assert list(fit.roots.phi) == pytest.approx([9.437e-7, 5.35208e-5, 1.256e-3], 3e-4)
    assert fit.params["phi"] == pytest.approx(5.35208e-5, 1e-5)


def test_under_a_prior_roots_are_judged_by_the_average_likelihood():
    data = srm.datasets.load("musa_sys40")
    fit = srm.fit("chang_leu", data, {"A": 3, "B": 0.02}, "posterior_mean")
    faults = np.linspace(40, 220, 200)
    heights = [srm.fit("goel_okumoto", data, {"a": a, "b": fit.params["phi"]}).log_likelihood for a in faults]
    average = special.logsumexp(heights + stats.gamma.logpdf(faults, 3, scale=50), b=faults[1] - faults[0])
    assert fit.roots.log_likelihood.max() == pytest.approx(average, abs=1e-3)


def test_the_evolving_program(s1):
    fit = srm.fit("chang_leu_evolving", s1.with_details(size=HISTORY), {"lambda0": 60}, "posterior_mean")
    assert list(fit.roots.phi) == pytest.approx([4.64634e-5, 1.943e-4, 6.034e-4], 3e-4)
    assert [fit.params["phi"], fit.remaining_faults] == pytest.approx([4.64634e-5, 32.0124], 1e-5)


def test_the_filter_and_likelihood_follow_the_recurrence(s1):
    history = HISTORY.assign(developed=[1000, 1200, 2400])
    fit = srm.fit("chang_leu_evolving", s1.with_details(size=history), {"lambda0": 40, "phi": 1e-4, "a": 0.3})
    faults, phi, total = 40.0, 1e-4, 0.0
    for n, gap in enumerate(s1.gaps, 1):
        total += math.log(phi * faults) - faults * (1 - math.exp(-phi * gap)) - phi * gap
        faults *= math.exp(-phi * gap)
        faults += 0.3 + (n + faults) * {40: 0.2, 90: 1.0}.get(n, 0)
        phi = 1e-4 * 2000 / (2000 if n < 40 else 3000 if n < 90 else 4500)
    assert [fit.log_likelihood, fit.remaining_faults] == pytest.approx([total, faults])


def test_the_filter_is_the_true_law_of_the_faults_left():
    """Monte Carlo: among programs whose first two gaps were near 0.3 and 0.5, the faults left are Poisson."""
    rng = np.random.default_rng(6)
    faults = rng.poisson(4, 3_000_000)
    for gap in (0.3, 0.5):
        faults = faults[faults > 0]
        faults = faults[abs(rng.exponential(1 / (0.6 * faults)) - gap) < 0.05]
        faults = faults - 1 + rng.poisson(0.4, len(faults))
    fit = srm.fit("chang_leu", srm.FailureTimes.from_gaps([0.3, 0.5]), {"lambda0": 4, "phi": 0.6, "a": 0.4})
    assert np.bincount(faults)[:8] / len(faults) == pytest.approx(
        stats.poisson.pmf(range(8), fit.remaining_faults), abs=0.01
    )
    assert fit.no_fault_left == pytest.approx((faults == 0).mean(), abs=0.005)
    waits = rng.exponential(1 / (0.6 * faults[faults > 0]))
    assert fit.reliability_given_failure(0.5) == pytest.approx((waits > 0.5).mean(), abs=0.01)
    assert fit.predicted_gap == pytest.approx(-np.log(np.exp(-0.6 * waits).mean()) / 0.6, rel=0.02)


@pytest.mark.parametrize("faults", [1e-30, 1e-7, 0.009, 0.011, 1, 800, 1e5])
def test_the_predictor_keeps_its_digits(faults):
    with localcontext(prec=120), np.errstate(all="ignore"):
        mean = Decimal(faults)
        exact = -(1 - 1 / mean + (-mean).exp() / (1 - (-mean).exp())).ln()
        assert linex(np.float64(faults), 1.0) == pytest.approx(float(exact), rel=1e-11)


def test_backtests_score_it_as_they_score_the_same_curve_under_another_name():
    data = srm.datasets.load("musa_sys40")
    ours, same = (srm.backtest(name, data, refits=20) for name in ("chang_leu", "goel_okumoto"))
    assert ours.prequential_log_likelihood == pytest.approx(same.prequential_log_likelihood, abs=0.01)
    assert ours.prequential_log_likelihood == pytest.approx(-963.7, abs=0.05)
    assert ours.u_distance == pytest.approx(same.u_distance, abs=1e-4)


def test_shrinking_code_is_refused_and_a_missing_history_is_pointed_out(s1):
    with pytest.raises(srm.DataError, match="only ever added"):
        srm.fit("chang_leu_evolving", s1.with_details(size={0: 5, 10: 4}))
    assert "Give a size history" in srm.fit("chang_leu_evolving", s1).message
