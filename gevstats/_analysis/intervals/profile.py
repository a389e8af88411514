"""The profile-likelihood interval.

Holding a level fixed would confine the search to a thin, curved sheet of parameters. Instead a
spring pulls the level towards a mark. The spring's energy depends on the level alone, so wherever
the fit comes to rest is exactly a point of the profile. The mark moves out until the likelihood
there has fallen by the required amount.
"""

import numpy as np
from scipy import optimize, special

from gevstats._analysis.intervals.limits import Limits, Question
from gevstats._analysis.model import Model
from gevstats._estimators.likelihood import likelihood_problem
from gevstats._gev import quantile, quantile_derivative
from gevstats._likelihood.newton import minimize
from gevstats._likelihood.objectives import Objective
from gevstats._likelihood.search import at_shapes
from gevstats._likelihood.terms import outer
from gevstats._types import Array, Given, Values

_KAPPA, _LEVEL, _LOG_SCALE = range(3)
_STIFFNESS = 30.0
_FURTHEST_MARK = 25.0  # on an asinh scale: some 1e10 standard errors
_HIGHEST_KAPPA = 0.9999


def _target_terms(theta: Array, kind: Array, y: Array) -> Array:
    """Return kappa, a level or ln(scale), with derivatives, as `_likelihood.terms` orders them."""
    kappa, loc, scale = theta
    z, z1, z2 = quantile(y, kappa), quantile_derivative(y, kappa), quantile_derivative(y, kappa, 2)
    terms = scale * np.array(np.broadcast_arrays(z + loc / scale, z1, 1, z, z2, 0, z1, 0, 0, z))
    terms[:, kind != _LEVEL] = 0
    for which, value, slot in ((_KAPPA, kappa, 1), (_LOG_SCALE, np.log(scale), 3)):
        terms[0, kind == which], terms[slot, kind == which] = value[kind == which], 1
    return terms


class _Spring(Objective):
    """The likelihood of one series, with a different spring on each row."""

    def __init__(
        self, likelihood: Objective, best: Array, kind: Array, y: Array, side: Array
    ) -> None:
        self.likelihood, self.kind, self.y, self.noise = likelihood, kind, y, likelihood.noise
        self.lowest = np.full(kind.size, likelihood.lowest[0])
        self.highest = np.full(kind.size, likelihood.highest[0])
        terms = _target_terms(best, kind, y)
        self.centre = terms[0]
        # A rough standard error, signed so that every mark is positive.
        self.width = side * abs(terms[1:4]).sum(axis=0) / np.sqrt(likelihood.x.size)
        self.mark = np.zeros(kind.size)

    def __call__(self, theta: Array, rows: Values) -> Array:
        target = _target_terms(theta, self.kind[rows], self.y[rows]) / self.width[rows]
        t = target[0] - self.centre[rows] / self.width[rows]
        stretch, slope = np.arcsinh(t) - self.mark[rows], 1 / np.hypot(1, t)
        energy = stretch * slope * target
        energy[0] = stretch * stretch / 2
        energy[4:] += slope * slope * (1 - stretch * slope * t) * outer(target[1:4])
        return np.asarray(self.likelihood(theta, 0 * rows) + _STIFFNESS * energy)


def _pull(
    spring: _Spring, best: Array, fixed: Given, low: float, high: float, root: Array
) -> tuple[Array, Array]:
    """Return each target where the deviance reaches `root` squared, and whether kappa is on a bound.

    Marks step outwards until they pass the limit, then close in by regula falsi (Illinois).
    """
    size, likelihood = root.size, spring.likelihood
    least = likelihood(best[:, :1], np.zeros(1, dtype=int))[0]
    theta, inner, outer_mark = best.copy(), np.zeros(size), np.full(size, np.inf)
    short, over, was_inside = -root, np.ones(size), np.zeros(size, dtype=bool)
    limit, bounded = np.where(root > 0, np.inf * spring.width, spring.centre), np.zeros(size, bool)
    rows = np.flatnonzero(root > 0)
    for _ in range(100):
        if not rows.size:
            break
        between = inner + (outer_mark - inner) * short / (short - over)
        spring.mark = np.where(outer_mark < np.inf, between, inner + np.maximum(0.7, inner / 4))
        found = minimize(spring, rows, theta[:, rows], fixed, low, high)
        deviance = 2 * (likelihood(found.theta, 0 * rows)[0] - least)
        miss = np.sqrt(np.maximum(deviance, 0)) - root[rows]

        inside, outside = rows[miss < 0], rows[miss >= 0]
        over[inside] /= 1 + was_inside[inside]
        short[outside] /= 2 - was_inside[outside]
        was_inside[rows] = miss < 0
        inner[inside], short[inside] = spring.mark[inside], miss[miss < 0]
        outer_mark[outside], over[outside] = spring.mark[outside], miss[miss >= 0]
        theta[:, inside] = found.theta[:, miss < 0]

        # Where the profile jumps between branches the marks meet first, and the outer one is safe.
        met = (outer_mark[rows] - inner[rows] < 1e-4) & (miss >= 0)
        reached = ((abs(miss) < 1e-6) | met) & (found.value < np.inf)
        ends = found.theta[:, reached]
        done = rows[reached]
        limit[done] = _target_terms(ends, spring.kind[done], spring.y[done])[0]
        bounded[done] = (ends[0] > high - 1e-9) & (high > low)
        rows = rows[~(reached | met | np.isnan(miss) | (inner[rows] > _FURTHEST_MARK))]
    return limit, bounded


