"""What stands around a widget that has an output to itself: its drafts, and word of its kernel."""

import os
from collections.abc import Callable
from typing import Any

import traitlets as t

from srm_widgets._text import listed
from srm_widgets.study.state import State
from srm_widgets.study.study import Study
from srm_widgets.widgets.parts.activity import Activity
from srm_widgets.widgets.parts.assets import script
from srm_widgets.widgets.parts.bare_widgets import Scripted
from srm_widgets.widgets.parts.controls import styled
from srm_widgets.widgets.parts.drafts import Draft
from srm_widgets.widgets.parts.keeper import keeper_of

_SUBJECTS = {"data": "the data", "architecture": "the module graph", "targets": "the targets", "range": "the range"}


class Frame(Scripted):
    """Each of `offers` has a draft's `name`, the `time` that it was written, and `words` on what it holds."""

    _esm = script("parts/frame.js")

    unsaved = t.Bool().tag(sync=True)
    offers: t.List[dict[str, Any]] = t.List().tag(sync=True)
    trouble = t.Unicode().tag(sync=True)

    def __init__(self, study: Study, style: str) -> None:
        super().__init__()
        self._study, self._keeper = study, keeper_of(study, style)
        self.activity = Activity(lambda: None)
        self.after_painting: list[Callable[[], object]] = []
        """Each is called once, when the browser has next drawn all of the widget."""
        styled(self, "frame")
        self.on_msg(self._receive)
        self._keeper.observe(self._show)
        self._show()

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
        if message["do"] == "painted":
            while self.after_painting:
                self.after_painting.pop()()
        elif message["do"] == "discard":
            self.activity.clear()
            self._keeper.discard(named)
        elif named:
            self._restore(named[0])

    def _restore(self, draft: Draft) -> None:
        from srm_widgets.study import saved

        def take(kept: State) -> None:
            self._keeper.restore(self._study, draft, kept)

        self.activity.run("Restoring", lambda: saved.load(draft.path), take)


def _words(draft: Draft) -> str:
    subjects = sorted({_SUBJECTS.get(name, "the fit") for name in draft.changed}) or ["the study"]
    file = f", saved as {os.path.basename(draft.saved_as)}" if draft.saved_as else ""
    return f"changes to {listed(subjects)}{file}"
