"""Find spikes, level shifts, transitory changes and seasonal changes at one λ."""

from collections.abc import Iterable, Iterator
from itertools import takewhile

import numpy as np

from ..effects.interventions import Intervention, dates_of, decay, spikes_at, unseasonal_dates
from ..fitting.choices import Choices, Step
from ..fitting.model import Fit, Model
from ..fitting.outlier_tests import RATIO_DIGITS, outlier_t_ratios, threshold_by_length
from ..limits import MAX_OUTLIERS
from ..numerics.arrays import Floats
from ..significance.statistic import NORMAL_MEDIAN_SIZE
from ..spec import SOUGHT_KINDS, Spec
from ..statespace.smoother import Screening
from . import by_x13
from .edits import OutlierEdits, search_decays
from .high_frequency import outliers as in_rounds

# A false seasonal change bends every later year, so it takes a t ratio this much larger than the usual threshold.
_SEASONAL_MARGIN = 0.8
# A seasonal pattern that may drift follows a smaller change than this share of the level well enough, unless the
# change is this many times the threshold.
_SMALLEST_SEASONAL_CHANGE, _UNMISTAKABLE = 0.1, 1.5
# Two odd years running are common, as in 2020 and 2021, so a seasonal change needs three on either side of it.
_YEARS_EACH_SIDE = 3
# A series that repeats one value has mostly zero residuals, and every other value would be an outlier.
_SMALLEST_ROBUST_SCALE = 0.4
# Beyond this many the model is wrong, rather than the observations.
_MOST_FOUND = 50
# Each outlier shrinks the variance and so makes room for another. In a short series that runs away, unless each
# must be paid for with this many observations, beyond those that the model's fixed paths take.
_OBSERVATIONS_AN_OUTLIER = 12
# Even a short series may hold this many.
_ALWAYS_ALLOWED = 2
# Each outlier must leave three spare observations, or the variances would have nothing to go on.
_SPARE_FOR_AN_OUTLIER = 4
# Outliers crowd if there are this many, each within a quarter of the last. Beside a collapse one fewer will do.
_CROWD = 3
# A transitory change counts as a collapse for as long as it is this many times the threshold.
_COLLAPSE = 2.5
# Enough for the wildest values, which are the ones that can drag λ.
_MOST_SUSPECTS = 12
# Outliers inflate the variances that they are judged against, and so mask each other and themselves.
# A near miss is therefore tried in the model, and judged there.
_WORTH_A_TRIAL = 0.9


def threshold(model: Model) -> float:
    if model.spec.rules == "x13":
        return by_x13.critical_value(model)
    if model.series.is_high_frequency:
        return in_rounds.threshold(model)
    return model.spec.outlier_threshold or _usual_threshold(model) + model.fitter.outlier_margin


def _seasonal_threshold(model: Model) -> float:
    return _usual_threshold(model) + _SEASONAL_MARGIN


def _usual_threshold(model: Model) -> float:
    return model.spec.outlier_threshold or threshold_by_length(model)


