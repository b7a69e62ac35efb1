"""What seasonal adjustment is, what the transformation does, and how λ is chosen."""

from functools import cache

import numpy as np

from ...components.figures import lessons as figures
from ...components.figures.likelihood import profile_figure
from ...components.figures.theme import Figure, blank
from ...models import example
from ...models.analyses.teaching import simulated
from ...models.analyses.teaching.measures import Swings, around_the_trend, plain_fit
from ...models.boxcox.transform import boxcox
from ...models.fitting.profile import Profile
from ...models.lazy import lazy
from ...models.series.observations import Observations, observe
from ...models.wording import number
from .lesson import Control, FindLambda, Lesson, is_near, power

_JULY = 6
# A change in the swings that is smaller than this cannot be seen on the chart.
_EVEN = 0.05


@cache
def shipped(name: str, column: str) -> Observations:
    return observe(example(name)[column])


class SeasonalAdjustment(Lesson):
    name = "What seasonal adjustment is"
    text = (
        "A *series* is one figure for each month, here sales of ice cream. It has three parts: a slow *trend*, a "
        "*seasonal pattern* that comes back every year, and *noise*. Sales fall every autumn, so a fall says nothing "
        "about how business is going. *Seasonal adjustment* takes the pattern out. What is left is the *adjusted "
        "series*, in which any month can be compared with any other."
    )
    control = Control(
        "Taken out of July", range(0, 81, 2), 0, {size: str(size) for size in range(0, 81, 20)}, "{:g}".format
    )
    charts = (
        ("Sales, before and after", "The solid line is the dashed one, less the pattern on the right."),
        ("The pattern that is taken out", "Every year, summer months are lowered and winter months are raised."),
    )
    question = "How large is the pattern? Take out more and more, until the yearly waves are gone."

    @property
    def july(self) -> int:
        return self.pick(44, 24, 56, 34, 62, 28, 50)

    def show(self, value: float, is_answered: bool) -> tuple[str, list[Figure]]:
        sales, pattern = simulated.ice_cream(self.july, self.puzzle), simulated.summer_pattern(value)
        adjusted = sales.values - np.resize(pattern, len(sales))
        left = round(around_the_trend(adjusted)[:, _JULY].mean())
        stands = f"{abs(left)} {'above' if left > 0 else 'below'}" if left else "on"
        return f"With {value:g} taken out, the average July lies {stands} the trend.", [
            figures.over_time(sales, {"Adjusted": adjusted, "Sales": sales.values}, {"range": [40, 270]}),
            figures.months_figure(pattern, sales.season_names, {"range": [-85, 85]}),
        ]

    def is_right(self, answer: float) -> bool:
        return is_near(answer, self.july, 4)

    @property
    def solution(self) -> str:
        return (
            f"The pattern adds {self.july} to each July. Without it, a slump in the middle years comes into view. "
            "Take out too much, and the waves come back upside down."
        )


class BoxCox(FindLambda):
    name = "What the transformation does"
    text = (
        "One pattern fits every year only if the *swings*, from a year’s low to its high, keep their size. Often they "
        "grow with the series. So we first *transform* each value y, and undo that after adjusting. The *Box-Cox* "
        "transformation is *z = (y^λ − 1) / λ*, with a power *λ* (lambda) that we choose. λ = 1 changes no shape. A "
        "lower λ squeezes the high values, and at λ = 0 the formula becomes the *log* of y."
    )
    control = power(1)
    lambdas = (0.5, 0.0, -0.5, 0.25, 0.75, 1.5)
    charts = (
        ("Before: airline passengers, y", "In thousands a month. The swings grow as the series does."),
        ("The formula", "The curve turns each y into a z. Each of the two steps raises y by 100."),
        ("After: z", "The same series, transformed with the λ on the slider."),
    )
    _STEPS = ((100.0, 200.0), (500.0, 600.0))

    def _ratio(self, lam: float) -> float:
        low, high = np.diff(boxcox(np.array(self._STEPS), lam)).ravel()
        return float(high / low)

    @property
    def question(self) -> str:
        return f"At which λ is the formula’s upper step {self._ratio(self.lam):.0%} as tall as its lower step?"

    def show(self, value: float, is_answered: bool) -> tuple[str, list[Figure]]:
        series = shipped("air_passengers", "passengers")
        formula = f"(y^{number(value)} − 1) / {number(value)}" if value else "log y"
        said = (
            f"z = {formula}. The upper step is {self._ratio(value):.0%} as tall as the lower, and the swings "
            f"{_course(series, value)}."
        )
        return said, [
            figures.marked_figure(series, [], {}),
            figures.transformation_figure(value, self._STEPS),
            figures.transformed_figure(series, value),
        ]

    @property
    def solution(self) -> str:
        return (
            f"The answer is λ = {number(self.lam)}. The lower λ is, the less a step among high values counts. That "
            "is how a λ below 1 evens out swings that grow with the series."
        )


