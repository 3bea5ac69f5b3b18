"""The sentences about a fit: why it has its status, and each of its cautions."""

import math
from collections.abc import Iterable

import numpy as np

from srm_widgets._text import counted, listed, number
from srm_widgets.data import speech
from srm_widgets.data.records import Record
from srm_widgets.fitting.judge import Caution, Kind, judge
from srm_widgets.fitting.problem import METHODS
from srm_widgets.fitting.solution import Solution
from srm_widgets.models.symbols import symbol

_FAILURES = {
    "no failures": "There are no failures in this record, so there is nothing to fit. Choose a range with failures.",
    "all at zero": "Every failure is at time 0, which says nothing about a rate. Start the clock before the first "
    "failure.",
    "one at zero": "{title} has no best likelihood with a failure at time 0; its curve is only a sketch, with that "
    "failure moved a little later. Start the clock before the first failure, or use least squares.",
    "no root": "The paper's equation has no root here, so the curve is only a sketch. Use maximum likelihood.",
    "falls": "With these values, the curve of {title} has begun to fall by t = {fall}. It counts all the failures so "
    "far, so it may never fall. Fix a parameter, or write the curve so that it cannot.",
    "impossible": "The observed failures are impossible under this curve. {cure}",
    "unsettled": "The search did not settle, so a better fit may exist. Try a simpler model, or fix a parameter.",
}
_LIMITS = {
    "step": "Nearly all the failures fall at one moment, and the curve becomes a step. Record finer times.",
    "all found": "N equals the number of failures seen, so the model takes every fault to be found. It is known to "
    "be too hopeful here: compare another model.",
    "no growth": "This model finds no reliability growth: its best fit is {}.",
    "simpler": "The best fit is a simpler model, {}, at the edge of this family.",
    "own": "{}",
    "unknown": "The best fit lies at the edge of what this model can describe.",
}


def cautions(fit: Solution) -> tuple[str, ...]:
    """The reasons not to rely on a fit, as sentences."""
    return sentences(judge(fit).cautions, fit.data)


def sentences(found: Iterable[Caution], data: Record) -> tuple[str, ...]:
    """A sentence or two for each caution on a fit to this record."""
    return tuple(_of_fit(each, each.fit) if each.fit else _of_record(each.kind, data) for each in found)


def premise(fit: Solution) -> str:
    """The condition on which all of a fit's figures rest: "If Weibull is right"."""
    if fit.origin:
        return f"If {fit.model.title} is right, as set by hand"
    held = [f"{symbol(name)} fixed at {number(value)}" for name, value in fit.problem.held_fixed.items()]
    return f"If {fit.model.title}{f' with {listed(held)}' if held else ''} is right"


def message(fit: Solution) -> str:
    """The reason for the fit's status, and the doubts that the fit raises by itself."""
    if fit.failure:
        cure = "Change or free the fixed values." if fit.problem.fixed else "Try another model."
        with np.errstate(all="ignore"):
            fall = number(fit.model.fall(fit.point, fit.data.end) or 0)
        return _FAILURES[fit.failure].format(title=fit.model.title, cure=cure, fall=fall)
    if fit.origin:
        return f"Set by hand. {loss(fit)}"
    if fit.shortage:
        return _too_little(fit)
    if not fit.problem.free:
        return _remarks(fit)
    search = _limit(fit) or f"Best fit by {METHODS[fit.problem.method]}."
    doubts = sentences(judge(fit).own_cautions(), fit.data)
    return " ".join(filter(None, dict.fromkeys([search, *doubts, _remarks(fit)])))


def note(fit: Solution) -> str:
    """What is worth knowing about a fit beside its cautions."""
    if not fit.usable:
        return ""
    is_caution = Caution(Kind.LIMIT, fit) in judge(fit).own_cautions()
    return f"{'' if is_caution or fit.origin else _limit(fit)} {_remarks(fit)}".strip()


def loss(fit: Solution) -> str:
    """What a fit that was set by hand gives away against the best one."""
    if fit.problem.method == "ls":
        return f"The squared error is {number(max(fit.sse - fit.best.sse, 0), 3)} above the best fit's."
    if not math.isfinite(gap := fit.best.log_likelihood - fit.log_likelihood):
        return "There is no likelihood to compare with the best fit's."
    figure = f"{abs(gap):.2f}" if abs(gap) < 100 else number(abs(gap), 3)
    return f"The log-likelihood is {figure} {'above' if gap < -0.005 else 'below'} the best fit's."


def _of_record(kind: Kind, data: Record) -> str:
    if kind is Kind.FEW:
        few = f"only {counted(data.n_failures, 'failure')}" if data.n_failures else "no failures"
        return f"With {few} to go on, this is a rough guess."
    if kind is Kind.SPEEDING_UP:
        return "Failures have been speeding up, so there is no reliability growth to rely on."
    return "This record shows no clear growth, so do not rely on testing to bring failures down."


