import csv
import io

import pandas as pd
import pytest

import srm_widgets as srm
from srm_widgets.data.export import record_table, safe_csv

DETAILED = srm.FailureTimes(
    [0.1, 2.25, 2.25, 7],
    9,
    "days",
    start="2024-03-01",
    fault_ids=["=A1", "b", "=A1", "c"],
    coverage={0.1: 0.2, 2.25: 0.3, 7: 0.5, 9: 0.6},
)
COUNTED = srm.FailureCounts(
    [1, 2, 3], [50, 51, 53], "hours", start="2024-03-01 09:00", effort={"count": [1, 2, 4]}, size=[5, 5, 6]
)


@pytest.mark.parametrize(
    "data", [DETAILED, COUNTED, srm.FailureTimes([], 40, "test runs"), srm.FailureTimes([0, 2, 3])]
)
def test_a_download_reads_back_whole(data):
    assert srm.read(safe_csv(record_table(data))) == data


def test_every_bundled_set_reads_back_as_times_and_as_counts():
    for name in srm.datasets.catalog().index:
        data = srm.datasets.load(name)
        for form in (data.to_times(), data.to_counts()):
            back = srm.read(safe_csv(record_table(form)))
            assert (back.kind, back.unit, back.end) == (form.kind, form.unit, pytest.approx(form.end, rel=1e-12))
            for ours, theirs in zip(back.cumulative(), form.cumulative(), strict=True):
                assert ours == pytest.approx(theirs, rel=1e-12)


def test_text_cannot_become_a_formula_and_numbers_stay_numbers():
    frame = pd.DataFrame({"=name": ["=1+1", " @x", "a;=b", "-", "é"], "n": [-1.5, 2, None, 4, 5]}, index=list("+abcd"))
    rows = list(csv.reader(io.StringIO(safe_csv(frame, index=True).decode("utf-8-sig"))))
    assert rows == [
        ["index", "'=name", "n"],
        ["'+", "'=1+1", "-1.5"],
        ["a", "' @x", "2.0"],
        ["b", "a;'=b", ""],
        ["c", "'-", "4.0"],
        ["d", "é", "5.0"],
    ]


TRACKED = srm.FailureTimes(
    [0.5, 0.75, 0.8, 0.9, 7],
    9,
    "days",
    start="2024-03-01",
    closed=[4, float("nan"), 3.5, 3.75, 9],
    classes={"Part": ["=ui", "a;=b", "Start", "Start", None], "Version": ["1.10", "1.1", "1.0", "1.0", "2024-03"]},
)
FIXES = srm.FailureCounts(
    [3, 0, 1], closed=[1, 2, 0], effort={"E": [1, 2, 4]}, coverage=[0.1, 0.2, 0.4], size=[5, 5, 6]
)


@pytest.mark.parametrize(
    "data",
    [
        TRACKED,
        TRACKED.to_counts(3),
        TRACKED.to_counts(3).with_details(classes=None),
        TRACKED.with_details(closed=[float("nan")] * 5),
        FIXES,
        FIXES.with_details(classes={"Part": list("abaa")}),
    ],
)
def test_a_download_keeps_closings_and_classes(data):
    back = srm.read(safe_csv(record_table(data)))
    assert (back, back.warnings) == (data, ())


@pytest.mark.parametrize("unit", ["hours (CPU)", "Stunden", "builds [nightly]", "$a_b$", "tests", "releases"])
def test_a_download_keeps_its_unit(unit):
    for data in (srm.FailureTimes([1, 5, 6], 9, unit), srm.FailureCounts([1, 5, 2], unit=unit)):
        assert srm.read(safe_csv(record_table(data))) == data
