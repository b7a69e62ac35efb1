"""Explore's lead chart. Opening a series draws it too, so that it need not wait for another request."""

from typing import Literal

from pydantic import Field

from ...components.figures.adjusted import View, adjusted_figure, extents
from ...components.figures.theme import numbers
from ...models.analyses.diagnostics.reading_off import does_lambda_matter, how_far_apart, latest, on_dates_of
from ...models.engines import ENGINES, engine_of
from ...models.numerics.arrays import Floats
from ...models.results.adjustment import Adjustment
from ...models.spec import Lambda, Name
from ...models.storage.saved import StoredSeries
from ...models.strict import Strict
from ...models.wording import number
from .cache import remembered
from .live import Drawn
from .state import AtAnyLambda

# The sentences above the chart, by their ids.
READINGS = ("latest", "matters", "band-meaning")


class Pin(Strict):
    lam: Lambda | None


class Beside(Strict):
    """What is laid over the adjusted series, if anything: another engine's, or a column of the user's file."""

    engine: Name | None = None
    series: StoredSeries | None = None
    # The browser notes where the series came from.
    column: Name | None = None
    file: str | None = Field(None, max_length=5000)


class Lead(AtAnyLambda):
    """What the lead chart shows, at whatever λ."""

    view: View
    overlay: tuple[Literal["plug-in"], ...]
    pinned: Pin
    beside: Beside = Beside()


class LeadAtLambda(Lead):
    lam: Lambda


class References:
    """The adjustments that the lead chart sets the current one against."""

    def __init__(self, request: Lead) -> None:
        self.analysis, self.choices = request.analysis, request.analysis.choices()
        pinned = None if self.analysis.held else request.pinned.lam
        self.base = Adjustment(
            self.choices,
            Adjustment(self.choices, self.choices.lam).permitted(self.analysis.best if pinned is None else pinned),
        )
        self.base_name = f"the {'best' if pinned is None else 'pinned'} λ"
        self._pinned = (
            {} if pinned is None else {f"Pinned, λ = {number(pinned, self.analysis.decimals(pinned))}": self.base}
        )
        self._beside = request.beside
        self.plug_in = "plug-in" in request.overlay

    def beside(self, lam: float) -> dict[str, Adjustment | Floats]:
        engine, column = ENGINES.get(self._beside.engine or ""), self._beside.series
        if column:
            return {column.name: on_dates_of(self.choices.model.series, column.observations())}
        if engine is None or engine is engine_of(self.analysis.spec):
            return {}
        choices = self.analysis.choices(engine)
        return {engine.label: Adjustment(choices, Adjustment(choices, choices.lam).permitted(lam))}

    def others(self, lam: float) -> dict[str, Adjustment | Floats]:
        return {**self._pinned, **self.beside(lam)}


@remembered(8, lambda drawn: 50_000 + 600 * len(drawn["lead"]["figure"]["data"][0]["x"]))
def lead_chart(request: LeadAtLambda) -> Drawn:
    """The real fit at the λ on the slider. assets/explore.js fits the axes to the dates in view."""
    references = References(request)
    lam = references.base.permitted(request.lam)
    adjustment = references.base if lam == references.base.lam else Adjustment(references.choices, lam)
    reference = None if references.base.held else (references.base_name, references.base)
    figure = adjusted_figure(
        adjustment, request.view, reference, references.others(lam), request.analysis.decimals(lam), references.plug_in
    )
    held = {axis: list(map(numbers, curves)) for axis, curves in extents(references.base, request.view).items()}
    apart = [how_far_apart(name, other, adjustment) for name, other in references.beside(lam).items()]
    matters = does_lambda_matter(adjustment, references.base, references.base_name) if reference else ""
    return {
        "lead": {"figure": figure, "extents": held, "view": request.view},
        "latest": latest(adjustment),
        "band-meaning": str(adjustment.decomposition.extraction.band_note or adjustment.bands.meaning),
        "matters": " ".join(apart) or matters,
    }
