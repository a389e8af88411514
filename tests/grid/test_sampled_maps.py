"""Sampled maps. What is expected comes from one series, from known truth, or from an invariance."""

import json

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from scipy import stats

from gevstats import (
    FitWarning,
    analyze,
    fit_grid,
    genextreme_kappa,
    gevmin,
    grid_attribution,
    grid_levels,
    grid_periods,
    regress,
    regress_grid,
)
from tests.support import fit_warnings_ignored

GEV, YEARS = genextreme_kappa, np.arange(1961, 2021)
GMST = pd.Series(np.linspace(0, 1.2, 60), YEARS)
NOW, THEN = {"gmst": 1.2}, {"gmst": 0.0}
MANY = {"n_resamples": 16384}


def simulated(cells=3, dist=GEV, seed=0):
    loc = 100 + 12 * GMST.to_numpy()[:, None]
    values = dist.rvs(0.05, loc, 10, size=(60, cells), random_state=seed)
    return xr.DataArray(values, {"year": YEARS, "x": range(cells)}, attrs={"units": "mm"})


def trends(grid=None, dist=GEV, dim="year", gmst=GMST, **model):
    grid = simulated(dist=dist) if grid is None else grid
    return regress_grid(dist, grid, dim, {"gmst": gmst}, keep_data=True, **model or {"loc": "gmst"})


def agree(found, expected, names=("estimate", "low", "high")):
    """Seeds move a limit by 1% of the width at this many draws."""
    width = np.ravel(expected.high - expected.low)
    for name in names:
        assert (abs(np.ravel(found[name]) - getattr(expected, name)) <= 0.04 * width).all(), name


@pytest.mark.parametrize(
    ("dist", "options"),
    [
        (GEV, {"method": "mle"}),
        (gevmin, {"method": "mps"}),
        (GEV, {"method": "gmle"}),
        (
            GEV,
            {
                "method": "gmle",
                "prior": {"kappa": stats.norm(0, scale=0.1), 100: stats.norm(150, 5)},
            },
        ),
        (GEV, {"method": "mle", "kappa_bounds": (-0.3, 0.3)}),
        (gevmin, {"method": "mle", "fkappa": 0.1}),
        (GEV, {"method": "mle", "floc": 106}),
        (GEV, {"method": "mle", "block_years": 2}),
        (GEV, {"method": "mle", "zeros": True}),
        (gevmin, {"method": "pwm"}),
        (GEV, {"method": "pwm", "zeros": True}),
        (gevmin, {"method": "pwm", "zeros": True}),
    ],
)
@pytest.mark.filterwarnings("ignore::gevstats.FitWarning", "ignore:2 values.*codes_left_out")
def test_a_cell_has_the_interval_of_its_series(dist, options, tmp_path):
    grid = simulated(dist=dist).drop_vars("year")
    grid[3, 1], grid[4:6, 1] = np.nan, 0 if options.get("zeros") else -9999
    fit_grid(dist, grid, "year", keep_data=True, **options).to_netcdf(
        tmp_path / "fit.nc", engine="scipy"
    )
    periods = [3, 5] if dist is gevmin else [10, 100]
    found = grid_levels(
        xr.load_dataset(tmp_path / "fit.nc", engine="scipy"), periods, predictive=True, **MANY
    )
    series = grid.values[grid[:, 1] >= 0, 1]
    expected = analyze(dist, series, **options).return_levels(periods, predictive=True)
    names = ("estimate", "high", "predictive", *["low"] * bool(expected.low.all()))
    agree(found.sel(x=1), expected, names)
    assert found.interval == expected.interval


@pytest.mark.parametrize("dist", [GEV, gevmin])
@pytest.mark.parametrize(
    "model",
    [
        {"loc": "gmst"},
        {"proportional": "gmst"},
        {"loc": "gmst", "scale": "gmst", "prior": stats.norm(0, 0.1)},
    ],
)
def test_so_has_a_cell_with_a_trend(dist, model):
    params = trends(dist=dist, **model).isel(x=2)
    one = regress(dist, simulated(dist=dist)[:, 2].to_series(), {"gmst": GMST}, **model)
    found = grid_levels(params, aep=0.01, at={"gmst": [0.1, 1.2]}, predictive=True, **MANY)
    for gmst in (0.1, 1.2):
        expected = one.at(gmst=gmst).return_levels(100, predictive=True)
        agree(found.sel(gmst=gmst), expected, ("estimate", "low", "high", "predictive"))
    found = grid_attribution(params, None, NOW, THEN, return_period=20, **MANY)
    expected = one.attribution(None, NOW, THEN, return_period=20)
    np.testing.assert_allclose(found.estimate[:4], expected.estimate, rtol=1e-5)
    agree(found.sel(quantity="change"), expected.change)
    agree(found.sel(quantity="relative_change"), expected.relative_change)


