"""A fit in words."""

import math

import numpy as np

from srm_widgets._text import duration, durations, number, one_unit
from srm_widgets.fitting.confidence_region import BAND_LEVEL, envelope
from srm_widgets.fitting.paper_views import paper_of
from srm_widgets.fitting.solution import UNBOUNDED_RATIO, Solution, all_well


def headline(fit: Solution) -> str:
    """The answer in one sentence: "About 6 faults remain; now one failure every 1.3 hours."."""
    if fit.status == "failed":
        return f"{fit.model.title} gives no answer for these data."
    if fit.shortage:
        return "There is too little data for an answer yet."
    left, unit = fit.remaining_faults, fit.data.unit
    if fit.model.total is None:
        faults = "In this model faults never run out"
    elif left > UNBOUNDED_RATIO * max(fit.data.n_failures, 1):
        faults = "The data put no bound on the faults that remain" if fit.origin is None else "Countless faults remain"
    elif left == 0:
        faults = "No faults remain"
    elif left < 0.95:
        faults = "Less than one fault remains"
    else:
        faults = "About 1 fault remains" if left < 1.5 else f"About {number(round(left), 3)} faults remain"
    if fit.mttf <= 1e4 * fit.data.end:
        return f"{faults}; now one failure every {duration(fit.mttf, unit)}."
    if left < 1:
        return f"{faults}; no further failure is expected."
    return f"{faults}; the mean time to the next failure has no useful bound."


def uncertainty(fit: Solution) -> str:
    """The range of the headline's figures, or nothing where there is no likelihood to give one."""
    members, model, data = fit.plausible, fit.model, fit.data
    if members is None or fit.shortage:
        return ""
    ranges = []
    if model.total is not None:
        low, high = (side.item() for side in envelope(members, lambda point: model.faults_left(point, data)))
        if high < UNBOUNDED_RATIO * data.n_failures:
            ranges.append(f"{_faults(low)} to {_faults(high)} faults")
        elif low < UNBOUNDED_RATIO * data.n_failures:
            ranges.append(f"at least {_faults(low)} faults, with no upper bound")
    low, high = (side.item() for side in envelope(members, lambda point: model.mttf(point, data)))
    if high < 1e4 * data.end:
        ranges.append(f"a failure every {durations(low, high, data.unit)}")
    elif low < 1e4 * data.end:
        ranges.append(f"at least {duration(low, data.unit)} between failures")
    return f"{BAND_LEVEL:.0%} range, if {model.title} is right: {'; '.join(ranges)}." if ranges else ""


def score(fit: Solution) -> str:
    """The figure that the fit's method makes best."""
    if fit.problem.method == "ls":
        return f"squared error {number(fit.sse)}"
    return f"log-likelihood {_criterion(fit.log_likelihood)}"


def loss(fit: Solution, best: Solution) -> str:
    """What a hand-set fit gives away against the best one."""
    if fit.problem.method == "ls":
        return f"The squared error is {number(max(fit.sse - best.sse, 0), 3)} above the best fit's."
    if not math.isfinite(gap := best.log_likelihood - fit.log_likelihood):
        return "There is no likelihood to compare with the best fit's."
    side = "above" if gap < -0.005 else "below"
    return (
        f"The log-likelihood is {f'{abs(gap):.2f}' if abs(gap) < 100 else number(abs(gap), 3)} {side} the best fit's."
    )


def message(fit: Solution) -> str:
    """The reason for the status."""
    return fit.message if fit.origin is None or fit.fault else f"Set by hand. {loss(fit, fit.origin)}"


def own_rows(fit: Solution) -> list[tuple[str, str]]:
    return paper.rows(fit) if (paper := paper_of(fit.model)) else []


def caution(fit: Solution) -> str:
    """The fit's message, less the part that only says that all is well."""
    return message(fit).removeprefix(all_well(fit.problem.method)).strip()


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
        table.append((f"{parameter.label} ({name})", text))
    return table


def rows(fit: Solution) -> list[tuple[str, str]]:
    """Everything about a fit, as labelled text."""
    unit = fit.data.unit
    with np.errstate(all="ignore"):
        rate = fit.model.intensity(np.array([fit.data.end]), fit.point).item()
    table = [
        ("Status", f"{fit.status}: {message(fit)}"),
        *estimates(fit),
        ("Remaining faults", number(fit.remaining_faults, 3)),
        ("Mean time to failure now", duration(fit.mttf, unit) if math.isfinite(fit.mttf) else "unbounded"),
        ("Failure intensity now", f"{number(rate, 3)} per {one_unit(unit)}"),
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


def _faults(value: float) -> str:
    return f"{value:.1f}".removesuffix(".0") if value < 10 else number(round(value), 3)
