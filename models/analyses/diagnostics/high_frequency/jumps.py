"""A weekday pattern that changes at once and for good. The model's can only drift, so it is wrong on either side."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ....numerics.arrays import Floats
from ....results.adjustment import Adjustment
from .patterns import WEEKS_A_YEAR, spread, week_of

# What is left is measured over this many weeks on each side. A pattern must have stood twice as long before it jumps.
WEEKS_BESIDE = 4
# In standard deviations of a day's noise, on average over the weekdays. Chance gives about a fifth of this.
LARGEST_JUMP = 1.5


@dataclass(frozen=True)
class Jump:
    position: int  # of the first day of the first week after it
    size: float


def largest_jump(adjustment: Adjustment, adjusted: Floats) -> Jump:
    """A year on each side shows how the data changed, and the weeks beside it how much of that is left."""
    week, days = week_of(adjustment.series), adjustment.model.special_days()
    first, trend = len(adjusted) % week, adjustment.decomposition.smoothed("trend").mean
    is_special = np.any([days.is_holiday(), *days.turn_of_year().values()], axis=0)
    data, left = (
        np.where(is_special, np.nan, x - trend)[first:].reshape(-1, week) for x in (adjustment.fit.z, adjusted)
    )
    noise = np.array([spread(day) for day in left.T])
    lasting = _steps(data, WEEKS_A_YEAR, 2 * WEEKS_BESIDE, WEEKS_BESIDE) / noise
    sizes = np.sqrt((lasting**2).mean(axis=1))
    # A median needs three values to pass over one spike.
    alike = (_steps(left, WEEKS_BESIDE, 3, 3) / noise * lasting).mean(axis=1) / np.maximum(sizes, 1e-9)
    both = np.minimum(sizes, alike)
    return Jump(first + week * int(both.argmax()), max(float(both.max()), 0.0))


def _steps(weeks: Floats, reach: int, fewest_before: int, fewest_after: int) -> Floats:
    """Each weekday's median from a week on, less that before it and less what all weekdays share. Zero if unknown."""
    table = pd.DataFrame(weeks)
    steps = (
        table[::-1].rolling(reach, fewest_after).median()[::-1] - table.rolling(reach, fewest_before).median().shift()
    )
    return steps.sub(steps.mean(axis=1), axis=0).fillna(0.0).to_numpy()
