"""The attributes of annual extremes: what they remember, and their unit."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from gevstats._messages.raising import RecordWarning, warn
from gevstats._messages.wording import option
from gevstats._record.provenance import remembered
from gevstats._series.plan import Plan
from gevstats._series.rules import Rules
from gevstats._series.steps import Era
from gevstats._types import Array

_PER = re.compile(
    r"(?:\s*/\s*|\s+per\s+)(?P<after>[a-z]+)$|[\s.*]+(?P<before>[a-z]+)(?:\^|\*\*)?-1$|^(?:cfs|cms|cumecs)$"
)
_SECONDS = {"s": 1, "sec": 1, "second": 1, "min": 60, "minute": 60, "h": 3600, "hr": 3600}
_SECONDS |= {"hour": 3600, "d": 86400, "day": 86400}
# They describe the finer values, or how those were stored.
_STALE = ("valid_range", "valid_min", "valid_max", "actual_range", "scale_factor", "add_offset")


def summed(attrs: dict[str, Any], eras: list[Era]) -> dict[str, Any]:
    """A sum of rates is an amount only if each step is the rate's own unit of time."""
    units = str(attrs.get("units", "")).strip()
    per = _PER.search(units.lower())
    if not per or not (seconds := _SECONDS.get(per["after"] or per["before"] or "s")):
        return attrs
    attrs = {key: value for key, value in attrs.items() if key not in ("units", "standard_name")}
    if {era.duration for era in eras} == {1000 * seconds} and per.start():
        return attrs | {"units": units[: per.start()]}
    warn(
        f"The values are a rate, in {units}, so their sum has no such unit, and is left without "
        f"one. For an amount, multiply them by the time step of {eras[0]} first; for a rate, "
        f"take {option:statistic='mean'}.",
        RecordWarning,
    )
    return attrs


def annual_attrs(
    attrs: Mapping[str, Any], plan: Plan, rules: Rules, values: Array | None, **facts: Any
) -> dict[str, Any]:
    """Return those of the extremes of a finer record that has `attrs`. Lazy `values` are None."""
    kept = {key: value for key, value in attrs.items() if key not in _STALE}
    longer = np.ndim(rules.window) or any(each.width > 1 for own in plan.pieces for each in own)
    if rules.statistic == "sum" and longer:
        kept = summed(kept, plan.eras)
    return kept | remembered(rules.sign, values, **rules.facts(plan.years), **facts)
