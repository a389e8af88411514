"""Why a record, a level or an interval needs care. What concerns a fit is in `_status.py`."""

from typing import NamedTuple


class Caution(NamedTuple):
    """A name in the manual, what it means, and what to try. Calling it fills in the facts."""

    name: str
    meaning: str
    remedy: str

    def __call__(self, **facts: object) -> str:
        return f"{self.meaning} {self.remedy}".format(**facts)


CODE = Caution(
    "code_for_no_value", "{codes} looks like a code for no value.", "If so, put NaN there."
)
NOT_ANNUAL = Caution(
    "not_annual",
    "The record has {n} values in {span} years, so they are not annual extremes.",
    "Take annual_maxima or annual_minima of it first.",
)
DRY = Caution(
    "runs_dry",
    "{count} of the {n} values are zero, which one GEV describes badly.",
    "If the stream runs dry, pass zeros=True.",
)
NEGATIVE = Caution(
    "negative_level",
    "A level is negative, although the record never is.",
    "If it cannot be, as with a stream that runs dry, pass zeros=True.",
)
OUTSIDE_INTERVAL = Caution(
    "estimate_outside_interval",
    "An estimate lies outside its own {kind} interval, so the estimator is too biased here for "
    "that interval to hold.",
    "Try method='pwm'.",
)
INFINITE_LIMIT = Caution(
    "infinite_limit",
    "Some limits are infinite: at this confidence level the record sets none.",
    "Fix the shape with fkappa, or lower the level.",
)
LIMIT_AT_ONE = Caution(
    "limit_at_kappa_one",
    "Some limits lie at kappa = 1, beyond which the likelihood is unbounded, so the interval may "
    "be too narrow.",
    "Compare with method='pwm'.",
)
FAILED_REFITS = Caution(
    "failed_refits",
    "{failed} of {count} refits failed, so the interval may be too narrow.",
    "Try method='pwm'.",
)

CAUTIONS = [value for value in list(globals().values()) if isinstance(value, Caution)]
