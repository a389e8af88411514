"""Fits with covariates, and what is asked of them."""

import io
import json
import pickle

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import stats

import gevstats
from gevstats import FitWarning, RecordWarning, analyze, genextreme_kappa, gevmin, regress
from gevstats.__main__ import main
from tests.support import both, fit_warnings_ignored, seeds, sign, simulated

GEV = genextreme_kappa
YEARS = pd.RangeIndex(1961, 2021, name="year")
FORMS = [{"loc": "year"}, {"loc": ["year", "soi"], "scale": "soi"}, {"proportional": "year"}]
SOI = pd.Series(np.random.default_rng(5).normal(size=60), YEARS, name="soi")
REFERENCES = [
    *(f"fremantle_{name}" for name in ("loc_year", "loc_soi", "loc_year_soi", "logscale_year")),
    "fremantle_loc_year_logscale_year",
    "san_francisco_loc_year",
    "tippecanoe_loc_year",
    "fort_collins_shift_gmst",
    "fort_collins_fixed_dispersion_gmst",
]


def rising(dist=GEV, kappa=0.0, seed=0):
    return pd.Series(simulated(dist, kappa, 60, seed, loc=40 + 0.1 * np.arange(60)), YEARS)


def reference_fit(data_dir, name):
    case = json.loads((data_dir / "covariates" / "fits.json").read_text())[name]
    table = pd.read_csv(data_dir / case["file"], index_col=0)
    form = {part: case.get(part) for part in ("loc", "scale", "proportional")}
    return regress(
        getattr(gevstats, case["distribution"]), table[case["column"]], table, **form
    ), case


@pytest.mark.parametrize("name", REFERENCES)
def test_reference_fits(data_dir, name):
    model, case = reference_fit(data_dir, name)
    with fit_warnings_ignored():
        stated = dict(
            zip(("kappa", "loc", "scale"), model.at(case["stated_at"]).params, strict=True)
        )
    assert model.coefficients | stated == pytest.approx(case["coefficients"], rel=1e-5)
    assert_allclose(model.log_likelihood, case["loglik"], atol=1e-6)
    assert_allclose(model.lr_test, [case["lr_statistic"], case["lr_pvalue"]], rtol=1e-5)
    errors = model.parameter_intervals(interval="delta")
    for parameter, se in zip(errors.parameter, errors.se, strict=True):
        if parameter not in ("loc", "scale"):  # Those two are stated elsewhere.
            assert_allclose(se, case["standard_errors"][parameter], rtol=1e-5)

    level = case["level_100"]
    profile, delta = (
        model.at(level["at"]).return_levels(100, interval=k) for k in ("profile", "delta")
    )
    found = np.ravel([profile.estimate, profile.low, profile.high, delta.se])
    assert_allclose(found, [level["estimate"], *level["profile_90"], level["delta_se"]], rtol=1e-6)

    if event := case.get("attribution"):
        climates = ({next(iter(level["at"])): event[key]} for key in ("factual", "counterfactual"))
        result = model.attribution(event["event"], *climates, n_resamples=999)
        expected = [event[key] for key in ("p_factual", "p_counterfactual", "probability_ratio")]
        assert_allclose(
            [result.p_factual, result.p_counterfactual, result.ratio.estimate], expected, rtol=1e-5
        )
        if "intensity_change" in event:
            assert_allclose(result.change.estimate, event["intensity_change"], rtol=1e-5)
        else:
            assert result.ratio.low == 0 < result.ratio.high < 1


@pytest.mark.parametrize(
    ("name", "limits"),
    [("fremantle_loc_year", (1.929, 2.164)), ("fremantle_loc_year_logscale_year", (1.839, 2.109))],
)
def test_fiducial_limits_at_fremantle(data_dir, name, limits):
    levels = reference_fit(data_dir, name)[0].at(year=1989).return_levels(100)
    assert_allclose([levels.low[0], levels.high[0]], limits, rtol=0.003)


def test_design_life_at_san_francisco(data_dir):
    model, case = reference_fit(data_dir, "san_francisco_loc_year")
    life, expected = {"year": range(2023, 2073)}, case["design_life"]
    level = model.design_life(life, risk=0.05, n_resamples=999)
    risk = model.design_life(life, level=case["level_100"]["estimate"], n_resamples=999)
    assert_allclose(level.estimate, expected["level"], rtol=1e-6)
    assert_allclose(risk.estimate, expected["risk_of_2022_100_year_level"], rtol=1e-6)


