"""Grids, in memory and with dask."""

from functools import partial

import numpy as np
import pytest
import xarray as xr
from numpy.testing import assert_allclose
from scipy import stats

from gevstats import (
    FitWarning,
    RecordWarning,
    fit_grid,
    genextreme_kappa,
    gevmin,
    grid_levels,
    grid_periods,
    regress_grid,
)
from gevstats._messages.raising import recorded_warnings
from gevstats._record.provenance import keep_warnings
from tests.support import FLOODS, fit_warnings_ignored, no_computing, quiet_fit, simulated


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
    with fit_warnings_ignored():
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
    with no_computing():
        lazy = fit_grid(genextreme_kappa, rain.chunk(chunks), dim="year")
    xr.testing.assert_allclose(lazy.compute(), params)
    assert lazy.status.dtype == lazy.compute().status.dtype


@pytest.mark.parametrize("lazy", [False, True])
def test_a_regional_shape_is_matched_by_name(rain, lazy):
    kappa = xr.DataArray([-0.2, 0.0, 0.1], {"lat": [50, 51, 52]})
    with fit_warnings_ignored():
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


def meanings(params):
    return np.array(params.status.flag_meanings.split())[params.status.values].tolist()


@pytest.mark.parametrize("calendar", ["standard", "360_day"])
def test_daily_values_are_not_annual(calendar):
    days = xr.date_range("2000", periods=1000, calendar=calendar, use_cftime=calendar != "standard")
    daily = xr.DataArray(simulated(size=1000), {"time": days}).chunk()
    with pytest.warns(RecordWarning, match="annual_maxima"), no_computing():
        fit_grid(genextreme_kappa, daily, "time")


@pytest.mark.parametrize(("fill", "attrs"), [(9.96921e36, {}), (-1.0, {"_FillValue": -1.0})])
def test_fill_values_are_missing_and_counted(fill, attrs):
    values = simulated(size=(3, 40)).astype(np.float32)
    values[0], values[1, :5] = fill, fill
    params = fit_grid(
        genextreme_kappa, xr.DataArray(values, dims=("x", "year"), attrs=attrs).chunk(), "year"
    )
    assert params.n.values.tolist() == [0, 35, 40]
    assert_allclose(params["loc"][1], genextreme_kappa.fit(values[1, 5:], method="pwm")[1])
    assert "_FillValue" not in params["loc"].attrs


@pytest.mark.parametrize("name", ["loc", "scale", "n"])
def test_a_name_that_the_result_needs(rain, name):
    for clashing in (rain.rename(lat=name), rain.assign_coords({name: 1})):
        with pytest.raises(ValueError, match=f"rename\\({name}="):
            fit_grid(gevmin, clashing, "year")
    assert "kappa" in fit_grid(genextreme_kappa, rain[2].rename(year=name), name)


def test_cells_that_need_care():
    values = simulated(size=(5, 40))
    values[0, :20], values[1, 3:], values[2, 0], values[3, 0] = 0, np.nan, 9999, -1e-9
    cells = xr.DataArray(values, dims=("x", "year")).chunk()
    assert meanings(fit_grid(genextreme_kappa, cells, "year"))[:3] == [
        "runs_dry",
        "short_record",
        "code_for_no_value",
    ]
    dry = fit_grid(genextreme_kappa, cells, "year", zeros=True)
    assert meanings(dry)[::3] == ["ok", "negative_with_zeros"]
    assert (dry.n[0], dry.n_zero[0]) == (40, 20)
    assert_allclose(dry.kappa[0], genextreme_kappa.fit(values[0, 20:], method="pwm")[0])


@pytest.mark.parametrize("fit", [fit_grid, partial(regress_grid, loc="year")])
def test_an_earlier_warning_is_not_raised_again(fit):
    values = simulated(size=(2, 40))
    values[0, 0], values[1, 0] = -9999, 9999
    grid = xr.DataArray(values, {"year": range(1981, 2021)}, ("x", "year"))
    with recorded_warnings(quiet=True) as raised:
        expected = fit(genextreme_kappa, grid, "year")
    assert raised[0].name == "codes_left_out"

    keep_warnings(grid, raised[:1])
    with pytest.warns(FitWarning, match="1 need care") as caught:
        params = fit(genextreme_kappa, grid, "year")
    assert len(caught) == 1
    xr.testing.assert_identical(params, expected)

    grid[0, 1] = -9999
    with (
        pytest.warns(RecordWarning, match="2 values.*codes_left_out"),
        pytest.warns(FitWarning, match="1 need care"),
    ):
        fit(genextreme_kappa, grid, "year")


def test_dimensions_are_pooled(rain):
    params = fit_grid(genextreme_kappa, rain[2:].chunk(lon=1), ["year", "lon"])
    assert_allclose(params.kappa, genextreme_kappa.fit(rain[2], method="pwm")[0])
    assert params.n == 160


def test_a_map_of_shapes_in_another_order(rain):
    kappa = xr.DataArray([0.1, 0.0, -0.2], {"lat": np.float32([52, 51, 50]) + np.float32(1e-6)})
    assert_allclose(
        fit_grid(gevmin, rain.chunk(), "year", fkappa=kappa).kappa[:, 3], [-0.2, 0, 0.1]
    )
    with pytest.raises(ValueError, match="not on one grid"):
        fit_grid(gevmin, rain, "year", fkappa=kappa[:2])


def test_a_temperatures_scale_is_a_difference_and_the_projection_is_kept(rain):
    heat = rain[2].assign_attrs(units="degC", grid_mapping="crs").assign_coords(crs=0)
    params = fit_grid(genextreme_kappa, heat, "year")
    assert (
        params.scale.units_metadata
        == grid_levels(params).se.units_metadata
        == "temperature: difference"
    )
    assert params["loc"].units_metadata == "temperature: on_scale"
    assert {each.grid_mapping for each in [*params.values(), grid_periods(params, 20)]} == {"crs"}
    assert "crs" in params.coords


@pytest.mark.clients
@pytest.mark.filterwarnings("ignore")
def test_pint_and_xclim_units(rain):
    import pint
    from xclim.core.units import convert_units_to

    heat = rain[2].copy(data=pint.UnitRegistry().Quantity(rain[2].values, "degC"))
    params = fit_grid(genextreme_kappa, heat.drop_attrs(), "year")
    assert_allclose(convert_units_to(params.scale, "K"), params.scale)
    assert_allclose(convert_units_to(params["loc"], "K"), params["loc"] + 273.15)


def test_a_prior_on_a_level_needs_plain_years():
    values, prior = xr.DataArray(FLOODS, dims="year"), {100: stats.norm(2900, 300)}
    with pytest.raises(ValueError, match="prior on a level"):
        fit_grid(genextreme_kappa, values, "year", "gmle", prior=prior, zeros=True)
