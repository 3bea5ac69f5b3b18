"""Where an axis has its ticks, and what they say."""

import math

from srm_widgets._text import number
from srm_widgets.charts.chart import Axis

_MOST = 8


def ticks(axis: Axis) -> dict[float, str]:
    """Round positions along the axis with short labels, such as 20k."""
    positions = _decades(axis) if axis.log and axis.high / axis.low >= 10 else _even(axis)
    return {position: _label(position, max(map(abs, positions))) for position in positions}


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
