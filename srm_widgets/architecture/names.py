"""Modules' names: text, or whole numbers. The number 5 and the text "5" name the same module."""

from collections.abc import Iterable, Sequence
from numbers import Real
from typing import TypeAlias

from srm_widgets._numeric import is_number
from srm_widgets._text import listed, unknown

Name: TypeAlias = str | int
Pair: TypeAlias = tuple[Name, Name]

_MOST_NAMED = 5
_MOST_OFFERED = 30


def checked_name(name: object, what: str = "module") -> Name:
    """The name, without any space around it."""
    if isinstance(name, str) and name.strip():
        return str(name).strip()
    # A column of whole numbers turns to floats as soon as one of its cells is blank.
    if isinstance(name, Real) and is_number(name) and name == (whole := int(name.__floor__())):
        return whole
    raise ValueError(f"A {what}'s name must be some text or a whole number, not {name!r}.")


def some(names: Sequence[Name]) -> str:
    """ "'a', 'b' and 'c'", cut short if there are many."""
    rest = len(names) - _MOST_NAMED
    return listed([*map(repr, names[:_MOST_NAMED]), *([f"{rest:,} more"] if rest > 0 else [])])


def shortened(name: Name, most: int = 28) -> str:
    """The name on one line of limited length."""
    text = " ".join(str(name).split())
    return text if len(text) <= most else f"{text[: most - 1]}…"


class Names:
    """Finds the module that a name stands for."""

    def __init__(self, names: Iterable[Name]) -> None:
        self._known = {str(name): name for name in names}
        self._numbers = {name: name for name in self._known.values() if isinstance(name, int)}
        self.added: list[Name] = []

    def __contains__(self, name: Name) -> bool:
        return str(name) in self._known

    def find(self, name: object) -> Name:
        """The module of this name, which must exist."""
        if (found := self._numbers.get(name) if type(name) is int else self._known.get(str(name))) is not None:
            return found
        if (found := self._known.get(str(name := checked_name(name)))) is not None:
            return found
        advice = "" if 0 < len(self._known) <= _MOST_OFFERED else "Add it to the modules, or correct its name."
        raise ValueError(unknown("module", name, self._known, advice))

    def admit(self, name: object) -> Name:
        """The module of this name, which is new if there is none."""
        if (found := self._known.get(str(name))) is not None:
            return found
        if (name := checked_name(name)) not in self:
            self._known[str(name)] = name
            self.added.append(name)
        return self._known[str(name)]
