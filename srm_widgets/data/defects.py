"""What a tracker knows of each defect beside when it was found: when it was closed, and how it is classified."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from srm_widgets._numeric import Array
from srm_widgets._text import counted, exact, listed
from srm_widgets.data import checks
from srm_widgets.data.checks import DataError, numbered

UNCLASSIFIED = "(none)"
ENDS_AT_FINDING = "Observation ends with the last defect"
ENDS_AT_CLOSING = "Observation is taken to run to the last closing"
"""How the two warnings begin that doubt where a record ends."""
_MOST_CLOSINGS = 10_000_000
_FEWEST_RECENT, _UNLIKELY = 10, 0.01
_SCALES = ("blocker|critical|major|normal|minor|trivial", "highest|high|medium|low|lowest", r"\d", r"p\d", r"s\d")
"""The usual levels of priority and severity. A tracker may well have no defect at one of its levels."""


@dataclass(frozen=True, eq=False)
class Closings:
    """For each failure in order, when it was closed; NaN while it is open. In a record of counts, an interval's end."""

    times: Array
    paired: bool = True
    """False if only the number of fixes in each interval is known. The oldest are then taken to be closed first."""

    def __post_init__(self) -> None:
        self.times.setflags(write=False)

    def moved(self, times: Array) -> "Closings":
        return replace(self, times=times)

    def at_ends(self, ends: Array) -> "Closings":
        """With each put at the end of its interval."""
        return self.moved(np.append(ends, np.nan)[np.searchsorted(ends * (1 + 4 * np.finfo(float).eps), self.times)])

    def by(self, t: Array) -> Array:
        """How many had been closed by each time."""
        return np.searchsorted(np.sort(self.times), t, side="right")

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Closings):
            return NotImplemented
        return self.paired == other.paired and np.array_equal(self.times, other.times, equal_nan=True)


