"""Lengths of time, rates and dates as a test lead would say them: "4 weeks", "about 2 a week", "12 March 2024"."""

import math
import re

from srm_widgets._text import duration, exact, number, one_unit, rounded, units
from srm_widgets.data.base import BaseRecord, caption, details_of
from srm_widgets.data.clock import Timeline
from srm_widgets.data.details import SECONDS_IN

_SECONDS = SECONDS_IN | {"months": 2_629_800, "years": 31_557_600}
_FEWEST = {"months": 4}
"""How many of a unit there must be before an estimate is given in it; 2 for the others."""
_MOST_COUNTED = 30
_CLOCK_PERIODS = (1, 2, 5, 10, 15, 30)
_CALENDAR_DAYS = (1, 2, 7, 14, 28, 56, 91, 182, 364)
_PARTS = {"0.5": "half", "0.25": "a quarter of", "0.2": "a fifth of", "0.1": "a tenth of"}


def is_tracked(data: BaseRecord) -> bool:
    """Whether the record is a tracker's: it has closings, or else dates and classes."""
    details = details_of(data)
    return bool(details.closed or (details.start and details.classes))


def noun(data: BaseRecord) -> str:
    """A tracker has defects, and a test log has failures."""
    return "defect" if is_tracked(data) else "failure"


def subject(data: BaseRecord) -> str:
    """What a page is about: "issues.csv: 300 defects in 90 days"."""
    return caption(data, noun(data))


def usual_period(data: Timeline) -> float:
    """How far ahead to look, unless that is asked."""
    return natural(data, data.end / 4)


def usual_step(data: Timeline) -> float:
    """A week for a record of several weeks that has dates; otherwise about a twentieth of the record."""
    week = unit_sizes(data)["weeks"] if data.start else math.inf
    return natural(data, week if data.end >= 3 * week else data.end / 20)


def natural(data: Timeline, most: float) -> float:
    """The longest period that people use, up to this length. For counts it is about an interval at least."""
    ladder = unit_sizes(data)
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


def round_length(data: Timeline, most: float) -> float:
    """The longest length, up to this one, that is 1, 2 or 5 times a power of ten in the largest unit that it fills."""
    sizes = [size for name, size in unit_sizes(data).items() if name != "months"]
    size = max((each for each in sizes if each <= most), default=sizes[0])
    return size * rounded(most / size)


def stated(data: Timeline, length: float) -> str:
    """A length that was chosen, not estimated: in the largest unit in which it is whole, or else as it was given.

    A unit that is too small for it is not used: a fifth of a calendar day is "4.8 hours", and not "288 minutes".
    """
    ladder, suited = unit_sizes(data), _suited_unit(data, length)
    for name, size in reversed(ladder.items()):
        is_whole = round(length / size) >= 1 and math.isclose(length / size, round(length / size))
        if name != "months" and is_whole and size >= min(ladder[suited], 1):
            return _counted(exact(round(length / size)), name)
    if data.start and length < 1:
        return _counted(number(length / ladder[suited]), suited)
    return _counted(number(length), data.unit)


def period(data: Timeline, length: float) -> str:
    """A chosen length as it follows "the next" or "the last": "4 weeks", but "week"."""
    words = stated(data, length)
    return "year" if words == "52 weeks" else _after_the(words)


def tied(data: Timeline, words: str, length: float, digits: int = 2) -> str:
    """The words for a length and, if they are in another unit, its figure on the axis: "5 hours (18,000 seconds)".

    A record with dates needs none, since its axis is the calendar.
    """
    if data.start or math.isinf(length) or one_unit(data.unit) in words:
        return words
    return f"{words} ({_counted(number(length, digits), data.unit)})"


def chosen(data: Timeline, length: float) -> str:
    """A length that the user chose, with its figure in the record's unit if that differs: "2 hours (7,200 seconds)"."""
    return tied(data, stated(data, length), length, 6)


