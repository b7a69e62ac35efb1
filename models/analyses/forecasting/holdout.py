"""Does λ help? Forecast a held-out stretch from every origin, as in Ansley's Table 11."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...errors import InputError
from ...families import family_of
from ...families.amounts import Amounts
from ...families.family import Words
from ...fitting.model import Fit
from ...fitting.sample import prepare
from ...fitting.spans import within
from ...presenting import Presented, Summary
from ...selection.resolve import resolve
from ...series.observations import Observations
from ...series.repairs import repaired
from ...spec import Spec
from ...wording import number
from .prediction import check_horizon, expected_path

# Mean absolute errors closer than this are a draw.
_MATERIAL = 0.03
# Each origin costs a pass over the series, and neighbouring weeks or days say much the same.
_MOST_ORIGINS_OF_DAYS = 15


@dataclass(frozen=True, repr=False)
class Holdout(Presented):
    """The errors of forecasts of held-out data, as `holdout` returns them."""

    lam: float  # as estimated without the held-out part
    errors: pd.DataFrame  # actual less forecast, by origin and horizon; columns: estimated, log, none
    description: str  # of the model
    words: Words = Amounts.words

    @property
    def fixed(self) -> dict[str, str]:
        """What the columns for λ = 0 and λ = 1 stand for, with this kind of series."""
        return {"log": self.words.powers[0.0], "none": self.words.powers[1.0]}

    @property
    def mae(self) -> pd.DataFrame:
        """Mean absolute error by horizon."""
        return self.errors.abs().groupby("horizon").mean()

    @property
    def overall(self) -> pd.DataFrame:
        return pd.DataFrame({"mae": self.errors.abs().mean(), "mse": (self.errors**2).mean()})

    @property
    def verdict(self) -> str:
        mae = self.overall["mae"]
        rival = mae[["log", "none"]].idxmin()
        name = self.fixed[rival]
        change = mae["estimated"] / mae[rival] - 1 if mae[rival] else np.sign(mae["estimated"])
        lam = f"The estimated λ ({number(self.lam)})"
        if not np.isfinite(change):
            return f"λ does not help here. {lam} gives unbounded forecasts; {name} is safer."
        if change < -_MATERIAL:
            return f"λ helps here. {lam} has errors {-change:.0%} smaller than {name}, the better fixed choice."
        if change > _MATERIAL:
            return f"λ does not help here. {lam} has errors {change:.0%} larger than {name}."
        return f"λ makes no real difference here. {lam} has errors within {_MATERIAL:.0%} of {name}."

    @property
    def _in_brief(self) -> str:
        return f"{len(self.mae)} periods held out, λ = {number(self.lam)}, {self.description}"

    def _summarise(self) -> Summary:
        tables = {"Over all origins": self.overall, "Mean absolute error by horizon": self.mae}
        return Summary("Does λ help the forecasts?", [self.verdict, f"The model is the {self.description}."], tables)


def hold_out(series: Observations, asked: Spec, periods: int) -> Holdout:
    """Every choice and estimate, λ included, is made on the part before the last `periods`."""
    series, asked = repaired(series, asked.repairs), asked.replace(repairs=())
    n = len(series) - check_horizon(periods, series)
    fewest, time = series.timeline.shortest
    if n < fewest:
        raise InputError(f"Holding out {periods} {series.unit}s would leave less than {time} to estimate from.")
    training = series.span(0, n)
    asked = asked.replace(lam="auto")
    kind = family_of(asked, series).kind  # its negative values may all be held out
    profile = resolve(training, within(asked, training).replace(kind=kind)).profile
    whole = prepare(series, profile.model.spec)
    if whole.held:
        raise InputError(f"Transformations cannot be compared: {whole.held.reason}")
    powers = {"estimated": profile.estimate, "log": 0.0, "none": 1.0}
    errors = {name: origin_errors(profile.fit(lam), whole.values) for name, lam in powers.items()}
    return Holdout(profile.estimate, pd.DataFrame(errors), profile.model.fitter.description, whole.family.words)


def origin_errors(fit: Fit, values: np.ndarray) -> pd.Series:
    """Errors of the median forecasts of `values`, which carry the fit's series further, from each origin."""
    n, dates = len(fit.z), np.arange(len(values))
    z, regressors = fit.scale.working(values), fit.model.design_ahead(len(values) - n).matrix
    stride = -(-(len(values) - n) // _MOST_ORIGINS_OF_DAYS) if fit.model.series.is_high_frequency else 1
    errors: dict[tuple[int, int], float] = {}
    for origin in range(n, len(values), stride):
        path = fit.scale.original(expected_path(fit, np.where(dates < origin, z, np.nan), regressors))
        path = path.clip(*fit.model.family.bounds)
        errors |= {(origin, t - origin + 1): values[t] - path[t] for t in range(origin, len(values))}
    return pd.Series(errors).rename_axis(["origin", "horizon"])
