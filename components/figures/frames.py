"""Send the browser one figure and, for each λ, only what differs from it. assets/live.js puts them together."""

from typing import Any

import numpy as np

from .theme import Figure


def frame(base: Figure, other: Figure) -> dict[str, Any]:
    """Both figures must have the same traces, with the same keys."""
    traces = [_changes(before, after) for before, after in zip(base["data"], other["data"], strict=True)]
    return {"data": traces, "layout": _changes(base["layout"], other["layout"])}


def _changes(before: dict[str, Any], after: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in after.items() if not _same(before.get(key), value)}


def _same(left: Any, right: Any) -> bool:
    if isinstance(right, np.ndarray):
        return isinstance(left, np.ndarray) and left.tobytes() == right.tobytes()
    return left == right
