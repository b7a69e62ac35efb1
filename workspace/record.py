"""The workspace: everything that the user has chosen, as plain data that the browser keeps."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from ..models.analyses.aggregation.least_squares import Reconciling
from ..models.analyses.aggregation.setup import Share
from ..models.analyses.forward_search.search import USUAL_LAMBDAS
from ..models.analyses.updating.carrying import Mode
from ..models.errors import InputError
from ..models.limits import MAX_FAN_CURVES, MAX_HORIZON, MAX_SERIES_ON_PAGE, MAX_YEARS_AHEAD_OF_DAYS
from ..models.reading import ReadOptions
from ..models.series.examples import EXAMPLES, example_bytes
from ..models.spec import Date, Lambda, Name, Spec
from .wishes import Changeable, Wishes, option_values

OPENING_EXAMPLE = "us_construction"
# All series and Compare show these while the file in hand has only one series.
EXAMPLE_OF_MANY, EXAMPLE_OF_PARTS = "uk_seatbelts", "japan_trade"
# A longer list of recent files would be no quicker than finding the file again.
MOST_FILES = 8
EXAMPLE = "example:"
_EARLIER = "earlier"
_FURTHEST = MAX_YEARS_AHEAD_OF_DAYS * 364
Key = Annotated[str, Field(max_length=700)]
# How many of the last published figures an update that keeps them may revise.
Revisable = Annotated[int, Field(ge=0, le=MAX_HORIZON, description=f"a whole number from 0 to {MAX_HORIZON}")]


class Saved(Changeable):
    """A saved analysis or set, which the browser keeps like any other file."""

    file: Name  # the digest of its contents
    name: Name = ""
    mode: Mode | None = None  # how it is applied to other data. None opens it as it was saved
    revisable: Revisable = 0


class SeriesWork(Changeable):
    by_hand: Wishes = Wishes()
    saved: Saved | None = None  # an analysis of its own, in place of the one in the file's set
    leaves_the_set: bool = False  # whether the choices that the set has for it were undone
    # A pin is the one place where the user asks for a result itself to be kept.
    pin: Spec | None = None
    pinned_model: Spec | None = None
    beside: Key | None = None  # "engine x11", or "column" and the name of one


class Parts(Changeable):
    weights: tuple[tuple[Name, Annotated[float, Field(gt=-1e30, lt=1e30)]], ...] | None = Field(
        None, max_length=MAX_SERIES_ON_PAGE, description=f"at most {MAX_SERIES_ON_PAGE} parts, each with a number"
    )
    share: Share = "nothing"
    reconcile: Reconciling = "least-squares"  # a whole tree of totals


class FileWork(Changeable):
    """One file, how it is read, and all that was chosen for its series."""

    file: Name  # the digest of its contents, or the name of an example
    name: Name
    reading: ReadOptions = ReadOptions()
    column: Name  # the series in hand
    for_all: Wishes = Wishes()
    saved: Saved | None = None
    series: dict[Name, SeriesWork] = Field({})
    parts: Parts = Parts()

    @classmethod
    def of_example(cls, name: str) -> "FileWork":
        """It comes with the settings of the paper that analysed it."""
        example_bytes(name)  # refuses an unknown one
        example = EXAMPLES[name]
        options = option_values(Spec.checked(example.options), example.options) if example.options else {}
        return cls(file=EXAMPLE + name, name=example.title, column=example.column, for_all=Wishes(options=options))

    @property
    def example(self) -> str | None:
        return self.file.removeprefix(EXAMPLE) if self.file.startswith(EXAMPLE) else None

    @property
    def is_edited(self) -> bool:
        for_all = self.of_example(self.example).for_all if self.example else Wishes()
        applies_a_set = self.saved is not None and self.saved.mode is not None
        return bool(self.series or applies_a_set) or (self.for_all, self.parts, self.reading) != (
            for_all,
            Parts(),
            ReadOptions(),
        )

    @property
    def saved_files(self) -> list[Saved]:
        return [each for each in (self.saved, *(own.saved for own in self.series.values())) if each]

    def spoken(self, name: str) -> str:
        """A series' name for a reader. A user's own stay as they are."""
        return EXAMPLES[self.example].names.get(name, name) if self.example in EXAMPLES else name

    def of(self, name: str) -> SeriesWork:
        return self.series.get(name, _UNTOUCHED)

    def with_series(self, name: str, work: SeriesWork) -> "FileWork":
        others = {other: each for other, each in self.series.items() if other != name}
        return self.but(series=others if work == _UNTOUCHED else others | {name: work})


_UNTOUCHED = SeriesWork()


class View(Changeable):
    """How results are shown. None of it changes a number."""

    scale: Literal["level", "log", "change", "transformed"] = "level"
    overlay: tuple[Literal["plug-in"], ...] = Field((), max_length=1)
    trend: tuple[Literal["trend"], ...] = Field((), max_length=1)
    dates: Literal[0, 2, 5, 10] | tuple[Date, Date] = 0  # the last years, all of them, or the ends of a zoom
    search: Literal["plain", "proportional"] = "plain"
    entering: tuple[Literal["enter"], ...] = Field((), max_length=1)
    fan: tuple[Lambda, ...] = Field(
        USUAL_LAMBDAS, max_length=MAX_FAN_CURVES, description=f"at most {MAX_FAN_CURVES} curves for the fan plot"
    )
    components: Literal["original", "transformed"] = "original"
    # None is the usual one for the series' timeline. The page says what is too far ahead for the series in hand.
    horizon: int | None = Field(None, ge=1, le=_FURTHEST, description="a whole number of periods, from 1 to its limit")
    held_out: Literal[1, 2] = 1
    sort: tuple[Name, Literal["asc", "desc"]] | None = None
    find: Name = ""
    mode: Mode = "frozen"  # in which the next saved file will be applied
    revisable: Revisable = 0


class Workspace(Changeable):
    files: dict[Key, FileWork] = Field(max_length=2 * MOST_FILES)
    recent: tuple[Key, ...] = Field(min_length=1, max_length=2 * MOST_FILES)  # the first is in hand
    view: View = View()

    @classmethod
    def opening(cls) -> "Workspace":
        work = FileWork.of_example(OPENING_EXAMPLE)
        return cls(files={work.file: work}, recent=(work.file,))

    @property
    def in_hand(self) -> str:
        return self.recent[0]

    @property
    def digests(self) -> list[str]:
        """Of the files that the browser must keep."""
        tables = {work.file for work in self.files.values() if not work.example}
        return sorted(tables | {saved.file for work in self.files.values() for saved in work.saved_files})

    @model_validator(mode="after")
    def _check_recent(self) -> Self:
        if sorted(self.recent) != sorted(self.files):
            raise InputError("The list of recent files is damaged.")
        return self

    def in_a_new_tab(self) -> "Workspace":
        """It opens on the worked example, and the other tab's files are among the recent ones."""
        workspace, opening = self.but(view=View()), FileWork.of_example(OPENING_EXAMPLE)
        for key in self.recent:
            workspace = workspace if key.startswith(_EARLIER) else workspace.set_aside(key)
        return workspace.with_work(opening.file, opening, in_hand=True)

    def work(self, key: str) -> FileWork:
        """Every example is on offer, whether or not it has been opened."""
        if key in self.files:
            return self.files[key]
        if key.startswith(EXAMPLE):
            return FileWork.of_example(key.removeprefix(EXAMPLE))
        raise InputError("That file is no longer among the recent ones.")

    def with_work(self, key: str, work: FileWork, in_hand: bool = False) -> "Workspace":
        others = [each for each in self.recent if each != key]
        recent = (key, *others) if in_hand else self.recent if key in self.recent else (others[0], key, *others[1:])
        return self.but(files=self.files | {key: work}, recent=recent)

    def without(self, *keys: str) -> "Workspace":
        recent = tuple(key for key in self.recent if key not in keys)
        if not recent:
            return self.opening().but(view=self.view)
        return self.but(files={key: self.files[key] for key in recent}, recent=recent)

    def set_aside(self, key: str) -> "Workspace":
        """Edits move to an entry of their own among the recent files, so that the file can be opened afresh."""
        if key not in self.files or not self.files[key].is_edited:
            return self
        other = next(name for k in range(2, len(self.files) + 3) if (name := f"{_EARLIER} {k} {key}") not in self.files)
        recent = tuple(other if each == key else each for each in self.recent)
        return self.but(
            files={other if each == key else each: work for each, work in self.files.items()}, recent=recent
        )
