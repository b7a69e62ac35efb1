"""Explore's lead chart. Opening a series draws it too, so that it need not wait for another request."""

from typing import Literal

from ...components.figures.adjusted import View, adjusted_figure, extents
from ...components.figures.theme import numbers
from ...models.analyses.diagnostics.reading_off import (
    does_lambda_matter,
    does_the_model_matter,
    how_far_apart,
    latest,
    on_dates_of,
)
from ...models.engines import engine_of
from ...models.numerics.arrays import Floats
from ...models.results.adjustment import Adjustment
from ...models.spec import Lambda, Spec
from ...models.storage.saved import StoredSeries
from ...models.strict import Strict
from ...models.wording import number
from ...workspace.cache import remembered
from .live import Drawn
from .state import AtAnyLambda

# The sentences above the chart, by their ids.
READINGS = ("latest", "matters", "band-meaning")


class Overlays(Strict):
    """What is laid over the adjusted series: a pin; and another engine's model, or a column of the user's file."""

    pin: Spec | None = None
    engine: Spec | None = None
    column: StoredSeries | None = None


class Lead(AtAnyLambda):
    """What the lead chart shows, at whatever λ."""

    view: View
    overlay: tuple[Literal["plug-in"], ...]
    overlays: Overlays = Overlays()


class LeadAtLambda(Lead):
    lam: Lambda


class References:
    """The adjustments that the lead chart sets the current one against."""

    def __init__(self, request: Lead) -> None:
        self.analysis, self._overlays = request.analysis, request.overlays
        self.plug_in = "plug-in" in request.overlay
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

    def what_differs(self, adjustment: Adjustment) -> str:
        apart = self.beside(adjustment.lam)
        if apart or not self.has_strip:
            return " ".join(how_far_apart(name, other, adjustment) for name, other in apart.items())
        return (does_lambda_matter if self.is_alike else does_the_model_matter)(adjustment, self.base, self.base_name)


@remembered(8, lambda drawn: 50_000 + 600 * len(drawn["lead"]["figure"]["data"][0]["x"]))
def lead_chart(request: LeadAtLambda) -> Drawn:
    """The real fit at the λ on the slider. assets/explore.js fits the axes to the dates in view."""
    references, analysis = References(request), request.analysis
    base, is_the_base = references.base, references.is_alike and request.lam == references.base.lam
    adjustment = base if is_the_base else analysis.adjustment(request.lam)
    strip, lam = (references.base_name, base) if references.has_strip else None, adjustment.lam
    figure = adjusted_figure(
        adjustment, request.view, strip, references.others(lam), analysis.decimals(lam), references.plug_in
    )
    steady = extents(base, request.view, None if references.is_alike else analysis.adjustment(analysis.best))
    return {
        "lead": {
            "figure": figure,
            "extents": {axis: list(map(numbers, curves)) for axis, curves in steady.items()},
            "view": request.view,
        },
        "latest": latest(adjustment),
        "band-meaning": str(adjustment.decomposition.extraction.band_note or adjustment.bands.meaning),
        "matters": references.what_differs(adjustment),
    }
