"""How sure an adjusted series is, and what that means for the way back to its own units."""

from functools import cache

import numpy as np
import pandas as pd

from ...components.figures import lessons as figures
from ...components.figures.theme import INK, Figure, points
from ...models.analyses.teaching.measures import BandTrials, TransformedBack, correction_factors
from ...models.fitting.along_lambda import GRID
from ...models.wording import number
from ...workspace.cache import computed_once
from .lesson import Control, FindLambda, Lesson, is_near, power

# Enough series to tell the two bands apart, in about two seconds.
_TRIALS = 40
_PROMISED = 0.05


@computed_once
def _trials(years: int) -> BandTrials:
    return BandTrials.run(years, _TRIALS)


class HonestBand(Lesson):
    name = "An honest band"
    text = (
        "An adjusted figure is an estimate, so it comes with a *95% band*: a range that should hold the true value "
        "19 times in 20. The usual *plug-in* band takes the fitted model and its λ for the truth. But others fit "
        "nearly as well, so on a short series that band is too narrow. The dashboard’s *full* band allows for them. "
        "These series were made by a computer, so their true adjusted values are known."
    )
    control = Control(
        "Width",
        range(100, 201, 5),
        100,
        {percent: f"{percent}%" for percent in range(100, 201, 25)},
        "{:g}% of the plug-in width".format,
    )
    charts = (
        ("The truth against the band, in one series", "A cross is a date at which the band misses the truth."),
        (f"Dates missed, in {_TRIALS} series", "The curve is drawn as far as you have widened the band."),
    )
    # With so few series, the share of misses is itself uncertain by about this much.
    _NEAR = 0.01

    @property
    def years(self) -> int:
        return self.pick(5, 4, 6)

    @property
    def question(self) -> str:
        return f"These series are {self.years} years long. How wide must their band be to miss only 5%?"

    def show(self, value: float, is_answered: bool) -> tuple[str, list[Figure]]:
        trials = _trials(self.years)
        widths = [width for width in self.control.values if width <= value]
        missed = [100 * trials.missed(width / 100) for width in widths]
        here = np.sum(trials.plug_in[: len(trials.truth)] > value / 100)
        said = (
            f"At {self.control.spoken(value)}, the band misses {here} of this series’ {len(trials.truth)} dates, and "
            f"{missed[-1]:.1f}% of the dates of all {_TRIALS} series."
        )
        return said, [
            figures.widened_band_figure(trials.first.series, trials.first.bands.plug_in.sa, trials.truth, value / 100),
            figures.curves_figure(
                {"Missed": figures.Curve(widths, missed)},
                {"title": "Width", "ticksuffix": "%", "range": [97, 203]},
                {"ticksuffix": "%", "range": [0, 110 * trials.missed(1)]},
                points([value], missed[-1:], "Missed", INK, 14),
                **figures.level_line(100 * _PROMISED, "Promised", INK, xanchor="right"),
            ),
        ]

    def is_right(self, answer: float) -> bool:
        return is_near(_trials(self.years).missed(answer / 100), _PROMISED, self._NEAR)

    @property
    def solution(self) -> str:
        trials = _trials(self.years)
        best = min(self.control.values, key=lambda width: abs(trials.missed(width / 100) - _PROMISED))
        return (
            f"It takes about {self.control.spoken(best)}. With real data there is no truth to try it on. The full "
            f"band needs none, and misses {trials.missed_by_the_full_band:.1%} here."
        )


@cache
def _factors() -> dict[str, pd.DataFrame]:
    cases = ((2.0, 0.1), (2.0, 0.02), (10.0, 0.1))
    return {
        f"m = {median:g}, V = {variance:g}": correction_factors(median, variance, GRID) for median, variance in cases
    }


class MeanOrMedian(FindLambda):
    name = "Mean or median"
    text = (
        "After the transformation, the chances of a true value form a bell curve, whose squared width is its "
        "*variance*, V. Undoing the transformation bends the bell. Its middle stays the *median*, m, with half the "
        "chance on each side. But below λ = 1 the right tail stretches, and pulls the *mean*, or average, above the "
        "median. The dashboard reports the mean. The last two charts show its corrections in three other cases."
    )
    control = power(1)
    lambdas = (0.0, 0.5, 1.5, 0.25, 1.75, -0.1)
    _FACTOR = "A curve stops where there is no usable mean. After Proietti and Riani (2009), Figure {}."
    charts = (
        ("The bell, transformed back", "The higher the curve, the more probable that value."),
        ("Mean ÷ median", _FACTOR.format(1)),
        ("Variance, bent ÷ unbent", f"Unbent is as if undoing were a straight line. {_FACTOR.format(2)}"),
    )
    _SPREAD = 0.3

    @property
    def question(self) -> str:
        mean = TransformedBack.of(self.lam, self._SPREAD).mean
        return f"The median on the left is always 100. At which λ is the mean {mean:.1f}?"

    def show(self, value: float, is_answered: bool) -> tuple[str, list[Figure]]:
        back = TransformedBack.of(value, self._SPREAD)
        said = f"At λ = {number(value)} the median is {back.median:.0f}, and "
        said += f"the mean is {back.mean:.1f}." if back.mean else "the right tail is too long for a usable mean."
        if round(back.at_zero, 2):
            said += f" It counts {back.at_zero:.0%} of the bell as zero, since no value lies below that."
        factors = [
            figures.factor_figure({name: table[moment] for name, table in _factors().items()}, value, limits)
            for moment, limits in (("mean", [0.98, 1.16]), ("variance", [0.95, 1.6]))
        ]
        return said, [figures.density_figure(back), *factors]

    @property
    def solution(self) -> str:
        tail, side = ("right", "below") if self.lam < 1 else ("left", "above")
        return (
            f"The answer is λ = {number(self.lam)}, where the {tail} tail is the longer. To undo the "
            f"transformation and do no more would give the median, which lies {side} the mean."
        )
