"""Streams that run dry."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import optimize, stats

from gevstats import FitWarning, analyze, compare, genextreme_kappa, gevmin
from tests.support import both, fit_warnings_ignored, read_series, sign, simulated

WET = simulated(gevmin, 0.4, 40, loc=12)
DRY = np.concatenate([WET, np.zeros(10)])


@both
def test_levels_follow_the_mixture(dist):
    analysis = analyze(dist, DRY, "mle", zeros=True)
    assert (analysis.n, analysis.n_zero, analysis.params) == (50, 10, dist.fit(WET))
    periods = np.array([1.1, 1.5, 4, 5, 50])
    p = 1 / periods if sign(dist) < 0 else 1 - 1 / periods
    truth = np.where(p <= 0.2, 0, dist.ppf((p - 0.2) / 0.8, *analysis.params))
    assert_allclose(analysis.return_levels(periods).estimate, truth)
    assert "Zero years: 10 of 50" in str(analysis)


@pytest.mark.parametrize(
    ("method", "kind"),
    [
        ("pwm", "fiducial"),
        ("pwm", "bootstrap"),
        ("pwm", "delta"),
        ("mle", "profile"),
        ("mle", "fiducial"),
        ("mle", "posterior"),
    ],
)
def test_intervals_allow_for_the_share_of_zeros(method, kind):
    levels = analyze(gevmin, DRY, method, zeros=True).return_levels(
        [2, 4.5, 5.5, 100], interval=kind
    )
    # The same level of the years with flow, as if the share were known.
    known = analyze(gevmin, WET, method).return_levels(0.8 / 0.3, interval=kind)
    assert levels.low[0] < known.low[0] and levels.high[0] > known.high[0]
    assert levels.low[1] == 0 < levels.estimate[1]
    assert levels.estimate[2] == 0 < levels.high[2]
    assert levels.high[3] == 0


def test_the_profile_includes_the_binomial_likelihood():
    analysis = analyze(gevmin, DRY, "mle", zeros=True)
    low = analysis.return_levels(2, interval="profile").low[0]

    def value(k, loc, scale, share):
        return gevmin.nnlf((k, loc, scale), WET) - stats.binom.logpmf(10, 50, share)

    def held(p):
        return value(p[0], low - p[1] * gevmin.ppf((0.5 - p[2]) / (1 - p[2]), p[0]), p[1], p[2])

    k, loc, scale = analysis.params
    best = optimize.minimize(held, [k - 0.1, scale, 0.25], method="Nelder-Mead", tol=1e-8).fun
    # The share is scanned in steps of 7.5 degrees round the contour: 1 - cos(3.75 deg)^2 is 0.4%.
    assert_allclose(2 * (best - value(k, loc, scale, 0.2)), stats.chi2.ppf(0.9, 1), rtol=0.005)


def test_goodness_of_fit_and_comparison_respect_zeros():
    with_zeros, without = (
        analyze(gevmin, DRY, zeros=True).goodness_of_fit(99),
        analyze(gevmin, WET).goodness_of_fit(99),
    )
    assert (with_zeros.mard, with_zeros.ad) == (without.mard, without.ad)
    table = compare(
        gevmin, DRY, ["pwm"], zeros=True, return_periods=[2, 10], rivals=[stats.norm(10, 3)]
    )
    assert_allclose(table.levels[:, 1], 0)
    assert_allclose(table.levels[1, 0], stats.norm.ppf(0.3 / 0.8, 10, 3))


def test_cowhouse_creek(data_dir):
    dist, flows = read_series(data_dir, "min_cowhouse_creek_1day_flow")
    with fit_warnings_ignored():
        assert analyze(dist, flows, zeros=True).return_levels(10).estimate == 0
    with pytest.warns(FitWarning, match="35 of the 69 values are zero.*zeros=True"):
        analysis = analyze(dist, flows)
    with pytest.warns(FitWarning, match="negative.*zeros=True"):
        analysis.return_levels(10)


@pytest.mark.parametrize("zeros", [False, True])
def test_a_very_long_period_is_not_a_zero_year(zeros):
    analysis = analyze(genextreme_kappa, DRY if zeros else WET, "mle", zeros=zeros)
    truth = stats.genextreme.isf(1e-15 / (0.8 if zeros else 1), *analysis.params)
    assert_allclose(analysis.return_levels(1e15, interval="delta").estimate, truth)


def test_a_period_equal_to_the_share_of_zeros_is_dry_for_every_model():
    flows = [*WET[:39], *[0] * 11]  # In floating point, 1 / (50 / 11) need not be 11 / 50.
    periods = [50 / 11, np.nextafter(50 / 11, 0)]
    rivals = [stats.uniform(5, 15)]
    table = compare(gevmin, flows, ["pwm"], zeros=True, return_periods=periods, rivals=rivals)
    assert (table.levels == 0).all()


def test_a_level_is_never_negative():
    flows = np.append(stats.uniform.ppf(np.linspace(0.01, 1, 30)), 0)
    assert analyze(gevmin, flows, zeros=True).return_levels([25, 30]).estimate.tolist() == [0, 0]


def test_zeros_that_are_not_dry_years_pass_quietly():
    assert analyze(gevmin, np.append(np.round(WET - 12), [0, 0]), "mps").n_zero == 0


def test_what_zeros_cannot_take():
    with pytest.raises(ValueError, match="cannot be negative; got -2"):
        analyze(gevmin, [*DRY, -2], zeros=True)
    with pytest.raises(ValueError, match="without the 2 zero years"):
        analyze(gevmin, [0, 0, 1, 2], zeros=True)
    with pytest.raises(ValueError, match="censored"):
        analyze(genextreme_kappa, stats.CensoredData(WET, left=[1]), "mle", zeros=True)


def test_limits_that_allow_for_an_unseen_dry_year_say_so():
    flows = -stats.genextreme.rvs(0.4, -100, 8, size=40, random_state=1)
    levels = analyze(gevmin, flows, "mps", zeros=True).return_levels(100)
    assert levels.low == 0 and "leave zeros=True out" in " ".join(levels.notes)
