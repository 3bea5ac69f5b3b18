"""Narrows a study to the defects that are in any of several parts, as the command's repeated `--part` asks."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from srm_widgets.data.base import details_of
from srm_widgets.data.defects import is_unused_level
from srm_widgets.data.records import Record
from srm_widgets.study.narrowing import Choice, checked_choice, is_in
from srm_widgets.study.state import State


def narrowed_to_any(state: State, parts: Sequence[Choice], uncut: Callable[[], Record | None]) -> State:
    """The state with these parts merged into one, such as ("Priority", "Critical or Blocker"), and that one chosen.

    A part may have no defects. But a misspelt one would pass every check, so it must be an unused level of its
    scale, or else be in the `uncut` record, which is the same source with no start or end.
    """
    data, parts = state.data, list(dict.fromkeys(parts))
    for part in parts:
        if not (data and (is_in(part, data) or is_unused_level(part[1], details_of(data).classes.get(part[0], ())))):
            checked_choice(part, data and uncut())
    assert data is not None
    name, value = (" or ".join(dict.fromkeys(words)) for words in zip(*parts, strict=True))
    if len(parts) > 1:
        classes = details_of(data).listed_classes()
        inside = np.any([details_of(data).having(each, [wanted]) for each, wanted in parts], axis=0)
        others = classes.get(name, ["(other)"] * data.n_failures)
        merged = [value if is_inside else other for is_inside, other in zip(inside, others, strict=True)]
        state = state.updated({"data": data.with_details(classes={**classes, name: merged})})
    return replace(state, part=(name, value), subject=None).updated({})
