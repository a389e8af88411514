"""The remedies of the notes on a whole grid. The data are simulated."""

import pandas as pd
import xarray as xr
from scipy import stats

from gevstats import fit_grid, genextreme_kappa, grid_levels, regress, regress_grid
from gevstats._messages import grid_notes
from gevstats._studies.covariates import covariate_notes
from tests.remedies.support import InPython
from tests.support import simulated

GRID = xr.DataArray(
    simulated(size=(50, 2), loc=30), {"year": pd.RangeIndex(1971, 2021)}, ("year", "x")
)
HEAT = GRID.assign_attrs(units="degC")
OWN_PRIOR = stats.rv_histogram(([1, 2, 1], [-0.4, -0.1, 0.1, 0.4]), density=True)()


def fitted(method, **options):
    return fit_grid(genextreme_kappa, GRID, "year", method, **options)


def unrecorded(method):
    """Return a grid as version 0.1 stored it."""
    params = fitted(method)
    del params.attrs["fixed"], params.attrs["orders"]
    return params


def with_limits(params):
    levels = grid_levels(params, 100)
    assert levels.high.notnull().all()
    return levels


CASES = [
    InPython(
        grid_notes.FIXED_NOT_STORED,
        lambda: grid_levels(unrecorded("pwm")),
        lambda: with_limits(unrecorded("pwm").assign_attrs(fixed="none")),
    ),
    InPython(
        grid_notes.FIXED_NOT_STORED,
        lambda: grid_levels(unrecorded("hpwm").assign_attrs(fixed="none")),
        lambda: with_limits(unrecorded("hpwm").assign_attrs(fixed="none", orders="3 4 5")),
    ),
    InPython(
        grid_notes.VALUES_NOT_STORED,
        lambda: grid_levels(fitted("mle")),
        lambda: with_limits(fitted("mle", keep_data=True)),
    ),
    InPython(
        grid_notes.PRIOR_NOT_STORED,
        lambda: grid_levels(fitted("gmle", prior=OWN_PRIOR, keep_data=True)),
        lambda: with_limits(fitted("gmle", prior=stats.norm(-0.1, 0.12), keep_data=True)),
    ),
    InPython(
        grid_notes.NO_FIDUCIAL_LIMITS,
        lambda: grid_levels(fitted("pwm", floc=30)),
        lambda: with_limits(fitted("pwm")),
    ),
    InPython(
        grid_notes.NO_FIDUCIAL_LIMITS,
        lambda: grid_levels(fitted("pwm", floc=30)),
        lambda: with_limits(fitted("mle", floc=30, keep_data=True)),
    ),
    InPython(
        covariate_notes.NO_TRUE_ZERO,
        lambda: regress_grid(genextreme_kappa, HEAT, "year", proportional="year"),
        lambda: regress_grid(genextreme_kappa, HEAT, "year", loc="year"),
    ),
    InPython(
        covariate_notes.NO_TRUE_ZERO,
        lambda: regress(genextreme_kappa, HEAT[:, 0], proportional="year"),
        lambda: regress(genextreme_kappa, HEAT[:, 0], loc="year"),
    ),
]
