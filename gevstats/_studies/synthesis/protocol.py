"""The synthesis of Otto and others (2024), on a scale where errors add.

A data set, or a group of them, is a column of its estimate and its half-widths below and above.
"""

import numpy as np
from scipy import optimize

from gevstats._types import Array

_SMALLEST = 1e-9  # of the estimates' range: a spread that stands for none, but can be divided by


def of_observations(columns: Array, z: float) -> Array:
    """Return their group. They describe the same weather, so their errors do not average out."""
    estimate, below, above = columns.mean(axis=1)
    spread = columns[0].std(ddof=1) if columns.shape[1] > 1 else 0.0
    return np.array([estimate, np.hypot(below, z * spread), np.hypot(above, z * spread)])


def _weighted(columns: Array, weights: Array, added: float = 0.0) -> Array:
    """Return the weighted mean of the estimates, and of the squared half-widths and one `added`."""
    half_widths = np.sqrt(np.average(columns[1:] ** 2 + added**2, axis=1, weights=weights))
    return np.array([np.average(columns[0], weights=weights), *half_widths])


def of_models(columns: Array, z: float) -> Array:
    """Return their group, with the spread between them that their own errors do not explain."""
    estimates, below, above = columns

    def weights(spread: float) -> Array:
        return np.asarray(1 / (((below + above) / (2 * z)) ** 2 + spread**2))

    def excess(spread: float) -> float:
        """Return chi-square less its degrees of freedom."""
        distances = estimates - np.average(estimates, weights=weights(spread))
        facing = np.where(distances > 0, below, above)
        return float(np.sum(distances**2 / ((facing / z) ** 2 + spread**2)) - (estimates.size - 1))

    spread = 0.0
    span = np.ptp(estimates)
    if span and excess(_SMALLEST * span) > 0:
        # At twice the range, each model adds under a quarter to chi-square.
        spread = optimize.brentq(excess, _SMALLEST * span, 2 * span, xtol=1e-12 * span)
    return _weighted(columns, weights(spread), z * spread)


def of_groups(groups: Array, weighted: bool) -> Array:
    """Return the synthesis of the groups: by their precision, or with equal weights."""
    widths = groups[1] + groups[2]
    return _weighted(groups, widths**-2.0 if weighted else np.ones(widths.size))
