"""The exercises on fitting a growth model. Each draws a case, or gives None if that case has no clear answers."""

from typing import Any

import numpy as np

from srm_widgets.analysis.comparison import compare
from srm_widgets.analysis.trend import laplace
from srm_widgets.classroom.case import Case, Task, drawn
from srm_widgets.data import clock
from srm_widgets.fitting.fit import fit
from srm_widgets.forecasting.demonstration import demonstration

_AVERAGE = "That is the average rate so far. The intensity now is the slope of the curve at the end of the record."
_LOWEST_RATE = 0.01
"""Failures a day. A best fit can drop to nothing at the record's end, and its rate then makes no target."""


def fit_by_hand(rng: np.random.Generator) -> Case | None:
    end = 100 * int(rng.integers(3, 10))
    truth = {"a": rng.uniform(70, 160), "b": rng.uniform(1.6, 2.6) / end}
    data = drawn(rng, "goel_okumoto", truth, end, unit="hours")
    best = fit("goel_okumoto", data)
    if best.status != "ok" or not 5 < best.remaining_faults < data.n_failures / 2:
        return None
    a, b, top, now = *best.params.values(), best.log_likelihood, best.intensity(end)
    seen = float(data.n_failures)
    questions = {
        "by_hand": Task(
            {"a": a, "b": b},
            "Your curve is more than 2 below the best log-likelihood. Set a for the height at which the data would "
            "level off, then b for the early slope, which is a times b. Then go round again.",
            accepts=lambda given: _log_likelihood(best, given) > top - 2,
        ),
        "a": Task(
            a,
            "Click Best fit, and read the total.",
            ((seen, "That is the failures seen; a also counts those to come."),),
            0.005,
        ),
        "b": Task(
            b, "Click Best fit, and read the rate.", ((a * b, "That is a times b, the intensity at the start."),)
        ),
        "remaining_faults": Task(
            a - seen,
            "Take the failures seen from the total.",
            ((a, "That is the total. How many are already found?"),),
            0.1,
        ),
        "intensity_now": Task(
            now,
            "Show the failure intensity, and hover where the future begins.",
            ((seen / end, _AVERAGE), (1 / now, "That is the MTTF. Turn it over.")),
            0.05,
        ),
    }
    return Case(f"Fit by hand: {clock.extent(data)}, simulated", questions, data)


def _log_likelihood(best: Any, given: Any) -> float:
    try:
        return float(best.with_params(a=given["a"], b=given["b"]).log_likelihood)
    except (TypeError, ValueError, LookupError):
        return -np.inf


def reliability_lab(rng: np.random.Generator) -> Case | None:
    truth = {"a": rng.uniform(250, 450), "mu": rng.uniform(2.3, 2.7), "sigma": rng.uniform(0.55, 0.8)}
    data = drawn(rng, "log_normal", truth, 40, intervals=40, unit="days")
    trend = laplace(data)
    if not trend.suggested_range or not trend.suggested_range[0]:
        return None
    start = trend.suggested_range[0]
    comparison = compare(part := data.between(start))
    first, second, third = comparison.best(3)
    if (third.aic or 0) < (second.aic or 0) + 0.1:
        return None
    if (now := first.intensity(part.end)) < _LOWEST_RATE:
        return None
    target = float(f"{now * rng.choice([0.6, 1.7]):.2g}")
    # A model counts under its name or its title, and so does any other with the same curve.
    ranks = {
        str(word).casefold(): row["rank"] for name, row in comparison.table.iterrows() for word in (name, row["title"])
    }
    test = demonstration(part, 1 / target)
    questions = {
        "laplace": Task(
            trend.statistic,
            "Read it from the top of Data, Trend and range.",
            ((-trend.statistic, "Mind the sign."),),
            0.005,
        ),
        "start": Task(start, "Failures speed up at first. From which day does growth hold?", tolerance=1e-9),
        "best_two": Task(
            (first.model.name, second.model.name),
            "Set the range first, then open Compare. Models that share a rank are one curve, and count once.",
            accepts=lambda given: (
                isinstance(given, list | tuple | set)
                and sorted(str(ranks.get(str(each).strip().casefold())) for each in given) == ["1", "2"]
            ),
        ),
        "intensity_now": Task(
            now,
            "Show the best model's failure intensity, and hover where the future begins.",
            ((part.n_failures / part.end, _AVERAGE),),
            0.08,
        ),
        "target_met": Task(bool(now <= target), "Is that intensity at or below the target? Answer True or False."),
        "largest_mttf": Task(
            test.largest_mttf("last_accepted"),
            "With the range set, read the table on Decide, Demonstration.",
            (
                (
                    test.largest_mttf("never_rejected"),
                    "That is for the rule 'never rejected'. The question asks for another.",
                ),
            ),
        ),
    }
    return Case(
        f"Reliability lab: {clock.extent(data)}, simulated", questions, data, given={"target_intensity": target}
    )
