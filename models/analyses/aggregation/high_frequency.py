"""The joint model and the trial for weeks and days, and the patterns that an adjustment of them may leave.

As for months, the parts' shocks go together just so much that their sum has the variances which are fitted to it.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...engines.structural.high_frequency.fitter import HighFrequencyFitter
from ...engines.structural.high_frequency.terms import Term, spectrum
from ...fitting.model import Fit
from ...fitting.sample import Sample
from ...numerics.arrays import Floats
from ...numerics.threads import side_by_side
from ...results.adjustment import Adjustment
from ...results.decomposition import Decomposition
from ...series.observations import Observations
from ...statespace.model import symmetric_root
from ..diagnostics.high_frequency.patterns import Pattern, measures, week_of
from .joint import JointModel, correlations_of, matched, structural, variances_of_sum
from .trial import Trial, values_a_part

# Dates times draws. An error lasts for years here, so even a long series needs several draws.
_VALUES_A_PART, _FEWEST_DRAWS, _MOST_DRAWS = 32_000, 8, 200
_NOISE = ("trend", "transitory", "irregular")
# In standard deviations. One outage in every part must not make all their noise seem to go together.
_WILDEST = 4.0
# The noise is matched at so many frequencies, evenly spaced in logs.
_FREQUENCIES = 60


def patterns_left(series: Observations, adjusted: Floats) -> dict[str, Pattern]:
    x = np.log(adjusted) if np.nanmin(adjusted) > 0 else adjusted
    return {name: measure(series, x) for name, measure in measures(series).items()}


@dataclass(frozen=True)
class _Shocks:
    """A model's terms, each with the variance of its step."""

    terms: dict[str, Term]
    variances: dict[str, float]

    @classmethod
    def of(cls, fit: Fit, parameters: dict[str, float]) -> "_Shocks":
        assert isinstance(fit.model.fitter, HighFrequencyFitter)
        terms = {term.name: term for term in fit.model.fitter.states(fit.z, fit.model.design.matrix).terms}
        # A sum lacks the terms of dates on which any part is closed.
        steps = {k: sum(w * parameters.get(name, 0.0) for name, w in x.step.items()) for k, x in terms.items()}
        return cls(terms, steps)

    @property
    def drifting(self) -> list[str]:
        """The terms that an adjustment removes."""
        return [name for name, term in self.terms.items() if term.part not in _NOISE]

    @property
    def occasional(self) -> list[str]:
        """The noise that only some dates have, such as holidays."""
        return [name for name, term in self.terms.items() if term.part == "irregular" and np.ndim(term.loading)]

    def spectrum(self, angles: Floats) -> Floats:
        """Of the noise that every date has. Its terms are hard to tell apart, but their sum is well known."""
        steady = [term for term in self.terms.values() if term.part in _NOISE and not np.ndim(term.loading)]
        return np.sum([spectrum(angles, self.variances[term.name], term.decay) for term in steady], axis=0)


