"""The figures of a gate: its chances, its dates, the defects in its way, and the pace that it needs."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from srm_widgets._numeric import is_number
from srm_widgets.data.base import details_of
from srm_widgets.fitting.judge import Caution
from srm_widgets.forecasting import criterion, wording
from srm_widgets.forecasting.answers import Answer
from srm_widgets.forecasting.criterion import Criterion
from srm_widgets.forecasting.joint import Joint
from srm_widgets.model_free.scenarios import TRUSTED

SURE = 0.8
"""The chance for which the pace of fixing that is needed is worked out."""
FIXING_NOTCHES = range(25, 405, 5)
"""The paces that are tried for that, as percentages. They are the notches of the slider."""
_LADDER = 0.002 * 1.5 ** np.arange(28)
"""The waits, in record lengths, at which the chance is worked out in a search for a date."""


@dataclass(frozen=True, eq=False, repr=False)
class Readiness(Answer):
    """The chance of meeting some `criteria` on the day that is `horizon` after the record's end."""

    criteria: tuple[Criterion, ...]
    horizon: float
    _joint: Joint
    fixing: float = 1.0
    arrivals: float = 1.0

    @property
    def chance(self) -> float:
        """The chance that all of the criteria hold on the day."""
        return self._chance_after(self.horizon)

    @property
    def chance_now(self) -> float:
        """The chance that all of them hold today. Only a failure rate leaves that in doubt."""
        return self._chance_after(0.0)

    @property
    def table(self) -> pd.DataFrame:
        """A table of each criterion's `limit`, its figure `now`, whether it is `met_now`, and its own `chance`."""
        each = self._joint.chances(self.horizon, self.fixing, self.arrivals).each
        rows = [(asked.limit, *self._today(k), each[k]) for k, asked in enumerate(self.criteria)]
        names = pd.Index([criterion.in_words(asked, self.data) for asked in self.criteria], name="criterion")
        return pd.DataFrame(rows, names, ["limit", "now", "met_now", "chance"])

    @property
    def hardest(self) -> Criterion:
        """The criterion with the least chance, which holds the release back most."""
        return self.criteria[int(self._joint.chances(self.horizon, self.fixing, self.arrivals).each.argmin())]

    @cached_property
    def blocking(self) -> pd.DataFrame:
        """A table of the open defects that count towards a limit which is broken today, oldest first.

        Each has the tracker's `key`, or else its number in the record; its `age`; and the
        narrowest `criterion` that it blocks.
        """
        data, blocked = self.data, np.full(self.data.n_failures, "", object)
        over = [
            (now, k)
            for k, each in enumerate(self.criteria)
            if each.kind == "open_defects"
            for now, is_met in [self._today(k)]
            if not is_met
        ]
        for _, k in sorted(over, reverse=True):
            members = criterion.members(asked := self.criteria[k], data)
            blocked[~self._future.lives.is_closed & (True if members is None else members)] = criterion.in_words(
                asked, data
            )
        places, keys = np.flatnonzero(blocked != ""), details_of(data).keys
        found = [(keys and keys[place]) or f"#{place + 1}" for place in places]
        ages = self._future.lives.ages[places] if len(places) else np.empty(0)
        return pd.DataFrame({"key": found, "age": ages, "criterion": blocked[places]})

    def time_to(self, chance: float) -> float:
        """Find the wait until the criteria have some chance of holding.

        If they have that chance on the day, this is the wait from which they have it all the
        way to the day.

        Parameters
        ----------
        chance : float
            The chance, between 0 and 1.

        Returns
        -------
        float
            It is infinite if it is not in sight: beyond both the day and half the record's
            length.
        """
        if not (is_number(chance) and 0 < chance < 1):
            raise ValueError(f"The chance must be between 0 and 1, such as 0.8, not {chance!r}.")
        is_there, last = self.chance >= chance, self.horizon
        ladder = (self.data.end * _LADDER).tolist()
        earlier, later = [each for each in ladder if each < last], [each for each in ladder if last < each < self.sight]
        for wait in [*earlier[::-1], 0.0] if is_there else [*later, self.sight]:
            if (self._chance_after(wait) >= chance) != is_there:
                return self._crossing(chance, *sorted((last, wait)))
            last = wait
        return 0.0 if is_there else math.inf

    def _crossing(self, chance: float, early: float, late: float) -> float:
        """When the chance rises to a level that it has at the later wait, and not at the earlier."""
        for _ in range(3):
            middle = (early + late) / 2
            early, late = (early, middle) if self._chance_after(middle) >= chance else (middle, late)
        return float(np.interp(chance, [self._chance_after(early), self._chance_after(late)], [early, late]))

    def date(self, chance: float) -> pd.Timestamp | None:
        """Find the date on which the criteria come to have some chance of holding.

        Parameters
        ----------
        chance : float
            The chance, as for `time_to`.

        Returns
        -------
        pandas.Timestamp or None
            It is None if it is not in sight, or if the record has no dates.
        """
        return self.data.date(self.data.end + self.time_to(chance))

    @property
    def sight(self) -> float:
        """How far ahead a date is looked for: half the record's length, or to the day if that is later."""
        return max(self.horizon, TRUSTED * self.data.end)

    @cached_property
    def fixing_needed(self) -> float | None:
        """The least factor on the pace of closing that makes the chance 80%; None if none does.

        It is sought in steps of 5%, from 25% to 400%.
        """
        low, high = -1, len(FIXING_NOTCHES)
        while high - low > 1:
            middle = (low + high) // 2
            is_enough = self._joint.chances(self.horizon, FIXING_NOTCHES[middle] / 100, self.arrivals).together >= SURE
            low, high = (low, middle) if is_enough else (middle, high)
        return FIXING_NOTCHES[high] / 100 if high < len(FIXING_NOTCHES) else None

    @property
    def conditions(self) -> list[str]:
        return wording.what_if(self.fixing, self.arrivals, self.data)

    @property
    def reasons(self) -> list[Caution]:
        counts_open = any(each.kind == "open_defects" for each in self.criteria)
        return [*(self._future.backlog_cautions if counts_open else ()), *super().reasons]

    @property
    def _reach(self) -> float:
        return self.horizon

    def __float__(self) -> float:
        return self.chance

    def _chance_after(self, wait: float) -> float:
        return self._joint.chances(wait, self.fixing, self.arrivals).together

    def _today(self, index: int) -> tuple[float, bool]:
        """A criterion's figure now, in the terms of its limit, and whether that meets it."""
        asked, now = self.criteria[index], self._joint.now(index)
        if (highest := criterion.highest_rate(asked, self.data)) is None:
            return now, now <= asked.limit
        lasting = math.exp(-now * criterion.span_of(asked, self.data))
        return {"intensity": now, "mttf": 1 / now, "reliability": lasting}[asked.kind], now <= highest
