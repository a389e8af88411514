import datetime
import io
import zipfile

import openpyxl
import pandas as pd
import pytest

from gevstats import RecordWarning
from gevstats._files import decoding

PEAKS = [["Year", "Level"], [1990, 2.201], [1991, 2.345], [1992, 950]]


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(file := io.BytesIO())
    return file.getvalue()


def test_the_table_is_found_among_notes_and_titles(read):
    table = [["Levels"], [], *([None, *row] for row in PEAKS), [None, None, None, 'a 5"\nnote']]
    content = workbook(Notes=[["Gauge", 12]], Peaks=table, Empty=[])
    with pytest.warns(RecordWarning, match="left out as a legend"):
        levels = read(content, column="level")
    assert levels.to_dict() == {1990: 2.201, 1991: 2.345, 1992: 950}


def test_several_tables_need_a_choice(read):
    content = workbook(Upper=PEAKS, Lower=[*PEAKS, [1993, 700]])
    with pytest.raises(ValueError, match=r"'Upper', 'Lower'.*sheet="):
        read(content)
    with pytest.raises(ValueError, match=r"sheet='Middle'.*'Upper', 'Lower'"):
        read(content, sheet="Middle")
    assert read(content, sheet="lower")[1993] == 700


def test_dates_and_times_in_cells(read):
    hours = pd.date_range("2024-01-01 22:00", periods=4, freq="h")
    drifted = [[hour - datetime.timedelta(milliseconds=4), 5] for hour in hours]
    apart = [[hour.date(), hour.time(), 5] for hour in hours]
    for rows in ([["time", "rain"], *drifted], [["date", "time", "rain"], *apart]):
        assert read(workbook(Rain=rows)).index.tolist() == hours.tolist()


def test_an_error_names_the_row(read):
    with pytest.raises(ValueError, match="'#DIV/0!' on line 7"):
        read(workbook(Peaks=[[], *PEAKS, [], [1993, "#DIV/0!"]]))


def test_a_stated_extent_that_is_too_small_loses_no_row(read):
    original = zipfile.ZipFile(io.BytesIO(workbook(Peaks=PEAKS)))
    assert b"A1:B4" in original.read("xl/worksheets/sheet1.xml")
    with zipfile.ZipFile(file := io.BytesIO(), "w") as copy:
        for name in original.namelist():
            copy.writestr(name, original.read(name).replace(b"A1:B4", b"A1:B2"))
    assert len(read(file.getvalue())) == 3


def test_a_damaged_workbook(read):
    with pytest.raises(ValueError, match="not a readable xlsx"):
        read(workbook(Peaks=PEAKS)[:2000])


def test_the_size_limit_counts_the_unpacked_workbook(read, monkeypatch):
    content = workbook(Peaks=PEAKS)
    monkeypatch.setattr(decoding, "SIZE_LIMIT", len(content))
    with pytest.raises(ValueError, match="unpacked workbook is larger"):
        read(content)


def test_formulas_that_were_never_calculated(read):
    rows = [["Year", "Stage", "Flow"], *([1990 + i, 1.5 + i, f"=B{i + 2}*10"] for i in range(4))]
    for options in ({}, {"column": "Flow"}):
        with pytest.raises(ValueError, match="'Flow' holds formulas that were never calculated"):
            read(workbook(Peaks=rows), **options)
    assert read(workbook(Peaks=rows), column="Stage").tolist() == [1.5, 2.5, 3.5, 4.5]
    with pytest.warns(RecordWarning, match="never calculated, the first on line 5"):
        assert read(workbook(Peaks=[*PEAKS, [1993, "=B4+1"]])).isna().sum() == 1


@pytest.mark.parametrize("style", ["h:mm", "[h]:mm"])
def test_midnight_as_the_end_of_a_day(read, style):
    day = datetime.date(2024, 1, 31)
    book = openpyxl.load_workbook(
        io.BytesIO(workbook(Rain=[["date", "time", "rain"], [day, 23 / 24, 1], [day, 1, 2]]))
    )
    for cell in book.active["B"][1:]:
        cell.number_format = style
    book.save(file := io.BytesIO())
    assert (
        read(file.getvalue()).index.tolist()
        == pd.date_range("2024-01-31 23:00", periods=2, freq="h").tolist()
    )


def test_an_empty_styled_cell_in_the_far_corner(read):
    book = openpyxl.load_workbook(io.BytesIO(workbook(Peaks=PEAKS)))
    book.active["XFD100000"].number_format = "0.00"
    book.save(file := io.BytesIO())
    assert read(file.getvalue()).tolist() == [2.201, 2.345, 950]


def test_numbers_do_not_decide_the_decimal_mark_of_text(read):
    def book(text):
        return workbook(
            Peaks=[["year", "flow"], *map(list, enumerate([2.5, text, 3.75, 1e-7], 1990))]
        )

    with pytest.raises(ValueError, match="decimals or thousands"):
        read(book("1,234"))
    assert read(book("1,234"), decimal=",").tolist() == [2.5, 1.234, 3.75, 1e-7]
    assert read(book("1,5")).tolist() == [2.5, 1.5, 3.75, 1e-7]
