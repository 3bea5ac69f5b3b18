"""`exercise`, which gives each student a case of their own, and `answer_key`."""

from __future__ import annotations

import functools
import hashlib
import itertools
import os
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from srm_widgets._text import unknown
from srm_widgets.analysis.result import Result
from srm_widgets.architecture.system import Architecture
from srm_widgets.classroom import graph_case, growth_cases, paper_cases
from srm_widgets.classroom.case import Case
from srm_widgets.classroom.hand_in import HandIn, Receipt, folded
from srm_widgets.data.records import Record

Drawing = Callable[[np.random.Generator], Case | None]

EXERCISES: Mapping[str, Drawing] = {
    "fit_by_hand": growth_cases.fit_by_hand,
    "reliability_lab": growth_cases.reliability_lab,
    "critical_module": graph_case.critical_module,
    "fixes_that_fail": paper_cases.fixes_that_fail,
    "fixes_that_add_faults": paper_cases.fixes_that_add_faults,
    "growing_program": paper_cases.growing_program,
}
_WITH_NO_COURSE: Mapping[str, Drawing] = {
    **EXERCISES,
    "critical_module": functools.partial(graph_case.critical_module, repeats=False),
}
"""Keys to these cases have been handed out, so they may not change."""


def exercise(name: str, student: object = "demo", *, course: object = None) -> Exercise:
    """Give one student's version of an exercise, with simulated data of their own.

    Parameters
    ----------
    name : str
        "fit_by_hand", "reliability_lab", "critical_module", "fixes_that_fail",
        "fixes_that_add_faults" or "growing_program".
    student : str or int
        A name or a number. Letter case and the spaces around it do not matter.
    course : str, optional
        Any text, such as "spring 2027". Another course gives every student another case.

    Returns
    -------
    Exercise

    Examples
    --------
    >>> exercise = srm.classroom.exercise("fit_by_hand", student=20417, course="spring 2027")
    >>> print(exercise.check(remaining_faults=1000))
    0 of 1 right
    """
    student, course = _as_text(student), _as_text("" if course is None else course)
    return Exercise(name, student, course, case_of(name, student, course))


def case_of(name: str, student: str, course: str) -> Case:
    """The first case with clear answers that the student's seed draws."""
    if name not in EXERCISES:
        raise ValueError(unknown("exercise", name, EXERCISES))
    seed = "\n".join(filter(None, [f"{name}/{folded(student)}", folded(course)]))
    rng = np.random.default_rng(int.from_bytes(hashlib.sha256(seed.encode()).digest()))
    cases = map((EXERCISES if course else _WITH_NO_COURSE)[name], itertools.repeat(rng))
    return next(case for case in cases if case and all(task.is_clear for task in case.tasks.values()))


def answer_key(name: str, students: Iterable[object], *, course: object = None) -> pd.DataFrame:
    """Give the right answers for each student.

    Parameters
    ----------
    name : str
        The exercise's name.
    students : list of str or int
        The students' names or numbers.
    course : str, optional
        The course, as the students give it to `exercise`.

    Returns
    -------
    pandas.DataFrame
        A row for each student, and a column for each question.
    """
    students = [students] if isinstance(students, str) else list(students)
    rows = [exercise(name, each, course=course).answers() for each in students]
    return pd.DataFrame(rows, pd.Index(students, name="student"))


def _as_text(given: object) -> str:
    """A spreadsheet's 20417.0 is the student 20417."""
    return str(int(given) if isinstance(given, float) and given.is_integer() else given).strip()


@dataclass(frozen=True, repr=False)
class Feedback(Result):
    """The marks for some answers. It counts as true if every one of them was right.

    Attributes
    ----------
    marks : mapping of str to str
        For each question, "Right." or a hint.
    right : int
        The number of right answers.
    """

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
    """One student's exercise. Get one from `srm.classroom.exercise`."""

    _name: str
    _student: str
    _course: str
    _case: Case

    @property
    def data(self) -> Record | None:
        """The student's simulated failure record, or None for the exercise on a module graph."""
        return self._case.data

    @property
    def system(self) -> Architecture | None:
        """The student's invented system, or None for an exercise on a failure record."""
        return self._case.system

    @property
    def given(self) -> Mapping[str, float]:
        """Any other numbers that the questions need, by name."""
        return self._case.given

    def check(self, **answers: Any) -> Feedback:
        """Mark some answers, with a hint for each wrong one.

        Parameters
        ----------
        **answers
            An answer for each question that is to be marked. With none, the result lists the
            questions.

        Returns
        -------
        Feedback
        """
        tasks = self._case.tasks
        marks = {name: tasks[name].mark(each) for name, each in (self._known(answers) or dict.fromkeys(tasks)).items()}
        return Feedback(
            {name: each.words for name, each in marks.items()}, sum(each.is_right for each in marks.values())
        )

    def submit(self, path: str | os.PathLike[str], **answers: Any) -> Receipt:
        """Write the file to hand in, which holds the student's name and answers.

        Parameters
        ----------
        path : str or path
            The file to write, such as "answers.json". An earlier hand-in there is replaced, and
            no other file is.
        **answers
            An answer for each question.

        Returns
        -------
        Receipt
            In a notebook, it names any question that has no answer, and has a button that
            downloads the file.
        """
        hand_in = HandIn(self._name, self._student, self._course, self._case.fingerprint, self._known(answers))
        lacking = {name: lack for name, task in self._case.tasks.items() if (lack := task.lack(answers.get(name)))}
        return hand_in.written(path, lacking)

    def answers(self) -> dict[str, Any]:
        """Give the right answers.

        Returns
        -------
        dict
            The answer to each question, by the question's name.
        """
        return {name: task.answer for name, task in self._case.tasks.items()}

    def _known(self, answers: dict[str, Any]) -> dict[str, Any]:
        for name in answers.keys() - self._case.tasks.keys():
            raise ValueError(unknown("question", name, self._case.tasks))
        return answers

    def __str__(self) -> str:
        return self._case.about

    def _rows(self) -> list[tuple[str, str]]:
        return [
            ("student", self._student),
            *[("course", self._course)] * bool(self._course),
            *((name, f"{value:g}") for name, value in self.given.items()),
            ("questions", ", ".join(self._case.tasks)),
        ]
