import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import srm_widgets as srm
from srm_widgets.forecasting.demonstration import chart

PASSES = {
    "never_rejected": lambda regions: "reject" not in regions,
    "last_accepted": lambda regions: regions[-1] == "accept",
    "ever_accepted": lambda regions: "accept" in regions,
}


def test_by_hand():
    """With the defaults, the boundaries are n·ln 2 ∓ ln 9."""
    test = srm.demonstration(srm.FailureCounts([4, 0, 1], [2, 9, 10]), mttf=1)
    assert test.table.time.tolist() == [0.5, 1, 1.5, 2, 10]
    assert (test.verdict, test.first_decision) == ("accept", "accept")
    assert test.largest_mttf("never_rejected") == pytest.approx(2 / math.log(16 / 9))
    assert test.largest_mttf("last_accepted") == pytest.approx(10 / math.log(32 * 9))
    assert (test.at(4).verdict, test.at(4).first_decision) == ("continue", "reject")


def test_a_failure_free_test_can_demonstrate():
    test = srm.demonstration(srm.FailureTimes([], end=22), mttf=10)
    assert (test.verdict, test.at(10.1).verdict, test.largest_mttf()) == ("accept", "continue", math.inf)
    assert test.plot().axes[0].collections


@given(
    st.lists(st.floats(0.01, 50), min_size=15, max_size=40),
    st.floats(1.5, 4),
    st.floats(0.02, 0.3),
    st.sampled_from(list(PASSES)),
)
def test_the_largest_target_passes_and_a_larger_one_does_not(gaps, ratio, risk, rule):
    test = srm.demonstration(srm.FailureTimes.from_gaps(gaps), 1, ratio, risk, 0.1)
    largest = test.largest_mttf(rule)
    assert PASSES[rule](test.at(largest).table.region.tolist())
    assert not PASSES[rule](test.at(largest * (1 + 1e-9)).table.region.tolist())


def test_huge_counts_need_not_be_listed():
    counts = srm.FailureCounts([90_000, 0, 40_000, 9, 0])
    short, listed = (srm.demonstration(data, 1e-5) for data in (counts, counts.to_times()))
    assert len(short.table) == 7
    assert [short.largest_mttf(rule) for rule in PASSES] == pytest.approx(
        [listed.largest_mttf(rule) for rule in PASSES]
    )


def test_the_risks_hold_in_simulation():
    rng = np.random.default_rng(8)

    def share(mttf, decision):
        records = (srm.FailureTimes.from_gaps(rng.exponential(mttf, 150)) for _ in range(400))
        return np.mean([srm.demonstration(data, 1, 2, 0.05, 0.2).first_decision == decision for data in records])

    assert 0.015 < share(1, "reject") < 0.065
    assert 0.08 < share(0.5, "accept") < 0.22


def test_the_zones_are_orange_and_blue_and_are_named_where_they_lie(sys1):
    drawn = chart(srm.demonstration(sys1, 700))
    reject, between, accept = zones = [layer for layer in drawn.layers if layer.kind == "band"]
    assert {zone.label: zone.colour for zone in zones} == {
        "Reject (upper left)": "#E69F00",
        "Continue testing (between)": "#8a8a8a",
        "Accept (lower right)": "#0077BB",
    }
    assert reject.y[0] < reject.upper[0] == drawn.y.high
    assert accept.upper[-1] > accept.y[-1] == 0
    assert (between.y.tolist(), between.upper.tolist()) == (accept.upper.tolist(), reject.y.tolist())
