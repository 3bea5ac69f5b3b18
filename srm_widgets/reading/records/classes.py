"""The few columns that classify a defect. Only headers that say so are taken, so no free text or name is kept."""

import functools
import itertools
import re
from collections.abc import Callable, Iterator

import numpy as np

from srm_widgets._numeric import Array
from srm_widgets.data.checks import DataError
from srm_widgets.data.export import unguarded
from srm_widgets.reading import limits
from srm_widgets.reading.cells import headers, words
from srm_widgets.reading.columns.evidence import Roles
from srm_widgets.reading.columns.tags import Tags
from srm_widgets.reading.columns.values import Values
from srm_widgets.reading.options import several
from srm_widgets.reading.records.draft import Built
from srm_widgets.reading.sheets.grid import column_of
from srm_widgets.reading.sheets.source import natural_order

# One column of each group is kept: the first that has values.
_GROUPS = (("component", "category"), ("severity",), ("priority",), headers.VERSIONS)
_SCOPED = re.compile(r"([^:/]{1,20}?) ?(?:::?|/) ?(.+)")
_MOST_VALUES, _LONGEST = 2000, 80
_UNSET = ("-", "--", "---", "unspecified", "UNKNOWN", "N/A")
"""What trackers write for a field that nobody has set."""
_OTHER = "(other)"


def found_in(values: Values, roles: Roles, built: Built) -> dict[str, Array]:
    """For each class by its name, the value of each failure, or the list of them if it has several."""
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
        offers = ((name, _column(values, name)) for name in free if _may_classify(values, name, built))
        for name, offer in itertools.chain(offers, _from_labels(values, group)):
            if _is_a_class(tags := _changed(offer, lambda item: "" if item in _UNSET else item), built):
                found[name] = _changed(tags, lambda item: _OTHER if _is_unfit(item) else item)
                values.tell(f"long values in {name} kept as {_OTHER}" * any(map(_is_unfit, tags.counts())))
                break
    values.uses |= dict.fromkeys(found.keys() & values.table.columns.keys(), "classes")
    return {unguarded(name.removesuffix(" (class)")): built.by_failure(_cells(tags)) for name, tags in found.items()}


def _cells(tags: Tags) -> Array:
    return np.asarray(column_of([items if items[1:] else items[0] for items in tags.lists])[tags.codes])


def _may_classify(values: Values, header: str, built: Built) -> bool:
    """Beside a count for each interval, a number under "Modules" or "Severity" is an amount or a mean."""
    if len(set(values.table.sample(header, 5 * _MOST_VALUES))) > _MOST_VALUES:
        return False
    if built.counts is None:
        return True
    by_class = bool((np.diff(built.at) == 0).any())
    return built.record.n_failures <= limits.ROWS and (by_class or values.sort_of(header) == "text")


def _column(values: Values, header: str) -> Tags:
    """Of several components the first is the main one, and of several versions the earliest."""
    tags, meaning = values.tags(header), headers.meaning(header)
    if meaning in headers.VERSIONS:
        return Tags(tags.codes, [sorted(items, key=natural_order) for items in tags.lists])
    # CASRE writes the same level as 1 and as 1.0.
    return _changed(tags, lambda item: item.removesuffix(".0") if meaning == "severity" else unguarded(item))


def _changed(tags: Tags, change: Callable[[str], str]) -> Tags:
    return Tags(tags.codes, [list(filter(None, map(change, items))) or [""] for items in tags.lists])


def _from_labels(values: Values, group: tuple[str, ...]) -> Iterator[tuple[str, Tags]]:
    """GitHub and GitLab classify by labels such as "area/net" and "priority::high"."""

    def value_of(label: str) -> str:
        return match[2] if (match := _SCOPED.fullmatch(label)) and words.says(match[1], group[0]) else ""

    for header in values.headed("labels")[:1]:
        yield group[0].capitalize(), _changed(values.tags(header), functools.cache(value_of))


def _is_unfit(value: str) -> bool:
    """Whether a value may be free text or an address, which are never kept."""
    return len(value) > _LONGEST or "@" in value[1:]


def _is_a_class(tags: Tags, built: Built) -> bool:
    """Short values that recur. Outside a tracker, one value for every row is a filler, as CASRE's severity often is."""
    main = {
        value: count for value, count in Tags(tags.codes, [items[:1] for items in tags.lists]).counts().items() if value
    }
    least = 1 if built.moments is not None and built.failing is not None else 2
    unfit = sum(count for value, count in main.items() if _is_unfit(value))
    return least <= len(main) <= max(10, 0.8 * len(tags.codes)) and unfit <= 0.2 * sum(main.values())
