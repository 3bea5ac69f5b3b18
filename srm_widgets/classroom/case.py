"""One student's case: its data, its questions, and how an answer to one is marked."""

import hashlib
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from srm_widgets._numeric import is_number
from srm_widgets.architecture.system import Architecture
from srm_widgets.data.base import labelled
from srm_widgets.data.records import Record
from srm_widgets.fitting.simulation import simulate


class Mark(NamedTuple):
    """`slip` is the hint for the common slip that the answer shows, if it shows one."""

    is_right: bool
    words: str
    slip: str = ""


@dataclass(frozen=True)
class Task:
    """One thing that a student must work out. `slips` are common wrong answers, each with its own hint."""

    answer: Any
    hint: str
    slips: tuple[tuple[Any, str], ...] = ()
    tolerance: float = 0.02  # A number is right within this share of the answer.
    accepts: Callable[[Any], bool] | None = None

    def lack(self, given: Any) -> str:
        """Why this is no answer at all, if it is none."""
        if given is None or given is ...:
            return "Not answered yet."
        return "Give a number." if isinstance(self.answer, float) and not is_number(given) else ""

    def mark(self, given: Any) -> Mark:
        if lack := self.lack(given):
            return Mark(False, lack)
        if self.accepts(given) if self.accepts else self._same(given, self.answer):
            return Mark(True, "Right.")
        slip = next((hint for value, hint in self.slips if self._same(given, value)), "")
        return Mark(False, f"Not yet. {slip or self.hint}", slip)

    @property
    def is_clear(self) -> bool:
        """Whether no common slip would be marked as right."""
        return not any(self.mark(value).is_right for value, _ in self.slips)

    def _same(self, given: Any, other: Any) -> bool:
        if isinstance(other, float):
            return math.isclose(given, other, rel_tol=self.tolerance)
        return str(given).strip().casefold() == str(other).casefold()


@dataclass(frozen=True)
class Case:
    """What one student is given, and is asked."""

    about: str
    tasks: Mapping[str, Task]
    data: Record | None = None
    system: Architecture | None = None
    given: Mapping[str, float] = field(default_factory=dict)

    @property
    def fingerprint(self) -> str:
        """Tells one case from another. It is of rounded values, since computers differ in their last digits."""
        values = [*self.given.values()]
        values += np.ravel(self.data.cumulative()).tolist() if self.data else []
        values += [self.system.reliability()] if self.system else []
        return hashlib.sha256(" ".join(f"{value:.4g}" for value in values).encode()).hexdigest()[:12]


def drawn(rng: np.random.Generator, model: str, truth: Mapping[str, float], end: float, **options: Any) -> Record:
    """A simulated record, whose note does not give its parameters away."""
    data = simulate(model, truth, end, seed=int(rng.integers(2**31)), **options)
    return labelled(data, note="Simulated for this exercise, not observed.")
