"""The file that a student hands in. It is plain JSON, and is only ever read as data."""

import base64
import datetime
import html
import json
import os
from collections.abc import Mapping, Set
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from srm_widgets import __version__
from srm_widgets._files import write_whole
from srm_widgets.analysis.result import Result

_FORMAT, _VERSION = "srm-widgets hand-in", 1
_MOST_BYTES = 100_000
_BUTTON = "display:inline-block;margin-top:6px;padding:4px 12px;border-radius:3px;background:#0b66b0;color:#fff"


def folded(text: str) -> str:
    """A student's name or a course, as it is compared."""
    return text.strip().casefold()


@dataclass(frozen=True)
class HandIn:
    """`case` is the fingerprint of the case that was answered."""

    exercise: str
    student: str
    course: str
    case: str
    answers: Mapping[str, Any]
    submitted: str = field(
        default_factory=lambda: datetime.datetime.now(datetime.UTC).isoformat(timespec="microseconds")
    )

    def written(self, path: str | os.PathLike[str], lacking: Mapping[str, str]) -> "Receipt":
        if not self.student:
            raise ValueError("A hand-in needs a name. Give yours to exercise(), as student=, and answer that case.")
        saved = {"format": _FORMAT, "version": _VERSION, "written_by": __version__, **vars(self)}
        content = json.dumps(saved, indent=1, default=_plain).encode()
        if len(content) > _MOST_BYTES:
            raise ValueError("These answers are too long to hand in. Each is a number, a name or a short list.")
        return Receipt(write_whole(path, content), self.student, lacking, content)

    @classmethod
    def read(cls, path: Path) -> "HandIn":
        """Raises a ValueError that says why, if the file is not a whole hand-in."""
        with path.open("rb") as file:
            content = file.read(_MOST_BYTES + 1)
        try:
            # As a float, a number of any length can be compared.
            saved = json.loads(content, parse_int=float)
        except (ValueError, RecursionError):
            saved = None
        if not (isinstance(saved, dict) and saved.get("format") == _FORMAT):
            is_ours = not content.strip() or _FORMAT.encode() in content[:100]
            raise ValueError("It is damaged. Ask for it again." if is_ours else "It is not a hand-in.")
        if isinstance(version := saved.get("version"), float) and version > _VERSION:
            raise ValueError("It is from a newer srm-widgets. Upgrade to mark it.")
        texts: dict[str, Any] = {
            name: saved.get(name) for name in ("exercise", "student", "course", "case", "submitted")
        }
        if not (all(isinstance(each, str) for each in texts.values()) and isinstance(saved.get("answers"), dict)):
            raise ValueError("It is damaged. Ask for it again.")
        return cls(answers=saved["answers"], **texts)


def _plain(answer: Any) -> Any:
    """An answer that JSON has no form for, in one that it has."""
    if isinstance(answer, Mapping | pd.Series):
        return dict(answer)
    if isinstance(answer, np.generic | np.ndarray):
        return answer.tolist()
    if isinstance(answer, Set):
        return list(answer)
    if answer is ...:
        return None
    raise TypeError(f"An answer is a number, a name, True or False, or a list of names, not a {type(answer).__name__}.")


@dataclass(frozen=True, repr=False)
class Receipt(Result):
    """What `Exercise.submit` wrote. In a notebook it has a button that downloads the file.

    Attributes
    ----------
    path : pathlib.Path
        The file to hand in.
    """

    path: Path
    _student: str
    _lacking: Mapping[str, str]
    _content: bytes

    def __fspath__(self) -> str:
        return os.fspath(self.path)

    def __str__(self) -> str:
        lacks = f" It has no answer to {len(self._lacking)} of the questions." if self._lacking else " Hand it in."
        return f"The answers of {self._student} are in {self.path.name}.{lacks}"

    def _rows(self) -> list[tuple[str, str]]:
        return list(self._lacking.items())

    def _repr_html_(self) -> str:
        address, name = (
            f"data:application/json;base64,{base64.b64encode(self._content).decode()}",
            html.escape(self.path.name),
        )
        return f'{super()._repr_html_()}<a download="{name}" href="{address}" style="{_BUTTON}">Download {name}</a>'
