"""The time of `compare`, all its backtests, a forecast, a report and a portfolio, and of ranking every Cox subset.

    python benchmarks/comparison.py [CHECKOUT]

Given the folder of another version, it times that one too, turn by turn. Each figure is the median processor time
of several runs. A machine's speed drifts, so a ratio is the median of those between neighbouring runs.
"""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd

import srm_widgets as srm

DATASETS = ("musa_sys1", "musa_sys5", "tohma", "printer1")
RUNS = {"compare": 11, "backtests": 7, "forecast": 21, "report": 7, "portfolio": 7}
RECORDS = 20


def seconds(work: Callable[[], object]) -> float:
    start = time.process_time()
    work()
    return time.process_time() - start


def work_of(task: str, data: object, folder: Path) -> Callable[[], object]:
    if task == "backtests":
        return srm.compare(data).backtests
    return {
        "compare": lambda: srm.compare(data),
        "forecast": lambda: srm.forecast(data).failures(data.end / 5).interval(),
        "report": lambda: srm.Study(data).report(folder / "report.html"),
        "portfolio": lambda: srm.portfolio(dict.fromkeys(range(RECORDS), data), progress=False),
    }[task]


def serve() -> None:
    """Times each task that is named on the standard input."""
    for line in sys.stdin:
        task, data = line.split()[0], srm.datasets.load(line.split()[1])
        with tempfile.TemporaryDirectory() as folder:
            print(seconds(work_of(task, data, Path(folder))) / (RECORDS if task == "portfolio" else 1), flush=True)


def worker(checkout: Path) -> Callable[[str], float]:
    """Has a process of its own, on that version, time a task."""
    command, env = [sys.executable, __file__, "--serve"], os.environ | {"PYTHONPATH": str(checkout)}
    process = subprocess.Popen(command, env=env, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)

    def timed(task: str) -> float:
        print(task, file=process.stdin, flush=True)
        return float(process.stdout.readline())

    return timed


def subsets() -> None:
    effort = dict(zip("EFC", np.random.default_rng(0).gamma(2, 2, (3, 17)), strict=True))
    truth = {"omega": 70, "b": 0.03, "beta_E": 0.1, "beta_F": 0.05, "beta_C": 0.1}
    data = srm.simulate("cox_geometric", truth, 17, effort=effort)
    hazards = [name for name in srm.models.catalog().index if name.startswith("cox_")]
    ordinary = min(seconds(lambda: srm.compare(data.with_details(effort=None))) for _ in range(3))
    every = min(seconds(lambda: srm.compare(data.with_details(), hazards, subsets=True)) for _ in range(3))
    print(f"64 fits of 17 simulated intervals: {every:.2f} s, {every / ordinary:.1f} times compare without the effort")


def main() -> None:
    if sys.argv[1:] == ["--serve"]:
        serve()
        return
    checkouts = [Path(__file__).parents[1], *map(Path, sys.argv[1:])]
    workers = dict(zip(("this", "other"), map(worker, checkouts), strict=False))
    tasks = [f"{task} {name}" for task, runs in RUNS.items() for name in DATASETS for _ in range(runs)]
    times = pd.DataFrame([{name: timed(task) for name, timed in workers.items()} for task in tasks], tasks)
    if "other" in times:
        times["times as fast"] = times["other"] / times["this"]
    print(times.groupby(level=0, sort=False).median().round(3).to_string())
    subsets()


if __name__ == "__main__":
    main()
