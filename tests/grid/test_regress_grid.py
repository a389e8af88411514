"""Grids with covariates."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from numpy.testing import assert_allclose

from gevstats import (
    FitWarning,
    RecordWarning,
    fit_grid,
    genextreme_kappa,
    grid_levels,
    grid_periods,
    regress,
    regress_grid,
)
from tests.support import both, fit_warnings_ignored, no_computing, simulated, warns_of

pytestmark = pytest.mark.filterwarnings("ignore:.*values_not_stored")
YEARS = np.arange(1971, 2021)
GMST = pd.Series(np.linspace(0, 1, 70) ** 2, range(1951, 2021), name="gmst")


def grid(dist=genextreme_kappa):
    values = simulated(dist, 0.1, (2, 3, 50), loc=40 + np.linspace(0, 4, 50))
    values[0, 1, :7] = np.nan
    coords = {"lat": [10, 20], "year": YEARS}
    return xr.DataArray(values, coords, ("lat", "lon", "year"), attrs={"units": "mm"})


@both
@pytest.mark.parametrize("lazy", [False, True])
@pytest.mark.parametrize(
    "form", [{"proportional": "gmst"}, {"loc": ["year", "local"], "scale": "gmst"}]
)
def test_each_cell_is_its_own_fit(dist, form, lazy):
    maxima = grid(dist)
    local = maxima.copy(data=np.random.default_rng(0).normal(size=maxima.shape))
    covariates = {"gmst": GMST, "local": local[::-1, :, ::-1].T}
    at = {"gmst": 0.8} if "proportional" in form else {"gmst": 0.8, "year": 2010, "local": 0.5}
    with no_computing():
        params = regress_grid(
            dist, maxima.chunk(year=20, lon=2) if lazy else maxima, "year", covariates, **form
        )
        levels, periods = grid_levels(params, [10, 100], at=at), grid_periods(params, 43, at=at)
    params, levels, periods = params.compute(), levels.compute(), periods.compute()
    assert levels.estimate.units == "mm" and levels.high.isnull().all()
    for cell in ({"lat": 0, "lon": 1}, {"lat": 1, "lon": 2}):
        model = regress(dist, maxima[cell], {"gmst": GMST, "local": local[cell]}, **form)
        assert {k: params[k][cell].item() for k in model.coefficients} == pytest.approx(
            model.coefficients
        )
        assert_allclose([params.pvalue[cell], params.n[cell]], [model.lr_test.pvalue, model.n])
        table = model.at(at).return_levels([10, 100], interval="delta")
        assert_allclose(
            [levels.estimate[cell], levels.se[cell]], [table.estimate, table.se], rtol=1e-6
        )
        assert_allclose(periods[cell], model.at(at).distribution.return_period(43), rtol=1e-6)


def test_a_bad_cell_has_a_status():
    maxima = grid()
    maxima[0, 0], maxima[1, 0], maxima[1, 1, 0], maxima[1, 2, 0] = np.nan, 5, -3, 9.97e36
    with (
        pytest.warns(RecordWarning, match="1 values are codes.*codes_left_out"),
        pytest.warns(FitWarning, match="3 have no fit"),
    ):
        params = regress_grid(genextreme_kappa, maxima, "year", proportional="year")
    names = np.array(params.status.flag_meanings.split())[params.status]
    assert names.tolist() == [
        ["too_few_values", "ok", "ok"],
        ["constant_data", "proportional_crosses_zero", "ok"],
    ]
    assert (params.kappa.isnull() == (params.status > 0)).all() and params.n[1, 2] == 49


def test_at_is_needed_checked_and_may_be_a_map(tmp_path):
    regress_grid(genextreme_kappa, grid(), "year", loc="year").to_netcdf(
        tmp_path / "a.nc", engine="scipy"
    )
    params = xr.load_dataset(tmp_path / "a.nc", engine="scipy")
    with pytest.raises(ValueError, match="lacks 'year'"):
        grid_levels(params)
    with pytest.raises(ValueError, match="no covariates"):
        grid_levels(fit_grid(genextreme_kappa, grid(), "year"), at={"year": 2000})
    with pytest.warns(FitWarning, match="outside the fitted range"):
        grid_periods(params, 50, at={"year": 2100})
    years = xr.DataArray([1980, 2000, 2010, 2020], dims="when")
    several = grid_levels(params, 10, interval="delta", at={"year": years})
    xr.testing.assert_allclose(
        several.isel(when=1), grid_levels(params, 10, interval="delta", at={"year": 2000})
    )


def test_a_year_without_its_covariate_is_named():
    with pytest.warns(RecordWarning, match="no value for 2020"):
        assert regress_grid(genextreme_kappa, grid(), "year", GMST[:-1], loc="gmst").n.max() == 49


def test_covariates_are_checked_as_for_one_record():
    with pytest.warns(RecordWarning, match=r"-99\.9 looks like a code"):
        regress_grid(
            genextreme_kappa, grid(), "year", GMST.mask(GMST.index == 1990, -99.9), loc="gmst"
        )
    local = GMST.rename_axis("year").to_xarray() + grid().lat
    params = regress_grid(genextreme_kappa, grid(), "year", {"t": local}, loc="t")
    with pytest.warns(FitWarning, match=r"range, 10\.[01].* to 11"):
        grid_levels(params, 10, at={"t": 20.5})


@both
@pytest.mark.parametrize("lazy", [False, True])
@pytest.mark.parametrize("form", [{"proportional": "gmst"}, {"loc": "gmst", "scale": "gmst"}])
def test_each_cell_has_its_own_fixed_shape(dist, form, lazy):
    maxima = grid(dist)
    by_cell = [[1.0, 0.95, np.nan], [-0.6, 0.0, 0.2]]
    shapes = xr.DataArray(by_cell, {"lat": [20, 10]}, ("lat", "lon")).T
    with no_computing(), fit_warnings_ignored():
        fkappa = shapes.chunk(lon=2) if lazy else shapes
        params = regress_grid(dist, maxima, "year", GMST, fkappa=fkappa, **form)
    params = params.compute()
    assert params.status.sel(lat=20, lon=2) == 14  # fixed_parameter_missing
    for lat, lon in [(20, 0), (20, 1), (10, 0), (10, 1), (10, 2)]:
        cell = {"lat": lat, "lon": lon}
        with fit_warnings_ignored():
            model = regress(dist, maxima.sel(cell), GMST, fkappa=shapes.sel(cell).item(), **form)
        found = {name: params[name].sel(cell).item() for name in model.coefficients}
        assert found == pytest.approx(model.coefficients, rel=1e-5)


def test_a_map_of_kappa_is_checked_and_may_add_a_dimension():
    def fitted(fkappa, **options):
        return regress_grid(genextreme_kappa, grid(), "year", loc="year", fkappa=fkappa, **options)

    tried = fitted(xr.DataArray([0.0, 0.1, 0.2, 0.3], dims="trial"), keep_data=True)
    assert_allclose(tried["loc"].isel(trial=1), fitted(0.1)["loc"])
    assert grid_levels(tried, 100, at={"year": 2000}).high.notnull().all()
    for fkappa, message in [
        (xr.DataArray([0.1, 1.2], {"lat": [10, 20]}), "unbounded for kappa above 1"),
        (xr.DataArray([0.1, 0.1], {"lat": [10, 30]}), "lat"),
        (xr.DataArray(0.0 * YEARS, {"year": YEARS}), "cannot vary along 'year'"),
        (np.zeros((2, 3)), "DataArray"),
    ]:
        with pytest.raises(ValueError, match=message):
            fitted(fkappa)


@pytest.mark.parametrize("units", ["degC", "\xb0F", "Celsius", "K", "mm"])
def test_proportional_needs_a_true_zero(units):
    heat = grid().assign_attrs(units=units)
    names = [] if units in ("K", "mm") else ["proportional_without_true_zero"]
    with warns_of(*names), no_computing():
        regress_grid(genextreme_kappa, heat.chunk(), "year", proportional="year")
    with warns_of(*names):
        model = regress(genextreme_kappa, heat[0, 0], proportional="year")
    assert set(names) <= {note.name for note in model.at(year=2000).notes}
    with warns_of():
        regress(genextreme_kappa, heat[0, 0], loc="year")
