"""A result as a CSV file, a workbook or the Python call that reproduces it. Names stay text in all of them."""

import csv
import io
import pprint
import textwrap
import unicodedata
from collections.abc import Mapping

import numpy as np
import pandas as pd

from ..analyses.aggregation.comparison import Comparison
from ..analyses.aggregation.criteria import Scorecard
from ..effects.interventions import written
from ..engines import engine_of
from ..reading import to_csv
from ..results.adjustment import Adjustment
from ..results.factors import are_ratios, without
from ..results.result import Result
from ..series.days import EVERY_DAY, Daily
from ..series.observations import Observations
from ..series.repairs import described
from .xlsx import workbook

PUBLISHED = [
    "observed", "sa", "seasonal_factor", "calendar_factor", "combined_factor", "calendar_adjusted",
    "change", "change_lower", "change_upper", "change_3_months", "change_year",
]  # fmt: skip


def file_stem(name: str) -> str:
    """A series' name, made safe to stand in a file name."""
    # Letters, numbers and marks: in Devanagari or Thai, a vowel is a mark.
    kept = "".join(character if unicodedata.category(character)[0] in "LNM" else " " for character in name)
    return "-".join(kept.split())[:60] or "series"


def for_publication(adjustment: Adjustment) -> pd.DataFrame:
    """What an office publishes beside an adjusted series. Only the factors reach into the year ahead."""
    series, factors, changes = adjustment.series, adjustment.factors, adjustment.components.changes
    columns = [
        series.values,
        adjustment.decomposition.sa.mean,
        *factors.to_numpy().T,
        without(series.values, factors["calendar"].to_numpy()[: len(series)], are_ratios(adjustment.model)),
        *changes.with_band,
        changes.over_3_months,
        changes.over(series.period),
    ]
    return pd.DataFrame(dict(zip(PUBLISHED, map(pd.Series, columns), strict=True))).set_axis(factors.index)


def units_published(adjustment: Adjustment) -> dict[str, str]:
    unit = adjustment.components.changes.unit.name
    return {
        "factors": "ratios" if are_ratios(adjustment.model) else "differences",
        "changes": {"%": "percent", "": "in the units of the series"}.get(unit, unit),
    }


def all_components(adjustment: Adjustment) -> pd.DataFrame:
    """The table and every other component, all in the original units; and then the factors and the changes."""
    others = adjustment.components.original.filter(regex="^(seasonal|calendar|irregular|detrended)")
    published = for_publication(adjustment).drop(columns=["observed", "sa"]).iloc[: len(others)]
    return pd.concat([adjustment.table, others, published.set_axis(others.index)], axis=1)


def settings(result: Result) -> dict[str, str | float]:
    spec, model = result.spec, result.model
    listed: dict[str, str | float] = {
        "series": model.series.name,
        "model": engine_of(spec).describe(model),
        "lambda": result.lam,
    }
    listed["calendar"] = ", ".join(spec.calendar) or "none"
    listed["outliers"] = ", ".join(map(written, spec.outliers)) or "none"
    for name, value in spec.options().items():
        if name == "disrupted":
            listed[name] = ", ".join(" to ".join(span) for span in value) or "none"
        elif name.endswith("_span"):
            listed[name] = f"{value[0] or 'the start'} to {value[1] or 'the end'}"
        elif name == "repairs":
            listed[name] = ", ".join(map(described, spec.repairs))
        elif spec.published and name == "published":
            listed[name] = spec.published.figures.extent
        elif name == "size":
            listed[name] = ", ".join(f"{size:g} in {date}" for date, size in value)
        elif name == "bounds":
            listed[name] = "{:g} to {:g}".format(*value)
        elif name == "regressors":
            listed[name] = ", ".join(f"{regressor.name} ({regressor.role})" for regressor in spec.regressors)
        elif name not in ("lam", "method", "calendar", "outliers", "order", "parameters"):
            listed[name] = str(value)
    return listed | {
        f"{'held' if spec.parameters else 'estimated'} {name}": value for name, value in result.parameters.items()
    }


