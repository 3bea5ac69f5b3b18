"""Execution traces: for each run, the modules that it went through, in order."""

import os
import re
from collections import Counter
from collections.abc import Iterable, Mapping, Set
from itertools import pairwise
from typing import Any, TypeAlias

import pandas as pd

from srm_widgets.architecture import files, tables
from srm_widgets.architecture.names import Name, Names
from srm_widgets.data.checks import DataError

Traces: TypeAlias = tuple[tuple[Name, ...], ...]

_ARROW = re.compile(r"-+>|→")


def read(source: Any, names: Names) -> Traces:
    """Traces from lists of names, a log with a row for each visit, or a file. New modules are added to `names`."""
    runs: list[Any]
    if isinstance(source, str | os.PathLike):
        runs = from_text(files.read_text(source), names)
    elif isinstance(source, pd.DataFrame):
        runs = _from_log(source)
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


def from_text(text: str, names: Names) -> list[Any]:
    """A log with the header run,module; or a run on each line, with arrows, commas, tabs or spaces between names."""
    files.check_size(text, *",;\t>→" if re.search("[,;\t>→]", text) else " ")
    header = {tables.role(cell.strip('" ')) for cell in re.split("[,;\t]", text.lstrip().partition("\n")[0])}
    if {"run", "module"} <= header:
        return _from_log(files.table(text))
    if {"from", "to"} <= header or {"module", "reliability"} <= header:
        raise DataError("This is a table of transitions or of modules, not traces. Load it as what it is.")
    lines = {number: line.strip() for number, line in enumerate(text.splitlines(), 1) if line.strip()}
    if _ARROW.search(text):
        runs = {number: [cell.strip() for cell in _ARROW.split(line)] for number, line in lines.items()}
    elif delimiter := next((each for each in ",\t;" if each in text), None):
        runs = files.rows(text, delimiter)
    else:
        runs = {number: [line] if line in names else line.split() for number, line in lines.items()}
    for number, run in runs.items():
        while run and not run[-1]:
            run.pop()  # A spreadsheet pads its short rows.
        if not run or not all(run):
            raise DataError(f"Line {number} has a gap where a module's name should be. Fill it in, or close it up.")
    return list(runs.values())


def counts(traces: Traces) -> Mapping[Any, int]:
    """How often each transition was taken, with None for the start and the end."""
    return Counter(pair for trace in traces for pair in pairwise((None, *trace, None)))


def _from_log(frame: pd.DataFrame) -> list[Any]:
    found = tables.columns(frame, ("run", "module", "step"))
    if not {"run", "module"} <= found.keys():
        raise DataError("A table of traces needs the columns 'run' and 'module', with a row for each visit.")
    for column, cells in found.items():
        if None in cells:
            raise DataError(f"{tables.place(frame, cells.index(None))} has no {column}. Fill it in, or remove the row.")
    runs: dict[Any, list[Any]] = {run: [] for run in found["run"]}
    for row in _in_order(found["step"]) if "step" in found else range(len(frame)):
        runs[found["run"][row]].append(found["module"][row])
    return list(runs.values())


def _in_order(steps: list[Any]) -> Iterable[int]:
    try:
        keys: Any = pd.to_numeric(pd.Series(steps))
    except (ValueError, TypeError):
        keys = pd.to_datetime(pd.Series(steps), format="ISO8601", utc=True, errors="coerce")
    if keys.isna().any():
        raise DataError(
            f"Cannot put the visits in order by {steps[keys.isna().argmax()]!r}. Use numbers or times like "
            "2024-03-04 12:30:05, or remove that column to keep the order of the rows."
        )
    return list(keys.argsort(kind="stable"))
