"""The forward search: which dates a choice of λ rests on."""

from calendar import month_name
from itertools import count

import numpy as np

from ...components.figures import lessons as figures
from ...components.figures.theme import Figure
from ...models.analyses.forward_search.search import SCORE_LIMIT, Search, search
from ...models.analyses.teaching import simulated
from ...models.analyses.teaching.measures import plain_fit, share_rejecting
from ...models.fitting.profile import Profile
from ...models.lazy import lazy
from ...models.series.observations import Observations
from ...models.wording import number
from ..common.state import fan
from .lesson import Control, Lesson

_MONTHS, _WRONG_BY = 120, 3.0
# The share of a search's steps in which one season's dates can all enter, and then some.
_LAST_STEPS = 0.2
_FAN = (
    "The higher a curve, the more the dates so far want a larger λ than its own. Below zero they want a smaller one. "
    "Outside the grey zone they reject it."
)


def _ending(search: Search) -> str:
    score = search.steps.scores[-1]
    return f"{number(score, 1)}, {'outside' if abs(score) > SCORE_LIMIT else 'inside'} the zone"


def _date(position: float) -> str:
    year, month = divmod(int(position), 12)
    return f"{month_name[month + 1]} {simulated.FIRST_YEAR + year}"


class OneBadMonth(Lesson):
    name = "One bad month"
    text = (
        "The log is right for this series, but one value is wrong: an *outlier*. The likelihood takes it at its word. "
        "The *forward search* does not. It starts from the dates that fit best and adds the others one by one, so "
        "the worst come last. At each step a *score* tests a λ, and accepts it inside the grey zone. The scores of "
        "several λ make the *fan plot*. If a curve jumps at its end, the last dates decide."
    )
    control = Control("The bad month", range(_MONTHS), 66, {t: _date(t)[-4:] for t in range(0, _MONTHS, 24)}, _date)
    charts = (
        ("Click to move the outlier", "The dot is three times what it should be."),
        ("Profile likelihood", "How well each λ fits, with the outlier and without it. Each peak is a best λ."),
        ("Fan plot", _FAN),
    )
    _LITTLE = 0.15
    question = f"Not every outlier sways λ. Find a month in which this one moves the best λ by {_LITTLE} or less."

    @lazy
    def clean(self) -> Profile:
        """The first draw in which the log is accepted all through the search, as the text says that it is right."""
        draw = self.pick(simulated.rising_series, simulated.falling_series)
        fits = (plain_fit(draw(0.0, seed)) for seed in count(100 * self.puzzle))
        return next(
            fit.profile for fit in fits if not fit.profile.rejects(0.0) and not share_rejecting(search(fit.model, 0.0))
        )

    def _spoiled(self, position: float) -> Profile:
        return plain_fit(simulated.with_bad_month(self.clean.model.series, int(position), _WRONG_BY)).profile

    def show(self, value: float, is_answered: bool) -> tuple[str, list[Figure]]:
        spoiled = self._spoiled(value)
        series, searches = spoiled.model.series, fan(spoiled.model, (0.0, -0.5, 0.5))
        log = searches[0]
        enters = "It enters last" if log.order[-1] == value else f"The last to enter is {_date(log.order[-1])}"
        said = (
            f"{_date(value)} takes the best λ from {number(self.clean.estimate)} to {number(spoiled.estimate)}. "
            f"{enters}, and takes the log’s score from {number(log.steps.scores[-2], 1)} to {_ending(log)}."
        )
        return said, [
            figures.marked_figure(series, [int(value)], {"range": [0, 3.1 * self.clean.model.series.values.max()]}),
            figures.profiles_figure({"With it": spoiled.outline, "Without": self.clean.outline}),
            figures.scores_figure({f"λ = {number(each.lam)}": each for each in searches}),
        ]

    def is_right(self, answer: float) -> bool:
        """By the two decimals that the student reads."""
        return abs(round(self._spoiled(answer).estimate, 2) - round(self.clean.estimate, 2)) < self._LITTLE + 1e-9

    @lazy
    def _harmless(self) -> int:
        # The likeliest are those whose true and wrong values lie evenly about the series' middle, in logs.
        logs = np.log(self.clean.model.series.values)
        return int(next(filter(self.is_right, np.abs(logs + np.log(_WRONG_BY) / 2 - logs.mean()).argsort())))

    @property
    def solution(self) -> str:
        return (
            "A low λ hides an outlier among high values, and a high λ one among low values. In between, as in "
            f"{_date(self._harmless)}, no λ hides it, so it hardly pulls."
        )


