"""Reconcile a whole tree at one date, by least squares with the covariances of its errors.

Most of an error is common to both sides of a sum, and no reconciling can find it. What matters is the excess, which
only one side has. A total's own excess is also in every total above it, whose filter sees the same data. A part's
excess is also in the series beneath it, which add up to it.
"""

from dataclasses import dataclass, fields
from typing import Literal

import numpy as np

from ...lazy import lazy
from ...numerics.arrays import Floats, Ints, Mask

Reconciling = Literal["least-squares", "bottom-up", "keep-top"]

# Reconciling is never credited with removing more of a series' variance than all but this share.
_LEAST_COMMON = 0.1
# A sum that is met to this share of its members' sizes is met.
_ROUNDING = 1e-12
# Sums that follow from others leave singular values below this share of the largest.
_REDUNDANT = 1e-10


@dataclass(frozen=True)
class Links:
    """Some sums. Arrays have a row for each of them, and a column for each series."""

    totals: Ints  # the column of each one's total
    constraints: Floats  # the weight of each part, and minus one for the total
    excess: Floats  # as a share of each member's own variance
    excess_in_trial: Floats
    widenings: Floats  # of each one's direct band

    def among(self, known: Mask) -> "Links":
        """Those that have no other members."""
        rows = ~self.constraints[:, ~known].any(axis=1)
        return Links(*(getattr(self, each.name)[rows] for each in fields(self)))

    def held(self, how: Reconciling) -> Mask:
        is_total, is_part = self._is_total.any(axis=0), self._parts.any(axis=0)
        return ~np.asarray({"least-squares": is_total | is_part, "bottom-up": is_total, "keep-top": is_part}[how])

    def errors(self, variances: Floats, is_missing: Mask) -> tuple[Floats, Floats]:
        """A column for each source of excess error; and the share of each series' own variance that is common error."""
        is_part = self._parts != 0

        def averaged(shares: Floats, among: Mask) -> Floats:
            shares = np.maximum(shares, is_missing)  # no other series has the error of a value that was filled in
            return variances * (shares * among).sum(axis=0) / np.maximum(among.sum(axis=0), 1)

        up, down = self._handed_up, self._handed_down(variances)
        sources = np.hstack(
            [
                (x * np.sqrt(averaged(self.excess, a)))[:, a.any(axis=0)]
                for x, a in ((up, self._is_total), (down, is_part))
            ]
        )
        excess = averaged(self.excess_in_trial, self._is_total) + down**2 @ averaged(self.excess_in_trial, is_part)
        whole = np.maximum((self._is_total * self.widenings[:, None] ** 2).max(axis=0), 1)
        return sources, np.maximum(whole - excess / variances, _LEAST_COMMON * whole)

    @lazy
    def _is_total(self) -> Mask:
        return np.arange(self.constraints.shape[1]) == self.totals[:, None]

    @lazy
    def _parts(self) -> Floats:
        return np.where(self._is_total, 0.0, self.constraints)

    @lazy
    def _handed_up(self) -> Floats:
        """A column for each series: what an error of one in it does to itself, and to every total above it."""
        return self._along_paths(self._parts) / self._paths

    def _handed_down(self, variances: Floats) -> Floats:
        """The same for the series beneath it, which share that error by the sizes of their own."""
        shares = self._parts * variances
        return (self._along_paths(shares / (shares * self._parts).sum(axis=1, keepdims=True)) / self._paths).T

    @lazy
    def _paths(self) -> Floats:
        """With two groupings there are several from a total to a part, and the error is their average."""
        return np.maximum(self._along_paths(1.0 * (self._parts != 0)), 1)

    def _along_paths(self, steps: Floats) -> Floats:
        """The product of the steps along a path, added up over all the paths from each series to each beneath it."""
        identity = np.eye(steps.shape[1])
        between_sums = np.linalg.solve(np.eye(len(steps)) - steps[:, self.totals], steps)
        return identity + identity[:, self.totals] @ between_sums


def reconciled(sa: Floats, sources: Floats, constraints: Floats, held: Mask, limits: Floats) -> tuple[Floats, Floats]:
    """The values that meet the constraints, and what is left of each source of error in them.

    The errors' covariance is `sources` times its transpose. Those that are `held` stay, if the constraints allow it.
    One that would leave its `limits` is put on them, and then stays too.
    """
    start, on_a_limit = sa, np.zeros(len(sa), bool)
    while True:
        values, left = start, sources
        for fixed in (held | on_a_limit, on_a_limit, np.zeros_like(held)):
            free = np.where(fixed[:, None], 0.0, sources)
            gaps = constraints @ free
            # Each is scaled, so that a small sum is not taken for a redundant one.
            sizes = np.where(gaps.any(axis=1), np.linalg.norm(gaps, axis=1), 1.0)
            gain = free @ np.linalg.pinv(gaps / sizes[:, None], rcond=_REDUNDANT) / sizes
            left = left - gain @ (constraints @ left)
            for _ in range(2):  # the second time for what rounding has left
                values = values - gain @ (constraints @ values)
            if (np.abs(constraints @ values) <= _ROUNDING * (np.abs(constraints) @ np.abs(values))).all():
                break
        inside = values.clip(*limits.T)
        if not (beyond := (inside != values) & ~on_a_limit).any():
            return values, left
        start, on_a_limit = np.where(beyond, inside, start), on_a_limit | beyond
