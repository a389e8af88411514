"""Covariates with history, low outliers, a prior and short blocks.

The real records' values come from two separate searches. The limits are held against importance
sampling in the plain coefficients, written here with scipy alone.
"""

import json
from functools import cache

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import optimize, stats

from gevstats import FitWarning, RecordWarning, regress, with_history
from gevstats import genextreme_kappa as GEV
from gevstats.__main__ import main
from tests.support import both, fit_warnings_ignored, sign, simulated

YEARS = np.arange(1901, 2021)
TRUE = pd.Series(simulated(size=120, seed=1, loc=20 + 0.02 * np.arange(120)), YEARS)
GAUGED, OLD, THRESHOLD = TRUE.loc[1981:], TRUE.loc[:1980], 27.0
EVENTS = OLD[OLD > THRESHOLD]
FORMS = [{"loc": "year"}, {"loc": "year", "scale": "year"}, {"proportional": "year"}]
PRIOR = stats.norm(-0.1, 0.1)


def history(dist=GEV):
    s = sign(dist)
    return with_history(dist, s * GAUGED, s * EVENTS, [(1901, 1980, s * THRESHOLD)])


def column(data_dir, name):
    return pd.read_csv(data_dir / f"{name}.csv", index_col=0).iloc[:, 0]


def assert_fit(model, at, kappa, slope, log_likelihood, level):
    found = list(model.coefficients.values())
    assert_allclose(found[0], kappa, atol=1e-6)
    assert_allclose([found[3], model.log_likelihood], [slope, log_likelihood], rtol=5e-6)
    with fit_warnings_ignored():
        assert_allclose(model.at(at).distribution.return_level(100), level, rtol=2e-6)


def test_ardeche_with_its_history(data_dir):
    stem = "history/ardeche_saint_martin"
    periods = pd.read_csv(data_dir / f"{stem}_thresholds.csv").iloc[:, :3]
    with pytest.warns(RecordWarning):
        known = [column(data_dir, f"{stem}_{part}") for part in ("gauged", "historical")]
        data = with_history(GEV, *known, periods)
    model = regress(GEV, data, proportional="year")
    assert_fit(model, {"year": 2000}, -0.008600, -0.00134938, -677.585, 5072.52)


def test_fremantle_with_low_outliers(data_dir):
    data = with_history(GEV, column(data_dir, "series/max_fremantle_sea_level"), censor=1.45)
    assert_fit(
        regress(GEV, data, loc="year"), {"year": 1989}, 0.066788, 0.00158733, 18.72986, 1.993201
    )


def test_fort_collins_with_a_prior(data_dir):
    table = pd.read_csv(data_dir / "covariates/max_fort_collins_precip_gmst.csv", index_col=0)
    rain, gmst = table.iloc[:, 0], table.iloc[:, 1].rename("gmst")
    model = regress(GEV, rain, gmst, proportional="gmst", prior=stats.norm(-0.1, 0.05))
    assert_fit(model, {"gmst": 1.2}, -0.114113, 0.199249, -104.6501, 5.949312)
    assert model.at(gmst=0).return_levels(100).interval == "posterior"


def parent(c, years):
    t = np.atleast_1d(years)[:, None] - YEARS.mean()
    factor = np.exp(c.get("logfactor_year", 0) * t)
    loc = (c["loc"] + c.get("loc_year", 0) * t) * factor
    return stats.genextreme(
        c["kappa"], loc, c["scale"] * np.exp(c.get("logscale_year", 0) * t) * factor
    )


EXACT = pd.concat([EVENTS, GAUGED])


def log_likelihood(c):
    quiet = parent(c, OLD.index[OLD <= THRESHOLD]).logcdf(THRESHOLD).sum(axis=0)
    return quiet + parent(c, EXACT.index).logpdf(EXACT.to_numpy()[:, None]).sum(axis=0)


