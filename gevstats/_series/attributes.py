"""The attributes of annual extremes: what they remember, and their unit."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from gevstats._messages import series_notes
from gevstats._messages.raising import RecordWarning, warn
from gevstats._record.provenance import remembered
from gevstats._series.plan import Plan
from gevstats._series.rules import Rules
from gevstats._series.steps import Era
from gevstats._types import Array

# The end of a rate's unit: "mm/h", "mm per hour", "mm h-1", or a name for a flow per second.
_PER_TIME = re.compile(
    r"(?:\s*/\s*|\s+per\s+)(?P<divisor>[a-z]+)$"
    r"|[\s.*]+(?P<inverse>[a-z]+)(?:\^|\*\*)?-1$"
    r"|^(?:cfs|cms|cumecs)$"
)
_SECONDS_IN = {
    **dict.fromkeys(["s", "sec", "second"], 1),
    **dict.fromkeys(["min", "minute"], 60),
    **dict.fromkeys(["h", "hr", "hour"], 3600),
    **dict.fromkeys(["d", "day"], 86400),
}
# They describe the finer values, or how those were stored.
_STALE = ("valid_range", "valid_min", "valid_max", "actual_range", "scale_factor", "add_offset")


def _without(attrs: Mapping[str, Any], keys: tuple[str, ...]) -> dict[str, Any]:
    return {key: value for key, value in attrs.items() if key not in keys}


def summed(attrs: dict[str, Any], eras: list[Era]) -> dict[str, Any]:
    """Return the attributes of a sum of values, and warn if it loses their unit.

    A sum of rates is an amount only if each step is the rate's own unit of time.
    """
    units = str(attrs.get("units", "")).strip()
    per_time = _PER_TIME.search(units.lower())
    if not per_time:
        return attrs
    time_unit = per_time["divisor"] or per_time["inverse"] or "s"
    if time_unit not in _SECONDS_IN:
        return attrs

    attrs = _without(attrs, ("units", "standard_name"))
    amount_unit = units[: per_time.start()]
    step_is_time_unit = {era.duration for era in eras} == {1000 * _SECONDS_IN[time_unit]}
    if step_is_time_unit and amount_unit:
        return attrs | {"units": amount_unit}
    warn(series_notes.SUM_OF_RATES(units=units, step=eras[0]), RecordWarning)
    return attrs


def annual_attrs(
    attrs: Mapping[str, Any], plan: Plan, rules: Rules, values: Array | None, **facts: Any
) -> dict[str, Any]:
    """Return the attributes of the extremes of a finer record. Lazy `values` are None."""
    inherited = _without(attrs, _STALE)
    several_steps = np.ndim(rules.window) or any(piece.width > 1 for piece in plan.all_pieces())
    if rules.statistic == "sum" and several_steps:
        inherited = summed(inherited, plan.eras)
    return inherited | remembered(rules.sign, values, **rules.facts(plan.years), **facts)
