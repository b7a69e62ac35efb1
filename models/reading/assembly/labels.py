"""Names that a person would give: the label and not the code, the title and not the source."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...numerics.arrays import Ints
from ..dates.stamps import stamp
from ..grid import BLANK, Grid
from ..tables.layout import sample
from ..words import JOINT, is_aside_heading, is_title_heading, is_unit_heading
from .headers import heading_text, unique_names

UNNAMED = "value"
_CODE = re.compile(r"[A-Z0-9_.,:;/\\@-]+|(?=.*[\d_])[\w.,:;/\\@-]+|[-=:_ ]*", re.ASCII)
_CODE_AND_LABEL = re.compile(r"[A-Z0-9_.-]+: ?(\S.*)")  # as SDMX writes both: "DE: Germany"
_UNIT = re.compile(r"\W*(%|[$€£¥]|per ?cent|index\W*($|\d)|(in )?(million|billion|thousand)|\d{4} ?= ?100)", re.I)
_FULL = 0.9


class Name(NamedTuple):
    plain: str  # as the first release named the series
    label: str
    heading: str = ""  # of the block that the series is in
    code: str = ""  # to tell it from another with the same label


@dataclass(frozen=True, eq=False)
class Descriptor:
    """A header row, or a column of a long file: one cell for each series."""

    cells: Ints
    heading: str
    in_plain_name: bool


def describe(grid: Grid, descriptors: Sequence[Descriptor], count: int) -> list[tuple[str, str]]:
    """A label and a code for each of `count` series; either may be empty."""
    plain = [each for each in descriptors if each.in_plain_name]
    worded = [each for each in descriptors if _is_worded(grid, each)]
    chosen = [each for each in plain if each in worded and not _is_aside(each) and not _is_unit(grid, each)]
    for each in sorted(worded, key=lambda each: _preference(grid, each, descriptors)):
        if each in chosen or _is_aside(each) or (_is_unit(grid, each) and not chosen):
            continue
        if not (each.in_plain_name or _is_full(each)):
            continue
        names_all = not chosen and is_title_heading(each.heading)
        if names_all or _told_apart([*chosen, each]) > _told_apart(chosen):
            chosen.append(each)
    rest = [each for each in plain if each not in chosen]
    if 2 * _told_apart(chosen) <= _told_apart(plain) or not chosen:  # the words say too little, so the codes stay
        chosen, rest = plain, []
    chosen = [each for each in descriptors if each in chosen]
    return list(zip(_joined(grid, chosen, count), _joined(grid, rest, count), strict=True))


def _is_worded(grid: Grid, descriptor: Descriptor) -> bool:
    texts = [grid.text(code) for code in sample(descriptor.cells) if not grid.numeric[code]]
    words = [text for text in texts if not _CODE.fullmatch(text) and not stamp(text).unit]
    return 2 * len(words) > len(sample(descriptor.cells))


def _is_full(descriptor: Descriptor) -> bool:
    return bool(np.mean(descriptor.cells != BLANK) >= _FULL)


def _is_aside(descriptor: Descriptor) -> bool:
    return is_aside_heading(descriptor.heading) and not is_title_heading(descriptor.heading)


def _is_unit(grid: Grid, descriptor: Descriptor) -> bool:
    return is_unit_heading(descriptor.heading) or all(_UNIT.match(grid.text(code)) for code in sample(descriptor.cells))


def _preference(grid: Grid, descriptor: Descriptor, among: Sequence[Descriptor]) -> tuple[bool, ...]:
    """A label follows its code, or is headed as a title. Units come last."""
    at = among.index(descriptor)
    after_code = at > 0 and among[at - 1].in_plain_name and _told_apart([descriptor]) == _told_apart([among[at - 1]])
    titled = is_title_heading(descriptor.heading)
    return _is_unit(grid, descriptor), not after_code, not titled


def _told_apart(descriptors: Sequence[Descriptor]) -> int:
    return len(set(zip(*(each.cells.tolist() for each in descriptors), strict=True))) or 1


def _joined(grid: Grid, descriptors: Sequence[Descriptor], count: int) -> list[str]:
    parts = [_texts(grid, each) for each in descriptors]
    return [JOINT.join(filter(None, texts)) for texts in zip(*parts, strict=True)] or [""] * count


def _texts(grid: Grid, descriptor: Descriptor) -> list[str]:
    texts = {code: tidy(heading_text(grid, code)) for code in set(descriptor.cells.tolist()) - {BLANK}}
    labelled = {code: _CODE_AND_LABEL.fullmatch(text) for code, text in texts.items()}
    if all(labelled.values()) and len({match[1] for match in labelled.values() if match}) == len(texts):
        texts = {code: match[1] for code, match in labelled.items() if match}
    elif descriptor.heading and all(grid.numeric[code] for code in texts):  # a bare number needs its heading
        texts = {code: f"{descriptor.heading} {text}" for code, text in texts.items()}
    return [texts.get(code, "") for code in descriptor.cells.tolist()]


def tidy(text: str) -> str:
    return re.sub(r" ;", ";", " ".join(text.split())).strip(" ;")


def full_labels(names: Sequence[Name]) -> list[str]:
    """Each label, with its block's heading and then its code if another series has the same."""
    labels = [name.label for name in names]
    shared = Counter(labels)
    everywhere = sum(count for count in shared.values() if count > 1) > len(names) / 2
    several = len({name.heading for name in names}) > 1
    labels = [
        under_heading(label, name.heading) if several and (everywhere or shared[label] > 1) else label
        for label, name in zip(labels, names, strict=True)
    ]
    shared = Counter(labels)
    coded = Counter(zip(labels, (name.code for name in names), strict=True))
    return unique_names(
        [
            label + JOINT + name.code if name.code and shared[label] > coded[label, name.code] else label
            for label, name in zip(labels, names, strict=True)
        ]
    )


def under_heading(name: str, heading: str) -> str:
    if not heading or heading == name:
        return name
    return heading if name == UNNAMED else f"{name} ({heading})"
