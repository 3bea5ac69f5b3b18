import json
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import srm_widgets as srm
from srm_widgets.data.base import labelled
from srm_widgets.data.saved import record_from, record_to

NAN = math.nan
PARTS = {"Component": ["ui", "core", None, "ui"], "Version": ["1.0", "1.0", "1.10", "1.10"]}


@pytest.fixture
def tracker():
    return srm.FailureTimes([1, 2, 6, 7], 10, "days", closed=[4, NAN, 9.5, 7], classes=PARTS, start="2024-01-01")


def test_closings_and_classes_are_kept(tracker):
    np.testing.assert_array_equal(tracker.closed, [4, NAN, 9.5, 7])
    assert tracker.n_open == 1
    assert list(tracker.classes["Component"]) == ["ui", "core", "(none)", "ui"]
    assert list(tracker.to_frame()) == ["time", "gap", "closed", "Component", "Version"]
    plain = srm.FailureTimes([1, 2])
    assert (plain.closed, plain.n_open, plain.classes) == (None, None, None)
    assert srm.FailureTimes([1, 2], closed=[5, None]).end == 5


def test_a_range_hides_what_was_closed_after_it(tracker):
    part = tracker.between(1.5, 8)
    np.testing.assert_array_equal(part.closed, [NAN, NAN, 5.5])
    assert list(part.classes["Version"]) == ["1.0", "1.10", "1.10"]
    assert [tracker.between(0, stop).n_open for stop in (3, 4, 7, 10)] == [2, 1, 2, 1]


def test_counts_keep_the_closings_of_each_interval(tracker):
    counts = tracker.to_counts([3, 8, 10])
    assert (list(counts.closed), counts.n_open, counts.between(0, 8).n_open) == ([0, 2, 1], 1, 2)
    assert list(counts.to_counts([8, 10]).closed) == [2, 1]
    assert list(counts.split("Component")["ui"].closed) == [0, 2, 0]
    fixes = srm.FailureCounts([3, 2, 1], closed=[1, 3, 0], effort={"hours": [2, 0, 5]})
    assert (list(fixes.closed), fixes.n_open, fixes.to_times().n_open) == ([1, 3, 0], 2, 2)
    assert fixes.to_times().to_counts() == fixes
    assert list(fixes.on_effort("hours").closed) == [4, 0]


def test_split_gives_each_value_its_record(tracker):
    parts = tracker.split("Component")
    assert {name: (list(part.times), part.end, part.n_open) for name, part in parts.items()} == {
        "ui": ([1, 7], 10, 0),
        "core": ([2], 10, 1),
        "(none)": ([6], 10, 0),
    }
    later = tracker.split("Version", restart=True)["1.10"]
    assert (list(later.times), later.end, str(later.start.date())) == ([2, 3], 6, "2024-01-05")


def test_warnings_follow_the_record(tracker):
    doubted = labelled(tracker, warnings=("It <may> be cut off.",))
    for each in (doubted.between(1), doubted.to_counts(), doubted.split("Version")["1.0"]):
        assert record_from(record_to(each)).warnings == ("It <may> be cut off.",)
    assert "It &lt;may&gt; be cut off." in doubted._repr_html_()


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: srm.FailureTimes([1, 5], 9, closed=[2, 3]), "Defect 2 is closed at 3, before it was found at 5"),
        (lambda: srm.FailureTimes([1, 5], 9, closed=[12, NAN]), "Defect 1 is closed at 12, after observation ends"),
        (lambda: srm.FailureTimes([1, 5], closed=[2]), "1 closing time for 2 failures"),
        (lambda: srm.FailureCounts([1, 5], closed=[2, 0]), "interval 1, 2 are closed but only 1 were found"),
        (lambda: srm.FailureTimes([1, 5], classes=["a", "b"]), "Classes need a name"),
        (lambda: srm.FailureTimes([1, 5], classes={"A": ["a"]}), "1 value for 2 failures"),
        (lambda: srm.FailureTimes([1, 5]).split("Component"), "no classes"),
        (lambda: srm.FailureTimes([1], classes={"Component": ["a"]}).split("component"), "Did you mean 'Component'"),
    ],
)
def test_mistakes_are_named(build, message):
    with pytest.raises(srm.DataError, match=message):
        build()


@settings(max_examples=25)
@given(
    st.lists(st.tuples(st.floats(0, 50), st.floats(0, 80), st.sampled_from('ab"')), min_size=1, max_size=12),
    st.sampled_from(["times", "counts", "fixes", "spread fixes"]),
)
def test_nothing_is_lost_in_parts_saved_forms_or_code(rows, form):
    opened, waits, names = map(np.array, zip(*sorted(rows), strict=True))
    closed = np.where(opened + waits <= 60, opened + waits, NAN)
    data = srm.FailureTimes(opened, 60, closed=closed, classes={"Part": names})
    data = data if form == "times" else data.to_counts(7)
    if "fixes" in form:
        data = data.with_details(closed=data.closed)
    if form == "spread fixes":
        data = data.to_times()
    for restart in (False, True):
        parts = data.split("Part", restart=restart).values()
        assert sum(part.n_failures for part in parts) == len(rows)
        assert sum(part.n_open for part in parts) == np.isnan(closed).sum()
    assert record_from(json.loads(json.dumps(record_to(data), allow_nan=False))) == data
    names = {}
    exec(srm.Study(data).to_code(), names)
    assert names["data"] == data
