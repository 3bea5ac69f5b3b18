"""Builds a record from dates: a row for each failure, as in a tracker, or a count for each day, week or month."""

import re
from dataclasses import replace
from typing import Any

import numpy as np

from srm_widgets._numeric import Array
from srm_widgets._text import counted, listed
from srm_widgets.data import time_units
from srm_widgets.data.base import details_of, labelled
from srm_widgets.data.checks import DataError
from srm_widgets.data.details import SECONDS_IN
from srm_widgets.data.records import FailureCounts, FailureTimes, Record
from srm_widgets.reading.cells import dates, headers, words
from srm_widgets.reading.cells.dates import DAY
from srm_widgets.reading.columns.evidence import Roles
from srm_widgets.reading.columns.values import Values
from srm_widgets.reading.records import closings, counts, observation, repeats, row_filter
from srm_widgets.reading.records.draft import Built
from srm_widgets.reading.records.statuses import Statuses


def issues(values: Values, roles: Roles, defects: Array, statuses: Statuses) -> Built:
    """A row for each failure. The clock runs from the start of the first day to the last finding, or to the last
    closing if the silence until then is believable."""
    if not defects.any():
        raise DataError("Every row is a pull request or some other work.", "Export the issues that are defects.")
    if not defects.all():
        values.keep(defects)
    moments = values.sort_by(_with_times_of_day(values, roles["dates"]))
    failing = row_filter.wanted(values)
    if not (stays := repeats.removed(values, roles, moments, failing)).all():
        values.keep(stays)
        moments, failing = moments[stays], failing[stays]
    whole_days = not (moments % DAY).any()
    origin = _origin(values, moments[0], whole_days=whole_days)
    if early := int((moments < origin).sum()):
        if early == len(moments):
            raise DataError(f"The start is after the last date, {dates.shown(moments[-1])}.", "Give an earlier one.")
        values.keep(slice(early, None), f"{counted(int(failing[:early].sum()), 'row')} before the start left out")
        moments, failing = moments[early:], failing[early:]
    closed = closings.of_issues(values, roles, moments, statuses.states())
    listed_rows, failing = failing, statuses.defects(failing)
    is_open = None if closed is None else closed == dates.MISSING
    statuses.account(listed_rows, failing, is_open)
    last = moments[-1] if closed is None else max(moments[-1], closed.max())
    if last > moments[-1] and values.options.end is None:
        values.tell("observation taken to end at the last closing")
    unit, length = _unit(values)
    daily = whole_days or values.options.kind in ("counts", "cumulative")

    def clock(when: Any) -> Any:
        return ((when - origin) // DAY + 1) * (DAY / length) if daily else (when - origin) / length

    record: Record
    if daily:
        days = ((moments[failing] - origin) // DAY).astype(np.intp)
        per_day = np.bincount(days, minlength=(last - origin) // DAY + 1)
        record = FailureCounts(per_day, np.arange(1, len(per_day) + 1) * (DAY / length), unit)
        values.tell("counted per day, empty days included")
    else:
        record = FailureTimes(clock(moments[failing]), clock(last) or DAY / length, unit)
    if closed is not None:
        record = closings.with_times(record, np.where(closed == dates.MISSING, np.nan, clock(closed))[failing])
    record = record.with_details(start=dates.stamp(origin))
    record = labelled(record, details=replace(details_of(record), rejections=statuses.rejections(failing)))
    return Built(record, clock(moments), failing, moments=moments)


def periods(values: Values, roles: Roles) -> Built:
    """A count or a running total beside each date."""
    header = roles["dates"]
    moments = values.sort_by(values.moments(header))
    kept = row_filter.wanted(values)
    labels, slot = np.unique(moments, return_inverse=True)
    if len(labels) < len(moments):
        if "cumulative" in roles and not kept.all():
            values.keep(kept)
            moments, kept = moments[kept], kept[kept]
            labels, slot = np.unique(moments, return_inverse=True)
        else:
            values.tell(f"rows with the same {header} added up")
    per_row = counts.per_row(values, roles, moments) * kept
    closing = bool(re.search(r"\b(end|ending|ended|to|until|as of)\b", headers.words(header)))
    edges, ends = _edges(values, labels, closing=closing)
    origin = edges[0] if values.options.start is None else min(_origin(values, edges[0], whole_days=False), edges[0])
    if "cumulative" in roles:
        # A running total does not say that nothing failed on a day that is not listed.
        edges = np.append(edges[0], ends)
    edges = edges[edges > origin]
    unit, length = _unit(values)
    totals = np.bincount(np.searchsorted(edges, ends[slot]), per_row, len(edges))
    record = FailureCounts(totals, (edges - origin) / length, unit, start=dates.stamp(origin))
    return Built(record, (ends[slot] - origin) / length, counts=per_row, moments=moments)


def _edges(values: Values, labels: Array, *, closing: bool) -> tuple[Array, Array]:
    """The edges of all the periods, listed or not, and the end of the period that each date labels."""
    steps = np.diff(labels)
    step = int(steps.min()) if len(steps) else DAY
    months, next_day = (moments.astype("datetime64[us]").astype("datetime64[M]") for moments in (labels, labels + DAY))
    day = labels - months.astype("datetime64[us]").astype(np.int64)
    month_ends = bool((next_day > months).all())
    if len(steps) and step >= 28 * DAY and (month_ends or (np.ptp(day) == 0 and day[0] < 28 * DAY)):
        span = int(np.gcd.reduce(np.diff(months).astype(int)))
        closing = closing or month_ends
        shift = 0 if month_ends else int(day[0]) + (DAY if closing and day[0] else 0)
        firsts = (next_day if month_ends else months) - (span if closing else 0)
        grid = np.arange(firsts[0], firsts[-1] + span + 1, span)
        edges, ends = (each.astype("datetime64[us]").astype(np.int64) + shift for each in (grid, firsts + span))
        period = "month" if span == 1 else f"{span} months"
    elif (
        not (steps % step).any()
        and (step in (DAY, 7 * DAY) or (len(steps) > 1 and np.median(steps) == step))
        and (labels[-1] - labels[0]) // step < 5_000_000
    ):
        ends = labels + (step if not closing else DAY * (step >= DAY and not (labels % DAY).any()))
        edges = np.arange(ends[0] - step, ends[-1] + 1, step)
        period = {DAY: "day", 7 * DAY: "week", DAY // 24: "hour"}.get(step, f"{step / DAY:.6g} days")
    else:
        ends = labels + (0 if (labels % DAY).any() and len(steps) else DAY)
        first_day = (ends[0] - 1) // DAY * DAY
        values.tell("the dates are uneven, so each count runs from the date before it, and the first covers one day")
        return np.append(first_day, ends), ends
    values.tell(f"each date taken as the {'end' if closing else 'start'} of its {period}" if period != "day" else "")
    if missing := len(edges) - 1 - len(ends):
        values.tell(f"{counted(missing, period if ' ' not in period else 'period')} not listed in the file")
    return edges, ends


def _with_times_of_day(values: Values, header: str) -> Array:
    """A log may have the date in one column and the time in the next."""
    moments, table = values.moments(header), values.table
    if not (moments % DAY).any():
        for name in table.columns:
            sample = (
                table.sample(name) if words.mentions(headers.words(name), "time") or headers.is_unnamed(name) else []
            )
            spent = bool(re.search("spent|estimate|between|elapsed|fix|repair|resol|down|closed", name.lower()))
            spent |= headers.meaning(name) in ("gaps", *headers.LATER)
            if not spent and 2 * sum(dates.time_of_day(cell) != dates.MISSING for cell in sample) > len(sample):
                since = np.array([dates.time_of_day(cell) for cell in table.columns[name]])
                values.refuse(name, since == dates.MISSING, "is not a time of day.", "Write it like 14:30.")
                values.tell(f"{name} taken as the time of day")
                values.consulted.add(name)
                return np.asarray(moments + since)
    return moments


def _origin(values: Values, earliest: int, *, whole_days: bool) -> int:
    start = observation.moment(values.options.start, "start", values.options.date_order)
    if not isinstance(start, observation.Date):
        return int(earliest // DAY * DAY)
    return start.moment // DAY * DAY if whole_days else start.moment


def _unit(values: Values) -> tuple[str, int]:
    """The clock's unit, and its length in microseconds."""
    unit = time_units.unit_named(values.options.unit or "days")
    if unit not in SECONDS_IN:
        raise DataError(f"The unit of dated data must be {listed(SECONDS_IN, 'or')}, not {values.options.unit!r}.")
    return str(unit), SECONDS_IN[str(unit)] * dates.SECOND


def with_calendar(values: Values, built: Built) -> Built:
    """Gives a record on a clock of numbers its start date, if a column of dates keeps step with that clock."""
    record = built.record
    if record.unit in SECONDS_IN and record.start is None and built.at[-1] * SECONDS_IN[record.unit] < 1e10:
        clock = built.at if record.kind == "times" else built.starts()
        for name in [name for name in values.table.columns if values.sort_of(name) == "date"][:3]:
            moments = dates.parse(values.table.columns[name], "")[0]
            starts = moments - clock * SECONDS_IN[record.unit] * dates.SECOND
            if (moments != dates.MISSING).all() and np.ptp(starts) <= dates.SECOND:
                values.tell(f"the start date taken from {name}")
                values.consulted.add(name)
                start = round(np.median(starts) / dates.SECOND) * dates.SECOND
                return replace(built, record=record.with_details(start=dates.stamp(start)))
    return built
