"""Scores the combined forecast against two baselines, and shows what its constants are worth on unseen projects.

Each record is cut at 40%, 60% and 80% of its end, and the failures in the next 20% of its length are forecast.
The baselines' means, in forecast_cases.csv, were computed independently.
"""

import itertools
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

import srm_widgets as srm
from srm_widgets._numeric import Array
from srm_widgets.data import clock
from srm_widgets.data.records import Record
from srm_widgets.forecasting.answers import count_quantiles
from srm_widgets.forecasting.blend import Design, Outlook, blend, trials

LEVELS = np.array([0.05, 0.25, 0.5, 0.75, 0.95])
NEVER = 1e12
"""A default that counts for so many past errors is never moved by them."""
DESIGNS = {
    "Nothing learnt": Design(weight_learning=0, spread_prior=NEVER),
    "Spread learnt": Design(weight_learning=0),
    "Weights too, gently (in use)": Design(),
    "Weights too, strongly": Design(weight_learning=2),
}
CONSTANTS = list(itertools.product([0.6, 1.2, 1.8, 2.4], [0.4, 0.5, 0.6, 0.7]))


class Case(NamedTuple):
    name: str
    past: Record
    horizon: float
    outcome: int

    def score(self, quantiles: Array) -> tuple[bool, float]:
        """Whether the 90% interval covers the outcome, and the scaled pinball loss."""
        errors = self.outcome - quantiles
        loss = np.maximum(LEVELS * errors, (LEVELS - 1) * errors).mean()
        return quantiles[0] <= self.outcome <= quantiles[-1], loss / (
            self.past.n_failures * self.horizon / self.past.end
        )


def cases(name: str, data: Record) -> Iterator[Case]:
    for share in (0.4, 0.6, 0.8):
        cut, stop = clock.cut_before(data, share * data.end), clock.cut_before(data, (share + 0.2) * data.end)
        if (past := data.between(0, cut)).n_failures >= 10:
            yield Case(f"{name}@{share}", past, stop - cut, round(clock.seen_by(data, stop)) - past.n_failures)


def tracker(seed: int) -> Record:
    """A simulated bug tracker: a rate that wanders, bursts after releases, and little growth."""
    rng = np.random.default_rng(seed)
    t = np.arange(n := rng.integers(60, 250))
    level = np.cumsum(rng.normal(0, rng.uniform(0.01, 0.1), n)) + rng.normal(0, 0.7) * t / n
    level += rng.normal(0, rng.uniform(0.1, 0.4), n)
    for release in rng.integers(0, n, rng.poisson(4)):
        level += rng.uniform(0.2, 1) * np.exp(-np.abs(t - release) / 6) * (t >= release)
    return srm.FailureCounts(rng.poisson(rng.uniform(3, 30) * np.exp(level)))


def report(label: str, scores: Array) -> float:
    covered, loss = np.mean(scores, axis=0)
    print(f"{label:58} {len(scores):4} cases  covers {covered:4.0%}  loss {loss:.4f}")
    return float(loss)


def shipped(chosen: list[Case]) -> Array:
    return np.array([case.score(srm.forecast(case.past).failures(case.horizon).quantile(LEVELS)) for case in chosen])


def left_out(chosen: list[Case], evidence: list[tuple], design: Design) -> Array:
    """Each project is scored with the shrink and spread that do best on all the other projects."""
    variants = [design._replace(shrink=shrink, spread=spread) for shrink, spread in CONSTANTS]
    scores = np.array(
        [
            [case.score(count_quantiles(blend(*known, each)[0].expected(case.horizon), LEVELS)) for each in variants]
            for case, known in zip(chosen, evidence, strict=True)
        ]
    )
    projects = np.array([case.name.split("@")[0].removesuffix("_daily") for case in chosen])
    best = [scores[projects != project, :, 1].mean(axis=0).argmin() for project in projects]
    return scores[np.arange(len(chosen)), best]


def main() -> None:
    reference = pd.read_csv(Path(__file__).with_name("forecast_cases.csv"), index_col="case")
    bundled = [case for name in srm.datasets.catalog().index for case in cases(name, srm.datasets.load(name))]
    musa = [
        Case(name, srm.datasets.load(name.split("@")[0]).between(0, row.cut), row.horizon, int(row.failures_after))
        for name, row in reference.iterrows()
    ]
    baselines = [
        report(
            label,
            np.array(
                [
                    case.score(count_quantiles(reference.loc[[case.name], column].to_numpy(float), LEVELS))
                    for case in musa
                ]
            ),
        )
        for label, column in (("Lowest AIC, Poisson", "lowest_aic_mean"), ("Recent rate, Poisson", "recent_rate_mean"))
    ]
    evidence = [(Outlook.of(case.past), trials(case.past)) for case in musa]
    runs = {"srm.forecast": shipped(musa)}
    runs |= {f"Projects left out: {label}": left_out(musa, evidence, design) for label, design in DESIGNS.items()}
    for label, scores in runs.items():
        loss = report(label, scores)
        print(f"{'':58} {loss / baselines[0]:.3f} of the lowest AIC's, {loss / baselines[1]:.3f} of the recent rate's")
    others = {
        "the other bundled sets": [case for case in bundled if not case.name.startswith("musa")],
        "simulated trackers": [case for seed in range(100, 140) for case in cases("tracker", tracker(seed))],
    }
    for label, chosen in others.items():
        report(f"srm.forecast on {label}", shipped(chosen))


if __name__ == "__main__":
    main()
