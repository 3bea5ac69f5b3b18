"""The gate's calibration, its steadiness and its speed: `python benchmarks/gate.py [CORPUS [EXPORT]]`.

EXPORT is a Jira export with Priority and Affects Version/s, on which criteria for a class are checked.
"""

import sys
import time
import tracemalloc
from collections.abc import Callable, Iterator
from pathlib import Path

import forecast_cases as fc
import numpy as np
import pandas as pd

import srm_widgets as srm
from srm_widgets import Criterion
from srm_widgets.data.base import labelled
from srm_widgets.data.records import FailureTimes, Record
from srm_widgets.forecasting.forecast import future_of
from srm_widgets.study.releases import before

VERSIONS = "Affects Version/s"
URGENT = {"Priority": ["Blocker", "Critical"]}
THREE = [
    Criterion(open_defects=0, where=URGENT),
    Criterion(open_defects=15),
    Criterion(new_defects=5, within="2 weeks"),
]
Case = tuple[object, float, bool]
"""The kind of question, the chance that was given, and whether it came true."""


def score(label: str, cases: list[Case]) -> None:
    table = pd.DataFrame(cases, columns=["kind", "said", "met"]).astype({"met": float})
    error, base = table.said - table.met, table.groupby("kind").met.transform("mean") - table.met
    bins = table.groupby(np.digitize(table.said, [0.1, 0.3, 0.5, 0.7]))
    gap = (bins.said.sum() - bins.met.sum()).abs().sum() / len(table)
    brier = (error**2).sum() / (base**2).sum()
    print(f"{label}: {len(table)} cases, Brier {brier:.2f} of the base rates', calibration error {gap:.3f}")
    print(
        "  said/came true: "
        + ", ".join(f"{each.said.mean():.0%}/{each.met.mean():.0%} ({len(each)})" for _, each in bins)
    )


def on_the_corpus(folder: Path) -> Iterator[Case]:
    """A limit on the open defects and one on those of the last four weeks, as multiples of the day's own figures."""
    for whole, case in fc.trackers(folder, "weeks > 0"):
        now, ahead = whole.between(0, case.past.end), min(case.horizon, 13)
        figures = [
            (each.n_open, (each.times > each.end - 4).sum()) for each in (now, whole.between(0, now.end + ahead))
        ]
        for factors in (0.7, 0.5), (0.85, 0.75), (1, 1), (1.25, 1.5):
            most_open, most_new = limits = np.multiply(figures[0], factors).astype(int)
            criteria = [Criterion(open_defects=most_open), Criterion(new_defects=most_new, within=4)]
            yield factors, srm.gate(now, criteria, by=ahead).chance, bool((figures[1] <= limits).all())


def urgent(data: FailureTimes) -> tuple[int, int]:
    """The open defects of the class, and those found in the last four weeks."""
    inside = data.classes["Priority"].isin(URGENT["Priority"]).to_numpy()
    return int(np.isnan(data.closed[inside]).sum()), int((data.times[inside] > data.end - 28).sum())


def on_a_class(now: FailureTimes, later: FailureTimes, earlier: list[Record]) -> Iterator[Case]:
    (open_now, _), (open_then, new_then) = urgent(now), urgent(later)
    asked = {
        f"open {more:+}": (Criterion(open_defects=open_now + more, where=URGENT), open_then <= open_now + more)
        for more in (-1, 0, 1)
        if open_now + more >= 0
    }
    asked |= {
        f"new {most}": (Criterion(new_defects=most, within=28, where=URGENT), new_then <= most) for most in (0, 2)
    }
    for kind, (criterion, is_met) in asked.items():
        yield kind, srm.gate(now, criterion, by=later.end - now.end, earlier=earlier).chance, is_met


def on_an_export(data: FailureTimes) -> Iterator[Case]:
    """Every eighth week, eight weeks ahead, for the whole tracker and for each release that has 20 defects by then."""
    name = "Affects Version/s"
    for end in np.arange(168, data.end - 56, 56):
        now, later = data.between(0, end), data.between(0, end + 56)
        yield from on_a_class(now, later, [])
        releases, outcomes = now.split(name, restart=True), later.split(name, restart=True)
        for version, release in releases.items():
            if release.n_failures >= 20 and release.times[-1] > release.end - 56 and version != "(none)":
                yield from on_a_class(release, outcomes[version], before(releases, version))


