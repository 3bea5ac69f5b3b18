"""A fit's answer in a sentence, and its figures as labelled text."""

import math

import numpy as np

from srm_widgets._text import number, one_unit
from srm_widgets.data import speech
from srm_widgets.fitting import wording
from srm_widgets.fitting.confidence_region import BAND_LEVEL, envelope
from srm_widgets.fitting.paper_views import paper_of
from srm_widgets.fitting.solution import UNBOUNDED_RATIO, Solution
from srm_widgets.fitting.wording import fault_range, tally

_NEVER = 1e4
"""A wait of this many record lengths is as good as never."""
FAR_MORE = 5
"""At so many times the failures seen, a figure for the faults left is all extrapolation, and would only mislead."""


def headline(fit: Solution) -> str:
    """The answer in one sentence, with the model on which it rests."""
    if fit.status == "failed":
        return f"{fit.model.title} gives no answer for these data."
    if fit.shortage:
        return "There is too little data for an answer yet."
    return f"{wording.premise(fit)}, {_faults(fit)}, and {_pace(fit)}."


def _faults(fit: Solution) -> str:
    left = fit.remaining_faults
    if not fit.model.runs_out:
        return "faults never run out"
    if left > UNBOUNDED_RATIO * max(fit.data.n_failures, 1):
        return "countless faults remain" if fit.origin else "the data put no bound on the faults that remain"
    if left > FAR_MORE * fit.data.n_failures and not fit.origin:
        return "far more faults remain than have been found"
    if left < 0.95:
        return "less than one fault remains" if left else "no faults remain"
    return "about 1 fault remains" if left < 1.5 else f"about {number(round(left), 3)} faults remain"


def _pace(fit: Solution) -> str:
    with np.errstate(all="ignore"):
        gap = float(fit.model.usual_gap(fit.point, fit.data))
    if gap > _NEVER * fit.data.end:
        return "no further failure is expected"
    if fit.model.scatter == "more":
        return f"there is an even chance of a failure within {speech.roughly(fit.data, gap)}"
    return f"failures now run at about {speech.pace(fit.data, 1 / max(gap, 1e-300))}"


def uncertainty(fit: Solution) -> str:
    """The range of the headline's figures, or nothing for a fit with no band, such as one set by hand."""
    members, model, data = fit.plausible, fit.model, fit.data
    if members is None or fit.shortage:
        return ""
    ranges = [fault_range(fit.remaining_range(members))]
    low, high = (side.item() for side in envelope(members, lambda point: model.usual_gap(point, data)))
    if low < _NEVER * data.end:
        ranges.append(_pace_range(fit, max(low, 1e-300), high if high < _NEVER * data.end else math.inf))
    words = "; ".join(filter(None, ranges))
    return f"{BAND_LEVEL:.0%} range, if the model is right: {words}." if words else ""


def aside(rival: Solution | None) -> str:
    """What a rival that fits as well says of the faults left."""
    if rival is None:
        return ""
    left = rival.remaining_faults
    leaves = f"leaves {tally(left)}" if math.isfinite(left) else "puts no bound on the faults"
    return f"{rival.model.title} fits about as well, and {leaves}."


def _pace_range(fit: Solution, shortest: float, longest: float) -> str:
    if fit.model.scatter == "more":
        return f"a wait of {speech.between(fit.data, shortest, longest)}"
    if longest == math.inf:
        return f"at most {speech.pace(fit.data, 1 / shortest)}"
    if rates := speech.paces(fit.data, 1 / max(longest, shortest), 1 / shortest):
        return f"a rate of {rates}"
    return f"a mean gap of {speech.between(fit.data, shortest, longest)}"


def score(fit: Solution) -> str:
    """The figure that the fit's method makes best."""
    if fit.problem.method == "ls":
        return f"squared error {number(fit.sse)}"
    return f"log-likelihood {_criterion(fit.log_likelihood)}"


def own_rows(fit: Solution) -> list[tuple[str, str]]:
    return paper.rows(fit) if (paper := paper_of(fit.model)) else []


def estimates(fit: Solution) -> list[tuple[str, str]]:
    """The parameters, as labelled text."""
    table = []
    for parameter in fit.model.parameters:
        name, value = parameter.name, fit.params[parameter.name]
        text = f"{number(value)} {parameter.unit(fit.data.unit)}".strip()
        if name in fit.best.problem.fixed:
            text += " (given)"
        elif name in fit.runaways and math.isfinite(value):
            text += " (at a limit)"
        table.append((parameter.called, text))
    return table


def rows(fit: Solution) -> list[tuple[str, str]]:
    """Everything about a fit, as labelled text."""
    mttf = speech.measured(fit.data, fit.mttf) if math.isfinite(fit.mttf) else "unbounded"
    with np.errstate(all="ignore"):
        rate = fit.model.intensity(np.array([fit.data.end]), fit.point).item()
    table = [
        *(("Caution", each) for each in wording.cautions(fit)),
        ("Status", f"{fit.status}. {wording.message(fit) if fit.origin else wording.note(fit)}".strip(". ")),
        *estimates(fit),
        ("Remaining faults", number(fit.remaining_faults, 3)),
        ("Mean time to failure now", mttf),
        ("Failure intensity now", f"{number(rate, 3)} per {one_unit(fit.data.unit)}"),
    ]
    return table + own_rows(fit) + criteria(fit)


def criteria(fit: Solution) -> list[tuple[str, str]]:
    """The measures of fit, as labelled text. Only their differences matter, so they keep two decimals."""
    measures = {"Log-likelihood": fit.log_likelihood, "AIC": fit.criterion("AIC"), "BIC": fit.criterion("BIC")}
    return [(label, _criterion(value)) for label, value in measures.items()] + [("Squared error", number(fit.sse))]


def _criterion(value: float | None) -> str:
    if value is None:
        return "none for this method"
    if not math.isfinite(value):
        return "none"
    return (f"{value:,.2f}" if abs(value) < 1e9 else number(value)).replace("-", "−", value < 0)
