"""How often a fit gets a caution: on each model's own simulations, where it should be rare, and on real records.

    python benchmarks/cautions.py [--runs 100] [--corpus FOLDER] [--models NAME ...]

The simulations also test the p-values of `compare`, which should be uniform there. FOLDER holds a `weekly.csv` whose
column `opened` has each record's counts, with spaces between.
"""

import argparse
from collections import Counter
from collections.abc import Iterable
from pathlib import Path

import numpy as np
import pandas as pd

import srm_widgets as srm
from srm_widgets.analysis.goodness import goodness
from srm_widgets.analysis.predictions import kolmogorov
from srm_widgets.data import clock
from srm_widgets.fitting.fit import solution_of
from srm_widgets.fitting.judge import judge
from srm_widgets.models.base import REGISTRY


def own_simulations(name: str, dataset: str, runs: int) -> dict[str, float]:
    """The model is fitted to a real record, and then to records simulated from that fit."""
    truth = srm.fit(name, srm.datasets.load(dataset), method="ml")
    fits = [srm.fit(name, truth.simulate(seed), method="ml") for seed in range(runs)]
    p = np.array([goodness(solution_of(fit), seed)[1] for seed, fit in enumerate(fits) if solution_of(fit).usable])
    row = {"cautioned": np.mean([bool(fit.cautions) for fit in fits])}
    if len(p := p[~np.isnan(p)]):
        row |= {"p < 0.05": np.mean(p < 0.05), "p < 0.5": np.mean(p < 0.5), "distance from uniform": kolmogorov(p)}
    return row


def kinds(fits: Iterable[srm.Fit]) -> dict[str, int]:
    """Each fit counts once, under its gravest caution."""
    found = (judge(solution_of(fit)).cautions for fit in fits)
    return dict(Counter(cautions[0].kind.name if cautions else "none" for cautions in found).most_common())


def main() -> None:
    parser = argparse.ArgumentParser()
    parser.add_argument("--runs", type=int, default=100)
    parser.add_argument("--corpus", type=Path)
    parser.add_argument("--models", nargs="*", default=list(REGISTRY))
    options = parser.parse_args()
    records = [srm.datasets.load(name) for name in srm.datasets.catalog().index]
    print("Goel-Okumoto on the bundled sets:", kinds(srm.fit("goel_okumoto", data) for data in records))
    cuts = [(data, clock.cut_before(data, share * data.end)) for data in records for share in (0.5, 0.6)]
    early = [(srm.fit("goel_okumoto", data.between(0, cut)), data.n_failures) for data, cut in cuts]
    wrong = [fit for fit, total in early if fit.remaining_faults < min(20, total - fit.data.n_failures)]
    print(f"Cut at 50% and 60%, the {len(wrong)} fits that left under 20 faults, and too few:", kinds(wrong))
    if options.corpus:
        weeks = pd.read_csv(options.corpus / "weekly.csv")["opened"]
        corpus = [srm.FailureCounts(list(map(int, counts.split()))) for counts in weeks]
        print("Goel-Okumoto on the corpus:", kinds(srm.fit("goel_okumoto", data) for data in corpus))
    rows = {}
    for name in options.models:
        datasets = ("musa_sys1", "tohma", "printer1")
        dataset = next(each for each in datasets if not REGISTRY[name].refusal(srm.datasets.load(each)))
        rows[name] = own_simulations(name, dataset, options.runs)
    table = pd.DataFrame(rows).T
    print(table.round(2).to_string(na_rep=""), table.mean().round(3).to_string(), sep="\nOn average:\n")


if __name__ == "__main__":
    main()
