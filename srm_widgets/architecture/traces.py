"""Execution traces: for each run, the modules that it went through, in order."""

import os
import re
from collections import Counter
from collections.abc import Iterable, Mapping, Set
from itertools import chain, pairwise
from pathlib import Path
from typing import Any, TypeAlias

import pandas as pd

from srm_widgets.architecture import files, tables
from srm_widgets.architecture.names import Name, Names
from srm_widgets.architecture.spans import formats
from srm_widgets.data.checks import DataError
from srm_widgets.reading.sheets import archive
from srm_widgets.reading.sheets.source import Source, fetch

Traces: TypeAlias = tuple[tuple[Name, ...], ...]

_ARROW = re.compile(r"-+>|→")
_SPAN_ID = re.compile(r"(trace|span)\W?_?id", re.IGNORECASE)
_KINDS = f"Give {formats.FORMATS}; a log with the columns run and module; or a run on each line."


def read(source: Any, names: Names) -> Traces:
    """Traces from lists of names, a log with a row for each visit, or a file. New modules are added to `names`."""
    runs: list[Any]
    if isinstance(source, str | os.PathLike | pd.DataFrame | Source):
        whole = fetch(Path(source) if isinstance(source, str) else source)
        runs = [run for file in archive.files(whole) for run in _from_file(file, names)]
    elif isinstance(source, Iterable) and not isinstance(source, Mapping | Set):
        runs = list(source)
    else:
        raise TypeError("Traces are lists of names, such as [['ui', 'db'], ['ui']], a DataFrame or a file's path.")
    if not runs:
        raise DataError("There are no traces here. Give at least one run.")
    traces = []
    for number, run in enumerate(runs, 1):
        if isinstance(run, str | Mapping | Set) or not isinstance(run, Iterable):
            raise TypeError(f"Trace {number} is {run!r}. Give each trace as a list of names, such as ['ui', 'db'].")
        try:
            traces.append(tuple(map(names.admit, run)))
        except ValueError as error:
            raise DataError(f"In trace {number}: {error}") from None
        if not traces[-1]:
            raise DataError(f"Trace {number} is empty. Remove it: a run goes through at least one module.")
    return tuple(traces)


def _from_file(file: Source, names: Names) -> list[Any]:
    if formats.is_json(file) or formats.has_spans(file):
        raise DataError("Spans measure the whole graph, not one of its profiles.", "Give them as traces= itself.")
    if isinstance(file.content, pd.DataFrame):
        return _from_log(file.content)
    try:
        text = files.decoded(file.content, file.name or "The file")
    except DataError as error:
        raise DataError(str(error), f"Spans may be {formats.FORMATS}.") from None
    return _from_text(text, names)


def _from_text(text: str, names: Names) -> list[Any]:
    """A log with the header run,module; or a run on each line, with arrows, commas, tabs or spaces between names."""
    files.check_size(text, *",;\t>→" if re.search("[,;\t>→]", text) else " ")
    header = {tables.role(cell.strip('" ')) for cell in re.split("[,;\t]", text.lstrip().partition("\n")[0])}
    if {"run", "module"} <= header:
        return _from_log(files.table(text))
    if {"from", "to"} <= header or {"module", "reliability"} <= header:
        raise DataError("This is a table of transitions or of modules, not traces. Load it as what it is.")
    lines = {number: line.strip() for number, line in enumerate(text.splitlines(), 1) if line.strip()}
    # Under a header, an arrow is a part of some cell's text.
    first = next(iter(lines.values()), "")
    is_headed = re.search("[,;\t]", first) and not _ARROW.search(first) and first not in names
    if _ARROW.search(text) and not is_headed:
        runs = {number: [cell.strip() for cell in _ARROW.split(line)] for number, line in lines.items()}
    elif delimiter := next((each for each in ",\t;" if each in text), None):
        runs = files.rows(text, delimiter)
    else:
        runs = {number: [line] if line in names else line.split() for number, line in lines.items()}
    if _is_other_table(list(runs.values()), names) or re.match(r"\s*<(\?xml|!doctype|html)", text, re.IGNORECASE):
        raise DataError(f"This text, which opens with {text.lstrip().splitlines()[0][:60]!r}, is not traces.", _KINDS)
    for number, run in runs.items():
        while run and not run[-1]:
            run.pop()  # A spreadsheet pads its short rows.
        if not run or not all(run):
            raise DataError(f"Line {number} has a gap where a module's name should be. Fill it in, or close it up.")
    return list(runs.values())


def _is_other_table(runs: list[list[str]], names: Names) -> bool:
    """Whether the first line is a header: it says so, or its names hardly come again in rows of its own width."""
    if not runs or any(cell in names for cell in runs[0]):
        return False
    header, *rows = runs
    if any(_SPAN_ID.fullmatch(cell) for row in runs[:3] for cell in row):
        return True
    if any(cell.casefold() == "module" for cell in header):
        return True
    if len(rows) < 4 or any(len(row) != len(header) or any(map(str.__eq__, header, row)) for row in rows):
        return False
    # A tracker has "Resolved" both as a header and as a status.
    return 2 * len(set(header).intersection(chain.from_iterable(rows))) < len(header)


def counts(traces: Traces) -> Mapping[Any, int]:
    """How often each transition was taken, with None for the start and the end."""
    return Counter(pair for trace in traces for pair in pairwise((None, *trace, None)))


def _from_log(frame: pd.DataFrame) -> list[Any]:
    found = tables.columns(frame, ("run", "module", "step"))
    if not {"run", "module"} <= found.keys():
        raise DataError("A table of traces needs the columns 'run' and 'module', with a row for each visit.", _KINDS)
    for column, cells in found.items():
        if None in cells:
            raise DataError(f"{tables.place(frame, cells.index(None))} has no {column}. Fill it in, or remove the row.")
    runs: dict[Any, list[Any]] = {run: [] for run in found["run"]}
    steps = tables.sortable(found["step"]) if "step" in found else range(len(frame))
    for row in sorted(range(len(frame)), key=steps.__getitem__):
        runs[found["run"][row]].append(found["module"][row])
    return list(runs.values())
