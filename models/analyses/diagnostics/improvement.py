"""Try the changes that could help an adjustment, and say which of them, if any, do."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from pydantic import Field

from ...effects.swing import departures
from ...errors import InputError
from ...fitting.misfit import misfit, scored_dates
from ...fitting.spans import within
from ...notes import Change
from ...presenting import Presented, Summary, SummarySentence
from ...results.adjustment import Adjustment
from ...selection.resolve import adjust_series
from ...series.observations import Observations
from ...significance.statistic import autocorrelations
from ...strict import Strict
from ...wording import counted
from .candidates import candidates
from .diagnosis import Diagnosis
from .reading_off import Gap, on_dates_of
from .stability import typical_revision

AS_IT_IS = "As it is"
# A check can be passed by luck, so a cure must also forecast the data better. These are gains in log-likelihood: the
# least for a change that mends a fault, for one that only settles a doubt, and for one that does neither.
_GAIN_FOR_A_FAULT, _GAIN_FOR_A_DOUBT, _GAIN_BY_ITSELF = 2.0, 5.0, 15.0
# These faults are measured and not tested, so luck cannot mend them, and any fit that is about as good will do.
_MEASURED = frozenset({"level", "own quality"})
# A seasonal that follows the noise can forecast well too. It gives itself away by revisions this many times as large.
_MOST_REVISION = 1.1
_OF_THE_FILTER = frozenset({"method", "seasonal", "repairs"})
# Another method, fewer data or one more event may forecast better and yet split the series worse.
_ONLY_FOR_A_FAULT = frozenset({"method", "repairs", "disrupted", "outliers"})
# The effect of a season that wanders has at least this correlation from one year to the next.
_WANDERING = 0.4
_MOST_CHECKS = 20


class Alternative(Strict):
    """What came of one change. It is plain data, so that a page can gather them one request at a time."""

    words: str = Field(max_length=200)
    options: dict[str, Any] = Field({}, max_length=8)
    refusal: str = Field("", max_length=2000)  # why it could not be tried
    checks: int = 0
    faults: tuple[str, ...] = Field((), max_length=_MOST_CHECKS)  # by topic
    doubts: tuple[str, ...] = Field((), max_length=_MOST_CHECKS)
    gain: float | None = None  # in fit, over the adjustment as it is. None if they are not of the same data
    revision: float | None = None
    distance: float | None = None  # from the official series
    follows_noise: bool = False

    @classmethod
    def of(
        cls, change: Change, result: Adjustment, present: Adjustment, official: Observations | None
    ) -> "Alternative":
        diagnosis = Diagnosis(result)
        return cls(
            words=change.words,
            options=dict(change.options),
            checks=len(diagnosis.verdicts),
            faults=tuple(verdict.topic for verdict in diagnosis.faults),
            doubts=tuple(verdict.topic for verdict in diagnosis.doubts),
            gain=_gain(result, present),
            revision=typical_revision(result),
            distance=None if official is None else _distance(result, official),
            follows_noise=_follows_noise(change, present),
        )

    @property
    def passed(self) -> int:
        return self.checks - len(self.faults) - len(self.doubts)

    def improves_on(self, present: "Alternative") -> bool:
        if self.refusal or self.follows_noise:
            return False
        if "data" in present.faults:  # what else is wrong can be seen only after the repair
            return True
        gain, is_revised = self.gain or 0.0, (self.revision or 0.0) > _MOST_REVISION * (present.revision or np.inf)
        if is_revised and _OF_THE_FILTER.intersection(self.options):
            return False
        if set(self.faults) < set(present.faults):
            is_measured = _MEASURED.intersection(present.faults).difference(self.faults)
            return gain >= (-_GAIN_FOR_A_FAULT if is_measured else _GAIN_FOR_A_FAULT)
        if _ONLY_FOR_A_FAULT.intersection(self.options) and "auto" not in self.options.get("outliers", ()):
            return False
        needed = _GAIN_BY_ITSELF if self.doubts == present.doubts else _GAIN_FOR_A_DOUBT
        return self.faults == present.faults and set(self.doubts) <= set(present.doubts) and gain >= needed


def _gain(result: Adjustment, present: Adjustment) -> float | None:
    """On the last dates, which both forecast."""
    count = min(len(result.series), len(present.series))
    if not np.array_equal(result.series.values[-count:], present.series.values[-count:], equal_nan=True):
        return None
    last = min(_scored(result), _scored(present))
    gain = misfit(present.fit, last) - misfit(result.fit, last)
    return gain if np.isfinite(gain) else None


def _scored(result: Adjustment) -> int:
    """A few weeks start the model of a daily series, which may not have a year to spare."""
    series = result.series
    return max(scored_dates(result.fit), len(series) // 2) if series.unit == "day" else scored_dates(result.fit)


def _follows_noise(change: Change, present: Adjustment) -> bool:
    """A merely noisy season also fits better if it is set free, but then its noise is taken for seasonal."""
    series, options = present.series, change.options
    dates = [series.position(outlier[1]) for outlier in options.get("outliers", ()) if outlier != "auto"]
    freed = [*series.seasons()[dates], *(season - 1 for season in options.get("volatile_seasons", ()))]
    if not freed:
        return False
    # Spikes stay in, since a run of them in one season may be the very change.
    design, fit = present.model.design, present.fit
    z = fit.z - design.only("trend", "calendar") @ fit.estimate.coefficients
    own = departures(z, series.period)[series.seasons() == freed[-1]]
    return not np.isfinite(own).any() or not autocorrelations(own, 1)[0] > _WANDERING


def _distance(result: Adjustment, official: Observations) -> float | None:
    sizes = np.abs(Gap.between(on_dates_of(result.series, official), result, plug_in=True).difference)
    return float(sizes[np.isfinite(sizes)].mean()) if np.isfinite(sizes).any() else None


def tried(
    change: Change, make: Callable[[Change], Adjustment], present: Adjustment, official: Observations | None
) -> tuple[Alternative, Adjustment | None]:
    try:
        result = make(change) if change.options else present
        return Alternative.of(change, result, present, official), result
    except InputError as error:
        return Alternative(words=change.words, refusal=str(error)), None


def trials_for(present: Adjustment) -> list[Change]:
    return [Change(AS_IT_IS, {}), *candidates(Diagnosis(present))]


def cures_among(alternatives: Sequence[Alternative]) -> list[Alternative]:
    """The best first. The first of the `alternatives` is the adjustment as it is."""
    cures = [each for each in alternatives[1:] if each.improves_on(alternatives[0])]
    return sorted(cures, key=lambda each: (len(each.faults), -(each.gain or 0.0), each.revision or 0.0))


def conclusion(alternatives: Sequence[Alternative]) -> str:
    present, cures, trials = alternatives[0], cures_among(alternatives), len(alternatives) - 1
    count = f"{counted(trials, 'change')} tried" if trials else "there is no change to try"
    if not (cures or present.faults or present.doubts):
        return f"No check fails, and nothing clearly helps ({count}). Keep the adjustment as it is."
    if not cures:
        care = "Its values still need care" if present.faults else "Its values show no fault, so keep it as it is"
        return f"Nothing clearly helps this adjustment ({count}). {care}."
    best = cures[0]
    if (best.faults, best.doubts) == (present.faults, present.doubts) and best.gain is not None:
        return f"“{best.words}” passes the same checks, and fits clearly better ({count})."
    passed = "all" if best.passed == best.checks else f"{best.passed} of"
    return f"The best cure is “{best.words}”, which passes {passed} {best.checks} checks ({count})."


@dataclass(frozen=True, eq=False, repr=False)
class Improvement(Presented):
    """The alternatives to an adjustment, as `improve` returns them."""

    alternatives: tuple[Alternative, ...]
    results: dict[str, Adjustment]  # by the names in `table`, unless they could not be tried

    @classmethod
    def of(
        cls,
        present: Adjustment,
        official: Observations | None = None,
        progress: Callable[[int, int], object] | None = None,
    ) -> "Improvement":
        changes, outcomes = trials_for(present), []
        for change in changes:
            outcomes.append(tried(change, lambda change: _changed(present, change), present, official))
            if progress:
                progress(len(outcomes), len(changes))
        return cls(tuple(each for each, _ in outcomes), {each.words: result for each, result in outcomes if result})

    @property
    def helps(self) -> bool:
        return bool(cures_among(self.alternatives))

    @property
    def best(self) -> Adjustment:
        """The first choice. It is the adjustment as it is, if nothing helps."""
        return self.results[next((each.words for each in cures_among(self.alternatives)), AS_IT_IS)]

    @property
    def table(self) -> pd.DataFrame:
        cures = cures_among(self.alternatives)
        rows = {
            each.words: {"helps": each in cures, "passed": each.passed, "checks": each.checks}
            | {name: ", ".join(getattr(each, name)) for name in ("faults", "doubts")}
            | {name: getattr(each, name) for name in ("gain", "revision", "distance", "options", "refusal")}
            for each in in_order(self.alternatives)
        }
        table = pd.DataFrame(list(rows.values()), pd.Index(list(rows), name="alternative"))
        return table.astype(dict.fromkeys(("gain", "revision", "distance"), float))

    @property
    def finding(self) -> str:
        return conclusion(self.alternatives)

    @property
    def summary(self) -> SummarySentence:
        return SummarySentence.of(self.finding, self)

    @property
    def _in_brief(self) -> str:
        return f"{self.results[AS_IT_IS]._in_brief}, {counted(len(cures_among(self.alternatives)), 'cure')}"

    def _summarise(self) -> Summary:
        shown = self.table.drop(columns=["options", "refusal"]).dropna(axis=1, how="all")
        return Summary(f"Cures for {self.results[AS_IT_IS].series.name}", [self.finding], {"Alternatives": shown})


def in_order(alternatives: Sequence[Alternative]) -> list[Alternative]:
    """The adjustment as it is, the cures, and then the rest."""
    first = [alternatives[0], *cures_among(alternatives)]
    return [*first, *(each for each in alternatives if each not in first)]


def _changed(present: Adjustment, change: Change) -> Adjustment:
    """A λ that was moved by hand stays, unless the change is one of λ."""
    series, asked = present.series.as_it_came, present.choices.asked.with_change(change.options)
    asked = within(asked.replace(parameters=()), series, written_for=present.series)
    result = adjust_series(series, asked.for_method(asked.method))
    result = replace(result, choices=replace(result.choices, asked=asked))
    return result.at(result.permitted(present.lam)) if present.moved and "lam" not in change.options else result
