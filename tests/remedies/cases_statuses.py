"""The remedies for the statuses of a fit, alone or in a grid. The data are simulated."""

import numpy as np
import pandas as pd
import xarray as xr

from gevstats import analyze, annual_maxima, fit_grid, grid_levels, regress, regress_grid
from gevstats import genextreme_kappa as gev
from gevstats._messages import statuses
from gevstats._messages.statuses import STATUSES
from tests.remedies.records import (
    YEARS,
    as_file,
    changed,
    differences,
    dry,
    floods,
    isolated,
    like_days,
    running_totals,
    seasonal,
    with_attrs,
    with_lost_extreme,
)
from tests.remedies.support import ByCommand, InPython

WARMING = pd.Series(np.linspace(0, 1, len(YEARS)), YEARS, name="warming")
NEARLY_WARMING = WARMING + 1e-3 * np.sin(YEARS)


def case(flag, provoke, follow):
    return InPython(STATUSES[flag], provoke, follow)


def fit(make, **options):
    return lambda: gev.fit(make(), **options)


def by_options(flag, make, options, remedy, words, flags):
    """Return the cases of a remedy that is another option of the fit, and a flag."""
    return [
        case(flag, fit(make, **options), fit(make, **options | remedy)),
        ByCommand(STATUSES[flag], as_file(make), f"maxima --return-periods 10 {words}", flags),
    ]


def as_grid(record):
    """Return a grid of two cells that both have this record."""
    coords = {"time": record.index.to_numpy()}
    values = np.column_stack([record, record])
    return xr.DataArray(values, coords, ("time", "x"), attrs=record.attrs)


def grid(make, **options):
    return lambda: fit_grid(gev, as_grid(make()), "time", **options)


def in_1990(value):
    return lambda: changed(floods(), 1990, value)


def of_lazy_blocks(make, **options):
    """Return a call that fits the maxima which dask took, and so learns their statuses late."""
    return lambda: fit_grid(
        gev, annual_maxima(as_grid(make()).chunk(), **options).compute(), "year"
    )


def bounded_with_outlier():
    return changed(floods(kappa=0.8), 1990, 150.0)


def bounded():
    return floods(kappa=1.3)


def heavy():
    return floods(kappa=-1.5)


def far_from_zero():
    return floods() + 5000


def tied():
    return pd.Series([1.0, 1, 1, 1, 1, 1, 2, 3, 5, 10], YEARS[:10], name="flow")


def all_but_one_tied():
    return pd.Series([5.0] * 9 + [9], YEARS[:10], name="flow")


def with_both(second):
    covariates = {"warming": WARMING, "second": second}
    return lambda: regress(gev, floods(), covariates, loc=["warming", "second"])


def with_warming(make=floods):
    return regress(gev, make(), WARMING, loc="warming")


def grid_with_covariate(warming):
    covariates = {"warming": as_grid(warming)}
    return lambda: regress_grid(gev, as_grid(floods()), "time", covariates, loc="warming")


def both_signs():
    return floods() - 100


def kept_grid(years=YEARS):
    return fit_grid(gev, as_grid(floods(years)), "time", "mle", fkappa=0, keep_data=True)


def from_quantiles(values, **options):
    return lambda: gev.from_quantiles(values, **options)


