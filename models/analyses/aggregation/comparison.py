"""Adjust the total, and add up the adjusted parts."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Literal, get_args

import numpy as np
import pandas as pd

from ...errors import InputError
from ...fitting.sample import prepare
from ...fitting.spans import on_series
from ...lazy import lazy
from ...notes import ABOUT, FULL_BAND, TOTAL_NOT_POSITIVE, Note, sentences
from ...numerics.arrays import Floats
from ...numerics.threads import side_by_side
from ...results.adjustment import Adjustment, adjust_series
from ...selection.resolve import provisional
from ...series.observations import Observations
from ...spec import Spec
from ...wording import amount, counted
from .band import standardised_errors
from .criteria import Scorecard, scorecard, seasonal_effect
from .parts import Aggregate

Share = Literal["nothing", "lambda", "filter"]


# Stands for an unbounded draw while draws are added up, so that opposite signs cannot make a NaN.
_HUGE = 1e200


@contextmanager
def naming(part: str | None = None) -> Iterator[None]:
    """Say which part, or else that the total, is at fault."""
    try:
        yield
    except InputError as error:
        subject = "The total" if part is None else f"The part “{part}”"
        raise InputError(f"{subject} cannot be adjusted. {error}") from error


@dataclass(frozen=True, eq=False)
class Setup:
    """The models of the total and its parts, and all else that stays fixed while a part's λ moves."""

    aggregate: Aggregate
    asked: Spec
    share: Share

    def __post_init__(self) -> None:
        if self.share not in get_args(Share):
            raise InputError('share must be "nothing", "lambda" or "filter".')

    @property
    def total_spec(self) -> Spec:
        """A total that is not always positive can only be adjusted at λ = 1, which an automatic λ comes to."""
        if isinstance(self.asked.lam, str):
            return self.asked
        return self.asked.replace(lam=prepare(self.aggregate.total, self.asked).permitted(self.asked.lam))

    @lazy
    def direct(self) -> Adjustment:
        with naming():
            return adjust_series(self.aggregate.total, self.total_spec)

    def for_parts(self, direct: Adjustment) -> tuple[Spec, float | None]:
        """What is asked for each part, and the λ that it must take, if any."""
        if self.share == "filter":
            return direct.spec.replace(parameters=direct.parameters), None
        return self.asked, direct.lam if self.share == "lambda" else None

    @lazy
    def parts(self) -> list[Adjustment]:
        for part in self.aggregate.parts:  # before the total, so that a fault is laid at the right door
            with naming(part.name):
                provisional(part, self.asked)
        spec, lam = (self.asked, None) if self.share == "nothing" else self.for_parts(self.direct)

        def adjusted(part: Observations) -> Adjustment:
            with naming(part.name):
                return adjust_series(part, spec, lam)

        return side_by_side(adjusted, self.aggregate.parts)

    @lazy
    def errors(self) -> np.ndarray:
        return standardised_errors([part.decomposition for part in self.parts], self.asked.draws // 2, self.asked.seed)

    def draws(self, k: int, part: Adjustment) -> Floats:
        """Part k's weighted adjusted series, a column a draw. Each error is used with both signs."""
        sa = part.bands.smoothed("sa")
        spread = np.sqrt(sa.variance)[:, None] * self.errors[k]
        values = part.decomposition.in_original_units("sa", sa.mean[:, None] + np.hstack([spread, -spread]))
        return self.aggregate.weights[k] * values.clip(-_HUGE, _HUGE)

    @lazy
    def total_draws(self) -> Floats:
        return np.asarray(sum(self.draws(k, part) for k, part in enumerate(self.parts)))


class Comparison:
    """docs/library.md lists the attributes that are public."""

    def __init__(self, setup: Setup, lambdas: Mapping[str, float] | None = None) -> None:
        self.setup = setup
        self.parts = {part.series.name: part for part in setup.parts}
        self.weights = dict(zip(self.parts, setup.aggregate.weights, strict=True))
        self.direct = setup.direct
        for name, lam in (lambdas or {}).items():
            if name not in self.parts:
                raise InputError(f"A λ was given for “{name}”, which is not one of the parts.")
            with naming(name):
                if lam != self.parts[name].lam:
                    self.parts[name] = Adjustment.of(self.parts[name].choices.at(lam))
        self.table = self._table()

    def indirect(self, values: Mapping[str, Floats]) -> Floats:
        return np.asarray(sum(self.weights[name] * np.asarray(values[name]) for name in self.parts))

    def _draws(self) -> Floats:
        setup, parts = self.setup, list(self.parts.values())
        moved = [k for k, part in enumerate(parts) if part is not setup.parts[k]]
        if 2 * len(moved) >= len(parts) or np.abs(setup.total_draws).max() > _HUGE / 1e60:
            return np.asarray(sum(setup.draws(k, part) for k, part in enumerate(parts)))
        return setup.total_draws + sum(setup.draws(k, parts[k]) - setup.draws(k, setup.parts[k]) for k in moved)

    def _table(self) -> pd.DataFrame:
        direct = self.direct.table
        indirect = self.indirect({name: part.sa.mean for name, part in self.parts.items()})
        trend = self.indirect({name: part.trend.mean for name, part in self.parts.items()})
        limits = np.quantile(self._draws(), [0.025, 0.975], axis=1)
        lower, upper = np.where(np.abs(limits) > _HUGE / 1e60, np.copysign(np.inf, limits), limits)
        columns = {
            "observed": direct["observed"],
            "direct": direct["sa"],
            "direct_lower": direct["sa_lower"],
            "direct_upper": direct["sa_upper"],
            "indirect": indirect,
            "indirect_lower": lower,
            "indirect_upper": upper,
            "difference": direct["sa"] - indirect,
            "direct_trend": direct["trend"],
            "indirect_trend": trend,
        }
        return pd.DataFrame(columns)

    @property
    def remarks(self) -> list[Note]:
        remarks = list(self.setup.aggregate.notes)
        if self.direct.model.sample.obstacle:
            remarks.append(TOTAL_NOT_POSITIVE())
        remarks += [ABOUT(subject="Total", note=note) for note in self.direct.remarks if not note.kind.about_lambda]
        for name, part in self.parts.items():
            remarks += [ABOUT(subject=name, note=note) for note in part.remarks if note.kind is not FULL_BAND]
        return remarks

    @property
    def notes(self) -> list[str]:
        return sentences(self.remarks)

    @lazy
    def contributions(self) -> pd.DataFrame:
        """Each part's share of the difference: what the total's own filter would make of it, less its own result.

        At λ = 1 the filter is linear and the shares add up to the difference. At any other λ the rest is in
        the column "(not attributable)".
        """
        fit = self.direct.fit
        held = fit.model.changed(parameters=fit.parameters, match_totals=False)
        shares = {}
        for name, part in self.parts.items():
            model = on_series(held, part.series)
            alike = Adjustment.given(model, model.sample.permitted(fit.lam))
            shares[name] = self.weights[name] * (alike.decomposition.sa.mean - part.sa.mean)
        table = pd.DataFrame(shares, index=self.table.index)
        if fit.lam != 1:
            table["(not attributable)"] = self.table["difference"] - table.sum(axis=1)
        return table

    @lazy
    def disagreements(self) -> np.ndarray:
        """The positions at which one series rises and the other falls."""
        changes = self.table[["direct", "indirect"]].diff().to_numpy()
        return np.flatnonzero(changes[:, 0] * changes[:, 1] < 0)

    @property
    def finding(self) -> str:
        table, series = self.table, self.direct.series
        gap = table["difference"].abs()
        width = (table["direct_upper"] - table["direct_lower"] + table["indirect_upper"] - table["indirect_lower"]) / 4
        if gap.max() <= 1e-8 * table["direct"].abs().max():
            return "The two adjustments are identical."
        ratio, beyond = gap.mean() / max(width.median(), 1e-300), int((gap > width).sum())
        size = "is small" if ratio < 0.5 and beyond <= 0.05 * len(gap) else "matters"
        turns, latest = len(self.disagreements), series.spoken_list(self.disagreements[-3:])
        direction = (
            f"They disagree on the direction of change in {turns} of {len(gap) - 1} {series.unit}s, most recently "
            f"{latest}."
            if turns
            else "They always agree on the direction of change."
        )
        return (
            f"The difference {size}: it averages {amount(gap.mean(), 3)}, or {ratio:.0%} of a 95% band’s half-width, "
            f"and exceeds the half-width in {counted(beyond, series.unit)}. {direction}"
        )

    @lazy
    def scorecard(self) -> Scorecard:
        seasonal = self.indirect({name: seasonal_effect(part) for name, part in self.parts.items()})
        return scorecard(self.table, self.direct, seasonal)
