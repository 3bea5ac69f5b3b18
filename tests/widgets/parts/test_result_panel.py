import threading

import srm_widgets as srm
from srm_widgets.widgets.parts import activity
from srm_widgets.widgets.parts.result_panel import ResultPanel


class Counter(ResultPanel):
    def __init__(self, study):
        super().__init__(study, "counter", "Counting")
        self.told, self.asked, self.meanwhile = [], [], lambda: None
        self._start()

    def _basis(self, state):
        return ()

    def _compute(self, state):
        return state.subject

    def _show(self, state, result):
        def work():
            self.asked.append(result.n_failures)
            self.meanwhile()
            return f"{result.n_failures} failures"

        self._follow_up(work, self.told.append, "wait")


def test_slow_words_follow_each_result_once():
    panel = Counter(srm.Study("musa_sys1"))
    panel.study.mission = 5
    panel.study.data = "tohma"
    assert panel.told == ["wait", "136 failures", "136 failures", "wait", "481 failures"]
    assert panel.asked == [136, 481]


def test_slow_words_on_a_result_that_has_gone_are_not_told(monkeypatch):
    panel, gate, workers = Counter(srm.Study("musa_sys1")), threading.Event(), []
    started = threading.Event()
    panel.meanwhile = lambda: (workers.append(threading.current_thread()), started.set(), gate.wait())
    monkeypatch.setattr(activity, "PATIENCE", 0)
    panel.study.data = "tohma"
    assert started.wait(30)
    panel._result = None
    gate.set()
    workers[0].join()
    assert panel.told == ["wait", "136 failures", "wait"]


def test_slow_words_that_fail_show_their_error_until_the_next_result():
    panel = Counter(srm.Study("musa_sys1"))
    panel.meanwhile = lambda: 1 / 0
    panel.study.data = "tohma"
    assert panel.told[-2:] == ["wait", ""]
    assert panel._following in panel.children
    assert "ZeroDivisionError" in panel._following.trouble
    panel.meanwhile = lambda: None
    panel.study.data = "ntds"
    assert panel._following.trouble == ""
