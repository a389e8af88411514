"""`evaluate_models`: whether each climate model's extremes are like the observed ones."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from gevstats._display.table import Result, Table
from gevstats._intervals.options import IntervalOptions, interval_options
from gevstats._messages.notes import Note, prefixed
from gevstats._messages.raising import recorded_warnings, warn_each
from gevstats._messages.wording import year_ranges
from gevstats._record.provenance import same_units
from gevstats._record.spacing import whole_years
from gevstats._studies.attribution.result import Limited
from gevstats._studies.covariates.dispersion import shape_and_spread
from gevstats._studies.covariates.regression import Regression
from gevstats._studies.synthesis import synthesis_notes
from gevstats._types import IntervalKind, Seed

_VERDICTS = ("good", "reasonable", "bad")


@dataclass(frozen=True, eq=False, repr=False)
class Evaluation(Result):
    """Climate models held against the observations, as `evaluate_models` returns them.

    Attributes
    ----------
    model, verdict : tuple of str
        A verdict is "good", "reasonable" or "bad".
    kappa, spread : tuple
        Each model's, with its ``estimate``, ``low`` and ``high``.
    observed_kappa, observed_spread : tuple
    spread_name : str
        "scale", or for a proportional fit "dispersion".
    """

    model: tuple[str, ...]
    kappa: tuple[Limited, ...]
    spread: tuple[Limited, ...]
    verdict: tuple[str, ...]
    observed_kappa: Limited
    observed_spread: Limited
    spread_name: str
    title: str
    notes: tuple[Note, ...]

    def _table(self, first: Mapping[str, Any], kappa: Any, spread: Any) -> Table:
        columns: dict[str, Iterable[Any]] = dict(first)
        units: dict[str, float] = {}
        for name, rows, unit in [
            ("kappa", kappa, 0.1),
            (self.spread_name, spread, self.observed_spread.estimate),
        ]:
            headings = [name, f"{name}_low", f"{name}_high"]
            columns |= dict(zip(headings, np.transpose(rows), strict=True))
            units |= dict.fromkeys(headings, unit)
        return Table(columns, units)

    def _tables(self) -> list[Table]:
        observed = self._table({"": ["observed"]}, [self.observed_kappa], [self.observed_spread])
        models = self._table({"model": self.model}, self.kappa, self.spread)
        return [observed, models._replace(columns={**models.columns, "verdict": self.verdict})]


def _grade(own: Limited, observed: Limited) -> int:
    """Return a place among the `_VERDICTS`."""
    if observed.low <= own.estimate <= observed.high:
        return 0
    return 1 if own.low <= observed.high and observed.low <= own.high else 2


def _require_comparable(name: str, fit: Any, observed: Regression) -> None:
    if not isinstance(fit, Regression):
        raise TypeError(f"{name} must be what regress returns; got {type(fit).__name__}.")
    own, other = fit._model, observed._model
    proportional = other.formula.proportional
    if (own.sign, own.formula.proportional) != (other.sign, proportional):
        raise ValueError(
            f"{name} and the observations differ in their distribution, or in being proportional. "
            "Fit both alike."
        )
    if not (proportional or same_units(own.units, other.units)):
        raise ValueError(
            f"{name} is in {own.units}, but the observations in {other.units}. Convert one."
        )


def _year_notes(name: str, fit: Regression, observed: Regression) -> list[Note]:
    records = (fit._model.record, observed._model.record)
    if not all(record.dated for record in records):
        return []
    own, other = (np.unique(whole_years(record.years)).astype(int) for record in records)
    if np.array_equal(own, other):
        return []
    return [
        synthesis_notes.OTHER_YEARS(name=name, own=year_ranges(own), observed=year_ranges(other))
    ]


def _parameters(
    name: str, fit: Regression, options: IntervalOptions, warnings: list[Note]
) -> list[Limited]:
    """Return kappa and the spread. `warnings` gains those of their limits, under the name."""
    with recorded_warnings(quiet=True) as raised:
        parameters = shape_and_spread(fit._model, options, fit._model.formula.proportional)
    warnings += map(partial(prefixed, f"For {name}: "), raised)
    return parameters


def evaluate_models(
    observed: Regression,
    models: Mapping[str, Regression],
    confidence_level: float = 0.9,
    interval: IntervalKind | None = None,
    rng: Seed = 0,
    *,
    n_resamples: int | None = None,
) -> Evaluation:
    """Judge climate models by whether their kappa and their spread are like the observed ones.

    The spread is the scale or, for a proportional fit, the dispersion: scale over loc.

    Parameters
    ----------
    observed : Regression
        The fit to the observations.
    models : mapping
        Each model's fit by its name: to the same years, and against its own covariates.
    confidence_level, interval, rng, n_resamples
        As in `Regression.attribution`.

    Returns
    -------
    Evaluation

    See Also
    --------
    synthesize : Join the models that pass with the observations.

    Notes
    -----
    A parameter is "good" if its estimate lies within the observed limits, "reasonable" if the two
    intervals overlap, and otherwise "bad". A model has the worse of its two verdicts.

    Examples
    --------
    >>> import pandas as pd
    >>> from gevstats import evaluate_models, genextreme_kappa, regress
    >>> simulated = genextreme_kappa.rvs(0.2, 35, 1.5, size=60, random_state=0)
    >>> heat = pd.Series(simulated, index=range(1961, 2021))
    >>> observed, wild = (regress(genextreme_kappa, x, loc="year") for x in (heat, 3 * heat))
    >>> evaluate_models(observed, {"same": observed, "wild": wild}).verdict
    ('good', 'bad')
    """
    options = interval_options(None, confidence_level, interval, rng, n_resamples)
    _require_comparable("observed", observed, observed)
    if not (isinstance(models, Mapping) and models):
        raise TypeError("models must be a mapping from names to what regress returns.")
    for name, fit in models.items():
        _require_comparable(name, fit, observed)

    warnings: list[Note] = []
    kappa, spread = _parameters("the observations", observed, options, warnings)
    rows = [_parameters(name, fit, options, warnings) for name, fit in models.items()]
    warn_each(warnings)
    grades = [max(_grade(shape, kappa), _grade(own, spread)) for shape, own in rows]
    notes = [note for name, fit in models.items() for note in _year_notes(name, fit, observed)]
    return Evaluation(
        model=tuple(map(str, models)),
        kappa=tuple(row[0] for row in rows),
        spread=tuple(row[1] for row in rows),
        verdict=tuple(_VERDICTS[grade] for grade in grades),
        observed_kappa=kappa,
        observed_spread=spread,
        spread_name="dispersion" if observed._model.formula.proportional else "scale",
        title=f"Models against the observations, with {100 * options.confidence:.10g}% limits",
        notes=(synthesis_notes.VERDICTS(), *notes, *warnings),
    )
