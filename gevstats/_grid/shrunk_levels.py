"""The limits of a shrunk grid, and its cells' own levels."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np

from gevstats._formulas import gev
from gevstats._grid.loop import Input, Output, over_cells
from gevstats._grid.metadata import Kind
from gevstats._grid.shrink import DIMS_OF, OWN
from gevstats._grid.stored import require_variables
from gevstats._intervals.tabulated import TableRequest
from gevstats._studies.sites.limits import Uncertainty, narrowed
from gevstats._types import Array

SHRUNK_DESCRIPTIONS: dict[str, tuple[str, Kind]] = {
    "own": ("return level of the cell by itself", "level"),
    "variance_left": ("share of the cell's own variance that shrinkage leaves", "number"),
}


def is_shrunk(params: Any, interval: str) -> bool:
    """Was the grid shrunk? If so, refuse what cannot give its limits."""
    if "shrink" not in params.attrs and DIMS_OF.keys().isdisjoint(params.data_vars):
        return False
    require_variables(params, [*OWN, *DIMS_OF], "fit_grid")
    if interval != "fiducial":
        raise ValueError(f"A shrunk grid has no {interval} limits. Leave interval out.")
    return True


def _chunk_levels(*chunks: Array, names: list[str], request: TableRequest) -> dict[str, Array]:
    given = dict(zip(names, chunks, strict=True))
    estimate = given["estimate"]
    levels = np.array([estimate, given["low"], given["high"], given.get("predictive", estimate)])
    uncertainty = Uncertainty(*(given[name] for name in DIMS_OF))
    limits = narrowed(request, given["kappa"], given["scale"], given["n"], uncertainty, levels)

    kappa, loc, scale = (given[name][..., None] for name in OWN)
    y = gev.reduced_from_sf(np.array(request.chances))
    own = loc + request.fit.sign * scale * gev.quantile(y, kappa)
    return limits._asdict() | {"own": own, "se": given["se"] * np.sqrt(limits.variance_left)}


def shrunk_level_maps(
    params: Any, single: Mapping[str, Any], request: TableRequest
) -> dict[str, Any]:
    """Return the maps that differ from those of `single` sites with the shrunk parameters."""
    inputs = {name: Input(array, ["period"]) for name, array in single.items()}
    inputs |= {name: Input(params[name]) for name in ("kappa", "scale", "n", *OWN)}
    inputs |= {name: Input(params[name], dims) for name, dims in DIMS_OF.items()}
    changed = [name for name in [*single, *SHRUNK_DESCRIPTIONS] if name != "estimate"]
    outputs = dict.fromkeys(changed, Output(float, {"period": len(request.chances)}))
    work = partial(_chunk_levels, names=list(inputs), request=request)
    return over_cells(work, list(inputs.values()), outputs)
