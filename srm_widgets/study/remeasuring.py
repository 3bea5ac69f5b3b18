"""Brings newer traces into a study's module graph, beside any newer failure data."""

from contextlib import suppress
from dataclasses import replace
from typing import Any

from srm_widgets.architecture import measuring, wording
from srm_widgets.architecture.spans.reading import has_spans, recording_in, source_of
from srm_widgets.architecture.system import from_graph, solved
from srm_widgets.data.checks import DataError
from srm_widgets.reading.sheets.source import digest_at
from srm_widgets.study.refresh import refreshed
from srm_widgets.study.state import Notice, State


def all_refreshed(state: State, given: Any = None, *, full: bool = False) -> State:
    """The state with what is given as its newer data or traces; or with each of its own sources read again."""
    recording = state.architecture and state.architecture.recording
    if recording and (state.data is None or _are_spans(given)):
        return remeasured(state, given)
    if not (recording and recording.source.paths and given is None):
        return refreshed(state, given, full=full).state
    if not (state.source and state.source.can_be_fetched):
        return remeasured(state)
    data = refreshed(state, full=full).state
    # Traces that have gone must not hold up the data. The widgets say that they are missing.
    if digest_at(recording.source.paths) in (None, recording.source.digest):
        return data
    traces = remeasured(state)
    assert data.notice is not None
    assert traces.notice is not None
    notice = traces.notice._replace(
        words=f"{data.notice.words} {traces.notice.words}", difference=data.notice.difference
    )
    return replace(data, architecture=traces.architecture, notice=notice)


def remeasured(state: State, given: Any = None) -> State:
    """The state with its graph measured from these traces, or from its own files again. It has a notice."""
    assert state.architecture is not None
    graph = solved(state.architecture).graph
    assert graph.recording is not None
    if given is None and not graph.recording.source.paths:
        raise DataError(
            f"The study cannot read {graph.recording.name} again: those traces are from no file of yours.",
            "Give it the newer file: in the editor, with study.refresh('week2.json'), or with --refresh week2.json.",
        )
    recording = recording_in(
        source_of(list(graph.recording.source.paths) if given is None else given), graph.recording.by
    )
    if recording is None or not measuring.is_same_system(graph.recording, recording):
        raise DataError(
            "These are not spans from the system that the study measured, so nothing was changed.",
            "To start afresh with them, load them in the editor, or set study.architecture.",
        )
    new, before = measuring.measured(graph, recording), replace(state, notice=None)
    if new == graph:
        return replace(before, notice=Notice(f"{recording.name}: the traces are as before.", before, can_go_back=False))
    notice = Notice(wording.news(graph, new), before, is_of_graph=True)
    return replace(before, architecture=from_graph(new), notice=notice)


def _are_spans(given: Any) -> bool:
    """Whatever cannot be looked into is left to the reader of failure data, which says what is wrong with it."""
    with suppress(DataError):
        source = source_of(given)
        return source is not None and has_spans(source)
    return False
