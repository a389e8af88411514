"""The form is not the data: another order, container or chunking gives the same, or is refused."""

import warnings

import dask.array
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from gevstats import (
    FitWarning,
    RecordWarning,
    analyze,
    annual_maxima,
    annual_minima,
    fit_grid,
    gevmin,
    grid_levels,
    grid_periods,
    regress,
    regress_grid,
)
from gevstats import genextreme_kappa as GEV
from tests.support import seeds, simulated

YEARS = pd.RangeIndex(1971, 2021, name="year")
GMST = pd.Series(np.linspace(0, 1.2, 50) ** 2, YEARS, name="gmst")
NAMES = list("ABCD")


def shuffled(labelled, rng):
    if hasattr(labelled, "iloc"):
        return labelled.iloc[np.ix_(*map(rng.permutation, labelled.shape))[0].ravel()]
    return labelled.isel({dim: rng.permutation(size) for dim, size in labelled.sizes.items()})


def dated(series):
    return series.set_axis(pd.to_datetime(series.index.astype(str) + "-06-01").rename("time"))


FORMS = {
    "as it is": lambda x: x,
    "a column": pd.Series.to_frame,
    "an array": pd.Series.to_xarray,
    "an array of one cell": lambda x: x.to_xarray().expand_dims(lat=[5.0], axis=1).expand_dims("z"),
    "lazy": lambda x: x.to_xarray().chunk(7),
    "dated": dated,
    "text labels": lambda x: x.set_axis(x.index.astype(str)),
    "a further level": lambda x: pd.concat({"run": x}, names=["member"]),
    "nullable": lambda x: x.astype("Float64"),
}
forms = st.sampled_from(list(FORMS))


def outcome(call):
    with warnings.catch_warnings(record=True, action="always") as caught:
        return call(), sorted(str(each.message) for each in caught)


@given(seeds, forms, forms, st.sampled_from([None, np.nan, 8888.0, 0.0]))
def test_one_record_in_any_form(seed, form, covariate_form, odd):
    rng, record = (
        np.random.default_rng(seed),
        (simulated(size=50, seed=seed % 50) + 3 * GMST).rename("x"),
    )
    if odd is not None:
        record[1990] = odd
    other, gmst = FORMS[form](shuffled(record, rng)), FORMS[covariate_form](shuffled(GMST, rng))
    for call in (
        lambda x, c: analyze(GEV, x).params,
        lambda x, c: list(regress(GEV, x, {"gmst": c}, loc="gmst", fkappa=0).coefficients.values()),
    ):
        found, texts = outcome(lambda call=call: call(other, gmst))
        wanted, wanted_texts = outcome(lambda call=call: call(record, GMST))
        assert_allclose(found, wanted, rtol=1e-6)
        assert texts == wanted_texts


def stations(seed=0):
    values = simulated(size=(50, 4), seed=seed) * [1, 2, 3, 4]
    return xr.DataArray(values, {"year": YEARS, "station": NAMES}, ("year", "station"))


