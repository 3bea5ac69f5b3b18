import pandas as pd
import pytest

import srm_widgets as srm
from srm_widgets import FailureCounts, FailureTimes


@pytest.fixture
def read(tmp_path):
    def read(text, **options):
        path = tmp_path / "log.csv"
        path.write_bytes(text if isinstance(text, bytes) else text.encode())
        return srm.read(path, **options)

    return read


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("time\n3\n5\n5\n", FailureTimes([3, 5, 5])),
        ("Gap (h)\n3\n2\n0\n", FailureTimes([3, 5, 5], unit="hours")),
        ("FN,IF,FT\n1,3,3\n2,2,5\n", FailureTimes([3, 5])),
        ("count\n4\n0\n1\n", FailureCounts([4, 0, 1])),
        ("week,failures\n1,4\n3,0\n4,1\n", FailureCounts([4, 0, 1], [1, 3, 4], "weeks")),
        ("length,cumulative\n1,4\n2,4\n1,5\n", FailureCounts([4, 0, 1], [1, 3, 4])),
        ("\ufefftime\r\n3\r\n5\r\n\r\n", FailureTimes([3, 5])),
    ],
)
def test_clean_layouts(read, text, expected):
    assert read(text) == expected


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "is empty"),
        ("time\n", "no rows"),
        ("gap\n3\n-1\n", "Line 3, column 'gap' is negative"),
        ("id,gap\n1,3\n2,\n", "Line 3, column 'gap' is missing"),
        ("time\n3\n2\n", "Line 3, column 'time' is 2"),
        ("IF,FT\n3,3\n2,6\n", "Line 3, column 'IF' is 2, but column 'FT' rises by 3"),
        ("x\n3\n2\n", "No column is headed"),
        ("failures\n1\n3\n4\n7\n9\n", "may be cumulative"),
        ("week,count\n1,3\n2,1\nTotal,4\n", "summary row"),
        ("gap\n1,5\n2,5\n", "has 2 cells"),
        (b"\x89PNG\0\xff", "not UTF-8"),
    ],
)
def test_doubt_is_an_error_and_never_a_guess(read, text, message):
    with pytest.raises(srm.DataError, match=message):
        read(text)


def test_keywords_settle_what_headers_do_not(read):
    data = read("x\n3\n2\n", columns={"gaps": "x"}, unit="days", end=9)
    assert data == FailureTimes([3, 5], 9, "days")
    assert "'x' as times between failures" in data.note


@pytest.mark.parametrize("name", ["ntds", "tohma"])
def test_a_record_reads_back_from_its_own_table(name):
    data = srm.datasets.load(name)
    assert srm.read(data.to_frame(), unit=data.unit, end=data.end) == data


def test_a_frame_is_named_by_its_own_rows():
    with pytest.raises(srm.DataError, match="Row 11, column 'gap' is missing"):
        srm.read(pd.DataFrame({"gap": [1, None]}, index=[10, 11]))


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(srm.DataError, match=r"There is no file .*none\.csv"):
        srm.read(tmp_path / "none.csv")
