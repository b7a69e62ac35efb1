"""Every option, described once. An editor completes from this, and the docstrings and the manual are made from it."""

import inspect
import textwrap
from collections.abc import Callable, Mapping, Sequence
from functools import cache
from typing import Annotated, Any, Literal, TypedDict, TypeVar, get_type_hints

import pandas as pd

from .spec import Band, Effect, Moments, Role, SeriesKind

Function = TypeVar("Function", bound=Callable[..., Any])


class Options(TypedDict, total=False):
    """The keywords of every function that fits a model. `Spec` checks their values."""

    method: Annotated[
        str,
        'How the series is modelled and split: "structural" (the default), "arima" as in TRAMO-SEATS, or "x11" for '
        'moving averages. Forecasts default to "arima". Weeks and days have the structural method alone.',
    ]
    kind: Annotated[
        SeriesKind,
        'What λ acts on: the series itself for an "amount", the odds for a "rate" between two bounds, or how far the '
        'swings follow the series\' own size for a "balance". The default, "auto", takes a series with negative values '
        'for a balance if lam is "auto", and any other for an amount.',
    ]
    bounds: Annotated[
        tuple[float, float] | None,
        "The least and the most that a rate can be: (0, 100) by default, or any others, such as (0, 1), (-100, 100) or "
        "zero and a capacity. To give them is to say that the series is a rate.",
    ]
    size: Annotated[
        Literal["auto"] | Sequence[tuple[Any, float]],
        'The slowly moving size of a balance: "auto" (the default) takes it from the series\' changes, and a result '
        "writes it out as a list of (date, size), which are joined by straight lines in logs.",
    ]
    calendar: Annotated[
        str | Sequence[Effect],
        'The calendar effects to remove: "auto" (the default) keeps those that are significant, "none" has none, and '
        '"full" has trading days, Easter and the length of the period. Or list any of "trading-days", "working-days", '
        '"holidays", "easter", "length", "orthodox-easter", "chinese-new-year", "diwali", "ramadan" and '
        '"eid-al-adha". "easter[8]" has a window of so many days before the feast, as do "stock-easter[8]", '
        '"labor-day[8]" and "thanksgiving[1]", whose window runs on to Christmas. "leap-year" is February\'s part of '
        '"length". "leap-year-prior" and "length-prior" are not estimated, but taken in proportion to the days, as '
        'X-13 does in logs. Weeks and days have "holidays", "holiday-weeks", "turn-of-year" and "day-of-month".',
    ]
    tested: Annotated[
        Sequence[Effect],
        "Effects that go with a given calendar only if they lower the AICC, as with X-13's aictest. The weekday "
        "effects compete with each other, each with any leap year that is listed, and so do the windows of one "
        "holiday.",
    ]
    stock: Annotated[
        bool | int,
        "Whether the series is counted at the end of each period, as an inventory is, or else the day of the month on "
        'which it is. "trading-days" and "working-days" then go by the weekday of that day, "easter" by what has '
        'built up, and "length" has no effect. It is off by default.',
    ]
    weekdays: Annotated[
        Literal["auto", "working-days", "trading-days"],
        "Which weekday effect an automatic calendar may choose. By default it may choose either.",
    ]
    calendar_test: Annotated[
        Literal["strict", "aic"],
        "What it takes for an automatic calendar to keep an effect: strong evidence (the default), or as little as "
        "X-13 asks for.",
    ]
    country: Annotated[
        str | None,
        'A code such as "DE" or "DE-BY", whose weekend and public holidays are used. With an automatic λ and calendar, '
        'its holidays and feasts are tested; without a code those of every country are, and "none" switches that off.',
    ]
    rest_days: Annotated[
        Literal["auto"] | bool,
        "Whether the country's holidays count as days of rest in the weekday effects, untested, as in the official "
        "programs. By default they do, unless they are tested or have an effect of their own.",
    ]
    outliers: Annotated[
        str | Sequence[Literal["auto"] | tuple[Any, ...]],
        '"auto" (the default), "none", or a list of (kind, date). The kind is "AO" for a spike, "LS" for a level '
        'shift, "TC" for a transitory change, "SO" for a seasonal change, "SS" for one that the other seasons make up '
        'for, or "SW" for a change in the size of the whole seasonal swing. With a first and a last date, "RP" is a '
        'ramp ("QI" if it quickens, "QD" if it slows), "TL" a temporary shift, and "AOS" or "LSS" a run of spikes or '
        'shifts. ("TC", date, 0.9) fades at that rate a period, and ("LS", date, 0.9) nears its new level so. With '
        '"auto" in the list the search goes on beside them, and ("not", date) bars it from a date.',
    ]
    outlier_threshold: Annotated[
        float | None,
        "The t ratio, from 2.5 to 20, that makes an automatic outlier. The default depends on the length, and is "
        "about 4.",
    ]
    outlier_kinds: Annotated[
        Sequence[Literal["AO", "LS", "TC", "SO"]],
        "The kinds that the search may find. By default it may find all four.",
    ]
    outlier_span: Annotated[
        tuple[Any, Any] | None,
        "The first and last date that the search looks at. Either may be None.",
    ]
    outlier_decay: Annotated[
        float | None,
        "What is left, a period later, of a transitory change that the search finds. The default is 0.7 a month, "
        "a week or a day.",
    ]
    rules: Annotated[
        Literal["own", "x13", "tramo"],
        'Whose rules the automatic choices follow: our "own" (the default); those of "x13", for the search for '
        "outliers, the test of logs against levels, the start of an ARIMA fit, the limits of SEATS and X-11's "
        'forecasts; or those of "tramo", for an automatic calendar.',
    ]
    disrupted: Annotated[
        str | Sequence[Literal["auto"] | tuple[Any, ...]],
        'Spans such as a lockdown, which stay in the adjusted series but have no say in the model: "auto" (the '
        'default), "none", or a list of (first date, last date). With "auto" in the list the search goes on beside '
        'them, and ("not", first date, last date) bars it from those dates.',
    ]
    model_span: Annotated[
        tuple[Any, Any] | None,
        "The first and last date on which λ, the model and its effects are estimated, and outliers are sought. Either "
        "may be None. The whole series is still adjusted.",
    ]
    repairs: Annotated[
        Sequence[tuple[Any, ...]],
        'Repairs to the data, made in their order before anything else. ("cumulated", 1) undoes running sums that '
        'start in month 1, and ("quarterly", 1) takes months for the quarters that start there. ("code", -999) makes '
        'that value missing. ("times", 0.001, first date, last date) multiplies a stretch. ("incomplete", first date, '
        'last date) leaves one out while the series ends with it, and ("start", date) leaves out all before a date.',
    ]
    zeros: Annotated[
        Literal["auto", "closed", "keep", "missing"],
        'What a zero means: a closed season, a shutdown or the time before a launch ("closed"); an ordinary value '
        '("keep"); or a missing one. For a rate it applies to values on either bound. The default is "auto".',
    ]
    keep_level: Annotated[
        Literal["auto"] | bool,
        "Whether to scale the adjusted series and its trend smoothly, so that their years add up much as the data's"
        ' do. It takes the place of rescale. The default is "auto".',
    ]
    non_negative: Annotated[
        Literal["auto"] | bool,
        'Whether to cut results off at zero if the data are never negative. The default is "auto".',
    ]
    shift: Annotated[
        float,
        "A constant that is added before transforming and taken off afterwards. The default is 0.",
    ]
    regressors: Annotated[
        Sequence[tuple[pd.Series, Role]],
        'Variables of your own, as (series, role). The role says where the effect belongs: "calendar" and "seasonal" '
        'are removed, while "trend" and "irregular" stay in the adjusted series. Forecasts need their future values.',
    ]
    parameters: Annotated[
        Mapping[str, float],
        "Values to hold the model's parameters at, such as an earlier result's. Only the overall scale and the "
        "regression effects are then estimated.",
    ]
    uncertainty: Annotated[
        Literal["auto", "plug-in", "full"],
        '"plug-in" bands take λ and the parameters as known, and "full" ones allow for their error. No estimate '
        'depends on it. The default is "auto".',
    ]
    refined: Annotated[
        Literal["auto"] | bool,
        "Whether to go beyond the papers where real series defeat them: to try other accounts of a break, to claim no "
        "trend in a span and no adjusted value far above all the data, to leave rare outliers out of the 80% "
        'forecast limits, and to estimate less often in a long forward search. The default is "auto".',
    ]
    band: Annotated[
        Band,
        '"equal-tailed" (the default) leaves 2.5% on each side, and "highest-density" is the shortest band that '
        "holds 95%.",
    ]
    moments: Annotated[
        Moments,
        'How the mean is taken back to the original units: "integration" (the default), "exact", "series", "taylor", '
        '"guerrero" or "simulation". With "median", an adjustment gives the median in its place, as the official '
        "programs do.",
    ]
    draws: Annotated[
        int,
        'How many draws moments="simulation" takes. The default is 2000.',
    ]
    seed: Annotated[
        int,
        "The seed of whatever is simulated. The default is 0.",
    ]
    match_totals: Annotated[
        bool,
        "Whether to bend the adjusted series, by Denton's method, so that each year adds up exactly as the data do."
        " It is off by default.",
    ]
    published: Annotated[
        pd.Series | Mapping[str, Any] | None,
        "Adjusted figures that you have published. They stand as the adjusted series at their dates, and the band "
        "moves with them. An update can fill them in.",
    ]
    rescale: Annotated[
        bool,
        "Whether to make the seasonal factors average one, as X-13 and JDemetra+ do in logs. It is off by default.",
    ]
    seasonal: Annotated[
        Literal["trigonometric", "harrison-stevens", "heteroscedastic"],
        'For the structural model, how the seasonal pattern may drift: "trigonometric" (the default), '
        '"harrison-stevens", or "heteroscedastic", in which some seasons drift at their own pace.',
    ]
    volatile_seasons: Annotated[
        Sequence[int],
        "Those seasons, counted from one: [8] is August.",
    ]
    order: Annotated[
        Literal["auto"] | Sequence[int],
        'For ARIMA and X-11, the model\'s (p, d, q, P, D, Q). The default is "auto".',
    ]
    fixed: Annotated[
        Mapping[str, float],
        "For ARIMA and X-11, coefficients of a given order to hold at a value, with the signs of (1 + θB). A lag is "
        'skipped by holding it at zero, as in {"ma2": 0}.',
    ]
    fixed_seasons: Annotated[
        bool,
        "For ARIMA and X-11, whether a given order with D = 0 has a regressor for each season. It is off by default.",
    ]
    constant: Annotated[
        Literal["auto"] | bool,
        'For ARIMA and X-11, whether the differenced series has a mean. The default is "auto".',
    ]
    estimator: Annotated[
        Literal["exact", "classical"],
        'For ARIMA and X-11, "exact" maximum likelihood (the default), or Ansley\'s "classical" least squares.',
    ]
    x11_mode: Annotated[
        Literal["additive", "multiplicative", "blended"],
        'For X-11: "additive" (the default) works on the Box-Cox scale at any λ, and "multiplicative" is the '
        'classical method of ratios, for λ = 0 only. "blended" is multiplicative at λ = 0 and additive from λ = 1 up, '
        "and passes smoothly between.",
    ]
    seasonal_filter: Annotated[
        str | Sequence[str],
        'For X-11: "auto" (the default), "3x1", "3x3", "3x5", "3x9", "3x15" or "stable", or a list with one for each '
        'season. A result writes "auto" out as three: for the first estimate in each pass, the second, and the final '
        "factors.",
    ]
    trend_filter: Annotated[
        Literal["auto"] | int | Sequence[int],
        'For X-11, the odd length of the Henderson average, or "auto" (the default). A result writes out four: one '
        "for each pass, and one for the final trend.",
    ]
    sigma_limits: Annotated[
        tuple[float, float],
        "For X-11, the numbers of standard deviations between which an extreme value loses its weight. The default "
        "is (1.5, 2.5).",
    ]
    forecasts: Annotated[
        int | None,
        "For X-11, by how many forecasts the series is extended before it is filtered. The default is a year's.",
    ]
    backcasts: Annotated[
        int,
        "For X-11, the same at the start of the series. The default is 0.",
    ]


