"""The table from a method's name to its estimator. A new estimator needs one row here."""

import difflib
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from gevstats._estimators import (
    approximations,
    generalized,
    gumbel,
    likelihood,
    moments,
    pwm,
    quantiles,
)
from gevstats._types import Estimate


@dataclass(frozen=True)
class Method:
    """An estimator, `solve(summary, fixed, **options)`, and what it can do."""

    solve: Callable[..., Estimate]
    # The summary that `solve` sees: `Pwms`, `Moments`, the `Standardized` itself, or `Points`.
    reads: Literal["pwms", "moments", "sample", "quantiles"]
    options: tuple[str, ...] = ()
    orders: tuple[int, ...] = ()  # of its PWMs, unless `orders` or `eta` is given
    adjusted: bool = False  # its moments have the n - 1 variance and adjusted skewness
    holds_loc_scale: bool = True  # takes floc and fscale
    gumbel: bool = False  # implies fkappa=0
    needs_origin: bool = False  # changes when the data are shifted, so means nothing for minima
    likelihood: bool = False  # takes censored data, has a profile, and needs kappa <= 1


_SEARCH = ("start", "optimizer")
_L_MOMENTS = Method(pwm.exact, "pwms", ("orders",), (0, 1, 2))

METHODS = {
    "mle": Method(likelihood.mle, "sample", ("kappa_bounds", *_SEARCH), likelihood=True),
    "gmle": Method(generalized.gmle, "sample", ("prior", *_SEARCH), likelihood=True),
    "mps": Method(likelihood.mps, "sample", ("kappa_bounds", *_SEARCH)),
    "pwm": _L_MOMENTS,
    "lmom": _L_MOMENTS,
    "pwm-raynal": Method(pwm.exact, "pwms", (), (0, 1, 3)),
    "hpwm": Method(pwm.exact, "pwms", ("eta",), (3, 4, 5)),
    "mom": Method(moments.exact, "moments", adjusted=True),
    # scipy's MM takes a start and an optimizer. The exact solution has no use for them.
    "mm": Method(moments.exact, "moments", _SEARCH),
    "pwm-hosking": Method(approximations.hosking, "pwms", (), (0, 1, 2), holds_loc_scale=False),
    "pwm-approx": Method(approximations.bhunya_pwm, "pwms", (), (0, 1, 2), holds_loc_scale=False),
    "hpwm-approx": Method(
        approximations.higher_pwm, "pwms", ("eta",), (3, 4, 5), holds_loc_scale=False
    ),
    "mom-approx": Method(
        approximations.bhunya_moments, "moments", adjusted=True, holds_loc_scale=False
    ),
    "quantile": Method(quantiles.match, "quantiles", ("p", "aep", "return_period", "ari")),
    "entropy": Method(gumbel.entropy, "sample", gumbel=True, holds_loc_scale=False),
    "cml": Method(gumbel.corrected_likelihood, "sample", gumbel=True, holds_loc_scale=False),
    "mix": Method(
        gumbel.mixed_moments, "moments", gumbel=True, holds_loc_scale=False, needs_origin=True
    ),
}


def method_name(name: object) -> str:
    """Return a method's name as the table spells it."""
    if not isinstance(name, str):
        raise TypeError(f"method must be a name such as 'pwm'; got {name!r}.")
    if name.lower() in METHODS:
        return name.lower()
    nearest = difflib.get_close_matches(name.lower(), METHODS, n=1, cutoff=0.4)
    hint = f" Did you mean {nearest[0]!r}?" if nearest else ""
    raise ValueError(f"Unknown method {name!r}.{hint} The methods are {', '.join(METHODS)}.")


def names_where(test: Callable[[Method], object]) -> str:
    """List the methods that pass a test, for a message."""
    return ", ".join(repr(name) for name, method in METHODS.items() if test(method))
