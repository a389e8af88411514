"""scipy's name for the shape, ``c``, as another name for ``kappa``."""

from collections.abc import Callable
from functools import wraps
from typing import Any, ParamSpec, TypeVar

from gevstats._input import refuse_xi

_Arguments = ParamSpec("_Arguments")
_Returned = TypeVar("_Returned")


def rename_c(kwds: dict[str, Any]) -> None:
    refuse_xi(kwds)
    if "c" in kwds:
        if "kappa" in kwds:
            raise TypeError("c and kappa are both the shape. Give only one of them.")
        kwds["kappa"] = kwds.pop("c")


def accepts_c(function: Callable[_Arguments, _Returned]) -> Callable[_Arguments, _Returned]:
    @wraps(function)
    def wrapper(*args: _Arguments.args, **kwds: _Arguments.kwargs) -> _Returned:
        rename_c(kwds)
        return function(*args, **kwds)

    return wrapper
