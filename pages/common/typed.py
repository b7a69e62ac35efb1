"""A number as a person types it into a box."""

import math

from ...models.errors import InputError
from ...models.reading.numerals import readings


def typed_number(value: object) -> float | None:
    """With either minus sign, either decimal mark, or as a fraction. None if it is no number."""
    top, is_fraction, bottom = str(value).partition("/")
    above, below = _plain(top), _plain(bottom) if is_fraction else 1.0
    return above / below if below and math.isfinite(above / below) else None


def _plain(text: str) -> float:
    text = text.strip()
    # In a file, 5% is 5 and a letter is a flag. In a box either would be a misreading.
    point, comma = readings(text) if text[-1:].isdigit() or text.endswith((".", ",")) else (math.nan, math.nan)
    if "," in text and abs(point - comma) > 0:
        raise InputError(f"“{text}” could be {comma:g} or {point:g}. Type one of those.")
    return comma if math.isnan(point) else point
