"""Can I trust this adjustment? The tests, and what they come to in plain words."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...lazy import lazy
from ...notes import Note
from ...numerics.arrays import Floats
from ...presenting import Presented, Summary, SummarySentence
from ...results.adjustment import Adjustment
from ...significance.residuals import residual_tests
from ...significance.seasonality import kendall_ord, qs, stable_seasonality
from ...significance.spectrum import peak, seasonal_frequencies, trading_day_frequencies
from ...significance.statistic import Statistic
from ...wording import counted, number
from ..forecasting.correlograms import cycle_of
from .band_checks import OF_THE_BAND, independence
from .checks import OF_THE_VALUES
from .high_frequency import checks as high_frequency
from .high_frequency.patterns import measures, with_outliers
from .stability import SlidingSpans, sliding_spans
from .verdict import Check, Tests, Verdict


@dataclass(frozen=True, eq=False, repr=False)
class Diagnosis(Presented):
    """The checks of an adjustment, as `diagnose` returns them."""

    adjustment: Adjustment

    @property
    def residuals(self) -> pd.Series:
        """Standardised one-step prediction errors."""
        return pd.Series(self.adjustment.fit.residuals, index=self.adjustment.series.index(), name="residual")

    @lazy
    def residual_tests(self) -> dict[str, Statistic]:
        fit = self.adjustment.fit
        # One parameter is only a scale.
        spent = high_frequency.NOISE_PARAMETERS.get(fit.model.series.unit, len(fit.parameters) - 1)
        return residual_tests(fit.residuals, cycle_of(fit.model.series), spent)

    @property
    def si_ratios(self) -> pd.DataFrame | None:
        """For X-11: the series without its trend, the values that replaced its extremes, and the seasonal."""
        return self.adjustment.decomposition.extraction.si_ratios

    @property
    def m_statistics(self) -> pd.Series | None:
        """For X-11: M1 to M11, and Q."""
        quality = self.adjustment.decomposition.extraction.quality
        return None if quality is None else quality["value"]

    @property
    def sliding_spans(self) -> SlidingSpans:
        return sliding_spans(self.adjustment)

    @property
    def noisiest_season(self) -> int:
        """Counted from one: the first guess at which season needs a variance of its own."""
        seasons = self.adjustment.series.seasons()
        return int((self.residuals**2).groupby(seasons).mean().idxmax()) + 1

    @property
    def before(self) -> Floats:
        """The transformed series without its outliers, which would drown every test."""
        fit = self.adjustment.fit
        return fit.linearised + fit.model.design.only("calendar") @ fit.estimate.coefficients

    @property
    def after(self) -> Floats:
        """The adjusted series, likewise, at the dates that the model saw."""
        parts, fit = self.adjustment.decomposition, self.adjustment.fit
        kept_in = parts.extraction.effects("sa") @ (fit.estimate.coefficients * ~fit.model.design.of_model)
        after = parts.in_working_units("sa", parts.smoothed("sa").mean - kept_in)
        return np.where(fit.model.sample.observed, after, np.nan)

    @lazy
    def seasonality_tests(self) -> dict[str, tuple[Statistic, Statistic]]:
        """Each test before and after adjustment."""
        series, pair = self.adjustment.series, (self.before, self.after)
        if series.is_high_frequency:
            return {f"{name} (F)": (of(series, pair[0]), of(series, pair[1])) for name, of in measures(series).items()}
        period = series.period
        tests = {
            "QS": [qs(x, period) for x in pair],
            "Kendall-Ord": [kendall_ord(x, period) for x in pair],
            "Stable seasonality (F)": [stable_seasonality(x, period) for x in pair],
            "Seasonal peaks (F)": [peak(x, seasonal_frequencies(period)) for x in pair],
        }
        if weekly := trading_day_frequencies(period):
            tests["Trading-day peaks (F)"] = [peak(x, weekly) for x in pair]
        return {name: (before, after) for name, (before, after) in tests.items()}

    @lazy
    def verdicts(self) -> list[Verdict]:
        checks: tuple[Check, ...]
        if self.adjustment.series.is_high_frequency:
            checks, tests = high_frequency.CHECKS, Tests(self.residual_tests, {}, with_outliers(self.adjustment))
        else:
            checks, tests = (
                (*OF_THE_VALUES, *OF_THE_BAND),
                Tests(self.residual_tests, self.seasonality_tests, self.after),
            )
        return [verdict for check in checks if (verdict := check(self.adjustment, tests))]

    @property
    def independence(self) -> Verdict:
        """That one check, without the cost of the others."""
        return independence(self.adjustment, Tests(self.residual_tests, {}, np.empty(0)))

    @property
    def faults(self) -> list[Verdict]:
        """The failed checks that show the adjusted values to be wrong."""
        return [verdict for verdict in self.verdicts if verdict.is_fault]

    @property
    def doubts(self) -> list[Verdict]:
        """The other failed checks, which leave the values standing."""
        return [verdict for verdict in self.verdicts if not (verdict.passed or verdict.is_fault)]

    def reports(self, note: Note) -> bool:
        """Whether a fault says all that this note does."""
        return any(str(note) in verdict.finding for verdict in self.faults)

    @property
    def finding(self) -> str:
        adjustment, faults, doubts = self.adjustment, self.faults, self.doubts
        subject = f"The adjustment by the {adjustment.description}, at λ = {number(adjustment.lam)},"
        if faults:
            return f"{subject} fails {len(faults) + len(doubts)} of {len(self.verdicts)} checks. {faults[0].finding}"
        if doubts:
            left = counted(len(doubts), "doubt")
            return f"{subject} shows no fault in its values, but leaves {left}. {doubts[0].finding}"
        if warning := next((note for note in adjustment.remarks if note.warns), None):
            return f"{subject} fails no check, but needs care. {warning}"
        return f"{subject} passes all {len(self.verdicts)} checks."

    @property
    def summary(self) -> SummarySentence:
        return SummarySentence.of(self.finding, self)

    @property
    def _in_brief(self) -> str:
        passed = sum(verdict.passed for verdict in self.verdicts)
        return f"{self.adjustment._in_brief}, passes {passed} of {len(self.verdicts)} checks"

    def _summarise(self) -> Summary:
        advice = [f"{verdict.finding} {verdict.advice}" for verdict in (*self.faults, *self.doubts)]
        checks = pd.DataFrame(self.verdicts).set_index("topic")[["passed", "is_fault", "figure"]]
        return Summary(f"Diagnostics for {self.adjustment.series.name}", [self.finding, *advice], {"Checks": checks})
