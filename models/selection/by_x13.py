"""X-13's own rules for three choices: logs or levels, which calendar effects to keep, and the outliers."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy.special import ndtri

from ..effects.calendar import LENGTHS, effect_name, window_of
from ..effects.interventions import Intervention
from ..effects.weekdays import WEEKDAY_EFFECTS
from ..fitting.choices import Choices, Step
from ..fitting.model import Fit, Model
from ..fitting.outlier_tests import RATIO_DIGITS, outlier_t_ratios
from ..fitting.sample import searched_dates
from ..limits import MAX_OUTLIERS
from ..significance.statistic import NORMAL_MEDIAN_SIZE
from ..spec import Effect
from .edits import FADING_KINDS, OutlierEdits, search_decays

# Levels are taken only if their AICC is lower than the logs' by this much.
LOG_MARGIN = 2.0
# The chance that the search finds an outlier in a series that has none.
_FALSE_ALARMS = 0.05
# The lengths at which the default threshold is worked out. Between and beyond them it is interpolated.
_KNOWN_LENGTHS = (2, 100, 200)


@dataclass(frozen=True)
class AiccTest:
    name: str
    gain: float  # by how much it lowers the AICC


@dataclass(frozen=True)
class LevelsTest:
    gain: float  # by how much levels lower the AICC


def aicc(fit: Fit) -> float:
    """In the units of the series, so that it compares across λ and priors. Dates that start the model do not count."""
    model, estimated = fit.model, int((~fit.model.design.priors).sum())
    n, k = model.informative, estimated + len(fit.parameters) - len(model.spec.fixed)
    dates = np.flatnonzero(model.modelled.observed)[-n:]
    jacobian = -np.log(fit.scale.at(dates).slope(fit.z[dates])).sum()
    return float(-2 * (fit.estimate.loglik + jacobian) + 2 * k * n / max(n - k - 1, 1))


def in_levels(effects: Iterable[Effect]) -> tuple[Effect, ...]:
    """There a leap year is no proportion, and is estimated."""
    return tuple("leap-year" if effect == "leap-year-prior" else effect for effect in effects)


def with_logs_or_levels(choices: Choices) -> Choices:
    logs, levels = (
        choices.chosen_at(0.0),
        choices.changed(calendar=in_levels(choices.model.spec.calendar_effects)).chosen_at(1.0),
    )
    test = LevelsTest(aicc(logs.fit) - aicc(levels.fit))
    return (levels if test.gain > LOG_MARGIN else logs).resting_on(LevelsTest, [test])


def _test_effects(choices: Choices) -> Choices:
    """Group by group, the best of its forms is kept if that beats having none."""
    tests = []
    for forms in _groups(choices.asked.tested):
        if choices.lam == 1:
            forms = [in_levels(form) for form in forms]
        others = set(choices.model.spec.calendar_effects).difference(*forms)
        trials = {form: choices.changed(calendar=[*others, *form]) for form in [(), *forms]}
        scores = {form: aicc(trial.fit) for form, trial in trials.items() if trial.model.long_enough}
        tests += [AiccTest(effect_name(form[0]), scores[()] - scores[form]) for form in scores if form]
        choices = trials[min(scores, key=scores.__getitem__)]
    return choices.resting_on(AiccTest, tests)


def _groups(tested: Iterable[Effect]) -> list[list[tuple[Effect, ...]]]:
    """The forms that compete: the weekday effects, each with any leap year; and the windows of one holiday."""
    weekdays = [effect for effect in tested if effect in WEEKDAY_EFFECTS]
    lengths = [effect for effect in tested if effect in LENGTHS and weekdays]
    groups: dict[str, list[tuple[Effect, ...]]] = {"weekdays": [(effect, *lengths) for effect in weekdays]}
    for effect in (effect for effect in tested if effect not in (*weekdays, *lengths)):
        groups.setdefault((window_of(effect) or [effect])[0], []).append((effect,))
    return [forms for forms in groups.values() if forms]


def critical_value(model: Model) -> float:
    return model.spec.outlier_threshold or _by_length(len(searched_dates(model.spec, model.series)))


@cache
def _by_length(n: int) -> float:
    """The largest of n normal values follows Gumbel's law (Ljung). That fails for two, but there it is known."""
    if n < 2:
        return float(ndtri(1 - _FALSE_ALARMS / 2))

    def terms(n: int) -> list[float]:
        root = np.sqrt(2 * np.log(n))
        return [1.0, root, np.log(4 * np.pi * np.log(n)) / (2 * root)]

    tail = -np.log(-np.log(2 - np.sqrt(1 + _FALSE_ALARMS)) / 2)
    gumbel = [root - offset + tail / root for _, root, offset in map(terms, _KNOWN_LENGTHS[1:])]
    values = [ndtri((1 + np.sqrt(1 - _FALSE_ALARMS)) / 2), *gumbel]
    return float(terms(n) @ np.linalg.solve([terms(known) for known in _KNOWN_LENGTHS], values))


def search(fit: Fit, edits: OutlierEdits, since: int = 0) -> Fit:
    """Add the strongest outlier while it passes against a robust scale. Then drop the weakest while it fails."""
    critical, listed = critical_value(fit.model), set(fit.model.outliers) | edits.given
    found: set[Intervention] = set()
    while fit.model.spare_observations > 0 and len(listed | found) < MAX_OUTLIERS:
        candidate, ratio = _strongest(fit, edits, since)
        if ratio <= critical or candidate in found:
            break
        found.add(candidate)
        fit = fit.model.with_outliers(listed | found).fit(fit.lam)
    while found:
        # X-13's variance makes no allowance for the regressors.
        inflation = np.sqrt(fit.model.informative / fit.estimate.freedom)
        ratios = outlier_t_ratios(fit)
        weakest = min(sorted(found), key=lambda each: ratios.get(each, 0.0))
        if inflation * ratios.get(weakest, 0.0) >= critical:
            break
        found.remove(weakest)
        fit = fit.model.with_outliers(listed | found).fit(fit.lam)
    return fit


def _strongest(fit: Fit, edits: OutlierEdits, since: int) -> tuple[Intervention, float]:
    model = fit.model
    ratios = np.abs(fit.smoother().pattern_t_ratios(search_decays(model))) * edits.open_places[:-1]
    ratios[:, :since] = 0.0
    if "AO" in edits.kinds:
        # At the last date all the shapes are one, and a shift at the second is a spike at the first.
        span = model.sample.model_span
        ratios[1:, span[-1]] = ratios[FADING_KINDS.index("LS"), span[1]] = 0.0
    # Of several that fit alike, the earliest date is taken, and there a spike before a shift.
    position, kind = np.unravel_index(ratios.T.round(RATIO_DIGITS).argmax(), ratios.T.shape)
    robust_scale = float(np.median(np.abs(fit.shocks))) / NORMAL_MEDIAN_SIZE
    return edits.found(FADING_KINDS[kind], int(position)), ratios.max() / robust_scale if robust_scale else 0.0


def _choose_outliers(choices: Choices) -> Choices:
    edits = OutlierEdits.of(choices.asked, choices.model.series)
    return choices.with_model(search(choices.with_model(choices.model.with_outliers(edits.given)).fit, edits).model)


# X-13 tests the calendar once, before any outlier is found. The outliers are sought again if an order or λ moves.
TESTED = Step(_test_effects, most_turns=1)
OUTLIERS = Step(_choose_outliers, most_turns=4)
