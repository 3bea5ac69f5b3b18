import numpy as np
import pytest
from scipy import stats

import srm_widgets as srm


def test_system_1(s1, sys1):
    assert srm.laplace(s1).statistic == pytest.approx(-9.10666, abs=1e-5)
    assert srm.laplace(sys1).statistic == pytest.approx((sys1.times.mean() / sys1.end - 0.5) * np.sqrt(12 * 136))
    assert (srm.laplace(s1).verdict, srm.laplace(s1).suggested_range) == ("growth", (0, s1.end))


def test_equal_intervals_follow_the_textbook_formula():
    data = srm.datasets.load("tropico")
    for k in (2, 30, 81):
        counts = data.counts[:k]
        expected = (np.arange(k) @ counts - (k - 1) / 2 * counts.sum()) / np.sqrt((k * k - 1) / 12 * counts.sum())
        assert srm.laplace(data).table.loc[k].tolist() == pytest.approx([expected, counts.mean()])


def test_it_is_standard_normal_on_unequal_intervals():
    rng, lengths = np.random.default_rng(7), np.array([1, 20, 2, 0.5, 9, 3])
    values = [srm.laplace(srm.FailureCounts(rng.poisson(5 * lengths), lengths.cumsum())).statistic for _ in range(800)]
    assert stats.kstest(values, "norm").pvalue > 0.01


def test_the_running_test_is_the_test_of_each_beginning(sys1):
    row = srm.laplace(sys1).table.iloc[49]
    assert row.tolist() == pytest.approx(
        [srm.laplace(srm.FailureTimes(sys1.times[:50])).statistic, sys1.gaps[:50].mean()]
    )


@pytest.mark.parametrize(
    ("counts", "verdict", "part"),
    [
        ([1, 2, 5, 9, 20, 30, 21, 12, 8, 5, 4, 2], "no trend", (4, 12)),
        ([30, 20, 10, 5, 2, 1, 5, 10, 20, 30], "no trend", (0, 6)),
        ([1, 3, 9, 20], "decay", None),
        ([0, 1], "too little data", None),
    ],
)
def test_verdicts_and_suggested_ranges(counts, verdict, part):
    trend = srm.laplace(srm.FailureCounts(counts))
    assert (trend.verdict, trend.suggested_range) == (verdict, part)


def test_bursts_are_not_taken_for_a_trend():
    """Shuffled, a real record keeps its bursts and loses any trend."""
    rng, names = np.random.default_rng(0), srm.datasets.catalog().index
    days = [srm.datasets.load(name).counts for name in names if name.endswith("daily")]
    trends = [srm.laplace(srm.FailureCounts(rng.permutation(counts))) for counts in days * 12]
    assert np.mean([abs(trend.statistic) > 1.96 for trend in trends]) > 0.15
    assert np.mean([trend.verdict != "no trend" for trend in trends]) < 0.075
    assert np.mean([trend.suggested_range is not None for trend in trends[:64]]) < 0.075
    gaps = [srm.datasets.load(f"musa_sys{k}").gaps for k in (1, 2, 3, 4, 6, 27, 40)]
    shuffled = [srm.FailureTimes.from_gaps(rng.permutation(each)) for each in gaps * 40]
    assert np.mean([srm.laplace(data).verdict != "no trend" for data in shuffled]) < 0.075


def test_growth_is_still_found_and_a_late_turn_is_told():
    records = [srm.simulate("goel_okumoto", {"a": 100, "b": 2}, 1, seed=seed) for seed in range(60)]
    assert np.mean([srm.laplace(data).verdict == "growth" for data in records]) > 0.9
    turned = srm.laplace(srm.FailureCounts([*range(1, 41), *range(40, 20, -2)]))
    assert turned.verdict == "decay"
    assert str(turned).endswith("Lately, though, they have been slowing down.")
