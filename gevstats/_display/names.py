"""What a client calls a distribution, an estimator and an interval."""

from gevstats._fitting.request import Request
from gevstats._messages.wording import listing
from gevstats._types import PARAMETERS

_IN_WORDS = {
    "mle": "maximum likelihood",
    "gmle": "maximum likelihood with priors",
    "mps": "maximum product of spacings",
    "pwm": "L-moments",
    "lmom": "L-moments",
    "pwm-raynal": "probability weighted moments",
    "hpwm": "higher probability weighted moments",
    "mom": "moments",
    "mm": "moments",
    "pwm-hosking": "approximate L-moments",
    "pwm-approx": "approximate L-moments",
    "hpwm-approx": "approximate higher probability weighted moments",
    "mom-approx": "approximate moments",
    "quantile": "matched quantiles",
    "entropy": "maximum entropy (Gumbel)",
    "cml": "corrected likelihood (Gumbel)",
    "mix": "mixed moments (Gumbel)",
}


def gev_name(sign: float) -> str:
    return "GEV" if sign > 0 else "GEV for minima"


def _choices(request: Request) -> list[str]:
    """Return the options that make a fit differ from its estimator's plain one."""
    fixed = dict(zip(PARAMETERS, request.fixed, strict=True))
    if request.method.gumbel:  # The estimator's name says so.
        del fixed["kappa"]
    choices = [f"{name} fixed at {value:g}" for name, value in fixed.items() if value is not None]
    if request.orders != request.method.orders[: len(request.orders)]:
        choices.append(f"orders {listing(request.orders)}")
    if "kappa_bounds" in request.options:
        low, high = request.options["kappa_bounds"]
        choices.append(f"kappa from {low:g} to {high:g}")
    return choices


def method_in_words(name: str) -> str:
    """Return an estimator's name in words: 'L-moments' for 'pwm'."""
    return _IN_WORDS[name]


def estimator_in_words(request: Request) -> str:
    """Return an estimator with its options, such as 'L-moments (kappa fixed at 0)'."""
    words = method_in_words(request.name)
    choices = _choices(request)
    return f"{words} ({', '.join(choices)})" if choices else words


def interval_name(kind: str, confidence: float) -> str:
    """Return a name such as '90% fiducial interval'."""
    adjective = "credible" if kind == "posterior" else kind
    return f"{100 * confidence:.10g}% {adjective} interval"
