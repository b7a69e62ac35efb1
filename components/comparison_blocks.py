"""Controls and tables of the Compare page."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from dash import dcc, html

from ..models.analyses.aggregation.comparison import Comparison
from ..models.analyses.aggregation.criteria import Scorecard
from ..models.analyses.aggregation.setup import Setup
from ..models.effects.calendar import effect_name
from ..models.limits import MAX_SERIES_ON_PAGE
from ..models.results.adjustment import Adjustment
from ..models.wording import named, number
from ..workspace.files import Totals
from .blocks import action_button, card, chart, field, sending, table
from .figures.comparison import part_figure
from .power_slider import power_slider


def which_parts(names: Sequence[str], totals: Totals) -> html.P:
    near = f", though {named(totals.likely)} may be" if totals.likely else ""
    if not totals.were_sought:
        words = f"Totals are looked for in files of up to {MAX_SERIES_ON_PAGE} series. Which are the parts to compare?"
        return html.P(words, className="question")
    words = f"No series was found to be a sum or a difference of others{near}. Which are the parts to compare? "
    every = [] if totals.likely else [action_button(f"Add up all {len(names):,}", "ChooseParts", names=list(names))]
    return html.P([words, *every], className="question")


def weight_box(name: str) -> html.Div:
    return field(f"Weight of {name}", dcc.Input(id={"weight": name}, debounce=True))


def weights_in_brief(weights: Mapping[str, float]) -> str:
    """It stands for the boxes while they are folded away."""
    others = [f"{weight:g}".replace("-", "−") + f" for {name}" for name, weight in weights.items() if weight != 1]
    return "All 1" if not others else others[0] if len(others) == 1 else f"{len(others)} are not 1"


def power_text(part: Adjustment) -> str:
    return f"λ = {number(part.lam)}"


def part_card(k: int, part: Adjustment) -> html.Div:
    model = part.model
    power = html.Span(power_text(part), id={"part-power": k}, className="power")
    back = html.Button(
        "Automatic",
        id={"part-reset": k},
        hidden=True,
        title=f"Stop setting the λ of {model.series.name}",
        **sending("MoveLambda", series=model.series.name, lam=None),
    )
    figure = chart(
        {"part-chart": k},
        model.series.name,
        "The part, in grey, and its adjusted series.",
        part_figure(part),
        "tiny",
        [power, back],
    )
    slider = power_slider({"part-lambda": k}, part.lam, model.family.words, brief=True, disabled=bool(part.held))
    named: dict[str, Any] = {"aria-label": f"λ of {model.series.name}", "data-part": model.series.name}
    return html.Div([figure, html.Div(slider, role="group", **named)], className="card part")


def verdict_words(comparison: Comparison) -> list[Any]:
    verdict, given = comparison.verdict, comparison.setup.aggregate.given
    subject = [html.Span(f"{given.name}: ", className="of-a-tree")] if given else []
    lead, _, sizes = verdict.answer.partition(". ")
    leftovers = html.Span(verdict.leftovers, className="warning" if verdict.seasonality_left else "")
    narrow = [" ", html.Span(verdict.narrow_bands, className="warning")] if verdict.narrow_bands else []
    return [*subject, html.Strong(f"{lead}. "), f"{sizes} {verdict.why} ", leftovers, *narrow]


def pending_verdict() -> list[Any]:
    words = "Working out the bands, and which series is closer to the truth… "
    return [words, html.Progress(title="The verdict is being worked out")]


def models_table(setup: Setup, own: Mapping[str, str]) -> html.Div:
    """`own` words the choices that were made for single parts."""

    def described(adjustment: Adjustment) -> dict[str, str]:
        series, model = adjustment.series, adjustment.model
        return {
            "Model": adjustment.description,
            "Calendar": ", ".join(effect_name(effect) for effect in model.spec.calendar_effects) or "None",
            "Outliers": str(len(model.outliers)),
            "Disrupted": ", ".join(map(series.spoken_span, model.sample.spans)) or "–",
            "Level": _level(adjustment, setup.by_themselves.get(series)),
            "Its own choices": own.get(series.name) or "–",
        }

    members = [setup.direct, *setup.parts]
    family = setup.direct.model.family
    kind = f" a {family.kind}," * (not family.unit.is_relative)
    names = [f"The total,{kind} at {power_text(setup.direct)}", *(part.series.name for part in setup.parts)]
    return table(pd.DataFrame(map(described, members), names), "Series")


def _level(compared: Adjustment, by_itself: Adjustment | None) -> str:
    if compared.spec.keep_level is not True:
        return "–"
    if by_itself is None or by_itself.spec.keep_level is True or by_itself.lam != compared.lam:
        return "Kept"
    own = replace(by_itself).decomposition  # of a copy, so that hundreds of them are not kept
    lift = np.nansum(compared.decomposition.sa.mean) / np.nansum(own.sa.mean) - 1
    return f"Kept for the sum: {'+' if lift > 0 else ''}{number(100 * lift)}%"


def criteria_table(scorecard: Scorecard) -> html.Div:
    shown = scorecard.table[["direct", "indirect", "favours", "meaning"]]
    shown = shown.assign(favours=shown["favours"].replace("neither", "–"))
    shown = shown.set_axis(["Direct", "Indirect", "Looks better", "Meaning"], axis=1)
    return html.Div(table(shown, "Criterion", digits=3), className="card")


def turns_title(scorecard: Scorecard) -> str:
    most = max(map(len, scorecard.turning_points.values()))
    return f"Turning points: {scorecard.shared_turns} of {most} agree" if most else "Neither trend has a turning point"


def difference_table(scorecard: Scorecard) -> html.Div:
    rows = scorecard.differences.set_axis(["Adjusted series", "Trend"]).set_axis(["Mean", "Standard deviation"], axis=1)
    return table(rows, digits=3)


def contribution_table(comparison: Comparison) -> html.Div:
    shares = comparison.contributions
    return table(pd.DataFrame({"Mean": shares.mean(), "Typical size": np.sqrt((shares**2).mean())}), "Part", digits=3)


def study_controls() -> html.Div:
    return html.Div(
        [
            html.Button("Run the revision study", id="run-study"),
            html.Button("Cancel", id="cancel-study", hidden=True),
            html.Progress(id="study-progress", value="0", max=1, hidden=True, title="Progress of the revision study"),
            html.Span(
                "It replays up to three years of routine publication, and adds their revisions to the scorecard.",
                id="study-status",
                className="lead",
                role="status",
            ),
        ],
        id="study-controls",
        className="actions",
    )


def argument() -> html.Div:
    return card(
        "Maravall’s argument for direct adjustment",
        "From his study of Japan’s foreign trade (2005).",
        html.P(
            "Good adjustment is not linear: the transformation, the outliers and the calendar effects are each chosen "
            "for the series at hand. So adjusted parts need not add up to the adjusted total, and the better each is "
            "adjusted, the further apart the two may be. Seasonality belongs to a series, not to its parts: it can "
            "cancel in a sum, or appear only there. He would adjust every series directly, and warns that a "
            "scorecard like this one can flip with a few new observations. The answer at the top of this page takes "
            "the true total to be the sum of the parts’ true adjusted series, which is the very thing that he doubts."
        ),
    )
