"""The tasks of an exercise, and how an answer to one is marked."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from srm_widgets._numeric import is_number
from srm_widgets._text import unknown
from srm_widgets.analysis.result import Result
from srm_widgets.architecture.system import Architecture
from srm_widgets.data.records import Record


@dataclass(frozen=True)
class Task:
    """One thing that a student must work out. `slips` are common wrong answers, each with its own hint."""

    answer: Any
    hint: str
    slips: tuple[tuple[Any, str], ...] = ()
    tolerance: float = 0.02  # A number is right within this share of the answer.
    accepts: Callable[[Any], bool] | None = None

    def mark(self, given: Any) -> tuple[bool, str]:
        if given is None or given is ...:
            return False, "Not answered yet."
        if isinstance(self.answer, float) and not is_number(given):
            return False, "Give a number."
        if self.accepts(given) if self.accepts else self._same(given, self.answer):
            return True, "Right."
        return False, "Not yet. " + next((hint for slip, hint in self.slips if self._same(given, slip)), self.hint)

    def _same(self, given: Any, other: Any) -> bool:
        if isinstance(other, float):
            return math.isclose(given, other, rel_tol=self.tolerance)
        return str(given).strip().casefold() == str(other).casefold()


@dataclass(frozen=True, repr=False)
class Feedback(Result):
    """It is true if every answer given was right. `marks` holds the words for each."""

    marks: Mapping[str, str]
    right: int

    def __bool__(self) -> bool:
        return self.right == len(self.marks)

    def __str__(self) -> str:
        return f"{self.right} of {len(self.marks)} right"

    def __repr__(self) -> str:
        return "\n".join([str(self), *(f"{name}: {words}" for name, words in self.marks.items())])

    def _rows(self) -> list[tuple[str, str]]:
        return list(self.marks.items())


@dataclass(frozen=True, repr=False)
class Exercise(Result):
    """One student's exercise: its `data` or its `system`, and any other numbers that are `given`."""

    _about: str
    _tasks: Mapping[str, Task]
    data: Record | None = None
    system: Architecture | None = None
    given: Mapping[str, float] = field(default_factory=dict)

    def check(self, **answers: Any) -> Feedback:
        """Marks these answers, with a hint for each wrong one. With none, it lists the questions."""
        for name in answers.keys() - self._tasks.keys():
            raise ValueError(unknown("question", name, self._tasks))
        marks = {name: self._tasks[name].mark(each) for name, each in (answers or dict.fromkeys(self._tasks)).items()}
        return Feedback({name: words for name, (_, words) in marks.items()}, sum(right for right, _ in marks.values()))

    def answers(self) -> dict[str, Any]:
        """The right answers."""
        return {name: task.answer for name, task in self._tasks.items()}

    def __str__(self) -> str:
        return self._about

    def _rows(self) -> list[tuple[str, str]]:
        return [
            *((name, f"{value:g}") for name, value in self.given.items()),
            ("questions", ", ".join(self._tasks)),
        ]
