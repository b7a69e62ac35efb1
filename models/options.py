"""Every option, described once. An editor completes from this, and the docstrings and docs/options.md come from it."""

import inspect
import textwrap
from collections.abc import Callable, Mapping, Sequence
from functools import cache
from typing import Annotated, Any, Literal, TypedDict, TypeVar, get_type_hints

import pandas as pd

from .spec import Band, Effect, Moments, Role, SeriesKind

Function = TypeVar("Function", bound=Callable[..., Any])


class _Common(TypedDict, total=False):
    method: Annotated[
        str,
        '"structural" (the default), "arima" as in TRAMO-SEATS, or "x11" for moving averages. Forecasts default to '
        '"arima". X-11 needs months or quarters, and weeks and days have the structural method alone.',
    ]
    kind: Annotated[
        SeriesKind,
        'What λ acts on: an "amount" itself, the odds of a "rate", or the swings of a "balance". By default a series '
        'is an amount, unless it has negative values and lam is "auto", which makes it a balance.',
    ]
    calendar: Annotated[
        str | Sequence[Effect],
        'The calendar effects to remove: "auto" (the default) for those that are significant, "none", or "full" for '
        'trading days, Easter and the length of the period. Or list any of "trading-days", "working-days", '
        '"holidays", "length", "leap-year", "easter", "orthodox-easter", "chinese-new-year", "diwali", "ramadan" and '
        '"eid-al-adha"; or X-13\'s "easter[8]", "stock-easter[8]", "labor-day[8]" and "thanksgiving[1]", with the '
        'days of the window; or its "leap-year-prior" and "length-prior", which are not estimated. Weeks and days '
        'have "holidays", "turn-of-year" and "day-of-month", and weeks also "holiday-weeks".',
    ]
    country: Annotated[
        str | None,
        'A code such as "DE" or "DE-BY", for its weekend and public holidays. An automatic λ and calendar test its '
        'holidays and feasts, or without a code those of every country. "none" switches that off.',
    ]
    outliers: Annotated[
        str | Sequence[Literal["auto"] | tuple[Any, ...]],
        '"auto" (the default), "none", or a list of (kind, date). "AO" is a spike, "LS" a level shift, "TC" a '
        'transitory change, "SO" a seasonal change, "SS" one that the other seasons make up for, and "SW" a change in '
        'the whole seasonal swing. With a first and a last date, "RP" is a ramp ("QI" if it quickens, "QD" if it '
        'slows), "TL" a temporary shift, and "AOS" or "LSS" a run of spikes or shifts. ("TC", date, 0.9) fades at '
        'that rate, and ("LS", date, 0.9) nears its new level so. The search goes on only if the list holds "auto", '
        'and ("not", date) then bars it from a date.',
    ]
    disrupted: Annotated[
        str | Sequence[Literal["auto"] | tuple[Any, ...]],
        'Spans such as a lockdown, which stay in the adjusted series but have no say in the model: "auto" (the '
        'default), "none", or a list of (first date, last date). As with outliers, the list may hold "auto" and '
        '("not", first date, last date).',
    ]
    zeros: Annotated[
        Literal["auto", "closed", "keep", "missing"],
        'What a zero, or a rate on its bound, means: "closed" for a closed season, a shutdown or the time before a '
        'launch; "keep" for an ordinary value; or "missing". The default is "auto".',
    ]
    keep_level: Annotated[
        Literal["auto"] | bool,
        "Whether to scale the adjusted series and its trend smoothly, so that their years add up much as the data's "
        "do. It overrides rescale. By default it is done if λ is automatic and the years would be missed by over 2%.",
    ]
    uncertainty: Annotated[
        Literal["auto", "plug-in", "full"],
        '"plug-in" bands take λ and the parameters as known, and "full" ones allow for their error. The default, '
        '"auto", is "full" if λ is automatic.',
    ]