def volume(c):
    """Hannig's sqrt(det(A'A)), where A has a row for each exact value and no other."""
    x = EXACT.to_numpy()[:, None]
    chance = parent(c, EXACT.index).sf(x)
    a = np.array([parent({**c, k: c[k] + 1e-7}, EXACT.index).isf(chance) - x for k in c]).T
    return np.sqrt(np.linalg.det(1e14 * a.swapaxes(1, 2) @ a))


@cache
def sampled(form):
    """Return coefficients and their shares of the likelihood. The fit only centres a first try."""
    names, centre = zip(*regress(GEV, history(), **FORMS[form]).coefficients.items(), strict=True)
    shape = np.diag(
        [
            {"kappa": 0.1, "loc": 0.8, "scale": 0.4, "loc_year": 0.01}.get(k, 0.002) ** 2
            for k in names
        ]
    )
    for size in (3000, 3000, 30_000):
        proposal = stats.multivariate_t(centre, 1.5 * shape, df=8, seed=0)
        points = proposal.rvs(size)
        with np.errstate(all="ignore"):
            mass = log_likelihood(dict(zip(names, points.T, strict=True))) - proposal.logpdf(points)
        points, mass = points[mass > -np.inf], np.exp(mass[mass > -np.inf] - np.nanmax(mass))
        centre, shape = np.average(points, 0, mass), np.cov(points.T, aweights=mass)
    matters = mass > 1e-5
    return dict(zip(names, points[matters].T, strict=True)), mass[matters]


@pytest.mark.parametrize("prior", [None, PRIOR], ids=["fiducial", "posterior"])
@pytest.mark.parametrize("form", range(3))
def test_limits_with_history(form, prior):
    c, mass = sampled(form)
    weight = mass * (volume(c) if prior is None else prior.pdf(c["kappa"]) / c["scale"])
    model = regress(GEV, history(), **FORMS[form], prior=prior)
    levels, slopes = model.at(year=2020).return_levels([2, 100]), model.parameter_intervals()
    true = [*parent(c, 2020).isf([[0.5], [0.01]]), c[slopes.parameter[-1]]]
    limits = zip(true, [*levels.low, slopes.low[-1]], [*levels.high, slopes.high[-1]], strict=True)
    for values, low, high in limits:
        shares = [weight @ (values < low), weight @ (values > high)] / weight.sum()
        assert_allclose(shares, 0.05, atol=0.008)


@pytest.mark.parametrize("prior", [None, PRIOR, stats.triang(0.5, -0.2, 0.2)])
@pytest.mark.parametrize("form", FORMS)
def test_scipy_finds_nothing_likelier(form, prior):
    model = regress(GEV, history(), **form, prior=prior)
    names, found = zip(*model.coefficients.items(), strict=True)

    def cost(point):
        c = dict(zip(names, point * np.array(found), strict=True))
        return -log_likelihood(c).item() - (prior.logpdf(c["kappa"]) if prior else 0)

    start = np.ones(len(found))
    assert_allclose(model.log_likelihood, log_likelihood(model.coefficients), atol=1e-6)
    assert (
        optimize.minimize(cost, start, method="Nelder-Mead", options={"maxfev": 150}).fun
        > cost(start) - 1e-3
    )


def test_profile_limits_lie_where_the_likelihood_has_fallen():
    model = regress(GEV, history(), loc="year")
    high = model.at(year=2020).return_levels(100, interval="profile").high.item()

    def cost(point):
        c = dict(zip(("kappa", "scale", "loc_year"), point, strict=True))
        return -log_likelihood({**c, "loc": high - parent({**c, "loc": 0}, 2020).isf(0.01)}).item()

    start = [model.coefficients[name] for name in ("kappa", "scale", "loc_year")]
    least = optimize.minimize(cost, start, method="Nelder-Mead").fun
    assert_allclose(2 * (least + model.log_likelihood), stats.chi2.ppf(0.9, 1), atol=2e-3)


