"""Remedies for many sites, and for pooled cells."""

import pandas as pd
import xarray as xr

from gevstats import analyze_sites, fit_grid
from gevstats import genextreme_kappa as GEV
from gevstats._messages import statuses
from gevstats._studies.sites import site_notes
from tests.remedies.support import InPython
from tests.support import simulated

HEAT = pd.DataFrame(simulated(size=(40, 9), loc=30, scale=1), range(1981, 2021))
HEAT.attrs["units"] = "degC"
CELLS = xr.DataArray(
    HEAT.to_numpy() + 5 * simulated(size=(40, 1), seed=1), {"year": HEAT.index}, ["year", "cell"]
)

CASES = [
    InPython(
        site_notes.NO_TRUE_ZERO,
        lambda: analyze_sites(GEV, HEAT, shrink=True, relative=True),
        lambda: analyze_sites(GEV, HEAT, shrink=True),
    ),
    InPython(
        statuses.STATUSES[statuses.POOLED_ALIKE],
        lambda: fit_grid(GEV, CELLS, ["year", "cell"]),
        lambda: fit_grid(GEV, CELLS, "year", shrink="cell"),
    ),
]
