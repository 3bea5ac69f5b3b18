"""Runs many independent steps, here or on an executor, with the same results either way."""

from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from typing import TypeVar

from srm_widgets._cancel import checkpoint

_Item = TypeVar("_Item")
_Result = TypeVar("_Result")


def run_all(
    step: Callable[[_Item], _Result],
    items: Sequence[_Item],
    executor: Executor | None,
    progress: Callable[[int, int], object] | None = None,
) -> list[_Result]:
    """The results in order. `progress` is told how many are done, and of how many."""
    if executor is not None and not isinstance(executor, Executor):
        raise TypeError(
            f"Expected a concurrent.futures executor, not {type(executor).__name__}. For Dask: client.get_executor()."
        )
    futures = [executor.submit(step, item) for item in items] if executor else []
    results = []
    try:
        for index, item in enumerate(items):
            checkpoint()
            results.append(futures[index].result() if executor else step(item))
            if progress:
                progress(index + 1, len(items))
    finally:
        for future in futures[len(results) :]:
            future.cancel()
    return results