@both
def test_minima_mirror_maxima(dist):
    model, s = regress(dist, history(dist), loc="year", scale="year"), sign(dist)
    wanted = regress(GEV, history(), loc="year", scale="year").at(year=2000).return_levels(50)
    found = model.at(year=2000).return_levels(50)
    assert_allclose([found.low, found.high][::s], s * np.array([wanted.low, wanted.high]), 1e-4)
    assert np.isnan(model.residuals).sum() == 80 - EVENTS.size
    labels = [line.get_label() for line in model.plot().axes[0].lines]
    assert f"Other years lie {'below' if s > 0 else 'above'}" in labels


def test_a_quiet_year_without_a_covariate_is_left_out():
    index = pd.Series(YEARS / 100, YEARS, name="index")
    with pytest.warns(RecordWarning, match="'index' has no value for 1901-1920"):
        model = regress(GEV, history(), index.loc[1921:], loc="index")
    shorter = with_history(GEV, GAUGED, EVENTS.loc[1921:], [(1921, 1980, THRESHOLD)])
    wanted = regress(GEV, shorter, index, loc="index")
    assert model.coefficients == pytest.approx(wanted.coefficients)
    assert (model.n, model.n_missing) == (100, 20) and wanted.notes[-1] in model.notes
    assert model.goodness_of_fit(19).ad == wanted.goodness_of_fit(19).ad


def test_a_history_keeps_its_years():
    moved = with_history(GEV, GAUGED.drop([1990, 1991]), GAUGED[[1990, 1991]].to_dict())
    found, wanted = (regress(GEV, data, loc="year").coefficients for data in (moved, GAUGED))
    assert found == pytest.approx(wanted)


def test_coarse_values_are_doubted_with_a_trend_too():
    with pytest.warns(FitWarning, match="different ones"):
        regress(GEV, (TRUE / 5).round(), loc="year").at(year=2000).return_levels(100)


def test_plain_censored_data():
    narrow = stats.CensoredData.interval_censored(GAUGED - 1e-3, GAUGED + 1e-3)
    found = regress(GEV, narrow, {"year": GAUGED.index.to_numpy()}, loc="year").coefficients
    assert found == pytest.approx(regress(GEV, GAUGED, loc="year").coefficients, rel=1e-4)
    mixed = stats.CensoredData.left_censored(GAUGED.clip(20), GAUGED < 20)
    with pytest.warns(RecordWarning, match="exact values first"):
        regress(GEV, mixed, {"year": GAUGED.index.to_numpy()}, loc="year")


def test_priors_that_bind_or_conflict():
    with pytest.warns(FitWarning, match="no interior maximum"):
        edge = regress(GEV, TRUE, loc="year", prior=stats.uniform(-0.3, 0.2))
    assert edge.coefficients == pytest.approx(
        regress(GEV, TRUE, loc="year", fkappa=-0.1).coefficients
    )
    with pytest.warns(FitWarning, match="conflict"):
        regress(GEV, TRUE, loc="year", prior=stats.norm(-0.6, 0.02))


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        (TRUE, {"prior": {100: stats.norm(40, 5)}}, "only kappa"),
        (with_history(GEV, GAUGED.to_numpy(), None, [(1901, 1980, 40)]), {}, "needs years"),
        (with_history(GEV, GAUGED, None, [(-20_000, 1980, 90)]), {}, "Shorten"),
        (history(), {"block_years": 0.5}, "counts in years"),
    ],
)
def test_what_cannot_combine(data, options, message):
    with pytest.raises(ValueError, match=message):
        regress(GEV, data, {"c": np.arange(len(data))}, loc="c", **options)


MONTHS = pd.date_range("1991", periods=360, freq="MS")
TIDE = pd.Series(3 * np.cos(np.arange(360) * np.pi / 6) + np.arange(360) / 200, MONTHS, name="tide")
MONTHLY = simulated(kappa=0.1, size=360) + TIDE.rename(None)


