"""The curve of one site, shrunk towards the others."""

from dataclasses import dataclass

import numpy as np

from gevstats._curve.gev_model import GEVModel
from gevstats._curve.model import Labels
from gevstats._curve.observations import observation_section
from gevstats._distributions.gev import GEV
from gevstats._fitting.status_words import status_warnings
from gevstats._intervals.draws import Draws
from gevstats._intervals.options import IntervalOptions, Limits
from gevstats._intervals.percentiles import Predictive
from gevstats._intervals.tabulated import StandardFit, standard_limits, table_request
from gevstats._messages import statuses
from gevstats._messages.notes import Note, without_remedies
from gevstats._record.observations import Record
from gevstats._report.sections import Section, Statement, joined
from gevstats._studies.gauge.diagnostics import history_picture
from gevstats._studies.gauge.model import StationaryModel, other_estimators
from gevstats._studies.gauge.screening import screening_section
from gevstats._studies.sites import site_notes
from gevstats._studies.sites.limits import Narrowed, Uncertainty, far_period_warnings, narrowed
from gevstats._studies.sites.neighbours import NEAREST
from gevstats._types import Array, Values

_UNLIKELY = 0.01  # the chance of so extreme a record


def beyond_end_point(
    kappa: Values, loc: Values, scale: Values, low: Values, high: Values
) -> Values:
    """Mark the fits of maxima that call their lowest or their highest value impossible."""
    return np.maximum(kappa * (low - loc), kappa * (high - loc)) > scale


@dataclass(frozen=True, eq=False)
class ShrunkModel(GEVModel):
    """A site's GEV from shrunk L-moments."""

    dist: GEV
    own: StationaryModel  # the site's fit by itself
    fit: tuple[float, float, float]
    uncertainty: Uncertainty
    n_sites: int
    relative: bool
    has_neighbours: bool

    @property
    def estimate(self) -> Draws:
        return Draws(self.sign, *self.fit)

    @property
    def drawn(self) -> tuple[str, ...]:
        return ()

    def draws(self, kind: str, options: IntervalOptions) -> Draws:
        raise NotImplementedError

    def narrowed(self, options: IntervalOptions, predictive: bool = False) -> Narrowed:
        """Return the limits of the levels at the options' periods."""
        kappa, loc, scale = np.array(self.fit)[:, None]
        n = self.own.record.n
        standard = StandardFit(self.sign, "pwm", (), self.own.request.orders)
        request = table_request(standard, options, predictive)
        alone = loc + self.sign * scale * standard_limits(request, kappa, n, 0)
        low, high = np.sort(alone[:2], axis=0)
        estimate = self.estimate.levels(options.periods)[None]
        levels = np.array([estimate, low, high, alone[2] if predictive else estimate])
        rows = narrowed(request, kappa, scale, np.array([n]), self.uncertainty, levels)
        return Narrowed(*(row[0] for row in rows))

    def limits(self, kind: str, options: IntervalOptions) -> Limits:
        if options.periods is None:
            raise ValueError(
                "A shrunk site has limits for its levels, but not for its parameters. For those "
                "of the site by itself, use analyze."
            )
        limits = self.narrowed(options)
        return Limits(limits.low, limits.high, warnings=tuple(far_period_warnings(options.periods)))

    def predictive(self, options: IntervalOptions) -> Predictive:
        levels = self.narrowed(options, predictive=True).predictive
        return Predictive(levels, np.zeros(levels.size), ())

    @property
    def own_record(self) -> Record:
        return self.own.record

    @property
    def title(self) -> str:
        return f"{self.own.title}, shrunk"

    @property
    def client_title(self) -> str:
        return f"{self.own.client_title}, shrunk towards {self.n_sites} sites"

    @property
    def labels(self) -> Labels:
        return Labels("a shrunk site", "Shrunk fit", self.own.record.label)

    def fit_warnings(self) -> list[Note]:
        """Return what takes the place of the warnings of the site's own estimator."""
        kappa, loc, scale = self.fit
        values = self.sign * self.own.record.values
        beyond = beyond_end_point(kappa, self.sign * loc, scale, values.min(), values.max())
        if beyond:
            return status_warnings(statuses.BEYOND_END_POINT, kappa, self.scope)
        record = self.sign * values.max()
        period = self.estimate.periods(record)
        if values.size / period < _UNLIKELY:
            return [site_notes.RECORD_BEYOND_CURVE(value=record, period=period)]
        return []

    def notes(self) -> list[Note]:
        record = self.own.record
        return [
            *record.all_notes(),
            *record.fit_warnings(shape_free=True),
            *self.fit_warnings(),
            site_notes.SHRUNK(count=self.n_sites),
        ]

    def interval_warnings(self) -> list[Note]:
        return self.own.interval_warnings()

    def negative_warnings(self, what: str, levels: Array) -> list[Note]:
        return list(map(without_remedies, self.own.negative_warnings(what, levels)))

    def fit_statement(self) -> Statement:
        spread = "spread, as a share of its mean," if self.relative else "spread"
        nearby = f" and of its {NEAREST} nearest" if self.has_neighbours else ""
        shrinkage = Statement(
            f"First, a site's {spread} and its L-skewness were moved towards those of all "
            f"{self.n_sites} sites{nearby}, by the share of their differences that chance "
            "explains. That was measured by leaving out one year at a time, at all sites at once. "
            "The limits were narrowed by the variance that this removes."
        )
        return joined([self.own.estimator_statement(), shrinkage])

    def checks(self, design: IntervalOptions) -> list[Section]:
        return [
            observation_section(self.ranked_values(), history_picture(self.own)),
            screening_section(self.own.record),
            other_estimators(self.own, design),
        ]
