"""The result of a seasonal adjustment, the same for every engine."""

from dataclasses import dataclass

import pandas as pd

from .. import presenting
from ..engines import engine_of
from ..families.back import BandedEstimate
from ..fitting.choices import Choices
from ..fitting.model import Model
from ..lazy import lazy
from ..notes import Note
from ..wording import number
from .bands import Bands
from .components import Components
from .decomposition import Decomposition
from .factors import factors_of
from .latest import Latest
from .remarks import on_adjustment
from .result import Result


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

    @lazy
    def factors(self) -> pd.DataFrame:
        """`seasonal`, `calendar` and `combined`, to a year ahead: ratios for a positive amount, or else differences."""
        return factors_of(self.decomposition)

    @lazy
    def latest(self) -> Latest:
        """What the series did lately. It prints as three sentences."""
        return Latest(self.choices, self.components.changes)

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
        latest = self.table[["observed", "sa", "sa_lower", "sa_upper", "trend"]].tail(series.timeline.latest)
        words = [self.latest.finding, opening, "" if self.model.sample.held else profile.finding, *self.notes]
        return presenting.Summary(
            f"Seasonal adjustment of {series.name}", words, {"Latest values": latest} | self._estimates
        )
