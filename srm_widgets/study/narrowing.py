"""What a study looks at within its data: a range, then a release, then a part."""

from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np

from srm_widgets._text import unknown
from srm_widgets.data import clock
from srm_widgets.data.base import details_of, labelled, only, origin_of
from srm_widgets.data.records import Record
from srm_widgets.study.releases import before

Choice: TypeAlias = tuple[str, str]
"""A class of the record, such as "Component", and one of its values."""

NARROWED_TABS = "Overview, Fit, Compare and Decide"
"""Data shows the whole record, on which the range is chosen, and the module graph has records of its own."""


def within(data: Record, span: tuple[float, float] | None) -> Record:
    return data if span is None else labelled(data.between(*span), part=clock.span(data, *span))


def checked_range(part: Any, data: Record | None) -> tuple[float, float] | None:
    """A part of the record as (start, stop), or None for all of it."""
    if part is None:
        return None
    if data is None:
        raise ValueError("A range needs data. Give the study some first.")
    if not isinstance(part, tuple | list) or len(part) != 2:
        raise ValueError(f"A range is (start, stop), or None for the whole record; not {part!r}.")
    start, stop, _ = clock.checked_range(data, *part)
    return None if (start, stop) == (0, data.end) else (start, stop)


def checked_choice(choice: Any, data: Record | None) -> Choice | None:
    if choice is None:
        return None
    if not isinstance(choice, tuple | list) or len(choice) != 2 or not all(isinstance(each, str) for each in choice):
        raise ValueError(f"Give a class and one of its values, as in ('Component', 'ui'), or None; not {choice!r}.")
    classes, (name, value) = details_of(data).members if data else {}, choice
    if name not in classes:
        raise ValueError(unknown("class", name, classes) if classes else "These data have no classes to choose from.")
    if value not in classes[name]:
        raise ValueError(unknown(name, value, sorted(set(classes[name]))))
    return name, value


def in_words(*choices: Choice | None) -> str:
    """ "Version 2.0, Component ui"; nothing if none is made."""
    return ", ".join(" ".join(choice) for choice in choices if choice)


def is_in(choice: Choice | None, data: Record | None) -> bool:
    return bool(choice and data and choice[1] in details_of(data).members.get(choice[0], ()))


def narrowed(
    data: Record, release: Choice | None, part: Choice | None, predecessors: Sequence[str] | None = None
) -> tuple[Record, tuple[Record, ...]]:
    """The chosen release and part of a record, and the same part of each of that release's predecessors.

    The part may have no failures in the release, as when a release has no blockers.
    """
    found = [data]
    if release:
        releases = data.split(release[0], restart=True, overlap=True)
        if release[1] not in releases:
            raise ValueError(f"{' '.join(release)} has no failures in the range. Widen it, or choose another.")
        found = [*before(releases, release[1], predecessors), _named(releases[release[1]], data, release)]
    if part:
        found = [_named(_part_of(each, part), each, part) for each in found if each is found[-1] or is_in(part, each)]
    return found[-1], tuple(found[:-1])


def _part_of(data: Record, part: Choice) -> Record:
    return only(data, np.flatnonzero(details_of(data).having(part[0], [part[1]])), in_words(part))


def _named(part: Record, whole: Record, choice: Choice) -> Record:
    return labelled(part, part=", ".join(filter(None, [origin_of(whole).part, in_words(choice)])))
