"""The work on one sum of a tree. It starts from its members' finished rows, so no series has its choices made twice."""

from collections.abc import Mapping
from dataclasses import replace

from ..analyses.aggregation.branch import Branch
from ..analyses.aggregation.comparison import Comparison
from ..analyses.aggregation.parts import aggregate
from ..analyses.aggregation.setup import Setup, lightened, naming, on_shared_dates
from ..analyses.sums.tree import Sum
from ..errors import InputError
from ..results.adjustment import Adjustment
from .task import Outcome


def compared(each: Sum, outcomes: Mapping[str, Outcome]) -> Comparison:
    return _compared(each, _members(each, outcomes), outcomes)


def judged(each: Sum, outcomes: Mapping[str, Outcome]) -> Branch:
    members = _members(each, outcomes)
    return Branch.of(_compared(each, members, outcomes), list(members.values()), [outcomes[k].table for k in members])


def _members(each: Sum, outcomes: Mapping[str, Outcome]) -> dict[str, Adjustment]:
    members = {}
    for name in each.members:
        if outcomes[name].table is None or not (adjustment := outcomes[name].member.adjustment()):
            raise InputError(f"“{name}” cannot be adjusted. {outcomes[name].facts.get('error')}")
        members[name] = lightened(adjustment)
    return members


def _compared(each: Sum, members: Mapping[str, Adjustment], outcomes: Mapping[str, Outcome]) -> Comparison:
    """As on the page, the trial is set up at the λ that each part had before any was moved by hand."""
    summed = aggregate({name: own.series.to_series() for name, own in members.items()}, each.parts, total=each.total)
    moved = {name: members[name].lam for name in each.parts if members[name].moved}
    by_themselves = {}
    for series in (summed.total, *summed.parts):
        own = members[series.name]
        if series.name in moved:
            lam = float(outcomes[series.name].facts.get("lam_chosen", own.lam))
            own = Adjustment(replace(own.choices, lam=lam), lam)
        with naming(None if series.name == each.total else series.name):
            by_themselves[series] = on_shared_dates(own, series)
    return Comparison(Setup(summed, members[each.total].choices.asked, "nothing", by_themselves), moved)
