"""Which kinds of interval apply to the fit of one record."""

import numpy as np

from gevstats import _cautions
from gevstats._model.model import Model
from gevstats._types import Array
from gevstats._uncertainty import bootstrap, delta, fiducial, posterior, profile
from gevstats._uncertainty.draws import Draws
from gevstats._uncertainty.limits import Limits, Question
from gevstats._uncertainty.source import Source
from gevstats._uncertainty.weights import FEWEST_EXACT

_FINE_ENOUGH = 8  # different values: a rounding step of about one scale

# Best calibrated first. Each has `obstacle(model)`, and `draws` or `limits` of (model, question).
_MODULES = {
    "fiducial": fiducial,
    "posterior": posterior,
    "profile": profile,
    "bootstrap": bootstrap,
    "delta": delta,
}


class RecordSource(Source):
    def __init__(self, model: Model) -> None:
        self.model, sample = model, model.sample
        self.title, self.label = model.describe(), f"this fit by {model.label}"
        self.scope = model.scope
        self.best = Draws(
            model.sign,
            *model.params,
            zero_share=sample.zero_share if sample.zeros else None,
            block_years=sample.record.block_years,
        )
        kinds = ["profile", *_MODULES] if sample.n_exact < FEWEST_EXACT else list(_MODULES)
        self.kinds = () if model.from_quantiles else tuple(dict.fromkeys(kinds))

    def obstacle(self, kind: str) -> str | None:
        reason: str | None = _MODULES[kind].obstacle(self.model)
        return reason

    def draws(self, kind: str, question: Question) -> Draws:
        draws: Draws = _MODULES[kind].draws(self.model, question)
        return draws._replace(block_years=self.best.block_years)

    def limits(self, kind: str, question: Question) -> Limits:
        limits: Limits = _MODULES[kind].limits(self.model, question)
        return limits

    def notes(self) -> list[str]:
        return [*self.model.sample.notes(), *self.model.cautions()]

    def doubts(self) -> list[str]:
        sample = self.model.sample
        if sample.censored or not self.kinds:
            return []
        n, distinct = sample.fitted.size, np.unique(sample.fitted).size
        return [_cautions.COARSE(n=n, distinct=distinct)] * (distinct < min(_FINE_ENOUGH, n / 2))

    def negative_doubts(self, what: str, levels: Array) -> list[str]:
        return self.model.sample.negative_doubts(what, levels) if self.kinds else []
