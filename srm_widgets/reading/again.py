"""Reads a record's own source again, or a newer export of it, in the same way."""

from collections import deque
from contextlib import suppress
from dataclasses import replace
from typing import Any

from srm_widgets.data import clock
from srm_widgets.data.base import origin_of
from srm_widgets.data.checks import DataError
from srm_widgets.data.continuation import is_older, offset
from srm_widgets.data.records import Record
from srm_widgets.reading import tracing
from srm_widgets.reading.attempt import Attempt
from srm_widgets.reading.options import Options
from srm_widgets.reading.provenance import Provenance
from srm_widgets.reading.records.observation import reading_of_end
from srm_widgets.reading.sheets.source import Source, digest_at, downloaded, fetch_paths
from srm_widgets.reading.tables import inventory

_RECENT: deque[Source] = deque(maxlen=3)
"""The last sources that were loaded or refreshed, in memory only. An upload, or a file that has since been replaced,
can be had from nowhere else."""


def remember(source: Source) -> None:
    if not source.download and all(each.digest != source.digest for each in _RECENT):
        _RECENT.append(source)


def at_hand(earlier: Provenance) -> Source:
    """What can be had without the network: the files as they are now, or the download as it was."""
    return Source.of(earlier.download) if earlier.download else fetch_paths(earlier.paths)


def newest(earlier: Provenance, *, full: bool = False) -> Source:
    """The source as it is now. A tracker is asked only for its changes, unless a `full` download is wanted."""
    if earlier.download:
        return downloaded(earlier.download.address, None if full else earlier.download)
    return fetch_paths(earlier.paths)


def retraced(record: Record, *, from_memory: bool = False) -> Attempt | None:
    """The attempt that gave a record, if its download, its files or else the copy in memory still give the same."""
    if (earlier := origin_of(record).read_from) is None:
        return None
    with suppress(DataError):
        if earlier.download or digest_at(earlier.paths) == earlier.digest:
            source = at_hand(earlier)
        elif kept := [each for each in _RECENT if from_memory and each.digest == earlier.digest]:
            source = replace(kept[0], paths=earlier.paths)
        else:
            return None
        attempt, _ = same_way(source, earlier)
        return attempt if attempt.run() == record else None
    return None


def same_way(source: Source, earlier: Provenance, answers: Options | None = None) -> tuple[Attempt, list[str]]:
    """An attempt, not yet run, with an earlier reading's options; and what the user should know about them.

    Newer content is read to its own end, since the end that was set belonged to the older. `answers` has whatever
    the user has said about this source itself, such as a bad row to leave out.
    """
    said = {name: value for name, value in vars(answers or Options()).items() if value is not None}
    end = earlier.options.end if source.digest == earlier.digest else None
    changes: dict[str, Any] = {"end": end} | {name: said[name] for name in said.keys() - {"skip", "where"}}
    changes["statuses"] = {**(earlier.options.statuses or {}), **said.get("statuses", {})}
    options = replace(earlier.options, **changes)
    contents = inventory.contents(source, options)
    options, absent, remarks = tracing.found_again(
        replace(earlier, options=options), inventory.choose(contents, options.sheet)
    )
    skip, where = [*(options.skip or ()), *said.get("skip", ())], {**(options.where or {}), **said.get("where", {})}
    return Attempt(source, replace(options, skip=skip or None, where=where or None), contents, absent), remarks


def with_end_settled(attempt: Attempt, old: Record) -> tuple[Attempt, list[str]]:
    """For an attempt that has been run on a newer export, whose observation never ends sooner than the last one's."""
    earlier, new = origin_of(old).read_from, attempt.record
    assert new is not None
    if earlier is None or attempt.options.end is not None or is_older(old, new):
        return attempt, []
    end = earlier.options.end
    if new.end > (old.end + offset(old, new)) * (1 + 1e-9):
        moved = f"from {clock.until(old, old.end)} to {clock.until(new, new.end)}"
        return attempt, [f"The end of observation has moved {moved}, where the file ends."] * (end is not None)
    if end is None and not (old.start and old.n_open is not None and new.end < old.end + offset(old, new) - 1e-9):
        return attempt, []
    # The reader takes no long silence for observation, and warns of the closings that it thus leaves out.
    remarks = [f"Observation still ends at {clock.until(old, old.end)}. For later closings, set a later end."]
    attempt = attempt.again(replace(attempt.options, end=reading_of_end(old, 0) if end is None else end))
    attempt.run()
    return attempt, remarks * (end is None or bool(new.warnings))
