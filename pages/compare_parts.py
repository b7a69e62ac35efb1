"""Compare's parts: which the workspace names, and the comparison that their own analyses come to."""

import json

from pydantic import Field

from ..components import comparison_blocks as blocks
from ..components.blocks import choices, fault
from ..models.analyses.aggregation.comparison import Comparison
from ..models.analyses.aggregation.parts import Aggregate, aggregate
from ..models.analyses.aggregation.setup import (
    Setup,
    Share,
    for_total,
    lightened,
    naming,
    on_shared_dates,
    with_summed_bounds,
)
from ..models.batch.task import Settings
from ..models.errors import InputError
from ..models.limits import MAX_PARTS_IN_FULL, MAX_SERIES_ON_PAGE
from ..models.numerics.threads import side_by_side
from ..models.results.adjustment import Adjustment
from ..models.series.observations import Observations
from ..models.storage.saved import StoredSeries
from ..models.strict import Strict
from ..workspace.actions import Action, ChooseParts, SetReconciling, SetShare, SetWeight
from ..workspace.analyses import adjusted, adjusted_among_many
from ..workspace.cache import remembered
from ..workspace.record import EXAMPLE_OF_PARTS
from ..workspace.table import Table
from . import compare_tree
from .common.page import Change, Page, Props, Situation
from .common.typed import typed_number

_MEGABYTES = 120
_A_PAIR = "The file has two series and no total, so they are added up."
_NO_WEIGHTS = f"Weights can be seen and changed while at most {MAX_PARTS_IN_FULL} parts are ticked."
_JAPAN = "This is Japan’s exports less its imports, in thousand yen (Ministry of Finance)."


class Part(Strict):
    series: StoredSeries
    weight: float
    settings: Settings = Settings()  # without its λ, which moves once the comparison is set up
    choices: str = Field("", max_length=5000)  # in words, those that were made for it alone


class Choice(Strict):
    parts: tuple[Part, ...] = Field(max_length=MAX_SERIES_ON_PAGE, description=f"at most {MAX_SERIES_ON_PAGE} parts")
    total: Settings
    given: StoredSeries | None = None  # the total, if it is a column of the file
    share: Share


def _show(situation: Situation) -> Props:
    table, chosen = situation.table, situation.work.parts
    weights = table.weights if len(table.weights) <= MAX_PARTS_IN_FULL else {}
    props: Props = compare_tree.shown(table) | {
        "parts": {"options": choices({name: name for name in table.names}), "value": list(table.weights)},
        "weights": {"children": [blocks.weight_box(name) for name in weights]},
        "weights-field": {"hidden": not weights},
        "weights-brief": {"children": blocks.weights_in_brief(weights)},
        **{json.dumps({"weight": name}): {"value": f"{weight:g}"} for name, weight in weights.items()},
        "share": {"value": chosen.share},
        "automatic-parts": {"hidden": chosen.weights is None or not table.found_weights or bool(table.compared_sum)},
        "compare-origin": {"children": _origin(table), "className": "lead" + " of-a-sum" * bool(table.compared_sum)},
    }
    if len(table.weights) < 2 and not table.found_weights:
        return props | {"parts-fault": {"children": blocks.which_parts(table.names, table.totals)}}
    try:
        choice, moved = choice_of(table)
    except InputError as error:  # the reason stands in place of the results, and the parts can still be changed
        return props | {"parts-fault": {"children": fault(str(error))}}
    wanted = {"data": choice.model_dump(mode="json", exclude_defaults=True)}
    return props | {"parts-fault": {"children": None}, "compare-wanted": wanted, "parts-moved": {"data": moved}}


def _origin(table: Table) -> str:
    if found := table.compared_sum:
        return f"“{found.total}” is already the total of the parts ticked, so it is not one of them."
    if table.work.example == EXAMPLE_OF_PARTS and table.weights == table.found_weights:
        return _JAPAN
    if len(table.weights) > MAX_PARTS_IN_FULL:
        return _NO_WEIGHTS
    return _A_PAIR if table.weights and table.work.parts.weights is None else ""


