"""Why a series has no fit, or a fit that needs care: one bit for each status, gravest last."""

from gevstats._messages.notes import WarningEntry
from gevstats._messages.wording import Remedy, compare_with, try_method

# A pickled analysis holds the bits of a fit that needs care, so those keep their places.
BEYOND_END_POINT = 1 << 0
OUTSIDE_APPROXIMATION = 1 << 1
FIXED_FAR = 1 << 2
MIX_BIASED = 1 << 3
NO_MEAN = 1 << 4
ON_BOUND = 1 << 5
NOT_THE_MAXIMUM = 1 << 6
PRIOR_CONFLICT = 1 << 7
SHORT_RECORD = 1 << 8
RUNS_DRY = 1 << 9
CODE_FOR_NO_VALUE = 1 << 10
NEARLY_DEPENDENT = 1 << 11
QUANTILE_MISSED = 1 << 12
COARSE_VALUES = 1 << 13
NO_COVARIATE = 1 << 14
SELECTED_VALUES = 1 << 15
SEASONAL = 1 << 16
NOT_INDEPENDENT = 1 << 17
FAR_VALUE = 1 << 18
INVALID_VALUE = 1 << 19
RUNNING_TOTALS = 1 << 20
EXTREME_LEFT_OUT = 1 << 21
POOR_DRAWS = 1 << 22
ALTERED = 1 << 23
NOT_SHRUNK = 1 << 24
POOLED_ALIKE = 1 << 25

# The statuses of a series that has no fit.
NO_CONVERGENCE = 1 << 26
TWO_SHAPES = 1 << 27
NO_SUCH_GEV = 1 << 28
DEGENERATE = 1 << 29
CONSTANT = 1 << 30
TOO_FEW = 1 << 31
FIXED_MISSING = 1 << 32
MISSING = 1 << 33
NEGATIVE_FLOW = 1 << 34
DEPENDENT = 1 << 35
CROSSES_ZERO = 1 << 36

# A status from here up means that there is no fit.
FAILED = NO_CONVERGENCE


class Status(WarningEntry):
    """A flag's entry in the catalogue, with its code in a grid's `status`.

    Its name is also the code's entry in that variable's `flag_meanings`.
    """

    def __init__(self, code: int, name: str, meaning: str, *remedies: str | Remedy) -> None:
        super().__init__(name, "{sentence}", *remedies)
        self.code = code  # Users store it, so a new status takes the next free one.
        self.meaning = meaning  # a clause, from which each route makes its own `sentence`


_FIX_SHAPE = "Fix the shape with {option:fkappa}."

