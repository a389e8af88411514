"""What a table of limits needs of a fit, whether to one record, in one climate or to a region."""

from abc import ABC, abstractmethod

from gevstats._types import Array
from gevstats._uncertainty.draws import Draws
from gevstats._uncertainty.limits import KINDS, Limits, Question
from gevstats._wording import NO_METHOD, option

NO_INTERVAL = (
    "A fit from quantiles has no interval: they do not say how many years lie behind them."
)


class Source(ABC):
    title: str
    label: str  # names the fit in a message
    scope = NO_METHOD  # of the remedies in its messages
    best: Draws  # the estimate
    kinds: tuple[str, ...]  # of interval, in the order of preference; none if it has no limits

    @abstractmethod
    def obstacle(self, kind: str) -> str | None:
        """Say why a kind of interval does not apply."""

    @abstractmethod
    def draws(self, kind: str, question: Question) -> Draws:
        """Return the draws of a kind in `DRAWN`."""

    def limits(self, kind: str, question: Question) -> Limits:
        """Return the limits of any other kind."""
        raise ValueError(f"interval={kind!r} does not apply to {self.label}.")

    @abstractmethod
    def notes(self) -> list[str]:
        """Return what every table of this fit says below it."""

    @abstractmethod
    def negative_doubts(self, what: str, levels: Array) -> list[str]:
        """Say so if a record that is never negative got a negative level or limit."""

    def doubts(self) -> list[str]:
        """Return the cautions that each table warns of."""
        return []

    def choose(self, interval: str | None, among: tuple[str, ...] = KINDS) -> str:
        """Return the kind that was asked for, or else the first that applies."""
        if not self.kinds:
            raise ValueError(f"{NO_INTERVAL} Leave interval and predictive out.")
        applicable = (kind for kind in self.kinds if kind in among and not self.obstacle(kind))
        if interval is None:
            if kind := next(applicable, None):
                return kind
            raise ValueError(f"There are no draws for {self.label}: too few values are exact.")
        if obstacle := self.obstacle(interval) if interval in among else "this needs draws":
            raise ValueError(
                f"{option:interval={interval!r}} does not apply to {self.label}, since "
                f"{obstacle}. These do: {', '.join(map(repr, applicable))}."
            )
        return interval
