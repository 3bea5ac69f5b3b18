"""Where an axis has its ticks, and what they say."""

import math

import pandas as pd

from srm_widgets._text import number
from srm_widgets.charts.chart import Axis, Calendar

_MOST = 8
_MOST_DATES = 6
# A step between dates: its rough length in seconds, pandas' name for it, the period to start from, and its label.
_DATE_STEPS = [
    *((k, f"{k}s", "min", "%H:%M:%S") for k in (1, 2, 5, 15, 30)),
    *((60 * k, f"{k}min", "h", "%H:%M") for k in (1, 2, 5, 15, 30)),
    *((3600 * k, f"{k}h", "D", "%d %b %H:%M") for k in (1, 2, 3, 6, 12)),
    *((86_400 * k, f"{k}D", "D", "%d %b") for k in (1, 2, 4, 7, 14)),
    *((2_630_000 * k, f"{k}MS", "Y", "%b %Y") for k in (1, 2, 3, 6)),
    *((31_560_000 * k, f"{k}YS", "Y", "%Y") for k in (1, 2, 5, 10, 20, 50, 100, 200, 500, 2000)),
]


def ticks(axis: Axis) -> dict[float, str]:
    """Round positions along the axis with short labels, such as 20k."""
    if axis.calendar:
        return _dates(axis, axis.calendar)
    positions = _decades(axis) if axis.log and axis.high / axis.low >= 10 else _even(axis)
    return {position: _label(position, max(map(abs, positions))) for position in positions}


def _dates(axis: Axis, calendar: Calendar) -> dict[float, str]:
    start, first, last = (pd.Timestamp(calendar.date(t).replace(tzinfo=None)) for t in (0, axis.low, axis.high))
    rough = (last - first).total_seconds() / _MOST_DATES
    _, step, period, pattern = next(each for each in _DATE_STEPS if each[0] >= rough)
    dates = pd.date_range(
        first.to_period(period).start_time, last - 0.03 * (last - first), freq=step
    )  # A label at the very end would be clipped.
    return {
        (date - start).total_seconds() / calendar.seconds: date.strftime(pattern) for date in dates if date >= first
    }


def _even(axis: Axis) -> list[float]:
    rough = (axis.high - axis.low) / _MOST
    power = 10.0 ** math.floor(math.log10(rough))
    step = next(factor * power for factor in (1, 2, 5, 10) if factor * power >= rough)
    first, last = math.ceil(axis.low / step - 1e-9), math.floor(axis.high / step + 1e-9)
    return [float(f"{k * step:.12g}") for k in range(first, last + 1)]


def _decades(axis: Axis) -> list[float]:
    low, high = math.log10(axis.low), math.log10(axis.high)
    mantissas = (1, 2, 5) if high - low <= 2.5 else (1,)
    powers = range(math.floor(low), math.ceil(high) + 1, math.ceil((high - low) / _MOST))
    return [value for power in powers for m in mantissas if axis.low <= (value := float(f"{m}e{power}")) <= axis.high]


def _label(value: float, largest: float) -> str:
    if largest >= 1e4:
        for size, suffix in ((1e9, "G"), (1e6, "M"), (1e3, "k")):
            if size <= abs(value) < 1000 * size:
                return f"{value / size:.9g}{suffix}"
    if largest >= 1e-3 and abs(value) >= 1e-4:
        return f"{value:.9g}"
    return number(value, 9)
