"""The ARIMA model's own options."""

from collections.abc import Mapping, Sequence
from typing import Annotated, Any, Literal

from pydantic import Field, field_validator

from ...limits import MAX_ARMA_LAG, MAX_PARAMETERS
from ...spec import EngineOptions, Name

_UpTo1 = Annotated[int, Field(ge=0, le=1)]
_UpTo2 = Annotated[int, Field(ge=0, le=2)]
_Lags = Annotated[int, Field(ge=0, le=MAX_ARMA_LAG)]
Order = tuple[_Lags, _UpTo2, _Lags, _UpTo2, _UpTo1, _UpTo2]
# What goes with one order, and so must go when that does.
WITHOUT_TERMS: dict[str, Any] = {"fixed": (), "fixed_seasons": False}


class ArimaOptions(EngineOptions):
    order: Literal["auto"] | Order = Field(
        "auto",
        description=f'"auto" or (p, d, q, P, D, Q) with p and q up to {MAX_ARMA_LAG}, d, P and Q up to 2, and D up '
        "to 1",
    )
    fixed: tuple[tuple[Name, Annotated[float, Field(ge=-20, le=20)]], ...] = Field(
        (), max_length=MAX_PARAMETERS, description='a mapping from coefficients to numbers, such as {"ma2": 0}'
    )
    fixed_seasons: bool = False
    constant: Literal["auto"] | bool = Field("auto", description='"auto", True or False')
    estimator: Literal["exact", "classical"] = "exact"

    @property
    def objection(self) -> str | None:
        has_terms = self.order != "auto" or self.fixed or self.fixed_seasons or self.constant is True
        if not has_terms and self.estimator == "exact":
            return None
        return 'An order, a constant and an estimator belong to ARIMA models. Add method="arima", or leave them out.'

    def fixed_within(self, order: Sequence[int]) -> list[tuple[str, float]]:
        """Those of the fixed coefficients that another order has too."""
        lags = dict(zip(("ar", "", "ma", "sar", "", "sma"), order, strict=True))
        names = {f"{factor}{lag + 1}" for factor, count in lags.items() if factor for lag in range(count)}
        return [each for each in self.fixed if each[0] in names]

    @field_validator("fixed", mode="before")
    @classmethod
    def _list_coefficients(cls, value: Any) -> Any:
        return tuple(value.items()) if isinstance(value, Mapping) else value

    @field_validator("fixed")
    @classmethod
    def _ignore_order(cls, value: tuple[tuple[str, float], ...]) -> tuple[tuple[str, float], ...]:
        return tuple(sorted(dict(value).items()))
