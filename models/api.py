"""The library's functions. options.py describes the options that they share."""

import warnings
from collections.abc import Callable, Mapping
from os import PathLike
from pathlib import Path
from typing import Any, Unpack, overload

import pandas as pd

from .analyses.aggregation.comparison import Comparison
from .analyses.aggregation.parts import aggregate
from .analyses.aggregation.revisions import RevisionCriterion, RevisionStudy
from .analyses.aggregation.setup import Setup, Share
from .analyses.diagnostics.diagnosis import Diagnosis
from .analyses.diagnostics.improvement import Improvement
from .analyses.diagnostics.seats_summary import SeatsSummary
from .analyses.diagnostics.stability import Revisions
from .analyses.forecasting.holdout import Holdout, hold_out
from .analyses.forecasting.prediction import Forecast, check_horizon
from .analyses.forward_search.search import Search, search
from .analyses.updating.carrying import Mode
from .analyses.updating.update import Update, apply_to
from .engines import forecaster, presets
from .errors import InputError
from .families import family_of
from .fitting.profile import Profile
from .inputs import Data, Start, as_column, as_series, as_table
from .options import Options, OptionsWithLambda, documented
from .reading import read_bytes
from .results.adjustment import Adjustment
from .selection.resolve import adjust_series, resolve
from .series.dating import end_of
from .series.examples import example_bytes
from .series.observations import observe
from .spec import Spec
from .storage.analysis_files import as_named, open_file
from .system.disk import write_files


@documented
def adjust(y: Data, lam: float | str = "auto", *, start: Start = None, **options: Unpack[Options]) -> Adjustment:
    """Seasonally adjust a series under the Box-Cox transformation.

    Parameters
    ----------
    {y}
    {lam}
    {start}
    {options}

    Returns
    -------
    Adjustment
        Its `table` holds the adjusted series and the trend, as means with 95% bands, in the original units. With
        `refined`, the trend is NaN in a span or a shutdown. It also has `lam`, `outliers`, `disrupted`, `country`,
        `order` and `notes`, and `at(lam)` moves λ while it keeps every other choice.

        `parameters` has the structural variances `level`, `slope`, `seasonal` and `irregular`; or for ARIMA `ar1`,
        `ma1`, `sma1` and so on, with the signs of (1 + θB), and `sigma2`. `effects` has each regression coefficient's
        `estimate`, `se`, `t` and `component`. Both are on the transformed scale.

        `components.original` and `components.transformed` have every component with its band. A correction such as
        `match_totals` comes out of the seasonal. `components.growth` is the change in `sa_median` on the period before.
        Changes are in percent for a positive amount, in points for a rate whose upper bound is 100 or 1, and otherwise
        in the series' own units.

        `latest` has the last `date`, its adjusted `value`, its `change` with the 95% `change_interval`,
        `change_3_months`, `change_year` and their `unit`. `direction` is that of the trend: "rising", "falling" or
        "unclear". `revised_interval` is the 80% interval for the change after later data, and `chance_sign_turns` the
        chance that it then has the other sign. `in_doubt` is true if faulty data or a new seasonal pattern may be
        behind the change. `sentences` says all this in words.

        `factors` runs to a year ahead, and its `combined` column leads from an observed value to `sa`. Beyond the
        values of a calendar regressor of your own, only `seasonal` is known.

    Examples
    --------
    >>> import seasonlens as sl
    >>> y = sl.example("air_passengers")["passengers"]
    >>> result = sl.adjust(y)
    >>> print(round(result.table["sa"].iloc[-1], -1))
    480.0
    """
    return adjust_series(as_series(y, start), Spec.checked({"lam": lam, **options}))


