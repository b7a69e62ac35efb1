"""The library's functions. Their options are the fields of `Spec`; docs/library.md lists them."""

from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from .analyses.aggregation.comparison import Comparison
from .analyses.aggregation.criteria import Criterion
from .analyses.aggregation.parts import aggregate
from .analyses.aggregation.revisions import RevisionStudy
from .analyses.aggregation.setup import Setup, Share
from .analyses.diagnostics.diagnosis import Diagnosis
from .analyses.diagnostics.seats_summary import SeatsSummary
from .analyses.forecasting.holdout import Holdout, hold_out
from .analyses.forecasting.prediction import Forecast, check_horizon
from .analyses.update import Mode, Update, apply_to
from .engines import ARIMA, presets
from .engines.structural.search import Search, search
from .errors import InputError
from .fitting.profile import Profile
from .reading import read_bytes
from .results.adjustment import Adjustment, adjust_series
from .selection.resolve import resolve
from .series.examples import example_bytes
from .series.observations import observe
from .spec import Spec
from .storage import saved
from .storage.export import write_text


def adjust(y: pd.Series, lam: float | str = "auto", **options: Any) -> Adjustment:
    """Seasonally adjust a monthly or quarterly series under the Box-Cox transformation with power `lam`."""
    return adjust_series(observe(y), Spec.checked({"lam": lam, **options}))


def profile(y: pd.Series, **options: Any) -> Profile:
    """The profile likelihood of λ, with its maximum and 95% interval."""
    choices = resolve(observe(y), Spec.checked(options))
    if obstacle := choices.model.sample.obstacle:
        raise InputError(f"λ cannot be estimated: {obstacle}")
    return choices.profile


def forward_search(
    y: pd.Series, lam: float, proportional: bool = False, outliers_enter: bool = True, **options: Any
) -> Search:
    """The forward search at one λ.

    Automatic choices are made at the best λ, not at `lam`, so that the searches of one fan share a model.
    Spikes, transitory changes and disrupted spans enter like any other date, so that the search can reveal them.
    With `outliers_enter=False` it has the profile's own model instead.
    """
    spec = Spec.checked({"lam": lam, **options})
    if isinstance(spec.lam, str):
        raise InputError("The forward search needs a number for lam: it tests that one value.")
    undecided = "auto" in (spec.calendar, spec.outliers)
    choices = resolve(observe(y), spec.replace(lam="auto") if undecided else spec)
    return search(choices.model, spec.lam, proportional, outliers_enter)


def forecast(y: pd.Series, horizon: int, lam: float | str = "auto", **options: Any) -> Forecast:
    """Forecast `horizon` periods ahead, by a seasonal ARIMA model unless `method` says otherwise."""
    horizon = check_horizon(horizon)
    choices = resolve(observe(y), Spec.checked({"method": ARIMA.name, "lam": lam, **options}))
    return Forecast(choices, choices.lam, horizon)


def holdout(y: pd.Series, periods: int, **options: Any) -> Holdout:
    """Compare the estimated λ, the log and no transformation in forecasting the last `periods`."""
    return hold_out(observe(y), Spec.checked({"method": ARIMA.name, **options}), periods)


def compare(
    table: pd.DataFrame | Mapping[str, pd.Series],
    weights: Mapping[str, float],
    share: Share = "nothing",
    lambdas: Mapping[str, float] | None = None,
    **options: Any,
) -> Comparison:
    """Adjust a weighted total directly, and indirectly through its parts.

    The parts `share` "nothing" with the total, its "lambda", or its whole "filter". `lambdas` moves the λ of
    single parts once their models are chosen.
    """
    return Comparison(Setup(aggregate(table, weights), Spec.checked(options), share), lambdas)


def revision_study(comparison: Comparison) -> Criterion:
    """The root mean square revision of the direct and the indirect series under routine publication."""
    study = RevisionStudy(comparison)
    return study.criterion([study.run(task) for task in range(study.tasks)])


def diagnose(adjustment: Adjustment) -> Diagnosis:
    """The tests of an adjustment, and their verdicts in plain words."""
    return Diagnosis(adjustment)


def seats(adjustment: Adjustment) -> SeatsSummary:
    """The component models, errors, revisions and forecasts behind an adjustment with method="arima"."""
    return SeatsSummary(adjustment)


def save_analysis(adjustment: Adjustment, path: str | PathLike[str]) -> None:
    """Write the series and its resolved specification as one JSON file."""
    write_text(Path(path), saved.dumps(adjustment))


def open_analysis(path: str | PathLike[str]) -> Adjustment:
    """The adjustment that a saved file describes."""
    try:
        with open(path, "rb") as file:
            data = file.read(saved.LARGEST_FILE + 1)
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}.") from error
    return saved.loads(data)


def update(previous: Adjustment, y: pd.Series, frozen: bool = True, mode: Mode | None = None) -> Update:
    """Apply an earlier analysis to a longer series, with its model frozen or chosen and estimated again."""
    return apply_to(previous, observe(y), mode or ("frozen" if frozen else "again"))


def preset(name: str) -> dict[str, Any]:
    """The options of a named preset, to pass on as keywords: "x13" is X-13's usual settings."""
    if name not in presets():
        raise InputError(f"There is no preset called {str(name)[:40]!r}. The presets are: {', '.join(presets())}.")
    return dict(presets()[name])


def example(name: str) -> pd.DataFrame:
    """One of the published tables that ship with the package, such as "air_passengers"."""
    return read_bytes(example_bytes(name)).table
