"""Every remedy in the catalogue works, for an input that gets it."""

import importlib
import re
import shlex
import warnings
from pathlib import Path

import pytest

from gevstats.__main__ import main
from gevstats._messages.notes import Entry
from tests.remedies.support import ByCommand, InPython, assert_fits_the_command
from tests.support import catalogue

CASES = [
    case
    for path in sorted(Path(__file__).parent.glob("cases_*.py"))
    for case in importlib.import_module(f"tests.remedies.{path.stem}").CASES
]


def of_kind(kind):
    cases = [case for case in CASES if isinstance(case, kind)]
    return pytest.mark.parametrize("case", cases, ids=lambda case: case.entry.name)


def test_every_remedy_has_a_case():
    covered = [case.entry for case in CASES]
    lacking = [entry for entry in catalogue() if entry.remedies and entry not in covered]
    assert not [f"{entry.name}: {entry.remedies[0].text}" for entry in lacking]


@pytest.fixture
def made(monkeypatch):
    """Return a list that gains each entry that makes a note, with the note."""
    notes, make = [], Entry.__call__

    def recorded(entry, /, *args, **facts):
        notes.append((entry, make(entry, *args, **facts)))
        return notes[-1][1]

    monkeypatch.setattr(Entry, "__call__", recorded)
    return notes


def told(call):
    """Return all that a call tells its user: its warnings, and its notes or its error."""
    with warnings.catch_warnings(record=True, action="always") as caught:
        try:
            result = call()
        except (ValueError, RuntimeError) as error:
            return [str(error)], True
    notes = [f"{note} [{note.name}]" for note in getattr(result, "notes", ())]
    return [*(str(warning.message) for warning in caught), *notes], False


def still_advises(name, made):
    """Was a note of this name made that has a remedy? One that only states a fact may remain."""
    entries = [entry for entry, _ in made if entry.name == name]
    return not entries or any(entry.remedies for entry in entries)


@of_kind(InPython)
def test_a_remedy_works_in_python(case, made):
    texts, refused = told(case.provoke)
    if refused:  # A status that leaves one series without a fit is an error.
        assert getattr(case.entry, "meaning", "a status") in texts[0]
    else:
        assert case.entry in [entry for entry, _ in made], texts
        assert f"[{case.entry.name}]" in " ".join(texts)

    made.clear()
    texts, refused = told(case.follow)
    assert not refused, texts
    if f"[{case.entry.name}]" in " ".join(texts):
        assert not still_advises(case.entry.name, made), texts


def without_those_to_leave_out(words, advice):
    """Return a command's flags and their values, less the flags that the advice says must go."""
    phrases = re.findall(r"(?:leave out|in place of)((?:(?: and)? --[a-z-]+)+)", advice)
    unwanted = " ".join(phrases).split()
    kept, keeping = [], True
    for word in words:
        if word.startswith("--"):
            keeping = word not in unwanted
        if keeping:
            kept.append(word)
    return kept


@of_kind(ByCommand)
def test_a_remedy_works_on_the_command_line(case, made, tmp_path, capsys):
    (path := tmp_path / "record.csv").write_text(case.text(), encoding="utf-8")
    command, *flags = shlex.split(case.words)
    main([command, str(path), *flags])
    out, err = capsys.readouterr()
    assert_fits_the_command(out + err, command)
    if "gevstats: error" in err and getattr(case.entry, "meaning", "a status") in err:
        advice = err.partition("gevstats: error")[2]
    else:
        advice = " ".join(note for entry, note in made if entry is case.entry)
    assert advice and advice[:30] in out + err, err
    for flag in re.findall(r"--[a-z-]+", case.remedy):
        assert flag in advice

    made.clear()
    flags = without_those_to_leave_out(flags, advice)
    status = main([command, str(path), *flags, *shlex.split(case.remedy)])
    out, err = capsys.readouterr()
    assert status == 0, err
    assert_fits_the_command(out + err, command)
    if f"[{case.entry.name}]" in err:
        assert not still_advises(case.entry.name, made), err
    else:
        assert advice[:60] not in out
