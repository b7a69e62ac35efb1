"""Choose λ: by the likelihood, or between the log and the level by a test; and raise it if its band is unbounded."""

from dataclasses import dataclass

import numpy as np

from ..engines.arima.choices import starting_order
from ..engines.arima.fitter import ArimaFitter
from ..engines.arima.options import WITHOUT_TERMS
from ..fitting.along_lambda import GRID, rough_estimate
from ..fitting.choices import Choices, Step
from ..fitting.model import Model
from ..notes import RAISED_FOR_BAND
from ..results.adjustment import Adjustment
from ..results.bands import Bands
from ..results.plausible import plausible_for
from ..wording import number

# A smaller change in λ than this alters no other choice.
_SETTLED = 0.03
# A negative λ has a pole. A series that goes less than this share of the way to it has a bounded band.
_FAR_FROM_POLE = 0.35
# The official programs take logs unless levels fit better by more than this ratio of residual variances.
LOG_PREFERENCE = 0.95


@dataclass(frozen=True)
class LogLevelTest:
    variance_ratio: float  # in levels over in logs, in comparable units

    @property
    def lam(self) -> float:
        return 0.0 if self.variance_ratio > LOG_PREFERENCE else 1.0


def log_or_level(model: Model) -> LogLevelTest:
    """Compare the starting model's fit in logs and in levels, as TRAMO does. It serves every engine."""
    order, sample = starting_order(model), model.sample
    simple = Model(sample, model.spec.replace(order=order, constant=True, parameters=(), **WITHOUT_TERMS), ArimaFitter)
    if not simple.long_enough:
        simple = simple.changed(calendar=(), outliers=(), regressors=(), constant=False)
    in_logs = simple.fit(0.0).estimate
    in_levels = simple.fit(1.0, in_logs).estimate
    # TRAMO takes its geometric mean over the observations that differencing leaves.
    kept = simple.counted & (np.arange(len(model.series)) > sample.model_span.start + model.series.period * order[4])
    shift = simple.scale(0.0).logs(sample.values)[kept].mean()
    n = in_logs.freedom + len(in_logs.coefficients)
    return LogLevelTest(float(np.exp(2 * (in_logs.loglik - in_levels.loglik) / n - 2 * shift)))


def _choose_power(choices: Choices) -> Choices:
    lam = rough_estimate(choices.model)
    return choices if abs(lam - choices.lam) < _SETTLED else choices.chosen_at(lam)


# λ and the outliers can chase each other for ever, and seldom gain anything after the third move.
POWER = Step(_choose_power, most_turns=3)


def with_bounded_band(adjustment: Adjustment) -> Adjustment:
    """A λ that we chose is raised, if need be, until the band is bounded at every date."""
    best = adjustment.choices
    for lam in GRID[best.lam < GRID].tolist():
        if _is_bounded(adjustment):
            break
        adjustment = Adjustment.of(best.chosen_at(lam).noting(RAISED_FOR_BAND(best=number(best.lam), used=number(lam))))
    return adjustment


def _is_bounded(adjustment: Adjustment) -> bool:
    """By the full band, whichever was asked for, so that the estimate is the same with both."""
    parts = adjustment.decomposition
    nearness = -adjustment.lam * adjustment.fit.scale.has_pole * parts.smoothed("sa").mean.max()
    if nearness < _FAR_FROM_POLE and not (parts.sa.no_mean | parts.trend.no_mean).any():
        return True
    full = Bands(parts, plausible_for(adjustment.choices.profile))
    return bool(np.isfinite([*full.sa.upper, *full.trend.upper[~parts.has_no_trend]]).all())
