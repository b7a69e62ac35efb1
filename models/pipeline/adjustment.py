"""The result of a seasonal adjustment, the same for both engines."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from ..boxcox.back import Summary, back_transform
from ..numerics.arrays import Floats
from ..spec import Kind, Order, Spec
from ..statespace.smoother import Smoothed, Smoother
from .components import component_smoother
from .model import Fit, Model
from .notes import adjustment_notes
from .totals import denton, mean_seasonal_factor


@dataclass(frozen=True, eq=False)
class Adjustment:
    """See docs/library.md for the attributes that are public."""

    fit: Fit

    @classmethod
    def of(cls, model: Model) -> "Adjustment":
        """At the model's own λ, with the table made at once, so that any fault is raised here."""
        adjustment = cls(model.fit(model.lam))
        adjustment.table  # noqa: B018
        return adjustment

    @property
    def lam(self) -> float:
        return self.fit.scale.lam

    @property
    def spec(self) -> Spec:
        """The options with every automatic choice written out."""
        return self.fit.model.spec.replace(lam=self.lam)

    @property
    def parameters(self) -> dict[str, float]:
        return self.fit.parameters

    @property
    def outliers(self) -> list[tuple[Kind, pd.Period]]:
        periods = self.fit.model.series.periods()
        return [(kind, periods[position]) for kind, position in self.fit.model.outliers]

    @property
    def order(self) -> Order | None:
        order = self.fit.model.spec.order
        return None if order == "auto" else order

    @cached_property
    def notes(self) -> list[str]:
        return [*adjustment_notes(self.fit, self.sa), *self._extraction[1]]

    @cached_property
    def table(self) -> pd.DataFrame:
        series, sa, trend = self.fit.model.series, self.sa, self.trend
        columns = {
            "observed": series.values,
            "sa": sa.mean,
            "sa_median": sa.median,
            "sa_sd": sa.sd,
            "sa_lower": sa.lower,
            "sa_upper": sa.upper,
            "trend": trend.mean,
            "trend_lower": trend.lower,
            "trend_upper": trend.upper,
        }
        return pd.DataFrame(columns, index=series.index())

    @cached_property
    def _extraction(self) -> tuple[Smoother, list[str]]:
        return component_smoother(self.fit, ["sa", "trend"])

    @cached_property
    def smoothed(self) -> list[Smoothed]:
        """The adjusted series and the trend on the working scale."""
        return self._extraction[0].signals()

    @cached_property
    def errors(self) -> list[Floats]:
        """Simulated estimation errors of the same two, for half the draws: each is used with both signs."""
        spec = self.fit.model.spec
        generator = np.random.default_rng(spec.seed)
        return self._extraction[0].simulate_errors(spec.draws // 2, lambda _, __, shape: generator.standard_normal(shape))

    @cached_property
    def sa(self) -> Summary:
        summary, model = self._summary(0), self.fit.model
        return _corrected(summary, *denton(summary.mean, model.series, model.values)) if model.spec.match_totals else summary

    @cached_property
    def trend(self) -> Summary:
        return self._summary(1)

    def _summary(self, which: int) -> Summary:
        spec, smoothed = self.fit.model.spec, self.smoothed[which]
        errors = self.errors[which] if spec.moments == "simulation" else None
        summary = back_transform(smoothed.mean, smoothed.variance, self.fit.scale, spec.moments, spec.band, errors=errors)
        return _corrected(summary, self._seasonal_factor, 0.0) if spec.rescale and self.lam != 1 else summary

    @cached_property
    def _seasonal_factor(self) -> float:
        sa, seasonal = component_smoother(self.fit, ["sa", "seasonal"])[0].signals()
        original = self.fit.scale.original
        return mean_seasonal_factor(original(sa.mean + seasonal.mean), original(sa.mean), self.fit.model.series.period)


def _corrected(summary: Summary, factor: Floats | float, term: Floats | float) -> Summary:
    levels = {name: factor * getattr(summary, name) + term for name in ("mean", "median", "lower", "upper")}
    return replace(summary, sd=factor * summary.sd, **levels)
