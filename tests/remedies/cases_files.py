"""The remedies of the notes on reading a file. The files are simulated."""

from functools import partial

import pandas as pd

from gevstats._messages import file_notes as notes
from tests.files.support import MONTHS, by_month, dly, pt, read_text, workbook, zipped
from tests.remedies.support import ByCommand, InPython, Unfollowed
from tests.support import FLOODS


def table(header, row, first_year=1960):
    """Return a row for each flood."""
    rows = (
        row.format(year=year, short=year % 100, flow=int(flow), kilo=flow / 1000, late=year + 24)
        for year, flow in enumerate(FLOODS, first_year)
    )
    return "\n".join([header, *rows, ""])


def by_edit(entry, text, edited, **options):
    """Return the case of a remedy that is to change the file."""
    provoke = partial(read_text, text, **options)
    return [InPython(entry, provoke, partial(read_text, edited, **options))]


def by_option(entry, text, remedy, flags, given=None, given_flags=""):
    """Return the cases of a remedy that is an option, in Python and on the command line."""
    provoke = partial(read_text, text, **(given or {}))
    return [
        InPython(entry, provoke, partial(provoke, **remedy)),
        ByCommand(entry, lambda: text, f"maxima {given_flags}", flags),
    ]


def by_other_options(entry, content, wrong, right):
    """Return the case of a remedy that takes an option away, or is for a file that is no text."""
    provoke = partial(read_text, content, **wrong)
    return [InPython(entry, provoke, partial(read_text, content, **right))]


PLAIN = table("year,flow", "{year},{flow}")
HALVES = table("year,flow,year,flow", "{year},{flow},{late},{flow}")
UNEQUAL_HALVES = table("year,flow,year,flow,flag", "{year},{flow},{late},{flow},")
TWO_DIGITS = table("year,flow", "{short:02},{flow}", first_year=1990)
LABELLED = table("gauge,year,flow", "A,{year},{flow}")
FLAG_FIRST = table("year,state,flow", "{year},ok,{flow}").replace("1965,ok", "1965,bad")
DAYS = ",".join(map(str, range(1, 32)))
DAYS_ACROSS = f"year,month,{DAYS}\n2001,1,{DAYS}\n2001,3,{DAYS}\n"
UNNAMED_MONTHS = by_month([f"x{letter}" for letter in "ABCDEFGHIJKL"])
RAIN = pd.Series(range(40), pd.date_range("2001", periods=40))
YEARS_OF_RAIN = pd.Series(FLOODS, pd.date_range("1960", periods=len(FLOODS), freq="YS"))
API = table("parameter_code,water_year,value", "00060,{year},{flow}\n00065,{year},{kilo}")
PEAK_DAYS = ["2001-03-05", "2003-11-20", "2005-01-02"]
STAYS_A_NOTE = (
    "The remedy is a later step, and the file is as it was, so the warning stays among the notes. "
    "tests/files/test_remedies.py shows that the fit then has the peak."
)

