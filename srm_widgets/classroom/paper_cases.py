"""The exercises on three papers' ideas. Each draws a case, or gives None if that case has no clear answers."""

from typing import cast

import numpy as np
import scipy

from srm_widgets.classroom.case import Case, Task, drawn
from srm_widgets.data import clock
from srm_widgets.fitting.fit import Fit, fit
from srm_widgets.fitting.papers.hypergeometric import HypergeometricFit
from srm_widgets.fitting.papers.shanthikumar import BinomialFit

_OFF_THE_HEADLINE = 0.05
"""The tolerance for a number of faults that the screen rounds to a whole one."""
_FEWEST_LEFT = 12


def fixes_that_fail(rng: np.random.Generator) -> Case | None:
    end = 100 * int(rng.integers(3, 10))
    truth = {"N": int(rng.integers(90, 260)), "phi": rng.uniform(1.6, 2.4) / end, "p": rng.uniform(0.5, 0.8)}
    data = drawn(rng, "shanthikumar_constant", truth, end, unit="hours")

    def left(p: float) -> float:
        return fit("shanthikumar_constant", data, {"p": p}).remaining_faults

    best = cast(BinomialFit, fit("shanthikumar_constant", data))
    p, perfect = best.params["p"], left(1)
    if not (0.45 < p < 0.85 and _are_readable(best) and perfect > _FEWEST_LEFT):
        return None
    limit = round(left(p * rng.uniform(0.5, 0.75)))
    questions = {
        "p": Task(
            p,
            "Click Best fit, and read the slider of the chance that a fix works.",
            (
                (
                    best.fix_probability["n / sum of u"],
                    "That is faults over failures. Some failed fixes have yet to show.",
                ),
            ),
        ),
        "remaining_faults": Task(
            best.remaining_faults,
            "Click Best fit, and read the headline.",
            ((perfect, "That counts only the faults that were never seen. Some that were seen are still there."),),
            _OFF_THE_HEADLINE,
        ),
        "remaining_if_fixes_work": Task(perfect, "Drag p to 1, and read the headline.", tolerance=_OFF_THE_HEADLINE),
        "lowest_p": Task(
            float(scipy.optimize.brentq(lambda p: left(p) - limit, 0.05, 1, xtol=1e-4)),
            "Drag p down until the headline shows the fault limit, and read the slider.",
            tolerance=0.06,
        ),
    }
    return Case(f"Fixes that fail: {clock.extent(data)}, simulated", questions, data, given={"fault_limit": limit})


def fixes_that_add_faults(rng: np.random.Generator) -> Case | None:
    truth = {
        "m": int(rng.integers(200, 700)),
        "p": rng.uniform(0.07, 0.11),
        "a": rng.uniform(0.15, 0.3),
        "b": rng.uniform(-2, -0.5),
    }
    data = drawn(rng, "hgdm_imperfect", truth, 30, unit="days")
    plain, best = fit("hgdm", data), cast(HypergeometricFit, fit("hgdm_imperfect", data))
    m, speed = best.params["m"], best.params["a"]
    if not (_are_readable(best) and plain.status == "ok" and 0.1 < speed < 0.5 and 1.05 * m < data.n_failures):
        return None
    (by_model, by_paper), slow = best.introduced, round(speed / 2, 2)
    slower = best.with_params(a=slow).remaining_faults
    if not 1.3 * best.remaining_faults < slower < data.n_failures:
        return None
    questions = {
        "faults_if_perfect": Task(plain.params["m"], "Choose the model Hyper-geometric, and read the slider of m."),
        "initial_faults": Task(
            m,
            "Choose the model Hyper-geometric (imperfect), click Best fit, and read the slider of m.",
            ((plain.params["m"], "That is the plain model's m, which takes the added faults for initial ones."),),
        ),
        "introduced": Task(
            by_model,
            "Open Estimates, intervals and method, and read Faults introduced.",
            ((by_paper, "That is the failures seen less m, which leaves out the faults that are not yet found."),),
        ),
        "remaining_if_slow": Task(
            slower,
            "Click Best fit, and leave Refit the others off. Then set a to the slow learning speed.",
            ((best.remaining_faults, "That is for the best fit. Set a to the slow learning speed first."),),
            _OFF_THE_HEADLINE,
        ),
    }
    about = f"Fixes that add faults: {clock.extent(data)}, simulated"
    return Case(about, questions, data, given={"slow_learning": slow})


def growing_program(rng: np.random.Generator) -> Case | None:
    end, first = 100 * int(rng.integers(3, 10)), 1000 * int(rng.integers(2, 9))
    second = round(first * rng.uniform(1.4, 1.9), -2)
    sizes = {0: first, 0.25 * end: second, 0.55 * end: round(second * rng.uniform(1.3, 1.6), -2)}
    truth = {"lambda0": rng.uniform(60, 180), "phi": rng.uniform(4, 6) / end}
    data = drawn(rng, "chang_leu_evolving", truth, end, unit="hours", size=sizes)
    fixed_size, best = fit("chang_leu", data), fit("chang_leu_evolving", data)
    if not (_are_readable(best, fixed_size) and best.log_likelihood > fixed_size.log_likelihood + 2):
        return None
    start, left = best.params["lambda0"], best.remaining_faults
    high = round(2 * start, -1)
    questions = {
        "remaining_if_fixed_size": Task(
            fixed_size.remaining_faults,
            "Choose the model Chang-Leu, and read the headline.",
            tolerance=_OFF_THE_HEADLINE,
        ),
        "initial_faults": Task(
            start,
            "Choose the model Chang-Leu (evolving), click Best fit, and read the slider of the initial faults.",
            (
                (
                    fixed_size.params["lambda0"],
                    "That is the basic model's, which has all the code there from the start.",
                ),
            ),
        ),
        "remaining_faults": Task(
            left,
            "Choose the model Chang-Leu (evolving), click Best fit, and read the headline.",
            ((fixed_size.remaining_faults, "That is the basic model's, which does not know that the program grew."),),
            _OFF_THE_HEADLINE,
        ),
        "remaining_from_high_start": Task(
            best.with_params(lambda0=high).remaining_faults,
            "Click Best fit, and leave Refit the others off. Then set the initial faults to the high start.",
            ((left * high / start, "That is in proportion to the start. Part of the estimate comes from the data."),),
            _OFF_THE_HEADLINE,
        ),
    }
    return Case(f"A program that grows: {clock.extent(data)}, simulated", questions, data, given={"high_start": high})


def _are_readable(*fits: Fit) -> bool:
    """Whether each headline gives a number of faults left, and one that its rounding does not spoil."""
    return all(each.status == "ok" and _FEWEST_LEFT < each.remaining_faults < each.data.n_failures for each in fits)
