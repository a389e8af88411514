"""The notes on reading a file."""

from gevstats._messages.notes import WarningEntry
from gevstats._messages.wording import Remedy

# The table's place and shape.

MEMBERS_LEFT_OUT = WarningEntry(
    "members_left_out",
    "Of the archive, {member!r} was read, but the record may also be in {others}.",
    "Name the right one with {option:member=}.",
)
FOOTER_LEFT_OUT = WarningEntry(
    "footer_left_out",
    "From line {line} on there is no date or year, so that is left out as a legend or totals: "
    "{start!r}.",
    "If it holds values, give them their time.",
)
VALUE_READ_AS_HEADING = WarningEntry(
    "value_read_as_heading",
    "{heading!r} was read as a heading.",
    "If it is the first value, correct it.",
)
PARTS_DIFFER = WarningEntry(
    "parts_headed_differently",
    "The parts that stand side by side were joined, but are headed {captions}.",
    "If they differ in gauge or unit, save each to a file of its own.",
)
ONE_PART_READ = WarningEntry(
    "part_of_table_read",
    "The table seems to be one record in parts, side by side, of which only one is read.",
    "To read all, give the parts the same columns, and name only those of the first.",
)
ONE_WIDE_COLUMN_READ = WarningEntry(
    "part_of_table_read",
    "This is a wide table, with {kind} across, and {column!r} is only one of them.",
    "To read the whole record, leave {option:column=} out.",
)
MONTHS_BY_POSITION = WarningEntry(
    "columns_read_as_months",
    "The columns from {first!r} to {last!r} were read as January to December.",
    "If the year begins otherwise, head them by the months' English names.",
)
CONFIRM_MONTHS = (
    "If they are, pass {option:across='months'}; if not, choose one with {option:column=}."
)
MONTHS_BY_NUMBER = WarningEntry(
    "columns_read_as_months", "The columns 1 to 12 were read as months.", CONFIRM_MONTHS
)
_UNKNOWN_MONTHS = "No month is known by the heading {columns}, so the numbers below are left out."
UNKNOWN_MONTHS = WarningEntry(
    "columns_left_out", _UNKNOWN_MONTHS, "If they are a month's, give them its English name."
)
UNKNOWN_AMONG_TWELVE = WarningEntry(
    "columns_left_out",
    _UNKNOWN_MONTHS,
    "To read all twelve months by their position, pass {option:across='months'}.",
)
IMPOSSIBLE_DAYS = WarningEntry(
    "impossible_days",
    "Days that do not exist, such as 30 February, have values, such as {example}. They are left "
    "out.",
    "Check that the columns have not slid, and that the calendar is ours.",
)

# The choice of rows and of a column.

ROWS_WITHOUT_LABEL = WarningEntry(
    "rows_without_label",
    "{count} rows are blank in column {column!r}, and are left out.",
    "If they belong to the series above them, fill the column down.",
)
EVERY_SITE = Remedy(
    "To fit them all, read each and pass them to analyze_sites.",
    on_command_line="To fit them all, pass {by}.",
)
EVERY_COLUMN = Remedy(
    "If each is a site, read each and pass them to analyze_sites.",
    on_command_line="If each is a site, pass --each-column.",
)
SEVERAL_SERIES = WarningEntry(
    "several_series",
    "Column {column!r} holds {labels} in turn.",
    "If they are different series, pass {where}.",
    EVERY_SITE,
)
EMPTY_COLUMN = WarningEntry(
    "empty_column",
    "{column!r} was read, as {empty} holds no values.",
    "If it is the one that you want, name it with {option:column=}.",
)

# Dates.

NO_DATES = WarningEntry(
    "no_dates_found",
    "No dates or years were recognised in {columns}, so the values are only numbered.",
    "If there are any, name their columns with {option:date_column=}.",
)
NAME_THE_CENTURY = (
    "A year of two digits has no century: name the earliest that it can mean, as in "
    "{option:first_year=1930}."
)
NO_CENTURY = WarningEntry(
    "two_digit_years", "The years of {column!r} are read as 0 to 99.", NAME_THE_CENTURY
)
CENTURY_JUMP = WarningEntry(
    "dates_jump",
    "With {option:first_year={first_year}} the dates jump by half a century or more, and run from "
    "{earliest} to {latest}.",
    "Check it.",
)

