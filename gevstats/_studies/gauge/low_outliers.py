"""The multiple Grubbs-Beck test for low outliers among floods, as in US Bulletin 17C."""

import numpy as np

from gevstats._formulas.standardized import chunk_lengths
from gevstats._input.values import require_all
from gevstats._messages.wording import option
from gevstats._types import Array

_OUTWARD, _INWARD = 0.005, 0.10  # the sizes of its two sweeps
_SAMPLES, _FEWEST_SAMPLES, _VALUES = 100_000, 10_000, 10**7
_ZERO = 1e-12  # of the largest flood: a zero is tested as a very small one
_SHORTEST, _LONGEST = 10, 5000


def _statistics(z: Array) -> Array:
    """Return how far each of the lower half of ascending values lies below those above it."""
    n = z.shape[-1]
    z, above = z - z[..., -1:], np.arange(n - 1, n - 1 - n // 2, -1)
    mean, square = (
        np.cumsum(each[..., ::-1], axis=-1)[..., above - 1] / above for each in (z, z * z)
    )
    return np.asarray((z[..., : n // 2] - mean) / np.sqrt((square - mean**2) * above / (above - 1)))


@np.errstate(all="ignore")
def pvalues(ascending: Array) -> Array:
    """Return the chance of each statistic, or a lower one, in simulated normal samples."""
    n, rng = ascending.size, np.random.default_rng(0)
    observed = _statistics(np.log(np.maximum(ascending / ascending[-1], _ZERO)))
    count = int(np.clip(_VALUES // n, _FEWEST_SAMPLES, _SAMPLES))
    lower = sum(
        (_statistics(np.sort(rng.standard_normal((rows, n)))) < observed).sum(axis=0)
        for rows in chunk_lengths(count, n)
    )
    return np.where(np.isnan(observed), 1, lower / count)


def low_outlier_threshold(values: Array) -> float:
    """Return the smallest value that is no low outlier."""
    require_all(
        values >= 0, values, f"{option:censor='mgbt'} takes logarithms, so no value may be negative"
    )
    if not _SHORTEST <= values.size <= _LONGEST or not values.any():
        raise ValueError(
            f"{option:censor='mgbt'} needs from {_SHORTEST} to {_LONGEST} gauged values, not all "
            f"zero; got {values.size}. Give censor a number instead."
        )
    x = np.sort(values)
    p = pvalues(x)
    outward = np.flatnonzero(p < _OUTWARD).max(initial=-1) + 1
    inward = np.argmin(np.append(p < _INWARD, False))
    return float(x[max(int(outward), int(inward), int((x == 0).sum()))])
