"""What every model must do, a user's own included."""

import math

import numpy as np
import pytest
from scipy import special

import srm_widgets as srm
from srm_widgets.fitting.views import VIEWS, Scene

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


def suited(model, data):
    return data.to_times() if model.refusal(data) else data


def test_it_describes_itself(model):
    assert all([model.title, model.family, model.equation, model.assumptions, model.source])


@pytest.mark.parametrize("factor", [1e-6, 1e6])
@pytest.mark.parametrize("method", ["ml", "ls"])
def test_the_unit_of_time_changes_nothing(model, sys1, method, factor):
    fit = srm.fit(model, sys1, method=method)
    scaled = srm.fit(model, srm.FailureTimes(sys1.times * factor, sys1.end * factor), method=method)
    t = sys1.end * np.array([0.1, 1, 1.5])
    assert scaled.status == fit.status
    assert scaled.mean(t * factor) == pytest.approx(fit.mean(t), rel=1e-4)


def test_the_intensity_is_the_slope_of_the_mean(model, sys1):
    fit, t = srm.fit(model, sys1), sys1.end * np.array([0.01, 0.5, 1.4])
    assert fit.mean(0) == 0
    assert fit.intensity(t) == pytest.approx((fit.mean(t + 1) - fit.mean(t - 1)) / 2, rel=1e-4)


def test_a_poisson_likelihood_follows_from_the_curves(model, sys1):
    fit = srm.fit(model, sys1)
    if isinstance(model, srm.NHPP):
        assert fit.log_likelihood == pytest.approx(np.log(fit.intensity(sys1.times)).sum() - fit.mean(sys1.end))
        assert fit.reliability(500) == pytest.approx(np.exp(fit.mean(sys1.end) - fit.mean(sys1.end + 500)))
        counts = sys1.to_counts(sys1.end * np.linspace(0, 1, 25)[1:] ** 2)
        fit = srm.fit(model, counts)
        means, k = np.diff(fit.mean(counts.ends), prepend=0), counts.counts
        assert fit.log_likelihood == pytest.approx((k * np.log(means) - means - special.gammaln(k + 1)).sum())
    else:
        with pytest.raises(srm.DataError, match="to_times"):
            srm.fit(model, sys1.to_counts())


@pytest.mark.parametrize("method", ["ml", "ls"])
def test_any_parameter_can_be_fixed_and_never_helps(model, sys1, method):
    best = srm.fit(model, sys1, method=method)
    for name, value in best.params.items():
        if name in best.fixed or not math.isfinite(value):
            continue
        same = srm.fit(model, sys1, {name: value}, method)
        other = srm.fit(model, sys1, {name: 1.02 * value}, method)
        assert other.params[name] == 1.02 * value
        if method == "ml":
            assert same.log_likelihood == pytest.approx(best.log_likelihood, abs=1e-3)
            assert other.log_likelihood <= best.log_likelihood + 1e-4
        else:
            assert same.sse == pytest.approx(best.sse, rel=1e-4)
            assert other.sse >= best.sse * (1 - 1e-5)


def test_each_method_wins_by_its_own_measure(model, sys1):
    likeliest, closest = (srm.fit(model, sys1, method=method) for method in ("ml", "ls"))
    assert closest.sse < likeliest.sse
    assert closest.log_likelihood < likeliest.log_likelihood
    assert closest.aic is None


@pytest.mark.parametrize("case", AWKWARD)
def test_awkward_data_gets_a_verdict_and_a_chart(model, case):
    for method in ("ml", "ls"):
        fit = srm.fit(model, suited(model, AWKWARD[case]), method=method)
        assert fit.message.endswith(".")
        assert not np.isnan([*fit.params.values(), fit.log_likelihood, fit.mttf, fit.remaining_faults]).any()
        assert "undefined" not in fit._repr_html_()
        if fit.data.n_failures <= 2:
            assert fit.status != "ok"
        for view in VIEWS:
            chart = Scene(fit, view=view, log_y=method == "ls").chart(fit)
            assert all(-math.inf < axis.low < axis.high < math.inf for axis in (chart.x, chart.y))


def test_no_growth_is_said_plainly(model):
    assert "no reliability growth" in srm.fit(model, AWKWARD["rising"]).message


def test_a_model_of_ones_own_is_one_short_class(sys1):
    class Hyperbola(srm.NHPP):
        name = "hyperbola"
        parameters = (srm.Parameter("a", "Total faults", "count"), srm.Parameter("half", "Half-way time", "time"))

        def log_curve(self, t, half):
            return np.log(t / (t + half))

        def log_slope(self, t, half):
            return np.log(half / (t + half) ** 2)

    same = srm.fit("pareto", sys1, fixed={"shape": 1})
    fit = srm.fit("hyperbola", sys1)
    assert list(fit.params.values()) == pytest.approx([same.params["a"], same.params["scale"]], rel=1e-5)
    assert srm.models.catalog().loc["hyperbola", "family"] == "Your own models"
