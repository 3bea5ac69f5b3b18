"""A refusal goes when the last good value is typed again, in every box."""

import pytest

import srm_widgets as srm
from srm_widgets.study.study import state_of
from srm_widgets.widgets.data.trend_panel import TrendPanel
from srm_widgets.widgets.decide.demonstration_panel import DemonstrationPanel
from srm_widgets.widgets.decide.effort_panel import EffortPanel
from srm_widgets.widgets.decide.forecast_panel import ForecastPanel
from srm_widgets.widgets.overview.overview_panel import OverviewPanel
from srm_widgets.widgets.parts.controls import Fold, TextBox


def boxes(widget):
    if isinstance(widget, Fold) and not widget.is_open:
        widget.toggle()
    if isinstance(widget, TextBox):
        yield widget
    for child in getattr(widget, "children", ()):
        yield from boxes(child)


def enter(box, text):
    """In the order of the browser's messages."""
    box._handle_custom_msg({"event": "submit"}, [])
    box.value = text


@pytest.mark.parametrize(
    ("kind", "count"),
    [
        (OverviewPanel, 3),
        (TrendPanel, 2),
        (srm.ParameterSliders, 2),
        (srm.ReliabilityPlot, 4),
        (ForecastPanel, 5),
        (DemonstrationPanel, 3),
    ],
)
def test_the_refusal_goes_and_the_study_is_untouched(kind, count):
    study = srm.Study("simulated_tracker", worst_case=2000, mission=3, targets={"horizon": 28})
    panel, before = kind(study), state_of(study)
    found = list(boxes(panel))
    assert len(found) == count
    for box in found:
        good = box.value
        enter(box, "many")
        assert "many" in panel._activity.trouble
        assert box.value == good
        enter(box, good)
        assert panel._activity.trouble == ""
        assert state_of(study) is before


def test_a_box_that_was_not_put_back_takes_the_last_good_value_as_a_change():
    taken = []
    box = TextBox(taken.append, lambda: taken.append("retyped"))
    box.agree("5")
    enter(box, "7")
    enter(box, "5")
    assert taken == ["retyped", "7", "5"]


def test_a_plan_takes_its_last_good_value_again():
    panel = EffortPanel(srm.Study("printer1"))
    for text, is_refused in (("4", False), ("many", True), ("4", False)):
        panel._plan._handle_custom_msg({"key": "intervals", "value": text}, [])
        assert bool(panel._activity.trouble) == is_refused
