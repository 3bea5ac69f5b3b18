"""Archives, several files, pages, XML, Word, Parquet and the oddities of workbooks, on made-up issues."""

import bz2
import datetime
import gzip
import io
import json
import lzma
import sys
import zipfile

import docx
import openpyxl
import pandas as pd
import pytest

import srm_widgets as srm
from srm_widgets import FailureCounts, FailureTimes
from srm_widgets.reading import limits
from srm_widgets.reading.again import retraced

WHEN = [datetime.datetime(2024, 3, 13, 6) + datetime.timedelta(hours=18 * k) for k in range(6)]
ALL = FailureTimes([0.25 + 0.75 * k for k in range(6)], unit="days", start="2024-03-13")
ISSUES = [{"number": k, "createdAt": f"{at.isoformat()}Z"} for k, at in enumerate(WHEN, 1)]


def page(first, last, header="Key,Created"):
    return "\n".join([header, *(f"K-{k},{WHEN[k]}" for k in range(first, last))]).encode() + b"\n"


def zipped(files):
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return file.getvalue()


def xlsx(rows, change=lambda sheet: None):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    change(book.active)
    book.save(file)
    return file.getvalue()


@pytest.mark.parametrize(
    "source",
    [
        gzip.compress(page(0, 6)),
        bz2.compress(page(0, 6)),
        lzma.compress(page(0, 6)),
        zipped({"a/1.csv.gz": gzip.compress(page(0, 4)), "a/2.csv": page(2, 6), "__MACOSX/._1": "x", "README.md": "x"}),
        [page(3, 6), page(0, 4, "Key,Created,Labels,Labels")],
        [page(0, 4).replace(b"Key", b"Summary"), page(3, 6).replace(b"Key", b"Summary")],
        page(0, 4) + page(0, 6),
        [json.dumps(ISSUES[:4]), json.dumps(ISSUES[2:])],
    ],
    ids=range(8),
)
def test_packed_or_in_pages_that_overlap(source):
    data = srm.read(source)
    assert (data, data.warnings) == (ALL, ())


@pytest.mark.parametrize("slurp", [False, True])
@pytest.mark.parametrize(
    "wrap",
    [
        lambda items, last: items,
        lambda items, last: {"total_count": 6, "incomplete_results": False, "items": items},
        lambda items, last: {
            "data": {"repository": {"issues": {"nodes": items, "pageInfo": {"hasNextPage": not last}}}}
        },
        lambda items, last: {"data": {"search": {"issueCount": 6, "edges": [{"node": item} for item in items]}}},
        lambda items, last: {"isLast": last, "issues": [{"fields": item} for item in items]},
    ],
    ids=["list", "search", "GraphQL", "GraphQL search", "Jira"],
)
def test_every_shape_of_paginated_json(wrap, slurp):
    pages = [wrap(ISSUES[:4], False), wrap(ISSUES[4:], False), wrap([], True)]
    data = srm.read(json.dumps(pages) if slurp else "".join(map(json.dumps, pages)))
    assert (data, data.warnings) == (ALL, ())
    assert bool(srm.read(json.dumps(pages[0])).warnings) == isinstance(pages[0], dict)


def test_a_pattern_reads_its_files_as_one_and_a_bad_cell_names_its_file(tmp_path):
    (tmp_path / "p[1] 2.csv").write_bytes(page(0, 3))
    (tmp_path / "p[1] 10.csv").write_bytes(page(3, 6))
    data = srm.read(tmp_path / "p[1]*.csv")
    assert (data, data.name) == (ALL, "p[1] 2.csv and 1 more")
    assert retraced(data).record == data
    assert srm.read(tmp_path / "p*.csv", sheet="p[1] 10.csv").n_failures == 3
    (tmp_path / "p[1] 10.csv").write_bytes(page(3, 6).replace(b"03-16 06", b"03-39 06"))
    with pytest.raises(srm.DataError, match=r"Row 7 \[3 of p\[1\] 10.csv\], column 'Created'.*skip=\[7\]"):
        srm.read(tmp_path / "p*.csv")


def test_data_sets_in_one_archive_are_not_joined_but_a_list_is():
    files = {"a.csv": "Week,Bugs\n1,4\n2,0", "b.csv": "Week,Bugs\n3,1\n4,2"}
    with pytest.raises(srm.DataError, match=r"sheet='a\.csv'.*sheet='b\.csv'"):
        srm.read(zipped(files))
    assert srm.read(list(files.values())) == FailureCounts([4, 0, 1, 2], unit="weeks")


JIRA_XML = """<!-- made up -->
<rss version="0.92"><channel><issue start="0" end="2" total="40"/>
<item><key>K-1</key><type>Bug</type><created>Wed, 13 Mar 2024 06:00:00 +0000</created>
  <resolved>Thu, 14 Mar 2024 12:00:00 +0000</resolved><component>ui</component><component>db</component>
  <comments><comment created="Fri, 15 Mar 2024 06:00:00 +0000">a &amp; b</comment></comments>
  <customfields><customfield><customfieldname>Severity</customfieldname>
  <customfieldvalues><customfieldvalue><![CDATA[S1]]></customfieldvalue></customfieldvalues></customfield></customfields>
</item>
<item><key>K-2</key><type>Bug</type><created>Thu, 14 Mar 2024 00:00:00 +0000</created></item>
</channel></rss>"""


