"""The cases on which forecasts are learnt and scored, and the scores.

A record is cut at 40%, 60% and 80% of its end, and the failures in the next 20% of its length are forecast. Early
cases cut a release at 10%, 20% and 30%, forecast the next 50%, and know the earlier releases up to the cut's date.
A cut with under 10 failures before it is skipped.

The corpus is a folder with two files:

- weekly.csv has the columns record, source, project, release, group, start, weeks, scope ("all" if unresolved reports
  are listed), and opened and closed, which are counts with spaces between them.
- lifetimes.csv.gz has record, opened_week, closed_week (−1 if open) and count.
"""

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import stats

import srm_widgets as srm
from srm_widgets._numeric import Array
from srm_widgets.data import clock
from srm_widgets.data.records import Record

LEVELS = np.array([0.05, 0.25, 0.5, 0.75, 0.95])
USUAL, EARLY = ((0.4, 0.6, 0.8), 0.2), ((0.1, 0.2, 0.3), 0.5)
NEEDED = 0.25
"""A simulated record ends at 1, and its target is its true rate this much later."""
CURVES = {
    "Goel-Okumoto": lambda t: 140 * stats.expon(0, 1 / 3).pdf(t),
    "Delayed S": lambda t: 200 * stats.gamma(2, 0, 0.2).pdf(t),
    "Log-normal": lambda t: 350 * stats.lognorm(0.7, 0, np.exp(-1.19)).pdf(t),
    "Musa-Okumoto": lambda t: 1000 / (1 + 20 * t),
    "Power law": lambda t: 100 / np.sqrt(t),
    "Inflection S": lambda t: 250 * stats.logistic(0.4, 0.15).pdf(t),
    "Log-logistic": lambda t: 300 * stats.fisk(2, 0, 0.3).pdf(t),
    "Weibull, soon after its peak": lambda t: 300 * stats.weibull_min(2, 0, 0.6).pdf(t),
    "Weibull, 5,000 faults": lambda t: 5000 * stats.weibull_min(1.5, 0, 0.5).pdf(t),
    "Goel-Okumoto, 70 faults": lambda t: 70 * stats.expon(0, 0.4).pdf(t),
    "Goel-Okumoto, 1,500 faults": lambda t: 1500 * stats.expon(0, 1 / 1.5).pdf(t),
}


class Case(NamedTuple):
    kind: str
    group: str
    """The unit that is left out when constants are learnt."""
    past: Record
    horizon: float
    outcome: int
    earlier: tuple[Record, ...] = ()
    target: float = 0.0
    whole: Record | None = None


def cuts(kind: str, group: str, data: Record, protocol: tuple = USUAL) -> Iterator[Case]:
    for share in protocol[0]:
        cut, horizon = (clock.cut_before(data, each * data.end) for each in (share, protocol[1]))
        stop = clock.cut_before(data, cut + horizon)
        if cut and (past := data.between(0, cut)).n_failures >= 10 and len(past.cumulative()[0]) > 1:
            yield Case(kind, group, past, stop - cut, round(clock.seen_by(data, stop)) - past.n_failures, whole=data)


def musa() -> list[Case]:
    """With the cuts of forecast_cases.csv, whose baselines were computed independently."""
    cases = []
    for name, row in pd.read_csv(Path(__file__).with_name("forecast_cases.csv"), index_col="case").iterrows():
        data = srm.datasets.load(name.split("@")[0])
        past, group = data.between(0, row.cut), data.name.removesuffix("_daily")
        cases.append(Case("musa", group, past, row.horizon, int(row.failures_after), whole=data))
    return cases


def others() -> list[Case]:
    """The bundled sets that are real and not Musa's."""
    names = [name for name in srm.datasets.catalog().index if not name.startswith(("musa", "simulated"))]
    return [case for name in names for case in cuts("other", name[:6], srm.datasets.load(name))]


def weekly(folder: Path) -> pd.DataFrame:
    text = {"release": str, "closed": str}
    table = pd.read_csv(folder / "weekly.csv", dtype=text, keep_default_na=False, parse_dates=["start"])
    records = [srm.FailureCounts(np.array(counts.split(), int), unit="weeks") for counts in table.opened]
    return table.assign(data=records).sort_values("start", kind="stable")


def corpus(folder: Path) -> list[Case]:
    rows = weekly(folder).itertuples()
    return [case for row in rows for case in cuts("release" if row.release else "project", row.group, row.data)]