def test_the_limits_cover():
    """Of 200 cells, 83% to 97% is three standard errors either side."""
    with pytest.warns(FitWarning, match="outside"):
        levels = grid_levels(params := trends(simulated(200)), 100, at={"gmst": [1.2, 1.3]})
    found = grid_attribution(params, 140, NOW, THEN)
    now, then = GEV(0.05, 114.4, 10), GEV(0.05, 100, 10)
    for limits, truth in [
        (levels.sel(gmst=1.2), now.isf(0.01)),
        (found.sel(quantity="ratio"), now.sf(140) / then.sf(140)),
        (found.sel(quantity="relative_change"), 100 * 14.4 / (140 - 14.4)),
    ]:
        assert 0.83 < ((limits.low <= truth) & (truth <= limits.high)).mean() < 0.97


def test_in_proportion_the_relative_change_is_the_factor():
    model = regress(GEV, simulated()[:, 0].to_series(), {"gmst": GMST}, proportional="gmst")
    found = model.attribution(return_period=50, factual=NOW, counterfactual=THEN)
    slope = model.coefficients["logfactor_gmst"]
    assert found.relative_change.estimate == pytest.approx(100 * np.expm1(1.2 * slope))
    assert found.p_factual == 0.02
    assert len(found.to_pandas()) == found.low.size == 4
    assert "relative_change" in repr(found)


@pytest.mark.parametrize("grid", [simulated() - 100, simulated().assign_attrs(units="degC")])
def test_a_relative_change_needs_a_true_zero(grid):
    found = grid_attribution(trends(grid), None, NOW, THEN, return_period=50)
    assert found[["estimate", "low"]].sel(quantity="relative_change").to_dataarray().isnull().all()
    assert found.low.sel(quantity="change").notnull().all()
    model = regress(GEV, grid[:, 0], {"gmst": GMST}, loc="gmst")
    assert np.isnan(model.attribution(None, NOW, THEN, return_period=50).relative_change).all()


def test_members_are_pooled_each_with_its_own_covariate():
    members = pd.Index(["a", "b"], name="member")
    grid = xr.concat([simulated(), simulated(seed=1) + 3], members)
    gmst = xr.DataArray([GMST, GMST + 0.25], {"member": members, "year": YEARS})
    params = trends(grid, dim=["member", "year"], gmst=gmst[::-1].T)
    one = regress(GEV, grid[..., 0].values.ravel(), {"gmst": gmst.values.ravel()}, loc="gmst")
    agree(grid_levels(params, 50, at=NOW, **MANY).sel(x=0), one.at(**NOW).return_levels(50))
    shared = trends(grid, dim=["year", "member"])
    assert (shared.n == 120).all()
    assert grid_levels(shared, 50, at=NOW).high.notnull().all()
    with pytest.raises(ValueError, match="Label the years"):
        trends(grid.drop_vars("year"), dim=["year", "member"], gmst=GMST.to_numpy())


@pytest.mark.clients
@pytest.mark.filterwarnings("ignore:.*(Zarr|Consolidated)")
def test_chunks_and_storage_change_nothing(tmp_path):
    grid = simulated(5)
    grid[:, 0] = np.nan
    event, at = grid.sel(year=[2010, 2015]) + 20, {"gmst": [0.5, 1.0]}

    def answers(params):
        return grid_levels(params, at=at), grid_attribution(params, event, at, THEN)

    with pytest.warns(FitWarning, match="1 have no fit"):
        expected = answers(trends(grid))
    trends(grid.chunk(x=2)).to_zarr(tmp_path / "fit")
    for params in (trends(grid.chunk(x=1, year=7)), xr.open_zarr(tmp_path / "fit")):
        for found, wanted in zip(answers(params), expected, strict=True):
            assert found.low.chunks
            xr.testing.assert_allclose(found, wanted, rtol=1e-5)
            found.to_netcdf(tmp_path / "out.nc")
            back = xr.load_dataset(tmp_path / "out.nc")
            assert json.loads(back.attrs.get("at") or back.factual) == at
    assert expected[0].high.units == "mm"
    assert expected[1].unit.sel(quantity="change") == "mm"
    assert grid_periods(params, event, at=at).sizes == {"gmst": 2, "x": 5, "year": 2}


@pytest.mark.parametrize(
    "change",
    [
        lambda params: params.sel(year=slice(1980, None)),
        lambda params: params.assign(loc=params["loc"] + 273.15),
        lambda params: params.interp(x=[0.5, 1.5]),
    ],
)
def test_values_that_no_longer_match_the_fit_give_no_limits(change):
    params = change(fit_grid(GEV, simulated(), "year", "mle", keep_data=True))
    with pytest.warns(FitWarning, match="not those that were fitted"):
        found = grid_levels(params, 100)
    assert found.high.isnull().all()
    assert (found.status == 35).all()


def test_a_poor_cell_is_marked_and_the_rest_go_on():
    grid = simulated()
    grid[4:, 0] = np.nan
    params = fit_grid(GEV, grid.chunk(), "year", "mle", fkappa=0, keep_data=True).compute()
    with pytest.warns(FitWarning, match="few of the draws"):
        found = grid_levels(params, 100)
    assert found.status.values.tolist() == [34, 0, 0]
    assert found.high.notnull().values.tolist() == [[False, True, True]]


