"""Simulated records, drawn from a model's own assumptions."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Unpack

import numpy as np

from srm_widgets._signatures import keywords
from srm_widgets._text import listed, number
from srm_widgets.data.base import details_of, labelled
from srm_widgets.data.details import DetailOptions
from srm_widgets.data.records import FailureCounts, FailureTimes, Record
from srm_widgets.fitting.problem import pose
from srm_widgets.models.base import Model, Point
from srm_widgets.models.lookup import ModelLike, resolve


@keywords(DetailOptions.__annotations__)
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
    """Draw a simulated record from a model's own assumptions.

    Parameters
    ----------
    model : str or Model
        The model's name.
    params : mapping
        The value of each parameter. Where the model needs a whole number of faults, it is
        rounded.
    end : float
        When observation stops.
    intervals : int or list of float, optional
        To get counts, a number of equal intervals or the end of each. A model that needs
        counts has one interval for each unit of time by default.
    unit : str, optional
        The unit of time.
    seed : int or None
        The same seed gives the same record. None gives a new one each time.
    start, fault_ids, closed, classes, coverage, effort, size : optional
        Details of the record, as for its `with_details`. Give `coverage` or `size` as a
        mapping from time, or `effort` for each interval, to a model that reads them.

    Returns
    -------
    FailureTimes or FailureCounts
        Its `note` says that it is simulated.

    Examples
    --------
    >>> srm.simulate("goel_okumoto", {"a": 200, "b": 0.03}, end=100, intervals=20).kind
    'counts'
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
