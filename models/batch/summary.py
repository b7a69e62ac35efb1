"""The facts about one series that a table of many shows. They are plain numbers and text, so they travel well."""

from collections.abc import Mapping
from enum import IntEnum
from typing import Any

import numpy as np
import pandas as pd

from ..analyses.diagnostics.diagnosis import Diagnosis
from ..analyses.updating.update import Update, date_of_largest
from ..notes import MISSING_VALUE, REVISED_DATA, WILD_VALUE
from ..results.adjustment import Adjustment
from ..storage.export import settings

COLUMNS = [
    "status", "lam", "model", "calendar", "outliers", "checks_failed", "notes", "error",
    "first", "last", "lam_best", "lam_lower", "lam_upper", "change", "change_lower", "change_upper", "change_unit",
    "disrupted", "warnings", "attention", "by_hand",
]  # fmt: skip
UPDATE_COLUMNS = ["appeared", "new_values", "revision", "revision_date", "newly_failed"]
# These come last, since scripts may count on the places of the others.
_LATER_COLUMNS = ["faults", "change_in_doubt", "kind"]
# After an update, each has its alert in a few words.
ALERTS = {"wild": WILD_VALUE, "missing": MISSING_VALUE, "revised": REVISED_DATA}
# Of the doubts, these say only that the band may be the wrong width. The others are worth a look.
_OF_THE_BAND = ("independence", "normality")
# More new values would not fit in a cell.
_MOST_NEW_VALUES = 12


class Attention(IntEnum):
    """How much a series needs a person to look at it."""

    NONE = 0
    BAND_IN_DOUBT = 1
    NEEDED = 2
    NEWLY_NEEDED = 3
    FAILED = 4
    DATA_REVISED = 5
    NEW_VALUE_AMISS = 6


def describe(adjustment: Adjustment) -> dict[str, Any]:
    series, about, components = adjustment.series, settings(adjustment), adjustment.components
    diagnosis = Diagnosis(adjustment)
    failed = _failed_checks(diagnosis)
    warnings = [str(note) for note in adjustment.remarks if note.warns]
    is_grave = bool(warnings or failed.keys() - _OF_THE_BAND)
    low, high = (np.nan, np.nan) if adjustment.model.sample.held else adjustment.choices.profile.interval
    return {
        "status": "ok",
        "lam": adjustment.lam,
        "kind": adjustment.model.family.kind,
        **{name: about[name] for name in ("model", "calendar", "outliers")},
        "checks_failed": " ".join(failed.values()),
        "notes": " ".join(adjustment.notes),
        "first": series.label(0),
        "last": series.label(len(series) - 1),
        "lam_chosen": adjustment.choices.lam,
        "lam_best": adjustment.choices.profile.estimate,
        "lam_lower": low,
        "lam_upper": high,
        **dict(zip(("change", "change_lower", "change_upper"), components.growth.iloc[-1].tolist(), strict=True)),
        "change_in_doubt": adjustment.latest.in_doubt,
        "direction": adjustment.latest.direction,
        "change_unit": components.changes.unit.name,
        "disrupted": ", ".join(" to ".join(span) for span in adjustment.spec.disrupted) or "none",
        "warnings": " ".join(warnings),
        "faults": len(diagnosis.faults),
        "attention": int(Attention.NEEDED if is_grave else Attention.BAND_IN_DOUBT if failed else Attention.NONE),
    }


def describe_update(update: Update) -> dict[str, Any]:
    """The largest revision is in percent of the earlier value, or of the typical size if the series changes sign.

    That ranks the series. `revised_by` words it in the units of the series' kind.
    """
    series, sa, before = update.adjustment.series, update.adjustment.sa.mean, update.revisions["previous"]
    sizes = before.where(before > 0) if (before >= 0).all() else before.abs().mean()
    shares, unit = (100 * update.revisions["revision"] / sizes).fillna(0.0), update.adjustment.model.family.unit
    moves = shares if unit.is_relative else unit.factor * update.revisions["revision"].fillna(0.0)
    largest, failed_before = date_of_largest(moves), _failed_checks(Diagnosis(update.previous))
    newly = [
        words for topic, words in _failed_checks(Diagnosis(update.adjustment)).items() if topic not in failed_before
    ]
    facts: dict[str, Any] = {
        "new_values": "; ".join(f"{series.label(t)}: {sa[t]:.6g}" for t in update.new_dates[-_MOST_NEW_VALUES:]),
        "new_count": len(update.new_dates),
        "revision": float(shares[largest]),
        "revised_by": unit.signed(moves[largest], 2),
        "revision_date": series.label(series.periods().get_loc(largest)),
        "newly_failed": " ".join(newly),
        "alerts": " ".join(update.alerts),
    }
    facts |= {
        column: next((note.brief for note in update.remarks if note.kind is kind), "")
        for column, kind in ALERTS.items()
    }
    grades = {
        Attention.NEW_VALUE_AMISS: facts["wild"] or facts["missing"],
        Attention.DATA_REVISED: facts["revised"],
        Attention.NEWLY_NEEDED: newly,
    }
    return facts | next(({"attention": int(grade)} for grade, applies in grades.items() if applies), {})


def summary_of(rows: Mapping[Any, Mapping[str, Any]]) -> pd.DataFrame:
    is_update = any(row["status"] == "vanished" or "appeared" in row for row in rows.values())
    columns = COLUMNS + UPDATE_COLUMNS * is_update + _LATER_COLUMNS + ["alerts", *ALERTS, "revised_by"] * is_update
    return pd.DataFrame(list(rows.values()), pd.Index(list(rows), name="series"), columns)


def should_stop(summary: pd.DataFrame) -> pd.Series:
    """The series that no unattended run should publish: those that failed, have an alert, or have a red check."""
    return (summary["attention"] >= Attention.FAILED) | (summary["faults"] > 0)


def _failed_checks(diagnosis: Diagnosis) -> dict[str, str]:
    return {verdict.topic: verdict.finding for verdict in (*diagnosis.faults, *diagnosis.doubts)}
