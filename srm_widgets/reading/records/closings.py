"""When each defect was closed: from a tracker's dates and statuses, times on the clock, or fixes per period."""

from dataclasses import replace

import numpy as np

from srm_widgets._numeric import Array
from srm_widgets._text import counted
from srm_widgets.data.base import details_of, labelled
from srm_widgets.data.checks import DataError
from srm_widgets.data.defects import ENDS_AT_FINDING, Closings, believable_silence
from srm_widgets.data.records import Record
from srm_widgets.reading.cells import dates, headers
from srm_widgets.reading.cells.content import text_of
from srm_widgets.reading.cells.dates import DAY, MISSING
from srm_widgets.reading.columns import patterns
from srm_widgets.reading.columns.evidence import Roles
from srm_widgets.reading.columns.values import Values
from srm_widgets.reading.records import closing_dates, observation, row_filter
from srm_widgets.reading.records.draft import Built
from srm_widgets.reading.records.statuses import IS_CLOSED, IS_OPEN


def of_issues(values: Values, roles: Roles, opened: Array, states: Array) -> Array | None:
    """The moment at which each issue was closed, or MISSING while it is open. None if the table does not say."""
    if (closed := closing_dates.find(values, roles, opened, states)) is None:
        return None
    if (reopened := (states == IS_OPEN) & (closed != MISSING)).any():
        closed[reopened] = MISSING
        values.tell(f"{values.named(reopened)} closed once but open again, so counted as open")
    if (early := closing_dates.is_early(closed, opened)).any():
        values.warn(f"In {values.named(early)}, the closing is before the opening. It is taken to be at the opening.")
    undated, first_day = (states == IS_CLOSED) & (closed == MISSING), opened[0] // DAY * DAY
    # An opening with no time of day may have been at the end of that day.
    found = opened + (0 if (opened % DAY).any() else DAY - 1)
    if _outlasts(values, found - first_day, max(closed.max(), first_day) - first_day):
        _offer_later_end(values, closed > found[-1], *(dates.shown(t // DAY * DAY) for t in (found[-1], closed.max())))
        closed[closed > found[-1]] = MISSING
    if undated.any():
        closed[undated] = _stand_ins(values, roles, undated, max(closed.max(), opened.max()))
    return np.where(closed == MISSING, MISSING, np.maximum(closed, opened))


def _outlasts(values: Values, found: Array, last_closing: float) -> bool:
    """Whether the closings go on for too long after the last finding to be taken as the end of observation."""
    return values.options.end is None and bool(last_closing - found[-1] > believable_silence(found))


def _offer_later_end(values: Values, late: Array, last_finding: str, last_closing: str) -> None:
    values.warn(
        f"{ENDS_AT_FINDING}, at {last_finding}, which leaves out "
        f"{counted(int(late.sum()), 'later closing')}. If no defect was found from then until the last closing, "
        f"set the end to {last_closing}.",
        (f"observe until {last_closing}", {"end": last_closing}),
    )


def paired_column(values: Values) -> str | None:
    """A column such as "closed at", which holds times on the clock, and not numbers of fixes."""
    return next((name for name in _numeric(values) if headers.has_idea(name, "date", "time")), None)


def with_times(record: Record, closed: Array) -> Record:
    """With a closing time for each failure. In counts, each is put at the end of its interval."""
    if record.kind == "times":
        return record.with_details(closed=closed)
    return labelled(
        record, details=replace(details_of(record), closed=Closings(closed).at_ends(record.cumulative()[0]))
    )


def on_clock(values: Values, roles: Roles, built: Built) -> Record:
    """The record with its closings, for a table that is no list of dated issues."""
    names = [roles["closed"]] if "closed" in roles else [] if values.given("closed") else _numeric(values)
    for header in [name for name in names if "closed" in roles or _says_when(values, name, built)][:1]:
        paired = built.counts is None or header == paired_column(values)
        try:
            record = _paired(values, header, built) if paired else _fixes(values, roles, header, built)
        except DataError as error:
            closing_dates.leave_behind(values, roles, header, error)
        else:
            values.uses[header] = "closed"
            return record
    return built.record


def _says_when(values: Values, header: str, built: Built) -> bool:
    """Beside each failure, "Fixed" with 0 and 1 says only whether."""
    cells = set(map(text_of, values.table.sample(header)))
    return headers.has_idea(header, "date") or bool(cells - {"0", "1"} if built.counts is None else cells)


def _paired(values: Values, header: str, built: Built) -> Record:
    closed = values.sparse_numbers(header) - built.origin
    early = closed < built.at * (1 - 1e-12)
    values.refuse(header, early, "is before the failure.", "Give the time of closing on the same clock.")
    closed = built.by_failure(np.maximum(closed, built.at))
    last, record = np.nanmax(closed, initial=0), built.record
    if (late := closed > record.end * (1 + 1e-12)).any():
        if not _outlasts(values, record.to_times().times, last):
            return with_times(observation.extended(record, last), closed)
        _offer_later_end(values, late, *(f"{t + built.origin:.12g}" for t in (record.end, last)))
    return with_times(record, np.where(late, np.nan, closed))


def _fixes(values: Values, roles: Roles, header: str, built: Built) -> Record:
    fixes = values.whole(header)
    beside_totals = "counts" not in roles and patterns.rises(fixes) > 0
    if headers.is_running(header) or beside_totals:
        values.refuse(header, np.diff(fixes, prepend=0) < 0, "is less than the running total above it.")
        values.tell(f"{header} taken as added up already")
        fixes = np.diff(fixes, prepend=0)
    return built.record.with_details(closed=built.by_interval(fixes * row_filter.wanted(values)))


def _numeric(values: Values) -> list[str]:
    return [name for name in values.headed("closed") if values.sort_of(name) in ("number", "empty")]


def _stand_ins(values: Values, roles: Roles, undated: Array, last: int) -> Array:
    """An issue was closed by its last update at the latest, and surely by the last date in the table."""
    moments, when = np.full(len(values), last), "the end of observation, which makes fixing look slower than it is"
    for header, updated in list(closing_dates.by_meaning(values, roles, "updated").items())[:1]:
        moments, when = np.where(updated == MISSING, last, np.minimum(updated, last)), f"the date in {header}"
    values.warn(
        f"{counted(int(undated.sum()), 'defect')} {'are' if undated.sum() > 1 else 'is'} closed with no date of "
        f"closing, in {values.named(undated)}. The closing is taken to be at {when}."
    )
    return np.asarray(moments[undated])
