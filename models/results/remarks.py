"""Which notes a result gets. Their wording is in notes.py."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from .. import notes
from ..families.back import BandedEstimate
from ..fitting.choices import Choices
from ..fitting.model import Fit, Model
from ..notes import Note
from ..numerics.arrays import Ints, Mask
from ..wording import counted, listed, number
from .bands import Bands
from .calendar_remarks import on_calendar
from .data_remarks import on_faults, on_repairs
from .decomposition import Decomposition
from .high_frequency import absent_holidays, on_closed_dates
from .outlier_remarks import on_outliers
from .rate_signs import on_rate_signs

# A negative value no larger than this share of the series' largest is rounding error.
_ROUNDING = 1e-9


def on_adjustment(choices: Choices, bands: Bands) -> Iterator[Note]:
    decomposition = bands.decomposition
    fit, sa = decomposition.fit, bands.sa
    if not has_seasonality(fit):
        yield notes.NO_SEASONALITY()
    yield from on_fit(choices, fit)
    yield from _on_level(decomposition)
    if decomposition.published is not None and len(kept := np.flatnonzero(~np.isnan(decomposition.published))):
        yield notes.PUBLISHED(last=fit.model.series.spoken(kept[-1]))
    if decomposition.has_no_trend.any():
        yield notes.NO_TREND()
    if len(tamed := np.flatnonzero(decomposition.taming.factor != 1)):
        yield notes.TAMED(dates=fit.model.series.spoken_list(tamed))
    yield from on_range(sa, fit)
    for note in on_range(bands.trend, fit):
        if note.kind is notes.MEAN_OUTSIDE or not sa.no_mean.any():
            yield notes.ABOUT(subject="The trend", note=note)
    yield from decomposition.extraction.notes
    if bands.plausible:
        yield notes.FULL_BAND()


def has_seasonality(fit: Fit) -> bool:
    """Closing every year is seasonal, whatever the open dates do."""
    return bool(fit.model.sample.closures.closed.any()) or fit.model.fitter.is_seasonal(fit.linearised, fit.estimate)


def on_fit(choices: Choices, fit: Fit, horizon: int = 0) -> Iterator[Note]:
    model, sample = fit.model, fit.model.sample
    yield from on_faults(choices)
    yield from on_repairs(choices)
    yield from filter(None, [model.family.remark(model.series)])
    yield from on_rate_signs(choices)
    if sample.held and (choices.asked.is_automatic or sample.is_bounded):
        yield notes.HELD(reason=sample.held.reason)
    # Why λ was raised is no longer true once it has been moved.
    yield from (note for note in choices.notes if note.kind is not notes.RAISED_FOR_BAND or fit.lam == choices.lam)
    if not fit.estimate.converged:
        yield notes.NOT_CONVERGED(model=model.fitter.description)
    yield from _on_sample(model)
    yield from on_calendar(choices, horizon)
    yield from model.fitter.notes
    left_out = list(model.design.left_out.values())
    if sample.has_model_span:
        yield notes.MODEL_SPAN(span=model.series.spoken_span(sample.model_span))
    if outside := [x for x in left_out if x.intervention and not x.intervention.lies_in(sample.model_span)]:
        yield notes.OUTSIDE_MODEL_SPAN(effects=listed([column.name for column in outside]))
        left_out = [column for column in left_out if column not in outside]
    if left_out:
        yield notes.LEFT_OUT(effects=listed([column.name for column in left_out]))
    if aside := [each.position for each in left_out if each.position is not None and sample.disrupted[each.position]]:
        yield notes.SET_ASIDE(dates=model.series.spoken_list(aside))
    yield from on_outliers(choices, fit)


def on_range(estimate: BandedEstimate, fit: Fit, positions: Ints | None = None) -> Iterator[Note]:
    """Explain values that run into the end of the transformation's range. `positions` are their dates, if not all."""

    def dates(flags: Mask) -> str:
        return fit.model.series.spoken_list(np.flatnonzero(flags) if positions is None else positions[flags], most=4)

    if estimate.no_mean.any():
        yield notes.NO_MEAN(lam=number(fit.lam, 4), dates=dates(estimate.no_mean))
    if (outside := _has_mean_outside(estimate)).any():
        yield notes.MEAN_OUTSIDE(lam=number(fit.lam, 4), dates=dates(outside))
    if np.isinf(estimate.upper).any():
        yield notes.UNBOUNDED(lam=number(fit.lam, 4), dates=dates(np.isinf(estimate.upper)))
    if estimate.truncated.any():
        yield notes.BEYOND_POLE(dates=dates(estimate.truncated))


