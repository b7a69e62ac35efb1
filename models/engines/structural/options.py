"""The structural model's own options."""

from typing import Annotated, Literal

from pydantic import Field, field_validator

from ...spec import EngineOptions


class StructuralOptions(EngineOptions):
    """The forward search uses these whatever the method, so they are never refused."""

    seasonal: Literal["trigonometric", "harrison-stevens", "heteroscedastic"] = "trigonometric"
    volatile_seasons: tuple[Annotated[int, Field(ge=1, le=12)], ...] = Field((), max_length=12)

    @field_validator("volatile_seasons")
    @classmethod
    def _ignore_order(cls, seasons: tuple[int, ...]) -> tuple[int, ...]:
        return tuple(sorted(set(seasons)))
