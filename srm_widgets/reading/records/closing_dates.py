"""Finds the dates on which a tracker's issues were closed: by their headers, or else by how they lie."""

import contextlib
import functools

import numpy as np

from srm_widgets._numeric import Array
from srm_widgets._text import listed
from srm_widgets.data.checks import DataError
from srm_widgets.reading.cells import dates, headers, words
from srm_widgets.reading.cells.content import is_stand_in
from srm_widgets.reading.cells.dates import DAY, MISSING
from srm_widgets.reading.columns.evidence import Roles
from srm_widgets.reading.columns.values import Values
from srm_widgets.reading.question import some
from srm_widgets.reading.records.statuses import IS_CLOSED, IS_OPEN
from srm_widgets.reading.sheets.grid import empties

_FAR = 25 * 365 * DAY
_SLIPS = 0.1
"""The share of a column's dates that may be wrong, or may contradict the rest, before the column itself is doubted."""


def find(values: Values, roles: Roles, opened: Array, states: Array) -> Array | None:
    """Each row's date of closing, or MISSING; None if no column has any.

    A row whose date cannot be read is closed all the same, so it is marked in `states`.
    """
    if values.given("closed") and "closed" not in roles:
        return None
    names = [roles["closed"]] if "closed" in roles else _dated(values, roles, "closed")
    try:
        found = _without_plans(values, {name: _checked(values, name, opened, states) for name in names}, states)
        # A workflow that sets no resolution still dates its last change of stage.
        for name, moved in by_meaning(values, roles, "moved").items():
            if (undated := (states == IS_CLOSED) & (_earliest(found, opened) == MISSING)).any():
                found[name] = np.where(undated, moved, MISSING)
        found |= _unnamed(values, roles, opened, states, found)
        if found and (_earliest(found, opened) == MISSING).all() and (states == IS_CLOSED).any():
            raise DataError("No closed issue has a date there.")
    except DataError as error:
        leave_behind(values, roles, listed(names or ["The last change of status"]), error)
        return None
    if not found and states.any():
        values.tell("no column has the dates of closing, so there is no backlog")
        for name in _dated(values, roles, "updated")[:1]:
            values.offers.append((f"take {name} as the date of closing", values.options.with_columns(closed=name)))
    values.uses |= dict.fromkeys(found, "closed")
    return _earliest(found, opened) if found else None


def by_meaning(values: Values, roles: Roles, *meanings: str | None) -> dict[str, Array]:
    """The dates in those columns with these meanings that can be read."""
    found = {}
    for name in _dated(values, roles, *meanings):
        with contextlib.suppress(DataError):
            found[name] = values.sparse_moments(name)[0]
    return found


