"""Carry over what release 0.2 left in a browser: the file, and every choice that was made for it.

That release kept a store for each thing in session storage, and Dash kept the value of each control there.
"""

import json
import re
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from ..models.batch.sets import SavedSet
from ..models.batch.task import Settings
from ..models.engines import ARIMA
from ..models.errors import InputError
from ..models.reading import ReadOptions
from ..models.series.observations import Observations
from ..models.spec import DATED, Spec
from ..models.storage import saved
from ..models.storage.saved import StoredSeries
from .actions.opening import key_of_sheet
from .analyses import adjusted, adjustment_of
from .files import Files
from .record import EXAMPLE_OF_MANY, EXAMPLE_OF_PARTS, FileWork, Parts, Saved, View, Workspace
from .table import Table
from .wishes import Wishes, merged, option_values

_CONTROL = re.compile(r"_dash_persistence\.(.+?)\.value\.(.+)", re.DOTALL)
_VIEW = {
    "view": "scale", "overlay": "overlay", "search-kind": "search", "outliers-enter": "entering", "fan-lambdas": "fan",
    "component-scale": "components", "horizon": "horizon", "holdout-years": "held_out", "set-mode": "mode",
}  # fmt: skip


def from_release(
    session: Mapping[str, str], file: str | None, applied: Mapping[str, Any] | None, files: Files
) -> Workspace:
    """`file` is the digest of the upload that the browser still had, and `applied` the set that it applied to it."""
    try:
        return _carried_over(_Left(session), file, applied, files)
    except (KeyError, TypeError, ValueError) as error:
        cause = str(error) if isinstance(error, InputError) else "It is damaged."
        raise InputError(f"What the earlier version left in this tab cannot be opened. {cause}") from error


class _Left:
    def __init__(self, session: Mapping[str, str]) -> None:
        self._session = session
        found = ((_CONTROL.fullmatch(key), text) for key, text in session.items())
        self._controls = [(match[1], match[2], json.loads(text)[0]) for match, text in found if match]

    def store(self, name: str) -> Any:
        return json.loads(self._session.get(name, "null")) or {}

    def control(self, id_: str | dict[str, Any], kept_for: str = "") -> Any:
        """The value that the user gave it, or None. Some were remembered for one file or series only."""
        name = id_ if isinstance(id_, str) else json.dumps(id_, separators=(",", ":"), ensure_ascii=False)
        return next((value for each, owner, value in self._controls if each == name and kept_for in owner), None)

    @property
    def lam(self) -> float | None:
        return json.loads(self._session.get("lam", "null"))


def _carried_over(left: _Left, file: str | None, applied: Mapping[str, Any] | None, files: Files) -> Workspace:
    analysis, source = left.store("analysis"), left.store("source")
    on_screen = {"name": analysis["series"]["name"], "asked": analysis["asked"], "specification": analysis["spec"]}
    on_screen["lam"] = None if left.lam == analysis["spec"]["lam"] else left.lam
    key, work = _file(source, file, on_screen, analysis, files)
    if applied:
        digest = files.add(SavedSet.checked({name: applied[name] for name in ("asked", "members")}).dumps().encode())
        work = work.but(saved=Saved(file=digest, name="the saved set", mode=left.control("set-mode") or "frozen"))
    # Beside a single series, All series and Compare showed an example, and their controls were for that.
    examples = {}
    if Table(work, files).has_many:
        work = work.but(for_all=_for_all(left, work), parts=_parts(left, source.get("token", ""), Table(work, files)))
    else:
        listed, compared = map(FileWork.of_example, (EXAMPLE_OF_MANY, EXAMPLE_OF_PARTS))
        parts = _parts(left, EXAMPLE_OF_PARTS, Table(compared, files))
        examples = {
            each.file: each
            for each in (listed.but(for_all=_for_all(left, listed)), compared.but(parts=parts))
            if each.is_edited
        }
    for name, entry in _set_by_hand(left, work, on_screen).items():
        if name in Table(work, files).names:
            work = _with_choices(Table(work, files), name, entry)
    return Workspace(
        files={key: _with_overlays(left, Table(work, files))} | examples, recent=(key, *examples), view=_view(left)
    )


def _set_by_hand(left: _Left, work: FileWork, on_screen: dict[str, Any]) -> dict[str, dict[str, Any]]:
    by_hand, entries = left.store("by-hand"), {}
    for entry in by_hand["series"] if by_hand and by_hand["token"] == left.store("source").get("token") else ():
        is_current = ReadOptions.checked(json.loads(entry["reading"])) == work.reading
        entries[entry["name"]] = entry if is_current else entry | {"specification": None}
    # Settings followed the user from series to series without counting as set by hand.
    opening = FileWork.of_example(work.example).for_all.spec() if work.example else Spec()
    has_followed = not work.saved and Spec.checked(on_screen["asked"]) != opening
    if has_followed or on_screen["name"] in entries or on_screen["lam"] is not None:
        entries[on_screen["name"]] = on_screen
    return entries


