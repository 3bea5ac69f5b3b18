"""Tells a tracker's defects from its other work, by their types, their labels or Bugzilla's severity."""

from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np

from srm_widgets._numeric import Array
from srm_widgets._text import counted, listed
from srm_widgets.reading.cells import headers, words
from srm_widgets.reading.cells.content import is_stand_in, text_of
from srm_widgets.reading.columns.values import Values
from srm_widgets.reading.question import some
from srm_widgets.reading.records.row_filter import wanted

FEW = 12


@dataclass
class Sifted:
    """What was decided about the rows of the whole table. The audit asks about what was not."""

    issues: Array
    """The rows that are not pull requests."""
    kept: Array
    undecided: Array
    """The rows that nothing has yet called a defect or other work."""
    where: dict[str, list[str]] = field(default_factory=dict)
    """The words that the reader took to mean a defect, by column."""

    def as_filter(self) -> dict[str, list[str]]:
        """For the loader to show. If a second column had a say, rows that are blank in the first may count."""
        last = list(self.where)[-1:]
        return {header: good + [""] * (header not in last) for header, good in self.where.items()}

    def decide(self, rows: Array, defects: Array) -> None:
        self.kept &= ~(self.undecided & rows) | defects
        self.undecided &= ~rows


def sift(values: Values) -> Sifted:
    """A type has the first word. Labels decide the rows that have none, as on GitHub before it had types."""
    issues = _issues(values)
    found, filters, everything = Sifted(issues, issues.copy(), issues.copy()), values.filters(), np.ones_like(issues)
    types = values.headed("type") + [name for name in few_words(values) if _holds_types(values, name)]
    labels = [] if names_defects(values, "id") else values.headed("labels")
    for header in types + labels:
        if not found.undecided.any():
            break
        tags = values.tags(header)
        present = tags.counts()
        if header in filters:
            found.decide(everything, wanted(values, header))
        elif header in labels and (good := defect_words(present)):
            found.decide(everything, tags.having(good))
            found.where[header] = good
        elif header in types and (good := _defect_types(list(present))):
            found.decide(~tags.having(blanks(present)), tags.having(good))
            found.where[header] = good
    for header in values.headed("severity") if found.undecided.sum() == issues.sum() else ():
        if header not in filters and (work := work_words(present := values.tags(header).counts())):
            found.decide(everything, ~values.tags(header).having(work))
            found.where[header] = [name for name in present if name not in work]
    _tell(values, found)
    return found


def defect_words(names: Iterable[str], idea: str = "defect") -> list[str]:
    return [name for name in names if words.mentions(name, idea) and not words.mentions(name, "denied")]


def work_words(names: Iterable[str]) -> list[str]:
    return [name for name in names if words.mentions(name, "work")]


def blanks(names: Iterable[str]) -> list[str]:
    return [name for name in names if not name or is_stand_in(name)]


def names_defects(values: Values, *meanings: str) -> bool:
    """Whether a header such as "Bug ID" or "Failure date" says that every row is a defect."""
    return any(words.mentions(headers.words(name), "failure") for name in values.headed(*meanings))


def few_words(values: Values) -> list[str]:
    """The columns with no known purpose that hold a few short words, as a column of types does."""
    found = []
    for name in values.headed(None, "category", "other", "indicator"):
        if values.sort_of(name) == "text":
            cells = list(map(text_of, values.table.sample(name, 500)))
            distinct = set(cells)
            if 1 < len(distinct) <= min(FEW, len(cells) - 1) and all(len(cell) <= 40 for cell in distinct):
                found.append(name)
    return found


def _defect_types(names: list[str]) -> list[str]:
    """ "Error" is the type of a defect among tasks and stories. Among "Crash" and "Hang" it is one kind of many."""
    loose = defect_words(names, "failure")
    others = set(names) - {*loose, *blanks(names)}
    return defect_words(names) or (loose if not others or work_words(others) else [])


def _holds_types(values: Values, header: str) -> bool:
    present = values.tags(header).counts()
    return bool(defect_words(present)) and any(words.says(name, "work") for name in present)


def _issues(values: Values) -> Array:
    kept = np.ones(len(values), bool)
    for header in values.table.columns.keys() - values.filters().keys():
        if headers.words(header) in ("pull request", "is pull request"):
            kept &= values.tags(header).having(["", "false", "no"])
        elif header == "__typename":
            kept &= ~values.tags(header).having(["PullRequest"])
    values.tell(f"{counted(int((~kept).sum()), 'pull request')} left out" if not kept.all() else "")
    return kept


def _tell(values: Values, found: Sifted) -> None:
    left_out, reasons = found.issues & ~found.kept, []
    for header, good in found.where.items() if left_out.any() else ():
        if headers.meaning(header) == "labels":
            reasons.append(f"{header} do not include {listed(good[:4], 'or')}")
        elif others := [name for name in values.tags(header).take(left_out).counts() if name]:
            reasons.append(f"{header} is {some(others)}")
    if reasons:
        values.tell(f"{left_out.sum():,} of {len(values):,} rows left out as not defects ({', or '.join(reasons)})")
