"""Learns the forecast's constants: `python benchmarks/learn_forecast.py CORPUS [--fold K]`.

It prints them for forecasting/constants.py. With --fold, it learns without that share of the groups and writes the
constants to forecast_folds.json, from which benchmarks/forecast.py scores each group with constants that never saw it.
Every search starts from the same round numbers. It takes a few minutes.
"""

import argparse
import json
from collections.abc import Callable
from pathlib import Path

import cma
import forecast_cases as fc
import numpy as np

from srm_widgets._numeric import Array
from srm_widgets.model_free import earlier, paths, regimes
from srm_widgets.model_free.constants import Constants

FOLDS, FOLDS_FILE = 4, Path(__file__).with_name("forecast_folds.json")
PATHS = 128
RESTRAINT = 0.003
"""The cost of a constant's straying one step from its start, which keeps noise in the cases from moving it far."""
# Where each constant starts, its step, and its bounds.
OWN = {
    "no_trend": (2, 1.5, -4, 4),
    "slow_decline": (1, 1.5, -4, 4),
    "peak": (2, 1.5, -4, 4),
    "wandering": (1.5, 1.5, -4, 4),
    "bursts": (-1, 1.5, -4, 4),
    "sharpness": (1.5, 0.5, 0.5, 2.5),
    "settling": (0.2, 0.1, 0.15, 1),
    "reversion": (0.5, 0.25, 0, 1),
    "drift": (0.5, 0.25, 0, 2),
    "rise_damping": (5, 4, 0, 20),
    "spread": (0.5, 0.2, 0, 2),
    "spread_if_few": (1, 0.3, 0, 2),
}
BORROWED = {
    "borrowing": (2, 1.5, -3, 6),
    "outgrowing": (0.5, 0.3, 0.3, 2),
    "likeness": (1, 0.3, 0.2, 2),
    "ageing": (0.5, 0.5, 0, 3),
    "narrowing": (0.4, 0.2, 0, 0.7),
}
# Each kind of case: its weight, and a usual loss by which to scale its own.
OWN_KINDS = {
    "release": (0.45, 0.2),
    "project": (0.2, 0.15),
    "early": (0.11, 0.3),
    "musa": (0.2, 0.1),
    "other": (0.04, 0.2),
}
BORROWED_KINDS = {"early": (0.55, 0.3), "later": (0.25, 0.2), "strangers": (0.2, 0.3)}


def stacked(parts: list) -> tuple:
    """In single precision, for speed."""
    fields = map(np.stack, zip(*parts, strict=True))
    return type(parts[0])(*(each.astype(np.float32) if each.dtype == float else each for each in fields))


class Batch:
    """Many cases, forecast at once. The rates are added up from `points` waits in the horizon."""

    def __init__(self, cases: list[fc.Case], points: int = 2) -> None:
        self.kinds, self.outcomes = np.array([case.kind for case in cases]), fc.outcomes(cases)
        self.evidence = stacked([regimes.evidence(case.past) for case in cases])
        self.horizons = np.array([[case.horizon / case.past.end] for case in cases], np.float32)
        self.targets = np.array([case.target * case.past.end for case in cases])
        nodes, self.weights = (np.float32(each / 2) for each in np.polynomial.legendre.leggauss(points))
        self.waits = self.horizons * (0.5 + nodes)
        # Each case has deviates of its own, so that the constants cannot fit the quirks of one small set.
        sets = [paths.deviates(PATHS, 1 + PATHS * index) for index in range(len(cases))]
        self.z = np.stack(sets, axis=1, dtype=np.float32)[:, :, None]

    def draw(self, constants: Constants) -> paths.Paths:
        return paths.draw(self.evidence, self.waits, constants, self.z)

    def scores(self, drawn: paths.Paths) -> Array:
        added = (self.horizons * (self.weights @ np.exp(drawn.log_rates)))[:, None]
        means = drawn.with_bursts(added, self.horizons)[:, 0]
        # The square root of a Poisson count is nearly normal, with a standard deviation of a half.
        counts = np.maximum(np.sqrt(means + 0.125) + self.z[6, :, 0] / 2, 0) ** 2 - 0.375
        return fc.scores(np.sort(counts)[:, (fc.LEVELS * PATHS).astype(int)].clip(0), *self.outcomes)

    def loss(self, scores: Array, kinds: dict) -> float:
        present = {kind: each for kind, each in kinds.items() if kind in self.kinds}
        means = {kind: scores[self.kinds == kind].mean(axis=0) for kind in present}
        return sum(
            weight * (means[kind][1] / usual + means[kind][2] / 0.2) / 2 for kind, (weight, usual) in present.items()
        )

    def needed(self, constants: Constants) -> Array:
        """When the 5%, 50% and 95% points of the rate first reach the target; 99 for never."""
        waits = np.array([0, 0.12, 0.25, 0.5, 1, 4], np.float32)
        drawn = paths.draw(self.evidence, np.tile(waits, (len(self.targets), 1)), constants, self.z)
        above = np.sort(drawn.log_rates)[..., [6, 64, 121]].mT - np.log(self.targets)[:, None, None]
        k = (above <= 0).argmax(axis=-1)
        before, after = (np.take_along_axis(above, each[..., None], -1)[..., 0] for each in (k - 1, k))
        crossing = waits[k - 1] + before / (before - after + 1e-12) * (waits[k] - waits[k - 1])
        return np.where(above[..., 0] <= 0, 0, np.where((above <= 0).any(axis=-1), crossing, 99))


