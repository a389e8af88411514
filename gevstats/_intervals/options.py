"""What every kind of interval is asked, and what it answers."""

import math
from typing import Any, NamedTuple

import numpy as np

from gevstats._input.values import as_choice, as_count
from gevstats._messages.notes import Note
from gevstats._messages.wording import option
from gevstats._types import Array

KINDS = ("fiducial", "posterior", "profile", "bootstrap", "delta")
DRAWN = ("fiducial", "posterior", "bootstrap")  # the kinds that are percentiles of draws
MOST_RESAMPLES = 2_000_000  # They take about half a gigabyte.


class IntervalOptions(NamedTuple):
    """Limits for the levels at `periods`, or with None for the parameters."""

    periods: Array | None
    confidence: float
    seed: int
    n_resamples: int | None
    interval: str | None  # the kind, if the caller named one

    @property
    def tail(self) -> float:
        return (1 - self.confidence) / 2

    def fresh_rng(self) -> np.random.Generator:
        """Return a generator for one set of draws, which then depends on no earlier one."""
        return np.random.default_rng(self.seed)


class Limits(NamedTuple):
    low: Array
    high: Array
    se: Array | None = None
    noise: Array | None = None  # how far other draws would move the low and the high limits
    n_resamples: int = 0
    n_failed: int = 0
    warnings: tuple[Note, ...] = ()
    notes: tuple[Note, ...] = ()  # on these very levels, which are not raised


def as_seed(rng: Any) -> int:
    """Return an integer seed. Sobol points follow a seed, and not every generator has one."""
    if isinstance(rng, np.random.RandomState):
        return int(rng.randint(2**31 - 1))
    generator = np.random.default_rng(rng)
    return int(rng if isinstance(rng, int | np.integer) else generator.integers(2**63))


def as_resamples(n_resamples: Any, least: int = 1) -> int:
    """Return a caller's count of draws or of simulated records, checked."""
    count = as_count(n_resamples, "n_resamples", least)
    if count > MOST_RESAMPLES:
        raise ValueError(
            f"n_resamples may be up to {MOST_RESAMPLES:,}; got {count:,}. Far fewer place a limit "
            "to three digits."
        )
    return count


def as_confidence(confidence_level: Any) -> float:
    if not (isinstance(confidence_level, int | float | np.number) and 0 < confidence_level < 1):
        raise ValueError(
            f"{option:confidence_level={confidence_level!r}} must lie between 0 and 1, such as 0.9."
        )
    return float(confidence_level)


def interval_options(
    periods: Array | None,
    confidence_level: float,
    interval: str | None,
    rng: Any,
    n_resamples: int | None = None,
) -> IntervalOptions:
    """Return the caller's arguments, checked."""
    return IntervalOptions(
        periods=periods,
        confidence=as_confidence(confidence_level),
        seed=as_seed(rng),
        n_resamples=None if n_resamples is None else as_resamples(n_resamples),
        interval=None if interval is None else as_choice(interval, "interval", KINDS),
    )


_MOST_DRAWS = 10**6
_USUAL_DRAWS, _FEWEST_USUAL = 1 << 14, 1 << 12
_USUAL_VALUES = 1 << 22  # draws times the record's length


def usual_count(n: int) -> int:
    """Return the default count of draws. A long record's limits are placed as well by fewer."""
    return min(_USUAL_DRAWS, max(_FEWEST_USUAL, _USUAL_VALUES >> (n - 1).bit_length()))


def draw_count(options: IntervalOptions, usual: int) -> int:
    """Return how many draws to make: by default, enough to put 20 beyond each limit."""
    count = options.n_resamples or min(max(usual, math.ceil(20 / options.tail)), _MOST_DRAWS)
    if (count + 1) * options.tail < 1 - 1e-9:
        raise ValueError(
            f"{count} resamples cannot show a limit at "
            f"{option:confidence_level={options.confidence}}. Raise n_resamples or lower the "
            "level."
        )
    return count
