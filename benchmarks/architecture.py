"""Times the sparse solves at two sizes, and measures by simulation how often the system's interval holds the truth."""

import math
import platform
import time
from typing import Any

import numpy as np

import srm_widgets as srm

SIZES = (10_000, 100_000)
MOST_RATIO = 20
TRIALS = 1000


def random_graph(size: int, far: float) -> dict[str, Any]:
    """Each module leads to the next and to two within ten places. The share `far` of them also lead anywhere."""
    rng = np.random.default_rng(0)
    transitions = {}
    for source in range(size - 1):
        targets = {source + 1, *np.clip(source + rng.integers(-5, 11, 2), 0, size - 1).tolist()}
        if rng.random() < far:
            targets.add(int(rng.integers(size)))
        transitions |= {(source, target): 1 / len(targets) for target in targets}
    modules = dict(enumerate((1 - rng.random(size) / size).tolist()))
    return {"modules": modules, "transitions": transitions, "entry": 0, "exit": size - 1}


def seconds(arguments: dict[str, Any]) -> float:
    """The least processor time of three to build, check and solve the graph, with every sensitivity."""
    times = []
    for _ in range(3):
        start = time.process_time()
        system = srm.Architecture(**arguments)
        system.reliability(), system.sensitivity()
        times.append(time.process_time() - start)
    return min(times)


def coverage(fitted: int) -> float:
    """Of the 95% interval, on a loop of four modules. Some are simulated growth records; the rest, 500 test runs."""
    rng = np.random.default_rng(fitted)
    total, rate, end, visit = 80, 0.02, 100, 0.05
    true = math.exp(-total * (math.exp(-rate * end) - math.exp(-rate * (end + visit))))
    transitions = {(0, 1): 1, (1, 2): 0.6, (1, 3): 0.4, (2, 1): 1}
    truth = srm.Architecture(dict.fromkeys(range(4), true), transitions, 0, 3).reliability()

    def evidence(module: int) -> tuple[Any, float]:
        if module >= fitted:
            return rng.binomial(500, true), 500
        times = np.sort(rng.exponential(1 / rate, rng.poisson(total)))
        return srm.fit("goel_okumoto", srm.FailureTimes(times[times < end], end)), visit

    held = 0
    for _ in range(TRIALS):
        row = srm.Architecture({k: evidence(k) for k in range(4)}, transitions, 0, 3).intervals().iloc[0]
        held += row["lower"] <= truth <= row["upper"]
    return held / TRIALS


def edit_milliseconds() -> float:
    """The median time that Python takes to answer an edit of a reliability, with 200 modules in the editor."""
    editor, times = srm.ModuleGraphEditor(srm.Architecture(**random_graph(200, 0.03))), []
    for k in range(21):
        start = time.process_time()
        editor._act({"do": "set", "name": str(k), "field": "reliability", "text": "0.99"}, b"")
        times.append(1000 * (time.process_time() - start))
    return float(np.median(times))


def main() -> None:
    print(f"Python {platform.python_version()} on {platform.machine()}")
    ratios = []
    for far in (0, 0.01, 0.05, 0.3):
        small, large = (seconds(random_graph(size, far)) for size in SIZES)
        ratios.append(large / small)
        print(f"{far:.0%} of modules with a far transition: {small:.3f} s, then {large:.2f} s; {ratios[-1]:.1f} times")
    for fitted in (0, 2, 4):
        print(f"{fitted} of 4 modules fitted: the 95% interval held the truth in {coverage(fitted):.1%} of {TRIALS}")
    print(f"An edit among 200 modules: {edit_milliseconds():.0f} ms")
    if max(ratios) > MOST_RATIO:
        raise SystemExit(f"Ten times the modules took more than {MOST_RATIO} times as long.")


if __name__ == "__main__":
    main()
