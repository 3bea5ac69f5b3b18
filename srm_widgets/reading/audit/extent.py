"""The record covers what the user thinks it does: no date stretches it, and the export is not cut off."""

import datetime

import numpy as np

from srm_widgets._numeric import Array
from srm_widgets.reading.cells import dates
from srm_widgets.reading.cells.dates import DAY
from srm_widgets.reading.columns.evidence import Roles
from srm_widgets.reading.columns.values import Values
from srm_widgets.reading.question import Question
from srm_widgets.reading.records import repeats
from srm_widgets.reading.records.draft import Built
from srm_widgets.reading.records.statuses import IS_CLOSED, IS_OPEN, Statuses
from srm_widgets.reading.sheets.grid import empties

_YEAR = 365 * DAY
_CAPS_OF_LISTS = {
    30: "the default of gh issue list, which also leaves out closed issues. Add --state all --limit 100000",
    100: "one page of a tracker's API. Fetch every page, as gh api --paginate does",
    1000: "the limit of GitHub's search and of Jira's export. Export the rest in parts, by date",
}
"""The sizes at which JSON and XML from many trackers stop. `stock.toml` has those of each tracker's own."""
_BURST, _FEWEST_IN_BURST, _TIMES_FASTER = 60 * dates.SECOND, 20, 30


def no_date_is_far_off(values: Values, moments: Array) -> None:
    """A mistyped year, or a stand-in such as 1900, would stretch the record unnoticed."""
    few = max(1, len(moments) // 5)
    if len(moments) < 3:
        return
    core = moments[-1 - few] - moments[few] if len(moments) > 3 else 0
    gaps, today = np.diff(moments), dates.moment_of(datetime.date.today())
    early, late = int(gaps[:few].argmax()), len(gaps) - few + int(gaps[-few:].argmax())
    sides = [(early, np.arange(early + 1), "before"), (late, np.arange(late + 1, len(moments)), "after")]
    strays = [
        (gaps[k], rows, side)
        for k, rows, side in sides
        if gaps[k] > max(np.clip(10 * core, 28 * DAY, 300 * DAY), 1.7 * core)
        and not (side == "after" and values.options.end is not None)
    ]
    absurd = [rows for gap, rows, _ in strays if gap > 25 * _YEAR or moments[rows[0]] > today + _YEAR > moments[few]]
    if absurd and values.options.skip != []:
        rows, table = np.concatenate(absurd), values.table
        cause = f"{table.noun} {table.rows[rows[0]]} is dated {dates.shown(moments[rows[0]])}, years from the others."
        answers = [(f"leave out {values.named(rows)}", values.skipping(table.rows[rows].tolist()))]
        answers += [("the dates are right", {"skip": []})] * (values.options.skip is None)
        raise Question(cause, "Correct it if it is a slip or a stand-in.", answers, fault=True, row=table.rows[rows[0]])
    for gap, rows, side in strays:
        if len(moments) >= 10 or gap > max(3 * _YEAR, 10 * core):
            how = f"{'is' if len(rows) == 1 else 'are'} dated {gap // DAY:,} days {side} all the others"
            values.warn(f"A date is far off: check {values.named(rows)}, which {how}.")


def no_bulk_import(values: Values, moments: Array) -> None:
    """Many issues that come at once, far faster than the rest, were filed then but found earlier."""
    edges = np.flatnonzero(np.r_[True, np.diff(moments) > _BURST, True])
    first, size = int(edges[np.diff(edges).argmax()]), int(np.diff(edges).max())
    began, ended, others = moments[first], moments[first + size - 1], len(moments) - size
    step = dates.SECOND if (moments % DAY).any() else DAY
    span = ended + step - began
    is_fast = size * (np.ptp(moments) - span) > _TIMES_FASTER * span * others if others else values.table.stock.tracker
    if size >= max(_FEWEST_IN_BURST, len(moments) / 100) and is_fast:
        start, is_last = dates.shown(ended + step), ended == moments[-1]
        cure = f"Starting at {start} leaves them out, of the open defects too."
        values.warn(
            f"{size:,} defects were created at once, on {dates.shown(began // DAY * DAY)}. That looks like an import, "
            f"and it distorts the trend. {'' if is_last else cure}".strip(),
            *[(f"start at {start}, after the import", {"start": start})] * (not is_last),
        )


def export_is_whole(values: Values, roles: Roles) -> None:
    """By what the export says of itself, or else by its stopping at just the size at which its tracker stops."""
    table, extent = values.whole_table, values.whole_table.extent
    rows = len(table) + len(list(values.options.skip or ()))
    if extent.total is not None and (header := repeats.id_column(values, roles)):
        rows -= len(table) - len(np.unique(repeats.issue_codes(table, header)))
    if extent.last is False or (extent.total or 0) > rows:
        held = f"{rows:,} of {extent.total:,} issues" if (extent.total or 0) > rows else "more pages to come"
        pages = "only one page" if len(extent.pages) == 1 else "only some pages"
        values.warn(f"The export says that it holds {pages}, with {held}, so failures may be missing. Fetch the rest.")
    elif extent.last is None and extent.total is None:
        sizes = set(extent.pages or (rows,))
        is_list = table.noun == "Item"
        caps = {**(_CAPS_OF_LISTS if is_list else {1000: _CAPS_OF_LISTS[1000]}), **table.stock.caps}
        tracker = is_list or values.headed("id", "type", "status")
        # A table is paged only in hundreds, so a smaller one that has a cap's size has it by chance.
        fewest = 500 if len(extent.pages) > 1 or not is_list else 0
        if tracker and len(sizes) == 1 and (size := sizes.pop()) in caps and size >= fewest:
            each = "Each page has" if len(extent.pages) > 1 else "The export has"
            values.warn(f"{each} exactly {size:,} issues, so failures may be missing. That is {caps[size]}.")


def open_and_closed_are_there(values: Values, statuses: Statuses, built: Built) -> None:
    """Trackers list only open issues unless told otherwise, and reports often list only closed ones."""
    state = statuses.states(of_all=True)
    blanks = [empties(values.whole_table.columns[name]) for name, use in values.uses.items() if use == "closed"]
    all_dated = built.record.n_open == 0 and not values.options.where and not np.all(blanks, axis=0).any()
    if len(state) > 2 and ((state == IS_CLOSED).all() or (all_dated and IS_OPEN not in state)):
        values.warn(
            "Every issue in the export is closed. If the open ones were left out, that hides the backlog, and the "
            "latest failures too. Export the issues of every status."
        )
    elif len(state) >= 10 and (state == IS_OPEN).all():
        values.warn(
            "Every issue in the export is open. If the closed ones were left out, most of the early failures are "
            "missing. Export the issues of every status."
        )