@documented
def profile(y: Data, *, start: Start = None, **options: Unpack[OptionsWithLambda]) -> Profile:
    """Find which powers λ the data support, by the profile likelihood.

    Parameters
    ----------
    {y}
    {start}
    {lam}
    {options}

    Returns
    -------
    Profile
        It has the best λ as `estimate`, its 95% `interval`, the whole `curve`, `notes`, and a test `rejects(lam)`.

    Examples
    --------
    >>> import seasonlens as sl
    >>> found = sl.profile(sl.example("company_x")["sales"])
    >>> print(found.rejects(0), found.rejects(0.25))
    True False
    """
    choices = resolve(as_series(y, start), Spec.checked(options))
    if held := choices.model.sample.held:
        raise InputError(f"λ cannot be estimated: {held.reason}")
    return choices.profile


@documented
def forward_search(
    y: Data,
    lam: float,
    proportional: bool = False,
    outliers_enter: bool = True,
    *,
    start: Start = None,
    **options: Unpack[Options],
) -> Search:
    """Follow the evidence on one λ as the observations enter the fit, best-fitting first.

    This is the forward search of Proietti and Riani (2009). Automatic choices are made at the best λ, not at `lam`,
    so that the searches of one fan plot share a model.

    Parameters
    ----------
    {y}
    lam
        The power to test, a number from -1 to 2.
    proportional
        Whether to keep the seasons in balance as the subset grows.
    outliers_enter
        By default spikes, transitory changes and disrupted spans enter like any other date, so that the search can
        reveal them. With False, the search has the profile likelihood's own model.
    {start}
    {options}

    Returns
    -------
    Search
        By the size of the subset, it has the `score`, the date that `entered`, `season_counts`, `variances` and
        `t_ratios`. A score beyond ±2.58 rejects λ.

    Examples
    --------
    >>> import seasonlens as sl
    >>> search = sl.forward_search(sl.example("company_x")["sales"], 0)
    >>> print(search.score.iloc[-1] > 2.58)
    True
    """
    spec = Spec.checked({"lam": lam, **options})
    if isinstance(spec.lam, str):
        raise InputError("The forward search needs a number for lam: it tests that one value.")
    series, automatic = as_series(y, start), spec.replace(lam="auto")
    undecided = spec.left_open(["calendar", "outliers"])
    choices = resolve(series, automatic if undecided else spec.replace(**family_of(automatic, series).options))
    return search(choices.model, spec.lam, proportional, outliers_enter)


@documented
def forecast(
    y: Data, horizon: int, lam: float | str = "auto", *, start: Start = None, **options: Unpack[Options]
) -> Forecast:
    """Forecast a series, with λ estimated together with a seasonal ARIMA model, as in Ansley (1976).

    Weeks and days are forecast by the structural model.

    Parameters
    ----------
    {y}
    horizon
        How many periods to forecast: up to 120, or three years of weeks or days.
    {lam}
    {start}
    {options}

    Returns
    -------
    Forecast
        Its `table` has the `mean`, `median` and `sd`, the 95% limits `lower` and `upper`, and `lower_80` and
        `upper_80`. `interpolated` has the same for missing dates, without the 80% limits. `transformed` has the
        forecasts on the transformed scale, and `autocorrelations` those of the series under four differencings.
        `joint.table` has standard errors with λ free (`se`) and held (`se_held`), and `joint.correlation` the
        correlations of the estimates. `lam`, `parameters`, `order`, `outliers`, `effects`, `notes`, `spec` and `at` are
        as for `adjust`.

    Examples
    --------
    >>> import seasonlens as sl
    >>> y = sl.example("air_passengers")["passengers"]
    >>> print(sl.forecast(y, 12).table.index[-1])
    1961-12
    """
    series = as_series(y, start)
    horizon = check_horizon(horizon, series)
    choices = resolve(series, Spec.checked({"method": forecaster(series.timeline).name, "lam": lam, **options}))
    return Forecast(choices, choices.lam, horizon)


