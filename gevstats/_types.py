"""The few records that pass between the layers."""

from typing import Any, NamedTuple, TypeAlias

from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]
# One number for each series: a scalar for one series, an array for a batch.
Values: TypeAlias = Any


class Given(NamedTuple):
    """Parameters that the caller fixed, or gave as a start. None means not given."""

    kappa: Values = None
    loc: Values = None
    scale: Values = None


class Estimate(NamedTuple):
    """What an estimator returns. `status` holds the flags of `gevstats._status`."""

    kappa: Values
    loc: Values
    scale: Values
    status: Values = 0
