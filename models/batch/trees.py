"""The library's function for a whole tree of totals."""

from collections.abc import Iterable, Mapping, Sequence
from concurrent.futures import Executor
from typing import Any, Unpack

import pandas as pd

from ..analyses.aggregation.least_squares import Reconciling
from ..analyses.sums.declaring import completed, tree_of_labels, tree_of_mapping
from ..analyses.sums.search import find_tree, likely_totals
from ..errors import InputError
from ..inputs import Data, Start, as_labelled_table
from ..options import OptionsWithLambda, documented
from ..series.observations import check_adjustable, observe
from ..spec import Spec
from ..wording import named
from .judging import judged
from .running import adjust_all
from .task import Outcome
from .totals import Hierarchy, check_reconciling
from .workers import Progress


class NoTotals(InputError):
    def __init__(self, likely: Iterable[str]) -> None:
        near = f", though {names} may be" if (names := named(likely)) else ""
        self.finding = f"No column was found to be a sum or a difference of others{near}."
        super().__init__(
            f'{self.finding} Which are the totals? Say so with tree={{"total": ["north", "south"]}}, or name the label '
            "columns of a long table with labels=."
        )


@documented
def hierarchy(
    table: Data,
    tree: Mapping[str, Any] | None = None,
    reconcile: Reconciling = "least-squares",
    *,
    labels: Sequence[str] | str | None = None,
    by_series: Mapping[str, Mapping[str, Any]] | None = None,
    executor: Executor | None = None,
    progress: Progress | None = None,
    start: Start = None,
    **options: Unpack[OptionsWithLambda],
) -> Hierarchy:
    """Adjust a table with totals of totals, say at each which side is closer to the truth, and make all levels add up.

    Parameters
    ----------
    table
        A table with a column for each series, or a long one with columns of dates, labels and values.
    tree
        Each total's parts: a list of names, a mapping to weights, or a list of those for several groupings. A total
        that the table lacks is added up. By default the sums and differences are found from the values.
    reconcile
        "least-squares" gives the better side of each verdict the greater say. "bottom-up" adds up the lowest level,
        and "keep-top" keeps the top as it is adjusted directly.
    labels
        The columns of a long table to make totals by, in place of `tree`. They may be nested or crossed. A row whose
        label is empty or "Total" is taken as that total.
    by_series, executor, progress
        As for `adjust_all`.
    {start}
    {lam}
    {options}

    Returns
    -------
    Hierarchy
        `tree` maps each total to its parts and their weights, and `groupings` lists those with any further ways to
        split it. A statistical discrepancy is one more part, such as "gdp: discrepancy". `verdicts` has `closer`,
        `error_ratio`, the `discrepancy` as a share, the `parts` and the `verdict` for each total and grouping.

        `adjusted` has every series, with every level adding up, and its 95% band is in `lower` and `upper`. `direct`
        has the series before reconciling, and `batch` has them as `adjust_all` gives them. `seasonality_put_back` names
        those that reconciling made seasonal, and `finding` and `notes` put it all in words. `reconciled(how)`
        reconciles in another way, and `compare(total, grouping=0)` gives one total's whole comparison.

    Examples
    --------
    >>> import seasonlens as sl
    >>> list(sl.hierarchy(sl.example("us_jobs")).tree["government"])
    ['federal', 'state', 'local']
    """
    check_reconciling(reconcile)
    Spec.checked(options)
    if tree is not None and labels is not None:
        raise InputError("Give either tree or labels, since the labels make a tree of their own.")
    table, keys = as_labelled_table(table, start, labels)
    table, likely = _with_names_as_text(table), {}
    if tree is not None:
        table, found = completed(table, tree_of_mapping(tree))
    elif keys is not None:
        table, found = completed(table, tree_of_labels(table, keys))
    else:
        found = find_tree(table)
        likely = likely_totals(table, found)
    if not found:
        raise NoTotals(likely)
    for name in found.from_the_bottom:  # before the long work
        try:
            check_adjustable(observe(table[name]))
        except InputError as error:
            raise InputError(f"“{name}” cannot be adjusted. {error}") from error
    batch = adjust_all(table, executor=executor, progress=progress, by_series=by_series, **options)
    outcomes = {
        member.name: Outcome(facts.to_dict(), member, batch.tables.get(member.name))
        for member, (_, facts) in zip(batch.saved.members, batch.rows.iterrows(), strict=True)
    }
    return Hierarchy(table, found, tuple(judged(each, outcomes) for each in found), outcomes, reconcile, likely)


def _with_names_as_text(table: pd.DataFrame) -> pd.DataFrame:
    if not (renamed := table.rename(columns=str)).columns.is_unique:
        raise InputError("Two columns of the table have the same name. Give each series a name of its own.")
    return renamed
