"""Take a change that was offered: by a note, or in the table of cures."""

from typing import Any

from pydantic import Field

from ...models.spec import DATED, Name
from ..target import Target
from ..wishes import Wishes, key_of
from .editing import Edit, MoveLambda


class ApplyChange(Edit):
    """Its outliers, spans and repairs are added to those there are. However many options it has, it is one step."""

    words: str = Field(max_length=200)
    options: dict[Name, Any] = Field(min_length=1, max_length=8)

    def edited(self, target: Target) -> tuple[Wishes, str]:
        wanted = target.in_force().spec().with_change(self.options)  # refuses what is not an option
        plain = {name: getattr(wanted, name) for name in self.options if name not in (*DATED, "lam")}
        for name in (name for name in DATED if name in self.options):
            plain |= {name: "auto"} if "auto" in self.options[name] else {}
            for item in (item for item in self.options[name] if item != "auto"):
                target = target.with_own(target.with_mark(name, key_of(item, target.series), "added"))
        if "lam" in self.options:
            lam = None if isinstance(wanted.lam, str) else wanted.lam
            target = target.with_own(MoveLambda(file=self.file, lam=lam).edited(target)[0])
        return target.with_options(plain) if plain else target.own, self.words