CASES = [
    *by_options(
        statuses.BEYOND_END_POINT,
        bounded_with_outlier,
        {"method": "pwm"},
        {"method": "mps"},
        "",
        "--method mps",
    ),
    ByCommand(
        STATUSES[statuses.BEYOND_END_POINT],
        as_file(bounded_with_outlier),
        "maxima --method hpwm --eta 0",
        "--method mps",
    ),
    *by_options(
        statuses.OUTSIDE_APPROXIMATION,
        bounded,
        {"method": "pwm-hosking"},
        {"method": "pwm"},
        "--method pwm-hosking",
        "--method pwm",
    ),
    case(statuses.FIXED_FAR, fit(floods, floc=0), fit(floods)),
    *by_options(
        statuses.MIX_BIASED,
        far_from_zero,
        {"method": "mix"},
        {"method": "mom", "fkappa": 0},
        "--method mix",
        "--method mom --fkappa 0",
    ),
    *by_options(statuses.NO_MEAN, heavy, {}, {"method": "pwm"}, "--method mle", "--method pwm"),
    *by_options(statuses.ON_BOUND, bounded, {}, {"fkappa": 0.5}, "--method mle", "--fkappa 0.5"),
    *by_options(statuses.ON_BOUND, bounded, {}, {"method": "pwm"}, "--method mle", "--method pwm"),
    case(
        statuses.NOT_THE_MAXIMUM,
        fit(floods, optimizer=lambda *_, **__: [0.0, 100, 40]),
        fit(floods),
    ),
    *by_options(
        statuses.PRIOR_CONFLICT,
        heavy,
        {"method": "gmle"},
        {"method": "mle"},
        "--prior kappa:0.2:0.05",
        "--method mle",
    ),
    case(statuses.SHORT_RECORD, grid(lambda: floods(YEARS[:9])), grid(lambda: floods(YEARS[:10]))),
    case(statuses.RUNS_DRY, grid(dry), grid(dry, zeros=True)),
    case(statuses.CODE_FOR_NO_VALUE, grid(in_1990(9999)), grid(in_1990(np.nan))),
    case(statuses.NEARLY_DEPENDENT, with_both(NEARLY_WARMING), with_warming),
    case(
        statuses.QUANTILE_MISSED,
        from_quantiles([67, 89, 105, 122, 196, 197], return_period=[2, 5, 10, 20, 50, 100]),
        from_quantiles([67, 89, 105], return_period=[2, 5, 10]),
    ),
    case(statuses.COARSE_VALUES, grid(lambda: 40 * (floods() / 40).round()), grid(floods)),
    case(
        statuses.NO_COVARIATE,
        grid_with_covariate(changed(WARMING, 1990, np.nan)),
        grid_with_covariate(WARMING),
    ),
    case(
        statuses.SELECTED_VALUES,
        grid(isolated),
        grid(lambda: changed(isolated(), [1913, 1937], np.nan)),
    ),
    case(
        statuses.SEASONAL,
        grid(seasonal, block_years=1 / 12),
        lambda: fit_grid(gev, annual_maxima(as_grid(seasonal())), "year"),
    ),
    case(
        statuses.NOT_INDEPENDENT,
        lambda: fit_grid(gev, as_grid(like_days()).drop_vars("time"), "time"),
        lambda: fit_grid(gev, annual_maxima(as_grid(like_days())), "year"),
    ),
    case(statuses.FAR_VALUE, grid(in_1990(4321)), grid(in_1990(np.nan))),
    case(
        statuses.INVALID_VALUE,
        grid(lambda: with_attrs(in_1990(300)(), valid_range=[0, 280])),
        grid(lambda: with_attrs(in_1990(np.nan)(), valid_range=[0, 280])),
    ),
    case(
        statuses.RUNNING_TOTALS,
        of_lazy_blocks(running_totals, window=2, statistic="sum"),
        of_lazy_blocks(differences, window=2, statistic="sum"),
    ),
    case(
        statuses.EXTREME_LEFT_OUT,
        of_lazy_blocks(with_lost_extreme),
        of_lazy_blocks(with_lost_extreme, min_coverage=0.9),
    ),
    case(
        statuses.POOR_DRAWS,
        lambda: grid_levels(kept_grid(YEARS[:4]), 10),
        lambda: analyze(gev, floods(YEARS[:4]), "mle", fkappa=0).return_levels(10),
    ),
    case(
        statuses.ALTERED,
        lambda: grid_levels(kept_grid().isel(time=slice(20)), 10),
        lambda: grid_levels(kept_grid().isel(x=[0]), 10),
    ),
    case(
        statuses.NO_CONVERGENCE,
        fit(floods, optimizer=lambda _, start, **__: start * np.nan),
        fit(floods, method="pwm"),
    ),
    case(
        statuses.TWO_SHAPES,
        from_quantiles([0, 5], p=[0.1, 0.9], fscale=1),
        from_quantiles([0, 1.5, 5], p=[0.1, 0.5, 0.9], fscale=1),
    ),
    *by_options(
        statuses.NO_SUCH_GEV, all_but_one_tied, {"method": "pwm"}, {"fkappa": 0}, "", "--fkappa 0"
    ),
    *by_options(statuses.DEGENERATE, tied, {}, {"fkappa": 0}, "--method mle", "--fkappa 0"),
    *by_options(statuses.DEGENERATE, tied, {}, {"method": "pwm"}, "--method mle", "--method pwm"),
    case(statuses.CONSTANT, fit(lambda: [5.0] * 10), fit(floods)),
    case(statuses.TOO_FEW, lambda: analyze(gev, []), lambda: analyze(gev, floods())),
    case(
        statuses.FIXED_MISSING,
        lambda: gev.fit([floods()], axis=1, fkappa=[np.nan]),
        lambda: gev.fit([floods()], axis=1, fkappa=[0]),
    ),
    case(
        statuses.NEGATIVE_FLOW,
        grid(in_1990(-1e-9), zeros=True),
        grid(lambda: in_1990(-1e-9)().clip(0), zeros=True),
    ),
    case(statuses.DEPENDENT, with_both(2 * WARMING), with_warming),
    case(
        statuses.CROSSES_ZERO,
        lambda: regress_grid(gev, as_grid(both_signs()), "time", WARMING, proportional="warming"),
        lambda: regress_grid(gev, as_grid(both_signs()), "time", WARMING, loc="warming"),
    ),
]
