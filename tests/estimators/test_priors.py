"""Priors on kappa and on levels."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import optimize, stats

from gevstats import FitWarning, analyze, genextreme_kappa
from tests.support import FLOODS, assert_params, both, quiet_fit, simulated

PRIORS = {
    "normal level": lambda level: {100: stats.norm(level, 3)},
    "triangular kappa": lambda level: {"kappa": stats.triang(0.5, -0.4, 0.6)},
    "triangular level": lambda level: {100: stats.triang(0.5, level - 4, 8)},
    "flat level": lambda level: {100: stats.uniform(level - 1, 2)},
    "two corners": lambda level: {"kappa": stats.laplace(-0.1, 0.05), 100: stats.laplace(level, 1)},
}


@both
@pytest.mark.parametrize("name", PRIORS)
def test_the_estimate_is_the_mode(dist, name):
    prior = PRIORS[name](dist.return_level(100, -0.1, 10, 3))
    records = simulated(dist, -0.1, (100, 30))
    found = np.transpose(quiet_fit(dist, records, method="gmle", prior=prior, axis=1))
    assert np.isfinite(found).all()

    def value(params, x):
        level = dist.return_level(100, *params)
        densities = (
            each.logpdf(params[0] if key == "kappa" else level) for key, each in prior.items()
        )
        return dist.nnlf(params, x) - sum(densities)

    for x, params in zip(records[:2], found, strict=False):
        assert_params(quiet_fit(dist, x, method="gmle", prior=prior), params, 1e-5)
        with np.errstate(all="ignore"):
            best = optimize.minimize(value, params, (x,), method="Nelder-Mead", tol=1e-6)
        assert value(params, x) < best.fun + 1e-4


@pytest.mark.parametrize("options", [{}, {"block_years": 0.25}, {"zeros": True}])
def test_a_tight_prior_holds_the_level_in_years(options):
    x = np.append(FLOODS, [0] * 8 * options.get("zeros", 0))
    analysis = analyze(genextreme_kappa, x, "gmle", prior={50: stats.norm(2900, 3)}, **options)
    levels = analysis.return_levels(50)
    assert_allclose(levels.estimate, 2900, atol=0.1)
    if "zeros" not in options:  # Their uncertain share adds to the interval.
        limits = [levels.low[0], levels.high[0]]
        assert_allclose(limits, stats.norm.interval(0.9, 2900, 3), atol=0.3)
    assert "Prior" in analysis.plot_return_levels().get_legend_handles_labels()[1]


def test_a_mapping_replaces_the_default():
    found = genextreme_kappa.fit(FLOODS, method="gmle", prior={100: stats.uniform(0, 1e5)})
    assert_params(found, genextreme_kappa.fit(FLOODS), 1e-7)


def test_a_prior_in_other_units_conflicts():
    with pytest.warns(FitWarning, match="conflict"):
        genextreme_kappa.fit(FLOODS, method="gmle", prior={100: stats.norm(90, 10)})


@pytest.mark.parametrize(
    "prior", [{}, {"xi": stats.norm()}, {0.01: stats.norm()}, {100: 2900}, {100: stats.norm(1, -1)}]
)
def test_bad_priors(prior):
    with pytest.raises((TypeError, ValueError), match="prior"):
        genextreme_kappa.fit(FLOODS, method="gmle", prior=prior)


def test_a_grossly_wrong_prior_is_named():
    with pytest.warns(FitWarning, match="conflict"):
        genextreme_kappa.fit(FLOODS, method="gmle", prior={100: stats.norm(85, 10)})
    with pytest.raises(ValueError, match="name its period"):
        genextreme_kappa.fit(FLOODS, method="gmle", prior=stats.norm(3000, 10))


@pytest.mark.parametrize("prior", [stats.triang(0.5, 2200, 1400), stats.uniform(2000, 500)])
@pytest.mark.parametrize("kind", ["delta", "profile"])
def test_intervals_that_a_corner_would_spoil_are_refused(prior, kind):
    analysis = analyze(genextreme_kappa, FLOODS, "gmle", prior={100: prior})
    with pytest.raises(ValueError, match="These do: 'posterior'"):
        analysis.return_levels(100, interval=kind)
