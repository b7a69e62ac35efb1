"""The commands and flags of the command line, and how their values are read. It imports nothing slow."""

import argparse
import json
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NoReturn

from seasonlens import __version__

# One flag for each field of ReadOptions.
READING_FLAGS: dict[str, dict[str, Any]] = {
    "sheet": {"metavar": "NAME", "help": "the sheet of a workbook, or the file in an archive"},
    "date_column": {"type": int, "metavar": "N", "help": "the column, or row, of the dates, counted from 1"},
    "date_order": {"choices": ["dmy", "mdy", "ymd"], "help": "the order of day, month and year"},
    "decimal": {"choices": [".", ","], "metavar": "MARK", "help": "the decimal mark, . or ,"},
    "start": {"metavar": "PERIOD", "help": "the first period of a file with no dates: 1965-01, 1965Q1 or 1965-W02"},
    "frequency": {"type": int, "choices": [12, 4], "help": "read or add up the data as months or quarters"},
    "aggregate": {
        "choices": ["sum", "mean", "share"],
        "help": "add up transactions, days or weeks to months; without it, days and weeks stay as they are",
    },
    "encoding": {"metavar": "NAME", "help": "the encoding of a text file, such as cp1250"},
    "first": {"metavar": "PERIOD", "help": "the first period or day to keep"},
    "last": {"metavar": "PERIOD", "help": "the last period or day to keep"},
    "direction": {"choices": ["across", "down"], "help": "how the values of a file with no dates run"},
    "cells": {"metavar": "RANGE", "help": "the cells that hold the table, with its headings: B5:F120"},
    "split_by": {"metavar": "HEADING", "help": "the column that sorts transactions into series"},
    "week_date": {"choices": ["first", "middle", "last"], "help": "which day of a week its date is"},
    "year_start": {"type": int, "metavar": "MONTH", "help": "the month, 1 to 12, in which a fiscal year starts"},
    "gap": {"choices": ["real", "first", "last"], "help": "a gap of years is real, or only this row's year is right"},
    "time_zone": {"metavar": "NAME", "help": "whose clock dates the times held in UTC, such as Europe/Berlin"},
    "labels": {"action": "store_const", "const": True, "help": "name the series by their labels, as the page does"},
}
MODEL_FLAGS = (
    "lam",
    "method",
    "kind",
    "bounds",
    "calendar",
    "outliers",
    "country",
    "zeros",
    "disrupted",
    "keep_level",
    "uncertainty",
    "shift",
    "preset",
    "set",
)
_MOST_REVISABLE = 120  # as in models/limits.py, which is slow to reach
_NEEDS = dict.fromkeys(("reestimate", "refit", "keep_published"), "apply")
_NEEDS |= dict.fromkeys(("output", "workers", "workbook", "tidy"), "all")
_EXCLUDES = {
    "all": ("column",),
    "apply": MODEL_FLAGS,
    "refit": ("reestimate",),
    "keep_published": ("refit", "reestimate"),
}


class BadFlag(Exception):
    pass


class _Parser(argparse.ArgumentParser):
    def __init__(self, **settings: Any) -> None:
        # An abbreviation that works today would break when a new flag shares it.
        super().__init__(allow_abbrev=False, **settings)

    def error(self, message: str) -> NoReturn:
        raise BadFlag(f"{message}. See {self.prog} --help.")


