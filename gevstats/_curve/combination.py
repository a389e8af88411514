"""`combine`, and the curve that it returns."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from types import MappingProxyType
from typing import Any

from gevstats._curve.combined import CombinedModel
from gevstats._curve.curve import Curve
from gevstats._curve.model import FittedModel
from gevstats._messages.raising import warn_each
from gevstats._record.provenance import unit_clash
from gevstats._record.years import day_of


@dataclass(frozen=True, eq=False, repr=False)
class Combination(Curve):
    """The curve of several independent causes, as `combine` returns it. It is not one GEV.

    Attributes
    ----------
    parts : mapping
        Each cause's own curve, by its name.
    """

    _parts: Mapping[str, Curve]

    @property
    def parts(self) -> Mapping[str, Curve]:
        return MappingProxyType(self._parts)


def _require_own_peaks(models: Mapping[str, FittedModel]) -> None:
    """Refuse parts that share an event, which would count twice."""
    owners: dict[tuple[Any, float], str] = {}
    for name, model in models.items():
        exceedance = model.own_record and model.own_record.exceedance
        for peak in zip(exceedance.dates, exceedance.peaks, strict=False) if exceedance else ():
            if (owner := owners.setdefault(peak, name)) != name:
                raise ValueError(
                    f"The parts {owner!r} and {name!r} both have the peak of {day_of(peak[0])}. "
                    "Select each peak for one part only."
                )


def _require_parts(parts: Mapping[str, Curve]) -> None:
    if not isinstance(parts, Mapping) or not all(isinstance(p, Curve) for p in parts.values()):
        raise TypeError(
            "combine takes a mapping from names to curves, such as {'snowmelt': analyze(...), "
            "'rain': analyze(...)}."
        )
    if len(set(map(str, parts))) < max(len(parts), 2):
        raise ValueError("Give two parts or more, each with its own name.")
    models = {name: part._model for name, part in parts.items()}
    _require_own_peaks(models)
    first_name, first = next(iter(models.items()))
    for name, model in models.items():
        if not (model.kinds and model.drawn):
            raise ValueError(
                f"The part {name!r} has no draws from which to make limits. Give a fit by analyze; "
                "for a combined curve, give its own parts."
            )
        if model.sign != first.sign:
            raise ValueError(
                f"Of {first_name!r} and {name!r}, one is of maxima and one of minima. Fit all "
                "parts by one distribution."
            )
    units = {name: model.units for name, model in models.items()}
    if clash := unit_clash(units):
        one, other = clash
        raise ValueError(
            f"The part {one!r} is in {units[one]}, but {other!r} in {units[other]}. Convert the "
            "records to one unit."
        )


def combine(parts: Mapping[str, Curve]) -> Combination:
    """Return the curve of the year's extreme, where independent causes each have a curve.

    It is for distinct causes, such as snowmelt and rain, or hurricanes and winter storms. For
    seasons that are alike it runs high, and one fit to all is better.

    Parameters
    ----------
    parts : mapping
        Each cause's curve by its name, all of maxima or all of minima.

    Returns
    -------
    Combination

    See Also
    --------
    gevstats.results.Peaks.select : Part the peaks of one record by their cause.

    Notes
    -----
    A part passes the level x at the yearly rate ``H(x) = -ln F(x)``, and the rates add up. So the
    level of T years solves ``sum(H(x)) = -ln(1 - 1 / T)``. For a limit, each part's own limit of
    its rate takes the place of H.

    Examples
    --------
    >>> from gevstats import analyze, combine, genextreme_kappa
    >>> snowmelt = genextreme_kappa.rvs(0.2, 500, 100, size=50, random_state=0)  # simulated
    >>> rain = genextreme_kappa.rvs(-0.2, 250, 120, size=50, random_state=1)
    >>> both = combine({"snowmelt": analyze(genextreme_kappa, snowmelt),
    ...                 "rain": analyze(genextreme_kappa, rain)})
    >>> list(both.parts)
    ['snowmelt', 'rain']
    """
    _require_parts(parts)
    model = CombinedModel({str(name): part._model for name, part in parts.items()})
    warn_each(model.fit_warnings())
    return Combination(model.title, tuple(model.notes()), model, dict(parts))
