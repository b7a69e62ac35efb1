"""Holidays that move, and figures that are revised."""

from calendar import month_name
from datetime import date
from functools import cache

import numpy as np
from dateutil.easter import easter

from ...components.figures import lessons as figures
from ...components.figures import theme
from ...components.figures.theme import INK, Figure
from ...models.analyses.aggregation.criteria import root_mean_square
from ...models.analyses.teaching import simulated
from ...models.analyses.teaching.measures import march_less_april, plain_fit
from ...models.lazy import lazy
from ...models.numerics.arrays import Floats
from ...models.results.adjustment import Adjustment
from ...models.series.observations import Observations
from ...models.wording import counted, number
from .first_steps import shipped
from .lesson import Control, Lesson, is_near


def _adjusted(series: Observations, lam: float, **options: object) -> Floats:
    return Adjustment.of(plain_fit(series, lam, **options)).decomposition.sa.mean


class Holidays(Lesson):
    name = "Holidays that move"
    text = (
        "Christmas is always in December, so the seasonal pattern covers it. Easter moves between March and April, "
        "and the sales of chocolate move with it. A pattern that is the same every year then leaves March too high "
        "and April too low, or the reverse. The cure is a *calendar effect*: the model counts how many of the "
        "shopping days before Easter fall in each month, and takes their sales out too."
    )
    control = Control(
        "Shopping days",
        range(26),
        0,
        {days: str(days or "None") for days in range(0, 26, 5)},
        lambda days: counted(int(days), "day"),
    )
    charts = (
        ("Adjusted sales of chocolate", "A spike up beside a spike down is Easter’s shopping, left in the series."),
        ("Adjusted March less April", "A dot for each year, at its date of Easter. All should lie near zero."),
    )
    question = "For how many days before Easter do people shop? Move until the spikes are gone."

    @property
    def window(self) -> int:
        return self.pick(14, 7, 18, 10, 5, 21)

    @lazy
    def sales(self) -> Observations:
        return simulated.chocolate(self.window, self.puzzle)

    def _without_easter(self, days: float) -> Floats:
        return _adjusted(self.sales, 1.0, calendar=[f"easter[{days:g}]"] if days else [])

    @lazy
    def _furthest_off(self) -> list[Floats]:
        """These set the axes, so that they hold still."""
        return [self._without_easter(days) for days in (0, 1, self.control.values[-1])]

    def _gap(self, days: float) -> str:
        return f"{root_mean_square(march_less_april(self._without_easter(days))):.1f}"

    def show(self, value: float, is_answered: bool) -> tuple[str, list[Figure]]:
        adjusted = self._without_easter(value)
        gaps = march_less_april(adjusted)
        years = simulated.FIRST_YEAR + np.arange(len(gaps))
        days = np.array([(easter(year) - date(year, 3, 31)).days for year in years])
        worst = self._furthest_off
        allowed = f"{self.control.spoken(value)} of shopping" if value else "no calendar effect"
        return f"With {allowed}, the adjusted March and April typically differ by {root_mean_square(gaps):.1f}.", [
            figures.over_time(self.sales, {"Adjusted": adjusted}, {"range": theme.padded_range(*worst)}),
            figures.easter_figure(days, gaps, 1.1 * max(np.abs(march_less_april(each)).max() for each in worst)),
        ]

    def is_right(self, answer: float) -> bool:
        return is_near(answer, self.window, 1)

    @property
    def solution(self) -> str:
        return (
            f"They shop for {self.window} days. Allowing for that cuts the typical difference from {self._gap(0)} to "
            f"{self._gap(self.window)}. The dashboard tests for Easter and other holidays by itself."
        )


@cache
def _as_known_then(months: int) -> Floats:
    """The airline series as it would have been adjusted from its first months alone."""
    series = shipped("air_passengers", "passengers")
    return _adjusted(Observations(series.values[:months], series.timeline, series.name), 0.0)


