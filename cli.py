"""The `seasonlens` command. Slow imports wait inside the commands, so that help is instant."""

import argparse
import gc
import io
import json
import os
import re
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any, NoReturn

from seasonlens import __version__

if TYPE_CHECKING:
    import pandas as pd

    from seasonlens.models.analyses.update import Mode
    from seasonlens.models.reading import Reading
    from seasonlens.models.results.adjustment import Adjustment

BAD_INPUT = 2
INTERRUPTED = 130

# One flag for each field of ReadOptions.
_READING_FLAGS: dict[str, dict[str, Any]] = {
    "sheet": {"metavar": "NAME", "help": "the sheet of a workbook, or the file in an archive"},
    "date_column": {"type": int, "metavar": "N", "help": "the column, or row, of the dates, counted from 1"},
    "date_order": {"choices": ["dmy", "mdy", "ymd"], "help": "the order of day, month and year"},
    "decimal": {"choices": [".", ","], "metavar": "MARK", "help": "the decimal mark, . or ,"},
    "start": {"metavar": "PERIOD", "help": "the first period of a file with no dates: 1965-01 or 1965Q1"},
    "frequency": {"type": int, "choices": [12, 4], "help": "periods in a year"},
    "aggregate": {"choices": ["sum", "mean", "share"], "help": "how transactions, days or weeks make a month"},
    "encoding": {"metavar": "NAME", "help": "the encoding of a text file, such as cp1250"},
    "first": {"metavar": "PERIOD", "help": "the first period to keep"},
    "last": {"metavar": "PERIOD", "help": "the last period to keep"},
    "direction": {"choices": ["across", "down"], "help": "how the values of a file with no dates run"},
    "cells": {"metavar": "RANGE", "help": "the cells that hold the table, with its headings: B5:F120"},
    "split_by": {"metavar": "HEADING", "help": "the column that sorts transactions into series"},
    "week_date": {"choices": ["first", "middle", "last"], "help": "which day of a shared week its date is"},
    "year_start": {"type": int, "metavar": "MONTH", "help": "the month, 1 to 12, in which a fiscal year starts"},
    "time_zone": {"metavar": "NAME", "help": "whose clock dates the times held in UTC, such as Europe/Berlin"},
    "labels": {"action": "store_const", "const": True, "help": "name the series by their labels, as the page does"},
}
_MODEL_FLAGS = (
    "lam",
    "method",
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
_NEEDS = {"reestimate": "apply", "refit": "apply", "output": "all", "workers": "all", "workbook": "all", "tidy": "all"}
_EXCLUDES = {"all": ("column",), "apply": _MODEL_FLAGS, "refit": ("reestimate",)}


class _BadFlag(Exception):
    pass


class _Parser(argparse.ArgumentParser):
    def __init__(self, **settings: Any) -> None:
        # An abbreviation that works today would break when a new flag shares it.
        super().__init__(allow_abbrev=False, **settings)

    def error(self, message: str) -> NoReturn:
        raise _BadFlag(f"{message}. See {self.prog} --help.")


def main(argv: Sequence[str] | None = None) -> int:
    try:
        arguments = _parser().parse_args(_join_negative_lambda(sys.argv[1:] if argv is None else argv))
        _check_combination(arguments)
    except _BadFlag as error:
        return _refuse(str(error))

    with _importing():
        from seasonlens.models import InputError
        from seasonlens.models.reading import Question

    try:
        arguments.run(arguments)
    except Question as question:
        return _refuse(question.worded(_flag(question.argument) + " {}"))
    except InputError as error:
        return _refuse(_name_flag(str(error)))
    except BrokenPipeError:
        # The reader, such as `head`, has all it wants. Python would try the closed pipe again on exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except KeyboardInterrupt:
        return INTERRUPTED
    return 0


@contextmanager
def _importing() -> Iterator[None]:
    """Imports make a million objects and no garbage, so collecting during them only slows the start."""
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="seasonlens", description="Box-Cox seasonal adjustment. With no command, serves the dashboard."
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    parser.add_argument("--host", default="127.0.0.1", help="the address to listen on (default: %(default)s)")
    parser.add_argument("--port", type=_port, default=8050, help="the port (default: %(default)s)")
    parser.add_argument("--no-browser", action="store_true", help="do not open the dashboard in a browser")
    parser.set_defaults(run=_serve)
    commands = parser.add_subparsers(title="commands", metavar="COMMAND")

    read = commands.add_parser("read", help="print the series in a file as tidy CSV")
    _add_reading_flags(read)
    read.set_defaults(run=_read)

    adjust = commands.add_parser("adjust", help="print a seasonally adjusted series as CSV")
    adjust.add_argument("--column", metavar="NAME", help="the series to adjust (default: the first)")
    _add_model_flags(adjust)
    kept = adjust.add_argument_group("saved analyses", "FILE may itself be one, which is then printed as it was saved.")
    kept.add_argument("--save", metavar="JSON", help="also save the analysis, or with --all the set, to this file")
    kept.add_argument("--apply", metavar="JSON", help="apply a saved analysis or set to the new data, its model frozen")
    kept.add_argument("--refit", action="store_true", help="with --apply: keep the model, re-estimate its parameters")
    kept.add_argument("--reestimate", action="store_true", help="with --apply: make every automatic choice again")
    batch = adjust.add_argument_group("many series")
    batch.add_argument("--all", action="store_true", help="adjust every series, and print a summary")
    batch.add_argument("--output", metavar="FOLDER", help="where the results go (default: a new folder, NAME-adjusted)")
    batch.add_argument("--workbook", metavar="XLSX", help="also write all the results as one workbook")
    batch.add_argument("--tidy", metavar="CSV", help="also write them as one table, a row for each series and date")
    batch.add_argument("--workers", type=_count, metavar="N", help="how many processes to use (default: all cores)")
    _add_reading_flags(adjust)
    adjust.set_defaults(run=_adjust)

    forecast = commands.add_parser("forecast", help="print forecasts and their limits as CSV")
    forecast.add_argument("--column", metavar="NAME", help="the series to forecast (default: the first)")
    forecast.add_argument("--horizon", type=_count, default=12, metavar="N", help="periods ahead (default: 12)")
    _add_model_flags(forecast, default_method="arima")
    _add_reading_flags(forecast)
    forecast.set_defaults(run=_forecast)

    compare = commands.add_parser("compare", help="print a total, adjusted directly and through its parts, as CSV")
    compare.add_argument(
        "--weights", type=_weights, metavar="LIST", help="exports=1,imports=-1 (default: the parts of a total, or all)"
    )
    compare.add_argument("--share", choices=["nothing", "lambda", "filter"], default="nothing", help="with the total")
    _add_model_flags(compare)
    _add_reading_flags(compare)
    compare.set_defaults(run=_compare)
    return parser


def _add_model_flags(parser: argparse.ArgumentParser, default_method: str = "structural") -> None:
    parser.add_argument(
        "--lambda", dest="lam", type=_power, metavar="X", help="a number from -1 to 2, auto (default) or log-or-level"
    )
    parser.add_argument("--method", metavar="NAME", help=f"{' or '.join(_methods())} (default: {default_method})")
    parser.add_argument(
        "--calendar", type=_effects, metavar="EFFECTS", help="auto (default), none, full, or a list: easter,length"
    )
    parser.add_argument(
        "--outliers", type=_outliers, metavar="LIST", help="auto (default), none, or a list: AO:2020-04,LS:1983-02"
    )
    parser.add_argument("--country", metavar="CODE", help="whose weekend and public holidays count: DE, GB-ENG")
    parser.add_argument("--shift", type=float, metavar="X", help="a constant to add before transforming")
    parser.add_argument("--preset", metavar="NAME", help="start from a set of options: x13 is X-13's usual settings")
    parser.add_argument(
        "--set",
        type=_setting,
        action="append",
        metavar="NAME=VALUE",
        help="any option of the library: order=0,1,1,0,1,1",
    )
    best = parser.add_argument_group("real series", "Each is automatic by default, unless --lambda is a number.")
    best.add_argument("--zeros", choices=["auto", "keep", "missing", "closed"], help="what a zero means")
    best.add_argument("--disrupted", type=_spans, metavar="LIST", help="auto, none, or a list: 2020-03:2021-06")
    best.add_argument("--keep-level", choices=["auto", "yes", "no"], help="stay at the level of the data")
    best.add_argument("--uncertainty", choices=["auto", "full", "plug-in"], help="what the band allows for")


def _methods() -> list[str]:
    """Each engine is a folder. Importing them to ask their names would make --help wait for a second."""
    return sorted(path.parent.name for path in (Path(__file__).parent / "models" / "engines").glob("*/engine.py"))


def _add_reading_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="a text file, workbook, archive or statistical file")
    group = parser.add_argument_group("reading", "Needed only where the file does not settle the matter.")
    for name, settings in _READING_FLAGS.items():
        group.add_argument(_flag(name), **settings)


