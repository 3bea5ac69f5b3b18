"""Every column that bears on the answer is explained."""

import itertools
import re

import numpy as np
import pandas as pd

from srm_widgets._numeric import Array
from srm_widgets._text import exact
from srm_widgets.data.checks import first
from srm_widgets.reading.cells import calendar_names, headers
from srm_widgets.reading.cells.content import text_of
from srm_widgets.reading.columns import patterns, series
from srm_widgets.reading.columns.evidence import OF_COUNTS, OF_TIMES, Roles
from srm_widgets.reading.columns.values import Values
from srm_widgets.reading.options import KINDS
from srm_widgets.reading.question import Answer, Question, quoted, some
from srm_widgets.reading.records import issue_types, repeats
from srm_widgets.reading.records.draft import Built

_PERIODS = ("date", "calendar", "clock", "interval")


def one_history(values: Values, roles: Roles) -> None:
    """A column that restarts the clock parts several histories. Counts by severity or component are still one."""
    table = values.whole_table
    dated = "dates" in roles if roles else any(values.sort_of(name) == "date" for name in table.columns)
    if dated or len(table.columns) < 2:
        return
    # The rows may have been sorted since, so they are looked at as they stand in the file.
    fresh = values if values.table is table else Values(table, values.options)
    clockless = bool(roles) and not roles.keys() & {"times", "cumulative", "numbers", "ends"}
    if not clockless and not series.may_restart(fresh):
        return
    of_counts = bool(roles.keys() & set(OF_COUNTS) if roles else values.headed(*OF_COUNTS))
    for header in table.columns:
        parts_of_one = of_counts and headers.meaning(header) in ("class", "severity", "priority", "component")
        if header in (*values.filters(), *roles.values()) or parts_of_one:
            continue
        clock = series.restarted_by(fresh, header)
        if clock or (clockless and headers.meaning(header) == "project" and series.blocks(fresh, header) is not None):
            names = list(dict.fromkeys(map(text_of, table.columns[header])))
            answers: list[Answer] = [(f"only {n}", values.options.with_where(header, [n])) for n in names[:50]]
            answers.append(("all of them as one", values.options.with_where(header, None)))
            how = f"{clock} starts again with" if clock else "There is a block of rows for"
            doubt = f"{how} each {header} ({some(names, 4)}), so the rows are not one history."
            raise Question(doubt, "Which do you want?", answers)


def ids_do_not_repeat(values: Values, roles: Roles, built: Built) -> None:
    """The same id on different dates is a log of events, or the issues of several projects."""
    assert built.failing is not None
    if not (header := repeats.id_column(values, roles)) or header not in values.repeating:
        return
    codes = np.where(built.failing, repeats.issue_codes(values.table, header), -1 - np.arange(len(values)))
    if (index := first(pd.Index(codes).duplicated())) is None:
        return
    options, answers = values.options, list[Answer]()
    for name in issue_types.few_words(values) + values.headed("status", "type"):
        tags = values.tags(name)
        for word in list(tags.counts())[: issue_types.FEW]:
            own = codes[tags.having([word]) & built.failing]
            if len(own) == len(set(own)) == len(set(codes[built.failing])):
                answers.append((f"only the rows whose {name} is {word}", options.with_where(name, [word])))
    answers.append((f"each {header} once, at its first date", options.with_columns(ids=header)))
    answers.append(("each row as one failure", options.with_columns(ids=None)))
    repeated, rows = quoted(text_of(values.table.columns[header][index])), values.named(codes == codes[index])
    cause = f"{header} {repeated} is in {rows}, with different dates, so a row may be an event in a defect's life."
    raise Question(cause, "What should be counted?", answers)


