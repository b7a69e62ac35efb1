"""The result of a seasonal adjustment, the same for both engines."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ..boxcox.back import Summary, back_transform
from ..errors import InputError
from ..lazy import lazy
from ..limits import MAX_SIMULATED_VALUES
from ..numerics.arrays import Floats
from ..series.observations import Observations
from ..spec import Spec
from ..statespace.smoother import Smoothed, Smoother
from ..wording import number
from .component_tables import Components
from .components import component_smoother
from .model import Model
from .notes import adjustment_notes
from .profile import GRID
from .resolve import resolve
from .result import Result
from .totals import denton, mean_seasonal_factor

# Draws simulated at once, to bound the memory that their shocks take.
_BATCH = 64


@dataclass(frozen=True, eq=False)
class Adjustment(Result):
    @classmethod
    def of(cls, model: Model) -> "Adjustment":
        """At the model's own λ, with the table made at once, so that any fault is raised here."""
        adjustment = cls(model.fit(model.lam))
        adjustment.table  # noqa: B018
        return adjustment

    @lazy
    def components(self) -> Components:
        return Components(self.fit)

    @lazy
    def notes(self) -> list[str]:
        return [*adjustment_notes(self.fit, self.sa, self.trend), *self._extraction[1]]

    @lazy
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

    @lazy
    def _extraction(self) -> tuple[Smoother, list[str]]:
        rescaled = self.fit.model.spec.rescale
        return component_smoother(self.fit, ["sa", "trend", "seasonal"] if rescaled else ["sa", "trend"])

    @lazy
    def smoothed(self) -> list[Smoothed]:
        """The adjusted series, the trend and, if it is to be rescaled, the seasonal, on the working scale."""
        return self._extraction[0].signals()

    @lazy
    def errors(self) -> list[Floats]:
        """Simulated estimation errors of the same two, for half the draws: each is used with both signs."""
        spec, n = self.fit.model.spec, len(self.fit.z)
        if spec.draws * n > MAX_SIMULATED_VALUES:
            raise InputError(
                f"Draws times periods is limited to {MAX_SIMULATED_VALUES:,}. Use at most {MAX_SIMULATED_VALUES // n} "
                "draws."
            )
        generator, draws = np.random.default_rng(spec.seed), spec.draws // 2
        batches = [
            self._extraction[0].simulate_errors(
                min(_BATCH, draws - first), lambda _, shape: generator.standard_normal(shape)
            )
            for first in range(0, draws, _BATCH)
        ]
        return [np.hstack(signal) for signal in zip(*batches, strict=True)]

    @lazy
    def sa(self) -> Summary:
        summary, model = self._summary(0), self.fit.model
        return (
            _corrected(summary, *denton(summary.mean, model.series, model.values))
            if model.spec.match_totals
            else summary
        )

    @lazy
    def trend(self) -> Summary:
        return self._summary(1)

    def _summary(self, which: int) -> Summary:
        spec, smoothed = self.fit.model.spec, self.smoothed[which]
        errors = self.errors[which] if spec.moments == "simulation" else None
        summary = back_transform(
            smoothed.mean, smoothed.variance, self.fit.scale, spec.moments, spec.band, errors=errors
        )
        return _corrected(summary, self._seasonal_factor, 0.0) if spec.rescale and self.lam != 1 else summary

    @lazy
    def _seasonal_factor(self) -> float:
        sa, _, seasonal = self.smoothed
        original = self.fit.scale.original
        return mean_seasonal_factor(original(sa.mean + seasonal.mean), original(sa.mean), self.fit.model.series.period)


def adjust_series(series: Observations, asked: Spec) -> Adjustment:
    """Resolve and adjust. A λ that we chose is raised, if need be, until the band is bounded at every date."""
    model = resolve(series, asked)
    adjustment = Adjustment.of(model)
    for lam in GRID[model.lam < GRID].tolist() if asked.lam == "auto" else ():
        if np.isfinite(adjustment.sa.upper).all() and np.isfinite(adjustment.trend.upper).all():
            break
        note = (
            f"At the best λ, {number(model.lam)}, the band is unbounded, so the nearest that bounds it was used: "
            f"{number(lam)}."
        )
        adjustment = Adjustment.of(model.at(lam).noting(note))
    return adjustment


def _corrected(summary: Summary, factor: Floats | float, term: Floats | float) -> Summary:
    levels = {name: factor * getattr(summary, name) + term for name in ("mean", "median", "lower", "upper")}
    return replace(summary, sd=factor * summary.sd, **levels)
