"""An ARIMA model in words and equations, and Maravall's tables for it."""

from collections.abc import Mapping

import pandas as pd
from dash import html

from ..models.analyses.diagnostics.seats_summary import COMPONENT_NAMES, SeatsSummary
from ..models.effects.calendar import effect_name
from ..models.effects.interventions import locate
from ..models.engines.arima.fitter import arima_fitter
from ..models.engines.arima.identification import CLEAR_MARGIN, Candidate
from ..models.engines.arima.sarima import differencing, order_text
from ..models.engines.arima.state_space import Process
from ..models.fitting.choices import Choices
from ..models.numerics.arrays import Floats
from ..models.selection.by_x13 import LOG_MARGIN, AiccTest, LevelsTest
from ..models.selection.calendar import CalendarTest
from ..models.selection.outliers import threshold
from ..models.selection.power import LOG_PREFERENCE, LogLevelTest
from ..models.significance.residuals import TEST_MEANINGS
from ..models.wording import amount, counted, listed, number, p_text
from .blocks import table

_RAISED = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")
_SYMBOLS = dict(zip(COMPONENT_NAMES, "pscun", strict=True))


def reasons(choices: Choices) -> html.Dl:
    """Each choice, and the evidence for it."""
    parts = {"Scale": _scale, "Calendar": _calendar, "Outliers": _outliers, "Order": _order}
    return html.Dl(
        [item for name, say in parts.items() for item in (html.Dt(name), html.Dd(say(choices)))], className="reasons"
    )


def _scale(choices: Choices) -> str:
    for test in choices.tests(LogLevelTest):
        return (
            f"{'Levels' if test.lam else 'Logs'}. The residual variance in levels is {test.variance_ratio:.2f} times "
            f"that in logs, and levels are taken below {LOG_PREFERENCE}."
        )
    for levels in choices.tests(LevelsTest):
        return (
            f"{'Levels' if choices.lam else 'Logs'}, by X-13’s test. The AICC in logs less that in levels is "
            f"{number(levels.gain, 1)}, and levels are taken above {LOG_MARGIN:g}."
        )
    if held := choices.model.sample.held:
        return f"Levels, because {held.reason}"
    how = "by maximum likelihood" if choices.asked.lam == "auto" else "as asked"
    if choices.asked.lam == "auto" and not choices.profile.is_estimated:
        how = "since the data accept constant swings"
    return f"The choices below were made at λ = {number(choices.lam)}, {how}."


def _calendar(choices: Choices) -> str:
    kept = listed([effect_name(effect) for effect in choices.spec.calendar_effects]) or "None"
    if gains := choices.tests(AiccTest):
        return f"{kept}. Fall in the AICC: {'; '.join(f'{test.name} {number(test.gain, 1)}' for test in gains)}."
    if tests := choices.tests(CalendarTest):
        is_by_day = choices.asked.rules == "tramo" and choices.asked.weekdays == "trading-days"
        rule = " TRAMO’s rule keeps trading days by each weekday’s own t ratio, and not by this joint test." * is_by_day
        return f"{kept}. Tests: {'; '.join(f'{test.name} {p_text(test.p_value)}' for test in tests)}.{rule}"
    return f"{kept}, {'as the series is too short to test' if choices.asked.calendar == 'auto' else 'as asked'}."


def _outliers(choices: Choices) -> str:
    model = choices.model
    found = counted(len(model.outliers), "outlier") if model.outliers else "None"
    if not choices.asked.left_open(["outliers"]):
        return f"{found}, as asked."
    given = len(set(locate(choices.asked, model.series)) & set(model.outliers))
    limit = f"with a t ratio beyond {threshold(model):.2f}"
    return f"{found}: {given} as asked, and {len(model.outliers) - given} {limit}." if given else f"{found} {limit}."


def _order(choices: Choices) -> str:
    model, candidates = choices.model, choices.tests(Candidate)
    chosen = f"{model.fitter.description}{' with a constant' * (model.spec.constant is True)}"
    if not candidates:
        return f"The {chosen}{'; no other was compared here' if choices.asked.order == 'auto' else ', as asked'}."
    first, *others = candidates
    if not others:
        return f"The {chosen}. The series is too short to try other orders, or none came near it."
    # The search saw the series at an earlier stage, so only its differences in BIC mean anything here.
    tried = "; ".join(f"{order_text(each.order)} {_beside(each, first)}" for each in others)
    dropped = " Its last moving-average term ran to its limit, and was dropped." * (first.order != model.spec.order)
    return (
        f"The {chosen}. The simplest usual model is kept unless a sound one has a total BIC (misfit, with a charge "
        f"for each parameter) that is lower by {CLEAR_MARGIN:g}. Against {order_text(first.order)}: {tried}.{dropped}"
    )


