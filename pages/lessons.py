"""The lessons: for each, one question, one control, and charts drawn from the real models."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Any

import numpy as np
from dash import dcc, html
from pydantic import Field

from ..components.blocks import switch
from ..components.explanations import FAN, PROFILE, SEASONS
from ..components.figures import lessons as figures
from ..components.figures.comparison import SIDE_COLOURS, comparison_figure, part_figure
from ..components.figures.components import lines_figure
from ..components.figures.likelihood import profile_figure
from ..components.figures.search import fan_figure, season_figure
from ..components.figures.theme import GREEN, GREY, INK, Figure, blank
from ..components.power_slider import power_slider
from ..models import compare, example
from ..models.analyses import teaching
from ..models.analyses.aggregation.comparison import Comparison
from ..models.analyses.aggregation.criteria import SIDES, root_mean_square
from ..models.analyses.forward_search.search import USUAL_LAMBDAS
from ..models.errors import InputError
from ..models.fitting.along_lambda import GRID
from ..models.fitting.choices import Choices
from ..models.numerics.arrays import Floats
from ..models.results.adjustment import Adjustment
from ..models.selection.resolve import resolve
from ..models.series.observations import Observations, observe
from ..models.spec import Name, Spec
from ..models.strict import Strict
from ..models.wording import number
from .common.state import fan

_MONTHS = 120
# Enough series to tell the two bands apart, in about two seconds.
_TRIALS, _TRIAL_YEARS = 40, (5, 12)


class Position(Strict):
    """Where a lesson's controls stand."""

    lesson: Name
    value: float = Field(ge=-1, le=_MONTHS - 1)
    reveals: int = Field(0, ge=0)  # odd while the answer shows; every second click brings a new series

    @property
    def lam(self) -> float:
        if self.value > 2:
            raise InputError("λ must be from −1 to 2.")
        return self.value


@dataclass(frozen=True)
class Lesson:
    number: str
    name: str
    question: str
    text: str
    control_name: str
    control: Callable[[], Any]
    charts: tuple[tuple[str, str], ...]  # title, and how to read it
    answer: Callable[[Position], tuple[str, list[Figure]]]


@lru_cache(maxsize=32)
def _plain(series: Observations) -> Choices:
    return resolve(series, Spec(lam=0.0, calendar=(), outliers=()))


@cache
def _company_x() -> Observations:
    return observe(example("company_x")["sales"])


def _swings(series: Observations, lam: float) -> str:
    ratio = teaching.swing_ratio(series, lam)
    return f"{ratio:.1f} times as large at the end as at the start"


def _guess(at: Position) -> tuple[str, list[Figure]]:
    game, revealed = divmod(at.reveals, 2)
    truth = teaching.HIDDEN_LAMBDAS[game % len(teaching.HIDDEN_LAMBDAS)]
    series = teaching.rising_series(truth, game)
    chart = figures.transformed_figure(series, at.lam)
    if not revealed:
        return f"At λ = {number(at.lam)} the swings are {_swings(series, at.lam)}.", [
            chart,
            blank("Make your guess, then press Reveal."),
        ]
    profile = _plain(series).profile
    verdict = "rejected" if profile.rejects(at.lam) else "accepted"
    answer = (
        f"The truth is λ = {number(truth)}. The likelihood peaks at {number(profile.estimate)}, and your "
        f"{number(at.lam)} is {verdict}."
    )
    return answer, [chart, profile_figure(profile, at.lam)]


def _too_far(at: Position) -> tuple[str, list[Figure]]:
    both = _company_x(), teaching.linear_to_a_power()
    answer = (
        f"At λ = {number(at.lam)}, Company X’s swings are {_swings(both[0], at.lam)}; the other’s, "
        f"{teaching.swing_ratio(both[1], at.lam):.1f} times."
    )
    return answer, [figures.transformed_figure(series, at.lam) for series in both]