def is_early(closed: Array, opened: Array) -> Array:
    """A closing with no time of day may be at any time on that day."""
    return np.asarray((closed != MISSING) & (closed < np.where(closed % DAY, opened, opened // DAY * DAY)))


def leave_behind(values: Values, roles: Roles, what: str, error: DataError) -> None:
    """A flaw in a column that the user named is an error."""
    if "closed" in roles:
        raise error
    values.warn(f"{what} is not kept as closings, so there is no backlog. {error.cause}")


def _dated(values: Values, roles: Roles, *meanings: str | None) -> list[str]:
    """The columns with these meanings that hold dates wherever they hold anything. "Closed" may hold true and false."""
    found = []
    for name in values.headed(*meanings):
        cells = values.table.columns[name]
        top = [cell for cell in cells[~empties(cells)][:200] if not is_stand_in(cell)]
        numbers = np.array([number for cell in top if (number := _number(cell))])
        dated = any(map(dates.is_date, top)) or (len(numbers) and dates.from_serials(numbers))
        if name not in roles.values() and (dated or not top or all(str(cell).startswith("000") for cell in top)):
            found.append(name)
    return found


def _number(cell: object) -> float:
    with contextlib.suppress(ValueError, TypeError):
        return float(str(cell))
    return 0


def _checked(values: Values, header: str, opened: Array, states: Array) -> Array:
    closed, unread = values.sparse_moments(header)
    far, early, filled = closed > opened.max() + _FAR, is_early(closed, opened), np.count_nonzero(closed != MISSING)
    if values.given("closed") or (bad := unread | far).sum() > max(1, _SLIPS * filled):
        values.refuse_dates(header, unread)
        values.refuse(header, far, "is decades after every other date.", "Correct it.")
    elif bad.any():
        values.warn(f"Column {headers.cited(header)} has no possible date in {values.named(bad)}. Correct it.")
        states[bad & (states == 0)], closed[bad] = IS_CLOSED, MISSING
    if values.given("closed") or early.sum() > max(2, filled / 2):
        values.refuse(header, early, "is before the issue was opened.", "Correct it.")
    return closed


def _without_plans(values: Values, found: dict[str, Array], states: Array) -> dict[str, Array]:
    """A column that has a date even for every issue that is not closed holds due dates, whatever its header says."""
    for name, own in [] if values.given("closed") else list(found.items()):
        others = _earliest({each: found[each] for each in found if each != name}, own)
        has_others, is_dated = others != MISSING, own != MISSING
        waiting = (states != IS_CLOSED) & ~has_others if has_others.any() else states == IS_OPEN
        if waiting.sum() < 3 or not is_dated[waiting].all():
            continue
        doubt = f"Column {headers.cited(name)} has a date for every open defect too, so it may hold due dates."
        if (has_others & (own > others)).any():
            del found[name]
            values.consulted.add(name)
            values.warn(f"{doubt} It is not used.", (f"{name} as closings", values.options.with_columns(closed=name)))
        elif not has_others.any():
            values.warn(doubt, ("keep no closings", values.options.with_columns(closed=None)))
    return found


def _unnamed(values: Values, roles: Roles, opened: Array, states: Array, known: dict[str, Array]) -> dict[str, Array]:
    """No column of dates that follow the creation goes unremarked, if it could change which defects are open.

    For want of any other closings, it is taken as those if the statuses or the last updates bear that out.
    """
    if values.given("closed") or (known and values.table.stock.tracker):
        return {}
    undecided = (_earliest(known, opened) == MISSING) & (states == 0 if known else True)
    following = {
        name: own
        for name, own in by_meaning(values, roles, None, "date", "later", "other", "counts").items()
        if name in values.unused(roles) and values.sort_of(name) != "number" and not words.mentions(name, "due")
        if (undecided & (own != MISSING)).any() and is_early(own, opened).sum() <= _SLIPS * (own != MISSING).sum()
        if not states.any() or (states[own != MISSING] == IS_OPEN).mean() <= _SLIPS
    }
    gapped = {name: own for name, own in following.items() if (own == MISSING).any()}
    if {IS_OPEN, IS_CLOSED} <= set(np.unique(states).tolist()):
        borne_out = gapped
    else:
        # Closing an issue is most often the last thing that is done to it.
        updates = [*by_meaning(values, roles, "updated").values(), *(following[n] for n in following.keys() - gapped)]
        borne_out = {
            n: own for n, own in gapped.items() if any((own == each)[own != MISSING].mean() > 0.5 for each in updates)
        }
    if borne_out and not known:
        values.warn(
            f"The dates in {listed(borne_out)} follow the creation, so they are taken as the closings.",
            *[("that is right", values.options.with_columns(closed=name)) for name in borne_out if len(borne_out) == 1],
            ("keep no closings", values.options.with_columns(closed=None)),
        )
        return borne_out
    # Beside known closings, a column that the closed issues have too is some earlier step.
    apart = {name: own for name, own in gapped.items() if undecided[own != MISSING].mean() > 0.5}
    if following := apart if known else following:
        values.warn(
            f"The dates in {some(following, 3)} follow the creation, but are not used. They may be closings.",
            *[(f"{name} as closings", values.options.with_columns(closed=name)) for name in [*following, *known][:4]],
            *[("keep no closings", values.options.with_columns(closed=None))] * (not known),
        )
    return {}


def _earliest(columns: dict[str, Array], like: Array) -> Array:
    """An issue that was resolved and later closed was fixed at the first of the two."""

    def earlier(a: Array, b: Array) -> Array:
        return np.where((a == MISSING) | ((b != MISSING) & (b < a)), b, a)

    return functools.reduce(earlier, columns.values(), np.full(len(like), MISSING))
