"""Gets the bytes or the text out of whatever was given, and decodes them."""

import codecs
import glob
import hashlib
import os
import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd

from srm_widgets._files import checksum
from srm_widgets.data.checks import DataError
from srm_widgets.reading import limits
from srm_widgets.reading.address import is_address
from srm_widgets.reading.cells import words
from srm_widgets.reading.cells.content import is_value
from srm_widgets.reading.download import Download

FORMATS = "CSV, text, xlsx, xls, ods, docx, HTML, JSON, XML or Parquet"
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CODE_PAGES = [
    "cp1252",
    "cp1250",
    "cp1251",
    "cp1253",
    "cp1254",
    "cp1255",
    "cp1256",
    "gb18030",
    "cp932",
    "cp949",
    "big5",
]
_OTHER_FORMATS = {
    b"%PDF": "a PDF file",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"7z\xbc\xaf": "a 7z archive",
    b"Rar!\x1a": "a rar archive",
}
_LIST_OF_NUMBERS = re.compile(r"[\d.]+(?:(?:[,;][ \t]*|[ \t]+)[\d.]+){2,}")
_INVISIBLE = re.compile("[\ufeff\u200b\u200e\u200f\u2060]")
_SPACES = re.compile("[\xa0\u2007\u2009\u202f\u3000]")


@dataclass(frozen=True)
class Source:
    """What is to be read, held so that it can be read again with other options."""

    content: "bytes | str | pd.DataFrame | tuple[Source, ...]"
    name: str | None = None
    paths: tuple[str, ...] = ()
    """The absolute paths from which it can be fetched again, if there are any."""
    download: Download | None = None
    """Set if it came from a tracker."""
    warnings: tuple[str, ...] = ()

    @classmethod
    def of(cls, download: Download, warnings: Sequence[str] = ()) -> "Source":
        return cls(download.issues, download.name, download=download, warnings=tuple(warnings))

    @cached_property
    def digest(self) -> str:
        """A checksum of the content."""
        if isinstance(content := self.content, tuple):
            return _joined([each.digest for each in content])
        if self.download:
            content = f"{self.download.ended}{self.download.issues}"
        if isinstance(content, pd.DataFrame):
            # A cell may hold a list, which has no hash of its own.
            columns = (cells.astype(str) if cells.dtype == object else cells for _, cells in content.items())
            content = b"".join(pd.util.hash_pandas_object(cells).to_numpy().tobytes() for cells in columns)
        return hashlib.sha256(content.encode(errors="replace") if isinstance(content, str) else content).hexdigest()


def fetch(given: Any) -> Source:
    """A string is text only if it could not be a path: it has several lines, or is JSON or a row of numbers."""
    if isinstance(given, Source):
        return given
    if is_address(given) and not os.path.exists(given):
        return downloaded(given)
    if isinstance(given, pd.Series):
        return Source(given.to_frame("column 1" if given.name is None else given.name))
    if isinstance(given, pd.DataFrame):
        return Source(given)
    if isinstance(given, list | tuple) and given and not any(map(is_value, given)):
        return _several(given)
    if isinstance(given, os.PathLike) or (isinstance(given, str) and not _is_text(given)):
        return _from_path(os.fsdecode(given))
    name = None
    if hasattr(given, "read"):
        name = getattr(given, "name", None)
        given = _from_file(given)
    if not isinstance(given, str | bytes | bytearray | memoryview):
        raise DataError(
            f"Cannot read a value of type {type(given).__name__}. Give a path, a file, bytes, text, a DataFrame "
            "or a list of those; "
            "for a list of numbers, use srm.FailureTimes or srm.FailureCounts."
        )
    limits.check(len(given), limits.BYTES, "bytes")
    return Source(given if isinstance(given, str) else bytes(given), Path(name).name if isinstance(name, str) else None)


def downloaded(address: str, earlier: Download | None = None) -> Source:
    """A project's issues from its tracker. With an `earlier` download of them, only the changes are fetched."""
    from srm_widgets.reading.trackers.downloading import download

    return Source.of(*download(address, earlier))


