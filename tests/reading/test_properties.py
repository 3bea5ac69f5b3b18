"""Whatever is given, the reader answers with a record or a DataError; and what was written is what is read."""

import contextlib
import datetime
import io
import json

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import srm_widgets as srm

WORDS = ["time", "gap", "FC", "T", "date", "Hours", "Total", "Bug", "type", "fault", "indicator", "length", "coverage"]
VALUES = [
    "0",
    "1",
    "2",
    "3",
    "7",
    "2.5",
    "1,5",
    "-4",
    "(3)",
    "1e308",
    "9" * 20,
    "2 h",
    "2024-03-01",
    "01/02/03",
    "n/a",
    "",
]
CELLS = st.sampled_from([*WORDS, *VALUES * 3, '"', "\0", "²"])
KEYWORDS = [
    {},
    {"kind": "gaps"},
    {"kind": "cumulative"},
    {"end": 5},
    {"start": "2024-01-01"},
    {"columns": {"dates": 0}},
]
JSON = st.recursive(
    st.none() | st.booleans() | st.floats() | st.integers() | CELLS,
    lambda inner: st.lists(inner, max_size=4) | st.dictionaries(st.sampled_from([*WORDS, "fields"]), inner, max_size=3),
    max_leaves=12,
)


def answers(content, **keywords):
    with contextlib.suppress(srm.DataError):
        data = srm.read(content, **keywords)
        assert data.end > 0
        assert data.note.startswith(f"{data.n_failures:,} failure")


@settings(max_examples=200)
@given(st.sampled_from([b"", b"\xff\xfe", b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"[{", b"gap\n1\n"]), st.binary())
def test_any_bytes(opening, rest):
    answers(opening + rest)


@settings(max_examples=400)
@given(st.lists(st.lists(CELLS, max_size=4), max_size=7), st.sampled_from(",;\t "), st.sampled_from(KEYWORDS))
def test_anything_like_a_table(rows, separator, keywords):
    answers("\n".join(map(separator.join, rows)).encode(), **keywords)


@settings(max_examples=150)
@given(JSON)
def test_any_json(document):
    answers(json.dumps(document).encode())


@pytest.fixture(scope="module")
def workbook():
    book, file = openpyxl.Workbook(), io.BytesIO()
    for row in (["gap"], [3], [1]):
        book.active.append(row)
    book.save(file)
    return file.getvalue()


@given(st.data())
def test_a_damaged_workbook(workbook, data):
    at = data.draw(st.integers(0, len(workbook)))
    answers(workbook[:at] + data.draw(st.binary(max_size=3)) + workbook[at + data.draw(st.sampled_from([1, 9999])) :])


@settings(max_examples=150)
@given(
    st.lists(st.integers(1, 10**8), min_size=1, max_size=12),
    st.sampled_from([1, 10, 1000]),
    st.sampled_from([(",", "."), ("\t", "."), ("\t", ","), (";", ","), (" ", "."), (" ", ",")]),
)
def test_gaps_are_read_rightly_or_asked_about(wholes, scale, style):
    gaps, (separator, decimal) = [whole / scale for whole in wholes], style
    lines = [f"FN{separator}IF", *(f"{k}{separator}{str(gap).replace('.', decimal)}" for k, gap in enumerate(gaps, 1))]
    keywords = {}
    for _ in range(2):
        with contextlib.suppress(srm.DataError):
            srm.read("\n".join(lines), **keywords)
            break
        keywords = {"kind": "gaps", "decimal": decimal, "skip": []}
    assert srm.read("\n".join(lines), **keywords) == srm.FailureTimes.from_gaps(gaps)


@settings(max_examples=150)
@given(
    st.lists(st.dates(datetime.date(2019, 1, 1), datetime.date(2021, 12, 31)), min_size=1, max_size=6),
    st.sampled_from([("%d/%m/%Y", "dmy"), ("%m/%d/%Y", "mdy"), ("%d-%m-%y", "dmy"), ("%m/%d/%y", "mdy")]),
)
def test_day_and_month_are_never_swapped_in_silence(days, style):
    text = "Created\n" + "\n".join(day.strftime(style[0]) for day in days)
    expected = srm.read("Created\n" + "\n".join(map(str, days)))
    assert srm.read(text, date_order=style[1]) == expected
    try:
        outcome = srm.read(text)
    except srm.DataError as error:
        outcome = str(error)
    assert outcome == expected or f"date_order={style[1]!r}" in outcome
