"""The time of `compare` and of all its backtests, and of ranking every Cox hazard with every subset of covariates.

    python benchmarks/comparison.py [CHECKOUT]

Given the folder of another version, it times that one too, turn by turn, and prints the ratios. Each figure is the
least processor time of three runs.
"""

import json
import os
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd

import srm_widgets as srm

DATASETS = ("musa_sys1", "musa_sys5", "tohma", "musa_sys1_daily", "printer1")


def seconds(work: Callable[[], object]) -> float:
    start = time.process_time()
    work()
    return time.process_time() - start


def one_run() -> dict[str, float]:
    srm.compare(srm.datasets.load("ntds"))
    srm.compare(srm.datasets.load("printer2"))
    times = {}
    for name in DATASETS:
        data = srm.datasets.load(name)
        times[f"compare, {name}"] = seconds(lambda data=data: srm.compare(data))
        times[f"all backtests, {name}"] = seconds(srm.compare(data).backtests)
    return times


def run_in(checkout: Path) -> dict[str, float]:
    command, env = [sys.executable, __file__, "--one-run"], os.environ | {"PYTHONPATH": str(checkout)}
    return json.loads(subprocess.run(command, env=env, check=True, capture_output=True).stdout)


def subsets() -> None:
    effort = dict(zip("EFC", np.random.default_rng(0).gamma(2, 2, (3, 17)), strict=True))
    truth = {"omega": 70, "b": 0.03, "beta_E": 0.1, "beta_F": 0.05, "beta_C": 0.1}
    data = srm.simulate("cox_geometric", truth, 17, effort=effort)
    hazards = [name for name in srm.models.catalog().index if name.startswith("cox_")]
    ordinary = min(seconds(lambda: srm.compare(data.with_details(effort=None))) for _ in range(3))
    every = min(seconds(lambda: srm.compare(data, hazards, subsets=True)) for _ in range(3))
    print(f"64 fits of 17 simulated intervals: {every:.2f} s, {every / ordinary:.1f} times compare without the effort")


def main() -> None:
    if sys.argv[1:] == ["--one-run"]:
        print(json.dumps(one_run()))
        return
    checkouts = dict(zip(("this", "other"), [Path(__file__).parents[1], *map(Path, sys.argv[1:])], strict=False))
    runs = [pd.DataFrame({name: run_in(path) for name, path in checkouts.items()}) for _ in range(3)]
    table = pd.concat(runs).groupby(level=0).min()
    if "other" in table:
        table["times as fast"] = table["other"] / table["this"]
    print(table.round(2).to_string())
    subsets()


if __name__ == "__main__":
    main()