CASES = [
    *by_other_options(
        notes.MEMBERS_LEFT_OUT, zipped(a=PLAIN, b="2001,4\n2002,5\n"), {}, {"member": "a"}
    ),
    *by_edit(notes.FOOTER_LEFT_OUT, PLAIN + "last,950\n", PLAIN + "1984,950\n"),
    *by_edit(notes.VALUE_READ_AS_HEADING, "about 12\n14\n17\n", "12\n14\n17\n"),
    *by_edit(notes.PARTS_DIFFER, HALVES.replace("\n", "\n,cfs,,m3/s\n", 1), PLAIN),
    *by_edit(notes.ONE_PART_READ, UNEQUAL_HALVES, HALVES, column="flow", date_column="year"),
    *by_other_options(notes.ONE_WIDE_COLUMN_READ, DAYS_ACROSS, {"column": "1"}, {}),
    *by_edit(
        notes.MONTHS_BY_POSITION,
        UNNAMED_MONTHS,
        by_month(MONTHS[9:] + MONTHS[:9], [f"{year}/{year + 1}" for year in range(2001, 2021)]),
        across="months",
    ),
    *by_option(
        notes.MONTHS_BY_NUMBER, by_month(range(1, 13)), {"across": "months"}, "--across months"
    ),
    *by_option(notes.MONTHS_BY_NUMBER, by_month(range(1, 13)), {"column": "7"}, "--column 7"),
    *by_edit(notes.UNKNOWN_MONTHS, by_month([*MONTHS[:3], "Arpil"]), by_month(MONTHS[:4])),
    *by_option(
        notes.UNKNOWN_AMONG_TWELVE,
        by_month(["Jan", "Febuary", *MONTHS[2:]]),
        {"across": "months"},
        "--across months",
    ),
    *by_edit(notes.IMPOSSIBLE_DAYS, DAYS_ACROSS.replace("2001,3,", "2001,2,"), DAYS_ACROSS),
    *by_edit(
        notes.ROWS_WITHOUT_LABEL,
        LABELLED.replace("A,1965", ",1965"),
        LABELLED,
        where={"gauge": "A"},
    ),
    *by_option(
        notes.SEVERAL_SERIES,
        table("place,year,flow", "weir,{year},{flow}").replace("weir,198", "bridge,198"),
        {"where": {"place": "weir"}},
        "--where place=weir",
    ),
    *by_option(
        notes.EMPTY_COLUMN,
        table("year,flow,stage", "{year},{flow},"),
        {"column": "flow"},
        "--column flow",
    ),
    *by_option(
        notes.NO_DATES,
        table("when,flow", "{short},{flow}"),
        {"date_column": "when"},
        "--date-column when",
        {"column": "flow"},
        "--column flow",
    ),
    *by_option(notes.NO_CENTURY, TWO_DIGITS, {"first_year": 1930}, "--first-year 1930"),
    *by_option(
        notes.CENTURY_JUMP,
        TWO_DIGITS,
        {"first_year": 1930},
        "--first-year 1930",
        {"first_year": 2000},
        "--first-year 2000",
    ),
    *by_option(notes.CODE, PLAIN + "1984,999999\n", {"missing": 999999}, "--missing 999999"),
    *by_option(notes.CODE_OR_TRACE, PLAIN + "1984,-1\n", {"missing": -1}, "--missing -1"),
    *by_option(notes.CODE_OR_TRACE, PLAIN + "1984,-1\n", {"trace": -1}, "--trace -1"),
    *by_option(
        notes.POINT_AS_DECIMAL,
        table("year\tflow", "{year}\t{kilo:.3f}").replace("\t0.", "\t1."),
        {"decimal": ","},
        "--decimal ,",
    ),
    *by_edit(
        notes.SPLIT_THOUSANDS,
        "year,flow,note\n1981,680\n1982,1,456\n1983,666\n",
        "year,flow,note\n1981,680\n1982,1456\n1983,666\n",
        column="flow",
    ),
    *by_edit(
        notes.UNCALCULATED_FORMULAS,
        workbook([["year", "flow"], [2001, 12], [2002, "=2*7"], [2003, 15]]),
        workbook([["year", "flow"], [2001, 12], [2002, 14], [2003, 15]]),
    ),
    *by_option(
        notes.MARKED_VALUES, PLAIN + "1984,950M\n", {"missing_flags": "M"}, "--missing-flags M"
    ),
    *by_other_options(
        notes.FLAGS_NOT_APPLIED, FLAG_FIRST, {"missing_flags": "bad"}, {"where": {"state": "ok"}}
    ),
    *by_other_options(
        notes.FLAGS_NOT_FOUND, PLAIN + "1984,950M\n", {"missing_flags": "N"}, {"missing_flags": "M"}
    ),
    *by_edit(notes.PEAKS_PAST_PERIOD, pt(PEAK_DAYS), pt(PEAK_DAYS, "01 Jan 2001,30 Sep 2005")),
    *by_option(
        notes.SEVERAL_DAYS_LEFT_OUT,
        dly(RAIN) + dly(YEARS_OF_RAIN, "MDPR"),
        {"column": "MDPR"},
        "--column MDPR",
        {"column": "PRCP"},
        "--column PRCP --min-coverage 0",
    ),
    *by_option(
        notes.OTHER_PARAMETERS,
        API,
        {"where": {"parameter_code": "00060"}},
        "--where parameter_code=00060",
    ),
    Unfollowed(notes.PEAKS_WITHOUT_FLOW, STAYS_A_NOTE),
    Unfollowed(notes.USGS_MARKS_WITH_HISTORY, STAYS_A_NOTE),
    Unfollowed(notes.USGS_MARKS, "Only someone who knows the river can judge a regulated peak."),
]
