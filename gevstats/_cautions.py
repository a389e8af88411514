"""Why a record, a level or an interval needs care. What concerns a fit is in `_status.py`."""

from gevstats._wording import Message, Remedy, compare_with, try_method


class Caution:
    """A name in the manual, what it means, and what to try. Calling it fills in the facts."""

    def __init__(self, name: str, meaning: str, *remedies: str | Remedy) -> None:
        self.name, self.meaning = name, meaning
        self.remedies = [Remedy(each) if isinstance(each, str) else each for each in remedies]

    def __call__(self, **facts: object) -> str:
        return Message(self.meaning.format(**facts), *self.remedies, **facts)

    def gave(self, message: object) -> bool:
        return isinstance(message, Message) and list(message.parts[1:]) == self.remedies


_AS_PEAKS = Remedy(
    "If they are all the peaks beyond a threshold, give them to peaks_over or peaks_under.",
    on_command_line="If they are peaks beyond a threshold, pass --peak-threshold and --years.",
)

CODE = Caution(
    "code_for_no_value", "{codes} looks like a code for no value.", "If so, put NaN there."
)
FAR_VALUE = Caution(
    "value_far_from_rest",
    "The record has {values}, far from all its other values, which run from {low:.6g} to "
    "{high:.6g}. It is kept.",
    Remedy(
        "Check it at its source. If it is a code or a slip, put NaN there.",
        on_command_line="Check its source. If it is a code in the file, name it with --missing.",
    ),
)
INVALID = Caution(
    "outside_valid_range",
    "Some values lie outside the array's own valid_range, {low:g} to {high:g}, but are kept.",
    "Put NaN there, by where(). If the attribute is out of date, delete it.",
)
RUNNING_TOTALS = Caution(
    "running_totals",
    "In {years} the values hardly ever fall, as running totals do, and a sum counts those many "
    "times.",
    "If they are, take their differences first, and the value itself after each reset.",
)
WRONG_TAIL = Caution(
    "other_tail",
    "The values were taken as annual {taken}, but are fitted as {fitted}.",
    "Unless you have negated them, use {dist}.",
)
LATE_BLOCKS = Caution(
    "labelled_by_start",
    "Each block lies mostly in the year after its label, but was joined to {name!r} of its label's "
    "year.",
    "Give annual_maxima or annual_minima label='end' to join it to the later year, or "
    "label='start' to keep this.",
)
ISOLATED = Caution(
    "selected_values",
    "The values of {years} stand alone in time and are extreme, but count as ordinary years. If "
    "they are on record because they were extreme, that overstates rare levels.",
    Remedy(
        "Give with_history the record, and a threshold for the years around them.",
        on_command_line="Cover the years around them with --threshold.",
    ),
)
MOSTLY_EMPTY = Caution(
    "selected_values",
    "Only {n} scattered years of {span} have a value. If the others had none beyond some "
    "threshold, rare levels are overstated.",
    Remedy(
        "Give with_history that threshold for the whole span.",
        on_command_line="Give that as --threshold for the whole span.",
    ),
    _AS_PEAKS,
    "If the years are only missing, pass {option:block_years=1}.",
)
OTHER_UNITS = Caution(
    "other_units", "The {name} and the {fitted} differ in units: {units}.", "Convert one."
)
POOLED = Caution(
    "repeated_years",
    "Each year has several values, along {levels}, and each counts as a year of its own.",
    "If they are members of an ensemble, pass block_years=1. If they are parts of a year, take "
    "annual extremes first.",
)
NOT_ANNUAL = Caution(
    "not_annual",
    "The record has {n} values in {span} years, so they are not annual extremes.",
    "Take annual_maxima or annual_minima of it first.",
    _AS_PEAKS,
)
OTHER_BLOCKS = Caution(
    "other_blocks",
    "The record has {count} a year, but the years of record for each were taken as {taken}.",
    "If each is the extreme of a block, and the blocks are alike, pass "
    "{option:block_years={found}} to get annual levels. If not, take annual_maxima or "
    "annual_minima first.",
    _AS_PEAKS,
)
LONG_BLOCKS = Caution(
    "long_blocks",
    "The record has one value in {length} years, but each was taken as one year's extreme.",
    "If each is the extreme of {length} years, pass {option:block_years={length}} to get annual "
    "levels. If the years between are only missing, pass {option:block_years=1}.",
)
SEASONAL = Caution(
    "seasonal_blocks",
    "The values differ with the time of year, but block_years takes all blocks to be alike.",
    "Take annual_maxima or annual_minima first, or keep the months of one season.",
)
REPEATED_YEARS = Caution(
    "repeated_years",
    "Years listed more than once: {years}. Every value is kept.",
    "Remove any that are copies.",
    _AS_PEAKS,
)
NOT_INDEPENDENT = Caution(
    "not_independent",
    "The {n} values have no dates, and each is like the last (correlation {r:.2f}), as days are "
    "and years are not.",
    "If they are not annual extremes, give them dates and take annual_maxima or annual_minima.",
    _AS_PEAKS,
)
FLAGGED = Caution(
    "flagged_extreme",
    "The file marks few values, but among them are annual extremes: {values}.",
    "Look up the mark. A total of several days or a suspect reading should not be fitted.",
)
UNDER_THRESHOLD = Caution(
    "event_under_threshold",
    "The events of {years} lie {side} their own period's threshold, yet count as measured.",
    "If every such event was recorded, the threshold is too extreme. If not, leave them out.",
)
THRESHOLD_CONFLICT = Caution(
    "threshold_conflicts_with_record",
    "From {first} to {last}, {then} of {length} years passed the threshold {threshold:g}, but "
    "{now} of the {n} gauged years did.",
    "Check its units, and that every such event would have been recorded.",
)
FAR_EVENTS = Caution(
    "event_far_beyond_record",
    "The events of {years} are over {times} times the largest gauged value.",
    "Check that both are in the same units.",
)
LONE_EVENTS = Caution(
    "event_without_threshold",
    "The events of {years} lie in a long gap of the gauge and count as ordinary years. If they are "
    "known because they were extreme, that overstates rare levels.",
    Remedy("Cover the gap with thresholds=.", on_command_line="Cover the gap with --threshold."),
    "If they were ordinary years, put them in the gauged record.",
)
FUTURE_PERIOD = Caution(
    "period_in_the_future",
    "A period ends in {last}, so years to come count as having stayed within its threshold.",
    "Check its last year.",
)
UNKNOWN_PEAKS = Caution(
    "historic_peak_without_value",
    "The file has historic peaks in {years}, but the record has no value for them, so those years "
    "are left out.",
    "If they passed the threshold, give them as events with an open range.",
)
STRAY_LABELS = Caution(
    "label_is_no_year",
    "Most labels are years, but not {labels}. Those rows count too, and the years go unused.",
    "Drop any row of totals, or mend the labels.",
)
SPLIT_YEARS = Caution(
    "dates_across_years",
    "The record's years run across New Year, and were matched as {first} to {last}.",
    "If the covariates name them otherwise, index the record by those years.",
)
BY_POSITION = Caution(
    "matched_by_position",
    "{what} have different labels that are not known as years, and were matched by position.",
    "If they are years, name both indexes 'year'. If position is meant, pass one as .values.",
)
BY_KIND = Caution(
    "matched_by_kind",
    "A CensoredData holds its exact values first, then the left-censored, the right-censored and "
    "the intervals, and the covariates were matched in that order.",
    "If they are in the order of time, put them in this one, or use with_history.",
)
COARSE = Caution(
    "coarse_values",
    "The {n} values take only {distinct} different ones, but count as exact, so the interval may "
    "be far too narrow.",
    "If they are rounded, give them to 'mle' as the intervals of a scipy.stats.CensoredData.",
)
BEYOND_GROWTH_CURVE = Caution(
    "value_beyond_growth_curve",
    "The growth curve ends short of values recorded at {names}, so its rare levels are not safe.",
    "Compare with those sites' own fits by 'mps'.",
)
HISTORIC_PEAKS = Caution(
    "historic_peaks",
    "The peaks of {years} are in the file only because they were large, but count as ordinary "
    "years, which overstates rare floods.",
    "Drop them, or give with_history a threshold for them.",
)
SHORT = Caution(
    "short_record",
    "The record is too short: {n} values say next to nothing about a rare level.",
    "Find {fewest} or more{or_fix}.",
)
DRY = Caution(
    "runs_dry",
    "{count} of the {n} values {verb} zero, which one GEV describes badly.",
    "If the stream runs dry, {remedy}.",
)
NEGATIVE = Caution(
    "negative_level",
    "{what} is negative, although the record never is.",
    "If it cannot be, {remedy}.",
)
RIVAL_ELSEWHERE = Caution(
    "rival_elsewhere",
    "Its median, {median:.4g}, is far from the record's, {observed:.4g}, so it describes other "
    "data or other units.",
    "If it was fitted to logarithms, give its quantile function instead, such as "
    "lambda p: 10 ** fitted.ppf(p).",
)
NO_COVARIATE = Caution(
    "year_without_covariate",
    "{name!r} has no value for {which}, which the fit leaves out.",
    "To keep them, fill in the covariate.",
)
EXTRAPOLATED = Caution(
    "outside_fitted_range",
    "{name} = {value:g} is outside the fitted range, {low:g} to {high:g}.",
    "Rely on the result only if the relation holds that far.",
)
SITES_LEFT_OUT = Caution(
    "sites_left_out",
    "These sites have under {fewest} values, or only equal ones, and are left out: {names}.",
    "Drop them to silence this.",
)
FEW_SITES = Caution(
    "few_sites",
    "With only {count} sites, none can be called discordant, and the tests have little power.",
    "Find five or more, or judge by other means that they are alike.",
)
DRY_SITES = Caution(
    "dry_sites",
    "These sites have zero years, which one growth curve describes badly: {names}.",
    "Leave them out, and fit each by analyze with zeros=True.",
)
HETEROGENEOUS = Caution(
    "heterogeneous_region",
    "The sites differ by more than chance ({tests}), but the levels and their interval assume "
    "that they are alike.",
    "Compare their l_cv and other ratios in sites, and leave some out or divide the region.",
)
DISCORDANT = Caution(
    "discordant_site",
    "The site {name} is discordant, but its levels and their interval assume that it is like the "
    "others.",
    "Check its record, and compare with its own fit by analyze.",
)
THIN_MONTHS = Caution(
    "months_seldom_observed",
    "{months} were observed under half as long as the best month, so their rate of peaks is poorly "
    "known. A month that was never observed counts as having none.",
    "If only a season matters, name it with {option:months=}.",
)
BESIDE_GAP = Caution(
    "peak_beside_gap",
    "The peaks of {dates} lie beside a gap, so the true ones may be more extreme. They are kept.",
    "Fill the gaps if you can.",
)
CLUSTERED = Caution(
    "peaks_in_clusters",
    "The yearly counts of peaks vary {ratio:.2g} times as much as by chance, so levels under 10 "
    "years may be too extreme.",
    "Lengthen {option:separation=}, or look for a trend.",
)
REGULAR = Caution(
    "peaks_too_regular",
    "The yearly counts of peaks vary only {ratio:.2g} times as much as by chance, as with one "
    "flood a year, so levels under 10 years are too mild.",
    "Take annual extremes instead.",
)
COARSE_PEAKS = Caution(
    "coarse_peaks",
    "The peaks are rounded to {step:g}, over half their mean excess of {mean:.3g}, so the interval "
    "may miss.",
    "Choose a milder threshold, or values that are rounded less.",
)
TOO_FREQUENT = Caution(
    "period_out_of_reach",
    "The curve holds only from a return period of {shortest:.4g} years, since {reason}, so some "
    "answers are NaN.",
    "Ask about rarer events.",
)
REORDERED = Caution(
    "durations_out_of_order",
    "Keeping the curves from crossing moved the 100-year depth of {label} by {share:.0%}.",
    "Check that column and its neighbours: their headings, their units and their years.",
)
BEYOND_CURVES = Caution(
    "observation_beyond_end_point",
    "A recorded depth lies beyond the fitted end point, so the rare depths are not safe.",
    "Look for an outlier, or fix the shape with {option:fkappa}.",
)
OUTSIDE_INTERVAL = Caution(
    "estimate_outside_interval",
    "An estimate lies outside its own {kind} interval, so it is likely to be biased here.",
    "Report the interval, and look for an outlier.",
    compare_with("pwm", "mle"),
)
INFINITE_LIMIT = Caution(
    "infinite_limit",
    "Some limits are infinite: at this confidence level the record sets none.",
    "Fix the shape with {option:fkappa}, or lower the level.",
)
LIMIT_AT_ONE = Caution(
    "limit_at_kappa_one",
    "Some limits lie at kappa = 1, beyond which the likelihood is unbounded, so the interval may "
    "be too narrow.",
    "Take them as the least that it must span.",
    compare_with("pwm"),
)
FAILED_REFITS = Caution(
    "failed_refits",
    "{failed} of {count} refits failed, so the interval may be too narrow.",
    "Look for ties or an outlier.",
    try_method("pwm"),
)
POOR_DRAWS = Caution(
    "poor_draws",
    "The draws behind this result are uneven, and worth only {effective} of the {count} asked for, "
    "so it may be too narrow.",
    Remedy(
        "Raise n_resamples, and see whether another rng changes it.",
        on_command_line="See whether another --seed changes it.",
    ),
)

CAUTIONS = [value for value in list(globals().values()) if isinstance(value, Caution)]
