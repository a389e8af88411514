"""What the distributions' methods do to their arguments first."""

from collections.abc import Callable
from functools import wraps
from typing import Any, ParamSpec, TypeVar

from gevstats._input.broadcasting import in_one_order
from gevstats._input.values import refuse_xi

_Arguments = ParamSpec("_Arguments")
_Returned = TypeVar("_Returned")


def rename_c(kwds: dict[str, Any]) -> None:
    """Take scipy's name for the shape, ``c``, as ``kappa``."""
    refuse_xi(kwds)
    if "c" in kwds:
        if "kappa" in kwds:
            raise TypeError("c and kappa are both the shape. Give only one of them.")
        kwds["kappa"] = kwds.pop("c")


def accepts_c(function: Callable[_Arguments, _Returned]) -> Callable[_Arguments, _Returned]:
    """Let a function that takes ``kappa`` take ``c`` in its place."""

    @wraps(function)
    def wrapper(*args: _Arguments.args, **kwds: _Arguments.kwargs) -> _Returned:
        rename_c(kwds)
        return function(*args, **kwds)

    return wrapper


def by_label(function: Callable[_Arguments, _Returned]) -> Callable[_Arguments, _Returned]:
    """Match labelled arrays to each other before numpy matches them by position."""

    @wraps(function)
    def wrapper(*args: Any, **kwds: Any) -> _Returned:
        values = in_one_order([*args, *kwds.values()])
        positional = values[: len(args)]
        by_keyword = dict(zip(kwds, values[len(args) :], strict=True))
        return function(*positional, **by_keyword)

    return wrapper
