"""The notes on a region and its sites."""

from gevstats._messages.notes import Entry, WarningEntry

SITES_LEFT_OUT = WarningEntry(
    "sites_left_out",
    "These sites have under {fewest} values, or only equal ones, and are left out: {names}.",
    "Drop them to silence this.",
)
FEW_SITES = WarningEntry(
    "few_sites",
    "With only {count} sites, none can be called discordant, and the tests have little power.",
    "Find five or more, or judge by other means that they are alike.",
)
DRY_SITES = WarningEntry(
    "dry_sites",
    "These sites have zero years, which one growth curve describes badly: {names}.",
    "Leave them out, and fit each by analyze with zeros=True.",
)
HETEROGENEOUS = WarningEntry(
    "heterogeneous_region",
    "The sites differ by more than chance ({tests}), but the levels and their interval assume "
    "that they are alike.",
    "Compare their l_cv and other ratios in sites, and leave some out or divide the region.",
)
DISCORDANT = WarningEntry(
    "discordant_site",
    "The site {name} is discordant, but its levels and their interval assume that it is like the "
    "others.",
    "Check its record, and compare with its own fit by analyze.",
)
BEYOND_GROWTH_CURVE = WarningEntry(
    "value_beyond_growth_curve",
    "The growth curve ends short of values recorded at {names}, so its rare levels are not safe.",
    "Compare with those sites' own fits by 'mps'.",
)
GIVEN_CORRELATION = Entry(
    "site_correlation", "Correlation between sites: {value:g}, as given.{overlap}"
)
FOUND_CORRELATION = Entry(
    "site_correlation", "Correlation between sites: {value:.2f}, from their common years.{overlap}"
)
NO_CORRELATION = Entry(
    "independent_sites_assumed",
    "No common years are known, so independence of the sites is assumed.",
    "If they share storms, the intervals are too narrow: {remedy}.",
)
VERDICT = Entry("region_verdict", "By {name} = {statistic:.1f}: {verdict}.")
DISCORDANT_SITES = Entry("discordant_sites", "Discordant sites, above {limit:.2f}: {names}.")
MEAN_AS_EXACT = Entry(
    "mean_taken_as_exact", "The error of that mean is left out, and is often the larger part."
)
GROWTH_MEANING = Entry(
    "growth_factor_meaning", "A site's level is its mean times the growth factor."
)
TESTS_MEANING = Entry(
    "region_tests_meaning",
    "From {count} simulated regions. An h under 1 is homogeneous, and from 2 it is not; z "
    "passes within 1.64 of 0. Where sites share storms, each h is too low and z too large.",
)
