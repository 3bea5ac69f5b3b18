"""Gives a record the start and the end of observation that the user asked for."""

import datetime
import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from srm_widgets._numeric import is_number
from srm_widgets._text import counted, exact
from srm_widgets.data import clock, speech
from srm_widgets.data.base import derived
from srm_widgets.data.checks import DataError
from srm_widgets.data.details import SECONDS_IN
from srm_widgets.data.records import FailureCounts, FailureTimes, Record
from srm_widgets.reading.cells import dates, numbers
from srm_widgets.reading.options import Options
from srm_widgets.reading.sheets.grid import column_of

_MOST_ADDED = 10_000


@dataclass(frozen=True)
class Date:
    """`whole_day` is set if no time of day was given. `number` is set if it was written as one, like 20241231."""

    moment: int
    whole_day: bool
    number: float | None = None


def moment(given: Any, what: str, order: str | None) -> float | Date | None:
    """A reading of the clock or a date, from a value or from what was typed."""
    if given is None:
        return None
    if spelt := clock.spelt_date(given):
        return Date(dates.moment_of(spelt), True, float(given))
    if isinstance(given, str) and not dates.is_date(given) and "," not in given:
        value, unit = numbers.parse(given, ".")
        given = given if unit or math.isnan(value) else value
    if is_number(given) and 0 <= given < 1e30:
        return float(given)
    found = int(dates.parse(column_of([given]), order or "")[0][0])
    if found == dates.MISSING:
        raise DataError(
            f"The {what} must be a number like 1500.5, or a date like 2024-03-31 or 2024-03-31 14:30; not {given!r}."
        )
    return Date(found, ":" not in str(given))


def reading_of_start(record: Record, origin: float) -> str:
    """The start of observation, in the form that `start` takes."""
    return f"{origin:.12g}" if record.start is None else dates.shown(dates.moment_of(record.start))


def reading_of_end(record: Record, origin: float) -> str:
    """The end of observation, in the form that `end` takes."""
    if (date := record.date(record.end)) is None:
        return f"{record.end + origin:.12g}"
    last = dates.moment_of(date)
    return dates.shown(last if last % dates.DAY else last - dates.DAY)


def apply(record: Record, options: Options, origin: float) -> tuple[Record, float, list[str]]:
    """The record, what the file's clock reads at its time 0, and what there is to tell.

    Numbers are readings of the file's clock, which read `origin` at the record's time 0.
    """
    start, end = (_meant(record, origin, what, options) for what in ("start", "end"))
    notes = []
    if isinstance(start, Date) and record.start is None:
        record, start = record.with_details(start=dates.stamp(start.moment)), None
    low = 0.0 if start is None else _on_clock(record, start, origin)
    if low < 0:
        raise DataError(f"The start is before the record's own, {record.start or exact(origin)}.", "Give a later one.")
    if end is not None:
        if isinstance(end, Date) and end.whole_day:
            end = Date(end.moment + dates.DAY, True)
        high = _on_clock(record, end, origin)
        if high <= low:
            raise DataError(f"The end of observation, {options.end}, is not after its start.", "Give a later end.")
        if math.isclose(high, record.end, rel_tol=1e-11):
            pass
        elif high > record.end:
            record = extended(record, high)
        else:
            before, record = record.n_failures, record.between(0, high)
            notes.append(f"{counted(before - record.n_failures, speech.noun(record))} after the end left out")
    if low > 0:
        before, record = record.n_failures, record.between(low)
        notes.append(f"{counted(before - record.n_failures, speech.noun(record))} up to the start left out")
    return record, origin + low, notes


def _meant(record: Record, origin: float, what: str, options: Options) -> float | Date | None:
    """The start or the end. A number that is more likely to be a date is never taken as a reading of the clock."""
    found = moment(given := getattr(options, what), what, options.date_order)
    if record.start is None:
        if not isinstance(found, Date) or found.number is None:
            return found
        if found.number - origin < 2 * record.end:
            return found.number
        if what == "end" and options.start is None:
            raise DataError(
                f"The end, {given}, looks like a date, but the record has no dates.",
                f"Give the date of time 0 as the start; or, if the number is meant, write {given}.0.",
            )
    elif isinstance(found, float):
        latest = max((record.date(record.end) or record.start).year, datetime.date.today().year) + 1
        is_year = str(given).strip().isdigit() and record.start.year <= found <= latest
        if is_year or (date := record.date(found - origin)) is None or date.year > latest:
            raise DataError(
                f"The {what}, {given}, looks more like a date than a number of {record.unit} from the record's start.",
                "Write it as a whole date, like 2024-03-31.",
            )
    return found


def _on_clock(record: Record, given: float | Date, origin: float) -> float:
    if not isinstance(given, Date):
        return given - origin
    if record.start is None:
        raise DataError(
            "The record has no dates, so give the end as a number, or give the date of time 0 as the start."
        )
    zero = dates.moment_of(record.start)
    return (given.moment - zero) / (SECONDS_IN[str(record.unit)] * dates.SECOND)


def extended(record: Record, end: float) -> Record:
    """Equal intervals carry on to the new end; unequal ones gain just one."""
    longer: Record
    if isinstance(record, FailureCounts):
        step = float(record.ends[0])
        even = np.allclose(np.diff(record.ends), step, rtol=1e-9, atol=0) and end - record.end < _MOST_ADDED * step
        added = record.end + step * np.arange(1, math.ceil((end - record.end) / step - 1e-6) if even else 1)
        ends = np.r_[record.ends, added, end]
        longer = FailureCounts(np.pad(record.counts, (0, len(added) + 1)), ends, record.unit)
    else:
        longer = FailureTimes(record.cumulative()[0], end, record.unit)
    return derived(longer, record, "")
