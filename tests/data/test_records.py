import pickle

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import srm_widgets as srm
from srm_widgets import FailureCounts, FailureTimes

intervals = st.lists(st.tuples(st.integers(0, 9), st.floats(0.01, 100)), min_size=1, max_size=20)


def counts_from(pairs):
    counts, lengths = zip(*pairs, strict=True)
    return FailureCounts(counts, np.cumsum(lengths))


def test_gaps_and_tail_give_times_and_end():
    data = FailureTimes.from_gaps([2, 0, 3], tail=4, unit="hours")
    assert data == FailureTimes([2, 2, 5], end=9, unit="hours")
    assert (data.n_failures, data.tail, list(data.gaps)) == (3, 4, [2, 0, 3])
    assert repr(data) == "<FailureTimes: 3 failures in 9 hours>"


@pytest.mark.parametrize("make", [lambda x: FailureTimes(x).times, lambda x: FailureCounts([1, 1], x).ends])
def test_a_record_shares_nothing_with_its_input(make):
    given_values = np.array([1.0, 2.0])
    held = make(given_values)
    given_values[0] = 9
    assert held[0] == 1
    with pytest.raises(ValueError, match="read-only"):
        held[0] = 5


def test_a_record_stays_immutable_through_a_copy(sys1):
    copy = pickle.loads(pickle.dumps(sys1))
    assert (copy, hash(copy), copy.name) == (sys1, hash(sys1), "musa_sys1")
    assert not copy.times.flags.writeable
    with pytest.raises(AttributeError, match="cannot be changed"):
        copy.end = 1


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: FailureTimes([1, -2]), r"Failure time 2 is negative \(-2\)"),
        (lambda: FailureTimes([1, 5, 3]), "Failure time 3 is 3, which is less than.*from_gaps"),
        (lambda: FailureTimes([1, None]), "Failure time 2 is missing"),
        (lambda: FailureTimes(pd.Series([1, pd.NA], dtype="Int64")), "Failure time 2 is missing"),
        (lambda: FailureTimes(np.ma.array([1, 2], mask=[0, 1])), "Failure time 2 is missing"),
        (lambda: FailureTimes([1, np.inf]), "Failure time 2 is infinite"),
        (lambda: FailureTimes([1, "soon"]), "Failure time 2 is 'soon'"),
        (lambda: FailureTimes([True]), "not a number"),
        (lambda: FailureTimes(pd.to_datetime(["2020-01-01"])), "is a date"),
        (lambda: FailureTimes("123"), "Expected a list"),
        (lambda: FailureTimes([]), "no failure times"),
        (lambda: FailureTimes([0]), "No time was observed"),
        (lambda: FailureTimes([1, 5], end=4), "before the last failure at 5"),
        (lambda: FailureTimes.from_gaps([1, 2, -1]), "Gap 3 is negative"),
        (lambda: FailureTimes.from_gaps([1], tail=-1), "tail must be"),
        (lambda: FailureCounts([]), "no counts"),
        (lambda: FailureCounts([1, 2.5]), "Count 2 is 2.5"),
        (lambda: FailureCounts([1, np.nan]), "Count 2 is missing"),
        (lambda: FailureCounts([1, 2], [1]), "2 counts but 1 interval end"),
        (lambda: FailureCounts([1, 2], [3, 3]), "Interval end 2 is 3, which is not after"),
        (lambda: FailureCounts([1, 2], [0, 1]), "Interval end 1 is 0"),
        (lambda: FailureCounts([1, 2]).between(0.5), "inside an interval.*Use 0 or 1"),
        (lambda: FailureTimes([1, 2]).between(1, 3), "not a part of this record"),
        (lambda: FailureTimes([1, 2]).to_counts([1]), "last interval must end"),
    ],
)
def test_bad_values_are_named_by_place(make, message):
    with pytest.raises(srm.DataError, match=message):
        make()


def test_a_range_restarts_the_clock():
    assert FailureTimes([0, 2, 5, 7], 10).between(2, 7) == FailureTimes([3, 5], 5)
    assert FailureTimes([0, 2, 5, 7], 10).between(0, 3) == FailureTimes([0, 2], 3)
    assert FailureCounts([4, 0, 1, 2], [1, 3, 4, 8]).between(1, 4) == FailureCounts([0, 1], [2, 3])


def test_conversion_keeps_empty_intervals():
    counts = FailureCounts([0, 2, 0, 1, 0], [1, 3, 4, 8, 9])
    assert counts.to_times() == FailureTimes([2, 3, 8], 9)
    assert counts.to_times().to_counts() is counts
    assert FailureTimes([0, 0.3, 0.9], 1).to_counts(10).counts.tolist() == [1, 0, 1, 0, 0, 0, 0, 0, 1, 0]
    assert counts.to_counts([3, 9]) == FailureCounts([2, 1], [3, 9])


@given(intervals)
def test_counts_survive_a_round_trip(pairs):
    counts = counts_from(pairs)
    assert FailureTimes(counts.to_times().times, counts.end).to_counts(counts.ends) == counts


@given(intervals.filter(lambda pairs: len(pairs) > 1), st.data())
def test_two_ranges_share_out_every_failure(pairs, draw):
    counts = counts_from(pairs)
    cut = draw.draw(st.sampled_from(list(counts.ends[:-1])))
    for data in (counts, counts.to_times()):
        assert data.between(0, cut).n_failures + data.between(cut).n_failures == data.n_failures


def test_a_unit_stays_text_in_html():
    assert "<b>" not in FailureTimes([1], unit="<b>")._repr_html_()