def own_objective(cases: list[fc.Case]) -> Callable[[Constants], float]:
    """The losses on real records, with penalties for ranges that hold too seldom or too often, and for a wrong
    `testing_needed` where the truth is known."""
    runs = 40
    # Musa's few cases are drawn three times over, to steady their score.
    real, made = Batch(cases + 2 * [case for case in cases if case.kind == "musa"]), Batch(fc.simulated(runs, seed=1))
    growing = np.isin(made.kinds, list(fc.CURVES))

    def objective(constants: Constants) -> float:
        scores = real.scores(real.draw(constants))
        seldom = max(0.885 - scores[np.isin(real.kinds, ["release", "project"]), 0].mean(), 0)
        often = max(scores[real.kinds == "musa", 0].mean() - 0.935, 0)
        needed = made.needed(constants)
        low, median, high = needed[growing].reshape(-1, runs, 3).transpose(2, 0, 1)
        errors = np.abs(np.log((median.clip(0, 4) + 0.08) / (fc.NEEDED + 0.08))).mean()
        bias = (np.abs(np.log(np.median(median, axis=1).clip(0.01, 4) / fc.NEEDED)) - 0.45).clip(0).mean()
        misses = (((low > fc.NEEDED) | (high < fc.NEEDED)).mean(axis=1) - 0.13).clip(0).mean()
        truth = 0.02 * errors + 0.25 * bias + 0.3 * misses + 0.3 * made.scores(made.draw(constants))[:, 2].mean()
        truth += 0.03 * np.mean(needed[~growing, 1] < 1)
        return (
            real.loss(scores, OWN_KINDS)
            + 3 * scores[real.kinds == "musa", 1].mean()
            + 0.5 * seldom
            + 0.3 * often
            + truth
        )

    return objective


def borrowed_objective(cases: list[fc.Case], own: Constants) -> Callable[[Constants], float]:
    batch = Batch(cases, points=6)
    known = stacked(
        [earlier.predecessors(case.past, case.earlier, waits) for case, waits in zip(cases, batch.waits, strict=True)]
    )
    alone = batch.draw(own)

    def objective(constants: Constants) -> float:
        scores = batch.scores(earlier.borrow(alone, known, batch.waits, constants))
        return batch.loss(scores, BORROWED_KINDS) + 0.5 * max(0.88 - scores[batch.kinds == "early", 0].mean(), 0)

    return objective


def search(objective: Callable[[Constants], float], base: Constants, free: dict, trials: int) -> Constants:
    start, step, low, high = np.array(list(free.values()), float).T

    def at(x: Array) -> Constants:
        return base._replace(
            **{name: float(f"{value:.3g}") for name, value in zip(free, start + x * step, strict=True)}
        )

    options = {"bounds": [list((low - start) / step), list((high - start) / step)], "seed": 1, "verbose": -9}
    strategy = cma.CMAEvolutionStrategy(np.zeros(len(free)), 0.45, options)
    strategy.optimize(lambda x: objective(at(x)) + RESTRAINT * x @ x, maxfun=trials)
    return at(strategy.result.xfavorite)


def folds(cases: list[fc.Case]) -> list[list[str]]:
    """Whole groups, dealt out from the largest to whichever fold has fewest cases."""
    groups, sizes = np.unique([case.group for case in cases], return_counts=True)
    dealt, totals = [[] for _ in range(FOLDS)], np.zeros(FOLDS)
    for index in np.argsort(-sizes, kind="stable"):
        dealt[totals.argmin()].append(str(groups[index]))
        totals[totals.argmin()] += sizes[index]
    return dealt


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path)
    parser.add_argument("--fold", type=int, choices=range(FOLDS))
    given = parser.parse_args()
    early = fc.with_earlier(given.corpus, "early", fc.EARLY)
    corpus, bundled = fc.corpus(given.corpus), fc.musa() + fc.others()
    left_out = [] if given.fold is None else folds(corpus)[given.fold] + folds(bundled)[given.fold]

    def kept(cases: list[fc.Case]) -> list[fc.Case]:
        return [case for case in cases if case.group not in left_out]

    constants = search(own_objective(kept(corpus + bundled + early)), Constants(), OWN, 550)
    borrowing = kept(early + fc.with_earlier(given.corpus, "later", fc.USUAL)) + fc.with_strangers(kept(early))
    constants = search(borrowed_objective(borrowing, constants), constants, BORROWED, 250)
    print(constants)
    if left_out:
        saved = json.loads(FOLDS_FILE.read_text()) if FOLDS_FILE.exists() else {}
        saved[str(given.fold)] = {"left_out": left_out, "constants": constants._asdict()}
        FOLDS_FILE.write_text(json.dumps(saved, indent=1, sort_keys=True) + "\n")


if __name__ == "__main__":
    main()
