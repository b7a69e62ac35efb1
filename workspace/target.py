"""The layer of wishes that an edit changes, with what lies beneath it and what it comes to."""

from dataclasses import dataclass
from typing import Any

from ..models.lazy import lazy
from ..models.results.adjustment import Adjustment
from ..models.series.observations import Observations
from .analyses import adjustment_of
from .table import Table
from .wishes import Mark, Wishes, merged, option_values, with_mark
from .wording import passed_over


@dataclass(frozen=True)
class Target:
    """What was set by hand for a series; or, without a name, the settings for all."""

    table: Table
    name: str | None
    method: str | None = None

    @lazy
    def series(self) -> Observations:
        return self.table.series(self.name or self.table.work.column)

    @lazy
    def _layers(self) -> tuple[Wishes, ...]:
        layers = self.table.layers(self.name, self.series)
        return layers.for_all if self.name is None else layers.whole

    @property
    def own(self) -> Wishes:
        return self._layers[-1]

    def in_force(self, own: Wishes | None = None) -> Wishes:
        """With all the layers beneath; as it is, or as it would be with other wishes of its own."""
        return merged([*self._layers[:-1], self.own if own is None else own], self.series)

    @property
    def passed_over(self) -> dict[str, str]:
        return {choice: words for layer in self._layers for choice, words in passed_over(layer, self.series).items()}

    def with_own(self, wishes: Wishes) -> "Target":
        work = self.table.work
        if self.name is None:
            work = work.but(for_all=wishes)
        else:
            work = work.with_series(self.name, work.of(self.name).but(by_hand=wishes))
        return Target(Table(work, self.table.files), self.name, self.method)

    @lazy
    def adjustment(self) -> Adjustment:
        return adjustment_of(self.table, self.name or self.table.work.column, self.method)

    @property
    def keeps_a_saved_model(self) -> bool:
        saved, member = self.table.saved_for(self.name)
        return bool(self.name and member and saved and saved.mode in ("frozen", "refit"))

    def check(self) -> None:
        """Among many series, one that cannot take a setting shows its reason, and stops no other."""
        if self.name is None:
            self.in_force().spec()
            self.table.first_adjustable(self.table.work.column)
        else:
            self.adjustment.decomposition.sa  # noqa: B018

    def with_options(self, options: dict[str, Any]) -> Wishes:
        """An option that goes back to what lies beneath it is no longer a choice."""
        without = self.own.but(options={name: value for name, value in self.own.options.items() if name not in options})
        beneath = self.in_force(without).spec()
        wanted, usual = (option_values(spec, options) for spec in (beneath.replace(**options), beneath))
        return without.but(
            options=without.options | {name: wanted[name] for name in options if wanted[name] != usual[name]}
        )

    def with_mark(self, name: str, key: str, mark: Mark) -> Wishes:
        marks = with_mark(self.own.marks(name), key, mark)
        if mark == "open" and key not in self.in_force(self.own.but(**{name: {}})).marks(name):
            del marks[key]
        return self.own.but(**{name: marks})
