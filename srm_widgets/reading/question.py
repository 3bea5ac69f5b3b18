"""Errors that an argument of `read` can settle. The loader shows their choices as buttons."""

from collections.abc import Iterable
from typing import Any, TypeAlias

from srm_widgets.data.checks import DataError

Answer: TypeAlias = tuple[str, dict[str, Any]]
"""A choice in words, and the keywords that make it."""

_LONGEST_ARGUMENT = 200


class Question(DataError):
    """An error with `answers`, each of which is another way to read the source.

    `fault` is set if the file is wrong, and the answers are ways round that; otherwise it is merely ambiguous.
    `words` is the message without the answers.
    """

    def __init__(
        self, cause: str, advice: str = "", answers: Iterable[Answer] = (), fault: bool = False, row: int | None = None
    ) -> None:
        super().__init__(cause, advice, row=row)
        self.words, self.answers, self.fault = str(self), list(answers), fault
        if ways := "; ".join(f"{_arguments(options)} ({label})" for label, options in self.answers):
            self.args = (f"{self.words} {'Or pass' if fault else 'Pass one of:'} {ways}.",)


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
