"""Notes are text with a name, and warnings can be told apart by it."""

import io
import json
import pickle
import warnings

import numpy as np
import pandas as pd
import pytest

from gevstats import FitWarning, analyze, annual_maxima, genextreme_kappa, pool_sites, read_record
from gevstats.__main__ import main
from gevstats.results import Note
from tests.support import FLOODS, simulated

SHORT_AND_DRY = [0, *FLOODS[:8]]


def raised(call, *args, ignoring=None, **kwds):
    with warnings.catch_warnings(record=True, action="always") as caught:
        if ignoring:
            warnings.filterwarnings("ignore", ignoring)
        result = call(*args, **kwds)
    return result, [warning.message for warning in caught]


def test_each_warning_has_one_name_at_its_end():
    analysis, caught = raised(analyze, genextreme_kappa, SHORT_AND_DRY)
    assert [warning.name for warning in caught] == ["runs_dry", "short_record"]
    assert [str(warning) for warning in caught] == [f"{n} [{n.name}]" for n in analysis.notes]
    assert all(type(warning) is FitWarning for warning in caught)


def test_a_filter_by_name_leaves_the_others():
    _, caught = raised(analyze, genextreme_kappa, SHORT_AND_DRY, ignoring=".*short_record")
    assert [warning.name for warning in caught] == ["runs_dry"]


def test_a_warning_of_several_lines_can_be_filtered_by_name():
    series = [FLOODS, np.ones(FLOODS.size)]
    _, (warning,) = raised(genextreme_kappa.fit, series, axis=1)
    assert str(warning).endswith(f"[{warning.name}]")
    assert not raised(genextreme_kappa.fit, series, axis=1, ignoring=f".*{warning.name}")[1]


def test_a_warning_points_at_the_callers_line():
    with pytest.warns(FitWarning) as caught:
        analyze(genextreme_kappa, FLOODS[:8])
    assert caught[0].filename == __file__


def test_a_note_keeps_its_parts_through_a_pickle():
    analysis, caught = raised(analyze, genextreme_kappa, FLOODS[:8])
    (note,) = pickle.loads(pickle.dumps(analysis)).notes
    assert isinstance(note, Note) and note == analysis.notes[0]
    assert note.name == pickle.loads(pickle.dumps(caught[0])).name == "short_record"
    assert note.remedies == ("Find 10 or more, or fix the shape with fkappa.",)
    assert note == f"{note.finding} {note.remedies[0]}"


def test_braces_in_a_users_text_are_no_template():
    record = pd.Series([*simulated(), 8888.0])
    region, _ = raised(pool_sites, genextreme_kappa, {"{x}": record, "B": simulated()})
    assert any(note.startswith("Site {x}: The record has 8888") for note in region.notes)
    assert pickle.loads(pickle.dumps(region)).notes == region.notes


def test_the_command_names_its_warnings(tmp_path, capsys):
    np.savetxt(path := tmp_path / "a.txt", SHORT_AND_DRY)
    assert main(["maxima", str(path), "--format", "json"]) == 0
    out, err = capsys.readouterr()
    result = json.loads(out)
    assert result["warning_names"][:2] == ["runs_dry", "short_record"]
    pairs = zip(result["warnings"], result["warning_names"], strict=True)
    assert err.splitlines() == [f"gevstats: warning: {text} [{name}]" for text, name in pairs]


def with_a_code(**reading):
    table = pd.Series([*FLOODS, 99999], pd.RangeIndex(2000, 2025, name="year"), name="peak")
    return raised(read_record, io.StringIO(table.to_csv()), **reading)[0]


def test_earlier_warnings_stay_among_the_notes():
    days = pd.date_range("1991", "2020-12-31")
    flow = pd.Series(simulated(size=len(days)), days).drop(days[4000:4200])
    floods, (warning, *_) = raised(annual_maxima, flow)
    analysis, caught = raised(analyze, genextreme_kappa, floods)
    assert not caught
    assert warning.name == "years_left_out"
    assert warning._note in analysis.return_levels().notes


def test_a_warning_that_is_older_than_an_edit_says_so():
    as_read, mended = with_a_code(), with_a_code().replace(99999, np.nan)
    for record, opening in [(as_read, "'99999.0' on"), (mended, "Before the record was edited")]:
        notes = raised(analyze, genextreme_kappa, record)[0].notes
        assert next(note for note in notes if note.name == "code_for_no_value").startswith(opening)


def test_the_command_warns_of_a_value_once(tmp_path, capsys):
    with_a_code().to_csv(path := tmp_path / "a.csv")
    assert main(["maxima", str(path), "--format", "json"]) == 0
    names = json.loads(capsys.readouterr().out)["warning_names"]
    assert {"code_for_no_value", "value_far_from_rest", "outlier"} & {*names} == {names[0]}
