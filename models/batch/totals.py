"""A tree of totals with every level adjusted, judged and made to add up."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import get_args

import numpy as np
import pandas as pd

from ..analyses.aggregation.branch import Branch
from ..analyses.aggregation.comparison import Comparison
from ..analyses.aggregation.least_squares import Reconciling
from ..analyses.aggregation.verdict import has_seasonality_left
from ..analyses.aggregation.whole_tree import Reconciled, reconcile_tree, with_discrepancies
from ..analyses.sums.tree import Tree, spoken_sum
from ..errors import InputError
from ..lazy import lazy
from ..notes import (
    DISCREPANCY,
    GROUPINGS_DISAGREE,
    IN_NO_SUM,
    LEVELS_KEPT_IN_A_TREE,
    LIKELY_TOTALS,
    NOT_ADJUSTED,
    SEASONALITY_PUT_BACK,
    SUM_ON_SHARED_DATES,
    Note,
    sentences,
)
from ..presenting import Presented, Summary
from ..series.observations import observe
from ..wording import amount, counted, listed, named
from .judging import compared
from .running import Batch
from .task import Outcome

RECONCILINGS: dict[Reconciling, str] = {
    "least-squares": "by least squares",
    "bottom-up": "from the bottom up",
    "keep-top": "with the top kept",
}
# A series that has moved by less than this share of its size has not moved.
_ROUNDING = 1e-9


def check_reconciling(how: object) -> None:
    if how not in get_args(Reconciling):
        raise InputError(f"reconcile must be {' or '.join(map(repr, RECONCILINGS))}, not {str(how)[:40]!r}.")


@dataclass(frozen=True, eq=False, repr=False)
class Hierarchy(Presented):
    """A tree of totals, as `hierarchy` returns it. That function's help lists the attributes that are public."""

    observed: pd.DataFrame
    found: Tree
    branches: tuple[Branch, ...]  # one for each of its sums
    outcomes: Mapping[str, Outcome]
    how: Reconciling
    likely_totals: Mapping[str, float]

    @lazy
    def sums(self) -> Tree:
        """With each discrepancy as a part."""
        return with_discrepancies(self.found, self.branches, set(self.observed))

    @property
    def tree(self) -> dict[str, dict[str, float]]:
        """Each total's parts, with their weights. If it has several `groupings`, these are the first."""
        return {total: groupings[0] for total, groupings in self.groupings.items()}

    @property
    def groupings(self) -> dict[str, list[dict[str, float]]]:
        return {each.total: [dict(own.parts) for own in self.sums.of(each.total)] for each in self.sums}

    @lazy
    def verdicts(self) -> pd.DataFrame:
        """A row for each total, and one more for each further grouping of it."""
        rows = [
            {
                "closer": branch.closer,
                "error_ratio": np.inf if branch.error_ratio is None else branch.error_ratio,
                "discrepancy": branch.discrepancy_share,
                "parts": spoken_sum(each.parts, len(each.parts)),
                "verdict": branch.verdict,
            }
            for each, branch in zip(self.sums, self.branches, strict=True)
        ]
        return pd.DataFrame(rows, pd.Index([each.total for each in self.sums], name="total"))

    @property
    def adjusted(self) -> pd.DataFrame:
        """Every series, with every level adding up."""
        return self._with_the_others(self._reconciled.adjusted, "sa")

    @property
    def lower(self) -> pd.DataFrame:
        return self._with_the_others(self._reconciled.lower, "sa_lower")

    @property
    def upper(self) -> pd.DataFrame:
        return self._with_the_others(self._reconciled.upper, "sa_upper")

    @property
    def direct(self) -> pd.DataFrame:
        """Every series adjusted by itself, before reconciling."""
        return self._with_the_others(self._reconciled.direct, "sa")

    @lazy
    def batch(self) -> Batch:
        """Every series as `adjust_all` gives it."""
        return Batch.of(self.outcomes, self.outcomes[self.found.sums[0].total].member.asked)

    def reconciled(self, how: Reconciling) -> "Hierarchy":
        """The same adjustments and verdicts, made to add up in another way."""
        check_reconciling(how)
        return replace(self, how=how)

    def compare(self, total: str, grouping: int = 0) -> Comparison:
        """All that `compare` gives for one total."""
        return compared(self.found.sum_for(total, grouping), self.outcomes)

    @lazy
    def seasonality_put_back(self) -> list[str]:
        """The series that show seasonality after reconciling, and showed none before."""
        direct, adjusted = self._reconciled.direct, self._reconciled.adjusted
        return [
            name for name in self._moved if self._is_seasonal(adjusted[name]) and not self._is_seasonal(direct[name])
        ]

    def _is_seasonal(self, values: pd.Series) -> bool:
        """Apart from any collapse, which would drown the tests."""
        values = values.dropna()
        ordinary = values.mask(self._reconciled.is_unusual[values.name][values.index])
        return has_seasonality_left(observe(values), ordinary.to_numpy())

    @property
    def finding(self) -> str:
        count = Counter(branch.closer for branch in self.branches)
        sums = counted(len(self.sums), "total" if len(self.tree) == len(self.sums) else "sum")
        sides = [f"the {side} series in {count[side]:,}" for side in ("direct", "indirect") if count[side]]
        closer = (
            f"Closer to the truth: {listed(sides)} of {sums}."
            if sides
            else f"In {sums}, neither side is clearly closer to the truth."
        )
        checked = "" if self.seasonality_put_back else ", and no seasonality has come back"
        return f"{closer} Reconciled {RECONCILINGS[self.how]}, every level adds up{checked}."

    @lazy
    def remarks(self) -> list[Note]:
        return [*self._on_reconciling(), *self._on_sums(), *self._on_the_others()]

    def _on_reconciling(self) -> Iterator[Note]:
        if self.seasonality_put_back:
            yield SEASONALITY_PUT_BACK(names=named(self.seasonality_put_back))
        may_move = {"bottom-up": self.tree, "keep-top": self.found.parts}.get(self.how, self._moved)
        if names := [name for name in self._moved if name not in may_move]:
            yield GROUPINGS_DISAGREE(names=named(names))
        direct = self._reconciled.direct
        if not all(np.array_equal(direct[name].dropna(), self._tables[name]["sa"]) for name in self.found.beneath):
            yield LEVELS_KEPT_IN_A_TREE()

    def _on_sums(self) -> Iterator[Note]:
        for each, branch in zip(self.found, self.branches, strict=True):
            if branch.discrepancy is not None:
                yield DISCREPANCY(total=each.total, share=amount(100 * branch.discrepancy_share, 2))
            if branch.shared_dates:
                yield SUM_ON_SHARED_DATES(total=each.total, dates=branch.shared_dates)

    def _on_the_others(self) -> Iterator[Note]:
        if self.likely_totals:
            yield LIKELY_TOTALS(names=named(self.likely_totals))
        if names := [name for name in self._others if name in self._tables]:
            yield IN_NO_SUM(names=named(names))
        for name in self._others:
            if name not in self._tables and not self._is_constant(name):
                yield NOT_ADJUSTED(name=name, reason=self.outcomes[name].facts.get("error"))

    @property
    def notes(self) -> list[str]:
        return sentences(self.remarks)

    @lazy
    def _tables(self) -> dict[str, pd.DataFrame]:
        return {name: outcome.table for name, outcome in self.outcomes.items() if outcome.table is not None}

    @lazy
    def _reconciled(self) -> Reconciled:
        return reconcile_tree(self.sums, self.branches, self._tables, self.how)

    @lazy
    def _moved(self) -> list[str]:
        direct, adjusted = self._reconciled.direct, self._reconciled.adjusted
        has_moved = (adjusted - direct).abs().max() > _ROUNDING * direct.abs().max()
        return [name for name in self.observed if name in direct and has_moved[name]]

    @property
    def _others(self) -> list[str]:
        return [name for name in self.observed if name not in self.found.beneath]

    def _is_constant(self, name: str) -> bool:
        """It is then its own adjusted series."""
        return bool(self.observed[name].nunique() == 1)

    def _with_the_others(self, members: pd.DataFrame, column: str) -> pd.DataFrame:
        columns = dict(members.items()) | {
            name: self._tables[name][column] for name in self._others if name in self._tables
        }
        constants = {name: self.observed[name].max() for name in self._others if self._is_constant(name)}
        return pd.DataFrame(columns | constants).reindex(columns=list(dict.fromkeys([*self.observed, *members])))

    @property
    def _in_brief(self) -> str:
        totals = counted(len(self.tree), "total")
        return f"{totals} in {self.observed.shape[1]:,} series, reconciled {RECONCILINGS[self.how]}"

    def _summarise(self) -> Summary:
        indented = [f"{'· ' * depth}{each.total}" for depth, each in self.sums.outline]
        totals = self.verdicts[["closer", "error_ratio", "parts"]].set_axis(indented)
        return Summary("A tree of totals", [self.finding, *self.notes], {"Totals": totals})