def annotated_csv(table: pd.DataFrame, about: Mapping[str, object]) -> str:
    """The table under lines that begin with #. Each is one cell, so nothing in it can start a formula."""
    text = io.StringIO()
    lines = ([" ".join(f"# {name}: {value}".replace(";", ",").split())] for name, value in about.items())
    csv.writer(text, lineterminator="\n").writerows(lines)
    return text.getvalue() + to_csv(table)


def adjustment_workbook(adjustment: Adjustment) -> bytes:
    notes = {f"note {k}": note for k, note in enumerate(adjustment.notes, start=1)}
    about = pd.Series(settings(adjustment) | notes | units_published(adjustment), dtype=object).to_frame("value")
    sheets = {"Adjusted": all_components(adjustment), "Settings": about, "Effects": adjustment.effects}
    return workbook(sheets | {"Factors": for_publication(adjustment)})


def _all_series(comparison: Comparison) -> pd.DataFrame:
    parts = {
        f"{name}: {column}": part.table[column]
        for name, part in comparison.parts.items()
        for column in ("observed", "sa", "trend")
    }
    return pd.concat([comparison.table, pd.DataFrame(parts), comparison.reconciled.add_suffix(": reconciled")], axis=1)


def _verdict(comparison: Comparison) -> dict[str, str | float]:
    return {"verdict": str(comparison.verdict), "closer": comparison.closer, "error ratio": comparison.error_ratio}


def comparison_workbook(comparison: Comparison, scorecard: Scorecard) -> bytes:
    about = [settings(part) | {"weight": comparison.weights[name]} for name, part in comparison.parts.items()]
    models = pd.DataFrame([settings(comparison.direct), *about]).set_index("series")
    sheets = {
        "Series": _all_series(comparison),
        "Scorecard": scorecard.table,
        "Contributions": comparison.contributions,
    }
    verdict = pd.Series(_verdict(comparison), dtype=object).to_frame("value")
    return workbook(sheets | {"Models": models, "Reconciled": comparison.reconciled, "Verdict": verdict})


def comparison_csv(comparison: Comparison, scorecard: Scorecard) -> str:
    about = {f"weight of {name}": weight for name, weight in comparison.weights.items()}
    scores = {
        c.name: f"direct {c.direct:.6g}, indirect {c.indirect:.6g}, favours {c.favours}" for c in scorecard.criteria
    }
    return annotated_csv(_all_series(comparison), _verdict(comparison) | about | scores)


def _dates_call(series: Observations) -> str:
    timeline, extent = series.timeline, f"{series.dates(1)[0].item().isoformat()!r}, periods={len(series)}"
    if isinstance(timeline, Daily) and timeline.weekdays != EVERY_DAY:
        weekdays = " ".join(day[:3] for day in timeline.season_names)
        return f"pd.bdate_range({extent}, freq='C', weekmask={weekdays!r})" + ".to_period('D')" * bool(timeline.anchor)
    if timeline.is_high_frequency and not timeline.anchor:  # as a period, a week might be dated by another day
        return f"pd.date_range({extent}, freq={'7D' if series.unit == 'week' else 'D'!r})"
    return f"pd.period_range({extent}, freq={series.periods().freqstr!r})"


def python_call(adjustment: Adjustment) -> str:
    """A script with the data and every choice written out."""
    series, options = adjustment.series.as_it_came, adjustment.spec.options()
    numbers = ", ".join("None" if np.isnan(value) else repr(value) for value in series.values.tolist())
    arguments = "".join(
        f"    {name}={pprint.pformat(value, width=90, compact=True).replace(chr(10), chr(10) + ' ' * 8)},\n"
        for name, value in options.items()
    )
    return (
        "import pandas as pd\n\nfrom seasonlens.models import adjust\n\n"
        f"values = [\n{textwrap.indent(textwrap.fill(numbers, 96, break_on_hyphens=False), '    ')}\n]\n"
        f"dates = {_dates_call(series)}\n"
        f"y = pd.Series(values, index=dates, name={series.name!r}, dtype=float)\n\n"
        f"result = adjust(\n    y,\n{arguments})\nprint(result.table)\n"
    )
