"""Simulates a bug tracker's export. Run as a script, it writes the bundled `simulated_tracker` again."""

from pathlib import Path

import numpy as np
import pandas as pd

START, DAYS = pd.Timestamp("2024-01-08"), 448
# Each release's first day, and its share of all the faults.
RELEASES = {"1.0": (0, 0.3), "1.1": (168, 0.33), "2.0": (336, 0.37)}
COMPONENTS = {"Editor": 0.32, "Sync": 0.24, "Search": 0.18, "Accounts": 0.14, "Export": 0.12}
# Each priority's share, and its median days to a fix.
PRIORITIES = {"Critical": (0.1, 3), "Major": (0.5, 10), "Minor": (0.4, 22)}


def tracker(faults: int = 1100, components: dict[str, float] = COMPONENTS, seed: int = 3) -> pd.DataFrame:
    """A release's faults are found along a delayed S, and those of the second component later than the rest."""
    rng = np.random.default_rng(seed)

    def drawn(names: dict, shares: list[float]) -> np.ndarray:
        return rng.choice(list(names), faults, p=shares)

    release = drawn(RELEASES, [share for _, share in RELEASES.values()])
    component = drawn(components, list(components.values()))
    priority = drawn(PRIORITIES, [share for share, _ in PRIORITIES.values()])
    delay = np.where((component == list(components)[1]) & (release == "2.0"), 80, 30)
    found = np.array([RELEASES[name][0] for name in release]) + rng.gamma(2, delay)
    closed = found + np.array([PRIORITIES[name][1] for name in priority]) * rng.lognormal(0, 1, faults)
    columns = {"Priority": priority, "Component/s": component, "Affects Version/s": release}
    table = pd.DataFrame(columns | {"Created": found, "Resolved": np.where(closed < DAYS, closed, np.nan)})
    table = table[found < DAYS].sort_values("Created", ignore_index=True)
    table.insert(0, "Issue key", [f"SIMULATED-{number + 1}" for number in table.index])
    table.insert(1, "Issue Type", "Bug")
    table.insert(2, "Status", np.where(table["Resolved"].isna(), "Open", "Closed"))
    for name in ("Created", "Resolved"):
        table[name] = (START + pd.to_timedelta(table[name], unit="D")).dt.strftime("%Y-%m-%d %H:%M")
    return table


if __name__ == "__main__":
    folder = Path(__file__).parents[1] / "srm_widgets" / "data" / "bundled"
    tracker().to_csv(folder / "simulated_tracker.csv", index=False, lineterminator="\n")
