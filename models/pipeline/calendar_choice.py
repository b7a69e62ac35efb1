"""Keep the calendar effects that are significant."""

import numpy as np
from scipy.special import fdtrc

from ..effects.calendar import EFFECT_NAMES
from ..numerics.regression import solve
from ..spec import Effect
from .evidence import CalendarTest
from .model import Fit, Model

# A false calendar effect adds noise to every adjusted value, so the four tests share a 1% chance of one.
_LEVEL = 0.01 / 4
# Once weekdays are known to matter, it takes less to show that a leap day, or each single weekday, does.
_LEVEL_GIVEN_WEEKDAYS = 0.05


def choose_calendar(model: Model, lam: float) -> tuple[tuple[Effect, ...], list[CalendarTest]]:
    """The effects to keep, and the tests that decided it."""
    spare = model.room + int(model.design.of(*EFFECT_NAMES).sum())
    if spare < 14 or model.series.first_month < (1583 - 1970) * 12:
        return (), []
    simple = model.changed(calendar=("working-days", "easter", "length")).fit(lam, model.fit(lam).estimate)
    p_values = {effect: _p_value(simple, effect) for effect in ("working-days", "easter", "length")}
    weekdays: Effect = "working-days"
    if spare >= 34 and model.spec.weekdays != "working-days":
        full = model.changed(calendar=("trading-days", "easter", "length")).fit(lam, simple.estimate)
        p_values["trading-days"] = _p_value(full, "trading-days")
        # One contrast will do if the five weekdays are alike, and Saturday is like Sunday.
        alike = np.column_stack([np.eye(5), np.zeros(5)]) + np.outer(np.ones(5), [0, 0, 0, 0, 0, 0.4])
        differ = p_values["trading-days"] < _LEVEL and _p_value(full, "trading-days", alike) < _LEVEL_GIVEN_WEEKDAYS
        if differ or model.spec.weekdays == "trading-days":
            weekdays = "trading-days"
            p_values |= {effect: _p_value(full, effect) for effect in ("easter", "length")}
    has_weekdays = p_values[weekdays] < _LEVEL
    verdicts: dict[Effect, bool] = {
        weekdays: has_weekdays,
        "easter": p_values["easter"] < _LEVEL,
        "length": p_values["length"] < (_LEVEL_GIVEN_WEEKDAYS if has_weekdays else _LEVEL),
    }
    kept = tuple(effect for effect, significant in verdicts.items() if significant)
    tests = [CalendarTest(name, p_values[e], e in kept) for e, name in EFFECT_NAMES.items() if e in p_values]
    return kept, tests


def _p_value(fit: Fit, effect: str, restrictions: np.ndarray | None = None) -> float:
    """The F test that an effect's coefficients, or the given combinations of them, are zero."""
    own = fit.model.design.of(effect)
    rows = np.eye(own.sum()) if restrictions is None else restrictions
    if not own.any() or rows.shape[1] != own.sum():
        return 1.0
    value = rows @ fit.estimate.coefficients[own]
    covariance = rows @ fit.estimate.covariance[own][:, own] @ rows.T
    statistic = value @ solve(covariance, value.copy()) / len(rows)
    return float(fdtrc(len(rows), fit.estimate.freedom, statistic))
