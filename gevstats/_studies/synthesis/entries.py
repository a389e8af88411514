"""The data sets of a synthesis: checked, with infinite ratios replaced, on an additive scale."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np

from gevstats._input.values import as_floats
from gevstats._record.provenance import unit_clash
from gevstats._studies.attribution.result import Attribution, Limited
from gevstats._types import Array, Values

REPLACED, LEFT_OUT = "replaced", "left out"
_USUAL_CONFIDENCE = 0.9
_UPPER_OVER_LOWER = 3  # half-widths, where the upper one is infinite


class Quantity(NamedTuple):
    """What can be synthesized."""

    label: str
    no_effect: float
    lowest: float  # which no value reaches
    to_additive: Callable[[Values], Values]
    from_additive: Callable[[Values], Values]


QUANTITIES = {
    "ratio": Quantity("Probability ratio", 1, 0, np.log, np.exp),
    "change": Quantity("Change in intensity", 0, -np.inf, np.asarray, np.asarray),
    "relative_change": Quantity(
        "Change in intensity (%)", 0, -100, lambda x: np.log1p(x / 100), lambda x: 100 * np.expm1(x)
    ),
}


class DataSet(NamedTuple):
    name: str
    group: str  # "observations" or "models"
    values: Limited
    mark: str = ""


def _given_values(name: str, given: Any, quantity: str) -> Limited:
    """Return a data set's three numbers. Those that a user typed must be possible."""
    if isinstance(given, Attribution):
        own: Limited = getattr(given, quantity)
        return own
    try:
        estimate, low, high = as_floats(given, name).reshape(3).tolist()
    except (TypeError, ValueError):
        raise TypeError(f"{name} must be an attribution, or (estimate, low, high).") from None
    lowest = QUANTITIES[quantity].lowest
    if np.isfinite(lowest) and (estimate <= lowest or low < lowest):
        bound = "positive" if lowest == 0 else f"over {lowest:g}"
        raise ValueError(
            f"A {quantity} must be {bound}, but {name} has {given}. Check it, and the quantity."
        )
    if low > estimate or estimate > high or -np.inf < low == high < np.inf:
        raise ValueError(
            f"{name} has {given}. Give (estimate, low, high), with two different limits that lie "
            "to either side of the estimate."
        )
    return Limited(estimate, low, high)


def common_confidence(given: Mapping[str, Any], stated: float | None) -> float:
    """Return the one confidence level of all the data sets."""
    typed = _USUAL_CONFIDENCE if stated is None else stated
    levels = {
        name: entry.confidence_level if isinstance(entry, Attribution) else typed
        for name, entry in given.items()
    }
    if stated is not None:
        levels = {"confidence_level": stated, **levels}
    first_name, first = next(iter(levels.items()))
    for name, level in levels.items():
        if not np.isclose(level, first):
            raise ValueError(
                f"{name} has limits at {level:g}, but {first_name} at {first:g}. Make all at one "
                "level, and state that of any plain numbers by confidence_level."
            )
    return float(first)


def common_units(given: Mapping[str, Any]) -> str | None:
    """Return the one unit that the data sets state, if any does."""
    units = {name: getattr(entry, "_units", None) for name, entry in given.items()}
    if clash := unit_clash(units):
        first, other = clash
        raise ValueError(
            f"{other} is in {units[other]}, but {first} in {units[first]}. Convert the records to "
            "one unit."
        )
    return next(filter(None, units.values()), None)


@np.errstate(all="ignore")
def _upper_limit(estimate: float, low: float) -> float:
    return float(estimate * np.power(estimate / low, _UPPER_OVER_LOWER))


def _with_finite_ratios(entries: list[DataSet]) -> list[DataSet]:
    """Return a group with its infinite estimates and upper limits replaced, where a rule can."""
    sound = [entry.values for entry in entries if 0 < entry.values.low < np.inf]
    recorded = [high for _, _, high in sound if high < np.inf]
    inferred = [_upper_limit(x, low) for x, low, high in sound if x < np.inf and high == np.inf]
    stand_in = max(recorded or inferred or [np.nan])

    def replaced(entry: DataSet) -> DataSet:
        estimate, low, high = entry.values
        if not (0 < low < np.inf and high == np.inf):
            return entry
        if estimate == np.inf:
            estimate = stand_in
        if not estimate > low:
            return entry
        return entry._replace(
            values=Limited(estimate, low, _upper_limit(estimate, low)), mark=REPLACED
        )

    return list(map(replaced, entries))


def entries_of(groups: Mapping[str, Mapping[str, Any]], quantity: str) -> list[DataSet]:
    """Return every data set of some groups. One that cannot be used is marked as left out."""
    entries = []
    for group, members in groups.items():
        own = [
            DataSet(str(name), group, _given_values(name, given, quantity))
            for name, given in members.items()
        ]
        entries += _with_finite_ratios(own) if quantity == "ratio" else own

    def usable(estimate: float, low: float, high: float) -> bool:
        return QUANTITIES[quantity].lowest < low <= estimate <= high < np.inf and low < high

    return [entry if usable(*entry.values) else entry._replace(mark=LEFT_OUT) for entry in entries]


def as_column(values: Limited, quantity: Quantity) -> Array:
    """Return the estimate and the half-widths below and above it, on the additive scale."""
    estimate, low, high = quantity.to_additive(np.array(values))
    return np.array([estimate, estimate - low, high - estimate])


def from_column(column: Array, quantity: Quantity) -> Limited:
    estimate, below, above = column
    return Limited(*quantity.from_additive(estimate + np.array([0, -below, above])).tolist())
