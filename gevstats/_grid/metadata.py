"""The CF attributes of a grid's variables."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from gevstats._messages.statuses import STATUSES
from gevstats._record.provenance import TEMPERATURE


def describe(variable: Any, source: Any, long_name: str, kind: str = "number") -> Any:
    """Give a result its attributes. A "level" or a "difference" has the source's units."""
    attrs = {"long_name": long_name}
    if kind == "number":
        attrs["units"] = "1"
    elif kind != "other" and "units" in source.attrs:
        attrs["units"] = source.attrs["units"]
        if TEMPERATURE.fullmatch(str(attrs["units"])):
            # Without this, a change of units would add 273.15 to a scale.
            stated = source.attrs.get("units_metadata", "temperature: on_scale")
            attrs["units_metadata"] = "temperature: difference" if kind == "difference" else stated
    # xarray keeps the name of the projection in one place or the other, as the file was opened.
    if "grid_mapping" in source.attrs:
        attrs["grid_mapping"] = source.attrs["grid_mapping"]
    variable.attrs = attrs
    variable.encoding = {
        key: value for key, value in source.encoding.items() if key == "grid_mapping"
    }
    return variable


def describe_status(variable: Any, source: Any) -> Any:
    names = {0: "ok"} | dict(sorted((cause.code, cause.name) for cause in STATUSES.values()))
    describe(variable, source, "gravest reason why the fit is missing or needs care", "other")
    variable.attrs |= {
        "standard_name": "status_flag",
        "flag_values": np.array(list(names), dtype=np.int8),
        "flag_meanings": " ".join(names.values()),
    }
    return variable


def describe_fit(variables: Mapping[str, Any], source: Any) -> None:
    """Give their attributes to the variables that every fitted grid has."""
    describe(variables["kappa"], source, "GEV shape, positive for a bounded tail")
    describe(variables["loc"], source, "GEV location", "level")
    describe(variables["scale"], source, "GEV scale", "difference")
    describe(variables["n"], source, "number of values used")
    describe_status(variables["status"], source)
