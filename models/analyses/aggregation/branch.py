"""One sum of a tree: its verdict, and all that reconciling needs to know of it.

It is small, plain data, so that a worker or a browser can hold hundreds of them.
"""

import base64
from collections.abc import Sequence
from typing import Annotated

import numpy as np
import pandas as pd
from pydantic import Field, PlainSerializer, PlainValidator

from ...errors import InputError
from ...families.back import Z95
from ...numerics.arrays import Floats
from ...results.adjustment import Adjustment
from ...selection.level import brought_to_a_common_level
from ...strict import Strict
from .comparison import Comparison
from .excess import excess_variances
from .verdict import Side

DAMAGED = "The results for a total are damaged. Upload the file again."
# Beside the pole of a negative λ, a band reaches far upwards. It counts for so many times its reach downwards.
_MOST_SKEW = 3


def _unpacked(value: object) -> Floats:
    try:
        return value if isinstance(value, np.ndarray) else np.frombuffer(base64.b64decode(str(value)), "<f8")
    except ValueError as error:
        raise InputError(DAMAGED) from error


def _packed(values: Floats) -> str:
    return base64.b64encode(values.astype("<f8").tobytes()).decode()


Packed = Annotated[np.ndarray, PlainValidator(_unpacked), PlainSerializer(_packed, when_used="json")]


class Standing(Strict):
    """Of the total or of one part. Arrays have a value for each of its own dates."""

    sa: Packed  # with its level kept, as in any comparison
    is_unusual: Packed  # one where it is missing or set aside
    floor: float | None
    ceiling: float | None
    # The two rows of `excess_variances`, as shares of its own band's variance.
    excess_in_trial: float = Field(ge=0)
    excess: float = Field(ge=0)

    @classmethod
    def of(cls, own: Adjustment, sa: Floats, shares: Floats) -> "Standing":
        sample = own.model.sample
        low, high = sample.family.bounds if sample.is_bounded else (None, None)
        return cls(
            sa=sa,
            is_unusual=1.0 * (sample.missing | sample.disrupted | sample.closures.shutdown),
            floor=0.0 if sample.is_never_negative and own.choices.asked.non_negative is not False else low,
            ceiling=high,
            excess_in_trial=shares[0],
            excess=shares[1],
        )

    @property
    def limits(self) -> tuple[float, float]:
        return -np.inf if self.floor is None else self.floor, np.inf if self.ceiling is None else self.ceiling


class Branch(Strict):
    closer: Side
    error_ratio: float | None  # None if it is infinite
    verdict: str
    in_brief: str
    members: tuple[Standing, ...]  # the total, and then its parts
    widening: float = Field(ge=1)  # of the direct band
    discrepancy: Packed | None  # adjusted, at the total's own dates
    discrepancy_share: float
    shared_dates: str  # empty if all the members have the same dates

    @classmethod
    def of(cls, comparison: Comparison, members: Sequence[Adjustment], tables: Sequence[pd.DataFrame]) -> "Branch":
        """The `members` have all their own dates, and their `tables` have the bands, which are not made again."""
        setup, verdict, total = comparison.setup, comparison.verdict_without_bands, comparison.direct.series
        shared = [(own.series.timeline.place_of(total.timeline) or 0) + np.arange(len(total)) for own in members]
        adjusted = [_at_its_level(own, comparison) for own in members]
        reaches = [reach_of(table, sa)[:, dates] for table, sa, dates in zip(tables, adjusted, shared, strict=True)]
        variances = np.array([variance_of(reach[:, setup.trial.ordinary]).mean() for reach in reaches])
        shares = excess_variances(comparison) / np.where(variances > 0, variances, np.inf)
        discrepancy = np.full(len(adjusted[0]), np.nan)
        discrepancy[shared[0]] = setup.discrepancy.sa
        return cls(
            closer=verdict.closer,
            error_ratio=verdict.error_ratio if np.isfinite(verdict.error_ratio) else None,
            verdict=str(verdict),
            in_brief=verdict.in_brief,
            members=tuple(map(Standing.of, members, adjusted, shares.T)),
            widening=setup.widening(*reaches[0]),
            discrepancy=None if setup.aggregate.discrepancy is None else discrepancy,
            discrepancy_share=setup.aggregate.discrepancy_share,
            shared_dates=total.extent * any(len(own.series) > len(total) for own in members),
        )


def _at_its_level(own: Adjustment, comparison: Comparison) -> Floats:
    """The comparison has it already, unless it has fewer of its dates."""
    compared = comparison.parts.get(own.series.name, comparison.direct)
    return (compared if compared.series == own.series else brought_to_a_common_level(own)).decomposition.sa.mean


def reach_of(table: pd.DataFrame, sa: Floats) -> Floats:
    """How far a result's band reaches down and up, in proportion for the same series with its level kept."""
    own, lower, upper = table[["sa", "sa_lower", "sa_upper"]].to_numpy().T
    factor = np.divide(sa, own, out=np.ones(len(sa)), where=(own > 0) & (sa > 0))
    return factor * np.maximum([own - lower, upper - own], 0)


def variance_of(reach: Floats) -> Floats:
    """That of a normal error with such a band."""
    down, up = reach
    return (
        (down + np.where(down > 0, np.minimum(up, _MOST_SKEW * down), np.nan_to_num(up, posinf=0))) / (2 * Z95)
    ) ** 2
