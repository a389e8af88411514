"""The notes on a gauge whose levels the record cannot support."""

from gevstats._messages.notes import Entry, WarningEntry
from gevstats._messages.wording import Remedy, try_method

_SMALL_FLOODS = (
    "The smallest floods drive the likelihood: the gauged values give kappa = {by_likelihood:.2f} "
    "by it, but {by_l_moments:.2f} by L-moments. Rare levels may be several times too high."
)
SMALL_FLOODS = WarningEntry(
    "small_floods_drive_fit",
    _SMALL_FLOODS,
    Remedy(
        "Set the smaller half aside, by with_history(..., censor='median').",
        on_command_line="Set the smaller half aside, with --censor median.",
    ),
)
SMALL_FLOODS_UNCENSORABLE = WarningEntry("small_floods_drive_fit", _SMALL_FLOODS, try_method("pwm"))
NO_GEV = Entry(
    "too_dry_for_gev",
    "Zero years: {n_zero} of {n}. The others are too few for a GEV, so the parameters are NaN. A "
    "level is 0 where the share of dry years settles it.",
)
UNSETTLED = WarningEntry(
    "level_needs_wet_years",
    "Some levels or limits are NaN: they lie among the years with flow, and {n_wet} of those are "
    "too few for a GEV.",
)
