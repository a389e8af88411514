"""Shrunk grids, held against `analyze_sites` and against the formulas written out in full."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from numpy.testing import assert_allclose
from scipy import linalg, stats

from gevstats import FitWarning, analyze_sites, fit_grid, gevmin, grid_levels, grid_periods
from gevstats import genextreme_kappa as GEV
from gevstats._grid import tiles
from gevstats._studies.sites.jackknife import jackknife
from tests.support import both, fit_warnings_ignored, no_computing, simulated

BOTH = ["lat", "lon"]
pytestmark = pytest.mark.filterwarnings("ignore:numpy.ndarray size", "ignore:.*series_need_care")


def rain(rows=9, columns=11, dist=GEV, seed=0):
    """A simulated map, with a wetter east, gaps, and a sea in one corner."""
    values = simulated(dist, -0.05, (30, rows, columns), seed, loc=100, scale=8)
    values = 100 + (values - 100) * np.linspace(0.7, 1.5, columns)
    values[np.random.default_rng(seed).random(values.shape) < 0.05] = np.nan
    values[:, :2, :3] = np.nan
    coords = {"year": range(1991, 2021), "lat": np.arange(rows), "lon": np.arange(columns)}
    return xr.DataArray(values, coords, attrs={"units": "mm"})


def status_of(params, **cell):
    names = dict(zip(params.status.flag_values, params.status.flag_meanings.split(), strict=True))
    return names[int(params.status.isel(cell))]


def test_the_box_of_neighbours_follows_the_formulas():
    grid = rain()
    land = grid.notnull().any("year").to_numpy()
    series = jackknife(grid.to_numpy()[:, land], relative=False)
    n, e = series.n, series.errors
    y = series.moments - (series.bias.mean(axis=1) * [0, 1, 1])[:, None] / n
    where = np.argwhere(land)
    near = abs(where[:, None] - where).max(axis=2) <= 2
    operators = [np.eye(n.size) - n / n.sum(), np.eye(n.size) - near * n / (near @ n)[:, None]]
    contrasts = np.concatenate([y[1:] @ operator.T for operator in operators])
    d = np.concatenate([e[1:] @ operator.T for operator in operators])
    lam, u = linalg.eigh((n * contrasts) @ contrasts.T, np.einsum("ati,bti,i->ab", d, d, n))
    u *= np.sqrt(n.size)
    z = u.T @ contrasts
    spread = np.maximum(lam[:, None], (n * z**2) @ near / near.sum(axis=1))
    share = 1 / (1 + np.maximum(spread - 1, 0) * n / n.mean())
    step = np.einsum("ati,bti,i->ab", e, d, n) / n.size @ u @ (share * z)
    l2 = np.exp(series.moments[1])
    expected = GEV.from_lmoments(y[0] - step[0] * l2, np.exp(y[1] - step[1]), y[2] - step[2])

    params = fit_grid(GEV, grid, "year", shrink=BOTH)
    assert_allclose(
        [params[name].values[land] for name in ("kappa", "loc", "scale")], expected, 1e-6
    )
    assert params.kappa.isnull().equals(xr.DataArray(~land, params.kappa.coords))


@both
@pytest.mark.parametrize("placed", [False, True])
def test_one_dimension_is_a_network_of_sites(dist, placed):
    table = (
        (200 + rain(dist=dist)).isel(lat=slice(2, 6)).stack(site=BOTH).drop_vars(["site", *BOTH])
    )
    lon, lat = np.random.default_rng(0).uniform(0, 50, (2, 44))
    positions = pd.DataFrame({"lon": lon, "lat": lat}) if placed else None
    stations = table.assign_coords(lon=("site", lon), lat=("site", lat)) if placed else table
    params = fit_grid(dist, stations.chunk(site=7), "year", shrink="site", relative=True)
    maps = grid_levels(params, [10, 100], predictive=True).compute()
    with fit_warnings_ignored():
        sites = analyze_sites(
            dist, table.to_pandas(), shrink=True, relative=True, positions=positions
        )
    levels = sites.return_levels([10, 100], predictive=True)
    for name in ("estimate", "low", "high", "predictive", "own", "variance_left"):
        assert_allclose(maps[name].T.values.ravel(), getattr(levels, name), rtol=1e-6)


def test_the_limits_are_a_single_site_s_narrowed_as_the_manual_says():
    params = fit_grid(GEV, rain(), "year", shrink=BOTH)
    levels = grid_levels(params, 100)
    as_single = params[["kappa", "loc", "scale", "n"]]
    as_single.attrs = {name: value for name, value in params.attrs.items() if name != "shrink"}
    single = grid_levels(as_single, 100)
    root = np.sqrt(levels.variance_left)
    # The upper limit gives the normal half-width, from which the lower one follows.
    up, single_up = levels.high - levels.estimate, single.high - single.estimate
    half = (up / root / single_up**root) ** (1 / (1 - root))
    down = root * half * ((single.estimate - single.low) / half) ** (root**4)
    assert_allclose(levels.estimate - levels.low, down, rtol=1e-6)


def test_it_stays_lazy_and_depends_on_no_chunk_or_tile(monkeypatch):
    grid = rain()
    expected = grid_levels(fit_grid(GEV, grid, "year", shrink=BOTH), 100)
    monkeypatch.setattr(tiles, "_VALUES_IN_TILE", 30 * 16)
    with no_computing():
        chunked = grid.transpose("lon", "year", "lat").chunk(year=7, lat=2, lon=5)
        lazy = grid_levels(fit_grid(GEV, chunked, "year", shrink=BOTH), 100)
    xr.testing.assert_allclose(lazy.compute().transpose(*expected.high.dims), expected, rtol=1e-8)
    xr.testing.assert_allclose(grid_levels(fit_grid(GEV, grid, "year", shrink=BOTH), 100), expected)


@pytest.mark.parametrize("lazy", [False, True])
def test_other_dimensions_are_shrunk_apart(lazy):
    members = xr.concat([rain(), 3 * rain(seed=1)], pd.Index(["a", "b"], name="model"))
    params = fit_grid(GEV, members.chunk(model=1) if lazy else members, "year", shrink=BOTH)
    alone = fit_grid(GEV, members.sel(model="b"), "year", shrink=BOTH)
    xr.testing.assert_allclose(grid_levels(params, 100).sel(model="b"), grid_levels(alone, 100))


@pytest.mark.filterwarnings("ignore:Consolidated metadata")
@pytest.mark.parametrize("kind", ["netcdf", "zarr"])
def test_levels_outlive_storage_and_selection(kind, tmp_path):
    pytest.importorskip("zarr" if kind == "zarr" else "netCDF4")
    params = fit_grid(gevmin, rain(dist=gevmin), "year", shrink=BOTH, relative=True)
    getattr(params, f"to_{kind}")(tmp_path / "fit")
    stored = xr.load_dataset(tmp_path / "fit", engine="zarr" if kind == "zarr" else None)
    expected = grid_levels(params, 100)
    for part in ({"lat": 4, "lon": 5}, {"lon": slice(2, 6)}):
        xr.testing.assert_allclose(grid_levels(stored.isel(part), 100), expected.isel(part))
    assert_allclose(grid_periods(stored, expected.estimate.squeeze())[2:], 100)
    with pytest.raises(ValueError, match="lacks"):
        grid_levels(stored[["kappa", "loc", "scale", "n"]], 100)


def test_an_unusable_cell_keeps_its_fit_and_its_limits():
    grid = rain()
    grid[9:, 5, 5] = np.nan
    grid[:, 6, 6] = grid[:, 6, 6] - 103
    grid[3, 7, 7] = 450
    with pytest.warns(FitWarning, match="not_shrunk") as caught:
        params = fit_grid(GEV, grid, "year", shrink=BOTH, relative=True)
    assert len(caught) == 1
    statuses = [status_of(params, lat=i, lon=i) for i in (5, 6, 7)]
    assert statuses == ["short_record", "not_shrunk", "value_far_from_rest"]
    levels = grid_levels(params, 100)
    alone = grid_levels(fit_grid(GEV, grid, "year"), 100)
    cells = {"lat": xr.DataArray([5, 6]), "lon": xr.DataArray([5, 6])}
    xr.testing.assert_allclose(levels[list(alone)].isel(cells), alone.isel(cells))
    xr.testing.assert_allclose(levels.own, alone.estimate)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"method": "mle"}, "untested"),
        ({"zeros": True}, "untested"),
        ({"fkappa": 0}, "untested"),
        ({"shrink": "year"}, "one or two"),
        ({"shrink": True}, "one or two"),
        ({"dim": ["year", "lat"], "shrink": "lon"}, "one dimension of years"),
        ({"shrink": None, "relative": True}, "relative is for shrinkage"),
    ],
)
def test_what_was_not_tested_is_refused(options, cause):
    with pytest.raises(ValueError, match=cause):
        fit_grid(GEV, rain(), **{"dim": "year", "shrink": BOTH, **options})


def test_a_map_that_is_nearly_all_sea():
    island = rain(3, 4)
    with pytest.raises(ValueError, match="needs 8 series"):
        fit_grid(GEV, island, "year", shrink=BOTH)
    lazy = fit_grid(GEV, island.chunk(), "year", shrink=BOTH).compute()
    assert status_of(lazy, lat=2, lon=2) == "not_shrunk" and lazy.kappa.equals(lazy.own_kappa)


@pytest.mark.parametrize("shared", [0.0, 0.6, 1.2, 3.0])
def test_pooling_series_that_rise_together_is_flagged(shared):
    rng = np.random.default_rng(0)
    values = 100 + rng.gumbel(size=(9, 60)) + shared * rng.gumbel(size=60)
    correlation = stats.spearmanr(values, axis=1).statistic[np.triu_indices(9, 1)].mean()
    grid = xr.DataArray(values, {"year": range(1961, 2021)}, ["cell", "year"]).chunk()
    status = status_of(fit_grid(GEV, grid, ["cell", "year"]))
    assert (status == "pooled_series_correlated") == (correlation > 0.5) == (shared > 1)
