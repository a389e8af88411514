"""Pooling sites."""

import io
import pickle

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import stats

from gevstats import FitWarning, RecordWarning, analyze, genextreme_kappa, gevmin, pool_sites
from gevstats._studies.region.kappa4 import kappa4_with
from tests.support import FLOODS, both, dists, seeds, sign, simulated

GEV = genextreme_kappa
FEW = {"n_resamples": 199}


def sites(dist=GEV, count=8, correlation=0.0, seed=0, years=30):
    rng = np.random.default_rng(seed)
    normal = np.sqrt(correlation) * rng.normal(size=(years, 1))
    normal = normal + np.sqrt(1 - correlation) * rng.normal(size=(years, count))
    values = 40 + 5 * sign(dist) * stats.genextreme.ppf(stats.norm.cdf(normal), 0.05)
    return pd.DataFrame(values * np.arange(1, count + 1), range(1991, 1991 + years)).add_prefix("s")


def test_maxwind(data_dir):
    table = pd.read_csv(data_dir / "regions" / "maxwind.csv")
    region = pool_sites(
        GEV, {name: each.tolist() for name, each in table.groupby("site").speed_mph}
    )
    rows = region.sites.to_pandas().set_index("site")
    ratios = np.average(rows[["l_cv", "l_skewness", "l_kurtosis"]], axis=0, weights=rows.n)
    assert_allclose(ratios, [0.1114470, 0.2528987, 0.1793349], atol=5e-8)
    assert_allclose(region.params[0], -0.1251148, atol=3e-7)
    growth = region.return_levels([10, 100, 1000], **FEW)
    assert_allclose(growth.estimate, [1.265772, 1.777047, 2.448721], rtol=1e-6)
    assert "independence" in str(growth)
    furthest = rows.discordancy.idxmax()
    assert "Key West" in furthest
    assert_allclose(rows.discordancy.max(), 3.4997, atol=5e-5)
    tests = region.tests(5000)
    found = [check.statistic for check in (tests.h1, tests.h2, tests.h3, tests.z)]
    assert_allclose(found, [0.09, 0.38, -0.54, 0.13], atol=2 * 0.05)
    with pytest.warns(FitWarning, match="is discordant"):
        region.return_levels(site=furthest, **FEW)


@given(dists, seeds, st.permutations(range(8)), st.floats(1e-6, 1e6))
def test_the_scale_and_the_order_of_sites_change_nothing(dist, seed, order, factor):
    table = sites(dist, seed=seed).abs()
    table.iloc[:9, 2] = np.nan
    moved = table.assign(s0=factor * table.s0).iloc[:, order]
    a, b = pool_sites(dist, table), pool_sites(dist, moved)
    assert_allclose([*b.params, b.correlation], [*a.params, a.correlation], atol=1e-9)
    assert_allclose(b.sites.to_pandas().iloc[:, 3:], a.sites.to_pandas().iloc[order, 3:], atol=1e-7)


@both
def test_copies_of_one_record_have_its_own_fit_and_interval(dist):
    record = sites(dist).s0
    region = pool_sites(dist, dict.fromkeys("abcde", record), correlation=1)
    pooled = region.return_levels(20, site="a", n_resamples=4000)
    alone = analyze(dist, record).return_levels(20)
    assert_allclose(pooled.estimate, alone.estimate)
    assert_allclose(
        [pooled.low, pooled.high], [alone.low, alone.high], atol=0.06 * (alone.high - alone.low)[0]
    )


def test_correlation_is_estimated_and_widens_the_interval():
    table = sites(count=12, correlation=0.5, years=100)
    region = pool_sites(GEV, table)
    assert_allclose(region.correlation, 0.5, atol=0.1)
    aware, blind = (
        r.return_levels(100, **FEW) for r in (region, pool_sites(GEV, table, correlation=0))
    )
    assert aware.high - aware.low > 1.3 * (blind.high - blind.low)


def test_an_ungauged_site_is_the_growth_curve_times_its_mean():
    region = pool_sites(GEV, sites())
    growth, site = region.return_levels(**FEW), region.return_levels(mean=52, **FEW)
    assert_allclose([site.estimate, site.high], [52 * growth.estimate, 52 * growth.high])
    assert "left out" in site.notes[-1] and region.distribution.mean() == pytest.approx(1)
    assert_allclose(region.return_periods(site.estimate, mean=52, **FEW).estimate, site.period)


