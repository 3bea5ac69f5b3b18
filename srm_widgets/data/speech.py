"""Lengths of time, rates and dates as a test lead would say them: "4 weeks", "about 2 a week", "12 March 2024"."""

import datetime
import math
import re
from typing import Any

import numpy as np
import pandas as pd

from srm_widgets._numeric import positive
from srm_widgets._text import exact, listed, number, one_unit, rounded, units
from srm_widgets.data import clock
from srm_widgets.data.clock import Timeline
from srm_widgets.data.details import SECONDS_IN
from srm_widgets.data.time_units import unit_named

Horizon = float | str | datetime.date | datetime.timedelta
"""How far to look past a record's end: a number in its unit, a length such as "4 weeks", or a date."""

_SECONDS = SECONDS_IN | {"months": 2_629_800, "years": 31_557_600}
_FEWEST = {"months": 4}
"""How many of a unit there must be before an estimate is given in it; 2 for the others."""
_MOST_COUNTED = 30
_CLOCK_PERIODS = (1, 2, 5, 10, 15, 30)
_CALENDAR_DAYS = (1, 2, 7, 14, 28, 56, 91, 182, 364)
_PARTS = {"0.5": "half", "0.25": "a quarter of", "0.2": "a fifth of", "0.1": "a tenth of"}
_LENGTH = r"(\d+\.?\d*|\.\d+)"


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
    return "year" if words == "52 weeks" else _after_the(words)


def tied(data: Timeline, words: str, length: float, digits: int = 2) -> str:
    """The words for a length and, if they are in another unit, its figure on the axis: "5 hours (18,000 seconds)".

    A record with dates needs none, since its axis is the calendar.
    """
    if data.start or math.isinf(length) or one_unit(data.unit) in words:
        return words
    return f"{words} ({_counted(number(length, digits), data.unit)})"


def chosen(data: Timeline, length: float) -> str:
    """`stated`, and `tied` to what is typed for it."""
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


def length_of(data: Timeline, text: str) -> float | None:
    """A length that is typed with its unit, as in "4 weeks"; None for anything else."""
    found = re.fullmatch(rf"{_LENGTH}\s*(\D+)", text.strip())
    size = found and _size_of(data, found[2])
    return float(found[1]) * size if found and size else None


def rate_of(data: Timeline, text: str) -> float | None:
    """A rate that is typed as `pace` says it, or as "2 per hour" or "2/hour"; None for anything else."""
    found = re.fullmatch(rf"(one|{_LENGTH})\s*(?:failures?\s*)?(?:(?:an?|per|every)\s|/)(.+)", text.strip().lower())
    span = found and (_size_of(data, found[3]) or length_of(data, found[3]))
    return float(found[2] or 1) / span if found and span else None


def how_to_type(data: Timeline) -> str:
    """The forms that a length may take, for a message."""
    if len(ladder := _ladder(data)) == 1:
        return f"a number of {units(data.unit)}"
    example = stated(data, usual_period(data)).replace(",", "")
    example = example if length_of(data, example) else f"2 {units(data.unit)}"
    return f"a number of {units(data.unit)}, or a length such as {example!r} in {listed(ladder, 'or')}"


def why_not(data: Timeline, text: str) -> str:
    """A sentence to follow a refusal, if the text has a unit of time that is not one of this record's."""
    word = re.split(r"[^a-z]+", text.strip().lower())[-1]
    if (unit := unit_named(word)) is None or _size_of(data, word):
        return ""
    return f" The record has no dates, so it does not say how many {units(data.unit)} of testing go into {_a(unit)}."


def horizon_of(data: Timeline, horizon: Any) -> float:
    """The time from the record's end to a `Horizon`. A date with no time of day, or at midnight, takes in that day."""
    if isinstance(horizon, np.timedelta64):
        horizon = pd.Timedelta(horizon)
    if isinstance(horizon, datetime.timedelta) and data.unit in SECONDS_IN:
        horizon = horizon.total_seconds() / SECONDS_IN[data.unit]
    elif isinstance(horizon, str) and (length := length_of(data, horizon)) is not None:
        horizon = length
    elif isinstance(horizon, datetime.date | np.datetime64) or (isinstance(horizon, str) and is_date(horizon)):
        return _wait_until(data, horizon)
    elif isinstance(horizon, str | datetime.timedelta):
        dated = ", or a date such as '2025-03-31'" * bool(data.start)
        raise ValueError(
            f"{horizon!r} is not a time ahead.{why_not(data, str(horizon))} Give {how_to_type(data)}{dated}."
        )
    return positive(horizon, "The horizon")


def is_date(text: str) -> bool:
    """Whether the text is meant as a date, even if it is not a sound one."""
    return bool(re.match(r"\s*\d+([-/.]\w+[-/.]\d| \w+ \d{4})", text))


