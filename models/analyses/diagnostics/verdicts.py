"""Can I trust this adjustment? The tests, and what they come to in plain words."""

from dataclasses import dataclass

import pandas as pd

from ...lazy import lazy
from ...numerics.arrays import Floats
from ...results.adjustment import Adjustment
from ...significance.residuals import residual_tests
from ...significance.seasonality import is_seasonal, kendall_ord, qs, stable_seasonality
from ...significance.spectrum import peak, seasonal_frequencies, trading_day_frequencies
from ...significance.statistic import Statistic
from ...wording import number, p_text

# With this many checks, a 5% level would fault one sound adjustment in three.
LEVEL = 0.01


@dataclass(frozen=True)
class Verdict:
    topic: str
    passed: bool
    finding: str
    figure: str
    advice: str  # what to try; empty if it passed


def _verdict(topic: str, passed: bool, good: str, bad: str, figure: str, advice: str) -> Verdict:
    return Verdict(topic, bool(passed), good if passed else bad, figure, "" if passed else advice)


@dataclass(frozen=True, eq=False)
class Diagnosis:
    adjustment: Adjustment

    @property
    def residuals(self) -> pd.Series:
        """Standardised one-step prediction errors."""
        return pd.Series(self.adjustment.fit.residuals, index=self.adjustment.table.index, name="residual")

    @lazy
    def residual_tests(self) -> dict[str, Statistic]:
        fit = self.adjustment.fit
        # One parameter is only a scale.
        return residual_tests(fit.residuals, fit.model.series.period, len(fit.parameters) - 1)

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
        """The adjusted series, likewise."""
        parts = self.adjustment.decomposition
        return parts.in_working_units("sa", parts.smoothed("sa").mean - (parts.fit.z - self.before))

    @lazy
    def seasonality_tests(self) -> dict[str, tuple[Statistic, Statistic]]:
        """Each test before and after adjustment."""
        period, pair = self.adjustment.series.period, (self.before, self.after)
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
        return [*self._on_seasonality(), *self._on_residuals(), self._on_outliers(), *self._on_lambda()]

    @property
    def summary(self) -> str:
        failed = [verdict for verdict in self.verdicts if not verdict.passed]
        subject = (
            f"The adjustment by the {self.adjustment.model.fitter.description}, at λ = {number(self.adjustment.lam)},"
        )
        if not failed:
            return f"{subject} passes all {len(self.verdicts)} checks."
        return f"{subject} fails {len(failed)} of {len(self.verdicts)} checks. {failed[0].finding}"

    def _on_seasonality(self) -> list[Verdict]:
        fit, tests = self.adjustment.fit, self.seasonality_tests
        found = min(("QS", "Stable seasonality (F)"), key=lambda name: tests[name][0].p_value)
        left = min(("QS", "Kendall-Ord"), key=lambda name: tests[name][1].p_value)
        verdicts = [
            _verdict(
                "seasonality",
                is_seasonal(fit.linearised, fit.model.series.period),
                "The series is seasonal.",
                "No seasonality was found.",
                f"{found.removesuffix(' (F)')}, {p_text(tests[found][0].p_value)}",
                "Leave the series as it is.",
            ),
            _verdict(
                "seasonality left",
                tests[left][1].p_value >= LEVEL,
                "No seasonality is left after adjustment.",
                "Some seasonality is left after adjustment.",
                f"{left}, {p_text(tests[left][1].p_value)}",
                "Try the other method, or a span that starts after the pattern last changed.",
            ),
        ]
        if "Trading-day peaks (F)" in tests:
            p_value = tests["Trading-day peaks (F)"][1].p_value
            verdicts.append(
                _verdict(
                    "calendar left",
                    p_value >= LEVEL,
                    "No trading-day effect is left.",
                    "A trading-day effect is left.",
                    f"Spectral peaks, {p_text(p_value)}",
                    "Set the calendar to full, and choose the country’s holidays.",
                )
            )
        return verdicts

    def _on_residuals(self) -> list[Verdict]:
        independence, normality = (self.residual_tests[name].p_value for name in ("ljung_box", "jarque_bera"))
        return [
            _verdict(
                "independence",
                independence >= LEVEL,
                "The model’s errors look random.",
                "The model’s errors follow a pattern, so the band may be the wrong width.",
                f"Ljung-Box, {p_text(independence)}",
                "Try the other method, more calendar effects, or a shorter span.",
            ),
            _verdict(
                "normality",
                normality >= LEVEL,
                "The errors are close to normal, as the band assumes.",
                "The errors are not normal, so the band may mislead.",
                f"Jarque-Bera, {p_text(normality)}",
                "Move λ to its best value, or lower the outlier threshold.",
            ),
        ]

    def _on_outliers(self) -> Verdict:
        model = self.adjustment.model
        count, n = len(model.outliers), model.sample.count
        return _verdict(
            "outliers",
            not model.has_many_outliers,
            "Outliers are few." if count else "No observation is treated as an outlier.",
            "There are many outliers, which suggests that the model does not suit the series.",
            f"{count} in {n} {model.series.unit}s",
            "Look for a break in the series, and analyse the span after it.",
        )

    def _on_lambda(self) -> list[Verdict]:
        model, lam = self.adjustment.model, self.adjustment.lam
        if model.sample.obstacle:
            return []
        profile = self.adjustment.choices.profile
        low, high = profile.interval
        return [
            _verdict(
                "lambda",
                not profile.rejects(lam),
                f"The data accept λ = {number(lam)}.",
                f"The data reject λ = {number(lam)}.",
                f"95% interval {number(low)} to {number(high)}",
                f"Move λ towards {number(profile.estimate)}.",
            )
        ]
