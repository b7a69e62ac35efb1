"""Which calendar effects, beside the holidays, a weekly or daily series has."""

import numpy as np
from scipy.special import chdtrc

from ...effects.calendar import effect_name
from ...effects.special_days import Columns
from ...fitting.model import Fit
from ...series.observations import Observations
from ...spec import NO_COUNTRY, Effect, Spec
from ..calendar import CalendarTest
from .refitting import WILDEST, refitted

# Thirty false effects would add noise to every value.
_LEVEL, _MONTHS_NEEDED = 1e-4, 6
# In decades of days anything is significant, so the day of the month must also explain this share of the noise.
_SMALL_SHARE = 0.02
# A week's harmonics and holidays already take most of what the weeks beside a holiday, and the turn of the year, do.
# Offices go no further. So those effects are kept only where they are a large part of the noise, as in retail.
# The likelihood alone would keep them more often, and take the result further from the official figures.
_LARGE_SHARE = 0.15


def first_calendar(asked: Spec, series: Observations) -> list[Effect]:
    """These need no test, since they shrink to nothing where a series lacks them."""
    return [*["turn-of-year"] * (series.unit == "day"), *["holidays"] * (asked.country not in (None, NO_COUNTRY))]


def with_large_effects(fit: Fit) -> Fit:
    """Before the holidays are known, which could pass for a small effect."""
    return with_tested_effects(fit, _LARGE_SHARE)[0]


def with_tested_effects(fit: Fit, share_of_the_month: float = _SMALL_SHARE) -> tuple[Fit, list[CalendarTest]]:
    """Each by a score test of all its columns together. One that the model has already stays."""
    series, country, tests = fit.model.series, fit.model.spec.country, []
    days = fit.model.special_days()
    trials: list[tuple[Effect, Columns, float]] = []
    if series.unit == "week":
        trials += [("holiday-weeks", days.near_holidays(), _LARGE_SHARE)] * bool(country)
        trials.append(("turn-of-year", days.turn_of_year(), _LARGE_SHARE))
    if len(series) >= series.timeline.periods_in(_MONTHS_NEEDED):
        trials.append(("day-of-month", days.day_of_month(), share_of_the_month))
    for effect, columns, least_share in trials:
        calendar = fit.model.spec.calendar_effects
        if effect in calendar:
            continue
        p_value, share = _explained(fit, columns)
        tests.append(CalendarTest(effect_name(effect), p_value, p_value < _LEVEL and share > least_share))
        fit = refitted(fit, fit.model.changed(calendar=(*calendar, effect))) if tests[-1].kept else fit
    return fit, tests


def _explained(fit: Fit, columns: Columns) -> tuple[float, float]:
    """The p-value of some columns, and the share of the prediction errors' variance that they explain beyond chance."""
    whitened = fit.smoother().whitened(np.column_stack([fit.z, *columns.values()]))
    errors, freedom = (whitened[:, 0] / np.sqrt(fit.estimate.scale)).clip(-WILDEST, WILDEST), fit.estimate.freedom
    coefficients, _, rank, _ = np.linalg.lstsq(whitened[:, 1:], errors, rcond=1e-4)
    statistic = errors @ whitened[:, 1:] @ coefficients * freedom / max(errors @ errors, 1e-300)
    return float(chdtrc(max(rank, 1), statistic)), float((statistic - rank) / freedom)
