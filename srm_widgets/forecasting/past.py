"""The assessment's words on what has happened so far."""

from srm_widgets.analysis.trend import Course, since
from srm_widgets.data import clock, speech
from srm_widgets.data.base import origin_of
from srm_widgets.data.records import Record
from srm_widgets.forecasting.charts import in_periods
from srm_widgets.forecasting.future import Future

_ONGOING = {"growth": "Failures are slowing down", "decay": "Failures are speeding up"}
_OVERALL = {
    "growth": "Failures are down on earlier in the record",
    "decay": "Failures are up on earlier in the record",
    "no trend": "Failures show no clear trend",
    "too little data": "It is too soon to see a trend",
}
_FEWEST_FOR_A_RATE = 5
_QUIET = 0.15
"""The share of an average period's failures under which reports have all but stopped."""


def opening(data: Record, course: Course) -> str:
    if course.has_ended:
        return f"{_OVERALL[course.verdict]}, but {since(data, course)}."
    return f"{(_ONGOING if course.is_recent else _OVERALL)[course.verdict]}."


def lately(data: Record, course: Course) -> str:
    """The failures in the last two periods."""
    period, before, last = _last_two(data, course)
    span, day = speech.period(data, period), speech.day(data, data.end)
    words = f"{last:,}" if last else "None"
    words += f" in the {span} to {day}" if day else f" in the last {span}"
    if last >= _FEWEST_FOR_A_RATE and not (pace := speech.pace(data, last / period)).startswith(f"{last} "):
        words += f" (about {pace})"
    if data.end >= 2 * period:
        then = f"after {before:,}" if before else "after none" if last else "or"
        words += f", {then} in the {span} before"
    return f"{words}."


def assumption(data: Record) -> str:
    """What would make the forecast wrong."""
    period = speech.usual_period(data)
    if in_periods(data, period)[1][-1] + 0.5 < _QUIET * data.n_failures * period / data.end:
        return "Reports have dried up because fewer people test or use it, or a new release brings new faults."
    return "Testing, use or the code changes pace. A new release, more testers or a pause is not foreseen."


def against_last(future: Future) -> str:
    """This release beside the one before it; nothing if there is none."""
    data = future.data
    if not future.earlier or (last := future.earlier[-1]).end < data.end:
        return future.borrowing
    name, then = origin_of(last).release or last.name or "the last", round(float(clock.seen_by(last, data.end)))
    return f"{data.n_failures:,} failures so far, against {then:,} for {name} at the same age. {future.borrowing}"


def _last_two(data: Record, course: Course) -> tuple[float, int, int]:
    """The usual period and its last two counts. If they belie a recent turn, it came within them, so shorter ones."""
    found = []
    for share in (1 / 4, 1 / 8, 1 / 16):
        period = speech.natural(data, share * data.end)
        counts = [0, *map(round, in_periods(data, period)[1].tolist())]
        found.append((period, counts[-2], counts[-1]))
        agrees = counts[-1] < counts[-2] if course.verdict == "growth" else counts[-1] > counts[-2]
        if agrees or course.has_ended or not course.is_recent:
            return found[-1]
    return found[0]
