"""The dashboard's charts, for a notebook or a script."""

from typing import TYPE_CHECKING, Any, get_args

from ..models import (
    Adjustment,
    Batch,
    Comparison,
    Criterion,
    Diagnosis,
    Forecast,
    Hierarchy,
    Holdout,
    Improvement,
    InputError,
    Latest,
    Profile,
    Revisions,
    Search,
    SeatsSummary,
    Update,
)
from .figures import theme
from .figures.adjusted import View, adjusted_figure
from .figures.batch import lambdas_figure
from .figures.comparison import comparison_figure, criterion_figure, reconciled_figure
from .figures.components import alternatives_figure, bars_figure
from .figures.forecast import forecast_figure, holdout_figure
from .figures.likelihood import profile_figure
from .figures.release import history_figure, latest_figure, revision_figure
from .figures.residuals import gains_figure
from .figures.search import fan_figure

if TYPE_CHECKING:
    from plotly.graph_objects import Figure


def plot(result: Any, view: View = "level") -> "Figure":
    """Draw a result as the dashboard does, with a title.

    Parameters
    ----------
    result
        Any result of the library, or an adjustment's `latest`; or a list of forward searches, for a fan plot.
    view
        For an adjustment: "level", "log", "change" or "transformed".

    Returns
    -------
    plotly.graph_objects.Figure
        A notebook shows it. In a script, call its `show()` or `write_html(path)`.

    Examples
    --------
    >>> import seasonlens as sl
    >>> y = sl.example("air_passengers")["passengers"]
    >>> sl.plot(sl.adjust(y, 0)).data[3].name
    'Adjusted, λ = 0'
    """
    from plotly.graph_objects import Figure  # slow to load

    if view not in get_args(View):
        raise InputError(f"view must be {' or '.join(map(repr, get_args(View)))}, not {str(view)[:40]!r}.")
    words, chart = _chart(result, view)
    title = {"text": theme.text(words, 100), "x": 0, "xref": "paper", "y": 1, "yanchor": "top", "pad": {"t": 12}}
    # The page has room for tight margins and gives each chart its height. A notebook does neither.
    margin = chart["layout"]["margin"] | {"t": 64, "b": 45}
    return Figure(chart).update_layout(template="none", height=420, margin=margin, title=title)


def _chart(result: Any, view: View) -> tuple[str, theme.Figure]:
    match result:
        case Adjustment():
            return f"{result.series.name}, seasonally adjusted", adjusted_figure(result, view)
        case Latest():
            return f"{result.series.name}: the latest movement", latest_figure(result)
        case Profile():
            return f"{result.model.series.name}: profile likelihood", profile_figure(result, result.estimate)
        case Search():
            return f"{result.series.name}: forward search", fan_figure([], result)
        case [Search(), *_] if all(isinstance(each, Search) for each in result):
            return f"{result[0].series.name}: fan plot", fan_figure(result)
        case Forecast():
            return f"{result.series.name}: forecast", forecast_figure(result, result)
        case Holdout():
            return "Forecasts of the data that were held out", holdout_figure(result, "period")
        case Comparison():
            return "Direct and indirect adjustment", comparison_figure(result)
        case Hierarchy():
            return f"{next(iter(result.tree))}: adjusted directly, and reconciled", reconciled_figure(result)
        case Criterion():
            return result.name, criterion_figure(result)
        case Diagnosis():
            series, residuals = result.adjustment.series, result.residuals
            bars = bars_figure(series, residuals.set_axis(series.periods()), "Residual", (-2, 2))
            return f"{series.name}: residuals", bars
        case Improvement():
            return f"{result.best.series.name}: the cures that were tried", alternatives_figure(result.results)
        case SeatsSummary():
            return f"{result.adjustment.series.name}: squared gains of the filters", gains_figure(result)
        case Revisions():
            return f"{result.adjustment.series.name}: first against latest estimate", history_figure(result)
        case Update():
            return f"{result.adjustment.series.name}: what was revised", revision_figure(result)
        case Batch():
            return "The λ of each series", lambdas_figure(result.summary)
    raise InputError(f"plot cannot draw a {type(result).__name__}. It takes a result of the library, such as adjust's.")