class Revisions(Lesson):
    name = "Why the latest figure is revised"
    text = (
        "The seasonal pattern drifts over the years, so it is never known, only *estimated*. An old month’s "
        "*estimate* rests on the years on both sides of it. The latest month has only the past. Is a high value "
        "news, noise, or a pattern that is changing? Later months tell, and each one changes the adjusted figure a "
        "little. That is a *revision*, and it comes although no value in the data was wrong."
    )
    control = Control(
        "Months later",
        range(37),
        0,
        {months: str(months) for months in range(0, 37, 6)},
        lambda months: f"month {months:g}",
    )
    charts = (
        ("Adjusted airline passengers", "In thousands. The dot is the month in question, as it is now estimated."),
        ("Revisions since then", "How far the later months have moved each earlier figure. The last bar is the dot’s."),
        ("That month’s figure", "Each step is the revision that one more month of data brings."),
    )
    # Two revisions that are this close look alike on the chart.
    _AS_LARGE = 0.9

    @property
    def position(self) -> int:
        """A month of the seventh to the ninth year, which have six years before them and three after."""
        return 72 + 7 * self.puzzle % 36

    @property
    def date(self) -> str:
        return shipped("air_passengers", "passengers").spoken(self.position)

    @lazy
    def path(self) -> Floats:
        """The month's adjusted figure, after each number of later months."""
        return np.array(
            [_as_known_then(self.position + 1 + int(later))[self.position] for later in self.control.values]
        )

    def _revisions(self, later: float) -> Floats:
        """Of this month's figure and of all before it, in %."""
        first = _as_known_then(self.position + 1)
        return 100 * (_as_known_then(len(first) + int(later))[: len(first)] / first - 1)

    @lazy
    def _largest_revision(self) -> float:
        return max(np.abs(self._revisions(later)).max() for later in self.control.values)

    @property
    def question(self) -> str:
        return f"Which later month revises the adjusted figure for {self.date} the most?"

    def show(self, value: float, is_answered: bool) -> tuple[str, list[Figure]]:
        series, t, later = shipped("air_passengers", "passengers"), self.position, int(value)
        path, x = self.path[: later + 1], theme.dates(series)
        said = f"{self.date} is first estimated at {path[0]:.1f}."
        if later:
            said += (
                f" Month {later}, {series.spoken(t + later)}, moves it by {number(path[-1] - path[-2], 1)}. It now "
                f"stands at {path[-1]:.1f}, revised by {number(100 * (path[-1] / path[0] - 1), 1)}% in all."
            )
        now, longest = _as_known_then(t + 1 + later), _as_known_then(t + len(self.path))
        return said, [
            figures.curves_figure(
                {"Adjusted": figures.Curve(x[: len(now)], now)},
                theme.date_axis(series, range=[x[0], x[len(longest) - 1]], nticks=5),
                {"range": theme.padded_range(longest)},
                theme.points([x[t]], path[-1:], self.date, INK, 14),
            ),
            figures.revisions_figure(series, self._revisions(later), 1.05 * self._largest_revision),
            figures.curves_figure(
                {"Its figure": figures.Curve(np.arange(later + 1), path)},
                {"title": "Months later", "range": [-1, len(self.path)], "dtick": 6},
                {"range": theme.padded_range(self.path, margin=0.15)},
                theme.points([later], path[-1:], self.date, INK, 14),
            ),
        ]

    def is_right(self, answer: float) -> bool:
        sizes = np.abs(np.diff(self.path, prepend=self.path[0]))
        return bool(sizes[int(answer)] >= self._AS_LARGE * sizes.max())

    @property
    def solution(self) -> str:
        steps = np.diff(self.path)
        later = int(np.abs(steps).argmax()) + 1
        why = "The months next to it show whether its move was news or noise."
        if later % 12 == 0:
            why = f"It is another {month_name[self.position % 12 + 1]}, and shows what is usual for that season."
        elif later > 3:
            why = "Even so late, each month adds to what is known of the pattern."
        return f"Month {later} moves it most, by {number(steps[later - 1], 1)}. {why}"
