"""Rates and balances: simulations with a known truth, and real series beside their offices' figures.

SEASONLENS_CORPUS names a folder with kinds/. The size of a balance was developed on seeds below 1,000.
"""

from concurrent.futures import ProcessPoolExecutor
from functools import partial
from itertools import product

import numpy as np
import pandas as pd

from harness import CORPUS, report, simulated, structural_parts
from seasonlens.models import adjust, forecast, read_table
from seasonlens.models.analyses.forward_search.search import search

KINDS = CORPUS / "kinds"
METHODS = ("structural", "arima", "x11")
SERIES, FIRST_SEED = 300, 91_000
SEVENFOLD = np.log(7)
GIVEN = {"size": [("1990-01", 1), ("2009-12", 7)]}


def varied_shocks(generator):
    """Of the level, the irregular and the seasonal. A third of the series have a fixed seasonal pattern."""
    return generator.uniform(0.005, 0.02), generator.uniform(0.01, 0.03), max(generator.uniform(-0.0025, 0.005), 0)


def rate(seed, odds, n=144, period=12):
    """Its odds follow the structural model at one of four λ. Returns the series, its true adjusted one, and that λ."""
    generator = np.random.default_rng([seed, 1])
    lam = generator.choice([-0.5, 0, 0.5, 1])
    series = simulated(seed, n, lam, sds=varied_shocks(generator), period=period)
    return *(100 * odds * x / (100 + odds * x) for x in series), lam


def balance(seed, log_size, lam=0.0, n=240, period=12):
    """A structural model about zero, times a size. Its seasons run from fainter than its noise to ten times that."""
    generator = np.random.default_rng([seed, 2])
    depth, sds = generator.choice([0.02, 0.06, 0.2]), varied_shocks(generator)
    adjusted, seasonal = structural_parts(lambda *shape: generator.standard_normal(shape), n, sds, period, depth)
    adjusted -= np.arange(1, n + 1) / n  # the growth that an amount would have
    adjusted -= np.median(adjusted)
    sizes = 1000 * np.exp((1 - lam) * log_size(np.linspace(0, 1, n)))
    dates = pd.period_range("1990-01", periods=n, freq="M" if period == 12 else "Q")
    return *(pd.Series(sizes * z, dates, name="y") for z in (adjusted + seasonal, adjusted)), lam


def growing(time):
    return SEVENFOLD * time


def growing_late(time):
    return SEVENFOLD * time**2


# A name; the simulation; the options.
DESIGNS = [
    ("a high rate", partial(rate, odds=5), {"kind": "rate"}),
    ("a low rate", partial(rate, odds=0.06), {"kind": "rate"}),
    ("a high rate, 60 quarters", partial(rate, odds=5, n=60, period=4), {"kind": "rate"}),
    ("a growing balance", partial(balance, log_size=growing), {}),
    ("a growing balance, 120 quarters", partial(balance, log_size=growing, n=120, period=4), {}),
    ("a balance that follows the root of a given size", partial(balance, log_size=growing, lam=0.5), GIVEN),
    ("a balance that grows ever faster", partial(balance, log_size=growing_late), {}),
    ("a constant balance", partial(balance, log_size=growing, lam=1.0), {}),
    ("a constant balance, 120 quarters", partial(balance, log_size=growing, lam=1.0, n=120, period=4), {}),
    ("a constant balance, 96 months", partial(balance, log_size=growing, lam=1.0, n=96), {}),
    ("a high rate, ARIMA", partial(rate, odds=5), {"kind": "rate", "method": "arima"}),
    ("a growing balance, ARIMA", partial(balance, log_size=growing), {"method": "arima"}),
    ("a growing balance, X-11", partial(balance, log_size=growing), {"method": "x11"}),
    ("a constant balance, ARIMA", partial(balance, log_size=growing, lam=1.0), {"method": "arima"}),
]


def covered(result, truth):
    """In all, in the first three years and in the last three."""
    table, years = result.table, 3 * result.series.period
    inside = ((table["sa_lower"] <= truth) & (truth <= table["sa_upper"])).to_numpy()
    return inside.mean(), inside[:years].mean(), inside[-years:].mean()


def trial(design, seed):
    _, simulate, options = DESIGNS[design]
    y, truth, lam = simulate(seed)
    result, method = adjust(y, **options), options.get("method", "structural")
    profile = result.choices.profile
    is_rejected = abs(search(result.model, lam, outliers_enter=False).score.iloc[-1]) > 2.58
    before = covered(adjust(y, method=method, kind="amount"), truth)
    return (
        result.lam - lam,
        not profile.rejects(lam),
        is_rejected,
        *covered(result, truth),
        *before,
    )


