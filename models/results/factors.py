"""The factors that offices publish: what the season and the calendar each add to a series, up to a year ahead."""

import numpy as np
import pandas as pd

from ..fitting.model import Model
from ..numerics.arrays import Floats
from .decomposition import Decomposition


def are_ratios(model: Model) -> bool:
    return model.family.unit.is_relative and bool(np.nanmin(model.series.values) > 0)


def without(values: Floats, factor: Floats, as_ratios: bool) -> Floats:
    with np.errstate(all="ignore"):  # an adjusted value that was cut off at zero has no finite ratio
        return values / factor if as_ratios else values - factor


def factors_of(parts: Decomposition) -> pd.DataFrame:
    """The combined factor leads from a value to its adjusted one exactly, so any correction counts as seasonal.

    Unless λ is 0, the ratios depend on the level, so those of the year ahead rest on its forecast.
    """
    series = parts.fit.model.series
    n, as_ratios, ahead = len(series), are_ratios(parts.fit.model), parts.ahead(series.period)
    sa, calendar_effect = ahead.smoothed("sa").mean, ahead.smoothed("calendar").mean
    whole = ahead.beneath("calendar") + calendar_effect
    # Where there is no value, the model's stands in. Medians are used there, since they have no term for their error.
    expected = ahead.in_original_units("series", whole)
    combined = without(expected, ahead.in_original_units("sa", sa), as_ratios)
    combined[:n] = np.where(
        parts.fit.model.sample.missing, combined[:n], without(series.values, parts.sa.mean, as_ratios)
    )
    calendar = without(expected, ahead.in_original_units("series", whole - calendar_effect), as_ratios)
    calendar[calendar_effect == 0] = float(as_ratios)
    table = {"seasonal": without(combined, calendar, as_ratios), "calendar": calendar, "combined": combined}
    for regressor in parts.fit.model.spec.regressors:
        if regressor.role in table:
            unknown = np.isnan(regressor.at(series, len(sa)))
            table[regressor.role][unknown] = combined[unknown] = np.nan
    return pd.DataFrame(table, series.index(len(sa)))
