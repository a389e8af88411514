"""What every kind of interval is asked, and what it answers."""

from typing import NamedTuple

import numpy as np

from gevstats._types import Array


class Question(NamedTuple):
    """Limits for the levels at `periods`, or with None for kappa, loc and scale."""

    periods: Array | None
    confidence: float
    rng: np.random.Generator
    n_resamples: int | None
    interval: str | None  # the kind, if the caller named one

    @property
    def tail(self) -> float:
        return (1 - self.confidence) / 2


class Limits(NamedTuple):
    low: Array
    high: Array
    se: Array | None = None
    n_resamples: int = 0
    n_failed: int = 0
    cautions: tuple[str, ...] = ()
