"""Families of transformations, one for each kind of series, and the way back to the original units."""

from typing import Any

from ..errors import InputError
from ..series.observations import Observations
from ..spec import Spec
from .amounts import Amounts
from .balances import Balances
from .family import Family
from .rates import PERCENTAGE, Rates
from .size import Size

# The options that say which family a series has.
FAMILY_OPTIONS = ("kind", "bounds", "size")


def family_of(spec: Spec, series: Observations) -> Family:
    kind = _implied_kind(spec, series) if spec.kind == "auto" else spec.kind
    if spec.bounds and kind != Rates.kind:
        raise InputError('Only a rate has bounds. Use kind="rate", or leave them out.')
    if spec.size != "auto" and kind != Balances.kind:
        raise InputError('Only a balance has a size. Use kind="balance", or leave it out.')
    if kind == Rates.kind:
        return Rates(spec.shift, spec.bounds or PERCENTAGE)
    if kind == Balances.kind:
        return Balances(spec.shift, size=None if spec.size == "auto" else Size.given(spec.size, series))
    return Amounts(spec.shift)


def family_options(spec: Spec) -> dict[str, Any]:
    return {name: getattr(spec, name) for name in FAMILY_OPTIONS}


def _implied_kind(spec: Spec, series: Observations) -> str:
    """The data alone cannot prove a bound, so a rate is never assumed."""
    if spec.bounds:
        return Rates.kind
    is_negative = spec.lam == "auto" and (series.values + spec.shift < 0).any()
    return Balances.kind if is_negative or spec.size != "auto" else Amounts.kind
