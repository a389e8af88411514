"""The notes on a curve's levels, limits and tests."""

from gevstats._messages.notes import Entry, WarningEntry
from gevstats._messages.wording import Remedy, compare_with, try_method

TOO_FREQUENT = WarningEntry(
    "period_out_of_reach",
    "The curve holds only from a return period of {shortest:.4g} years, since {reason}, so some "
    "answers are NaN.",
    "Ask about rarer events.",
)
OUTSIDE_INTERVAL = WarningEntry(
    "estimate_outside_interval",
    "An estimate lies outside its own {kind} interval, so it is likely to be biased here.",
    "Report the interval, and look for an outlier.",
    compare_with("pwm", "mle"),
)
INFINITE_LIMIT = WarningEntry(
    "infinite_limit",
    "Some limits are infinite: at this confidence level the record sets none.",
    "Fix the shape with {option:fkappa}, or lower the level.",
)
LIMIT_AT_ONE = WarningEntry(
    "limit_at_kappa_one",
    "Some limits lie at kappa = 1, beyond which the likelihood is unbounded, so the interval may "
    "be too narrow.",
    "Take them as the least that it must span.",
    compare_with("pwm"),
)
FAILED_REFITS = WarningEntry(
    "failed_refits",
    "{failed} of {count} refits failed, so the interval may be too narrow.",
    "Look for ties or an outlier.",
    try_method("pwm"),
)
POOR_DRAWS = WarningEntry(
    "few_effective_draws",
    "The draws behind this result are uneven, and worth only {effective} of the {count} asked for, "
    "so it may be too narrow.",
    Remedy(
        "Raise n_resamples, and see whether another rng changes it.",
        on_command_line="See whether another --seed changes it.",
    ),
)
FAR_PREDICTIVE = WarningEntry(
    "predictive_level_far_out",
    "The predictive {period:.4g}-year level lies {times:.2g} times as far from the median as the "
    "estimate does. It rests on tails that so short a record cannot rule out.",
    Remedy(
        "Before you design to it, rule those out by a prior on kappa, or by fkappa.",
        on_command_line="Before you design to it, rule those out by a prior on kappa, or --fkappa.",
    ),
)
POOR_FIT = WarningEntry(
    "poor_fit", "The Anderson-Darling test speaks against the fit (p = {pvalue:.2g})."
)

# Below a table of limits:
FIDUCIAL_MEANING = Entry(
    "interval_meaning",
    "If the model is right, low to high holds the true value for {percent:.10g}% of records.",
)
POSTERIOR_MEANING = Entry(
    "interval_meaning",
    "Given record and priors, low to high holds the true value with chance {percent:.10g}%.",
)
NO_INTERVAL = Entry(
    "no_interval",
    "A fit from quantiles has no interval: they do not say how many years lie behind them.",
)
NO_DRAWS = Entry("no_interval", "These limits need draws, which this curve does not have.")
REFITS_LEFT_OUT = Entry(
    "refits_left_out", "Refits that failed and are left out: {failed} of {count}."
)
STOPS_SHORT = Entry(
    "interval_stops_short", "For rare levels this interval tends to stop short on the extreme side."
)
LIMIT_EXTRAPOLATED = Entry(
    "limit_extrapolated", "A limit lies past {edge:.6g}, where the curve ends, and is extrapolated."
)
AEP_OF_MINIMA = Entry(
    "aep_of_minima", "For minima, aep is the yearly chance of a value below the level."
)
PREDICTIVE_MEANING = Entry(
    "predictive_meaning",
    "A predictive level is passed once in its period, counting in the error of the fit.",
)
IMPOSSIBLE_LEVEL = Entry(
    "impossible_level", "An infinite period is that of a level which the fit calls impossible."
)
MAYBE_IMPOSSIBLE = Entry(
    "level_may_be_impossible", "An infinite limit means that the level may be impossible."
)
FIXED_AS_EXACT = Entry("fixed_parameter_exact", "The limits take the fixed {names} as exact.")

# Below the tests of fit:
SCORES_MEANING = Entry(
    "scores_meaning",
    "The standard error of fit (SEF) and the mean absolute relative deviation (MARD, in percent) "
    "say how far the values lie from the curve. They use {position} plotting positions.",
)
CENSORED_SCORES = Entry(
    "scores_need_exact_values",
    "The simulated records are censored as this one is. SEF and MARD need exact values.",
)
PVALUE_MEANING = Entry(
    "pvalue_meaning",
    "A small p-value speaks against the model. They come from {count} simulated records.",
)
TESTED_VALUES = Entry("tested_values", "All five measures are of {which}.")
NO_MARD = Entry("mard_undefined", "MARD is undefined, because a value is zero.")
TIED_TESTS = Entry(
    "ties_in_tests", "Many values are tied. Heavy rounding makes the p-values too small."
)

# Below the observations:
NO_OBSERVATIONS = Entry("no_observations", "This curve has none of its own.")
RANK_MEANING = Entry(
    "rank_meaning",
    "Rank 1 is the most extreme. The period is the one that a value's rank suggests.",
)
CENSORED_AS_RECORDED = Entry(
    "censored_as_recorded",
    "Values {side} {level:g} are listed as recorded, but count only as {side} it.",
)

SHIFTED = Entry("shifted", "Every level is shifted by {rise}.")
UNCERTAIN_RISE = Entry("uncertain_rise", "The limits allow for a rise of {rise}.")
AMPLIFICATION_MEANING = Entry(
    "amplification_meaning", "After the rise, today's level is passed this many times as often."
)
MANY_PARTS = WarningEntry(
    "many_parts",
    "The errors of {count} parts add up, so rare levels run high: by a tenth for four that are "
    "alike.",
    "Fit the parts that are alike as one.",
)
