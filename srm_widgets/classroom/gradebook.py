"""Marks a folder of hand-ins."""

from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from srm_widgets._text import counted, unknown
from srm_widgets.classroom.case import Mark
from srm_widgets.classroom.exercises import EXERCISES, case_of
from srm_widgets.classroom.hand_in import HandIn, folded

_MOST_SLIPS = 5


class Gradebook(NamedTuple):
    """`marked` holds each student's file and marks. `left_out` gives the reason for each file that was not marked."""

    exercise: str
    course: str
    marked: dict[str, tuple[str, dict[str, Mark]]]
    left_out: dict[str, str]

    @property
    def slips(self) -> Counter[tuple[str, str]]:
        """How many students made each of the known slips, by its question and its hint."""
        return Counter(
            (name, each.slip) for _, marks in self.marked.values() for name, each in marks.items() if each.slip
        )

    @property
    def table(self) -> pd.DataFrame:
        """A row for each student. Their slips are listed with the commonest in the class first."""
        rows, commonest = [], self.slips.most_common()
        for student, (file, marks) in sorted(self.marked.items(), key=lambda each: folded(each[0])):
            points = {name: int(each.is_right) for name, each in marks.items()}
            slips = "; ".join(_slip(name, hint, count) for (name, hint), count in commonest if marks[name].slip == hint)
            rows.append({"student": student, **points, "total": sum(points.values()), "slips": slips, "file": file})
        return pd.DataFrame(rows)

    def summary(self) -> Iterator[str]:
        yield f"Marked {counted(len(self.marked), 'student')} on {_title(self.exercise, self.course)}."
        for name, right in self.table.iloc[:, 1:-3].sum().items():
            yield f"  {name}: {right} right"
        if commonest := self.slips.most_common(_MOST_SLIPS):
            yield "The commonest slips:"
            yield from (f"  {_slip(name, hint, count)}" for (name, hint), count in commonest)
        if self.left_out:
            yield f"Not marked, {counted(len(self.left_out), 'file')}:"
            yield from (f"  {file!r}: {reason}" for file, reason in sorted(self.left_out.items()))


def mark(folder: Path, output: Path, exercise: str | None, course: str | None) -> Gradebook:
    """Marks one exercise of one course: by default, those of most of the hand-ins. A student's latest counts."""
    if exercise is not None and exercise not in EXERCISES:
        raise ValueError(unknown("exercise", exercise, EXERCISES))
    found, left_out = _read_all(folder, output)
    exercise = exercise or _commonest(each.exercise for each in found.values() if each.exercise in EXERCISES)
    if course is None:
        course = _commonest(folded(each.course) for each in found.values() if each.exercise == exercise)
    book, counting = Gradebook(exercise, folded(course), {}, left_out), dict[str, str]()
    for file, each in sorted(found.items(), key=lambda pair: pair[1].submitted, reverse=True):
        try:
            if (each.exercise, folded(each.course)) != (book.exercise, book.course):
                raise ValueError(f"It is for {_title(each.exercise, each.course)}.")
            if latest := counting.get(folded(each.student)):
                raise ValueError(f"It repeats the student {each.student!r}, whose latest hand-in is {latest!r}.")
            book.marked[each.student], counting[folded(each.student)] = (file, _marks(each)), file
        except ValueError as error:
            left_out[file] = str(error)
    if not book.marked:
        example = "".join(f" For example, {file!r}: {reason}" for file, reason in [*left_out.items()][-1:])
        raise ValueError(
            f"There is nothing to mark in {str(folder)!r}. It needs the files that submit() writes.{example}"
        )
    return book


def _read_all(folder: Path, output: Path) -> tuple[dict[str, HandIn], dict[str, str]]:
    """Subfolders are read too, as course platforms make one for each student. Hidden files are no one's work."""
    if not folder.is_dir():
        raise ValueError(f"There is no folder {str(folder)!r}. Give the folder that holds the students' files.")
    found, left_out = {}, {}
    for path in sorted(folder.rglob("*")):
        name = path.relative_to(folder)
        if path.is_file() and path.resolve() != output.resolve() and not any(part[0] == "." for part in name.parts):
            try:
                found[name.as_posix()] = HandIn.read(path)
            except (ValueError, OSError) as error:
                left_out[name.as_posix()] = str(error)
    return found, left_out


def _marks(hand_in: HandIn) -> dict[str, Mark]:
    case = case_of(hand_in.exercise, hand_in.student, hand_in.course)
    if case.fingerprint != hand_in.case:
        raise ValueError(
            f"It answers another case than that of {hand_in.student!r}. Either the name was changed, or the student "
            "has other versions of srm-widgets and numpy."
        )
    return {name: task.mark(hand_in.answers.get(name)) for name, task in case.tasks.items()}


def _commonest(words: Iterable[str]) -> str:
    return next((word for word, _ in Counter(words).most_common(1)), "")


def _title(exercise: str, course: str) -> str:
    return f"{exercise!r}, in the course {course!r}" if course else f"{exercise!r}, with no course"


def _slip(question: str, hint: str, count: int) -> str:
    return f"{question} ({counted(count, 'student')}): {hint}"