def believable_silence(found: Array) -> float:
    """The longest time that may well pass with no new defect, after defects were found at these rising times.

    A list of defects often stops at some date of creation, while their closings go on. So closings show that
    observation went on only if the silence that they imply is no longer than this. A longer silence has a
    chance under 1%, both at the rate of the last ten defects and at that of the last tenth of them, and none of
    their gaps was as long.
    """
    gaps = np.diff(found, prepend=0.0)
    recent = gaps[-_FEWEST_RECENT:], gaps[-max(_FEWEST_RECENT, len(gaps) // 10) :]
    # With the rate itself uncertain, k gaps that fill a time s give a silence q the chance (s / (s + q)) ** k.
    longest = (max(each.max(), each.sum() * (_UNLIKELY ** (-1 / len(each)) - 1)) for each in recent if len(each))
    return float(max(longest, default=np.inf))


def closing_times(given: Any, opened: Array, end: float) -> Closings:
    """From a time for each failure."""
    times = checks.amounts(given, numbered("Closing time"), missing=True)
    if len(times) != len(opened):
        raise DataError(
            f"There are {counted(len(times), 'closing time')} for {counted(len(opened), 'failure')}.",
            "Give one each, with nan for a defect that is still open.",
        )
    if (index := checks.first(times < opened)) is not None:
        raise DataError(
            f"Defect {index + 1} is closed at {exact(times[index])}, before it was found at {exact(opened[index])}.",
            "Give the time of closing on the record's clock, not the time taken to fix it.",
        )
    if (index := checks.first(times > end)) is not None:
        raise DataError(
            f"Defect {index + 1} is closed at {exact(times[index])}, after observation ends at {exact(end)}.",
            "Give a later end, or nan for a defect that was still open then.",
        )
    return Closings(times)


def closing_counts(given: Any, ends: Array, found: Array) -> Closings:
    """From the number closed in each interval. `found` is the running total of failures."""
    counts = checks.whole(given, numbered("Closed count"))
    if len(counts) != len(ends):
        raise DataError(
            f"There are {counted(len(counts), 'closed count')} for {counted(len(ends), 'interval')}.",
            "Give the number closed in each.",
        )
    closed = np.cumsum(counts)
    if (index := checks.first(closed > found)) is not None:
        raise DataError(
            f"By the end of interval {index + 1}, {closed[index]:,} are closed but only {found[index]:,} were found.",
            "Give the number closed in each interval, of the defects in this record alone.",
        )
    if found[-1] > _MOST_CLOSINGS:
        raise DataError(f"Closings are kept for at most {_MOST_CLOSINGS:,} failures.", "Leave them out.")
    times = np.repeat(ends, counts.astype(np.intp))
    return Closings(np.append(times, np.full(found[-1] - closed[-1], np.nan)), paired=False)


def classes(given: Any, failures: int) -> tuple[dict[str, tuple[str, ...]], dict[str, tuple[tuple[str, ...], ...]]]:
    """The main values and the further ones, from a value or a list of values for each failure under each name."""
    if not isinstance(given, Mapping | pd.DataFrame):
        raise DataError("Classes need a name, as in classes={'Component': ['ui', 'core', 'ui']}.")
    main, also = {}, {}
    for name, column in given.items():
        if isinstance(column, str | Mapping) or not isinstance(column, Iterable):
            raise DataError(f"The class {name!r} must be a list, with a value for each failure.")
        cells = pd.Series(list(column), dtype=object).map(_as_text, na_action="ignore")
        codes, distinct = pd.factorize(cells.to_numpy(object))
        if len(codes) != failures:
            raise DataError(
                f"The class {name!r} has {counted(len(codes), 'value')} for {counted(failures, 'failure')}.",
                "Give one each, with None where it is not known.",
            )
        lists = [_listed(each) for each in (*distinct, "")]
        main[str(name)] = tuple(np.array([each[0] for each in lists], object)[codes])
        if any(more := [each[1:] for each in lists]):
            also[str(name)] = tuple(more[code] for code in codes.tolist())
    return main, also


def _as_text(cell: object) -> str | tuple[str, ...]:
    return tuple(map(str, cell)) if isinstance(cell, list) else str(cell)


def _listed(cell: str | tuple[str, ...]) -> tuple[str, ...]:
    values = (each.strip() for each in ([cell] if isinstance(cell, str) else cell))
    return tuple(dict.fromkeys(filter(None, values))) or (UNCLASSIFIED,)


def members(main: Sequence[str], also: Sequence[tuple[str, ...]] = ()) -> dict[str, Array]:
    """For each value, the places of the failures that have it. The values are in the order of their first failures."""
    further = [(place, value) for place, values in enumerate(also) for value in values]
    places = np.append(np.arange(len(main)), [place for place, _ in further]).astype(np.intp)
    order = np.argsort(places, kind="stable")
    codes, values = pd.factorize(np.array([*main, *(value for _, value in further)], object)[order])
    grouped = places[order][np.argsort(codes, kind="stable")]
    return dict(zip(values, np.split(grouped, np.cumsum(np.bincount(codes))[:-1]), strict=False))


def rejected_in_words(rejections: Sequence[str] | None) -> str:
    """ "151 Duplicate and 31 Invalid"; nothing if no report was rejected."""
    counts = Counter(filter(None, rejections or ()))
    return listed([f"{count:,} {status}" for status, count in counts.most_common()]) if counts else ""


def is_unused_level(value: str, values: Iterable[str]) -> bool:
    """Whether a class with these values lacks this one, though it is on their scale, as Blocker is beside Major."""
    present, wanted = {each.casefold() for each in set(values)}, value.casefold()
    on_scale = (any(re.fullmatch(scale, each) for each in present) for scale in _SCALES if re.fullmatch(scale, wanted))
    return wanted not in present and any(on_scale)


def level_of(value: str) -> tuple[int, str]:
    """A key that sorts a usual scale from the gravest level down, and any other values by name after it."""
    levels = "|".join(_SCALES).split("|")
    return levels.index(value.casefold()) if value.casefold() in levels else len(levels), value