def numbering_goes_up_by_one(values: Values, roles: Roles) -> None:
    """Otherwise a row is missing or doubled, or the column is no numbering at all."""
    header, options = roles.get("numbers"), values.options
    if not header or not roles.keys() & {*OF_TIMES, "lengths"}:
        return
    column = values.numbers(header)
    steps = np.diff(column)
    # An interval may have a row for each severity.
    if (index := first((steps != 1) & ((steps != 0) | ("lengths" not in roles)))) is None:
        return
    jump = f"{values.table.place(header)(index + 1)} goes from {exact(column[index])} to {exact(column[index + 1])}"
    as_they_stand, row = options.with_columns(numbers=None), values.table.rows[index + 1]
    if options.skip is not None or ("times" in roles and _are_ids(column)):
        values.tell(f"{header} skips or repeats numbers")
    elif "times" not in roles:
        noun = "an interval" if "lengths" in roles else "a gap"
        cause = f"{jump}, so {noun} may be missing or repeated there, which would move all the later times."
        answers = [("read the rows as they stand", as_they_stand)]
        raise Question(cause, "Correct the rows.", answers, fault=True, row=row)
    elif "gaps" in roles:
        values.warn(f"{jump}. Each row is still counted as one failure, since the gaps agree with the times.")
    else:
        kinds = ["cumulative", "counts"] if patterns.rises(column) >= 0 else ["counts"]
        counting = [options.with_columns(**{kind: header, "ends": roles["times"]}) for kind in kinds]
        answers = [(f"{header} as {KINDS[kind]}", keywords) for kind, keywords in zip(kinds, counting, strict=True)]
        answers.append(("each row as one failure", as_they_stand))
        cause = f"{jump}, so it does not just number the rows."
        raise Question(cause, "Rows may be missing. Or does it count the failures?", answers, row=row)


def rows_are_periods(values: Values, roles: Roles) -> None:
    """Counts with no clock are taken as one period after another, unless a column names the rows otherwise."""
    if roles.keys() & {"ends", "lengths", "dates"} or values.given("ends") or values.given("lengths"):
        return
    equal = [("take the rows as equal intervals, in order", values.options.with_columns(ends=None))]
    for name in values.table.columns:
        meaning = headers.meaning(name)
        part = meaning in ("component", "project")
        if meaning == "text" or not (values.sort_of(name) == "text" or (part and name == roles.get("numbers"))):
            continue
        labels = list(map(text_of, values.table.columns[name]))
        if meaning in _PERIODS:
            if not _follow_on(labels):
                doubt = f"The labels in {name!r} repeat, skip or run backwards."
                raise Question(doubt, "Make them plain numbers or whole dates.", equal, fault=True)
        elif _names_rows(labels) or (part and len(set(labels)) > 1 and not values.headed(*_PERIODS)):
            naming = f"Column {headers.cited(name)} names each row ({some(dict.fromkeys(labels), 3)})"
            cause = f"{naming}, so the rows may be parts of a system and not periods of time."
            raise Question(cause, "Growth shows only in failures over time. Are the rows periods?", equal)


def _are_ids(column: Array) -> bool:
    """A tracker's numbers begin far above the steps between them. A running total does not."""
    distinct = np.unique(column)
    return len(distinct) == len(column) and bool(distinct[0] > 20 * np.median(np.diff(distinct)))


def _names_rows(labels: list[str]) -> bool:
    """Whether each row has a label of its own, other than "Build 4", "March" or "Monday" in their order."""
    if not len(set(labels) - {""}) == len(labels) > 2:
        return False
    timely = (
        re.search(r"\d", text) or calendar_names.month(text) or calendar_names.is_weekday(text) for text in labels
    )
    return not (all(timely) and _follow_on(labels))


def _follow_on(labels: list[str]) -> bool:
    """Whether labels such as "Sprint 4" or "Mar" are known to name one period after another."""
    names = [re.sub(r"[\W\d]+$", "", label) for label in labels]
    if all(map(calendar_names.month, names)):
        return bool((np.diff(list(map(calendar_names.month, names))) % 12 == 1).all())
    if not all(digits := [re.findall(r"[0-9]{1,9}", label) for label in labels]):
        return len(set(labels)) == len(labels) and not any(digits)
    # The last number counts on, and may go back to 1 when something before it moves on, as in 2023-W52, 2024-W01.
    return all(
        (int(now[-1]) == int(before[-1]) + 1 and now[:-1] == before[:-1])
        or (int(now[-1]) == 1 and now[:-1] > before[:-1])
        for before, now in itertools.pairwise(digits)
    )
