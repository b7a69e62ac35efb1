"""The side panel's list of the choices in force, by where each comes from."""

from typing import Any

from ...components.model_panel import choices_in_force
from ...models.engines import ENGINES
from ...workspace.wishes import Wishes, merged
from ...workspace.wording import MARKED, choices_in, of_mode, passed_over
from ..common.page import Situation


def in_force(situation: Situation) -> list[Any]:
    table, series = situation.table, situation.target.series
    layers, (saved, _) = table.layers(situation.name, series), table.saved_for(situation.name)
    groups = [choices_in_force("Set for this series", _of(layers.by_hand, situation), {}, clears=True)]
    if saved and layers.saved is not None:
        opened = "edited" if layers.by_hand.changes_the_model else "as saved"
        title = f"From {saved.name}, {of_mode(saved.mode, saved.revisable) if saved.mode else opened}"
        return [*groups, choices_in_force(title, _of(layers.saved, situation, layers.by_hand), {}, stops=True)]
    *of_a_set, for_all = layers.for_all
    if saved and of_a_set:
        above = merged([for_all, layers.by_hand], series)
        groups.append(choices_in_force(f"For all, from {saved.name}", _of(of_a_set[0], situation, above), {}))
    whole = "this example" if table.work.example else "this file"
    title = f"Set for {'all series' if table.has_many else whole}"
    return [*groups, choices_in_force(title, _of(for_all, situation, layers.by_hand), {"series": None})]


def _of(layer: Wishes, situation: Situation, above: Wishes | None = None) -> dict[str, tuple[str, str]]:
    """Each choice's words, and why it has no effect on this page. One that is overruled from above is left out."""
    series = situation.target.series
    waiting = passed_over(layer, series)
    applying, overruling = choices_in(situation.target.in_force()), choices_in(above or Wishes())

    def stands(choice: str, words: str) -> bool:
        if choice.startswith(MARKED):  # the marks of all layers add up
            return choice in applying or choice in waiting
        return choice not in overruling and (choice in waiting or applying.get(choice) == words)

    def why_idle(choice: str) -> str:
        if choice not in waiting:
            return "" if _has_effect(choice, situation) else "not used here"
        is_in_part = choice in choices_in(layer.applying_to(series))
        return f"{'some ' * is_in_part}not used for {series.timeline.adjective} series"

    own = choices_in(layer).items()
    return {choice: (words, why_idle(choice)) for choice, words in own if not above or stands(choice, words)}


def _has_effect(choice: str, situation: Situation) -> bool:
    method, result = situation.target.in_force().spec().method, situation.result
    if choice == "method":
        return situation.method in (None, method)
    if choice == "tested":
        return situation.target.in_force().spec().calendar != "auto"
    if choice == "moved":
        return not (result and result.held)
    takers = [name for name, engine in ENGINES.items() if any(choice in group.model_fields for group in engine.options)]
    return not takers or (situation.method or method) in takers
