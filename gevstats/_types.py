"""The types of arguments, and the few records that pass between the layers."""

from collections.abc import Callable, Sequence
from typing import Any, Literal, NamedTuple, TypeAlias, TypedDict

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array: TypeAlias = NDArray[Any]
# One number for each series: a scalar for one series, an array for a batch.
Values: TypeAlias = Any

# The choices of public arguments, for editors and type checkers. Each is checked again when run.
MethodName: TypeAlias = Literal[
    "pwm",
    "lmom",
    "pwm-raynal",
    "hpwm",
    "mom",
    "mm",
    "mle",
    "gmle",
    "mps",
    "quantile",
    "pwm-hosking",
    "pwm-approx",
    "hpwm-approx",
    "mom-approx",
    "entropy",
    "cml",
    "mix",
    "MLE",
    "MM",
]
MomentMethod: TypeAlias = Literal["mom", "mm", "mom-approx", "mix", "MM"]
PwmMethod: TypeAlias = Literal[
    "pwm", "lmom", "pwm-raynal", "hpwm", "pwm-hosking", "pwm-approx", "hpwm-approx"
]
IntervalKind: TypeAlias = Literal["fiducial", "posterior", "profile", "bootstrap", "delta"]
PlottingPosition: TypeAlias = Literal["weibull", "cunnane", "gringorten"]
NanPolicy: TypeAlias = Literal["propagate", "omit", "raise"]
Statistic: TypeAlias = Literal["mean", "sum"]
Absent: TypeAlias = Literal["missing", "zero"]
YearLabel: TypeAlias = Literal["start", "end"]
Seed: TypeAlias = int | np.integer[Any] | np.random.Generator | np.random.RandomState | None

PARAMETERS = ("kappa", "loc", "scale")


class ShapeAliases(TypedDict, total=False):
    """scipy's other names for `fkappa`."""

    f0: ArrayLike | None
    fix_kappa: ArrayLike | None
    fc: ArrayLike | None
    fix_c: ArrayLike | None


class PwmOptions(ShapeAliases, total=False):
    """The further keywords of `from_pwms` and `from_lmoments`."""

    eta: int | None


class OrderOptions(TypedDict, total=False):
    """The keywords that choose the orders of PWMs."""

    eta: int | None
    orders: Sequence[int] | Array | None


class EstimatorOptions(ShapeAliases, OrderOptions, total=False):
    """The keywords that `fit` takes as `**kwds`, and that other functions pass on to it.

    `fkappa`, `floc` and `fscale` are not among them, since each signature spells those out.
    """

    kappa_bounds: Sequence[float | None] | Array | None
    prior: Any  # a frozen distribution of kappa, or a mapping of them by "kappa" and by period
    optimizer: Callable[..., Any] | str | None
    # Starting values.
    loc: float | None
    scale: float | None
    # Where the data are quantiles, one of these says which.
    p: ArrayLike | None
    aep: ArrayLike | None
    return_period: ArrayLike | None
    ari: ArrayLike | None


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
    """What an estimator returns. `status` holds the flags of `statuses.py`."""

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
