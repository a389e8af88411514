"""Other distributions by name, each fitted as its guidelines fit it."""

from typing import Any, NamedTuple

import numpy as np
from scipy import special, stats

from gevstats._formulas.gev import quantile, reduced_from_cdf, reduced_from_sf
from gevstats._formulas.standardized import l_moment_weights
from gevstats._input.values import as_choice, quantile_function
from gevstats._record.observations import Record
from gevstats._types import Array

NAMES = {
    "lp3": "log-Pearson III",
    "glo": "generalized logistic",
    "lognormal": "lognormal",
    "gumbel": "Gumbel",
}
_FEWEST = 4


class NamedRival(NamedTuple):
    name: str
    sign: float
    shape: float
    loc: float
    scale: float

    @property
    def n_estimated(self) -> int:
        return 3 if self.name in ("lp3", "glo") else 2

    def ppf(self, p: Array) -> Array:
        if self.name == "glo":
            z = quantile(special.logit(p), self.shape)
        elif self.name == "gumbel":
            z = reduced_from_cdf(p) if self.sign > 0 else -reduced_from_sf(p)
        else:
            return np.asarray(np.exp(stats.pearson3.ppf(p, self.shape, self.loc, self.scale)))
        return np.asarray(self.loc + self.scale * z)


def _by_logarithms(name: str, values: Array) -> tuple[float, float, float]:
    """Moments of the logarithms, as in Bulletin 17C but without a regional skew."""
    if values.min() <= 0:
        raise ValueError(
            f"The rival {name!r} is fitted to logarithms, so every value must be positive; got "
            f"{values.min():g}. Leave it out, or pass zeros=True if zero means dry."
        )
    logs = np.log(values)
    return stats.skew(logs, bias=False) if name == "lp3" else 0.0, logs.mean(), logs.std(ddof=1)


def _by_l_moments(name: str, sign: float, values: Array) -> tuple[float, float, float]:
    l1, l2, l3, _ = l_moment_weights(values.size) @ np.sort(values)
    if name == "gumbel":
        return 0.0, l1 - sign * np.euler_gamma * l2 / np.log(2), l2 / np.log(2)
    k = -l3 / l2
    # Hosking's u = l1 - a (1/k - pi / sin(k pi)), with its series where that would cancel.
    shift = (1 - np.sinc(k)) / k if abs(k) > 1e-4 else np.pi**2 * k / 6
    return k, l1 + l2 * shift, l2 * np.sinc(k)


def fit_rival(name: str, record: Record, sign: float) -> NamedRival:
    name = as_choice(name.lower(), "A rival's name", NAMES)
    if record.censored:
        raise ValueError(
            f"The rival {name!r} cannot take censored values or history. Compare on the gauged "
            "record."
        )
    if (values := record.fitted).size < _FEWEST or not np.ptp(values):
        raise ValueError(
            f"The rival {name!r} needs {_FEWEST} values that are not all equal. Find more."
        )
    if name in ("lp3", "lognormal"):
        return NamedRival(name, sign, *_by_logarithms(name, values))
    return NamedRival(name, sign, *_by_l_moments(name, sign, values))


class Rival(NamedTuple):
    """A caller's own model of the values that the GEV describes."""

    distribution: Any
    record: Record
    sign: float

    def levels(self, periods: Array) -> Array:
        chance = self.record.tail_chance(self.sign, periods)
        levels, wet = np.full(chance.shape, np.nan), ~np.isnan(chance)
        quantiles = quantile_function(self.distribution, "A rival")
        levels[wet] = quantiles(1 - chance[wet] if self.sign > 0 else chance[wet])
        return np.asarray(self.record.floored(levels, chance))
