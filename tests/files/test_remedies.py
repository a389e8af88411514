"""Options in messages, as the command line spells them."""

import json
import re
import shlex

import pytest

from gevstats import RecordWarning, genextreme_kappa, with_history
from gevstats.__main__ import main
from gevstats._messages.wording import for_command_line
from tests.files.support import zipped
from tests.support import FLOODS

ROWS = [f"{2000 + i},{value:.0f}\n" for i, value in enumerate(FLOODS)]


def with_code(code):
    return "year,peak\n" + "".join(ROWS) + f"{2000 + len(ROWS)},{code}\n"


def with_series(heading, first, second):
    rows = (f"{name},{row}" for name in (first, second) for row in ROWS)
    return f"{heading},year,peak\n" + "".join(rows)


@pytest.mark.parametrize(
    ("text", "python", "flag"),
    [
        (with_code(-9999), "missing=-9999", "--missing -9999"),
        (with_code(-1e30), "missing=-1e+30", "--missing=-1e+30"),
        (with_code("M"), "missing='M'", "--missing 'M'"),
        (with_code("-M"), "missing='-M'", "--missing='-M'"),
        (with_code(r"\N"), r"missing='\\N'", r"--missing '\N'"),
        (with_code("skip=2"), "missing='skip=2'", "--missing 'skip=2'"),
        (with_series("site", "A 1", "B"), "where={'site': 'A 1'}", "--where 'site=A 1'"),
        (with_series("sheet", "A", "B"), "where={'sheet': 'A'}", "--where sheet=A"),
        (with_series("-site", "A", "B"), "where={'-site': 'A'}", "--where=-site=A"),
    ],
    ids=lambda text: text[:24],
)
def test_a_remedy_can_be_typed_as_shown(read, tmp_path, text, python, flag):
    with pytest.raises(ValueError, match=re.escape(f" {python}")):
        read(text)
    with for_command_line(), pytest.raises(ValueError, match=re.escape(f" {flag}")):
        read(text)
    (file := tmp_path / "record.csv").write_text(text)
    assert main(["maxima", str(file), *shlex.split(flag)]) == 0


def test_shared_remedies_name_flags(read):
    for text in (with_code("1,234"), "year,peak\n" + "".join([*ROWS[:9], "total,5\n", *ROWS[9:]])):
        with for_command_line(), pytest.raises(ValueError, match="pass --skip with"):
            read(text)


FLAG_FIRST = "state,year,peak\nbad,1999,900\n" + "".join(f"ok,{row}" for row in ROWS)
DAYS_ACROSS = (
    "year,month,"
    + ",".join(map(str, range(1, 32)))
    + "\n"
    + "".join(
        f"{2000 + i},1," + ",".join(f"{value - day:.0f}" for day in range(31)) + "\n"
        for i, value in enumerate(FLOODS)
    )
)


@pytest.mark.parametrize(
    ("content", "name", "wrong", "right"),
    [
        (zipped(a=with_code(950), b="2001,4\n2002,5\n"), "members_left_out", "", "--member a"),
        (FLAG_FIRST.encode(), "flags_not_applied", "--missing-flags bad", "--where state=ok"),
        (with_code(950).encode(), "flags_not_found", "--missing-flags M", ""),
        (DAYS_ACROSS.encode(), "part_of_table_read", "--column 1", "--months 1"),
    ],
    ids=["member", "flag apart", "flag absent", "one day"],
)
def test_a_remedy_that_replaces_a_flag_or_is_for_an_archive(
    tmp_path, capsys, content, name, wrong, right
):
    (file := tmp_path / "record").write_bytes(content)
    main(["maxima", str(file), *wrong.split()])
    assert f"[{name}]" in capsys.readouterr().err
    assert main(["maxima", str(file), *right.split()]) == 0
    assert f"[{name}]" not in capsys.readouterr().err


@pytest.mark.parametrize(
    ("flow", "events", "flags"),
    [("3500", None, []), ("", {1900: (3000, None)}, ["--event", "1900:3000:"])],
    ids=["flow", "only a stage"],
)
def test_the_remedy_for_a_historic_peak_puts_it_in_the_fit(
    read, tmp_path, capsys, flow, events, flags
):
    rows = [f"{2000 + i}-04-10,{value:.0f},\n" for i, value in enumerate(FLOODS)]
    text = f"peak_dt,peak_va,peak_cd\n1900-07-16,{flow},7\n" + "".join(rows)
    with pytest.warns(RecordWarning, match="with_history"):
        peaks = read(text)
    history = with_history(genextreme_kappa, peaks, events, [(1890, 1999, 3000)])
    assert len(history) == 110 + len(FLOODS)

    (file := tmp_path / "record.csv").write_text(text)
    main(["maxima", str(file), *flags, "--threshold", "1890:1999:3000", "--format", "json"])
    assert 1900 in json.loads(capsys.readouterr().out)["years_used"]
