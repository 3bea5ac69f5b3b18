"""The 352 reference fits, side by side with pysrat in one process: how good they are, and how fast.

pysrat runs with its defaults. Install it with `pip install -e ".[benchmark]"`.
"""

import platform
import time
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

import pandas as pd
from pysrat.data import NHPPData
from pysrat.nhpp import models

import srm_widgets as srm

REFERENCE = Path(__file__).parents[1] / "tests" / "fitting" / "best_log_likelihood.csv"
PEERS = {
    "goel_okumoto": models.ExponentialNHPP,
    "gamma": models.GammaNHPP,
    "pareto": models.Pareto2NHPP,
    "weibull": models.LogExtremeValueMinNHPP,
    "log_logistic": models.LogLogisticNHPP,
    "log_normal": models.LogNormalNHPP,
    "log_gumbel_max": models.LogExtremeValueMaxNHPP,
    "inflection_s": models.TruncatedLogisticNHPP,
    "truncated_normal": models.TruncatedNormalNHPP,
    "truncated_gumbel_max": models.TruncatedExtremeValueMaxNHPP,
    "truncated_gumbel_min": models.TruncatedExtremeValueMinNHPP,
}


def timed(work: Callable[[], Any]) -> tuple[float, Any]:
    """The least of three runs, in milliseconds, and the result. A run of over 50 ms is not repeated."""
    times: list[float] = []
    while len(times) < 3 and sum(times) < 50:
        start = time.perf_counter()
        result = work()
        times.append(1000 * (time.perf_counter() - start))
    return min(times), result


def measure(dataset: str, model: str) -> dict[str, Any]:
    data = srm.datasets.load(dataset)
    if data.kind == "times":
        theirs = NHPPData.from_intervals(intervals=data.gaps, te=data.tail)
    else:
        theirs = NHPPData.from_intervals(counts=data.counts)
    our_ms, ours = timed(lambda: srm.fit(model, data))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        peer_ms, peer = timed(lambda: PEERS[model]().fit(theirs))
    return {"ms": our_ms, "pysrat ms": peer_ms, "ours": ours.log_likelihood, "pysrat": peer.llf_, "status": ours.status}


def main() -> None:
    measure("ntds", "gamma")  # Each side imports what it needs at its first call.
    table = pd.read_csv(REFERENCE)
    table = table.join(pd.DataFrame(map(measure, table.dataset, table.model)))
    totals = table.groupby("model")[["ms", "pysrat ms"]].sum()
    print(f"Python {platform.python_version()} on {platform.machine()}")
    print(totals.assign(faster=totals["pysrat ms"] / totals["ms"]).round(1))
    for label, (ours, theirs) in {"In all": totals.sum(), "Median": table[["ms", "pysrat ms"]].median()}.items():
        print(f"{label}: {ours:,.2f} ms against {theirs:,.2f} ms, {theirs / ours:.1f} times as fast")
    for who in ("ours", "pysrat"):
        short = table.log_likelihood - table[who]
        print(f"Below the best known, {who}: {(~(short <= 0.1)).sum()} by more than 0.1; at most {short.max():.5f}")
    above = table.ours - table.log_likelihood > 0.01
    print(f"Statuses: {table.status.value_counts().to_dict()}")
    print(f"More than 0.01 above the best known: {table.status[above].value_counts().to_dict()}")


if __name__ == "__main__":
    main()
