"""Tells from their content whether two records are of one project, and what has changed from one to the other."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from srm_widgets._numeric import Array
from srm_widgets.data import clock
from srm_widgets.data.base import details_of, origin_of
from srm_widgets.data.details import SECONDS_IN
from srm_widgets.data.records import FailureTimes, Record

_QUARTER_HOUR, _MOST_ZONES_APART = 900, 26 * 3600
_CORRECTIONS = 0.1
"""The share of the failures by which counts may have been corrected."""


class Difference(NamedTuple):
    """How many failures are new, and how many are no longer counted; how many defects were closed, and reopened."""

    new: int = 0
    closed: int = 0
    reopened: int = 0
    removed: int = 0

    def __str__(self) -> str:
        words = (f"{self.closed:,} closed", f"{self.reopened:,} reopened", f"{self.removed:,} no longer counted")
        return ", ".join([f"{self.new:,} new", *(each for each, count in zip(words, self[1:], strict=True) if count)])


def observed(data: Record) -> Record:
    """The record as it was before any conversion between times and counts."""
    return origin_of(data).converted_from or data


def same_project(old: Record | None, new: Record | None) -> bool:
    """Whether one continues the other, or is the same source read another way, or was cut from the other."""
    if old is None or new is None or old.unit != new.unit:
        return old is new
    old, new = observed(old), observed(new)
    before, now = origin_of(old).read_from, origin_of(new).read_from
    # A name is evidence only where a record has inherited it. Any file may be called export.csv.
    is_inherited = old.name is not None and (now is None or origin_of(old).starts_late)
    # Two filters may have no failure in common, but a tracker's clock starts with its first defect under either.
    is_refiltered = (
        before and now and {} != before.filters != now.filters != {} and old.start and old.start == new.start
    )
    is_reread = before and now and before.digest == now.digest
    return (
        bool((is_inherited or is_refiltered or is_reread) and old.name == new.name) or old == new or continues(old, new)
    )


def continues(old: Record, new: Record) -> bool:
    """Whether the two records agree on most of what happened in the time that both cover."""
    if old.unit != new.unit:
        return False
    if _same_issues(old, new):
        return True
    if not (isinstance(old, FailureTimes) and isinstance(new, FailureTimes)):
        return _counts_agree(old, new) or _counts_agree(new, old)
    if old.start and new.start:
        # A moment on the calendar hardly recurs by chance, so one record may be a mere selection from the other.
        before, now = _moments(old, new), _moments(new, new)
        return 2 * _shared(before, now) > min(_within(before, now), _within(now, before))
    # A corrected gap moves every later time, and a failure that is added moves every later place.
    first = min(old.n_failures, new.n_failures)
    pairs = [(each.times + 1j * each.gaps).round(9) for each in (old, new)]
    return 2 * _shared(*pairs) > first or _agree(old.gaps[:first].round(9), new.gaps[:first].round(9))


def difference(old: Record, new: Record) -> Difference:
    """For two records of one project."""
    old, new = observed(old), observed(new)
    if old.kind != new.kind:
        return Difference(max(new.n_failures - old.n_failures, 0), removed=max(old.n_failures - new.n_failures, 0))
    by_key = _same_issues(old, new)
    change = _tally(new, new, by_key).sub(_tally(old, new, by_key), fill_value=0)
    added, removed = change["found"].clip(lower=0), -change["found"].clip(upper=0)
    if old.n_open is None or new.n_open is None:
        return Difference(int(added.sum()), removed=int(removed.sum()))
    closed, reopened = change["closed"].clip(lower=0), (-change["closed"] - removed).clip(lower=0)
    return Difference(*(int(each.sum()) for each in (added, closed, reopened, removed)))


def is_older(old: Record, new: Record) -> bool:
    """Whether the "new" record of a project ends before the old one's last failure."""
    ends, totals = old.cumulative()
    before_last = np.append(0.0, ends)[
        np.searchsorted(totals, old.n_failures) + (old.kind == "times" and len(ends) > 0)
    ]
    slack = _MOST_ZONES_APART / SECONDS_IN[str(new.unit)] if old.start and new.start else 0
    return bool(before_last + offset(old, new) > (new.end + slack) * (1 + 1e-9))