@documented
def holdout(y: Data, periods: int, *, start: Start = None, **options: Unpack[Options]) -> Holdout:
    """Compare the estimated λ, the log and no transformation in forecasting data that are held out.

    Parameters
    ----------
    {y}
    periods
        How many of the last periods to hold out. They have no say in any choice or estimate.
    {start}
    {options}

    Returns
    -------
    Holdout
        It has a `verdict` in words, the estimated `lam`, all the `errors`, and the mean absolute error by horizon as
        `mae`. `overall` has the mean absolute and the mean squared error over all horizons.

    Examples
    --------
    >>> import seasonlens as sl
    >>> list(sl.holdout(sl.example("office_equipment")["sales"], 12).mae)
    ['estimated', 'log', 'none']
    """
    series = as_series(y, start)
    return hold_out(series, Spec.checked({"method": forecaster(series.timeline).name, **options}), periods)


@documented
def compare(
    table: Data,
    weights: Mapping[str, float],
    share: Share = "nothing",
    lambdas: Mapping[str, float] | None = None,
    *,
    total: str | None = None,
    start: Start = None,
    **options: Unpack[OptionsWithLambda],
) -> Comparison:
    """Adjust a weighted total directly and through its parts, and say which is closer to the truth.

    Parameters
    ----------
    table
        A table with a column for each part, or a mapping from names to series.
    weights
        The weight of each part in the total, such as 1 to add it or -1 to subtract it. A total of rates lies between
        the weighted sums of their bounds, or between their own if they are all added and it fits there.
    share
        What the parts take from the total: "nothing", its "lambda", or its whole "filter". With the λ of a balance they
        take its size too.
    lambdas
        Moves the λ of single parts, once their models are chosen.
    total
        The column that holds the total, if it is to be adjusted as it was published. What it has beyond the parts is
        a statistical discrepancy, which the indirect series holds too. Without this, a total among the parts is left
        out, with a note.
    {start}
    {lam}
    {options}

    Returns
    -------
    Comparison
        `closer` is "direct", "indirect" or "neither", and `error_ratio` is the direct error over the indirect one.
        `verdict` says that in words, and `finding` how far apart the two series are. `table` has `observed`, `direct`,
        `indirect`, the `_lower`, `_upper` and `_trend` of those two, and their `difference`. `reconciled` has parts
        that add up to the direct series. There are also the adjustments `direct` and `parts`, each part's
        `contributions` to the difference, Maravall's criteria in `scorecard.table` and `scorecard.leaning`, and
        `notes`.

    Examples
    --------
    >>> import seasonlens as sl
    >>> sl.compare(sl.example("japan_trade"), {"exports": 1, "imports": -1}).closer
    'neither'
    """
    # Series that come one by one may have different frequencies, which `aggregate` must see to refuse.
    apart = isinstance(table, Mapping) and all(isinstance(part, pd.Series) for part in table.values())
    parts = table if apart and start is None else as_table(table, start)
    asked = Spec.checked(options)
    summed = aggregate(parts, weights, lambda _: asked.repairs, total)
    return Comparison(Setup(summed, asked.replace(repairs=()), share), lambdas)


@overload
def revision_study(comparison: Comparison) -> RevisionCriterion: ...
@overload
def revision_study(comparison: Adjustment) -> Revisions: ...
def revision_study(comparison: Comparison | Adjustment) -> RevisionCriterion | Revisions:
    """Replay three years of routine publication, and measure how much the levels and the changes were revised.

    Parameters
    ----------
    comparison
        A result of `adjust` or of `compare`.

    Returns
    -------
    Revisions or Criterion
        For an adjustment, its `levels` and its `changes` each have the `first` and the `latest` estimate, and the
        `revision`. That of a level is in percent, or for a rate or a balance in the unit of its changes. For a
        comparison, it has the root mean square revision of the `direct` and the `indirect` series and which it
        `favours`; and the same for their `changes`.

    Examples
    --------
    >>> import seasonlens as sl
    >>> trade = sl.compare(sl.example("japan_trade"), {"exports": 1, "imports": -1}, method="arima")
    >>> sl.revision_study(trade).favours
    'direct'
    """
    if isinstance(comparison, Adjustment):
        return Revisions.of(comparison)
    if not isinstance(comparison, Comparison):
        raise InputError(f"revision_study needs a result of adjust or compare, not a {type(comparison).__name__}.")
    study = RevisionStudy(comparison)
    return study.criterion([study.run(task) for task in range(study.tasks)])