class GuessLambda(FindLambda):
    name = "Guess λ"
    text = (
        "The right λ makes the swings even. To find it, the dashboard fits a *model*, which describes the transformed "
        "series as trend, pattern and noise. The *likelihood* says how probable the model makes the data. Drawn for "
        "each λ, it is the *profile likelihood*. Its peak is the best λ. The data *accept* every λ that is nearly as "
        "good, and *reject* the others. The cut-off is meant to let the true λ pass 95% of the time."
    )
    control = power(2)
    lambdas = (0.5, 0.0, -0.5, 1.0, 0.25, 1.5, -0.25, 0.75)
    tolerance = 0.15  # as near as the eye can tell
    charts = (
        ("The transformed series", "The series after the Box-Cox transformation, with the λ on the slider."),
        (
            "Profile likelihood",
            "The log of the likelihood at each λ, measured from its peak. The data accept the shaded values, where "
            "the curve is above the cut-off.",
        ),
    )
    question = "This series was built with a hidden λ. Can you find it by eye?"

    @lazy
    def series(self) -> Observations:
        return simulated.rising_series(self.lam, self.puzzle)

    @lazy
    def profile(self) -> Profile:
        return plain_fit(self.series).profile

    def show(self, value: float, is_answered: bool) -> tuple[str, list[Figure]]:
        chart = figures.transformed_figure(self.series, value)
        if not is_answered:
            return f"This is λ = {number(value)}.", [chart, blank("It appears once you have answered.")]
        verdict = "reject" if self.profile.rejects(value) else "accept"
        said = f"At λ = {number(value)} the swings {_course(self.series, value)}, and the data {verdict} it."
        return said, [chart, profile_figure(self.profile, value)]

    @property
    def solution(self) -> str:
        low, high = map(number, self.profile.interval)
        return (
            f"The hidden λ is {number(self.lam)}, and by eye anything within {self.tolerance} of it is good. The "
            f"likelihood peaks at {number(self.profile.estimate)}, and the data accept {low} to {high}."
        )


@cache
def _company_x() -> Profile:
    return plain_fit(shipped("company_x", "sales_as_analysed")).profile


class LogTooFar(FindLambda):
    name = "When the log goes too far"
    text = (
        "Most programs choose between the log and no transformation. But the log can overshoot: swings that grew with "
        "the series then shrink. On the left are a real company’s sales. On the right, after an example by Ansley "
        "(1976), is a straight line plus a fixed pattern, raised to a hidden power. A bar shows each year’s swing."
    )
    control = power(0)
    lambdas = (0.4, 0.8, 0.25, 0.5, 0.2, 0.65)
    _BARS = "Above is the transformed series. Below are its swings, with a line for their steady growth or decline."
    charts = (("Company X’s sales", _BARS), ("A straight line, raised to a power", _BARS))
    question = "Which λ makes the series on the right straight again, with even swings?"

    def show(self, value: float, is_answered: bool) -> tuple[str, list[Figure]]:
        both = _company_x().model.series, simulated.linear_to_a_power(1 / self.lam)
        left, right = (_course(series, value) for series in both)
        said = f"At λ = {number(value)}, Company X’s swings {left}. Those on the right {right}."
        return said, [figures.swings_figure(series, value) for series in both]

    @property
    def solution(self) -> str:
        low, high = map(number, _company_x().interval)
        return (
            f"The power was {number(1 / self.lam)}, and λ = {number(self.lam)}, one over that, undoes it. For Company "
            f"X the data accept {low} to {high}, so not the log."
        )


def _course(series: Observations, lam: float) -> str:
    """What the swings do from the first year to the last."""
    ratio = Swings.of(series, lam).ratio
    if abs(ratio - 1) < _EVEN:
        return "keep their size"
    return f"grow to {ratio:.1f} times their first size" if ratio > 1 else f"shrink to {ratio:.0%} of their first size"
