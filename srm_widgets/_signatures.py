"""Lets help in a notebook show the keywords that a function gathers with **."""

import inspect
from collections.abc import Callable, Iterable
from typing import Any, TypeVar

_Function = TypeVar("_Function", bound=Callable[..., Any])


class _Optional:
    def __repr__(self) -> str:
        return "..."


def keywords(names: Iterable[str]) -> Callable[[_Function], _Function]:
    """A decorator that shows these names in place of the function's ** argument. It does not change any call.

    Such functions pass their keywords on together, and some must tell a keyword that is None from one that is left out.
    """

    def spelled_out(function: _Function) -> _Function:
        signature = inspect.signature(function)
        *named, gathered = signature.parameters.values()
        more = [
            gathered.replace(name=name, kind=gathered.KEYWORD_ONLY, default=_Optional(), annotation=gathered.empty)
            for name in names
            if name not in signature.parameters
        ]
        vars(function)["__signature__"] = signature.replace(parameters=[*named, *more])
        return function

    return spelled_out
