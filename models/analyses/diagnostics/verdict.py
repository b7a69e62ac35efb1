"""What a check is given, and what it says."""

from collections.abc import Callable
from dataclasses import dataclass

from ...notes import Change
from ...numerics.arrays import Floats
from ...results.adjustment import Adjustment
from ...significance.statistic import Statistic

# With this many checks, a 5% level would fault every other sound adjustment.
LEVEL = 0.01
# What would help cannot be known without trying it.
TRY_CURES = "To see whether another model does better, try cures (sl.improve)."


@dataclass(frozen=True)
class Verdict:
    topic: str
    passed: bool
    finding: str
    figure: str
    advice: str  # empty if it passed
    is_fault: bool = False  # whether the adjusted values are wrong. Any other failure is a doubt about the band
    offers: tuple[Change, ...] = ()  # what can be done about it in one step


@dataclass(frozen=True)
class Tests:
    """What the checks share."""

    residuals: dict[str, Statistic]
    seasonality: dict[str, tuple[Statistic, Statistic]]  # before and after adjustment
    adjusted: Floats  # on the working scale, and without its outliers unless it is of weeks or days


Check = Callable[[Adjustment, Tests], Verdict | None]  # None where it does not apply


def judged(
    topic: str, passed: bool, good: str, bad: str, figure: str, advice: str = TRY_CURES, is_fault: bool = True
) -> Verdict:
    return Verdict(topic, True, good, figure, "") if passed else Verdict(topic, False, bad, figure, advice, is_fault)
