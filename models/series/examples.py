"""Published series that ship with the package."""

from dataclasses import dataclass, field
from importlib.resources import files
from typing import Any

from ..errors import InputError


@dataclass(frozen=True)
class Example:
    title: str
    shows: str
    credit: str
    column: str
    units: str  # empty where the source does not say, or the columns differ
    names: dict[str, str] = field(default_factory=dict)  # of its columns, as a reader would say them
    options: dict[str, Any] = field(default_factory=dict)  # its kind or country, or those of the paper that analysed it


EXAMPLES = {
    "us_construction": Example(
        "US construction jobs",
        "",
        "US Bureau of Labor Statistics.",
        "jobs",
        "thousands",
        {"jobs": "US construction jobs"},
    ),
    "company_x": Example(
        "Company X sales",
        "The log goes too far. As Proietti and Riani analysed it, May 1968 reads 248 for 148.",
        "Chatfield and Prothero (1973).",
        "sales_as_analysed",
        "",
        {"sales": "Company X, as published", "sales_as_analysed": "Company X, as analysed"},
        {"calendar": "full", "outliers": "none"},
    ),
    "air_passengers": Example(
        "Airline passengers",
        "The log is right.",
        "Box and Jenkins, series G.",
        "passengers",
        "thousands",
        {"passengers": "Airline passengers"},
    ),
    "office_equipment": Example(
        "Office equipment sales",
        "A negative λ.",
        "Ansley (1976), Table 1.",
        "sales",
        "",
        {"sales": "Office equipment sales"},
        {"method": "arima", "calendar": "none", "outliers": "none", "order": (0, 1, 1, 0, 1, 1), "constant": True},
    ),
    "uk_gas": Example(
        "UK gas, quarterly",
        "Seasonality that moves.",
        "Durbin and Koopman.",
        "gas",
        "millions of therms",
        {"gas": "UK gas consumption"},
    ),
    "uk_seatbelts": Example(
        "UK road casualties", "The seat-belt law of February 1983.", "Harvey and Durbin (1986).", "front", ""
    ),
    "uk_lung_deaths": Example("UK lung deaths", "A total of two parts.", "Diggle (1990).", "total", "deaths"),
    "us_jobs": Example(
        "US jobs by employer", "A total of totals.", "US Bureau of Labor Statistics.", "nonfarm", "thousands"
    ),
    "japan_trade": Example(
        "Japan’s trade", "Exports and imports.", "Japan, Ministry of Finance.", "exports", "thousand yen"
    ),
    "japan_balance": Example(
        "Japan’s trade balance",
        "A balance whose size hardly moves, so λ matters little.",
        "Japan, Ministry of Finance.",
        "balance",
        "billion yen",
        {"balance": "Japan’s trade balance"},
    ),
    "us_unemployment": Example(
        "US unemployment rate",
        "A rate, so changes are in points.",
        "US Bureau of Labor Statistics.",
        "rate",
        "percent",
        {"rate": "US unemployment rate"},
        {"kind": "rate"},
    ),
    "us_claims": Example(
        "US jobless claims, weekly",
        "Holidays, and a surge in 2020.",
        "US Department of Labor.",
        "initial",
        "claims",
        {"initial": "US initial claims", "continued": "US continued claims"},
        {"country": "US"},
    ),
    "de_truck_toll": Example(
        "German lorry mileage, daily",
        "Sundays and holidays near zero.",
        "Destatis, BALM and Bundesbank (dl-de/by-2-0), as transcribed by a model.",
        "truck_toll",
        "index",
        {"truck_toll": "German lorry mileage"},
        {"country": "DE"},
    ),
}


def example_bytes(key: str) -> bytes:
    if key not in EXAMPLES:
        raise InputError(f"There is no example called {key[:40]!r}. The examples are: {', '.join(EXAMPLES)}.")
    return (files(__package__) / "data" / f"{key}.csv").read_bytes()
