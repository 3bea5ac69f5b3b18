"""Reads files of spans, and counts their runs."""

import os
from collections import Counter, defaultdict
from importlib.resources import files as package_files
from pathlib import Path
from typing import Any

import pandas as pd

from srm_widgets._cancel import checkpoint
from srm_widgets._text import unknown
from srm_widgets.architecture.recording import FAULTS, LeftOut, Recording, Route
from srm_widgets.architecture.spans import formats
from srm_widgets.architecture.spans.rule import Broken, run_of
from srm_widgets.architecture.spans.span import Span
from srm_widgets.data.checks import DataError
from srm_widgets.reading import limits
from srm_widgets.reading.address import is_address
from srm_widgets.reading.options import Options
from srm_widgets.reading.provenance import Provenance
from srm_widgets.reading.sheets import archive
from srm_widgets.reading.sheets.source import Source, digest_at, fetch, together

BUNDLED = "hotrod"
UNITS = ("service", "operation")
MOST_BYTES = 1_000_000_000
"""Of one file that is not packed. Spans are far wordier than the rows for which the reader's own limit is meant."""
_MOST_KINDS = 20
_MOST_NAMED = 20
_OTHERS = "other requests"


def source_of(given: Any) -> Source | None:
    """The files or the table that were given as traces; None for lists of names."""
    if isinstance(given, Source | pd.DataFrame):
        return fetch(given)
    if isinstance(given, str | os.PathLike):
        return _file(given)
    if not (isinstance(given, list | tuple) and given and all(map(_is_path, given))):
        return None
    limits.check(len(given), limits.FILES, "files", "Join them, or give fewer.")
    return together([_file(each) for each in given]) if given[1:] else _file(given[0])


def has_spans(source: Source) -> bool:
    return any(map(formats.has_spans, archive.files(source)))


def can_be_read_again(recording: Recording) -> bool:
    """Whether its paths, or else its name, still give the very same spans."""
    if recording.source.paths:
        return digest_at(recording.source.paths) == recording.source.digest
    return (
        recording.name == BUNDLED and not os.path.exists(BUNDLED) and _file(BUNDLED).digest == recording.source.digest
    )


def recording_in(source: Source | None, by: str = "service") -> Recording | None:
    """What the spans in a source show. None if it has traces of the plain kind, which only name the modules."""
    if by not in UNITS:
        raise ValueError(unknown("kind of module", by, UNITS))
    files = archive.files(source) if source else []
    if source is None or not any(formats.is_json(each) or formats.has_spans(each) for each in files):
        return None
    traces: dict[str, list[Span]] = defaultdict(list)
    lacking: Counter[str] = Counter()
    for file in files:
        spans, lacks = formats.read(file)
        lacking.update(lacks)
        for number, span in enumerate(spans):
            traces[span.trace].append(span)
            if not number % 10_000:
                checkpoint()
    if 0 < lacking["statuses"] < len(files):
        raise DataError("Only some of the files say which spans failed.", "Give each table a column 'status'.")
    return _counted(traces, source, by, set(lacking))


def _is_path(given: object) -> bool:
    """A bare word in a list is more likely a module's name, whose run has lost its brackets."""
    return isinstance(given, os.PathLike) or (
        isinstance(given, str) and (os.path.isfile(given) or any(sign in given for sign in "./\\*"))
    )


def _file(given: str | os.PathLike[str]) -> Source:
    if given == BUNDLED and not os.path.exists(given):
        return Source((package_files("srm_widgets.data") / "bundled" / f"{BUNDLED}.json.xz").read_bytes(), BUNDLED)
    if is_address(given) and not os.path.exists(given):
        raise DataError("Traces are not fetched from an address.", "Download them, and give the file's path.")
    path = Path(os.path.expanduser(given))
    if not (os.path.isfile(path) and os.access(path, os.R_OK)):
        return fetch(path)
    limits.check(path.stat().st_size, MOST_BYTES, "bytes in a file", "Split it, or export a shorter time.")
    return Source(path.read_bytes(), path.name, (os.path.abspath(path),))


def _counted(traces: dict[str, list[Span]], source: Source, by: str, lacking: set[str]) -> Recording:
    runs: Counter[tuple[tuple[tuple[str, str], ...], bool]] = Counter()
    errors: Counter[tuple[str, str]] = Counter()
    remarks: Counter[str] = Counter()
    broken = defaultdict(list)
    for trace, spans in traces.items():
        checkpoint()
        try:
            run = run_of(spans)
        except Broken as fault:
            broken[fault.args[0]].append(trace[:64])
            continue
        runs[tuple(run.visits), run.failed] += 1
        if run.handled or run.mended:
            errors.update(run.handled)
            remarks.update(run.mended)
    name = source.name or "the table"
    if not runs:
        reasons = "".join(f" In {len(ids):,}, such as {ids[0]}, {FAULTS[kind]}." for kind, ids in broken.items())
        raise DataError(f"There is no whole trace in {name}.{reasons}", "Export whole traces, from every service.")
    places = {visit for visits, _ in runs for visit in visits}
    module = {each: each[0] if by == "service" else f"{each[0]} {_bare(each[1])}".strip() for each in places}
    kind, routes, handled = _kinds(runs), Counter[Route](), Counter[str]()
    for (visits, failed), count in runs.items():
        routes[Route(kind[visits[0]], tuple(map(module.__getitem__, visits)), failed)] += count
    for visit, count in errors.items():
        handled[module[visit]] += count
    return Recording(
        name=name,
        source=Provenance(source.paths, source.digest, Options(), seen={}, skipped=[], is_whole=False),
        by=by,
        routes=dict(routes),
        handled=dict(handled),
        broken={fault: LeftOut(len(ids), tuple(ids[:_MOST_NAMED])) for fault, ids in broken.items()},
        remarks=dict(remarks) | dict.fromkeys(sorted(lacking), runs.total()),
    )


def _bare(operation: object) -> str:
    """Without the query of an address, which may hold anything that a user typed."""
    return str(operation).partition("?")[0].strip()


def _kinds(runs: Counter[Any]) -> dict[tuple[str, str], str]:
    """The kind of request for each first visit. Names with ids in them are endless, so the rare ones are joined."""
    firsts = {visits[0] for visits, _ in runs}
    several = len({service for service, _ in firsts}) > 1
    names = {each: f"{each[0] * several} {_bare(each[1])}".strip() or each[0] for each in firsts}
    counts: Counter[str] = Counter()
    for (visits, _), count in runs.items():
        counts[names[visits[0]]] += count
    common = dict(counts.most_common(_MOST_KINDS))
    return {first: name if name in common else _OTHERS for first, name in names.items()}