def _check_combination(arguments: argparse.Namespace) -> None:
    given = {name for name, value in vars(arguments).items() if value is not None and value is not False}
    for name, needed in _NEEDS.items():
        if name in given and needed not in given:
            raise _BadFlag(f"{_flag(name)} goes with {_flag(needed)}.")
    for name, others in _EXCLUDES.items():
        if name in given and (clash := given.intersection(others)):
            raise _BadFlag(f"{_flag(name)} cannot be combined with {_flag(min(clash))}.")


def _flag(name: str) -> str:
    return "--lambda" if name == "lam" else "--" + name.replace("_", "-")


def _name_flag(message: str) -> str:
    """Put the flag in place of the library's argument, where a message opens with one."""
    names = "|".join([*_READING_FLAGS, *_MODEL_FLAGS])
    return re.sub(rf"^({names})(?= must be| cannot be)", lambda match: _flag(match[1]), message)


def _join_negative_lambda(argv: Sequence[str]) -> list[str]:
    """argparse takes -0.5 for a number, but -1. and -5e-1 for flags."""
    joined: list[str] = []
    for word in argv:
        if joined[-1:] == ["--lambda"] and re.match(r"-[\d.]", word):
            joined[-1] += f"={word}"
        else:
            joined.append(word)
    return joined


