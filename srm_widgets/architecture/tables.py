"""Reads modules and transitions out of tables."""

import difflib
import os
from collections.abc import Collection, Iterator, Mapping
from decimal import Decimal
from typing import Any, NamedTuple

import pandas as pd

from srm_widgets.architecture import files
from srm_widgets.architecture.module import Module
from srm_widgets.architecture.names import checked_name, some
from srm_widgets.data.checks import DataError

_SYNONYMS = {
    "module": ("name", "component"),
    "from": ("source", "caller"),
    "to": ("target", "callee"),
    "probability": ("p", "prob"),
    "count": ("counts", "calls"),
    "run": ("trace", "test", "case", "request", "session", "run_id", "trace_id", "test_case"),
    "step": ("order", "sequence", "time", "timestamp"),
    "cost": ("penalty", "penalty_cost"),
    "visit_time": ("time_per_visit",),
}
_ROLES = {synonym: role for role, synonyms in _SYNONYMS.items() for synonym in synonyms}


class Links(NamedTuple):
    """A value for each (from, to). From None is the start of a run, and to None is its end."""

    values: Mapping[Any, Any]
    counted: bool


def is_table(source: object) -> bool:
    """Whether this is a DataFrame or a file's path."""
    return isinstance(source, pd.DataFrame | str | os.PathLike)


def as_frame(source: Any) -> pd.DataFrame:
    """The DataFrame itself, or the one in a CSV file."""
    return source if isinstance(source, pd.DataFrame) else files.table(files.read_text(source))


def role(header: object) -> str:
    """The standard spelling of a header."""
    word = str(header).strip().casefold().replace(" ", "_")
    return _ROLES.get(word, word)


def columns(frame: pd.DataFrame, roles: Collection[str]) -> dict[str, list[Any]]:
    """The cells of each of these columns that the frame or its index has, with None for a blank."""
    found: dict[str, list[Any]] = {}
    for k, header in enumerate(frame.columns):
        if (name := role(header)) in found:
            raise DataError(f"Two columns both give the {name}, one of them {header!r}. Rename or remove one.")
        if name in roles:
            found[name] = cells(frame.iloc[:, k])
    for k, level in enumerate(frame.index.names):
        if role(level) in roles:
            found.setdefault(role(level), cells(frame.index.get_level_values(k)))
    for header in frame.columns:
        near = difflib.get_close_matches(role(header), set(roles) - set(found), n=1, cutoff=0.8)
        if near and role(header) not in roles:
            raise DataError(f"The column {header!r} is not understood. Head it {near[0]!r}, or remove it.")
    return found


def place(frame: pd.DataFrame, row: int) -> str:
    """Where a row stands, in the file or in the DataFrame."""
    return f"{'Line' if frame.index.name == 'line' else 'Row'} {frame.index[row]}"


def modules(frame: pd.DataFrame) -> Iterator[tuple[Any, dict[str, Any]]]:
    """Each row's name and the fields that it fills."""
    found = columns(frame, ("module", *Module._fields))
    if "module" not in found and (frame.index.name == "line" or frame.index.equals(pd.RangeIndex(len(frame)))):
        raise DataError("The table of modules needs a column headed 'module', with their names.")
    for row, name in enumerate(found.pop("module", frame.index)):
        if name is None:
            raise DataError(f"{place(frame, row)} has no module's name. Fill it in, or remove the row.")
        yield name, {key: _number(frame, row, each[row]) for key, each in found.items() if each[row] is not None}


def links(source: Any, counted: bool) -> dict[str | None, Links]:
    """The transitions in a mapping, a list of rows or a square table, by profile if the table names any."""
    if not is_table(source):
        if not isinstance(source, Mapping | pd.Series):
            raise TypeError("Transitions are a mapping such as {('ui', 'db'): 1.0}, a DataFrame or a CSV file's path.")
        return {None: Links(_unique(source), counted)}
    frame = as_frame(source)
    if not {"from", "to"} <= {role(header) for header in (*frame.columns, *frame.index.names)}:
        return {None: Links(_square(frame), counted)}
    found = columns(frame, ("profile", "from", "to", "probability", "count"))
    if not {"probability", "count"} & found.keys():
        raise DataError("The table of transitions needs a column headed 'probability' or 'count'.")
    counted = "probability" not in found or (counted and "count" in found)
    profiles: dict[str | None, dict[Any, Any]] = {}
    for row, pair in enumerate(zip(found["from"], found["to"], strict=True)):
        if "profile" in found and found["profile"][row] is None:
            raise DataError(f"{place(frame, row)} names no profile. Fill it in on every row.")
        profile = str(checked_name(found["profile"][row], "profile")) if "profile" in found else None
        values = profiles.setdefault(profile, {})
        if pair in values:
            raise DataError(f"{place(frame, row)} repeats {pair[0]!r} → {pair[1]!r}. Give each transition one row.")
        values[pair] = _number(frame, row, found["count" if counted else "probability"][row])
    return {name: Links(values, counted) for name, values in (profiles or {None: {}}).items()}


def _unique(source: Any) -> Mapping[Any, Any]:
    if isinstance(source, pd.Series) and source.index.has_duplicates:
        raise DataError(f"{source.index[source.index.duplicated()][0]!r} is given twice. Give each transition once.")
    return source if isinstance(source, Mapping) else dict(source.items())


def _square(frame: pd.DataFrame) -> dict[Any, Any]:
    """A row for each module left, and a column for each module entered."""
    in_file = frame.index.name == "line"
    sources, body = (list(frame.iloc[:, 0]), frame.iloc[:, 1:]) if in_file else (list(frame.index), frame)
    left, entered = set(map(str, sources)), set(map(str, body.columns))
    # A list of transitions that lacks its header has modules' names where a square has numbers.
    named = any(isinstance(cell, str) and cell[:1].isalpha() for cell in body.iloc[:, :1].to_numpy().flat)
    if named or not left & entered or len(left) < len(sources) or len(entered) < body.shape[1]:
        raise DataError(
            "A table of transitions has the columns 'from', 'to' and 'probability' or 'count', or else one row and "
            f"one column for each module. This one has {some(list(frame.columns) or ['no columns'])}."
        )
    return {
        (sources[row], target): value
        for k, target in enumerate(body.columns)
        for row, cell in enumerate(cells(body.iloc[:, k]))
        if (value := _number(frame, row, cell))
    }


def cells(column: Any) -> list[Any]:
    """With None for a blank."""
    return [None if blank or cell == "" else cell for cell, blank in zip(column.tolist(), pd.isna(column), strict=True)]


def sortable(steps: list[Any]) -> list[Any]:
    """Numbers or times, as numbers in the same order. A time is in nanoseconds."""
    try:
        keys: Any = pd.to_numeric(pd.Series(steps, dtype=object))
    except (ValueError, TypeError):
        keys = pd.to_datetime(pd.Series(steps), format="ISO8601", utc=True, errors="coerce")
    if keys.isna().any():
        raise DataError(
            f"Cannot put the visits in order by {steps[keys.isna().argmax()]!r}. Use numbers, or times like "
            "2024-03-04 12:30:05."
        )
    return list((keys.dt.as_unit("ns").astype("int64") if keys.dtype.kind == "M" else keys).tolist())


def _number(frame: pd.DataFrame, row: int, cell: Any) -> Any:
    if not isinstance(cell, str):
        return cell
    try:
        return float(Decimal(cell[:-1]) / 100) if cell.endswith("%") else float(cell)
    except (ValueError, ArithmeticError):
        raise DataError(f"{place(frame, row)} has {cell!r} for a number. Write it like 0.95, 95% or 3e-5.") from None