def ranged(words: str, spread: str) -> str:
    """An answer with its 90% range, which does not follow one bracket with another."""
    return f"{words}, with a 90% range of {spread}" if words.endswith(")") else f"{words} (90% range {spread})"


def ahead(data: Timeline, length: float) -> str:
    """ "in the next 4 weeks", or "by 12 March 2024" where that is plainer."""
    words = period(data, length)
    count = words.partition(" ")[0]
    plain = count.isalpha() or (count.isdigit() and int(count) <= _MOST_COUNTED)
    if not plain and data.start and length * _SECONDS[str(data.unit)] < 2 * _SECONDS["days"]:
        return f"in the next {roughly(data, length)}"
    if not plain and (date := day(data, data.end + length)):
        return f"by {date}"
    return f"in the next {tied(data, words, length, 6)}"


def roughly(data: Timeline, length: float) -> str:
    """An estimated length, with no more digits than it can bear."""
    if math.isinf(length):
        return "never"
    if _is_too_fine(data, length):
        return f"less than {one_of(str(data.unit))}"
    return _counted(*_estimated(data, length))


def measured(data: Timeline, length: float) -> str:
    """A length that was observed, to three digits, with its figure on the plot's axis."""
    if not data.start:
        return tied(data, duration(length, data.unit), length, 3)
    name = _suited_unit(data, length)
    return _counted(number(length / unit_sizes(data)[name], 3), name)


def stretch(data: Timeline, length: float) -> str:
    """An estimated length as it follows "the first" or "the last", with its figure on the plot's axis."""
    return tied(data, _after_the(roughly(data, length)), length)


def about(data: Timeline, length: float) -> str:
    """An estimated length: "about 3 weeks", or "less than a day" if the record cannot tell more closely."""
    return roughly(data, length) if _is_too_fine(data, length) else f"about {roughly(data, length)}"


def wait(data: Timeline, length: float) -> str:
    """An estimated wait, with its figure on the plot's axis: "about 5 hours (18,000 seconds)"."""
    return tied(data, about(data, length), length)


def between(data: Timeline, low: float, high: float) -> str:
    """A range of lengths, with the unit said once if it can be: "6 to 20 days", "2 hours to never"."""
    first, last = roughly(data, low), roughly(data, high)
    if first == last:
        return first
    if (not low or _is_too_fine(data, low)) and high < math.inf:
        return f"up to {last}"
    figure, name = _estimated(data, low)
    if high == math.inf:
        return f"{first if low else figure} to never"
    most, unit = _estimated(data, high)
    return f"{figure} to {most} {one_unit(unit) if most == '1' else unit}" if unit == name else f"{first} to {last}"


def pace(data: Timeline, rate: float) -> str:
    """A rate: "2 a week", or "one every 3 hours"."""
    if not rate:
        return "none"
    if (found := _per(data, rate)) is None:
        return f"one every {roughly(data, 1 / rate)}"
    size, words = found
    return f"{amount(rate * size)} {words}"


def pace_unit(data: Timeline, rate: float) -> float:
    """The length of time per which `pace` gives a rate; 0 if it gives the time between failures instead."""
    return (_per(data, rate) or (0.0,))[0]


def chosen_pace(data: Timeline, rate: float) -> str:
    """A rate that was chosen, not estimated: in the record's unit, unless it is a round figure only in another."""
    size, words = _chosen_per(data, rate)
    return f"{number(rate * size)} {words}" + f" ({pace(data, rate)})" * (size == 1 and rate < 0.01)


def pace_beside(data: Timeline, rate: float, target: float) -> str:
    """An estimated rate in the unit of the chosen rate that it is compared with."""
    size, words = _chosen_per(data, target)
    return f"{number(rate * size, 2)} {words}"


def _chosen_per(data: Timeline, rate: float) -> tuple[float, str]:
    """The size of the unit in which a chosen rate is said, and its words, such as "a week"."""
    ladder = unit_sizes(data)
    round_in = [name for name, size in ladder.items() if math.isclose(rate * size, float(f"{rate * size:.3g}"))]
    if not round_in or units(data.unit) in round_in:
        return 1, f"per {one_unit(data.unit)}"
    name = next((name for name in round_in if rate * ladder[name] >= 1), round_in[-1])
    return ladder[name], one_of(name)


