"""Every note has a name, and every warning an entry in the manual."""

import re
from pathlib import Path

from gevstats._messages.notes import WarningEntry
from gevstats._messages.statuses import STATUSES
from tests.support import catalogue

MANUAL = Path(__file__).parents[2] / "docs" / "warnings.rst"


def test_the_manual_lists_every_warning_once():
    headings = re.findall(r"^``.*``$", MANUAL.read_text("utf-8"), re.MULTILINE)
    terms = re.findall(r"``(\w+)``", " ".join(headings))
    names = {entry.name for entry in catalogue() if isinstance(entry, WarningEntry)}
    assert sorted(terms) == sorted(names)


def test_status_codes_are_consecutive():
    assert sorted(status.code for status in STATUSES.values()) == list(range(1, len(STATUSES) + 1))
