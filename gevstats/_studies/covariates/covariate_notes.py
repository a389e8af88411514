"""The notes on covariates, and on a fit that has them."""

from gevstats._messages.notes import Entry, WarningEntry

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
SKIPPED_YEARS = WarningEntry(
    "life_skips_years",
    "The path skips years, so the risk is that of its {count} years alone.",
    "List all.",
)
NO_TRUE_ZERO = WarningEntry(
    "proportional_without_true_zero",
    "The values are in {units}, which has no true zero, so a proportional change depends on the "
    "temperature scale.",
    "Put the covariate in loc instead.",
)
PAIRED_BY_POSITION = Entry(
    "paired_by_position",
    "{bare} has no years, so it was matched by position, as {first:.0f} to {last:.0f}.",
)
AT_REFERENCE = Entry(
    "reference_climate",
    "loc and scale are those at {means}. The test (lr) is against no covariates.",
)
RANKED_WITHOUT_EFFECT = Entry(
    "ranked_without_covariates",
    "Values are as recorded, but are ranked with the covariates' effect taken out.",
)
