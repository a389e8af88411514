"""The model of one gauge, and how it describes itself."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

import numpy as np

from gevstats._curve.gev_model import GEVModel
from gevstats._curve.goodness import goodness_section
from gevstats._curve.observations import observation_section
from gevstats._curve.source import Source
from gevstats._distributions.gev import GEV, sign_of
from gevstats._fitting.methods import method_label, takes_quantiles
from gevstats._fitting.request import Request, make_request
from gevstats._fitting.single import fit_single
from gevstats._fitting.status_words import scope_of
from gevstats._formulas.gev import reduced_from_sf
from gevstats._intervals.options import IntervalOptions
from gevstats._likelihood.priors import Prior
from gevstats._messages import statuses
from gevstats._messages.notes import Note, also_advising
from gevstats._messages.wording import Remedy, remedies_within
from gevstats._record.observations import Record
from gevstats._record.positions import MEASURED, PlottingPoints
from gevstats._report.sections import Paragraph, Section, Statement
from gevstats._studies.gauge.diagnostics import history_picture
from gevstats._studies.gauge.fit import StationaryFit
from gevstats._studies.gauge.other_fits import other_fits_section
from gevstats._studies.gauge.screening import screening_section
from gevstats._studies.gauge.small_floods import small_flood_warnings
from gevstats._types import Array

_BEYOND_END_POINT = statuses.STATUSES[statuses.BEYOND_END_POINT].name
_LOW_FLOW_STUDY = Remedy(
    "For a daily record of flows, that is the default of fit_low_flows.",
    on_command_line="For a daily record of flows, that is the default of gevstats low-flows.",
)


@dataclass(frozen=True, eq=False)
class StationaryModel(StationaryFit):
    """One GEV for every year of a record."""

    @cached_property
    def _small_flood_warnings(self) -> list[Note]:
        return small_flood_warnings(self.request, self.record, self.params[0])

    def status_warnings(self) -> list[Note]:
        warnings = super().status_warnings()
        may_be_flows = self.sign < 0 and self.record.lower.min() >= 0
        if not (may_be_flows and "window" in self.record.provenance and self.scope.usable("mps")):
            return warnings
        return [
            also_advising(note, _LOW_FLOW_STUDY) if note.name == _BEYOND_END_POINT else note
            for note in warnings
        ]

    def fit_warnings(self) -> list[Note]:
        return [*super().fit_warnings(), *self._small_flood_warnings]

    def checks(self, design: IntervalOptions) -> list[Section]:
        return [
            observation_section(self.ranked_values(), history_picture(self)),
            screening_section(self.record),
            goodness_section(self),
            other_estimators(self, design),
        ]


class QuantileModel(StationaryModel):
    """A GEV through given quantiles. They do not say how many years lie behind them."""

    @property
    def extent(self) -> str:
        return f"{self.record.n} quantiles"

    @property
    def kinds(self) -> tuple[str, ...]:
        return ()

    @property
    def own_record(self) -> None:
        return None

    def probability_points(self, plotting_position: str, with_zeros: bool = True) -> PlottingPoints:
        values = self.record.values
        variates = self.request.variates.ravel()[self.record.positions]
        milder = np.exp(-np.exp(-variates))
        below = milder if self.sign > 0 else 1 - milder
        kinds = np.full(values.size, MEASURED)
        return PlottingPoints(below, values, values, "Given quantiles", kinds)

    def probabilities(self) -> Array:
        raise ValueError(
            "Goodness of fit needs exact observations, but quantiles are not observations. Look at "
            "plot()."
        )

    def fit_warnings(self) -> list[Note]:
        return self.status_warnings()

    def interval_warnings(self) -> list[Note]:
        return []

    def negative_warnings(self, what: str, levels: Array) -> list[Note]:
        return []

    def fit_statement(self) -> Statement:
        return self.estimator_statement("given quantiles")

    def source(self) -> Source:
        return Source(
            {"Unit": self.units}, [Paragraph("The curve passes through given quantiles.")]
        )

    def checks(self, design: IntervalOptions) -> list[Section]:
        return []


def other_estimators(model: GEVModel, design: IntervalOptions) -> Section:
    """Return the section that fits any model's own gauged values in other ways."""
    return other_fits_section(model, design, partial(fit_stationary, model.dist, kwds={}))


def _with_annual_period(prior: Prior, record: Record, sign: float) -> Prior:
    """Return a prior whose place in the GEV allows for blocks and zero years."""
    if prior.period is None:
        return prior
    chance = record.tail_chance(sign, prior.period)
    if np.isnan(chance):
        raise ValueError(
            f"So many years are dry that the {prior.period:g}-year level is 0, and can "
            "have no prior. Leave that one out."
        )
    return prior._replace(y=float(reduced_from_sf(chance)))


def gauge_request(dist: GEV, record: Record, method: str, kwds: Mapping[str, Any]) -> Request:
    """Return the request for these keywords of `fit`, with any priors' periods in years."""
    request = make_request(sign_of(dist), method, (), kwds)
    if "prior" not in request.options:
        return request
    priors = [_with_annual_period(p, record, request.sign) for p in request.options["prior"]]
    return request._replace(options={**request.options, "prior": tuple(priors)})


def _as_given(record: Record) -> Any:
    """Return quantiles in their given order, and with their gaps, to match their probabilities."""
    if record.zeros:
        raise ValueError("zeros=True needs observations, from which to count the zero years.")
    values = np.full(record.n_given, np.nan)
    values[record.positions] = record.lower
    return np.ma.masked_invalid(values)


def fit_stationary(
    dist: GEV, record: Record, method: str, kwds: Mapping[str, Any]
) -> StationaryModel:
    """Return the fit by one estimator, with the keywords of `fit`. It raises, but never warns."""
    by_quantiles = takes_quantiles(method)
    data = _as_given(record) if by_quantiles and not record.censored else record.fitted
    scope = scope_of(method, data)
    with remedies_within(scope):
        request = gauge_request(dist, record, method, kwds)
    if request.method.likelihood:
        record.require_sign(request.sign)
    try:
        with remedies_within(scope):
            fit = fit_single(request, data)
    except ValueError as error:
        if not record.n_zero:
            raise
        raise ValueError(f"{error} This is without the {record.n_zero} zero years.") from None
    kind = QuantileModel if by_quantiles else StationaryModel
    return kind(dist, request, record, method_label(request.name, kwds), fit)