def roughly(data: Timeline, length: float) -> str:
    """An estimated length, with no more digits than it can bear."""
    if math.isinf(length):
        return "never"
    if 0 < length < 0.95 and data.kind == "counts" and data.unit and data.end >= len(data.cumulative()[0]):
        return f"less than {_a(data.unit)}"
    return _counted(*_estimated(data, length))


def stretch(data: Timeline, length: float) -> str:
    """`roughly`, to follow "the first" or "the last", and `tied` to the axis."""
    return tied(data, _after_the(roughly(data, length)), length)


def about(data: Timeline, length: float) -> str:
    words = roughly(data, length)
    return words if words.startswith("less") else f"about {words}"


def wait(data: Timeline, length: float) -> str:
    """`about`, for an answer that lies on the plot, and so `tied` to the axis."""
    return tied(data, about(data, length), length)


def between(data: Timeline, low: float, high: float) -> str:
    """A range of lengths, with the unit said once if it can be: "6 to 20 days", "2 hours to never"."""
    first, last = roughly(data, low), roughly(data, high)
    if first == last:
        return first
    if (not low or first.startswith("less")) and high < math.inf:
        return f"up to {last}"
    figure, name = _estimated(data, low)
    if high == math.inf:
        return f"{first if low else figure} to never"
    most, unit = _estimated(data, high)
    return f"{figure} to {most} {one_unit(unit) if most == '1' else unit}" if unit == name else f"{first} to {last}"


def pace(data: Timeline, rate: float, *, closely: bool = False) -> str:
    """A rate: "2 a week", or "one every 3 hours". Said `closely`, it keeps two digits."""
    if not rate:
        return "none"
    if (found := _per(data, rate)) is None:
        return f"one every {roughly(data, 1 / rate)}"
    size, words = found
    return f"{number(rate * size, 2) if closely else amount(rate * size)} {words}"


def chosen_pace(data: Timeline, rate: float) -> str:
    """A rate that was chosen, not estimated: in the record's unit, unless it is a round figure only in another."""
    own, ladder = f"{number(rate)} per {one_unit(data.unit)}", _ladder(data)
    round_in = [name for name, size in ladder.items() if math.isclose(rate * size, float(f"{rate * size:.3g}"))]
    if round_in and units(data.unit) not in round_in:
        name = next((name for name in round_in if rate * ladder[name] >= 1), round_in[-1])
        return f"{number(rate * ladder[name])} {_a(name)}"
    return own + f" ({pace(data, rate)})" * (rate < 0.01)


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


def _size_of(data: Timeline, word: str) -> float | None:
    """The size of a unit that is typed. "m" is none, since it could be minutes or months."""
    if (word := word.strip().lower()) in (units(data.unit).lower(), one_unit(data.unit).lower()):
        return 1.0
    sizes = _ladder(data)
    if "seconds" in sizes:
        sizes["milliseconds"] = sizes["seconds"] / 1000
    return sizes.get(unit_named(word) or "")


def _wait_until(data: Timeline, date: Any) -> float:
    if not data.start:
        raise ValueError(
            f"This record has no dates, so its horizon cannot be one. Give {how_to_type(data)}; "
            "or give the record a start date."
        )
    if (length := clock.time_of(data, date, inclusive=True) - data.end) <= 0:
        raise ValueError(f"The record runs to {clock.until(data, data.end)}. Give a later date.")
    return length


def _estimated(data: Timeline, length: float) -> tuple[str, str]:
    """A length's figure, in the unit that suits it, and that unit."""
    ladder = _ladder(data)
    name = next(
        (name for name in reversed(ladder) if length >= _FEWEST.get(name, 2) * ladder[name]), next(iter(ladder))
    )
    return amount(length / ladder[name]), name


def _per(data: Timeline, rate: float) -> tuple[float, str] | None:
    """The size of the smallest unit that suits a rate, and its words, such as "a week"."""
    for name, size in _ladder(data).items():
        if rate * size >= 0.95 and (size >= 1 or rate * size >= 10):
            return size, _a(name) if name in _SECONDS else f"per {one_unit(name)}"
    return None


def _counted(figure: str, unit: str | None) -> str:
    """A simple part of a unit of time goes by its name: "half a day"."""
    if figure in _PARTS and unit and _is_time(unit):
        return f"{_PARTS[figure]} {_a(unit)}"
    return f"{figure} {one_unit(unit) if figure == '1' else units(unit)}"


def _is_time(unit: str) -> bool:
    return unit.removeprefix("working ") in _SECONDS


def _after_the(words: str) -> str:
    """A length as it follows "the next": "week", "half day", "0.3 of a day"."""
    figure, _, unit = words.partition(" ")
    if figure.startswith("0.") and _is_time(unit):
        return f"{figure} of {_a(unit)}"
    return re.sub(r"^(?:(half )an? |1 |a )", r"\1", words)


def _a(unit: str) -> str:
    return f"{'an' if unit == 'hours' else 'a'} {one_unit(unit)}"
