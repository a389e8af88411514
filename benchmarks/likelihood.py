"""Does the likelihood fit find the best interior maximum? Compare with an independent search.

    python benchmarks/likelihood.py [samples] [samples for scipy]

The reference shares no code with gevstats. For a given end point, a GEV sample is a Gumbel
sample after taking logarithms, and the Gumbel likelihood has one maximum. So a fine scan of the
end point shows every local maximum, and each one is then polished.
"""

import sys
import warnings
from collections import Counter

import numpy as np
from scipy import optimize, stats

from gevstats import FitWarning, genextreme_kappa

TOLERANCE = 1e-5  # in log-likelihood


def profile(x, t):
    """Return the least negative log-likelihood, and its kappa, for end points indexed by t.

    x runs from 0 to 1, and the distance to the end point is proportional to 1 - x + x exp(-t).
    """
    t = np.atleast_1d(t)[:, None]
    s = -np.log(1 - x + x * np.exp(-t)) / t
    low, high = np.full(t.shape, -25.0), np.full(t.shape, 3.0)
    for _ in range(40):  # Bisect the Gumbel scale equation, on the logarithm of the scale.
        scale = np.exp((low + high) / 2)
        w = np.exp(-s / scale)
        excess = (
            scale
            - s.mean(1, keepdims=True)
            + (s * w).sum(1, keepdims=True) / w.sum(1, keepdims=True)
        )
        low, high = (
            np.where(excess < 0, np.log(scale), low),
            np.where(excess < 0, high, np.log(scale)),
        )
    per_value = (
        np.log(scale * w.mean(1, keepdims=True))
        + (1 / scale - t) * s.mean(1, keepdims=True)
        + 1
        - np.log(-np.expm1(-t) / t)
    )
    return x.size * per_value[:, 0], (t * scale)[:, 0]


def reference(data):
    """Return the negative log-likelihood at the best interior maximum, or None."""
    width = np.ptp(data)
    x = (data - data.min()) / width
    grid = np.arange(-25.05, 20, 0.1)
    values, _ = profile(x, grid)
    found = []
    for i in np.flatnonzero((values[1:-1] < values[:-2]) & (values[1:-1] < values[2:])):
        best = optimize.minimize_scalar(
            lambda t: profile(x, t)[0][0], bounds=(grid[i], grid[i + 2]), options={"xatol": 1e-6}
        )
        if profile(x, best.x)[1][0] < 1:
            found.append(best.fun + x.size * np.log(width))
    return min(found, default=None)


def draw(rng):
    n = round(np.exp(rng.uniform(np.log(10), np.log(500))))
    z = stats.genextreme.rvs(rng.uniform(-0.8, 0.9), size=n, random_state=rng)
    if rng.random() < 0.3:
        step = rng.choice([0.05, 0.2, 0.5])
        z = np.round(z / step) * step
    return 10 ** rng.uniform(-5, 6) * (z + rng.uniform(-200, 200))


def outcome(fit, data, best):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            params = fit(data)
        except (ValueError, stats.FitError):
            return "no maximum, error" if best is None else "MISSED, error"
        value = stats.genextreme.nnlf(params, data)
    warned = any(issubclass(w.category, FitWarning) for w in caught)
    if best is None:
        return "no maximum, warned" if warned else "no maximum, SILENT"
    if abs(value - best) <= (TOLERANCE if fit == genextreme_kappa.fit else 0.01):
        return "found"
    return "MISSED, warned" if warned else "MISSED, SILENT"


def main(samples=10_000, for_scipy=1_000):
    rng = np.random.default_rng(2026)
    ours, theirs = Counter(), Counter()
    for i in range(samples):
        data = draw(rng)
        best = reference(data)
        result = outcome(genextreme_kappa.fit, data, best)
        ours[result] += 1
        if "MISSED" in result or "SILENT" in result:
            print(f"sample {i}, n = {data.size}: {result}", flush=True)
        if i < for_scipy:
            theirs[outcome(stats.genextreme.fit, data, best)] += 1
    print(f"{'simulated samples':22}{'gevstats':>10}{'scipy':>10}")
    for key in sorted({*ours, *theirs}):
        print(f"{key:22}{ours[key]:10}{theirs[key]:10}")
    print(f"A miss is over {TOLERANCE:g} in log-likelihood for gevstats, and over 0.01 for scipy.")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