@both
@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("fkappa", [None, 0, 0.3])
def test_the_fit_is_a_maximum_of_scipys_likelihood(dist, form, fkappa):
    x = rising(dist, 0.1)
    model = regress(dist, x, SOI, **form, fkappa=fkappa)
    offsets = {"year": YEARS.to_numpy() - 1990.5, "soi": (SOI - SOI.mean()).to_numpy()}

    def log_likelihood(c):
        def effect(part):
            return sum(c.get(f"{part}_{name}", 0) * offset for name, offset in offsets.items())

        loc = (c["loc"] + effect("loc")) * np.exp(effect("logfactor"))
        scale = c["scale"] * np.exp(effect("logscale") + effect("logfactor"))
        return stats.genextreme.logpdf(sign(dist) * x, c["kappa"], sign(dist) * loc, scale).sum()

    best = model.coefficients
    assert_allclose(model.log_likelihood, log_likelihood(best))
    free = list(best)[fkappa is not None :]
    assert_allclose(model.aic, 2 * (len(free) - log_likelihood(best)))
    for name in free:
        for step in (-1e-5, 1e-5):
            assert log_likelihood({**best, name: best[name] + step}) < model.log_likelihood


@given(seeds, st.floats(-0.5, 0.9), st.sampled_from(FORMS), st.sampled_from([1e-100, 1e-3, 1e6]))
def test_units_and_origins_change_nothing(seed, kappa, form, unit):
    x, covariates = abs(rising(kappa=kappa, seed=seed)), {"year": YEARS, "soi": SOI}
    moved = {"year": (YEARS + 1e5) / 7, "soi": unit * SOI}
    origin = 0 if "proportional" in form else 1000
    with fit_warnings_ignored():
        a, b = regress(GEV, x, covariates, **form), regress(GEV, unit * (x + origin), moved, **form)
    assert_allclose(b.coefficients["kappa"], a.coefficients["kappa"], atol=1e-6)
    assert_allclose(b.log_likelihood + 60 * np.log(unit), a.log_likelihood, atol=1e-4)


@pytest.mark.filterwarnings("ignore:.*value_far_from_rest")
@given(seeds, st.floats(-0.6, 1.2))
def test_no_nested_model_is_more_likely(seed, kappa):
    x = rising(kappa=kappa, seed=seed)[:26]
    with fit_warnings_ignored():
        both_parts, *nested = (
            regress(GEV, x, **dict.fromkeys(parts, "year")).log_likelihood
            for parts in (["loc", "scale"], ["loc"], ["scale"])
        )
        assert both_parts > max(*nested, -GEV.nnlf(GEV.fit(x), x)) - 1e-3


def test_without_a_maximum_it_says_so():
    with pytest.warns(FitWarning, match="no interior maximum") as caught:
        model = regress(GEV, rising(kappa=1.5), loc="year")
    assert "method=" not in str(caught[0].message) and model.coefficients["kappa"] == 1
    with fit_warnings_ignored():
        levels = model.at(year=2000).return_levels(2)
    assert levels.low < stats.genextreme.median(1.5, 43.9, 3) < levels.high


def test_covariates_are_matched_by_year_or_by_position():
    x = rising().mask(YEARS == 1970)
    expected = regress(GEV, x.dropna(), SOI.drop(1970), loc="soi").coefficients
    dated = x.set_axis(pd.to_datetime(YEARS.astype(str)) + pd.Timedelta(days=200))
    for data, covariates in [
        (x[::-1], SOI),
        (x, SOI.reindex(range(1900, 2030))[::-1]),
        (x, SOI[::-1].reset_index()),
        (x, SOI[::-1].rename_axis("Year").reset_index()),
        (x, SOI.set_axis(dated.index.rename("time"))[::-1].reset_index()),
        (dated, SOI.to_frame()),
        (x[::-1], {"soi": SOI.to_numpy()[::-1]}),
        (x.to_numpy(), SOI),
        (x.to_xarray(), SOI[::-1].to_xarray()),
    ]:
        model = regress(GEV, data, covariates, loc="soi")
        assert model.coefficients == pytest.approx(expected) and model.n_missing == 1
    with pytest.warns(RecordWarning, match="'soi' has no value for 2019, 2020"):
        assert regress(GEV, x, SOI[:58], loc="soi").n == 57


