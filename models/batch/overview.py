"""What a whole table comes to, in words: which series need attention, whether one λ would do, and what is new."""

import numpy as np
import pandas as pd
import scipy  # which loads a sub-package on first use, and so keeps the start quick

from ..families.back import Z95
from ..limits import LAMBDA_MAX, LAMBDA_MIN
from ..numerics.arrays import Floats
from ..wording import listed, number
from .summary import Attention

# Of the likelihood-ratio test that the series have one λ. It treats them as independent.
_LEVEL = 0.05
_CANDIDATES = np.round(np.arange(LAMBDA_MIN, LAMBDA_MAX + 0.005, 0.01), 2)
_MOST_NAMED = 5
# The summary has the rest.
_MOST_ALERTS = 12
_ALERT_TOPICS = {"wild": "Wild values", "missing": "Missing values", "revised": "Revised data"}


def attention_needed(summary: pd.DataFrame) -> str:
    attention, count = summary["attention"], len(summary)
    needy, doubtful = (attention >= Attention.NEEDED).sum(), (attention == Attention.BAND_IN_DOUBT).sum()
    failed = (summary["status"] == "failed").sum()
    words = [f"{needy or 'None'} of {count} series {'need' if needy > 1 else 'needs'} attention."]
    words += [f"{failed} could not be adjusted."] if failed else []
    words += [f"For {doubtful}{' more' if needy else ''}, only the band’s width is in doubt."] if doubtful else []
    return " ".join(words)


def of_the_usual_kind(summary: pd.DataFrame) -> pd.DataFrame:
    """The series whose λ can move. It means something else for each kind, so only those of the commonest count."""
    rows = summary.dropna(subset=["lam_lower", "lam_upper"])
    return rows[rows["kind"] == rows["kind"].mode().min()]


def common_lambda(summary: pd.DataFrame) -> tuple[float | None, str]:
    """The λ that suits the series best together, and whether it suits them all."""
    rows = of_the_usual_kind(summary)
    lam, words = _common_lambda(*rows[["lam_best", "lam_lower", "lam_upper"]].to_numpy(dtype=float).T)
    if len(rows) < summary["lam_lower"].count():
        kind = rows["kind"].iloc[0]
        words = f"λ differs in meaning between kinds of series, so this is of the {kind}s alone. {words}"
    return lam, words


def _common_lambda(best: Floats, low: Floats, high: Floats) -> tuple[float | None, str]:
    count = len(best)
    if count < 2:
        return None, "Fewer than two series have a λ that can move."
    if low.max() <= high.min():
        simple = [lam for lam in (0.0, 1.0, 0.5, 0.25, -0.5) if low.max() <= lam <= high.min()]
        lam = simple[0] if simple else float(low.max() + high.min()) / 2
        return lam, f"One λ would suit them all: {number(lam)} lies within every interval."
    # An interval's end is 1.96 standard errors from the best λ, unless the edge of the range cut it short.
    below = np.where(low > LAMBDA_MIN, best - low, np.inf) / Z95
    above = np.where(high < LAMBDA_MAX, high - best, np.inf) / Z95
    gaps = _CANDIDATES[:, None] - best
    misfits = ((gaps / np.where(gaps < 0, below, above)) ** 2).sum(axis=1)
    lam = float(_CANDIDATES[misfits.argmin()])
    suited = ((low <= lam) & (lam <= high)).sum()
    tally = f"lies within {suited} of {count} intervals"
    if scipy.special.chdtrc(count - 1, misfits.min()) > _LEVEL:
        return lam, f"One λ would suit them all: {number(lam)} {tally}, and chance explains the rest."
    outcome = tally if suited else "suits none, so let each keep its own"
    return lam, f"No one λ suits them all. The best compromise, {number(lam)}, {outcome}."


def alerts(summary: pd.DataFrame) -> dict[str, str]:
    """What is amiss in the newer data, by topic. A topic with nothing to report is left out."""
    found = {
        topic: [f"{name} ({words})" for name, words in summary[column].dropna().items() if words]
        for column, topic in _ALERT_TOPICS.items()
        if column in summary
    }
    return {topic: listed(named, _MOST_ALERTS) for topic, named in found.items() if named}


def _at(label: str) -> str:
    return f"{'on' if label.count('-') == 2 else 'in'} {label}"


def news(summary: pd.DataFrame) -> dict[str, str]:
    """What applying a saved set has shown, by topic; nothing if none was applied."""
    if "appeared" not in summary:
        return {}
    revisions = summary["revision"].dropna().astype(float)
    revisions = revisions[revisions != 0]
    largest = revisions.iloc[np.argsort(-revisions.abs().to_numpy())[:_MOST_NAMED]]
    revised = [
        f"{name} ({summary['revised_by'][name]} {_at(summary['revision_date'][name])})" for name in largest.index
    ]
    extended = summary["last"][summary["new_values"].fillna("") != ""]
    kinds = {
        "Appeared": summary["appeared"].eq(True),
        "Vanished": summary["status"] == "vanished",
        "Now fail a check": summary["newly_failed"].fillna("") != "",
        "Cannot be adjusted": summary["status"] == "failed",
    }
    return {
        "New values": f"for {len(extended)} series, up to {extended.max()}" if len(extended) else "none",
        "Largest revisions": listed(revised) or "none",
        **{topic: listed([str(name) for name in summary.index[flags]]) or "none" for topic, flags in kinds.items()},
    }