STATUSES = {
    BEYOND_END_POINT: Status(
        1,
        "observation_beyond_end_point",
        "an observation lies beyond the fitted end point, so the fit calls it impossible",
        "Look for an outlier.",
        Remedy("Try {methods}, which always covers the record.", ("mps",)),
    ),
    OUTSIDE_APPROXIMATION: Status(
        2,
        "outside_approximation_range",
        "the shape is outside the approximation's range, so the exact solution was used",
        "Ask for it with {option:method='pwm'}, 'hpwm' or 'mom'.",
    ),
    FIXED_FAR: Status(
        3,
        "fixed_parameter_far_from_estimate",
        "the fixed location is over one scale from the free estimate or beyond every value, or the "
        "fixed scale is off by a factor of two",
        "Check the value or leave it free: the location is not an end point, but lies near the "
        "middle of the record.",
    ),
    MIX_BIASED: Status(
        4,
        "mixed_moments_biased",
        "'mix' depends on the origin of the data, and its location is over one scale from 'mom'",
        Remedy(
            "Use {methods} with {option:fkappa=0} unless you are reproducing an old study.",
            ("mom",),
        ),
    ),
    NO_MEAN: Status(
        5,
        "no_finite_mean",
        "kappa is below -1, a tail so heavy that the distribution has no mean",
        "Look for outliers or ties.",
        compare_with("pwm"),
    ),
    ON_BOUND: Status(
        6,
        "kappa_on_bound",
        "there is no interior maximum (no peak within kappa's range), so the result is the "
        "best point on a bound of kappa",
        Remedy(
            "Fix the shape with fkappa, or widen kappa_bounds if you gave them.",
            with_covariates=_FIX_SHAPE,
            on_command_line=_FIX_SHAPE,
        ),
        try_method("mps", "pwm"),
    ),
    NOT_THE_MAXIMUM: Status(
        7,
        "optimizer_missed_maximum",
        "the given optimizer did not stop at the maximum",
        "Leave optimizer out to get the maximum.",
    ),
    PRIOR_CONFLICT: Status(
        16,
        "prior_conflicts_with_record",
        "the prior and the record conflict, so the fit agrees with neither",
        "Check that the prior suits this site.",
        compare_with("mle"),
    ),
    SHORT_RECORD: Status(
        17,
        "short_record",
        "there are under ten values, or five with a fixed shape",
        "Pool more years or members.",
    ),
    RUNS_DRY: Status(
        18,
        "runs_dry",
        "the smallest value is zero, which one GEV describes badly",
        "If zero means dry, pass {option:zeros=True}.",
    ),
    CODE_FOR_NO_VALUE: Status(
        19,
        "code_for_no_value",
        "a value such as 99.9 or 9999 lies far from the rest",
        "If it is a code for no value, put NaN there.",
    ),
    NEARLY_DEPENDENT: Status(
        21,
        "nearly_dependent_covariates",
        "one covariate nearly follows from the others, so their effects cannot be told apart",
        "Leave one out, or ask only about climates like those on record.",
    ),
    QUANTILE_MISSED: Status(
        24,
        "quantile_missed",
        "the curve misses a given quantile by over a tenth of their range",
        "Check the values, or give only those nearest the level that you need.",
    ),
    COARSE_VALUES: Status(
        25,
        "coarse_values",
        "there are under eight different values, so the limits may be far too narrow",
        "Use values that are rounded less.",
    ),
    NO_COVARIATE: Status(
        26,
        "year_without_covariate",
        "some values lack a covariate, and are left out",
        "To keep them, fill in the covariate.",
    ),
    SELECTED_VALUES: Status(
        27,
        "selected_values",
        "some values seem to be on record only because they were extreme",
        "Put NaN there, or give that series to with_history.",
    ),
    SEASONAL: Status(
        28,
        "seasonal_blocks",
        "the values differ with the time of year, but all blocks are taken to be alike",
        "Take annual_maxima or annual_minima first.",
    ),
    NOT_INDEPENDENT: Status(
        29,
        "not_independent",
        "each value is like the last, as days are and years are not",
        "Give them dates, and take annual_maxima or annual_minima.",
    ),
    FAR_VALUE: Status(
        30,
        "value_far_from_rest",
        "a value lies far from all the others",
        "If it is a code or a slip, put NaN there.",
    ),
    INVALID_VALUE: Status(
        31,
        "outside_valid_range",
        "a value lies outside the array's own valid_range",
        "Put NaN there, by where().",
    ),
    RUNNING_TOTALS: Status(
        32,
        "running_totals",
        "the values that were summed look like running totals",
        "Take their differences first.",
    ),
    EXTREME_LEFT_OUT: Status(
        33,
        "extreme_left_out",
        "the most extreme year on record was left out for its gaps",
        "Lower min_coverage to keep it.",
    ),
    POOR_DRAWS: Status(
        34,
        "few_effective_draws",
        "few of the draws carry weight, so the limits are rough, or NaN",
        "Look at that series alone. Where the limits are only rough, raise n_resamples.",
    ),
    ALTERED: Status(
        35,
        "kept_values_altered",
        "the kept values, options or parameters are not those that were fitted, so the limits "
        "are NaN",
        "Select cells but not years or members. Interpolate or join the results, and not the fits. "
        "To change kappa, fit again with {option:fkappa=}.",
    ),
    NOT_SHRUNK: Status(
        36,
        "not_shrunk",
        "the series keeps its own fit: shrinkage needs ten different years, a spread that rests "
        "on more than one of them, one sign if it is relative, and seven other such series",
    ),
    POOLED_ALIKE: Status(
        37,
        "pooled_series_correlated",
        "the pooled series rise and fall together, so they count as more years than they are, and "
        "the limits are too narrow",
        "For neighbouring cells, pass only the years as dim, and name the others in shrink.",
    ),
    NO_CONVERGENCE: Status(
        8,
        "no_convergence",
        "the search did not converge",
        Remedy(
            "Check any fixed parameter or optimizer against the data.",
            with_covariates="Check the covariates and any fkappa against the data.",
        ),
        try_method("pwm"),
    ),
    TWO_SHAPES: Status(
        9,
        "two_shapes_match",
        "two shapes match these quantiles",
        "Give one more quantile, or fix kappa.",
    ),
    NO_SUCH_GEV: Status(
        10,
        "no_gev_has_this_summary",
        "no GEV has this summary",
        "Check the values, and any probabilities that go with them, or fix the shape with "
        "{option:fkappa}.",
    ),
    DEGENERATE: Status(
        11,
        "degenerate_data",
        "the data are degenerate: the likelihood has no maximum, usually because of ties",
        _FIX_SHAPE,
        try_method("pwm"),
    ),
    CONSTANT: Status(
        12, "constant_data", "the data are constant", "A fit needs values that differ."
    ),
    TOO_FEW: Status(13, "too_few_values", "there are too few values", "Give more."),
    FIXED_MISSING: Status(
        14, "fixed_parameter_missing", "a fixed parameter is NaN", "Give it a number."
    ),
    # The caller asked for NaN to propagate, so nothing is ever said of this one.
    MISSING: Status(15, "missing_values", "a value is missing"),
    NEGATIVE_FLOW: Status(
        20,
        "negative_with_zeros",
        "a value is negative, although zeros=True is for records that cannot be",
        "If it is rounding noise, clip the values at zero.",
    ),
    DEPENDENT: Status(
        22,
        "dependent_covariates",
        "a covariate is constant, or follows from the others",
        "Leave it out.",
    ),
    CROSSES_ZERO: Status(
        23,
        "proportional_crosses_zero",
        "the values have both signs, but proportional is for data with a true zero",
        "Put the covariate in loc instead.",
    ),
}
