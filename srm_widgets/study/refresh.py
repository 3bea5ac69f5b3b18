"""Brings a newer issue of its data into a study."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from srm_widgets.data import speech
from srm_widgets.data.checks import DataError
from srm_widgets.data.continuation import continues, difference, observed, offset
from srm_widgets.data.records import FailureCounts, Record
from srm_widgets.reading import again
from srm_widgets.reading.attempt import Attempt
from srm_widgets.reading.options import Options
from srm_widgets.reading.sheets.source import Source, fetch, fetch_paths
from srm_widgets.study.carrying import name_of
from srm_widgets.study.sources import is_saved_study
from srm_widgets.study.state import Notice, State


class Refreshed(NamedTuple):
    attempt: Attempt
    state: State


def refreshed(state: State, given: Any = None, answers: Options | None = None) -> Refreshed:
    """The state with its own source read again, or with this newer one read in the same way. It has a notice."""
    if state.data is None:
        raise DataError("The study has no data to refresh.", "Give it some first, as in study.data = 'failures.csv'.")
    if is_saved_study(given):
        raise DataError("That is a saved study, not failure data.", "Open it with srm.Study.load().")
    old = observed(state.data)
    attempt, remarks = _read(state, _own_source(state) if given is None else given, answers)
    assert attempt.record is not None
    if attempt.record != old and not continues(old, attempt.record):
        raise DataError(
            f"The data in {attempt.record.name or 'that table'} do not continue the study's, so nothing was changed.",
            "To start afresh with them, load them on the Data tab, or set study.data.",
        )
    if isinstance(attempt.source, Source):
        attempt, on_the_end = again.with_end_settled(attempt, old)
        remarks = [*on_the_end, *remarks]
    assert attempt.record is not None
    data, before = _converted_like(state.data, attempt.record), replace(state, notice=None)
    is_same = data == state.data
    after = replace(before, data=data) if is_same and data.name == state.data.name else before.updated({"data": data})
    if after.notice is None or after.notice.difference is None:
        found = difference(old, data)
        words = f"{data.name or 'The table'}: {found}. {after.notice.words if after.notice else ''}".strip()
        after = replace(after, notice=Notice(words, before, None if is_same else found, can_go_back=not is_same))
    remarks += [each for each in data.warnings if each not in old.warnings]
    return Refreshed(attempt, after.telling([*remarks, *_on_the_horizon(state, after)]))


def _read(state: State, given: Any, answers: Options | None) -> tuple[Attempt, list[str]]:
    """An attempt that has been run, and the remarks on its options."""
    assert state.data is not None
    source, remarks = given if isinstance(given, Record) else fetch(given), list[str]()
    try:
        if isinstance(source, Record) or state.source is None:
            attempt = Attempt(source, Options(unit=state.data.unit if state.data.start else None))
        else:
            attempt, remarks = again.same_way(source, state.source, answers)
        attempt.run()
    except DataError as error:
        cure = "Load it on the Data tab, which asks what to do; or set study.data = srm.read(...)."
        raise DataError(f"{source.name or 'That table'} cannot be read as before. {error.cause}", cure) from None
    if isinstance(source, Source):
        again.remember(source)
    return attempt, remarks


def _on_the_horizon(before: State, after: State) -> list[str]:
    old, new = before.subject, after.subject
    if not (old and new) or after.horizon_on(new):
        return []
    if before.horizon_on(old):
        return [f"The study looked ahead to {before.targets.horizon}, which has now passed."]
    was, now = (speech.stated(new, each) for each in (before.horizon_for(old), after.horizon_for(new)))
    return [f"The record is now long enough to look {now} ahead, and not {was}."] * (was != now)


def _own_source(state: State) -> Source:
    assert state.data is not None
    if not (state.source and state.source.paths):
        raise DataError(
            f"The study cannot read {name_of(state.data)} again: it is from no file, or was changed after reading.",
            "Give it the newer file, as in study.refresh('week2.csv'), or load that on the Data tab.",
        )
    return fetch_paths(state.source.paths)


def _converted_like(model: Record, data: Record) -> Record:
    if model is observed(model) or model.kind == data.kind:
        return data
    if not isinstance(model, FailureCounts):
        return data.to_times()
    # The intervals stay. The last may have been cut short, so the one before it sets the length of any further ones.
    ends, step = model.ends + offset(model, data), np.diff(model.ends, prepend=0)[-2:][0]
    if data.end > ends[-1] * (1 + 1e-9):
        ends = np.append(ends[:-1], np.arange(np.append(0, ends)[-2] + step, data.end, step))
    return data.to_counts([*ends[(ends > 0) & (ends < data.end * (1 - 1e-9))], data.end])
