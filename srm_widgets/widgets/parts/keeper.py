"""Keeps a draft of what was changed by hand in a study, and offers those that earlier runs left."""

import threading
from typing import Any
from weakref import WeakKeyDictionary

import traitlets as t

from srm_widgets.fitting.fit import solution_of
from srm_widgets.study.ledger import ledger_of, same_data
from srm_widgets.study.state import SETTINGS, State
from srm_widgets.study.study import Study, commit, state_of
from srm_widgets.widgets.parts import drafts
from srm_widgets.widgets.parts.activity import explained
from srm_widgets.widgets.parts.drafts import Draft
from srm_widgets.widgets.parts.hand import is_by_hand

_PAUSE = 0.5
"""Seconds without a change after which the draft is written, so that a drag writes it once."""
_KEEPERS: "WeakKeyDictionary[Study, Keeper]" = WeakKeyDictionary()


class Keeper(t.HasTraits):
    """A draft is never taken up unasked, and none but this run's own is written over."""

    unsaved = t.Bool()
    offers: t.List[Draft] = t.List()
    trouble = t.Unicode()

    def __init__(self, study: Study, start: str) -> None:
        super().__init__()
        self._lock = threading.RLock()
        self._timer: threading.Timer | None = None
        self._ledger, self._state = ledger_of(study), state_of(study)
        self._given = _parts(self._state)
        """The study as the notebook's cells alone would leave it."""
        self._file: tuple[str, dict[str, Any]] | None = None
        """Where the study was last saved, and as what."""
        notebook = drafts.running_notebook()
        self.draft = Draft(notebook, drafts.running_cell(), start) if notebook else None
        self._find_offers()
        study.observe(self._study_changed, "_state", type="state")
        self._ledger.observe(self._file_changed, "saved")

    def flush(self) -> None:
        """Writes the draft now, if a change is waiting."""
        with self._lock:
            if self._timer is None or self.draft is None:
                return
            self._timer.cancel()
            self._timer = None
            try:
                if self.draft.changed:
                    self.draft.write(self._state)
                else:
                    self.draft.delete()
                self.trouble = ""
            except Exception as error:
                self.trouble = f"No draft of your changes could be kept, so save or download them. {explained(error)}"

    def set_aside(self) -> None:
        """Unsaved changes are about to give way, so their draft becomes one of those on offer."""
        with self._lock:
            self.flush()
            if self.draft and self.unsaved:
                self.offers = [self.draft, *self.offers]
                self.draft = Draft(self.draft.notebook, self.draft.cell, self.draft.start)

    def restore(self, study: Study, draft: Draft, kept: State) -> None:
        """Takes up the state that was kept in a draft. The draft is deleted only once this run's own has it."""
        state = _merged(kept, self._state, draft.changed)
        if self._displaces(state):
            self.set_aside()
        if file := draft.twin():
            self._ledger.saved_as(file, kept)
        commit(study, state)
        self.flush()
        if not self.trouble:
            self.discard([draft])

    def discard(self, unwanted: list[Draft]) -> None:
        for draft in unwanted:
            draft.delete()
        self.offers = [draft for draft in self.offers if draft not in unwanted]

    def _displaces(self, state: State) -> bool:
        """Whether this state would undo something that was changed by hand."""
        now = _parts(self._state)
        return bool(_differing(self._given, now) & _differing(now, _parts(state)))

    def _find_offers(self) -> None:
        if self.draft is None:
            return
        others = list(_KEEPERS.values())
        for other in others:
            other.flush()
        in_use = {other.draft.name for other in others if other.draft and other.draft.cell != self.draft.cell}
        self.offers = [draft for draft in self.draft.earlier() if draft.name not in in_use]
        # What was saved in the very file that the cell opens is here already.
        opened = self._ledger.saved and str(self._ledger.saved[0])
        self.discard([draft for draft in self.offers if draft.saved_as == opened and draft.twin()])

    def _study_changed(self, change: Any) -> None:
        with self._lock:
            if not is_by_hand.get():
                now = _parts(change.new)
                coded = _differing(_parts(self._state), now)
                if self._displaces(change.new):
                    self.set_aside()
                    self._given, self._file = now, None
                self._given |= {name: now[name] for name in coded}
            self._state = change.new
            self._take_stock()

    def _file_changed(self, change: Any) -> None:
        self._file = (str(change.new[0]), _parts(change.new[1])) if change.new else None
        self._take_stock()

    def _take_stock(self) -> None:
        with self._lock:
            now = _parts(self._state)
            changed = _differing(self._given, now)
            unsaved = _differing(self._file[1], now) if self._file else changed
            self.unsaved = bool(unsaved)
            if self.draft and (changed or unsaved or self.draft.changed):
                self.draft.changed = sorted(changed | unsaved)
                self.draft.saved_as = self._file[0] if self._file and not self.unsaved else None
                self._write_soon()

    def _write_soon(self) -> None:
        if self._timer:
            self._timer.cancel()
        self._timer = threading.Timer(_PAUSE, self.flush)
        self._timer.daemon = False  # So that a kernel which is restarting waits for it.
        try:
            self._timer.start()
        except RuntimeError:
            self.flush()


def keeper_of(study: Study, widget: str) -> Keeper:
    """The study's one keeper. The first widget to be made on the study is the one by which its drafts are known."""
    if study not in _KEEPERS:
        data, system = study.data, study.architecture
        _KEEPERS[study] = Keeper(study, f"{widget} {data and data.name} {len(system.modules) if system else 0}")
    return _KEEPERS[study]


def _parts(state: State) -> dict[str, Any]:
    parameters = state.fit and solution_of(state.fit).by_hand, state.inputs
    return {name: getattr(state, name) for name in SETTINGS} | {"parameters": parameters}


def _differing(one: dict[str, Any], other: dict[str, Any]) -> set[str]:
    same = {name: one[name] is other[name] or one[name] == other[name] for name in one.keys() - {"data"}}
    same["data"] = same_data(one["data"], other["data"])
    return {name for name in same if not same[name]}


def _merged(kept: State, now: State, changed: list[str]) -> State:
    """The draft, but with today's graph and today's issue of its data, if those were not what was changed by hand."""
    if changed == ["architecture"]:
        return now.updated({"architecture": kept.architecture})
    newer: dict[str, Any] = {} if "architecture" in changed else {"architecture": now.architecture}
    if "data" not in changed and kept.data and now.data and kept.data.name == now.data.name and kept.data != now.data:
        newer["data"] = now.data
    return kept.updated(newer)
