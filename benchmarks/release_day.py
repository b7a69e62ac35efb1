"""What `result.latest` and an update claim, against simulations with a known truth and a replay of the panels."""

from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pandas as pd

from harness import monthly, report
from panels import WITH_OFFICIAL, panel
from seasonlens.models import adjust, update

METHODS = ("structural", "arima", "x11")
# The limits were chosen on other seeds, and on other cuts of the panels.
SEEDS, FIRST_CUT = range(1000, 1150), 5
# The slope a month, how long it has lasted, the steps of a random walk, and the answer that is counted.
DESIGNS = {
    "a constant: unclear": (0, 120, 0, "unclear", 0.9),
    "a steady fall of 0.6%: falling": (-0.006, 120, 0, "falling", 0.8),
    "that fall for the last two years only: falling": (-0.006, 24, 0, "falling", None),
    "a random walk of 2%: unclear": (0, 120, 0.02, "unclear", None),
}


def direction(job):
    method, slope, months, wander, seed = job
    t, (noise, steps) = np.arange(120), np.random.default_rng(seed).standard_normal((2, 120))
    trend = slope * np.maximum(t - (120 - months), 0) + wander * steps.cumsum()
    y = monthly(100 * np.exp(trend + 0.15 * np.sin(2 * np.pi * t / 12) + 0.02 * noise), "2010-01")
    return adjust(y, method=method).latest.direction


def cuts(name):
    """Two of each series, in ever other seasons, and so early that the three years after them end before 2020."""
    for k, y in enumerate(panel(name).values()):
        y, period = y[:"2019"], 12 if y.index.freqstr == "M" else 4
        for back in (0, 4 * period + 1):
            cut = len(y) - 3 * period - back - (FIRST_CUT + 7 * k) % (2 * period)
            if cut >= 8 * period and y.iloc[cut - 2 : cut + 1].gt(0).all():
                yield y.iloc[max(cut - 15 * period, 0) : cut + 3 * period], 3 * period


def replayed(job):
    """A series at a cut, against itself three years later. Every choice is made afresh both times."""
    method, y, later = job
    first, final = adjust(y.iloc[:-later], method=method), adjust(y, method=method)
    latest, change = first.latest, final.components.growth["growth"].iloc[-later - 1]
    lower, upper = latest.revised_interval
    return {
        "held": lower <= change <= upper,
        "chance": latest.chance_sign_turns,
        "turned": change * latest.change < 0,
        "clear": latest.direction != "unclear",
        "wild": update(first, y.iloc[: 1 - later]).new_values["wild"].iloc[0],
    }


def measure(pool, method):
    for what, (*design, answer, least) in DESIGNS.items():
        share = np.mean([found == answer for found in pool.map(direction, [(method, *design, k) for k in SEEDS])])
        report(what, f"{share:.0%}", *((f"at least {least:.0%}", share >= least) if least else ()))
    panels = {
        name: pd.DataFrame(pool.map(replayed, [(method, *cut) for cut in cuts(name)]))
        for name in (*WITH_OFFICIAL, "eu_tourism")
    }
    shares = (cases := pd.concat(panels)).mean()
    held = f"{shares['held']:.1%}"
    report(f"revised_interval holds, of {len(cases)} cuts", held, "75 to 88%", 0.75 <= shares["held"] <= 0.88)
    report(f"  in {', '.join(panels)}", ", ".join(f"{each['held'].mean():.0%}" for each in panels.values()))
    report("the sign turns: foretold; happened", f"{shares['chance']:.0%}; {shares['turned']:.0%}")
    report("the trend has a direction", f"{shares['clear']:.0%}")
    report("the true next value is called wild", f"{shares['wild']:.1%}")


if __name__ == "__main__":
    with ProcessPoolExecutor(2) as pool:
        for method in METHODS:
            print(method)
            measure(pool, method)
