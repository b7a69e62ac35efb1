"""What the series did lately: its change, whether the trend is moving, and how much may be revised away."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import ndtr, ndtri

from ..effects.interventions import dates_of
from ..fitting.choices import Choices
from ..lazy import lazy
from ..notes import BREAK_TOO_NEW, SEASON_TOO_NEW, on_days
from ..presenting import Presented, Summary, for_the_console
from ..series.observations import Observations
from ..wording import amount, listed
from .changes import Changes
from .data_remarks import on_faults
from .direction import Direction, direction_of, lags_of
from .outlier_remarks import on_outliers

_Z80 = float(ndtri(0.9))
_COVERS = "That covers re-adjustment, not the publisher’s own revisions."


@dataclass(frozen=True, eq=False, repr=False)
class Latest(Presented):
    """The latest movement of an adjusted series. Changes are in the units of `components.growth`."""

    choices: Choices
    changes: Changes

    @property
    def series(self) -> Observations:
        return self.choices.model.series

    @property
    def date(self) -> Any:
        return self.series.index()[-1]

    @property
    def value(self) -> float:
        return float(self.changes.bands.decomposition.sa.mean[-1])

    @property
    def unit(self) -> str:
        """Of the changes: "%", "points", or nothing if they are in the series' own units."""
        return self.changes.unit.name

    @property
    def change(self) -> float:
        return float(self.changes.over(1)[-1])

    @property
    def change_interval(self) -> tuple[float, float]:
        """The 95% band. Where it leaves out zero, the season and the calendar do not explain the change."""
        _, lower, upper = self.changes.with_band
        return float(lower[-1]), float(upper[-1])

    @property
    def change_3_months(self) -> float:
        return float(self.changes.over_3_months[-1])

    @property
    def change_year(self) -> float:
        return float(self.changes.over(self.series.period)[-1])

    @lazy
    def direction(self) -> Direction:
        """Of the trend."""
        return direction_of(self.changes.bands.decomposition)

    @property
    def revised_interval(self) -> tuple[float, float]:
        """Where the change will lie, four times in five, once later data have been adjusted too."""
        reach = _Z80 * self.changes.revision_sd
        lower, upper = self.changes.in_units(self.changes.steps[-1] + np.array([-reach, reach]))
        return float(lower), float(upper)

    @property
    def chance_sign_turns(self) -> float:
        step, sd = self.changes.steps[-1], self.changes.revision_sd
        return 0.0 if sd == 0 else float(ndtr(-abs(step) / sd))

    @lazy
    def in_doubt(self) -> bool:
        """Whether faulty data, or a new seasonal pattern, may be behind the change."""
        remarks = on_outliers(self.choices, self.changes.bands.decomposition.fit)
        return any(on_faults(self.choices)) or any(note.kind in (BREAK_TOO_NEW, SEASON_TOO_NEW) for note in remarks)

    @property
    def is_defined(self) -> bool:
        """No percent leads from or to a zero, and a closed season has no change of its own."""
        return not (self._is_closed or np.isnan([self.change, *self.change_interval]).any())

    @property
    def _is_closed(self) -> bool:
        return bool(self.choices.model.sample.closures.closed[-1])

    @property
    def is_beyond_the_season(self) -> bool:
        lower, upper = self.change_interval
        return lower > 0 or upper < 0

    def worded(self, change: float) -> str:
        """With a second decimal where the change and its band are so small that one would hide them."""
        (lower, upper), unit = self.change_interval, self.changes.unit
        return unit.signed(change, 2 if max(upper - lower, abs(change)) < (1 if unit.is_relative else 10) else 1)

    def worded_range(self, ends: tuple[float, float], joint: str = "to") -> str:
        """The word "points" stands once."""
        lower, upper = map(self.worded, ends)
        return f"{lower.partition(' ')[0]} {joint} {upper}"

    def movement(self, with_figures: bool = True) -> str:
        """The first sentence. The page leaves the level and the band to its chart."""
        series = self.series
        opening = f"{series.spoken(len(series) - 1)}: "
        if self._is_closed:
            state = "on its bound" if self.choices.model.sample.is_bounded else "closed"
            state += "" if series.is_high_frequency else " for the season"
            return f"{opening}{state}, so its adjusted value, {amount(self.value)}, is interpolated."
        if not self.is_defined:
            return f"{opening}{amount(self.value)} after adjustment, with no change that can be put in percent."
        band = f" (95% band: {self.worded_range(self.change_interval)})" * with_figures
        change = f"{amount(self.value)} after adjustment, " * with_figures
        change += f"{self.worded(self.change)} on the {series.unit}{band}"
        if self.in_doubt:
            return f"{opening}{change}, but the notes cast doubt on it."
        verdict = "do not explain" if self.is_beyond_the_season else "could explain"
        return f"{opening}{change}, which season and calendar {verdict}."

    @property
    def trend_words(self) -> str:
        if self.direction != "unclear":
            return f"The trend is {self.direction}"
        series, since = self.series, len(self.series) - lags_of(self.series)[0]
        shifts = [t for t in dates_of(self.choices.model.outliers, "LS") if t >= since]
        return "The trend is unclear" + on_days(f" after a shift in {series.spoken_list(shifts, 2)}") * bool(shifts)

    @property
    def longer_changes(self) -> dict[str, str]:
        """In words, by their spans. A quarter's change over three months is the latest change itself."""
        spans = {"a week": float(self.changes.over(self.series.season_count)[-1])} if self.series.unit == "day" else {}
        spans |= {"three months": self.change_3_months} if self.series.period > 4 else {}
        spans["a year"] = self.change_year
        return {span: self.worded(x) for span, x in spans.items() if np.isfinite(x) and not self._is_closed}

    @property
    def revision_words(self) -> str:
        if not self.is_defined:
            return ""
        lower, upper = map(self.worded, self.revised_interval)
        if lower == upper:
            return f"Later data will hardly move the {self.series.unit}’s change."
        chance, between = self.chance_sign_turns, self.worded_range(self.revised_interval, "and")
        turns = "under 1%" if chance < 0.01 else f"{chance:.0%}"
        return (
            f"Later data will probably (80%) put the {self.series.unit}’s change between {between}, and the "
            f"chance that its sign turns is {turns}."
        )

    @property
    def sentences(self) -> list[str]:
        longer = listed([f"{change} over {span}" for span, change in self.longer_changes.items()])
        revision = self.revision_words
        trend = f"{self.trend_words}, and the series has moved by {longer}." if longer else f"{self.trend_words}."
        return [self.movement(), trend, *[f"{revision} {_COVERS}"] * bool(revision)]

    @property
    def finding(self) -> str:
        return " ".join(self.sentences)

    def __repr__(self) -> str:
        return for_the_console("\n".join(self.sentences))

    @property
    def _in_brief(self) -> str:
        return self.movement(with_figures=False)

    def _summarise(self) -> Summary:
        changes = dict(zip(("change", "lower", "upper"), self.changes.with_band, strict=True))
        table = pd.DataFrame({"sa": self.changes.bands.decomposition.sa.mean} | changes, self.series.index())
        recent = {"Latest changes": table.tail(self.series.timeline.latest)}
        return Summary(f"The latest movement of {self.series.name}", self.sentences, recent)
