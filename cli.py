"""The `seasonlens` command. Slow imports wait inside the commands, so that help is instant."""

import argparse
import gc
import os
import signal
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from itertools import chain, combinations
from pathlib import Path
from typing import TYPE_CHECKING, Any

from seasonlens.console import STOPPED, OutputFailed, Stopped, put_out, say, stopped_by
from seasonlens.flags import MODEL_FLAGS, READING_FLAGS, BadFlag, flag, name_flag, parse

if TYPE_CHECKING:
    import pandas as pd

    from seasonlens.models.batch import Batch
    from seasonlens.models.reading import Reading
    from seasonlens.models.results.adjustment import Adjustment

BROKEN = NEEDS_ATTENTION = 1
BAD_INPUT = 2
_MOST_NAMED = 10
# Each with what it writes of a batch.
_OUTPUT_FLAGS = {"save": "set", "workbook": "workbook", "tidy": "tidy", "factors": "factors"}


def main(argv: Sequence[str] | None = None) -> int:
    try:
        try:
            arguments = parse(sys.argv[1:] if argv is None else argv)
        finally:
            put_out()  # any help that was printed
        # A server has nothing to clear away, so it may end the moment that it is told to.
        with stopped_by(signal.SIGINT, *[signal.SIGTERM] * (arguments.command != "serve")):
            return _run(arguments)
    except (BadFlag, OutputFailed) as error:
        return _refuse(str(error))
    except Stopped as stop:
        say(STOPPED)
        return stop.status


def _run(arguments: argparse.Namespace) -> int:
    with _importing():
        from seasonlens.models import InputError
        from seasonlens.models.reading import Question

    commands = {"serve": _serve, "read": _read, "adjust": _adjust, "forecast": _forecast, "compare": _compare}
    try:
        return commands[arguments.command](arguments) or 0
    except Question as question:
        return _refuse(question.worded(flag(question.argument) + " {}"))
    except InputError as error:
        return _refuse(name_flag(str(error)))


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
        from seasonlens.models.warm_up import second_process

        second_process()  # at a first start it can compile while the dashboard loads
        from seasonlens.app import serve

    serve(arguments.host, arguments.port, not arguments.no_browser)


def _read(arguments: argparse.Namespace) -> None:
    reading = _open(arguments)
    _report(reading.table, reading.all_notes())


def _adjust(arguments: argparse.Namespace) -> int | None:
    from seasonlens.models import diagnose
    from seasonlens.models.reading import to_csv
    from seasonlens.models.storage import export
    from seasonlens.models.storage.analysis_files import as_named
    from seasonlens.models.system.disk import write_files

    if arguments.all:
        return _adjust_all(arguments)
    _check_outputs(arguments)
    _compile_aloud()
    path = Path(arguments.file)
    result, notes, alerts = _reopen(arguments) if _is_saved(path) or _is_for_x13(path) else _adjust_one(arguments)
    reasons = [*alerts, *(verdict.finding for verdict in diagnose(result).faults)] if arguments.strict else []
    paths, stopped = _outputs(arguments, reasons and [f"“{result.series.name}”: {' '.join(reasons)}"])
    text, caveats = as_named(result, paths["save"]) if "save" in paths else ("", ())
    writers = {"save": lambda: text, "factors": lambda: to_csv(export.for_publication(result))}
    write_files((path, writers[name]()) for name, path in paths.items())
    _report(result.table, [*notes, *result.notes, result.latest.finding, *caveats, *stopped])
    return NEEDS_ATTENTION if stopped else None


def _outputs(arguments: argparse.Namespace, reasons: Sequence[str]) -> tuple[dict[str, Path], list[str]]:
    """The files to write, and what --strict has to say. A run that it stops must be fit to be run again."""
    from seasonlens.models.system.disk import same_file

    paths = {name: Path(text) for name, text in _given(arguments, _OUTPUT_FLAGS).items() if text}
    words = [f"Needs attention: {reason}" for reason in reasons]
    if reasons and arguments.apply and "save" in paths and same_file(paths["save"], Path(arguments.apply)):
        words.append(f"{paths.pop('save')} was left as it was. To accept this run, repeat it without --strict.")
    return paths, words


def _compile_aloud() -> None:
    from seasonlens.models.warm_up import COMPILING, is_compiled, warm_up

    if sys.stderr.isatty() and not is_compiled():  # a person is waiting, and should know why
        say(COMPILING)
        warm_up()


