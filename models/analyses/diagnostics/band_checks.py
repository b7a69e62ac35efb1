"""The checks of the band. To fail one is a doubt, and it is raised only for departures that spoil the band.

benchmarks/bands.py shows which those are. Heavy tails, skewness and mild autocorrelation are not among them.
"""

from functools import partial

import numpy as np
from scipy.special import fdtrc

from ...fitting.sample import SHORT_YEARS
from ...numerics.arrays import Floats
from ...results.adjustment import Adjustment
from ...significance.residuals import lags_tested
from ...wording import counted, number, p_text
from ..forecasting.correlograms import cycle_of
from .checks import RECENT_YEARS
from .verdict import LEVEL, TRY_CURES, Tests, Verdict, judged

# With fewer observations for each estimated number, a model fits the noise.
_OBSERVATIONS_A_TERM = 5
# The errors' squared autocorrelations, summed, beyond what chance gives. In a long series far less is significant.
_HARMFUL_CORRELATION = 0.2
# Errors that are this many times the size of the rest, lately or in one season, leave the band there too narrow.
_HARMFUL_LATELY, _HARMFUL_IN_A_SEASON = 1.5, 1.7

_doubt = partial(judged, is_fault=False)


def independence(adjustment: Adjustment, tests: Tests) -> Verdict:
    test, count = tests.residuals["ljung_box"], np.isfinite(adjustment.fit.residuals).sum()
    is_mild = test.value - lags_tested(cycle_of(adjustment.series)) < _HARMFUL_CORRELATION * count
    return _doubt(
        "independence",
        test.p_value >= LEVEL or is_mild,
        "The model’s errors look random."
        if test.p_value >= LEVEL
        else "The model’s errors follow a pattern, but too faintly to spoil the band.",
        "The model’s errors follow a pattern, so the band may be the wrong width.",
        f"Ljung-Box, {p_text(test.p_value)}",
    )


def even_errors(adjustment: Adjustment, tests: Tests) -> Verdict:
    """What spoils the band is not the errors' shape, but that the large ones come at particular dates."""
    p_value, uneven = tests.residuals["jarque_bera"].p_value, _where_errors_are_large(adjustment)
    where, ratio = uneven or ("", 1.0)
    return _doubt(
        "normality",
        not uneven,
        "The errors are close to normal, as the band assumes."
        if p_value >= LEVEL
        else "The errors are not normal, but in no way that spoils the band.",
        f"The errors are larger {where}, so the band is too narrow there.",
        f"{number(ratio, 1)} times the size of the rest" if uneven else f"Jarque-Bera, {p_text(p_value)}",
    )


def _where_errors_are_large(adjustment: Adjustment) -> tuple[str, float] | None:
    series, residuals = adjustment.series, adjustment.fit.residuals
    # A year of days tells their size as well as decades of months do.
    years, words = (1, "year") if series.unit == "day" else (RECENT_YEARS, f"{RECENT_YEARS} years")
    lately = np.arange(len(series)) >= len(series) - years * series.period
    if (ratio := _clear_ratio(residuals[lately], residuals[~lately], LEVEL)) > _HARMFUL_LATELY:
        return f"in the last {words}", ratio
    seasons = [series.seasons() == season for season in range(series.season_count)]
    ratios = [_clear_ratio(residuals[own], residuals[~own], LEVEL / series.season_count) for own in seasons]
    name = series.spoken_seasons[np.argmax(ratios)]
    where = f"on {name}s" if series.unit == "day" else f"in {name}"
    return (where, max(ratios)) if max(ratios) > _HARMFUL_IN_A_SEASON else None


def _clear_ratio(some: Floats, rest: Floats, level: float) -> float:
    """The size of some errors over that of the rest. It is one, unless an F test finds them larger."""
    some, rest = some[np.isfinite(some)], rest[np.isfinite(rest)]
    if not len(some) or not rest.any():
        return 1.0
    ratio = np.mean(some**2) / np.mean(rest**2)
    return float(np.sqrt(ratio)) if fdtrc(len(some), len(rest), ratio) < level else 1.0


def few_outliers(adjustment: Adjustment, _: Tests) -> Verdict:
    model = adjustment.model
    return _doubt(
        "outliers",
        not model.has_many_outliers,
        "Outliers are few." if model.outliers else "No observation is treated as an outlier.",
        "There are many outliers, which suggests that the model does not suit the series.",
        f"{len(model.outliers)} in {counted(model.sample.count, model.series.unit)}",
    )


def length(adjustment: Adjustment, _: Tests) -> Verdict:
    model = adjustment.model
    # One parameter is only a scale.
    terms = len(adjustment.parameters) - 1 + len(model.design.columns)
    is_daily, years = model.series.unit == "day", model.sample.years
    extent = counted(model.sample.count, "day") if is_daily else f"{number(years, 1)} years"
    enough = "four months" if is_daily else f"{SHORT_YEARS} years"
    return _doubt(
        "length",
        not model.sample.is_short and model.informative >= _OBSERVATIONS_A_TERM * terms,
        "The series is long enough for its model.",
        "The series is too short for its model, so the other checks can miss a fault.",
        f"{extent} for {counted(terms, 'term')}",
        f"Treat the result as provisional until there are {enough} of data." if model.sample.is_short else TRY_CURES,
    )


OF_THE_BAND = (length, independence, even_errors, few_outliers)
