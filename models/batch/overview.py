"""What a whole table comes to, in words: which series need attention, whether one λ would do, and what is new."""

import numpy as np
import pandas as pd
import scipy  # which loads a sub-package on first use, and so keeps the start quick

from ..wording import listed, number
from .summary import Attention

# Each interval misses the true λ this often, so a few may miss one that suits them all.
_MISSES = 0.05
# More misses than chance would give this often mean that the series differ.
_LEVEL = 0.05
_MOST_NAMED = 5


def attention_needed(summary: pd.DataFrame) -> str:
    attention, count = summary["attention"], len(summary)
    needy, doubtful = (attention >= Attention.NEEDED).sum(), (attention == Attention.BAND_IN_DOUBT).sum()
    failed = (summary["status"] == "failed").sum()
    words = [f"{needy or 'None'} of {count} series {'need' if needy > 1 else 'needs'} attention."]
    words += [f"{failed} could not be adjusted."] if failed else []
    words += [f"For {doubtful}{' more' if needy else ''}, only the band’s width is in doubt."] if doubtful else []
    return " ".join(words)


def common_lambda(summary: pd.DataFrame) -> tuple[float | None, str]:
    """The λ that lies within the most intervals, and whether it suits them all."""
    low, high = summary[["lam_lower", "lam_upper"]].dropna().to_numpy(dtype=float).T
    if len(low) < 2:
        return None, "Fewer than two series have a λ that can move."
    # The stretch that most intervals share begins at the lower end of one of them.
    inside = (low <= low[:, None]) & (low[:, None] <= high)
    sharing = inside[inside.sum(axis=1).argmax()]
    start, end = low[sharing].max(), high[sharing].min()
    simple = [lam for lam in (0.0, 1.0, 0.5, 0.25, -0.5) if start <= lam <= end]
    lam, count, held = simple[0] if simple else float(start + end) / 2, len(low), int(sharing.sum())
    if held == count:
        return lam, f"One λ would suit them all: {number(lam)} lies within every interval."
    tally = f"lies within {held} of {count} intervals"
    if scipy.stats.binom.sf(count - held - 1, count, _MISSES) > _LEVEL:
        return lam, f"One λ would suit them all: {number(lam)} {tally}, and chance explains that many misses."
    return lam, f"No one λ suits them all. The best compromise, {number(lam)}, {tally}."


def news(summary: pd.DataFrame) -> dict[str, str]:
    """What applying a saved set has shown, by topic; nothing if none was applied."""
    if "appeared" not in summary:
        return {}
    revisions = summary["revision"].dropna().astype(float)
    largest = revisions.iloc[np.argsort(-revisions.abs().to_numpy())[:_MOST_NAMED]]
    revised = [f"{name} ({size:+.2f}% in {summary['revision_date'][name]})" for name, size in largest.items()]
    extended = summary["last"][summary["new_values"].fillna("") != ""]
    kinds = {
        "Appeared": summary["appeared"].eq(True),
        "Vanished": summary["status"] == "vanished",
        "Now fail a check": summary["newly_failed"].fillna("") != "",
        "Cannot be adjusted": summary["status"] == "failed",
    }
    return {
        "New values": f"for {len(extended)} series, up to {extended.max()}" if len(extended) else "none",
        "Largest revisions": listed(revised).replace("(-", "(−") or "none",
        **{topic: listed([str(name) for name in summary.index[flags]]) or "none" for topic, flags in kinds.items()},
    }
