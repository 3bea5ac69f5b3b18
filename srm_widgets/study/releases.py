"""Which of a tracker's releases come before another."""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from srm_widgets._text import unknown
from srm_widgets.data import clock
from srm_widgets.data.defects import UNCLASSIFIED
from srm_widgets.data.records import Record
from srm_widgets.model_free.earlier import MOST_USED

_VERSION = re.compile(r"(.*?)v?(\d{1,18}(?:\.\d{1,18})*)(.*)", re.DOTALL)
_FEWEST = 10
"""A release with fewer failures is no guide, unless even the largest has fewer than ten times as many."""


class _Version(NamedTuple):
    """ "web-3.0.0-rc2" is in the line "web-", and comes before "web-3.0.0"."""

    line: str
    numbers: tuple[int, ...]
    is_final: bool
    rest: str


def in_order(names: Sequence[str]) -> list[str]:
    """By version number within each line. Names with no number keep their order, and come last."""
    numbered = sorted((version, name) for name in names if (version := _version(name)))
    return [name for _, name in numbered] + [name for name in names if not _version(name)]


def before(releases: Mapping[str, Record], name: str, chosen: Sequence[str] | None = None) -> list[Record]:
    """The predecessors of a release, oldest first. `releases` are in the order of their first failures.

    Unless they are `chosen`, they are the last few lower versions in its line that are no strays.
    """
    if chosen is not None:
        return [releases[each] for each in in_order([each for each in releases if each in chosen and each != name])]
    own, names = _version(name), list(releases)
    # They are counted as on the day of this release's latest failure, so that a quiet day changes nothing.
    quiet = _quiet_time(releases[name]) - clock.ROUNDING * max(each.end for each in releases.values())
    sizes = {other: float(clock.seen_by(each, np.array(each.end - quiet))) for other, each in releases.items()}
    fewest = min(_FEWEST, max(sizes.values()) / _FEWEST)

    def leads_to_it(other: str) -> bool:
        if own is None or (version := _version(other)) is None:
            return own is None and _version(other) is None and other != UNCLASSIFIED
        return version.line == own.line and version < own

    guides = [
        each for each in (names if own else names[: names.index(name)]) if leads_to_it(each) and sizes[each] >= fewest
    ]
    return [releases[each] for each in in_order(guides)[-MOST_USED:]]


def checked_predecessors(given: object, release: str | None, values: Sequence[str]) -> tuple[str, ...] | None:
    """`values` are those of the class from which the release is chosen."""
    if given is None:
        return None
    if not isinstance(given, list | tuple) or not all(isinstance(each, str) for each in given):
        raise TypeError("Give the predecessors as a list of names, as in ['1.0', '1.1']; or None, to go by version.")
    if not values:
        raise ValueError("Predecessors need a release. Choose one first.")
    for name in set(given) - set(values):
        raise ValueError(unknown("release", name, sorted(set(values))))
    if release in given:
        raise ValueError(f"{release} is the chosen release itself. Name those that came before it.")
    return tuple(dict.fromkeys(given))


def _quiet_time(release: Record) -> float:
    times, totals = release.cumulative()
    return release.end - float(times[np.searchsorted(totals, release.n_failures)]) if release.n_failures else 0.0


def _version(name: str) -> _Version | None:
    if not (found := _VERSION.fullmatch(name.casefold())):
        return None
    numbers = re.sub(r"(\.0+)+$", "", found[2]).split(".")
    return _Version(found[1], tuple(map(int, numbers)), not found[3], re.sub(r"\d+", lambda n: n[0].zfill(9), found[3]))