def _bad_month(at: Position) -> tuple[str, list[Figure]]:
    clean, position = teaching.rising_series(0.0, seed=1), max(int(at.value), 0)
    spoiled = teaching.with_bad_month(clean, position)
    before, after = _plain(clean).profile, _plain(spoiled).profile
    searches = fan(after.model, USUAL_LAMBDAS)
    last = spoiled.spoken(searches[USUAL_LAMBDAS.index(0.0)].steps.entered[-1])
    answer = (
        f"Tripling {spoiled.spoken(position)} moves the best λ from {number(before.estimate)} to "
        f"{number(after.estimate)}. "
        f"In the search for the log, the last to enter is {last}."
    )
    return answer, [
        figures.planted_figure(spoiled, position),
        figures.two_profiles_figure(before.curve, after.curve),
        fan_figure(searches),
    ]


def _bad_season(at: Position) -> tuple[str, list[Figure]]:
    series, proportional = teaching.with_erratic_august(), bool(at.value)
    searches = fan(_plain(series).model, USUAL_LAMBDAS, proportional)
    log = searches[USUAL_LAMBDAS.index(0.0)]
    augusts = int((series.seasons()[log.steps.entered[-15:]] == 7).sum())
    answer = (
        f"In the {'proportional' if proportional else 'plain'} search for the log, {augusts} of the last 15 to enter "
        "are Augusts."
    )
    return answer, [
        lines_figure(series, {"Output": series.to_series()}, (INK,)),
        fan_figure(searches),
        season_figure(log),
    ]


@cache
def _factors() -> dict[str, Any]:
    cases = ((2.0, 0.02), (2.0, 0.1), (10.0, 0.1))
    return {
        f"ŷ = {median:g}, V = {variance:g}": teaching.correction_factors(median, variance, GRID)
        for median, variance in cases
    }


def _mean_or_median(at: Position) -> tuple[str, list[Figure]]:
    density, median, mean = teaching.pushed_normal(at.lam)
    rest = "there is no usable mean: the right tail is too long" if mean is None else f"the mean is {mean:.1f}"
    factors = [
        figures.factor_figure({name: table[moment] for name, table in _factors().items()}, at.lam, limits)
        for moment, limits in (("mean", [0.98, 1.16]), ("variance", [0.95, 1.6]))
    ]
    return f"At λ = {number(at.lam)} the median is {median:.0f}, and {rest}.", [
        figures.density_figure(density, median, mean),
        *factors,
    ]


def _cancelling(at: Position) -> tuple[str, list[Figure]]:
    year, means = teaching.seasonal_year(Adjustment.of(_plain(_company_x())).at(at.lam))
    exact = [name for name, value in means.items() if np.isclose(value, 100)]
    which = (
        f"the {exact[0].lower()} mean"
        if exact
        else f"the mean of order {number(at.lam)}, which is none of the classical three,"
    )
    return f"At λ = {number(at.lam)}, {which} of the twelve months is exactly the level, 100.", [
        figures.year_figure(year, _company_x().season_names),
        figures.means_figure(means),
    ]


@cache
def _book_fair() -> Comparison:
    regions = teaching.book_fair()
    return compare(regions, dict.fromkeys(regions, 1.0), lam=1, calendar="none")


@cache
def _unlike_parts() -> tuple[str, Comparison, dict[str, Floats]]:
    parts, truth = teaching.unlike_parts()
    comparison = compare(parts, dict.fromkeys(parts, 1.0), lam=1, calendar="none", outliers="none")
    errors: dict[str, Floats] = {side: comparison.estimates[side].to_numpy() - truth for side in SIDES}
    direct, indirect = map(root_mean_square, errors.values())
    answer = (
        "Indirect wins. One part is quiet with a moving pattern, the other noisy with a fixed one, and no single "
        f"filter suits both. The typical error is {direct:.1f} for direct and {indirect:.1f} for indirect."
    )
    return answer, comparison, errors


