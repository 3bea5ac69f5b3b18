"""Reads a record's own source again, or a newer export of it, in the same way."""

from collections import deque
from contextlib import suppress
from dataclasses import replace

from srm_widgets.data import clock
from srm_widgets.data.base import origin_of
from srm_widgets.data.checks import DataError
from srm_widgets.data.continuation import offset
from srm_widgets.data.records import Record
from srm_widgets.reading import tracing
from srm_widgets.reading.attempt import Attempt
from srm_widgets.reading.provenance import Provenance
from srm_widgets.reading.records.observation import reading_of_end
from srm_widgets.reading.sheets.source import Source, digest_at, fetch_paths
from srm_widgets.reading.tables import inventory

_RECENT: deque[Source] = deque(maxlen=3)
"""The last sources that were loaded or refreshed, in memory only. An upload, or a file that has since been replaced,
can be had from nowhere else."""


def remember(source: Source) -> None:
    if all(each.digest != source.digest for each in _RECENT):
        _RECENT.append(source)


def retraced(record: Record, *, from_memory: bool = False) -> Attempt | None:
    """The attempt that gave a record, if its files, or else the copy in memory, still give the same."""
    if (earlier := origin_of(record).read_from) is None:
        return None
    with suppress(DataError):
        if digest_at(earlier.paths) == earlier.digest:
            source = fetch_paths(earlier.paths)
        elif kept := [each for each in _RECENT if from_memory and each.digest == earlier.digest]:
            source = replace(kept[0], paths=earlier.paths)
        else:
            return None
        attempt, _ = same_way(source, earlier)
        return attempt if attempt.run() == record else None
    return None


def same_way(source: Source, earlier: Provenance) -> tuple[Attempt, list[str]]:
    """An attempt, not yet run, with an earlier reading's options; and what the user should know about them.

    Newer content is read to its own end, since the end that was set belonged to the older.
    """
    contents = inventory.contents(source, earlier.options)
    options, absent, remarks = tracing.found_again(earlier, inventory.choose(contents, earlier.options.sheet))
    if source.digest != earlier.digest:
        options = replace(options, end=None)
    return Attempt(source, options, contents, absent), remarks


def with_end_settled(attempt: Attempt, old: Record) -> tuple[Attempt, list[str]]:
    """For an attempt that has been run on a newer export. An end that was set stands if the export stops before it."""
    earlier, new = origin_of(old).read_from, attempt.record
    assert new is not None
    if earlier is None or earlier.options.end == attempt.options.end:
        return attempt, []
    if new.end <= old.end + offset(old, new):
        attempt = attempt.again(replace(attempt.options, end=earlier.options.end))
        attempt.run()
        return attempt, []
    last = clock.until(new, new.end) if new.start else reading_of_end(new, attempt.origin)
    return attempt, [f"The end of observation has moved from {earlier.options.end} to {last}, where the file ends."]
