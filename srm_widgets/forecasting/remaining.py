"""How many faults remain: the range across the models that suit a record, where they and the forecast allow one."""

import math
from typing import NamedTuple

from srm_widgets._cancel import checkpoint
from srm_widgets.data.records import Record
from srm_widgets.fitting.cautions import remaining_range
from srm_widgets.fitting.misfit import misfit
from srm_widgets.fitting.solution import Solution, likeliest_of
from srm_widgets.models.lookup import resolve

_SHAPES = (
    *("goel_okumoto", "delayed_s", "gamma", "weibull", "inflection_s", "truncated_normal", "truncated_gumbel_max"),
    *("log_normal", "log_logistic", "log_gumbel_max", "pareto", "musa_okumoto", "power_law"),
)
"""Curves with tails of every weight, from the lightest to those that never end."""
_AS_GOOD = 4.0
"""In AIC, once that is divided by the dispersion."""
_FEWEST = 10


class Remaining(NamedTuple):
    ends: tuple[int, int] | None
    models: int = 0
    why_not: str = ""


def remaining(data: Record, least: int, likely: int, most: int) -> Remaining:
    """The three counts are the 5%, 50% and 95% points of the failures that the forecast expects within its reach."""
    if data.n_failures < _FEWEST:
        return Remaining(None, why_not="there are too few failures")
    suited, dispersion = _suited(data)
    if not suited:
        return Remaining(None, why_not="no growth curve suits them")
    # The two gloomiest and the most hopeful set the ends.
    ranges, ordered = [], sorted(suited, key=lambda each: -each.remaining_faults)
    for each in ordered[:2] + ordered[2:][-1:]:
        checkpoint()
        ends = remaining_range(each, dispersion) if each.remaining_faults < math.inf else None
        if ends is None or ends[1] == math.inf:
            return Remaining(None, why_not="growth curves that suit them set no upper limit")
        ranges.append(ends)
    low, high = min(low for low, _ in ranges), max(high for _, high in ranges)
    if high < likely:
        return Remaining(None, why_not="the growth curves that suit them are more hopeful than real projects bear out")
    return Remaining((max(math.floor(low), least), max(math.ceil(high), most)), len(suited))


def _suited(data: Record) -> tuple[list[Solution], float]:
    """The fits whose shape suits the record and that are about as good as the best, and the scatter about that one."""
    judged = []
    for name in _SHAPES:
        checkpoint()
        if (found := likeliest_of(resolve(name), data)).usable:
            judged.append((found.criterion("AIC") or 0.0, found, misfit(found)))
    if not judged:
        return [], 1.0
    best, _, strays = min(judged, key=lambda row: row[0])
    suited = [found for aic, found, own in judged if own.suits and aic - best <= _AS_GOOD * strays.dispersion]
    return suited, strays.dispersion
