"""Signal extraction with an exactly diffuse initial state and exactly diffuse regression coefficients."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from ..numerics.arrays import Floats, Mask
from ..numerics.regression import NEW_SHARE, added_t_ratios, covariance_root, orthogonalise, recursive_residuals
from ..numerics.rows import padded, zeros
from .model import StateSpace, symmetric_root
from .recursions import Sparse, System, discounted_sums, filter_covariance, simulate, smooth_covariance, smooth_means

# A forecast is none if knowing the coefficients would shrink its standard error to less than this share.
_VAGUEST_FORECAST = 1 / 30
# Given a source of shocks and a shape, returns standard normal numbers.
ShockSource = Callable[[str, tuple[int, ...]], Floats]


@dataclass(frozen=True)
class Signal:
    """A sum of some components and some regression effects."""

    components: Collection[str]
    regressors: Floats  # the model's regressors, with zeros in the columns that are no part of the signal


@dataclass(frozen=True)
class Smoothed:
    """The normal distribution of a signal, given the data."""

    mean: Floats
    variance: Floats
    neighbour_covariance: Floats  # of the errors at each date and the next; one shorter than the others


@dataclass(frozen=True)
class Known:
    """Regression coefficients that come from elsewhere, and are not to be estimated again."""

    columns: Mask
    coefficients: Floats
    covariance: Floats


class Screening(Protocol):
    """What it takes to find the effects that a fit lacks. `Smoother` says what each is."""

    def residuals(self) -> Floats: ...
    def pattern_t_ratios(self, decays: Floats, period: int = 0) -> Floats: ...
    def added_t_ratios(self, columns: Floats) -> Floats: ...


class Smoothing(Screening, Protocol):
    """What any model's smoother gives."""

    def signals(self) -> list[Smoothed]: ...
    def prediction_errors(self) -> tuple[Floats, Floats]: ...
    def whitened(self, columns: Floats) -> Floats: ...
    def simulate_errors(self, draws: int, normal: ShockSource) -> list[Floats]: ...
    def estimates(self, series: Floats) -> list[Floats]: ...


