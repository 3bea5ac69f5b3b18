"""Times `srm.read` on large simulated files, against `pandas.read_csv` plus date parsing, and measures its memory."""

import platform
import tempfile
import time
import tracemalloc
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import srm_widgets as srm

SIZES = (100_000, 1_000_000)
ISO, JIRA = "%Y-%m-%dT%H:%M:%SZ", "%d/%b/%y %I:%M %p"


def layouts(rows: int) -> Iterator[tuple[str, pd.DataFrame, dict[str, str], str | None]]:
    """A name, a simulated table, its separator and decimal mark, and the format of its dates."""
    random = np.random.default_rng(0)
    number, gaps = np.arange(1, rows + 1), random.integers(1, 600, rows)
    when = pd.Series(pd.Timestamp("2015-01-01") + pd.to_timedelta(np.cumsum(gaps), "s"))
    issues = pd.DataFrame({"Key": number, "Issue Type": random.choice(["Bug", "Bug", "Story"], rows)})
    issues["Summary"] = "Simulated issue, number " + issues.Key.astype(str)
    yield "one column of gaps", pd.DataFrame({"gap": gaps / 10}), {}, None
    yield "FN, IF, FT", pd.DataFrame({"FN": number, "IF": gaps, "FT": np.cumsum(gaps)}), {}, None
    counts = pd.DataFrame({"T": number, "FC": random.poisson(2, rows), "E": gaps / 100})
    yield "T; FC; E, decimal commas", counts, {"sep": ";", "decimal": ","}, None
    yield "tracker, ISO dates", issues.assign(Created=when.dt.strftime(ISO)), {}, "ISO8601"
    yield "tracker, Jira's dates", issues.assign(Created=when.dt.strftime(JIRA))[::-1], {}, JIRA
    closed = (when + pd.to_timedelta(random.exponential(10, rows), "D")).where(lambda at: at < when.max())
    more = {
        "Key": "K-" + issues.Key.astype(str),
        "Created": when.dt.strftime(ISO),
        "Resolved": closed.dt.strftime(ISO),
        "Status": np.where(closed.isna(), "Open", "Done"),
        "Component": random.choice([f"part {k}" for k in range(50)], rows),
        "Priority": random.choice(["High", "Medium", "Low"], rows),
    }
    yield "tracker, closings and 50 components", issues.assign(**more), {}, "ISO8601"


def seconds(work: Callable[[], object]) -> float:
    """The least of three times on the processor, so that other work on the machine counts for little."""
    times = []
    for _ in range(3):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return min(times)


def measure(path: Path, style: dict[str, Any], dates: str | None) -> dict[str, float]:
    def with_pandas() -> None:
        frame = pd.read_csv(path, **style)
        if dates:
            for name in {"Created", "Resolved"} & set(frame):
                pd.to_datetime(frame[name], format=dates)

    ours, theirs = seconds(lambda: srm.read(path)), seconds(with_pandas)
    tracemalloc.start()
    srm.read(path)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return {
        "file MB": path.stat().st_size / 1e6,
        "read s": ours,
        "pandas s": theirs,
        "ratio": ours / theirs,
        "peak MB": peak / 1e6,
    }


def main() -> None:
    results = {}
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "simulated.csv"
        for rows in SIZES:
            for name, table, style, dates in layouts(rows):
                table.to_csv(path, index=False, **style)
                results[name, rows] = measure(path, style, dates)
    print(f"Python {platform.python_version()}, pandas {pd.__version__}, {platform.machine()}")
    print(pd.DataFrame(results).T.sort_index().round(2).to_string())


if __name__ == "__main__":
    main()
