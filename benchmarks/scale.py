"""How time and memory grow with the record, on simulated failures. Linux and macOS only."""

import gc
import resource
import sys
import time
import tracemalloc
from collections.abc import Callable
from itertools import cycle, islice

from ipywidgets.widgets.widget import _instances

import srm_widgets as srm
from srm_widgets.data.records import Record


def simulated(failures: int) -> Record:
    return srm.simulate("weibull", {"a": 1.2 * failures, "shape": 0.9, "scale": 52}, 100)


def seconds(work: Callable[..., object], *arguments: object) -> float:
    start = time.perf_counter()
    work(*arguments)
    return time.perf_counter() - start


def main() -> None:
    srm.compare(simulated(1000))
    thousand = simulated(1000)
    forecast, compare = seconds(lambda: srm.forecast(thousand).failures(20).interval()), seconds(srm.compare, thousand)
    print(f"1,000 failures: a forecast takes {forecast:.3f} s, compare {compare:.2f} s; ratio {forecast / compare:.2f}")
    small, large = (seconds(srm.compare, simulated(failures)) for failures in (10_000, 100_000))
    print(f"compare: {small:.2f} s on 10,000 failures, {large:.2f} s on 100,000; ratio {large / small:.1f}")

    million = simulated(1_000_000)
    times = {name: seconds(srm.fit, name, million) for name in srm.compare(thousand).table.index}
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    slowest = max(times, key=times.__getitem__)
    print(f"A million failures: goel_okumoto {times['goel_okumoto']:.2f} s, {slowest} {times[slowest]:.1f} s")
    print(f"Peak memory of the process after every model: {peak:.0f} MB")

    bench = srm.Workbench("ntds", tab="Data")
    _ = bench.model_id  # This sends it, as showing it would.
    bench.tab = "Fit"
    names, models = (
        cycle(["musa_sys1", "tohma", "ntds", "tropico"]),
        cycle(["weibull", "power_law", "gamma", "pareto", "delayed_s"]),
    )
    tracemalloc.start()
    for done in (20, 120, 220):
        for data, model in islice(zip(names, models, strict=False), 20 if done == 20 else 100):
            bench.study.update(data=data, model=model)
        gc.collect()
        print(
            f"After {done} switches: {len(_instances)} widgets, {tracemalloc.get_traced_memory()[0] / 1e6:.2f} MB held"
        )


if __name__ == "__main__":
    main()
