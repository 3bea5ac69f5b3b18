"""Brings a newer issue of its data into a study."""

from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

from srm_widgets._text import counted
from srm_widgets.data.checks import DataError
from srm_widgets.data.continuation import continues, observed
from srm_widgets.data.records import FailureCounts, Record
from srm_widgets.reading import again
from srm_widgets.reading.attempt import Attempt
from srm_widgets.reading.sheets.source import Source, fetch, fetch_paths
from srm_widgets.study.carrying import name_of
from srm_widgets.study.state import Notice, State, is_saved_study


class Refreshed(NamedTuple):
    attempt: Attempt
    state: State


def refreshed(state: State, given: Any = None) -> Refreshed:
    """The state with its own source read again, or with this newer one read in the same way. It has a notice."""
    if state.data is None:
        raise DataError("The study has no data to refresh.", "Give it some first, as in study.data = 'failures.csv'.")
    if is_saved_study(given):
        raise DataError("That is a saved study, not failure data.", "Open it with srm.Study.load().")
    source, old = _own_source(state) if given is None else fetch(given), observed(state.data)
    attempt, remarks = again.same_way(source, state.source) if state.source else (Attempt(source), [])
    new = attempt.run()
    if new != old and not continues(old, new):
        raise DataError(
            f"The data in {new.name or 'that table'} do not continue the study's, so the study was left as it is.",
            "To start afresh with them, load them on the Data tab, or set study.data.",
        )
    attempt, on_the_end = again.with_end_settled(attempt, old)
    again.remember(source)
    assert attempt.record is not None
    data = _converted_like(state.data, attempt.record)
    if data == state.data and data.name == state.data.name:
        after = replace(state, data=data, notice=None)
    else:
        after = replace(state, notice=None).updated({"data": data})
        if isinstance(data, FailureCounts) and data is not attempt.record:
            remarks.append(f"The failures are counted afresh, in {counted(len(data.counts), 'equal interval')}.")
        if state.subject and after.subject and state.horizon_on(state.subject) and not after.horizon_on(after.subject):
            remarks.append(f"The study looked ahead to {state.targets.horizon}, which has now passed.")
    if after.notice is None or after.notice.difference is None:
        words = f"{data.name or 'The table'} has nothing new. {after.notice.words if after.notice else ''}"
        after = replace(
            after, notice=Notice(words.strip(), replace(state, notice=None), can_go_back=data != state.data)
        )
    return Refreshed(attempt, after.telling([*on_the_end, *remarks]))


def first_attempt(state: State, source: Source) -> Attempt:
    """How to read a source that has not refreshed the study: afresh, unless the old way needs only an answer.

    So a newer export with one bad cell keeps the filter, once the user has said what to do about that cell.
    """
    if state.source and state.source.filters:
        with suppress(DataError):
            attempt, _ = again.same_way(source, state.source)
            if not (_reads(attempt) or _reads(Attempt(source))):
                return attempt.again(attempt.options)
    return Attempt(source)


def _reads(attempt: Attempt) -> bool:
    with suppress(DataError):
        return bool(attempt.run())
    return False


def _own_source(state: State) -> Source:
    assert state.data is not None
    if not (state.source and state.source.paths):
        raise DataError(
            f"The study has no file from which to read {name_of(state.data)} again.",
            "Give it the newer file, as in study.refresh('week2.csv'), or load that on the Data tab.",
        )
    return fetch_paths(state.source.paths)


def _converted_like(model: Record, data: Record) -> Record:
    if model is observed(model) or model.kind == data.kind:
        return data
    return data.to_counts(len(model.counts)) if isinstance(model, FailureCounts) else data.to_times()
