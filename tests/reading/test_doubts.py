"""What is ambiguous is asked about, and what is wrong is named."""

import pytest

import srm_widgets as srm
from srm_widgets import FailureCounts, FailureTimes

TIMES = FailureTimes([7, 9, 20, 24])
IN_HOURS = FailureTimes([7, 9, 20, 24], unit="hours")
COUNTS = FailureCounts([4, 0, 1])
WEEKLY = FailureCounts([4, 0, 1], unit="weeks")
DEFECTS = FailureTimes([0.25, 2.5], unit="days", start="2024-03-13")

TWO_TABLES = """Simulated system 3
==================
A program of 12,000 lines, tried in 2 ways.

Column 1: Failure number
Column 2: Time-To-Failure
(time unit in hours)

1  7
2  2
3  11
4  4

Interval length = 10 hours
Column 1: Period
Column 2: Number of failures
1  2
2  1
3  1
"""


DOUBTS = [
    ("7\n2\n11\n4", {"kind": "gaps"}, TIMES),
    ("1 4\n2 0\n3 1", {"kind": "counts"}, COUNTS),
    ("7\n9\n20\n24", {"kind": "times"}, TIMES),
    ("Hours\n7\n9\n20\n24", {"kind": "times"}, IN_HOURS),
    ("time\n7\n2\n11\n4", {"kind": "gaps"}, TIMES),
    (
        "Week,No. of Failures\n1,1\n2,3\n3,4\n4,7\n5,9",
        {"kind": "cumulative"},
        FailureCounts([1, 2, 1, 3, 2], unit="weeks"),
    ),
    ("Failure Count,Time\n1,7\n2,9\n3,20\n4,24", {"columns": {"times": "Time"}}, TIMES),
    (
        "Week,Critical,Major\n1,4,5\n2,0,3\n3,1,1",
        {"columns": {"counts": "Critical"}},
        WEEKLY.with_details(effort={"Major": [5, 3, 1]}),
    ),
    ("Week,Failures\n5,9\n4,7\n3,4\n2,3\n1,1", {"kind": "cumulative"}, FailureCounts([1, 2, 1, 3, 2], unit="weeks")),
    (
        "Date,Bugs\n" + "".join(f"2024-03-0{day},{total}\n" for day, total in zip("54321", "97431", strict=True)),
        {"kind": "cumulative"},
        FailureCounts([1, 2, 1, 3, 2], None, "days", start="2024-03-01"),
    ),
    (
        "Bug,Opened\n812,2024-03-15 12:00\n790,2024-03-13 06:00",
        {"columns": {"dates": "Opened", "counts": None}},
        DEFECTS,
    ),
    (
        "Cumulative, by week\nWeek,Failures\n1,4\n2,4\n3,5",
        {"kind": "cumulative"},
        FailureCounts([4, 0, 1], unit="weeks"),
    ),
    ("Name,Price\na,7\nb,2.5", {"columns": {"gaps": "Price"}}, FailureTimes([7, 9.5])),
    ("Tag,Failures\n5,4\n7,0\n12,1", {"columns": {"ends": "Tag"}}, FailureCounts([4, 0, 1], [5, 7, 12])),
    (
        "Date,Neu\n2024-03-01,4\n2024-03-02,1",
        {"columns": {"counts": "Neu"}},
        FailureCounts([4, 1], None, "days", start="2024-03-01"),
    ),
    ("Closed\n2024-03-13 06:00\n2024-03-15 12:00", {"columns": {"dates": "Closed"}}, DEFECTS),
    (
        "Type,Created\nIncident,2024-03-13 06:00\nTask,2024-03-14 06:00\nIncident,2024-03-15 12:00",
        {"where": {"Type": ["Incident"]}},
        DEFECTS,
    ),
    ("03/04/2024\n03/06/2024", {"date_order": "mdy"}, FailureCounts([1, 0, 1], None, "days", start="2024-03-04")),
    ("24/03/13 06:00\n24/03/15 12:00", {"date_order": "ymd"}, DEFECTS),
    ("FN\tIF\n1\t950\n2\t1,200", {"decimal": "."}, FailureTimes([950, 2150])),
    ("FN\tIF\n1\t950\n2\t1.200", {"decimal": ","}, FailureTimes([950, 2150])),
    ("7,5\n2,5", {"separator": ""}, FailureTimes([7.5, 10])),
    ("FN,IF\n1,7\n2,2\n3,11\n4,4\n,24", {"skip": [6]}, TIMES),
    ("gap\n7\n2\n11\n4\n24", {"skip": []}, FailureTimes([7, 9, 20, 24, 48])),
    ("T,FC\n100,4\n101,0\n102,1", {"start": 99.0}, COUNTS),
    (TWO_TABLES, {"sheet": "table 1"}, IN_HOURS),
    (TWO_TABLES, {"sheet": "table 2"}, FailureCounts([2, 1, 1], [10, 20, 30], "hours")),
    ("T,FC,,T,FC\n1,4,,1,9\n2,0,,2,8\n3,1,,3,2", {"sheet": "table 1"}, COUNTS),
    ("gap\n7\n2\nn/a\n11\n4", {"skip": [4]}, TIMES),
    (
        "Hours,Failures\n8,4\n6,0\n9,1",
        {"columns": {"lengths": "Hours"}},
        FailureCounts([4, 0, 1], [8, 14, 23], "hours"),
    ),
    ("IF,FT\n7,7\n5,9\n11,20\n4,24", {"columns": {"gaps": None, "times": "FT"}}, TIMES),
]


