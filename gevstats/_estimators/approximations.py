"""Published formulas that avoid iteration. Outside its range, each gives way to the exact fit."""

import math

import numpy as np

from gevstats._estimators import moments, pwm
from gevstats._formulas.moments import l_moments, polynomial
from gevstats._formulas.standardized import Moments, Pwms
from gevstats._messages import statuses
from gevstats._messages.wording import option
from gevstats._types import Estimate, Fixed, Values

# kappa = c1 z + c2 z^2 for abs(kappa) <= 0.5. Hosking, Wallis and Wood (1985):
HOSKING = (7.859, 2.9554)
# Wang's higher PWMs, by their lowest order, as in Table 1 of doi:10.12677/jwrr.2016.53033:
_HIGHER = (
    (7.8514, 2.9388),
    (11.9038, 2.7765),
    (15.9285, 2.7266),
    (19.9431, 2.7045),
    (23.9527, 2.6927),
)


def _where_valid(valid: Values, approximate: Estimate, exact: Estimate) -> Estimate:
    kappa, loc, scale = (
        np.where(valid, *pair) for pair in zip(approximate[:3], exact[:3], strict=True)
    )
    return Estimate(kappa, loc, scale, exact.status | statuses.OUTSIDE_APPROXIMATION * ~valid)


def quadratic_shape(pwms: Pwms, c1: float, c2: float) -> Values:
    low, middle, high = (math.log(order + 1) for order in pwms.orders)
    z = pwm.rise_ratio(pwms) - (middle - low) / (high - low)
    return c1 * z + c2 * z * z


def _quadratic(pwms: Pwms, fixed: Fixed, c1: float, c2: float) -> Estimate:
    exact = pwm.exact(pwms, fixed)
    if fixed.kappa is not None:
        return exact
    approximate = pwm.exact(pwms, Fixed(kappa=quadratic_shape(pwms, c1, c2)))
    return _where_valid(abs(exact.kappa) <= 0.5 + 1e-12, approximate, exact)


def hosking(pwms: Pwms, fixed: Fixed) -> Estimate:
    return _quadratic(pwms, fixed, *HOSKING)


def higher_pwm(pwms: Pwms, fixed: Fixed) -> Estimate:
    eta = pwms.orders[0]
    if eta >= len(_HIGHER):
        raise ValueError(
            f"'hpwm-approx' has coefficients for eta from 0 to 4 only; got {eta}. "
            f"{option:method='hpwm'} is exact for any eta."
        )
    return _quadratic(pwms, fixed, *_HIGHER[eta])


def bhunya_pwm(pwms: Pwms, fixed: Fixed) -> Estimate:
    """Bhunya et al. (2007), equations 10 to 12, for 0.01 <= t3 <= 0.95."""
    l1, l2 = pwms.origin + pwms.maxima[0], pwms.maxima[1] - pwms.maxima[0]
    t = 2 / pwm.rise_ratio(pwms) - 3 if fixed.kappa is None else l_moments(fixed.kappa)[2]
    lower = t <= 0.5 + 1e-12
    kappa = np.where(
        lower,
        0.488138 * t**1.70839 - 1.7631 * t**0.981824 + 0.285706,
        0.483706 * t**1.679096 - 1.73786 * t**1.008948 + 0.255108,
    )
    scale = np.where(
        lower,
        1.023602813 * t**1.8850974 - 2.95087636 * t**1.195591244 + 1.759614982,
        1.5954866 * t**1.5816175 - 3.886135 * t**0.89522 + 2.310643,
    )
    loc = polynomial([-0.0937, -0.2198, 1.407, -1.4825, -0.6205], t)
    approximate = Estimate(kappa, l1 + l2 * loc, l2 * scale)
    valid = (t >= 0.01 - 1e-12) & (t <= 0.95 + 1e-12)
    return _where_valid(valid, approximate, pwm.exact(pwms, fixed))


def bhunya_moments(sample: Moments, fixed: Fixed) -> Estimate:
    """Bhunya et al. (2007), equations 6 to 8, for -1/3 < kappa <= 0.5."""
    mean, std, g = sample
    kappa = fixed.kappa
    if kappa is None:
        kappa = np.where(
            g <= 1.15,
            polynomial([0.0087, 0.0582, -0.32, 0.2778], g),
            # The paper prints the last constant as 1.13828; 0.0138 reproduces its tables.
            0.31158 * np.expm1(-0.4556 * (g - 0.97134)) + 0.0138,
        )
        # The paper starts at -0.7, where kappa is past the range of its formula for the scale.
        valid = g >= -0.62
    else:
        valid = (kappa > -1 / 3) & (kappa <= 0.5)
    scale = polynomial([-0.1429, -0.7631, 1.0145, 0.7795], kappa)
    loc = np.where(
        kappa >= 0.01,
        0.514075 * kappa**1.33199 - 0.44901,
        polynomial([19.357, 13.749, 4.484, 0.5212, -0.4427], kappa),
    )
    approximate = Estimate(kappa, mean + std * loc, std * scale)
    return _where_valid(valid, approximate, moments.exact(sample, fixed))
