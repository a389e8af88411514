"""The intervals and the test of fit of a regression.

The reference is importance sampling in the plain coefficients, written here from the definitions.
A limit is judged by the share of the reference's weight that lies beyond it.
"""

from functools import cache
from typing import NamedTuple

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from gevstats import genextreme_kappa, regress
from tests.support import both, fit_warnings_ignored, simulated

YEARS = np.arange(1981, 2021)
RECORD = pd.Series(simulated(size=40, seed=2, loc=20 + 0.1 * np.arange(40)), YEARS)
FORMS = {
    "loc": {"loc": "year"},
    "loc and scale": {"loc": "year", "scale": "year"},
    "proportional": {"proportional": "year"},
}
NOW, THEN = {"year": 2020}, {"year": 1990}
KINDS = ["fiducial", "posterior"]


def gev(coefficients, years):
    """Return kappa, loc and scale, with a row for each draw and a column for each year."""
    c = {name: values[:, None] for name, values in coefficients.items()}
    t = years - YEARS.mean()
    factor = np.exp(c.get("logfactor_year", 0) * t)
    loc = (c["loc"] + c.get("loc_year", 0) * t) * factor
    return c["kappa"], loc, c["scale"] * np.exp(c.get("logscale_year", 0) * t) * factor


def volume(coefficients):
    """Hannig's sqrt(det(A'A)), where A has the derivatives of each value taken as a quantile."""
    x, step = RECORD.to_numpy(), 1e-7
    hazard = -stats.genextreme.logcdf(x, *gev(coefficients, YEARS))
    derivatives = []
    for name, values in coefficients.items():
        kappa, loc, scale = gev({**coefficients, name: values + step}, YEARS)
        derivatives.append((loc - scale * np.expm1(kappa * np.log(hazard)) / kappa - x) / step)
    a = np.stack(derivatives, axis=1)
    return np.sqrt(np.linalg.det(a @ a.swapaxes(1, 2)))


class Reference(NamedTuple):
    coefficients: dict
    weights: dict  # for each kind of interval

    def at(self, year):
        return stats.genextreme(*(each[:, 0] for each in gev(self.coefficients, year)))

    def assert_limits(self, values, low, high, kind="fiducial", confidence=0.9):
        """The tolerance is about four standard errors of the two samplers together."""
        weight, tail = self.weights[kind], (1 - confidence) / 2
        shares = [weight @ (values < low), weight @ (values > high)]
        assert_allclose(shares, tail, atol=0.03 * np.sqrt(tail))


@cache
def fitted(form):
    return regress(genextreme_kappa, RECORD, **FORMS[form])


@cache
def reference(form):
    """The fit only centres the first proposal, which the weights then correct."""
    names, centre = zip(*fitted(form).coefficients.items(), strict=True)
    spread = {"kappa": 0.2, "loc": 0.6, "scale": 0.5, "loc_year": 0.05}
    shape = np.diag([spread.get(name, 0.005) ** 2 for name in names])
    rng = np.random.default_rng(0)
    for count in (3000, 3000, 50_000):
        proposal = stats.multivariate_t(centre, shape, df=5)
        theta = proposal.rvs(count, random_state=rng)
        theta = theta[theta[:, 2] > 0]
        years = gev(dict(zip(names, theta.T, strict=True)), YEARS)
        log_likelihood = stats.genextreme.logpdf(RECORD.to_numpy(), *years).sum(axis=1)
        weight = np.exp(log_likelihood - log_likelihood.max() - proposal.logpdf(theta))
        theta, weight = theta[weight > 0], weight[weight > 0]
        centre, shape = np.average(theta, 0, weight), np.cov(theta.T, aweights=weight)
    coefficients = dict(zip(names, theta.T, strict=True))
    # The posterior's prior is flat in the logarithm of the scale, and in every other coefficient.
    weights = {"fiducial": weight * volume(coefficients), "posterior": weight / theta[:, 2]}
    return Reference(coefficients, {kind: each / each.sum() for kind, each in weights.items()})


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("form", FORMS)
def test_limits_of_the_coefficients(form, kind):
    """Against the importance sampling written here."""
    table, expected = fitted(form).parameter_intervals(interval=kind), reference(form)
    for name, low, high in zip(table.parameter, table.low, table.high, strict=True):
        expected.assert_limits(expected.coefficients[name], low, high, kind)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("form", FORMS)
def test_limits_of_levels_in_the_last_year(form, kind):
    """Against scipy's quantiles of the reference's draws."""
    table, expected = fitted(form).at(NOW).return_levels([2, 100], interval=kind), reference(form)
    for period, low, high in zip([2, 100], table.low, table.high, strict=True):
        expected.assert_limits(expected.at(2020).isf(1 / period), low, high, kind)


@pytest.mark.parametrize(
    ("form", "kind", "confidence"),
    [
        ("loc", "fiducial", 0.9),
        ("loc and scale", "posterior", 0.9),
        ("proportional", "fiducial", 0.7),
    ],
)
def test_limits_of_an_attribution(form, kind, confidence):
    """Against the definitions, applied to the reference's draws.

    The event is mild enough for both climates to allow it in nearly every draw.
    """
    event, expected = 26, reference(form)
    result = fitted(form).attribution(event, NOW, THEN, confidence, kind)
    now, then = expected.at(2020).sf(event), expected.at(1990).sf(event)
    with np.errstate(divide="ignore", invalid="ignore"):
        quantities = [now / then, event - expected.at(1990).isf(now), now, then]
    limits = [result.ratio[1:], result.change[1:], *np.transpose([result.low, result.high])[2:]]
    for values, (low, high) in zip(quantities, limits, strict=True):
        expected.assert_limits(values, low, high, kind, confidence)
    assert result.confidence_level == confidence and f"{confidence:.0%}" in result.title


def test_limits_of_the_risk_over_a_design_life():
    """Against one less the product of the years' chances, in each of the reference's draws."""
    life, expected = np.arange(2021, 2031), reference("proportional")
    result = fitted("proportional").design_life({"year": life}, level=30)
    risk = 1 - stats.genextreme.cdf(30, *gev(expected.coefficients, life)).prod(axis=1)
    expected.assert_limits(risk, result.low[0], result.high[0])


@both
def test_pvalues_of_a_true_model_are_uniform(dist):
    """A property of any p-value. Simulated records that are not refitted put most near 1."""
    records = simulated(dist, 0.1, (50, 40), loc=20 + 0.1 * np.arange(40))
    pvalues = []
    for seed, x in enumerate(records):
        with fit_warnings_ignored():
            test = regress(dist, x, {"year": YEARS}, loc="year").goodness_of_fit(19, rng=seed)
        pvalues.append([test.ad.pvalue, test.ks.pvalue, test.chi2.pvalue])
    uniform = stats.randint(1, 21)  # in twentieths, the steps that 19 simulated records allow
    error = uniform.std() / np.sqrt(len(records))
    assert_allclose(20 * np.mean(pvalues, axis=0), uniform.mean(), atol=3.5 * error)