def _of_fit(caution: Caution, fit: Solution) -> str:
    rival = caution.rival or fit
    instead = f"in as much testing again it expects {plural(tally(rival.ahead), 'more failure')}"
    match caution.kind:
        case Kind.UNUSABLE:
            return message(fit) if fit.failure else _too_little(fit)
        case Kind.UNLIKELY if fit.origin:
            return "The data speak against these values, which were set by hand."
        case Kind.UNLIKELY:
            below = fit.optimum.value - fit.log_likelihood
            return f"Its log-likelihood is {below:.1f} below the maximum, so the data speak against it."
        case Kind.MISSES:
            return _misses(fit, caution.rival)
        case Kind.REFUTED:
            return f"Wrong shape: {rival.model.title} fits clearly better, and {instead}, not {tally(fit.ahead)}."
        case Kind.BETTERED:
            return f"{rival.model.title} fits clearly better, though it expects much the same."
        case Kind.DISPUTED:
            return f"The shape is in doubt: {rival.model.title} fits as well, and {instead}, not {tally(fit.ahead)}."
        case Kind.OFF_FORECAST:
            side = "more" if caution.figures[0] > 0 else "fewer"
            return f"This fit expects {side} failures than real projects with such a record go on to find."
        case Kind.NOISY_BREAK:
            return f"The break may be mere noise: allowing for scatter, {rival.model.title} fits about as well."
        case Kind.LIMIT:
            return _limit(fit)
        case Kind.NOT_FALLING:
            return "This curve shows no reliability growth: it ends rising, or no lower than its average rate."
        case Kind.UNFINDABLE:
            return _unfindable(fit)
    wider = f"so the ranges should be about {number(math.sqrt(fit.misfit.dispersion), 2)} times as wide"
    widened = fault_range(fit.remaining_range(fit.widened))
    return f"Failures come in bursts, {wider}{f': {widened}' if widened else ''}."


def _misses(fit: Solution, rival: Solution | None) -> str:
    data, miss = fit.data, fit.misfit.miss
    assert miss is not None
    if data.start:
        where = f"since {speech.day(data, miss.start)}" if miss.start else f"by {speech.day(data, miss.stop)}"
    else:
        where = f"in the {'last' if miss.start else 'first'} {speech.stretch(data, miss.stop - miss.start)}"
    curve = "this curve" if fit.origin or fit.problem.held_fixed else fit.model.title
    found = f"{curve} expects {tally(miss.expected)} {where}, but the record has {counted(miss.seen, 'failure')}"
    if fit.origin and not rival:
        return f"Wrong shape: {found}."
    if rival and not rival.misfit.miss:
        return f"Wrong shape: {found}. {rival.model.title} follows the data better."
    closer = f"{rival.model.title} is closer but misses too" if rival else "The usual curves do no better"
    return f"Wrong shape: {found}. {closer}, so rely on the forecast instead."


def _too_little(fit: Solution) -> str:
    free, few = len(fit.problem.free), counted(fit.data.n_failures, "failure")
    if fit.data.n_failures > max(free, 2):
        few = counted(fit.moments, "interval" if fit.data.kind == "counts" else "distinct time")
    return (
        f"Too little data: {few} cannot support an estimate of {counted(free, 'parameter')}. "
        "The curve follows the data but predicts nothing. Test for longer before relying on it."
    )


def _limit(fit: Solution) -> str:
    if fit.limit is None:
        return ""
    words = _LIMITS[fit.limit.kind].format(fit.limit.name)
    if fit.unbounded:
        return f"{words} The total of faults is unbounded, so this model cannot say how many remain."
    if fit.limit.kind == "unknown" and fit.runaways:
        return f"{words} The data do not settle {listed(map(symbol, fit.runaways))}. Try a simpler model."
    return words


def _remarks(fit: Solution) -> str:
    remarks = [
        "" if fit.best.problem.free else "Every parameter is fixed, so nothing was fitted.",
        _unfindable(fit) if fit.model.leaves_faults else "",
        fit.model.caveat(fit.problem.fixed),
    ]
    return " ".join(filter(None, remarks))


def _unfindable(fit: Solution) -> str:
    if fit.findable is None:
        return ""
    return (
        f"In this fit the testing loses its power: however long it goes on, it finds only {tally(fit.findable)} of "
        f"the {tally(fit.remaining_faults)} faults that remain."
    )


def tally(value: float) -> str:
    """An expected number: with a decimal below 10, and with three digits at most."""
    return f"{value:.1f}".removesuffix(".0") if value < 10 else number(round(min(1e300, value)), 3)


def fault_range(ends: tuple[float, float] | None) -> str:
    """ "2.7 to 13 faults", or nothing if the range has no finite end."""
    if ends is None or ends[0] == math.inf:
        return ""
    low, high = ends
    if high == math.inf:
        return f"at least {plural(tally(low), 'fault')}, with no upper bound"
    return f"{tally(low)} to {plural(tally(high), 'fault')}"


def plural(figure: str, noun: str) -> str:
    """ "1 fault", "0.3 faults"."""
    return f"{figure} {noun}{'s' * (figure != '1')}"
