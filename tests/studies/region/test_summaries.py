"""Regions from published L-moments. The values for the Cascades agree with lmomRFA."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from gevstats import RecordWarning, pool_sites
from gevstats import genextreme_kappa as GEV
from gevstats._record.peak_codes import PeakCodes
from tests.support import both, fit_warnings_ignored, simulated

RECORDS = {name: simulated(size=25 + 3 * i, seed=i, loc=40) for i, name in enumerate("ABCDEF")}
TABLE = pool_sites(GEV, RECORDS).sites.to_pandas()


def test_cascades(data_dir):
    region = pool_sites(GEV, summaries=pd.read_csv(data_dir / "regions" / "cascades.csv"))
    assert_allclose(GEV.lmoments(*region.params)[:3], [1, 0.1102985, 0.0278592], atol=1e-7)
    assert_allclose(region.params[0], 0.234365, atol=1e-6)
    assert_allclose(region.distribution.return_level(100), 1.460506, atol=1e-6)
    worst = region.sites.to_pandas().set_index("site").discordancy
    assert worst.idxmax() == 353445 and worst.max() == pytest.approx(2.6335, abs=1e-4)


@both
def test_a_region_makes_the_round_trip(dist):
    region = pool_sites(dist, RECORDS, correlation=0.4)
    table = region.sites.to_pandas()
    renamed = table.set_index("site").set_axis(["N", "l_1", "t", "t_3", "t_4", "D"], axis=1)
    for summaries in (table, renamed, table.to_dict("list")):
        again = pool_sites(dist, summaries=summaries, correlation=0.4)
        with fit_warnings_ignored():
            found, wanted = (
                each.return_levels(site="C", n_resamples=256) for each in (again, region)
            )
        assert_allclose(found.to_pandas(), wanted.to_pandas())
        assert again.tests(50).h1.statistic == region.tests(50).h1.statistic
    assert len(again.plot().axes) == 2


def test_summaries_are_no_records():
    for table in (TABLE, TABLE.set_index("site"), TABLE.to_dict("list")):
        with pytest.raises(ValueError, match="summaries="):
            pool_sites(GEV, table)


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (TABLE.drop(columns="l_cv"), "lacks l_cv"),
        (TABLE.assign(l_cv=100 * TABLE.l_cv), "not percentages"),
        (TABLE.assign(n=3), "n must be"),
        (TABLE.assign(l_kurtosis=np.nan), "l_kurtosis must"),
        (TABLE.assign(site="A"), "same name"),
        (TABLE[:1], "two sites"),
    ],
)
def test_bad_summaries(table, message):
    with pytest.raises(ValueError, match=message):
        pool_sites(GEV, summaries=table)


def test_a_historic_peak_is_doubted_in_a_region_too():
    peaks = pd.Series([90, *RECORDS["A"]], [1889, *range(1996, 2021)])
    PeakCodes([1889], [], [], []).store(peaks)
    with pytest.warns(RecordWarning, match="Site A: The peaks of 1889"):
        pool_sites(GEV, {**RECORDS, "A": peaks})
