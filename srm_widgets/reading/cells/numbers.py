"""Numbers as people write them: with either decimal mark, groups of digits, Fortran exponents and units."""

import datetime
import math
import re
import unicodedata
from collections.abc import Iterable
from numbers import Real
from typing import Any

from srm_widgets.data.details import SECONDS_IN
from srm_widgets.data.time_units import UNIT, unit_named

SECONDS = {"milliseconds": 0.001, **SECONDS_IN}
LONGEST = 64
"""No longer text is a number or a date."""

_NUMBER = re.compile(
    r"(?P<open>[(\[])? ?(?P<sign>[+-])?"
    r"(?P<digits>\d+(?:\.\d*|,\d+)?|[.,]\d+|[1-9]\d{0,2}(?:[ ',.]\d{3})+(?:[.,]\d+)?)"
    rf"(?:[ed](?P<power>[+-]?\d+))? ?(?P<unit>%|{UNIT})?\.?(?(open) ?[)\]])",
    re.IGNORECASE | re.ASCII,
)
_STOPWATCH = re.compile(r"(\d+):([0-5]\d):([0-5]\d(?:\.\d+)?)", re.ASCII)
_WRITTEN = {
    ".": re.compile(r"(?:\d*|[1-9]\d{0,2}(?:[ ',]\d{3})+)(?:\.\d*)?"),
    ",": re.compile(r"(?:\d*|[1-9]\d{0,2}(?:[ '.]\d{3})+)(?:,\d*)?"),
}


def tidy(text: str) -> str:
    """Without full-width digits, typographic signs or outer spaces."""
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text).replace("−", "-").replace("’", "'")
    return text.strip()


def is_number(cell: Any) -> bool:
    """Whether a cell is a number in some convention, or a duration."""
    if isinstance(cell, str):
        return len(cell) <= LONGEST and bool(_NUMBER.fullmatch(text := tidy(cell)) or _STOPWATCH.fullmatch(text))
    return isinstance(cell, Real | datetime.timedelta | datetime.time) and not isinstance(cell, bool) and cell == cell


def marks_shown(cells: Iterable[Any]) -> set[str]:
    """The decimal marks that some cell proves: 1,5 proves the comma, but 1,500 proves nothing."""
    shown = set()
    for cell in cells:
        if isinstance(cell, str) and len(cell) <= LONGEST and (match := _NUMBER.fullmatch(tidy(cell))):
            fitting = [mark for mark, form in _WRITTEN.items() if form.fullmatch(match["digits"])]
            if len(fitting) == 1:
                shown.add(fitting[0])
    return shown


def parse(cell: Any, decimal: str) -> tuple[float, str | None]:
    """A cell's value and its unit, or NaN. A value in brackets is negative, as it is to a spreadsheet."""
    if not isinstance(cell, str):
        if isinstance(cell, datetime.timedelta):
            return cell.total_seconds() / 3600, "hours"
        if isinstance(cell, datetime.time):
            return parse(cell.isoformat(), ".")
        return (float(cell) if is_number(cell) else math.nan), None
    if len(cell) > LONGEST:
        return math.nan, None
    match = _NUMBER.fullmatch(text := tidy(cell))
    if not match:
        if watch := _STOPWATCH.fullmatch(text):
            return (3600 * int(watch[1]) + 60 * int(watch[2]) + float(watch[3])) / 3600, "hours"
        return math.nan, None
    digits = match["digits"]
    if not digits.isdigit():
        if not _WRITTEN[decimal].fullmatch(digits):
            return math.nan, None
        digits = re.sub(f"[^0-9{decimal}]", "", digits).replace(",", ".")
    value = float(f"{'-' if match['sign'] == '-' or match['open'] else ''}{digits}e{match['power'] or 0}")
    if match["unit"] == "%":
        return value / 100, None
    return value, match["unit"] and unit_named(match["unit"])
