"""Release day on the page: the latest movement in two lines, and what an update found."""

from typing import Any

import numpy as np
import pandas as pd
from dash import html

from ..models.analyses.updating.update import Update, date_of_largest
from ..models.results.adjustment import Adjustment
from .blocks import chart, fault, hint, row, table
from .figures.release import revision_figure

_REVISED = (
    "Above, the adjusted series as it was saved and as it is now. Below, each revision in two parts: what the revised "
    "data alone would have done to the saved analysis, and the rest, which comes from adjusting again."
)
# The earlier periods in the table of an update, beside the one that was revised most.
_EARLIER_ROWS, _MOST_NEW_ROWS = 6, 3
_DIGITS = 5


def headline_of(adjustment: Adjustment) -> tuple[str, list[Any]]:
    """What the series did; and in smaller words, the rest. All that is the same for every series is behind the hint."""
    latest = adjustment.latest
    lower, upper = map(latest.worded, latest.revised_interval)
    likely = lower if lower == upper else latest.worded_range(latest.revised_interval)
    words = [f"Likely after re-adjustment: {likely}."] if latest.is_defined else []
    words += [f"{span.capitalize()}: {change}." for span, change in latest.longer_changes.items()]
    band = adjustment.decomposition.extraction.band_note or adjustment.bands.meaning
    in_full = hint(f"{latest.finding} {band}", "the latest change")
    return f"{latest.movement(with_figures=False)} {latest.trend_words}.", [" ".join(words), in_full]


def update_notice(update: Update, is_open: bool) -> list[Any]:
    """The alerts stay in view. The rest can be folded away."""
    revised = chart("revision-notice-chart", "What was revised", _REVISED, revision_figure(update))
    body = row(revised, html.Div(table(_new_against_old(update), "Adjusted"), className="card"))
    details = html.Details([html.Summary(update.account), body], open=is_open, className="notice")
    return [*map(fault, update.alerts), details]


def _new_against_old(update: Update) -> pd.DataFrame:
    now, revision = update.adjustment, update.revisions["revision"]
    series, periods = now.series, now.series.periods()
    shown = {*revision.index[-_EARLIER_ROWS:], *periods[update.new_dates[-_MOST_NEW_ROWS:]]}
    dates = sorted(shown | ({date_of_largest(revision)} if revision.any() else set()), reverse=True)

    decimals = max(_DIGITS - 1 - int(np.floor(np.log10(np.nanmax(np.abs(series.values))))), 0)

    def written(value: float, sign: str = "") -> str:
        return f"{round(value, decimals) + 0.0:{sign},.{decimals}f}".replace("-", "−") if np.isfinite(value) else "–"

    def figures(adjustment: Adjustment) -> list[str]:
        """Each value, with its change in brackets."""
        own = pd.DataFrame({"sa": adjustment.decomposition.sa.mean, "change": adjustment.components.changes.over(1)})
        rows = own.set_axis(adjustment.series.periods().asfreq(periods.freq)).reindex(dates).to_numpy()
        return [
            written(value) + ("" if np.isnan(change) else f" ({adjustment.latest.worded(change)})")
            for value, change in rows
        ]

    causes = update.causes.reindex(dates).map(lambda size: written(size, "+") if size else "0")
    columns = {"Was": figures(update.previous), "Now": figures(now)}
    columns |= {"By data": causes["data"].tolist(), "By re-adjusting": causes["readjustment"].tolist()}
    return pd.DataFrame(columns, [series.spoken(periods.get_loc(date)) for date in dates])
