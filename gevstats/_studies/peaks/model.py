"""Poisson peaks with generalized Pareto excesses, whose annual extreme is a GEV."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from gevstats._curve.model import ValidRange
from gevstats._curve.record_model import RecordModel
from gevstats._distributions.gev import GEV, sign_of
from gevstats._estimators import pareto
from gevstats._estimators.table import method_name
from gevstats._fitting.methods import method_label
from gevstats._fitting.request import Request, make_request
from gevstats._formulas import gev
from gevstats._formulas.standardized import chunk_lengths
from gevstats._intervals.draws import Draws, equally_weighted
from gevstats._intervals.options import IntervalOptions, draw_count, usual_count
from gevstats._messages import statuses
from gevstats._messages.wording import NO_METHOD, Scope, option, remedies_within
from gevstats._record.observations import Exceedance, Record
from gevstats._record.positions import PlottingPoints, in_view
from gevstats._record.values import untied
from gevstats._studies.peaks.draws import likelihood_draws, pwm_draws
from gevstats._types import Array, Estimate, Values

_METHODS = {
    "pwm": (pareto.pwm, pwm_draws),
    "lmom": (pareto.pwm, pwm_draws),
    "mle": (pareto.mle, likelihood_draws),
}


class Pareto(NamedTuple):
    """The distribution of one peak, with the methods of scipy's that figures use."""

    sign: float
    threshold: float
    kappa: Values
    scale: Values

    def exponential(self, x: Values) -> Values:
        return gev.reduced(np.maximum(self.sign * (x - self.threshold), 0) / self.scale, self.kappa)

    def ppf(self, p: Values) -> Values:
        e = -np.log(1 - p if self.sign > 0 else p)
        return self.threshold + self.sign * self.scale * gev.quantile(e, self.kappa)

    def cdf(self, x: Values) -> Values:
        beyond = np.exp(-self.exponential(x))
        return 1 - beyond if self.sign > 0 else beyond

    @np.errstate(all="ignore")
    def pdf(self, x: Values) -> Values:
        inside = (self.sign * (x - self.threshold) >= 0) & np.isfinite(e := self.exponential(x))
        return np.where(inside, np.exp((self.kappa - 1) * e) / self.scale, 0)


@np.errstate(all="ignore")
def _fit_rows(request: Request, y: Array) -> Estimate:
    """Fit rows of ascending excesses."""
    kappa, _, scale, status = _METHODS[request.name][0](y / y[:, -1:], request.fixed.kappa)
    return Estimate(kappa, 0.0, scale * y[:, -1], status)


@dataclass(frozen=True, eq=False)
class ThresholdModel(RecordModel):
    exceedance: Exceedance
    fit: Estimate  # of the excesses

    @property
    def status(self) -> int:
        return int(self.fit.status)

    @property
    def rate(self) -> float:
        return self.record.n / self.exceedance.years

    @property
    def parent(self) -> Pareto:
        return Pareto(self.sign, self.exceedance.threshold, self.fit.kappa, self.fit.scale)

    @property
    def estimate(self) -> Draws:
        _, threshold, kappa, scale = self.parent
        return Draws(
            self.sign, *Draws(self.sign, kappa, threshold, scale, -np.log(self.rate)).parameters()
        )

    @property
    def title(self) -> str:
        return f"{super().title} peaks"

    @property
    def reach(self) -> ValidRange:
        reason = f"commoner levels lie short of the threshold, {self.exceedance.threshold:g}"
        return ValidRange(-1 / np.expm1(-self.rate), reason)

    @property
    def scope(self) -> Scope:
        return Scope(lambda name: name == "pwm" and self.request.name == "mle")

    @property
    def kinds(self) -> tuple[str, ...]:
        return ("fiducial",)

    def why_not(self, kind: str) -> str | None:
        return None if kind in self.kinds else "for peaks it stops short on the extreme side"

    def draws(self, kind: str, options: IntervalOptions) -> Draws:
        (_, threshold, years, _, _, step), n = self.exceedance, self.record.n
        y = self.sign * (self.record.lower - threshold)
        y = np.sort(np.maximum(y.max() * untied(y / y.max(), step / y.max()), y.min() / 2))
        count, rng = draw_count(options, usual_count(n)), options.fresh_rng()
        kappa, scale = _METHODS[self.request.name][1](
            y / y[-1], self.request.fixed.kappa, count, rng
        )
        anchor = -np.log(rng.gamma(n + 0.5, size=count) / years)
        return equally_weighted(
            self.sign, np.array([kappa, np.full(count, threshold), y[-1] * scale, anchor])
        )

    def marks(self, plotting_position: str) -> PlottingPoints:
        marks = self.points(plotting_position)
        beyond = 1 - marks.x if self.sign > 0 else marks.x
        return in_view(marks._replace(x=-1 / np.expm1(-self.rate * beyond)))

    def probabilities(self) -> Array:
        return np.asarray(-np.expm1(-self.parent.exponential(self.record.lower)))

    def simulated(self, count: int, rng: np.random.Generator) -> Iterator[tuple[int, Array]]:
        for rows in chunk_lengths(count, self.record.n):
            y = gev.quantile(np.sort(rng.exponential(size=(rows, self.record.n))), self.fit.kappa)
            kappa, _, scale, _ = _fit_rows(self.request, y)
            yield rows, -np.expm1(-Pareto(1, 0, kappa[:, None], scale[:, None]).exponential(y))

    @property
    def n_estimated(self) -> int:
        return self.request.n_free - 1

    def status_warnings(self) -> list[str]:
        remedy = f"Try {option:method='mle'}, which always covers the peaks."
        return super().status_warnings() + [remedy] * bool(self.status & statuses.BEYOND_END_POINT)


def fit_threshold(
    dist: GEV, record: Record, method: str, kwds: Mapping[str, Any]
) -> ThresholdModel:
    sign, exceedance = sign_of(dist), record.exceedance
    assert exceedance is not None
    if sign != exceedance.sign:
        own = (
            "over a threshold. Use genextreme_kappa"
            if sign < 0
            else "under a threshold. Use gevmin"
        )
        raise ValueError(f"These are peaks {own}.")
    if method_name(method) not in _METHODS:
        raise ValueError(f"Peaks are fitted by 'pwm' or 'mle'; got {option:method={method!r}}.")
    with remedies_within(NO_METHOD):
        request = make_request(sign, method, (), kwds)
    if (
        request.options
        or "orders" in kwds
        or not all(request.fixed.free[1:])
        or np.ndim(request.fixed.kappa)
    ):
        raise ValueError(
            f"With peaks, the only option of the fit is one {option:fkappa}. Leave the others out."
        )
    kappa, _, scale, status = _fit_rows(
        request, np.sort(sign * (record.lower - exceedance.threshold))[None]
    )
    fit = Estimate(kappa.item(), 0.0, scale.item(), status.item())
    return ThresholdModel(dist, request, record, method_label(request.name, kwds), exceedance, fit)
