"""What messages share: remedies, lists, and options spelled as their reader would type them."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple, Self

import numpy as np

_ON_COMMAND_LINE = ContextVar("on_command_line", default=False)


@contextmanager
def for_command_line() -> Iterator[None]:
    """Word every message for someone who types flags."""
    token = _ON_COMMAND_LINE.set(True)
    try:
        yield
    finally:
        _ON_COMMAND_LINE.reset(token)


def worded(python: str, command_line: str) -> str:
    """Return whichever text suits the reader."""
    return command_line if _ON_COMMAND_LINE.get() else python


class _Option:
    """In a message, `{option:year_start=10}` is that in Python, and `--year-start 10` as a flag."""

    def __format__(self, keyword: str) -> str:
        name, _, value = keyword.partition("=")
        flag = name.replace("_", "-")
        switches = {"True": f"--{flag}", "False": f"--no-{flag}", "": f"--{flag}"}
        return worded(keyword, switches.get(value, f"--{flag} {value}"))


option = _Option()


class Scope(NamedTuple):
    """What the reader of a message is free to change."""

    usable: Callable[[str], bool]  # Could this method be tried instead?
    covariates: bool = False


ANY_METHOD = Scope(lambda method: True)
NO_METHOD = Scope(lambda method: False)
WITH_COVARIATES = NO_METHOD._replace(covariates=True)


class Remedy(NamedTuple):
    """What to try. Its text is a template, in which `{methods}` stands for the usable ones."""

    text: str
    methods: tuple[str, ...] = ()
    with_covariates: str | None = None  # in place of the text
    on_command_line: str | None = None

    def within(self, scope: Scope, facts: Mapping[str, object]) -> str:
        """Return the sentence, or nothing if no method that it advises can be used."""
        usable = [f"{option:method={name!r}}" for name in self.methods if scope.usable(name)]
        if self.methods and not usable:
            return ""
        text = worded(self.text, self.on_command_line or self.text)
        if scope.covariates:
            text = self.with_covariates or text
        return text.format(option=option, methods=" or ".join(usable), **facts)


def as_worded(text: str) -> Remedy:
    """Return a remedy whose text is final, and no template."""
    return Remedy(text.replace("{", "{{").replace("}", "}}"))


def try_method(*methods: str) -> Remedy:
    return Remedy("Try {methods}.", methods)


def compare_with(*methods: str) -> Remedy:
    return Remedy("Compare with {methods}.", methods)


class Message(str):
    """A finding followed by its remedies, which it keeps apart so that some can be left out."""

    finding: str
    remedies: tuple[str, ...]  # as this message words them
    _choices: tuple[Remedy, ...]
    _facts: Mapping[str, object]

    def __new__(
        cls,
        finding: str,
        *choices: Remedy,
        facts: Mapping[str, object] | None = None,
        scope: Scope = ANY_METHOD,
    ) -> Self:
        facts = facts or {}
        sentences = [remedy.within(scope, facts) for remedy in choices]
        remedies = tuple(filter(None, sentences))
        message = super().__new__(cls, " ".join([finding, *remedies]))
        message.finding = finding
        message.remedies = remedies
        message._choices = choices
        message._facts = facts
        return message

    def __reduce__(self) -> tuple[type, tuple[str]]:
        return str, (str(self),)

    def _within(self, scope: Scope) -> Self:
        """Return this message with only the remedies that its reader can follow."""
        return type(self)(self.finding, *self._choices, facts=self._facts, scope=scope)


@contextmanager
def remedies_within(scope: Scope) -> Iterator[None]:
    """Leave out of an error the remedies that its reader cannot follow."""
    try:
        yield
    except (ValueError, RuntimeError) as error:
        error.args = tuple(
            text._within(scope) if isinstance(text, Message) else text for text in error.args
        )
        raise


def listing(items: Iterable[object], most: int = 10) -> str:
    """Return the first items with commas between them, and a count of the rest."""
    words = [str(item) for item in items]
    rest = f" and {len(words) - most} more" if len(words) > most else ""
    return ", ".join(words[:most]) + rest


def year_ranges(years: Iterable[int]) -> str:
    """Return every year, with runs shortened: 1943, 1950-1953."""
    ordered = np.unique(list(years))
    runs = np.split(ordered, np.flatnonzero(np.diff(ordered) > 1) + 1)
    return ", ".join(f"{run[0]}-{run[-1]}" if len(run) > 2 else listing(run) for run in runs)
