"""The notes on covariates, and on a fit that has them."""

from gevstats._messages.notes import WarningEntry

SPLIT_YEARS = WarningEntry(
    "dates_across_years",
    "The record's years run across New Year, and were matched as {first} to {last}.",
    "If the covariates name them otherwise, index the record by those years.",
)
BY_KIND = WarningEntry(
    "matched_by_kind",
    "A CensoredData holds its exact values first, then the left-censored, the right-censored and "
    "the intervals, and the covariates were matched in that order.",
    "If they are in the order of time, put them in this one, or use with_history.",
)
NO_COVARIATE = WarningEntry(
    "year_without_covariate",
    "{name!r} has no value for {which}, which the fit leaves out.",
    "To keep them, fill in the covariate.",
)
EXTRAPOLATED = WarningEntry(
    "outside_fitted_range",
    "{name} = {value:g} is outside the fitted range, {low:g} to {high:g}.",
    "Rely on the result only if the relation holds that far.",
)
