"""Times the 352 reference fits, and measures them against the best log-likelihoods known."""

import platform
import time
from pathlib import Path

import pandas as pd

import srm_widgets as srm

REFERENCE = Path(__file__).parents[1] / "tests" / "fitting" / "best_log_likelihood.csv"


def measure(dataset: str, model: str) -> tuple[float, float, str]:
    """The least of three times, in milliseconds, the log-likelihood and the status."""
    data, times = srm.datasets.load(dataset), []
    for _ in range(3):
        start = time.perf_counter()
        fit = srm.fit(model, data)
        times.append(1000 * (time.perf_counter() - start))
    return min(times), fit.log_likelihood, fit.status


def main() -> None:
    table = pd.read_csv(REFERENCE)
    table[["ms", "reached", "status"]] = list(map(measure, table.dataset, table.model))
    ms, short = table.ms.astype(float), table.log_likelihood - table.reached.astype(float)
    print(f"Python {platform.python_version()} on {platform.machine()}")
    print(ms.groupby(table.model).agg(["sum", "median"]).round(1))
    print(f"{len(table)} fits: {ms.sum() / 1000:.2f} s in all, median {ms.median():.1f} ms")
    print(f"Statuses: {table.status.value_counts().to_dict()}")
    print(f"Furthest below the best known: {short.max():.5f}; more than 0.01 above it: {(short < -0.01).sum()} fits")


if __name__ == "__main__":
    main()