def _check_outputs(arguments: argparse.Namespace, folder: Path | None = None, names: Sequence[str] = ()) -> None:
    """Before any work: each can be written, and none would replace an input or another. `folder` is yet to be made."""
    from seasonlens.models import InputError
    from seasonlens.models.batch.folder import would_touch
    from seasonlens.models.system.disk import check_writable, same_file

    paths = {name: Path(text) for name, text in _given(arguments, ["file", "apply", *_OUTPUT_FLAGS]).items() if text}
    role = {name: f"the file of {flag(name)}" for name in paths} | {"file": "the input"}
    for (earlier, one), (name, other) in combinations(paths.items(), 2):
        # Only a saved file may be replaced, and only by its own update.
        if name in _OUTPUT_FLAGS and same_file(one, other):
            is_update = name == "save" and (earlier == "apply" or _is_saved(one))
            if not is_update:
                raise InputError(f"{flag(name)} {other} would overwrite {role[earlier]}. Name another file.")
    named = _named_by(paths["file"]) if paths.keys() & _OUTPUT_FLAGS else set()
    for name, path in paths.items():
        if name in _OUTPUT_FLAGS and path.name.lower() in named:
            raise InputError(f"{flag(name)} would overwrite {path}, which the specification names. Name another file.")
        if folder and would_touch(folder, names, path):
            raise InputError(f"The results in {folder} would displace {path}, {role[name]}. Name another --output.")
        is_to_be_made = folder and not folder.exists() and folder.resolve().is_relative_to(path.parent.resolve())
        if name in _OUTPUT_FLAGS and not (is_to_be_made and not path.parent.exists()):
            check_writable(path)


def _is_saved(path: Path) -> bool:
    from seasonlens.models.reading import names_an_analysis
    from seasonlens.models.storage.saved import LARGEST_FILE, looks_saved

    # A pipe can be read only once, and any other fault is the reader's to report.
    if not (path.is_file() and os.access(path, os.R_OK)):
        return False
    with path.open("rb") as file:
        return looks_saved(start := file.read(64)) and names_an_analysis(start + file.read(LARGEST_FILE))


def _is_for_x13(path: Path) -> bool:
    from seasonlens.models.storage.analysis_files import is_for_x13
    from seasonlens.models.storage.spc.syntax import LARGEST_FILE, is_a_specification

    if not (path.is_file() and os.access(path, os.R_OK)):
        return False
    with path.open("rb") as file:
        return is_for_x13(path) or is_a_specification(file.read(LARGEST_FILE))


def _named_by(path: Path) -> set[str]:
    from seasonlens.models.storage.spc.opening import names_in

    return names_in(path.read_bytes()) if _is_for_x13(path) else set()


def _reopen(arguments: argparse.Namespace) -> tuple["Adjustment", list[str], list[str]]:
    from seasonlens.models import open_analysis

    _refuse_settings(arguments)
    return open_analysis(arguments.file), [], []


def _refuse_settings(arguments: argparse.Namespace) -> None:
    from seasonlens.models import InputError

    if given := _given(arguments, [*MODEL_FLAGS, *READING_FLAGS, "column", "apply"]):
        raise InputError(
            f"A saved analysis or .spc file has its own series and settings, so {flag(min(given))} does not apply."
        )


def _adjust_one(arguments: argparse.Namespace) -> tuple["Adjustment", list[str], list[str]]:
    """With its notes, and any alerts of an update."""
    from seasonlens.models import adjust, open_analysis, update

    reading = _open(arguments)
    previous = open_analysis(arguments.apply) if arguments.apply else None
    # The page saves a series under its label.
    wanted = arguments.column or (reading.find(previous.series.name) if previous else None)
    column, notes = _chosen_column(reading, wanted, "Adjusted")
    if previous:
        updated = update(previous, reading.table[column], **_mode(arguments))
        return updated.adjustment, [updated.finding, *notes], updated.alerts
    result = adjust(reading.table[column], **_options(arguments, reading))
    if result.choices.asked.is_automatic:
        notes.append(f"Chose lambda = {result.lam:.4g}.")
    return result, notes, []


def _chosen_column(reading: "Reading", wanted: str | None, verb: str) -> tuple[str, list[str]]:
    """And the notes on it."""
    names = reading.table.columns
    column = names[0] if wanted is None else reading.find(wanted) or wanted
    choice = f"{verb} {column!r}, the first of {len(names):,} series. Choose another with --column."
    return column, [choice] * (wanted is None and len(names) > 1) + reading.notes_for(column)


def _forecast(arguments: argparse.Namespace) -> None:
    from seasonlens.models import forecast
    from seasonlens.models.reading import to_csv

    reading = _open(arguments)
    column, notes = _chosen_column(reading, arguments.column, "Forecast")
    result = forecast(reading.table[column], arguments.horizon, **_options(arguments, reading))
    _print(to_csv(result.table, result.series.timeline), [*notes, result.finding, *result.notes])


