"""Fit a regression with ARIMA errors."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from math import factorial

import numpy as np
import scipy  # which loads a sub-package on first use, and so keeps the start quick

from ...differenced.screening import DifferencedScreening
from ...differenced.table import suits_differencing
from ...effects.design import Column
from ...errors import InputError
from ...fitting.fitter import FEWEST_SPARE_OBSERVATIONS, Estimate, Fitter, Posterior
from ...fitting.model import Model
from ...lazy import lazy
from ...limits import MAX_ARMA_COEFFICIENTS
from ...notes import CONSTANT_NEEDED, Note
from ...numerics.arrays import Floats, Ints, Mask
from ...statespace.model import StateSpace
from ...statespace.smoother import Screening
from ...wording import listed
from .classical import least_squares
from .estimation import PRECISE, ROUGH, along_boundary, estimate_at, make_problem, maximise, off_boundary, with_free
from .likelihood import Problem, autocovariances, evaluate
from .optimiser import climb, from_partials, is_possible, loglik_of_partials, partials
from .options import ArimaOptions, Order
from .sarima import AIRLINE, Sarima, counts, order_text, parameter_names
from .seats.admissible import Canonical, admissible_decomposition
from .seats.canonical import OF_X13, USUAL
from .state_space import Process, state_space

# With fewer, the likelihood is too flat to have a maximum worth finding.
OBSERVATIONS_A_COEFFICIENT = 3
# A partial autocorrelation of one would put a root on the unit circle.
_WITHIN = 0.995
X13_START = -0.1  # of every coefficient


@dataclass(frozen=True)
class ArimaFitter(Fitter):
    @lazy
    def options(self) -> ArimaOptions:
        return self.spec.of(ArimaOptions)

    @property
    def order(self) -> Order:
        return AIRLINE if self.options.order == "auto" else self.options.order

    @property
    def description(self) -> str:
        return f"ARIMA{self.terms} model" + " with fixed seasons" * self.options.fixed_seasons

    @property
    def terms(self) -> str:
        return order_text(self.order, [name for name, value in self.options.fixed if value == 0])

    @lazy
    def given(self) -> Floats:
        """The value of each coefficient that is fixed, and NaN for the others."""
        fixed, names = dict(self.options.fixed), parameter_names(self.order)
        for name in (name for name in fixed if name not in names):
            raise InputError(f"{name} cannot be fixed: the model’s coefficients are {listed(names) or 'none'}.")
        if len(names) - len(fixed) > MAX_ARMA_COEFFICIENTS:
            raise InputError(
                f"The model has {len(names) - len(fixed)} coefficients to estimate, and the limit is "
                f'{MAX_ARMA_COEFFICIENTS}. Lower the order, or skip some lags, as in fixed={{"ma2": 0}}.'
            )
        return np.array([fixed.get(name, np.nan) for name in names])

    @lazy
    def free(self) -> Mask:
        return np.isnan(self.given)

    @property
    def fewest_spare_observations(self) -> int:
        return max(OBSERVATIONS_A_COEFFICIENT * int(self.free.sum()), FEWEST_SPARE_OBSERVATIONS)

    @property
    def is_exact(self) -> bool:
        return self.options.estimator == "exact"

    @property
    def uncounted(self) -> int:
        """Ansley leaves out the observations that differencing uses up."""
        return 0 if self.is_exact else self.order[1] + self.series.period * self.order[4]

    @property
    def notes(self) -> list[Note]:
        return [CONSTANT_NEEDED()] if self.options.constant is False and not self._differences else []

    @property
    def _differences(self) -> int:
        return self.order[1] + self.order[4]

    def own_columns(self, dates: Ints) -> Iterator[tuple[Column, Floats]]:
        """The constant is the polynomial that differencing turns into a column of ones."""
        period = self.series.period
        # Without differences the mean must be estimated: any fixed one would depend on the units of the series.
        if self.options.constant is True or not self._differences:
            divisor = factorial(self._differences) * period ** self.order[4]
            yield Column("Constant", "trend", "constant"), (dates - 1.0) ** self._differences / divisor
        if self.options.fixed_seasons:
            seasons = np.eye(period)[(self.series.months.first_season + dates) % period]
            for name, column in zip(self.series.season_names[:-1], seasons.T, strict=False):
                yield Column(name, "seasonal", "seasons"), column - seasons[:, -1]

    def sarima(self, estimate: Estimate) -> Sarima:
        return Sarima.of(self.order, self.series.period, estimate.theta)

    def canonical(self, estimate: Estimate) -> Canonical:
        return admissible_decomposition(self.sarima(estimate), OF_X13 if self.spec.rules == "x13" else USUAL)

    def deterministic(self, length: int) -> Floats:
        return _deterministic(self.order[1], self.order[4], self.series.period, length)

    def problem(self, z: Floats, regressors: Floats) -> Problem:
        problem = make_problem(z, regressors, self.order, self.series.period)
        return problem._replace(fixed=~self.free) if self.options.fixed else problem

    def estimate(self, z: Floats, regressors: Floats, start: Estimate | None = None) -> Estimate:
        problem = self.problem(z, regressors)
        if self.spec.parameters:
            return estimate_at(problem, self.order, self._held_coefficients())
        if start is None:
            theta, loglik, converged = self._maximise(problem)
        else:
            theta, loglik, converged = climb(problem, self._start_near(start.theta), ROUGH)
        if problem.fixed.any():
            theta = along_boundary(problem, theta, loglik)
        if not self.is_exact:
            return least_squares(problem, self.order, self._start_near(theta))
        return estimate_at(problem, self.order, theta, converged)

    def estimate_from(self, z: Floats, regressors: Floats, start: Estimate) -> Estimate:
        if self.spec.parameters or self.options.fixed or self.spec.rules == "x13" or not self.is_exact:
            return self.estimate(z, regressors)
        problem = self.problem(z, regressors)
        theta, _, converged = climb(problem, self._start_near(start.theta), PRECISE)
        return estimate_at(problem, self.order, theta, converged)

    def _maximise(self, problem: Problem) -> tuple[Floats, float, bool]:
        """Where a likelihood has two peaks, X-13's numbers are those of the one above its own starting point."""
        start = np.where(self.free, X13_START, self.given)
        if self.spec.rules == "x13" and is_possible(start, problem.counts, problem.fixed):
            # It also estimates each missing value as a spike, where we integrate it out.
            theta, _, converged = climb(problem._replace(gaps=0), start, PRECISE)
            return theta, evaluate(problem, theta).loglik, converged
        return maximise(problem, self.order, PRECISE, self.given)

    def _start_near(self, theta: Floats) -> Floats:
        """A factor that has fixed coefficients stays as it is."""
        if not self.options.fixed:
            return off_boundary(theta, self.order)
        factors = np.repeat(np.arange(4), counts(self.order))
        return np.where(np.isin(factors, factors[~self.free]), theta, off_boundary(theta, self.order))

    def estimate_at(self, z: Floats, regressors: Floats, theta: Floats) -> Estimate:
        estimate = estimate_at(self.problem(z, regressors), self.order, theta)
        return replace(estimate, scale=estimate.scale * (1 + len(estimate.coefficients) / estimate.freedom))

    def posterior(self, z: Floats, regressors: Floats, estimate: Estimate) -> Posterior:
        """The prior is flat in each factor's partial autocorrelations, so every model is stationary and invertible."""
        problem = self.problem(z, regressors)
        if problem.fixed.any():
            return _posterior_of_free(problem, self.order, estimate.theta)

        peak, theta = partials(estimate.theta, problem.counts), partial(from_partials, counts=problem.counts)
        return Posterior(peak, -_WITHIN, _WITHIN, partial(loglik_of_partials, problem), theta)

    def loglik_given(self, problem: Problem, near: Estimate, index: int, value: float) -> float:
        """The highest log-likelihood with one MA coefficient held at a value."""
        problem, start = problem._replace(held=index), self._start_near(near.theta)
        start[index] = value
        if not self.is_exact:
            return least_squares(problem, self.order, start).loglik
        return climb(problem, start, ROUGH)[1]

    def _held_coefficients(self) -> Floats:
        held, names = dict(self.spec.parameters), parameter_names(self.order)
        if set(held) - {"sigma2"} != set(names):
            raise InputError(f"To hold the {self.description} fixed, give these parameters: {', '.join(names)}.")
        model = Sarima.of(self.order, self.series.period, np.array([held[name] for name in names]))
        if np.abs(model.theta).max(initial=0) > 20 or not model.is_stationary:
            raise InputError("The parameters given do not make a stationary model. Use a difference instead.")
        return model.theta

    def parameters(self, estimate: Estimate, unit: float) -> dict[str, float]:
        named = dict(zip(parameter_names(self.order), estimate.theta.tolist(), strict=True))
        return named | {"sigma2": estimate.scale * unit**2}

    def shocks(self, net: Floats, estimate: Estimate) -> Floats:
        """As X-13 has them: the AR part is filtered out, and each MA shock is estimated from all that is left."""
        model, problem = self.sarima(estimate), self.problem(net, np.empty((len(net), 0)))
        fitted, ma = evaluate(problem, estimate.theta), model.moving_average
        w = problem.data @ fitted.weights[problem.regressors]  # differenced, with any gaps filled
        if len(w) <= len(model.stationary) + len(ma):
            return fitted.residuals / fitted.residuals.std()
        filtered = np.convolve(w, model.stationary, "valid")
        bands = np.outer(np.correlate(ma, ma, "full")[len(ma) - 1 :], np.ones(len(filtered)))
        shocks = np.correlate(scipy.linalg.solveh_banded(bands, filtered, lower=True), ma, "full")
        # The first dates only start the AR part, so there the prediction errors stand in.
        errors = fitted.residuals * np.sqrt(fitted.scale / np.mean(fitted.residuals**2))
        return np.concatenate([errors[: max(len(w) - len(shocks), 0)], shocks[-len(w) :]]) / np.sqrt(estimate.scale)

    def screening(self, estimate: Estimate, z: Floats, regressors: Floats) -> Screening:
        if not suits_differencing(z, self.series.period):
            return super().screening(estimate, z, regressors)
        model = self.sarima(estimate)
        ar, ma, differences = model.stationary, model.moving_average, (model.d, model.seasonal_d, model.period)
        gamma = autocovariances(ar, ma, max(len(ar), len(ma)))
        return DifferencedScreening(differences, gamma, ar, estimate.scale, z, regressors)

    def series_form(self, estimate: Estimate) -> StateSpace:
        model = self.sarima(estimate)
        return state_space({"series": Process(model.stationary, model.differences, model.moving_average, 1.0)})


