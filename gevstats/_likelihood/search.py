"""Finding the best interior maximum, or saying why there is none.

The likelihood is unbounded for kappa above 1, and again as kappa falls far below zero. So the
estimate is the best interior maximum, and failing that the best point with -1 <= kappa <= 1.
"""

import numpy as np

from gevstats._formulas.gev import MEDIAN_VARIATE, quantile, reduced_from_cdf
from gevstats._likelihood.end_point import fit_by_end_point
from gevstats._likelihood.end_scan import find_candidates
from gevstats._likelihood.newton import Minimum, minimize
from gevstats._likelihood.objectives import Likelihood, Objective, Spacings
from gevstats._messages import statuses
from gevstats._types import Array, Estimate, Fixed, Values

# At kappa = 1 the best end point is the largest value itself, where no derivative exists.
NEARLY_ONE = 1 - 1e-6

# The shapes at which the profile is scanned. It turns fastest just below 1.
_LIKELIHOOD_GRID = np.concatenate(
    [
        [-6, -4.5, -3.4, -2.6, -2, -1.6, -1.25, -1, -0.75, -0.5, -0.25],
        [0.01, 0.25, 0.5, 0.65, 0.77, 0.86, 0.92, 0.96, 0.985],
    ]
)
_SPACINGS_GRID = np.array([-6, -4, -2.5, -1.6, -1, -0.5, 0.01, 0.5, 1, 1.6, 2.5, 4, 6])
_FURTHEST = 30.0  # the largest size of kappa that is searched
# Censored data can level off as the scale grows without limit, and that is no maximum.
_WIDEST = 1e7
_SEARCHED_AT_ONCE = 512  # series; each takes a row for every node, so this bounds the memory
_COVER = 0.95  # A start's outermost value lies at most this share of the way to the end point.
_FLAT = 1e-6  # A profile that curves less than this has no maximum that rounding could not make.

# The first descent gives up here, short of the spike at kappa = 1, and leaves the rest to the scan.
_FIRST_HIGHEST = 0.99
_FIRST_STEPS = 30  # five settle 97% of ordinary records
_PLAIN_STEPS = 8
_SCANNED_VALUES = 1 << 15  # at a time, so that they stay in cache

# A first maximum is trusted without a scan only within these limits. Second maxima go with short
# records, heavy tails, and a profile that is flat or disagrees with the PWM fit. The limits are
# tuned so that benchmarks/likelihood.py finds no miss.
_TRUSTED_LENGTH = 15
HEAVIEST_TRUSTED = -0.7
_TRUSTED_MOVE = 0.25  # of kappa, from the PWM fit
_TRUSTED_CURVATURE = 0.4  # for each value; an ordinary record has about 2


def cover(objective: Objective, rows: Values, theta: Array, fixed: Fixed) -> Array:
    """Move the first free one of scale, loc and kappa until the support holds every value."""
    kappa, loc, scale = theta
    below, above = objective.lowest[rows] - loc, objective.highest[rows] - loc
    reach = np.maximum(kappa * below, kappa * above) / _COVER
    if fixed.scale is None:
        scale = np.maximum(scale, reach)
    elif fixed.loc is None:
        loc = loc + np.where(reach > scale, _COVER * (reach - scale) / kappa, 0)
    elif fixed.kappa is None:
        kappa = kappa * np.where(reach > scale, scale / reach, 1)
    return np.array([kappa, loc, scale])


def is_interior(found: Minimum, low: Values, high: Values) -> Values:
    kappa, _, scale = found.theta[:3]
    inside = (kappa > low + 1e-12) & (kappa < high - 1e-12) & (scale < _WIDEST)
    return (found.value < np.inf) & inside & (found.curvature > _FLAT)