@pytest.mark.parametrize(
    ("data", "covariates", "options", "message"),
    [
        (rising(), None, {}, "Name a covariate"),
        (rising(), SOI, {"loc": "nino"}, "no covariate 'nino'"),
        (rising().to_numpy(), None, {"loc": "year"}, "has no years"),
        (rising(), {"c": np.full(60, 0.1)}, {"loc": ["year", "c"]}, r"constant.*\('c'\)"),
        (rising(), {"c": 2 * YEARS + 1}, {"loc": ["year", "c"]}, "'year', 'c'"),
        (rising(), {"c": np.ones(59)}, {"loc": "c"}, "59 values"),
        (rising(), pd.concat([SOI, SOI]), {"loc": "soi"}, "several values in 1961-2020"),
        (rising()[:19], None, {"loc": "year"}, "need 20 years"),
        (rising() - 44, None, {"proportional": "year"}, "true zero"),
        (rising(), None, {"loc": "year", "proportional": "year"}, "not both"),
        (rising(), None, {"loc": "year", "zeros": True}, "zeros=True"),
    ],
)
def test_clear_errors(data, covariates, options, message):
    with pytest.raises(ValueError, match=message):
        regress(GEV, data, covariates, **options)


def test_doubtful_covariates_and_climates():
    with pytest.warns(FitWarning, match="nearly follows"):
        model = regress(GEV, rising(), {"c": YEARS + SOI.to_numpy()}, loc=["year", "c"])
    with pytest.raises(ValueError, match="lacks 'c'"):
        model.at(year=2000)
    with pytest.raises(ValueError, match="no covariate 'soi'"):
        model.at(year=2000, c=2000, soi=0)
    with pytest.warns(FitWarning, match="year = 2050 is outside the fitted range, 1961 to 2020"):
        model.at({"year": 2050}, c=2000)


@pytest.mark.parametrize("form", FORMS[:2])
def test_minima_mirror_maxima(form):
    a, b = regress(GEV, rising(), SOI, **form), regress(gevmin, -rising(), SOI, **form)
    now, then = ({name: {"year": y, "soi": 0}[name] for name in a.reference} for y in (2020, 1961))
    how = {"n_resamples": 512}
    for kind in (None, "profile", "delta"):
        x, y = (m.at(now).return_levels(50, interval=kind, **how) for m in (a, b))
        assert_allclose([x.low, x.high], [-y.high, -y.low], rtol=1e-6)
    assert_allclose(
        a.attribution(55, now, then, **how).ratio,
        b.attribution(-55, now, then, **how).ratio,
        rtol=1e-5,
    )
    assert_allclose(a.residuals, b.residuals, atol=1e-7)
    assert a.goodness_of_fit(19).ad == pytest.approx(b.goodness_of_fit(19).ad)


@both
def test_a_life_in_one_climate_is_a_return_period(dist):
    model, how = regress(dist, rising(dist), SOI, loc="soi", scale="soi"), {"n_resamples": 512}
    life, risk = {"soi": np.ones(30)}, 1 - 0.99**30
    table, found = (
        model.at(soi=1).return_levels(100, **how),
        model.design_life(life, risk=risk, **how),
    )
    assert_allclose(
        [found.estimate, found.low, found.high], [table.estimate, table.low, table.high]
    )
    path = {"soi": np.linspace(-1, 1, 30)}
    level = model.design_life(path, risk=[0.05, 0.5], **how).level
    assert_allclose(model.design_life(path, level=level, **how).risk, [0.05, 0.5], rtol=1e-6)
    with pytest.raises(ValueError, match="either risk"):
        model.design_life(life)
    with pytest.raises(ValueError, match=r"such as 0\.05"):
        model.design_life(life, risk=5)


def test_an_event_that_one_climate_rules_out():
    model = regress(GEV, rising(kappa=0.4), loc="year")
    result = model.attribution(52, {"year": 2020}, {"year": 1961})
    assert result.ratio.estimate == result.ratio.high == np.inf and result.ratio.low > 1
    assert_allclose(result.change.estimate, 59 * model.coefficients["loc_year"])


def test_the_test_of_fit_sees_a_wrong_model():
    x = rising() + 30 * (np.arange(60) % 2)
    assert regress(GEV, x, loc="year").goodness_of_fit(99).ad.pvalue < 0.05


def test_the_figure_and_a_pickle():
    name = r"$\frac"
    model = pickle.loads(pickle.dumps(regress(GEV, rising(), {name: SOI}, loc=name)))
    figure = model.plot()
    figure.savefig(io.BytesIO(), dpi=30)
    x, levels = figure.axes[0].lines[1].get_data()
    assert_allclose(levels[-1], model.at({name: x[-1]}).distribution.return_level(100))