def diagnose(adjustment: Adjustment) -> Diagnosis:
    """Check an adjustment, and say in plain words what fails. `improve` tries cures.

    Parameters
    ----------
    adjustment
        A result of `adjust`.

    Returns
    -------
    Diagnosis
        Each of its `verdicts` has a `topic`, whether it `passed`, whether it `is_fault`, a `finding`, a `figure` and
        `advice`. Those that fail are `faults` in the values, or `doubts` about the band. It also has a `finding` of its
        own, `residuals`, `residual_tests`, `seasonality_tests`, `sliding_spans` and, for X-11, `si_ratios` and
        `m_statistics`.

    Examples
    --------
    >>> import seasonlens as sl
    >>> y = sl.example("air_passengers")["passengers"]
    >>> sl.diagnose(sl.adjust(y)).verdicts[0].finding
    'The series is seasonal.'
    """
    return Diagnosis(adjustment)


def improve(
    adjustment: Adjustment, official: Data | None = None, progress: Callable[[int, int], object] | None = None
) -> Improvement:
    """Try the few changes that could cure an adjustment's failed checks, and say which of them, if any, do.

    Parameters
    ----------
    adjustment
        A result of `adjust`.
    official
        An adjusted series to measure each alternative against. It has no say in the choice.
    progress
        A function to call after each trial, with the number done and the number in all.

    Returns
    -------
    Improvement
        `best` is the first choice, which is the adjustment as it was unless something helps, and `finding` says so in
        words. `results` has each adjustment, by its name in `table`.

        `table` says whether each change `helps`, how many of its `checks` it `passed`, and its `faults` and `doubts`.
        `gain` is in log-likelihood, and is NaN after a repair that changes values. `revision` is the mean of eight
        recent first estimates' revisions, and `distance` the mean distance from `official`. `options` is the change
        itself, and `refusal` says why it cannot be used.

    Examples
    --------
    >>> import seasonlens as sl
    >>> y = sl.example("air_passengers")["passengers"]
    >>> print(round(sl.improve(sl.adjust(y, 1)).best.lam))
    0
    """
    if not isinstance(adjustment, Adjustment):
        raise InputError(f"improve needs a result of adjust, not a {type(adjustment).__name__}.")
    return Improvement.of(adjustment, None if official is None else as_series(official, None), progress)


def seats(adjustment: Adjustment) -> SeatsSummary:
    """Describe the component models, errors and revisions behind an ARIMA adjustment, as Maravall (2005) does.

    Parameters
    ----------
    adjustment
        A result of `adjust` with method="arima".

    Returns
    -------
    SeatsSummary
        It has each component's model in `processes`, the `errors` of the latest estimate, two years of `forecasts`, the
        `significant_seasons`, the `spectra`, the filter `gains` and the `preadjustment`.

    Examples
    --------
    >>> import seasonlens as sl
    >>> y = sl.example("air_passengers")["passengers"]
    >>> "seasonal" in sl.seats(sl.adjust(y, method="arima")).processes
    True
    """
    return SeatsSummary(adjustment)


def save_analysis(adjustment: Adjustment, path: str | PathLike[str]) -> None:
    """Write a series and every choice that was made for it as one JSON file, or as a specification for X-13.

    Parameters
    ----------
    adjustment
        A result of `adjust`.
    path
        The file to write. One that exists is replaced whole, or else left as it was. If its name ends in .spc, it is
        a file that X-13ARIMA-SEATS runs, and a warning tells of anything that X-13 cannot repeat.

    Returns
    -------
    None

    Examples
    --------
    >>> import seasonlens as sl
    >>> y = sl.example("air_passengers")["passengers"]
    >>> sl.save_analysis(sl.adjust(y), "air.json")
    """
    text, caveats = as_named(adjustment, Path(path))
    write_files([(Path(path), text)])
    if caveats:
        warnings.warn(" ".join(caveats), stacklevel=2)


