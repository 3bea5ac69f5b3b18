"""Errors that an argument of `read` can settle. The loader shows their choices as buttons."""

import re
from collections.abc import Iterable
from typing import Any, TypeAlias

from srm_widgets.data.checks import DataError

Answer: TypeAlias = tuple[str, dict[str, Any]]
"""A choice in words, and the keywords that make it."""

_LONGEST_ARGUMENT = 200


class Question(DataError):
    """`fault` is set if the file is wrong, and the answers are ways round that; otherwise it is merely ambiguous."""

    def __init__(self, words: str, answers: Iterable[Answer] = (), *, fault: bool = False) -> None:
        words = re.sub(r"(?i)(column) 'column (\d+)'", r"\1 \2", words)
        self.words, self.answers, self.fault = words, list(answers), fault
        ways = "; ".join(f"{_arguments(options)} ({label})" for label, options in self.answers)
        super().__init__(f"{words} {'Or pass' if fault else 'Pass one of:'} {ways}." if ways else words)


def cause_of(error: DataError) -> str:
    """An error's first sentence, without the cure."""
    return (error.words if isinstance(error, Question) else str(error)).partition(". ")[0].rstrip(".")


def quoted(cell: object, most: int = 40) -> str:
    """A piece of the user's text, short enough for a message."""
    text = " ".join(str(cell).split())
    return repr(text if len(text) <= most else f"{text[: most - 1]}…")


def some(names: Iterable[object], most: int = 6) -> str:
    """ "a, b, c and 4 more"."""
    words = [str(name)[:40] for name in names]
    return ", ".join(words[:most]) + (f" and {len(words) - most:,} more" if len(words) > most else "")


def _arguments(options: dict[str, Any]) -> str:
    text = ", ".join(f"{name}={value!r}" for name, value in options.items())
    return text if len(text) <= _LONGEST_ARGUMENT else f"{text[:_LONGEST_ARGUMENT]}…"
