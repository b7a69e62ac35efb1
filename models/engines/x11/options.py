"""X-11's own options."""

from typing import Annotated, Literal, get_args

from pydantic import AfterValidator, Field

from ...limits import MAX_HORIZON
from ...spec import EngineOptions
from .filters import SeasonalFilter, Smoothing


def _odd(length: int) -> int:
    if length % 2 == 0:
        raise ValueError("an even length has no centre")
    return length


def _rising(limits: tuple[float, float]) -> tuple[float, float]:
    if not 0.5 <= limits[0] < limits[1]:
        raise ValueError("the limits must rise")
    return limits


def _one_a_season(filters: tuple[SeasonalFilter, ...]) -> tuple[SeasonalFilter, ...]:
    if len(filters) not in (4, 12):
        raise ValueError("a year has four seasons or twelve")
    return filters


_Length = Annotated[int, Field(ge=3, le=101), AfterValidator(_odd)]
_Periods = Annotated[int, Field(ge=0, le=MAX_HORIZON)]
# For the first estimate in each pass; for the second in the B and C passes; and for the final seasonal factors.
SeasonalFilters = tuple[SeasonalFilter, SeasonalFilter, SeasonalFilter]
_BySeason = Annotated[tuple[SeasonalFilter, ...], AfterValidator(_one_a_season)]
# For the trends of the B, C and D passes, and for the final trend.
TrendFilters = tuple[_Length, _Length, _Length, _Length]


class X11Options(EngineOptions):
    x11_mode: Literal["additive", "multiplicative", "blended"] = "additive"
    seasonal_filter: Literal["auto"] | SeasonalFilter | SeasonalFilters | _BySeason = Field(
        "auto", description=f'"auto", or one of {", ".join(get_args(SeasonalFilter))}, or one for each season'
    )
    trend_filter: Literal["auto"] | _Length | TrendFilters = Field(
        "auto", description='"auto", or an odd number of terms from 3 to 101'
    )
    sigma_limits: Annotated[tuple[float, float], AfterValidator(_rising)] = Field(
        (1.5, 2.5), description="two rising numbers from 0.5 up, such as (1.5, 2.5)"
    )
    forecasts: _Periods | None = Field(None, description=f"a whole number from 0 to {MAX_HORIZON}, or None for a year")
    backcasts: _Periods = Field(0, description=f"a whole number from 0 to {MAX_HORIZON}")

    @property
    def objection(self) -> str | None:
        if self == X11Options():
            return None
        return 'A mode, filters, sigma limits and extensions belong to X-11. Add method="x11", or leave them out.'

    @property
    def multiplies(self) -> bool:
        return self.x11_mode == "multiplicative"

    @property
    def filters_by_season(self) -> tuple[SeasonalFilter, ...]:
        given = self.seasonal_filter
        return given if isinstance(given, tuple) and len(given) != 3 else ()

    @property
    def seasonal_filters(self) -> tuple[Smoothing, Smoothing, Smoothing | None]:
        """The last is None if it is still to be chosen."""
        given = self.seasonal_filter
        if isinstance(given, tuple) and not self.filters_by_season:
            return given[0], given[1], given[2]
        return ("3x3", "3x5", None) if given == "auto" else (given, given, given)

    @property
    def trend_filters(self) -> TrendFilters | None:
        given = self.trend_filter
        return None if given == "auto" else (given, given, given, given) if isinstance(given, int) else given