def paces(data: Timeline, low: float, high: float) -> str:
    """A range of rates in one unit, the slower one's: "4 to 5 a month". Nothing if that is too slow for any unit."""
    if (found := _per(data, low)) is None:
        return ""
    size, words = found
    first, last = amount(low * size), amount(high * size)
    return f"about {last} {words}" if first == last else f"{first} to {last} {words}"


def day(data: Timeline, t: float) -> str:
    """The date at a time, or nothing if the record has none. Midnight counts with the day that it ends. A record of a
    few days gets the time of day too."""
    brief = max(t, data.end) * _SECONDS.get(str(data.unit), 0) < 5 * _SECONDS["days"]
    if (date := data.date(t if brief else t * (1 - 1e-9))) is None:
        return ""
    return f"{date.day} {date.month_name()} {date.year}" + (f", {date:%H:%M}" if brief else "")


def amount(value: float) -> str:
    """An estimate to two digits, or whole from 2 up."""
    return number(round(value) if value >= 2 or 0.95 <= value < 1 else value, 2)


def unit_sizes(data: Timeline) -> dict[str, float]:
    """The units that the record's lengths may be said in, smallest first, and the size of each in its own unit.

    Without dates, hours never become days, nor days weeks: they may be those of testing, and not of the calendar.
    """
    if data.unit not in SECONDS_IN or (data.unit == "days" and not data.start):
        return {units(data.unit): 1.0}
    names = list(_SECONDS) if data.start else list(_SECONDS)[3:] if data.unit == "weeks" else list(_SECONDS)[:3]
    return {name: _SECONDS[name] / _SECONDS[data.unit] for name in names}


def _is_too_fine(data: Timeline, length: float) -> bool:
    """Whether a length is under one unit, in counts whose intervals are at least that long."""
    return bool(0 < length < 0.95 and data.kind == "counts" and data.unit and data.end >= len(data.cumulative()[0]))


def _estimated(data: Timeline, length: float) -> tuple[str, str]:
    """A length's figure, in the unit that suits it, and that unit."""
    name = _suited_unit(data, length)
    return amount(length / unit_sizes(data)[name]), name


def _suited_unit(data: Timeline, length: float) -> str:
    """The largest unit of which the length has enough, or else the smallest."""
    ladder = unit_sizes(data)
    enough = (name for name in reversed(ladder) if length >= _FEWEST.get(name, 2) * ladder[name])
    return next(enough, next(iter(ladder)))


def _per(data: Timeline, rate: float) -> tuple[float, str] | None:
    """The size of the smallest unit that suits a rate, and its words, such as "a week"."""
    for name, size in unit_sizes(data).items():
        if rate * size >= 0.95 and (size >= 1 or rate * size >= 10):
            return size, one_of(name) if name in _SECONDS else f"per {one_unit(name)}"
    return None


def _counted(figure: str, unit: str | None) -> str:
    """A simple part of a unit of time goes by its name: "half a day"."""
    if figure in _PARTS and unit and _is_time(unit):
        return f"{_PARTS[figure]} {one_of(unit)}"
    return f"{figure} {one_unit(unit) if figure == '1' else units(unit)}"


def _is_time(unit: str) -> bool:
    return unit.removeprefix("working ") in _SECONDS


def _after_the(words: str) -> str:
    """A length as it follows "the next": "week", "half day", "0.3 of a day"."""
    figure, _, unit = words.partition(" ")
    if figure.startswith("0.") and _is_time(unit):
        return f"{figure} of {one_of(unit)}"
    return re.sub(r"^(?:(half )an? |1 |a )", r"\1", words)


def one_of(unit: str) -> str:
    """ "a day", "an hour"."""
    return f"{'an' if unit == 'hours' else 'a'} {one_unit(unit)}"
