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
_AMPLE = 0.25  # effective draws over those asked for, above which refining stops
_POOR = 0.1  # the same ratio, below which the result has a warning
_REFINEMENTS = 2  # each with twice the draws of the last

# From points, a coordinate to a row: their log densities, and what they stand for.
Target = Callable[[Array], tuple[Array, Array]]


class Proposal(NamedTuple):
    """The multivariate t from which points are drawn."""

    centre: Array
    root: Array  # the Cholesky factor of the t's scale matrix


class Weighted(NamedTuple):
    """Draws as columns, with weights that sum to 1."""

    values: Array
    weight: Array
    poor: bool  # Few of them carry the weight.


def sobol_points(size: int, count: int, rng: np.random.Generator) -> Array:
    """Return at least `count` rows of `size` uniforms, spread more evenly than by chance."""
    sobol = qmc.Sobol(size, seed=rng)
    points = sobol.random_base2(math.ceil(math.log2(count)))
    return np.asarray(points + 2.0**-31)  # Half a step of their grid keeps them off zero.


def _t_points(size: int, count: int, rng: np.random.Generator) -> tuple[Array, Array]:
    """Return standard t points, spread more evenly than by chance, and their log densities."""
    uniform = sobol_points(size + 1, count, rng)[:count].T
    chi_square = 2 * special.gammaincinv(_DEGREES / 2, uniform[0])
    points = special.ndtri(uniform[1:]) * np.sqrt(_DEGREES / chi_square)
    log_density = -(_DEGREES + size) / 2 * np.log1p((points**2).sum(axis=0) / _DEGREES)
    return points, log_density


class Points:
    """The standard points of each round. Targets that share them share their sampling error."""

    def __init__(self, rng: np.random.Generator, pilot: int = _PILOT) -> None:
        self.rng = rng
        self.pilot = pilot
        self._drawn: dict[tuple[int, int], tuple[Array, Array]] = {}

    def of_round(self, number: int, size: int, count: int) -> tuple[Array, Array]:
        """Return a round's points and their log densities, drawing them on first use."""
        if (number, count) not in self._drawn:
            self._drawn[number, count] = _t_points(size, count, self.rng)
        return self._drawn[number, count]


def _normalised(log_weight: Array) -> Array:
    """Return weights that sum to 1."""
    weight = np.exp(log_weight - log_weight.max())
    return np.asarray(weight / weight.sum())


def _effective(weight: Array) -> float:
    """Return how many equal draws these weights are worth."""
    return float(np.nan_to_num(1 / (weight @ weight)))


def _weigh(
    target: Target, proposal: Proposal, standard: tuple[Array, Array]
) -> tuple[Array, Array, Array]:
    """Return the points, their log weights, and what they stand for."""
    standard_points, log_proposal = standard
    points = proposal.centre[:, None] + proposal.root @ standard_points
    log_density, values = target(points)
    usable = np.isfinite(log_density) & np.isfinite(values).all(axis=0)
    log_weight = np.where(usable, log_density - log_proposal, -np.inf)
    return points, log_weight, values


def _adapted(proposal: Proposal, points: Array, log_weight: Array) -> Proposal:
    """Return a proposal with the mean and the covariance of the weighted points.

    Where few have weight it is flattened first, so the proposal goes only part of the way.
    """
    size = len(points)
    n_possible = int(np.isfinite(log_weight).sum())
    if n_possible < 4 * size:  # too few for a covariance
        return proposal._replace(root=proposal.root / 2)
    least_effective = _TEMPERED * min(n_possible, 4 * _PILOT)
    weight = _normalised(log_weight)
    while _effective(weight) < least_effective:
        log_weight = log_weight / 2
        weight = _normalised(log_weight)
    centre = points @ weight
    deviations = np.linalg.solve(proposal.root, points - centre[:, None])
    ridge = 1e-9 * np.eye(size)  # keeps the covariance positive definite
    covariance = (deviations * weight) @ deviations.T + ridge
    return Proposal(centre, proposal.root @ np.linalg.cholesky(covariance))


def _settled_proposal(target: Target, proposal: Proposal, shared: Points) -> Proposal:
    """Return the proposal after pilot rounds, of which there are two at least."""
    size = proposal.centre.size
    pilot = shared.of_round(0, size, shared.pilot * math.ceil(size / 4))
    for rounds_done in range(_MOST_ROUNDS):
        points, log_weight, _ = _weigh(target, proposal, pilot)
        proposal = _adapted(proposal, points, log_weight)
        if rounds_done > 0 and _effective(_normalised(log_weight)) > _SETTLED * log_weight.size:
            break
    return proposal


@np.errstate(all="ignore")
def importance_sample(
    target: Target, centre: Array, spread: Array, count: int, shared: Points
) -> Weighted:
    """Draw from a target that lies roughly within `spread` of `centre` in each coordinate."""
    proposal = _settled_proposal(target, Proposal(centre, np.diag(spread)), shared)
    for doublings in range(_REFINEMENTS + 1):
        standard = shared.of_round(1 + doublings, centre.size, count * 2**doublings)
        points, log_weight, values = _weigh(target, proposal, standard)
        weight = _normalised(log_weight)
        if _effective(weight) > _AMPLE * count:
            break
        proposal = _adapted(proposal, points, log_weight)
    weighty = weight > 0
    poor = _effective(weight) < _POOR * count
    return Weighted(values[:, weighty], weight[weighty], poor)