@dataclass(frozen=True)
class HighFrequencyJoint(JointModel):
    shocks: list[_Shocks]  # of each part
    spectra: Floats  # the covariance of what the parts' noise adds to the total, at each of `_angles`
    steps: dict[str, Floats]  # the same for the steps of each other term

    @classmethod
    def of(cls, parts: Sequence[Adjustment], weights: Sequence[float]) -> "HighFrequencyJoint":
        own = side_by_side(structural, parts)
        sizes, fits = np.array(weights) * [part.fit.scale.typical_slope for part in own], [part.fit for part in own]
        shocks = [_Shocks.of(fit, fit.model.fitter.parameters(fit.estimate, 1.0)) for fit in fits]
        richest = fits[int(np.argmax([len(each.terms) for each in shocks]))]
        of_sum, angles = _Shocks.of(richest, variances_of_sum(own, sizes, richest.model)), _angles(len(richest.z))
        of_noise = correlations_of([fit.smoother().residuals().clip(-_WILDEST, _WILDEST) for fit in fits])
        of_drift = correlations_of([np.diff(part.smoothed("seasonal").mean) for part in own])

        def covariance(correlations: Floats, variances: Floats, wanted: float | None) -> Floats:
            guess = correlations * np.outer(sizes * np.sqrt(variances), sizes * np.sqrt(variances))
            return guess if wanted is None else matched(guess, wanted, np.abs(sizes) * (variances > 0) + 1e-300)

        of_parts = np.transpose([each.spectrum(angles) for each in shocks])
        spectra = np.array(
            [covariance(of_noise, *both) for both in zip(of_parts, of_sum.spectrum(angles), strict=True)]
        )
        steps, drift = {}, np.zeros_like(of_drift)
        for name in dict.fromkeys(name for each in shocks for name in (*each.drifting, *each.occasional)):
            term = next(each.terms[name] for each in shocks if name in each.terms)
            variances = np.array([each.variances.get(name, 0.0) for each in shocks])
            steps[name] = covariance(
                of_noise if term.part in _NOISE else of_drift, variances, of_sum.variances.get(name)
            )
            drift += steps[name] * np.mean(np.square(term.loading)) * (term.part not in _NOISE)
        noise = np.median(spectra[angles > 2 * np.pi / richest.model.series.period], axis=0)
        return cls(own, sizes, {"irregular": noise, "seasonal": drift}, shocks, spectra, steps)

    def trial(self, weights: Floats, total: Sample, seed: int) -> Trial:
        """The parts keep their own trends and average patterns, and get new noise and new drift."""
        generator, n = np.random.default_rng(seed), len(total.series)
        draws = values_a_part(_VALUES_A_PART, len(self.parts)) // n
        shape = len(self.parts), n, int(np.clip(draws, _FEWEST_DRAWS, _MOST_DRAWS))
        noises = self._noises(generator.standard_normal(shape))
        seasonals = np.repeat(np.array(list(map(_average_pattern, self.parts, self.shocks)))[:, :, None], shape[2], 2)
        # A pattern drifts too slowly for its steps from day to day to matter, so it takes a week's at a time.
        week = week_of(total.series)
        for name, covariance in self.steps.items():
            is_noise = any(name in each.occasional for each in self.shocks)
            dates = np.arange(n) // (1 if is_noise else week)
            paths = np.tensordot(
                self._root(covariance), generator.standard_normal((shape[0], dates[-1] + 1, shape[2])), 1
            )
            if not is_noise:
                paths = np.sqrt(week) * paths.cumsum(axis=1)
                paths -= paths.mean(axis=1, keepdims=True)
            for each, path, whole in zip(self.shocks, paths, noises if is_noise else seasonals, strict=True):
                if name in each.terms:
                    whole += np.reshape(each.terms[name].loading, (-1, 1)) * path[dates]
        return Trial.made_of(self.parts, noises, seasonals, weights, total)

    def change_from_trends(self, trial: Trial, total: Decomposition) -> float:
        """The share of the change in the total's pattern, over a year or half the series, that the trends cause.

        Holidays move against the weeks in every draw alike, so each date's own pattern is put on the earlier trends.
        """
        series = total.fit.model.series
        lag = min(series.period, len(series) // (2 * week_of(series)) * week_of(series))
        pattern, on_earlier = (each.pattern_of(total) for each in (trial, trial.with_trends_of(lag, self.parts)))
        counted = trial.ordinary & np.all([part.fit.model.sample.observed for part in self.parts], axis=0)
        counted = counted[lag:] & counted[:-lag]
        from_trends = np.sum((pattern - on_earlier)[lag:][counted].mean(axis=1) ** 2)
        from_drift = np.sum((pattern[lag:] - pattern[:-lag])[counted].var(axis=1))
        return float(from_trends / (from_trends + from_drift)) if from_trends else 0.0

    def _root(self, covariance: Floats) -> Floats:
        """From independent shocks to the parts' own, on their working scales."""
        return symmetric_root(covariance) / self.sizes[:, None]

    def _noises(self, shocks: Floats) -> Floats:
        """Without the slow movements, which the parts' own trends have."""
        n, period = shocks.shape[1], self.parts[0].fit.model.series.period
        angles, waves = 2 * np.pi * np.fft.rfftfreq(n), np.fft.rfft(shocks, axis=1)
        nearest = np.interp(angles, _angles(n), np.arange(_FREQUENCIES)).round()
        for k, covariance in enumerate(self.spectra):
            waves[:, nearest == k] = np.tensordot(self._root(covariance), waves[:, nearest == k], 1)
        return np.fft.irfft(waves * -np.expm1(-((angles[:, None] * period / 2) ** 2) / 2), n, axis=1)


def _angles(length: int) -> Floats:
    return np.geomspace(2 * np.pi / length, np.pi, _FREQUENCIES)


def _average_pattern(part: Decomposition, shocks: _Shocks) -> Floats:
    """What was removed from a part, as nearly as effects that never drift can give it."""
    removed = part.smoothed("seasonal").mean + part.smoothed("calendar").mean
    columns = np.transpose([shocks.terms[name].loading for name in shocks.drifting])
    return columns @ np.linalg.lstsq(columns.T @ columns, columns.T @ removed, rcond=1e-10)[0]
