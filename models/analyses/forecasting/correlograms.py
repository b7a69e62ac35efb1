"""What Box and Jenkins look at to identify a model, and then to check it."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import chdtrc

from ...differenced.table import difference
from ...engines.arima.fitter import arima_fitter
from ...fitting.model import Fit
from ...numerics.arrays import Floats
from ...series.observations import Observations
from ...significance.statistic import Statistic, autocorrelations, ljung_box_terms


@dataclass(frozen=True)
class Portmanteau:
    lags: int
    freedom: int
    box_pierce: Statistic
    ljung_box: Statistic


def cycle_of(series: Observations) -> int:
    """The periods in its shortest cycle, in which lags are counted: a week for days, and otherwise a year."""
    return series.season_count if series.unit == "day" else series.period


def differenced(fit: Fit) -> Floats:
    """The linearised series, differenced as the model says, on the Box-Cox scale; NaN at the start."""
    order = arima_fitter(fit.model).order
    w = fit.scale.unit * difference(fit.linearised, order[1], order[4], fit.model.series.period)
    return np.concatenate([np.full(len(fit.z) - len(w), np.nan), w])


def under_each_differencing(fit: Fit) -> pd.DataFrame:
    """The autocorrelations of the linearised series, with and without a regular and a seasonal difference."""
    period = fit.model.series.period
    series = {f"d = {d}, D = {D}": difference(fit.linearised, d, D, period) for D in (0, 1) for d in (0, 1)}
    lags = min(lags_to_show(x, period) for x in series.values())
    return pd.DataFrame(
        {name: autocorrelations(x, lags) for name, x in series.items()}, pd.RangeIndex(1, lags + 1, name="lag")
    )


def lags_to_show(x: Floats, period: int) -> int:
    return max(min(3 * period, int(np.isfinite(x).sum()) * 2 // 3), 1)


def correlogram(x: Floats, period: int) -> pd.DataFrame:
    """By lag: autocorrelations with Bartlett's standard errors, and partial autocorrelations with theirs."""
    from statsmodels.tsa.stattools import levinson_durbin  # slow to load

    lags, n = lags_to_show(x, period), max(int(np.isfinite(x).sum()), 1)
    acf = autocorrelations(x, lags)
    pacf = levinson_durbin(np.append(1.0, acf), lags, isacov=True)[2][1:]
    bartlett = np.sqrt((1 + 2 * np.cumsum(np.append(0.0, acf[:-1] ** 2))) / n)
    return pd.DataFrame({"acf": acf, "acf_se": bartlett, "pacf": pacf, "pacf_se": n**-0.5}, index=range(1, lags + 1))


def portmanteau(fit: Fit) -> Portmanteau:
    """Each ARMA coefficient, the constant and λ cost a degree of freedom."""
    residuals, model = fit.residuals, fit.model
    spent = int(arima_fitter(model).free.sum() + model.design.of("constant").sum()) + (not model.sample.held)
    lags = max(lags_to_show(residuals, model.series.period), spent + 1)
    box_pierce = np.isfinite(residuals).sum() * (autocorrelations(residuals, lags) ** 2).sum()
    tests = (
        Statistic(float(q), float(chdtrc(lags - spent, q)))
        for q in (box_pierce, ljung_box_terms(residuals, lags).sum())
    )
    return Portmanteau(lags, lags - spent, *tests)


def cross_correlations(fit: Fit) -> pd.Series:
    """Of the differenced series with the residual `lag` periods later; a good model leaves none at lags above 0."""
    w, residuals = (np.nan_to_num(x - np.nanmean(x)) for x in (differenced(fit), fit.residuals))
    lags, middle = lags_to_show(fit.residuals, fit.model.series.period), len(w) - 1
    products = np.correlate(residuals, w, "full")[middle - lags : middle + lags + 1]
    return pd.Series(products / max(np.sqrt((w @ w) * (residuals @ residuals)), 1e-300), index=range(-lags, lags + 1))
