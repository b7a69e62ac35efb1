"""Callbacks of the model panel."""

from typing import Any

from dash import Input, State, callback, ctx

from ...models.engines import presets
from ...models.errors import InputError
from ...models.fitting.sample import locate_spans, span_labels
from ...models.spec import Regressor, Spec
from ..common.form import CURRENT, current
from ..common.state import AtLambda
from .settings import SETTINGS, asked_after, revise, show
from .source import Source, read


@SETTINGS.on_change
def change_settings(view: AtLambda, changes: dict[str, Any]) -> None:
    show(view.analysis)  # so that the controls go back if the change is refused
    revise(view.analysis, asked_after(view.analysis, changes), view.lam)


@callback(
    Input("use-preset", "n_clicks"),
    Input("leave-preset", "n_clicks"),
    State("use-preset", "value"),
    *CURRENT,
    prevent_initial_call=True,
)
def use_preset(_: int, __: int, name: str, *state: object) -> None:
    view, preset = current(*state), presets()[name]
    ours = {option: getattr(Spec(), option) for option in preset if option != "method"}
    options = preset if ctx.triggered_id == "use-preset" else ours
    revise(view.analysis, view.analysis.asked.replace(**options, parameters=()), view.lam)


@callback(
    Input("add-outlier", "n_clicks"),
    Input("outlier-date", "n_submit"),
    State("outlier-kind", "value"),
    State("outlier-date", "value"),
    *CURRENT,
    prevent_initial_call=True,
)
def add_outlier(_: int, __: int, kind: str, date: str | None, *state: object) -> None:
    view = current(*state)
    if not date:
        raise InputError("Type the outlier’s date, such as 2020-04, or click it on the Explore chart.")
    revise(
        view.analysis,
        view.analysis.asked.replace(outliers=[*view.analysis.spec.outliers, (kind, date)], parameters=()),
        view.lam,
    )


@callback(
    Input("add-span", "n_clicks"),
    Input("span-first", "n_submit"),
    Input("span-last", "n_submit"),
    State("span-first", "value"),
    State("span-last", "value"),
    *CURRENT,
    prevent_initial_call=True,
)
def set_span(_: int, __: int, ___: int, first: str | None, last: str | None, *state: object) -> None:
    view = current(*state)
    if not first or not last:
        raise InputError("Type the span’s first and last date, such as 2020-03, or click them on the Explore chart.")
    analysis, series = view.analysis, view.analysis.series.observations()
    (new,) = locate_spans(analysis.spec.replace(disrupted=[(first, last)]), series)
    apart = [span for span in locate_spans(analysis.spec, series) if span.stop <= new.start or span.start >= new.stop]
    revise(analysis, analysis.asked.replace(disrupted=span_labels([*apart, new], series), parameters=()), view.lam)


@callback(
    Input("add-regressor", "n_clicks"),
    State("regressor-column", "value"),
    State("regressor-role", "value"),
    State("file", "data"),
    State("source", "data"),
    *CURRENT,
    prevent_initial_call=True,
)
def add_regressor(_: int, column: str | None, role: Any, file: object, source: object, *state: object) -> None:
    view = current(*state)
    # The whole file, because forecasts need the regressor beyond the span that is analysed.
    table = read(file, Source.checked(source).options.model_copy(update={"first": None, "last": None})).table
    if column not in table or column == view.analysis.series.name:
        raise InputError("Choose another column of the file as the regressor.")
    others = [regressor for regressor in view.analysis.asked.regressors if regressor.name != column]
    regressors = [*others, Regressor.from_series(table[column], role)]
    revise(view.analysis, view.analysis.asked.replace(regressors=regressors, parameters=()), view.lam)
