"""Adding up: the months of a year, and the parts of a total."""

from calendar import month_name

import numpy as np

from ...components.figures import lessons as figures
from ...components.figures.theme import INK, MUTED, Figure, horizontal, label, points
from ...models import compare
from ...models.analyses.aggregation.comparison import Comparison
from ...models.analyses.aggregation.criteria import SIDES, root_mean_square
from ...models.analyses.teaching import simulated
from ...models.analyses.teaching.measures import around_the_trend, power_mean
from ...models.boxcox.transform import boxcox
from ...models.numerics.arrays import Floats
from ...models.wording import number
from ...workspace.cache import computed_once
from .lesson import Control, FindLambda, Lesson, power

_APRIL = 3
# In this order they get the colours that they have on Compare.
_SIDES = SIDES[::-1]
_CLASSICAL_MEANS = {1.0: "arithmetic", 0.0: "geometric", -1.0: "harmonic"}


class EffectsCancel(FindLambda):
    name = "Effects that cancel"
    text = (
        "Here is a year at a beach hotel, with no trend and no noise, so its adjusted series is one flat *level*. A "
        "month’s distance from that level is its *seasonal effect*. The twelve must cancel, but they do so after the "
        "transformation. So the level depends on λ, and only at λ = 1 does the adjusted year add up to the real one. "
        "If the gap is large, the dashboard by default scales the adjusted series to close it."
    )
    control = power(1)
    lambdas = (0.0, 0.5, -1.0, 1.5, -0.5, 0.25)
    charts = (
        ("Guests, and the adjusted level", "The hotel has 1,200 guests a year, or 100 in the average month."),
        ("Seasonal effects, transformed", "At every λ, the bars above zero just cancel those below."),
        ("The level at each λ", "Three values of λ give the three classical means of the twelve months."),
    )

    @property
    def guests(self) -> Floats:
        return simulated.hotel_year(0.8 + 0.1 * (self.puzzle % 5))

    def _total(self, lam: float) -> str:
        return f"{12 * power_mean(self.guests, lam):,.0f}"

    @property
    def question(self) -> str:
        return f"The hotel had 1,200 guests. At which λ does its adjusted year add up to {self._total(self.lam)}?"

    def show(self, value: float, is_answered: bool) -> tuple[str, list[Figure]]:
        guests, months, lambdas = self.guests, month_name[1:], self.control.values
        level, z = power_mean(guests, value), boxcox(guests, value)
        named = f", the months’ {_CLASSICAL_MEANS[value]} mean" if value in _CLASSICAL_MEANS else ""
        said = f"At λ = {number(value)} the level is {level:.1f}{named}. Twelve such months make {self._total(value)}."
        effects, classical = z - z.mean(), {lam: power_mean(guests, lam) for lam in _CLASSICAL_MEANS}
        reach = 1.05 * np.abs(effects).max()
        return said, [
            figures.months_figure(guests, months, {"range": [0, 320]}, **figures.level_line(level, "Level")),
            figures.months_figure(effects, months, figures.UNNUMBERED | {"range": [-reach, reach]}),
            figures.curves_figure(
                {"Level": figures.Curve(lambdas, [power_mean(guests, lam) for lam in lambdas])},
                figures.LAMBDAS,
                {"range": [30, 140]},
                points(list(classical), list(classical.values()), "A classical mean", MUTED, 10, "diamond"),
                points([value], [level], "Level", INK, 14),
                annotations=[
                    label(lam, classical[lam], name.capitalize(), xanchor="left", yanchor="top", xshift=-4, yshift=-4)
                    for lam, name in _CLASSICAL_MEANS.items()
                ],
            ),
        ]

    @property
    def solution(self) -> str:
        gap = power_mean(self.guests, self.lam) / self.guests.mean() - 1
        how = (
            "squeezes the busy months, so the level falls"
            if gap < 0
            else "stretches the busy months, so the level rises"
        )
        return (
            f"The answer is λ = {number(self.lam)}. That {how}: the adjusted year is {abs(gap):.0%} off the real one."
        )


@computed_once
def _book_fair() -> Comparison:
    regions = simulated.book_fair()
    return compare(regions, dict.fromkeys(regions, 1.0), lam=1, calendar="none")