class OneBadSeason(Lesson):
    name = "One bad season"
    text = (
        "A *season* is one month of the year, such as all the Mays. Here eleven follow the log. In the twelfth the "
        "factory partly closes, by a different amount each year. The *plain* search leaves such dates to the end, so "
        "their *season count* lags. The *proportional* search takes all seasons in step, so it meets them early. It "
        "is no cure: both searches end with all the dates, and the same score."
    )
    control = Control(
        "Season left out",
        range(13),
        0,
        {month: month_name[month][:3] or "None" for month in range(13)},
        lambda month: month_name[int(month)] or "no season",
    )
    charts = (
        ("The factory’s output", "Dots mark the season that you leave out."),
        ("Season counts", "How many dates of each season the plain search has taken in, when none is left out."),
        ("Scores of the log", f"Without the season that you leave out. {_FAN}"),
    )
    question = "One season makes the data reject the log. Leave it out, and the log is accepted. Which is it?"

    @property
    def season(self) -> int:
        return self.pick(7, 1, 11, 4, 9, 2, 6)

    @lazy
    def whole(self) -> Search:
        """The plain search, on the first draw of which the lesson is true: that season enters late, and alone decides.

        In other draws its troughs happen to pull both ways, or the two that the search starts with decide at once.
        """
        for seed in count(100 * self.puzzle):
            found = search(plain_fit(simulated.with_erratic_season(self.season, seed)).model, 0.0)
            if found.counts.sum(axis=0).argmin() != self.season or share_rejecting(found) > _LAST_STEPS:
                continue
            scores = [found.steps.scores[-1], *map(found.score_without, range(12))]
            # With room to spare, so that a curve's end is plainly on one side of the zone's edge.
            sides = np.abs(scores) / SCORE_LIMIT
            if sides[1 + self.season] < 0.8 and np.delete(sides, 1 + self.season).min() > 1.2:
                break
        return found

    def show(self, value: float, is_answered: bool) -> tuple[str, list[Figure]]:
        series, season = self.whole.series, int(value) - 1
        is_out = series.seasons() == season
        # Dates on which it is closed have no say in the model.
        rest = Observations(np.where(is_out, 0.0, series.values), series.timeline, series.name)
        model = plain_fit(rest, zeros="closed").model
        plain, proportional = (fan(model, [0.0], kind)[0] for kind in (False, True))
        said = (
            f"{f'Without {month_name[season + 1]}' if value else 'With every season'}, the plain search rejects the "
            f"log at {share_rejecting(plain):.0%} of its steps, and the proportional at "
            f"{share_rejecting(proportional):.0%}. Both end at {_ending(plain)}."
        )
        return said, [
            figures.marked_figure(series, np.flatnonzero(is_out).tolist(), {}),
            figures.counts_figure(self.whole, season if value else None),
            figures.scores_figure({"Plain": plain, "Proportional": proportional}, showlegend=True),
        ]

    def is_right(self, answer: float) -> bool:
        return answer == self.season + 1

    @property
    def solution(self) -> str:
        name, each = month_name[self.season + 1], self.whole.counts[-1, self.season]
        late = (self.whole.series.seasons()[self.whole.order[-each:]] == self.season).sum()
        return (
            f"Of the last {each} dates to enter the plain search, {late} are in {name}. The rejection "
            "of the log rests on that season alone."
        )
