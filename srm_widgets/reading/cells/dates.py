"""Dates as people and trackers write them. A moment is whole microseconds since 1970, in UTC if it has a zone."""

import datetime
import functools
import re
from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from srm_widgets._numeric import Array
from srm_widgets.reading.cells import calendar_names, words
from srm_widgets.reading.cells.numbers import LONGEST, tidy

SECOND = 1_000_000
DAY = 86_400 * SECOND
MISSING = np.iinfo(np.int64).min

_EPOCH = datetime.datetime(1970, 1, 1)
_EARLIEST, _LATEST = ((datetime.datetime(year, 1, 1) - _EPOCH).days * DAY for year in (1900, 2200))
# Only names that mean one thing the world over.
_ZONES = {"z": 0, "utc": 0, "gmt": 0, "wet": 0, "west": 1, "cet": 1, "cest": 2, "eet": 2, "eest": 3, "jst": 9, "kst": 9}
_ZONES |= {"est": -5, "edt": -4, "cdt": -5, "mst": -7, "mdt": -6, "pst": -8, "pdt": -7, "aest": 10, "aedt": 11}
_WORD = r"[^\W\d_]+"
_WEEKDAY = re.compile(rf"^({_WORD}(?:-{_WORD})?)\.?,? |,? ?\(?(?<!\d)({_WORD})\.?\)?$")
_NAME, _YEAR = r"(?P<m>[^\W\d_]{2,12}|\d\d?[月월])", r"(?P<y>\d{4}|\d\d)"
_DAY_FORMS = [
    re.compile(form)
    for form in (
        r"(?P<y>\d{4})[-/.年년] ?(?P<m>\d\d?)[-/.月월] ?(?P<d>\d\d?)[.日일]?",
        r"(?P<y>\d{4})[-/](?P<m>\d\d)",
        r"(?P<y>\d{4})[年년] ?(?P<m>\d\d?)[月월]",
        rf"(?P<y>\d{{4}})\.?[-/ ]{_NAME}\.?[-/ ](?P<d>\d\d?)\.?",
        rf"(?P<d>\d\d?)(?:st|nd|rd|th|er|\.)?[-/ ]?{_NAME}\.?,?[-/ ]?{_YEAR}",
        rf"{_NAME}\.?[-/ ](?P<d>\d\d?)(?:st|nd|rd|th)?,?[-/ ]{_YEAR}",
        rf"{_NAME}\.?[-/ ](?P<y>\d{{4}})",
    )
]
_ALL_DIGITS = re.compile(r"(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)")
_COULD_BE_DAY = re.compile(r"\d{4}|\d\D+\d\d")
_TIME = re.compile(
    r"[ t]?(\d\d?):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))? ?(?:([ap])\.? ?m\.?)? ?((?:[^\W\d_]+\.?){1,2}+)? ?"
    r"(?:([+-])([01]?\d)(?::?([0-5]\d))?)?(?: \([a-z ]+\)| [a-z]{3,4})?"
)
_HALF_FIRST = re.compile(r"([\u4e00-\ud7af]{2}|[AP]M) ?(\d\d?:[\d:]+)$")
_ISO = re.compile(r"\d{4}-\d\d-\d\d")


def is_date(cell: Any) -> bool:
    """Whether a cell is a date, in some order of day and month."""
    if not isinstance(cell, str):
        return isinstance(cell, datetime.date | np.datetime64) and not pd.isna(cell)
    if not 5 < len(cell) <= LONGEST:
        return False
    day, time = _split(cell)
    return any(_day(day, order) != MISSING for order in ("dmy", "mdy", "ymd")) and _time(time) is not None


def needs_order(cell: Any) -> bool:
    """Whether a date is all digits, and does not begin with a whole year."""
    return isinstance(cell, str) and bool(_ALL_DIGITS.match(re.sub(r"^\D+", "", tidy(cell[:LONGEST]))))


def zone(cell: Any) -> str:
    """ "UTC" if a cell says how far from UTC it is; otherwise the name of its zone, if it has one."""
    if not isinstance(cell, str):
        return "UTC" if getattr(cell, "tzinfo", None) else ""
    time = _time(_split(cell)[1])
    return time[1] if time else ""


def time_of_day(cell: Any) -> int:
    """The microseconds since midnight of a time that stands alone, or MISSING."""
    time = _time(str(cell)) if isinstance(cell, str | datetime.time) and cell else None
    return time[0] if time else MISSING


def parse(cells: Array, order: str) -> tuple[Array, set[str]]:
    """Each cell's moment or MISSING, and the zones that were met. With no order, a date that needs one is MISSING."""
    moments, zones = np.full(len(cells), MISSING), set()
    if cells.dtype.kind == "M":
        moments = cells.astype("datetime64[us]").astype(np.int64)
    elif len(cells):
        if _ISO.match(str(cells[0])) and pd.api.types.infer_dtype(cells, skipna=False) == "string":
            found = pd.to_datetime(cells, format="ISO8601", utc=True, errors="coerce")
            moments = found.tz_localize(None).as_unit("us").to_numpy().astype(np.int64)
            # pandas also takes "2024" and "now" for dates.
            lengths = np.fromiter(map(len, cells), int, len(cells))
            moments[lengths < 10] = MISSING
            zones = {zone(cells[index]) for index in np.unique(lengths, return_index=True)[1]}
        rest = np.flatnonzero(moments == MISSING)
        moments[rest] = list(_moments(cells[rest], order, zones))
    return np.where((moments < _EARLIEST) | (moments > _LATEST), MISSING, moments), zones


