"""Which covariates move which parameter."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from gevstats._input.values import require_all
from gevstats._likelihood.design import Design
from gevstats._messages.notes import Note
from gevstats._messages.wording import listing
from gevstats._record.provenance import lacks_true_zero
from gevstats._studies.covariates import covariate_notes
from gevstats._studies.covariates.matching import covariate_values
from gevstats._types import PARAMETERS, Array, Values

Names = str | Sequence[str] | None


class Formula(NamedTuple):
    """The names of the covariates that move the location, and the scale."""

    loc: tuple[str, ...]
    scale: tuple[str, ...]  # With `proportional`, these multiply the location too.
    proportional: bool

    @property
    def terms(self) -> tuple[str, ...]:
        """The covariate of each slope."""
        return self.loc + self.scale

    @property
    def covariates(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(self.terms))

    @property
    def coefficients(self) -> tuple[str, ...]:
        stretch = "logfactor" if self.proportional else "logscale"
        return (
            *PARAMETERS,
            *(f"loc_{name}" for name in self.loc),
            *(f"{stretch}_{name}" for name in self.scale),
        )

    def in_words(self, loc: str = "location") -> str:
        """Return what moves with what, such as 'location by year'."""
        if self.proportional:
            return f"{loc} and scale in proportion by {listing(self.scale)}"
        parts = {loc: self.loc, "scale": self.scale}
        return " and ".join(f"{part} by {listing(names)}" for part, names in parts.items() if names)

    def __str__(self) -> str:
        return self.in_words("loc")

    def design(self, columns: Array) -> Design:
        return Design(columns, len(self.loc), self.proportional)

    def require_given(self, at: Any, argument: str) -> None:
        """Every covariate must be given, and nothing else."""
        if not hasattr(at, "keys"):
            raise TypeError(
                f"{argument} must map each covariate to its value, as in "
                f"{{{self.terms[0]!r}: ...}}; got {at!r:.60}."
            )
        given = list(at.keys())
        if lacking := [name for name in self.covariates if name not in given]:
            raise ValueError(
                f"{argument} lacks {listing(map(repr, lacking))}. Give every covariate."
            )
        # A table may well hold more columns than the fit uses.
        strays = [name for name in given if name not in self.terms]
        if strays and isinstance(at, dict):
            raise ValueError(
                f"The fit has no covariate {listing(map(repr, strays))}, only "
                f"{listing(map(repr, self.covariates))}. Leave it out of {argument}."
            )

    def checked_climates(self, at: Any, argument: str) -> dict[str, Values]:
        """Return the values of every covariate, from the caller's `argument`."""
        self.require_given(at, argument)
        values = {name: covariate_values(name, at[name]) for name in self.covariates}
        for name, value in values.items():
            require_all(np.isfinite(value), value, f"{name} must be finite in {argument}")
        return values

    def checked_climate(self, at: Any, argument: str) -> dict[str, float]:
        """Return one value of every covariate, from the caller's `argument`."""
        values = self.checked_climates(at, argument)
        if any(np.size(value) != 1 for value in values.values()):
            raise ValueError(f"{argument} takes one number for each covariate. Ask once for each.")
        return {name: value.item() for name, value in values.items()}


def _names(value: Any, argument: str) -> tuple[str, ...]:
    if value is None:
        return ()
    names = tuple(value) if isinstance(value, list | tuple) else (value,)
    if not all(isinstance(name, str) for name in names):
        raise TypeError(
            f"{argument} takes a covariate's name, or a list of names; got {value!r:.60}. Pass the "
            "values as covariates."
        )
    if len(set(names)) < len(names):
        raise ValueError(f"{argument} names a covariate twice: {value!r}. Name each once.")
    return names


def zero_warnings(formula: Formula, units: str | None) -> list[Note]:
    """Return a warning if the formula multiplies values whose unit has no true zero."""
    if formula.proportional and lacks_true_zero(units):
        return [covariate_notes.NO_TRUE_ZERO(units=units)]
    return []


def make_formula(loc: Names, scale: Names, proportional: Names) -> Formula:
    """Return the formula that the caller's three arguments state, checked."""
    shifts = _names(loc, "loc")
    stretches = _names(scale, "scale")
    factors = _names(proportional, "proportional")
    if factors:
        if shifts or stretches:
            raise ValueError("proportional moves both loc and scale. Give it, or those, not both.")
        return Formula((), factors, True)
    if not (shifts or stretches):
        raise ValueError(
            "Name a covariate in loc, scale or proportional, such as loc='year'. Without one, use "
            "analyze or fit_grid."
        )
    return Formula(shifts, stretches, False)


def extrapolation_warnings(
    name: str, values: Values, low: Values, high: Values, counterfactual: bool = False
) -> list[Note]:
    """Return a warning of the value that lies furthest outside its fitted range, if any does.

    A counterfactual usually does, and may by as much as the range is wide.
    """
    values, low, high = map(np.ravel, np.broadcast_arrays(values, low, high))
    allowed = (1 if counterfactual else 1e-9) * (high - low)
    beyond = np.maximum(low - values, values - high) - allowed
    if not (beyond > 0).any():
        return []
    i = np.nanargmax(beyond)
    return [covariate_notes.EXTRAPOLATED(name=name, value=values[i], low=low[i], high=high[i])]


def describe_climate(climate: Mapping[str, float]) -> str:
    return ", ".join(f"{name} = {value:g}" for name, value in climate.items())
