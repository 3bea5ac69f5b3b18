"""Every row is accounted for: counted as what it is, or left out for a reason that the user would accept."""

import numpy as np

from srm_widgets._text import exact, listed
from srm_widgets.reading.cells import headers, words
from srm_widgets.reading.cells.content import text_of
from srm_widgets.reading.columns.evidence import Roles
from srm_widgets.reading.columns.values import Values
from srm_widgets.reading.question import Question, quoted
from srm_widgets.reading.records import observation
from srm_widgets.reading.records.draft import Built
from srm_widgets.reading.records.issue_types import FEW


def none_stand_apart(values: Values) -> None:
    """Values that are on the sheet but in no table may be rows that a slip has cut off."""
    if rows := [row for row in values.table.strays if row not in (values.options.skip or ())]:
        values.warn(f"A separate scrap in {values.table.named(rows)} is not counted, though it may be data.")


def none_are_empty(values: Values, roles: Roles) -> None:
    """In a bare list, an empty row may be an interval with no failures, or a spreadsheet's error."""
    table, counts = values.whole_table, "counts" in roles
    blanks = [row for row in table.blanks if row not in (values.options.skip or ())]
    spaced = len(table.blanks) >= len(table) - 1 > 1
    if blanks and not spaced and len(table.columns) == 1 and (counts or table.separator is None):
        cause = f"{table.noun} {blanks[0]} is empty."
        answers = [(f"leave out {table.named(blanks)}", values.skipping(blanks))]
        raise Question(cause, f"Fill it in{', with 0 if nothing failed' * counts}.", answers, fault=True, row=blanks[0])


def none_is_a_total(values: Values, roles: Roles) -> None:
    """A total with no label is the sum of the rows above it."""
    header = roles.get("gaps") if "times" not in roles else None
    if not (header := header or (roles.get("counts") if len(roles) == 1 else None)):
        return
    column, table = values.numbers(header), values.table
    above = column[:-1]
    if np.count_nonzero(above) >= 3 and column[-1] >= 10 and np.isclose(above.sum(), column[-1], rtol=1e-9):
        row = table.rows[-1:].tolist()
        if values.options.skip is None:
            cause = f"{table.place(header)(-1)} is {exact(column[-1])}, the sum of all the others."
            answers = [("a total: leave it out", {"skip": row}), ("data: keep it", {"skip": []})]
            raise Question(cause, "Is it a total?", answers, row=row[0])
        values.tell(f"{table.named(row)} kept, though it is the sum of the others")


def none_is_a_marker(values: Values, roles: Roles, built: Built) -> None:
    """A first or last row that says "Start" or "End of test" gives a time, but no failure."""
    assert built.failing is not None
    table, options = values.table, values.options
    if "dates" in roles and values.headed("id") and values.headed("type", "labels", "status"):
        return
    for header in values.headed(None, "indicator", "type", "text", "other", "counts", "number", "id"):
        cells = table.columns[header]
        ends = [k for k in {0, len(cells) - 1} if built.failing[k] and _is_marker(text_of(cells[k]))]
        if not ends or header in (*roles.values(), *values.filters()) or len(cells) == len(ends):
            continue
        others = [name for name in values.tags(header).counts() if not _is_marker(name)]
        if 0 < len(others) <= FEW:
            markers = options.with_where(header, others)
        else:
            end = observation.reading_of_end(built.record, built.origin)
            markers = values.skipping(table.rows[ends].tolist()) | ({"end": end} if max(ends) else {})
        said = listed(quoted(cells[k]) for k in sorted(ends))
        cause = f"Column {headers.cited(header)} says {said} in {values.named(ends)}."
        as_mark = ("a mark: use its time, but do not count it", markers)
        answers = [as_mark, ("a failure", options.with_where(header, None))]
        raise Question(cause, "Is that a failure, or a mark of when the test ran?", answers)


def none_is_the_origin(values: Values, roles: Roles, built: Built) -> None:
    """A row of zeros often opens a table. But some count time from the first failure, so it stays."""
    assert built.failing is not None
    explained = roles.keys() & {"numbers", "indicator"} or built.record.start is not None
    if built.failing[0] and built.at[0] == 0 and not explained:
        values.warn(f"{values.named([0])} is counted as a failure at time 0. Leave it out if it only marks the start.")


def _is_marker(text: str) -> bool:
    ideas = words.ideas_in(text[:40])
    return any("marker" in each for each in ideas) and all(each & {"marker", "test", "link"} for each in ideas)
