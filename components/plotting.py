"""The dashboard's charts, for a notebook or a script."""

from typing import TYPE_CHECKING, Any, get_args

from ..models import Adjustment, Batch, Comparison, Forecast, Holdout, InputError, Profile, Search, Update
from .figures import theme
from .figures.adjusted import View, adjusted_figure, revision_figure
from .figures.batch import lambdas_figure
from .figures.comparison import comparison_figure
from .figures.forecast import forecast_figure, holdout_figure
from .figures.likelihood import profile_figure
from .figures.search import fan_figure

if TYPE_CHECKING:
    from plotly.graph_objects import Figure


def plot(result: Any, view: View = "level") -> "Figure":
    """Draw a result as the dashboard does.

    Parameters
    ----------
    result
        An adjustment, a profile, a forecast, a holdout, a comparison, an update or a batch; or a forward search, or a
        list of them for a fan plot.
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

    References
    ----------
    Proietti, T. and Riani, M. (2009). Transformations and seasonal adjustment. Journal of Time Series Analysis, 30.
    """
    from plotly.graph_objects import Figure  # slow to load

    if view not in get_args(View):
        raise InputError(f"view must be {' or '.join(map(repr, get_args(View)))}, not {str(view)[:40]!r}.")
    chart = _chart(result, view)
    # The page has room for tight margins and gives each chart its height. A notebook does neither.
    margin = chart["layout"]["margin"] | {"t": 40, "b": 45}
    return Figure(chart).update_layout(template="none", height=380, margin=margin)


def _chart(result: Any, view: View) -> theme.Figure:
    match result:
        case Adjustment():
            return adjusted_figure(result, view)
        case Profile():
            return profile_figure(result, result.estimate)
        case Search():
            return fan_figure([], result)
        case [Search(), *_] if all(isinstance(each, Search) for each in result):
            return fan_figure(result)
        case Forecast():
            return forecast_figure(result, result)
        case Holdout():
            return holdout_figure(result, "period")
        case Comparison():
            return comparison_figure(result)
        case Update():
            return revision_figure(result.previous, result.adjustment)
        case Batch():
            return lambdas_figure(result.summary)
    raise InputError(
        f"plot cannot draw a {type(result).__name__}. It takes the result of adjust, profile, forward_search, "
        "forecast, holdout, compare, update or adjust_all."
    )
