"""What every model must do, a user's own included."""

import math
import pickle

import numpy as np
import pytest
from scipy import special

import srm_widgets as srm
from srm_widgets.fitting.views import Scene, view_titles
from srm_widgets.models.cox import Cox

AWKWARD = {
    "one failure": srm.FailureTimes([4], 10),
    "two failures": srm.FailureTimes([4, 6]),
    "none": srm.FailureTimes([], 10),
    "ties": srm.FailureTimes([5] * 6, 10),
    "one at time 0": srm.FailureTimes([0, 1, 3, 7, 12, 20, 40], 60),
    "all at time 0": srm.FailureTimes([0, 0, 0], 5),
    "even": srm.FailureTimes(np.arange(1, 31)),
    "rising": srm.FailureTimes(np.sqrt(np.arange(1, 41))),
    "long tail": srm.FailureTimes([1, 2, 3, 5, 8, 9], 1e5),
    "one interval": srm.FailureCounts([7]),
    "all in the first": srm.FailureCounts([9, 0, 0, 0, 0]),
    "all in the last": srm.FailureCounts([0, 0, 0, 0, 9]),
}
MANY = 40_000
TRUTHS = {
    "goel_okumoto": {"a": MANY, "b": 0.04},
    "musa_basic": {"nu0": MANY, "lambda0": 1500, "B": 0.9},
    "musa_okumoto": {"lambda0": 3000, "theta": 1e-4},
    "power_law": {"a": 3000, "b": 0.6},
    "pareto": {"a": MANY, "scale": 5, "shape": 1.2},
    "delayed_s": {"a": MANY, "b": 0.08},
    "gamma": {"a": MANY, "shape": 3, "rate": 0.1},
    **{name: {"a": MANY, "shape": 1.6, "scale": 25} for name in ("weibull", "log_logistic")},
    **{name: {"a": MANY, "mu": 2.5, "sigma": 0.8} for name in ("log_normal", "log_gumbel_max")},
    **{
        name: {"a": MANY, "mu": 20, "sigma": 12}
        for name in ("inflection_s", "truncated_normal", "truncated_gumbel_max", "truncated_gumbel_min")
    },
    "jelinski_moranda": {"N": MANY, "phi": 0.04},
    "geometric": {"D": 3000, "k": 0.9999},
    "littlewood_verrall": {"alpha": 3, "beta0": 1e-3, "beta1": 1e-7},
    "littlewood_verrall_quadratic": {"alpha": 3, "beta0": 1e-3, "beta1": 3e-12},
    "shanthikumar": {"N": MANY, "alpha": 6, "b": 0.04, "p": 0.8},
    "shanthikumar_constant": {"N": MANY, "phi": 0.04, "p": 0.8},
    "hgdm": {"m": MANY, "p": 0.04},
    "hgdm_linear": {"m": MANY, "e": 0.001, "f": 0.02},
    "hgdm_imperfect": {"m": 10 * MANY, "p": 0.05, "a": 0.3, "b": -4},
    "goel_okumoto_imperfect": {"m": MANY, "phi": 0.05, "beta": 0.2},
    **{name: {"lambda0": MANY / 4, "phi": 0.05, "a": 0.2} for name in ("chang_leu", "chang_leu_evolving")},
    "enhanced_nhpp": {"N": MANY, "K": 0.9},
    "change_point": {"a": MANY, "b1": 0.02, "b2": 0.06, "tau": 25},
    **{f"yamada_imperfect_{name}": {"a": MANY, "b": 0.2, "alpha": 0.02} for name in ("exponential", "linear")},
    "pnz": {"a": MANY, "b": 0.2, "alpha": 0.02, "beta": 5},
    "pham_zhang": {"a": MANY, "b": 0.5, "c": MANY, "alpha": 0.05, "beta": 5},
    "yamada_exponential": {"a": 4 * MANY, "r": 2, "beta": 0.05},
    "yamada_rayleigh": {"a": MANY, "r": 2, "beta": 0.002},
    "logit": {"omega": MANY, "beta0": -4, "beta_work": 0.3},
    "weighted_effort": {"omega": MANY, "w_work": 0.01},
    **{
        f"cox_{name}": {"omega": MANY, **hazard, "beta_work": 0.3}
        for name, hazard in {
            "geometric": {"b": 0.02},
            "negative_binomial": {"b": 0.04},
            "weibull2": {"b": 0.9995},
            "weibull3": {"b": 0.5, "c": 0.004},
            "s": {"p": 0.03, "pi": 0.9},
            "truncated_logistic": {"c": 20, "d": 15},
            "salvia_bollinger": {"c": 0.9},
            "generalised_salvia_bollinger": {"c": 0.99, "alpha": 0.0005},
        }.items()
    },
}


@pytest.fixture
def data(suited, sys1):
    return suited(sys1)


def test_it_describes_itself(model):
    assert all([model.title, model.family, model.equation, model.assumptions, model.source])


@pytest.mark.parametrize("factor", [1e-6, 1e6])
@pytest.mark.parametrize("method", ["ml", "ls"])
def test_the_unit_of_time_changes_nothing(model, suited, sys1, method, factor):
    fit = srm.fit(model, suited(sys1), method=method)
    scaled = srm.fit(model, suited(srm.FailureTimes(sys1.times * factor, sys1.end * factor)), method=method)
    t = sys1.end * np.array([0.1, 1, 1.5])
    assert scaled.status == fit.status
    assert scaled.mean(t * factor) == pytest.approx(fit.mean(t), rel=1e-4)