class _Data(TypedDict, total=False):
    bounds: Annotated[
        tuple[float, float] | None,
        "The least and the most that a rate can be, by default (0, 100). To give them makes the series a rate.",
    ]
    size: Annotated[
        Literal["auto"] | Sequence[tuple[Any, float]],
        'The slowly moving size of a balance: "auto" (the default), or a list of (date, size), which are joined by '
        "straight lines in logs.",
    ]
    stock: Annotated[
        bool | int,
        "True if the series is counted at the end of each period, as an inventory is; or the day of the month on "
        'which it is counted. Weekday effects then go by that day, "easter" by what has built up, and "length" has no '
        "effect.",
    ]
    shift: Annotated[
        float,
        "A constant that is added before transforming and taken off afterwards.",
    ]
    model_span: Annotated[
        tuple[Any, Any] | None,
        "The first and last date on which the model is chosen and estimated. Either may be None. The whole series is "
        "still adjusted.",
    ]
    repairs: Annotated[
        Sequence[tuple[Any, ...]],
        'A list of repairs, made in order before anything else. ("cumulated", 1) undoes running sums that start in '
        'month 1, and ("quarterly", 1) takes months for the quarters that start there. ("code", -999) makes that '
        'value missing. ("times", 0.001, first date, last date) multiplies a stretch. ("incomplete", first date, last '
        'date) leaves one out while the series ends with it. ("start", date) drops all before a date.',
    ]
    regressors: Annotated[
        Sequence[tuple[pd.Series, Role]],
        'Variables of your own, as a list of (series, role). The roles "calendar" and "seasonal" are removed, while '
        '"trend" and "irregular" stay in the adjusted series. Forecasts need their future values.',
    ]


class _Choices(TypedDict, total=False):
    tested: Annotated[
        Sequence[Effect],
        "Effects that join a given calendar only if they lower the AICC, as with X-13's aictest. Weekday effects "
        "compete, each with any leap year that is listed, and so do the windows of one holiday.",
    ]
    weekdays: Annotated[
        Literal["auto", "working-days", "trading-days"],
        '"working-days" or "trading-days", if an automatic calendar may choose only that one.',
    ]
    calendar_test: Annotated[
        Literal["strict", "aic"],
        'The evidence that an automatic calendar asks for: "strict" (the default), or "aic" for as little as X-13.',
    ]
    rest_days: Annotated[
        Literal["auto"] | bool,
        "Whether the country's holidays count as days of rest in the weekday effects. By default they do, unless they "
        "are tested or have an effect of their own.",
    ]
    outlier_threshold: Annotated[
        float | None,
        "The t ratio, from 2.5 to 20, that makes an outlier. The default is about 4, by the length of the series.",
    ]
    outlier_kinds: Annotated[
        Sequence[Literal["AO", "LS", "TC", "SO"]],
        'Which of "AO", "LS", "TC" and "SO" the search may find. The default is all four.',
    ]
    outlier_span: Annotated[
        tuple[Any, Any] | None,
        "The first and last date that the search looks at. Either may be None.",
    ]
    outlier_decay: Annotated[
        float | None,
        "What is left, a period later, of a transitory change that the search finds. The default is 0.7 a month, a "
        "week or a day.",
    ]
    rules: Annotated[
        Literal["own", "x13", "tramo"],
        'Whose rules to follow: our "own" (the default); those of "x13", for outliers, logs against levels, the ARIMA '
        'fit, SEATS and X-11\'s forecasts; or those of "tramo", for the calendar.',
    ]
    refined: Annotated[
        Literal["auto"] | bool,
        "Whether to use our refinements for real series: other accounts of a break, no trend in a span, no adjusted "
        "value far above all the data, 80% forecast limits without rare outliers, and fewer fits in a long forward "
        "search. By default it is on if λ is automatic.",
    ]


class _Results(TypedDict, total=False):
    non_negative: Annotated[
        Literal["auto"] | bool,
        "Whether to cut results off at zero if the data are never negative. By default it is done for an amount, if λ "
        "is automatic.",
    ]
    match_totals: Annotated[
        bool,
        "True bends the adjusted series, by Denton's method, so that each year adds up exactly as the data do.",
    ]
    rescale: Annotated[
        bool,
        "True makes the seasonal factors average one, as X-13 and JDemetra+ do in logs.",
    ]
    published: Annotated[
        pd.Series | Mapping[str, Any] | None,
        "A series of adjusted figures that you have published. They stand as the adjusted series at their dates.",
    ]
    band: Annotated[
        Band,
        '"equal-tailed" (the default) leaves 2.5% on each side, and "highest-density" is the shortest band that holds '
        "95%.",
    ]
    moments: Annotated[
        Moments,
        'How the mean is taken back to the original units: "integration" (the default), "simulation", or, except for '
        'a rate, "exact", "series", "taylor" or "guerrero". "median" gives an adjustment\'s median in its place.',
    ]
    draws: Annotated[
        int,
        'How many draws moments="simulation" takes. The default is 2000.',
    ]
    seed: Annotated[
        int,
        "The seed of whatever is simulated. The default is 0.",
    ]


