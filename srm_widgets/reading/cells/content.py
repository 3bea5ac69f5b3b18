"""What can be told from one cell alone."""

import datetime
import re
import unicodedata
from collections.abc import Mapping
from decimal import Decimal
from typing import Any

import numpy as np
import pandas as pd

from srm_widgets.reading.cells.dates import is_date
from srm_widgets.reading.cells.numbers import is_number

_STAND_IN = re.compile(
    r"n/?a|nan|nat|null|none|nil|-?inf(inity)?|unknown|missing|tbd|#.+[!?a]|[-–—?.x]+", re.IGNORECASE
)
_COLOUR_CODE = re.compile(r"\x1b\[[\d;]*m")


class Listed(str):
    """The items of a list in JSON or XML, as text that remembers where they part."""

    items: list[str]

    def __new__(cls, items: list[str]) -> "Listed":
        text = super().__new__(cls, ", ".join(items))
        text.items = items
        return text


def is_empty(cell: Any) -> bool:
    """Whether a cell holds nothing."""
    return not cell.strip() if isinstance(cell, str) else cell is None or bool(cell != cell)


def is_value(cell: Any) -> bool:
    """Whether a cell is a number or a date."""
    return is_number(cell) or is_date(cell)


def is_stand_in(cell: Any) -> bool:
    """Whether a piece of text says that there is no value: "n/a", "-" or "#REF!"."""
    return isinstance(cell, str) and bool(_STAND_IN.fullmatch(cell))


def is_broken_value(cell: Any) -> bool:
    """Whether a piece of text stands where a value should: "n/a", "#DIV/0!" or "12x"."""
    return isinstance(cell, str) and bool(
        _STAND_IN.fullmatch(cell) or re.fullmatch(r"[^\w]?\w?\d[^ ]*|\w+ [\d.]+\d\.\d+", cell)
    )


def text_of(cell: Any) -> str:
    """A cell as it would be typed."""
    if is_empty(cell):
        return ""
    if isinstance(cell, float | np.floating):
        return f"{cell:.15g}"
    if isinstance(cell, np.datetime64 | datetime.datetime):
        return str(pd.Timestamp(cell)).removesuffix(" 00:00:00")
    return str(cell).strip()


def folded(cell: Any) -> str:
    """A cell in the form in which it is compared, whatever its letter case, accents' encoding or full stop."""
    text = " ".join(unicodedata.normalize("NFKC", _COLOUR_CODE.sub("", text_of(cell))).casefold().split()).rstrip(".")
    return re.sub(r"^(\d+)[.,]0+$", r"\1", text)


def plain(cell: Any) -> Any:
    """A cell from JSON or a DataFrame as text, a number or a date. An object gives its name; a list, its items'."""
    if isinstance(cell, str | float | datetime.date | datetime.timedelta | datetime.time):
        return "" if cell is pd.NaT else cell
    if isinstance(cell, bool | np.bool_):
        return str(cell).lower()
    if isinstance(cell, int | np.number | Decimal) and not isinstance(cell, np.timedelta64 | np.complexfloating):
        return float(str(cell))
    if isinstance(cell, Mapping):
        for key in cell.keys() & {"nodes", "edges", "node"}:
            return plain(cell[key])
        return next(
            (plain(cell[key]) for key in ("name", "value", "title", "login") if key in cell), "yes" if cell else ""
        )
    if isinstance(cell, list | tuple | np.ndarray):
        items = [text_of(plain(item)) for item in cell]
        return Listed(items) if len(items) > 1 else "".join(items)
    return "" if cell is None or cell is pd.NA else str(cell)