def from_serials(values: Array) -> tuple[Array, str] | None:
    """Numbers that can only be dates, given that their column is headed so, and how they were taken."""
    low, high = values.min(), values.max()
    if low > 20_000 and high < 80_000:
        return np.round((values - 25_569) * 86_400).astype(np.int64) * SECOND, "spreadsheet day numbers"
    if low > 19_000_000 and high < 22_000_000:
        found = pd.to_datetime(values.astype(np.int64).astype(str), format="%Y%m%d", errors="coerce")
        return found.as_unit("us").to_numpy().astype(np.int64), "year, month and day"
    for scale, name in ((SECOND, "seconds"), (1000, "milliseconds"), (1, "microseconds")):
        if low * scale > 3e14 and high * scale < _LATEST:
            return np.round(values * scale).astype(np.int64), f"{name} since 1970"
    return None


def is_since_1970(values: Array) -> bool:
    """Whether numbers are so large, and so close together, that they can only be dates, whatever their header."""
    low, high = values.min(), values.max()
    return any(low > 6e8 * scale and high < min(4e9 * scale, 2 * low) for scale in (1, 1000, SECOND))


def moment_of(date: Any) -> int:
    """The inverse of `stamp`, for a date of any type."""
    return int(pd.Timestamp(date).to_datetime64().astype("datetime64[us]").astype(np.int64))


def stamp(moment: int) -> pd.Timestamp:
    """A moment as a record holds it."""
    return pd.Timestamp(np.datetime64(int(moment), "us"))


def shown(moment: int) -> str:
    """A moment in the form that `start` and `end` take."""
    return f"{stamp(moment):%Y-%m-%d %H:%M:%S}".removesuffix(":00").removesuffix(" 00:00")


def _moments(cells: Iterable[Any], order: str, zones: set[str]) -> Iterable[int]:
    """Days and times of day recur, so each is worked out once."""
    for cell in cells:
        if isinstance(cell, str):
            day, time = _split(cell)
            midnight, since = _day(day, order), _time(time)
            if midnight != MISSING and since:
                zones.add(since[1])
                yield midnight + since[0]
                continue
        elif is_date(cell):
            zones.add(zone(cell))
            yield moment_of(cell)
            continue
        yield MISSING


def _split(text: str) -> tuple[str, str]:
    unusual = not text.isascii() or "M " in text
    if unusual and (half := _HALF_FIRST.search(text[:LONGEST])) and calendar_names.half_of_day(half[1]):
        return text[: half.start()], f"{half[2]} {half[1]}"
    colon = text.find(":", 2, LONGEST)
    return (text[:LONGEST], "") if colon < 0 else (text[: colon - 2], text[colon - 2 : colon + LONGEST])


@functools.lru_cache(maxsize=1 << 15)
def _day(text: str, order: str) -> int:
    text = " ".join(tidy(text).lower().split()).rstrip(", ")
    if not _COULD_BE_DAY.search(text):
        return MISSING
    if (midnight := _plain_day(re.sub(r"(?<=\d)t$", "", text), order)) != MISSING:
        return midnight
    text = " ".join(words.without(text, "in_date").split()).rstrip(".,- ")
    # "mar" may be Tuesday or March, so a word goes for a weekday only if the rest is then a date.
    for weekday in _WEEKDAY.finditer(text):
        midnight = _plain_day(text[: weekday.start()] + text[weekday.end() :], order)
        if midnight != MISSING and calendar_names.is_weekday(weekday[1] or weekday[2]):
            return midnight
    return _plain_day(text, order)


def _plain_day(text: str, order: str) -> int:
    if order and (digits := _ALL_DIGITS.fullmatch(text)):
        parts = dict(zip(order, digits.group(1, 3, 4), strict=True))
    elif match := next(filter(None, (form.fullmatch(text) for form in _DAY_FORMS)), None):
        parts = match.groupdict()
    else:
        return MISSING
    try:
        year = int(parts["y"])
        if len(parts["y"]) == 2:
            year += 1900 if year >= 69 else 2000
        month = int(parts["m"]) if parts["m"].isdigit() else calendar_names.month(parts["m"])
        midnight = (datetime.datetime(year, month, int(parts.get("d", 1))) - _EPOCH).days * DAY
    except ValueError:
        return MISSING
    return midnight if _EARLIEST <= midnight <= _LATEST else MISSING


@functools.lru_cache(maxsize=1 << 17)
def _time(text: str) -> tuple[int, str] | None:
    """The microseconds from midnight, less the zone's offset, and the zone."""
    if not text:
        return 0, ""
    if not (match := _TIME.fullmatch(tidy(text).lower())):
        return None
    hour, half, name = int(match[1]), match[4], match[5] or ""
    if name and name not in _ZONES:
        if (not half and (half := (calendar_names.half_of_day(name) or "")[:1])) or words.says(name, "in_date"):
            name = ""
        elif not re.fullmatch("[a-z]{1,4}", name):
            return None
    if hour > (12 if half else 23):
        return None
    if half:
        hour = hour % 12 + (12 if half == "p" else 0)
    offset = _ZONES.get(name, 0) * 60
    if match[6]:
        offset = (60 * int(match[7]) + int(match[8] or 0)) * (1 if match[6] == "+" else -1)
    seconds = 60 * (60 * hour + int(match[2]) - offset) + float((match[3] or "0").replace(",", "."))
    return round(seconds * SECOND), "UTC" if match[6] or name in _ZONES else name.upper()
