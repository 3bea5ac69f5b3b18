"""Each model against published or independently computed values, closed forms, and scipy's distributions."""

import numpy as np
import pytest
from scipy import stats

import srm_widgets as srm


@pytest.mark.parametrize(
    ("name", "params", "log_likelihood"),
    [
        ("goel_okumoto", {"a": 142.881, "b": 3.42038e-5}, -974.8065),
        ("jelinski_moranda", {"N": 141.903, "phi": 3.49665e-5}, -973.2671),
        ("musa_basic", {"nu0": 142.881, "lambda0": 142.881 * 3.42038e-5, "B": 1}, -974.8065),
        ("musa_okumoto", {"lambda0": 0.0109007, "theta": 0.0231863}, -967.8013),
        ("littlewood_verrall", {"alpha": 7.4307, "beta0": 84.43, "beta1": 54.635}, -968.4168),
        ("littlewood_verrall_quadratic", {"alpha": 8.2877, "beta0": 669.31, "beta1": 0.65795}, -966.3746),
        ("geometric", {"D": 0.0106304, "k": 0.977115}, -966.5171),
        ("delayed_s", {"a": 136.994, "b": 7.8998e-5}, -1035.5732),
    ],
)
def test_system_1(s1, name, params, log_likelihood):
    fit = srm.fit(name, s1)
    assert fit.status == "ok"
    assert dict(fit.params) == pytest.approx(params, rel=1e-4)
    assert fit.log_likelihood == pytest.approx(log_likelihood, abs=1e-4)


def test_ntds_as_published():
    data = srm.datasets.load("ntds").between(0, 250)
    assert list(srm.fit("goel_okumoto", data).params.values()) == pytest.approx([33.99, 0.00579], rel=2e-4)
    assert list(srm.fit("jelinski_moranda", data).params.values()) == pytest.approx([31.216, 0.0068494], rel=2e-5)


def test_jelinski_moranda_finds_every_fault_of_system_3():
    fit = srm.fit("jelinski_moranda", srm.datasets.load("musa_sys3"))
    assert (fit.status, fit.params["N"], fit.remaining_faults) == ("limit", 38, 0)
    assert "every fault" in fit.message


def test_the_power_law_has_a_closed_form(sys1):
    b = sys1.n_failures / np.log(sys1.end / sys1.times).sum()
    assert dict(srm.fit("power_law", sys1).params) == pytest.approx({"a": 136 / sys1.end**b, "b": b}, rel=1e-5)


def truncated(law):
    return lambda t, mu, sigma: 1 - law.sf(t, mu, sigma) / law.sf(0, mu, sigma)


CURVES = {
    "gamma": lambda t, shape, rate: stats.gamma.cdf(t, shape, scale=1 / rate),
    "delayed_s": lambda t, b: stats.gamma.cdf(t, 2, scale=1 / b),
    "pareto": lambda t, scale, shape: stats.lomax.cdf(t, shape, scale=scale),
    "weibull": lambda t, shape, scale: stats.weibull_min.cdf(t, shape, scale=scale),
    "log_logistic": lambda t, shape, scale: stats.fisk.cdf(t, shape, scale=scale),
    "log_normal": lambda t, mu, sigma: stats.lognorm.cdf(t, sigma, scale=np.exp(mu)),
    "log_gumbel_max": lambda t, mu, sigma: stats.gumbel_r.cdf(np.log(t), mu, sigma),
    "inflection_s": truncated(stats.logistic),
    "truncated_normal": truncated(stats.norm),
    "truncated_gumbel_max": truncated(stats.gumbel_r),
    "truncated_gumbel_min": truncated(stats.gumbel_l),
}


@pytest.mark.parametrize("name", CURVES)
def test_a_curve_is_the_distribution_that_it_names(name):
    data = srm.datasets.load("musa_sys40" if name == "pareto" else "tohma")
    fit = srm.fit(name, data)
    shape, t = dict(fit.params), data.end * np.array([0.01, 0.3, 1, 2])
    assert fit.mean(t) == pytest.approx(shape.pop("a") * CURVES[name](t, **shape), rel=1e-9)


def test_musa_basic_plans_by_its_closed_forms(sys1):
    fit = srm.fit("musa_basic", sys1, fixed={"B": 0.9})
    nu0, lambda0, now, goal = fit.params["nu0"], fit.params["lambda0"], fit.intensity(sys1.end), 1e-5
    assert fit.to_reach(goal) == pytest.approx([nu0 / lambda0 * np.log(now / goal), nu0 / lambda0 * (now - goal)])
    assert fit.to_reach(1.0) == (0, 0)
    assert fit.remaining_faults == pytest.approx(0.9 * (nu0 - 136))


def test_littlewood_verrall_predicts_its_own_next_gap(sys1):
    fit = srm.fit("littlewood_verrall", sys1)
    alpha, beta0, beta1 = fit.params.values()
    rng = np.random.default_rng(1)
    gaps = rng.exponential(1 / rng.gamma(alpha, 1 / (beta0 + beta1 * 137), 2_000_000))
    waits = gaps[gaps > sys1.tail] - sys1.tail
    assert fit.mttf == pytest.approx(waits.mean(), rel=0.01)
    assert fit.reliability(1000) == pytest.approx((waits > 1000).mean(), abs=0.005)


def test_jelinski_morandas_curve_is_the_mean_of_its_process(s1):
    fit = srm.fit("jelinski_moranda", s1, fixed={"N": 150})
    rates = fit.params["phi"] * np.arange(150, 0, -1)
    times = np.random.default_rng(2).exponential(1 / rates, (4000, 150)).cumsum(axis=1)
    assert fit.mean(30_000) == pytest.approx((times <= 30_000).sum(axis=1).mean(), rel=0.005)
