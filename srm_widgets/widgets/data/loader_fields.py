"""The loader's controls: one for each keyword of `read`, showing what was asked for or what was guessed."""

import re
from dataclasses import replace
from typing import Any

import pandas as pd

from srm_widgets.data.checks import DataError
from srm_widgets.reading.attempt import Attempt
from srm_widgets.reading.cells import headers
from srm_widgets.reading.cells.content import folded, text_of
from srm_widgets.reading.cells.numbers import is_number
from srm_widgets.reading.columns.tags import tags_of
from srm_widgets.reading.options import DATE_ORDERS, DECIMALS, KINDS, ROLES, SEPARATORS, VERDICTS, Options, several
from srm_widgets.reading.records import observation
from srm_widgets.reading.sheets.grid import Table
from srm_widgets.reading.sheets.source import Source
from srm_widgets.widgets.parts.form import Field

_AUTO, _NONE = "\t\tautomatic", "\t\tnone"
"""No header, sheet or separator has two tabs in it."""
_MOST_OFFERED = 300
_ROLE_LABELS = {
    "gaps": "Gaps",
    "times": "Failure times",
    "counts": "Counts",
    "cumulative": "Running total",
    "dates": "Dates",
    "ends": "Interval ends",
    "lengths": "Lengths",
    "numbers": "Row numbers",
    "indicator": "Failed or not",
    "fault_ids": "Fault ids",
    "coverage": "Coverage",
    "size": "Program size",
    "ids": "Issue ids",
    "closed": "Closings",
    "status": "Statuses",
}
_LIST_LABELS = {
    "effort": ("Effort", "The columns of effort, any of which can be the clock"),
    "classes": ("Classes", "The columns by which the defects can be split, such as component or version"),
}


def period(attempt: Attempt) -> list[Field]:
    """The start and the end of observation."""
    record, options = attempt.record, attempt.options
    start = end = ""
    if record:
        start, end = (
            observation.reading_of_start(record, attempt.origin),
            observation.reading_of_end(record, attempt.origin),
        )
    how = "A number on the file's clock, or a date such as 2024-03-31. Empty it to go by the file"
    return [
        _text("start", "Observed from", f"When observation began. {how}", _shown(options.start) or start),
        _text(
            "end",
            "Observed until",
            f"When observation ended: time without failures counts. {how}",
            _shown(options.end) or end,
        ),
    ]


def reading(attempt: Attempt) -> list[Field]:
    """How the source is taken as a whole."""
    options, table, record = attempt.options, attempt.table, attempt.record
    fields = []
    if attempt.contents and len(attempt.contents.tables) > 1:
        names = {each.name: each.name for each in attempt.contents.tables}
        asked = table.name if table and options.sheet is not None else None
        fields.append(
            _select("sheet", "Sheet or table", "Which table to read", asked, names, table.name if table else None)
        )
    if table:
        guess = next((KINDS[role] for role in attempt.uses.values() if role in KINDS), None)
        fields.append(_select("kind", "Values are", "What the column of failures holds", options.kind, KINDS, guess))
    fields.append(
        _text(
            "unit",
            "Unit",
            "The name of the clock's unit, such as hours",
            options.unit or "",
            record.unit if record else None,
        )
    )
    if attempt.efforts or options.effort:
        clocks = {name: name for name in [*attempt.efforts, options.effort] if name}
        fields.append(_select("effort", "Clock", "Count time in one kind of effort", options.effort, clocks, "time"))
    if isinstance(attempt.source, Source):
        contents = attempt.contents
        is_text = contents.is_text if contents else not isinstance(attempt.source.content, pd.DataFrame)
        fields += [
            _select("date_order", "Date order", "How to read 03/04/2024", options.date_order, DATE_ORDERS),
            _select("decimal", "Decimal mark", "How to read 1,500", options.decimal, DECIMALS),
        ]
        if is_text and (not table or table.separator is not None):
            guess = SEPARATORS.get(str(table.separator)) if table else None
            fields.append(
                _select("separator", "Separator", "What parts the cells", options.separator, SEPARATORS, guess)
            )
        if is_text and not isinstance(attempt.source.content, str):
            guess = contents.encoding if contents else None
            fields.append(_text("encoding", "Encoding", "A code page, such as cp1251", options.encoding or "", guess))
    return fields


def columns(attempt: Attempt) -> list[Field]:
    """A choice of column for each role."""
    if not (table := attempt.table):
        return []
    given, names = attempt.options.columns or {}, {name: name for name in list(table.columns)[:_MOST_OFFERED]}
    fields = []
    for role, label in _ROLE_LABELS.items():
        asked = None if role not in given else _NONE if given[role] is None else table.header(given[role])
        guess = next((name for name, used in attempt.uses.items() if used == role), None)
        hint = f"The column that holds {ROLES[role]}"
        fields.append(_select(f"column:{role}", label, hint, asked, {_NONE: "none"} | names, guess))
    for role, (label, hint) in _LIST_LABELS.items():
        chosen = [name for name, used in attempt.uses.items() if used == role]
        if role in given:
            chosen = [table.header(name) for name in several(given[role]) if name is not None]
        free = [name for name in names if name not in attempt.uses and _can_be(role, table, name)]
        if spare := [(name, name) for name in names if name in chosen or name in free]:
            fields.append(
                Field(key=f"column:{role}", type="checks", label=label, hint=hint, value=chosen, options=spare)
            )
    return fields


