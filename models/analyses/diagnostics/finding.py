"""What the verdict on λ rests on, in a sentence."""

from dataclasses import dataclass

import numpy as np

from ...fitting.profile import Profile
from ...wording import counted, listed, number
from ..forward_search.search import SCORE_LIMIT, Search

# A conclusion that turns within this many of the search's last steps rests on those dates.
_FEW = 5
# A season is suspect if at some step it lags by this share of its dates, and by more than a few of them.
_LAG_SHARE, _FEWEST_LAGGING = 1 / 4, 3


@dataclass(frozen=True)
class Basis:
    sentence: str
    season: int | None = None  # counted from one, if λ rests on a season
    is_broad: bool = False  # whether it rests on nothing in particular


def what_it_rests_on(profile: Profile, searches: list[Search]) -> Basis:
    """From the searches at λ = 0 and 1: the dates whose late entry turns a verdict, or a season behind most of it."""
    model, series = profile.model, profile.model.series
    allowed = {"outlier": len(model.outliers), "disrupted span": len(model.sample.spans)}
    named = listed([counted(count, noun) for noun, count in allowed.items() if count])
    set_aside = f", with {named} allowed for" if named else ""
    for search in searches:
        rejected = np.abs(search.steps.scores) > SCORE_LIMIT
        if rejected[-1] != profile.rejects(search.lam):
            continue
        subject = f"{'Rejecting' if rejected[-1] else 'Accepting'} {model.family.words.powers[search.lam]} rests on"
        turns = np.flatnonzero(rejected != rejected[-1])
        if len(turns) and len(late := search.order[search.sizes[turns[-1]] - search.sizes[0] :]) <= _FEW:
            return Basis(f"{subject} {series.spoken_list(np.sort(late), most=_FEW)}{set_aside}.")
        season = _lagging_season(search) if rejected[-1] else None
        if season is not None and 2 * abs(rest := search.score_without(season)) < abs(whole := search.steps.scores[-1]):
            scores = f"without them the score is {number(rest, 1)}, not {number(whole, 1)}"
            when = f"at λ = {number(search.lam)} its values enter late"
            return Basis(f"{subject} {series.spoken_seasons[season]}: {when}, and {scores}.", season + 1)
    return Basis("λ does not rest on a few dates or one season.", is_broad=True)


def _lagging_season(search: Search) -> int | None:
    lags, totals = -search.shortfalls.min(axis=0), search.counts[-1]
    season = int(lags.argmax())
    return season if lags[season] >= max(_LAG_SHARE * totals[season], _FEWEST_LAGGING) else None
