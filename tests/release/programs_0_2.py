"""What users' programs do with the names, options, flags and files that release 0.2 added."""

import contextlib
import io
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

import seasonlens as sl
from release import programs
from release.programs import HERE, PLAIN, attributes, fitted, shipped, shop
from seasonlens.cli import main

FILTERS = {"seasonal_filter": "3x5", "trend_filter": 13}
ENGINES = programs.ENGINES | {"x11": programs.ENGINES["arima"] | {"method": "x11", **FILTERS}}


def hotel():
    y = shop(144) * np.exp(0.6 * np.sin(np.pi * np.arange(144) / 6))
    y.iloc[99:104] *= [0.5, 0.1, 0.3, 0.6, 0.8]
    return y.mask(y.index.month == 11, 0.0).round(3)


def adjusted(engine, name):
    y, options = {
        "level and full band": (shop(), {"keep_level": True, "uncertainty": "full"}),
        "closed and disrupted": (hotel(), {"zeros": "closed", "disrupted": [("2018-04", "2018-08")]}),
        "seasonal change": (shop(), {"outliers": [("SO", "2015-03")], "non_negative": True}),
    }[name]
    result = sl.adjust(y, 0.25, **PLAIN | ENGINES[engine] | options)
    return fitted(result) | attributes(result, "disrupted") | attributes(result.components, "original growth")


def ratios():
    options = sl.preset("x13") | ENGINES["x11"] | PLAIN | {"lam": 0, "sigma_limits": (2, 3)}
    result = sl.adjust(shipped("air_passengers", "passengers"), **options)
    return fitted(result) | attributes(sl.diagnose(result), "si_ratios m_statistics") | {"preset": sl.preset("x13")}


def forecast_tables():
    ahead = sl.forecast(shop().to_numpy(), 6, 0.2, start="2010-01", uncertainty="full", **PLAIN, **ENGINES["arima"])
    return attributes(ahead, "table transformed autocorrelations")


def search_of_the_model():
    options = {"calendar": "none", "outliers": [("AO", "2013-05")]}
    return attributes(sl.forward_search(shop(), 0.5, outliers_enter=False, **options), "score entered season_counts")


def verdict(engine):
    deaths, weights = sl.example("uk_lung_deaths"), {"male": 1, "female": 1}
    result = sl.compare(deaths, weights, lambdas={"male": 0.5}, lam=0, **PLAIN, **ENGINES[engine])
    return attributes(result, "table closer error_ratio reconciled")


def refitted(engine):
    earlier = sl.adjust(shop(108), 0.1, **PLAIN, **ENGINES[engine])
    return fitted(sl.update(earlier, shop(108).combine_first(shop()), mode="refit").adjustment)


def of_a_batch(batch):
    columns = [name for name in batch.summary if name not in ("notes", "checks_failed", "warnings", "newly_failed")]
    return {"summary": batch.summary[columns]} | {name: table["sa"] for name, table in batch.tables.items()}


def next_month(mode):
    deaths = sl.example("uk_lung_deaths")
    sl.save_set(sl.adjust_all(deaths[:-2].drop(columns="total"), 0, **PLAIN), "set.json")
    own = {"female": {"calendar": ["easter"]}}
    return of_a_batch(sl.adjust_all(deaths, previous="set.json", mode=mode, by_series=own))


def drawn():
    result = sl.adjust(shop(), 0, **PLAIN)
    views = {view: sl.plot(result, view).data[3].y[-1] for view in ("level", "log", "change", "transformed")}
    return views | {"exported": dict.fromkeys(sl.__all__, True), "summary": bool(str(result.summary()))}


GIVEN = "--lambda 0 --calendar none --outliers none"
ORDER = "--set order=0,1,1,0,1,1 --set constant=false"
COMMANDS = [
    f"adjust shop.csv {GIVEN} --keep-level yes --zeros keep --disrupted 2015-03:2015-06 --uncertainty full --shift 1",
    f"adjust shop.csv {GIVEN} --preset x13 {ORDER} --set seasonal_filter=3x9 --set trend_filter=13 --country DE",
    f"adjust shop.csv {GIVEN} --save saved.json",
    "adjust shop.csv --apply saved.json --refit",
    f"forecast shop.csv --column other --horizon 18 {GIVEN} {ORDER}",
    f"compare shop.csv --weights shop=1,other=2 --share lambda {GIVEN}",
    f"adjust shop.csv --all {GIVEN} --output a --workers 1 --save set.json --workbook all.xlsx --tidy all.csv",
    "adjust shop.csv --all --output b --workers 1 --apply set.json",
    "read shop.csv --cells A1:B30 --labels",
]


def more_commands():
    pd.DataFrame({"shop": shop(), "other": shop(seed=1)}).to_csv("shop.csv", index_label="date")
    outcomes = {}
    for command in COMMANDS:
        with contextlib.redirect_stdout(io.StringIO()) as out, contextlib.redirect_stderr(io.StringIO()):
            status = main(command.split())
        table = pd.read_csv(io.StringIO(out.getvalue()), index_col=0)
        outcomes[command] = {"status": status, "header": list(table), "table": table.select_dtypes("number")}
    return outcomes | {"tidy": pd.read_csv("all.csv"), "workbook": Path("all.xlsx").exists()}


def kept_analyses():
    """What `record.py` saves. Most leave every choice automatic."""
    air = shipped("air_passengers", "passengers")
    return {
        "closed-and-disrupted": lambda: sl.adjust(hotel()),
        "x13": lambda: sl.adjust(air, **sl.preset("x13")),
        "frozen": lambda: sl.update(sl.adjust(air[:-6], method="arima"), air).adjustment,
    }


def kept_set():
    table = sl.example("uk_lung_deaths").assign(constant=1.0)
    return sl.adjust_all(table, by_series={"female": {"method": "arima", "lam": 0.5}})


def stored(name):
    result = sl.open_analysis(HERE / "0.2" / f"{name}.json")
    return fitted(result) | {"frozen": sl.update(result, result.table["observed"].iloc[:-4]).adjustment.table}


def stored_set():
    path = HERE / "0.2" / "set.json"
    frozen = sl.adjust_all(sl.example("uk_lung_deaths")[:-2], previous=path)
    return {"opened": of_a_batch(sl.open_set(path)), "frozen": of_a_batch(frozen)}


PROGRAMS = {
    **{
        f"adjust, {name}, {engine}": partial(adjusted, engine, name)
        for name in ("level and full band", "closed and disrupted", "seasonal change")
        for engine in ENGINES
    },
    **{f"{each.__name__}, {engine}": partial(each, engine) for each in (verdict, refitted) for engine in ENGINES},
    **{f"next month, {mode}": partial(next_month, mode) for mode in ("frozen", "refit", "again")},
    **{f"saved, {name}": partial(stored, name) for name in kept_analyses()},
    **{each.__name__: each for each in (ratios, forecast_tables, search_of_the_model, drawn, more_commands)},
    "saved set": stored_set,
    "addresses": programs.addresses,
}