def test_the_command_line(tmp_path, capsys):
    rising().rename("level").to_csv(file := tmp_path / "levels.csv")
    model = regress(GEV, rising(), loc="year")
    assert main(["maxima", str(file)]) == 0 and "--trend" in capsys.readouterr().err
    for flags, year in [([], 2020), (["--at-year", "1990"], 1990)]:
        assert main(["maxima", str(file), "--trend", *flags, "--format", "json"]) == 0
        report = json.loads(capsys.readouterr().out)
        assert report["at"] == {"year": year} and not report["warnings"]
        assert report["coefficients"] == pytest.approx(model.coefficients)
        assert_allclose(report["loc"], model.at(year=year).params[1])
    assert main(["maxima", str(file), "--trend", "--method", "pwm"]) == 1
    assert main(["maxima", str(file), "--at-year", "1990"]) == 1


def test_doubtful_matches_are_named():
    with pytest.warns(RecordWarning, match="by position"):
        regress(GEV, rising().set_axis(range(851, 911)), SOI.set_axis(range(1, 61)), loc="soi")
    with pytest.raises(ValueError, match="861 stands in different positions"):
        regress(GEV, rising().set_axis(range(851, 911)), SOI.set_axis(range(861, 921)), loc="soi")
    dates = pd.to_datetime([f"{y - 1}-11-15" if y % 3 == 0 else f"{y}-02-01" for y in YEARS])
    with pytest.warns(RecordWarning, match="matched as 1961 to 2020"):
        regress(GEV, rising().set_axis(dates), SOI, loc="soi")
    with pytest.warns(RecordWarning, match="no value for 1990"):
        regress(GEV, rising(), SOI.mask(YEARS == 1990, -9999), loc="soi")
    with pytest.warns(RecordWarning, match="not 'Total'"):
        analyze(GEV, pd.concat([rising(), pd.Series({"Total": 70.0})]))
    assert regress(GEV, rising(), SOI > 0, loc="soi").at(soi=True).params


def test_a_path_keeps_its_own_years():
    model, how = regress(GEV, rising(), SOI, loc=["year", "soi"]), {"level": 60, "n_resamples": 99}
    path = pd.Series(np.linspace(-1, 1, 40), range(2021, 2061), name="soi")
    expected = model.design_life(
        {"year": range(2021, 2041), "soi": path.to_numpy()[:20]}, **how
    ).risk
    for life in ({"year": range(2021, 2041), "soi": path[::-1]}, path[:20].to_frame()):
        assert_allclose(model.design_life(life, **how).risk, expected)
    with pytest.warns(FitWarning, match="skips years"):
        regress(GEV, rising(), SOI, loc="soi").design_life({"soi": path[::10]}, **how)


def test_a_match_by_position_is_stated_where_one_side_has_years():
    def notes(record, soi):
        return " ".join(
            regress(GEV, record, {"soi": soi}, loc="soi").at(soi=0).return_levels().notes
        )

    record = rising()
    assert "record has no years, so it was matched by position, as 1961" in notes(list(record), SOI)
    assert "by position, as 2020 to 1961" in notes(record[::-1], list(SOI))
    assert "position" not in notes(record, SOI) + notes(list(record), list(SOI))


@pytest.mark.parametrize("covariate", [np.arange(30.0), np.arange(30) % 2])
def test_one_value_off_the_rounding_step_hardly_moves_the_limits(covariate):
    """By continuity: so small a change of one value must be a small change of the answer."""
    whole = np.repeat([9.0, 10, 11, 12, 13, 14, 16, 17], [7, 8, 6, 3, 2, 1, 2, 1])
    whole = np.random.default_rng(0).permutation(whole) + 3 * (covariate == 1)
    with fit_warnings_ignored():
        limits = [
            regress(GEV, x, {"c": covariate}, loc="c").at(c=1).return_levels(100).high
            for x in (whole, whole + 0.1 * (np.arange(30) == 4))
        ]
    assert_allclose(*limits, rtol=0.1)


def test_a_ratio_without_a_finite_limit_points_to_the_change():
    """The simulated end point is 42 at first, and 43.4 at last."""
    warming = np.linspace(0, 1.4, 170)
    heat = stats.genextreme.rvs(0.3, 40 + warming, 0.6, random_state=0)
    model = regress(genextreme_kappa, heat, {"warming": warming}, loc="warming")
    warm, cold = {"warming": 1.4}, {"warming": 0}
    for event, climates, ratio in [(43, (warm, cold), np.inf), (43, (cold, warm), 0)]:
        result = model.attribution(event, *climates, n_resamples=999)
        assert result.ratio == (ratio, ratio, ratio)
        assert "ratio_without_limit" in [note.name for note in result.notes]
    result = model.attribution(42.1, warm, cold, n_resamples=999)
    assert result.ratio.low < np.inf == result.ratio.high
    assert "ratio_without_limit" not in [note.name for note in result.notes]
