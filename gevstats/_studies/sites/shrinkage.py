"""Moving each series' spread and skewness towards its network's, by as much as chance explains.

Chance is measured by leaving out one year at every series at once, so shared storms need no model.
A series' *contrasts* are its two pooled moments less the network's mean, and the same less its
neighbours'. One pass takes a `survey` of any part of the series. The `Totals` of all parts add up,
and give the `Network`, by which each series is then `shrunk`. The manual has the formulas.
"""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from scipy import linalg

from gevstats._studies.sites.jackknife import Jackknife
from gevstats._studies.sites.limits import parameters_of
from gevstats._studies.sites.neighbours import NEAREST, Neighbours
from gevstats._types import Array

FEWEST_SERIES = 8
N_CONTRASTS = 4
_FEWEST_WITH_NEIGHBOURS = 2 * NEAREST
_NO_CHANCE = 1e-8  # A direction with less variance has none, as where all series are copies.


class Totals(NamedTuple):
    """Sums over the usable series. All but the first two are weighted by their lengths."""

    size: Array
    bias: Array
    weight: Array
    features: Array
    feature_products: Array
    errors: Array  # by row and year
    error_products: Array


class Survey(NamedTuple):
    """What shrinkage keeps of each series, on the last axes, and their totals.

    The six features are the two pooled moments and 1/n, and then the same less the neighbours'
    means. With 1/n among them, the bias can be taken off after the sums are made.
    """

    n: Array
    moments: Array
    features: Array
    totals: Totals


class Network(NamedTuple):
    """What all the series show together. Directions that it lacks have zeros."""

    size: int
    mean_length: float
    bias: Array  # of each moment, times n
    covariance: Array  # of the moments, times n
    centre: Array  # of the features
    scores: Array  # from the features to a score in each direction
    spread: Array  # of the scores, over that which chance gives
    steps: Array  # of the moments, by direction, for a score of 1
    has_neighbours: bool


class Shrunk(NamedTuple):
    """The fits of maxima. Those of series that could not be shrunk are NaN."""

    parameters: Array  # kappa, loc and scale
    gains: Array  # by direction: the share of its variance that shrinkage takes away


@np.errstate(all="ignore")
def _with_local_contrast(values: Array, n: Array, neighbours: Neighbours | None) -> Array:
    """Return some rows, followed by the same less the neighbours' weighted mean."""
    if neighbours is None:
        return np.concatenate([values, np.zeros_like(values)])
    contrast = values - neighbours(n * values) / neighbours(n)
    return np.concatenate([values, np.where(n > 0, contrast, 0)])


def _totals(n: Array, bias: Array, features: Array, errors: Array) -> Totals:
    n = n.ravel()
    features = features.reshape(len(features), -1)
    errors = errors.reshape(*errors.shape[:2], -1)
    return Totals(
        size=np.asarray(np.count_nonzero(n)),
        bias=bias.reshape(3, -1).sum(axis=1),
        weight=np.asarray(n.sum()),
        features=features @ n,
        feature_products=(features * n) @ features.T,
        errors=errors @ n,
        error_products=np.tensordot(errors * n, errors, axes=([1, 2], [1, 2])),
    )


@np.errstate(all="ignore")
def survey(
    series: Jackknife, relative: bool, neighbours: Neighbours | None, inner: Any = (...,)
) -> Survey:
    """Return the survey of the `inner` series. Any others serve only as their neighbours."""
    n = series.n
    l1, log_l2, t3 = series.moments
    of_l1, of_spread, of_t3 = series.errors
    spread = log_l2
    if relative:
        spread = np.where(n > 0, log_l2 - np.log(abs(l1)), 0)
        of_spread = np.where(n > 0, of_spread - of_l1 * np.exp(log_l2) / l1, 0)

    features = _with_local_contrast(np.array([spread, t3, (n > 0) / np.fmax(n, 1)]), n, neighbours)
    contrast_errors = _with_local_contrast(np.array([of_spread, of_t3]), n, neighbours)
    errors = np.concatenate([series.errors, contrast_errors])
    totals = _totals(n[inner], series.bias[inner], features[inner], errors[inner])
    return Survey(n[inner], series.moments[inner], features[inner], totals)


