"""The parameters that turn drawn reduced variates into a sample with a record's statistics."""

from typing import Any

import numpy as np
from scipy.optimize.elementwise import find_root

from gevstats._estimators.pwm import rise_ratio
from gevstats._fitting.block import summarize
from gevstats._fitting.request import Request
from gevstats._gev import quantile
from gevstats._sample import Block, Moments, Pwms
from gevstats._types import Array, Values


def _statistics(x: Array, request: Request) -> tuple[Values, Values, Values]:
    """Return the centre, the spread, and the ratio that decides the shape."""
    summary: Any = summarize(Block(x, 0.0, 1.0, 1.0), request)
    if isinstance(summary, Pwms):
        ratio = rise_ratio(summary) if request.fixed.kappa is None else None
        return summary.maxima[0], summary.maxima[1] - summary.maxima[0], ratio
    if isinstance(summary, Moments):
        return summary
    _, loc, scale, _ = request.method.solve(summary, request.fixed)
    return loc, scale, None


def _standard_samples(y: Array, kappa: Array) -> tuple[Array, Array]:
    """Return samples measured from their unbounded end, where no kappa overflows, and that end."""
    anchor = np.where(kappa < 0, y[:, -1], y[:, 0])
    return quantile(y - anchor[:, None], kappa[:, None]), anchor


def _matching_shapes(y: Array, request: Request, observed: float) -> Array:
    """The ratio is monotone in kappa and takes every value, though far out for some draws."""

    def mismatch(stretched: Array, rows: Array) -> Values:
        return _statistics(_standard_samples(y[rows], np.sinh(stretched))[0], request)[2] - observed

    rows = np.arange(len(y))
    kappa = np.full(len(y), np.nan)
    for reach in (1.5, 15.0):
        root = find_root(mismatch, (-reach, reach), args=(rows,), tolerances={"xatol": 1e-6})
        kappa[rows] = np.where(root.success, np.sinh(root.x), np.nan)
        rows = rows[~root.success]
        if not rows.size:
            break
    return kappa


def matching_draws(y: Array, x: Array, request: Request) -> Array:
    """Return, for each row of ascending variates `y`, the GEV that gives the statistics of `x`.

    Its rows are kappa, a level, the scale there, and the reduced variate of that level.
    """
    centre, spread, ratio = _statistics(x, request)
    unweighted = request.orders[0] if request.orders else 0
    y = np.maximum(y, y[:, unweighted, None])  # Higher PWMs ignore the lowest.
    if request.fixed.kappa is None:
        kappa = _matching_shapes(y, request, ratio)
    else:
        kappa = np.full(len(y), request.fixed.kappa)
    samples, anchor = _standard_samples(y, kappa)
    its_centre, its_spread, _ = _statistics(samples, request)
    scale = spread / its_spread
    return np.array([kappa, centre - scale * its_centre, scale, anchor])
