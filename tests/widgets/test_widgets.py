"""The widgets' logic, with controls set as the browser would set them."""

import math

import numpy as np
import pytest
from ipywidgets.widgets.widget import _instances as LIVE

import srm_widgets as srm
from srm_widgets.fitting.views import VIEWS
from srm_widgets.widgets.data.trend_panel import TrendPanel
from srm_widgets.widgets.decide.forecast_panel import ForecastPanel
from srm_widgets.widgets.overview.overview_panel import OverviewPanel


@pytest.fixture
def study(sys1):
    return srm.Study(sys1)


def trouble(widget):
    return widget._activity.trouble


def layers(plot):
    return {layer.key: layer for layer in plot._chart.chart.layers}


@pytest.mark.parametrize("name", ["DatasetLoader", "ModelSelector", "ParameterSliders", "ReliabilityPlot", "Workbench"])
def test_each_works_alone_with_or_without_data_and_closes_cleanly(name):
    before = len(LIVE)
    widget = getattr(srm, name)()
    widget._live_bundle()
    for data in ("ntds", None, "tohma"):
        widget.study.data = data
        assert not trouble(widget)
    assert "481 failures" in widget._repr_mimebundle_()["text/plain"]
    widget.close()
    assert len(LIVE) == before
    widget.study.data = "ntds"


def test_only_the_still_picture_waits_for_the_cautions():
    plot = srm.ReliabilityPlot("tohma")
    plot._live_bundle()
    assert "cautions" not in vars(plot.study.fit)
    assert plot.study.fit.cautions[0] in plot._on_show().words


@pytest.mark.parametrize("dataset", ["musa_sys1", "musa_ss2"])
def test_every_slider_of_every_model_moves_the_curve(model, suited, dataset):
    study = srm.Study(suited(srm.datasets.load(dataset)), model)
    sliders, plot = srm.ParameterSliders(study), srm.ReliabilityPlot(study)
    for row, parameter in zip(sliders._rows.children, study.fit.model.parameters, strict=True):
        for study.refit_others in (False, True):
            values = []
            for row._slider.value in (1, 150, 399):
                values.append(study.fit.params[parameter.name])
                assert not trouble(plot)
                assert "β" in trouble(sliders) or not trouble(sliders)
                assert np.isfinite(layers(plot)["fit"].y).all()
            assert values[0] < values[2] < math.inf
            if parameter.default is not None:
                study.set_params(**{parameter.name: parameter.default})
            sliders._reset.click()
            assert study.fit is study.best_fit


def test_a_typed_value_stretches_the_slider_and_a_bad_one_changes_nothing(study):
    sliders = srm.ParameterSliders(study)
    row = sliders._rows.children[1]
    row._entry.value = "0.01"
    assert (study.fit.params["b"], row._slider.value, row._ends[1].value) == (0.01, row._slider.max, "0.01")
    for row._entry.value, words in (("1,5", "no comma"), ("-1", "greater than 0"), ("nan", "finite")):
        assert words in trouble(sliders)
        assert (study.fit.params["b"], row._entry.value) == (0.01, "0.01")


def test_showing_a_value_does_not_round_it(study):
    srm.ParameterSliders(study), srm.ParameterSliders(study)
    study.set_params(a=150.123456789)
    assert dict(study.fit.params) == dict(study.best_fit.params) | {"a": 150.123456789}


def test_a_drag_moves_the_curve_beside_a_ghost_on_still_axes(study):
    plot = srm.ReliabilityPlot(study)
    best, axis = layers(plot)["fit"].y, plot._chart.chart.y
    study.set_params(a=2 * study.fit.params["a"])
    assert layers(plot)["fit"].y == pytest.approx(2 * best)
    assert layers(plot)["ghost"].y is best
    assert plot._chart.chart.y == axis


def test_a_zoom_lasts_until_the_data_or_the_view_changes(study):
    plot = srm.ReliabilityPlot(study)
    plot.zoom = (10, 20, 0, 5)
    study.model = "gamma"
    assert (plot._chart.chart.x.low, plot._chart.chart.y.high) == (10, 5)
    study.data = "ntds"
    assert plot.zoom is None
    with pytest.raises(ValueError, match="A zoom is"):
        plot.zoom = (5, 1, 0, 1)


