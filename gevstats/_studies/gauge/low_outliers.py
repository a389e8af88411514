"""The multiple Grubbs-Beck test for low outliers among floods, as in US Bulletin 17C."""

import numpy as np

from gevstats._formulas.standardized import chunk_lengths
from gevstats._input.values import require_all
from gevstats._messages.wording import option
from gevstats._types import Array

# The sizes of its two sweeps: outward from the median, and inward from the smallest value.
_OUTWARD = 0.005
_INWARD = 0.10
# Its p-values come from so many simulated samples, and about so many values in all.
_MOST_SAMPLES = 100_000
_FEWEST_SAMPLES = 10_000
_VALUES = 10**7
_ZERO = 1e-12  # of the largest flood: a zero is tested as a very small one
_SHORTEST = 10  # record
_LONGEST = 5000


def _statistics(z: Array) -> Array:
    """Return how far each of the lower half of ascending values lies below those above it."""
    n = z.shape[-1]
    z = z - z[..., -1:]
    n_above = np.arange(n - 1, n - 1 - n // 2, -1)

    def mean_above(values: Array) -> Array:
        return np.asarray(np.cumsum(values[..., ::-1], axis=-1)[..., n_above - 1] / n_above)

    mean = mean_above(z)
    variance = (mean_above(z * z) - mean**2) * n_above / (n_above - 1)
    return np.asarray((z[..., : n // 2] - mean) / np.sqrt(variance))


@np.errstate(all="ignore")
def pvalues(ascending: Array) -> Array:
    """Return the chance of each statistic, or a lower one, in simulated normal samples."""
    n = ascending.size
    rng = np.random.default_rng(0)
    observed = _statistics(np.log(np.maximum(ascending / ascending[-1], _ZERO)))
    count = int(np.clip(_VALUES // n, _FEWEST_SAMPLES, _MOST_SAMPLES))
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
    # Each sweep gives a count of low outliers: up to its last significant value, or to its first
    # that is not.
    outward = np.flatnonzero(p < _OUTWARD).max(initial=-1) + 1
    inward = np.argmin(np.append(p < _INWARD, False))
    n_outliers = max(int(outward), int(inward), int((x == 0).sum()))
    return float(x[n_outliers])
