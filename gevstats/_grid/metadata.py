"""The CF attributes of a grid's variables."""

from collections.abc import Mapping
from typing import Any, Literal

import numpy as np

from gevstats._messages.statuses import STATUSES
from gevstats._record.provenance import TEMPERATURE

# A level, or a difference of levels, has the source's units. A number has "1", and the rest none.
Kind = Literal["level", "difference", "number", "other"]


def _unit_attrs(source: Any, kind: Kind) -> dict[str, str]:
    if kind == "number":
        return {"units": "1"}
    if kind == "other" or "units" not in source.attrs:
        return {}
    attrs = {"units": source.attrs["units"]}
    if TEMPERATURE.fullmatch(str(attrs["units"])):
        if kind == "difference":
            # Without this, a change of units would add 273.15 to a scale.
            attrs["units_metadata"] = "temperature: difference"
        else:
            attrs["units_metadata"] = source.attrs.get("units_metadata", "temperature: on_scale")
    return attrs


def describe(variable: Any, source: Any, long_name: str, kind: Kind = "number") -> Any:
    """Replace a result's attributes by its name, its units and the source's projection."""
    attrs = {"long_name": long_name, **_unit_attrs(source, kind)}
    encoding = {}
    # xarray keeps the name of the projection in one place or the other, as the file was opened.
    if "grid_mapping" in source.attrs:
        attrs["grid_mapping"] = source.attrs["grid_mapping"]
    if "grid_mapping" in source.encoding:
        encoding["grid_mapping"] = source.encoding["grid_mapping"]
    variable.attrs = attrs
    variable.encoding = encoding
    return variable


def describe_status(variable: Any, source: Any) -> None:
    """Give a status the CF flags that name its codes."""
    names = {0: "ok"}
    for status in sorted(STATUSES.values(), key=lambda status: status.code):
        names[status.code] = status.name
    describe(variable, source, "gravest reason why the fit is missing or needs care", "other")
    variable.attrs |= {
        "standard_name": "status_flag",
        "flag_values": np.array(list(names), dtype=np.int8),
        "flag_meanings": " ".join(names.values()),
    }


def describe_fit(variables: Mapping[str, Any], source: Any) -> None:
    """Give their attributes to the variables that every fitted grid has."""
    describe(variables["kappa"], source, "GEV shape, positive for a bounded tail")
    describe(variables["loc"], source, "GEV location", "level")
    describe(variables["scale"], source, "GEV scale", "difference")
    describe(variables["n"], source, "number of values used")
    describe_status(variables["status"], source)


def limit_names(confidence_level: float, interval: str) -> dict[str, str]:
    """Return the long names of `low` and `high`, such as "lower 90% fiducial limit"."""
    limit = f"{100 * confidence_level:.10g}% {interval} limit"
    return {"low": f"lower {limit}", "high": f"upper {limit}"}