def _port(text: str) -> int:
    if not (re.fullmatch("[0-9]{1,5}", text) and int(text) < 2**16):
        raise argparse.ArgumentTypeError(f"{text!r} is not a port from 0 to 65535")
    return int(text)


def _count(text: str) -> int:
    if not re.fullmatch("[1-9][0-9]{0,2}", text):
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number from 1 to 999")
    return int(text)


def _power(text: str) -> float | str:
    try:
        return text if text in ("auto", "log-or-level") else float(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not a number, auto or log-or-level") from None


def _effects(text: str) -> str | list[str]:
    return [effect.strip() for effect in text.split(",")] if "," in text else text


def _outliers(text: str) -> str | list[tuple[str, str]]:
    if text in ("auto", "none"):
        return text
    outliers = []
    for item in text.split(","):
        if not (match := re.fullmatch(r"(AO|LS|TC|SO):(.+)", item.strip(), re.IGNORECASE)):
            raise argparse.ArgumentTypeError(f"{item!r} is not AO, LS, TC or SO with a date, as in AO:2020-04")
        outliers.append((match[1].upper(), match[2]))
    return outliers


def _spans(text: str) -> str | list[list[str]]:
    spans = [item.strip().split(":") for item in text.split(",")]
    if text not in ("auto", "none") and any(len(span) != 2 for span in spans):
        raise argparse.ArgumentTypeError(f"{text!r} is not a list of first and last dates, as in 2020-03:2021-06")
    return text if text in ("auto", "none") else spans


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
        return {name.strip(): float(weight) for name, weight in (item.rsplit("=", 1) for item in text.split(","))}
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not a list of weights, as in exports=1,imports=-1") from None


def _options(arguments: argparse.Namespace, reading: "Reading") -> dict[str, Any]:
    """Flags come on top of --set, and that on top of the preset."""
    from seasonlens.models import InputError, preset
    from seasonlens.models.spec import Spec

    def regressor(item: object) -> tuple["pd.Series", str]:
        if not isinstance(item, list) or len(item) != 2 or not (column := reading.find(str(item[0]))):
            raise InputError(
                "regressors must be columns of the file with their roles, as in regressors=price:calendar."
            )
        return reading.table[column], item[1]

    flags = _given(arguments, _MODEL_FLAGS)
    options = (preset(flags.pop("preset")) if "preset" in flags else {}) | dict(flags.pop("set", []))
    if "regressors" in options:
        given = options["regressors"]
        options["regressors"] = [regressor(item) for item in (given if isinstance(given, list) else [given])]
    Spec.checked(options)  # so that a name such as "table" is refused as an option, and not taken for an argument
    return options | flags


def _serve(arguments: argparse.Namespace) -> None:
    with _importing():
        from seasonlens.app import serve

    serve(arguments.host, arguments.port, not arguments.no_browser)


def _read(arguments: argparse.Namespace) -> None:
    reading = _open(arguments)
    _report(reading.table, reading.all_notes())


def _adjust(arguments: argparse.Namespace) -> None:
    from seasonlens.models import save_analysis
    from seasonlens.models.warm_up import COMPILING, is_compiled, warm_up

    if sys.stderr.isatty() and not is_compiled():  # a person is waiting, and should know why
        print(COMPILING, file=sys.stderr)
        warm_up()
    if arguments.all:
        _adjust_all(arguments)
        return
    result, notes = _reopen(arguments) if _is_saved(Path(arguments.file)) else _adjust_one(arguments)
    if arguments.save:
        save_analysis(result, arguments.save)
    _report(result.table, [*notes, *result.notes])


def _is_saved(path: Path) -> bool:
    from seasonlens.models.reading import names_an_analysis
    from seasonlens.models.storage.saved import LARGEST_FILE, looks_saved

    # A pipe can be read only once, and any other fault is the reader's to report.
    if not (path.is_file() and os.access(path, os.R_OK)):
        return False
    with path.open("rb") as file:
        return looks_saved(start := file.read(64)) and names_an_analysis(start + file.read(LARGEST_FILE))


def _reopen(arguments: argparse.Namespace) -> tuple["Adjustment", list[str]]:
    from seasonlens.models import open_analysis

    _refuse_settings(arguments)
    return open_analysis(arguments.file), []


def _refuse_settings(arguments: argparse.Namespace) -> None:
    from seasonlens.models import InputError

    if given := _given(arguments, [*_MODEL_FLAGS, *_READING_FLAGS, "column", "apply"]):
        raise InputError(f"A saved analysis has its own series and settings, so {_flag(min(given))} does not apply.")


def _adjust_one(arguments: argparse.Namespace) -> tuple["Adjustment", list[str]]:
    from seasonlens.models import adjust, open_analysis, update

    reading = _open(arguments)
    previous = open_analysis(arguments.apply) if arguments.apply else None
    # The page saves a series under its label.
    wanted = arguments.column or (reading.find(previous.series.name) if previous else None)
    column, notes = _chosen_column(reading, wanted, "Adjusted")
    if previous:
        updated = update(previous, reading.table[column], mode=_mode(arguments))
        return updated.adjustment, [*notes, updated.finding]
    result = adjust(reading.table[column], **_options(arguments, reading))
    if result.choices.asked.is_automatic:
        notes.append(f"Chose lambda = {result.lam:.4g}.")
    return result, notes


def _chosen_column(reading: "Reading", wanted: str | None, verb: str) -> tuple[str, list[str]]:
    """And the notes on it."""
    names = reading.table.columns
    column = names[0] if wanted is None else reading.find(wanted) or wanted
    choice = f"{verb} {column!r}, the first of {len(names):,} series. Choose another with --column."
    return column, [choice] * (wanted is None and len(names) > 1) + reading.notes_for(column)


def _forecast(arguments: argparse.Namespace) -> None:
    from seasonlens.models import forecast

    reading = _open(arguments)
    column, notes = _chosen_column(reading, arguments.column, "Forecast")
    result = forecast(reading.table[column], arguments.horizon, **_options(arguments, reading))
    _report(result.table, [*notes, result.finding, *result.notes])


def _compare(arguments: argparse.Namespace) -> None:
    from seasonlens.models import compare
    from seasonlens.models.analyses.aggregation.parts import find_total

    reading = _open(arguments)
    table = reading.table
    given = arguments.weights or (find_total(table) or ("", dict.fromkeys(table, 1.0)))[1]
    weights = {reading.find(name) or name: weight for name, weight in given.items()}
    result = compare(table, weights, arguments.share, **_options(arguments, reading))
    total = "The total is " + " ".join(f"{weight:+g} × {name}" for name, weight in result.weights.items()) + "."
    notes = [*reading.all_notes(), total, str(result.verdict), result.finding, *result.notes]
    _report(result.table.join(result.reconciled.add_suffix(": reconciled")), notes)


def _mode(arguments: argparse.Namespace) -> "Mode":
    return "again" if arguments.reestimate else "refit" if arguments.refit else "frozen"


def _adjust_all(arguments: argparse.Namespace) -> None:
    from concurrent.futures import ProcessPoolExecutor
    from functools import partial

    from threadpoolctl import threadpool_limits
    from tqdm import tqdm

    from seasonlens.models import adjust_all, open_set, save_set
    from seasonlens.models.batch.files import batch_workbook, summary_csv, tidy_csv, write_batch
    from seasonlens.models.batch.sets import SavedSet
    from seasonlens.models.storage.export import write_bytes, write_text

    if _is_saved(path := Path(arguments.file)):
        _refuse_settings(arguments)
        run, count, notes = partial(open_set, path), len(SavedSet.read(path).members), []
    else:
        reading = _open(arguments)
        options = _options(arguments, reading)
        if arguments.apply:
            options = {"previous": SavedSet.read(Path(arguments.apply)).matched(reading.find), "mode": _mode(arguments)}
        run, count, notes = partial(adjust_all, reading.table, **options), reading.table.shape[1], reading.all_notes()
    folder, workers = _output_folder(arguments), min(arguments.workers or os.cpu_count() or 1, max(count, 1))
    with (
        ProcessPoolExecutor(workers, initializer=threadpool_limits, initargs=(1,)) as pool,
        tqdm(total=count, unit=" series") as bar,
    ):
        batch = run(executor=pool, progress=bar.update)
    summary = write_batch(batch.tables, batch.summary, folder)
    if arguments.save:
        save_set(batch, arguments.save)
    if arguments.workbook:
        write_bytes(Path(arguments.workbook), batch_workbook(batch))
    if arguments.tidy:
        write_text(Path(arguments.tidy), tidy_csv(batch))
    failures = [f"{name}: {reason}" for name, reason in summary["error"].dropna().items()]
    done = f"Adjusted {len(batch.tables):,} of {count:,} series. The results are in {folder}."
    _print(summary_csv(summary), [*notes, *failures, *batch.findings, done])


def _output_folder(arguments: argparse.Namespace) -> Path:
    """Made before the work starts. Earlier results are overwritten only in a folder that the user named."""
    from seasonlens.models import InputError

    folder = Path(arguments.output or f"{Path(arguments.file).stem}-adjusted")
    try:
        folder.mkdir(parents=True, exist_ok=True)
        if arguments.output is None and any(folder.iterdir()):
            raise InputError(
                f"{folder} holds earlier results. Name it with --output to overwrite them, or name another."
            )
    except OSError as error:
        raise InputError(f"The folder {folder} cannot be used: {error.strerror}.") from error
    return folder


def _open(arguments: argparse.Namespace) -> "Reading":
    from seasonlens.models.reading import ReadOptions, read_file

    return read_file(arguments.file, ReadOptions.checked(_given(arguments, _READING_FLAGS)))


def _given(arguments: argparse.Namespace, names: Iterable[str]) -> dict[str, Any]:
    return {name: value for name in names if (value := getattr(arguments, name)) is not None}


def _report(table: "pd.DataFrame", notes: Iterable[str]) -> None:
    from seasonlens.models.reading import to_csv

    _print(to_csv(table), notes)


def _print(text: str, notes: Iterable[str]) -> None:
    for note in notes:
        print(note, file=sys.stderr)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")
    sys.stdout.write(text)
    sys.stdout.flush()


def _refuse(message: str) -> int:
    print("seasonlens:", " ".join(message.splitlines()), file=sys.stderr)
    return BAD_INPUT


if __name__ == "__main__":
    sys.exit(main())