def _adding_up(at: Position) -> tuple[str, list[Figure]]:
    if at.value == 2:
        answer, comparison, errors = _unlike_parts()
        series, parts = comparison.direct.series, {name: p.series.to_series() for name, p in comparison.parts.items()}
        return answer, [lines_figure(series, parts, (GREEN, GREY)), figures.errors_figure(series, errors, SIDE_COLOURS)]
    if not at.value:
        spectra = teaching.opposite_moving_averages()
        answer = (
            "One half-yearly series is all trend and the other all seasonal, yet their sum is white noise. Adjusting "
            "the parts removes a seasonality that the total does not have."
        )
        return answer, [figures.spectra_figure(spectra.iloc[:, :2]), figures.spectra_figure(spectra.iloc[:, 2:])]
    comparison = _book_fair()
    gap = -comparison.table["difference"].iloc[3::12].mean()
    answer = (
        "Direct wins. A fair moves to a new region each April. In each region it is an outlier and stays in, so the "
        f"indirect total keeps an April peak of {gap:.0f}, which direct adjustment removes."
    )
    return answer, [part_figure(comparison.parts["Region 4"]), comparison_figure(comparison)]


@cache
def _band_trials(years: int) -> tuple[Adjustment, Floats, dict[str, float]]:
    return teaching.band_trials(years, _TRIALS)


def _honest_band(at: Position) -> tuple[str, list[Figure]]:
    years = _TRIAL_YEARS[bool(at.value)]
    adjustment, truth, covered = _band_trials(years)
    answer = (
        f"On {_TRIALS} series of {years} years, the plug-in band holds the truth at {covered['Plug-in']:.1%} of "
        f"dates, and the full band at {covered['Full']:.1%}."
    )
    return answer, [
        figures.plausible_fits_figure(adjustment, teaching.plausible_adjustments(adjustment)),
        figures.truth_figure(adjustment, truth),
        figures.coverage_figure(covered),
    ]


def _slider(value: float) -> Callable[[], Any]:
    return lambda: power_slider("lesson-control", value)


def _switch(*names: str) -> Callable[[], Any]:
    return lambda: switch("lesson-control", dict(enumerate(names)))


