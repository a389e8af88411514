"""The Bayesian interval: flat in kappa, loc and the log scale, times any priors of the caller's."""

from gevstats._likelihood.priors import as_priors, log_density
from gevstats._model.model import Model
from gevstats._uncertainty.draws import Draws, with_zero_shares
from gevstats._uncertainty.limits import Question
from gevstats._uncertainty.weights import FEWEST_EXACT, model_draws


def obstacle(model: Model) -> str | None:
    if not model.request.method.likelihood:
        return "it is for 'mle' and 'gmle'"
    if model.sample.n_measured < FEWEST_EXACT:
        return f"it needs {FEWEST_EXACT} values that are exact or between two bounds"
    return None


def draws(model: Model, question: Question) -> Draws:
    priors, block = as_priors(model.request.options.get("prior")), model.block()
    rng = question.fresh_rng()
    found = model_draws(model, question, rng, lambda theta: log_density(priors, block, theta))
    return with_zero_shares(found, model.sample, rng)
