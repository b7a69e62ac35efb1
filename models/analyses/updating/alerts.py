"""What is amiss in newer data: a wild value, a missing one, or a revised one."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from ...notes import MISSING_VALUE, REVISED_DATA, WILD_VALUE, Note
from ...numerics.arrays import Floats, Mask
from ...results.adjustment import Adjustment
from ...series.observations import Observations
from ...wording import amount, in_full, listed
from ..forecasting.prediction import Forecast, longest_horizon

# Limits that hold this share are about four standard errors wide, which is also what it takes to be an outlier.
_ORDINARY = 0.9999
# Two numbers that differ by less than this share are one number, rounded in two ways.
_ROUNDING = 1e-9
_MOST_NAMED = 3


def against_forecasts(previous: Adjustment, series: Observations, dates: range) -> pd.DataFrame:
    """Each new value, beside what the earlier analysis expected of it. `dates` may reach beyond the series."""
    dates = dates[: longest_horizon(series)]
    forecast, observed = Forecast(previous.choices, previous.lam, len(dates)), _values_at(series, dates)
    usual, widest = forecast.limits(0.95), forecast.limits(_ORDINARY)
    is_wild = np.fmax(observed - widest.upper, widest.lower - observed) > _ROUNDING * np.abs(observed)
    columns = {"observed": observed, "forecast": usual.median, "lower": usual.lower, "upper": usual.upper}
    return pd.DataFrame(columns | {"wild": is_wild}, series.periods(dates.stop)[dates.start :])


def on_new_values(series: Observations, dates: range, judged: pd.DataFrame, excused: Mask) -> Iterator[Note]:
    """Of several wild values the furthest is given in full. `judged` is empty if there is no forecast."""
    if len(wild := np.flatnonzero(judged["wild"])):
        worst = wild[(judged["observed"] - judged["forecast"]).abs().to_numpy()[wild].argmax()]
        row, others = judged.iloc[worst], dates.start + wild[wild != worst]
        yield WILD_VALUE(
            date=series.spoken(dates[worst]),
            value=in_full(row["observed"]),
            **{name: amount(row[name]) for name in ("forecast", "lower", "upper")},
            more=f", and so {'are those' if len(others) > 1 else 'is that'} for {series.spoken_list(others)}"
            * bool(len(others)),
        )
    if len(gaps := np.flatnonzero(np.isnan(_values_at(series, dates)) & ~excused)):
        has_one = len(gaps) == 1 and gaps[0] < len(judged)
        forecast = f", where {amount(judged['forecast'].iloc[gaps[0]])} was forecast" if has_one else ""
        yield MISSING_VALUE(dates=series.spoken_list(dates.start + gaps), forecast=forecast)


def as_revised(old: Observations, series: Observations) -> Floats:
    """The older series' values as the newer one has them. One that starts later has not revised what it leaves out."""
    values, dropped = old.aligned(series.plain_label(0), series.values.tolist()), old.position(series.plain_label(0))
    values[: max(dropped, 0)] = old.values[: max(dropped, 0)]
    return np.where(np.isclose(values, old.values, rtol=_ROUNDING, atol=0), old.values, values)


def on_revised_data(old: Observations, series: Observations) -> Iterator[Note]:
    """The largest revisions are named, and before them any value that has come or gone."""
    now = as_revised(old, series)
    dates = np.flatnonzero(~np.isclose(now, old.values, rtol=0, atol=0, equal_nan=True))
    by_size = dates[np.argsort(-np.nan_to_num(np.abs(now - old.values)[dates], nan=np.inf), kind="stable")]
    named = [f"{old.spoken(t)} from {_spoken(old.values[t])} to {_spoken(now[t])}" for t in by_size]
    if named:
        yield REVISED_DATA(revisions=listed(named, _MOST_NAMED + 1))


def _values_at(series: Observations, dates: range) -> Floats:
    return np.pad(series.values, (0, max(dates.stop - len(series), 0)), constant_values=np.nan)[dates]


def _spoken(value: float) -> str:
    return "missing" if np.isnan(value) else in_full(value)
