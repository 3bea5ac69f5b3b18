"""Lengths of time, rates and dates as a test lead would say them: "4 weeks", "about 2 a week", "12 March 2024"."""

import math
import re

from srm_widgets._text import exact, number, one_unit, rounded, units
from srm_widgets.data.clock import Timeline
from srm_widgets.data.details import SECONDS_IN

_SECONDS = SECONDS_IN | {"months": 2_629_800, "years": 31_557_600}
_FEWEST = {"months": 4}
"""How many of a unit there must be before an estimate is given in it; 2 for the others."""
_MOST_COUNTED = 30
_CLOCK_PERIODS = (1, 2, 5, 10, 15, 30)
_CALENDAR_DAYS = (1, 2, 7, 14, 28, 56, 91, 182, 364)


def usual_period(data: Timeline) -> float:
    """How far ahead to look, unless that is asked."""
    return natural(data, data.end / 4)


def natural(data: Timeline, most: float) -> float:
    """The longest period that people use, up to this length. For counts it is about an interval at least."""
    ladder = _ladder(data)
    if data.kind == "counts":
        most = max(most, data.end / len(data.cumulative()[0]))
    if "weeks" in ladder and most >= ladder["days"]:
        choices = [count * _SECONDS["days"] / _SECONDS[str(data.unit)] for count in _CALENDAR_DAYS]
    elif "minutes" in ladder:
        choices = [count * ladder[name] for name in ("seconds", "minutes") for count in _CLOCK_PERIODS]
        choices.append(ladder["hours"] * rounded(max(most / ladder["hours"], 1)))
    else:
        choices = [3, 6, 12, 24] if data.unit == "months" and most >= 3 else []
    return float(max((each for each in choices if each <= most * (1 + 1e-9)), default=rounded(most)))


def stated(data: Timeline, length: float) -> str:
    """A length that was chosen, not estimated: in the largest unit in which it is whole, or else as it was given."""
    for name, size in reversed(_ladder(data).items()):
        if name != "months" and round(length / size) >= 1 and math.isclose(length / size, round(length / size)):
            return _counted(exact(round(length / size)), name)
    return _counted(number(length), data.unit)


def period(data: Timeline, length: float) -> str:
    """`stated`, to follow "the next" or "the last": "4 weeks", but "week"."""
    words = stated(data, length)
    return "year" if words == "52 weeks" else words.removeprefix("1 ")


def ahead(data: Timeline, length: float) -> str:
    """ "in the next 4 weeks", or "by 12 March 2024" where that is plainer."""
    count = period(data, length).partition(" ")[0]
    plain = count.isalpha() or (count.isdigit() and int(count) <= _MOST_COUNTED)
    if not plain and data.start and length * _SECONDS[str(data.unit)] < 2 * _SECONDS["days"]:
        return f"in the next {roughly(data, length)}"
    return (
        f"by {date}" if not plain and (date := day(data, data.end + length)) else f"in the next {period(data, length)}"
    )


def length_of(data: Timeline, text: str) -> float | None:
    """A length that is typed with its unit, as in "4 weeks"; None for anything else."""
    found = re.fullmatch(r"(\d+\.?\d*)\s*([a-z]+)", text.strip().lower())
    size = found and _ladder(data).get(f"{found[2].removesuffix('s')}s")
    return float(found[1]) * size if found and size else None


def roughly(data: Timeline, length: float) -> str:
    """An estimated length, with no more digits than it can bear."""
    if math.isinf(length):
        return "never"
    ladder = _ladder(data)
    name = next(
        (name for name in reversed(ladder) if length >= _FEWEST.get(name, 2) * ladder[name]), next(iter(ladder))
    )
    count = length / ladder[name]
    if 0 < length < 0.95 and data.kind == "counts" and data.unit and data.end >= len(data.cumulative()[0]):
        return f"less than {_a(data.unit)}"
    return _counted(amount(count), name)


def about(data: Timeline, length: float) -> str:
    words = roughly(data, length)
    return words if words.startswith("less") else f"about {words}"


def between(data: Timeline, low: float, high: float) -> str:
    """A range of lengths, with the unit said once if it can be: "6 to 20 days", "2 hours to never"."""
    first, last = roughly(data, low), roughly(data, high)
    if first == last:
        return first
    if (not low or first.startswith("less")) and high < math.inf:
        return f"up to {last}"
    figure, _, name = first.partition(" ")
    return f"{figure if not low or last.partition(' ')[2] in (name, f'{name}s') else first} to {last}"


def pace(data: Timeline, rate: float, *, closely: bool = False) -> str:
    """A rate: "2 a week", or "one every 3 hours". Said `closely`, it keeps two digits."""
    if not rate:
        return "none"
    for name, size in _ladder(data).items():
        if rate * size >= 0.95 and (size >= 1 or rate * size >= 10):
            figure = number(rate * size, 2) if closely else amount(rate * size)
            return f"{figure} {_a(name) if name in _SECONDS else f'per {one_unit(name)}'}"
    return f"one every {roughly(data, 1 / rate)}"


def day(data: Timeline, t: float) -> str:
    """The date at a time, or nothing if the record has none. Midnight counts with the day that it ends. A record of a
    few days gets the time of day too."""
    brief = max(t, data.end) * _SECONDS.get(str(data.unit), 0) < 5 * _SECONDS["days"]
    if (date := data.date(t if brief else t * (1 - 1e-9))) is None:
        return ""
    return f"{date.day} {date.month_name()} {date.year}" + f", {date:%H:%M}" * brief


def amount(value: float) -> str:
    """An estimate to two digits, or whole from 2 up."""
    return number(round(value) if value >= 2 or 0.95 <= value < 1 else value, 2)


def _ladder(data: Timeline) -> dict[str, float]:
    """The units that the record's lengths may be said in, smallest first, and the size of each in its own unit.

    Without dates, hours never become days, nor days weeks: they may be those of testing, and not of the calendar.
    """
    if data.unit not in SECONDS_IN or (data.unit == "days" and not data.start):
        return {units(data.unit): 1.0}
    names = list(_SECONDS) if data.start else list(_SECONDS)[3:] if data.unit == "weeks" else list(_SECONDS)[:3]
    return {name: _SECONDS[name] / _SECONDS[data.unit] for name in names}


def _counted(figure: str, unit: str | None) -> str:
    return f"{figure} {one_unit(unit) if figure == '1' else units(unit)}"


def _a(unit: str) -> str:
    return f"{'an' if unit == 'hours' else 'a'} {one_unit(unit)}"
