"""Weekly and daily series, beside their offices, a known truth, statsmodels' MSTL and Prophet.

SEASONLENS_CORPUS names a folder with weekly-daily/. The model was developed on seeds below 1,000. Give any of
"offices", "truth", "forecasts" and "speed" to run only those.
"""

import logging
import sys
import time
import tracemalloc
import warnings
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pandas as pd
from prophet import Prophet
from statsmodels.tsa.seasonal import MSTL

from harness import CORPUS, report, seconds
from high_frequency import simulated
from seasonlens.models import adjust, forecast, read_table

logging.getLogger("cmdstanpy").disabled = True
FIRST_SEED = 47_000
OFFICES = [
    ("us_claims", "initial", "US", 2.2),
    ("us_claims", "continued", "US", 1.32),
    ("de_truck_toll", "truck_toll", "DE", 2.5),
]
# Frequency, years and the number of series. Those under three years have no yearly pattern, and no method seeks one.
DESIGNS = [("W-SAT", 6, 90), ("W-SAT", 20, 60), ("D", 4, 60), ("D", 10, 30), ("B", 6, 45), ("D", 0.5, 90)]
DAILY = [
    ("de_truck_toll_raw", "truck_toll", "DE"),
    ("chicago_transit", "bus", "US"),
    ("chicago_transit", "rail_boardings", "US"),
    ("fr_births", "births", "FR"),
    ("fr_electricity", "load_mw", "FR"),
    ("us_treasury", "withheld_taxes", "US"),
    ("us_treasury", "withdrawals", "US"),
    ("wikipedia_views", "peyton_manning", "US"),
    ("wikipedia_views", "R", "US"),
]
# The origins are 13 weeks and a few days apart, so that they fall in every season and on every weekday.
ORIGINS, DAYS_APART, AHEAD, MOST_YEARS = 12, 93, 28, 8
# Nobody could forecast the collapse of Chicago's transit. Its years are given apart, and not counted with the others.
BEFORE_THE_PANDEMIC, ORIGINS_IN_THE_PANDEMIC = "2020-02", 7


def real(file, column):
    return read_table(CORPUS / "weekly-daily" / f"{file}.csv")[column].dropna()


def prophet(y, country, harmonics=30, **options):
    """In logs, with the same holidays."""
    is_daily = (y.index[1:] - y.index[:-1]).min().days == 1
    model = Prophet(yearly_seasonality=harmonics, weekly_seasonality=is_daily, daily_seasonality=False, **options)
    return model.add_country_holidays(country).fit(pd.DataFrame({"ds": y.index, "y": np.log(y.to_numpy())}))


def mstl(y, frequency):
    periods = {"D": (7, 365), "B": (5, 261), "W-SAT": (52,)}[frequency]
    return MSTL(np.log(y.to_numpy()), periods=[each for each in periods if 3 * each <= len(y)]).fit()


def offices():
    for file, column, country, target in OFFICES:
        ours, theirs = (
            adjust(real(f"{file}_raw", column), country=country).table["sa"],
            real(f"{file}_official", column),
        )
        if file == "us_claims":
            gaps = 100 * (ours.pct_change() - theirs.pct_change()).drop(theirs["2020-03":"2021-12"].index)
            gap = np.sqrt((gaps**2).mean())
        else:
            gap = 100 * np.log(ours / theirs).diff().abs().mean()
        report(f"gap to the office, {column}", f"{gap:.2f}", f"at most {target}", gap <= target)


def error(estimate, truth):
    """In percent, but for a constant factor, since the peers do not keep the level."""
    return 100 * np.std(np.log(np.asarray(estimate) / truth.to_numpy()))


def one_simulation(case):
    seed, frequency, years = case
    lam, country = (0.0, 0.5, 1.0)[seed % 3], ("DE", "US")[seed % 2]
    series = simulated(seed, frequency, years, lam, country, **({} if years >= 3 else {"yearly": 0}))
    result = adjust(series.y, country=country)
    table, truth = result.table, series.kept if result.spec.keep_level else series.truth
    low, high = result.choices.profile.interval
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        seasonal = mstl(series.y, frequency).seasonal.reshape(len(truth), -1).sum(axis=1)
        parts = prophet(series.y, country, years >= 3 and 10, uncertainty_samples=0).predict()
    return {
        "miss": abs(result.lam - lam),
        "holds": low <= lam <= high,
        "covered": truth.between(table["sa_lower"], table["sa_upper"]).mean(),
        "ours": error(table["sa"], series.truth),
        "MSTL": error(series.y / np.exp(seasonal), series.truth),
        "Prophet": error(series.y / np.exp(parts["additive_terms"].to_numpy()), series.truth),
    }