def uploaded(files: Iterable[tuple[str, bytes]]) -> Source:
    """From names and contents. A file that also lies in the working folder is known by its path there, so that it
    can be read again."""
    sources = []
    for name, content in sorted(files, key=lambda file: natural_order(file[0])):
        source, beside = Source(content, name), Path.cwd() / Path(name).name
        sources.append(replace(source, paths=(str(beside),)) if checksum(beside) == source.digest else source)
    return fetch(sources) if sources[1:] else sources[0]


def together(sources: list[Source]) -> Source:
    """Several files as one source. It can be read again if each of them can."""
    name = sources[0].name
    paths = tuple(path for each in sources for path in each.paths) * all(each.paths for each in sources)
    return Source(tuple(sources), f"{name} and {len(sources) - 1:,} more" if name and sources[1:] else name, paths)


def fetch_paths(paths: Sequence[str]) -> Source:
    """The source that has these `paths`."""
    return fetch(Path(paths[0]) if len(paths) == 1 else list(map(Path, paths)))


def digest_at(paths: Sequence[str]) -> str | None:
    """The digest that the source at these paths would have now. None if a file is missing, or there are no paths."""
    found = [_joined([checksum(file) for file in _matching(Path(path)) or [Path(path)]]) for path in paths]
    return _joined(found) or None


def decode(content: bytes | str, encoding: str | None, *, exactly: bool = False) -> tuple[str, str | None]:
    """The text, with plain line ends and (unless `exactly`) spaces, and the code page if one had to be guessed."""
    guessed = None
    if isinstance(content, str):
        text = content if content.isascii() else content.encode(errors="replace").decode()
    elif encoding := encoding or _unicode_form(content):
        try:
            text = content.decode(encoding)
        except (LookupError, ValueError):
            raise DataError(
                f"The file is not text in the encoding {encoding!r}. Give another encoding=, such as 'cp1252', "
                'or save it again as "CSV UTF-8".'
            ) from None
    else:
        text, guessed = _guess(content)
    text = text.rstrip("\x1a\0")
    if re.search(r"(?:[\0-\x08\x0e-\x19][^\0-\x08\x0e-\x19]{0,8}){12}", re.sub("\0+", "\0", text[:4096])):
        raise DataError(f"The file is neither text nor a workbook. Save the table as {FORMATS}.")
    for old, new in (("\r\n", "\n"), ("\r", "\n"), ("\0", " "), ("\f", " "), ("\x1a", " ")):
        if old[0] in text:
            text = text.replace(old, new)
    if not text.isascii() and not exactly:
        text = unicodedata.normalize("NFC", _SPACES.sub(" ", _INVISIBLE.sub("", text)))
    return text, guessed


def natural_order(name: str) -> list[Any]:
    """A key by which "page 2" comes before "page 10", and version 1.9 before 1.10."""
    return [int(part) if k % 2 else part for k, part in enumerate(re.split("([0-9]{1,18})", name))]


def _several(given: Sequence[Any]) -> Source:
    limits.check(len(given), limits.FILES, "files")
    if any(map(is_address, given)):
        raise DataError("A tracker's address cannot be joined with other sources.", "Give it alone.")
    sources, size = [], 0
    for each in given:
        sources.append(source := fetch(each))
        size += len(source.content)
        limits.check(size, limits.BYTES, "bytes")
    return together(sources)


def _joined(digests: list[str]) -> str:
    """The digest of several files together. It is empty if any of theirs is."""
    if len(digests) < 2 or not all(digests):
        return min(digests, default="")
    return hashlib.sha256("".join(digests).encode()).hexdigest()


def _is_text(given: str) -> bool:
    text = given.strip()
    if "\n" in text or "\r" in text:
        return True
    could_be = text[:1] + text[-1:] in ("[]", "{}", "<>", "") or _LIST_OF_NUMBERS.fullmatch(text[:2000].rstrip(",; \t"))
    return bool(could_be) and not os.path.exists(given)