def _posterior_of_free(problem: Problem, order: Order, best: Floats) -> Posterior:
    """Partial autocorrelations cannot keep a coefficient fixed, so here the prior is flat in the others themselves."""
    free = ~problem.fixed
    whole = partial(with_free, best, free)

    def log_density(point: Floats) -> float:
        model = Sarima.of(order, problem.period, whole(point))
        is_inside = is_possible(model.theta, problem.counts, problem.fixed) and model.is_stationary
        return evaluate(problem, model.theta).loglik if is_inside else -np.inf

    def theta(point: Floats) -> Floats:
        """A point that is not possible is drawn back towards the peak."""
        nearer = (best[free] + share * (point - best[free]) for share in np.linspace(1, 0.1, 10))
        return next((whole(each) for each in nearer if np.isfinite(log_density(each))), best)

    reach = 1 + float(np.abs(best).max())
    return Posterior(best[free], -reach, reach, log_density, theta)


def arima_fitter(model: Model) -> ArimaFitter:
    """For the analyses that only an ARIMA model has."""
    if not isinstance(model.fitter, ArimaFitter):
        raise InputError('This belongs to the ARIMA model. Use method="arima".')
    return model.fitter


@lru_cache(maxsize=32)
def _deterministic(d: int, seasonal_d: int, period: int, length: int) -> Floats:
    dates = np.arange(length)
    powers = (dates[:, None] / length) ** np.arange(seasonal_d, d + seasonal_d)
    return np.hstack([np.eye(period)[dates % period], powers]) if seasonal_d else powers