class Smoother:
    """One pass over `z` (NaN where missing), from which the signals, residuals and outlier tests follow."""

    def __init__(
        self,
        model: StateSpace,
        scale: float,
        z: Floats,
        regressors: Floats,
        signals: Sequence[Signal] = (),
        known: Known | None = None,
    ) -> None:
        self._model, self._scale, self._signals = model, scale, signals
        self._size, self._diffuse = model.diffuse_start.shape
        self._count = count = self._diffuse + regressors.shape[1]
        groups = [model.loadings, *(signal.components for signal in signals)]
        nothing = np.zeros_like(next(iter(model.loadings.values())))
        loadings = [sum((model.loadings.get(name, nothing) for name in group), nothing) for group in groups]
        transition, observed = model.transition, ~np.isnan(z)
        self._system = System(
            _sparse(transition), _sparse(transition.T), padded(np.vstack(loadings)), len(nothing), observed
        )
        # Variance in a diffuse direction changes no result, and keeps the first prediction variances positive.
        start = model.start_covariance + model.diffuse_start @ model.diffuse_start.T
        shocks = np.hstack(list(model.shocks.values()))
        self._gains = filter_covariance(self._system, padded(start), padded(shocks @ shocks.T))

        data, state = zeros(len(z), count + 1), zeros(self._size, count + 1)
        data[:, self._diffuse : count] = regressors
        data[observed, count] = z[observed]
        state[:, : self._diffuse] = -model.diffuse_start
        self._whitened, self._errors, self._smoothed = smooth_means(self._system, self._gains, data, state)
        self._regress(known)

    def _regress(self, known: Known | None) -> None:
        """Known effects move to the series' side. Their error stays in `_error_root`, with what it passes on."""
        count, whitened = self._count, self._whitened
        if known:
            places = self._diffuse + np.flatnonzero(known.columns)
            taken = whitened[:, places]
            whitened[:, count] -= taken @ known.coefficients
            whitened[:, places] = 0.0
        weights, squares = orthogonalise(whitened, len(self._errors), count, count + 1)
        self._coefficients = -weights[count, :count]
        self._root = self._error_root = covariance_root(weights, squares, count)
        if known:
            self._coefficients[places] = known.coefficients
            passed_on = np.eye(count)[places] - taken.T @ whitened[:, :count] @ self._root.T @ self._root
            self._error_root = np.vstack([self._root, symmetric_root(known.covariance / self._scale).T @ passed_on])

    def signals(self) -> list[Smoothed]:
        variances, covariances, _ = smooth_covariance(self._system, self._gains, self._size, np.empty(0), 0)
        results = []
        for k in range(len(self._signals)):
            sensitivity = self._sensitivity(k)
            spread = sensitivity @ self._error_root.T
            mean = self._block(self._smoothed, k)[:, self._count] + sensitivity @ self._coefficients
            variance = np.maximum(variances[k] + np.einsum("tj,tj->t", spread, spread), 0.0)
            covariance = covariances[k, :-1] + np.einsum("tj,tj->t", spread[:-1], spread[1:])
            results.append(Smoothed(mean, self._scale * variance, self._scale * covariance))
        return results

    def mean(self, k: int) -> Floats:
        """Signal k's estimate alone, which takes no pass for its variance."""
        return self._block(self._smoothed, k)[:, self._count] + self._sensitivity(k) @ self._coefficients

    def residuals(self) -> Floats:
        """Standardised one-step prediction errors; NaN where missing or spent on the initial state."""
        own = slice(self._diffuse, self._count)
        response = self._whitened[:, self._count] - self._whitened[:, own] @ self._coefficients[own]
        residuals, _ = recursive_residuals(self._whitened[:, : self._diffuse].copy(), response)
        return np.where(self._system.observed, residuals / np.sqrt(self._scale), np.nan)

    def prediction_errors(self) -> tuple[Floats, Floats]:
        """Each value less its forecast from the earlier ones alone, and that error's variance for a scale of one.

        Both are NaN where a value is missing, or is the first to show some effect, and so cannot be forecast.
        """
        regressors, response = self._whitened[:, : self._count].copy(), self._whitened[:, self._count].copy()
        residuals, factors = recursive_residuals(regressors, response)
        usable = self._system.observed & np.isfinite(residuals) & (factors > _VAGUEST_FORECAST)
        sds = 1 / np.where(usable, factors * np.sqrt(self._gains.precisions), np.nan)
        return residuals * sds, sds**2

    def pattern_t_ratios(self, decays: Floats, period: int = 0) -> Floats:
        """The t ratio that an added regressor would have: one at a date, then shrinking by a decay.

        A row for each decay and a column for each date; zero where the model already holds that pattern.
        With a `period` there is one more row, for a regressor that is one at the same season ever after.
        """
        _, _, patterns = smooth_covariance(self._system, self._gains, self._size, decays, period)
        shapes = [(decay, 1) for decay in decays] + ([(1.0, period)] if period else [])
        ratios = np.zeros((len(shapes), len(self._errors)))
        for k, (decay, lag) in enumerate(shapes):
            sums = discounted_sums(self._errors, decay, lag)
            overlap, gross = sums[:, : self._count], patterns[k, : len(sums)]
            effect = sums[:, self._count] - overlap @ self._coefficients
            net = gross - ((overlap @ self._root.T) ** 2).sum(axis=1)
            new = self._system.observed & (net > NEW_SHARE * np.maximum(gross, 1.0))
            ratios[k, new] = effect[new] / np.sqrt(self._scale * net[new])
        return ratios

    def whitened(self, columns: Floats) -> Floats:
        """Each column's prediction errors under this model's filter, standardised for a scale of one."""
        count, rows = columns.shape[1], padded(np.where(self._system.observed[:, None], columns, 0.0))
        return smooth_means(self._system, self._gains, rows, zeros(self._size, count))[0][:, :count]

    def added_t_ratios(self, columns: Floats) -> Floats:
        """The t ratio that each column would have if it alone were added, with the scale estimated anew."""
        own = self._whitened[:, : self._count]
        errors = self._whitened[:, self._count] - own @ self._coefficients
        freedom = self._system.observed.sum() - len(self._root)
        return added_t_ratios(self.whitened(columns), own @ self._root.T, errors, freedom)

    def simulate_errors(self, draws: int, normal: ShockSource) -> list[Floats]:
        """Draws of each signal's estimation error, a column a draw (Durbin and Koopman's simulation smoother).

        A series is simulated from the model and smoothed; the smoother errs on it as it does on the data.
        """
        model, system, n = self._model, self._system, len(self._errors)
        start = symmetric_root(model.start_covariance) @ normal("start", (self._size, draws))
        shocks = [normal(source, (n, effect.shape[1], draws)) for source, effect in model.shocks.items()]
        effects = np.hstack(list(model.shocks.values()))
        paths = simulate(system, padded(start), _sparse(effects), padded(np.hstack(shocks).reshape(-1, draws)))
        paths = paths.reshape(len(self._signals) + 1, n, -1)
        return [
            np.sqrt(self._scale) * (truth[:, :draws] - estimate)
            for truth, estimate in zip(paths[1:], self.estimates(paths[0, :, :draws]), strict=True)
        ]

    def estimates(self, series: Floats) -> list[Floats]:
        """What the same filter makes of each signal in other series, a column each, with the same dates missing."""
        count = series.shape[1]
        whitened, _, smoothed = smooth_means(self._system, self._gains, padded(series), zeros(self._size, count))
        coefficients = self._root.T @ (self._root @ (self._whitened[:, : self._count].T @ whitened))
        signals = range(len(self._signals))
        return [(self._block(smoothed, k) + self._sensitivity(k) @ coefficients)[:, :count] for k in signals]

    def _block(self, smoothed: Floats, k: int) -> Floats:
        n = len(self._errors)
        return smoothed[k * n : (k + 1) * n]

    def _sensitivity(self, k: int) -> Floats:
        """How signal k's estimate moves with the initial state and the coefficients."""
        sensitivity = -self._block(self._smoothed, k)[:, : self._count]
        sensitivity[:, self._diffuse :] += self._signals[k].regressors
        return sensitivity


def _sparse(matrix: Floats) -> Sparse:
    rows, columns = np.nonzero(matrix)
    return Sparse(rows.copy(), columns.copy(), matrix[rows, columns])