def test_missing_limits_are_explained():
    with pytest.warns(FitWarning, match="keep_data=True.*values_not_stored"):
        assert grid_levels(fit_grid(GEV, simulated(), "year", "mle")).high.isnull().all()
    params = regress_grid(GEV, simulated(), "year", {"gmst": GMST}, loc="gmst")
    with pytest.warns(FitWarning, match="keep_data=True.*values_not_stored"):
        assert grid_attribution(params, 140, NOW, THEN).estimate.notnull().all()
    prior = stats.rv_histogram(([1, 2, 1], [-0.4, -0.1, 0.1, 0.4]), density=True)()
    params = fit_grid(GEV, simulated().chunk(), "year", "gmle", prior=prior, keep_data=True)
    with pytest.warns(FitWarning, match="could not store its prior.*prior_not_stored"):
        grid_levels(params)


def test_progress_is_shown_on_request(capsys):
    grid_levels(trends(loc="gmst", progress=True), at=NOW, progress=True)
    assert capsys.readouterr().err.count("3/3") >= 2


def test_a_cell_is_not_sampled_with_the_prior_of_another():
    fits = [
        fit_grid(
            GEV, simulated()[:, [x]], "year", "gmle", prior=stats.norm(x / 10, 0.1), keep_data=True
        )
        for x in (0, 1)
    ]
    with pytest.warns(FitWarning, match="not those that were fitted"):
        assert grid_levels(xr.concat(fits, "x"), 100).status.values.tolist() == [0, 35]


def test_the_draws_of_a_cell_keep_within_kappa_bounds():
    """A level rises as kappa falls, so bounds that rule out a heavy tail cut the upper limit."""
    grid, bounds = simulated(cells=1), (0.2, 0.3)
    with fit_warnings_ignored():
        params = fit_grid(GEV, grid, "year", "mle", kappa_bounds=bounds, keep_data=True)
        alone = analyze(GEV, grid, "mle", kappa_bounds=bounds).return_levels(100)
    agree(grid_levels(params, 100, **MANY), alone)
    unbounded = analyze(GEV, grid, "mle").return_levels(100)
    assert abs(unbounded.high - alone.high) > 0.2 * (alone.high - alone.low)


@pytest.mark.parametrize("name", ["kappa", "loc", "scale", "loc_gmst"])
def test_an_edited_coefficient_gives_no_limits(name):
    fits = [(trends(), NOW)]
    if name != "loc_gmst":
        fits.append((fit_grid(GEV, simulated(), "year", "mle", keep_data=True), None))
    for params, at in fits:
        params[name][1] += 0.01 if name == "kappa" else 0.2
        with pytest.warns(FitWarning, match="kept_values_altered"):
            found = grid_levels(params, 100, at=at)
        assert found.status.values.tolist() == [0, 35, 0]
        assert found.high.isnull().values.tolist() == [[False, True, False]]


def test_single_precision_order_and_an_older_grid_are_no_edits():
    params = trends(simulated() + 273.15)
    expected = grid_levels(params, 100, at=NOW).high
    for same in (
        params.astype("float32"),
        params.isel(year=slice(None, None, -1)),
        params.drop_vars("kept_signed_check"),
    ):
        np.testing.assert_allclose(grid_levels(same, 100, at=NOW).high, expected, rtol=1e-3)


@pytest.mark.parametrize("lazy", [False, True])
def test_a_map_of_kappa_reaches_the_limits_through_a_file(lazy, tmp_path):
    shapes = xr.DataArray([0.2, 0.05, -0.1], {"x": [2, 1, 0]})
    params = trends(loc="gmst", fkappa=shapes.chunk(x=2) if lazy else shapes)
    params.to_netcdf(tmp_path / "fit.nc", engine="scipy")
    stored = xr.load_dataset(tmp_path / "fit.nc", engine="scipy")
    found = grid_levels(stored, 100, at=NOW, **MANY)
    for x in (0, 2):
        kappa = shapes.sel(x=x).item()
        one = regress(GEV, simulated()[:, x], {"gmst": GMST}, loc="gmst", fkappa=kappa).at(**NOW)
        agree(found.sel(x=x), one.return_levels(100))
        np.testing.assert_allclose(
            found.se.sel(x=x), one.return_levels(100, interval="delta").se, rtol=1e-5
        )


@pytest.mark.parametrize("model", [{"loc": "gmst"}, {"proportional": "gmst"}])
def test_a_grid_without_cells_gives_empty_maps(model):
    params = trends(simulated()[:, :0], **model)
    assert grid_levels(params, [10, 100], at=NOW, predictive=True).high.shape == (2, 0)
    assert grid_periods(params, 140, at=NOW).shape == (0,)
    assert grid_attribution(params, 140, NOW, THEN).low.shape == (5, 0)
