"""What is minimised: the negative log-likelihood, or its counterpart for spacings."""

import copy

import numpy as np
from scipy.stats import rankdata

from gevstats._formulas.standardized import Censoring, Standardized
from gevstats._likelihood.priors import Prior, prior_terms
from gevstats._likelihood.terms import density_terms, interval_terms, tail_terms
from gevstats._types import Array, Values

_CACHE = 1 << 13  # values evaluated at a time, so that the temporaries stay in cache
_NOISE = 1e-9  # for each value: the rise of a sum of logarithms that rounding can explain
SMOOTHING = 1e-3  # of a prior's width. It moves a smooth prior's limits by about its square.


class Objective:
    """A function of (kappa, loc, scale) for each series of a block.

    Calls name their series by `rows`: an integer, or an array that may repeat a series.
    """

    singular_at_one = False  # unbounded beyond kappa = 1
    always_search = False  # one start says too little about other maxima
    highest_start = 3.0  # From further out the descent is ill-conditioned.

    def __init__(self, batch: Standardized) -> None:
        self.x = np.atleast_2d(batch.x)
        self.rows: Values = np.arange(len(self.x)) if batch.x.ndim == 2 else np.intp(0)
        # The support must reach these two values.
        self.lowest, self.highest = self.x[:, 0], self.x[:, -1]
        self.noise = _NOISE * self.x.shape[1]

    def __call__(self, theta: Array, rows: Values) -> Array:
        """Return the ten terms that `gevstats._likelihood.terms` describes."""
        size = max(1, _CACHE // self.x.shape[1])
        if rows.size <= size:
            return self._terms(theta, rows)
        pieces = (slice(i, i + size) for i in range(0, rows.size, size))
        return np.concatenate([self._terms(theta[:, p], rows[p]) for p in pieces], axis=1)

    def _terms(self, theta: Array, rows: Values) -> Array:
        raise NotImplementedError

    def kappa_floor(self, rows: Array) -> Array:
        """Return the kappa at and below which the value falls for ever as the scale shrinks."""
        return np.full(rows.shape, -np.inf)

    def exact_means(self, rows: Array) -> Array | None:
        """Return each series' mean, if the best point at kappa = 1 follows from it."""
        return None


class Likelihood(Objective):
    """Minus the log-likelihood, of exact or censored values, and of any priors."""

    singular_at_one = True
    highest_start = 0.8  # clear of the spike at kappa = 1

    def __init__(self, batch: Standardized, priors: tuple[Prior, ...] = ()) -> None:
        super().__init__(batch)
        self.batch = batch
        self.censoring = batch.censoring and Censoring(*map(np.atleast_2d, batch.censoring))
        self.priors, self.smoothing = priors, SMOOTHING
        self.on_levels = any(prior.period is not None for prior in priors)
        self.always_search = self.on_levels or batch.censoring is not None
        if batch.censoring is not None:
            self.lowest, self.highest = batch.censoring.reach()

    def __call__(self, theta: Array, rows: Values) -> Array:
        terms = super().__call__(theta, rows)
        for prior in self.priors:
            terms += prior_terms(prior, self.batch.units_of(rows), theta, self.smoothing)
        return terms

    def _terms(self, theta: Array, rows: Values) -> Array:
        if self.censoring is None:
            return density_terms(self.x[rows], theta)
        exact, lower, upper, counts = (part[rows] for part in self.censoring)
        ranges = interval_terms(tail_terms(lower, theta), tail_terms(upper, theta), counts)
        return np.asarray(density_terms(exact, theta) + ranges.sum(axis=-1))

    def kappa_floor(self, rows: Array) -> Array:
        # As the scale shrinks, each value tied at the minimum gains 1 in its logarithm, and
        # each value above loses 1 / abs(kappa).
        lowest = self.lowest[rows, None]
        exact = self.x[rows] if self.censoring is None else self.censoring.exact[rows]
        above = (exact > lowest).sum(axis=1)
        if self.censoring is not None:
            _, lower, _, counts = self.censoring
            above = above + ((lower[rows] > lowest) * counts[rows]).sum(axis=1)
        return np.asarray(-above / (exact == lowest).sum(axis=1))

    def exact_means(self, rows: Array) -> Array | None:
        return None if self.on_levels or self.censoring else self.x[rows].mean(axis=1)


class Spacings(Objective):
    """Minus the sum of the log spacings of the fitted distribution function.

    Each spacing counts as often as the mid-rank rises across it. Without ties that is once.
    The empty spacings between tied values go half to the spacing below and half to the one
    above, which keeps the product bounded and does not shift rounded data.
    """

    def __init__(self, batch: Standardized) -> None:
        super().__init__(batch)
        # Values that differ only by rounding error are ties too.
        size = abs(self.x)
        rounding = 1e-13 * (size + np.median(size, axis=1, keepdims=True))
        rounding += 4e-16 * np.reshape(abs(batch.origin / batch.unit), (-1, 1))
        groups = np.cumsum(np.diff(self.x, prepend=-np.inf) > rounding, axis=1)
        self.weights = np.diff(rankdata(groups, axis=1), prepend=0, append=self.x.shape[1] + 1)

    def with_values(self, rows: Array, x: Array) -> "Spacings":
        """Return the objective of some series after a rising transformation, which keeps ties."""
        other = copy.copy(self)
        Objective.__init__(other, Standardized(x, 0.0, 1.0, 1.0))
        other.weights = self.weights[rows]
        return other

    def _terms(self, theta: Array, rows: Values) -> Array:
        end = np.full((*rows.shape, 1), np.inf)
        tails = tail_terms(np.concatenate([-end, self.x[rows], end], axis=-1), theta)
        terms = interval_terms(tails[..., :-1], tails[..., 1:], self.weights[rows])
        return np.asarray(terms.sum(axis=-1))
