"""Replay routine publication: identify the model each January, hold it for the year, watch for new outliers.

Weeks and days are published every four weeks, with the parameters held too, and their years are counted from the end.
The study is cut into one task a series and year, so that a caller can show progress or stop between them.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...engines import engine_of
from ...errors import InputError
from ...fitting.spans import within
from ...limits import MIN_YEARS
from ...numerics.arrays import Floats
from ...results.adjustment import Adjustment
from ...results.decomposition import Decomposition
from ...selection.outliers import find_new_outliers
from ...selection.resolve import adjust_series, provisional
from ...series.observations import Observations
from ...spec import Spec
from .comparison import Comparison
from .criteria import Criterion, root_mean_square, smaller_is_better
from .setup import naming

_YEARS = 3
# The latest estimate stands in for the final one, so up to this many later years are left for it to settle.
_YEARS_TO_SETTLE = 5
# Of weeks or days. A fit for each new day would take hours.
_RELEASES_A_YEAR = 13
TOO_SHORT = "The revision study needs over three years of data, and then two whole years more."


def years_to_replay(series: Observations) -> list[int]:
    """The position at which each begins that has enough data before it, and a year after it."""
    n, period = len(series), series.period
    first = (n if series.is_high_frequency else -series.months.first_season) % period
    return [t for t in range(first, n - 2 * period + 1, period) if t > MIN_YEARS * period]


@dataclass(frozen=True, repr=False)
class RevisionCriterion(Criterion):
    """Of the levels, with the same for the changes on the period before."""

    changes: Criterion


@dataclass(frozen=True)
class RevisionStudy:
    comparison: Comparison

    @property
    def januaries(self) -> list[int]:
        """The positions at which the years of the study begin."""
        series = self.comparison.direct.series
        n, period = len(series), series.period
        if not (possible := years_to_replay(series)):
            raise InputError(TOO_SHORT)
        # A model identified on barely three years is a poor test, so the first is skipped where possible.
        possible = possible[len(possible) > _YEARS :]
        settled = sum(t + (_YEARS_TO_SETTLE + 1) * period <= n for t in possible)
        return possible[: max(settled, _YEARS)][-_YEARS:]

    @property
    def tasks(self) -> int:
        return len(self.januaries) * (len(self.comparison.parts) + 1)

    def run(self, task: int) -> list[float]:
        """One year's first estimates of the level, and then of its change. The total comes first, then each part."""
        setup = self.comparison.setup
        year, member = divmod(task, len(setup.parts) + 1)
        january, total = self.januaries[year], setup.aggregate.total
        moved_to = setup.direct.lam if setup.direct.moved else None
        if not member:
            with naming():
                return _concurrent(total, setup.total_spec, january, moved_to)
        part = list(self.comparison.parts.values())[member - 1]
        series = part.series
        with naming(series.name):
            shared = None if setup.share == "nothing" else _identified(total, setup.total_spec, january, moved_to)
            spec, lam = setup.for_part(series, shared)
            if part.lam != setup.parts[member - 1].lam:
                lam = part.lam
            return _concurrent(series, spec, january, lam)

    def criterion(self, results: Sequence[Sequence[float]]) -> RevisionCriterion:
        """From the results of all tasks, in order."""
        comparison, series, januaries = self.comparison, self.comparison.direct.series, self.januaries
        if len(results) != self.tasks or any(len(result) != 2 * series.period for result in results):
            raise InputError("The revision study is incomplete. Run it again.")
        dates = range(januaries[0], januaries[-1] + series.period)
        by_year = np.reshape(results, (len(januaries), -1, 2, series.period))
        levels, changes = by_year.transpose(2, 1, 0, 3).reshape(2, -1, len(dates))
        # A discrepancy is not replayed, so the latest estimate is taken without it too.
        latest = comparison.estimates.assign(indirect=lambda table: table["indirect"] - comparison.setup.discrepancy.sa)
        how = ", published every four weeks" * series.is_high_frequency

        def judged(name: str, what: str, first: Floats, final: pd.DataFrame) -> Criterion:
            indirect = comparison.indirect(dict(zip(comparison.parts, first[1:], strict=True)))
            return smaller_is_better(
                name,
                f"Typical gap between first and latest {what}, {series.spoken_span(dates)}{how}.",
                root_mean_square(final["direct"].to_numpy()[dates] - first[0]),
                root_mean_square(final["indirect"].to_numpy()[dates] - indirect),
            )

        of_changes = judged("Revisions of changes", f"change on the {series.unit}", changes, latest.diff())
        return RevisionCriterion(**vars(judged("Revisions", "estimate", levels, latest)), changes=of_changes)


def _identified(series: Observations, asked: Spec, january: int, lam: float | None = None) -> Adjustment:
    """The model of one January. It must also be able to take the zeros, or negative values, that are still to come."""
    whole, known = provisional(series, asked), series.span(0, january + 1)
    asked = within(asked, known).replace(zeros=whole.spec.zeros, kind=whole.spec.kind)
    return adjust_series(known, asked, 1.0 if whole.sample.held else lam)


def _concurrent(series: Observations, asked: Spec, january: int, lam: float | None = None) -> list[float]:
    fit = _identified(series, asked, january, lam).fit
    held, searched, estimates = fit.model.spec, asked.dated("outliers").searched, []
    new = series.period // _RELEASES_A_YEAR if series.is_high_frequency else 1
    held = held.replace(parameters=fit.parameters) if series.is_high_frequency else held
    for stop in range(january + new, january + series.period + 1, new):
        known = series.span(0, stop)
        so_far = within(asked, known)
        listed = (*held.dated("outliers").given, *so_far.dated("outliers").given) if searched else so_far.outliers
        spec = held.replace(outliers=tuple(dict.fromkeys(listed)))
        fit = engine_of(spec).model(known, spec).fit(fit.lam, fit.estimate)
        if searched:
            fit = find_new_outliers(fit, so_far, since=january + 1)
        estimates.append(Decomposition(fit).sa.mean[-new - 1 :])
    return [*np.array(estimates)[:, 1:].ravel().tolist(), *np.diff(estimates).ravel().tolist()]