def _anchored_start(objective: Objective, rows: Array, kappa: Array, fixed: Fixed) -> Array:
    """Start with the middle of the data, and the value nearest the end point, at their ranks."""
    n = objective.x.shape[1]
    bounded = kappa > 0
    end = np.where(bounded, objective.x[rows, -1], objective.x[rows, 0])
    y_end = reduced_from_cdf(np.where(bounded, n, 1) / (n + 1))
    middle = objective.x[rows, n // 2]
    middle = np.where(middle == end, objective.x.mean(axis=1)[rows], middle)
    z_end = quantile(y_end, kappa)
    scale = (end - middle) / (z_end - quantile(MEDIAN_VARIATE, kappa))
    if fixed.loc is not None:  # The half keeps the scale finite where the end lies at loc's rank.
        scale = np.maximum(scale, abs(end - fixed.loc[rows]) / (0.5 + abs(z_end)))
    scale = scale if fixed.scale is None else fixed.scale[rows]
    loc = end - scale * z_end if fixed.loc is None else fixed.loc[rows]
    start = np.array([kappa, loc, scale])
    free = fixed.loc is None and fixed.scale is None and not objective.always_search
    return start if free else cover(objective, rows, start, fixed._replace(kappa=kappa))


def _corner(objective: Objective, rows: Array, mean: Array, fixed: Fixed) -> tuple[Array, Array]:
    """Return the best point, and its value, at kappa = 1: a mirrored exponential."""
    top = objective.highest[rows]
    if fixed.loc is None:
        scale = top - mean if fixed.scale is None else fixed.scale[rows]
        loc = top - scale
    else:
        loc = fixed.loc[rows]
        scale = np.maximum(top - loc, loc - mean) if fixed.scale is None else fixed.scale[rows]
    theta = np.array([np.ones(rows.size), loc, scale])
    value = objective(theta * [[NEARLY_ONE], [1], [1]], rows)[0]
    return theta, np.where(np.isnan(value), np.inf, value)


def at_shapes(objective: Objective, rows: Array, kappa: Array, fixed: Fixed) -> Minimum:
    """Minimise with kappa held. The values in `fixed` have one entry for each series."""
    corner = (kappa == 1) & objective.singular_at_one
    means = objective.exact_means(rows[corner])
    held = np.where(corner, NEARLY_ONE, kappa)
    start = _anchored_start(objective, rows, held, fixed)
    if means is not None:
        start[:, corner] = np.nan
    found = minimize(objective, rows, start, fixed, held, held)
    found.theta[0] = kappa
    if means is None:  # Keep the end point where it is as kappa goes up to 1.
        movable = 2 if fixed.scale is None else 1
        found.theta[movable, corner] += found.theta[2, corner] * (1 / NEARLY_ONE - 1)
    elif means.size:
        found.theta[:, corner], found.value[corner] = _corner(objective, rows[corner], means, fixed)
    return found


def _scan(
    objective: Objective, rows: Array, fixed: Fixed, low: float, high: float, floor: Array
) -> tuple[Array, Array, Array]:
    """Return each series' best interior point, its value, and its best point on a bound."""
    grid = _LIKELIHOOD_GRID if objective.singular_at_one else _SPACINGS_GRID
    # Without bounds from the caller, the last resort of the likelihood is kappa = -1 or 1.
    ends = [low if low > -np.inf else min(-1.0, high), high if high < np.inf else grid[-1]]
    inner = grid[(grid > low) & (grid < high)]
    nodes = np.unique([*inner, *ends, *([] if inner.size > 1 else [np.mean(ends)])])
    top = min(high, NEARLY_ONE if objective.singular_at_one else _FURTHEST)
    walls = np.concatenate([[max(low, -_FURTHEST)], nodes, [top]]).clip(max=top)

    node, series = np.nonzero(nodes[:, None] > floor)
    held = at_shapes(objective, rows[series], nodes[node], fixed)
    # From each node kappa is set free as far as its two neighbours.
    go = (held.value < np.inf) & (nodes[node] <= top)
    lows, highs = np.maximum(walls[node], floor[series])[go], walls[node + 2][go]
    freed = minimize(objective, rows[series][go], held.theta[:, go], fixed, lows, highs)

    def best(theta: Array, value: Array, node: Array, series: Array) -> tuple[Array, Array]:
        table = np.full((4, nodes.size, rows.size), np.inf)
        table[:, node, series] = [*theta, value]
        winners = table[:, table[3].argmin(axis=0), np.arange(rows.size)]
        return np.where(winners[3] < np.inf, winners[:3], np.nan), winners[3]

    interior = np.where(is_interior(freed, lows, highs), freed.value, np.inf)
    theta, value = best(freed.theta, interior, node[go], series[go])
    in_range = np.where(nodes[node] >= ends[0], held.value, np.inf)
    edge, _ = best(held.theta, in_range, node, series)
    # A best node between the ends means a maximum that was not found, and no answer.
    allowed = ends if objective.singular_at_one else [low, high]
    return theta, value, np.where(np.isin(edge[0], allowed), edge, np.nan)


def _scan_end_point(
    objective: Objective, rows: Array, fixed: Fixed, floor: Array
) -> tuple[Array, Array, Array]:
    """Do what `_scan` does, far sooner, for the plain likelihood with everything free."""
    series, start, low, high, rises_to_one = find_candidates(objective.x[rows])
    theta, value = np.full((3, rows.size), np.nan), np.full(rows.size, np.inf)
    if series.size:
        low, high = np.maximum(low, floor[series]), np.minimum(high, NEARLY_ONE)
        start[0] = np.minimum(start[0], high)
        freed = minimize(objective, rows[series], start, fixed, low, high)
        values = np.where(is_interior(freed, low, high), freed.value, np.inf)
        for_each = np.argsort(-values, kind="stable")  # The best is written last.
        theta[:, series[for_each]], value[series[for_each]] = (
            freed.theta[:, for_each],
            values[for_each],
        )

    edge, lacking = np.full((3, rows.size), np.nan), np.flatnonzero(value == np.inf)
    if lacking.size:
        means = objective.x[rows[lacking]].mean(axis=1)
        edge[:, lacking], at_one = _corner(objective, rows[lacking], means, fixed)
        unsure = ~rises_to_one[lacking] & (floor[lacking] < -1)
        if unsure.any():
            heavy = at_shapes(objective, rows[lacking[unsure]], np.full(unsure.sum(), -1.0), fixed)
            better = heavy.value < at_one[unsure]
            edge[:, lacking[unsure][better]] = heavy.theta[:, better]
    return theta, value, edge


def _is_plain(objective: Objective, fixed: Fixed, bounds: tuple[float, float]) -> bool:
    plain = isinstance(objective, Likelihood) and not (objective.priors or objective.censoring)
    return plain and all(fixed.free) and bounds == (-np.inf, 1.0)


def _search_again(
    objective: Objective, rows: Array, first: Minimum, fixed: Fixed, bounds: tuple[float, float]
) -> tuple[Array, Array]:
    """Return the best point and its status. `first` holds any interior maximum already found."""
    floor = objective.kappa_floor(rows)
    if fixed.scale is not None:
        floor = np.full(rows.size, -np.inf)
    elif fixed.loc is not None:
        floor = np.where(fixed.loc[rows] == objective.lowest[rows], floor, -np.inf)

    if fixed.kappa is not None:
        kappa = fixed.kappa[rows]
        found = at_shapes(objective, rows, kappa, fixed)
        theta = np.where(first.value < found.value, first.theta, found.theta)
        settled = (np.minimum(first.value, found.value) < np.inf) & (theta[2] < _WIDEST)
        return theta, np.where(
            kappa <= floor, statuses.DEGENERATE, statuses.NO_CONVERGENCE * ~settled
        )

    if _is_plain(objective, fixed, bounds):
        theta, value, edge = _scan_end_point(objective, rows, fixed, floor)
    else:
        theta, value, edge = _scan(objective, rows, fixed, *bounds, floor)
    theta = np.where(first.value <= value + objective.noise, first.theta, theta)
    interior = np.minimum(first.value, value) < np.inf
    lowest = bounds[0] if bounds[0] > -np.inf else -1.0
    status = np.select(
        [interior, lowest <= floor, np.isnan(edge[0])],
        [0, statuses.DEGENERATE, statuses.NO_CONVERGENCE],
        statuses.ON_BOUND,
    )
    return np.where(interior, theta, edge), status


def best_maximum(
    objective: Objective, start: Array, fixed: Fixed, bounds: tuple[float, float], distrust: bool
) -> Estimate:
    """Descend from `start`, and search again where that fails or a second maximum is plausible."""
    n, rows = objective.x.shape[1], objective.rows
    if fixed.kappa is None:
        low, high = (
            bounds[0],
            min(bounds[1], _FIRST_HIGHEST) if objective.singular_at_one else bounds[1],
        )
        low = min(low, high)
    else:
        low = high = fixed.kappa
    steps, at_once = _FIRST_STEPS, _SEARCHED_AT_ONCE
    if _is_plain(objective, fixed, bounds):
        # Its scan costs less than a long descent, and a short record needs the scan anyway.
        steps, at_once = _PLAIN_STEPS if n >= _TRUSTED_LENGTH else 1, max(1, _SCANNED_VALUES // n)
    first = minimize(objective, rows, start, fixed, low, high, max_steps=steps)
    kappa = first.theta[0]
    if fixed.kappa is None:
        good = is_interior(first, low, high)
        typical = (
            (kappa > HEAVIEST_TRUSTED)
            & (abs(kappa - start[0]) < _TRUSTED_MOVE)
            & (first.curvature > _TRUSTED_CURVATURE * n)
        )
        may_trust = n >= _TRUSTED_LENGTH and not distrust and not objective.always_search
        sure = good & typical & may_trust
    else:
        good = (first.value < np.inf) & (first.theta[2] < _WIDEST)
        # With kappa from 0 to 1 the density is log-concave, so there is one maximum at most.
        sure = good & (kappa > HEAVIEST_TRUSTED) & ((kappa < 1) | (not objective.singular_at_one))
    if np.count_nonzero(sure) == rows.size:
        return Estimate(*first.theta)

    theta, status = first.theta.reshape(3, -1), np.zeros(rows.size, dtype=int)
    value = np.where(good, first.value, np.inf).ravel()
    per_series = fixed.map(lambda value: np.full(rows.size, value))
    unsure = np.flatnonzero(~sure)
    for i in range(0, unsure.size, at_once):
        some = unsure[i : i + at_once]
        so_far = Minimum(theta[:, some], value[some], None)
        theta[:, some], status[some] = _search_again(objective, some, so_far, per_series, bounds)
        stuck = some[status[some] == statuses.NO_CONVERGENCE]
        if stuck.size and isinstance(objective, Spacings) and fixed.loc is fixed.scale is None:
            theta[:, stuck] = fit_by_end_point(objective, stuck, per_series)
            status[stuck[(theta[0, stuck] >= bounds[0]) & (theta[0, stuck] <= bounds[1])]] = 0
    kappa, loc, scale = theta.reshape(3, *rows.shape)
    return Estimate(kappa, loc, scale, status.reshape(rows.shape)[()])
