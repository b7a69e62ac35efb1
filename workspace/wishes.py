"""One layer of choices, such as those made by hand for a series, and how layers come to a specification."""

from collections.abc import Iterable, Sequence
from typing import Any, Literal, Self

from pydantic import Field
from pydantic_core import to_jsonable_python

from ..models.effects.interventions import given_in, written
from ..models.engines import presets
from ..models.errors import InputError
from ..models.series.observations import Observations
from ..models.spec import DATED, Dated, Lambda, Name, Spec
from ..models.strict import Strict
from .applying import apply_to, outlier_applies

# "open" takes back a lower layer's mark, and leaves those dates to the search.
Mark = Literal["added", "refused", "open"]
Marks = dict[Name, Mark]
DatedName = Literal["outliers", "disrupted"]
# Stands for the kind of an outlier that was refused by its date alone.
ANY_KIND = "any"
# Far more than anyone sets by hand, and a bound on a request.
_MOST_ENTRIES = 300


class Changeable(Strict):
    def but(self, **changes: Any) -> Self:
        return self.checked(dict(self) | changes)


class Wishes(Changeable):
    """It holds only what was chosen, and never what that came to. Whatever it leaves out, a lower layer decides."""

    preset: Name | None = None  # an empty name leaves the preset of a lower layer
    options: dict[Name, Any] = Field({}, max_length=_MOST_ENTRIES)  # the dated ones are "auto" or "none"
    lam: Lambda | None = None  # to which λ is moved, once the other choices are made
    # By kind and date, as in "AO 2020-04" or "RP 2008-09 2009-06".
    outliers: Marks = Field({}, max_length=_MOST_ENTRIES)
    disrupted: Marks = Field({}, max_length=_MOST_ENTRIES)  # by first and last date, as in "2020-03 2021-06"
    displaced: "Wishes | None" = None  # what the preset took the place of. It comes back when the preset is left

    @classmethod
    def of(cls, spec: Spec, series: Observations, lam: float | None = None) -> "Wishes":
        """The wishes that come to a specification, with any preset that it matches named."""
        preset = next((name for name in presets() if matches_preset(spec, name)), None)
        return cls.written_out(spec, series, Spec().replace(**preset_options(preset))).but(preset=preset, lam=lam)

    @classmethod
    def written_out(cls, spec: Spec, series: Observations, beneath: Spec | None = None) -> "Wishes":
        """Every way in which a specification differs from the one beneath it, or else from the defaults."""
        values, usual = option_values(spec), option_values(beneath or Spec())
        marks = {}
        for name in DATED:
            dated, kind = spec.dated(name), [ANY_KIND] * (name == "outliers")
            marks[name] = {key_of([*kind, *dates], series): "refused" for dates in dated.refused}
            given = [each.listed(series) for each in given_in(spec, series)] if kind else dated.given
            marks[name] |= {key_of(item, series): "added" for item in given}
        return cls(options={name: value for name, value in values.items() if value != usual[name]}, **marks)

    @property
    def changes_the_model(self) -> bool:
        return bool(self.preset is not None or self.options or self.outliers or self.disrupted)

    def marks(self, name: str) -> Marks:
        return getattr(self, name)

    def applying_to(self, series: Observations) -> "Wishes":
        """Without those that mean nothing for such a series. A preset applies whole, or not at all."""
        timeline = series.timeline
        kept = {
            "preset": self.preset if apply_to(timeline, preset_options(self.preset)) else None,
            "options": {name: value for name, value in self.options.items() if apply_to(timeline, {name: value})},
            "outliers": {key: mark for key, mark in self.outliers.items() if outlier_applies(timeline, key)},
        }
        return self.model_copy(update=kept)

    def spec(self) -> Spec:
        """Of wishes that have been `merged`, and so have their preset's options written out."""
        dated = {}
        for name in DATED:
            marks = sorted((tuple(key.split()), mark) for key, mark in self.marks(name).items())
            given = tuple(item for item, mark in marks if mark == "added")
            # An outlier is refused by its date, whatever its kind.
            refused = {item[1:2] if _is_outlier(item) else item for item, mark in marks if mark == "refused"}
            searched = self.options.get(name, "auto") == "auto"
            dated[name] = Dated(searched, given, tuple(sorted(refused))).option
        return Spec.checked(self.options | dated)


def merged(layers: Sequence[Wishes], series: Observations) -> Wishes:
    """Each layer stands over those before it. Only the highest preset counts, and at its own layer."""
    layers = [layer.applying_to(series) for layer in layers]
    with_preset = max((k for k, layer in enumerate(layers) if layer.preset is not None), default=None)
    options: dict[str, Any] = {}
    marks: dict[str, Marks] = {name: {} for name in DATED}
    lam = None
    for k, layer in enumerate(layers):
        own = (preset_options(layer.preset) if k == with_preset else {}) | layer.options
        if layer.changes_the_model:  # parameters were held for the model as it was
            options.pop("parameters", None)
        options |= own
        lam = layer.lam if layer.lam is not None or "lam" in own else lam
        for name in DATED:
            marks[name] = {} if own.get(name) == "none" else marks[name]
            for key, mark in layer.marks(name).items():
                marks[name] = with_mark(marks[name], key_of(key.split(), series), mark)
    preset = None if with_preset is None else layers[with_preset].preset or None
    return Wishes(preset=preset, options=options, lam=lam, outliers=marks["outliers"], disrupted=marks["disrupted"])


def condensed(wishes: Wishes) -> Wishes:
    """Merged wishes without the options that their preset stands for."""
    implied = preset_options(wishes.preset)
    return wishes.but(
        options={k: value for k, value in wishes.options.items() if k not in implied or implied[k] != value}
    )


def with_mark(marks: Marks, key: str, mark: Mark) -> Marks:
    """A span that is added takes the place of any that it overlaps, and a date is not refused twice."""
    if _is_outlier(key.split()):
        if mark == "refused":
            marks = {other: each for other, each in marks.items() if other != f"{ANY_KIND} {key.split()[1]}"}
    elif mark == "added":
        first, last = key.split()
        marks = {other: each for other, each in marks.items() if other.split()[1] < first or last < other.split()[0]}
    return marks | {key: mark}


def key_of(item: Sequence[Any], series: Observations) -> str:
    """An outlier or a span by the plain labels of its periods, so that each has one spelling."""
    if len(item) < 2 or len(item) > 2 + _is_outlier(item):
        raise InputError("An outlier is a kind and its dates, and a span is two dates.")
    kind, rate = item[: _is_outlier(item)], item[2:] if item[0] in ("TC", "LS") else ()
    given = item[len(kind) : len(item) - len(rate)]
    dates = (series.plain_label(series.position(date, is_end=k == 1)) for k, date in enumerate(given))
    return written([*kind, *dates, *rate])


def _is_outlier(item: Sequence[str]) -> bool:
    return item[0].isalpha()


def option_values(spec: Spec, names: Iterable[str] | None = None) -> dict[str, Any]:
    """As plain data, in the form that wishes hold them."""
    values = {name: to_jsonable_python(getattr(spec, name)) for name in names or Spec.option_names()}
    return values | {name: "auto" if spec.dated(name).searched else "none" for name in DATED if name in values}


def preset_options(name: str | None) -> dict[str, Any]:
    if name and name not in presets():
        raise InputError(f"There is no preset called {name[:40]!r}.")
    return option_values(Spec.checked(presets()[name]), presets()[name]) if name else {}


def matches_preset(spec: Spec, name: str) -> bool:
    return option_values(spec, presets()[name]) == preset_options(name)
