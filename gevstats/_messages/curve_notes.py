"""The notes on a curve's levels, limits and tests."""

from gevstats._messages.notes import WarningEntry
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
