"""Importance sampling from a multivariate t that adapts to its target."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import special
from scipy.stats import qmc

from gevstats._types import Array

_DEGREES = 6  # of freedom: tails heavy enough to reach wherever the target does
_PILOT = 512  # points in a round of adaptation, for up to four coordinates
_MOST_ROUNDS = 40
_SETTLED = 0.4  # the effective share of a pilot round that ends the adaptation
_TEMPERED = 0.15  # the least effective share from which a proposal is fitted
_AMPLE, _POOR = 0.25, 0.1  # effective draws over those asked for: to stop refining, and to warn
_REFINEMENTS = 2  # each with twice the draws of the last

# From points, a coordinate to a row: their log densities, and what they stand for.
Target = Callable[[Array], tuple[Array, Array]]


class Proposal(NamedTuple):
    centre: Array
    root: Array  # the Cholesky factor of the t's scale matrix


class Weighted(NamedTuple):
    values: Array
    weight: Array
    poor: bool


def _t_points(size: int, count: int, rng: np.random.Generator) -> tuple[Array, Array]:
    """Return standard t points, spread more evenly than by chance, and their log densities."""
    sobol = qmc.Sobol(size + 1, seed=rng).random_base2(math.ceil(math.log2(count)))
    uniform = sobol[:count].T + 2.0**-31
    chi_square = 2 * special.gammaincinv(_DEGREES / 2, uniform[0])
    points = special.ndtri(uniform[1:]) * np.sqrt(_DEGREES / chi_square)
    return points, -(_DEGREES + size) / 2 * np.log1p((points**2).sum(axis=0) / _DEGREES)


class Points:
    """The standard points of each round. Targets that share them share their sampling error."""

    def __init__(self, rng: np.random.Generator, pilot: int = _PILOT) -> None:
        self.rng, self.pilot = rng, pilot
        self._drawn: dict[tuple[int, int], tuple[Array, Array]] = {}

    def of_round(self, number: int, size: int, count: int) -> tuple[Array, Array]:
        if (number, count) not in self._drawn:
            self._drawn[number, count] = _t_points(size, count, self.rng)
        return self._drawn[number, count]


def _normalised(log_weight: Array) -> Array:
    weight = np.exp(log_weight - log_weight.max())
    return np.asarray(weight / weight.sum())


def _effective(weight: Array) -> float:
    return float(np.nan_to_num(1 / (weight @ weight)))


def _weigh(
    target: Target, proposal: Proposal, standard: tuple[Array, Array]
) -> tuple[Array, Array, Array]:
    """Return the points, their log weights, and what they stand for."""
    points = proposal.centre[:, None] + proposal.root @ standard[0]
    log_density, values = target(points)
    usable = np.isfinite(log_density) & np.isfinite(values).all(axis=0)
    return points, np.where(usable, log_density - standard[1], -np.inf), values


def _adapted(proposal: Proposal, points: Array, log_weight: Array) -> Proposal:
    """Match the weighted points. Where few have weight, flatten it, and so go only part way."""
    possible = int(np.isfinite(log_weight).sum())
    if possible < 4 * len(points):
        return proposal._replace(root=proposal.root / 2)
    while _effective(weight := _normalised(log_weight)) < _TEMPERED * min(possible, 4 * _PILOT):
        log_weight = log_weight / 2
    centre = points @ weight
    deviations = np.linalg.solve(proposal.root, points - centre[:, None])
    covariance = (deviations * weight) @ deviations.T + 1e-9 * np.eye(len(points))
    return Proposal(centre, proposal.root @ np.linalg.cholesky(covariance))


@np.errstate(all="ignore")
def importance_sample(
    target: Target, centre: Array, spread: Array, count: int, shared: Points
) -> Weighted:
    """Draw from a target that lies roughly within `spread` of `centre` in each coordinate."""
    size, proposal = centre.size, Proposal(centre, np.diag(spread))
    pilot = shared.of_round(0, size, shared.pilot * math.ceil(size / 4))
    for done in range(_MOST_ROUNDS):
        points, log_weight, _ = _weigh(target, proposal, pilot)
        proposal = _adapted(proposal, points, log_weight)
        if done and _effective(_normalised(log_weight)) > _SETTLED * log_weight.size:
            break

    for doublings in range(_REFINEMENTS + 1):
        standard = shared.of_round(1 + doublings, size, count << doublings)
        points, log_weight, values = _weigh(target, proposal, standard)
        weight = _normalised(log_weight)
        if _effective(weight) > _AMPLE * count:
            break
        proposal = _adapted(proposal, points, log_weight)
    return Weighted(values[:, weight > 0], weight[weight > 0], _effective(weight) < _POOR * count)