def _directions(by_chance: Array, observed: Array) -> tuple[Array, Array]:
    """Return the ratios of two covariances in the directions that make both diagonal, and those."""
    variances, axes = linalg.eigh(by_chance)
    kept = variances > _NO_CHANCE
    whitened = axes[:, kept] / np.sqrt(variances[kept])
    ratios, rotation = np.linalg.eigh(whitened.T @ observed @ whitened)
    lacking = N_CONTRASTS - ratios.size
    return np.pad(ratios, (0, lacking)), np.pad(whitened @ rotation, [(0, 0), (0, lacking)])


def network_of(parts: Iterable[Totals], with_neighbours: bool) -> Network:
    """Return the network whose parts have these totals."""
    totals = Totals(*(np.sum(sums, axis=0) for sums in zip(*parts, strict=True)))
    size = int(totals.size)
    count = max(size, 1)
    weight = max(float(totals.weight), 1)
    has_neighbours = with_neighbours and size >= _FEWEST_WITH_NEIGHBOURS
    in_use = np.array([1, 1, has_neighbours, has_neighbours])
    bias = totals.bias / count * [0, 1, 1]

    # Each contrast is that of a moment, less its bias times that of 1/n.
    unbiased = np.column_stack([np.eye(2), -bias[1:]])
    to_contrasts = in_use[:, None] * linalg.block_diag(unbiased, unbiased)
    centre = totals.features / weight * [1, 1, 1, 0, 0, 0]
    cross = np.outer(totals.features, centre)
    about_centre = totals.feature_products - cross - cross.T + weight * np.outer(centre, centre)
    observed = to_contrasts @ about_centre @ to_contrasts.T / count

    # The errors' rows are the three moments' and the four contrasts'. The first two contrasts
    # have yet to lose the network's mean in each year.
    yearly_mean = totals.errors / weight * np.array([0, 0, 0, 1, 1, 0, 0])[:, None]
    cross = totals.errors @ yearly_mean.T
    products = totals.error_products - cross - cross.T + weight * yearly_mean @ yearly_mean.T
    products /= count
    by_chance = products[3:, 3:] * np.outer(in_use, in_use)

    spread, directions = _directions(by_chance, observed)
    return Network(
        size=size,
        mean_length=weight / count,
        bias=bias,
        covariance=products[:3, :3],
        centre=centre,
        scores=directions.T @ to_contrasts,
        spread=spread,
        steps=products[:3, 3:] @ directions,
        has_neighbours=has_neighbours,
    )


@np.errstate(all="ignore")
def shrunk(
    n: Array, moments: Array, features: Array, network: Network, neighbours: Neighbours | None
) -> Shrunk:
    """Return the fits of some surveyed series of a network."""

    def by_series(row: Array) -> Array:
        return row.reshape(-1, *[1] * n.ndim)

    usable = (n > 0) & (network.size >= FEWEST_SERIES)
    scores = usable * np.tensordot(network.scores, features - by_series(network.centre), axes=1)
    spread = by_series(network.spread)
    if neighbours is not None and network.has_neighbours:
        # A neighbourhood that stands out is shrunk less.
        spread = np.fmax(spread, neighbours(n * scores**2) / neighbours(usable.astype(float)))
    relative_length = n / network.mean_length
    share = 1 / (1 + np.maximum(spread - 1, 0) * relative_length)

    step = np.tensordot(network.steps, share * scores, axes=1)
    moments = moments - by_series(network.bias) / n
    step[0] *= np.exp(moments[1])
    l1, log_l2, t3 = np.where(usable, moments - step, np.nan)

    # The spread is itself an estimate. This allowance is tuned: see `benchmarks/sites.py`.
    cautious = spread + np.maximum(spread, 1) / np.sqrt(network.size)
    gains = 2 * share - share**2 * (1 + np.maximum(cautious - 1, 0) * relative_length)
    return Shrunk(parameters_of(l1, np.exp(log_l2), t3), np.where(usable, gains, 0))
