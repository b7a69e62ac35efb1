"""Which departures from the model spoil the band, and which of them raise a doubt?

The limits in band_checks.py were chosen on seeds below 1000. These are others.
"""

import numpy as np
from scipy.signal import lfilter

from harness import monthly, report, structural_parts
from seasonlens.models import adjust, diagnose

N, SEEDS = 180, range(1000, 1100)
DATES = np.arange(N)
# Each makes the irregular from a generator of random numbers.
DEPARTURES = {
    "none": lambda g: g.standard_normal(N),
    "heavy tails (t, 3 degrees)": lambda g: g.standard_t(3, N) / np.sqrt(3),
    "skewed (exponential)": lambda g: g.exponential(size=N) - 1,
    "three times the noise in the first 5 years": lambda g: g.standard_normal(N) * np.where(DATES < 60, 3, 1),
    "mild autocorrelation (AR, 0.7)": lambda g: lfilter([1], [1, -0.7], g.standard_normal(N)),
    "three times the noise in the last 4 years": lambda g: g.standard_normal(N) * np.where(DATES >= N - 48, 3, 1),
    "three times the noise in August": lambda g: g.standard_normal(N) * np.where(DATES % 12 == 7, 3, 1),
    "strong alternation (AR, −0.8)": lambda g: lfilter([1], [1, 0.8], g.standard_normal(N)),
    "a cycle of about a year": lambda g: 0.6 * lfilter([1], [1, -1.5, 0.8], g.standard_normal(N)),
}


def outcome(seed, irregular):
    generator = np.random.default_rng(seed)
    trend, seasonal = structural_parts(lambda *shape: generator.standard_normal(shape), N, (0.007, 0.0, 0.002))
    truth = 100 * np.exp(trend + 0.02 * irregular(generator))
    result = adjust(monthly(truth * np.exp(seasonal)))
    table, growth, changes = result.table, result.components.growth.iloc[1:], 100 * (truth[1:] / truth[:-1] - 1)
    inside = ((table["sa_lower"] <= truth) & (truth <= table["sa_upper"])).to_numpy()
    of_changes = ((growth["growth_lower"] <= changes) & (changes <= growth["growth_upper"])).mean()
    is_doubted = any(not verdict.passed for verdict in diagnose(result).verdicts)
    return inside.mean(), inside[-36:].mean(), inside[7::12].mean(), of_changes, is_doubted


if __name__ == "__main__":
    print("Coverage in % of all dates; of the last 3 years; of August; of the changes. Then the % that fail a check.")
    for name, departure in DEPARTURES.items():
        shares = 100 * np.mean([outcome(seed, departure) for seed in SEEDS], axis=0)
        report(name, "; ".join(f"{share:.0f}" for share in shares))
