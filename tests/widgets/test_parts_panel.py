import threading

import pytest

import srm_widgets as srm
from srm_widgets.study import standings
from srm_widgets.widgets.overview.parts_panel import PartsPanel
from srm_widgets.widgets.parts import activity
from srm_widgets.widgets.parts.controls import is_hidden


@pytest.fixture
def panel():
    classes = {"Component": ["ui", "net"] * 10, "Priority": ["high"] * 5 + ["low"] * 15}
    return PartsPanel(srm.Study(srm.FailureTimes(range(1, 21), 25, classes=classes)))


def is_stale(panel):
    return "srm-stale" in panel._body._dom_classes


def names(panel):
    return {row["name"] for row in panel._table.rows}


@pytest.mark.parametrize("cancelled", [True, False])
def test_work_that_stops_leaves_no_grey_table_and_can_be_started_again(panel, monkeypatch, cancelled):
    gate = threading.Event()

    def failing(*given):
        if cancelled:
            gate.wait()
        raise ValueError("It cannot be done.")

    with monkeypatch.context() as patch:
        patch.setattr(standings, "standings", failing)
        patch.setattr(activity, "PATIENCE", 0 if cancelled else None)
        panel._by.value = "Priority"
        if cancelled:
            assert is_stale(panel)
            panel._computing.cancel()
            gate.set()
    assert (is_stale(panel), names(panel), is_hidden(panel._retry)) == (False, set(), False)
    panel._retry.click()
    assert (is_stale(panel), names(panel), is_hidden(panel._retry)) == (False, {"high", "low"}, True)


def test_a_click_on_a_row_of_the_class_before_does_nothing(panel):
    panel._by.value = "Priority"
    panel._table._handle_custom_msg({"by": "Component", "name": "ui"}, [])
    assert (panel.study.part, panel._activity.trouble) == (None, "")
    panel._table._handle_custom_msg({"by": "Priority", "name": "low"}, [])
    assert panel.study.part == ("Priority", "low")


def test_choosing_a_row_does_not_work_the_rows_out_again(panel):
    rows = panel._result
    panel.study.part = ("Component", "ui")
    assert (panel._table.chosen, panel._result is rows) == ("ui", True)