def _file(
    source: dict[str, Any], file: str | None, on_screen: dict[str, Any], analysis: dict[str, Any], files: Files
) -> tuple[str, FileWork]:
    reading, name = ReadOptions.checked(source.get("options", {})), on_screen["name"]
    if source.get("example") and source.get("column"):
        work = FileWork.of_example(source["example"]).but(reading=reading, column=source["column"])
        return work.file, work
    if file is None or not (source.get("column") or files.archive(file)):
        # The browser had only the series on screen, or was in the middle of another file's question.
        series = StoredSeries.checked(analysis["series"]).observations()
        file, reading, source = _saved(series, on_screen, files), ReadOptions(), {"name": name}
    own = Saved(file=file, name=source.get("name", "")) if files.archive(file) else None
    work = FileWork(
        file=file, name=source.get("name") or name, reading=reading, column=source.get("column") or name, saved=own
    )
    return file if own else key_of_sheet(file, work.name, reading, files), work


def _settings(entry: Mapping[str, Any]) -> Settings:
    return Settings.checked({name: entry.get(name) for name in ("asked", "specification", "lam")} | {"lenient": True})


def _saved(series: Observations, entry: Mapping[str, Any], files: Files) -> str:
    return files.add(saved.dumps(adjusted(series, _settings(entry))).encode())


def _with_choices(table: Table, name: str, entry: Mapping[str, Any]) -> FileWork:
    """Each was a whole analysis. If its wishes do not give its model, as after an update, it is kept as a saved one."""
    series, settings, own = table.series(name), _settings(entry), table.work.of(name)
    beneath = merged(table.layers(name, series).beneath, series)
    wishes = Wishes.of(settings.asked, series, settings.lam)
    if beneath != Wishes():
        wishes = Wishes.written_out(settings.asked, series, beneath.spec()).but(lam=settings.lam)
    if beneath.lam is not None and settings.lam is None:
        wishes = wishes.but(options={"lam": "auto"} | wishes.options)
    work = table.work.with_series(name, own.but(by_hand=wishes))
    if (
        settings.specification is None
        or adjustment_of(Table(work, table.files), name).choices.spec == settings.specification
    ):
        return work
    return table.work.with_series(
        name, own.but(saved=Saved(file=_saved(series, entry, table.files), name="your earlier work"))
    )


def _for_all(left: _Left, work: FileWork) -> Wishes:
    given = {
        name: value for name in ("method", "calendar", "country", *DATED) if (value := left.control(f"all-{name}"))
    }
    options, lam = option_values(Spec.checked(given), given) if given else {}, left.control("all-lam")
    return Wishes(options=work.for_all.options | options, lam=None if lam == "own" else lam)


def _parts(left: _Left, token: str, table: Table) -> Parts:
    ticked = left.store("ticked")
    names = left.control("parts", token) or (ticked["names"] if ticked.get("token") == token else None)
    typed, shown = {}, names or table.weights or table.names[:2]  # with no total, the release took the first two
    for name in shown:
        with suppress(TypeError, ValueError):  # a box that was untouched, or held what the release refused too
            typed[name] = float(left.control({"weight": name}, token))
    weights = [(name, typed.get(name, table.weights.get(name, 1.0))) for name in shown]
    return Parts.checked({"weights": weights if names or typed else None, "share": left.control("share") or "nothing"})


def _with_overlays(left: _Left, table: Table) -> FileWork:
    """Pins and overlays belonged to whichever series was on screen, and the parts' λ to Compare alone."""
    work, name = table.work, table.work.column
    for k, part in enumerate(table.weights):
        lam, own = left.control({"part-lambda": k}, json.dumps(part, ensure_ascii=False)), work.of(part)
        if lam is not None and own.by_hand.lam is None:
            work = work.with_series(part, own.but(by_hand=own.by_hand.but(lam=lam)))
    own, pinned, beside = work.of(name), left.store("pinned").get("lam"), left.store("beside")
    if pinned is not None:
        own = own.but(pin=Spec.checked(left.store("analysis")["spec"] | {"lam": pinned}))
    if (model := left.store("pinned-model").get("view")) and model["analysis"]["series"]["name"] == name:
        asked = Spec.checked(model["analysis"]["asked"]).replace(method=ARIMA.name, parameters=())
        own = own.but(
            pinned_model=adjusted(table.series(name), Settings(asked=asked, lenient=True, lam=model["lam"])).spec
        )
    overlay = next((f"{kind} {beside[kind]}" for kind in ("engine", "column") if beside.get(kind)), None)
    return work.with_series(name, own.but(beside=overlay))


def _view(left: _Left) -> View:
    dates = left.store("dates-in-view")
    view = View.checked({"dates": dates.get("zoom") or dates.get("years") or 0})
    for id_, name in _VIEW.items():
        with suppress(InputError):  # as for the weights
            view = view.but(**{name: left.control(id_)})
    return view
