"""Scores the forecast: `python benchmarks/forecast.py [CORPUS]`. forecast_cases.py has the protocol.

"Left out" scores each group with the constants of forecast_folds.json, which were learnt without it.
"""

import json
import sys
import time
from pathlib import Path

import forecast_cases as fc
import numpy as np
import pandas as pd
from scipy import stats

import srm_widgets as srm
from srm_widgets._numeric import Array
from srm_widgets.data import clock
from srm_widgets.model_free.constants import LEARNT, Constants
from srm_widgets.model_free.prediction import predict

HERE = Path(__file__).parent
FOLDS = json.loads((HERE / "forecast_folds.json").read_text()).values()
WITHOUT = {group: Constants(**fold["constants"]) for fold in FOLDS for group in fold["left_out"]}


def scored(cases: list[fc.Case], *, left_out: bool) -> Array:
    futures = (predict(case.past, case.earlier, WITHOUT[case.group] if left_out else LEARNT) for case in cases)
    quantiles = [each.scenarios.quantiles(case.horizon, fc.LEVELS) for each, case in zip(futures, cases, strict=True)]
    return fc.scores(np.array(quantiles), *fc.outcomes(cases))


def counts(label: str, cases: list[fc.Case]) -> None:
    fc.report(f"{label}, as shipped", scored(cases, left_out=False))
    fc.report(f"{label}, left out", scored(cases, left_out=True))


def baselines(cases: list[fc.Case]) -> None:
    reference = pd.read_csv(HERE / "forecast_cases.csv")
    for label, column in (("lowest AIC", "lowest_aic_mean"), ("recent rate", "recent_rate_mean")):
        quantiles = stats.poisson.ppf(fc.LEVELS, reference[[column]].to_numpy())
        fc.report(f"Musa, {label} with a Poisson range", fc.scores(quantiles, *fc.outcomes(cases)))


def testing_needed() -> None:
    cases = fc.simulated(60, seed=2)
    print(f"testing_needed on 60 simulated records of each kind. For a growth curve the truth is {fc.NEEDED}.")
    for kind in dict.fromkeys(case.kind for case in cases):
        answers = [srm.forecast(each.past).testing_needed(intensity=each.target) for each in cases if each.kind == kind]
        if kind in fc.CURVES:
            holds = np.mean([each.low <= fc.NEEDED <= each.high for each in answers])
            print(f"  {kind:30} median {np.median([each.time for each in answers]):.2f}  range holds {holds:.0%}")
        else:
            promised = np.mean([each.status != "not reached" for each in answers])
            print(f"  {kind:30} told that it will fall by a quarter, or has: {promised:.0%}")


def faults_left(cases: list[fc.Case]) -> None:
    """What the rest of a record went on to find is itself only a floor under the faults that remained."""
    cases = [case for case in cases if 1.5 * case.past.end <= case.whole.end]
    views = [srm.assess(case.past) for case in cases]
    floors = np.array([view.at_least for view in views])
    soon = np.array([clock.seen_by(case.whole, 1.5 * case.past.end) - case.past.n_failures for case in cases])
    share = np.median((floors / soon.clip(1))[floors > 0])
    print(f"The floor held in {np.mean(floors <= soon):.1%} of {len(cases)} cases, within its own horizon.")
    print(f"It was above 0 in {np.mean(floors > 0):.0%}, and there at the median {share:.0%} of what came.")
    passed = [
        case.whole.n_failures - case.past.n_failures > view.remaining[1]
        for case, view in zip(cases, views, strict=True)
        if view.remaining
    ]
    print(
        f"A range of faults was given in {len(passed)} of them. The rest of the record passed its top in {sum(passed)}."
    )


def backlog(folder: Path, label: str, chosen: str) -> None:
    rows = []
    for whole, case in fc.trackers(folder, chosen):
        now, then = (whole.between(0, case.past.end + ahead) for ahead in (0, case.horizon))
        low, median, high = srm.forecast(now).backlog(case.horizon).quantile([0.05, 0.5, 0.95])
        errors = np.abs(np.array([median, now.n_open]) - then.n_open) / fc.outcomes([case])[1]
        rows.append([low <= then.n_open <= high, *errors])
    holds, ours, theirs = np.mean(rows, axis=0)
    print(f"Backlog of {label}: {len(rows)} cases, holds {holds:.1%}, error {ours / theirs:.3f} of that of no change")


def main() -> None:
    musa = fc.musa()
    baselines(musa)
    counts("Musa", musa)
    counts("The other bundled sets", fc.others())
    start = time.process_time()
    for case in musa:
        srm.forecast(case.past).failures(case.horizon).interval()
    print(f"A forecast takes {1000 * (time.process_time() - start) / len(musa):.0f} ms")
    testing_needed()
    if len(sys.argv) < 2:
        return
    folder = Path(sys.argv[1])
    corpus, early = fc.corpus(folder), fc.with_earlier(folder, "early", fc.EARLY)
    counts("Corpus", corpus)
    soon = [case._replace(horizon=4, outcome=case.whole.counts[len(case.past.counts) :][:4].sum()) for case in corpus]
    fc.report("Corpus, the next 4 weeks, left out", scored(soon, left_out=True))
    counts("Early, with earlier releases", early)
    fc.report("Early, without them, left out", scored([case._replace(earlier=()) for case in early], left_out=True))
    fc.report("Early, with another project's, left out", scored(fc.with_strangers(early), left_out=True))
    later = fc.with_earlier(folder, "later", fc.USUAL)
    fc.report("Later, with earlier releases, left out", scored(later, left_out=True))
    fc.report("Later, without them, left out", scored([case._replace(earlier=()) for case in later], left_out=True))
    backlog(folder, "releases", "release != ''")
    backlog(folder, "whole projects", "release == ''")
    faults_left(corpus)


if __name__ == "__main__":
    main()
