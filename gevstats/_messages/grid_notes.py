"""The notes on a whole grid. Those on its cells are in `statuses.py`."""

from gevstats._messages.notes import WarningEntry

FIXED_NOT_STORED = WarningEntry(
    "fixed_parameters_not_stored",
    "This grid does not record which parameters were fixed, so its limits and standard errors are "
    "NaN.",
    "Say so with params.assign_attrs(fixed='none'), or fixed='kappa'.",
    "For 'hpwm', or orders of your own, also give the PWMs' orders, as in orders='3 4 5'.",
)
VALUES_NOT_STORED = WarningEntry(
    "values_not_stored",
    "The limits of a grid fitted by {method!r} need its values, so they are NaN.",
    "Fit it with keep_data=True.",
)
PRIOR_NOT_STORED = WarningEntry(
    "prior_not_stored",
    "The grid could not store its prior, so the limits are NaN.",
    "Fit it with one that scipy.stats has by name, such as norm(-0.1, 0.12).",
)
NO_FIDUCIAL_LIMITS = WarningEntry(
    "no_fiducial_limits",
    "This fit by {method!r} has no fiducial limits, so they are NaN.",
    "Leave loc and scale free in a fit by 'pwm', or fit by 'mle' with keep_data=True.",
)
