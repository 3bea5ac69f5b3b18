"""When each defect was closed: from a tracker's dates and statuses, times on the clock, or fixes per period."""

import contextlib
import functools
from dataclasses import replace

import numpy as np

from srm_widgets._numeric import Array
from srm_widgets._text import counted, listed
from srm_widgets.data.base import details_of, labelled
from srm_widgets.data.checks import DataError
from srm_widgets.data.defects import Closings, believable_silence
from srm_widgets.data.records import Record
from srm_widgets.reading.cells import dates, headers, words
from srm_widgets.reading.cells.content import is_stand_in, text_of
from srm_widgets.reading.cells.dates import DAY, MISSING
from srm_widgets.reading.columns import patterns
from srm_widgets.reading.columns.evidence import Roles
from srm_widgets.reading.columns.values import Values
from srm_widgets.reading.records import observation, row_filter
from srm_widgets.reading.records.draft import Built
from srm_widgets.reading.sheets.grid import empties

OPEN, CLOSED = -1, 1
_FAR = 25 * 365 * DAY


def states(values: Values, *, of_all: bool = False) -> Array:
    """For each row, OPEN or CLOSED by its status or else its resolution; 0 if neither is a known word."""
    found = np.zeros(len(values.whole_table if of_all else values.table), np.int8)
    for header in values.headed("status", "resolution"):
        if len(set(values.whole_table.sample(header, 500))) <= 100:
            own = values.tags(header, of_all=of_all).mapped(lambda items: _state(items[0]), np.int8)
            found = np.where(found, found, own)
    return found


def of_issues(values: Values, roles: Roles, opened: Array) -> Array | None:
    """The moment at which each issue was closed, or MISSING while it is open. None if the table does not say."""
    names = [roles["closed"]] if "closed" in roles else _dated(values, roles, "closed")
    state = states(values)
    if not names:
        values.tell("no column has the dates of closing, so there is no backlog" if state.any() else "")
        return None
    try:
        closed = _earliest([_checked(values, name, opened) for name in names])
        if (closed == MISSING).all() and (state == CLOSED).any():
            raise DataError("No closed issue has a date there.")
    except DataError as error:
        _leave_behind(values, roles, listed(names), error)
        return None
    values.uses |= dict.fromkeys(names, "closed")
    values.consulted.update(values.headed("status", "resolution") if state.any() else ())
    if (reopened := (state == OPEN) & (closed != MISSING)).any():
        closed[reopened] = MISSING
        values.tell(f"{values.named(reopened)} closed once but open again, so counted as open")
    if (early := _is_early(closed, opened)).any():
        values.warn(f"In {values.named(early)}, the closing is before the opening. It is taken to be at the opening.")
    undated, first_day = (state == CLOSED) & (closed == MISSING), opened[0] // DAY * DAY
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
        f"Observation ends with the last defect, at {last_finding}, which leaves out "
        f"{counted(int(late.sum()), 'later closing')}. If no defect was found from then until the last closing, "
        f"set the end to {last_closing}."
    )
    values.offers.append((f"observe until {last_closing}", {"end": last_closing}))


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
            _leave_behind(values, roles, header, error)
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


def _dated(values: Values, roles: Roles, meaning: str) -> list[str]:
    """The columns with this meaning that hold dates wherever they hold anything. "Closed" may hold true and false."""
    found = []
    for name in [] if values.given(meaning) else values.headed(meaning):
        cells = values.table.columns[name]
        top = [cell for cell in cells[~empties(cells)][:200] if not is_stand_in(cell)]
        numbers = np.array([number for cell in top if (number := _number(cell))])
        dated = any(map(dates.is_date, top)) or (len(numbers) and dates.from_serials(numbers))
        if name not in roles.values() and (dated or not top or all(str(cell).startswith("000") for cell in top)):
            found.append(name)
    return found


def _number(cell: object) -> float:
    with contextlib.suppress(ValueError, TypeError):
        return float(str(cell))
    return 0


def _checked(values: Values, header: str, opened: Array) -> Array:
    closed = values.sparse_moments(header)
    values.refuse(header, closed > opened.max() + _FAR, "is decades after every other date.", "Correct it.")
    early = _is_early(closed, opened)
    if values.given("closed") or early.sum() > max(2, np.count_nonzero(closed != MISSING) / 2):
        values.refuse(header, early, "is before the issue was opened.", "Correct it.")
    return closed


def _is_early(closed: Array, opened: Array) -> Array:
    """A closing with no time of day may be at any time on that day."""
    return np.asarray((closed != MISSING) & (closed < np.where(closed % DAY, opened, opened // DAY * DAY)))


def _earliest(columns: list[Array]) -> Array:
    """An issue that was resolved and later closed was fixed at the first of the two."""
    return functools.reduce(lambda a, b: np.where((a == MISSING) | ((b != MISSING) & (b < a)), b, a), columns)


def _stand_ins(values: Values, roles: Roles, undated: Array, last: int) -> Array:
    """An issue was closed by its last update at the latest, and surely by the last date in the table."""
    moments, when = np.full(len(values), last), "the end of observation, which makes fixing look slower than it is"
    for header in _dated(values, roles, "updated")[:1]:
        with contextlib.suppress(DataError):
            updated = values.sparse_moments(header)
            moments = np.where(updated == MISSING, last, np.minimum(updated, last))
            when = f"the date in {header}"
    values.warn(
        f"The status says closed for {counted(int(undated.sum()), 'defect')} with no date of closing, in "
        f"{values.named(undated)}. The closing is taken to be at {when}."
    )
    return np.asarray(moments[undated])


def _state(status: str) -> int:
    for text in (status, status.partition(" ")[0]):
        if words.says(text, "open"):
            return OPEN
        if words.says(text, "closed", "dismissed"):
            return CLOSED
    return 0


def _leave_behind(values: Values, roles: Roles, what: str, error: DataError) -> None:
    """A flaw in a column that the user named is an error."""
    if "closed" in roles:
        raise error
    values.warn(f"{what} is not kept as closings, so there is no backlog. {error.cause}")