def _most_outliers(model: Model) -> int:
    by_length = max(model.informative // _OBSERVATIONS_AN_OUTLIER, _ALWAYS_ALLOWED)
    by_spare = max(model.spare_observations + len(model.outliers), 0) // _SPARE_FOR_AN_OUTLIER
    return min(_MOST_FOUND, by_length, by_spare)


def _choose_outliers(choices: Choices) -> Choices:
    """Add outliers one at a time, drop those that no longer hold up, and simplify any cluster of them."""
    edits = OutlierEdits.of(choices.asked, choices.model.series)
    fit = _prune(_extend(choices.with_model(choices.model.with_outliers(edits.given)).fit, edits), edits)
    for cluster, depth in _clusters(fit):
        fit = _as_spikes(fit, edits, cluster, depth)
    model = _without_drifts(fit, edits).model
    model = _with_last_as_spikes(model, edits) if model.spec.refined else model
    # One that was given and cannot be estimated stays in the list, so that a note can name it.
    return choices.with_model(model.with_outliers({*model.outliers, *edits.given}) if edits.given else model)


def find_new_outliers(fit: Fit, asked: Spec, since: int) -> Fit:
    """Keep the outliers that the model has, and look for more from a date on."""
    edits = OutlierEdits.of(asked, fit.model.series)
    if asked.rules == "x13":
        return by_x13.search(fit, edits, since)
    if fit.model.series.is_high_frequency:
        return in_rounds.with_outliers(fit, edits, since=since)
    return _prune(_extend(fit, edits, since), edits, since)


def without_suspects(model: Model, asked: Spec) -> Model:
    """The model with whatever is wild in logs or in levels as an outlier."""
    edits = OutlierEdits.of(asked, model.series)
    bare = model.with_outliers(edits.given)
    found = [_extend(bare.fit(lam), edits, most=_MOST_SUSPECTS).model.outliers for lam in (0.0, 1.0)]
    return model.with_outliers({*found[0], *found[1]})


def _refit(fit: Fit, outliers: Iterable[Intervention]) -> Fit:
    return fit.model.with_outliers(outliers).fit(fit.lam, fit.estimate)


def _extend(fit: Fit, edits: OutlierEdits, since: int = 0, most: int = _MOST_FOUND) -> Fit:
    critical = _usual_threshold(fit.model)
    listed = len(fit.model.outliers)
    # Given outliers do not count against the search's allowance, though they must be paid for in observations.
    allowed = min(most, _most_outliers(fit.model)) - len(set(fit.model.outliers) - edits.given)
    for _ in range(min(allowed, MAX_OUTLIERS - listed, fit.model.spare_observations)):
        candidate, ratio = _strongest(fit, edits, since)
        if ratio < _WORTH_A_TRIAL * critical:
            break
        added = set(_entered_as(candidate, fit.model, edits)) - set(fit.model.outliers)
        if not 0 < len(added) <= min(fit.model.spare_observations, MAX_OUTLIERS - len(fit.model.outliers)):
            break
        fit = _refit(fit, [*fit.model.outliers, *added])
    return fit


def _entered_as(candidate: Intervention, model: Model, edits: OutlierEdits) -> list[Intervention]:
    """A seasonal change with only two years on one side is too new to judge, or too old. Those years are spikes."""
    position, sample = candidate.position, model.modelled
    if candidate.kind != "SO" or sample.has_years_each_side(_YEARS_EACH_SIDE)[position]:
        return [candidate]
    dates = range(position % model.series.period, len(model.series), model.series.period)
    sides = [[t for t in dates if sample.observed[t] and (t >= position) == later] for later in (True, False)]
    fewer = min(sides, key=len)
    return [spike for spike in spikes_at(fewer) if edits.allows(spike)]


def _with_last_as_spikes(model: Model, edits: OutlierEdits) -> Model:
    """If each of the last dates has an outlier, every shape fits alike. Spikes claim the least about the future."""
    own = set(unseasonal_dates(model.outliers))
    last = list(takewhile(own.__contains__, np.flatnonzero(model.modelled.observed)[::-1].tolist()))
    if any(position in last for position in dates_of(edits.given)) or "AO" not in edits.kinds:
        return model
    others = [each for each in model.outliers if each.is_seasonal or each.position not in last]
    return model.with_outliers({*others, *spikes_at(last)})


def strongest_seasonal_change(fit: Fit) -> tuple[int, float, float]:
    """The date of the likeliest one that the model lacks, its t ratio, and the threshold. Two years suffice here."""
    ratios = _ratios(fit, fit.screening(), _YEARS_EACH_SIDE - 1)[-1]
    return int(ratios.argmax()), float(ratios.max()), _seasonal_threshold(fit.model)


def _ratios(fit: Fit, screening: Screening, years_each_side: int = _YEARS_EACH_SIDE) -> Floats:
    """The size of the t ratio that each kind of outlier would have at each date; zero where none is possible."""
    series, observed = fit.model.series, fit.model.modelled.observed
    ratios = np.abs(screening.pattern_t_ratios(search_decays(fit.model), series.period))
    # At the last date all the shapes are one, and a shift at the second is a spike at the first.
    dates = np.flatnonzero(observed)
    ratios[1:, dates[-1]] = ratios[SOUGHT_KINDS.index("LS"), dates[1]] = 0.0
    ratios[:-1, unseasonal_dates(each for each in fit.model.outliers if each.last is None)] = 0.0
    # With a spike at its first date, a seasonal change really begins a year later than it says.
    if fit.model.spec.refined is True:
        ratios[-1, dates_of(fit.model.outliers, "AO")] = 0.0
    ratios[-1] *= fit.model.modelled.has_years_each_side(years_each_side)
    return ratios


def _strongest(fit: Fit, edits: OutlierEdits, since: int) -> tuple[Intervention, float]:
    """The best candidate, and its t ratio against a scale that other outliers cannot inflate."""
    screening = fit.screening()
    sizes = np.sort(np.abs(screening.residuals()))  # NaN goes last. This is five times as quick as `np.nanmedian`
    count = np.count_nonzero(np.isfinite(sizes))
    typical = (sizes[(count - 1) // 2] + sizes[count // 2]) / 2
    robust_scale = min(max(typical / NORMAL_MEDIAN_SIZE, _SMALLEST_ROBUST_SCALE), 1.0)
    ratios = _ratios(fit, screening, _YEARS_EACH_SIDE - (fit.model.spec.refined is True and not since)) / robust_scale
    ratios *= edits.open_places
    ratios[:, :since] = 0.0
    ratios[-1] -= _SEASONAL_MARGIN / 2
    # Of several that fit alike a spike is taken, which claims the least, and then the earliest.
    kind, position = divmod(int(ratios.round(RATIO_DIGITS).argmax()), len(fit.z))
    return edits.found(SOUGHT_KINDS[kind], position), float(ratios[kind, position])


def _prune(fit: Fit, edits: OutlierEdits, since: int = 0) -> Fit:
    usual, seasonal = threshold(fit.model), _seasonal_threshold(fit.model)
    while True:
        ratios = outlier_t_ratios(fit)
        found = [each for each in ratios if each.position >= since and each not in edits.given]
        surplus = {each: ratios[each] - (seasonal if each.is_seasonal else usual) for each in found}
        if min(surplus.values(), default=0) >= 0:
            return fit
        fit = _refit(fit, set(fit.model.outliers) - {min(surplus, key=surplus.__getitem__)})


def _without_drifts(fit: Fit, edits: OutlierEdits) -> Fit:
    """Drop the seasonal changes that a drifting pattern explains as well.

    With a change in the model the pattern may stop drifting, which inflates that change's own t ratio. So each is
    judged by the model that lacks it.
    """
    for change in [outlier for outlier in fit.model.outliers if outlier.kind == "SO" and outlier not in edits.given]:
        size = abs(fit.estimate.coefficients[fit.model.design.of_outliers][fit.model.outliers.index(change)])
        without = fit.model.with_outliers(set(fit.model.outliers) - {change}).fit(fit.lam)
        needed = _seasonal_threshold(fit.model) * (1 if size >= _SMALLEST_SEASONAL_CHANGE else _UNMISTAKABLE)
        if _ratios(without, without.screening())[-1, change.position] < needed:
            fit = without
    return fit


def _clusters(fit: Fit) -> Iterator[tuple[range, int]]:
    """Stretches of under a year in which outliers crowd, and for how many periods each is a collapse."""
    series, ratios = fit.model.series, outlier_t_ratios(fit)
    deep, fading = _COLLAPSE * threshold(fit.model), -np.log(decay("TC", series))
    depths = {
        each.position: int(np.log(ratio / deep) / fading) + 1
        for each, ratio in ratios.items()
        if each.kind == "TC" and ratio > deep
    }
    dates = np.array(unseasonal_dates(ratios), dtype=int)
    for run in np.split(dates, np.flatnonzero(np.diff(dates) > series.period // 4) + 1):
        depth = max((depths.get(t, 0) for t in run), default=0)
        if len(run) >= _CROWD - bool(depth) and run[-1] - run[0] < series.period:
            yield range(run[0], min(max(t + depths.get(t, 1) for t in run), len(series))), depth


def _as_spikes(fit: Fit, edits: OutlierEdits, cluster: range, depth: int) -> Fit:
    """Describe a cluster by a spike at each date, if that takes at most `depth` more outliers.

    Found one at a time, a brief collapse becomes level shifts and transitory changes, and λ is then chosen to
    suit their shapes. Spikes fit at any λ.
    """
    before = fit.model.outliers
    if not all(map(edits.allows, spikes_at(cluster))) or set(cluster) & set(dates_of(edits.given)):
        return fit  # the user has given their own account of these dates
    spikes = [outlier for outlier in before if outlier.is_seasonal or outlier.position not in cluster]
    spikes += spikes_at(cluster)
    if set(spikes) == set(before) or len(spikes) > min(len(before) + fit.model.spare_observations, MAX_OUTLIERS):
        return fit
    trial = _prune(_extend(_prune(_refit(fit, spikes), edits), edits), edits)
    return trial if len(trial.model.outliers) <= len(before) + depth else fit


# Outliers are sought at the first λ, and again after each of the three times that λ may move.
OUTLIERS = Step(_choose_outliers, most_turns=4)