class OptionsWithLambda(Options, total=False):
    lam: Annotated[
        float | Literal["auto", "log-or-level"],
        'The power of the Box-Cox transformation: "auto" (the default) for the value that the data favour, a number '
        'from -1 to 2, or "log-or-level" to choose between 0 and 1 by a test. A number gives the papers\' estimator, '
        "and an automatic λ our best answer.",
    ]


DESCRIPTIONS: dict[str, str] = {
    name: hint.__metadata__[0] for name, hint in get_type_hints(OptionsWithLambda, include_extras=True).items()
}
_DATA = {
    "y": "A series by days, by weeks, or by 1, 2, 3, 4 or 6 months. It needs three years, or eight weeks of days. It "
    "may be a pandas Series, or a pandas or polars table with one column of values. Its dates "
    "may be the index or a column, as periods, timestamps, dates or text.",
    "start": 'The first date of values that have none, such as those of an array: "2015-01", "2015Q1" for quarters, '
    '"2015-H1", "2015-W02", or a pandas Period.',
}


@cache
def _entries() -> dict[str, str]:
    entries = {
        name: f"{name}\n{textwrap.indent(textwrap.fill(words, 96), '    ')}"
        for name, words in (DESCRIPTIONS | _DATA).items()
    }
    return entries | {"options": "\n".join(entries[name] for name in Options.__annotations__)}


def documented(function: Function) -> Function:
    """In a docstring, a line such as {lam} becomes that parameter's entry, and {options} those of all the options."""
    entries = _entries()
    lines = inspect.cleandoc(function.__doc__ or "").splitlines()
    function.__doc__ = "\n".join(entries[line[1:-1]] if line.startswith("{") else line for line in lines)
    return function
