"""What a change, a revision or a gap between two series is measured in."""

from dataclasses import dataclass

import numpy as np

from ..wording import amount


@dataclass(frozen=True)
class Unit:
    name: str  # empty for the series' own units
    factor: float = 1.0  # how many of it make one of those. A percent has no such number

    @property
    def is_relative(self) -> bool:
        return self.name == "%"

    @property
    def suffix(self) -> str:
        return f" {self.name}" if self.name.isalpha() else self.name

    def size(self, value: float, digits: int = 2) -> str:
        return amount(value, digits) + self.suffix

    def signed(self, change: float, decimals: int = 1) -> str:
        """A change as it stands in a sentence: +0.4%, or −1,250."""
        has_a_name = bool(self.name and np.isfinite(change))
        size = (f"{change:,.{decimals}f}" if has_a_name else amount(change, 3)).replace("-", "−")
        size = size.lstrip("−") if not size.strip("−0.") else f"+{size}" if 0 < change < np.inf else size
        return size + self.suffix * has_a_name


PERCENT, POINTS, OWN_UNITS = Unit("%"), Unit("points"), Unit("")
