"""Adjust the total, and add up the adjusted parts."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from ...errors import InputError
from ...families import family_options
from ...families.units import OWN_UNITS
from ...fitting.spans import on_series
from ...lazy import lazy
from ...limits import MAX_PARTS_IN_FULL
from ...notes import (
    ABOUT,
    BORROWED_BAND,
    DIRECT_BAND_WIDENED,
    FULL_BAND,
    LEVEL_KEPT,
    LEVELS_KEPT,
    NO_YEARLY_PATTERN,
    RATIOS,
    TOTAL_NOT_POSITIVE,
    TOTAL_ON_A_BOUND,
    Note,
    sentences,
)
from ...numerics.arrays import Floats
from ...numerics.threads import side_by_side
from ...presenting import Presented, Summary
from ...results.adjustment import Adjustment
from ...wording import amount, counted, number
from .band import band_of_sum, coverage, error_correlations
from .criteria import SIDES, Scorecard, root_mean_square, scorecard, seasonal_effect
from .reconciling import reconcile
from .setup import Setup, naming
from .verdict import ComparisonVerdict, Side, has_seasonality_left


def limits(adjustment: Adjustment) -> tuple[float, float]:
    """The least and the most that its adjusted series may be."""
    correction = adjustment.decomposition.corrections["sa"]
    return correction.floor, correction.ceiling


class Comparison(Presented):
    """The direct and the indirect adjustment of a total, as `compare` returns them."""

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
                    self.parts[name] = self.parts[name].at(lam)

    def indirect(self, values: Mapping[str, Floats]) -> Floats:
        return np.asarray(sum(self.weights[name] * np.asarray(values[name]) for name in self.parts))

    @property
    def _weights(self) -> Floats:
        return np.array(self.setup.aggregate.weights)

    @lazy
    def part_errors(self) -> list[Floats]:
        """In the trial. Only a part whose λ has been moved is tried again."""
        setup = self.setup
        return [
            setup.part_errors[k] if part is setup.parts[k] else setup.trial.errors_of_part(k, part.decomposition)
            for k, part in enumerate(self.parts.values())
        ]

    @lazy
    def verdict(self) -> ComparisonVerdict:
        errors = self.verdict_without_bands.errors
        return replace(
            self.verdict_without_bands, coverage={side: self._coverage(side, errors[side]) for side in errors}
        )

    @lazy
    def verdict_without_bands(self) -> ComparisonVerdict:
        """They take most of the time, and have no say in which side is closer."""
        sample, indirect = self.direct.model.sample, np.tensordot(self._weights, self.part_errors, 1)
        # A collapse would drown the tests.
        ordinary = self.estimates[list(SIDES)].where(np.tile(self.setup.trial.ordinary[:, None], 2))
        errors: dict[Side, Floats] = {"direct": self.setup.direct_errors, "indirect": indirect}
        return ComparisonVerdict(
            errors=errors,
            coverage={},
            joint=self.setup.joint,
            change_from_trends=self.setup.change_from_trends,
            seasonality_left=tuple(
                side for side in SIDES if has_seasonality_left(sample.series, ordinary[side].to_numpy())
            ),
            years=sample.years,
            has_yearly_pattern=NO_YEARLY_PATTERN() not in self.direct.model.fitter.notes,
            level=root_mean_square(ordinary["direct"].to_numpy()) if sample.is_never_negative else None,
            unit=OWN_UNITS if sample.family.unit.is_relative else sample.family.unit,
        )

    def _coverage(self, side: Side, errors: Floats) -> float:
        band = self.table[[side, f"{side}_lower", f"{side}_upper"]][self.setup.trial.ordinary]
        estimate, lower, upper = band.to_numpy().T
        return coverage(estimate, lower, upper, errors)

    @property
    def error_ratio(self) -> float:
        """The expected root mean square error of the direct series, over that of the indirect one."""
        return self.verdict.error_ratio

    @property
    def closer(self) -> Side:
        return self.verdict.closer

    @lazy
    def reconciled(self) -> pd.DataFrame:
        """The adjusted parts, moved as little as possible so that with their weights they add up to `direct`."""
        parts = self.parts.values()
        means, sds = np.array([[part.sa.mean, part.sa.sd] for part in parts]).swapaxes(0, 1)
        wanted = self.direct.sa.mean - self.setup.discrepancy.sa
        moved = reconcile(means, sds, np.array(list(map(limits, parts))), self._weights, wanted)
        return pd.DataFrame(moved.T, index=self.table.index, columns=list(self.parts))

    @lazy
    def estimates(self) -> pd.DataFrame:
        """The total and its two adjusted series. They are ready long before their bands."""
        series, parts = self.direct.series, {name: part.decomposition.sa.mean for name, part in self.parts.items()}
        columns = {"observed": series.values, "direct": self.direct.decomposition.sa.mean}
        return pd.DataFrame(columns | {"indirect": self.indirect(parts) + self.setup.discrepancy.sa}, series.index())

    @lazy
    def table(self) -> pd.DataFrame:
        correlations = error_correlations(self.part_errors)  # first, so that the bands reuse the trial's memory
        *bands, _ = side_by_side(partial(self._read, "sa"), [*self.parts.values(), self.direct])
        direct, indirect = self.direct.table, self.estimates["indirect"]
        unknown = np.any([part.decomposition.has_no_trend for part in self.parts.values()], axis=0)
        lower, upper = band_of_sum(bands, self._weights, correlations) + self.setup.discrepancy.sa
        columns = {
            "observed": direct["observed"],
            "direct": direct["sa"],
            "direct_lower": self._widened(direct["sa_lower"]),
            "direct_upper": self._widened(direct["sa_upper"]),
            "indirect": indirect,
            "indirect_lower": lower,
            "indirect_upper": upper,
            "difference": direct["sa"] - indirect,
            "direct_trend": direct["trend"],
            "indirect_trend": np.where(unknown, np.nan, self._indirect_trend),
        }
        return pd.DataFrame(columns)

    def _read(self, what: str, member: Adjustment) -> Any:
        """Among very many parts no λ can be moved, so what went into a member's band need not be kept."""
        value = getattr(member, what)
        if len(self.parts) > MAX_PARTS_IN_FULL and member.bands.plausible:
            member.bands.plausible.lighten()
        return value

    @lazy
    def widening(self) -> float:
        """How many times as wide the direct band is as the total's own."""
        own = self.direct.sa
        return self.setup.widening(own.mean - own.lower, own.upper - own.mean)

    def _widened(self, limit: pd.Series) -> pd.Series:
        if self.widening == 1:
            return limit
        estimate = self.direct.sa.mean
        return (estimate + self.widening * (limit - estimate)).clip(*limits(self.direct))

    @property
    def _indirect_trend(self) -> Floats:
        trends = {name: part.decomposition.trend.mean for name, part in self.parts.items()}
        return self.indirect(trends) + self.setup.discrepancy.trend

    @property
    def remarks(self) -> list[Note]:
        remarks = list(self.setup.aggregate.notes)
        if self.direct.model.sample.held:
            remarks.append(TOTAL_ON_A_BOUND() if self.direct.model.sample.is_bounded else TOTAL_NOT_POSITIVE())
        if self.widening > 1:
            remarks.append(DIRECT_BAND_WIDENED(factor=number(self.widening, 1)))
        members = [("Total", self.direct), *self.parts.items()]
        # What holds for all of them is said once.
        shared = (FULL_BAND, LEVEL_KEPT, BORROWED_BAND, RATIOS, NO_YEARLY_PATTERN)
        of_each = [[note for note in self._read("remarks", member) if note.kind not in shared] for _, member in members]
        alike = [note for note in of_each[0] if not note.kind.about_lambda and all(note in own for own in of_each)]
        remarks += [ABOUT(subject="The total and each part", note=note) for note in alike]
        is_brief = len(self.parts) > MAX_PARTS_IN_FULL
        for (name, member), own in zip(members, of_each, strict=True):
            remarks += [
                ABOUT(subject=name, note=note)
                for note in own
                if note not in alike
                and (not note.kind.about_lambda if member is self.direct else note.warns or not is_brief)
            ]
        if any(member.spec.keep_level is True for _, member in members):
            remarks.append(LEVELS_KEPT())
        return [
            *remarks,
            *(note for note in self.direct.remarks if note.kind in shared and note.kind is not LEVEL_KEPT),
        ]

    @property
    def notes(self) -> list[str]:
        return sentences(self.remarks)

    @lazy
    def contributions(self) -> pd.DataFrame:
        """Each part's share of the difference: what the total's own filter would make of it, less its own result.

        At λ = 1, and for a balance, the filter is linear and the shares add up to the difference. Or else the rest is
        in the column "(not attributable)".
        """
        fit = self.direct.fit
        held = fit.model.changed(parameters=fit.parameters, match_totals=False)
        shares = {}
        for name, part in self.parts.items():
            # A balance's filter takes any part as it is. Under any other, a part has its own domain.
            source = held.spec if held.family.takes_any_value else part.spec
            model = on_series(replace(held, spec=held.spec.replace(**family_options(source))), part.series)
            alike = Adjustment.given(model, model.sample.permitted(fit.lam))
            shares[name] = self.weights[name] * (alike.decomposition.sa.mean - part.sa.mean)
        table = pd.DataFrame(shares, index=self.table.index)
        if not fit.scale.is_linear or self.setup.discrepancy.sa.any():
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
            f"They disagree on the direction of change in {turns:,} of {len(gap) - 1:,} {series.unit}s, most recently "
            f"{latest}."
            if turns
            else "They always agree on the direction of change."
        )
        unit = self.direct.model.family.unit
        mean = amount(gap.mean(), 3) if unit.is_relative else unit.size(unit.factor * gap.mean(), 3)
        return (
            f"The difference {size}: it averages {mean}, or {ratio:.0%} of a 95% band’s half-width, "
            f"and exceeds the half-width in {counted(beyond, series.unit)}. {direction}"
        )

    @lazy
    def scorecard(self) -> Scorecard:
        seasonal = self.indirect({name: seasonal_effect(part) for name, part in self.parts.items()})
        return scorecard(self.table, self.direct, self._indirect_trend, seasonal + self.setup.discrepancy.seasonal)

    @property
    def _in_brief(self) -> str:
        return f"{len(self.parts)} parts of {self.direct._in_brief}; closer: {self.closer}"

    def _summarise(self) -> Summary:
        parts = {name: (self.weights[name], part.lam, part.description) for name, part in self.parts.items()}
        tables = {
            "Latest values": self.estimates.tail(self.direct.series.timeline.latest),
            "Parts": pd.DataFrame.from_dict(parts, "index", columns=["weight", "λ", "model"]),
        }
        return Summary("Direct against indirect adjustment", [str(self.verdict), self.finding, *self.notes], tables)
