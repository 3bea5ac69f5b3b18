"""The exercises. Each draws a case at random, and gives None if that case has no clear answers."""

import hashlib
import itertools
from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from srm_widgets._text import unknown
from srm_widgets.analysis.comparison import compare
from srm_widgets.analysis.trend import laplace
from srm_widgets.architecture.system import Architecture
from srm_widgets.classroom.marking import Exercise, Task
from srm_widgets.data import clock
from srm_widgets.data.base import labelled
from srm_widgets.fitting.fit import fit
from srm_widgets.fitting.simulation import simulate
from srm_widgets.forecasting.demonstration import demonstration

_AVERAGE = "That is the average rate so far. The intensity now is the slope of the curve at the end of the record."
_LOWEST_RATE = 0.01
"""Failures a day. A best fit can drop to nothing at the record's end, and its rate then makes no target."""


def exercise(name: str, student: object = "demo") -> Exercise:
    """One student's version of "fit_by_hand", "reliability_lab" or "critical_module".

    `student` is a name or a number. Letter case and spaces around it do not matter.
    """
    if name not in _EXERCISES:
        raise ValueError(unknown("exercise", name, _EXERCISES))
    student = int(student) if isinstance(student, float) and student.is_integer() else student
    digest = hashlib.sha256(f"{name}/{str(student).strip().casefold()}".encode()).digest()
    rng = np.random.default_rng(int.from_bytes(digest))
    return next(filter(None, map(_EXERCISES[name], itertools.repeat(rng))))


def answer_key(name: str, students: Iterable[object]) -> pd.DataFrame:
    """A row of answers for each student."""
    students = [students] if isinstance(students, str) else list(students)
    return pd.DataFrame([exercise(name, each).answers() for each in students], pd.Index(students, name="student"))


def _fit_by_hand(rng: np.random.Generator) -> Exercise | None:
    end = 100 * int(rng.integers(3, 10))
    truth = {"a": rng.uniform(70, 160), "b": rng.uniform(1.6, 2.6) / end}
    data = simulate("goel_okumoto", truth, end, unit="hours", seed=int(rng.integers(2**31)))
    data = labelled(data, note="Simulated for this exercise, not observed.")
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
    return Exercise(f"Fit by hand: {clock.extent(data)}, simulated", questions, data)


def _log_likelihood(best: Any, given: Any) -> float:
    try:
        return float(best.with_params(a=given["a"], b=given["b"]).log_likelihood)
    except (TypeError, ValueError, LookupError):
        return -np.inf


def _reliability_lab(rng: np.random.Generator) -> Exercise | None:
    truth = {"a": rng.uniform(250, 450), "mu": rng.uniform(2.3, 2.7), "sigma": rng.uniform(0.55, 0.8)}
    data = simulate("log_normal", truth, 40, intervals=40, unit="days", seed=int(rng.integers(2**31)))
    data = labelled(data, note="Simulated for this exercise, not observed.")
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
    return Exercise(
        f"Reliability lab: {clock.extent(data)}, simulated", questions, data, given={"target_intensity": target}
    )


def _critical_module(rng: np.random.Generator) -> Exercise | None:
    names = ["login", "search", "product", "basket", "payment", "receipt"]
    modules = {
        name: {"reliability": round(1 - rng.uniform(0.002, 0.02), 3), "test_cost": int(rng.integers(1, 6))}
        for name in names
    }
    skip, again, back = (round(rng.uniform(*ends), 2) for ends in ((0.1, 0.4), (0.3, 0.7), (0.1, 0.4)))
    forks = {
        "login": ("product", skip, "search"),
        "product": ("search", again, "basket"),
        "basket": ("search", back, "payment"),
    }
    transitions = {("search", "product"): 1.0, ("payment", "receipt"): 1.0}
    for source, (one, chance, other) in forks.items():
        transitions |= {(source, one): chance, (source, other): round(1 - chance, 2)}
    system = Architecture(modules, transitions, "login", "receipt")
    table, plan = system.table(), system.allocate(10)
    slopes, spend = table["sensitivity"].nlargest(2), plan.table["spend"].nlargest(2)
    weakest = table["reliability"].idxmin()
    if slopes.iloc[0] < 1.02 * slopes.iloc[1] or spend.iloc[0] < 1.1 * spend.iloc[1] or weakest == slopes.index[0]:
        return None
    questions = {
        "failure_probability": Task(
            system.failure_probability(),
            "Take the system's reliability from 1.",
            (
                (system.reliability(), "That is the reliability. Take it from 1."),
                (
                    1 - float(np.prod(table["reliability"].to_numpy())),
                    "That visits each module once, but users go round loops.",
                ),
            ),
        ),
        "critical_module": Task(
            slopes.index[0],
            "Rank the modules by sensitivity.",
            ((weakest, "That is the least reliable one. Sensitivity is about how often a module is visited."),),
        ),
        "largest_share": Task(
            spend.index[0], "Rank the modules by their share of a budget of 10. The cost of testing counts too."
        ),
        "failure_probability_after": Task(
            1 - plan.after,
            "Use system.allocate(10), and take its reliability afterwards from 1.",
            ((plan.after, "That is the reliability."),),
        ),
    }
    return Exercise("The critical module of an invented web shop", questions, system=system, given={"budget": 10})


_EXERCISES = {"fit_by_hand": _fit_by_hand, "reliability_lab": _reliability_lab, "critical_module": _critical_module}