def truth():
    with ProcessPoolExecutor(2) as pool:
        for k, (frequency, years, count) in enumerate(DESIGNS):
            cases = [(FIRST_SEED + 1000 * k + seed, frequency, years) for seed in range(count)]
            mean, name = pd.DataFrame(pool.map(one_simulation, cases)).mean(), f"{count} × {years} years of {frequency}"
            report(f"{name}: mean miss in λ; inside its interval", f"{mean['miss']:.3f}; {mean['holds']:.0%}")
            report(f"{name}: the band covers", f"{mean['covered']:.1%}", "93 to 97%", 0.93 <= mean["covered"] <= 0.97)
            errors = mean[["ours", "MSTL", "Prophet"]]
            figures = "; ".join(f"{each:.2f}" for each in errors)
            report(f"{name}: error of ours; MSTL; Prophet", figures, "the least", errors.idxmin() == "ours")


def one_origin(case):
    """Errors in logs, over the four weeks. Prophet gets its default 10 harmonics, and also 30."""
    file, column, country, back, is_pandemic = case
    y = real(file, column)[: BEFORE_THE_PANDEMIC if file == "chicago_transit" and not is_pandemic else None]
    origin = y.index[-1] - pd.Timedelta(days=AHEAD + DAYS_APART * back)
    past, future = (
        y[origin - pd.DateOffset(years=MOST_YEARS) : origin],
        y[y.index > origin][: origin + pd.Timedelta(days=AHEAD)],
    )
    ours = forecast(past, AHEAD + 7, country=country).table.loc[future.index]
    peers = {
        harmonics: prophet(past, country, harmonics, uncertainty_samples=0).predict(pd.DataFrame({"ds": future.index}))
        for harmonics in (10, 30)
    }
    errors = {f"Prophet {k}": np.abs(np.log(future.to_numpy()) - each["yhat"]).mean() for k, each in peers.items()}
    covered = future.between(ours["lower"], ours["upper"]).mean()
    errors["ours"] = np.abs(np.log(future / ours["median"].clip(lower=1))).mean()  # it may be cut off at zero
    return {
        "series": column + ", in the pandemic" * is_pandemic,
        "counted": not is_pandemic,
        **errors,
        "covered": covered,
    }


def forecasts():
    cases = [(*each, back, False) for each in DAILY for back in range(ORIGINS)]
    cases += [(*each, back, True) for each in DAILY[1:3] for back in range(ORIGINS_IN_THE_PANDEMIC)]
    with ProcessPoolExecutor(2) as pool:
        rows = pd.DataFrame(pool.map(one_origin, cases))
    means = rows.groupby("series", sort=False).mean()
    for name, row in [*means.iterrows(), ("all nine", means[means["counted"] == 1].mean())]:
        ours, theirs, covered = 100 * row["ours"], 100 * min(row["Prophet 10"], row["Prophet 30"]), row["covered"]
        report(
            f"{name}: mean error of ours; of the better Prophet",
            f"{ours:.1f}%; {theirs:.1f}%",
            "no more",
            ours <= theirs,
        )
        report(f"{name}: the 95% limits cover", f"{covered:.1%}", "90 to 98%", 0.9 <= covered <= 0.98)


def speed():
    weeks = {
        "initial claims": real("us_claims_raw", "initial"),
        "simulated": simulated(FIRST_SEED, "W-SAT", 25, 0, "US").y,
    }
    for name, y in weeks.items():
        ours, peer = seconds(lambda y=y: adjust(y, country="US").table, 5), seconds(lambda y=y: prophet(y, "US"), 5)
        report(
            f"25 years of weeks, {name}: over Prophet",
            f"{ours:.2f} s: {ours / peer:.2f}",
            "at most 3",
            ours <= 3 * peer,
        )
    for file, column, country in DAILY[1:4]:
        y = real(file, column)[-round(15 * 365.25) :]
        ours = seconds(lambda y=y, country=country: adjust(y, country=country).table, 3)
        peer = seconds(lambda y=y: mstl(y, "D"), 3)
        report(
            f"15 years of days, {column}: over MSTL", f"{ours:.2f} s: {ours / peer:.2f}", "at most 3", ours <= 3 * peer
        )
    for days in (6_250, 25_000):
        y = simulated(FIRST_SEED, "D", days / 365.25, 0, "US", start="1955-01-03").y
        tracemalloc.start()
        start = time.perf_counter()
        adjust(y, country="US").table  # noqa: B018
        taken, peak = time.perf_counter() - start, tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        report(f"{days:,} days: time; most memory in use", f"{taken:.1f} s; {peak / 1e6:.0f} MB", "in proportion")


if __name__ == "__main__":
    for part in (offices, truth, forecasts, speed):
        if part.__name__ in sys.argv or len(sys.argv) == 1:
            part()
