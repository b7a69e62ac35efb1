"""The result of a seasonal adjustment, the same for every engine."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from .. import presenting
from ..boxcox.back import BandedEstimate
from ..engines import engine_of
from ..fitting.choices import Choices
from ..fitting.model import Model
from ..fitting.profile import GRID
from ..lazy import lazy
from ..notes import RAISED_FOR_BAND, Note
from ..selection.resolve import resolve
from ..series.observations import Observations
from ..spec import Spec
from ..wording import number
from .bands import Bands
from .components import Components
from .decomposition import Decomposition
from .plausible import plausible_for
from .remarks import on_adjustment
from .result import Result

# A negative λ has a pole. A series that goes less than this share of the way to it has a bounded band.
_FAR_FROM_POLE = 0.35


@dataclass(frozen=True, eq=False, repr=False)
class Adjustment(Result):
    """A seasonally adjusted series, as `adjust` returns it."""

    @classmethod
    def of(cls, choices: Choices) -> "Adjustment":
        """At the chosen λ, and computed at once, so that any fault is raised here."""
        adjustment = cls(choices, choices.lam)
        adjustment.decomposition.sa  # noqa: B018
        return adjustment

    @classmethod
    def given(cls, model: Model, lam: float) -> "Adjustment":
        """By a model that needs no choosing."""
        return cls.of(Choices.given(model, lam))

    @property
    def description(self) -> str:
        return engine_of(self.model.spec).describe(self.model)

    @lazy
    def decomposition(self) -> Decomposition:
        return Decomposition(self.fit)

    @lazy
    def bands(self) -> Bands:
        return Bands.as_asked(self.decomposition, self.choices.profile)

    @property
    def sa(self) -> BandedEstimate:
        """With its band. For the estimate alone, `decomposition.sa` is quicker."""
        return self.bands.sa

    @property
    def trend(self) -> BandedEstimate:
        return self.bands.trend

    @lazy
    def components(self) -> Components:
        return Components(self.bands)

    @property
    def remarks(self) -> list[Note]:
        return list(on_adjustment(self.choices, self.bands))

    @lazy
    def table(self) -> pd.DataFrame:
        sa, trend = self.sa, self.trend
        columns = {
            "observed": self.series.values,
            "sa": sa.mean,
            "sa_median": sa.median,
            "sa_sd": sa.sd,
            "sa_lower": sa.lower,
            "sa_upper": sa.upper,
            "trend": trend.mean,
            "trend_lower": trend.lower,
            "trend_upper": trend.upper,
        }
        return pd.DataFrame(columns, index=self.series.index())

    def _summarise(self) -> presenting.Summary:
        series, profile = self.series, self.choices.profile
        opening = f"It is adjusted from {series.extent} by the {self.description}, at λ = {number(self.lam)}."
        latest = self.table[["observed", "sa", "sa_lower", "sa_upper", "trend"]].tail(series.period // 2)
        words = [opening, "" if self.model.sample.held else profile.finding, *self.notes]
        return presenting.Summary(
            f"Seasonal adjustment of {series.name}", words, {"Latest values": latest} | self._estimates
        )


def adjust_series(series: Observations, asked: Spec, lam: float | None = None) -> Adjustment:
    """Resolve and adjust, making the two automatic choices that can be made only from a result."""
    adjustment = Adjustment.of(resolve(series, asked, lam))
    if asked.lam == "auto" and lam is None:
        adjustment = _with_bounded_band(adjustment)
    if asked.is_automatic and asked.keep_level == "auto" and adjustment.decomposition.misses_the_level:
        return _with_level_kept(adjustment)
    return adjustment


def _with_bounded_band(adjustment: Adjustment) -> Adjustment:
    """A λ that we chose is raised, if need be, until the band is bounded at every date."""
    best = adjustment.choices
    for lam in GRID[best.lam < GRID].tolist():
        if _is_bounded(adjustment):
            break
        adjustment = Adjustment.of(best.at(lam).noting(RAISED_FOR_BAND(best=number(best.lam), used=number(lam))))
    return adjustment


def _is_bounded(adjustment: Adjustment) -> bool:
    """By the full band, whichever was asked for, so that the estimate is the same with both."""
    parts = adjustment.decomposition
    nearness = max(-adjustment.lam, 0.0) * parts.smoothed("sa").mean.max()
    if nearness < _FAR_FROM_POLE and not (parts.sa.no_mean | parts.trend.no_mean).any():
        return True
    full = Bands(parts, plausible_for(adjustment.choices.profile))
    return bool(np.isfinite([full.sa.upper, full.trend.upper]).all())


def _with_level_kept(adjustment: Adjustment) -> Adjustment:
    """Unless that would not help, as when the series changes sign."""
    kept = Adjustment.of(adjustment.choices.corrected(keep_level=True))
    return kept if kept.decomposition.missed_totals < adjustment.decomposition.missed_totals else adjustment