def _month_slider() -> dcc.Slider:
    marks: Any = {month: str(2010 + month // 12) for month in range(0, _MONTHS, 24)}
    return dcc.Slider(
        id="lesson-control",
        min=0,
        max=_MONTHS - 1,
        step=1,
        value=114,
        marks=marks,
        included=False,
        updatemode="drag",
        allow_direct_input=False,
    )


_TRANSFORMED = "The series after the Box-Cox transformation with the λ on the slider."
_FACTOR = (
    "ŷ is the median, and V the variance on the transformed scale. A curve stops where no usable mean exists. After "
    "Proietti and Riani’s Figures 1 and 2."
)

LESSONS = {
    "guess-lambda": Lesson(
        "1",
        "Guess λ",
        "Can you find the hidden λ?",
        "This series was built by adding a trend and a fixed seasonal pattern on a secret scale. Move λ until the "
        "swings are the same size all along: λ = 1 is the series as it is, and 0 its log. Then reveal the truth, and "
        "what the likelihood makes of it.",
        "λ",
        lambda: [
            power_slider("lesson-control", 1),
            html.Button("Reveal", id="reveal", n_clicks=0, className="primary"),
        ],
        (("The transformed series", _TRANSFORMED), PROFILE),
        _guess,
    ),
    "log-too-far": Lesson(
        "2",
        "When the log goes too far",
        "The swings grow with the level. Is the log the cure?",
        "Not always. In logs, both these series have swings that shrink as they rise: the transformation has "
        "overshot. Company X wants about 0.25. Ansley’s series is a straight line plus a fixed pattern, raised to "
        "the power 2.5, so λ = 1/2.5 = 0.4 undoes it exactly.",
        "λ",
        _slider(0),
        (("Company X’s sales", _TRANSFORMED), ("A linear series to the power 2.5", _TRANSFORMED)),
        _too_far,
    ),
    "one-bad-month": Lesson(
        "3a",
        "One bad month",
        "Can one wrong value decide λ?",
        "The log is right for this series. Click a month to triple it. The profile likelihood takes the value at its "
        "word, and moves. The forward search leaves it to the last, so the curve for λ = 0 stays in the band until "
        "one final jump gives the culprit away.",
        "The bad month",
        _month_slider,
        (("Click to plant the outlier", "The orange value is three times what it should be."), PROFILE, FAN),
        _bad_month,
    ),
    "one-bad-season": Lesson(
        "3b",
        "One bad season",
        "What if a whole season drives λ?",
        "This factory closes for part of August, by a different amount each year. The plain search keeps the Augusts "
        "out to the end, and the curves lurch when they come in. The proportional search takes all seasons in step, "
        "so every subset speaks for the whole year.",
        "Search",
        _switch("Plain", "Proportional"),
        (("The series", "Right in logs, but for its erratic Augusts."), FAN, SEASONS),
        _bad_season,
    ),
    "mean-or-median": Lesson(
        "4",
        "Mean or median",
        "Is undoing the transformation enough?",
        "An estimate is a normal curve on the transformed scale. Undoing the transformation bends it: the middle "
        "value stays the median, but below λ = 1 the right tail stretches and pulls the mean up. The correction "
        "grows with the uncertainty.",
        "λ",
        _slider(0),
        (
            ("A normal curve, transformed back", "The distribution on the original scale."),
            ("Mean over median", _FACTOR),
            ("Variance over its first approximation", _FACTOR),
        ),
        _mean_or_median,
    ),
    "effects-cancel": Lesson(
        "5",
        "Effects that cancel",
        "What does “seasonal effects cancel over a year” mean?",
        "They add up to zero on the transformed scale, so it depends on λ. At 1 the months’ arithmetic mean is the "
        "level; at 0, their geometric mean; at −1, their harmonic mean. That is why, unless λ is 1, an adjusted "
        "series does not have quite the yearly totals of the data.",
        "λ",
        _slider(1),
        (
            ("A year of Company X’s seasonal effects", "From the structural model at this λ."),
            ("Three means of those twelve values", "The one that matches λ is exactly 100."),
        ),
        _cancelling,
    ),
    "adding-up": Lesson(
        "6",
        "Adding up",
        "Can we adjust the parts and add them up?",
        "It depends on the parts. Seasonality can cancel when they are added, or appear only in their sum: the first "
        "two examples are Maravall’s, and his reason for adjusting a total directly. But parts that are unlike each "
        "other need different filters, and then adding up comes closer to the truth.",
        "Example",
        _switch("Seasonality that cancels", "The book fair", "Unlike parts"),
        (
            (
                "The parts",
                "A spectrum shows how much variation a series has at each frequency. For the book fair, this is one "
                "of the eight regions.",
            ),
            (
                "The total",
                "A flat spectrum is white noise, with nothing to adjust. For the unlike parts, the lines show how far "
                "each adjusted total is from the true one.",
            ),
        ),
        _adding_up,
    ),
    "honest-band": Lesson(
        "7",
        "An honest band",
        "Does a 95% band hold the truth 95% of the time?",
        "Not if it takes the estimated λ and variances for the true ones, as the usual plug-in band does. Other "
        "values fit the data nearly as well, and give other adjusted series. The full band allows for them. These "
        "series were simulated, so the true adjusted series is known.",
        "Length",
        _switch(*(f"{years} years" for years in _TRIAL_YEARS)),
        (
            ("Eight fits that the data allow", "Each line is one fit’s adjusted series, less the usual estimate."),
            ("The truth against both bands", "The same series. A dot outside a band is a date that it misses."),
            (
                f"Dates missed, in {_TRIALS} series",
                "A 95% band should miss 5%. With so few series, allow a point or two.",
            ),
        ),
        _honest_band,
    ),
}
