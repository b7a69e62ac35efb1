"""Signal extraction for weeks and days. It keeps no array of states, since a server holds many such results."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from ....lazy import lazy
from ....numerics.arrays import Floats, Mask
from ....numerics.rows import padded
from ....spec import HIGH_FREQUENCY_EFFECTS
from ....statespace.recursions import discounted_sums
from ....statespace.smoother import ShockSource, Signal, Smoothed
from .recursions import Gains, driven, smooth_covariance, smooth_means
from .states import VAGUE, States
from .terms import spectrum

_PARTS_OF = {"seasonal": ("yearly", "weekday", "weekend"), "calendar": HIGH_FREQUENCY_EFFECTS}
# A value whose forecast is this vague is spent on something unknown. A pattern with as little information is not new.
_SPENT = 100 / VAGUE
# Each signal takes an array of states, so they are smoothed this many at a time.
_SIGNALS_AT_ONCE = 2
# A draw by Fourier transform joins its ends. They are so many periods apart that passing movements cannot tell.
_FORGOTTEN = 100


@dataclass(frozen=True, eq=False)
class HighFrequencySmoother:
    """A signal's regressors must be the model's own columns, or zeros."""

    states: States
    theta: Floats
    scale: float
    z: Floats
    wanted: Sequence[Signal] = ()

    def signals(self) -> list[Smoothed]:
        firsts = range(0, len(self.wanted), _SIGNALS_AT_ONCE)
        return [each for first in firsts for each in self._some(self._picked[first : first + _SIGNALS_AT_ONCE])]

    def _some(self, signals: Floats) -> list[Smoothed]:
        gains = self.states.gains(self.theta, self._observed, signals)
        means = self._smoothed(gains, self.z[:, None], signals)[1]
        variances, covariances, *_ = self._backwards(gains, signals, np.empty(0))
        return [
            Smoothed(mean[:, 0].copy(), self.scale * np.maximum(variance, 0.0), self.scale * covariance[:-1])
            for mean, variance, covariance in zip(means, variances, covariances, strict=True)
        ]

    def latest_move(self, lag: int) -> tuple[Floats, float]:
        """The first signal less itself `lag` dates earlier, at each date; and the error variance of the last."""
        states, (whole,), n = self.states, self.signals(), len(self.z)
        gains = states.gains(self.theta, self._observed, self._picked[:1])
        # The covariance of the earlier signal with the states is carried on, through each later value.
        link = gains.links[n - 1 - lag]
        for t in range(n - lag, n):
            link = states.decays[0] * link
            link = link - gains.gains[t] * (states.loadings[t] @ link)
        together = self.scale * (states.loadings[-1] * self._picked[0]) @ link
        variance = whole.variance[-1] + whole.variance[-1 - lag] - 2 * together
        return whole.mean - np.roll(whole.mean, lag), max(float(variance), 0.0)

    def residuals(self) -> Floats:
        errors, variances = self.prediction_errors()
        return errors / np.sqrt(self.scale * variances)

    def prediction_errors(self) -> tuple[Floats, Floats]:
        precisions = np.where(self._gains.weights > _SPENT, self._gains.weights, np.nan)
        return np.where(np.isnan(precisions), np.nan, self._errors), 1 / precisions

    def pattern_t_ratios(self, decays: Floats, period: int = 0) -> Floats:
        nothing = self.states.signals()
        smoothing = self._smoothed(self._gains, self.z[:, None], nothing)[0]
        information = self._backwards(self._gains, nothing, decays)[2][:, :-1]
        effects = np.array([discounted_sums(smoothing, decay, 1)[:, 0] for decay in decays])
        is_new = self._observed & (information > _SPENT)
        return np.where(is_new, effects / np.sqrt(self.scale * np.maximum(information, _SPENT)), 0.0)

    def whitened(self, columns: Floats) -> Floats:
        errors = self.states.filtered(self._gains, columns)[0][:, : columns.shape[1]]
        return errors * np.sqrt(self._gains.weights)[:, None]

    def added_t_ratios(self, columns: Floats) -> Floats:
        whitened = self.whitened(np.column_stack([self.z, columns]))
        squares = (whitened[:, 1:] ** 2).sum(axis=0)
        is_new = squares > _SPENT * (columns**2).max(axis=0)
        return np.where(is_new, whitened[:, 0] @ whitened[:, 1:] / np.sqrt(self.scale * squares + 1e-300), 0.0)

    def estimates(self, series: Floats) -> list[Floats]:
        gains = self.states.gains(self.theta, self._observed, self._picked)
        return [each[:, : series.shape[1]] for each in self._smoothed(gains, series, self._picked)[1]]

    def simulate_errors(self, draws: int, normal: ShockSource) -> list[Floats]:
        series, *truths = self.simulated(draws, normal)
        return [truth - estimate for truth, estimate in zip(truths, self.estimates(series), strict=True)]

    def simulated(self, draws: int, normal: ShockSource) -> Floats:
        """The series and then each signal, with a column a draw. The first level and regression effects are zero."""
        states, n = self.states, len(self.z)
        variances, decays = self.scale * states.weights @ self.theta, states.decays[0, : states.size]
        picks = np.column_stack([np.ones(states.size), self._picked[:, : states.size].T])
        # One passing movement may have a negative variance, so they are drawn as one, from the spectrum of their sum.
        passing = states.picking({"transitory"}, np.zeros(states.regressors.shape[1], dtype=bool)) > 0
        angles = 2 * np.pi * np.fft.rfftfreq(n + _FORGOTTEN)
        gain = np.sqrt(sum(map(partial(spectrum, angles), variances[1, passing], decays[passing])))
        starts, steps = (padded(own[:, None] * picks) for own in np.sqrt(np.where(passing, 0.0, variances)))

        def path() -> Floats:
            others = driven(states.loadings, states.decays, normal("states", (n, states.size)), starts, steps)
            own = np.fft.irfft(gain * np.fft.rfft(normal("passing", (n + _FORGOTTEN,))), n + _FORGOTTEN)[:n]
            return others[:, : picks.shape[1]] + np.outer(own, picks[passing][0])

        return np.transpose([path() for _ in range(draws)])

    @lazy
    def _observed(self) -> Mask:
        return ~np.isnan(self.z)

    @lazy
    def _picked(self) -> Floats:
        def parts(signal: Signal) -> set[str]:
            return {part for name in signal.components for part in _PARTS_OF.get(name, (name,))}

        return self.states.signals(
            *(self.states.picking(parts(x), np.asarray(x.regressors.any(axis=0))) for x in self.wanted)
        )

    @lazy
    def _gains(self) -> Gains:
        return self.states.gains(self.theta, self._observed)

    @lazy
    def _errors(self) -> Floats:
        return self.states.filtered(self._gains, self.z[:, None])[0][:, 0]

    def _smoothed(self, gains: Gains, columns: Floats, signals: Floats) -> tuple[Floats, Floats]:
        """The smoothing errors, and each signal's means."""
        errors, means, _ = self.states.filtered(gains, columns, signals)
        smoothing = smooth_means(self.states.loadings, self.states.decays, gains, errors, means)
        return smoothing, means.reshape(len(signals), *errors.shape)

    def _backwards(self, gains: Gains, signals: Floats, patterns: Floats) -> tuple[Floats, Floats, Floats, Floats]:
        return smooth_covariance(self.states.loadings, self.states.decays, gains, signals, patterns)
