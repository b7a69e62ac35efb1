"""What the data say about λ, in a sentence or two."""

import numpy as np

from ...boxcox.transform import NAMED_POWERS
from ...effects.outliers import LASTING
from ...engines.structural.search import SCORE_LIMIT, Search
from ...fitting.profile import Profile
from ...wording import counted, listed, number

# A conclusion that turns within this many of the search's last steps rests on those dates.
_FEW = 5


def finding(profile: Profile) -> str:
    if held := profile.model.sample.held:
        return str(held)
    best, (low, high) = profile.estimate, profile.interval
    nearest = min(NAMED_POWERS, key=lambda power: abs(power - best))
    near = "" if profile.rejects(nearest) else f", close to {NAMED_POWERS[nearest]}"
    if not near:
        near = f"; the nearest simple power, {NAMED_POWERS[nearest]}, is outside that"
    usual = {
        (True, True): "Both the log and no transformation are rejected.",
        (True, False): "The log is rejected; no transformation is needed.",
        (False, True): "The log is acceptable; leaving the series untransformed is rejected.",
        (False, False): "Neither the log nor no transformation is rejected.",
    }[profile.rejects(0.0), profile.rejects(1.0)]
    return f"The data favour λ = {number(best)} (95%: {number(low)} to {number(high)}){near}. {usual}"


def what_it_rests_on(profile: Profile, searches: list[Search]) -> str:
    """From the searches at λ = 0 and 1: the dates, if any, whose late entry turns the verdict on either."""
    model, series = profile.model, profile.model.series
    allowed = {"outlier": len(model.outliers), "disrupted span": len(model.sample.spans)}
    named = listed([counted(count, noun) for noun, count in allowed.items() if count])
    set_aside = f", with {named} allowed for" if named else ""
    spikes = {position for kind, position in model.outliers if kind not in LASTING}.union(*model.sample.spans)
    for search in searches:
        # The search takes in the model's outliers too, and the finding does not rest on those.
        steps = len(search.steps.scores)
        while steps > 1 and search.steps.entered[steps - 1] in spikes:
            steps -= 1
        rejected = np.abs(search.steps.scores[:steps]) > SCORE_LIMIT
        turns = np.flatnonzero(rejected != rejected[-1])
        if len(turns) and steps - 1 - turns[-1] <= _FEW and rejected[-1] == profile.rejects(search.lam):
            dates = series.spoken_list(np.sort(search.steps.entered[turns[-1] + 1 : steps]), most=_FEW)
            verb = "Rejecting" if rejected[-1] else "Accepting"
            return f"{verb} {NAMED_POWERS[search.lam]} rests on {dates}{set_aside}."
    return f"That does not rest on a few dates{set_aside}."