class _Models(TypedDict, total=False):
    parameters: Annotated[
        Mapping[str, float],
        "Values to hold the parameters at, such as an earlier result's. Only the overall scale and the regression "
        "effects are then estimated.",
    ]
    seasonal: Annotated[
        Literal["trigonometric", "harrison-stevens", "heteroscedastic"],
        'How the structural model\'s seasonal pattern may drift: "trigonometric" (the default), "harrison-stevens", '
        'or "heteroscedastic", in which the volatile_seasons drift at their own pace.',
    ]
    volatile_seasons: Annotated[
        Sequence[int],
        "Those seasons, counted from one: [8] is August.",
    ]
    order: Annotated[
        Literal["auto"] | Sequence[int],
        'The (p, d, q, P, D, Q) of the ARIMA model, which X-11 uses too. The default is "auto".',
    ]
    fixed: Annotated[
        Mapping[str, float],
        'Coefficients of a given order to hold, with the signs of (1 + θB). {"ma2": 0} skips a lag.',
    ]
    fixed_seasons: Annotated[
        bool,
        "True adds a regressor for each season to a given order with D = 0.",
    ]
    constant: Annotated[
        Literal["auto"] | bool,
        'Whether the ARIMA model\'s differenced series has a mean. The default is "auto".',
    ]
    estimator: Annotated[
        Literal["exact", "classical"],
        'For the ARIMA model, "exact" maximum likelihood (the default), or Ansley\'s "classical" least squares.',
    ]
    x11_mode: Annotated[
        Literal["additive", "multiplicative", "blended"],
        'For X-11, "additive" (the default) works on the Box-Cox scale at any λ. "multiplicative" takes ratios, at '
        'λ = 0 only. "blended" passes smoothly from that at λ = 0 to additive at 1.',
    ]
    seasonal_filter: Annotated[
        str | Sequence[str],
        'For X-11: "auto" (the default), "3x1", "3x3", "3x5", "3x9", "3x15" or "stable", or a list with one for each '
        "season. A result lists the three that were used.",
    ]
    trend_filter: Annotated[
        Literal["auto"] | int | Sequence[int],
        'For X-11, the odd length of the Henderson average, or "auto" (the default). A result lists the four that '
        "were used.",
    ]
    sigma_limits: Annotated[
        tuple[float, float],
        "For X-11, the standard deviations between which an extreme value loses its weight. The default is (1.5, 2.5).",
    ]
    forecasts: Annotated[
        int | None,
        "For X-11, how many forecasts extend the series before it is filtered. The default is a year's.",
    ]
    backcasts: Annotated[
        int,
        "The same at the start of the series. The default is 0.",
    ]


class Options(_Common, _Data, _Choices, _Results, _Models, total=False):
    """The keywords of every function that fits a model. `Spec` checks their values."""


class OptionsWithLambda(Options, total=False):
    lam: Annotated[
        float | Literal["auto", "log-or-level"],
        'The Box-Cox power λ: a number from -1 to 2, "auto" (the default) for the value that the data favour, or '
        '"log-or-level" to choose between 0 and 1 by a test. A number gives the estimator of the papers by Proietti '
        "and Riani, Maravall and Ansley, and an automatic λ adds our corrections for real series.",
    ]


# The headings of docs/options.md, each with its options.
GROUPS: dict[str, list[str]] = {
    "The common options": ["lam", *_Common.__annotations__],
    "The data": [*_Data.__annotations__],
    "The automatic choices": [*_Choices.__annotations__],
    "The results": [*_Results.__annotations__],
    "The models": [*_Models.__annotations__],
}
DESCRIPTIONS: dict[str, str] = {
    name: hint.__metadata__[0] for name, hint in get_type_hints(OptionsWithLambda, include_extras=True).items()
}
_DATA = {
    "y": "A series by days, by weeks, or by 1, 2, 3, 4 or 6 months. It needs three years, or eight weeks of days. It "
    "may be a pandas Series, or a pandas or polars table with one column of values. Its dates "
    "may be the index or a column, as periods, timestamps, dates or text. A quarterly timestamp starts its quarter, "
    'unless it falls on the 26th or later. With fiscal quarters such as Q-MAR, "2015Q2" in an option is a fiscal one.',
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
