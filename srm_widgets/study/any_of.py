"""Narrows a study to the defects that are in any of several parts, as the command's repeated `--part` asks."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace

from srm_widgets.data.base import details_of
from srm_widgets.data.records import Record
from srm_widgets.study.narrowing import Choice, checked_choice, is_in
from srm_widgets.study.state import State

_SCALES = ("blocker|critical|major|normal|minor|trivial", "highest|high|medium|low|lowest", r"\d", r"p\d", r"s\d")
"""The usual levels of priority and severity. A tracker may well have no defect at one of its levels."""


def narrowed_to_any(state: State, parts: Sequence[Choice], uncut: Callable[[], Record | None]) -> State:
    """The state with these parts merged into one, such as ("Priority", "Critical or Blocker"), and that one chosen.

    A part may have no defects. But a misspelt one would pass every check, so it must be an unused level of its
    scale, or else be in the `uncut` record, which is the same source with no start or end.
    """
    data, parts = state.data, list(dict.fromkeys(parts))
    for part in parts:
        if not (data and (is_in(part, data) or _is_unused_level(part, data))):
            checked_choice(part, data and uncut())
    assert data is not None
    name, value = (" or ".join(dict.fromkeys(words)) for words in zip(*parts, strict=True))
    if len(parts) > 1:
        classes = details_of(data).classes
        others = classes.get(name, ["(other)"] * data.n_failures)
        merged = [value if any(classes[c][k] == v for c, v in parts) else other for k, other in enumerate(others)]
        state = state.updated({"data": data.with_details(classes={**classes, name: merged})})
    return replace(state, part=(name, value), subject=None).updated({})


def _is_unused_level(part: Choice, data: Record) -> bool:
    present = {each.casefold() for each in details_of(data).classes.get(part[0], ())}
    wanted = part[1].casefold()
    on_scale = (any(re.fullmatch(scale, each) for each in present) for scale in _SCALES if re.fullmatch(scale, wanted))
    return wanted not in present and any(on_scale)