# Values.

_CODE_FINDING = "{cell} is kept as a value, but looks like a code for a missing one."
CODE = WarningEntry("code_for_no_value", _CODE_FINDING, "If it is, pass {missing}.")
CODE_OR_TRACE = WarningEntry(
    "code_for_no_value",
    _CODE_FINDING,
    "If it is, pass {missing}; if it is a trace of rain, {trace}.",
)
POINT_AS_DECIMAL = WarningEntry(
    "decimals_or_thousands",
    "The point was read as a decimal mark, but {cell} may have decimals or thousands.",
    "Name the decimal mark with {option:decimal='.'} or {option:decimal=','}.",
)
SPLIT_THOUSANDS = WarningEntry(
    "split_thousands",
    "{cell} may be only the thousands of a number without quotes, since three digits follow in "
    "{next_column!r}.",
    'If so, write it as "1,204" or 1204.',
)
UNCALCULATED_FORMULAS = WarningEntry(
    "uncalculated_formulas",
    "{count} formulas were never calculated, the first on line {line}, and are missing.",
    "Open the workbook and save it again.",
)
MARKED_VALUES = WarningEntry(
    "marked_values",
    "Values with a mark are kept as they stand: {counts}.",
    "If a mark means no value, name it in {option:missing_flags=}.",
)
FLAGS_NOT_APPLIED = WarningEntry(
    "flags_not_applied",
    "{option:missing_flags=} is not applied to {flag_columns}, which is not known to hold the "
    "flags of {columns}.",
    "To leave those rows out, drop that option, and name the flags to keep with {option:where=}.",
)
FLAGS_NOT_FOUND = WarningEntry(
    "flags_not_found",
    "{option:missing_flags=} names {flags}, which no value of {columns} has in any letter case.",
    "Correct it, or leave it out.",
)

# The agencies' own files.

REJECTED_PEAKS = WarningEntry(
    "rejected_peaks", "{count} peaks lie in the file's gaps or rejected periods, and are left out."
)
REJECTED_YEARS = WarningEntry(
    "rejected_years", "The file rejects the water years {years}: they are NaN."
)
PEAKS_PAST_PERIOD = WarningEntry(
    "peaks_outside_period",
    "The peaks of {dates} lie outside the file's record period. They are kept, and the period is "
    "lengthened to hold them.",
    "If the gauge ran for longer still, correct the period in the file.",
)
SEVERAL_DAYS_LEFT_OUT = WarningEntry(
    "several_days_left_out",
    "{element} lacks the {count} values that cover several days, which stand under {other}. The "
    "most extreme is {value:g}, for the days up to {date}.",
    "Read them with {option:column={other!r}}, to see whether a year's extreme is among them.",
)
OTHER_PARAMETERS = WarningEntry(
    "other_parameters",
    "The discharge was read, and the rows with the parameter code {codes} are left out.",
    "Confirm it with {where}, or name another code.",
)
PEAKS_WITHOUT_FLOW = WarningEntry(
    "historic_peak_without_value",
    "USGS lists historic peaks without a flow in {years}. They may be the largest floods known, "
    "but a fit has them only if they are given as events.",
    Remedy(
        "If they passed a known flow, give with_history an open range for each.",
        on_command_line="If they passed a known flow, pass --event YEAR:FLOW: for each, and "
        "their period to --threshold.",
    ),
)
USGS_WORDS = WarningEntry(
    "words_for_values", "The USGS file has words in place of values: {counts}."
)
_USGS_FINDING = "Of {n} {what}, USGS marks {counts}. {treatment}"
_CHECK_THEM = "Check that they belong in the fit."
USGS_MARKS = WarningEntry("marked_by_usgs", _USGS_FINDING, _CHECK_THEM)
USGS_MARKS_WITH_HISTORY = WarningEntry(
    "marked_by_usgs",
    _USGS_FINDING,
    _CHECK_THEM,
    Remedy(
        "with_history allows for historic peaks and bounds.",
        on_command_line="With --threshold or --censor, the fit allows for historic peaks and "
        "bounds.",
    ),
)