def _compare(arguments: argparse.Namespace) -> None:
    from seasonlens import comparing

    is_for_one = _given(arguments, ["weights", "total"]) or ({"share": True} if arguments.share != "nothing" else {})
    if arguments.all and is_for_one:
        raise BadFlag(f"{flag(min(is_for_one))} is for one total, and does not apply with --all.")
    if not arguments.all and (given := _given(arguments, ["tree", "reconcile"])):
        raise BadFlag(f"{flag(min(given))} needs --all.")
    reading = _open(arguments)
    run = comparing.all_totals if arguments.all else comparing.one_total
    table, notes = run(arguments, reading, _options(arguments, reading))
    _report(table, [*reading.all_notes(), *notes])


def _mode(arguments: argparse.Namespace) -> dict[str, Any]:
    if arguments.keep_published is not None:
        return {"mode": "published", "horizon": arguments.keep_published}
    return {"mode": "again" if arguments.reestimate else "refit" if arguments.refit else "frozen"}


def _adjust_all(arguments: argparse.Namespace) -> int:
    from tqdm import tqdm

    from seasonlens.models import adjust_all, open_set
    from seasonlens.models.batch.folder import make_folder
    from seasonlens.models.batch.sets import SavedSet
    from seasonlens.models.batch.summary import should_stop
    from seasonlens.models.batch.workers import Workers
    from seasonlens.models.storage.analysis_files import is_for_x13
    from seasonlens.models.wording import listed

    if arguments.save and is_for_x13(Path(arguments.save)):
        raise BadFlag("A specification for X-13 holds one series. With --all, save the set as JSON.")
    if _is_saved(path := Path(arguments.file)):
        _refuse_settings(arguments)
        run, names, notes = partial(open_set, path), [member.name for member in SavedSet.read(path).members], []
    else:
        reading = _open(arguments)
        options = _options(arguments, reading)
        if arguments.apply:
            options = {"previous": SavedSet.read(Path(arguments.apply)).matched(reading.find), **_mode(arguments)}
        run, names, notes = partial(adjust_all, reading.table, **options), list(reading.table), reading.all_notes()
    folder, count = Path(arguments.output or f"{path.stem}-adjusted"), len(names)
    _check_outputs(arguments, folder, names)
    make_folder(folder, must_be_empty=arguments.output is None)  # only a folder that the user named is overwritten
    _compile_aloud()
    workers = min(arguments.workers or os.cpu_count() or 1, max(count, 1))
    with Workers(workers) as pool, tqdm(total=count, unit=" series") as bar:
        batch = run(executor=pool, progress=bar.update)
    names = [str(name) for name in batch.rows.index[should_stop(batch.rows)]] if arguments.strict else []
    paths, stopped = _outputs(arguments, names and [f"{listed(names, _MOST_NAMED)}."])
    summary, moved = _write_batch(batch, folder, paths)
    failures = [f"{name}: {reason}" for name, reason in batch.rows["error"].dropna().items()]
    done = f"Adjusted {len(batch.tables):,} of {count:,} series. The results are in {folder}."
    _print(summary, [*notes, *failures, *batch.findings, *moved, done, *stopped])
    return BROKEN if batch._broken else NEEDS_ATTENTION if stopped else 0


def _write_batch(batch: "Batch", folder: Path, paths: dict[str, Path]) -> tuple[str, list[str]]:
    """All the files of a run together. Returns its summary, and a note on any earlier results."""
    from seasonlens.models.batch.files import WRITERS, summary_csv
    from seasonlens.models.batch.folder import EARLIER, folder_files, set_aside_earlier, with_file_names
    from seasonlens.models.system.disk import write_files
    from seasonlens.models.wording import counted

    summary = with_file_names(batch)
    others = ((path, WRITERS[_OUTPUT_FLAGS[name]](batch)) for name, path in paths.items())
    write_files(chain(folder_files(batch, summary, folder), others))
    moved = set_aside_earlier(folder, summary)
    note = f"Moved {counted(len(moved), 'file')} of an earlier run to {folder / EARLIER}."
    return summary_csv(summary), [note] * bool(moved)


def _open(arguments: argparse.Namespace) -> "Reading":
    from seasonlens.models import InputError
    from seasonlens.models.reading import ReadOptions, read_file

    if _is_for_x13(Path(arguments.file)):
        raise InputError("That is a specification for X-13, and no table. Open it with: seasonlens adjust FILE")
    return read_file(arguments.file, ReadOptions.checked(_given(arguments, READING_FLAGS)))


def _given(arguments: argparse.Namespace, names: Iterable[str]) -> dict[str, Any]:
    return {name: value for name in names if (value := getattr(arguments, name)) is not None}


def _report(table: "pd.DataFrame", notes: Iterable[str]) -> None:
    from seasonlens.models.reading import to_csv

    _print(to_csv(table), notes)


def _print(text: str, notes: Iterable[str]) -> None:
    for note in notes:
        say(note)
    put_out(text)


def _refuse(message: str) -> int:
    say(" ".join(["seasonlens:", *message.splitlines()]))
    return BAD_INPUT


if __name__ == "__main__":
    sys.exit(main())
