"""The few records that pass between the layers."""

from collections.abc import Callable
from typing import Any, NamedTuple, TypeAlias

from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]
# One number for each series: a scalar for one series, an array for a batch.
Values: TypeAlias = Any

PARAMETERS = ("kappa", "loc", "scale")


class Fixed(NamedTuple):
    """Parameters that the caller fixed, or gave as a start. None means not given."""

    kappa: Values = None
    loc: Values = None
    scale: Values = None

    @property
    def free(self) -> tuple[bool, bool, bool]:
        return self.kappa is None, self.loc is None, self.scale is None

    def map(self, function: Callable[[Values], Values]) -> "Fixed":
        """Apply a function to the values that are given."""
        return Fixed(*(None if value is None else function(value) for value in self))

    def select(self, rows: Values) -> "Fixed":
        return self.map(lambda value: value[rows])


class Estimate(NamedTuple):
    """What an estimator returns. `status` holds the flags of `gevstats._status`."""

    kappa: Values
    loc: Values
    scale: Values
    status: Values = 0


class Check(NamedTuple):
    """One check. `flagged` means that it casts doubt on a plain frequency analysis."""

    statistic: float
    pvalue: float
    flagged: bool
    verdict: str
