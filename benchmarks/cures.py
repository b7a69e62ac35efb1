"""Does `improve` choose by luck? Its first choice against the default, on series whose truth is known.

The limits in improvement.py were chosen on seeds below 2000. These are others.
"""

import sys
import time

import numpy as np

from harness import at_the_level, report, simulated
from seasonlens.models import adjust, improve

FIRST_SEED = int(sys.argv[1]) if sys.argv[1:] else 2000
SEEDS, N = range(FIRST_SEED, FIRST_SEED + 40), 180
DATES = np.arange(N)
IS_AUGUST = DATES % 12 == 7


def in_one_season(size):
    """A seasonal effect in August alone, with its yearly mean taken out."""
    return size * (IS_AUGUST - 1 / 12)


# Each gives, in logs, what is added to the adjusted series and to the seasonal.
TROUBLES = {
    "none": lambda normal: (0.0, 0.0),
    "heavy tails": lambda normal: (0.01 * normal(N) / np.sqrt((normal((3, N)) ** 2).mean(axis=0)), 0.0),
    "a noisy August": lambda normal: (0.06 * normal(N) * IS_AUGUST, 0.0),
    "a wandering August": lambda normal: (0.0, in_one_season(np.repeat(0.05 * normal(N // 12).cumsum(), 12))),
    "August up 7% for good": lambda normal: (0.0, in_one_season(0.07 * (DATES >= 96))),
    "more noise lately": lambda normal: (0.04 * normal(N) * (DATES >= N - 48), 0.0),
    "a cycle": lambda normal: (0.04 * np.sin(DATES / 1.3 + normal(1)), 0.0),
}


def outcome(seed, trouble, method):
    y, truth = simulated(seed, N)
    adjusted, seasonal = trouble(np.random.default_rng([seed, 1]).standard_normal)
    y, truth = y * np.exp(adjusted + seasonal), truth * np.exp(adjusted)
    start = time.process_time()
    result = adjust(y, method=method)
    result.table  # noqa: B018
    middle = time.process_time()
    best = improve(result).best
    ratio = (time.process_time() - middle) / (middle - start)

    def error(adjustment):
        """On the dates that the first choice has, since it may start later."""
        target = at_the_level(y, truth, 0) if adjustment.spec.keep_level else truth
        return 100 * (adjustment.table["sa"] / target - 1).iloc[-len(best.series) :].abs().mean()

    return error(result), error(best), best is not result, ratio


if __name__ == "__main__":
    print("Mean error in % of the default; of the first choice; series changed")
    for method in ("structural", "arima", "x11"):
        outcome(0, TROUBLES["none"], method)
        rows = {name: np.array([outcome(seed, each, method) for seed in SEEDS]) for name, each in TROUBLES.items()}
        rows["all"] = every = np.vstack(list(rows.values()))
        for name, own in rows.items():
            (default, chosen), changed = own[:, :2].mean(axis=0), int(own[:, 2].sum())
            target = ("no further", chosen <= default) if name == "all" else ()
            report(f"{method}, {name}", f"{default:.4f}; {chosen:.4f}; {changed}", *target)
        figure = f"{np.median(every[:, 3]):.1f}; {np.quantile(every[:, 3], 0.99):.1f}"
        report(
            f"{method}: time in adjustments, median; 99th percentile",
            figure,
            "at most 10",
            np.quantile(every[:, 3], 0.99) <= 10,
        )
