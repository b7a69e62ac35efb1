"""The yearly, weekday, holiday and day-of-month effects of weeks and days, early against late."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import pandas as pd

from ...models.analyses.diagnostics.high_frequency.early_and_late import EarlyAndLate
from ...models.results.adjustment import Adjustment
from . import theme
from .adjusted import change_axis
from .theme import ACCENT, BLUE, MUTED, Figure, band, bars, figure, line

_DRIFT = " Where blue and orange differ, the effect has changed over time."
_DRIFT_OR_WEEKDAY = " Blue and orange differ if the effect has changed, or if the date fell on other weekdays."
_LONGEST_NAME = 28
# Beyond this many, the names of the holidays would overlap.
_MOST_HOLIDAYS = 18


class PatternChart(NamedTuple):
    name: str
    title: str
    how_to_read: str
    figure: Figure


def pattern_charts(adjustment: Adjustment) -> Iterator[PatternChart]:
    """Those of the patterns that the model has. Months and quarters have none."""
    if not adjustment.series.is_high_frequency:
        return
    patterns, unit = EarlyAndLate(adjustment), adjustment.series.unit
    y = change_axis(adjustment.components.changes, "Effect")
    if years := patterns.yearly:
        words = "How far each time of year lies above or below the trend, in the first and the last whole year. The "
        words += f"last has its 95% band, at the estimated parameters.{_DRIFT}"
        yield PatternChart("yearly", "Over the year", words, _yearly_figure(years, y))
    if (weekday := patterns.weekday) is not None:
        words = f"How far each day of the week lies above or below the trend. A day that is closed has no bar.{_DRIFT}"
        yield PatternChart("weekday", "Over the week", words, _bars_figure(weekday.rename(lambda day: day[:3]), y))
    if (holidays := patterns.holidays) is not None:
        words = (
            "What a holiday adds or takes when it falls on a working day, apart from the weekday and the time of year."
            if unit == "day"
            else "What a holiday adds to its week or takes from it. The yearly pattern may hold part of that already."
        )
        words += f" At most the {_MOST_HOLIDAYS} largest are drawn." * (len(holidays) > _MOST_HOLIDAYS)
        yield PatternChart("holidays", "Holidays", words + _DRIFT_OR_WEEKDAY, _holidays_figure(holidays, y))
    if (turn := patterns.turn_of_year) is not None:
        words = "What each of these dates adds or takes when it falls on a working day, with any holiday on it."
        words += " One that fell only on weekends has no bar."
        yield PatternChart("turn-of-year", "The turn of the year", words + _DRIFT_OR_WEEKDAY, _bars_figure(turn, y))
    if (month := patterns.day_of_month) is not None:
        across = "Day of the month" + " by which the week is dated" * (unit == "week")
        words = f"What a {unit}’s place in its month adds or takes, on average.{_DRIFT}"
        yield PatternChart("day-of-month", "Over the month", words, _bars_figure(month, y, across))


def _colours(count: int) -> tuple[str, ...]:
    return (BLUE, ACCENT)[-count:]


def _yearly_figure(years: Mapping[str, pd.DataFrame], y: dict[str, Any]) -> Figure:
    last = [*years.values()][-1]
    traces = band(last.index.tolist(), last["lower"], last["upper"], ACCENT, showlegend=False)
    for (name, year), colour in zip(years.items(), _colours(len(years)), strict=True):
        traces.append(line(year.index.tolist(), year["effect"], name, colour))
    x = {"type": "date", "tickformat": "%b", "hoverformat": "%-d %b", "dtick": "M1", "ticklabelmode": "period"}
    return figure(traces, x, y, showlegend=True, uirevision="year")


def _bars_figure(table: pd.DataFrame, y: dict[str, Any], across: str | None = None) -> Figure:
    columns = zip(table.items(), _colours(table.shape[1]), strict=True)
    traces = [bars(table.index.tolist(), values, str(name), colour) for (name, values), colour in columns]
    return figure(traces, {"title": across, "showgrid": False}, y, showlegend=True)


def _holidays_figure(table: pd.DataFrame, x: dict[str, Any]) -> Figure:
    """On its side, so that the names can be read."""
    table = table[table.abs().max(axis=1).rank(method="first", ascending=False) <= _MOST_HOLIDAYS]
    places, names = list(range(len(table))), [theme.text(name, 80) for name in table.index]
    hover = {"customdata": names, "hovertemplate": "%{customdata}: %{x:,.3~g}<extra>%{fullData.name}</extra>"}
    traces = [
        bars(theme.numbers(values), places, str(name), colour, orientation="h", **hover)
        for (name, values), colour in zip(table.items(), _colours(table.shape[1]), strict=True)
    ]
    y = {"tickvals": places, "ticktext": [theme.text(name, _LONGEST_NAME) for name in table.index]}
    down = {"range": [len(table) - 0.5, -0.5], "showgrid": False, "tickfont": {"color": MUTED, "size": 11}}
    return figure(traces, x, y | down, showlegend=True)
