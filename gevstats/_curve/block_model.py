"""The intervals of a GEV that is fitted to the extremes of blocks, with covariates or without."""

from abc import abstractmethod
from functools import partial

import numpy as np

from gevstats._curve.record_model import RecordModel
from gevstats._intervals.delta import delta_limits
from gevstats._intervals.deviance import Profile, deviance_limits
from gevstats._intervals.draws import Draws
from gevstats._intervals.importance import Points
from gevstats._intervals.matching import matches_summary
from gevstats._intervals.options import KINDS, IntervalOptions, Limits
from gevstats._intervals.weights import FEWEST_EXACT, Evidence, weighted_draws
from gevstats._likelihood.priors import Prior, as_priors, log_density
from gevstats._types import Array


class BlockModel(RecordModel):
    @abstractmethod
    def evidence(self) -> tuple[Evidence, Array]:
        """Return what the likelihood weighs draws by, and the fit in its units."""

    @abstractmethod
    def profile(self) -> Profile: ...

    @abstractmethod
    def standard_errors(self, periods: Array | None) -> Array:
        """Return those of the levels, or of the parameters. Raise where there are none."""

    @property
    def priors(self) -> tuple[Prior, ...]:
        return as_priors(self.request.options.get("prior"))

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
                log_prior=partial(log_density, self.priors, evidence.batch)
            )
        return weighted_draws(evidence, theta, options, Points(rng))

    def limits(self, kind: str, options: IntervalOptions) -> Limits:
        n = self.record.n
        if kind == "delta":
            return delta_limits(self.estimate, self.standard_errors(options.periods), n, options)
        return deviance_limits(self.profile(), self.estimate, self.request.fixed.free, n, options)
