"""What a specification file comes to: a series, and our options for it. Whatever it leaves out has X-13's default."""

from dataclasses import dataclass

from ...notes import Note
from ...series.observations import Observations
from ...spec import Spec
from .data import Finder
from .draft import Draft
from .method_blocks import read_force, read_method
from .model_blocks import read_arima, read_outlier, read_transform
from .own_choices import with_own_choices
from .regression_block import read_regression
from .series_block import in_span, read_data
from .settings import Settings
from .syntax import parse


@dataclass(frozen=True)
class Meaning:
    series: Observations
    spec: Spec
    notes: tuple[Note, ...]


def read(text: str, name: str, find: Finder) -> Meaning:
    """`name` is the series', unless the file gives it one."""
    settings = Settings(parse(text))
    settings.check_blocks()
    whole = read_data(settings, find, name)
    draft = Draft(settings, find, whole, *in_span(settings, whole))
    # Each may rest on those before it, as the leap year does on the transformation.
    for step in (read_transform, read_arima, read_regression, read_outlier, read_method, read_force):
        step(draft)
    settings.check()
    spec, remarks = with_own_choices(draft.spec, text)
    return Meaning(draft.series, spec, (*draft.notes, *remarks))