def choice_of(table: Table) -> tuple[Choice, list[tuple[str, float, bool]]]:
    """And each λ that has been moved, with whether that was done for its part alone."""
    weights, column = table.weights, found.total if (found := table.compared_sum) else None
    if len(weights) < 2 and column is None:
        raise InputError(f"A comparison needs at least two parts, and {'one is' if weights else 'none is'} ticked.")
    compare_tree.check_parts(table, weights)
    summed = aggregate(
        table.reading.table, weights, lambda name: table.wishes(name, table.series(name)).spec().repairs, column
    )
    parts, moved = [], []
    compared = {part.name for part in summed.parts}
    for name, weight in weights.items():
        part: dict[str, object] = {"weight": weight}
        if name in compared:
            series = table.series(name)
            with naming(name):
                table.check(name, series)
            settings = table.settings(name, series)
            if settings.lam is not None and len(compared) <= MAX_PARTS_IN_FULL:  # where it has a slider to move it
                moved.append((name, settings.lam, table.work.of(name).by_hand.lam is not None))
                settings = settings.model_copy(update={"lam": None})
            words = table.own_choices(name, series, with_lambda=settings.lam is not None)
            part |= {"settings": settings.model_copy(update={"by_hand": False}), "choices": words}
        if weight:
            parts.append(Part.checked(part | {"series": StoredSeries.of(table.series(name))}))
    given = None if column is None else table.series(column)
    total = _for_a_sum(table, summed) if given is None else table.settings(column, given)
    fields = {"total": total.model_copy(update={"by_hand": False}), "given": given and StoredSeries.of(given)}
    return Choice.checked({"parts": parts, "share": table.work.parts.share, **fields}), moved


def _for_a_sum(table: Table, summed: Aggregate) -> Settings:
    """A total that is no column of the file has the settings for all, as far as they suit it."""
    total = table.settings(None, summed.total)
    of_parts = (table.wishes(part.name, part).spec() for part in summed.parts)
    total = total.model_copy(update={"asked": with_summed_bounds(total.asked, summed, of_parts)})
    if total.asked.repairs:  # the parts have had theirs, and a model that was saved for other data may not fit
        total = Settings(asked=total.asked.replace(repairs=()), lenient=True, lam=total.lam)
    return total.model_copy(update={"asked": for_total(total.inside(summed.total), summed.total)})


def _setup_bytes(setup: Setup) -> int:
    """Each series' smoothers and its share of the trial. The very largest still fits, by pushing all others out."""
    return (len(setup.parts) + 1) * (800_000 + 5000 * len(setup.aggregate.total))


@remembered(_MEGABYTES, _setup_bytes, fewest=1)
def setup_of(choice: Choice) -> Setup:
    parts = {part.series.name: part for part in choice.parts}
    own = {name: (part.series.observations(), part.settings) for name, part in parts.items()}
    own |= {choice.given.name: (choice.given.observations(), choice.total)} if choice.given else {}
    summed = aggregate(
        {name: series.to_series() for name, (series, _) in own.items()},
        {name: part.weight for name, part in parts.items()},
        lambda name: own[name][1].asked.repairs,
        choice.given.name if choice.given else None,
    )
    total = summed.total

    def by_itself(series: Observations) -> Adjustment:
        with naming(None if series is total else series.name):
            if series is total and choice.given is None:
                return adjusted(total, choice.total)
            return lightened(on_shared_dates(adjusted_among_many(*own[series.name]), series))

    members = [*summed.parts, total]
    setup = Setup(
        summed, choice.total.asked, choice.share, dict(zip(members, side_by_side(by_itself, members), strict=True))
    )
    Comparison(setup)  # so that any fault is raised before other threads share it
    return setup


def _typed_weight(situation: Situation, change: Change) -> Action:
    if (weight := typed_number(change.value)) is None:
        raise InputError(f"The weight of “{change.of}” must be a number, such as 1, −1 or 0.5.")
    return situation.action(SetWeight, part=change.of, weight=weight)


PAGE = Page(
    "compare",
    stand_in=EXAMPLE_OF_PARTS,
    show=_show,
    controls={
        "parts": lambda situation, change: situation.action(ChooseParts, names=change.value or ()),
        "share": lambda situation, change: situation.action(SetShare, share=change.value),
        "reconcile": lambda situation, change: situation.action(SetReconciling, how=change.value),
        "weight": _typed_weight,
    },
)
