"""Removes the issues that an export lists twice, as it does where its pages overlap."""

import re

import numpy as np
import pandas as pd

from srm_widgets._numeric import Array
from srm_widgets.reading.cells import dates, headers
from srm_widgets.reading.cells.content import text_of
from srm_widgets.reading.columns.evidence import Roles
from srm_widgets.reading.columns.values import Values
from srm_widgets.reading.records import closing_dates
from srm_widgets.reading.sheets.grid import Table, empties, row_codes

_KEY = re.compile(r"[\w#./-]{0,30}\d[\w-]{0,10}")
"""Short, with a digit and no space, so that no free text or address is kept as a key."""


def id_column(values: Values, roles: Roles) -> str | None:
    """The column that best tells the issues apart."""
    if values.given("ids"):
        return roles.get("ids")
    found = {}
    for name in values.headed("id", "number"):
        sample = set(map(text_of, values.table.sample(name, 500)))
        numbered = any(letter.isdigit() for cell in sample for letter in cell)
        if name not in roles.values() and headers.words(name) not in ("index", "unnamed 0") and numbered:
            found[name] = len(sample), headers.meaning(name) == "id"
    return max(found, key=lambda name: found[name], default=None)


def keys_of(values: Values, roles: Roles) -> Array | None:
    """What people call each issue: a key such as "APP-12" or its number, before an id that only the database uses."""
    if (best := id_column(values, roles)) is None:
        return None
    found = {}
    for name in dict.fromkeys([best, *(() if values.given("ids") else values.headed("id", "number"))]):
        sample = list(map(text_of, values.table.sample(name, 50)))
        if sample and all(map(_KEY.fullmatch, sample)) and (name == best or len(set(sample)) == len(sample)):
            is_named = all(cell[0].isalpha() and "-" in cell for cell in sample)
            found[name] = is_named, headers.words(name) in ("number", "iid"), name == best
    if not found:
        return None
    cells = map(text_of, values.table.columns[max(found, key=lambda name: found[name])])
    return np.array([cell if _KEY.fullmatch(cell) else "" for cell in cells], object)


def issue_codes(table: Table, header: str) -> Array:
    """A number for each issue. An id need be unique only in its project, and a row with no id is its own issue."""
    cells = table.columns[header]
    mixed = cells.dtype == object and pd.api.types.infer_dtype(cells) != "string"
    codes, distinct = pd.factorize(np.array(list(map(text_of, cells)), object) if mixed else cells)
    if len(distinct) < len(codes):
        codes = np.where(empties(cells), len(distinct) + np.arange(len(codes)), codes)
        codes = row_codes([codes, *(c for name, c in table.columns.items() if headers.meaning(name) == "project")])
    return np.asarray(codes)


def removed(values: Values, roles: Roles, moments: Array, failing: Array) -> Array:
    """Which rows stay. A row repeats another if it has its id and its date, or just its id if ids were named."""
    stays, table = np.ones(len(values), bool), values.table
    if header := id_column(values, roles):
        values.consulted.add(header)
        codes = issue_codes(table, header)
        if codes.max() + 1 == len(codes):
            return stays
        values.repeating.add(header)
        keys = codes if "ids" in roles else row_codes([codes, moments])
    elif len(table.files) > 1 and (moments % dates.DAY).any() and not values.given("ids"):
        # With no ids, a row repeats one that is the same in every cell, and in another file.
        rows = row_codes(list(table.columns.values()))
        keys = row_codes([rows, pd.Series(rows).groupby([rows, _files(table)]).cumcount().to_numpy()])
    else:
        return stays
    # Of two entries in a log, the earlier is the finding.
    order = np.flatnonzero(failing) if "ids" in roles else _freshest_first(values, roles, failing)
    stays[order] = ~pd.Index(keys[order]).duplicated()
    if not stays.all():
        values.tell(f"{values.named(~stays)} left out as repeats" + (f" of the same {header}" if header else ""))
    return stays


def _freshest_first(values: Values, roles: Roles, failing: Array) -> Array:
    """Of two copies, the fresher was updated later; or else it is in a later file, is fuller, or is lower down."""
    table = values.table
    filled = np.sum([~empties(cells) for cells in table.columns.values()], axis=0)
    updated = closing_dates.by_meaning(values, roles, "updated").values()
    order = np.lexsort([np.arange(len(table)), filled, _files(table), *updated])[::-1]
    return np.asarray(order[failing[order]])


def _files(table: Table) -> Array:
    return np.searchsorted([before for before, _ in table.files], table.rows)