@given(seeds, st.booleans(), st.booleans(), st.sampled_from([None, 1, 9]))
@pytest.mark.filterwarnings("ignore::gevstats.FitWarning")
def test_a_grid_in_any_form(seed, turned, padded, chunks):
    rng, grid = np.random.default_rng(seed), stations(seed % 20)
    grid[3, 1], grid[4, 2] = 8888, np.nan
    warming = GMST.to_xarray() * xr.DataArray([1, 2, 3, 4], {"station": NAMES})

    def answers(grid, warming, event):
        params = fit_grid(GEV, grid, [dim for dim in grid.dims if dim != "station"])
        trends = regress_grid(GEV, grid, "year", {"t": warming}, loc="t", fkappa=0).squeeze()
        maps = [params.status, grid_periods(params, event), trends.loc_t, trends.status]
        return [each.sel(station=NAMES).to_numpy() for each in maps]

    def reformed(array):
        array = shuffled(array.T if turned else array, rng)
        return (
            array.chunk(dict.fromkeys(array.dims, max(chunks, array.size // 40)))
            if chunks
            else array
        )

    other = reformed(grid).expand_dims("member") if padded else reformed(grid)
    found = answers(other, reformed(warming), reformed(grid.max("year", keep_attrs=False)))
    assert_allclose(found, answers(grid, warming, grid.max("year")), rtol=1e-6)


@given(st.permutations("ABCDE"), st.booleans(), st.booleans())
def test_labels_that_nearly_agree_give_no_other_number(labels, as_frame, as_array):
    loc = pd.Series([20.0, 40, 60, 80], NAMES)
    event = pd.Series({"A": 30.0, "B": 70, "C": 75, "D": 160, "E": 160})[labels[:4]]
    if as_frame:
        loc, event = (pd.DataFrame({"now": each, "later": each}) for each in (loc, event))
    elif as_array:
        event = event.rename_axis("site").to_xarray()
    try:
        found, texts = outcome(lambda: GEV.sf(loc=loc, x=event, kappa=0, scale=10))
    except ValueError as error:
        assert "E" in labels[:4] and "different positions" in str(error)
    else:
        if "E" in labels[:4]:
            assert "by position" in texts[0]
        else:
            assert_allclose(
                found.reshape(4, -1)[:, 0], -np.expm1(-np.exp(-np.array([1, 3, 1.5, 8])))
            )


@given(seeds)
def test_pooled_members_in_any_order(seed):
    warming = xr.concat(
        [GMST.to_xarray() * k for k in (0.5, 2.5, 1)], pd.Index([1001, 1011, 1021], name="run")
    )
    maxima, rng = 2 * warming + simulated(size=(3, 50)), np.random.default_rng(seed)
    found = regress(
        GEV,
        shuffled(maxima, rng).to_series(),
        {"t": shuffled(warming, rng).T.to_series()},
        loc=["t", "year"],
        block_years=1,
    )
    plain = {"t": np.ravel(warming), "year": np.tile(YEARS, 3)}
    wanted = regress(GEV, np.ravel(maxima), plain, loc=["t", "year"])
    assert found.coefficients == pytest.approx(wanted.coefficients, rel=1e-6)


def test_pooled_members_are_named():
    with pytest.warns(RecordWarning, match="ensemble, pass block_years=1"):
        analyze(GEV, stations().to_series())


def test_coordinates_that_are_lazy_or_floats():
    grid = stations().drop_vars("station").assign_coords(name=("station", NAMES))
    with pytest.raises(ValueError, match="'name' differ"):
        grid_periods(fit_grid(GEV, grid.chunk(), "year"), grid.max("year")[::-1])
    numbered = stations().assign_coords(station=6335020.0 + np.arange(4))
    with pytest.raises(ValueError, match="label 6335021"):
        grid_periods(fit_grid(GEV, numbered, "year"), numbered.max("year")[[0, 2, 3]])


@pytest.mark.filterwarnings("ignore:The limits of a grid")
def test_the_dimensions_that_we_store_are_matched_by_label():
    trends, at = regress_grid(GEV, stations(), "year", loc="year"), {"year": 2000}
    reordered = trends.sortby("coefficient")
    xr.testing.assert_allclose(grid_levels(reordered, at=at).se, grid_levels(trends, at=at).se)


@pytest.mark.filterwarnings("ignore:The limits of a grid")
def test_other_names_for_a_dimension():
    grid = stations()
    with pytest.raises(ValueError, match="Rename"):
        fit_grid(GEV, grid, "year", fkappa=xr.DataArray(np.zeros(4), dims="site"))
    warming = GMST.to_xarray() * xr.DataArray([1, 2, 3, 4], {"station": NAMES})
    timed = warming.rename(year="time").assign_coords(time=dated(GMST).index)
    trends, wanted = (regress_grid(GEV, grid, "year", {"t": t}, loc="t") for t in (timed, warming))
    xr.testing.assert_allclose(trends.loc_t, wanted.loc_t)
    climates = xr.DataArray([0.1, 0.2, 0.3, 0.4], {"climate": list("wxyz")})
    assert grid_levels(trends, 10, at={"t": climates}).estimate.size == 16


@pytest.mark.filterwarnings("ignore:The limits of a grid")
def test_each_cell_has_its_own_years_and_covariates():
    grid = stations().where((stations().year > 1990) | (stations().station != "B"))
    with pytest.warns(FitWarning, match="1975 is outside the fitted range, 1991"):
        grid_levels(regress_grid(GEV, grid, "year", loc="year"), 10, at={"year": 1975})
    local = (GMST.to_xarray() + 0 * grid).where(grid.year != 2000)
    lazy = regress_grid(GEV, grid.chunk(), "year", {"t": local}, loc="t").status
    assert {lazy.flag_meanings.split()[code] for code in lazy.values} == {"year_without_covariate"}


def test_masks_and_fills():
    values = simulated(gevmin, size=40)
    lazy = dask.array.ma.masked_equal(dask.array.from_array(np.append(values, -5.0)), -5.0)
    stated = xr.DataArray(np.append(values, -5.0), attrs={"_FillValue": -5.0})
    for data in (lazy, stated):
        assert_allclose(gevmin.fit(data, nan_policy="omit"), gevmin.fit(values))
    days = pd.date_range("2001", "2002-12-31")
    masked = dask.array.ma.masked_equal(
        dask.array.from_array(np.append(np.ones(729), 7.0), 400), 7.0
    )
    assert annual_maxima(xr.DataArray(masked, {"time": days}), min_coverage=0.9).max() == 1
    zeros = xr.DataArray(np.zeros(730, "i2"), {"time": days}, attrs={"missing_value": 1e20})
    assert annual_minima(zeros.assign_attrs(scale_factor=1.0, add_offset=0.0)).max() == 0


def test_other_units():
    record = stations().isel(station=0).assign_attrs(units="K")
    event = xr.DataArray(15.0, attrs={"units": "degC"})
    trend = regress(GEV, record, loc="year")
    for ask in (
        analyze(GEV, record).return_periods,
        lambda x: analyze(GEV, record).design_life(50, level=x),
        lambda x: trend.attribution(x, {"year": 2020}, {"year": 1971}, n_resamples=200),
        lambda x: grid_periods(fit_grid(GEV, record, "year"), x),
    ):
        with pytest.warns(FitWarning, match="K and degC"):
            ask(event)
        ask(event.assign_attrs(units="kelvin"))


def test_no_delta_limits_on_a_bound():
    with pytest.warns(FitWarning):
        params = fit_grid(GEV, stations()[:9], "year", "mle", kappa_bounds=(0.4, 0.45))
    on_bound = params.kappa.isin([0.4, 0.45])
    assert on_bound.any()
    assert (grid_levels(params, 100, interval="delta").high.isnull() == on_bound).all()


def test_a_legacy_generator_in_a_test_of_fit():
    analysis = analyze(GEV, simulated(), "mom")
    first, second = (analysis.goodness_of_fit(64, rng=np.random.RandomState(0)) for _ in "12")
    assert first.ad == second.ad


def test_years_in_a_coordinate_that_is_no_index():
    grid = stations().rename(year="obs").drop_vars("obs").assign_coords(year=("obs", YEARS))
    wanted = regress(GEV, stations()[:, 0], GMST, loc="gmst").coefficients["loc_gmst"]
    assert_allclose(regress_grid(GEV, grid, "obs", GMST[::-1], loc="gmst").loc_gmst[0], wanted)
    assert_allclose(
        regress(GEV, grid[:, 0], GMST[::-1], loc="gmst").coefficients["loc_gmst"], wanted
    )


def test_pooled_months_are_not_members():
    monthly = xr.DataArray(simulated(size=(50, 12)), {"year": YEARS, "month": range(1, 13)})
    with pytest.warns(RecordWarning, match="block_years=1/12"):
        fit_grid(GEV, monthly, ["year", "month"])
    assert fit_grid(GEV, monthly, ["month", "year"], block_years=1 / 12).status == 0
