"""Series for the tests, and dense computations to check the recursions against."""

import re

import numpy as np
import pandas as pd
from scipy.linalg import null_space

from seasonlens.models import example

PLAIN = {"calendar": "none", "outliers": "none"}
AIRLINE = {"method": "arima", "order": (0, 1, 1, 0, 1, 1), "constant": False}
METHODS = ["structural", "arima", "x11"]


def air():
    return example("air_passengers")["passengers"]


def company_x(column="sales_as_analysed"):
    return example("company_x")[column]


def monthly(values, start="2010-01", name="y"):
    return pd.Series(values, pd.period_range(start, periods=len(values), freq="M"), name=name, dtype=float)


def base(seed=0, n=120, start="2010-01"):
    t, noise = np.arange(n), np.random.default_rng(seed).standard_normal(n)
    return monthly(100 * np.exp(0.004 * t + 0.2 * np.sin(2 * np.pi * t / 12) + 0.02 * noise), start)


def troubled(seed=0):
    """A spike in May 2013, a shift in March 2015 and a collapse in 2017."""
    y = base(seed)
    y["2013-05"] *= 1.4
    y["2015-03":] *= 1.3
    y["2017-04":"2017-09"] *= [0.4, 0.1, 0.2, 0.5, 0.6, 0.7]
    return y


def outliers(result):
    return {f"{kind} {date}" for kind, date in result.outliers}


def spans(result):
    return [f"{first} {last}" for first, last in result.disrupted]


def wandering(generator, n=144):
    """Logs of a series with a drifting level, a fixed seasonal pattern and noise."""
    t = np.arange(n)
    level = 5 + np.cumsum(0.004 + 0.008 * generator.standard_normal(n))
    return level + 0.15 * np.sin(2 * np.pi * t / 12) + 0.015 * generator.standard_normal(n)


def real_series(corpus, name, column=None):
    table = pd.read_csv(corpus / "series" / f"{name}.csv", index_col="date")
    table.index = pd.PeriodIndex(table.index, freq="M")
    return table[column or table.columns[0]]


def panel(corpus, name):
    table = pd.read_csv(corpus / "panels" / f"{name}.csv", index_col=0)
    return table.set_axis(pd.PeriodIndex(table.index, freq="M"))


def said(result, *words):
    return any(all(word in note for word in words) for note in result.notes)


def boxcox(y, lam):
    return np.log(y) if lam == 0 else (y**lam - 1) / lam


def seasonal_covariance(form, period, variance, volatile_variance=None, volatile=()):
    """The three forms, straight from their definitions."""
    lags = np.subtract.outer(np.arange(period), np.arange(period))
    if form == "trigonometric":
        return variance * sum(np.cos(2 * np.pi * k * lags / period) for k in range(1, period // 2 + 1))
    own = np.array([volatile_variance if season + 1 in volatile else variance for season in range(period)])
    return np.diag(own) - np.outer(own, own) / own.sum()


class DenseStructuralModel:
    """The basic structural model by generalised least squares on n × n matrices."""

    def __init__(self, u, seasons, calendar, parameters, omega):
        n, period = len(u), len(omega)
        t = np.arange(n)
        ramp = np.maximum(np.subtract.outer(t, t) - 1, 0)
        self.trend = parameters["level"] * np.minimum.outer(t, t) + parameters["slope"] * ramp @ ramp.T
        self.adjusted = self.trend + parameters["irregular"] * np.eye(n)
        whole = self.adjusted + omega[np.ix_(seasons, seasons)] * np.minimum.outer(t, t)
        contrasts = null_space(np.ones((1, period)))[seasons]
        self.design = np.column_stack([np.ones(n), t, contrasts, calendar])
        self.known = ~np.isnan(u)
        # Any variance in the direction of the constant changes nothing, and keeps the matrix invertible.
        self.shift = parameters["irregular"] + parameters["level"]
        self.precision = np.linalg.inv(whole[np.ix_(self.known, self.known)] + self.shift)
        x = self.design[self.known]
        self.information = x.T @ self.precision @ x
        self.coefficients = np.linalg.solve(self.information, x.T @ self.precision @ u[self.known])
        self.residuals = u[self.known] - x @ self.coefficients

    @property
    def loglik(self):
        """Restricted, up to a constant."""
        determinants = np.linalg.slogdet(self.information)[1] - np.linalg.slogdet(self.precision)[1]
        return -(determinants + self.residuals @ self.precision @ self.residuals) / 2

    def smooth(self, covariance):
        """The mean and error covariance of a signal that holds the level and slope."""
        covariance = covariance + self.shift
        link = covariance[:, self.known] @ self.precision
        own = self.design * (np.arange(self.design.shape[1]) < 2)
        gap = own - link @ self.design[self.known]
        error = covariance - link @ covariance[self.known] + gap @ np.linalg.solve(self.information, gap.T)
        return own @ self.coefficients + link @ self.residuals, error


def rate(seed=0, odds=5.0, n=120):
    """In percent. Its logit has a fixed season, and rises from these odds."""
    t, noise = np.arange(n), np.random.default_rng(seed).standard_normal(n)
    logit = np.log(odds) + 0.012 * t + 0.5 * np.sin(2 * np.pi * t / 12) + 0.05 * noise
    return monthly(100 / (1 + np.exp(-logit)))


def balance(seed=0, growth=7.0, n=180):
    """A series about zero whose swings grow by this factor; its true adjusted series; and its true size."""
    generator, t = np.random.default_rng(seed), np.arange(n)
    adjusted = np.cumsum(0.2 * generator.standard_normal(n)) + generator.standard_normal(n)
    adjusted, sizes = adjusted - np.median(adjusted), 100 * growth ** (t / (n - 1))
    return monthly(sizes * (adjusted + 3 * np.sin(2 * np.pi * t / 12))), sizes * adjusted, sizes


def numbers(words):
    """Those in a sentence, in their order."""
    return [float(each.replace("−", "-").replace(",", "")) for each in re.findall(r"−?\d[\d,]*(?:\.\d+)?", words)]
