"""Whatever could have been part of a simulated record is used, or named."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal

from tests.files.support import (
    MONTHLY,
    MONTHS,
    by_month,
    dly,
    read_text,
    read_with_warnings,
    zipped,
)

YEARLY = "year,flow\n" + "".join(f"{2001 + i},{value}\n" for i, value in enumerate(MONTHLY[:, 0]))
RAIN = pd.Series(np.arange(60) % 17, pd.date_range("2001", periods=60))


@pytest.mark.parametrize("place", [0, 1, 11])
@pytest.mark.parametrize("more", [{}, {"Total": MONTHLY.sum(axis=1)}], ids=["alone", "total"])
def test_a_month_of_unknown_name_is_named_or_read_by_position(place, more):
    text = by_month([*MONTHS[:place], "Xyz", *MONTHS[place + 1 :]], **more)
    _, (warning,) = read_with_warnings(text)
    assert "heading 'Xyz'," in warning
    record = read_text(text, across="months")
    assert_array_equal(record, MONTHLY.ravel())
    assert record.index.tolist() == list(pd.date_range("2001", periods=240, freq="MS"))


def test_the_known_months_say_where_the_year_starts():
    seasons = [f"{year}/{year + 1}" for year in range(2001, 2021)]
    text = by_month(["Octbr", *MONTHS[10:], *MONTHS[:9]], seasons, Total=MONTHLY.sum(axis=1))
    record = read_text(text, across="months")
    assert_array_equal(record, MONTHLY.ravel())
    assert record.index[0] == pd.Timestamp("2001-10-01")


def test_a_season_may_have_its_total_but_no_unknown_month():
    assert len(read_text(by_month(MONTHS[5:8], Total=MONTHLY[:, :3].sum(axis=1)))) == 60
    _, (warning,) = read_with_warnings(by_month([*MONTHS[5:8], "Spetember"]))
    assert "'Spetember'" in warning and "across" not in warning


def table_of_days(first_month, months, wide, named=False, order=1, n_years=3):
    days = pd.date_range(f"2001-{first_month}", periods=365 * n_years)
    days = days[days.month.isin(months)][::order]
    table = pd.DataFrame(
        {
            "Year": days.year - (days.month < first_month),
            "Month": days.strftime("%b") if named else days.month,
            "Day": days.day,
            "Flow": np.resize(MONTHLY, len(days)),
        }
    )
    if wide:
        return table.pivot_table("Flow", ["Year", "Month"], "Day", sort=False).to_csv()
    return table.to_csv(index=False)


@pytest.mark.parametrize("wide", [False, True])
@pytest.mark.parametrize("form", [{}, {"named": True}, {"order": -1}, {"n_years": 1}], ids=str)
@pytest.mark.parametrize("months", [range(1, 13), [11, 12, 1, 2]], ids=["year", "winter"])
def test_years_from_april_are_refused_in_every_form(months, wide, form):
    with pytest.raises(ValueError, match="do not begin in January"):
        read_text(table_of_days(4, months, wide, **form))
    days = read_text(table_of_days(1, months, wide, **form)).dropna().index
    assert set(days.month) == set(months) and days.min() == pd.Timestamp("2001-01-01")


def test_a_table_with_bounds_is_one_of_an_archives_tables():
    with_bounds = YEARLY.replace("\n", ",<5%\n")
    with pytest.raises(ValueError, match="'flows', 'stations'"):
        read_text(zipped(flows=with_bounds, stations=YEARLY))


@pytest.mark.parametrize(
    "other",
    ["year,q\n2001,4\n2002,5\n", b"\xd0\xcf\x11\xe0", b"CDF\x01", "<v>12</v>\n" * 9],
    ids=["short", "xls", "netcdf", "xml"],
)
def test_a_member_that_may_hold_values_is_named(other):
    readme = "Version 2 of 2024.\nSee page 3.\n"
    archive = zipped(flows=YEARLY, other=other, readme=readme, station="id;x;y\n7;100;52\n")
    _, (warning,) = read_with_warnings(archive)
    assert "also be in 'other'." in warning
    assert_array_equal(read_text(archive, member="flows"), MONTHLY[:, 0])


def test_each_flag_that_matches_nothing_is_named():
    text = "year,flow,flag\n2001,12,M\n2002,14*,\n2003,<9,\n2004,15,\n"
    record, (warning,) = read_with_warnings(text, missing_flags=["M", "*", "<", "Q"])
    assert "names 'q', which" in warning
    assert record.count() == 1


def test_a_column_of_numbers_that_has_the_flag_is_named():
    text = "".join(f"2001-01-{day:02} {day}.5 {4 if day == 9 else 1}\n" for day in range(1, 20))
    _, (warning,) = read_with_warnings(text, column="column 2", missing_flags="4")
    assert "not applied to 'column 3'" in warning
    assert len(read_text(text, column="column 2", where={"column 3": 1})) == 18


def test_in_a_whole_table_a_flag_need_match_only_one_column():
    text = "year,1h,2h\n2001,12M,20\n2002,14,21\n"
    assert read_text(text, every_column=True, missing_flags="M").count().tolist() == [1, 2]


def test_in_a_whole_table_warnings_name_their_column():
    rows = [f"{2001 + i},{value},{value}" for i, value in enumerate(MONTHLY[:, 0])]
    text = "\n".join(["year,1h,2h", *rows, "2021,8765*,8765*"])
    _, texts = read_with_warnings(text, every_column=True)
    assert [text[:12] for text in texts] == 2 * ["Column '1h':"] + 2 * ["Column '2h':"]


def test_ghcn_totals_over_several_days_are_named():
    totals = pd.Series([40, 2500], pd.to_datetime(["2001-01-05", "2001-02-10"]))
    text = dly(RAIN) + dly(totals, "MDPR")
    record, (warning,) = read_with_warnings(text, column="PRCP")
    assert "the 2 values" in warning and "2500, for the days up to 2001-02-10" in warning
    assert_array_equal(record.dropna(), RAIN)
    text += dly(RAIN, station="USC00000002")
    assert read_text(text, column="PRCP", where={"station": "USC00000002"}).count() == 60


def test_ghcn_days_presumed_dry_are_counted_and_a_trace_is_sound():
    text = dly(RAIN, flags={"2001-01-01": "P", "2001-01-18": "T", "2001-01-20": " T"})
    record, (warning,) = read_with_warnings(text)
    assert "1 with 'P'" in warning and record.count() == 60
    lacking = read_text(text, missing_flags=["P", "T"])["2001-01"].isna()
    assert lacking.index[lacking].day.tolist() == [1, 20]