@pytest.mark.parametrize(
    ("t3", "t4"), [(0.17, 0.15), (0.3, 0.1), (-0.2, 0.05), (0.0, 0.0), (0.4, 0.29)]
)
def test_the_simulated_parent_has_the_regional_ratios(t3, t4):
    x = kappa4_with(1, 0.2, t3, t4).ppf((np.arange(400_000) + 0.5) / 400_000)
    assert_allclose(stats.lmoment(x, sorted=True), [1, 0.2, t3, t4], atol=1e-3)


@both
def test_a_heterogeneous_region_warns(dist):
    table = sites(dist)
    table.iloc[:, :4] += 2 * table.iloc[:, :4].mean()
    region = pool_sites(dist, table)
    assert region.tests().h1.verdict == "heterogeneous"
    with pytest.warns(FitWarning, match="differ by more than chance"):
        assert "differ" in str(region.return_levels(**FEW))


def test_the_gev_fails_on_uniform_sites():
    assert pool_sites(GEV, pd.DataFrame(np.random.default_rng(0).random((40, 9)))).tests().z.flagged


def test_doubtful_sites_are_named():
    with pytest.warns(RecordWarning, match="left out: short, flat"):
        region = pool_sites(GEV, {**sites(), "short": [1, 2, 3, 4], "flat": [7] * 20})
    with pytest.raises(ValueError, match="No site 'flat'"):
        region.return_levels(site="flat")
    with pytest.warns(RecordWarning, match="zero years.*: dry"):
        pool_sites(GEV, {**sites(), "dry": [0, *FLOODS]})
    with pytest.warns(RecordWarning, match="only 3 sites"):
        assert np.isnan(pool_sites(GEV, sites(count=3)).sites.discordancy).all()
    assert (
        pool_sites(GEV, sites().reset_index(names="Year")).params == pool_sites(GEV, sites()).params
    )


@pytest.mark.parametrize(
    ("table", "message"),
    [(sites(count=1), "use analyze"), (sites() - 45, "Site s0.*fkappa"), (sites().T, "table.T")],
)
def test_what_cannot_be_pooled(table, message):
    with pytest.raises(ValueError, match=message):
        pool_sites(GEV, table)


def test_the_figure_marks_a_discordant_site():
    name, table = r"$\frac", sites(count=12)
    table[name] = table.s0**4
    figure = pickle.loads(pickle.dumps(pool_sites(GEV, table))).plot()
    figure.savefig(io.BytesIO(), dpi=30)
    assert [text.get_text() for text in figure.axes[0].texts] == [name]


def test_the_tests_of_minima_mirror_those_of_maxima():
    floods, low_flows = (pool_sites(dist, sites(dist)).tests() for dist in (GEV, gevmin))
    assert_allclose(low_flows.z.statistic, floods.z.statistic, atol=1e-6)
    assert_allclose(low_flows.h3.statistic, floods.h3.statistic, atol=1e-6)


def test_dated_winter_peaks_share_their_years():
    table, rng = sites(correlation=0.8), np.random.default_rng(0)
    starts = pd.to_datetime([f"{year}-11-01" for year in table.index])
    dated = {
        k: v.set_axis(starts + pd.to_timedelta(rng.integers(0, 120, 30), "D"))
        for k, v in table.items()
    }
    assert_allclose(pool_sites(GEV, dated).correlation, pool_sites(GEV, table).correlation)


def test_only_years_and_sites_are_pooled():
    table = sites()
    assert pool_sites(GEV, table.reset_index()).params == pool_sites(GEV, table).params
    with pytest.raises(ValueError, match="'Max' are no years"):
        pool_sites(GEV, pd.concat([table, table.max().to_frame("Max").T]))


def test_a_curve_that_ends_short_of_the_record_warns():
    table = pd.DataFrame(simulated(gevmin, 0.6, (30, 8), loc=5, scale=2.5, seed=5))
    table.iloc[0, 0] = 0.01
    region = pool_sites(gevmin, table)
    assert (table / table.mean()).min(axis=None) < region.distribution.support()[0]
    with pytest.warns(FitWarning, match="ends short of values"):
        region.return_levels(**FEW)
