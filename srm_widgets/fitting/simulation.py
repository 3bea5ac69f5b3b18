"""Simulated records, drawn from a model's own assumptions."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Unpack

import numpy as np

from srm_widgets._text import listed, number
from srm_widgets.data.base import details_of, labelled
from srm_widgets.data.details import DetailOptions
from srm_widgets.data.records import FailureCounts, FailureTimes, Record
from srm_widgets.fitting.problem import pose
from srm_widgets.models.base import Model, Point
from srm_widgets.models.lookup import ModelLike, resolve


def simulate(
    model: ModelLike,
    params: Mapping[str, float],
    end: float,
    *,
    intervals: int | Iterable[float] | None = None,
    unit: str | None = None,
    seed: int | None = 0,
    **details: Unpack[DetailOptions],
) -> Record:
    """A simulated record from time 0 to `end`. The same seed gives the same record.

    It holds failure times, or counts if `intervals` gives their number or their ends. A model of test instances
    has one per unit of time unless told otherwise. Give `coverage` or `size`, by time, to a model that reads them.
    """
    model = resolve(model)
    frame: Record = FailureTimes([], end, unit)
    if intervals is not None or not model.takes_times:
        frame = frame.to_counts(max(round(end), 1) if intervals is None else intervals)
    frame = frame.with_details(**details)
    problem = pose(model, frame if model.takes_counts else frame.to_times(), params, None)
    if problem.free:
        raise ValueError(f"To simulate {model.title}, give a value for {listed(problem.free)} too.")
    with np.errstate(all="ignore"):
        return simulated(problem.model, problem.solve()[1], frame, seed)


def simulated(model: Model, point: Point, frame: Record, seed: int | None) -> Record:
    """A record with the frame's length, kind, unit, dates, coverage, effort and size, and with new failures.

    Closings and classes belong to the old failures, and no model draws new ones, so they are left out.
    """
    with np.errstate(all="ignore"):
        drawn = model.simulate(point, frame, np.random.default_rng(seed))
        values = model.values(point)
    if isinstance(frame, FailureCounts):
        drawn = drawn.to_counts(frame.ends)
    size = details_of(drawn).size or details_of(frame).size
    details = replace(
        details_of(frame),
        fault_ids=drawn.fault_ids,
        size=size,
        closed=None,
        classes={},
        also={},
        keys=None,
        rejections=None,
    )
    given = ", ".join(f"{each.name} = {number(float(values[each.name]))}" for each in model.parameters)
    note = f"Simulated, not observed: {model.title} with {given}; seed {seed}."
    return labelled(drawn, name="simulated", note=note, unit=frame.unit, details=details)
