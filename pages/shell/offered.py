"""What the side panel and the menu of downloads offer, which depends on how the series is dated."""

from ...components.blocks import choices
from ...components.model_panel import CALENDARS, FLAGS, OUTLIER_KINDS
from ...models.effects.calendar import EFFECT_NAMES
from ...models.engines import serving
from ...models.series.observations import Observations
from ...models.spec import HIGH_FREQUENCY_EFFECTS, Effect
from ...workspace.applying import apply_to, kind_applies
from ...workspace.wishes import preset_options
from ...workspace.wording import example_date
from ..common.page import Props

_EXAMPLE_DATES = {
    "outlier-date": "2020-04-18",
    "outlier-last": "2021-06-26",
    "span-first": "2020-03-14",
    "span-last": "2021-06-26",
}


def effects(series: Observations) -> list[Effect]:
    if not series.is_high_frequency:
        return list(EFFECT_NAMES)
    return [effect for effect in HIGH_FREQUENCY_EFFECTS if apply_to(series.timeline, {"calendar": [effect]})]


def options(series: Observations) -> dict[str, dict[str, str]]:
    """For the controls of these settings."""
    timeline = series.timeline
    has_full = apply_to(timeline, {"calendar": "full"})
    return {
        "method": {engine.name: engine.label for engine in serving(timeline)},
        "calendar": {name: words for name, words in CALENDARS.items() if has_full or name != "full"},
        "flags": {name: words for name, words in FLAGS.items() if apply_to(timeline, {name: True})},
    }


def for_timeline(series: Observations) -> Props:
    kinds = {kind: words for kind, words in OUTLIER_KINDS.items() if kind_applies(series.timeline, kind)}
    return {id_: {"placeholder": example_date(day, series)} for id_, day in _EXAMPLE_DATES.items()} | {
        "outlier-kind": {"options": choices(kinds)}
    }


def downloads(series: Observations) -> Props:
    """X-13 takes the series that its usual settings apply to."""
    return {"download-x13": {"hidden": not apply_to(series.timeline, preset_options("x13"))}}
