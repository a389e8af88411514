"""What the command writes: never half a file, never another's, and only text as text."""

from pathlib import Path

import pandas as pd
import pytest

from gevstats.__main__ import main
from tests.support import FLOODS

both_outputs = pytest.mark.parametrize(
    ("flag", "name"), [("--plot", "a.png"), ("--report", "a.html")]
)


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def run(*flags, heading="flow"):
        pd.Series(FLOODS, pd.RangeIndex(2001, 2025, name="year"), name=heading).to_csv("record.csv")
        return main(["maxima", "record.csv", *flags]), *capsys.readouterr()

    return run


@both_outputs
def test_a_failed_write_keeps_the_old_file(run, flag, name, monkeypatch):
    def full_disk(path, contents):
        path.write_text("half")
        raise OSError(28, "No space left on device", str(path))

    Path(name).write_text("old")
    monkeypatch.setattr(Path, "write_bytes", full_disk)
    status, _, err = run(flag, name)
    assert (status, Path(name).read_text()) == (1, "old")
    assert f"'{name}' could not be written: No space" in err and ".tmp" not in err
    assert sorted(path.name for path in Path().iterdir()) == [name, "record.csv"]


@both_outputs
def test_a_protected_file_is_not_replaced(run, flag, name):
    Path(name).write_text("old")
    Path(name).chmod(0o444)
    status, _, err = run(flag, name)
    assert (status, Path(name).read_text()) == (1, "old")
    assert f"'{name}' is write-protected" in err


def test_a_figure_and_a_report_need_a_file_each(run):
    status, _, err = run("--report", "a.svg", "--plot", "./a.svg")
    assert status == 1 and "--plot would overwrite the report" in err
    assert run("--plot", "figure")[0] == 0 and Path("figure.png").read_bytes()[1:4] == b"PNG"


def test_control_characters_stay_out_of_what_is_written(run):
    flags = ["--format", "csv", "--report", "a.html", "--title", "A\x1b[2J\x00B"]
    status, out, err = run(*flags, heading="\x07\x1b[31m=flow")
    assert status == 0
    assert not set(out + err + Path("a.html").read_text("utf-8")) & set("\x00\x07\x1b")


def test_ctrl_c_ends_the_command_quietly(run, monkeypatch):
    def interrupted(*_, **__):
        raise KeyboardInterrupt

    monkeypatch.setattr("gevstats._cli.files.read_file", interrupted)
    assert run() == (130, "", "")


def test_an_error_passes_no_control_character_to_the_terminal(run):
    status, _, err = run("--report", "absent\x1b[2J/a.html")
    assert status == 1 and "absent" in err and "\x1b" not in err
