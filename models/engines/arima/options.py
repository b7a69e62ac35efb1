"""The ARIMA model's own options."""

from typing import Annotated, Literal

from pydantic import Field

from ...spec import EngineOptions

_UpTo1 = Annotated[int, Field(ge=0, le=1)]
_UpTo2 = Annotated[int, Field(ge=0, le=2)]
_UpTo3 = Annotated[int, Field(ge=0, le=3)]
Order = tuple[_UpTo3, _UpTo2, _UpTo3, _UpTo1, _UpTo1, _UpTo1]


class ArimaOptions(EngineOptions):
    order: Literal["auto"] | Order = Field(
        "auto", description='"auto" or (p, d, q, P, D, Q) with p and q up to 3, d up to 2, and P, D and Q up to 1'
    )
    constant: Literal["auto"] | bool = Field("auto", description='"auto", True or False')
    estimator: Literal["exact", "classical"] = "exact"

    @property
    def objection(self) -> str | None:
        if self.order == "auto" and self.constant is not True and self.estimator == "exact":
            return None
        return 'An order, a constant and an estimator belong to ARIMA models. Add method="arima", or leave them out.'
