"""Coordinates for the parameters in which every point holds all the data.

In kappa, loc and scale the end point is a wall, and the likelihood has a spike against it. In
these coordinates the wall is at infinity, and the weight is close to normal.
"""

from typing import NamedTuple

import numpy as np

from gevstats._formulas.gev import nonzero, quantile, reduced
from gevstats._types import Array, Fixed, Values

_LEAST_REACH = 0.05  # in scales. Where loc lies beyond every value, it keeps kappa within 20.


class Residuals(NamedTuple):
    """Maxima without what covariates explain. With covariates there is a row for each draw."""

    x: Array
    stretch: Values  # each value's scale over the common one, or None if they are all alike
    lowest: Values  # The support must reach these two. With `stretch` each value has its own.
    highest: Values


class Placed(NamedTuple):
    """The parameters at each point, as columns, and the reduced variate of every value."""

    kappa: Array
    loc: Array
    scale: Array
    y: Array
    log_jacobian: Array
    # Far out in kappa, loc can lie so far from the record that rounding swamps a level near it.
    # So the GEV is also given by its level at a reduced variate within the record.
    anchor: Values
    level: Array

    @property
    def local_scale(self) -> Array:
        return np.asarray(self.scale * np.exp(-self.kappa * self.anchor))


def _touching(values: Residuals, q_low: Array, q_high: Array) -> tuple[Array, Array, Array]:
    """Return the least scale that keeps every value between two quantiles of the standard GEV.

    Also return the stretches of the values that then touch the lower and the upper one.
    """
    stretch = values.stretch
    lowest, highest = (np.broadcast_to(each, stretch.shape) for each in values[2:])
    scale = np.zeros(q_low.shape)
    for _ in range(stretch.shape[1]):  # Newton's method on a convex polygon; a few steps end it.
        bottom = (lowest - stretch * (scale * q_low)).argmin(axis=1, keepdims=True)
        top = (highest - stretch * (scale * q_high)).argmax(axis=1, keepdims=True)
        x_low, s_low = (np.take_along_axis(each, bottom, axis=1) for each in (lowest, stretch))
        x_high, s_high = (np.take_along_axis(each, top, axis=1) for each in (highest, stretch))
        last, scale = scale, (x_high - x_low) / (s_high * q_high - s_low * q_low)
        scale[~(scale > 0)] = np.nan
        if not (scale > last * (1 + 1e-12)).any():
            break
    return scale, s_low, s_high


def _by_extremes(values: Residuals, kappa: Array, y_low: Array, log_span: Array) -> Placed:
    """Place the GEV by the reduced variates of the smallest and the largest value."""
    span = np.exp(log_span)
    y_high, bounded = y_low + span, kappa > 0
    # Variates are measured from the extreme beside the end point, where rounding matters most.
    anchor = np.where(bounded, y_high, y_low)
    if values.stretch is None:
        rise = np.exp(-kappa * y_low) * quantile(span, kappa)
        scale = (values.highest - values.lowest) / rise
        edge: Values = np.where(bounded, values.highest, values.lowest)
        loc, offsets = edge - scale * quantile(anchor, kappa), values.x - edge
        stretches: Values = 1.0
    else:
        q_low, q_high = quantile(y_low, kappa), quantile(y_high, kappa)
        scale, s_low, s_high = _touching(values, q_low, q_high)
        rise, stretches = s_high * q_high - s_low * q_low, s_low * s_high
        above_loc = values.stretch * (scale * quantile(anchor, kappa))
        loc = np.where(
            bounded,
            (values.highest - above_loc).max(axis=1, keepdims=True),
            (values.lowest - above_loc).min(axis=1, keepdims=True),
        )
        offsets = (values.x - above_loc - loc) / values.stretch
    rate = -nonzero(kappa)  # This is `reduced`, without the guards that took a tenth of the time.
    y = anchor + np.log1p(np.maximum(offsets * (rate * np.exp(kappa * anchor) / scale), -1)) / rate
    log_jacobian = np.log(scale * scale * span * stretches / rise) - kappa * (y_low + y_high)
    if values.x.ndim == 1 and values.stretch is None:
        return Placed(kappa, loc, scale, y, log_jacobian, anchor, edge)
    return Placed(kappa, loc, scale, y, log_jacobian, 0 * anchor, loc)


def _reach(values: Residuals, loc: Values, scale: Values) -> tuple[Values, Values]:
    """Return how many scales the values reach below the location, and above it."""
    return (
        np.maximum((loc - values.lowest) / scale, _LEAST_REACH),
        np.maximum((values.highest - loc) / scale, _LEAST_REACH),
    )


def _least_scale(values: Residuals, kappa: Values, loc: Values) -> Values:
    return np.maximum(0, np.maximum(kappa * (values.highest - loc), kappa * (values.lowest - loc)))


def _with_one_held(values: Residuals, fixed: Fixed, points: Array) -> Placed:
    """Place a GEV whose location or scale is fixed."""
    kappa, loc, scale = fixed
    last = points[-1]
    if kappa is None:  # Its coordinate is the logit of its place between the two walls.
        loc, scale = last if loc is None else loc, np.exp(last) if scale is None else scale
        (below, above), odds = _reach(values, loc, scale), np.exp(points[0])
        kappa = (odds - 1) / (odds * above + below)
        jacobian = odds * (above + below) / (odds * above + below) ** 2
        jacobian = jacobian * scale if fixed.scale is None else jacobian
    elif scale is None:
        jacobian = np.exp(last)
        scale = _least_scale(values, kappa, loc) + jacobian
    else:  # The coordinate is the reduced variate of the value beside the end point.
        loc = (values.highest if kappa > 0 else values.lowest) - scale * quantile(last, kappa)
        jacobian = np.exp(-kappa * last)
    kappa, loc, scale = np.broadcast_arrays(kappa, loc, scale)
    y = reduced((values.x - loc) / scale, kappa)
    return Placed(kappa, loc, scale, y, np.log(jacobian), 0 * kappa, loc)


def place(values: Residuals, fixed: Fixed, points: Array) -> Placed:
    """`points` has a row for each free parameter."""
    columns = points[..., None]
    if not all(fixed.free[1:]):
        return _with_one_held(values, fixed, columns)
    kappa = columns[0] if fixed.kappa is None else np.full(columns[0].shape, fixed.kappa)
    return _by_extremes(values, kappa, *columns[-2:])


def coordinates_near(values: Residuals, fixed: Fixed, theta: Array) -> Array:
    """Return a point near a fit, but clear of the wall that the fit may touch."""
    kappa, loc, scale = theta
    clear = 1 / values.x.size  # of the way from the end point to the location

    def variates(z: Values) -> Values:
        return reduced(np.where(kappa * z > 1 - 1e-9, (1 - clear) / nonzero(kappa), z), kappa)

    own = scale if values.stretch is None else scale * values.stretch
    y_low = variates((values.lowest - loc) / own).min()
    y_high = variates((values.highest - loc) / own).max()
    if all(fixed.free[1:]):
        return np.array([kappa, y_low, np.log(y_high - y_low)])[list(fixed.free)]
    if fixed.kappa is None:
        below, above = _reach(values, loc, scale)
        odds = np.maximum(1 + kappa * below, clear) / np.maximum(1 - kappa * above, clear)
        return np.array([np.log(odds).item(), loc, np.log(scale)])[list(fixed.free)]
    if fixed.loc is None:
        return np.array([y_high if kappa > 0 else y_low])
    return np.ravel(np.log(np.maximum(scale - _least_scale(values, kappa, loc), clear * scale)))