def open_analysis(path: str | PathLike[str]) -> Adjustment:
    """Open a saved analysis, from this or any earlier version; or a specification file of X-13ARIMA-SEATS.

    Parameters
    ----------
    path
        A file from `save_analysis`, the command line or the dashboard; or a .spc file, with any data beside it.

    Returns
    -------
    Adjustment
        It has the numbers that it had when it was saved, unless a note names a correction. A .spc file gives X-13's.

    Examples
    --------
    >>> import seasonlens as sl
    >>> y = sl.example("air_passengers")["passengers"]
    >>> sl.save_analysis(sl.adjust(y, 0.25), "air.json")
    >>> sl.open_analysis("air.json").lam
    0.25
    """
    return open_file(path)


@documented
def update(
    previous: Adjustment,
    y: Data,
    frozen: bool = True,
    mode: Mode | None = None,
    *,
    horizon: int = 0,
    start: Start = None,
) -> Update:
    """Apply an earlier analysis to a longer series, judge the new values, and show what was revised.

    A λ that was moved by hand stays in every mode. A first zero is taken for a shutdown, so that λ can stay.

    Parameters
    ----------
    previous
        The earlier adjustment.
    {y}
    frozen
        True is short for mode="frozen", and False for mode="again".
    mode
        "frozen" holds λ, the model and its parameters. "refit" estimates the parameters anew. Both look for outliers
        among the new values, if outliers were automatic. "again" repeats every automatic choice. "published" is
        "frozen" for the new values, and keeps the earlier adjusted figures as they are.
    horizon
        With mode="published", how many of the last published figures may still be revised. By default none may.
    {start}

    Returns
    -------
    Update
        It has the new `adjustment`, and a `summary` in words. `alerts` names any new value that is wild or missing, and
        any earlier one that was revised. `new_values` has each `observed` value, its earlier `forecast` with 95%
        limits, and whether it is `wild`. `revisions` has the `previous` and `current` adjusted values and each
        `revision`, which `causes` splits between the `data` and `readjustment`.

    Examples
    --------
    >>> import seasonlens as sl
    >>> y = sl.example("air_passengers")["passengers"]
    >>> sl.update(sl.adjust(y[:"1959"]), y).summary[:13]
    '12 new months'
    """
    column = as_column(y, start)
    return apply_to(previous, observe(column), mode or ("frozen" if frozen else "again"), horizon, end_of(column.index))


def preset(name: str) -> dict[str, Any]:
    """Get a named set of options, to pass on as keywords.

    Parameters
    ----------
    name
        "x13" is X-13's usual settings: X-11, with logs or levels by a test, and ratios if in logs. "RSA0" to "RSA5"
        and "RSAfull" are the specifications of TRAMO-SEATS. "x13-rules" is what every .spc file takes for granted.

    Returns
    -------
    dict
        The options.

    Examples
    --------
    >>> import seasonlens as sl
    >>> y = sl.example("air_passengers")["passengers"]
    >>> sl.adjust(y, **sl.preset("x13")).spec.x11_mode
    'multiplicative'
    """
    if name not in presets():
        raise InputError(f"There is no preset called {str(name)[:40]!r}. The presets are: {', '.join(presets())}.")
    return dict(presets()[name])


def example(name: str) -> pd.DataFrame:
    """Load one of the published tables that ship with the package. models/series/data/CREDITS.md names their sources.

    Parameters
    ----------
    name
        "us_construction", "company_x", "air_passengers", "office_equipment", "uk_gas", "uk_seatbelts",
        "uk_lung_deaths", "us_jobs", "japan_trade", "japan_balance", "us_unemployment", the weekly "us_claims" or the
        daily "de_truck_toll".

    Returns
    -------
    pandas.DataFrame
        It has a PeriodIndex, or for weeks and days a DatetimeIndex, and a column for each series.

    Examples
    --------
    >>> import seasonlens as sl
    >>> list(sl.example("japan_trade"))
    ['exports', 'imports']
    """
    return read_bytes(example_bytes(name)).table
