"""Keep the adjusted series at the level of the data.

Seasonal effects cancel on the transformed scale, not in the original units. Below λ = 1 the adjusted series
therefore lies under the data's yearly mean, and the deeper the seasons, the further.
"""

import numpy as np

from ..effects.design import Design
from ..effects.swing import pattern_beside
from ..fitting.extraction import Extraction
from ..fitting.model import Fit
from ..fitting.sample import Sample
from ..numerics.arrays import Floats
from .correction import Correction
from .high_frequency import level_factors, nearly_whole_years

# Yearly totals that are missed by more than this on average would be noticed by anyone who adds up a year.
LARGEST_MISS = 0.02
# A smooth factor cannot follow one odd summer, so a series whose level is kept may miss by more before it is faulted.
LARGEST_MISS_WHEN_KEPT = 0.05


def missed_totals(sample: Sample, adjusted: Floats) -> float:
    """The average share by which the adjusted series misses the total of a complete and undisturbed year."""
    series, usable = sample.series, ~(sample.missing | sample.disrupted | sample.closures.stay_zero)
    years = nearly_whole_years(series, usable) if series.is_high_frequency else series.whole_years(usable)
    sizes = np.array([np.abs(sample.data[year]).sum() for year in years])
    gaps = np.abs([(adjusted[year] - sample.data[year]).sum() for year in years])
    return float(np.mean(gaps[sizes > 0] / sizes[sizes > 0])) if (sizes > 0).any() else 0.0


def keeping_level(extraction: Extraction, sa: Floats, trend: Floats, removed: Floats) -> Correction:
    """At each date: the mean of the year around it with its seasons in, over the same mean with them out.

    The year is the model's: spikes, transitory changes and spans are not in it, and level shifts and changes of
    swing stand as they do at that date. So no single value moves the factor, and a collapse is not inflated.
    """
    fit = extraction.fit
    sample, scale, period = fit.model.sample, fit.scale, fit.model.series.period
    if not sample.has_a_level:
        return Correction()
    if sample.series.is_high_frequency:
        return _scaling(level_factors(fit, trend, removed), sample.family.origin)
    design = fit.model.design_ahead(extraction.horizon)
    passing, shifts = (
        x @ fit.estimate.coefficients for x in (design.only("irregular"), design.matrix * design.of("LS", "TL"))
    )
    without = _by_season(_carried_on(sa - passing - shifts, period), period)[period:-period] + shifts[:, None]
    swings = _swings(fit, design)
    removed = removed - swings[np.arange(len(removed)), np.arange(len(removed)) % period]
    closed, origin = fit.model.closed_ahead(extraction.horizon), sample.family.origin
    is_open, resting = (
        _by_season(x, period) for x in (np.where(closed, 0.0, 1.0), np.where(closed, sample.resting(len(sa)), 0.0))
    )
    with np.errstate(all="ignore"):  # at either end of the transformation's range
        with_seasons = is_open * scale.original(without + _by_season(removed, period) + swings) + resting - origin
        factor = with_seasons.mean(axis=1) / (scale.original(without) - origin).mean(axis=1)
    return _scaling(factor, origin)


def _scaling(factor: Floats, origin: float) -> Correction:
    usable = np.flatnonzero(np.isfinite(factor) & (factor > 0))
    if not len(usable):
        return Correction()  # and the note on missed totals says so
    factor = np.interp(np.arange(len(factor)), usable, factor[usable])
    return Correction(factor, (1 - factor) * origin)


def _swings(fit: Fit, design: Design) -> Floats:
    """A column for each season: what changes of swing add to it, as they stand at each date."""
    dates = np.arange(len(design.matrix))
    added = np.zeros((len(dates), fit.model.series.period))
    for column, size in zip(design.columns, fit.estimate.coefficients, strict=True):
        if column.source == "SW" and column.position is not None:
            added += size * np.outer(dates >= column.position, pattern_beside(column.position, fit.model.series))
    return added


def _carried_on(x: Floats, period: int) -> Floats:
    """With a year more at each end, at that end's growth. Else growth would pass for a change in the seasons."""
    early, late = (np.mean(years[period:] - years[:period]) for years in (x[: 2 * period], x[-2 * period :]))
    return np.concatenate([x[:period] - early, x, x[-period:] + late])


def _by_season(x: Floats, period: int) -> Floats:
    """A column for each season: its value at every date, on a straight line from one year's to the next's.

    A season thus enters and leaves the year around a date by degrees, and the factor has no step.
    """
    dates = np.arange(len(x))
    return np.column_stack([np.interp(dates, dates[k::period], x[k::period]) for k in range(period)])
