"""Unpacks gz, bz2, xz and zip, and stops as soon as the limit on bytes is passed."""

import bz2
import gzip
import io
import lzma
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from typing import Any

from srm_widgets.data.checks import DataError
from srm_widgets.reading import limits
from srm_widgets.reading.sheets.source import Source, natural_order

ZIP = b"PK\x03\x04"
_STREAMS: dict[bytes, Callable[[io.BytesIO], Any]] = {
    b"\x1f\x8b": gzip.open,
    b"\xfd7zXZ\x00": lzma.open,
    **{b"BZh%d1AY&SY" % level: bz2.open for level in range(1, 10)},
}
_DOCUMENT_PARTS = {"[Content_Types].xml", "word/document.xml", "xl/workbook.xml", "content.xml"}
_NO_DATA = re.compile(r"/$|(^|/)(\.|__MACOSX/|readme|licen[cs]e|thumbs\.db)|\.(png|jpe?g|gif|svg|pdf|html?|md)$", re.I)
_DEEPEST = 3


def names_in(content: bytes) -> set[str]:
    """The members of a zip archive; none for anything else."""
    if content.startswith(ZIP):
        # Each member is listed in memory as the archive is opened.
        limits.check(content.count(b"PK\x01\x02"), 20 * limits.FILES, "parts")
        try:
            with zipfile.ZipFile(io.BytesIO(content)) as archive:
                return set(archive.namelist())
        except (zipfile.BadZipFile, ValueError, NotImplementedError):
            pass
    return set()


def check_methods(parts: list[zipfile.ZipInfo]) -> None:
    """With any other method, zipfile unpacks without bound before it looks at the size."""
    if any(part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for part in parts):
        raise DataError("The zip archive is packed by an unusual method. Unpack it, or pack it again with Deflate.")


def files(source: Source) -> list[Source]:
    """The files that a source holds, or the source itself."""
    found = list(_Unpacker().files(source, 0))
    if not found:
        raise DataError(f"{source.name or 'The archive'} holds no file that could be a table. Give the table itself.")
    return found


class _Unpacker:
    def __init__(self) -> None:
        self._bytes = self._files = 0

    def files(self, source: Source, depth: int) -> Iterator[Source]:
        limits.check(depth, _DEEPEST, "archives inside one another", "Unpack it first.")
        if (members := self._members(source)) is None:
            yield source
        for member in members or ():
            yield from self.files(member, depth + isinstance(source.content, bytes))

    def _members(self, source: Source) -> list[Source] | None:
        content = source.content
        if not isinstance(content, bytes):
            return list(content) if isinstance(content, tuple) else None
        try:
            for mark, opener in _STREAMS.items():
                if content.startswith(mark):
                    return [Source(self._read(opener(io.BytesIO(content))), source.name)]
            if not (names := names_in(content)) or names & _DOCUMENT_PARTS:
                return None
            with zipfile.ZipFile(io.BytesIO(content)) as archive:
                parts = sorted(archive.infolist(), key=lambda part: natural_order(part.filename))
                parts = [part for part in parts if not _NO_DATA.search(part.filename)]
                check_methods(parts)
                return [Source(self._read(archive.open(part)), part.filename) for part in parts]
        except DataError:
            raise
        except (
            OSError,
            EOFError,
            ValueError,
            RuntimeError,
            MemoryError,
            zipfile.BadZipFile,
            lzma.LZMAError,
            zlib.error,
        ):
            raise DataError(
                f"{source.name or 'The archive'} cannot be unpacked. It may be damaged, or have a password."
            ) from None

    def _read(self, file: Any) -> bytes:
        self._files += 1
        limits.check(self._files, limits.FILES, "files")
        whole = io.BytesIO()
        with file:
            while piece := file.read(1 << 20):
                self._bytes += whole.write(piece)
                limits.check(self._bytes, limits.BYTES, "bytes unpacked")
        return whole.getvalue()
