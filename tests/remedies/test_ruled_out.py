"""A remedy that its reader could not follow is left out. The data are simulated."""

import collections
import shlex

import numpy as np
import pytest

from gevstats import RecordWarning, analyze, genextreme_kappa, peaks_over, peaks_under
from gevstats.__main__ import main
from gevstats._cli.options import usable_flags
from gevstats._messages.wording import ANY_METHOD, WITH_COVARIATES, for_command_line, option
from gevstats._studies.gauge.checks import zeros_check
from tests.remedies.records import DAYS, YEARS, changed, daily, dry, floods, rising
from tests.remedies.support import assert_fits_the_command, flags_in_help
from tests.support import catalogue

COMMANDS = ["maxima", "minima", "durations"]


class AnyFact:
    """It stands for a fact in a template, whatever its format."""

    def __format__(self, _):
        return "1"


@pytest.fixture
def command(tmp_path, capsys):
    """Return a function that runs a command on a record, and gives its status and its messages."""

    def run(words, record):
        record.to_csv(tmp_path / "record.csv", na_rep="NA")
        name, *flags = shlex.split(words)
        status = main([name, str(tmp_path / "record.csv"), *flags])
        return status, capsys.readouterr().err

    return run


def facts_of(remedy):
    facts = collections.defaultdict(AnyFact, option=option, methods="")
    for template in (remedy.text, remedy.on_command_line, remedy.with_covariates):
        (template or "").format_map(facts)
    return {name: fact for name, fact in facts.items() if isinstance(fact, AnyFact)}


@pytest.mark.parametrize("name", COMMANDS)
@pytest.mark.parametrize("scope", [ANY_METHOD, WITH_COVARIATES], ids=["plain", "trend"])
def test_no_remedy_names_a_lacking_flag_or_a_keyword(name, scope):
    with for_command_line(usable_flags({"command": name})):
        for entry in catalogue():
            for remedy in entry.remedies:
                sentence = remedy._replace(only_if=None).within(scope, facts_of(remedy))
                assert_fits_the_command(sentence, name)


@pytest.mark.parametrize("name", COMMANDS)
def test_the_usable_flags_are_those_of_the_help(name):
    assert set(usable_flags({"command": name})) == flags_in_help(name)


def test_the_verdict_on_zeros_suits_its_reader():
    values = dry().to_numpy()
    assert zeros_check(values).verdict == "several: if the stream runs dry, pass zeros=True"
    with for_command_line(usable_flags({"command": "minima"})):
        assert zeros_check(values).verdict == "several: if the stream runs dry, pass --zeros"
    with for_command_line(usable_flags({"command": "durations"})):
        assert zeros_check(values).verdict == "several"


def test_durations_keep_the_remedy_that_needs_no_flag(command):
    _, said = command("durations --durations 2D 3D", daily().rename("Rain (mm/h)"))
    assert "multiply them by the time step" in said
    assert "--statistic" not in said


@pytest.mark.parametrize(
    ("record", "flags", "works"),
    [
        (rising(YEARS[:20]), "", True),
        (rising(YEARS[:19]), "", False),
        (rising(YEARS[:15]), "--fkappa 0", True),
        (rising(YEARS[:14]), "--fkappa 0", False),
        (changed(rising(), 1982, 0), "--zeros", False),
    ],
)
def test_a_trend_is_advised_only_where_it_can_be_fitted(command, record, flags, works):
    _, said = command(f"maxima {flags}", record)
    assert "[trend]" in said
    assert ("--trend" in said) == works
    status, _ = command(f"maxima --trend {flags}", record)
    assert (status == 0) == works


def test_a_trend_is_not_advised_without_years(tmp_path, capsys):
    rising().to_csv(tmp_path / "record.csv", index=False)
    main(["maxima", str(tmp_path / "record.csv")])
    said = capsys.readouterr().err
    assert "[trend]" in said
    assert "--trend" not in said


def test_a_fixed_shape_is_not_advised_when_no_year_is_left(command):
    status, said = command("maxima --min-coverage 1", daily().where(DAYS.day_of_year != 100))
    assert status == 1
    assert "--min-coverage auto" in said
    assert "--fkappa" not in said


def test_complete_years_are_not_advised_when_there_are_none(command):
    _, said = command("maxima", daily().where(DAYS.day_of_year != 100))
    assert "[coverage_relaxed]" in said
    assert "pass --min-coverage 1" not in said


@pytest.mark.parametrize("count", [2, 5, 30])
def test_members_that_share_their_years_count_as_years(count):
    members = floods(np.tile(YEARS, count))
    with pytest.warns(RecordWarning, match="ensemble, pass block_years=1[.]"):
        analyze(genextreme_kappa, members)
    analysis = analyze(genextreme_kappa, members, block_years=1)
    assert "repeated_years" in [note.name for note in analysis.notes]
    unlabelled = analyze(genextreme_kappa, members.to_numpy())
    assert analysis.params == pytest.approx(unlabelled.params)


def test_a_list_of_peaks_is_not_taken_for_members():
    counts = np.random.default_rng(0).poisson(3, len(YEARS))
    with pytest.warns(RecordWarning, match="peaks beyond a threshold"):
        analyze(genextreme_kappa, floods(np.repeat(YEARS, counts)), block_years=1)


@pytest.mark.parametrize(("take", "advised"), [(peaks_over, True), (peaks_under, False)])
def test_lows_are_not_told_to_count_gaps_as_zero(take, advised):
    gappy = daily()[np.arange(len(DAYS)) % 8 > 0]
    with pytest.warns(RecordWarning) as caught:
        take(gappy)
    assert any("absent='zero'" in str(warning.message) for warning in caught) == advised
