"""Turns what users give into clean arrays, or says exactly where it is wrong."""

import datetime
from collections.abc import Callable, Iterable, Mapping, Set
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from srm_widgets._numeric import Array, is_number
from srm_widgets._text import exact

Place: TypeAlias = Callable[[int], str]
"""Names the place of the value with a given index, such as "Gap 3" or "Line 4, column 'gap'"."""

_DATES = (datetime.date, datetime.timedelta, np.datetime64, np.timedelta64)
_MOST_COUNT = 1e12


class DataError(ValueError):
    """The error that is raised when failure data cannot be used as they are.

    It is a kind of ValueError. Its message says what is wrong and where, and then what to
    do about it.

    Parameters
    ----------
    cause : str
        What is wrong, and where.
    advice : str
        What to do about it.
    row : int, optional
        The number of the row that is at fault, as it is counted in the file.
    """

    def __init__(self, cause: str = "", advice: str = "", *, row: int | None = None) -> None:
        self.cause, self.advice, self.row = cause, advice, row
        super().__init__(f"{cause} {advice}" if advice else cause)


def numbered(noun: str) -> Place:
    """Places in a plain sequence, counted from 1."""
    return lambda index: f"{noun} {index + 1}"


def amounts(values: Any, place: Place, *, missing: bool = False) -> Array:
    """A new float array of values that are finite and not negative. Only if `missing` may some be NaN."""
    cells = _cells(values, place)
    if cells.dtype.kind in "iuf":
        array = cells.astype(float)
    else:
        array = np.array([_number(cell, place, index) for index, cell in enumerate(cells)], dtype=float)
    if (index := first((np.isinf(array) if missing else ~np.isfinite(array)) | (array < 0))) is not None:
        if np.isnan(array[index]):
            raise DataError(f"{place(index)} is missing.", "Fill it in, or remove that entry.")
        fault = "infinite" if np.isinf(array[index]) else f"negative ({exact(array[index])})"
        raise DataError(f"{place(index)} is {fault}.", "Correct it: it must be a finite number, zero or more.")
    return array


def whole(values: Any, place: Place) -> Array:
    """Numbers of failures, as integers."""
    array = amounts(values, place)
    if (index := first((array != np.round(array)) | (array > _MOST_COUNT))) is not None:
        raise DataError(
            f"{place(index)} is {exact(array[index])}, which is not a possible number of failures.",
            "Give whole counts, not rates or smoothed values.",
        )
    return array.astype(np.int64)


def rising(array: Array, place: Place, cure: str, *, strictly: bool = False) -> Array:
    """The same array, once it is known never to fall. If `strictly`, it must rise at every step, from 0."""
    steps = np.diff(array, prepend=0)
    if (index := first(steps <= 0 if strictly else steps < 0)) is not None:
        before = f"the one before it ({exact(array[index - 1])})" if index else "the start (0)"
        relation = "not after" if strictly else "less than"
        raise DataError(f"{place(index)} is {exact(array[index])}, which is {relation} {before}.", cure)
    return array


def amount(value: Any, what: str) -> float:
    """One finite number, zero or more."""
    if not is_number(value) or value < 0:
        raise DataError(f"{what} must be a finite number, zero or more, not {value!r}.")
    return float(value)


def label(value: object, what: str) -> str | None:
    """Optional text, such as a unit."""
    if value is not None and not isinstance(value, str):
        raise DataError(f"The {what} must be text, not {value!r}.")
    return (value.strip() or None) if value else None


def first(mask: Array) -> int | None:
    """The index of the first True."""
    return int(mask.argmax()) if mask.any() else None


def _cells(values: Any, place: Place) -> Array:
    if isinstance(values, str | bytes | Mapping | Set | pd.DataFrame) or not isinstance(values, Iterable):
        raise DataError(
            f"Expected a list of numbers, not {type(values).__name__}.", "For a file or a DataFrame, use srm.read()."
        )
    if np.ma.isMaskedArray(values):
        values = values.astype(float).filled(np.nan)  # type: ignore[attr-defined]
    cells = np.asarray(values) if hasattr(values, "__array__") else np.fromiter(values, dtype=object)
    if cells.ndim != 1:
        raise DataError(f"{place(0)} is not a single number.", "Give one flat list of numbers.")
    return cells


def _number(cell: Any, place: Place, index: int) -> float:
    if cell is None or cell is pd.NA or cell is pd.NaT or (isinstance(cell, str) and not cell.strip()):
        return np.nan
    if isinstance(cell, _DATES):
        raise DataError(f"{place(index)} is a date or a duration.", "Give a plain number, such as days from the start.")
    if not isinstance(cell, bool | np.bool_ | np.complexfloating):
        try:
            return float(cell)
        except (TypeError, ValueError, OverflowError):
            pass
    raise DataError(f"{place(index)} is {str(cell)[:40]!r}, which is not a number.", "Write it like 12 or 3.5.")
