"""The RSA presets of TRAMO-SEATS, as options."""

from typing import Any

from .options import WITHOUT_TERMS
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
# It also takes back whatever an earlier choice could have left in force against it.
_AUTOMATIC: dict[str, Any] = {
    **AS_OFFICIAL_PROGRAMS,
    **WITHOUT_TERMS,
    "method": "arima",
    "lam": "log-or-level",
    "rules": "tramo",
    "calendar": "auto",
    "calendar_test": "strict",
    "tested": (),
    "weekdays": "auto",
    "rest_days": True,
    "outliers": "auto",
    "outlier_kinds": ("AO", "LS", "TC"),
    "outlier_threshold": None,
    "outlier_span": None,
    "outlier_decay": None,
    "order": "auto",
    "constant": "auto",
    "estimator": "exact",
    "rescale": True,
    "match_totals": False,
    "uncertainty": "plug-in",
}
# The presets that do not choose the order always have a mean.
_AIRLINE = _AUTOMATIC | {"order": AIRLINE, "constant": True}
PRESETS: dict[str, dict[str, Any]] = {
    "RSA0": _AIRLINE | {"lam": 1.0, "calendar": (), "outliers": ()},
    "RSA1": _AIRLINE | {"calendar": ()},
    "RSA2": _AIRLINE | {"weekdays": "working-days"},
    "RSA3": _AUTOMATIC | {"calendar": ()},
    "RSA4": _AUTOMATIC | {"weekdays": "working-days"},
    "RSA5": _AUTOMATIC | {"weekdays": "trading-days"},
    "RSAfull": _AUTOMATIC,
}