def _profile(
    model: Model, kind: Array, y: Array, side: Array, root: Array
) -> tuple[Array, tuple[str, ...]]:
    """Return limits in the caller's units, below (`side` -1) or above (1), and any caution."""
    block, options = model.block(), model.request.options
    settings = {key: options[key] for key in ("kappa_bounds", "prior") if key in options}
    likelihood, (low, high) = likelihood_problem(block, **settings)
    fixed, first = block.standardize(model.request.fixed), np.zeros(1, dtype=int)
    high = min(high if fixed.kappa is None else fixed.kappa, _HIGHEST_KAPPA)
    low = low if fixed.kappa is None else high

    best = np.array(block.standardize(Given(*model.params)))[:, None]
    if best[0] > high:
        held = Given(*(None if value is None else np.full(1, value) for value in fixed))
        best = at_shapes(likelihood, first, np.full(1, high), held).theta
    best = best.repeat(kind.size, axis=1)
    spring = _Spring(likelihood, best, kind, y, np.where(kind == _LEVEL, model.sign * side, side))
    limit, bounded = _pull(spring, best, fixed, low, high, root)

    level = model.sign * (block.origin + block.unit * limit)
    caution = (
        "Some limits lie at kappa = 1, beyond which the likelihood is unbounded, so the interval "
        "may be too narrow. Compare with method='pwm'."
    )
    cautions = (caution,) * int(high == _HIGHEST_KAPPA and bounded.any())
    return np.choose(kind, [limit, level, block.unit * np.exp(limit)]), cautions


def _zero_shares(model: Model, root: float) -> tuple[Array, Array]:
    """Return shares of zero years, above and below the estimate, and the root each leaves over."""
    sample = model.sample
    share, n = sample.zero_share, sample.n
    if not sample.zeros:
        return np.zeros((2, 1)), np.full((2, 1), root)

    def spare(p: Values) -> Values:
        return root**2 - 2 * n * (special.rel_entr(share, p) + special.rel_entr(1 - share, 1 - p))

    ends = [
        optimize.brentq(spare, share, 1 - 1e-15),
        share and optimize.brentq(spare, 1e-300, share),
    ]
    shares = share + np.outer(np.subtract(ends, share), np.sin(np.linspace(0, np.pi / 2, 13)))
    return shares, np.sqrt(np.maximum(spare(shares), 0).round(9))


def obstacle(model: Model) -> str | None:
    return None if model.request.method.likelihood else "it is for 'mle' and 'gmle'"


def limits(model: Model, question: Question) -> Limits:
    root = -special.ndtri(question.tail)
    sides = np.array([-1.0, 1.0])
    if question.periods is None:
        kind, side, roots = np.broadcast_arrays(
            np.arange(3), sides[:, None], root * np.array(model.free)
        )
        found, cautions = _profile(model, kind.ravel(), np.zeros(6), side.ravel(), roots.ravel())
        low, high = found.reshape(2, 3)
        return Limits(low, high, cautions=cautions)

    # The share of zero years spends part of the deviance. More of them always lower the level.
    shares, roots = _zero_shares(model, root)
    y = model.variate(question.periods[:, None, None], shares)
    side, roots = (np.broadcast_to(part, y.shape) for part in (sides[:, None], roots))
    wet, found = ~np.isnan(y), np.zeros(y.shape)
    cautions = ()
    if wet.any():
        found[wet], cautions = _profile(
            model, np.full(wet.sum(), _LEVEL), y[wet], side[wet], roots[wet]
        )
    found = model.floored(found, y)
    return Limits(found[:, 0].min(axis=1), found[:, 1].max(axis=1), cautions=cautions)
