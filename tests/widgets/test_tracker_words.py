"""On a tracker, each tab says what its answer is about and what it rests on."""

import pytest

import srm_widgets as srm
from srm_widgets.study import standings
from srm_widgets.study.report.blocks import Words
from srm_widgets.study.report.content import blocks
from srm_widgets.study.study import state_of
from srm_widgets.widgets.data.trend_panel import TrendPanel
from srm_widgets.widgets.decide.demonstration_panel import DemonstrationPanel
from srm_widgets.widgets.parts.controls import is_hidden

RELEASE = ("Affects Version/s", "2.0")


@pytest.fixture
def study():
    return srm.Study("simulated_tracker")


@pytest.mark.parametrize("span", [None, (100, None)])
def test_the_trend_page_tells_the_whole_record_from_the_chosen_release(study, span):
    panel = TrendPanel(study)
    assert "use the whole record" in panel._in_range.value
    study.update(release=RELEASE, range=span)
    data, beside = study.fit.data, panel._in_range.value
    assert f"All of the data, not only Affects Version/s 2.0: {srm.laplace(study.data)}" in panel._headline.value
    assert "srm-unsure" in panel._headline.value
    assert f"Affects Version/s 2.0: {data.n_failures} defects" in beside
    assert str(srm.laplace(data)) in beside
    assert "whole record" not in beside


def test_the_banner_names_only_the_tabs_that_are_narrowed(study):
    study.release = RELEASE
    banner = srm.Workbench(study)._frame.bars[0]["words"]
    assert "Overview, Fit, Compare and Decide are about Affects Version/s 2.0 only." in banner


def test_modules_made_of_parts_say_what_their_reliability_rests_on(study):
    study.mission = 0.2
    system = standings.as_modules(state_of(study), "Component/s")
    editor = srm.ModuleGraphEditor(system)
    report = [each for each in blocks(state_of(editor.study)) if isinstance(each, Words)]
    for shown in (editor._headline.value, system._repr_html_(), " ".join(each.text for each in report)):
        assert "If the fits are right, reliability is 0." in shown
        assert "using each module on the way for about 5 hours" in shown
        assert "The chain is assumed" in shown
    assert "srm-unsure" in editor._headline.value
    assert not any(each.role == "answer" for each in report)

    editor.method = "additive"
    assert "If the fits are right" in editor._headline.value
    assert "A run" not in editor._headline.value


def test_only_a_fit_that_takes_part_makes_the_reliability_conditional():
    modules = {"ui": 0.9, "db": 0.8, "log": (srm.fit("goel_okumoto", srm.datasets.load("ntds")), 1)}
    editor = srm.ModuleGraphEditor(srm.Architecture(modules, {("ui", "db"): 1}, "ui", "db"))
    assert "Reliability is 0.72 per run" in editor._headline.value
    assert "srm-unsure" not in editor._headline.value
    editor.architecture = srm.Architecture(modules, {("ui", "db"): 0.5, ("ui", "log"): 0.5}, "ui", ["db", "log"])
    for words in ("srm-unsure", "each fitted module on the way for 1 day", "The arrows are assumed"):
        assert words in editor._headline.value


def test_the_demonstration_says_why_it_tries_a_round_mttf(study):
    panel = DemonstrationPanel(study)
    assert "No target is set" in panel._headline.value
    study.targets = {"open_defects": 20}
    assert "No target is set" not in panel._headline.value
    assert "No criterion is on the rate" in panel._headline.value
    assert panel._which.label == "A round MTTF"
    study.targets = {"intensity": 5}
    assert "round" not in panel._headline.value
    assert panel._which.label == "The target"


def test_the_demonstration_gives_parts_of_a_calendar_day_in_hours(study):
    panel = DemonstrationPanel(study)
    assert "An MTTF of 10 hours " in panel._headline.value
    assert "in the last 8 weeks the MTTF was 10.8 hours." in panel._headline.value
    assert "<td>Never rejected</td><td>9.642 hours</td>" in panel._largest.value
    panel._which.value = "largest"
    assert "An MTTF of 9.642 hours passes" in panel._headline.value
    study.targets, panel._which.value = {"intensity": 5}, "target"
    assert "An MTTF of 4.8 hours " in panel._headline.value


def test_the_data_tab_speaks_of_defects_and_addresses_only_for_a_tracker():
    rows = [
        f"B-{day},2024-03-{day:02},2024-03-{day + 1:02},{'Fixed' if day % 4 else 'Duplicate'}" for day in range(1, 20)
    ]
    loader = srm.DatasetLoader(srm.read("\n".join(["Issue key,Created,Resolved,Resolution", *rows])))
    shown = loader._headline.value + loader._about.value + loader._chart.chart.y.label
    assert "19 defects" in loader._headline.value
    assert "4 Duplicate" in shown
    assert not any(each in shown for each in ("failure", "statuses="))
    assert not is_hidden(loader._sources._address_row)
    loader.study.data = "ntds"
    assert is_hidden(loader._sources._address_row)
