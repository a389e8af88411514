"""Grids, in memory and with dask."""

import dask
import numpy as np
import pytest
import xarray as xr
from numpy.testing import assert_allclose

from gevstats import FitWarning, fit_grid, genextreme_kappa, gevmin
from tests.support import cautions_ignored, quiet_fit, simulated


@pytest.fixture
def rain():
    values = simulated(kappa=-0.1, size=(3, 40, 4))
    values[0, :, 0] = np.nan
    values[0, :, 1] = 2
    values[1, :5, 1] = np.nan
    coords = {"lat": ("lat", [50, 51, 52], {"units": "degrees_north"}), "year": range(1980, 2020)}
    attrs = {"units": "mm", "standard_name": "precipitation_amount"}
    return xr.DataArray(values, coords, ("lat", "year", "lon"), attrs=attrs)


@pytest.fixture
def params(rain):
    with cautions_ignored():
        return fit_grid(genextreme_kappa, rain, dim="year")


def test_values_counts_and_status(rain):
    with pytest.warns(FitWarning, match="12 series, 2 have no fit"):
        params = fit_grid(genextreme_kappa, rain, "year", "mle")
    truth = quiet_fit(genextreme_kappa, rain.values, axis=1, nan_policy="omit")
    assert_allclose(params[["kappa", "loc", "scale"]].to_dataarray(), truth)
    assert params.n.values[:2, :2].tolist() == [[0, 40], [40, 35]]
    meaning = dict(zip(params.status.flag_values, params.status.flag_meanings.split(), strict=True))
    assert [meaning[code] for code in params.status.values[0, :3]] == [
        "too_few_values",
        "constant_data",
        "ok",
    ]


def test_coordinates_and_units_carry_over(params):
    assert params.lat.units == "degrees_north"
    assert params["loc"].units == params.scale.units == "mm"
    assert "standard_name" not in params["loc"].attrs
    assert "year" not in params.coords


@pytest.mark.parametrize("chunks", [{"lat": 1}, {"year": 7}, {"year": 10, "lon": 2}])
def test_dask_input_stays_lazy(rain, params, chunks):
    def refuse(*args, **kwargs):
        raise AssertionError("computed too early")

    with dask.config.set(scheduler=refuse):
        lazy = fit_grid(genextreme_kappa, rain.chunk(chunks), dim="year")
    xr.testing.assert_allclose(lazy.compute(), params)
    assert lazy.status.dtype == lazy.compute().status.dtype


@pytest.mark.parametrize("lazy", [False, True])
def test_a_regional_shape_is_matched_by_name(rain, lazy):
    kappa = xr.DataArray([-0.2, 0.0, 0.1], {"lat": [50, 51, 52]})
    with cautions_ignored():
        params = fit_grid(gevmin, rain.chunk(lon=2) if lazy else rain, "year", fkappa=kappa)
    truth = quiet_fit(gevmin, rain[2, :, 3], method="pwm", fkappa=0.1)
    assert_allclose(params[["kappa", "loc", "scale"]].to_dataarray()[:, 2, 3], truth)


def test_a_gumbel_method_takes_a_map_of_zeros_and_gaps(rain):
    kappa = xr.DataArray([np.nan, 0, 0], {"lat": [50, 51, 52]})
    params = fit_grid(genextreme_kappa, rain.chunk(lon=2), "year", "cml", fkappa=kappa)
    assert_allclose(params.kappa[:, 3], kappa)


def test_one_cell_and_quantiles():
    depths = xr.DataArray([71.4, 110.5, 169.4], {"aep": [0.5, 0.1, 0.01]})
    params = fit_grid(genextreme_kappa, depths, "aep", "quantile", aep=depths.aep)
    assert_allclose(params.kappa, -0.0888444919)


def test_mistakes_show_before_any_computing(rain):
    lazy = rain.chunk(lat=1)
    with pytest.raises(ValueError, match="dimensions"):
        fit_grid(gevmin, lazy, "time")
    with pytest.raises(ValueError, match="Unknown method"):
        fit_grid(gevmin, lazy, "year", "best")
    with pytest.raises(TypeError, match="DataArray on the same grid"):
        fit_grid(gevmin, lazy, "year", fkappa=np.zeros(4))
    with pytest.raises(TypeError, match="Select one variable"):
        fit_grid(gevmin, lazy.to_dataset(name="rain"), "year")


@pytest.mark.clients
def test_netcdf(params, tmp_path):
    params.to_netcdf(tmp_path / "params.nc")
    xr.testing.assert_identical(xr.load_dataset(tmp_path / "params.nc"), params)


@pytest.mark.clients
@pytest.mark.filterwarnings("ignore::ResourceWarning")
def test_on_a_cluster(rain, params):
    from distributed import Client, LocalCluster

    options = {"n_workers": 2, "threads_per_worker": 1, "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(host="127.0.0.1", **options) as cluster, Client(cluster):
        computed = fit_grid(genextreme_kappa, rain.chunk(lat=1, year=20), "year").compute()
    xr.testing.assert_allclose(computed, params)
