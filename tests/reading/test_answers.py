"""Every answer that a question offers gives the truth or a warning, on made-up tables whose truth is known."""

import numpy as np
import pandas as pd
import pytest


def weekly(rng):
    """Counts that fall and rise again, so that they cannot be a running total."""
    counts = rng.poisson(np.linspace(12, 4, rng.integers(8, 20))) + 1
    counts[[1, 3, 5]] += 20
    return counts, {"Week": np.arange(1, len(counts) + 1)}


def total_with_a_slip(rng):
    counts, clock = weekly(rng)
    totals, row = np.cumsum(counts), rng.integers(1, len(counts) - 1)
    totals[row] = rng.choice([totals[row] * 10 + 500, 0])
    return clock | {"Cumulative faults": totals}, counts.sum(), len(counts)


def total_with_a_slip_under_a_vague_header(rng):
    columns, failures, end = total_with_a_slip(rng)
    return {"Week": columns["Week"], "Total defects": columns["Cumulative faults"]}, failures, end


def a_total_for_each_module(rng):
    counts, clock = weekly(rng)
    totals = np.cumsum([counts * 3, rng.permutation(counts)], axis=1)
    table = pd.DataFrame(
        {"Week": np.tile(clock["Week"], 2), "Module": np.repeat(["ui", "db"], len(counts)), "Sum": totals.ravel()}
    )
    table = table.rename(columns={"Sum": rng.choice(["Cumulative defects", "Total defects"])})
    return table.sort_values(rng.choice(["Week", "Module"]), kind="stable"), 4 * counts.sum(), len(counts)


def counts_by_severity(rng):
    counts, clock = weekly(rng)
    return clock | {"Major": counts, "Minor": counts[::-1] + 1}, 2 * counts.sum() + len(counts), len(counts)


def total_headed_as_counts(rng):
    counts, clock = weekly(rng)
    return clock | {"Failures": np.cumsum(counts)}, counts.sum(), len(counts)


def total_under_a_letter(rng):
    counts, clock = weekly(rng)
    return {"T": clock["Week"], "Q": np.cumsum(counts)}, counts.sum(), len(counts)


def counts_among_unknown_columns(rng):
    counts, clock = weekly(rng)
    others = {"Calls": rng.permutation(counts) * 3, "Load": rng.uniform(1, 9, len(counts)).round(1)}
    return clock | others | {"Confirmed_Errors": counts}, counts.sum(), len(counts)


def clock_under_an_unknown_header(rng):
    counts, _ = weekly(rng)
    ends = np.cumsum(rng.integers(2, 30, len(counts)))
    return {"Row": np.arange(1, len(ends) + 1), "Odometer": ends, "Faults": counts}, counts.sum(), ends[-1]


def totals_by_module(rng):
    counts, clock = weekly(rng)
    north, south = np.cumsum(counts), np.cumsum(rng.permutation(counts))
    return {"Month": clock["Week"] ** 2, "North": north, "South": south}, north[-1] + south[-1], len(counts) ** 2


def kinds_of_bug(rng):
    kinds = np.r_[0:4, 0:4, rng.integers(0, 4, 12)]
    created = pd.Timestamp("2024-03-01") + pd.to_timedelta(np.sort(rng.integers(1, 9999, 20)), "min")
    names = np.array(["Web bug", "API bug", "Web build", "API build"])[kinds]
    return {"No": np.arange(20) + 100, "Queue": names, "Created": created}, (kinds < 2).sum(), None


def marked_log(rng):
    times = np.cumsum(rng.integers(1, 50, size := rng.integers(6, 15)))
    return {"hours": [0, *times], "event": ["Start", *["report"] * (size - 1), "End"]}, size - 1, times[-1]


@pytest.mark.parametrize(
    "make",
    [
        total_with_a_slip,
        total_with_a_slip_under_a_vague_header,
        a_total_for_each_module,
        counts_by_severity,
        total_headed_as_counts,
        total_under_a_letter,
        counts_among_unknown_columns,
        clock_under_an_unknown_header,
        totals_by_module,
        kinds_of_bug,
        marked_log,
    ],
)
def test_every_answer_gives_the_truth_or_a_warning(make, outcomes):
    for seed in range(15):
        columns, failures, end = make(np.random.default_rng(seed))
        found = outcomes(text := pd.DataFrame(columns).to_csv(index=False), {})
        true = [data.n_failures == failures and end in (None, data.end) for data in found]
        assert all(is_true or data.warnings for is_true, data in zip(true, found, strict=True)), text
        # No keyword adds two columns up.
        assert any(true) or make in (totals_by_module, counts_by_severity), text
