"""Slow work: it shows progress, can be cancelled, and never overwrites a newer result."""

import threading

import pytest

import srm_widgets as srm
from srm_widgets._cancel import Cancelled
from srm_widgets.widgets.parts import activity


class SlowChange:
    """A change of model that is held up until `finish`."""

    def __init__(self, widget):
        self.go, self.started, self.stopped = threading.Event(), threading.Event(), False
        widget._change(self.step)

    def step(self, state):
        self.thread = threading.current_thread()
        self.started.set()
        self.go.wait()
        try:
            return state.updated({"model": "weibull"})
        except Cancelled:
            self.stopped = True
            raise

    def finish(self):
        self.started.wait()
        self.go.set()
        self.thread.join()


@pytest.fixture
def selector(sys1, monkeypatch):
    monkeypatch.setattr(activity, "PATIENCE", 0)
    return srm.ModelSelector(sys1)


def test_progress_shows_until_the_result_arrives(selector):
    change = SlowChange(selector)
    assert "Fitting" in selector._activity.doing
    change.finish()
    assert (selector.study.model.name, selector._activity.doing) == ("weibull", "")


def test_cancelling_stops_the_optimiser(selector):
    change = SlowChange(selector)
    selector._activity.cancel()
    change.finish()
    assert change.stopped
    assert selector.study.model.name == "goel_okumoto"


def test_a_late_result_gives_way_and_says_so(selector):
    change = SlowChange(selector)
    selector.study.model = "gamma"
    change.finish()
    assert selector.study.model.name == "gamma"
    assert "dropped" in selector._activity.trouble