@pytest.mark.parametrize(("text", "keywords", "expected"), DOUBTS, ids=range(len(DOUBTS)))
def test_a_doubt_names_the_argument_that_settles_it(text, keywords, expected):
    with pytest.raises(srm.DataError) as doubt:
        srm.read(text)
    ((name, value),) = keywords.items()
    assert f"{name}={value!r}" in str(doubt.value)
    assert srm.read(text, **keywords) == expected


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (b"", "is empty"),
        (b"time\n", "No rows"),
        ("gap\n3\n-1\n2", "Line 3, column 'gap' is negative"),
        ("id,gap\n1,3\n2,\n", "Line 3, column 'gap' is missing"),
        ("gap\n#DIV/0!\n3\n1", "Line 2, column 'gap' is '#DIV/0!'"),
        ("gap\n3\n1\nfive", "Line 4, column 'gap' is 'five'"),
        ('gap\n3\n""\n1', "Line 3, column 'gap' is"),
        ('gap\n""\n3\n1', "Line 2, column 'gap' is 'missing'"),
        ("gap\n(n/a)\n3\n1", "Line 2, column 'gap' is"),
        ('gap,note\n1,x\n3,"a\n4,b"\n2,d', "Line 3 opens a quotation mark"),
        ("3x\n5\n1.5", "Line 1, column 1 is '3x'"),
        ("FN,IF\nx,y\n2,3\n3,1", "Line 2, column 'IF' is 'y'"),
        ("gap\n3\ninf\n1", "Line 3, column 'gap' is 'inf'"),
        ("time,fault\n31,\n30,\n31,", "Line 2, column 'fault' is missing"),
        ("FT\n1\n2\n3\n4\n6\n5\n7\n8", "Line 7, column 'FT' is 5"),
        ("IF,FT\n3,3\n2,6\n", "Line 3, column 'IF' is 2, but column 'FT' rises by 3"),
        ("FC,CFC\n3,3\n2,6\n", "Line 3, column 'FC' is 2, but column 'CFC' rises by 3"),
        ("FN,IF\n1,9\n2,4\n4,5", "Line 4, column 'FN' goes from 2 to 4"),
        ("T,FC\n1,2.5\n2,1", "Line 2, column 'FC' is 2.5"),
        ("Failures\n3\n\n2\n1", "Line 3 is empty"),
        ("Month,Bugs\nMar,3\nFeb,2\nJan,1", "run backwards"),
        ("Weeks\n1 3 1 1\n1 1 2 2\n2 0 1 1", "Line 3, column 'length' gives the same interval another length"),
        ("T,FC\n1,3\n2,1,5\n3,2", "Line 3 has more cells"),
        ("FN IF Sev\n1 3 1\n2 1\n3 4 1\n4 2 1", "Line 3"),
        ('gap,note\n3,"a\n4,b\n5,c', "Line 2 opens a quotation mark"),
        ('gap,note\n1,x\n3,"a\n4,b\n5,c"\n2,d', "Line 3 opens a quotation mark"),
        ("Created\n2024-03-01\n2024-02-30\n2024-03-02", "Line 3, column 'Created' is '2024-02-30'"),
        ("Created\n2024-03-01\nnow\n2024-03-02", "Line 3, column 'Created' is 'now'"),
        ("Created\n13/03/2024\n03/14/2024\n15/03/2024", "Line 3, column 'Created' is '03/14/2024'"),
        ("Created\n2024-03-01 09:00 IST\n2024-03-02 09:00 UTC", "mixes time zones"),
        ('Created,Text\n2024-03-01,"a\nb"\n2024-03-02,c\nsoon,d', "Row 4, column 'Created'"),
        ('[{"createdAt": "2024-03-01"},]', "JSON is broken at line 1"),
        (b"\x89PNG\r\n", "is a picture"),
        (bytes(range(256)), "neither text nor a workbook"),
        (b"<html><table></table></html>", "web page"),
        (b"PK\x03\x04 and no more", "workbook cannot be opened"),
        ([3, 4], "srm.FailureTimes"),
    ],
)
def test_a_fault_is_named_with_its_place(text, message):
    with pytest.raises(srm.DataError, match=message):
        srm.read(text)
