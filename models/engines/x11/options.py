"""X-11's own options."""

from typing import Annotated, Literal, get_args

from pydantic import AfterValidator, Field

from ...spec import EngineOptions
from .filters import SeasonalFilter


def _odd(length: int) -> int:
    if length % 2 == 0:
        raise ValueError("an even length has no centre")
    return length


def _rising(limits: tuple[float, float]) -> tuple[float, float]:
    if not 0.5 <= limits[0] < limits[1]:
        raise ValueError("the limits must rise")
    return limits


_Length = Annotated[int, Field(ge=3, le=101), AfterValidator(_odd)]
# For the first estimate in each pass; for the second in the B and C passes; and for the final seasonal factors.
SeasonalFilters = tuple[SeasonalFilter, SeasonalFilter, SeasonalFilter]
# For the trends of the B, C and D passes, and for the final trend.
TrendFilters = tuple[_Length, _Length, _Length, _Length]


class X11Options(EngineOptions):
    x11_mode: Literal["additive", "multiplicative"] = "additive"
    seasonal_filter: Literal["auto"] | SeasonalFilter | SeasonalFilters = Field(
        "auto", description=f'"auto", or one of {", ".join(get_args(SeasonalFilter))}'
    )
    trend_filter: Literal["auto"] | _Length | TrendFilters = Field(
        "auto", description='"auto", or an odd number of terms from 3 to 101'
    )
    sigma_limits: Annotated[tuple[float, float], AfterValidator(_rising)] = Field(
        (1.5, 2.5), description="two rising numbers from 0.5 up, such as (1.5, 2.5)"
    )

    @property
    def objection(self) -> str | None:
        if self == X11Options():
            return None
        return 'A mode, filters and sigma limits belong to X-11. Add method="x11", or leave them out.'

    @property
    def multiplies(self) -> bool:
        return self.x11_mode == "multiplicative"

    @property
    def seasonal_filters(self) -> tuple[SeasonalFilter, SeasonalFilter, SeasonalFilter | None]:
        """The last is None if it is still to be chosen."""
        given = self.seasonal_filter
        return ("3x3", "3x5", None) if given == "auto" else given if isinstance(given, tuple) else (given, given, given)

    @property
    def trend_filters(self) -> TrendFilters | None:
        given = self.trend_filter
        return None if given == "auto" else (given, given, given, given) if isinstance(given, int) else given
