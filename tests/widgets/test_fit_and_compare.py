import math

import pandas as pd
import pytest

import srm_widgets as srm
from srm_widgets.analysis.headings import cell
from srm_widgets.charts.chart import Axis, Chart, Layer
from srm_widgets.widgets.compare.compare_panel import ComparePanel
from srm_widgets.widgets.decide.effort_panel import EffortPanel
from srm_widgets.widgets.fit.fit_summary import FitHeadline
from srm_widgets.widgets.parts import activity
from srm_widgets.widgets.parts.live_chart import LiveChart


@pytest.fixture(autouse=True)
def _wait_for_all_work(monkeypatch):
    monkeypatch.setattr(activity, "PATIENCE", 60)


def test_the_headline_is_bold_only_once_the_better_model_is_taken():
    panel = FitHeadline(study := srm.Study("musa_sys1"))
    assert "srm-unsure" in panel._answer.value
    assert "Wrong shape" in panel._cautions.value
    assert panel._better.description == "Use Weibull"
    panel._better.click()
    assert "If Weibull is right" in panel._answer.value
    assert "srm-unsure" not in panel._answer.value
    study.set_params(a=500)
    assert "srm-unsure" in panel._answer.value


def test_compare_draws_its_winner_and_a_click_shows_the_very_fit_that_was_ranked():
    panel = ComparePanel(study := srm.Study("tropico"))
    drawn = {layer.key: layer.label for layer in panel._plot._chart.chart.layers}
    assert drawn["fit"] == panel._result.best(1)[0].model.title
    assert (study.model.name, study.overlays) == ("goel_okumoto", ())
    panel._choose("hgdm_linear")
    panel._tick("hgdm_imperfect")
    assert [study.fit, *study.overlay_fits] == [panel._result.fits[name] for name in ("hgdm_linear", "hgdm_imperfect")]
    assert study.fit.remaining_faults == pytest.approx(1860, rel=0.01)
    assert 'method="ml"' in study.to_code()


def test_the_selector_finds_rayleigh_and_offers_effort_only_with_effort():
    selector = srm.ModelSelector(study := srm.Study("tohma"))
    assert "logit" not in [option["value"] for option in selector._model.options]
    selector._finder._search("rayl")
    selector._finder.children[1].click()
    same = srm.fit("weibull", study.data, {"shape": 2})
    assert (dict(study.fit.params), study.locked) == (pytest.approx(dict(same.params)), {"shape"})
    study.data = "printer1"
    assert "logit" in [option["value"] for option in selector._model.options]


def faults_shown(panel):
    return {row["name"]: (row["cells"][3], row["keys"][3]) for row in panel._table.rows}


def test_a_curve_that_misses_the_data_shows_no_figure_for_the_faults_left(tmp_path):
    panel = ComparePanel(study := srm.Study("tohma"))
    table, shown = panel._result.table, faults_shown(panel)
    missing = table.index[table["shape"] == "no"]
    assert "goel_okumoto" in missing
    assert {name for name, each in shown.items() if each == ("—", None)} == set(missing)
    assert table.loc["goel_okumoto", "remaining_faults"] == study.fit.remaining_faults
    assert panel._shown_table["remaining_faults"].equals(table["remaining_faults"])
    assert panel._result._repr_html_().count("<td>—</td>") == len(missing)
    assert study.report(tmp_path / "report.md").read_text(encoding="utf-8").count("| — |") == len(missing)


def test_a_figure_that_is_all_extrapolation_is_put_in_words():
    table = pd.DataFrame({"remaining_faults": [39, 501, 7.2e6, math.inf, math.nan], "shape": [*["yes"] * 4, ""]})
    shown = [cell("remaining_faults", row, 100) for _, row in table.iterrows()]
    assert shown == ["39", "very many", "no bound", "no bound", ""]


@pytest.mark.parametrize(("name", "has_range"), [("musa_ss3_daily", False), ("musa_sys17", True)])
def test_compare_sets_its_winners_faults_beside_the_overviews(name, has_range, tmp_path):
    panel = ComparePanel(study := srm.Study(name))
    view, winner = srm.assess(study.data), panel._table.rows[0]
    assert bool(view.remaining) is has_range
    own = f"{winner['title']} leaves {winner['cells'][3]} faults only if it is right"
    overall = view.faults_left
    for text in (panel._headline.value, study.report(tmp_path / "report.md").read_text(encoding="utf-8")):
        assert own in text.replace("\\", "")
        assert overall in text.replace("\\", "")


@pytest.mark.parametrize(
    ("words", "name"),
    [("JM", "jelinski_moranda"), ("lv", "littlewood_verrall"), ("MO", "musa_okumoto"), ("zzz", "gamma")],
)
def test_enter_in_find_takes_the_first_match_and_initials_come_first(words, name):
    selector = srm.ModelSelector(srm.Study("ntds", "gamma"))
    selector._finder._words._handle_custom_msg({"words": words, "takeFirst": True}, [])
    assert selector.study.model.name == name


def test_overlays_differ_in_both_hue_and_pattern():
    plot = srm.ReliabilityPlot(srm.Study("ntds", overlays=["delayed_s", "inflection_s", "pareto"]))
    lines = [layer for layer in plot._chart.chart.layers if layer.kind == "line"]
    assert len({line.dash for line in lines}) == len({line.colour for line in lines}) == 4
    assert not {"#CC79A7", "#AA4499"} <= {line.colour for line in lines}


@pytest.mark.parametrize("y", [[1, 2, 0], [0, 0, 0], [1, math.nan, math.inf]])
def test_no_line_ends_in_a_gap_for_bqplot_to_complain_of(y):
    live = LiveChart(100)
    live.draw(Chart("", Axis("", 0, 2), Axis("", 1, 10, log=True), (Layer.of("", "line", [0, 1, 2], y, "red"),)))
    assert math.isfinite(live._figure.marks[0].y[-1])


def test_the_effort_page_s_table_and_its_box_agree_with_its_answers():
    data = srm.datasets.load("printer1")
    name = srm.fit("cox_geometric", data).model.covariates[0]
    plan = {"effort": {name: [10, 20, 30]}, "intervals": 2, "budget": 40}
    panel = EffortPanel(study := srm.Study(data, "cox_geometric", plan=plan))
    assert "in the next 3 intervals" in panel._headline.value
    assert panel._plan.fields[-1]["value"] == "3"
    assert panel._shown_table.loc["plan", name].tolist() == [10, 20, 30]
    best = study.fit.allocate(40)
    row = panel._shown_table.loc["allocation"].iloc[0]
    assert row[[name, "failures", "total_cost"]].tolist() == [best.effort[name], best.failures, best.cost]
