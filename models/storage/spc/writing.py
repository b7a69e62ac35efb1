"""An analysis as a specification file that X-13 runs, with a plain account of whatever X-13 cannot repeat."""

import textwrap
from dataclasses import dataclass
from typing import Any

import numpy as np
from pydantic_core import to_jsonable_python

from ...engines.x11.engine import X11
from ...engines.x11.options import X11Options
from ...errors import InputError
from ...fitting.model import Model
from ...notes import OWN_SEATS, SEVEN_TERMS
from ...results.adjustment import Adjustment
from ...spec import Spec
from .composing import blocks_of
from .meaning import read
from .nearest import nearest_model
from .opening import adjusted, among
from .own_choices import comment_for
from .syntax import WIDTH, in_ascii, render

# Shares of the series. A smaller gap than the first is rounding. One under the second needs no word of its own, since
# two optimisers may differ by as much.
_SAME, _CLOSE = 1e-5, 1e-3
_OWN = "# For Seasonlens alone: the choices that X-13 has no setting for. They lapse if a setting above is edited.\n"


@dataclass(frozen=True)
class Written:
    text: str
    caveats: tuple[str, ...]  # none if X-13 will give the same numbers


def write(adjustment: Adjustment) -> Written:
    """The file is read back, so that what it says of its own gap to the analysis is measured."""
    if not X11.serves(timeline := adjustment.series.timeline):
        raise InputError(
            f"A file for X-13 can be written only for a monthly or quarterly series, and this one is "
            f"{timeline.adjective}. Save the analysis as JSON instead."
        )
    caveats: list[str] = []
    model = nearest_model(adjustment, caveats)
    for searches in (True, False)[not _has_x13s_search(adjustment, model) :]:
        said = list(caveats)
        body = render(blocks_of(model, adjustment.choices.asked, searches, said))
        back = adjusted(read(body, model.series.name, among({}, "")))
        if back.model.outliers == model.outliers:
            break
    said += map(str, back.choices.notes_of(OWN_SEATS) + back.choices.notes_of(SEVEN_TERMS))
    if back.spec.method == X11.name == adjustment.spec.method and _filters(back.spec) != _filters(adjustment.spec):
        said.append("X-13 cannot be given a filter for each pass, and chooses other ones.")
    ours, theirs = (each.decomposition.sa.median[-len(model.series) :] for each in (adjustment, back))
    sizes = np.abs(ours) if (ours > 0).all() else np.abs(ours).mean()
    if (gap := float(np.nanmax(np.abs(theirs - ours) / sizes))) > _SAME and (said or gap > _CLOSE):
        said.append(f"X-13’s adjusted series will differ from this one’s median by up to about {100 * gap:.2g}%.")
    # Under choices that change the numbers, whatever the file leaves open might come out otherwise.
    own = _differences(adjustment.spec, back.choices.asked if said else back.spec)
    own = own if len(model.series) == len(adjustment.series) else {}
    return Written(_heading(said) + body + (_OWN + comment_for(body, own, bool(said))) * bool(own), tuple(said))


def _heading(caveats: list[str]) -> str:
    lines = [
        "Written by Seasonlens, for X-13ARIMA-SEATS, whose adjusted series is the column sa_median there.",
        *caveats,
    ]
    return "".join(f"# {part}\n" for line in lines for part in textwrap.wrap(in_ascii(line), WIDTH))


def _filters(spec: Spec) -> object:
    return spec.of(X11Options).seasonal_filters, spec.of(X11Options).trend_filters


def _differences(ours: Spec, theirs: Spec) -> dict[str, Any]:
    """The repairs are made already, in the data that are written."""
    names = [name for name in Spec.option_names() if getattr(ours, name) != getattr(theirs, name) and name != "repairs"]
    return {name: to_jsonable_python(getattr(ours, name)) for name in names}


def _has_x13s_search(adjustment: Adjustment, nearest: Model) -> bool:
    asked, spec = adjustment.choices.asked.dated("outliers"), adjustment.spec
    is_the_same = (spec.lam, spec.method, spec.disrupted) == (nearest.spec.lam, nearest.spec.method, ())
    return (
        spec.rules == "x13" and asked.searched and not asked.refused and is_the_same and spec.outlier_kinds != ("SO",)
    )