def test_the_intensity_is_the_slope_of_the_mean(model, data):
    fit, t = srm.fit(model, data), data.end * np.array([0.01, 0.52, 1.43])
    assert fit.mean(0) == 0
    assert fit.intensity(t) == pytest.approx((fit.mean(t + 1) - fit.mean(t - 1)) / 2, rel=1e-4)


def test_a_poisson_likelihood_follows_from_the_curves(model, data, suited, sys1):
    fit = srm.fit(model, data)
    if isinstance(model, srm.NHPP):
        if model.takes_times:
            assert fit.log_likelihood == pytest.approx(np.log(fit.intensity(sys1.times)).sum() - fit.mean(sys1.end))
        assert fit.reliability(500) == pytest.approx(np.exp(fit.mean(sys1.end) - fit.mean(sys1.end + 500)))
        counts = suited(sys1.to_counts(sys1.end * np.linspace(0, 1, 25)[1:] ** 2))
        fit = srm.fit(model, counts)
        means, k = np.diff(fit.mean(counts.ends), prepend=0), counts.counts
        assert fit.log_likelihood == pytest.approx((k * np.log(means) - means - special.gammaln(k + 1)).sum())
    else:
        with pytest.raises(srm.DataError, match="to_times"):
            srm.fit(model, sys1.to_counts())


@pytest.mark.parametrize("method", ["ml", "ls"])
def test_any_parameter_can_be_fixed_and_never_helps(model, data, method):
    best = srm.fit(model, data, method=method)
    for name, value in best.params.items():
        if name in best.fixed or not math.isfinite(value):
            continue
        same = srm.fit(model, data, {name: value}, method)
        other = srm.fit(model, data, {name: 1.02 * value}, method)
        assert other.params[name] == 1.02 * value
        if method == "ml":
            assert same.log_likelihood == pytest.approx(best.log_likelihood, abs=1e-3)
            assert other.log_likelihood <= best.log_likelihood + 1e-4
        else:
            assert same.sse == pytest.approx(best.sse, rel=1e-4)
            assert other.sse >= best.sse * (1 - 1e-5)


def test_each_method_wins_by_its_own_measure(model, data):
    likeliest, closest = (srm.fit(model, data, method=method) for method in ("ml", "ls"))
    assert closest.sse < likeliest.sse
    assert closest.log_likelihood < likeliest.log_likelihood
    assert closest.aic is None


@pytest.mark.parametrize("case", AWKWARD)
def test_awkward_data_gets_a_verdict_and_a_chart(model, suited, case):
    for method in model.methods:
        fit = srm.fit(model, suited(AWKWARD[case]), method=method)
        assert fit.message.endswith(".")
        assert not np.isnan([*fit.params.values(), fit.log_likelihood, fit.mttf, fit.remaining_faults]).any()
        assert "undefined" not in fit._repr_html_()
        if fit.data.n_failures <= 2:
            assert fit.status != "ok"
        # The Cox hazards share all that draws them, so one of them is enough for the other views.
        for view in ["cumulative"] if isinstance(model, Cox) and model.name != "cox_s" else view_titles(fit.model):
            chart = Scene(fit._solution, view=view, log_y=method == "ls").chart(fit._solution)
            assert all(-math.inf < axis.low < axis.high < math.inf for axis in (chart.x, chart.y))


def test_no_growth_is_said_plainly(model, suited):
    message = srm.fit(model, suited(AWKWARD["rising"]), method="ml").message
    assert "no reliability growth" in message or "no clear growth" in message


def test_its_gaps_add_up_to_its_likelihood(model, data):
    """The one-step hazards that backtests use must be the process that was fitted."""
    if model.takes_times:
        fit = srm.fit(model, data)
        with np.errstate(all="ignore"):
            hazards, exposures = fit.model.gap_hazard(
                np.arange(137), np.append(data.gaps, data.tail), fit._solution.point, data
            )
        assert hazards[:-1].sum() - exposures.sum() == pytest.approx(fit.log_likelihood)
    assert srm.backtest(model, data, refits=3).table.u.between(0, 1).all()


def test_its_parameters_come_back_from_its_own_simulations(model, suited):
    truth = TRUTHS[model.name]
    frame = suited(srm.FailureTimes([], 60))
    details = {"coverage": frame.coverage, "size": frame.size}
    if frame.effort is not None:
        details["effort"] = {"work": np.arange(60) * 7 % 5}
    data = srm.simulate(model, truth, 60, seed=1, **details)
    fit = srm.fit(model, data, {name: truth[name] for name in model.input_names(None)})
    assert dict(fit.params) == pytest.approx(truth, rel=0.12)
    assert "Simulated" in data.note
    assert data == srm.simulate(model, truth, 60, seed=1, **details) != fit.simulate(seed=2)


def test_a_fit_can_go_to_another_process(model, data):
    fit = srm.fit(model, data)
    assert pickle.loads(pickle.dumps(fit)).mttf == fit.mttf