def _beside(other: Candidate, chosen: Candidate) -> str:
    gap = (other.bic - chosen.bic) * other.length
    if round(gap, 1) == 0:
        return "is the same"
    if gap > 0:
        return f"is higher by {number(gap, 1)}"
    why = "which is too little" if other.usable else "but its terms cancel, run to their limit or do not converge"
    return f"is lower by {number(-gap, 1)}, {why}"


def polynomial_text(polynomial: Floats) -> str:
    terms = [
        f" {'−' if value < 0 else '+'} "
        f"{'' if round(abs(value), 3) == 1 else f'{abs(value):.3f}'}B{str(power).translate(_RAISED) * (power > 1)}"
        for power, value in enumerate(polynomial)
        if power and abs(value) >= 5e-4
    ]
    return f"(1{''.join(terms)}) " if terms else ""


def _differences_text(differences: Floats) -> str:
    degree = len(differences) - 1
    if degree > 1 and (differences == 1).all():
        return f"(1 + B + … + B{str(degree).translate(_RAISED)}) "
    return f"(1 − B){str(degree).translate(_RAISED) * (degree > 1)} " if degree else ""


def _equation(process: Process, symbol: str) -> str:
    left = polynomial_text(process.stationary) + _differences_text(process.differences)
    return f"{left}{symbol} = {polynomial_text(process.moving_average)}a"


def equations(summary: SeatsSummary) -> html.Div:
    decomposition = summary.decomposition
    model = decomposition.decomposed
    seasonal_difference = f"(1 − B{str(model.period).translate(_RAISED)}) " * model.seasonal_d
    factors = [polynomial_text(factor) for factor in model.factors]
    regular_difference = _differences_text(differencing(model.d, 0, model.period))
    rows = {
        "Series": (
            f"{factors[0]}{factors[2]}{regular_difference}{seasonal_difference}x = {factors[1]}{factors[3]}a",
            1.0,
        )
    }
    for name, process in summary.processes.items():
        rows[COMPONENT_NAMES[name]] = (_equation(process, _SYMBOLS[name]), process.variance)
    return table(pd.DataFrame.from_dict(rows, "index", columns=["Model", "Variance of a"]), "Component")


def maravall_tables(models: Mapping[str, SeatsSummary]) -> dict[str, html.Div]:
    """The fit, and his Tables 1 to 6, with a column for each model."""
    columns = {name: _figures(summary) for name, summary in models.items()}
    keys = next(iter(columns.values()))
    tables = {key: pd.DataFrame({name: figures[key] for name, figures in columns.items()}) for key in keys}
    # An outlier that one model lacks is a dash in its column.
    by_date = sorted(tables["outliers"].index, key=lambda name: name.split()[1])
    tables["outliers"] = tables["outliers"].reindex(by_date).astype(object).fillna("–")
    none = html.Div(html.P("There are none.", className="lead"))
    return {key: none if each.empty else table(each) for key, each in tables.items()}


def _figures(summary: SeatsSummary) -> dict[str, dict[str, object]]:
    adjustment, errors, tests = summary.adjustment, summary.errors, summary.diagnosis.residual_tests
    model, both = adjustment.model, ("trend", "sa")
    return {
        "fit": {
            "Model": arima_fitter(model).terms,
            "λ": number(adjustment.lam),
            "Calendar effects": str(int(sum(column.role == "calendar" for column in model.design.columns))),
            "Outliers": str(len(model.outliers)),
            "Residual standard deviation": amount(summary.innovation_sd),
            "BIC per observation, as in TRAMO": number(summary.bic, 3),
        },
        "outliers": {
            name: f"{amount(estimate)} (t = {number(ratio, 1)})"
            for name, (estimate, _, ratio, _) in adjustment.effects[model.design.of_outliers].iterrows()
        },
        "tests": {
            name: f"{number(tests[key].value, 1)} ({p_text(tests[key].p_value)})"
            for key, (name, _) in TEST_MEANINGS.items()
        },
        "innovations": {COMPONENT_NAMES[name]: sd for name, sd in summary.innovation_sds.items()},
        "errors": {
            f"{COMPONENT_NAMES[name]}, {kind}": errors.loc[name, kind]
            for name in both
            for kind in ("total", "final", "revision")
        },
        "convergence": {
            f"{COMPONENT_NAMES[name]}, after {counted(years, 'year')}": round(errors.loc[name, f"fall_{years}y"])
            for name in both
            for years in (1, 5)
        },
        "significance": summary.significant_seasons.rename(str.capitalize).to_dict(),
    }
