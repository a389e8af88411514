"""Options in messages, as the command line spells them."""

import re
import shlex

import pytest

from gevstats.__main__ import main
from gevstats._messages.wording import for_command_line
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
