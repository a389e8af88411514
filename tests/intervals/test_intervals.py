"""Return levels and parameters with their intervals."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import optimize, stats

from gevstats import FitWarning, RecordWarning, analyze, genextreme_kappa, gevmin
from tests.support import FLOODS, both, fit_warnings_ignored, read_series, sign, simulated, warns_of

KINDS = [
    ("pwm", "fiducial"),
    ("mom", "fiducial"),
    ("mle", "fiducial"),
    ("mle", "posterior"),
    ("mle", "profile"),
    ("pwm", "bootstrap"),
    ("hpwm", "delta"),
    ("mle", "delta"),
]
DEVIANCE = stats.chi2.ppf(0.9, 1)


def test_port_pirie(data_dir):
    analysis = analyze(*read_series(data_dir, "max_port_pirie_sea_level"), method="mle")
    assert_allclose(
        analysis.parameter_intervals(interval="delta").se, [0.098, 0.028, 0.020], atol=5e-4
    )
    levels = analysis.return_levels([10, 100], 0.95, "profile")
    assert_allclose([levels.low, levels.high], [[4.2046, 4.4904], [4.4451, 5.2607]], atol=5e-5)


@pytest.mark.parametrize(
    ("kwds", "kind"),
    [
        *(
            ({"method": m}, "fiducial")
            for m in ("pwm", "hpwm", "pwm-hosking", "mom", "entropy", "cml")
        ),
        *(({"method": m}, "fiducial") for m in ("mle", "mps")),
        ({"method": "gmle"}, "posterior"),
        ({"method": "pwm", "floc": 880}, "bootstrap"),
        ({"method": "pwm", "fkappa": -0.1}, "fiducial"),
        ({"method": "mle", "fscale": 250, "floc": 880}, "fiducial"),
    ],
)
def test_default_intervals_hold_the_estimate(kwds, kind):
    analysis = analyze(genextreme_kappa, FLOODS, **kwds)
    levels = analysis.return_levels([2, 100], n_resamples=199)
    assert levels.interval == kind
    assert_allclose(levels.estimate, analysis.distribution.isf([0.5, 0.01]))
    assert (levels.low < levels.estimate).all() and (levels.estimate < levels.high).all()
    params = analysis.parameter_intervals(n_resamples=199)
    held = [key in kwds for key in ("fkappa", "floc", "fscale")]
    held[0] |= kwds["method"] in ("entropy", "cml")
    assert (params.low == params.high).tolist() == held
    assert (params.low <= analysis.params).all() and (params.high >= analysis.params).all()


@pytest.mark.parametrize(("method", "kind"), KINDS)
def test_intervals_follow_units_and_mirror(method, kind):
    data, how = simulated(kappa=0.1), {"interval": kind, "n_resamples": 199}
    plain, mirrored = (
        analyze(genextreme_kappa, data, method),
        analyze(gevmin, 1e100 * (7 - data), method),
    )
    a, b = plain.return_levels(**how), mirrored.return_levels(**how)
    assert_allclose([7 - b.high / 1e100, 7 - b.low / 1e100], [a.low, a.high], rtol=1e-5)
    a, b = plain.parameter_intervals(**how), mirrored.parameter_intervals(**how)
    assert_allclose(
        [b.low[0], 7 - b.high[1] / 1e100, b.low[2] / 1e100], a.low, rtol=1e-5, atol=1e-5
    )


@pytest.mark.filterwarnings("ignore:The record has .* far from all")
@pytest.mark.parametrize("kwds", [{}, {"method": "hpwm", "eta": 2}, {"fkappa": -0.2}])
def test_fiducial_intervals_cover(kwds):
    truth, rng = stats.genextreme.isf(0.01, -0.2, 10, 3), np.random.default_rng(0)
    with fit_warnings_ignored():
        tables = [
            analyze(genextreme_kappa, x, **kwds).return_levels(100, 0.6, rng=rng, n_resamples=49)
            for x in simulated(kappa=-0.2, size=(200, 25))
        ]
    for misses in (sum(t.high[0] < truth for t in tables), sum(t.low[0] > truth for t in tables)):
        assert stats.binomtest(int(misses), 200, 0.2).pvalue > 0.005


def test_fiducial_gumbel_scale_is_the_exact_pivot():
    ratios = genextreme_kappa.fit(
        simulated(size=(20_000, 24), scale=1), method="mom", fkappa=0, axis=1
    )[2]
    analysis = analyze(genextreme_kappa, FLOODS, "mom", fkappa=0)
    found = analysis.parameter_intervals(n_resamples=20_000)
    assert_allclose(
        [found.high[2], found.low[2]],
        analysis.params[2] / np.quantile(ratios, [0.05, 0.95]),
        rtol=0.015,
    )


def test_bootstrap_is_the_percentile_of_refits():
    analysis = analyze(genextreme_kappa, FLOODS)
    records = stats.genextreme.rvs(*analysis.params, size=(20_000, 24), random_state=1)
    with fit_warnings_ignored():
        levels = stats.genextreme.isf(0.1, *genextreme_kappa.fit(records, method="pwm", axis=1))
    found = analysis.return_levels(10, interval="bootstrap", n_resamples=20_000)
    assert_allclose([found.low[0], found.high[0]], np.quantile(levels, [0.05, 0.95]), rtol=0.01)


def least(function, start):
    options = {"xatol": 1e-7, "fatol": 1e-10}
    with np.errstate(all="ignore"):
        return optimize.minimize(function, start, method="Nelder-Mead", options=options).fun


@both
@pytest.mark.parametrize("case", ["plain", "censored", "prior"])
def test_profile_limits_have_the_right_deviance(dist, case):
    x = simulated(dist, -0.1, 40)
    limit = np.sort(x)[3]
    below = (x < limit) & (case == "censored")
    prior = stats.norm(0, 0.2) if case == "prior" else None
    data = stats.CensoredData(x[~below], left=np.full(below.sum(), limit))
    analysis = analyze(dist, data, "gmle" if prior else "mle", prior=prior)

    def value(k, loc, scale):
        total = dist.logpdf(x[~below], k, loc, scale).sum() + (prior.logpdf(k) if prior else 0)
        return -total - (below.sum() * dist.logcdf(limit, k, loc, scale) if below.any() else 0)

    k, loc, scale = analysis.params
    with fit_warnings_ignored():
        levels = analysis.return_levels(50, interval="profile")
        params = analysis.parameter_intervals(interval="profile")
    profiles = [
        lambda p: value(p[0], p[1], (levels.high[0] - p[1]) / dist.return_level(50, p[0])),
        lambda p: value(params.low[0], p[1], 4 + p[0]),
        lambda p: value(p[0], p[1], params.high[2]),
    ]
    for profile in profiles:
        assert_allclose(2 * (least(profile, [k, loc]) - value(k, loc, scale)), DEVIANCE, atol=1e-4)


def test_a_limit_that_does_not_exist_is_infinite():
    with fit_warnings_ignored():
        analysis = analyze(genextreme_kappa, [117, 175, 185, 358], "mle")
    with pytest.warns(FitWarning, match="infinite"):
        levels = analysis.return_levels(100)
    assert 185 < levels.low[0] < levels.estimate[0] < levels.high[0] == np.inf


def test_profile_on_the_bound_is_smooth_and_warns():
    with fit_warnings_ignored():
        analysis = analyze(gevmin, simulated(gevmin, 1.3, 35), "mle")
    with pytest.warns(FitWarning, match="lie at kappa = 1"):
        levels = analysis.return_levels(np.geomspace(30, 300, 8), interval="profile")
    assert (np.diff([levels.low, levels.high]) < 0).all()
    with warns_of("infinite_limit", "limit_at_kappa_one"):
        assert analysis.parameter_intervals(interval="profile").high[0] == np.inf


@both
def test_delta_uses_the_published_standard_error(dist):
    analysis = analyze(dist, sign(dist) * FLOODS, "hpwm", eta=2)
    levels = analysis.return_levels([10, 100], 0.95, "delta")
    se = dist.return_level_se([10, 100], *analysis.params, n=24, method="hpwm", eta=2)
    assert_allclose(levels.se, se)
    assert_allclose(levels.high - levels.estimate, stats.norm.ppf(0.975) * se)


@pytest.mark.parametrize("held", [{"floc": 10.0}, {"fscale": 3.0}])
@pytest.mark.parametrize("method", ["pwm", "mle"])
def test_delta_with_fixed_parameters_against_simulation(method, held):
    with fit_warnings_ignored():
        params = genextreme_kappa.fit(
            simulated(kappa=0.1, size=(1500, 300)), method=method, axis=1, **held
        )
    ideal = stats.genextreme.ppf((np.arange(300) + 0.5) / 300, 0.1, 10, 3)
    se = analyze(genextreme_kappa, ideal, method, **held).return_levels(20, interval="delta").se
    assert_allclose(se, genextreme_kappa.return_level(20, *params).std(), rtol=0.06)


@pytest.mark.parametrize(
    ("data", "kwds", "interval", "message"),
    [
        (FLOODS, {}, "profile", "These do: 'fiducial', 'bootstrap', 'delta'"),
        (FLOODS, {"method": "gmle"}, "fiducial", "These do: 'posterior', 'profile', 'bootstrap'"),
        (FLOODS, {"floc": 880}, "fiducial", "loc and scale free"),
        (FLOODS, {"method": "mps"}, "delta", "These do: 'fiducial', 'bootstrap'"),
        (simulated(kappa=0.7, size=300), {"method": "mle"}, "delta", "below 0.5"),
        (
            stats.CensoredData(FLOODS, left=[600]),
            {"method": "mle"},
            "bootstrap",
            "These do: 'fiducial', 'posterior', 'profile', 'delta'",
        ),
        (FLOODS, {}, "exact", "must be one of"),
    ],
)
def test_an_interval_that_does_not_apply(data, kwds, interval, message):
    with pytest.raises(ValueError, match=message):
        analyze(genextreme_kappa, data, **kwds).return_levels(interval=interval)


@pytest.mark.parametrize(
    "kwds",
    [{"return_periods": 1}, {"confidence_level": 90}, {"confidence_level": 0}, {"n_resamples": 5}],
)
def test_bad_requests(kwds):
    with pytest.raises(ValueError, match=r"greater than 1|between 0 and 1|cannot show a limit"):
        analyze(genextreme_kappa, FLOODS).return_levels(**kwds)


def test_a_fit_from_quantiles_has_levels_but_no_interval():
    analysis = analyze(
        genextreme_kappa, [169.4, 71.4, np.nan, 110.5], "quantile", aep=[0.01, 0.5, 0.2, 0.1]
    )
    levels = analysis.return_levels(50)
    assert_allclose(levels.estimate, 150.59739, atol=5e-6)
    assert np.isnan([levels.low, levels.high]).all()
    assert "how many years" in str(levels)
    with pytest.raises(ValueError, match="no interval"):
        analysis.return_levels(interval="bootstrap")


def test_refits_that_fail_are_counted_and_shown():
    with fit_warnings_ignored(), pytest.warns(RecordWarning, match="far from all"):
        analysis = analyze(gevmin, simulated(gevmin, 5, 40), "mps", floc=10)
    with pytest.warns(FitWarning, match="refits failed"):
        levels = analysis.return_levels(2, interval="bootstrap", n_resamples=99)
    assert f"left out: {levels.n_failed} of 99" in str(levels)


def test_generators_without_a_seed_of_their_own_repeat_their_limits():
    analysis = analyze(genextreme_kappa, FLOODS)
    for make in (lambda key: np.random.Philox(key=key), lambda key: np.random.PCG64(0).jumped(key)):
        first, again, other = (
            analysis.return_levels(100, rng=np.random.Generator(make(key))).high
            for key in (1, 1, 2)
        )
        assert first == again != other


@pytest.mark.skipif(np.lib.NumpyVersion(np.__version__) < "2.2.0", reason="numpy refuses it")
@pytest.mark.parametrize("method", ["pwm", "mle"])
def test_a_random_state_serves_as_rng(method):
    analysis = analyze(genextreme_kappa, FLOODS, method)
    usual, other = (
        analysis.return_levels(100, interval=kind, rng=np.random.RandomState(0), predictive=True)
        for kind in (None, "delta")
    )
    assert usual.low < usual.predictive == other.predictive < usual.high


def test_randomness_comes_only_from_rng():
    analysis, state = analyze(genextreme_kappa, FLOODS), np.random.get_state()[1].copy()  # noqa: NPY002
    first, again, other = (
        analysis.return_levels(100, rng=rng, n_resamples=199).high for rng in (1, 1, 2)
    )
    assert first == again != other
    assert (np.random.get_state()[1] == state).all()  # noqa: NPY002