def test_short_blocks_are_matched_by_date():
    wanted = regress(
        GEV, MONTHLY.to_numpy(), {"tide": TIDE.to_numpy()}, loc="tide", block_years=1 / 12
    )
    for tide in (TIDE, TIDE[::-1], TIDE.shift(14, "D"), TIDE.to_period()):
        found = regress(GEV, MONTHLY, tide, loc="tide", block_years=1 / 12)
        assert found.coefficients == pytest.approx(wanted.coefficients)
    with pytest.warns(RecordWarning, match="some dates in 1991"):
        assert regress(GEV, MONTHLY, TIDE[2:], loc="tide", block_years=1 / 12).n == 358
    with pytest.raises(ValueError, match="several values in a month"):
        regress(GEV, MONTHLY, TIDE.resample("D").ffill(), loc="tide", block_years=1 / 12)
    with pytest.warns(FitWarning, match="time of year"):
        regress(GEV, MONTHLY, loc="year", block_years=1 / 12)


def test_short_blocks_give_annual_answers():
    model = regress(GEV, MONTHLY, TIDE, loc="tide", block_years=1 / 12)
    now, then = (stats.genextreme(*model.at(tide=tide).params) for tide in (2, 0))
    level = model.at(tide=2).return_levels(100).estimate.item()
    assert_allclose(now.cdf(level) ** 12, 0.99)
    ratio = model.attribution(level, {"tide": 2}, {"tide": 0}).ratio.estimate
    assert_allclose(ratio, 0.01 / (1 - then.cdf(level) ** 12))
    life = model.design_life({"tide": [2, 2, 0]}, level=level)
    assert_allclose(life.risk, 1 - 0.99**2 * then.cdf(level) ** 12)


def test_the_command_line_combines_them(tmp_path, capsys):
    GAUGED.rename("flow").rename_axis("year").to_csv(file := tmp_path / "gauge.csv")
    flags = [f"--event={year}:{value}" for year, value in EVENTS.items()]
    flags += ["--threshold=1901:1980:27", "--prior=kappa:-0.1:0.1", "--format=json"]
    assert main(["maxima", str(file), "--trend", *flags]) == 0
    wanted = regress(GEV, history(), loc="year", prior=PRIOR).coefficients
    assert json.loads(capsys.readouterr().out)["coefficients"] == pytest.approx(wanted)

    MONTHLY.rename("level").rename_axis("date").to_csv(file)
    assert main(["maxima", str(file), "--trend", "--block-years=1/12", "--format=json"]) == 0
    assert json.loads(capsys.readouterr().out)["block_years"] == 1 / 12


def test_other_labels_of_short_blocks():
    def slope(data, covariate, length=1 / 12):
        return regress(GEV, data, covariate, loc="tide", block_years=length).coefficients[
            "loc_tide"
        ]

    table = pd.DataFrame({"year": MONTHS.year, "month": MONTHS.month, "tide": TIDE.to_numpy()})
    nested = table.set_index(["year", "month"]).tide
    for data, tide in [(MONTHLY, table[::-1]), (MONTHLY.set_axis(nested.index), nested[::-1])]:
        assert_allclose(slope(data, tide), slope(MONTHLY, TIDE))
    with pytest.raises(ValueError, match="Index both by date"):
        slope(MONTHLY.set_axis(MONTHS.year), TIDE)
    seasons = MONTHLY[1::3]
    for stamp in ("QS", "QE"):
        means = TIDE.resample(stamp).mean()
        assert_allclose(
            slope(seasons, means, 0.25), slope(seasons, {"tide": means.to_numpy()}, 0.25)
        )


def test_quiet_years_alone_cannot_hold_a_slope():
    data, dam = with_history(GEV, GAUGED, None, [(1901, 1980, 60)]), pd.Series(YEARS > 1980, YEARS)
    with pytest.raises(ValueError, match=r"constant.*'dam', in the years that have a value"):
        regress(GEV, data, {"dam": dam}, loc="dam")


def test_events_known_only_to_pass_their_threshold_are_counted():
    events = dict.fromkeys(range(1901, 1981, 4), (GAUGED.quantile(0.75), None))
    assert len(with_history(GEV, GAUGED, events, [(1901, 1980, GAUGED.quantile(0.75))])) == 120
