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
WORDS += ["Created", "Closed", "Status", "Key", "Module", "Labels", "End"]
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


def outcome(content, **keywords):
    """The record, or the words of the refusal. Any other exception fails the test."""
    try:
        return srm.read(content, **keywords)
    except srm.DataError as error:
        return str(error)


def is_sound(result):
    """A refusal is short and in sentences. A record took time, and its note opens with its size."""
    if isinstance(result, str):
        return result.endswith((".", "?")) and len(result) < 5000
    return result.end > 0 and result.note.startswith(f"{result.n_failures:,} failure")


@settings(max_examples=200)
@given(st.sampled_from([b"", b"\xff\xfe", b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"[{", b"gap\n1\n"]), st.binary())
def test_any_bytes_give_a_sound_record_or_a_refusal(opening, rest):
    assert is_sound(outcome(opening + rest))


@settings(max_examples=200)
@given(st.lists(st.lists(CELLS, max_size=4), max_size=7), st.sampled_from(",;\t "), st.sampled_from(KEYWORDS))
def test_anything_like_a_table_reads_the_same_as_windows_saves_it(rows, separator, keywords):
    lines = list(map(separator.join, rows))
    result = outcome("\n".join(lines).encode(), **keywords)
    assert is_sound(result)
    assert outcome("\r\n".join(lines).encode("utf-8-sig"), **keywords) == result or "\0" in "".join(lines)


@settings(max_examples=100)
@given(JSON)
def test_any_json_reads_the_same_with_its_letters_escaped_or_not(document):
    result = outcome(json.dumps(document).encode())
    assert is_sound(result)
    if isinstance(document, list | dict) and not isinstance(result, str):
        assert outcome(json.dumps(document, ensure_ascii=False).encode()) == result


@pytest.fixture(scope="module")
def workbook():
    book, file = openpyxl.Workbook(), io.BytesIO()
    for row in (["gap"], [3], [1]):
        book.active.append(row)
    book.save(file)
    return file.getvalue()


@given(st.data())
def test_a_damaged_workbook_gives_its_true_record_or_a_refusal(workbook, data):
    at = data.draw(st.integers(4, len(workbook)))
    patch, lost = data.draw(st.binary(max_size=3)), data.draw(st.sampled_from([1, 9999]))
    result = outcome(workbook[:at] + patch + workbook[at + lost :])
    assert is_sound(result)
    assert isinstance(result, str) or result == srm.FailureTimes([3, 4])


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
    result = outcome(text)
    assert result == expected or f"date_order={style[1]!r}" in result
