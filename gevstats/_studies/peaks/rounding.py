"""Peaks that were rounded: their step, the threshold that it implies, and spreading their ties."""

import math
from typing import NamedTuple

import numpy as np

from gevstats._record.values import TIED, rounding_step, untied
from gevstats._types import Array

# Rounding steps, in mean excesses: from which ties are spread, and from which that fails.
_COARSE, _TOO_COARSE = 0.1, 0.5
_SHOW_STEP = 50  # peaks, from which they show their rounding step by themselves
_SHIFT = 0.15  # of the mean excess, in its standard errors, from which the threshold is moved


class Unrounded(NamedTuple):
    """Peaks as a fit is to take them, mirrored to maxima."""

    values: Array
    threshold: float  # that rounding really applied
    step: float  # 0 if no peaks tie

    @property
    def mean_excess(self) -> float:
        return float(np.mean(self.values - self.threshold))

    @property
    def too_coarse(self) -> bool:
        return self.step > _TOO_COARSE * self.mean_excess


def _step(values: Array, mean: float) -> float:
    """Return the usual gap if it is coarse, and otherwise the smallest."""
    gaps = np.diff(np.sort(values))
    apart = gaps > TIED * mean
    usual = rounding_step(values, TIED * mean)
    # Among a few values one chance tie must not make their usual gap pass for a step.
    n_finer = np.count_nonzero(apart & (gaps < 0.7 * usual))
    coarse = usual > _COARSE * mean and np.count_nonzero(~apart) > 2 * n_finer
    return usual if coarse else float(gaps[apart].min())


def _effective_threshold(peaks: Array, threshold: float, step: float, mean: float) -> float:
    """Return the midpoint below the first step beyond the threshold, if the difference matters."""
    distinct, counts = np.unique(peaks, return_counts=True)
    commonest = distinct[counts.argmax()]  # It surely lies on a step.
    n_steps = math.ceil((commonest - threshold) / step - 1e-6)
    edge = commonest - step * (n_steps - 0.5)
    matters = step > _COARSE * mean or abs(edge - threshold) * math.sqrt(peaks.size) > _SHIFT * mean
    return float(f"{edge:.12g}") if matters else threshold


def unrounded(peaks: Array, threshold: float, series: Array) -> Unrounded:
    """Return the peaks with coarse ties spread over their step. `series` has all the values."""
    mean = float(np.mean(peaks - threshold))
    step = 0.0
    edge = threshold
    if (np.diff(np.sort(peaks)) <= TIED * mean).any():
        sample = peaks
        if peaks.size < _SHOW_STEP:  # The values just below show the step too.
            sample = np.sort(series[series > threshold - mean])[-4 * _SHOW_STEP :]
        step = _step(sample, mean)
        edge = _effective_threshold(peaks, threshold, step, mean)
    if step > _COARSE * mean:
        peaks = edge + mean * untied((peaks - edge) / mean, step / mean)
    # A value that is off the step may lie short of the edge.
    return Unrounded(np.maximum(peaks, edge + 1e-6 * mean), edge, step)