def trackers(folder: Path, chosen: str) -> Iterator[tuple[srm.FailureTimes, Case]]:
    """The cases whose source lists unresolved reports too, each with its whole record of openings and closings."""
    lives = dict(list(pd.read_csv(folder / "lifetimes.csv.gz").groupby("record")))
    for row in weekly(folder).query(f"scope == 'all' and closed != '' and {chosen}").itertuples():
        life = lives[row.record]
        weeks = np.repeat(life[["opened_week", "closed_week"]].to_numpy(float), life["count"], axis=0)
        moments = np.sort(np.where(weeks < 0, np.inf, weeks) + np.random.default_rng(0).uniform(size=weeks.shape))
        opened, closed = moments[moments[:, 0].argsort()].T
        whole = srm.FailureTimes(opened, row.weeks, "weeks", closed=np.where(closed <= row.weeks, closed, np.nan))
        yield from ((whole, case) for case in cuts("", row.group, row.data))


def with_earlier(folder: Path, kind: str, protocol: tuple) -> list[Case]:
    releases, cases = weekly(folder).query("release != ''"), []
    for row in releases.itertuples():
        before = releases.query("source == @row.source and project == @row.project and start < @row.start")
        for case in cuts(kind, row.group, row.data, protocol) if len(before) else ():
            known = [min(case.past.end + (row.start - old.start).days // 7, old.weeks) for old in before.itertuples()]
            cases.append(
                case._replace(earlier=tuple(map(srm.FailureCounts.between, before.data, [0] * len(known), known)))
            )
    return cases


def with_strangers(cases: list[Case]) -> list[Case]:
    """The same cases, each with the predecessors of a case from another group."""
    rng = np.random.default_rng(0)
    strangers = [[other for other in cases if other.group != case.group] for case in cases]
    return [
        case._replace(kind="strangers", earlier=others[rng.integers(len(others))].earlier)
        for case, others in zip(cases, strangers, strict=True)
    ]


def simulated(runs: int, seed: int) -> list[Case]:
    """Poisson records from growth curves. Then steady ones, whose target is three quarters of their rate."""
    rng, t = np.random.default_rng(seed), np.linspace(0, 1 + NEEDED, 5001)[1:]
    past, cases = t <= 1, []
    steady = {f"Steady, {rate:,} failures": lambda t, rate=rate: rate + 0 * t for rate in (30, 100, 1000)}
    for name, curve in (CURVES | steady).items():
        rates = curve(t)
        for counts in rng.poisson(rates * t[0], (runs, len(t))):
            data, target = (
                srm.FailureTimes(np.repeat(t[past], counts[past]), 1),
                rates[-1] * (1 if name in CURVES else 0.75),
            )
            cases.append(Case(name, "simulated", data, NEEDED, counts[~past].sum(), target=target))
    for counts in rng.negative_binomial(2, 2 / 7, (runs, 60)):
        cases.append(
            Case("Steady, in bursts", "simulated", srm.FailureCounts(counts[:48]), 12, counts[48:].sum(), target=3.75)
        )
    return cases


def scores(quantiles: Array, outcomes: Array, scales: Array) -> Array:
    """For each case: whether the 90% range holds, the pinball loss over its scale, and that loss on ln(1 + count)."""

    def pinball(errors: Array) -> Array:
        return np.maximum(LEVELS * errors, (LEVELS - 1) * errors).mean(axis=1)

    holds = (np.rint(quantiles[:, 0]) <= outcomes) & (outcomes <= np.rint(quantiles[:, -1]))
    loss = pinball(outcomes[:, None] - quantiles) / scales
    return np.column_stack([holds, loss, pinball(np.log1p(outcomes[:, None]) - np.log1p(quantiles))])


def outcomes(cases: list[Case]) -> tuple[Array, Array]:
    """What happened, and the scale: the count that the average rate so far would give."""
    scales = [case.past.n_failures * case.horizon / case.past.end for case in cases]
    return np.array([case.outcome for case in cases], float), np.array(scales)


def report(label: str, scored: Array) -> None:
    holds, loss, log_loss = scored.mean(axis=0)
    print(f"{label:46} {len(scored):4} cases  holds {holds:5.1%}  loss {loss:.4f}  log loss {log_loss:.4f}", flush=True)
