"""What the fits to one record share, with covariates or without: intervals and tests."""

from abc import abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from gevstats import _gev
from gevstats._distributions.gev import GEV
from gevstats._fitting.report import fit_cautions
from gevstats._fitting.request import Request
from gevstats._intervals.delta import delta_limits
from gevstats._intervals.deviance import Profile, deviance_limits
from gevstats._intervals.draws import Draws
from gevstats._intervals.matching import matches_summary
from gevstats._intervals.options import KINDS, IntervalOptions, Limits
from gevstats._intervals.weights import FEWEST_EXACT, Evidence, weighted_draws
from gevstats._likelihood.priors import Prior, as_priors, log_density
from gevstats._models.base import FittedModel
from gevstats._record.observations import Record
from gevstats._record.positions import Marks, at_periods, observed, sef_and_mard
from gevstats._types import PARAMETERS, Array, Values

_GOLDEN = (5**0.5 - 1) / 2  # Its multiples fill the unit interval more evenly than any others.


def uniform(z: Array, kappa: Values, censored: bool) -> Array:
    """Return the standard GEV's chance below each value, or within each pair of bounds.

    The censored values are spread evenly over their ranges, by a rule that draws nothing.
    """
    p = _gev.cdf(z, kappa)
    if not censored:
        return np.asarray(p)
    p = np.sort(p, axis=0)
    low, high = np.take_along_axis(p, np.lexsort(p)[None], axis=-1)
    return np.asarray(low + (high - low) * (np.cumsum(low < high, axis=-1) * _GOLDEN % 1))


@dataclass(frozen=True, eq=False)
class RecordModel(FittedModel):
    dist: GEV
    request: Request
    record: Record
    method: str  # with its options, as a title names it

    @property
    @abstractmethod
    def status(self) -> int: ...

    @abstractmethod
    def evidence(self) -> tuple[Evidence, Array]:
        """Return what the likelihood weighs draws by, and the fit in its units."""

    @abstractmethod
    def profile(self) -> Profile: ...

    @abstractmethod
    def standard_errors(self, periods: Array | None) -> Array:
        """Return those of the levels, or of the parameters. Raise where there are none."""

    @abstractmethod
    def simulated(self, count: int, rng: np.random.Generator) -> Iterator[tuple[int, Array]]:
        """Simulate records like this one, and refit each.

        Yield how many were tried, and a row of `probabilities` for each that has a fit.
        """

    @property
    def observations(self) -> Record:
        """The record as a sample of the GEV that `estimate` describes."""
        return self.record

    @property
    def title(self) -> str:
        name = f"{self.record.name}: " if self.record.name else ""
        return f"{name}{self.dist.name} by {self.method}, n = {self.record.n}"

    @property
    def free(self) -> dict[str, bool]:
        return dict(zip(PARAMETERS, self.request.fixed.free, strict=True))

    @property
    def priors(self) -> tuple[Prior, ...]:
        return as_priors(self.request.options.get("prior"))

    @property
    def units(self) -> str | None:
        return self.record.units

    @property
    def kinds(self) -> tuple[str, ...]:
        few_exact = self.record.n_exact < FEWEST_EXACT
        return tuple(dict.fromkeys(["profile", *KINDS])) if few_exact else KINDS

    def why_not(self, kind: str) -> str | None:
        request, record = self.request, self.record
        if kind == "fiducial" and not matches_summary(request):
            if request.name not in ("mle", "mps"):
                return (
                    "it is for 'mle' and 'mps', and for PWMs, moments, 'entropy' and 'cml' with "
                    "loc and scale free"
                )
            if record.n_exact < FEWEST_EXACT:
                return f"it needs {FEWEST_EXACT} exact values"
        if kind in ("posterior", "profile") and not request.method.likelihood:
            return "it is for 'mle' and 'gmle'"
        if kind == "posterior" and record.n_measured < FEWEST_EXACT:
            return f"it needs {FEWEST_EXACT} values that are exact or between two bounds"
        if kind == "profile" and any(each.period and each.bounded for each in self.priors):
            return "it cannot follow the ends of a bounded prior on a level"
        if kind == "bootstrap" and record.censored:
            return "it cannot simulate the censoring"
        if kind == "delta":
            try:
                self.standard_errors(None)
            except ValueError as error:
                return str(error)[0].lower() + str(error)[1:].rstrip(".")
        return None

    def likelihood_draws(
        self, kind: str, options: IntervalOptions, rng: np.random.Generator
    ) -> Draws:
        """The posterior is flat in kappa, loc and the log scale, times any priors."""
        evidence, theta = self.evidence()
        if kind == "posterior":
            evidence = evidence._replace(
                log_prior=partial(log_density, self.priors, evidence.block)
            )
        return weighted_draws(evidence, theta, options, rng)

    def limits(self, kind: str, options: IntervalOptions) -> Limits:
        n = self.record.n
        if kind == "delta":
            return delta_limits(self.estimate, self.standard_errors(options.periods), n, options)
        return deviance_limits(self.profile(), self.estimate, self.request.fixed.free, n, options)

    def points(self, plotting_position: str, with_zeros: bool = True) -> Marks:
        """Return the observations at their non-exceedance probabilities."""
        return observed(self.observations, plotting_position, with_zeros)

    def marks(self, plotting_position: str) -> Marks:
        return at_periods(self.points(plotting_position), self.sign, self.record.block_years)

    def probabilities(self) -> Array:
        """Return the fitted chance of a value milder than each: uniform, if the fit is right."""
        (kappa, loc, scale), record = self.params, self.observations
        x = np.array([record.lower, record.upper]) if record.censored else record.fitted
        return uniform(self.sign * (x - loc) / scale, kappa, record.censored)

    @property
    def n_estimated(self) -> int:
        return self.request.n_free

    def scores(self, plotting_position: str) -> tuple[float, float]:
        """Return SEF and MARD."""
        if self.record.censored:
            return np.nan, np.nan
        kappa, loc, scale = self.params
        ppf = partial(self.dist.ppf, kappa=kappa, loc=loc, scale=scale)
        return sef_and_mard(self.observations.fitted, ppf, self.n_estimated, plotting_position)

    def fit_cautions(self) -> list[str]:
        return fit_cautions(self.status, self.params[0], self.scope)

    def cautions(self) -> list[str]:
        """Return what making this fit warns of."""
        return [*self.fit_cautions(), *self.record.fit_doubts(self.free["kappa"])]

    def notes(self) -> list[str]:
        return [*self.record.notes(), *self.cautions()]

    def doubts(self) -> list[str]:
        return self.record.interval_doubts()

    def negative_doubts(self, what: str, levels: Array) -> list[str]:
        return self.record.negative_doubts(what, levels)
