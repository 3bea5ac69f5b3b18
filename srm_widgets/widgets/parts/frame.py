"""What stands around a widget that has an output to itself: its drafts, its notices, and word of its kernel."""

import os
import threading
from collections.abc import Callable
from typing import Any

import traitlets as t

from srm_widgets._text import listed
from srm_widgets.study.ledger import ledger_of
from srm_widgets.study.state import State
from srm_widgets.study.study import Study, state_of
from srm_widgets.widgets.parts import kernel, watching
from srm_widgets.widgets.parts.activity import Activity
from srm_widgets.widgets.parts.assets import script
from srm_widgets.widgets.parts.bare_widgets import Scripted
from srm_widgets.widgets.parts.bars import Bar, bars
from srm_widgets.widgets.parts.changing import change
from srm_widgets.widgets.parts.controls import styled
from srm_widgets.widgets.parts.drafts import Draft
from srm_widgets.widgets.parts.keeper import keeper_of

_SUBJECTS = {
    **dict.fromkeys(["architecture", "graph_settings"], "the module graph"),
    **dict.fromkeys(["data", "waiting"], "the data"),
    **{name: f"the {name}" for name in ("targets", "range", "release", "part", "plan", "criteria", "predecessors")},
}


class Frame(Scripted):
    """Each of `offers` has a draft's `name`, the `time` that it was written, and `words` on what it holds."""

    _esm = script("parts/frame.js")

    unsaved = t.Bool().tag(sync=True)
    offers: t.List[dict[str, Any]] = t.List().tag(sync=True)
    bars: t.List[Bar] = t.List().tag(sync=True)
    trouble = t.Unicode().tag(sync=True)

    def __init__(self, study: Study, style: str) -> None:
        super().__init__()
        self._study, self._keeper, self._ledger = study, keeper_of(study, style), ledger_of(study)
        self._with_scope = style in ("workbench", "loader")
        self._dismissed: list[Bar] = []
        self._looking = threading.RLock()
        self.activity = Activity(lambda: None)
        self.at_rest: list[Callable[[], object]] = []
        """Each is called when the browser has drawn all of the widget, and again whenever the user pauses."""
        styled(self, "frame")
        self.on_msg(self._receive)
        self._keeper.observe(self._show)
        self._ledger.observe(lambda _: self.look(), "saved")
        study.observe(self._study_changed, "_state", type="state")
        self._show()
        self.look()
        if kernel.running_cell():
            watching.watch(self)

    def look(self) -> None:
        """Brings the bars up to date with the study and its files."""
        with self._looking:
            if not self.is_closed:
                found = bars(state_of(self._study), self._ledger.changed_file(), with_scope=self._with_scope)
                self._dismissed = [bar for bar in self._dismissed if bar in found]
                self.bars = [bar for bar in found if bar not in self._dismissed]

    def _study_changed(self, changed: Any) -> None:
        if self.is_closed:
            self._study.unobserve(self._study_changed, "_state", type="state")
            return
        if changed.new.notice is not changed.old.notice:
            self._dismissed = [bar for bar in self._dismissed if bar["kind"] != "notice"]
        self.activity.forget_trouble()
        self.look()

    def _show(self, _: object = None) -> None:
        keeper = self._keeper
        if self.is_closed:
            keeper.unobserve(self._show)
            return
        with self.hold_sync():
            self.unsaved, self.trouble = keeper.unsaved, keeper.trouble
            self.offers = [{"name": each.name, "time": each.written, "words": _words(each)} for each in keeper.offers]

    def _receive(self, _: object, message: dict[str, Any], buffers: object) -> None:
        named = [draft for draft in self._keeper.offers if draft.name in message.get("drafts", ())]
        if message["do"] == "rest":
            for call in self.at_rest:
                call()
        elif message["do"] == "discard":
            self.activity.clear()
            self._keeper.discard(named)
        elif named:
            self._restore(named[0])
        # The second of a double click finds its bar changed, and does nothing.
        elif bar := next((each for each in self.bars if each["words"] == message.get("bar")), None):
            self._press(bar, message["do"])

    def _press(self, bar: Bar, action: str) -> None:
        from srm_widgets.study import saved
        from srm_widgets.study.refresh import refreshed

        study, file = self._study, self._ledger.changed_file()
        if action == "dismiss":
            self._dismissed.append(bar)
            self.look()
        elif action in ("refresh", "reload"):
            change(study, self.activity, lambda state: refreshed(state, full=action == "reload").state, "Refreshing")
        elif action == "remeasure":
            from srm_widgets.study.remeasuring import remeasured

            change(study, self.activity, remeasured, "Refreshing")
        elif action == "back":
            change(study, self.activity, lambda state: state.gone_back(state.notice) if state.notice else state)
        elif action == "widen":
            change(study, self.activity, lambda state: state.updated({"part" if state.part else "release": None}))
        elif action == "reopen" and file:
            self.activity.run("Opening", lambda: saved.load(file), lambda state: self._keeper.open(study, state, file))

    def _restore(self, draft: Draft) -> None:
        def take(states: tuple[State, State]) -> None:
            self._keeper.restore(self._study, draft, *states)

        self.activity.run("Restoring", lambda: self._keeper.restored(draft), take)


def _words(draft: Draft) -> str:
    subjects = sorted({_SUBJECTS.get(name, "the fit") for name in draft.changed}) or ["the study"]
    file = f", saved as {os.path.basename(draft.saved_as)}" if draft.saved_as else ""
    return f"changes to {listed(subjects)}{file}"
