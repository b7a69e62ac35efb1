"""Plain sentences on whatever the user should know about a result."""

from collections.abc import Iterator

import numpy as np

from ..boxcox.back import Summary
from ..effects.outliers import KIND_NAMES
from ..series.observations import Observations
from ..significance.seasonality import is_seasonal
from ..wording import listed, number
from .model import Fit

NO_SEASONALITY = "No seasonality was found, so the series is best left as it is: adjusting it would only add noise."


def adjustment_notes(fit: Fit, sa: Summary, trend: Summary) -> Iterator[str]:
    series = fit.model.series
    if not is_seasonal(fit.linearised, series.period):
        yield NO_SEASONALITY
    yield from fit_notes(fit)
    yield from range_notes(sa, series, fit.scale.lam)
    for note in range_notes(trend, series, fit.scale.lam) if not sa.no_mean.any() else ():
        yield f"The trend: {note}"
    negative = np.flatnonzero(sa.mean < 0)
    if len(negative) and np.nanmin(series.values) >= 0:
        yield (
            f"The adjusted series is negative in {series.spoken_list(negative)}, though the data never are: "
            "the seasonal effect taken out there is larger than the value itself."
        )


def fit_notes(fit: Fit) -> Iterator[str]:
    model, series = fit.model, fit.model.series
    yield from model.notes
    if fit.fault:
        yield fit.fault
    if not model.observed.all():
        yield f"Missing, and interpolated by the model: {series.spoken_list(np.flatnonzero(~model.observed))}."
    if model.spec.constant is False and model.design.of("constant").any():
        yield "A model without differences needs a mean, so a constant was estimated all the same."
    if model.has_many_outliers:
        yield (
            f"There are {len(model.outliers)} outliers: the model does not suit this series well, so treat the result "
            "with care."
        )
    if model.left_out:
        yield f"Left out, because this series cannot tell them from the rest of the model: {listed(model.left_out)}."
    for kind, position in model.outliers:
        if position == len(series) - 1:
            other = "level shift" if kind == "AO" else "spike"
            yield (
                f"The {KIND_NAMES[kind]} in {series.spoken(position)} is at the last date, "
                f"so it cannot yet be told from a {other}."
            )


def range_notes(summary: Summary, series: Observations, lam: float, first: int = 0) -> Iterator[str]:
    """Explain values that run into the end of the transformation's range; `first` is the first one's date."""

    def dates(flags: np.ndarray) -> str:
        return series.spoken_list(first + np.flatnonzero(flags), most=4)

    if summary.no_mean.any():
        yield (
            f"At λ = {number(lam, 4)} the mean is not usable for {dates(summary.no_mean)}, because the distribution "
            "reaches the transformation's pole. The median is given instead, with an approximate standard deviation."
        )
    if np.isinf(summary.upper).any():
        yield (
            f"The upper limit is unbounded for {dates(np.isinf(summary.upper))}: at λ = {number(lam, 4)} it passes "
            "the largest value that the transformation can express. A larger λ avoids this."
        )
    if summary.truncated.any():
        yield (
            f"For {dates(summary.truncated)} even the central estimate is at or near that value, so the median and "
            "the lower limit are those of the possible values alone. Do not rely on them."
        )
