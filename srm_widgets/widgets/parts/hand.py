"""Tells a change that the user makes in a widget from one that a cell makes, which the notebook can make again."""

from collections.abc import Callable
from contextvars import ContextVar
from typing import TypeVar

_Result = TypeVar("_Result")

is_by_hand = ContextVar("is_by_hand", default=False)


def by_hand(step: Callable[[], _Result]) -> _Result:
    """Takes a step on the user's behalf."""
    token = is_by_hand.set(True)
    try:
        return step()
    finally:
        is_by_hand.reset(token)
