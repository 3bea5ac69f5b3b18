"""A user's own model: the curve alone is enough, and a mistake in it is named."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from matplotlib.figure import Figure
from scipy import special

import srm_widgets as srm
from srm_widgets.fitting.slider_range import Reach

TOTAL = srm.Parameter("a", "Total faults", "count")
RATE, TIME, POWER = srm.Parameter("b", "Rate", "rate"), srm.Parameter("h", "Time", "time"), srm.Parameter("k", "Power")


def own(*parameters, level=TOTAL, name="own", **methods):
    formulas = {key: staticmethod(formula) for key, formula in methods.items()}
    return type("Own", (srm.NHPP,), {"name": name, "parameters": (level, *parameters), **formulas})


def exponential(t, b):
    return 1 - np.exp(-b * t)


# Each is written as a paper prints it, with no care for rounding.
PLAIN = {
    "goel_okumoto": ([RATE], exponential),
    "delayed_s": ([RATE], lambda t, b: 1 - (1 + b * t) * np.exp(-b * t)),
    "musa_okumoto": ([RATE], lambda t, b: np.log(1 + b * t)),
    "weibull": ([POWER, TIME], lambda t, k, h: 1 - np.exp(-((t / h) ** k))),
    "gamma": ([POWER, RATE], lambda t, k, b: special.gammainc(k, b * t)),
    "pareto": ([POWER, TIME], lambda t, k, h: 1 - (1 + t / h) ** -k),
    "log_logistic": ([POWER, TIME], lambda t, k, h: 1 / (1 + (t / h) ** -k)),
}


@pytest.mark.parametrize("dataset", ["musa_sys1", "ntds", "tohma", "musa_ss2", "musa_sys5_daily"])
@pytest.mark.parametrize("name", PLAIN)
def test_the_curve_alone_gives_the_fit_of_the_bundled_model(name, dataset):
    (parameters, curve), data = PLAIN[name], srm.datasets.load(dataset)
    fit, bundled = srm.fit(own(*parameters, curve=curve), data), srm.fit(name, data)
    assert fit.log_likelihood == pytest.approx(bundled.log_likelihood, abs=0.01)
    assert fit.status == bundled.status
    assert fit.remaining_faults == pytest.approx(bundled.remaining_faults, rel=0.01)
    assert fit.mttf == pytest.approx(bundled.mttf, rel=0.01)


@pytest.mark.parametrize(
    "methods",
    [
        {"log_curve": lambda t, h: np.log(t / (t + h))},
        {"log_curve": lambda t, h: np.log(t / (t + h)), "log_slope": lambda t, h: np.log(h / (t + h) ** 2)},
        {"curve": lambda t, h: t / (t + h), "log_slope": lambda t, h: np.log(h / (t + h) ** 2)},
    ],
)
def test_logarithms_may_be_written_too(sys1, methods):
    same, fit = srm.fit("pareto", sys1, fixed={"shape": 1}), srm.fit(own(TIME, **methods), sys1)
    assert list(fit.params.values()) == pytest.approx([same.params["a"], same.params["scale"]], rel=1e-5)
    assert fit.remaining_faults == pytest.approx(same.remaining_faults, rel=1e-5)


def test_five_lines_get_sliders_intervals_cautions_and_backtests(sys1):
    class Mine(srm.NHPP):
        name = "mine"
        parameters = (srm.Parameter("a", "Total faults", "count"), srm.Parameter("b", "Rate", "rate"))

        def curve(self, t, b):
            return 1 - np.exp(-b * t)

    fit, same = srm.fit("mine", sys1), srm.fit("goel_okumoto", sys1)
    assert fit.intervals().to_numpy() == pytest.approx(same.intervals().to_numpy(), rel=1e-4)
    assert fit.cautions == same.cautions != ()
    assert srm.backtest("mine", sys1).u_distance == pytest.approx(srm.backtest(same.model, sys1).u_distance, abs=1e-3)
    assert srm.models.catalog().loc["mine", "family"] == "Your own models"
    assert "mine" in srm.compare(sys1).table.index
    study = srm.Study(sys1, "mine")
    study.set_params(b=Reach.around(fit._solution, Mine.parameters[1]).value(0.9))
    assert study.fit.params["b"] > 2 * fit.params["b"]


@pytest.mark.parametrize(
    ("methods", "words"),
    [
        ({"curve": exponential, "log_slope": lambda t, b: np.log(2 * b) - b * t}, "`log_slope` .* at t = "),
        ({"log_curve": lambda t, b: np.log(exponential(t, b)), "log_slope": lambda t, b: -b * t}, "`log_slope`"),
        ({"curve": exponential, "log_curve": lambda t, b: np.log(exponential(t, 2 * b))}, "`log_curve`"),
        ({"curve": lambda t, b: 1 / (1 + 5 * np.exp(-b * t))}, "starts at 0.1667"),
        ({"curve": lambda t, b: np.exp(-b * t)}, "falls from .* at t = .* to .* at t = "),
        ({"curve": lambda t, b: b * t * np.exp(-b * t)}, "falls from"),
        ({"curve": lambda t, b: np.exp(-b * t) - 1}, "falls from 0 at t = 0"),
        ({"curve": lambda t, b: np.sqrt(-b * t)}, "no finite value at t = "),
        ({"curve": lambda t, b: 0 * t}, "stays at 0"),
        ({"curve": lambda t, b: 1 - math.exp(-b * t)}, "np.exp"),
        ({"curve": lambda t, a, b: a * exponential(t, b)}, "leave out the multiplier a"),
    ],
)
@pytest.mark.parametrize("dataset", ["musa_sys1", "tohma"])
def test_a_mistake_is_named_with_its_place(methods, words, dataset):
    model, data = own(RATE, **methods), srm.datasets.load(dataset)
    with pytest.raises(ValueError, match=words):
        srm.fit(model, data)
    with pytest.raises(ValueError, match=words):
        srm.compare(data, [model, "weibull"])


def test_a_faulty_model_does_not_stop_the_default_ranking():
    own(RATE, curve=exponential, log_slope=lambda t, b: np.log(2 * b) - b * t)
    table = srm.compare(srm.datasets.load("ntds")).table
    assert table.loc["own", "status"] == "failed"
    assert "log_slope" in table.loc["own", "message"]


def test_a_kink_is_no_mistake(sys1):
    model = own(
        TIME, curve=lambda t, h: np.minimum(t, h) + t / 9, log_slope=lambda t, h: np.log(np.where(t < h, 10, 1) / 9)
    )
    assert math.isfinite(srm.fit(model, sys1).log_likelihood)


def test_a_model_needs_a_curve():
    with pytest.raises(TypeError, match="curve"):
        own(RATE)


@given(height=st.floats(0.01, 100), kind=st.sampled_from(["count", "shape"]))
def test_the_faults_left_do_not_depend_on_where_the_curve_ends(sys1, height, kind):
    # The logistic form overflows long before the last time that is tried.
    model = own(RATE, level=srm.Parameter("a", "a", kind), curve=lambda t, b: height * np.expm1(b * t) / np.exp(b * t))
    fit = srm.fit(model, sys1)
    assert fit.remaining_faults == pytest.approx(srm.fit("goel_okumoto", sys1).remaining_faults, rel=1e-4)
    assert fit.remaining_faults == pytest.approx(fit.mean(30 * sys1.end) - fit.mean(sys1.end))


def test_a_curve_that_never_levels_off_leaves_endless_faults(sys1):
    fit = srm.fit(own(RATE, curve=lambda t, b: np.log1p(b * t)), sys1)
    assert fit.remaining_faults == math.inf
    assert fit.params["a"] == pytest.approx(1 / srm.fit("musa_okumoto", sys1).params["theta"], rel=1e-4)


@pytest.mark.parametrize("unit", [1e-4, 1, 1e4])
@pytest.mark.parametrize("decay", [-0.02, 0.02])
def test_a_signed_parameter_is_found_on_either_side_of_zero(decay, unit):
    model = own(
        srm.Parameter("b", "Decay", "rate", signed=True),
        level=srm.Parameter("a", "Initial intensity", "intensity"),
        curve=lambda t, b: t * special.exprel(-b * t),
    )
    fit = srm.fit(model, srm.simulate(model, {"a": 40 / unit, "b": decay / unit}, 100 * unit, intervals=25))
    estimate, lower, upper = fit.intervals().loc["b"] * unit
    assert lower < decay < upper
    assert estimate == pytest.approx(decay, rel=0.1)
    assert (fit.remaining_faults == math.inf) == (decay < 0)


def test_a_fit_fails_if_its_curve_falls():
    model = own(RATE, srm.Parameter("c", "c", "rate", signed=True), curve=lambda t, b, c: exponential(t, b) + c * t)
    rising, falling = (srm.fit(model, srm.datasets.load(name)) for name in ("musa_sys1", "tohma"))
    assert (rising.status, falling.status) == ("ok", "failed")
    assert "fall by t = " in falling.message
    assert rising.with_params(c=-1e-6).status == "failed"
    assert srm.compare(falling.data, [model, "weibull"]).table["rank"].count() == 1


def test_a_derived_slope_knows_whether_a_failure_at_time_0_is_possible():
    data = srm.FailureTimes([0, 1, 3, 7, 12, 20, 40], 60)
    assert srm.fit(own(*PLAIN["delayed_s"][0], curve=PLAIN["delayed_s"][1]), data).status == "failed"
    fit = srm.fit(own(RATE, curve=exponential), data)
    assert fit.log_likelihood == pytest.approx(srm.fit("goel_okumoto", data).log_likelihood, abs=1e-4)


def test_every_figure_can_be_drawn_on_ones_own_axes(sys1):
    tracker = srm.datasets.load("simulated_tracker")
    system = srm.Architecture({"ui": 0.99, "db": 0.9}, {("ui", "db"): 1}, "ui", "db")
    results = [sys1, srm.fit("weibull", sys1), srm.compare(sys1, ["weibull", "gamma"]), srm.laplace(sys1), system]
    results += [srm.backtest("goel_okumoto", sys1, refits=3), srm.forecast(sys1), srm.assess(tracker)]
    results += [srm.demonstration(sys1, mttf=500)]
    figure = Figure(figsize=(15, 12))
    for result, ax in zip(results, figure.subplots(3, 3).flat, strict=True):
        assert result.plot(ax=ax) is figure
        assert ax.lines
    figure.draw_without_rendering()
    with pytest.raises(TypeError, match="one matplotlib Axes"):
        sys1.plot(ax=figure.axes)
