"""One measure of fit for any method, λ and list of events: how well each value is forecast from those before it."""

import numpy as np

from ..effects.interventions import count_events
from ..numerics.arrays import Floats
from .model import Fit

# The costs are in units of log-likelihood. A value that is not forecast, but set aside or fitted exactly, costs this
# much more than a usual one: it is as if it had been given limits twelve times as wide.
_UNFORECAST_VALUE = 2.5
# For the choice of an event's date and kind. A spike then pays its way from a t ratio of about 4, as in the search.
_EVENT = 5.0
_PARAMETER = 1.0


def misfit(fit: Fit, last: int | None = None) -> float:
    """Minus the log-likelihood of the `last` dates, with the cost of what was chosen to suit them. Less is better."""
    model, first = fit.model, _first_scored(fit, last)
    losses, count = _losses(fit, first), int((~model.sample.missing[first:]).sum())
    events = count_events([each for each in model.outliers if each.position >= first], model.series.period)
    events += sum(span.start >= first for span in model.sample.spans)
    costs = _UNFORECAST_VALUE * (count - len(losses)) + _EVENT * events + _PARAMETER * len(fit.parameters)
    return float(count * losses.mean() + costs) if len(losses) else np.inf


def scored_dates(fit: Fit) -> int:
    """How many of the last dates can be scored. The first year and two values go to start any model."""
    return len(fit.z) - fit.model.series.period - 2


def _first_scored(fit: Fit, last: int | None) -> int:
    return len(fit.z) - (scored_dates(fit) if last is None else last)


def _losses(fit: Fit, first: int) -> Floats:
    """Minus the log-density of each value that is forecast: of its log if it has one, so that levels do not count."""
    errors, variances = fit.smoother().prediction_errors()
    dates = first + np.flatnonzero(np.isfinite(errors[first:]))
    if not len(dates):
        return np.empty(0)
    sample, scale = fit.model.sample, max(float(np.mean(errors[dates] ** 2 / variances[dates])), 1e-300)
    sizes = 1.0 if sample.held else sample.family.yardstick(sample.values[dates])
    return np.log(np.sqrt(scale * variances[dates]) * fit.scale.at(dates).slope(fit.z[dates]) / sizes)
