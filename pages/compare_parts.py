"""Compare's parts: which the workspace names, and the comparison that their own analyses come to."""

import json

from pydantic import Field

from ..components import comparison_blocks as blocks
from ..components.blocks import choices, fault
from ..models.analyses.aggregation.comparison import Comparison
from ..models.analyses.aggregation.parts import aggregate
from ..models.analyses.aggregation.setup import Setup, Share, for_total, naming, on_shared_dates, with_summed_bounds
from ..models.batch.task import Settings
from ..models.errors import InputError
from ..models.families import FAMILY_OPTIONS
from ..models.limits import MAX_PARTS, MAX_PERIODS
from ..models.numerics.threads import side_by_side
from ..models.results.adjustment import Adjustment
from ..models.series.observations import Observations
from ..models.storage.saved import StoredSeries
from ..models.strict import Strict
from ..workspace.actions import Action, ChooseParts, SetShare, SetWeight
from ..workspace.analyses import adjusted
from ..workspace.cache import remembered
from ..workspace.record import EXAMPLE_OF_PARTS
from ..workspace.table import Table
from .common.page import Change, Page, Props, Situation
from .common.typed import typed_number

_MEGABYTES = 120
# As many as months can come to. Only weeks and days can have more, which a shared server would lack the memory for.
_MOST_VALUES = MAX_PARTS * MAX_PERIODS
_ADVICE = "Tick the parts, and give each a weight: 1 to add it, −1 to subtract it."
_JAPAN = "This is Japan’s exports less its imports, in thousand yen (Ministry of Finance)."


class Part(Strict):
    series: StoredSeries
    weight: float
    settings: Settings = Settings()  # without its λ, which moves once the comparison is set up
    choices: str = Field("", max_length=5000)  # in words, those that were made for it alone


class Choice(Strict):
    parts: tuple[Part, ...] = Field(max_length=MAX_PARTS, description=f"at most {MAX_PARTS} parts")
    total: Settings
    share: Share


def _show(situation: Situation) -> Props:
    table, chosen = situation.table, situation.work.parts
    props: Props = {
        "parts": {"options": choices({name: name for name in table.names}), "value": list(table.weights)},
        "weights": {"children": [blocks.weight_box(name) for name in table.weights]},
        **{json.dumps({"weight": name}): {"value": f"{weight:g}"} for name, weight in table.weights.items()},
        "share": {"value": chosen.share},
        "automatic-parts": {"hidden": chosen.weights is None},
        "compare-origin": {"children": _origin(table)},
    }
    try:
        choice, moved = choice_of(table)
    except InputError as error:  # the reason stands in place of the results, and the parts can still be changed
        return props | {"parts-fault": {"children": fault(str(error))}}
    wanted = {"data": choice.model_dump(mode="json", exclude_defaults=True)}
    return props | {"parts-fault": {"children": None}, "compare-wanted": wanted, "parts-moved": {"data": moved}}


def _origin(table: Table) -> str:
    total, found = table.total
    if table.weights != found:
        return _ADVICE
    if total:
        return f"“{total}” is already the total of the parts ticked, so it is not one of them."
    return _JAPAN if table.work.example == EXAMPLE_OF_PARTS else _ADVICE


def choice_of(table: Table) -> tuple[Choice, list[tuple[str, float, bool]]]:
    """And each λ that has been moved, with whether that was done for its part alone."""
    weights = table.weights
    if len(weights) < 2:
        raise InputError(f"A comparison needs at least two parts, and {'one is' if weights else 'none is'} ticked.")
    summed = aggregate(table.reading.table, weights, lambda name: table.wishes(name, table.series(name)).spec().repairs)
    if (values := sum(len(table.series(name)) for name in weights)) > _MOST_VALUES:
        raise InputError(
            f"The parts have {values:,} values, and this page compares up to {_MOST_VALUES:,}. Tick fewer, or keep "
            "fewer dates. The command line takes any number: seasonlens compare FILE"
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
            moved += [] if settings.lam is None else [(name, settings.lam, table.work.of(name).by_hand.lam is not None)]
            bare = settings.model_copy(update={"lam": None, "by_hand": False})
            part |= {"settings": bare, "choices": table.own_choices(name, series, with_lambda=False)}
        if weight:
            parts.append(Part.checked(part | {"series": StoredSeries.of(table.series(name))}))
    # A total that is a column of the file has that column's analysis.
    column = table.total[0] if weights == table.total[1] else None
    total = table.settings(column, summed.total)
    if column is None or not (table.work.of(column).by_hand.options.keys() & FAMILY_OPTIONS):
        of_parts = (table.wishes(part.name, part).spec() for part in summed.parts)
        total = total.model_copy(update={"asked": with_summed_bounds(total.asked, summed, of_parts)})
    if total.asked.repairs:  # the parts have had theirs, and a model that was saved for other data may not fit
        total = Settings(asked=total.asked.replace(repairs=()), lenient=True, lam=total.lam)
    total = total.model_copy(update={"asked": for_total(total.inside(summed.total), summed.total), "by_hand": False})
    return Choice(parts=tuple(parts), total=total, share=table.work.parts.share), moved


def _setup_bytes(setup: Setup) -> int:
    """Each series' smoothers and its share of the trial. The very largest still fits, by pushing all others out."""
    return (len(setup.parts) + 1) * (800_000 + 5000 * len(setup.aggregate.total))


@remembered(_MEGABYTES, _setup_bytes, fewest=1)
def setup_of(choice: Choice) -> Setup:
    table = {part.series.name: part.series.observations().to_series() for part in choice.parts}
    parts = {part.series.name: part for part in choice.parts}
    weights = {name: part.weight for name, part in parts.items()}
    summed = aggregate(table, weights, lambda name: parts[name].settings.asked.repairs)
    total = summed.total

    def by_itself(series: Observations) -> Adjustment:
        with naming(None if series is total else series.name):
            if series is total:
                return adjusted(total, choice.total)
            return on_shared_dates(
                adjusted(parts[series.name].series.observations(), parts[series.name].settings), series
            )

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
        "weight": _typed_weight,
    },
)
