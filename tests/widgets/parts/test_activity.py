"""Slow work: it shows progress, can be cancelled, and never overwrites a newer result."""

import contextvars
import queue
import threading
from types import SimpleNamespace

import pytest

import srm_widgets as srm
from srm_widgets._cancel import Cancelled
from srm_widgets.widgets.parts import activity, controls, still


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


def in_the_background(monkeypatch, work, finish=lambda result: None, settle=lambda: None):
    """An activity whose job has ended, after its handler did."""
    monkeypatch.setattr(activity, "PATIENCE", 0)
    shown, go, workers = activity.Activity(settle), threading.Event(), queue.Queue()
    shown.run("Working", lambda: (workers.put(threading.current_thread()), go.wait(), work()), finish)
    go.set()
    workers.get().join()
    return shown


def raising(error):
    def fail(*_):
        raise error

    return fail


@pytest.mark.parametrize("step", ["work", "finish"])
@pytest.mark.parametrize("error", [KeyError("x"), SystemExit(), MemoryError(), ValueError(), Cancelled()], ids=repr)
def test_whatever_a_job_dies_of_is_shown_with_what_to_do(monkeypatch, step, error):
    settled = []
    steps = {"work": lambda: None, step: raising(error), "settle": lambda: settled.append(True)}
    shown = in_the_background(monkeypatch, **steps)
    assert f"That did not work ({type(error).__name__}" in shown.children[0].value
    assert "Try it again" in shown.trouble
    assert (shown.doing, settled) == ("", [True])


def test_the_error_is_shown_even_if_the_controls_cannot_be_put_back(monkeypatch):
    shown = in_the_background(monkeypatch, raising(KeyError("first")), settle=raising(KeyError("second")))
    assert "first" in shown.trouble


def test_the_error_is_shown_by_a_kernel_that_sends_nothing_from_a_new_thread(monkeypatch):
    shell_parent, sent = contextvars.ContextVar("shell_parent"), []
    shell_parent.set("the cell")

    def send(self, change):
        shell_parent.get()
        sent.append(change.new)

    monkeypatch.setattr(activity.w.HTML, "notify_change", send)
    in_the_background(monkeypatch, lambda: None)
    assert "LookupError" in sent[-1]


def test_only_errors_that_were_written_for_users_stand_alone(monkeypatch):
    ours = in_the_background(monkeypatch, lambda: controls.typed("many"))
    assert ours.trouble.startswith("'many' is not a number.")
    pythons = in_the_background(monkeypatch, lambda: controls.editable("many"))
    assert pythons.trouble.startswith("That did not work (TypeError: ")


def test_a_still_picture_that_fails_is_told_of(selector, monkeypatch):
    waiting = []
    monkeypatch.setattr(still, "cell_loop", lambda: SimpleNamespace(call_later=lambda _, fill: waiting.append(fill)))
    monkeypatch.setattr(selector, "_figure", raising(KeyError("x")))
    selector._ipython_display_()
    waiting.pop()()
    assert "this widget as it is now. That did not work (KeyError" in selector._frame.trouble


def test_progress_that_is_told_at_once_is_not_covered_by_the_first_words(monkeypatch):
    monkeypatch.setattr(activity, "PATIENCE", 0.2)
    busy, told, release = activity.Activity(lambda: None), threading.Event(), threading.Event()
    busy.run("Downloading", lambda: (busy.tell("20 of 45 issues"), told.set(), release.wait(30)), lambda _: None)
    told.wait(30)
    shown = busy.doing
    release.set()
    busy.wait()
    assert shown == "20 of 45 issues…"