def test_a_model_that_needs_times_offers_the_conversion_and_the_way_back():
    selector = srm.ModelSelector("tohma")
    study, counts = selector.study, selector.study.data
    selector._model.value = "geometric"
    assert "these data are counts" in selector._reason.value
    assert study.model.name == selector._model.value == "goel_okumoto"
    selector._convert.click()
    assert (study.model.name, study.data) == ("geometric", counts.to_times())
    selector._restore.click()
    assert study.data is counts


def test_a_file_that_cannot_be_read_opens_the_loader_with_the_reason(tmp_path):
    path = tmp_path / "log.csv"
    path.write_text("gap\n3\n-1\n2\n")
    bench = srm.Workbench(path)
    assert bench.tab == "Data"
    assert "Line 3" in trouble(bench._loader)
    path.write_text("gap\n3\n1\n")
    bench._loader._sources.load_path()
    assert (bench.study.data.n_failures, trouble(bench._loader)) == (2, "")


def test_switching_makes_no_more_widgets(study):
    bench = srm.Workbench(study)
    bench.tab = "Data"
    bench._live_bundle()

    def tour():
        for study.data in ("ntds", "tohma"):
            for study.model, bench.plot.view in zip(("gamma", "power_law", "delayed_s") * 2, VIEWS, strict=False):
                study.overlays = ["weibull"]
        return len(LIVE)

    assert tour() == tour()


def test_a_range_of_dated_data_is_typed_as_dates():
    study = srm.Study(srm.datasets.load("tohma").with_details(start="2024-01-01"))
    panel = TrendPanel(study)
    panel._ends[0].value, panel._ends[1].value = "2024-02-01", "2024-03-31"
    assert (study.range, [end.value for end in panel._ends]) == ((31, 91), ["2024-02-01", "2024-03-31"])
    panel._ends[0].value = "03/04/2024"
    assert "Type it like 2024-03-31" in trouble(panel)


def test_every_box_for_a_time_takes_it_as_the_answers_say_it(study):
    panel, decide, plot, trend = (
        kind(study) for kind in (OverviewPanel, ForecastPanel, srm.ReliabilityPlot, TrendPanel)
    )
    panel._horizon.value, decide._entries["lifetime"].value, decide._mission.value = "5 hours", "100 h", "10 minutes"
    panel._criteria._limit.value = "2 an hour"
    assert study.targets == {"horizon": 18_000, "lifetime": 360_000}
    assert study.criteria[0].intensity == pytest.approx(2 / 3600)
    assert (study.mission, panel._horizon.value) == (600, "18000")
    panel._criteria._limit.value = "2 a moon"
    assert "is not a rate. Type the failures per second, or a rate such as" in trouble(panel)
    panel._criteria._kind.value = "mttf"
    panel._criteria._limit.value = "2 hours"
    panel._criteria._limit.value = "2 days"
    assert "a length such as '5 hours' in seconds, minutes or hours" in trouble(panel)
    plot._mission.value, trend._ends[0].value = "1 hour", "3 hours"
    assert (study.criteria[1].mttf, study.mission, study.range[0]) == (7200, 3600, 10_800)


def test_with_dates_a_box_shows_the_words_of_the_answer():
    panel = OverviewPanel(srm.Study(srm.FailureTimes(np.arange(1.0, 100), 130, "days", start="2024-01-01")))
    assert panel._horizon.placeholder == "4 weeks"
    panel._horizon.value = "14"
    assert panel._horizon.value == "2 weeks"
    assert "in the next 2 weeks" in panel._headline.value


def test_a_typed_deadline_stays_when_the_records_end_moves(tmp_path):
    study = srm.Study(srm.FailureTimes(np.arange(1.0, 100), 130, "days", start="2024-01-01"), range=(0, 100))
    panel = OverviewPanel(study)
    panel._horizon.value = "1 May 2024"
    for study.range, days in [((0, 100), "22 days"), ((10, 80), "6 weeks")]:
        assert (panel._horizon.value, f"in the next {days}" in panel._headline.value) == ("2024-05-01", True)
    study.range = None
    assert "2024-05-01, has passed" in panel._lines.value
    assert "in the next 4 weeks" in panel._headline.value
    reopened = srm.Study.load(study.save(tmp_path / "a.srm.json"))
    assert reopened.targets == {"horizon": "2024-05-01"}
    assert "forecast.failures(28)" in reopened.to_code()
    panel._criteria._kind.value = "reliability"
    panel._criteria._limit.value = "95%"
    assert study.criteria[0].reliability == 0.95
