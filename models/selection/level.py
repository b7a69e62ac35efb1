"""Choose whether to keep the adjusted series at the level of the data."""

from dataclasses import replace

from ..families import family_of
from ..results.adjustment import Adjustment
from ..series.observations import Observations
from ..spec import Spec


def with_level_if_missed(adjustment: Adjustment) -> Adjustment:
    """The level is kept if the yearly totals would be missed, unless that would not help."""
    if not (_is_left_to_us(adjustment.choices.asked) and adjustment.decomposition.misses_the_level):
        return adjustment
    kept = Adjustment.of(adjustment.choices.corrected(keep_level=True))
    return kept if kept.decomposition.missed_totals < adjustment.decomposition.missed_totals else adjustment


def at_a_common_level(asked: Spec, series: Observations) -> Spec:
    """In a comparison every series keeps its level, or the two sides would differ by a gap in level.

    The transformation of one that changes sign is linear, and there the level keeps itself.
    """
    keeps = _is_left_to_us(asked) and family_of(asked, series).has_a_level(series.values)
    return asked.replace(keep_level=True) if keeps else asked


def brought_to_a_common_level(adjustment: Adjustment) -> Adjustment:
    """The same for a series that has been adjusted already. Its model and λ stay."""
    choices = adjustment.choices
    if not (_is_left_to_us(choices.asked) and adjustment.model.sample.has_a_level):
        return adjustment
    return replace(adjustment, choices=choices.corrected(keep_level=True))


def _is_left_to_us(asked: Spec) -> bool:
    return asked.is_automatic and asked.keep_level == "auto"
