"""How `portfolio` scales, alone and on Dask, and how a large tracker does. All of the data are simulated."""

import tempfile
import time
import tracemalloc
from collections.abc import Callable
from pathlib import Path

import numpy as np
from distributed import Client, LocalCluster
from simulated_tracker import tracker

import srm_widgets as srm
from srm_widgets.study import standings
from srm_widgets.study.study import state_of

ROUNDS = 5


def records(count: int) -> dict[int, srm.FailureCounts]:
    rng = np.random.default_rng(0)
    return {k: srm.FailureCounts(rng.poisson(12 * np.exp(-np.arange(52) / rng.uniform(10, 80)))) for k in range(count)}


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def megabytes(work: Callable[[], object]) -> float:
    """The most that the work holds at once in this process."""
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def on_dask() -> None:
    few, many = records(2000), records(10_000)
    options = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(**options) as cluster, Client(cluster) as client:

        def run(chosen: dict, progress: object = False) -> object:
            return srm.portfolio(chosen, executor=client.get_executor(), progress=progress)

        run(records(64))
        for _ in range(ROUNDS):
            alone, both = seconds(lambda: srm.portfolio(few, progress=False)), seconds(lambda: run(few))
            print(f"2,000 records: {alone:.1f} s alone, {both:.1f} s on two workers; {alone / both:.2f} times as fast")
        # Tracing memory slows this process, so both sizes are timed with it on.
        for chosen in (few, many):
            start, peak = time.perf_counter(), megabytes(lambda chosen=chosen: run(chosen))
            print(f"{len(chosen):,} records on two workers: {time.perf_counter() - start:.0f} s, {peak:.0f} MB here")

        def end_a_worker(done: int, count: int) -> None:
            if done == 100:
                cluster.workers[0].process.process.terminate()

        same = run(some := records(400), end_a_worker).equals(srm.portfolio(some, progress=False))
        print(f"With a worker ended on the way, the results are {'the same' if same else 'NOT THE SAME'}")


def large_tracker(issues: int, folder: Path) -> None:
    path, components = folder / "tracker.csv", {f"Component {k}": 1 / 50 for k in range(50)}
    tracker(round(issues / 0.92), components).to_csv(path, index=False)
    study = srm.Study()
    steps = {
        "read and fit": lambda: study.update(data=path),
        "overview": lambda: str(srm.assess(study.data, open_defects=issues // 100)),
        "table of parts": lambda: standings.standings(state_of(study), "Component/s"),
        "one part": lambda: study.update(part=("Component/s", "Component 7")),
        "save": lambda: study.save(folder / "tracker.srm.json"),
    }
    times = ", ".join(f"{name} {seconds(step):.2f} s" for name, step in steps.items())
    print(f"{study.data.n_failures:,} issues: {times}; at most {max(map(megabytes, steps.values())):.0f} MB")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        for size in (1000, 10_000, 100_000):
            large_tracker(size, Path(scratch))
    on_dask()
