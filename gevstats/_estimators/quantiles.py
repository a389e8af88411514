"""Parameters from quantiles: exactly where their count allows, otherwise by least squares."""

from typing import NamedTuple

import numpy as np
from scipy.optimize.elementwise import find_root

from gevstats._estimators.steps import shape_from_rises
from gevstats._formulas.gev import quantile, quantile_derivative
from gevstats._messages import statuses
from gevstats._types import Array, Estimate, Fixed, Values

_SHAPES = np.sinh(np.linspace(-3, 3, 121))
_WORST_MISS = 0.1  # of the quantiles' range


class Points(NamedTuple):
    """Quantiles `x` at ascending reduced variates `y`, one series to a row."""

    x: Array
    y: Array

    def select(self, rows: Array) -> "Points":
        return Points(self.x[rows], self.y[rows])


def _line(points: Points, kappa: Array, fixed: Fixed) -> tuple[Array, Array, Array]:
    """Return the least-squares loc and scale at a given shape, and the residuals."""
    x, z = points.x, quantile(points.y, kappa[:, None])
    x0, z0 = (x.mean(axis=1), z.mean(axis=1)) if fixed.loc is None else (fixed.loc, 0 * kappa)
    x, z = x - x0[:, None], z - z0[:, None]
    scale = (x * z).sum(axis=1) / (z * z).sum(axis=1) if fixed.scale is None else fixed.scale
    return x0 - scale * z0, scale, x - scale[:, None] * z


def _exact_shape(points: Points, fixed: Fixed) -> Values:
    x, y = points
    if fixed.loc is not None:  # The location is the quantile at y = 0.
        x, y = np.column_stack([x, fixed.loc]), np.column_stack([y, 0 * fixed.loc])
    order = np.argsort(y, axis=1)
    rises, spans = (np.diff(np.take_along_axis(v, order, axis=1)).T for v in (x, y))
    ratio = np.where((rises > 0).all(axis=0), rises[0] / rises[1], np.nan)
    return shape_from_rises(ratio, spans[0], spans[1])


def _best_shape(points: Points, fixed: Fixed) -> Values:
    """Scan the shapes, then find where the sum of squares is level. NaN if it never is."""

    def slope(kappa: Array, rows: Array) -> Values:
        some = points.select(rows)
        residuals = _line(some, kappa, fixed.select(rows))[2]
        return (residuals * quantile_derivative(some.y, kappa[:, None])).sum(axis=1)

    rows = np.arange(len(points.x))
    squares = [(_line(points, np.full(len(rows), k), fixed)[2] ** 2).sum(axis=1) for k in _SHAPES]
    best = np.nan_to_num(squares, nan=np.inf).argmin(axis=0).clip(1, len(_SHAPES) - 2)
    bracket = (_SHAPES[best - 1], _SHAPES[best + 1])
    root = find_root(slope, bracket, args=(rows,), tolerances={"xatol": 1e-15})
    return np.where(root.success, root.x, np.nan)


def match(points: Points, fixed: Fixed) -> Estimate:
    x, y = points
    exact = x.shape[1] == sum(fixed.free)
    kappa = fixed.kappa
    if kappa is None:
        kappa = (_exact_shape if exact and fixed.scale is None else _best_shape)(points, fixed)
    loc, scale, residuals = _line(points, kappa, fixed)

    possible = (np.diff(x) >= 0).all(axis=1) & (scale > 0)
    miss = abs(residuals).max(axis=1)
    if exact:
        possible &= miss <= 1e-6 * np.diff(x).min(axis=1, initial=1)
    missed = (not exact) & (miss > _WORST_MISS * np.ptp(x, axis=1))
    status = np.where(possible, statuses.QUANTILE_MISSED * missed, statuses.NO_SUCH_GEV)
    if exact and fixed.kappa is None and fixed.loc is None and fixed.scale is not None:
        # The rise over a span with the location inside it grows towards both extremes of kappa.
        status = status | statuses.TWO_SHAPES * (possible & (y[:, 0] * y[:, 1] < 0))
    return Estimate(kappa, loc, scale, status)
