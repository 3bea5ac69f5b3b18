import ipywidgets

import srm_widgets as srm
from srm_widgets.widgets.parts import bare_widgets as w


def test_a_widget_is_sent_with_its_holder_as_it_is_by_then():
    label = w.Label("old")
    box = w.VBox([label])
    label.value = "new"
    assert label.comm is box.comm is None
    ipywidgets.VBox([box])
    assert None not in (label.comm, box.comm)
    label.close()
    assert label.comm is None


def test_a_workbench_sends_no_update_before_its_first_plot(monkeypatch):
    sent = []
    monkeypatch.setattr(ipywidgets.Widget, "_send", lambda self, message, buffers=None: sent.append(self.comm))
    srm.Workbench("ntds", tab="Fit")._live_bundle()
    assert not any(sent)
