"""What was done, in a paragraph with its references."""

from gevstats._curve.limits import Intervals, interval_name
from gevstats._curve.model import FittedModel
from gevstats._curve.record_model import RecordModel
from gevstats._fitting.methods import spelled_out
from gevstats._record.observations import Record
from gevstats._studies.covariates.fit import CovariateModel
from gevstats._studies.covariates.formula import describe_climate
from gevstats._studies.durations.fit import DurationModel
from gevstats._studies.region.model import RegionalModel
from gevstats._version import __version__

_REFERENCES = {
    "Cheng and Amin 1983": (
        "Cheng, R. C. H. and Amin, N. A. K. (1983). Estimating parameters in continuous "
        "univariate distributions with a shifted origin. Journal of the Royal Statistical "
        "Society B 45(3), 394-403."
    ),
    "Coles 2001": (
        "Coles, S. (2001). An Introduction to Statistical Modeling of Extreme Values. Springer."
    ),
    "England and others 2018": (
        "England, J. F. and others (2018). Guidelines for Determining Flood Flow Frequency: "
        "Bulletin 17C. US Geological Survey Techniques and Methods 4-B5."
    ),
    "Hannig and others 2016": (
        "Hannig, J., Iyer, H., Lai, R. C. S. and Lee, T. C. M. (2016). Generalized fiducial "
        "inference: a review and new results. Journal of the American Statistical Association "
        "111(515), 1346-1361."
    ),
    "Hosking and others 1985": (
        "Hosking, J. R. M., Wallis, J. R. and Wood, E. F. (1985). Estimation of the generalized"
        " extreme-value distribution by the method of probability-weighted moments. "
        "Technometrics 27(3), 251-261."
    ),
    "Hosking and Wallis 1997": (
        "Hosking, J. R. M. and Wallis, J. R. (1997). Regional Frequency Analysis: An Approach "
        "Based on L-Moments. Cambridge University Press."
    ),
    "Martins and Stedinger 2000": (
        "Martins, E. S. and Stedinger, J. R. (2000). Generalized maximum-likelihood generalized"
        " extreme-value quantile estimators for hydrologic data. Water Resources Research "
        "36(3), 737-744."
    ),
    "Stedinger and Cohn 1986": (
        "Stedinger, J. R. and Cohn, T. A. (1986). Flood frequency analysis with historical and "
        "paleoflood information. Water Resources Research 22(5), 785-793."
    ),
}
_SOURCES = {
    **dict.fromkeys(["pwm", "lmom", "pwm-hosking"], "Hosking and others 1985"),
    "mle": "Coles 2001",
    "gmle": "Martins and Stedinger 2000",
    "mps": "Cheng and Amin 1983",
}
_GEV = "generalized extreme value (GEV) distribution"


def _of_record(model: RecordModel) -> str:
    label = model.method.partition(" with ")[0]
    by = spelled_out(label) + (
        f" ({source})" if (source := _SOURCES.get(model.request.name)) else ""
    )
    if peaks := model.record.exceedance:
        return (
            f"A generalized Pareto distribution was fitted by {spelled_out(label)} to the peaks "
            f"beyond {peaks.threshold:g}. With their yearly rate it gives a {_GEV} of the annual "
            "extreme (Coles 2001)."
        )
    what = "maxima" if model.sign > 0 else "minima"
    text = f"A {_GEV} was fitted to the {what if model.own_record else 'given quantiles'} by {by}."
    if isinstance(model, CovariateModel):
        text += f" It changes with covariates ({model.formula})."
        text += f" The design table holds for {describe_climate(model.climate or model.reference)}."
    for prior in model.priors:
        subject = "kappa" if prior.period is None else f"the {prior.period:g}-year level"
        if hasattr(prior.distribution, "ppf"):
            low, high = prior.distribution.ppf([0.05, 0.95])
            text += f" The prior on {subject} has 90% of its weight from {low:.4g} to {high:.4g}."
    return text + _of_censoring(model.record)


def _of_censoring(record: Record) -> str:
    if record.zeros:
        return " It describes the years with flow, and the levels allow for the dry ones."
    if record.censored:
        return " Values known only by their bounds count as such (Stedinger and Cohn 1986)."
    return ""


def _fit(model: FittedModel) -> str:
    if isinstance(model, RegionalModel):
        return (
            f"A {_GEV} was fitted to the average L-moment ratios of {len(model.sites.names)} "
            "sites. A site's level is its mean times this growth curve (Hosking and Wallis 1997)."
        )
    if isinstance(model, DurationModel):
        shape = "one" if model.shape_free else "a fixed"
        return (
            f"A {_GEV} was fitted to each duration's annual maxima by L-moments (Hosking and "
            f"others 1985), with {shape} kappa for all. Locations and scales were then put in "
            "order, so that no longer storm has less rain."
        )
    assert isinstance(model, RecordModel)
    return _of_record(model)


def method_words(model: FittedModel, levels: Intervals, with_rivals: bool) -> tuple[str, list[str]]:
    sentences = [_fit(model), "Its shape, kappa, is negative for a heavy tail."]
    if levels.interval:
        cited = "Hannig and others 2016" if levels.interval == "fiducial" else "Coles 2001"
        sentences.append(
            f"The limits are those of a {interval_name(levels.interval, levels.confidence_level)} "
            f"({cited}). They allow for the shortness of the record, but not for a wrong model or "
            "errors of measurement."
        )
    if with_rivals:
        sentences.append(
            "For comparison, log-Pearson III and the lognormal take the moments of the logarithms "
            "(England and others 2018), without a regional skew or a test for low outliers. The "
            "generalized logistic and Gumbel take L-moments (Hosking and Wallis 1997)."
        )
    text = " ".join([*sentences, f"Computed with gevstats {__version__}."])
    return text, [entry for key, entry in _REFERENCES.items() if key in text]
