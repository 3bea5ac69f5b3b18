import math
import pickle

import numpy as np
import pytest

import srm_widgets as srm
from srm_widgets.fitting import summary
from srm_widgets.fitting.fit import solution_of


@pytest.fixture(scope="module")
def fit(sys1):
    return srm.fit("goel_okumoto", sys1)


def test_quantities_follow_goel_and_okumotos_formulas(fit, sys1):
    a, b = fit.params.values()
    left = a * math.exp(-b * sys1.end)
    assert [fit.remaining_faults, fit.mttf] == pytest.approx([left, 1 / (b * left)])
    assert fit.reliability(1000) == pytest.approx(math.exp(-left * (1 - math.exp(-1000 * b))))
    assert fit.sse == pytest.approx(((a * (1 - np.exp(-b * sys1.times)) - np.arange(1, 137)) ** 2).sum())
    assert [fit.aic, fit.bic] == pytest.approx(np.array([4, 2 * math.log(136)]) - 2 * fit.log_likelihood)
    assert summary.headline(fit._solution).startswith("If Goel-Okumoto is right, about 6 faults remain, and")


def test_a_fixed_parameter_is_not_counted(sys1):
    fit = srm.fit("goel_okumoto", sys1, fixed={"a": 150})
    assert fit.aic == pytest.approx(2 - 2 * fit.log_likelihood)
    assert list(fit.intervals().index) == ["b"]


def test_least_squares_matches_the_published_hourly_fit():
    """Hou, Kuo and Chang's m = 135.97, p = 0.1291 is the same curve at whole hours."""
    fit = srm.fit("goel_okumoto", srm.datasets.load("musa_sys1_hourly"), method="ls")
    assert [fit.params["a"], -math.expm1(-fit.params["b"]), fit.sse] == pytest.approx(
        [135.974, 0.129126, 766.097], 1e-5
    )


def test_curves_keep_the_shape_of_their_argument(fit):
    assert isinstance(fit.mean(5), float)
    assert fit.intensity([[1, 2], [3, 4]]).shape == (2, 2)


def test_setting_by_hand_leaves_the_rest_alone(fit, sys1):
    tweaked, a = fit.with_params(b=3e-5), fit.params["a"]
    assert dict(tweaked.params) == {"a": a, "b": 3e-5}
    expected = (np.log(a * 3e-5) - 3e-5 * sys1.times).sum() - a * (1 - math.exp(-3e-5 * sys1.end))
    assert tweaked.log_likelihood == pytest.approx(expected)
    assert f"{fit.log_likelihood - expected:.2f} below" in tweaked.message


def test_setting_by_hand_at_a_limit_gives_a_curve_through_the_data():
    tweaked = srm.fit("goel_okumoto", srm.FailureTimes(np.arange(1, 31))).with_params(b=0.01)
    assert tweaked.mean(30) == pytest.approx(30)


def test_a_fit_is_immutable_and_can_go_to_another_process(fit):
    assert dict(pickle.loads(pickle.dumps(fit)).params) == dict(fit.params)
    with pytest.raises(TypeError):
        fit.params["a"] = 1


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda data: srm.fit("goel_okumato", data), "Did you mean 'goel_okumoto'"),
        (lambda data: srm.fit("weibull", data, {"shap": 1}), "Did you mean 'shape'"),
        (lambda data: srm.fit("weibull", data, {"a": -1}), "greater than 0"),
        (lambda data: srm.fit("weibull", data, {"a": math.nan}), "finite number"),
        (lambda data: srm.fit("jelinski_moranda", data, {"N": 100}), "at least 136"),
        (lambda data: srm.fit("weibull", data, method="mle"), "Did you mean 'ml'"),
        (lambda data: srm.fit("weibull", data).mean(-1), "zero or more"),
        (lambda data: srm.fit("weibull", data).intervals(95), "between 0 and 1"),
        (lambda data: srm.fit("weibull", data, method="ls").intervals(), "maximum-likelihood"),
        (lambda data: srm.fit("weibull", data).plot("intensty"), "Did you mean 'intensity'"),
    ],
)
def test_mistakes_are_named(sys1, call, message):
    with pytest.raises(ValueError, match=message):
        call(sys1)


def test_the_range_of_a_fits_rate_is_in_one_unit():
    """Its upper end alone would be said by the month."""
    dated = srm.datasets.load("ntds").with_details(start="2024-01-01")
    assert summary.uncertainty(solution_of(srm.fit("power_law", dated))).endswith("a rate of 5 to 12 a year.")


def test_a_dated_fits_mttf_is_in_a_natural_unit():
    fit = srm.fit("goel_okumoto", srm.datasets.load("simulated_tracker"))
    assert dict(summary.rows(solution_of(fit)))["Mean time to failure now"] == f"{24 * fit.mttf:.1f} hours"
