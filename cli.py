"""The `seasonlens` command. Slow imports wait inside the commands, so that help is instant."""

import argparse
import gc
import io
import os
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from seasonlens.flags import MODEL_FLAGS, READING_FLAGS, BadFlag, flag, name_flag, parse

if TYPE_CHECKING:
    import pandas as pd

    from seasonlens.models.analyses.update import Mode
    from seasonlens.models.reading import Reading
    from seasonlens.models.results.adjustment import Adjustment

BAD_INPUT = 2
INTERRUPTED = 130


def main(argv: Sequence[str] | None = None) -> int:
    try:
        arguments = parse(sys.argv[1:] if argv is None else argv)
    except BadFlag as error:
        return _refuse(str(error))

    with _importing():
        from seasonlens.models import InputError
        from seasonlens.models.reading import Question

    commands = {"serve": _serve, "read": _read, "adjust": _adjust, "forecast": _forecast, "compare": _compare}
    try:
        commands[arguments.command](arguments)
    except Question as question:
        return _refuse(question.worded(flag(question.argument) + " {}"))
    except InputError as error:
        return _refuse(name_flag(str(error)))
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

    flags = _given(arguments, MODEL_FLAGS)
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

    if given := _given(arguments, [*MODEL_FLAGS, *READING_FLAGS, "column", "apply"]):
        raise InputError(f"A saved analysis has its own series and settings, so {flag(min(given))} does not apply.")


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

    return read_file(arguments.file, ReadOptions.checked(_given(arguments, READING_FLAGS)))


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
