"""The table of all series: its columns, and the words in its cells. assets/grid.js draws the cells."""

import math
import re
from collections.abc import Mapping
from typing import Any

import dash_ag_grid

from ..models.batch.summary import ALERTS
from ..models.families.amounts import Amounts
from ..models.families.units import PERCENT, Unit
from ..models.series.timeline import MONTHS
from ..models.wording import counted, number
from .figures.theme import BLUE, FONT, INK

# Dash would put the grid's script, of over a megabyte, on every page. Marked so, it is served only when asked for.
_SCRIPT = dash_ag_grid._js_dist[0]
_SCRIPT["dynamic"] = True
SCRIPT_PATH = (
    f"/_dash-component-suites/dash_ag_grid/dash_ag_grid.v{dash_ag_grid.__version__.replace('.', '_')}m0.min.js"
)
_DAY = re.compile(r"\d{4}-(\d\d)-(\d\d)")


def _column(name: str, title: str, width: int, explanation: str, **settings: Any) -> dict[str, Any]:
    """It sorts by the row's `name`, and shows its two lines of words."""
    column = {"field": name, "headerName": title, "headerTooltip": explanation, "width": width}
    return column | {"cellRenderer": "TwoLines", "tooltipField": f"words.{name}.2"} | settings


def series_grid() -> dash_ag_grid.AgGrid:
    numeric = {"filter": "agNumberColumnFilter"}
    columns = [
        _column("name", "Series", 170, "Click a row, or press Enter, to open it in Explore.", flex=3, minWidth=170),
        {"field": "picture", "headerName": "Data, adjusted", "width": 142, "cellRenderer": "Picture"}
        | {"sortable": False, "filter": False},
        _column("lam", "λ", 128, "The best power, and its 95% interval.", **numeric),
        _column(
            "change", "Latest change", 140, "On the period before, in the adjusted series; and the trend.", **numeric
        ),
        _column("outliers", "Outliers", 130, "And disrupted spans, such as 2020’s.", **numeric),
        _column("revision", "Update", 150, "The new values, and the largest revision.", hide=True, **numeric),
        _column(
            "attention", "Needs attention", 280, "Alerts from an update, and checks that fail.", flex=4, minWidth=170
        )
        | {"filterValueGetter": {"function": "params.data.words.attention[2]"}, "filter": "agTextColumnFilter"},
    ]
    theme = f"themeQuartz.withParams({{fontFamily: {FONT!r}, fontSize: 13, foregroundColor: {INK!r}, "
    theme += f"accentColor: {BLUE!r}, cellHorizontalPadding: 8, headerFontWeight: 600}})"
    return dash_ag_grid.AgGrid(
        id="series-table",
        columnDefs=columns,
        rowData=[],
        defaultColDef={"filter": True, "cellDataType": False},
        dashGridOptions={
            "theme": {"function": theme},
            "rowHeight": 46,
            "headerHeight": 36,
            "animateRows": False,
            "rowSelection": {"mode": "multiRow", "selectAll": "filtered"},
            "selectionColumnDef": {"width": 36},
            "tooltipShowDelay": 400,
            "suppressNoRowsOverlay": True,
        },
        getRowId="params.data.key",
        style={"height": "100%"},
    )


def cells(facts: Mapping[str, Any], choices: str = "") -> dict[str, Any]:
    """What each column sorts by; and under "words" its first line, its second, and the whole of it for a tooltip.

    `choices` are those that were made for this series alone.
    """
    if facts["status"] != "ok":
        lead = "Vanished" if facts["status"] == "vanished" else "Cannot be adjusted"
        words = {"name": ["", choices, choices], "attention": _wrapped(f"{lead}. {facts['error']}")}
        return {"attention": facts["attention"], "faults": 1, "by_hand": facts.get("by_hand", False), "words": words}
    outliers = [] if facts["outliers"] == "none" else facts["outliers"].split(", ")
    spans = "" if facts["disrupted"] == "none" else facts["disrupted"]
    words = {
        "name": ["", choices, " · ".join(filter(None, [choices, facts["model"]]))],
        "picture": [_by_month(f"{facts['first']} to {facts['last']}")],
        "lam": [number(facts["lam"]) + f" ({facts['kind']})" * (facts["kind"] != Amounts.kind), _interval(facts)],
        "change": _change(facts),
        "outliers": [
            str(len(outliers)),
            _by_month(spans),
            ", ".join(outliers) + (f"; disrupted {spans}" if spans else ""),
        ],
        "revision": _update(facts),
        "attention": _attention(facts),
    }
    sizes = {"outliers": len(outliers), "revision": abs(facts.get("revision", math.nan))}
    return (
        {name: facts[name] for name in ("lam", "change", "attention", "faults", "by_hand")} | sizes | {"words": words}
    )


def _by_month(words: str) -> str:
    """A cell has no room for two whole dates."""
    return re.sub(r"(\d{4}-\d\d) to \1", r"\1", _DAY.sub(lambda day: day[0][:7], words))


def _without_year(words: str) -> str:
    """Nor for one beside a value."""
    return _DAY.sub(lambda day: f"{int(day[2])} {MONTHS[int(day[1]) - 1][:3]}", words)


def _attention(facts: Mapping[str, Any]) -> list[str]:
    faults = " ".join(filter(None, [facts.get("newly_failed"), facts["checks_failed"], facts["warnings"]]))
    sentences = " ".join(dict.fromkeys(f"{sentence.rstrip('.')}." for sentence in faults.split(". ") if sentence))
    if facts.get("alerts"):
        briefs = " ".join(f"{topic.capitalize()}: {facts[topic]}." for topic in ALERTS if facts[topic])
        return [briefs, "", f"{facts['alerts']} {sentences}".strip()]
    lead = "New: " if facts.get("newly_failed") else f"{facts['faults']} faults. " * (facts["faults"] > 1)
    return _wrapped(lead + sentences or "None")


def _wrapped(words: str) -> list[str]:
    """The stylesheet lets these words run over both lines."""
    return [words, "", words]


def _interval(facts: Mapping[str, Any]) -> str:
    return "held" if math.isnan(facts["lam_lower"]) else f"{number(facts['lam_lower'])} to {number(facts['lam_upper'])}"


def _change(facts: Mapping[str, Any]) -> list[str]:
    values = [facts[name] for name in ("change", "change_lower", "change_upper")]
    if any(map(math.isnan, values)):
        return ["–", "not defined"]
    unit = Unit(facts["change_unit"])
    change, lower, upper = (unit.signed(value, 1 if unit.is_relative else 2) for value in values)
    trend = "data in doubt" if facts["change_in_doubt"] else f"trend {facts['direction']}"
    return [change, trend, f"95% band: {lower} to {upper}"]


def _update(facts: Mapping[str, Any]) -> list[str]:
    if "revision" not in facts:
        return ["New series" if facts.get("appeared") else "", ""]
    values = facts["new_values"].split("; ") if facts["new_values"] else []
    count, revised = facts.get("new_count", len(values)), "nothing moved"
    if facts["revision"]:
        size = facts["revised_by"].lstrip("+−")
        revised = f"revised up to {PERCENT.size(abs(facts['revision'])) if size.endswith('%') else size}"
    return [
        _without_year(values[-1]) if values else "No new value",
        revised,
        f"{counted(count, 'new value')}{', ending with' * (count > len(values))}: {'; '.join(values)}",
    ]
