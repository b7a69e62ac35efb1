"""Choose the differences, the mean and the ARMA orders of a series that has no gaps or regression effects."""

from dataclasses import dataclass
from itertools import product

import numpy as np

from ...differenced.table import difference
from ...numerics.arrays import Floats
from ...significance.seasonality import kendall_ord, qs, stable_seasonality
from .estimation import ROUGH, estimate_at, make_problem, maximise, off_boundary
from .fitter import OBSERVATIONS_A_COEFFICIENT
from .hannan_rissanen import innovations, regress
from .likelihood import evaluate
from .optimiser import climb, coefficients, free_parameters
from .options import Order
from .sarima import AIRLINE, Sarima, counts, inverse_roots

# An AR root beyond this is taken for a unit root, as in TRAMO.
NEAR_UNIT_ROOT = 0.88
# A series with a slower AR root than this is not trusted to return to its mean.
_PLAINLY_STATIONARY = 0.5
# An AR and an MA root this close together cancel.
_CANCELS = 0.1
# A moving-average factor this close to (1 + B) has run away: it says that the series wholly lacks one cycle,
# and an estimate gets there only by chance.
_RUNAWAY = 0.95
# By how much another model's BIC must beat the default model's.
CLEAR_MARGIN = 3.0
# The longest regular lag that is tried, as in TRAMO. It must also be under a year, which the seasonal terms cover.
_LONGEST_LAG = 3
# The quick ranking is rough, so this many of its best orders are fitted exactly.
_EXACT_FITS = 3
# A mean is kept if it is significant at 5%.
_MEAN_T_RATIO = 1.96
# A series is seasonal if one test says so at the strict level, or if two say so at the loose one.
_STRICT_LEVEL, _LOOSE_LEVEL = 0.01, 0.05
# Two regular differences and a mean, which any order may need beside its coefficients.
_RESERVED_OBSERVATIONS = 3
# With room for fewer coefficients than this, there is nothing worth trying beside the default model's two.
_FEWEST_COEFFICIENTS_TO_CHOOSE = 3


@dataclass(frozen=True)
class Candidate:
    order: Order
    constant: bool
    bic: float  # per observation, so that it compares across differences
    theta: tuple[float, ...]
    usable: bool
    length: int  # of the series


def default_order(x: Floats, period: int, doubted: bool = False) -> Order:
    """The airline model, or its regular part if three tests find no seasonality.

    Outliers and calendar effects can make a series look seasonal. So if an earlier round found no seasonality,
    which is `doubted`, two tests must find it at the strict level.
    """
    first, second, _ = sorted(test(x, period).p_value for test in (qs, kendall_ord, stable_seasonality))
    seasonal = second < _STRICT_LEVEL if doubted else first < _STRICT_LEVEL or second < _LOOSE_LEVEL
    return AIRLINE if seasonal else (0, 1, 1, 0, 0, 0)


def identify(x: Floats, period: int, regressors: int, so_far: Order) -> list[Candidate]:
    """The models that were fitted exactly, the chosen one first. `regressors` were taken out of x."""
    default = _fit(x, period, default_order(x, period, doubted=not any(so_far[3:])))
    seasonal = default.order == AIRLINE
    # An order that we choose gets twice the observations that one which is asked for must have.
    most_coefficients = (len(x) - period * seasonal - _RESERVED_OBSERVATIONS - regressors) // (
        2 * OBSERVATIONS_A_COEFFICIENT
    )
    if most_coefficients < _FEWEST_COEFFICIENTS_TO_CHOOSE:
        return [default]
    d, seasonal_d = _differences(x, period, seasonal)
    orders = _rank(x, period, d, seasonal_d, seasonal, most_coefficients)[:_EXACT_FITS]
    others = sorted((_fit(x, period, order) for order in orders if order != default.order), key=lambda c: c.bic)
    winners = [c for c in others if c.usable and (default.bic - c.bic) * len(x) > CLEAR_MARGIN]
    chosen = winners[0] if winners else default
    return [chosen, *(candidate for candidate in [default, *others] if candidate is not chosen)]


