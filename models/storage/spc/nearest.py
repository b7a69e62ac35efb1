"""The nearest model to an analysis that X-13 has. Each step away from the analysis adds a sentence to `caveats`."""

from dataclasses import replace

import numpy as np

from ...effects.calendar import PRIORS
from ...effects.interventions import spikes_at
from ...engines import ARIMA, ENGINES, engine_of
from ...engines.arima.fitter import ArimaFitter
from ...engines.arima.options import WITHOUT_TERMS
from ...engines.arima.sarima import AIRLINE, parameter_names
from ...errors import InputError
from ...fitting.model import Model
from ...fitting.sample import dates_in
from ...fitting.spans import within
from ...results.adjustment import Adjustment
from ...series.observations import Observations
from ...spec import Spec
from ...wording import number

# X-13's own limits, with room for its forecasts.
_MOST_VALUES, _MOST_YEARS, MOST_REGRESSORS = 600, 70, 80
_HIGHEST_SEATS_ORDER = (3, 2, 3, 1, 1, 1)


def nearest_model(adjustment: Adjustment, caveats: list[str]) -> Model:
    series = _nearest_data(adjustment, caveats)
    spec = within(adjustment.spec.replace(repairs=()), series, written_for=adjustment.series)
    spec = _with_x13s_scale(_with_x13s_terms(spec, adjustment, caveats), series, adjustment, caveats)
    lacks = {
        "keep the level": spec.keep_level is True,
        "keep published figures": spec.published,
        "use the classical estimator": spec.estimator == "classical",
        "make backcasts before a later model span": spec.backcasts and dates_in(spec.model_span, series).start,
    }
    caveats += [f"X-13 cannot {words}." for words, is_wanted in lacks.items() if is_wanted]
    if spec.method == ARIMA.name and spec.lam == 0 and not (spec.rescale or spec.keep_level or spec.fixed_seasons):
        caveats.append("X-13’s SEATS always rescales the seasonal factors to average one.")
    return _with_spikes_for_spans(engine_of(spec).model(series, spec.replace(zeros="keep")), caveats)


def _nearest_data(adjustment: Adjustment, caveats: list[str]) -> Observations:
    series, sample, parts = adjustment.series, adjustment.model.sample, adjustment.decomposition
    values = sample.data.copy()
    if series.source is not None:
        caveats.append("The data are written as they are after their repairs.")
    if series.months.first % series.months.step:
        caveats.append("X-13 has only calendar quarters, so each of these is dated by the one in which it begins.")
    if (sample.closures.closed | sample.closures.stay_zero).any():
        caveats.append("X-13 knows no closures, and takes those zeros for values.")
    if gaps := [t for t in np.flatnonzero(sample.missing).tolist() if t not in sample.model_span]:
        dates = series.spoken_list(gaps)
        caveats.append(f"X-13 takes no gap outside the model span, so our estimate stands for {dates}.")
        values[gaps] = parts.in_original_units("series", parts.smoothed("series").mean)[gaps]
    if len(series) > (most := min(_MOST_VALUES, _MOST_YEARS * series.period)):
        caveats.append(f"X-13 takes about {most} {series.unit}s at most, so the file has only the last of them.")
    return replace(series, values=values).span(max(len(series) - most, 0), len(series))


def _with_x13s_scale(spec: Spec, series: Observations, adjustment: Adjustment, caveats: list[str]) -> Spec:
    """Logs or levels: whichever the analysis has, or else the one that fits better."""
    model, lam, shift = adjustment.model, adjustment.lam, max(spec.shift, 0)
    is_amount = model.family.unit.is_relative
    if not is_amount or np.nanmin(series.values) + shift <= 0:
        lam = 1.0
    elif lam not in (0, 1):
        lam = max(0.0, 1.0, key=adjustment.choices.profile.loglik)
    scale = "is in logs" if lam == 0 else "has no transformation"
    if not is_amount and (model.sample.is_bounded or adjustment.lam != 1):
        caveats.append(f"X-13 has no transformation for a {model.family.kind}, so the file {scale}.")
    elif lam != adjustment.lam:
        why = f"cannot adjust at λ = {number(adjustment.lam, 4)}" if adjustment.lam else "cannot take the log of zero"
        caveats.append(f"X-13 {why}, so the file {scale}.")
    if lam and set(PRIORS) & set(spec.calendar_effects):
        caveats.append("Without logs, the effect of a period’s length is estimated, and is no prior.")
        spec = spec.replace(calendar=[effect.removesuffix("-prior") for effect in spec.calendar_effects])
    return spec.replace(lam=lam, kind="amount", bounds=None, size="auto", shift=shift)


def _with_x13s_terms(spec: Spec, adjustment: Adjustment, caveats: list[str]) -> Spec:
    airline = {"order": AIRLINE, "constant": False, "parameters": (), **WITHOUT_TERMS}
    if not isinstance(adjustment.model.fitter, ArimaFitter):
        label = ENGINES[spec.method].label.lower()
        caveats.append(
            f"X-13 has no {label} model, so the file has SEATS with the airline model, which is the nearest."
        )
        return spec.for_method(ARIMA.name).replace(**airline)
    is_too_high = any(own > most for own, most in zip(spec.order, _HIGHEST_SEATS_ORDER, strict=True))
    if spec.method == ARIMA.name and (is_too_high or any(value == 0 for _, value in spec.fixed)):
        caveats.append("X-13’s SEATS takes no skipped lags or high orders, so the file has the airline model.")
        return spec.replace(**airline)
    held = {name: value for name, value in spec.parameters if name in parameter_names(spec.order)}
    return spec.replace(fixed=held or spec.fixed, parameters=())


def _with_spikes_for_spans(model: Model, caveats: list[str]) -> Model:
    if not model.sample.spans:
        return model
    caveats.append("X-13 has no disrupted spans, so each of their dates is written as a spike.")
    dates = np.flatnonzero(model.sample.disrupted & ~model.sample.missing).tolist()
    if len(dates) + len(model.outliers) > MOST_REGRESSORS:
        raise InputError(f"X-13 takes {MOST_REGRESSORS} regressors, too few for a spike at each disrupted date.")
    return model.with_spans([]).with_outliers({*model.outliers, *spikes_at(dates)})
