"""The few columns that classify a defect. Only headers that say so are taken, so no free text or name is kept."""

import functools
import itertools
import re
from collections.abc import Iterator

import numpy as np
import pandas as pd

from srm_widgets._numeric import Array
from srm_widgets.data.checks import DataError
from srm_widgets.data.export import unguarded
from srm_widgets.reading import limits
from srm_widgets.reading.cells import headers, words
from srm_widgets.reading.columns.evidence import Roles
from srm_widgets.reading.columns.values import Values
from srm_widgets.reading.options import several
from srm_widgets.reading.records.draft import Built
from srm_widgets.reading.sheets.source import natural_order

# One column of each group is kept: the first that has values.
_GROUPS = (("component", "category"), ("severity",), ("priority",), headers.VERSIONS)
_SCOPED = re.compile(r"([^:/]{1,20}?) ?(?:::?|/) ?(.+)")
_MOST_VALUES, _LONGEST = 2000, 80


def found_in(values: Values, roles: Roles, built: Built) -> dict[str, Array]:
    """For each class by its name, the value of each failure."""
    if values.given("classes"):
        asked = [values.table.header(n) for n in several((values.options.columns or {})["classes"]) if n is not None]
        for name in asked:
            if headers.meaning(name) in ("text", "person"):
                raise DataError(
                    f"Column {headers.cited(name)} holds free text or people's names, which a record never keeps."
                )
    else:
        asked = values.headed("class")
    found = {name: _column(values, name) for name in asked}
    for group in () if asked or values.given("classes") else _GROUPS:
        free = [name for name in values.headed(*group) if name not in (*roles.values(), *values.uses)]
        offers = ((name, _known(_column(values, name))) for name in free if _may_classify(values, name, built))
        for name, column in itertools.chain(offers, _from_labels(values, group)):
            if _is_a_class(column, built):
                found[name] = column
                break
    values.uses |= dict.fromkeys(found.keys() & values.table.columns.keys(), "classes")
    return {unguarded(name.removesuffix(" (class)")): built.by_failure(column) for name, column in found.items()}


def _may_classify(values: Values, header: str, built: Built) -> bool:
    """Beside a count for each interval, a number under "Modules" or "Severity" is an amount or a mean."""
    if len(set(values.table.sample(header, 5 * _MOST_VALUES))) > _MOST_VALUES:
        return False
    if built.counts is None:
        return True
    by_class = bool((np.diff(built.at) == 0).any())
    return built.record.n_failures <= limits.ROWS and (by_class or values.sort_of(header) == "text")


def _column(values: Values, header: str) -> Array:
    """Of several components the first is kept, and of several versions the earliest."""
    if headers.meaning(header) in headers.VERSIONS:
        return values.tags(header).mapped(lambda items: min(re.split("[,;] ", ", ".join(items)), key=natural_order))
    if headers.meaning(header) == "severity":
        # CASRE writes the same level as 1 and as 1.0.
        return values.tags(header).mapped(lambda items: items[0].removesuffix(".0"))
    return values.tags(header).mapped(lambda items: unguarded(items[0]))


def _known(column: Array) -> Array:
    """Without what trackers write for a field that nobody has set."""
    return np.where(
        pd.Series(column, dtype=object).isin(["-", "--", "---", "unspecified", "UNKNOWN", "N/A"]), "", column
    )


def _from_labels(values: Values, group: tuple[str, ...]) -> Iterator[tuple[str, Array]]:
    """GitHub and GitLab classify by labels such as "area/net" and "priority::high"."""
    for header in values.headed("labels")[:1]:
        tags = values.tags(header)
        matches = filter(None, map(_SCOPED.fullmatch, tags.counts()))
        scoped = {match[0]: match[2] for match in matches if words.says(match[1], group[0])}
        if scoped:
            yield group[0].capitalize(), tags.mapped(functools.partial(_first_in, scoped))


def _first_in(scoped: dict[str, str], labels: list[str]) -> str:
    return next((scoped[label] for label in labels if label in scoped), "")


def _is_a_class(column: Array, built: Built) -> bool:
    """Short values that recur. Outside a tracker, one value for every row is a filler, as CASRE's severity often is."""
    distinct = set(column) - {""}
    least = 1 if built.moments is not None and built.failing is not None else 2
    recurring = len(distinct) <= max(10, 0.8 * len(column))
    return (
        len(distinct) >= least
        and recurring
        and all(len(value) <= _LONGEST and "@" not in value[1:] for value in distinct)
    )
