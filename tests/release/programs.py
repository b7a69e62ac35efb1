"""What users' programs do with a release. Only public names appear here, so this runs on every release.

`record.py` keeps what each program gave, and `test_release.py` holds today's code to it.
"""

import contextlib
import io
import json
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from seasonlens import models
from seasonlens.cli import main

HERE = Path(__file__).parent
PLAIN = {"calendar": "none", "outliers": "none"}
ENGINES = {
    "structural": {"method": "structural"},
    "arima": {"method": "arima", "order": (0, 1, 1, 0, 1, 1), "constant": False},
}
# Sentences may be reworded, so a note is known by how it begins.
OPENING = 28


def shipped(name, column):
    return models.example(name)[column]


def shop(n=120, seed=0):
    t, noise = np.arange(n), np.random.RandomState(seed).standard_normal((2, n))
    logs = 0.004 * t + 0.25 * np.sin(np.pi * t / 6) + 0.01 * noise[0].cumsum() + 0.02 * noise[1]
    return pd.Series(100 * np.exp(logs), pd.period_range("2010-01", periods=n, freq="M"), name="shop").round(3)


def shop_with_zeros():
    return shop().mask(np.isin(np.arange(120), [27, 28, 70]), 0.0)


def plain(value):
    """As JSON data. Of a long table, the first rows, the last and a sample between them are kept."""
    if isinstance(value, pd.Series):
        value = value.to_frame("value")
    if isinstance(value, pd.DataFrame):
        n = len(value)
        rows = value if n <= 8 else value.iloc[sorted({0, 1, n - 2, n - 1, *range(0, n, n // 5 + 1)})]
        columns = {str(name): plain(column.tolist()) for name, column in rows.items()}
        return {"length": n, "index": [str(label) for label in rows.index], "columns": columns}
    if isinstance(value, dict):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple | np.ndarray):
        return [plain(item) for item in value]
    if isinstance(value, np.generic):
        return plain(value.item())
    if isinstance(value, float):
        return float(f"{value:.9g}") if np.isfinite(value) else str(value)
    return value if value is None or isinstance(value, int | str) else str(value)


def attributes(result, names):
    return {name: getattr(result, name) for name in names.split()}


def openings(sentences):
    return [sentence[:OPENING] for sentence in sentences]


def fitted(result):
    found = attributes(result, "table lam outliers order parameters effects")
    return found | {"notes": openings(result.notes), "options": result.spec.options()}


def adjusted(y, lam, **options):
    result = models.adjust(y, lam, **options)
    # The first release left these three options out of the components, which was a fault.
    if options.keys() & {"rescale", "match_totals", "moments"}:
        return fitted(result)
    return fitted(result) | attributes(result.components, "original transformed growth")


def choices():
    """Each is a series, a λ and explicit options."""
    air, gas = shipped("air_passengers", "passengers"), shipped("uk_gas", "gas")
    regressors = [
        (np.log(shop(144, seed)).diff().fillna(0).rename(role), role)
        for seed, role in enumerate(["calendar", "trend", "irregular"], start=1)
    ]
    outliers = [("AO", "1951-05"), ("LS", "1953-06"), ("TC", "1960-03")]
    feasts = ["chinese-new-year", "diwali", "ramadan", "eid-al-adha", "orthodox-easter"]
    stamps = pd.date_range("2010-01-31", periods=120, freq="ME")
    return {
        "full calendar": (shipped("company_x", "sales_as_analysed"), 0.25, {"calendar": "full"}),
        "country": (shop(), 0, {"calendar": ["working-days", "easter"], "country": "DE-BY"}),
        "holidays by weekday": (shop(), 0, {"calendar": ["trading-days"], "country": "US"}),
        "feasts": (shop(), 0, {"calendar": feasts}),
        "outliers": (air, -0.5, {"outliers": outliers}),
        "regressors": (shop(), 0.5, {"regressors": regressors}),
        "shift": (shop_with_zeros(), 0.5, {"shift": 20}),
        "zeros missing": (shop_with_zeros(), 0, {"zeros": "missing"}),
        "zeros kept": (shop_with_zeros(), 1, {}),
        "negative values": (shop() - 130, 1, {}),
        "gaps and timestamps": (shop().set_axis(stamps).drop(stamps[[5, 50]]), 0, {}),
        "highest density": (gas, -0.3, {"band": "highest-density"}),
        "totals": (gas, 0, {"match_totals": True}),
        "rescaled": (gas, 0, {"rescale": True}),
        "both corrections": (air, 0.3, {"rescale": True, "match_totals": True}),
        "additive totals": (shop() - 130, 1, {"match_totals": True}),
        **{
            moments: (gas, 0.25, {"moments": moments, "draws": 200, "seed": 3})
            for moments in ("exact", "series", "taylor", "guerrero")
        },
    }


def choice(name, engine):
    y, lam, options = choices()[name]
    return adjusted(y, lam, **PLAIN | ENGINES[engine] | options)


def simulated_moments(engine):
    table = models.adjust(shop(), 0, moments="simulation", draws=200, seed=3, **PLAIN, **ENGINES[engine]).table
    return table[["sa", "sa_lower", "trend"]]


def held_parameters(engine):
    held = models.adjust(shop(96), 0, **PLAIN, **ENGINES[engine]).parameters
    return adjusted(shop(), 0, parameters=held, **PLAIN, **ENGINES[engine])


def profiled(engine):
    found = models.profile(shipped("company_x", "sales"), calendar="full", outliers="none", **ENGINES[engine])
    return attributes(found, "estimate interval curve") | {
        "notes": openings(found.notes),
        "rejects": [found.rejects(lam) for lam in (0, 0.25, 1)],
    }


def diagnosed(engine):
    result = models.adjust(shipped("air_passengers", "passengers"), 0.5, **PLAIN, **ENGINES[engine])
    diagnosis = models.diagnose(result)
    return {
        "residuals": diagnosis.residuals,
        "residual_tests": {name: attributes(test, "value p_value") for name, test in diagnosis.residual_tests.items()},
        "seasonality_tests": {
            name: [attributes(test, "value p_value") for test in pair]
            for name, pair in diagnosis.seasonality_tests.items()
        },
        "verdicts": {
            verdict.finding: attributes(verdict, "passed figure") | {"advises": bool(verdict.advice)}
            for verdict in diagnosis.verdicts
        },
    }


def forecasts(engine):
    y = shop().mask(np.arange(120) == 40)
    ahead = models.forecast(y, 14, 0.2, calendar=["easter"], outliers=[("TC", "2018-03")], **ENGINES[engine])
    return fitted(ahead) | attributes(ahead, "interpolated")


def joint(estimator):
    options = ENGINES["arima"] | PLAIN | {"constant": True, "estimator": estimator}
    ahead = models.forecast(shipped("office_equipment", "sales")[:"1974"], 12, -0.2, **options)
    return fitted(ahead) | {"joint": attributes(ahead.joint, "table correlation")}


def held_out(engine):
    study = models.holdout(shipped("office_equipment", "sales"), 12, **PLAIN, **ENGINES[engine])
    return attributes(study, "lam errors mae overall verdict")


def searched(proportional):
    y = shipped("company_x", "sales_as_analysed")
    search = models.forward_search(y, 0.25, proportional, calendar=["easter"], outliers=[("LS", "1968-01")])
    return attributes(search, "score season_counts entered variances t_ratios")


def seats():
    options = PLAIN | ENGINES["arima"] | {"order": (1, 1, 1, 0, 1, 1), "calendar": ["easter"]}
    summary = models.seats(models.adjust(shipped("air_passengers", "passengers"), 0, **options))
    processes = {name: attributes(each, "moving_average variance") for name, each in summary.processes.items()}
    return attributes(summary, "errors forecasts significant_seasons spectra gains preadjustment") | processes


def compared(engine, share):
    deaths, weights = models.example("uk_lung_deaths"), {"male": 1, "female": 1}
    moved = {"male": 0.5} if share == "nothing" else None
    result = models.compare(deaths, weights, share, moved, lam=0, draws=200, **PLAIN, **ENGINES[engine])
    revisions = models.revision_study(result)
    return attributes(result, "table contributions finding") | {
        "direct": result.direct.table,
        "parts": {name: part.table["sa"] for name, part in result.parts.items()},
        # Idempotency adjusts again with automatic choices, which may improve.
        "scorecard": result.scorecard.table.drop(index="Idempotency")[["direct", "indirect", "favours"]],
        "leans": bool(result.scorecard.leaning),
        "notes": openings(result.notes),
        "revisions": attributes(revisions, "direct indirect favours"),
    }


def updated(engine, frozen):
    earlier = models.adjust(shop(108), 0.1, calendar=["length"], outliers=[("AO", "2012-02")], **ENGINES[engine])
    models.save_analysis(earlier, "earlier.json")
    later = models.update(models.open_analysis("earlier.json"), shop(108).combine_first(shop()), frozen=frozen)
    return attributes(later, "summary revisions") | fitted(later.adjustment)


def batch(engine):
    table = models.example("uk_lung_deaths").assign(constant=1.0)
    result = models.adjust_all(table, 0, **PLAIN, **ENGINES[engine])
    return {"summary": result.summary[["status", "lam", "model", "calendar", "outliers", "error"]]} | result.tables


def files():
    Path("semicolons.csv").write_text("month;a;b\n" + "".join(f"{k:02}.2020;{k},5;{2 * k}\n" for k in range(1, 13)))
    Path("bare.txt").write_text("\n".join(map(str, range(1, 41))))
    names = "company_x air_passengers office_equipment uk_gas uk_seatbelts uk_lung_deaths japan_trade"
    return {
        "semicolons": models.read_table("semicolons.csv", first="2020-03"),
        "undated": models.read_table("bare.txt", start="1990Q2"),
        **{name: models.example(name) for name in names.split()},
    }


def refusals():
    calls = {
        "short": lambda: models.adjust(shop(23), 0),
        "zero in logs": lambda: models.adjust(shop_with_zeros(), 0),
        "unknown option": lambda: models.adjust(shop(), 0, calender="full"),
        "unknown method": lambda: models.adjust(shop(), 0, method="guess"),
        "order without ARIMA": lambda: models.adjust(shop(), 0, order=(0, 1, 1, 0, 1, 1)),
        "parameters without an order": lambda: models.adjust(shop(), 0, method="arima", parameters={"ma1": 0.1}),
        "seats without ARIMA": lambda: models.seats(models.adjust(shop(), 0, **PLAIN)),
        "profile of a balance": lambda: models.profile(shop() - 130),
        "constant=False is harmless": lambda: models.adjust(shop(), 0, constant=False, **PLAIN),
        "so is a seasonal form": lambda: models.adjust(shop(), 0, method="arima", seasonal="harrison-stevens"),
    }
    refused = dict.fromkeys(calls, False)
    for name, call in calls.items():
        try:
            call()
        except models.InputError:
            refused[name] = True
    return refused


COMMANDS = [
    "read shop.csv --first 2012-01 --last 2014-12",
    "read shop.csv --date-column 1 --date-order ymd --decimal . --frequency 12 --encoding utf-8",
    "read bare.txt --start 1990Q2 --direction down",
    "read days.csv --aggregate mean",
    "read days.csv",
    "read shop.csv --sheet nowhere",
    "adjust shop.csv --lambda -0.5 --calendar none --outliers none --save saved.json",
    "adjust shop.csv --column other --lambda 0 --method structural --calendar easter,length --outliers AO:2012-03",
    "adjust saved.json",
    "adjust shop.csv --apply saved.json",
    "adjust shop.csv --apply saved.json --reestimate",
    "adjust shop.csv --all --lambda 0 --calendar none --outliers none --output results --workers 1",
    "adjust shop.csv --lambda 7",
    "adjust shop.csv --method guess",
    "adjust shop.csv --column absent",
    "adjust shop.csv --reestimate",
    "adjust absent.csv",
    "--port 99999 --host 127.0.0.1 --no-browser",
]
# Their numbers rest on automatic choices, so only the form of their output is promised.
AUTOMATIC_COMMANDS = ["adjust shop.csv", "adjust shop.csv --method arima --lambda log-or-level"]


def command_line():
    pd.DataFrame({"shop": shop(), "other": shop(seed=1)}).to_csv("shop.csv", index_label="date")
    pd.Series(np.arange(200.0), pd.date_range("2020-01-01", periods=200), name="x").to_csv(
        "days.csv", index_label="date"
    )
    Path("bare.txt").write_text("\n".join(map(str, range(1, 41))))
    outcomes = {}
    for command in [*COMMANDS, *AUTOMATIC_COMMANDS]:
        with contextlib.redirect_stdout(io.StringIO()) as out, contextlib.redirect_stderr(io.StringIO()) as errors:
            status = main(command.split())
        if status:
            outcomes[command] = {"status": status, "out": out.getvalue(), "lines": errors.getvalue().count("\n")}
            continue
        table = pd.read_csv(io.StringIO(out.getvalue()), index_col=0)
        promised = table[["observed"]] if command in AUTOMATIC_COMMANDS else table
        promised = promised.drop(columns=["notes", "checks_failed"], errors="ignore")
        outcomes[command] = {"status": status, "header": list(table), "table": promised}
    return outcomes | {"written": sorted(path.name for path in Path("results").iterdir())}


def opened_by_link(client, query):
    """What the page is given to draw. How the browser asks for it is not public, and differs between releases."""
    start = next((each for each in client.get("/_dash-dependencies").json if each["inputs"][0]["id"] == "boot"), None)
    if start is None:
        request = {"page": "explore", "event": {"do": "start", "query": query}}
        return dict(client.post("/_workspace", json=request).json["props"])
    request = {
        "output": start["output"],
        "outputs": [],
        "inputs": [{"id": "boot", "property": "data", "value": query}],
        "state": [each | {"value": None} for each in start["state"]],
        "changedPropIds": ["boot.data"],
    }
    return client.post("/_dash-update-component", json=request).json["sideUpdate"]


def addresses():
    """The title at each address, and what the page opens for a link with every query key."""
    import dash

    from seasonlens.app import server, warmed_server
    from seasonlens.models.reading import Question
    from seasonlens.models.warm_up import warm_up
    from seasonlens.pages.lessons import LESSONS

    client = server.test_client()
    pages = {page["path_template"] or page["path"]: page["title"] for page in dash.page_registry.values()}
    options = json.dumps(PLAIN | {"method": "arima", "order": [0, 1, 1, 0, 1, 1], "constant": False})
    query = f'?example=uk_lung_deaths&column=male&lam=0.5&options={options}&reading={{"first":"1975-01"}}'
    opened = opened_by_link(client, query)
    series, asked = (opened["analysis"]["data"][key] for key in ("series", "asked"))
    return {
        "pages": pages,
        "lessons": dict.fromkeys(LESSONS, True),
        "health": client.get("/health").status_code,
        "link": {"series": series["name"], "from": series["start"], "asked": asked, "lam": opened["lam"]["data"]},
        "named in the manual": [callable(server), callable(warmed_server), callable(warm_up), Question.__name__],
    }


def stored(name):
    """A file that the first release saved: as it opens, and frozen on a year less of its data."""
    result = models.open_analysis(HERE / "0.1" / name)
    observed = result.table["observed"]
    return fitted(result) | {"frozen": models.update(result, observed.iloc[:-4]).adjustment.table}


def exported(name):
    script = {}
    with contextlib.redirect_stdout(io.StringIO()):
        exec((HERE / "0.1" / name).read_text(encoding="utf-8"), script)
    return fitted(script["result"])


def kept_analyses():
    """What `record.py` saves and exports. Most leave every choice automatic."""
    gas, collapse = shipped("uk_gas", "gas"), shop()
    collapse.iloc[75:80] *= [0.5, 0.1, 0.3, 0.6, 0.8]
    return {
        "deep-seasons": lambda: models.adjust(shipped("company_x", "sales")),
        "quarterly-arima": lambda: models.adjust(gas, method="arima"),
        "log-or-level": lambda: models.adjust(shipped("japan_trade", "imports"), "log-or-level", method="arima"),
        "zeros": lambda: models.adjust(shop_with_zeros()),
        "collapse": lambda: models.adjust(collapse, calendar=["working-days"], country="FR", match_totals=True),
    }


EXPORTED = ("deep-seasons", "zeros", "quarterly-arima")
ON_EACH_ENGINE = (simulated_moments, held_parameters, profiled, diagnosed, forecasts, held_out, batch)
PROGRAMS = {
    **{f"adjust, {name}, {engine}": partial(choice, name, engine) for name in choices() for engine in ENGINES},
    **{f"{each.__name__}, {engine}": partial(each, engine) for each in ON_EACH_ENGINE for engine in ENGINES},
    "harrison-stevens": lambda: adjusted(shipped("uk_gas", "gas"), 0, seasonal="harrison-stevens", **PLAIN),
    "heteroscedastic": lambda: adjusted(
        shipped("uk_gas", "gas"), 0, seasonal="heteroscedastic", volatile_seasons=[3], **PLAIN
    ),
    "no differences": lambda: adjusted(shop(), 0, **PLAIN | ENGINES["arima"] | {"order": (1, 0, 0, 1, 0, 0)}),
    **{f"joint, {estimator}": partial(joint, estimator) for estimator in ("exact", "classical")},
    **{f"search, proportional={flag}": partial(searched, flag) for flag in (False, True)},
    **{
        f"compare, {engine}, {share}": partial(compared, engine, share)
        for engine in ENGINES
        for share in ("nothing", "lambda", "filter")
    },
    **{
        f"update, {engine}, frozen={flag}": partial(updated, engine, flag)
        for engine in ENGINES
        for flag in (True, False)
    },
    **{each.__name__: each for each in (seats, files, refusals, command_line, addresses)},
    **{f"saved, {name}": partial(stored, f"{name}.json") for name in kept_analyses()},
    **{f"exported, {name}": partial(exported, f"{name}.py.txt") for name in EXPORTED},
}