def simulated(seed: int, issues: int | None = None) -> FailureTimes:
    """A year and eight weeks of a slowing project. Up to a fifth of its defects are urgent, and are fixed sooner."""
    rng, end = np.random.default_rng(seed), 420
    times = np.sort(rng.exponential(rng.uniform(150, 1500), 10 * (issues or 2000)))
    times = np.sort(rng.choice(times[times < end], issues or rng.integers(100, 800), replace=False))
    is_urgent = rng.random(len(times)) < rng.uniform(0.03, 0.2)
    closed = times + rng.lognormal(np.where(is_urgent, 3 - rng.uniform(0, 1.5), 3), 1.5)
    classes = {"Priority": np.where(is_urgent, "Blocker", "Major")}
    return FailureTimes(
        times, end, "days", start="2024-01-01", closed=np.where(closed < end, closed, np.nan), classes=classes
    )


def steadiness(label: str, data: FailureTimes) -> None:
    """The record is cut at nine points, and then has 60 days with no failure."""
    for kind in ("times", "daily counts"):
        rises = []
        for stop in (np.linspace(0.1, 0.9, 9) * data.end).astype(int):
            quiet = (FailureTimes(data.times[data.times < stop], end, "days") for end in range(stop, stop + 61))
            records = (each if kind == "times" else each.to_counts(int(each.end)) for each in quiet)
            ahead = np.array([np.median(future_of(srm.forecast(each)).scenarios.expected(28)) for each in records])
            rises.append((ahead[1:] / ahead[:-1]).max() - 1)
        print(f"{label}, as {kind}: the largest rise in 540 quiet days is {max(rises):.1%}")


def steadiness_of_releases(data: FailureTimes) -> None:
    """The five largest releases are followed day by day, for 450 days from each one's first defect."""
    versions, rises = data.classes[VERSIONS], []
    for name in versions[versions != "(none)"].value_counts().index[:5]:
        first, last = int(data.times[versions.to_numpy() == name][0]) + 1, None
        for day in range(first, min(first + 450, int(data.end))):
            releases = data.between(0, day).split(VERSIONS, restart=True)
            ahead = future_of(srm.forecast(releases[name], earlier=before(releases, name))).scenarios.expected(28)
            now = releases[name].n_failures, np.median(ahead)
            rises += [(now[1] / last[1] - 1, now[0])] if last and last[0] == now[0] else []
            last = now
    over = [found for rise, found in rises if rise > 0.1]
    print(f"Young releases: the largest rise in {len(rises)} quiet days is {max(rises)[0]:.1%}.")
    print(f"It is over 10% on {len(over)} of them, with at most {max(over, default=0)} defects.")


def seconds(work: Callable[[Record], object], data: Record, rounds: int = 7) -> float:
    """On copies, since a record keeps what has been worked out from it."""
    taken = []
    for copy in [labelled(data) for _ in range(rounds)]:
        start = time.process_time()
        work(copy)
        taken.append(time.process_time() - start)
    return float(np.median(taken))


def speed() -> None:
    def whole_gate(data: Record) -> object:
        return srm.gate(data, THREE, by="4 weeks").to_dict()

    data = srm.datasets.load("simulated_tracker")
    for label, assess, gate in [
        (
            "The headline alone",
            lambda each: srm.assess(each).headline,
            lambda each: srm.gate(each, THREE, by="4 weeks").chance,
        ),
        ("All of the answers", lambda each: srm.assess(each).to_dict(), whole_gate),
    ]:
        one, other = seconds(assess, data), seconds(gate, data)
        replay = seconds(lambda each: srm.replay(each, THREE, by="4 weeks"), data, 3)
        print(f"{label}: assess {1000 * one:.0f} ms, gate {1000 * other:.0f} ms ({other / one:.1f}x)")
        print(f"  A replay of 52 weeks takes as long as {replay / other:.0f} such gates")
    for issues in (10_000, 100_000):
        taken = seconds(whole_gate, data := simulated(0, issues), 3)
        tracemalloc.start()
        whole_gate(data)
        print(f"{issues:,} issues: {1000 * taken:.0f} ms, {tracemalloc.get_traced_memory()[1] / 1e6:.0f} MB")
        tracemalloc.stop()


def main() -> None:
    speed()
    steadiness("The simulated tracker", srm.datasets.load("simulated_tracker"))
    projects = map(simulated, range(300))
    score("A class, simulated", [case for each in projects for case in on_a_class(each.between(0, 364), each, [])])
    if sys.argv[1:]:
        score("The corpus", list(on_the_corpus(Path(sys.argv[1]))))
    if sys.argv[2:]:
        score("A class, on the export", list(on_an_export(data := srm.read(sys.argv[2]))))
        steadiness("The export", data)
        steadiness_of_releases(data)


if __name__ == "__main__":
    main()
