"""Maps of levels and of periods."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from numpy.testing import assert_allclose
from scipy import stats

from gevstats import (
    FitWarning,
    analyze,
    annual_maxima,
    fit_grid,
    genextreme_kappa,
    grid_levels,
    grid_periods,
)
from tests.support import both, fit_warnings_ignored, no_computing, simulated


def cells(dist, zeros=False):
    """A long record, one with gaps, a short one and the sea."""
    values = np.array(
        [simulated(dist, k, 50, seed, loc=30) for seed, k in enumerate([-0.15, 0.3, 0.05, 0])]
    )
    values[1, 7:20], values[2, 23:], values[3] = np.nan, np.nan, np.nan
    if zeros:
        values[0, :3], values[1, 30:] = 0, 0
    return xr.DataArray(values, dims=("cell", "year"))


@both
@pytest.mark.parametrize(
    "kwds",
    [
        {},
        {"method": "hpwm", "eta": 1},
        {"method": "mom"},
        {"method": "entropy"},
        {"fkappa": 0.11},
        {"zeros": True},
        {"block_years": 0.5},
    ],
    ids=str,
)
def test_a_map_agrees_with_analyze(dist, kwds):
    record = cells(dist, "zeros" in kwds)
    with fit_warnings_ignored():
        levels = grid_levels(fit_grid(dist, record, "year", **kwds), [10, 100])
        for cell in range(3):
            analysis, own = analyze(dist, record[cell].values, **kwds), levels.isel(cell=cell)
            table = analysis.return_levels([10, 100])
            assert_allclose(own.estimate, table.estimate)
            # Each side's limit has a Monte Carlo error of up to 3% of the width.
            assert (abs(own.low - table.low) <= 0.1 * (table.high - table.low)).all()
            assert (abs(own.high - table.high) <= 0.1 * (table.high - table.low)).all()
            try:
                se = analysis.return_levels([10, 100], interval="delta").se
            except ValueError:
                se = np.nan
            assert_allclose(own.se, se, rtol=1e-3)
    assert levels.isel(cell=3).to_dataarray().isnull().all()


def test_limits_do_not_depend_on_the_chunks_and_stay_lazy():
    record = cells(genextreme_kappa)
    with no_computing():
        params = fit_grid(genextreme_kappa, record.chunk(cell=1), "year")
        lazy, periods = grid_levels(params, 100), grid_periods(params, record.chunk()[:, 0])
    xr.testing.assert_identical(lazy.compute(), grid_levels(params.compute(), 100))
    assert periods.notnull().sum() == 3


def test_the_likelihood_has_standard_errors_but_no_fiducial_limits():
    params = fit_grid(genextreme_kappa, cells(genextreme_kappa)[:3], "year", "mle")
    with pytest.warns(FitWarning, match="keep_data.*values_not_stored"):
        levels = grid_levels(params, 100).squeeze()
    se = genextreme_kappa.return_level_se(
        100, params.kappa, params["loc"], params.scale, n=params.n, method="mle"
    )
    assert_allclose(levels.se, se, rtol=1e-4)
    assert levels.low.isnull().all()
    assert_allclose(
        grid_levels(params, 100, interval="delta").high[0], levels.estimate + 1.644854 * levels.se
    )


def test_pwms_with_a_fixed_location_have_no_fiducial_limits():
    values = xr.DataArray(simulated(size=40, loc=100), dims="year")
    params = fit_grid(genextreme_kappa, values, "year", floc=100)
    with pytest.warns(FitWarning, match="by 'pwm'.*no_fiducial_limits"):
        levels = grid_levels(params, 100)
    assert levels.estimate.notnull().all()
    assert levels.high.isnull().all()


def test_a_grid_that_does_not_say_what_was_fixed():
    params = fit_grid(
        genextreme_kappa, cells(genextreme_kappa)[:2], "year", "hpwm", eta=2, fkappa=0
    )
    old = params.drop_attrs(deep=False).assign_attrs(distribution="genextreme_kappa", method="hpwm")
    with pytest.warns(FitWarning, match="assign_attrs.*fixed_parameters_not_stored"):
        levels = grid_levels(old)
    assert levels.estimate.notnull().all() and levels.high.isnull().all()
    xr.testing.assert_equal(
        grid_levels(old.assign_attrs(fixed="kappa", orders="2 3 4")), grid_levels(params)
    )
    with pytest.raises(ValueError, match="maxima or minima"):
        grid_levels(params.drop_attrs())


@both
@pytest.mark.parametrize("kwds", [{}, {"zeros": True, "block_years": 0.5}], ids=str)
def test_periods_undo_levels(dist, kwds):
    params = fit_grid(dist, cells(dist, "zeros" in kwds)[::2], "year", **kwds)
    assert_allclose(grid_periods(params, grid_levels(params, [2, 5]).estimate), [[2, 2], [5, 5]])


@pytest.fixture
def params():
    values = simulated(size=(40, 3, 3)) * np.arange(1, 10).reshape(3, 3)
    return fit_grid(
        genextreme_kappa,
        xr.DataArray(values, {"year": range(40), "lat": [1, 2, 3], "lon": [7, 8, 9]}),
        "year",
    )


@pytest.mark.parametrize(
    "turn", [lambda event: event[::-1], lambda event: event.T, lambda event: event.T[::-1]]
)
def test_an_event_is_matched_by_label(params, turn):
    given = [params[name] for name in ("kappa", "loc", "scale")]
    level = given[0].copy(data=stats.genextreme.isf(0.02, *given))
    event = turn(level)
    assert_allclose(grid_periods(params, event), 50)
    assert_allclose(genextreme_kappa.return_period(event, *given), 50)
    assert_allclose(genextreme_kappa(*given).sf(event), 0.02)
    levels = genextreme_kappa.return_level(50, turn(given[0]), loc=given[1], scale=given[2])
    assert type(levels) is np.ndarray
    assert_allclose(levels, event)
    assert_allclose(genextreme_kappa.return_period(level.rename(lat="y", lon="x"), *given), 50)


def test_stations_are_matched_by_label():
    loc = pd.Series([10, 20], ["a", "b"])
    assert_allclose(genextreme_kappa.cdf(loc[::-1], 0, loc), np.exp(-1))


def test_an_event_that_does_not_suit_the_grid(params):
    event = params["loc"]
    with pytest.raises(ValueError, match="Rename the event's"):
        grid_periods(params, event.rename(lat="latitude", lon="longitude"))
    with pytest.raises(ValueError, match="not on one grid"):
        grid_periods(params, event.assign_coords(lon=[7.5, 8.5, 9.5]))
    with pytest.warns(FitWarning, match="differ in units"):
        grid_periods(
            params.assign(loc=event.assign_attrs(units="K")), event.assign_attrs(units="degC")
        )


def test_one_cell_does_not_stop_a_map_of_standard_errors():
    with pytest.warns(FitWarning, match="(2 or more|above -0.5): 1 of 3") as caught:
        se = genextreme_kappa.return_level_se(100, [np.nan, -0.6, 0.1], n=[0, 40, 40])
    assert len(caught) == 2
    assert_allclose(se, [np.nan, np.nan, np.sqrt(24.68 / 40)], rtol=1e-3)


@pytest.mark.clients
@pytest.mark.filterwarnings("ignore::ResourceWarning", "ignore:numpy.ndarray size")
def test_from_daily_netcdf_to_a_map_on_a_cluster(tmp_path):
    from distributed import Client, LocalCluster

    days = xr.date_range("1990", periods=360 * 20, calendar="360_day", use_cftime=True)
    values = np.random.default_rng(0).exponential(5, (len(days), 3, 4))
    daily = xr.DataArray(values, {"time": days}, ("time", "lat", "lon"), name="rain")
    daily.to_netcdf(tmp_path / "rain.nc")

    def to_map(daily):
        return grid_levels(fit_grid(genextreme_kappa, annual_maxima(daily), "year"), 100)

    options = {"n_workers": 2, "threads_per_worker": 1, "dashboard_address": "127.0.0.1:0"}
    with (
        LocalCluster(host="127.0.0.1", **options) as cluster,
        Client(cluster),
        xr.open_dataarray(tmp_path / "rain.nc", chunks={"time": 1000, "lat": 2}) as stored,
    ):
        computed = to_map(stored).compute()
    with fit_warnings_ignored():
        xr.testing.assert_allclose(computed, to_map(daily))
    computed.to_netcdf(tmp_path / "levels.nc")


def test_every_route_matches_by_label():
    gev, loc = genextreme_kappa, xr.DataArray([10.0, 100.0], {"lat": [10, 20]}, "lat")
    rarity = 1 / stats.gumbel_r.sf(3)
    assert_allclose(gev.mean(0 * loc, loc[::-1]), loc + np.euler_gamma)
    assert_allclose(gev.return_period((loc + 3).to_series()[::-1], 0, loc), rarity)
    events, by_name = pd.DataFrame({"b": [103], "a": [13]}), pd.Series({"a": 10, "b": 100})
    assert_allclose(gev.return_period(events, 0, by_name), rarity)
    records, shapes = pd.DataFrame(simulated(size=(40, 2)), columns=["b", "a"]), by_name / -1000
    for data, held in [(records, shapes), (records.to_xarray().to_dataarray().T, shapes)]:
        assert_allclose(gev.fit(data, method="pwm", axis=0, fkappa=held)[0], [-0.1, -0.01])
    with pytest.warns(FitWarning, match="only lat = 10"):
        gev.return_period(loc + 3, 0, loc[:1])


def test_stations_in_another_order_are_refused():
    maxima = xr.DataArray(simulated(size=(40, 2)), {"name": ("site", ["a", "b"])}, ("year", "site"))
    with pytest.raises(ValueError, match="coordinates 'name' differ"):
        grid_periods(fit_grid(genextreme_kappa, maxima, "year"), maxima.max("year")[::-1])


@pytest.mark.parametrize("zeros", [False, True])
@pytest.mark.parametrize("lon", [5.1, 5.75, 5.99])
def test_interpolated_counts_are_taken_to_the_nearest_year(lon, zeros):
    values = simulated(kappa=-0.1, size=(60, 2), loc=40, scale=8)
    values[0, 0], values[1:3, 1] = np.nan, 0 if zeros else 40
    grid = xr.DataArray(values, {"lon": [5.0, 6.0]}, ("year", "lon"))
    site = fit_grid(genextreme_kappa, grid, "year", zeros=zeros).interp(lon=lon)
    whole = site.assign({name: site[name].round() for name in ("n", "n_zero") if name in site})
    found, wanted = grid_levels(site, 100), grid_levels(whole, 100)
    assert found.high.item() == wanted.high.item() < 2 * found.estimate.item()


def test_counts_that_no_fit_can_have_give_no_limits():
    params = fit_grid(genextreme_kappa, xr.DataArray(simulated(), dims="year"), "year")
    assert np.isnan(grid_levels(params.assign(n=0.6), 100).high.item())


@pytest.mark.parametrize(
    ("method", "kappa", "n"),
    [("mom", 1.01, 4), ("mom", 5.0, 45), ("mom", -0.4, 45), ("pwm", -1.2, 45)],
)
def test_a_shape_that_the_tables_do_not_reach_has_no_limits(method, kappa, n):
    values = xr.DataArray(simulated(size=(2, n)), dims=("cell", "year"))
    with fit_warnings_ignored():
        params = fit_grid(genextreme_kappa, values, "year", method)
    expected = grid_levels(params, 100, predictive=True)
    params["kappa"][0] = kappa
    found = grid_levels(params, 100, predictive=True)
    assert found[["low", "high", "predictive"]].isel(cell=0).to_dataarray().isnull().all()
    xr.testing.assert_allclose(found.isel(cell=1), expected.isel(cell=1))
