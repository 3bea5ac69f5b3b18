"""The reasons not to rely on a fit. A wrong shape spoils its answers; mere scatter only makes its ranges too narrow."""

import math
from typing import NamedTuple

from srm_widgets._text import counted, number
from srm_widgets.data import speech
from srm_widgets.fitting.confidence_region import BAND_LEVEL, allowed_drop, envelope
from srm_widgets.fitting.misfit import Misfit, misfit
from srm_widgets.fitting.rivals import Rival, dissenter, failures_ahead, likeliest, rivals, smooth_match
from srm_widgets.fitting.solution import UNBOUNDED_RATIO, Solution
from srm_widgets.fitting.wording import fault_range, plural, tally

_BY_HAND = "The data speak against these values, which were set by hand."


class Verdict(NamedTuple):
    cautions: tuple[str, ...]
    better: Solution | None = None
    """A fit to turn to, where this one has the wrong shape."""
    aside: str = ""
    """What another model that fits as well says, where that is no ground for a caution."""


def verdict(fit: Solution) -> Verdict:
    """Takes some 20 ms the first time on a record, for the rivals' fits, and a few after that."""
    if fit.origin and not fit.fault:
        found = verdict(fit.origin)
        if fit.optimum.value >= fit.origin.optimum.value - allowed_drop(BAND_LEVEL):
            return found
        return found._replace(cautions=(_BY_HAND, *found.cautions))
    if not fit.usable:
        return Verdict(fit.doubts)
    strays = misfit(fit)
    judged = likeliest(fit)
    others = rivals(judged, strays.dispersion) if judged.usable else []
    doubts = fit.doubts
    if smooth := smooth_match(others) if fit.problem.seeks_break else None:
        doubts += (f"The break may be mere noise: {smooth.fit.model.title} fits about as well without one.",)
    if not strays.suits:
        better = next((rival for rival in others if rival.is_better or rival.is_as_good), None)
        return Verdict((_wrong_shape(fit, strays, better), *doubts), better and better.fit)
    scatter = (_scatter(fit, strays.dispersion),) if strays.bursty and fit.model.scatter != "more" else ()
    if rival := dissenter(judged, others, strays.dispersion if strays.bursty else 1.0):
        return Verdict((_disagreement(fit, rival), *doubts, *scatter), rival.fit)
    if scatter:
        scatter = (f"Mere scatter, not a wrong shape. {scatter[0]}",)
    return Verdict((*doubts, *scatter), smooth.fit if smooth else None, _aside(fit, others))


def remaining_range(fit: Solution, dispersion: float) -> tuple[float, float] | None:
    """The 95% interval of the faults left, with the likelihood divided by the dispersion. Either end may be infinite.
    There is none for a model with no total, or a fit with no band."""
    if fit.model.total is None or (members := fit.widened(dispersion)) is None:
        return None
    ends = (side.item() for side in envelope(members, lambda point: fit.model.faults_left(point, fit.data)))
    low, high = (end if end < UNBOUNDED_RATIO * fit.data.n_failures else math.inf for end in ends)
    return low, high


def _wrong_shape(fit: Solution, strays: Misfit, better: Rival | None) -> str:
    data, miss = fit.data, strays.recent or strays.overall
    assert miss is not None
    if not data.start:
        length = miss.stop - miss.start
        where = f"in the {'last' if strays.recent else 'first'} {speech.stretch(data, length)}"
    else:
        where = f"since {speech.day(data, miss.start)}" if strays.recent else f"by {speech.day(data, miss.stop)}"
    found = (
        f"{fit.model.title} expects {tally(miss.expected)} {where}, but the record has {counted(miss.seen, 'failure')}"
    )
    if better and better.suits:
        return f"Wrong shape: {found}. {better.fit.model.title} follows the data better."
    closer = f"{better.fit.model.title} is closer but misses too" if better else "The usual curves do no better"
    return f"Wrong shape: {found}. {closer}, so rely on the forecast instead."


def _disagreement(fit: Solution, rival: Rival) -> str:
    opening = "Wrong shape: {} fits clearly better" if rival.is_better else "The shape is in doubt: {} fits as well"
    return (
        f"{opening.format(rival.fit.model.title)}, and in as much testing again it expects "
        f"{plural(tally(rival.ahead), 'more failure')}, not {tally(failures_ahead(fit))}."
    )


def _scatter(fit: Solution, dispersion: float) -> str:
    words = f"Failures come in bursts, so the ranges should be about {number(math.sqrt(dispersion), 2)} times as wide"
    widened = fault_range(remaining_range(fit, dispersion))
    return f"{words}: {widened}." if widened else f"{words}."


def _aside(fit: Solution, others: list[Rival]) -> str:
    """The gloomiest of the rivals that fit as well, if it leaves more faults than this fit's range allows."""
    own, as_good = remaining_range(fit, 1.0), [rival.fit for rival in others if rival.is_as_good]
    gloomiest = max(as_good, key=lambda other: other.remaining_faults, default=None)
    if own is None or gloomiest is None or gloomiest.remaining_faults <= own[1]:
        return ""
    left = gloomiest.remaining_faults
    says = f"leaves {tally(left)}" if math.isfinite(left) else "puts no bound on the faults"
    return f"{gloomiest.model.title} fits as well, and {says}."