@computed_once
def _unlike_parts() -> tuple[Comparison, Floats]:
    parts, truth = simulated.unlike_parts()
    return compare(parts, dict.fromkeys(parts, 1.0), lam=1, calendar="none", outliers="none"), truth


class AddingUp(Lesson):
    name = "Adding up"
    text = (
        "A total, such as a country’s sales, can be adjusted in two ways. The *direct* way adjusts the total itself. "
        "The *indirect* way adjusts each part and adds them up. They differ, and neither always wins. The first two "
        "examples are from Maravall (2005). The first is drawn as a *spectrum*, which shows how much of a series’ "
        "movement is slow, on the left, and how much is seasonal, on the right. That of noise is flat."
    )
    _EXAMPLES = ("Patterns that cancel", "The book fair", "Unlike parts")
    control = Control(
        "Example",
        range(3),
        0,
        dict(enumerate(_EXAMPLES)),
        lambda example: f"“{AddingUp._EXAMPLES[int(example)]}”",
        is_switch=True,
    )
    charts = (
        ("The parts", "For the book fair, these are two of the eight regions."),
        ("The total", "For the unlike parts, the lines show how far each adjusted total is from the true one."),
    )

    @property
    def example(self) -> int:
        return self.pick(1, 2)

    @property
    def question(self) -> str:
        if self.example == 1:
            return "In which example does the total have a seasonal pattern that no part has?"
        return "In which example is it better to adjust the parts and add them up?"

    def show(self, value: float, is_answered: bool) -> tuple[str, list[Figure]]:
        return (_patterns_that_cancel, _fair, _unlike)[int(value)]()

    def is_right(self, answer: float) -> bool:
        return answer == self.example

    @property
    def solution(self) -> str:
        if self.example == 1:
            return (
                "In each region the book fair is an outlier, and stays in. Only in the total does it come every April."
            )
        return "Unlike parts each need a model of their own, and no one model of their total suits both."


def _patterns_that_cancel() -> tuple[str, list[Figure]]:
    spectra = simulated.opposite_moving_averages()
    curves = {name: figures.Curve(spectra.index.to_numpy(), spectra[name]) for name in spectra}
    total = {"Sum": curves.pop("Sum")}
    x = {"tickvals": [0.04, 0.42], "ticktext": ["Slow", "Seasonal"], "showgrid": False}
    y = {"title": "Spectrum", "range": [-0.2, 4.6]}
    slow, seasonal = spectra["Sum"].iloc[[0, -1]]
    said = (
        f"One part is all trend, the other all pattern. Their sum has {slow:g} at the slow end and {seasonal:g} at "
        "the seasonal: noise, with nothing to adjust."
    )
    return said, [figures.curves_figure(shown, x, y) for shown in (curves, total)]


def _fair() -> tuple[str, list[Figure]]:
    comparison = _book_fair()
    totals = {side.capitalize(): comparison.estimates[side].to_numpy() for side in _SIDES}
    indirect, direct = (number(around_the_trend(total)[:, _APRIL].mean(), 0) for total in totals.values())
    regions = {name: comparison.parts[name].series.values for name in ("Region 3", "Region 6")}
    said = (
        f"Each April a fair is held in another region. Adjusted, the total’s average April is {direct} above its "
        f"trend if direct, and {indirect} if indirect."
    )
    return said, [figures.over_time(comparison.direct.series, shown, {}) for shown in (regions, totals)]


def _unlike() -> tuple[str, list[Figure]]:
    comparison, truth = _unlike_parts()
    errors = {side.capitalize(): comparison.estimates[side].to_numpy() - truth for side in _SIDES}
    indirect, direct = map(root_mean_square, errors.values())
    series, (drifting, noisy) = comparison.direct.series, (part.series.values for part in comparison.parts.values())
    said = (
        "One part’s pattern drifts, and the other part is noisy. The adjusted total’s typical error is "
        f"{direct:.1f} if direct, and {indirect:.1f} if indirect."
    )
    return said, [
        figures.over_time(series, {"Drifting": drifting, "Noisy": noisy}, {}),
        figures.over_time(series, errors, {"title": "Error"}, shapes=[horizontal(0)]),
    ]
