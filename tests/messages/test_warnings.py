"""No misleading number comes in silence, and no advice is impossible to follow."""

import re
import warnings

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from gevstats import (
    FitWarning,
    RecordWarning,
    analyze,
    compare,
    genextreme_kappa,
    gevmin,
    read_record,
    screen,
)
from tests.support import FLOODS, both, fit_warnings_ignored, read_series, sign, simulated


@pytest.fixture
def wabash(data_dir):
    with pytest.warns(RecordWarning):
        return read_record(data_dir / "raw" / "usgs_03335500_wabash_peaks.rdb")


def test_efficiencies_are_at_the_first_fit(data_dir):
    record = read_series(data_dir, "min_tippecanoe_7day_flow")[1]
    table = compare(gevmin, record, ["pwm", "mle"], fkappa=0, return_periods=[100])
    # Singh, Krishnakumar and Abraham's variances.
    n, powers = record.size, stats.gumbel_r.isf(0.01) ** np.arange(3)
    pwm = (n * np.array([1.1128, 0.4574, 0.8046]) - [0.9066, 1.1722, 0.1855]) @ powers / (n - 1)
    assert_allclose(table.efficiency[1, -1], pwm / ([1.109, 0.514, 0.608] @ powers))


def test_efficiencies_that_do_not_exist():
    heavy = simulated(kappa=-0.35, size=200)
    methods = ["pwm", "mom", {"method": "pwm", "fkappa": 0}, "entropy", "mle"]
    efficiency = compare(genextreme_kappa, heavy, methods).efficiency
    assert np.isnan(efficiency[1:4]).all() and (efficiency[4] > 1).all()
    freed = compare(genextreme_kappa, FLOODS, methods[2::-2]).efficiency
    assert freed[1, -1] < 1


def test_negative_flows_are_noted_everywhere(data_dir):
    record = read_series(data_dir, "min_tippecanoe_7day_flow")[1]
    with fit_warnings_ignored():
        recent = analyze(gevmin, record[-20:])
    levels = recent.return_levels()
    assert levels.low.min() < 0 and "lower limit is negative" in levels.notes[-1]
    assert "below 0" in recent.plot_return_levels().get_legend().get_title().get_text()
    with fit_warnings_ignored():
        assert analyze(gevmin, record[-20:], zeros=True).return_levels().low.min() == 0

    table = compare(gevmin, record, fkappa=0)
    assert (table.levels < 0).any()
    assert ["negative" in note for note in table.note] == list((table.levels < 0).any(axis=1))

    creek = read_series(data_dir, "min_cowhouse_creek_1day_flow")[1].to_numpy()
    censored = stats.CensoredData.left_censored(creek.clip(min=0.001), creek < 0.001)
    with fit_warnings_ignored():
        notes = analyze(gevmin, censored, "mle").return_levels().notes
    assert re.search("negative.*take it as 0", " ".join(notes))


def test_an_estimate_outside_its_fiducial_interval(wabash):
    wabash[1913] *= 2
    with fit_warnings_ignored():
        analysis = analyze(genextreme_kappa, wabash, "mom")
    with pytest.warns(FitWarning, match="outside its own fiducial interval"):
        assert analysis.return_levels(5).notes


def test_the_prior_conflicts_with_the_salt_river_only(data_dir):
    salt, potomac = (
        read_series(data_dir, f"max_{name}_peak_flow")[1] for name in ("salt_river", "potomac")
    )
    for route in (analyze, lambda dist, data, method: dist.fit(data, method=method)):
        with pytest.warns(FitWarning, match="prior and the record conflict"):
            route(genextreme_kappa, salt, "gmle")
        route(genextreme_kappa, potomac, "gmle")
    with pytest.warns(FitWarning, match="1 to use with care: the prior and the record conflict"):
        genextreme_kappa.fit([salt[:75], potomac[:75]], method="gmle", axis=1)


@both
@pytest.mark.parametrize("method", ["pwm", "mle", "mps"])
@pytest.mark.parametrize("record", [FLOODS, FLOODS - 570, simulated(kappa=-0.8, loc=2.9)])
def test_the_location_is_not_an_end_point(dist, method, record):
    assert record.min() > 0
    with pytest.warns(FitWarning, match="location is not an end point"):
        dist.fit(sign(dist) * record, method=method, floc=0)
    with pytest.warns(FitWarning, match="location is not an end point"):
        dist.fit(sign(dist) * np.array([record, record]), method=method, floc=0, axis=1)


def test_a_short_record():
    with pytest.warns(FitWarning, match=r"too short: 4 values.*10 or more\. \[short_record\]$"):
        analyze(genextreme_kappa, FLOODS[:4])
    with pytest.warns(FitWarning, match="too short.*fkappa"):
        analyze(genextreme_kappa, FLOODS[:9])
    assert not analyze(genextreme_kappa, FLOODS[:9], fkappa=0).notes