def _from_path(given: str) -> Source:
    path = Path(os.path.expanduser(given.strip("\r\n")))
    if matches := _matching(path):
        return replace(_several(matches), paths=(os.path.abspath(path),))
    try:
        limits.check(path.stat().st_size, limits.BYTES, "bytes")
        with path.open("rb") as file:
            content = file.read() if path.is_file() else _from_file(file)
    except FileNotFoundError:
        raise DataError(f"There is no file {str(path)!r}. A relative path starts from {Path.cwd()}.") from None
    except DataError:
        raise
    except (OSError, ValueError) as error:
        reason = "it is a folder" if os.path.isdir(path) else getattr(error, "strerror", None) or error
        raise DataError(f"Cannot open {str(path)[:200]!r}: {reason}. Give the path of a {FORMATS} file.") from None
    return Source(content, path.name, (os.path.abspath(path),))


def _matching(pattern: Path) -> list[Path]:
    """Only * is special, since brackets are common in the names of downloads."""
    if "*" not in pattern.name or os.path.exists(pattern):
        return []
    found = glob.glob(
        os.path.join(glob.escape(str(pattern.parent)), "*".join(map(glob.escape, pattern.name.split("*"))))
    )
    return [Path(name) for name in sorted(found, key=natural_order) if os.path.isfile(name)]


def _from_file(file: Any) -> Any:
    """Piece by piece, since a stream does not say how long it is."""
    pieces, size = [], 0
    try:
        while piece := file.read(1 << 24):
            pieces.append(piece)
            size += len(piece)
            limits.check(size, limits.BYTES, "bytes")
    except DataError:
        raise
    except (OSError, ValueError) as error:
        raise DataError(f"The file cannot be read ({error}). Give its path, or open it with mode 'rb'.") from None
    return pieces[0][:0].join(pieces) if pieces else b""


def _unicode_form(content: bytes) -> str | None:
    """UTF-16 with no byte-order mark shows itself by a zero in every other byte."""
    for mark, name in _MARKS.items():
        if content.startswith(mark):
            return name
    for mark, what in _OTHER_FORMATS.items():
        if content.startswith(mark):
            raise DataError(f"The file is {what}. Give the table itself, as {FORMATS}, or paste it.")
    even, odd = content[:400:2], content[1:400:2]
    for zeros, others, name in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if zeros.count(0) > len(zeros) / 2 and others.count(0) < len(others) / 10:
            return name
    return None


def _guess(content: bytes) -> tuple[str, str | None]:
    try:
        return content.decode(), None
    except UnicodeDecodeError as error:
        sample = content[max(error.start - 200, 0) :][:200_000]
    lenient = sample.decode(errors="replace")
    broken = lenient.count("\ufffd")
    if content.startswith(codecs.BOM_UTF8) or len(re.findall(r"[^\0-\x7f]", lenient)) >= 3 * broken:
        return content.decode(errors="replace"), "UTF-8 with some broken letters"
    runs = [word for word in re.split(rb"[\0- ,;\"]+", sample) if not word.isascii()][:500]
    if known := _page_by_words(sample):
        return content.decode(known, errors="replace"), known
    # Accents dotted among ASCII letters are too little for statistics, and are most often Western.
    page = "cp1252"
    if 2 * sum(byte > 127 for word in runs for byte in word) > sum(map(len, runs)) > 3:
        from charset_normalizer import from_bytes

        best = from_bytes(b" ".join(runs), cp_isolation=_CODE_PAGES).best()
        page = best.encoding if best else page
    return content.decode(page, errors="replace"), page


def _page_by_words(sample: bytes) -> str | None:
    """The code page in which more cells are words that the reader knows than in any other."""
    cells = list(dict.fromkeys(cell for cell in re.split(rb'[\0-\x1f,;"]+', sample[:20_000]) if not cell.isascii()))[
        :60
    ]

    def known(page: str) -> int:
        texts = [cell[:60].decode(page, errors="replace") for cell in cells]
        # A letter that was decoded as a sign would pass for punctuation.
        return sum(bool(words.ideas_in(text)) for text in texts if all(c.isascii() or c.isalpha() for c in text))

    scores = {page: known(page) for page in _CODE_PAGES}
    best = max(scores, key=lambda page: scores[page])
    return best if scores[best] and scores[best] > sorted(scores.values())[-2] else None
