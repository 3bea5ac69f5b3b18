"""What a study can be given as its data."""

import os
from collections.abc import Sequence
from contextlib import suppress
from typing import TypeAlias, TypeGuard

import pandas as pd

from srm_widgets.data import catalogue
from srm_widgets.data.checks import DataError
from srm_widgets.data.records import Record

Source: TypeAlias = Record | pd.DataFrame | str | os.PathLike[str] | Sequence[str | os.PathLike[str]]

SAVED_SUFFIX = ".srm.json"


def is_saved_study(source: object) -> TypeGuard[str | os.PathLike[str]]:
    """Whether this is the path of a saved study, by its name or by how the file begins."""
    if not isinstance(source, str | os.PathLike):
        return False
    if (path := os.path.expanduser(source)).lower().endswith(SAVED_SUFFIX):
        return True
    with suppress(OSError, ValueError):
        if os.path.isfile(path):
            with open(path, "rb") as file:
                return b'"format": "srm-widgets study"' in file.read(100)
    return False


def as_record(source: Source | None) -> Record | None:
    """A record from a record, a DataFrame, one or more paths, a tracker's address, or a data set's name."""
    if source is None or isinstance(source, Record):
        return source
    if is_saved_study(source):
        raise DataError("That is a saved study, not failure data. Open it with srm.Study.load().")
    if isinstance(source, str) and source.isidentifier() and not os.path.exists(source):
        return catalogue.load(source)
    from srm_widgets.reading import again
    from srm_widgets.reading.read import read
    from srm_widgets.reading.sheets.source import fetch

    if not (content := fetch(source)).paths:
        again.remember(content)
    return read(content)  # type: ignore[arg-type]