def _has_mean_outside(estimate: BandedEstimate) -> Mask:
    """By more than rounding, since a band may have no width at all."""
    beyond = np.fmax(estimate.mean - estimate.upper, estimate.lower - estimate.mean)
    return beyond > _ROUNDING * np.nanmax(np.abs(estimate.median), initial=0)


def cure_for_level(fit: Fit) -> Note:
    """Keeping the level is advised only if it works. Matching the totals always does."""
    model = fit.model
    can_keep = model.spec.keep_level is not True and model.sample.has_a_level
    works = can_keep and not Decomposition(replace(fit, model=model.changed(keep_level=True))).misses_the_level
    return notes.KEEP_THE_LEVEL() if works else notes.MATCH_THE_TOTALS()


def _on_level(decomposition: Decomposition) -> Iterator[Note]:
    model = decomposition.fit.model
    sample, series = model.sample, model.series
    if model.spec.keep_level is True:
        factors = np.broadcast_to(decomposition.corrections["trend"].factor, len(series))
        yield notes.LEVEL_KEPT(factor=factors[factors > 0].mean())
    if decomposition.misses_the_level:
        yield notes.LEVEL_MISSED(miss=decomposition.missed_totals, cure=cure_for_level(decomposition.fit))
    rounding = _ROUNDING * np.nanmax(np.abs(series.values))
    if len(cut_off := np.flatnonzero(decomposition.cut_off > rounding)):
        yield (notes.CUT_AT_A_BOUND if sample.is_bounded else notes.FLOORED)(dates=series.spoken_list(cut_off))
    if len(negative := np.flatnonzero(decomposition.sa.mean < -rounding)) and sample.is_never_negative:
        yield notes.NEGATIVE(dates=series.spoken_list(negative))


def _on_sample(model: Model) -> Iterator[Note]:
    sample, series, closures = model.sample, model.series, model.sample.closures
    if sample.is_short:
        yield notes.SHORT(count=counted(sample.count, f"usable {series.unit}"))
    if (holidays := absent_holidays(model)).any():
        yield notes.NO_VALUE_ON_HOLIDAYS(count=counted(int(holidays.sum()), "public holiday"))
    if len(gaps := np.flatnonzero(sample.missing & ~holidays)):
        yield notes.MISSING(dates=series.spoken_list(gaps))
    if sample.is_bounded and closures.stay_zero.any():
        yield notes.STAYS_ON_A_BOUND(dates=series.spoken_list(np.flatnonzero(closures.stay_zero)))
    elif closures.before_launch.any():
        yield notes.LAUNCH(date=series.spoken(int(closures.before_launch.sum())))
    if closures.closed.any() and series.is_high_frequency:
        yield on_closed_dates(sample)
    elif closures.closed.any():
        seasons = np.unique(series.seasons()[closures.closed])
        names = listed([series.spoken_seasons[season] for season in seasons])
        years = "" if sample.unseen_seasons[seasons].all() else ", at least in some years"
        yield (notes.SEASON_ON_A_BOUND if sample.is_bounded else notes.CLOSED)(
            seasons=names, years=years, unit=series.unit
        )
    if closures.shutdown.any() and not sample.is_bounded:
        yield notes.SHUTDOWN(dates=series.spoken_list(np.flatnonzero(closures.shutdown)))
    if sample.spans:
        yield notes.DISRUPTED(spans=listed([series.spoken_span(span) for span in sample.spans]))
    if sample.disrupted[-1] or closures.shutdown[-1]:
        yield notes.ENDS_WITHOUT_TREND() if model.spec.refined is True else notes.ENDS_DISRUPTED()
