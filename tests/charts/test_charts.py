from xml.etree import ElementTree

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import srm_widgets as srm
from srm_widgets.charts.chart import Axis
from srm_widgets.charts.static import picture
from srm_widgets.charts.ticks import ticks
from srm_widgets.fitting.views import VIEWS, Scene


def test_ticks_read_like_20k():
    assert list(ticks(Axis("", 0, 91_208)).values()) == ["0", "20k", "40k", "60k", "80k"]
    assert list(ticks(Axis("", 8e-6, 0.02, log=True)).values()) == ["1e-5", "0.0001", "0.001", "0.01"]


@given(st.floats(1e-9, 1e9), st.floats(1.001, 1e9), st.booleans())
def test_any_axis_has_a_few_distinct_ticks(low, ratio, log):
    labels = list(ticks(Axis("", low, low * ratio, log)).values())
    assert 2 <= len(set(labels)) == len(labels) <= 10


def test_nothing_undrawable_reaches_a_renderer():
    drawn = Axis("", 1, 10, log=True).drawable(np.array([0, np.inf, 5]))
    assert np.array_equal(drawn, [np.nan, np.nan, 5], equal_nan=True)


@pytest.mark.parametrize("dataset", ["musa_sys1", "tohma"])
@pytest.mark.parametrize("view", VIEWS)
def test_every_view_has_data_under_a_curve_inside_its_band(dataset, view):
    fit = srm.fit("weibull", srm.datasets.load(dataset))
    band, data, curve = Scene(fit._solution, view=view).chart(fit._solution).layers
    assert (band.key, data.key, curve.key) == ("band", "data", "fit")
    assert (band.y <= curve.y * (1 + 1e-9)).all()
    assert (curve.y <= band.upper * (1 + 1e-9)).all()
    assert fit.plot(view)._repr_png_().startswith(b"\x89PNG")


def test_observed_rates_allow_for_unequal_intervals():
    fit = srm.fit("goel_okumoto", srm.FailureCounts([8, 6, 0, 2], [1, 3, 4, 8]))
    assert list(Scene(fit._solution, view="intensity").chart(fit._solution).layers[1].y[:4]) == [8, 3, 0, 0.5]


def test_a_unit_is_never_taken_for_mathematics():
    figure = srm.FailureTimes([1, 2], unit=r"$\nonsense$").plot()
    assert figure._repr_png_().startswith(b"\x89PNG")


@pytest.mark.parametrize(("unit", "shown"), [("<b>&$5", "<b>&$5"), ("runs\x01", "runs\ufffd")])
def test_an_svg_keeps_words_as_text(unit, shown):
    figure = srm.FailureCounts([5, 3, 1], unit=unit).plot()
    words = [node.text for node in ElementTree.fromstring(picture(figure, "svg")).iterfind(".//{*}text")]
    assert f"Test time ({shown})" in words
