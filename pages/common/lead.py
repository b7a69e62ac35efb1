"""Explore's lead chart. Opening a series draws it too, so that it need not wait for another request."""

from typing import Literal

from ...components.figures.adjusted import View, adjusted_figure, extents
from ...components.figures.theme import numbers
from ...models.analyses.diagnostics.reading_off import does_lambda_matter, latest
from ...models.engines import ENGINES, engine_of
from ...models.results.adjustment import Adjustment
from ...models.spec import Lambda
from ...models.strict import Strict
from ...models.wording import number
from .cache import remembered
from .live import Drawn
from .state import Whole

# The sentences above the chart, by their ids.
READINGS = ("latest", "matters", "band-meaning")


class Pin(Strict):
    lam: Lambda | None


class Lead(Whole):
    """What the lead chart shows, at whatever λ."""

    view: View
    overlay: tuple[Literal["other", "plug-in"], ...]
    pinned: Pin


class LeadAtLambda(Lead):
    lam: Lambda


class Scene:
    """The adjustments that the lead chart sets the current one against."""

    def __init__(self, request: Lead) -> None:
        self.analysis, self.choices = request.analysis, request.analysis.choices()
        pinned = None if self.analysis.fixed else request.pinned.lam
        self.base = Adjustment(self.choices, self.analysis.best if pinned is None else pinned)
        self.base_name = f"the {'best' if pinned is None else 'pinned'} λ"
        self.can_move = not self.analysis.fixed
        self._pinned = (
            {} if pinned is None else {f"Pinned, λ = {number(pinned, self.analysis.decimals(pinned))}": self.base}
        )
        others = [engine for engine in ENGINES.values() if engine is not engine_of(self.analysis.spec)]
        self._engines = others[:1] if "other" in request.overlay else []
        self.plug_in = "plug-in" in request.overlay

    def others(self, lam: float) -> dict[str, Adjustment]:
        return self._pinned | {each.label: Adjustment(self.analysis.choices(each), lam) for each in self._engines}


@remembered(8, lambda drawn: 50_000 + 600 * len(drawn["lead"]["figure"]["data"][0]["x"]))
def lead_chart(request: LeadAtLambda) -> Drawn:
    """The real fit at the λ on the slider. assets/explore.js fits the axes to the dates in view."""
    scene = Scene(request)
    lam = scene.choices.model.sample.permitted(request.lam)
    adjustment = scene.base if lam == scene.base.lam else Adjustment(scene.choices, lam)
    reference = (scene.base_name, scene.base) if scene.can_move else None
    figure = adjusted_figure(
        adjustment, request.view, reference, scene.others(lam), request.analysis.decimals(lam), scene.plug_in
    )
    held = {axis: list(map(numbers, curves)) for axis, curves in extents(scene.base, request.view).items()}
    return {
        "lead": {"figure": figure, "extents": held, "view": request.view},
        "latest": latest(adjustment),
        "band-meaning": str(adjustment.bands.meaning),
        "matters": does_lambda_matter(adjustment, scene.base, scene.base_name) if reference else "",
    }
