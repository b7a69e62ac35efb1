"""The ways to carry an earlier analysis over to a longer series."""

from dataclasses import replace
from typing import Literal

import numpy as np

from ...engines import engine_of
from ...errors import InputError
from ...families import family_options
from ...fitting.choices import Choices
from ...fitting.sample import prepare
from ...fitting.spans import within
from ...limits import MAX_HORIZON
from ...notes import on_days
from ...results.adjustment import Adjustment
from ...selection.outliers import find_new_outliers
from ...selection.resolve import adjust_series
from ...series.observations import Observations
from ...series.repairs import repaired
from ...spec import Published, Spec
from ...wording import listed, number

Mode = Literal["frozen", "refit", "again", "published"]
# How each mode ends the sentence "3 new months, with …".
MODES: dict[Mode, str] = {
    "frozen": "the model frozen",
    "refit": "the model kept and its parameters re-estimated",
    "again": "the model re-estimated",
    "published": "the published figures kept",
}


def check_mode(mode: Mode, horizon: object = 0) -> None:
    if mode not in MODES:
        raise InputError(f"mode must be {' or '.join(map(repr, MODES))}, not {str(mode)[:40]!r}.")
    if isinstance(horizon, bool) or not isinstance(horizon, int | np.integer) or not 0 <= horizon <= MAX_HORIZON:
        raise InputError(f"horizon must be a whole number of periods from 0 to {MAX_HORIZON}.")
    if horizon and mode != "published":
        raise InputError('horizon goes with mode="published". The other modes may revise every figure.')


def carried_on(
    previous: Adjustment, series: Observations, mode: Mode, asked: Spec, kept: Spec, horizon: int = 0
) -> Adjustment:
    """`asked` and `kept` are the earlier wishes and what they came to, each with any change that was made since.

    Unless all is chosen "again", λ and the model stay, and outliers are looked for only among the new values.
    """
    series = repaired(series, asked.repairs)
    old, new_dates = previous.series, beyond(previous.series, series)
    asked, kept = (within(spec.replace(published=None), series, written_for=old) for spec in (asked, kept))
    kept = _with_family(kept, asked, previous)
    if mode == "again":
        choices = adjust_series(series, _fit_for_lambda(series, asked, asked).for_method(asked.method)).choices
    else:
        kept = _fit_for_lambda(series, kept, asked)
        choices = _as_kept(series, kept.for_method(kept.method), asked, None if mode == "refit" else previous)
        if asked.left_open(["outliers"]) and new_dates:
            choices = choices.with_model(find_new_outliers(choices.fit, asked, since=new_dates[0]).model)
    if mode == "published" and horizon < len(old):
        figures = replace(old, values=previous.decomposition.sa.mean).span(0, len(old) - horizon)
        choices = choices.corrected(published=Published.of(figures))
    # What was asked for is handed on, so that a later update can still make those choices again.
    return Adjustment.of(replace(choices, asked=asked))


def _with_family(kept: Spec, asked: Spec, previous: Adjustment) -> Spec:
    """The earlier family stays, with its size. Under one that has been asked for since, λ means something else."""
    if family_options(asked) == family_options(previous.choices.asked):
        return kept.replace(**family_options(previous.spec))
    return kept.replace(lam=asked.lam, **family_options(asked))


def _fit_for_lambda(series: Observations, spec: Spec, asked: Spec) -> Spec:
    """A first zero would hold λ at 1. So that the earlier λ can stay, it is taken for a shutdown, as a note says.

    A rate needs this at λ = 1 too, since its odds would else be given up.
    """
    if isinstance(lam := spec.lam, str) or (lam == 1 and not spec.bounds):
        return spec
    if asked.zeros == "auto" and prepare(series, spec).held:
        spec = spec.replace(zeros="closed")
    sample = prepare(series, spec)
    if sample.held and lam != 1:
        dates = series.spoken_list(np.flatnonzero(sample.family.outside(sample.values)))
        need = "positive values, and the series is not positive"
        need = "values between the bounds, and the series is on one" if sample.is_bounded else need
        fault = on_days(f"The earlier λ = {number(lam, 4)} needs {need} in {dates}.")
        raise InputError(f"{fault} Correct the data, or adjust the series afresh.")
    return spec


def _as_kept(series: Observations, kept: Spec, asked: Spec, frozen: Adjustment | None) -> Choices:
    """Parameters can stay frozen only in the form of model, and at the λ, that they were estimated for."""
    alike = frozen and (kept.lam, kept.method, kept.model_extra) == (
        frozen.lam,
        frozen.spec.method,
        frozen.spec.model_extra,
    )
    kept = kept.replace(parameters=frozen.parameters if frozen and alike else ())
    if isinstance(kept.lam, str) or not asked.is_automatic:
        return adjust_series(series, kept).choices
    # Whatever has been set free since is chosen as it would be with an automatic λ.
    held = engine_of(kept).held(kept)
    return adjust_series(series, kept.replace(lam=asked.lam), held.lam if held else kept.lam).choices


def beyond(old: Observations, series: Observations) -> range:
    """The positions in a series that come after an older one."""
    offset = series.timeline.place_of(old.timeline)
    if offset is None and old.unit == series.unit == "day":
        raise InputError(_on_other_weekdays(old, series))
    if offset is None:
        raise InputError(
            f"The saved analysis is of {old.unit}s from {old.spoken(0)}, and this series has other periods."
        )
    if offset >= len(series) or offset + len(old) <= 0:
        raise InputError(
            f"The series shares no date with the saved one, {old.spoken(0)} to {old.spoken(len(old) - 1)}."
        )
    return range(offset + len(old), len(series))


def _on_other_weekdays(old: Observations, series: Observations) -> str:
    if gained := [day for day in series.season_names if day not in old.season_names]:
        dates = np.flatnonzero(np.isin(series.season_names, gained)[series.seasons()] & ~np.isnan(series.values))
        return (
            f"The saved analysis has no {listed([f'{day}s' for day in gained])}, and this series has a value for "
            f"{series.spoken_list(dates, 3)}. Leave those days out, or adjust the series afresh."
        )
    lost = listed([f"{day}s" for day in old.season_names if day not in series.season_names])
    return f"The saved analysis has {lost}, and this series has no value for any. Adjust it afresh."
