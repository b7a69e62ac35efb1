"""The RSA presets of TRAMO-SEATS, as options."""

from typing import Any

from .sarima import AIRLINE

# The official programs have none of our own additions to the papers.
AS_OFFICIAL_PROGRAMS: dict[str, Any] = {
    "kind": "amount",
    "zeros": "keep",
    "disrupted": "none",
    "keep_level": False,
    "non_negative": False,
    "refined": False,
    "moments": "median",
}
_AUTOMATIC: dict[str, Any] = {
    "method": "arima",
    "lam": "log-or-level",
    "calendar": "auto",
    "weekdays": "auto",
    "rest_days": True,
    "outliers": "auto",
    "order": "auto",
    "constant": "auto",
}
PRESETS: dict[str, dict[str, Any]] = {
    "RSA0": _AUTOMATIC | {"lam": 1.0, "calendar": (), "outliers": (), "order": AIRLINE},
    "RSA1": _AUTOMATIC | {"calendar": (), "order": AIRLINE},
    "RSA2": _AUTOMATIC | {"weekdays": "working-days", "order": AIRLINE},
    "RSA3": _AUTOMATIC | {"calendar": ()},
    "RSA4": _AUTOMATIC | {"weekdays": "working-days"},
    "RSA5": _AUTOMATIC | {"weekdays": "trading-days"},
    "RSAfull": _AUTOMATIC,
}
