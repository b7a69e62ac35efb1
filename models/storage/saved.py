"""An analysis as one JSON file: the series, the specification and a format version."""

import json
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from ..effects.calendar import corrected_effects, effect_name
from ..errors import InputError
from ..fitting.choices import Choices
from ..limits import MAX_DAYS, MAX_SAVED_NAME_LENGTH
from ..notes import CALENDAR_CORRECTED
from ..results.adjustment import Adjustment
from ..selection.resolve import restore
from ..series.dating import Frequency, stored_timeline
from ..series.observations import Observations
from ..series.timeline import Timeline
from ..spec import AS_IN_THE_PAPERS, Name, Spec
from ..strict import Strict
from ..wording import listed

FORMAT = "seasonlens-analysis"
VERSION = 4
SET_FORMAT = "seasonlens-analysis-set"
_OTHER_KIND = {
    FORMAT: "The file is the analysis of one series, not a saved set. Use it on Explore, or with open_analysis.",
    SET_FORMAT: "The file is a saved set, not one analysis. Use it on All series, with --all or with open_set.",
}
# The longest series of days takes under a megabyte, and each of its twenty regressors may take three.
LARGEST_FILE = 64_000_000
_MONTH_CODES = ("JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC")
_ANCHORS = f"Q-({'|'.join(_MONTH_CODES)})|W-(MON|TUE|WED|THU|FRI|SAT|SUN)|D"


class StoredSeries(Strict):
    name: Annotated[str, Field(max_length=MAX_SAVED_NAME_LENGTH)]
    start: Name
    frequency: Frequency
    anchor: Annotated[str, Field(pattern=f"^({_ANCHORS})$")] | None = None  # the frequency of the caller's periods
    values: Annotated[tuple[float | None, ...], Field(min_length=1, max_length=MAX_DAYS)] = Field(
        description=f"a list of at most {MAX_DAYS:,} numbers, with null for a missing one"
    )
    in_percent: bool = False

    @classmethod
    def of(cls, series: Observations) -> "StoredSeries":
        """As it came, since its repairs are in the specification."""
        series = series.as_it_came
        values = [None if np.isnan(value) else value for value in series.values.tolist()]
        dates = {"start": series.label(0), "frequency": series.timeline.frequency, "anchor": series.timeline.anchor}
        return cls.checked({"name": series.name, "values": values, "in_percent": series.in_percent, **dates})

    @property
    def timeline(self) -> Timeline:
        return stored_timeline(self.start, self.frequency, self.anchor)

    def observations(self) -> Observations:
        timeline = self.timeline
        if self.anchor and not _suits(self.anchor, timeline):
            raise InputError(f"No {timeline.unit} of {self.anchor} starts in {self.start}.")
        return Observations(np.array(self.values, dtype=float), timeline, self.name, in_percent=self.in_percent)


def _suits(anchor: str, timeline: Timeline) -> bool:
    if anchor.startswith("Q"):
        return timeline.frequency == 4 and not (_MONTH_CODES.index(anchor[2:]) + 1 - timeline.first) % 3
    return timeline.periods(1).freqstr == anchor


class _File(Strict):
    format: str
    version: int
    series: StoredSeries
    specification: Spec  # resolved
    asked: Spec  # with "auto" wherever the choice was automatic, for re-estimation
    moved: bool = False  # whether λ was set by hand. Up to version 2, such a λ was written into `asked`


def dumps(adjustment: Adjustment) -> str:
    stored = _File(
        format=FORMAT,
        version=VERSION,
        series=StoredSeries.of(adjustment.series),
        specification=adjustment.spec,
        asked=adjustment.choices.asked,
        moved=adjustment.moved,
    )
    return stored.model_dump_json(indent=1) + "\n"


def looks_saved(data: bytes) -> bool:
    """Whether a file is JSON, and so no table."""
    return data[:64].lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"{")


def parsed(data: bytes, kind: str, newest: int) -> dict[str, Any]:
    """The contents of a saved file, once it is known to be of this kind and of a version that can be read."""
    try:
        content = json.loads(data)
    except (ValueError, RecursionError) as error:
        raise InputError("The saved analysis is damaged: it is not complete JSON. Save it again.") from error
    found = content.get("format") if isinstance(content, dict) else None
    if found not in (FORMAT, SET_FORMAT):
        raise InputError(
            "This JSON file is not a saved Seasonlens analysis. Tables are read from CSV, text or workbooks."
        )
    if found != kind:
        raise InputError(_OTHER_KIND[found])
    version = content.get("version")
    if isinstance(version, int) and version > newest:
        raise InputError(
            f"The analysis was saved by a newer Seasonlens, in format {version}; this one reads format {newest}. "
            "Upgrade Seasonlens to open it."
        )
    if version not in range(1, newest + 1) or isinstance(version, bool):
        raise InputError("The saved analysis is damaged. It has no valid format version.")
    return content


def loads(data: bytes) -> Adjustment:
    if len(data) > LARGEST_FILE:
        raise InputError("The file is too large to be a saved analysis.")
    content = parsed(data, FORMAT, VERSION)
    try:
        stored = _File.checked(content)
        series = stored.series.observations()
        if stored.version == 1:
            return Adjustment.of(_from_version_1(series, stored))
        return reopened(series, stored.specification, stored.asked, stored.moved)
    except InputError as error:
        raise InputError(f"The saved analysis is damaged. {error}") from error


def reopened(series: Observations, specification: Spec, asked: Spec, moved: bool) -> Adjustment:
    adjustment = Adjustment.of(restore(series, specification, asked))
    return adjustment.at(adjustment.lam) if moved else adjustment


def _from_version_1(series: Observations, stored: _File) -> Choices:
    """Version 1 knew only the papers' estimator, and some of its calendars were wrong."""
    resolved, asked = (
        spec.replace(**{name: AS_IN_THE_PAPERS[name] for name in spec.left_open(AS_IN_THE_PAPERS)})
        for spec in (stored.specification, stored.asked)
    )
    choices = restore(series, resolved, asked)
    wrong = corrected_effects(
        resolved.calendar_effects, series.months.first, series.period, len(series), resolved.country
    )
    names = listed([effect_name(effect) for effect in wrong])
    return choices.noting(CALENDAR_CORRECTED(effects=names)) if wrong else choices
