"""Runs many independent steps, here or on an executor, with the same results either way."""

from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import BrokenExecutor, Executor, Future
from contextlib import suppress
from typing import TypeVar

from srm_widgets._cancel import checkpoint

_Item = TypeVar("_Item")
_Result = TypeVar("_Result")


def run_all(
    step: Callable[[_Item], _Result],
    items: Sequence[_Item],
    executor: Executor | None,
    progress: Callable[[int, int], object] | None = None,
    batch: int = 1,
) -> list[_Result]:
    """The results in order. `progress` is told how many are done, and of how many. So many items go to a worker at
    once as `batch` says. Those that are lost with a worker are done here instead."""
    if executor is not None and not isinstance(executor, Executor):
        raise TypeError(
            f"Expected a concurrent.futures executor, not {type(executor).__name__}. For Dask: client.get_executor()."
        )
    batches = [items[first : first + batch] for first in range(0, len(items), batch)]
    futures: list[Future[list[_Result]]] = []
    results: list[_Result] = []
    try:
        with suppress(BrokenExecutor):
            for each in batches if executor else ():
                assert executor is not None
                futures.append(executor.submit(_run_batch, step, each))
        for index, each in enumerate(batches):
            done: Iterable[_Result] = map(step, each)
            with suppress(BrokenExecutor):
                done = futures[index].result() if index < len(futures) else done
            checkpoint()
            for result in done:
                results.append(result)
                if progress:
                    progress(len(results), len(items))
                checkpoint()
    finally:
        for future in futures[len(results) // batch :]:
            future.cancel()
    return results


def _run_batch(step: Callable[[_Item], _Result], items: Sequence[_Item]) -> list[_Result]:
    return [step(item) for item in items]
