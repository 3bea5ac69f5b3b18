"""Brings a newer issue of its data into a study, or the same data without their rejected reports."""

from collections import Counter
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from srm_widgets.data import speech
from srm_widgets.data.base import details_of, labelled, only
from srm_widgets.data.checks import DataError
from srm_widgets.data.continuation import continues, difference, observed, offset
from srm_widgets.data.defects import rejected_in_words
from srm_widgets.data.records import FailureCounts, Record
from srm_widgets.reading import again
from srm_widgets.reading.attempt import Attempt
from srm_widgets.reading.options import NO_DEFECT, Options
from srm_widgets.reading.sheets.source import Source, fetch
from srm_widgets.study.carrying import name_of
from srm_widgets.study.sources import is_saved_study
from srm_widgets.study.state import Notice, State


class Refreshed(NamedTuple):
    attempt: Attempt
    state: State


def refreshed(state: State, given: Any = None, answers: Options | None = None, *, full: bool = False) -> Refreshed:
    """The state with its own source read again, or with this newer one read in the same way. It has a notice."""
    if state.data is None:
        raise DataError("The study has no data to refresh.", "Give it some first, as in study.data = 'failures.csv'.")
    if is_saved_study(given):
        raise DataError("That is a saved study, not failure data.", "Open it with srm.Study.load().")
    old = observed(state.data)
    attempt, remarks = _read(state, _own_source(state, full) if given is None else given, answers)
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
    return [f"The forecast now looks {now} ahead instead of {was}, to suit the record's length."] * (was != now)


def _own_source(state: State, full: bool) -> Source:
    assert state.data is not None
    if not (state.source and state.source.can_be_fetched):
        raise DataError(
            f"The study cannot read {name_of(state.data)} again: it was uploaded, typed in or changed after reading.",
            "Give it the newer file: on the Data tab, with study.refresh('week2.csv'), or with --refresh week2.csv.",
        )
    return again.newest(state.source, full=full)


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


def without_rejected(state: State) -> State:
    """The state without the reports that the tracker closed as duplicates or as no defects. It needs no source.

    The record is the one that `statuses=` would give, and its source is read in that way from now on.
    """
    assert state.data is not None
    old, source = observed(state.data), state.source
    if not any(rejections := details_of(old).rejections or ()):
        return state
    new = only(old, np.flatnonzero([not each for each in rejections]), "")
    if source:
        statuses = [status for status, _ in Counter(filter(None, rejections)).most_common()]
        source = replace(
            source, options=replace(source.options, **source.options.with_statuses(statuses, NO_DEFECT)), is_whole=False
        )
    note = f"{new.n_failures:,} are left without the rejected reports. As first read: {old.note}"
    new = labelled(new, note=note, read_from=source, is_selection=False, class_values={})
    after = state.updated({"data": _converted_like(state.data, new)})
    words = f"Left out as no defects: {rejected_in_words(rejections)}. {after.notice.words if after.notice else ''}"
    return replace(after, notice=Notice(words.strip(), replace(state, notice=None)))