def test_the_skewness_is_shown_beside_its_z_score(wabash):
    line = next(line for line in str(screen(wabash)).splitlines() if line.startswith("skewness"))
    assert re.search(r"z-score of skewness 2\.19 +9\.74", line)


@pytest.mark.filterwarnings("ignore:The record has .* far from all")
@pytest.mark.parametrize(("factor", "side"), [(10, "above"), (0.1, "below")])
def test_an_outlier_is_named_by_its_year(factor, side):
    record = pd.Series(simulated(size=50, loc=1000, scale=100), range(1950, 2000))
    assert not screen(record).outliers.flagged
    record[1977] *= factor
    found = screen(record[::-1]).outliers
    assert found.flagged and found.verdict.startswith(f"1977 is far {side}")
    assert found.statistic == record[1977]
    assert screen(record.to_numpy()).outliers.verdict.startswith("value 28 ")


def test_few_gev_samples_have_an_outlier():
    shapes = np.linspace(-0.4, 1, 120)
    flagged = [
        screen(simulated(kappa=k, size=20, seed=i)).outliers.flagged for i, k in enumerate(shapes)
    ]
    assert stats.binomtest(sum(flagged), len(flagged), 0.05, "greater").pvalue > 0.05


def test_a_rival_fitted_to_logarithms():
    logs = stats.pearson3(*stats.pearson3.fit(np.log10(FLOODS)))
    with pytest.warns(FitWarning, match="pearson3: .*logarithms"):
        assert "logarithms" in compare(genextreme_kappa, FLOODS, "pwm", rivals=[logs]).note[1]
    table = compare(genextreme_kappa, FLOODS, "pwm", rivals={"LP3": lambda p: 10 ** logs.ppf(p)})
    assert_allclose(table.levels[1, -1], 10 ** logs.isf(0.01))
    errors = np.sort(FLOODS) - 10 ** logs.ppf(np.arange(1, 25) / 25)
    assert_allclose(table.sef[1], np.sqrt(errors @ errors / 21))


@pytest.mark.parametrize("kwds", [{}, {"fkappa": 1.5}, {"kappa_bounds": (0, 2)}])
@pytest.mark.parametrize("kappa", [-2, 2])
def test_censored_data_are_advised_only_what_can_fit_them(kappa, kwds):
    x = simulated(kappa=kappa, size=30)
    data = stats.CensoredData.left_censored(x.clip(min=np.sort(x)[3]), x < np.sort(x)[3])
    with warnings.catch_warnings(record=True, action="always") as caught:
        try:
            genextreme_kappa.fit(data, **kwds)
            said = analyze(genextreme_kappa, data, "mle", **kwds).return_levels().notes
        except ValueError as error:
            said = [error]
    text = " ".join(map(str, [*said, *(each.message for each in caught)]))
    assert "kappa" in text.lower() and not re.search("pwm|mps|zeros=", text)


def test_no_advice_to_use_what_ties_rule_out():
    with pytest.raises(ValueError, match=r"degenerate.*fkappa\.$"):
        genextreme_kappa.fit([1] * 9 + [2])
    with pytest.raises(ValueError, match="Try method='pwm'"):
        genextreme_kappa.fit([1] * 9 + [2, 3])


@both
def test_yearly_chances_and_recurrence_intervals(dist):
    analysis = analyze(dist, simulated(dist, loc=100))
    by_chance, by_period = analysis.return_levels(aep=[0.5, 0.01]), analysis.return_levels([2, 100])
    assert list(by_chance.to_pandas())[:2] == ["period", "aep"]
    assert_allclose(by_chance.to_pandas().drop(columns="aep"), by_period.to_pandas())
    by_interval = analysis.return_levels(ari=[1, 2])
    # The location is passed once a year on average.
    assert_allclose(by_interval.estimate[0], analysis.params[1])
    assert_allclose(by_interval.period, [1.582, 2.541], atol=5e-4)
    for kwds, message in [
        ({"return_periods": 1}, "ari=1"),
        ({"aep": 1}, "0.01 for 1%"),
        ({"ari": 0}, "0.05 or more"),
        ({"return_periods": 10, "aep": 0.1}, "only one"),
    ]:
        with pytest.raises(ValueError, match=message):
            analysis.return_levels(**kwds)


def test_a_high_outlier_does_not_put_the_blame_on_the_lowest_value():
    record = np.append(8000, simulated(kappa=-0.1, seed=1, loc=1000, scale=300)[1:])
    assert screen(record).outliers.statistic == 8000


def test_a_rival_given_by_exceedance_is_refused():
    with pytest.raises(ValueError, match="falls as the probability rises"):
        compare(genextreme_kappa, FLOODS, rivals=[stats.gumbel_r(900, 300).isf])
