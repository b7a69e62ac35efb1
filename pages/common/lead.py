"""Explore's lead chart. Opening or editing a series draws it too, so that it need not wait for another request."""

from typing import Any, Literal

from ...components.figures.adjusted import Extra, View, adjusted_figure, extents, latest_band, prominence_in, strip_of
from ...components.figures.theme import MOST_DRAWN, numbers
from ...components.release import headline_of
from ...models.analyses.diagnostics.reading_off import (
    Gap,
    does_lambda_matter,
    does_the_model_matter,
    how_far_apart,
    on_dates_of,
)
from ...models.engines import engine_of
from ...models.numerics.arrays import Floats
from ...models.results.adjustment import Adjustment
from ...models.spec import Lambda, Name, Spec
from ...models.storage.saved import StoredSeries
from ...models.strict import Strict
from ...models.wording import number
from ...workspace.cache import remembered
from .live import Drawn
from .state import AtAnyLambda

# The sentences that go with the chart, by their ids.
READINGS = ("latest", "latest-more", "finding", "matters")
# Ten years of days, so that each button for the last years shows every date.
_MOST_DRAWN_WHOLE = 3700


class Overlays(Strict):
    """What is laid over the adjusted series: a pin; and another engine's model, or a column of the user's file."""

    pin: Spec | None = None
    engine: Spec | None = None
    column: StoredSeries | None = None
    label: Name = ""  # for the data in the legend, if their own name is not one for a reader


class Lead(AtAnyLambda):
    """What the lead chart shows, at whatever λ."""

    view: View
    overlay: tuple[Literal["plug-in"], ...]
    trend: tuple[Literal["trend"], ...] = ()
    overlays: Overlays = Overlays()

    @property
    def extras(self) -> tuple[Extra, ...]:
        return *self.overlay, *self.trend


class LeadAtLambda(Lead):
    lam: Lambda


class References:
    """The adjustments that the lead chart sets the current one against."""

    def __init__(self, request: Lead) -> None:
        self.analysis, self._overlays = request.analysis, request.overlays
        pin, best = request.overlays.pin, self.analysis.adjustment(self.analysis.best)
        # A pin stays what it was. Once the model has changed, the difference from it is no longer λ's alone.
        self.is_alike = pin is None or pin.replace(lam=best.lam) == best.spec
        self.base = best if pin is None else best.at(float(pin.lam)) if self.is_alike else self.analysis.under(pin)
        self.base_name = "the best λ" if pin is None else "the pinned λ" if self.is_alike else "the pinned model"
        self.has_strip = not (best.held and self.is_alike)
        lam = number(self.base.lam, self.analysis.decimals(self.base.lam) if self.is_alike else 2)
        self._pinned = {} if pin is None else {f"Pinned{'' if self.is_alike else ' model'}, λ = {lam}": self.base}

    def beside(self, lam: float) -> dict[str, Adjustment | Floats]:
        engine, column = self._overlays.engine, self._overlays.column
        if column:
            return {column.name: on_dates_of(self.base.series, column.observations())}
        return {engine_of(engine).label: self.analysis.under(engine, lam)} if engine else {}

    def others(self, lam: float) -> dict[str, Adjustment | Floats]:
        return {**self._pinned, **self.beside(lam)}

    def thinning(self, view: View) -> dict[str, Any] | None:
        """For assets/explore.js. It is the same at every λ, so that no date comes or goes during a drag."""
        best = self.analysis.adjustment(self.analysis.best)
        if len(best.series) <= _MOST_DRAWN_WHOLE:
            return None
        ranks = prominence_in(best, view, self.beside(best.lam))
        return {"prominence": ranks.tolist(), "beyond": _MOST_DRAWN_WHOLE, "most": MOST_DRAWN}

    def is_worth_a_strip(self, adjustment: Adjustment) -> bool:
        """A λ that the user did not move, such as a saved one, is seldom exactly the best. That alone is no news."""
        is_asked_for = bool(self._pinned) or adjustment.lam != self.analysis.spec.lam
        return is_asked_for or Gap.between(adjustment, self.base).matters

    def what_differs(self, adjustment: Adjustment) -> str:
        apart = self.beside(adjustment.lam)
        if apart or not self.has_strip:
            return " ".join(how_far_apart(name, other, adjustment) for name, other in apart.items())
        if self.is_alike:
            return does_lambda_matter(adjustment, self.base, bool(self._pinned))
        return does_the_model_matter(adjustment, self.base, self.base_name)


@remembered(8, lambda drawn: 50_000 + 600 * len(drawn["lead"]["figure"]["data"][0]["x"]), fewest=2)
def lead_chart(request: LeadAtLambda) -> Drawn:
    """The real fit at the λ on the slider. assets/explore.js fits the axes to the dates in view."""
    references, analysis = References(request), request.analysis
    base, is_the_base = references.base, references.is_alike and request.lam == references.base.lam
    adjustment = base if is_the_base else analysis.adjustment(request.lam)
    lam, view = adjustment.lam, request.view
    steady = extents(base, view, None if references.is_alike else analysis.adjustment(analysis.best))
    steady["yaxis"] += latest_band(adjustment) if view == "change" else []
    plug_in = "plug-in" in request.extras
    others, decimals = references.others(lam), analysis.decimals(lam)
    figure = adjusted_figure(adjustment, view, others, decimals, request.extras, request.overlays.label)
    movement, more = headline_of(adjustment)
    return {
        "lead": {
            "figure": figure,
            "strip": strip_of(adjustment, base, references.base_name, plug_in) if references.has_strip else None,
            "differs": not is_the_base and references.is_worth_a_strip(adjustment),
            "extents": {axis: list(map(numbers, curves)) for axis, curves in steady.items()},
            "view": view,
            "lam": lam,
            "byDay": adjustment.series.is_high_frequency,
            "thinning": references.thinning(view),
        },
        "latest": movement,
        "latest-more": more,
        "finding": adjustment.choices.profile.favoured,
        "matters": references.what_differs(adjustment),
    }