def parse(argv: Sequence[str]) -> argparse.Namespace:
    """`command` holds the name of the command that was asked for."""
    arguments = _parser().parse_args(_join_negative_values(argv))
    _check_combination(arguments)
    return arguments


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="seasonlens", description="Box-Cox seasonal adjustment. With no command, serves the dashboard."
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    parser.add_argument("--host", default="127.0.0.1", help="the address to listen on (default: %(default)s)")
    parser.add_argument("--port", type=_port, default=8050, help="the port (default: %(default)s)")
    parser.add_argument("--no-browser", action="store_true", help="do not open the dashboard in a browser")
    parser.set_defaults(command="serve")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND")

    read = commands.add_parser("read", help="print the series in a file as tidy CSV")
    _add_reading_flags(read)
    read.set_defaults(command="read")

    adjust = commands.add_parser("adjust", help="print a seasonally adjusted series as CSV")
    adjust.add_argument("--column", metavar="NAME", help="the series to adjust (default: the first)")
    adjust.add_argument("--factors", metavar="CSV", help="also write the factors, to a year ahead, and the changes")
    adjust.add_argument(
        "--strict",
        action="store_true",
        help="exit with 1 if a series fails, has a red check, or has wild, missing or revised data",
    )
    _add_model_flags(adjust)
    kept = adjust.add_argument_group(
        "saved analyses", "FILE may itself be one, or a specification for X-13, which is then printed as it stands."
    )
    kept.add_argument(
        "--save", metavar="FILE", help="also save the analysis, or with --all the set; NAME.spc is for X-13"
    )
    kept.add_argument("--apply", metavar="JSON", help="apply a saved analysis or set to the new data, its model frozen")
    kept.add_argument("--refit", action="store_true", help="with --apply: keep the model, re-estimate its parameters")
    kept.add_argument("--reestimate", action="store_true", help="with --apply: make every automatic choice again")
    kept.add_argument(
        "--keep-published",
        type=_periods,
        metavar="N",
        help="with --apply: keep the saved figures as they are, but for the last N periods (0 keeps all)",
    )
    batch = adjust.add_argument_group("many series")
    batch.add_argument("--all", action="store_true", help="adjust every series, and print a summary")
    batch.add_argument("--output", metavar="FOLDER", help="where the results go (default: a new folder, NAME-adjusted)")
    batch.add_argument("--workbook", metavar="XLSX", help="also write all the results as one workbook")
    batch.add_argument("--tidy", metavar="CSV", help="also write them as one table, a row for each series and date")
    batch.add_argument("--workers", type=_count, metavar="N", help="how many processes to use (default: all cores)")
    _add_reading_flags(adjust)
    adjust.set_defaults(command="adjust")

    forecast = commands.add_parser("forecast", help="print forecasts and their limits as CSV")
    forecast.add_argument("--column", metavar="NAME", help="the series to forecast (default: the first)")
    forecast.add_argument("--horizon", type=_count, default=12, metavar="N", help="periods ahead (default: 12)")
    _add_model_flags(forecast, default_method="arima, or structural for weeks and days")
    _add_reading_flags(forecast)
    forecast.set_defaults(command="forecast")

    compare = commands.add_parser("compare", help="print a total, adjusted directly and through its parts, as CSV")
    compare.add_argument(
        "--weights", type=_weights, metavar="LIST", help="exports=1,imports=-1 (default: the parts of a total, or all)"
    )
    compare.add_argument(
        "--total", metavar="NAME", help="the column that is the total (default: the highest one found)"
    )
    compare.add_argument("--all", action="store_true", help="print every level of the tree of totals, made to add up")
    compare.add_argument(
        "--tree",
        metavar="FILE",
        help='with --all: JSON such as {"total": ["a", "b"]}, or the word labels for those of a long file',
    )
    compare.add_argument(
        "--reconcile", choices=["least-squares", "bottom-up", "keep-top"], help="with --all (default: least-squares)"
    )
    compare.add_argument("--share", choices=["nothing", "lambda", "filter"], default="nothing", help="with the total")
    _add_model_flags(compare)
    _add_reading_flags(compare)
    compare.set_defaults(command="compare")
    return parser


def _add_model_flags(parser: argparse.ArgumentParser, default_method: str = "structural") -> None:
    parser.add_argument(
        "--lambda", dest="lam", type=_power, metavar="X", help="a number from -1 to 2, auto (default) or log-or-level"
    )
    parser.add_argument("--method", metavar="NAME", help=f"{' or '.join(_methods())} (default: {default_method})")
    parser.add_argument(
        "--kind",
        choices=["auto", "amount", "rate", "balance"],
        help="what λ acts on (default: a balance if it has negative values and λ is automatic, or else an amount)",
    )
    parser.add_argument("--bounds", type=_bounds, metavar="LOW,HIGH", help="those of a rate (default: 0,100)")
    parser.add_argument(
        "--calendar",
        type=_effects,
        metavar="EFFECTS",
        help="auto (default), none, full, or a list: easter,length. Weeks and days have holidays, turn-of-year and "
        "day-of-month, and weeks also holiday-weeks",
    )
    parser.add_argument(
        "--outliers",
        type=_outliers,
        metavar="LIST",
        help="auto (default), none, or a list: AO:2020-04,LS:1983-02,RP:2008-09:2009-06; or edits to the search: "
        "auto,AO:2020-04,not:2019-05. A week or a day is written 2020-04-18",
    )
    parser.add_argument(
        "--country",
        metavar="CODE",
        help="whose weekend and public holidays count: DE, GB-ENG, or none (default: as the data show)",
    )
    parser.add_argument("--shift", type=float, metavar="X", help="a constant to add before transforming")
    parser.add_argument(
        "--preset",
        metavar="NAME",
        help="for months or quarters, start from a set of options: x13, RSA0 to RSA5 or RSAfull",
    )
    parser.add_argument(
        "--set",
        type=_setting,
        action="append",
        metavar="NAME=VALUE",
        help="any option of the library: order=0,1,1,0,1,1",
    )
    best = parser.add_argument_group("real series", "Each is automatic by default, unless --lambda is a number.")
    best.add_argument("--zeros", choices=["auto", "keep", "missing", "closed"], help="what a zero means")
    best.add_argument(
        "--disrupted", type=_spans, metavar="LIST", help="auto, none, or a list: 2020-03:2021-06, 2020-03-14:2020-06-27"
    )
    best.add_argument("--keep-level", choices=["auto", "yes", "no"], help="stay at the level of the data")
    best.add_argument("--uncertainty", choices=["auto", "full", "plug-in"], help="what the band allows for")


