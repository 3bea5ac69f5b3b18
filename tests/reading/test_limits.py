"""Past its limits the reader refuses, within caps on memory and on processor time."""

import functools
import gzip
import io
import lzma
import struct
import subprocess
import sys
import zipfile

import numpy as np
import openpyxl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import xlwt

from srm_widgets.reading import limits

CAPPED = """
import resource, sys, srm_widgets as srm
assert not {"python_calamine", "charset_normalizer", "babel", "requests", "defusedxml"} & set(sys.modules)
import pyarrow.parquet
with open("/proc/self/statm") as sizes:
    cap = int(sizes.read().split()[0]) * resource.getpagesize() + 500_000_000
resource.setrlimit(resource.RLIMIT_AS, (cap, cap))
resource.setrlimit(resource.RLIMIT_CPU, (120, 120))
for path in sys.argv[1:]:
    try:
        print(srm.Architecture(traces=path) if path.endswith(".traces") else srm.read(path))
    except srm.DataError as error:
        print(error)
"""
ODS_ROW = '<table:table-row table:number-rows-repeated="1000000">{}</table:table-row>'
ODS_CELL = '<table:table-cell office:value-type="float" office:value="1" table:number-columns-repeated="1000"/>'
PREFIXES = {"use_dictionary": False, "column_encoding": "DELTA_BYTE_ARRAY"}
WORD_TABLE = b"<body><tbl><tr><tc><p><t>1</t></p></tc></tr></tbl>" + b"<a/>" * 600_000 + b"</body>"


def far_cell():
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.active["A1"] = book.active["ZZ1000000"] = 1
    book.save(file)
    return file.getvalue()


def zipped(name, pieces):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive, archive.open(name, "w") as part:
        for piece in pieces:
            part.write(piece)
    return file.getvalue()


def parquet(column, **settings):
    pq.write_table(pa.table({"note": column}), file := io.BytesIO(), store_schema=False, **settings)
    return file.getvalue()


def repeated(text, times):
    return pa.DictionaryArray.from_arrays(np.zeros(times, np.int32), [text])


def together(*files):
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for k, content in enumerate(files):
            archive.writestr(f"page{k}", content)
    return file.getvalue()


def old_far_cell():
    book, file = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("Data")
    for row, column in ((0, 0), (65_535, 255)):
        sheet.write(row, column, 1)
    book.save(file)
    return file.getvalue()


def old_workbook(record, offset, patch):
    """With other bytes in the last record of one type."""
    book, file = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("Data")
    for row in range(3):
        sheet.write(row, 0, 1.23456789)
    book.save(file)
    content = bytearray(file.getvalue())
    at = content.rindex(struct.pack("<HH", record, 14)) + 4 + offset
    content[at : at + len(patch)] = patch
    return content


@pytest.mark.skipif(sys.platform != "linux", reason="The cap on memory is set in Linux's way")
def test_refusals_under_a_memory_cap(tmp_path):
    cases = [
        (b"", "250,000,000 bytes"),
        (b"gap\n" + b"1\n" * (limits.ROWS + 1), "5,000,000 rows"),
        (b"a,b\n" + b"1," * 6000, "5,000 columns"),
        (b"1," * 4_000_000, "5,000 columns"),
        (b"1 " * 20_000_000, "letters in a line"),
        (b"[" * 100_000, "100 levels of nesting"),
        (b"[" + b"[]," * 8_000_000, "20,000,000 values"),
        (zipped("xl/workbook.xml", [b" " * 1_000_000] * 501), "500,000,000 bytes unpacked"),
        (far_cell(), "20,000,000 cells"),
        (old_far_cell(), "8,000,000 cells"),
        (zipped("content.xml", [ODS_ROW.format(ODS_CELL).encode()]), "20,000,000 cells"),
        (old_workbook(0x203, 0, b"\xff\xff\xa0\x0f"), "cannot be opened"),
        (gzip.compress(b"1\n" * 500_000) * 251, "250,000,000 bytes unpacked"),
        (lzma.compress(b"1\n" * 500_000, preset=0) * 251, "250,000,000 bytes unpacked"),
        (zipped("a.csv", [b" " * 1_000_000] * 251), "250,000,000 bytes unpacked"),
        (gzip.compress(b"gap\n" + b"1\n" * (limits.ROWS + 1)), "5,000,000 rows"),
        (functools.reduce(lambda inner, _: gzip.compress(inner), range(9), b"1"), "3 archives inside one another"),
        (zipped("word/document.xml", [b"<a/>" * 1_000_001]), "1,000,000 tags"),
        (b"<rss>" + b"<a>" * 1000, "100 levels of nesting"),
        (b"<rss>" + b"<a/>" * 20_000_000, "20,000,000 tags"),
        (b"<rss><a " + b"".join(b'a%d="" ' % k for k in range(300_000)) + b"/></rss>", "letters in a tag"),
        (together(*[gzip.compress(b"Key,Created\n" + b"A-1,2024-03-01\n" * 15_000)] * 400), "5,000,000 rows"),
        (together(*[gzip.compress((b"1," * 999 + b"1\n") * 280)] * 400), "50,000,000 cells"),
        (together(*[zipped("word/document.xml", [WORD_TABLE])] * 50), "1,000,000 tags"),
        (b"<html><table>" + b"<td>" * 1_000_001, "1,000,000 tags"),
        (b"<html><table>" + b"<tr><td colspan=999 rowspan=999>" * 9999, "20,000,000 cells"),
        (parquet(pa.nulls(limits.ROWS + 1, pa.int8())), "5,000,000 rows"),
        (parquet(repeated("x" * 100_000, 20_000)), "No column holds"),
        (parquet(pa.ListArray.from_arrays(np.arange(20_001), repeated("x" * 100_000, 20_000))), "bytes unpacked"),
        (parquet(pa.StructArray.from_arrays([repeated("x" * 100_000, 20_000)], ["name"])), "bytes unpacked"),
        (parquet(pa.ListArray.from_arrays([0, 6_000_000], np.zeros(6_000_000, np.int8))), "values in lists"),
        (parquet(pa.chunked_array([pa.array([b"x" * 100_000] * 100, pa.binary(100_000))] * 200)), "bytes unpacked"),
        (parquet(pa.chunked_array([["x" * 100_000] * 100] * 200), **PREFIXES), "Parquet"),
        (b"a b " * 5_000_001, "10,000,000 cells"),
    ]
    paths = [tmp_path / str(k) for k in range(len(cases) - 1)] + [tmp_path / "last.traces"]
    for path, (content, _) in zip(paths, cases, strict=True):
        path.write_bytes(content)
    with paths[0].open("r+b") as sparse:
        sparse.truncate(limits.BYTES + 1)
    said = subprocess.run([sys.executable, "-c", CAPPED, *paths], capture_output=True, text=True, check=False)
    assert not said.stderr
    for line, (_, limit) in zip(said.stdout.splitlines(), cases, strict=True):
        assert limit in line