def known_truth(design, pool, seeds):
    name = DESIGNS[design][0]
    errors, *rest = np.transpose(list(pool.map(partial(trial, design), seeds, chunksize=10)))
    accepts, rejected, *bands = 100 * np.mean(rest, axis=1)
    least, middle = 90 if "constant" in name else 88, np.median(errors)
    print(f"{name}: {len(seeds)} series. As what it is; as an amount.")
    spread = f"{middle:+.2f}; {np.median(np.abs(errors)):.2f}"
    report("  error in λ: its median, and its median size", spread, "median within 0.1", abs(middle) < 0.1)
    report("  the interval covers λ", f"{accepts:.1f}%", f"at least {least}%", accepts >= least)
    report("  the fan's 99% limits reject λ", f"{rejected:.1f}%")
    for k, where in enumerate(("all dates", "the first 3 years", "the last 3 years")):
        report(f"  the band covers {where}, %", f"{bands[k]:.1f}; {bands[k + 3]:.1f}", "93 to 97", 93 <= bands[k] <= 97)


def columns(name, last=None):
    return {key: y.dropna()[:last] for key, y in read_table(KINDS / f"{name}.csv").items()}


def late_over_early(result):
    residuals = result.fit.residuals[np.isfinite(result.fit.residuals)]
    early, _, late = (np.sqrt(np.mean(third**2)) for third in np.array_split(residuals, 3))
    return late / early


def gap(result, official, sizes):
    """The mean size of the change in (ours − official), over that of the change in the data; both over a size."""
    ours, data = (result.table["sa"] - official).diff().abs(), result.table["observed"].diff().abs()
    return (ours / sizes).mean() / (data / sizes).mean()


def balances(method):
    """The two files are one release apart, so they are compared up to 2019."""
    official, rows = columns("ca_balances_official", "2019"), []
    for key, y in columns("ca_balances_raw", "2019").items():
        results = adjust(y, method=method, kind="balance"), adjust(y, method=method, kind="amount")
        if y.min() < 0:
            # A size that owes nothing to ours: the mean size of the changes in the eight years around.
            sizes = y.diff().abs().rolling(33, 1, center=True).mean()
            rows.append([*map(late_over_early, results), *(gap(result, official[key], sizes) for result in results)])
    ratio, before = np.median(rows, axis=0)[:2]
    what = f"{method}, {len(rows)} Canadian balances"
    report(f"{what}: late over early residuals", f"{ratio:.2f}; {before:.2f}", "0.8 to 1.25", 0.8 <= ratio <= 1.25)
    report_gaps(what, np.array(rows)[:, 2:])


def report_gaps(what, gaps):
    for name, (ours, theirs) in {"mean": gaps.mean(axis=0), "median": np.median(gaps, axis=0)}.items():
        report(f"{what}: {name} gap to the office", f"{ours:.4f}; {theirs:.4f}", "no larger", ours <= theirs)


def balances_ahead():
    """Five years from six origins. Errors are in units of the typical change in the five years before."""
    rows = []
    for y, last in product(columns("ca_balances_raw").values(), ("1996", "2000", "2004", "2008", "2011", "2014")):
        known = y[:last]
        actual, size = y.to_numpy()[len(known) :][:20], known.diff().abs()[-20:].mean()
        tables = [forecast(known, 20, kind=kind).table for kind in ("balance", "amount")]
        rows.append(
            [(abs(t["median"] - actual) / size, 100 * (t["lower"] <= actual) * (actual <= t["upper"])) for t in tables]
        )
    for years, part in (("years 1 and 2", slice(8)), ("years 3 to 5", slice(8, 20))):
        errors, inside = np.array(rows)[..., part].mean(axis=(0, 3)).T
        report(f"forecasts of Canadian balances, {years}: mean error", "{:.2f}; {:.2f}".format(*errors))
        report("  inside the 95% limits, %", "{:.0f}; {:.0f}".format(*inside))


def unemployment(method):
    official, gaps = columns("us_unemployment_official"), []
    for key, y in columns("us_unemployment_raw").items():
        results = (adjust(y.iloc[-240:], method=method, kind=kind) for kind in ("rate", "amount"))
        gaps.append([(result.table["sa"] - official[key]).diff().abs().mean() for result in results])
    report_gaps(f"{method}, {len(gaps)} US unemployment rates, in points", np.array(gaps))


def high_rates():
    series = columns("us_load_factors") | columns("au_hotel_occupancy")
    highest = [
        max(forecast(y, 60, kind=kind).table["upper"].max() for y in series.values()) for kind in ("rate", "amount")
    ]
    report("the highest forecast limit of 11 rates, %", "{:.1f}; {:.1f}".format(*highest), "100", highest[0] <= 100)
    for key, y in columns("us_load_factors").items():
        report(f"λ of the {key} load factor", f"{adjust(y, kind='rate').lam:.2f}; {adjust(y).lam:.2f}")


if __name__ == "__main__":
    print("Real series. As what they are; as amounts, which is how they were adjusted before there were kinds.")
    for each in METHODS:
        balances(each)
        unemployment(each)
    balances_ahead()
    high_rates()
    with ProcessPoolExecutor() as processes:
        for k in range(len(DESIGNS)):
            known_truth(k, processes, range(FIRST_SEED, FIRST_SEED + SERIES))