def _methods() -> list[str]:
    """Each engine is a folder. Importing them to ask their names would make --help wait for a second."""
    return sorted(path.parent.name for path in (Path(__file__).parent / "models" / "engines").glob("*/engine.py"))


def _add_reading_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="a text file, workbook, archive or statistical file")
    group = parser.add_argument_group("reading", "Needed only where the file does not settle the matter.")
    for name, settings in READING_FLAGS.items():
        group.add_argument(flag(name), **settings)


def _check_combination(arguments: argparse.Namespace) -> None:
    given = {name for name, value in vars(arguments).items() if value is not None and value is not False}
    for name, needed in _NEEDS.items():
        if name in given and needed not in given:
            raise BadFlag(f"{flag(name)} goes with {flag(needed)}.")
    for name, others in _EXCLUDES.items():
        if name in given and (clash := given.intersection(others)):
            raise BadFlag(f"{flag(name)} cannot be combined with {flag(min(clash))}.")


def flag(name: str) -> str:
    return "--lambda" if name == "lam" else "--" + name.replace("_", "-")


def name_flag(message: str) -> str:
    """Put the flag in place of the library's argument, where a message opens with one."""
    names = "|".join([*READING_FLAGS, *MODEL_FLAGS])
    return re.sub(rf"^({names})(?= must be| cannot be)", lambda match: flag(match[1]), message)


def _join_negative_values(argv: Sequence[str]) -> list[str]:
    """argparse takes -0.5 for a number, but -1., -5e-1 and -100,100 for flags."""
    joined: list[str] = []
    for word in argv:
        if joined[-1:] in (["--lambda"], ["--bounds"]) and re.match(r"-[\d.]", word):
            joined[-1] += f"={word}"
        else:
            joined.append(word)
    return joined


def _port(text: str) -> int:
    if not (re.fullmatch("[0-9]{1,5}", text) and int(text) < 2**16):
        raise argparse.ArgumentTypeError(f"{text!r} is not a port from 0 to 65535")
    return int(text)


def _count(text: str) -> int:
    if not re.fullmatch("[1-9][0-9]{0,3}", text):
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number from 1 to 9999")
    return int(text)


def _periods(text: str) -> int:
    if not (re.fullmatch("[0-9]{1,3}", text) and int(text) <= _MOST_REVISABLE):
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number from 0 to {_MOST_REVISABLE}")
    return int(text)


def _number(text: str) -> float:
    return float(text.replace("−", "-").replace(",", "."))


def _power(text: str) -> float | str:
    try:
        return text if text in ("auto", "log-or-level") else _number(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not a number, auto or log-or-level") from None


def _bounds(text: str) -> list[float]:
    try:
        low, high = map(_number, re.split("[,:]", text))
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not two numbers, as in 0,100 or -100,100") from None
    return [low, high]


def _effects(text: str) -> str | list[str]:
    return [effect.strip() for effect in text.split(",")] if "," in text else text


def _outliers(text: str) -> str | list[str | tuple[str, ...]]:
    if text == "none":
        return text
    outliers: list[str | tuple[str, ...]] = []
    for item in map(str.strip, text.split(",")):
        if match := re.fullmatch(r"(AOS?|LSS?|TC|S[OSW]|TL|RP|Q[ID]|NOT):(.+)", item, re.IGNORECASE):
            outliers.append((match[1].upper().replace("NOT", "not"), *match[2].split(":")))
        elif item == "auto":
            outliers.append(item)
        else:
            raise argparse.ArgumentTypeError(
                f"{item!r} is not AO, LS, TC, SO or SW with a date, as in AO:2020-04; or RP or TL with two, as in "
                "RP:2008-09:2009-06"
            )
    return outliers


def _spans(text: str) -> str | list[str | list[str]]:
    spans = [item if item == "auto" else item.split(":") for item in map(str.strip, text.split(","))]
    if text != "none" and any(span != "auto" and len(span) != 2 + (span[0] == "not") for span in spans):
        raise argparse.ArgumentTypeError(f"{text!r} is not a list of first and last dates, as in 2020-03:2021-06")
    return text if text == "none" else spans


def _setting(text: str) -> tuple[str, Any]:
    """The value is JSON; or a list with commas, whose items may be pairs with a colon; or else plain text."""
    name, equals, value = text.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f"{text!r} is not NAME=VALUE, as in seasonal=harrison-stevens")
    parsed = _json_or_text(value)
    if isinstance(parsed, str) and re.search("[,:]", value):
        items = [item.strip() for item in value.split(",") if item.strip()]
        parsed = [item.rsplit(":", 1) if ":" in item else _json_or_text(item) for item in items]
    return name.strip().replace("-", "_"), parsed


def _json_or_text(text: str) -> Any:
    try:
        return json.loads(text)
    except ValueError:
        return text


def _weights(text: str) -> dict[str, float]:
    try:
        # Bare digits after a comma are decimals, as in 0,5.
        items = (item.rsplit("=", 1) for item in re.split(r",(?!\d+(?:,|$))", text))
        return {name.strip(): _number(weight) for name, weight in items}
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not a list of weights, as in exports=1,imports=-1") from None