def _differences(x: Floats, period: int, seasonal: bool) -> tuple[int, int]:
    """Take a difference wherever an ARMA(1,1) factor shows a near-unit root that does not cancel.

    The first regular difference is taken on less evidence. One too many is undone by an MA term, but one too few
    pulls every forecast back to the mean, or the mean growth, of long ago.
    """
    # A pattern that holds over the whole series is a unit root, however much noise hides it.
    d, seasonal_d = 0, int(seasonal and stable_seasonality(x, period).p_value < _STRICT_LEVEL)
    while d < 2:
        order = (1, d, 1, int(seasonal and not seasonal_d), seasonal_d, int(seasonal))
        w = difference(x, d, seasonal_d, period)
        problem = make_problem(w, np.ones((len(w), 1)), (1, 0, 1, order[3], 0, order[5]), period)
        estimate = estimate_at(problem, order, maximise(problem, order, ROUGH)[0])
        model = Sarima.of(order, period, estimate.theta)
        if order[3] and model.sar[0] < -NEAR_UNIT_ROOT:
            seasonal_d = 1
        elif d == 0 and _wanders(model, estimate.t_ratios[0]):
            d = 1
        elif model.ar[0] < -NEAR_UNIT_ROOT and model.ma[0] - model.ar[0] > _CANCELS:
            d += 1
        else:
            break
    return d, seasonal_d


def _wanders(model: Sarima, mean_t_ratio: float) -> bool:
    """Whether a series needs a regular difference, by its ARMA(1,1) model without one."""
    if model.seasonal_d:  # then the mean is the yearly growth, and no series keeps one rate of growth for ever
        return bool(model.ar[0] < -NEAR_UNIT_ROOT or abs(mean_t_ratio) > _MEAN_T_RATIO)
    return bool(model.ar[0] < -_PLAINLY_STATIONARY)


def _rank(x: Floats, period: int, d: int, seasonal_d: int, seasonal: bool, most_coefficients: int) -> list[Order]:
    """Orders by their BIC at the Hannan-Rissanen estimates: seasonal part, regular part, seasonal again."""
    w = difference(x, d, seasonal_d, period)
    w = w - w.mean()
    shocks, problem = innovations(w, period), make_problem(w, np.empty((len(w), 0)), (0,) * 6, period)
    scores: dict[Order, float] = {}

    def best(regular: list[tuple[int, int]], yearly: list[tuple[int, int]]) -> Order:
        orders = [(p, d, q, big_p, seasonal_d, big_q) for (p, q), (big_p, big_q) in product(regular, yearly)]
        for order in orders:
            if order not in scores:
                size = counts(order)
                theta = coefficients(
                    free_parameters(regress(w, shocks, size, period), size, problem.fixed), size, problem.fixed
                )
                loglik = evaluate(problem._replace(counts=size), theta).loglik
                scores[order] = -2 * loglik + sum(size) * np.log(len(w)) if sum(size) <= most_coefficients else np.inf
        return min(orders, key=scores.__getitem__)

    # A seasonal difference with no term to temper it would make the pattern a random walk, and revisions large.
    yearly = [(0, 1), (1, 0), (1, 1)] if seasonal else [(0, 0)]
    longest = min(_LONGEST_LAG, period - 1) if seasonal else _LONGEST_LAG
    first = best([(min(longest, most_coefficients - 2), 0)], yearly)
    second = best(list(product(range(longest + 1), range(longest + 1))), [(first[3], first[5])])
    best([(second[0], second[2])], yearly)
    return sorted((order for order in scores if np.isfinite(scores[order])), key=scores.__getitem__)


def _fit(x: Floats, period: int, order: Order) -> Candidate:
    """Fit by exact likelihood, with a mean for the differenced series if it is significant."""
    w = difference(x, order[1], order[4], period)
    stationary = (order[0], 0, order[2], order[3], 0, order[5])
    problem = make_problem(w, np.ones((len(w), 1)), stationary, period)
    theta, _, converged = maximise(problem, order, ROUGH)
    estimate = estimate_at(problem, order, theta)
    constant = needs_constant(order, estimate.t_ratios[0])
    loglik = estimate.loglik
    if not constant:
        problem = make_problem(w, np.empty((len(w), 0)), stationary, period)
        theta, loglik, converged = climb(problem, off_boundary(theta, order), ROUGH)
    bic = (-2 * loglik + (len(theta) + constant) * np.log(len(w))) / len(w)
    model = Sarima.of(order, period, theta).with_ma_within(1.0)
    sound = not (_has_common_root(model) or has_run_away(model.ma) or has_run_away(model.sma))
    return Candidate(order, constant, float(bic), tuple(model.theta), converged and sound, len(x))


def needs_constant(order: Order, t_ratio: float) -> bool:
    """A series that is not differenced always needs its mean."""
    return bool(order[1] + order[4] == 0 or abs(t_ratio) > _MEAN_T_RATIO)


def has_run_away(moving_average: Floats) -> bool:
    return bool((np.abs(inverse_roots(moving_average) + 1) < 1 - _RUNAWAY).any())


def _has_common_root(model: Sarima) -> bool:
    pairs = ((model.ar, model.ma), (model.sar, model.sma))
    return any((np.abs(np.subtract.outer(inverse_roots(a), inverse_roots(m))) < _CANCELS).any() for a, m in pairs)
