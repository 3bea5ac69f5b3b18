"""What the answers about effort share."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import pandas as pd

from srm_widgets._text import html_table, number
from srm_widgets.fitting import wording
from srm_widgets.fitting.solution import Solution


@dataclass(frozen=True, eq=False, repr=False)
class EffortAnswer(ABC):
    """`str()` is the answer in words."""

    _fit: Solution

    @property
    @abstractmethod
    def table(self) -> pd.DataFrame: ...

    @abstractmethod
    def _warnings(self) -> list[str]: ...

    @property
    def cautions(self) -> tuple[str, ...]:
        """The reasons not to rely on this answer, those of its fit included."""
        return *self._warnings(), *wording.cautions(self._fit)

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {' '.join([str(self), *self.cautions])}>"

    def _repr_html_(self) -> str:
        table = self.table.to_html(float_format=lambda value: number(value, 3), classes="tex2jax_ignore mathjax_ignore")
        return html_table(str(self), [("Caution", each) for each in self.cautions]) + table
