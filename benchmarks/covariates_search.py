"""Does `regress` find the maximum? Simulated samples, against an independent multi-start search.

    python benchmarks/covariates_search.py [samples] [seed]

A miss is an interior maximum of the other search, or the fit of a nested model, that is more likely
than ours by over 1e-4, where we gave no warning.
"""

import sys
import warnings
from collections import Counter

import numpy as np
from scipy import optimize, stats

from gevstats import genextreme_kappa, regress

FORMS = ({"loc": "year"}, {"loc": "year", "scale": "year"}, {"proportional": "year"})
STARTS = 6


def negative_log_likelihood(p, x, t, proportional):
    kappa, loc, log_scale, slope, *growth = p
    factor = np.exp((slope if proportional else sum(growth)) * t)
    scale = np.exp(log_scale) * factor
    shrink = kappa * (x - (loc * factor if proportional else loc + slope * t)) / scale
    if not (-2 < kappa < 1 and shrink.max() < 1):
        return np.inf
    y = -np.log1p(-shrink) / kappa
    return np.sum(np.log(scale) + (1 - kappa) * y + np.exp(-y))


def reference(values, years, form, rng):
    """Return the highest log-likelihood at an interior maximum, by Nelder and Mead's method."""
    proportional, unit = "proportional" in form, values.std()
    x, t = (values - values.mean() * (not proportional)) / unit, stats.zscore(years)
    args, slope, best = (x, t, proportional), np.polyfit(t, x, 1)[0], -np.inf
    for kappa in np.linspace(-0.9, 0.7, STARTS):
        tilt = slope * rng.random() + 0.1 * rng.normal()
        p = [kappa, np.median(x), -1, tilt / (x.mean() if proportional else 1)]
        p += [0.1 * rng.normal()] * ("scale" in form)
        while np.isinf(negative_log_likelihood(p, *args)):
            p[2] += 0.5
        for _ in range(2):  # A second simplex gets past where the first collapsed.
            simplex = np.vstack([p, p + 0.05 * np.eye(len(p))])
            options = {"initial_simplex": simplex, "xatol": 1e-5, "fatol": 1e-7, "maxfev": 2500}
            found = optimize.minimize(
                negative_log_likelihood, p, args, "Nelder-Mead", options=options
            )
            p = found.x
        if found.success and -1.95 < p[0] < 0.97:
            best = max(best, -found.fun - x.size * np.log(unit))
    return best


def draw(rng, form):
    n = round(np.exp(rng.uniform(np.log(25), np.log(150))))
    t, z = (
        np.linspace(-0.5, 0.5, n),
        stats.genextreme.rvs(rng.uniform(-0.5, 0.7), size=n, random_state=rng),
    )
    if "proportional" in form:
        x = abs(rng.uniform(6, 30) + z) * np.exp(rng.normal(0, 0.3) * t)
    else:
        x = (
            rng.uniform(-100, 100)
            + rng.normal(0, 2) * t
            + z * np.exp(rng.normal(0, 0.6) * t * ("scale" in form))
        )
    return 10 ** rng.uniform(-3, 6) * x, np.arange(2025 - n, 2025)


def outcome(rng, form):
    values, years = draw(rng, form)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            model = regress(genextreme_kappa, values, {"year": years}, **form)
        except (ValueError, stats.FitError):
            return "error"
        warned, nested = bool(caught), []
        if len(form) > 1:
            nested = [
                regress(genextreme_kappa, values, {"year": years}, **{k: "year"}) for k in form
            ]
        plain = -genextreme_kappa.nnlf(genextreme_kappa.fit(values), values)
        rivals = [
            plain,
            *(each.log_likelihood for each in nested),
            reference(values, years, form, rng),
        ]
    missed = max(rivals) > model.log_likelihood + 1e-4
    return ("missed" if missed else "found") + (", with a warning" if warned else "")


def main(samples=3000, seed=0):
    rng = np.random.default_rng(seed)
    for name, count in Counter(outcome(rng, FORMS[i % 3]) for i in range(samples)).items():
        print(f"{name:25}{count:6}")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