def rows(attempt: Attempt, column: str | None) -> list[Field]:
    """The filter on one column, which the user chooses, and the rows to leave out."""
    if not (table := attempt.table):
        return []
    filters = attempt.where | {table.header(name): allowed for name, allowed in (attempt.options.where or {}).items()}
    offered = [name for name in list(table.columns)[:_MOST_OFFERED] if name in filters or _is_category(table, name)]
    offered = [name for name in offered if attempt.uses.get(name, "classes") == "classes" and " #" not in name]
    fields = []
    if offered:
        column = column if column in offered else next((name for name in filters if name in offered), offered[0])
        names = [(name, f"{name} (filtered)" if filters.get(name) is not None else name) for name in offered]
        hint = "The column whose values are listed below. Filters on several columns all apply"
        fields.append(Field(key="filter", type="select", label="Filter by", hint=hint, value=column, options=names))
        present = dict(list(tags_of(table, column).counts().items())[:_MOST_OFFERED])
        allowed = set(map(folded, present if filters.get(column) is None else several(filters[column])))
        fields.append(
            Field(
                key=f"where:{column}",
                type="checks",
                label="Keep",
                hint="The rows that count",
                value=[name for name in present if folded(name) in allowed],
                options=[(name, f"{name[:60] or '(empty)'} · {count:,}") for name, count in present.items()],
            )
        )
    skipped = ", ".join(map(str, attempt.options.skip or ()))
    return [
        *fields,
        _text("skip", "Leave out", "Rows by their numbers in the table, such as 4, 10-12", skipped, "4, 10-12"),
    ]


def statuses(attempt: Attempt) -> list[Field]:
    """Each status and resolution with its count, and what it was taken as."""
    return [
        Field(
            key=f"statuses:{each.name}",
            type="radios",
            label=f"{each.defects:,} {each.name}",
            hint=f"What the status {each.name} means. A report that is no defect is not counted",
            value=each.verdict or "",
            options=[(verdict, verdict) for verdict in VERDICTS],
        )
        for each in (attempt.statuses.found if attempt.statuses else ())
    ]


def changed(attempt: Attempt, key: str, value: Any) -> Options:
    """The options once the user has set one field."""
    options, (group, _, name) = attempt.options, key.partition(":")
    if key == "reset":
        return Options()
    if group == "column":
        if value == _AUTO:
            return replace(options, columns={r: c for r, c in (options.columns or {}).items() if r != name} or None)
        given = options.with_columns(**{name: None if value == _NONE else value})
        return replace(options, kind=None if name in KINDS else options.kind, **given)
    if group == "statuses":
        return replace(options, **options.with_statuses([name], value))
    if group == "where":
        assert attempt.table
        everything = len(value) == len(tags_of(attempt.table, name).counts())
        return replace(options, where={**(options.where or {}), name: None if everything else value})
    if key == "skip":
        return replace(options, skip=_row_numbers(value) or None)
    value = None if value == _AUTO else value if key == "separator" else value.strip() or None
    if key == "sheet":
        # What was said of one table's columns and rows does not hold for another's.
        return Options(value, decimal=options.decimal, separator=options.separator, encoding=options.encoding)
    if key == "kind":
        options = replace(
            options, columns={r: c for r, c in (options.columns or {}).items() if r not in KINDS or not c} or None
        )
        named = [c for r, c in (attempt.options.columns or {}).items() if r in KINDS and c]
        if value and len(named) == 1:
            return replace(options, kind=value, **options.with_columns(**{value: named[0]}))
    if key == "effort":
        options = replace(options, start=None, end=None, unit=None)
    return replace(options, **{key: value})


def _row_numbers(typed: str) -> list[int]:
    found: list[int] = []
    for part in re.sub(r"\s*[-–]\s*", "-", typed).replace(",", " ").split():
        if (
            not (span := re.fullmatch(r"([0-9]{1,9})(?:-([0-9]{1,9}))?", part))
            or not 0 <= int(span[2] or span[1]) - int(span[1]) < 10_000
        ):
            raise DataError(f"{part!r} is not a row's number, or a range of up to 10,000. Type them like 4, 10-12.")
        found += range(int(span[1]), int(span[2] or span[1]) + 1)
    return found


def _is_category(table: Table, name: str) -> bool:
    cells = [text_of(cell) for cell in table.sample(name, 200)]
    named = headers.meaning(name) in ("type", "labels", "status", *headers.CLASSES)
    return bool(cells) and (named or len(set(cells)) <= max(min(len(cells) - 1, 12), len(cells) // 3))


def _can_be(role: str, table: Table, name: str) -> bool:
    if role == "effort":
        return any(map(is_number, table.sample(name)))
    return not headers.is_private(name) and _is_category(table, name) and " #" not in name


def _shown(value: object) -> str:
    return "" if value is None else text_of(value)


def _text(key: str, label: str, hint: str, value: str, placeholder: str | None = None) -> Field:
    return Field(key=key, type="text", label=label, hint=hint, value=value, placeholder=placeholder or "")


def _select(
    key: str, label: str, hint: str, value: str | None, choices: dict[str, str], guess: str | None = None
) -> Field:
    automatic = (_AUTO, f"automatic: {guess}" if guess and value is None else "automatic")
    options = [automatic, *choices.items()]
    return Field(
        key=key, type="select", label=label, hint=hint, value=_AUTO if value is None else value, options=options
    )
