import pandas as pd
import pytest

import srm_widgets as srm
from srm_widgets import FailureCounts, FailureTimes
from srm_widgets.charts.ticks import ticks
from srm_widgets.data.observed import record_chart

COUNTS = FailureCounts(
    [2, 0, 1, 1],
    unit="days",
    start="2024-02-27",
    fault_ids=["a", "b", "a", "c"],
    coverage=[0.2, 0.3, 0.6, 0.7],
    effort={"hours": [8, 0, 4, 2]},
    size=[100, 100, 150, 150],
)


@pytest.mark.parametrize("data", [COUNTS, COUNTS.to_times()])
def test_a_range_takes_its_part_of_everything(data):
    part = data.between(1, 3)
    assert (part.start, part.date(2)) == (pd.Timestamp("2024-02-28"), pd.Timestamp("2024-03-01"))
    assert part.fault_ids == ("a",)
    assert part.coverage.to_dict() == {0: 0.2, 1: 0.3, 2: 0.6}
    assert part.effort["hours"].to_dict() == {1: 0, 2: 4}
    assert part.size["size"].to_dict() == {0: 100, 1: 150}


def test_conversions_lose_nothing():
    assert COUNTS.to_times().to_counts([1, 2, 3, 4]) == COUNTS != COUNTS.with_details(coverage=None)
    merged = COUNTS.to_counts([2, 4]).to_frame()
    assert merged[["hours", "coverage", "size"]].to_numpy().tolist() == [[8, 0.3, 100], [6, 0.7, 150]]


def test_what_a_record_gives_it_takes_back():
    details = {name: getattr(COUNTS, name) for name in ("start", "fault_ids", "coverage", "effort", "size")}
    assert FailureCounts(COUNTS.counts, unit="days", **details) == COUNTS


def test_effort_as_the_clock():
    data = COUNTS.on_effort("hours")
    assert (list(data.counts), list(data.ends), data.unit, data.start) == ([2, 1, 1], [8, 12, 14], "hours", None)
    assert data.size["size"].to_dict() == {0: 100, 8: 150}
    assert list(COUNTS.to_times().on_effort("hours").times) == [4, 8, 12, 14]


def test_a_size_history_by_failure_number():
    history = pd.DataFrame({"after_failure": [0, 2], "size": [10, 30], "developed": [5, 9]})
    assert FailureTimes([1, 4, 6], size=history).size.reset_index().to_numpy().tolist() == [[0, 10, 5], [4, 30, 9]]


def test_dated_data_has_dates_on_its_axis():
    assert ticks(record_chart(COUNTS).x) == {0: "27 Feb", 1: "28 Feb", 2: "29 Feb", 3: "01 Mar"}
    assert COUNTS.date(1e30) is None


@pytest.mark.parametrize(
    ("details", "message"),
    [
        ({"coverage": [20, 50]}, "divide percentages by 100"),
        ({"coverage": [0.5, 0.2]}, "Coverage value 2 is 0.2, which is less"),
        ({"coverage": [0.5]}, "1 value for 2 rows"),
        ({"fault_ids": ["a", None]}, "Fault id 2 is missing"),
        ({"fault_ids": ["a"]}, "1 fault id for 2 failures"),
        ({"effort": [1, 2]}, "needs a name"),
        ({"size": {1: 5}}, "must begin with the size at the start"),
        ({"size": {0: 5, 9: 6}}, "none after the end"),
        ({"start": "03/04/2024"}, "written like"),
    ],
)
def test_bad_details_are_named(details, message):
    with pytest.raises(srm.DataError, match=message):
        FailureTimes([1, 2], unit="days", **details)
