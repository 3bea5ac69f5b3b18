"""The lines above a widget: what the study is about, what has just changed in it, and what has changed on disk."""

import os
from pathlib import Path
from typing import Literal, TypedDict

from srm_widgets._text import listed
from srm_widgets.data import clock
from srm_widgets.study.carrying import name_of
from srm_widgets.study.narrowing import NARROWED_TABS, in_words
from srm_widgets.study.state import State

Button = tuple[str, str, str]
"""Its label, its tooltip, and the name of its action."""

_REFRESH = "Refresh", "Read the file again in the same way, and keep all of your settings", "refresh"
_FETCH = "Refresh", "Ask the tracker for what has changed, and keep all of your settings", "refresh"
_RELOAD = "Reload all", "Download every issue again. Only this notices those that were deleted or moved", "reload"
_DISMISS = "Dismiss", "Hide this message", "dismiss"


class Bar(TypedDict):
    kind: Literal["scope", "notice", "source", "traces", "study"]
    words: str
    buttons: list[Button]


def bars(state: State, changed_study: Path | None, *, with_scope: bool) -> list[Bar]:
    """`changed_study` is the study's own file, if something else has written to it."""
    source = _source(state)
    found = [_study(changed_study), source, _traces(state), _notice(state)]
    found.append(_scope(state, not source) if with_scope else None)
    return [bar for bar in found if bar]


def _study(file: Path | None) -> Bar | None:
    if file is None:
        return None
    opening = "Open it", "Open the study as it is saved now. Any unsaved changes are kept as a draft", "reopen"
    return Bar(kind="study", words=f"{file.name} has been changed by something else.", buttons=[opening, _DISMISS])


def _source(state: State) -> Bar | None:
    if not (state.data and state.source and state.source.paths):
        return None
    from srm_widgets.reading.sheets.source import digest_at

    if (digest := digest_at(state.source.paths)) == state.source.digest:
        return None
    if digest:
        words = f"{name_of(state.data)} has changed since it was read. The study still has the older data."
        return Bar(kind="source", words=words, buttons=[_REFRESH])
    missing = [os.path.basename(path) for path in state.source.paths if not digest_at([path])] or ["The file"]
    words = f"{listed(missing[:3])} can no longer be found, so the study shows the data that it kept."
    return Bar(kind="source", words=words, buttons=[_DISMISS])


def _traces(state: State) -> Bar | None:
    recording = state.architecture and state.architecture.recording
    if not (recording and recording.source.paths):
        return None
    from srm_widgets.reading.sheets.source import digest_at

    if (digest := digest_at(recording.source.paths)) == recording.source.digest:
        return None
    if not digest:
        words = f"{recording.name} can no longer be found, so the module graph shows the counts that it kept."
        return Bar(kind="traces", words=words, buttons=[_DISMISS])
    words = f"{recording.name} has changed since it was read. The module graph still has the older traces."
    return Bar(kind="traces", words=words, buttons=[(_REFRESH[0], _REFRESH[1], "remeasure")])


def _notice(state: State) -> Bar | None:
    if not (notice := state.notice):
        return None
    back = "Redo" if notice.is_undoing else "Undo", "Put the study back as it was before this change", "back"
    return Bar(kind="notice", words=notice.words, buttons=[back] * notice.can_go_back + [_DISMISS])


def _scope(state: State, can_refresh: bool) -> Bar | None:
    data, source, sentences, buttons = state.data, state.source, [], []
    if data and source and (source.can_be_fetched or source.filter_in_words):
        until = f" until {clock.until(data, data.end)}" if data.start else ""
        where = f", where {source.filter_in_words}" if source.filter_in_words else ""
        sentences.append(
            f"The data are from {source.download.address if source.download else name_of(data)}{until}{where}."
        )
        buttons += [_FETCH, _RELOAD] if source.download else [_REFRESH] * bool(source.paths and can_refresh)
    if chosen := in_words(state.release, state.part):
        sentences.append(f"{NARROWED_TABS} are about {chosen} only.")
        whole = in_words(state.release) if state.part else ""
        buttons.append((f"Back to all{f' of {whole}' * bool(whole)}", "Look at more of the data again", "widen"))
    return Bar(kind="scope", words=" ".join(sentences), buttons=buttons) if sentences else None
