"""Numbers and lists as they stand in a sentence."""

import math
from collections.abc import Iterable


def number(value: float, decimals: int = 2) -> str:
    """With a true minus sign, and no trailing zeros."""
    return f"{round(value, decimals) + 0.0:g}".replace("-", "−")


def amount(value: float, digits: int = 4) -> str:
    """To a few significant digits, whatever the size."""
    if not math.isfinite(value):
        return "–" if math.isnan(value) else "unbounded"
    plain = 10 ** (digits - 1) <= abs(value) < 1e13
    return (f"{float(f'{value:.{max(digits, 4)}g}'):,.0f}" if plain else f"{value + 0.0:.{digits}g}").replace("-", "−")


def in_full(value: float) -> str:
    return f"{value:,.12g}".replace("-", "−")


def p_text(p_value: float) -> str:
    return "p < 0.001" if p_value < 0.001 else f"p = {p_value:.{3 if p_value < 0.1 else 2}f}"


def listed(words: list[str], most: int | None = None) -> str:
    """a, b and c; or, with more than `most`: a, b and 7 more"""
    if most and len(words) > most:
        words = [*words[: most - 1], f"{len(words) - most + 1:,} more"]
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def named(names: Iterable[str], most: int = 6) -> str:
    """“a”, “b” and 7 more"""
    return listed([f"“{name}”" for name in names], most)


def capital(words: str) -> str:
    """Unlike `str.capitalize`, it leaves the other letters alone."""
    return words[:1].upper() + words[1:]


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
