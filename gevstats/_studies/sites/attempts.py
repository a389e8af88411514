"""Work on each of many sites, where one that fails stops no other, and all share one warning."""

from collections.abc import Callable, Hashable, Iterable, Mapping
from typing import Any, NamedTuple

from scipy.stats import FitError

from gevstats._messages.notes import Note
from gevstats._messages.raising import recorded_warnings, warn
from gevstats._messages.wording import listing
from gevstats._studies.sites import site_notes

_NAMED = 5  # sites in a line of the warning


class Attempt(NamedTuple):
    """What some work on one site gave: its value, or else None and the cause."""

    value: Any
    cause: str = ""
    warnings: tuple[Note, ...] = ()


def attempt(work: Callable[[], Any], earlier: Iterable[Note] = ()) -> Attempt:
    """Do some work, and keep its warnings and any error from the user."""
    with recorded_warnings(earlier, quiet=True) as raised:
        try:
            value = work()
        except (ValueError, TypeError, FitError, OSError) as error:
            return Attempt(None, str(error), tuple(raised))
    return Attempt(value, "", tuple(raised))


def warn_of_sites(attempts: Mapping[Hashable, Attempt]) -> None:
    """Raise one warning, with a line for each kind of trouble that names its sites."""
    failed = [site for site, outcome in attempts.items() if outcome.value is None]
    kinds: dict[str, dict[Hashable, Note]] = {}
    for site, outcome in attempts.items():
        for note in outcome.warnings:
            kinds.setdefault(note.name, {}).setdefault(site, note)

    def line(sites: Iterable[Hashable], label: str, text: str) -> str:
        first, *others = sites
        which = f" At {first}:" if others else ""
        return f"- {label} at {listing([first, *others], _NAMED)}.{which} {text}"

    bullets = [line(failed, "No result", attempts[failed[0]].cause)] if failed else []
    bullets += [line(notes, name, next(iter(notes.values()))) for name, notes in kinds.items()]
    if not bullets:
        return
    flagged = {site for notes in kinds.values() for site in notes} - set(failed)
    note = site_notes.NEED_CARE(
        count=len(attempts),
        n_failed=len(failed),
        n_flagged=len(flagged),
        bullets="\n".join(bullets),
    )
    warn(note)
