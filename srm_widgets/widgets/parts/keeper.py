"""Keeps a draft of what was changed by hand in a study, and offers those that earlier runs left."""

import threading
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any
from weakref import WeakKeyDictionary

import traitlets as t

from srm_widgets.data.checks import DataError
from srm_widgets.data.continuation import is_older, same_project
from srm_widgets.fitting.fit import solution_of
from srm_widgets.study.ledger import ledger_of
from srm_widgets.study.state import SETTINGS, Notice, State
from srm_widgets.study.study import Study, commit, state_of
from srm_widgets.widgets.parts import kernel
from srm_widgets.widgets.parts.activity import explained
from srm_widgets.widgets.parts.drafts import Draft
from srm_widgets.widgets.parts.hand import is_by_hand

_PAUSE = 0.5
"""Seconds without a change after which the draft is written, so that a drag writes it once."""
_GRAPH = ("architecture", "graph_settings")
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
        self.openings = 0
        """How often another study has taken this one's place."""
        self._ledger, self._state = ledger_of(study), state_of(study)
        self._given = _parts(self._state)
        """The study as the notebook's cells alone would leave it."""
        self._file: tuple[str, dict[str, Any]] | None = None
        """Where the study was last saved, and as what."""
        notebook = kernel.running_notebook()
        given = self._state.source.digest if self._state.source else None
        self.draft = Draft(notebook, kernel.running_cell(), start, given=given) if notebook else None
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

    def set_aside(self, *, offer: bool = True) -> None:
        """Unsaved changes are about to give way, so their draft is kept. It is offered now, or else on the next run."""
        with self._lock:
            self.flush()
            if self.draft and self.unsaved:
                self.offers = [self.draft] * offer + self.offers
                self.draft = replace(self.draft, name="", changed=[], saved_as=None)

    def open(self, study: Study, state: State, path: Path | None) -> None:
        """Puts another study, from this file if it has one, in this one's place."""
        self.set_aside()
        self._ledger.forget()
        self.openings += 1
        if path:
            self._ledger.saved_as(path, state)
        commit(study, state)

    def restored(self, draft: Draft) -> tuple[State, State]:
        """The state in a draft; and the same with whatever the cell gives now that was not changed by hand."""
        from srm_widgets.study import saved

        kept, now = saved.load(draft.path), self._state
        graph = {name: getattr(now, name) for name in _GRAPH if draft.changed and name not in draft.changed}
        if draft.changed and set(draft.changed) <= set(_GRAPH):
            return kept, now.updated({name: getattr(kept, name) for name in draft.changed})
        return kept, _with_newer_data(kept.updated(graph), now, draft)

    def restore(self, study: Study, draft: Draft, kept: State, state: State) -> None:
        """Takes up what `restored` gave. The draft is deleted only once this run's own has it."""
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
            now, notice = _parts(change.new), change.new.notice
            # What the notice is about is new, and the draft is the lasting way back from it.
            notice = notice if notice is not change.old.notice else None
            if is_by_hand.get():
                is_work = _differing(self._given, _parts(self._state)) - {"data", *_GRAPH} or _filters(change.old)
                if notice and is_work and not same_project(change.old.data, change.new.data):
                    self.set_aside(offer=False)
            elif not (notice and notice.difference and _differing(self._given, _parts(self._state)) & {"data"}):
                # A cell that refreshes data which were filtered by hand could not give the same on its own.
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


def openings_of(study: Study) -> int:
    return _KEEPERS[study].openings if study in _KEEPERS else 0


def _parts(state: State) -> dict[str, Any]:
    """Equal records may still be those of two projects, or be read from two files."""
    data = state.data, state.data and state.data.name, state.source
    parameters = state.fit and solution_of(state.fit).by_hand, state.inputs
    return {name: getattr(state, name) for name in (*SETTINGS, "waiting")} | {"data": data, "parameters": parameters}


def _differing(one: dict[str, Any], other: dict[str, Any]) -> set[str]:
    return {name for name in one if one[name] is not other[name] and one[name] != other[name]}


def _filters(state: State) -> dict[str, list[str]]:
    return state.source.filters if state.source else {}


def _with_newer_data(kept: State, now: State, draft: Draft) -> State:
    """If the cell has read a newer issue of the draft's data, the draft's work goes on with that."""
    from srm_widgets.reading.again import at_hand
    from srm_widgets.study.refresh import refreshed

    if "data" not in draft.changed:
        is_newer = draft.changed and _parts(kept)["data"] != _parts(now)["data"] and same_project(kept.data, now.data)
        return kept.updated({"data": now.data}) if is_newer else kept
    if not (kept.data and now.data and now.source and now.source.can_be_fetched) or is_older(kept.data, now.data):
        return kept
    if kept.source is None and is_older(now.data, kept.data) and same_project(kept.data, now.data):
        words = f"This draft has older data than {now.data.name}. Load that on the Data tab, and set any filter again."
        return replace(kept, notice=Notice(words, now))
    if kept.source and now.source.digest not in (draft.given, kept.source.digest):
        with suppress(DataError):
            return refreshed(kept, at_hand(now.source)).state
    return kept
