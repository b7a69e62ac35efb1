"""Checked data: the base of every specification, saved file and request."""

import reprlib
from collections.abc import Callable, Iterable
from typing import Any, Self

from pydantic import BaseModel, ConfigDict, ValidationError, model_validator

from .errors import InputError


class Strict(BaseModel):
    """Immutable, hashable data that refuses unknown fields and reports faults as `InputError`."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)

    @classmethod
    def checked(cls, data: object) -> Self:
        try:
            return cls.model_validate(data)
        except ValidationError as error:
            raise InputError(cls._explain(error)) from None

    @model_validator(mode="wrap")
    @classmethod
    def _explain_own_faults(cls, data: Any, validate: Callable[[Any], Self]) -> Self:
        """So that a fault in nested data is put in the words of the class that knows the field."""
        try:
            return validate(data)
        except ValidationError as error:
            raise InputError(cls._explain(error)) from None

    @classmethod
    def _explain(cls, error: ValidationError) -> str:
        fault = error.errors()[0]
        if isinstance(cause := fault.get("ctx", {}).get("error"), InputError):
            return str(cause)
        name = str(fault["loc"][0])[:40] if fault["loc"] else "The input"
        known = cls.model_fields.get(name)
        if known is None and fault["type"] == "extra_forbidden":
            return no_such_option(name, cls.model_fields)
        if known is not None and known.description:
            return f"{name} must be {known.description}, not {reprlib.repr(fault['input'])[:60]}."
        return f"{name} cannot be used: {fault['msg'][0].lower()}{fault['msg'][1:]}."


def no_such_option(name: object, options: Iterable[str]) -> str:
    return f"There is no option {str(name)[:40]!r}. The options are: {', '.join(options)}."
