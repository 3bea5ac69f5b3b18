"""CSV text, with every name kept as text."""

import contextlib
import os
from pathlib import Path
from typing import Any, TypeAlias

import pandas as pd

from srm_widgets._text import counted
from srm_widgets.data.checks import DataError
from srm_widgets.data.export import unguarded
from srm_widgets.reading import limits
from srm_widgets.reading.sheets import delimited
from srm_widgets.reading.sheets.source import decode, fetch

PathLike: TypeAlias = str | os.PathLike[str]

_CURE = "Give the counts of the transitions, or fewer traces."


def read_text(path: PathLike) -> str:
    """The text in a file."""
    return decoded(fetch(Path(path)).content, Path(path).name)


def decoded(content: Any, name: str) -> str:
    """A file's bytes as text. Names must match from one file to the next, so no code page is guessed."""
    limits.check(len(content), limits.MODULE_BYTES, "bytes", _CURE)
    with contextlib.suppress(DataError):
        text, guessed = decode(content, None, exactly=True)
        if not guessed:
            return text.removeprefix("\ufeff")
    raise DataError(f'{name} is not UTF-8 text. Save it as "CSV UTF-8".')


def check_size(text: str, *separators: str) -> None:
    """Refuses a text that would give too many cells."""
    limits.check(sum(map(text.count, ("\n", *separators))), limits.MODULE_CELLS, "cells", _CURE)


def rows(text: str, delimiter: str) -> dict[int, list[str]]:
    """The cells of each line that has any, by its number."""
    check_size(text, delimiter)
    found, lines = delimited.top_rows(text, delimiter, limits.MODULE_CELLS + 1, widest=limits.MODULE_CELLS)
    return {line: list(map(unguarded, row)) for line, row in zip(lines, found, strict=True) if any(row)}


def table(text: str) -> pd.DataFrame:
    """CSV with a header, as a table of text whose index holds the line numbers."""
    lines = rows(text, max(",\t;", key=text.lstrip().partition("\n")[0].count))
    if not lines:
        raise DataError("The table is empty. It needs a header line, then its rows.")
    header = lines.pop(min(lines))
    for line, cells in lines.items():
        if len(cells) != len(header):
            raise DataError(
                f"Line {line} has {counted(len(cells), 'cell')}, but the header has {len(header)}. Give each line "
                "one cell for each header, and write decimals with a point."
            )
    return pd.DataFrame(list(lines.values()), columns=header, index=pd.Index(lines, name="line"), dtype=object)