def offset(old: Record, new: Record) -> float:
    """The time on the new record's clock at which the old one's starts."""
    if old.start is None or new.start is None:
        return 0.0
    return (old.start.tz_localize(None) - new.start.tz_localize(None)).total_seconds() / SECONDS_IN[str(new.unit)]


def _same_issues(old: Record, new: Record) -> bool:
    """Whether most of one tracker's keys are in the other too, and on about the same day, in whatever time zone."""
    found = [
        pd.Series(each.to_times().times + offset(each, new), list(keys))
        for each in (old, new)
        if each.start and (keys := details_of(each).keys) and len(set(keys)) == len(keys)
    ]
    if len(found) < 2:
        return False
    apart = (found[0] - found[1]).abs() * SECONDS_IN[str(new.unit)]
    return bool(2 * (apart <= _MOST_ZONES_APART).sum() > min(map(len, found)))


def _moments(data: FailureTimes, new: FailureTimes) -> Array:
    """The failures of a dated record, in whole seconds on the new record's clock."""
    second = SECONDS_IN[str(new.unit)]
    found = np.round((data.times + offset(data, new)) * second)
    # An export from another time zone has all of its moments moved alike.
    first = min(data.n_failures, new.n_failures, 5)
    moved = np.unique(np.round(new.times[:first] * second) - found[:first])
    in_another_zone = first == 5 and len(moved) == 1 and not moved[0] % _QUARTER_HOUR
    return np.asarray(found + moved[0] if in_another_zone and abs(moved[0]) <= _MOST_ZONES_APART else found)


def _within(these: Array, those: Array) -> int:
    """How many of these lie between the first and the last of those."""
    return int(((these >= those[0]) & (these <= those[-1])).sum()) if len(those) else 0


def _shared(these: Array, those: Array) -> int:
    (ours, our_counts), (theirs, their_counts) = (np.unique(each, return_counts=True) for each in (these, those))
    _, here, there = np.intersect1d(ours, theirs, assume_unique=True, return_indices=True)
    return int(np.minimum(our_counts[here], their_counts[there]).sum())


def _counts_agree(data: Record, other: Record) -> bool:
    """Whether the other record has the same count in most of this one's intervals."""
    if data.kind != "counts":
        return False
    edges, shift = np.append(0.0, data.cumulative()[0]), offset(data, other)
    edges = edges[(edges + shift >= -1e-9) & (edges + shift <= other.end * (1 + 1e-9))]
    # The last interval may have been counted before it was over.
    edges = edges[:-1] if len(edges) > 2 else edges
    ours, theirs = np.diff(clock.seen_by(data, edges)), np.diff(clock.seen_by(other, (edges + shift) * (1 + 1e-12)))
    is_corrected = np.abs(ours - theirs).sum() <= _CORRECTIONS * ours.sum()
    return bool(ours.any() and (is_corrected or _agree(ours.round(6), theirs.round(6))))


def _agree(these: Array, those: Array) -> bool:
    """Whether the two are equal in most places, beyond what chance would give: Cohen's kappa is over a half."""
    if not len(these):
        return False
    chance = pd.Series(these).value_counts(normalize=True).mul(pd.Series(those).value_counts(normalize=True)).sum()
    return bool((these == those).all() or 2 * (these == those).mean() > 1 + chance)


def _tally(data: Record, new: Record, by_key: bool) -> pd.DataFrame:
    """How many failures were found, and how many of them are closed, under keys that both records share."""
    ends, totals = (data.to_times() if by_key else data).cumulative()
    closings = details_of(data).closed
    closed = np.append(0, np.cumsum(~np.isnan(closings.times)))[totals] if closings else totals
    if by_key:
        keys = np.array(details_of(data).keys, object)
    elif isinstance(data, FailureTimes) and isinstance(new, FailureTimes):
        keys = _moments(data, new) if data.start and new.start else totals
    else:
        keys = (np.append(0.0, ends[:-1]) + offset(data, new)).round(6)
    return pd.DataFrame({"found": np.diff(totals, prepend=0), "closed": np.diff(closed, prepend=0)}).groupby(keys).sum()