def test_xml():
    data = srm.read(JIRA_XML)
    assert (list(data.times), data.closed[0], data.n_open) == ([0.25, 1], 1.5, 1)
    assert data.classes.iloc[0].to_dict() == {"component": "ui", "Custom field (Severity)": "S1"}
    assert "2 of 40 issues" in data.warnings[0]
    bugs = "".join(f"<bug><bug_id>{k}</bug_id><creation_ts>{at}</creation_ts></bug>" for k, at in enumerate(WHEN))
    assert srm.read(f'<?xml version="1.0"?><!DOCTYPE bugzilla SYSTEM "bugzilla.dtd"><bugzilla>{bugs}</bugzilla>') == ALL


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ('<!DOCTYPE rss [<!ENTITY a "aa">]>\n<rss>&a;</rss>', "declares entities"),
        ('<!DOCTYPE rss [<!ENTITY a SYSTEM "made_up.txt">]>\n<rss>&a;</rss>', "declares entities"),
        (JIRA_XML[:-30], "XML is broken .*line 9"),
        ('<?xml version="1.0"?>\n<book/>', "holds no issues"),
        (gzip.compress(page(0, 6))[:-12], "cannot be unpacked"),
        (zipped({"a.png": "x"}), "holds no file that could be a table"),
        (zipped({"a.csv": page(0, 3), "b.json": '[{"a": 1},]'}), "In b.json: The JSON is broken"),
        (zipped({"[Content_Types].xml": "<", "word/document.xml": "<"}), "Word document cannot be opened"),
        (b"PAR1 nothing PAR1", "Parquet file cannot be opened"),
    ],
    ids=range(9),
)
def test_a_broken_file_is_refused_in_words(source, message):
    with pytest.raises(srm.DataError, match=message):
        srm.read(source)


def test_word_tables_with_their_captions_and_merged_cells():
    document, file = docx.Document(), io.BytesIO()
    document.add_paragraph("Times are in hours")
    tables = [[["No.", "Gap"], [1, 7], [2, "2,5"]], [["Type", "Created"], ["Bug", WHEN[0]], ["", WHEN[1]]]]
    for rows in tables:
        table = document.add_table(len(rows), 2)
        for row, cells in zip(table.rows, rows, strict=True):
            for cell, value in zip(row.cells, cells, strict=True):
                cell.text = str(value)
    table.cell(1, 0).merge(table.cell(2, 0))
    document.save(file)
    assert srm.read(file.getvalue(), sheet="table 1") == FailureTimes([7, 9.5], unit="hours")
    assert srm.read(file.getvalue(), sheet=1) == ALL.between(0, 1)


def test_parquet_with_lists_and_without_pyarrow(monkeypatch):
    labels = [[{"name": "bug"}, {"name": "ui"}]] * 6 + [[]]
    content = pd.DataFrame({"created": [*WHEN, WHEN[0]], "labels": labels, "title": "made up"}).to_parquet()
    assert srm.read(content) == ALL
    monkeypatch.setitem(sys.modules, "pyarrow", None)
    with pytest.raises(srm.DataError, match=r"srm-widgets\[parquet\]"):
        srm.read(content)


@pytest.mark.parametrize("scale", [1, 1000, 1_000_000])
@pytest.mark.parametrize("header", ["created", "time", ""])
def test_times_since_1970_are_dates(header, scale):
    stamps = [str(int(at.replace(tzinfo=datetime.UTC).timestamp()) * scale) for at in WHEN]
    assert srm.read("\n".join([header, *stamps])) == ALL


@pytest.mark.parametrize(
    "source",
    [
        "Made-up project\n\nWeek,1,2,3,Total\nBugs found,4,0,1,5",
        "Week 1 2 3\nBugs found 4 0 1",
        xlsx([["Title"], [None, "Week", 1, 2, 3], ["Quality", "Failures", 4, 0, 1], [], ["Simulated"]]),
        "      Cumulative\nWeek    failures\n  1         4\n  2         4\n  3         5",
    ],
    ids=range(4),
)
def test_sheets_that_run_across_and_headers_that_wrap(source):
    assert srm.read(source) == FailureCounts([4, 0, 1], unit="weeks")


def test_a_merged_week_is_in_each_row_but_a_merged_count_is_not_counted_twice():
    rows = [["Week", "Severity", "Bugs"], [1, "high", 3], [None, "low", 1], [2, "high", 2]]
    assert list(srm.read(xlsx(rows, lambda sheet: sheet.merge_cells("A2:A3"))).counts) == [4, 2]
    rows = [["Week", "Bugs"], [1, 3], [2, None], [3, 2]]
    with pytest.raises(srm.DataError, match="Row 3, column 'Bugs' is missing"):
        srm.read(xlsx(rows, lambda sheet: sheet.merge_cells("B2:B3")))


@pytest.mark.parametrize("engine", ["odf", "openpyxl"])
def test_a_type_merged_over_several_rows(engine):
    frame = pd.DataFrame({"Type": ["Bug"] * 6 + ["Task"], "Key": list("abcdefg"), "Created": [*WHEN, WHEN[0]]})
    frame.set_index(["Type", "Key"]).to_excel(file := io.BytesIO(), engine=engine, merge_cells=True)
    assert srm.read(file.getvalue()) == ALL


def test_hidden_rows_are_read_with_a_warning():
    data = srm.read(xlsx([["gap"], [3], [1]], lambda sheet: setattr(sheet.row_dimensions[2], "hidden", True)))
    assert (data.n_failures, data.warnings[0][:26]) == (2, "The sheet has 1 hidden row")


def test_pages_pasted_together_far_down_a_long_table(monkeypatch):
    monkeypatch.setattr(limits, "SEARCHED_ROWS", 350)
    assert srm.read(page(0, 6) * 70) == ALL
