"""Reads lengths of time, rates and dates as they are typed: "4 weeks", "2 an hour", "2025-03-31"."""

import datetime
import re
from typing import Any, TypeGuard

import numpy as np
import pandas as pd

from srm_widgets._numeric import is_number, positive
from srm_widgets._text import listed, one_unit, units
from srm_widgets.data import clock, speech
from srm_widgets.data.clock import Timeline
from srm_widgets.data.details import SECONDS_IN
from srm_widgets.data.time_units import unit_named

Horizon = float | str | datetime.date | datetime.timedelta
"""How far to look past a record's end: a number in its unit, a length such as "4 weeks", or a date."""

_LENGTH = r"(\d+\.?\d*|\.\d+)"


def length_of(data: Timeline, text: str) -> float | None:
    """A length that is typed with its unit, as in "4 weeks"; None for anything else."""
    found = re.fullmatch(rf"{_LENGTH}\s*(\D+)", text.strip())
    size = found and _size_of(data, found[2])
    return float(found[1]) * size if found and size else None


def rate_of(data: Timeline, text: str) -> float | None:
    """A rate that is typed as `speech.pace` says it, or as "2 per hour" or "2/hour"; None for anything else."""
    found = re.fullmatch(rf"(one|{_LENGTH})\s*(?:failures?\s*)?(?:(?:an?|per|every)\s|/)(.+)", text.strip().lower())
    span = found and (_size_of(data, found[3]) or length_of(data, found[3]))
    return float(found[2] or 1) / span if found and span else None


def horizon_of(data: Timeline, horizon: Any) -> float:
    """The time from the record's end to a `Horizon`. A date with no time of day, or at midnight, takes in that day."""
    if isinstance(horizon, np.timedelta64):
        horizon = pd.Timedelta(horizon)
    if data.start and data.unit not in ("seconds", "minutes") and is_number(horizon) and not horizon % 1:
        horizon = clock.spelt_date(int(horizon)) or horizon  # As a length, 20250430 would be thousands of years.
    if isinstance(horizon, datetime.timedelta) and data.unit in SECONDS_IN:
        horizon = horizon.total_seconds() / SECONDS_IN[data.unit]
    elif isinstance(horizon, str) and (length := length_of(data, horizon)) is not None:
        horizon = length
    elif isinstance(horizon, np.datetime64) or is_date(horizon):
        return _wait_until(data, horizon)
    elif isinstance(horizon, str | datetime.timedelta):
        dated = ", or a date such as '2025-03-31'" * bool(data.start)
        raise ValueError(
            f"{horizon!r} is not a time ahead.{why_not(data, str(horizon))} Give {how_to_type(data)}{dated}."
        )
    return positive(horizon, "The horizon")


def typed_horizon(data: Timeline, text: str) -> float | str:
    """A horizon that was typed, as a study keeps it: a date stays a date, and anything else becomes a number."""
    if is_date(text) or (data.start and clock.spelt_date(text)):
        return clock.iso_date(text)
    try:
        return float(text)
    except ValueError:
        return horizon_of(data, text)


def is_date(given: object) -> TypeGuard[str | datetime.date]:
    """Whether it is a date, or text that is meant as one, even if it is not a sound one."""
    if not isinstance(given, str):
        return isinstance(given, datetime.date)
    return bool(re.match(r"\s*(\d+([-/.]\w+[-/.]\d| \w+ \d{2})|[A-Za-z]{3,9} \d+,? \d{4})", given))


def how_to_type(data: Timeline) -> str:
    """The forms that a length may take, for a message."""
    if len(ladder := speech.unit_sizes(data)) == 1:
        return f"a number of {units(data.unit)}"
    example = speech.stated(data, speech.usual_period(data)).replace(",", "")
    example = example if length_of(data, example) else f"2 {units(data.unit)}"
    return f"a number of {units(data.unit)}, or a length such as {example!r} in {listed(ladder, 'or')}"


def why_not(data: Timeline, text: str) -> str:
    """A sentence to follow a refusal, if the text has a unit of time that is not one of this record's."""
    word = re.split(r"[^a-z]+", text.strip().lower())[-1]
    if (unit := unit_named(word)) is None or _size_of(data, word):
        return ""
    own, other = units(data.unit), speech.one_of(unit)
    return f" The record has no dates, so it does not say how many {own} of testing go into {other}."


def _size_of(data: Timeline, word: str) -> float | None:
    """The size of a unit that is typed. "m" is none, since it could be minutes or months."""
    if (word := word.strip().lower()) in (units(data.unit).lower(), one_unit(data.unit).lower()):
        return 1.0
    sizes = speech.unit_sizes(data)
    if "seconds" in sizes:
        sizes["milliseconds"] = sizes["seconds"] / 1000
    return sizes.get(unit_named(word) or "")


def _wait_until(data: Timeline, date: Any) -> float:
    if not data.start:
        raise ValueError(
            f"This record has no dates, so its horizon cannot be one. Give {how_to_type(data)}; "
            "or give the record a start date."
        )
    if (length := clock.time_of(data, date, inclusive=True) - data.end) <= 1e-9 * data.end:
        raise ValueError(f"The record runs to {clock.until(data, data.end)}. Give a later date.")
    return length
