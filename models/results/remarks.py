"""Which notes a result gets. Their wording is in notes.py."""

from collections.abc import Iterator

import numpy as np

from .. import notes
from ..boxcox.back import Summary
from ..effects.outliers import KIND_NAMES
from ..fitting.choices import Choices
from ..fitting.model import Fit
from ..notes import Note
from ..numerics.arrays import Mask
from ..significance.seasonality import is_seasonal
from ..wording import listed, number
from .decomposition import Decomposition


def on_adjustment(choices: Choices, decomposition: Decomposition) -> Iterator[Note]:
    fit, sa, series = decomposition.fit, decomposition.sa, choices.model.series
    if not is_seasonal(fit.linearised, series.period):
        yield notes.NO_SEASONALITY()
    yield from on_fit(choices, fit)
    yield from on_range(sa, fit)
    for note in on_range(decomposition.trend, fit) if not sa.no_mean.any() else ():
        yield notes.ABOUT(subject="The trend", note=note)
    negative = np.flatnonzero(sa.mean < 0)
    if len(negative) and np.nanmin(series.values) >= 0:
        yield notes.NEGATIVE(dates=series.spoken_list(negative))
    yield from decomposition.extraction.notes


def on_fit(choices: Choices, fit: Fit) -> Iterator[Note]:
    model, sample, series = fit.model, fit.model.sample, fit.model.series
    if sample.held and isinstance(choices.asked.lam, str):
        yield sample.held
    yield from choices.notes
    if not fit.estimate.converged:
        yield notes.NOT_CONVERGED(model=model.fitter.description)
    if not sample.observed.all():
        yield notes.MISSING(dates=series.spoken_list(np.flatnonzero(~sample.observed)))
    yield from model.fitter.notes
    if model.has_many_outliers:
        yield notes.MANY_OUTLIERS(count=len(model.outliers))
    if model.design.left_out:
        yield notes.LEFT_OUT(effects=listed([column.name for column in model.design.left_out.values()]))
    for kind, position in model.outliers:
        if position == len(series) - 1:
            other = KIND_NAMES["LS" if kind == "AO" else "AO"]
            yield notes.OUTLIER_AT_END(outlier=KIND_NAMES[kind], date=series.spoken(position), other=other)


def on_range(summary: Summary, fit: Fit, first: int = 0) -> Iterator[Note]:
    """Explain values that run into the end of the transformation's range; `first` is the first one's date."""

    def dates(flags: Mask) -> str:
        return fit.model.series.spoken_list(first + np.flatnonzero(flags), most=4)

    if summary.no_mean.any():
        yield notes.NO_MEAN(lam=number(fit.lam, 4), dates=dates(summary.no_mean))
    if np.isinf(summary.upper).any():
        yield notes.UNBOUNDED(lam=number(fit.lam, 4), dates=dates(np.isinf(summary.upper)))
    if summary.truncated.any():
        yield notes.BEYOND_POLE(dates=dates(summary.truncated))
