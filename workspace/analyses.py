"""What wishes come to. It is worked out when it is wanted and remembered for a while, but never kept as a wish."""

from dataclasses import replace

from ..models.batch.task import Settings
from ..models.engines import engine_of
from ..models.fitting.choices import Choices
from ..models.fitting.spans import within
from ..models.results.adjustment import Adjustment
from ..models.selection.resolve import provisional
from ..models.series.observations import Observations
from ..models.spec import Spec
from .cache import remembered
from .table import Table


def choices_bytes(choices: Choices) -> int:
    """Its data and design, the hundred or so fits that it will come to hold, and what its bands are made from."""
    n, columns = len(choices.model.series), len(choices.model.design.columns)
    return 2000 * n + 16 * n * columns + 150 * (1500 + 8 * columns**2)


@remembered(24, choices_bytes)
def _chosen(series: Observations, settings: Settings) -> Choices:
    return settings.chosen(series).choices


def adjusted(series: Observations, settings: Settings) -> Adjustment:
    """As `settings.adjustment`, but the choices are made only once, whatever λ is and whatever other methods want."""
    bare = settings.model_copy(update={"asked": settings.fitted_to(series), "lam": None, "by_hand": False})
    choices = replace(_chosen(series, bare), asked=settings.inside(series))
    return settings.moved(Adjustment(choices, choices.lam))


def adjustment_of(table: Table, name: str, method: str | None = None) -> Adjustment:
    """Raises `InputError` if the series cannot be adjusted, or by a given method cannot be forecast."""
    series = table.series(name)
    adjustment = adjusted(series, table.settings(name, series, method))
    if method:
        engine_of(adjustment.spec).check_forecast(adjustment.choices.fit, adjustment.choices.asked)
    return adjustment


def pinned_on(result: Adjustment, pin: Spec | None) -> Spec | None:
    """A pin for the dates and the repairs that its series has now. Raises `InputError` if it cannot take them."""
    if pin is None:
        return None
    model = provisional(result.series, within(pin.replace(repairs=result.spec.repairs), result.series))
    model.scale(float(pin.lam))
    return model.spec
