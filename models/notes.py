"""Everything that a result may have to tell its user, worded in one place.

A note is a kind and the facts that fill it in, so code can ask for a kind and need never search for a sentence.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass


@dataclass(frozen=True)
class NoteKind:
    wording: str
    # Whether it belongs with the finding on λ, which some pages show apart from the other notes.
    about_lambda: bool = False

    def __call__(self, **facts: object) -> "Note":
        return Note(self, facts)


@dataclass(frozen=True)
class Note:
    kind: NoteKind
    facts: Mapping[str, object]

    def __str__(self) -> str:
        return self.kind.wording.format_map(self.facts)


def sentences(notes: Iterable[Note]) -> list[str]:
    return [str(note) for note in notes]


# Why λ cannot move. Each ends a sentence that another note or a refusal begins.
HAS_ZEROS = NoteKind(
    "the transformation needs positive values, and the series is zero in {dates}. Add a constant, or treat zeros as "
    "missing, to set λ free."
)
NOT_POSITIVE = NoteKind(
    "the transformation needs positive values, and the series is zero or negative in {dates}. Add a constant, to set "
    "λ free."
)

# The choice of λ.
HELD = NoteKind("λ is held at 1: {reason}", about_lambda=True)
FLAT_PROFILE = NoteKind(
    "The likelihood is flat: no λ from −1 to 2 is rejected, so the data say little about λ.", about_lambda=True
)
BEST_AT_EDGE = NoteKind(
    "The best λ is at the edge of the range, {edge}; the data may support values beyond it.", about_lambda=True
)
INTERVAL_AT_EDGE = NoteKind(
    "The interval for λ reaches the edge of the range, {edge}; the data may support values beyond it.",
    about_lambda=True,
)
RAISED_FOR_BAND = NoteKind(
    "At the best λ, {best}, the band is unbounded, so the nearest that bounds it was used: {used}.", about_lambda=True
)

# The data and the model.
NO_SEASONALITY = NoteKind(
    "No seasonality was found, so the series is best left as it is: adjusting it would only add noise."
)
MISSING = NoteKind("Missing, and interpolated by the model: {dates}.")
NOT_CONVERGED = NoteKind(
    "The {model} did not converge. That usually means that it has more terms than the series can determine: try "
    "lower orders, or the airline model (0,1,1)(0,1,1)."
)
CONSTANT_NEEDED = NoteKind("A model without differences needs a mean, so a constant was estimated all the same.")
MANY_OUTLIERS = NoteKind(
    "There are {count} outliers: the model does not suit this series well, so treat the result with care."
)
LEFT_OUT = NoteKind("Left out, because this series cannot tell them from the rest of the model: {effects}.")
OUTLIER_AT_END = NoteKind("The {outlier} in {date} is at the last date, so it cannot yet be told from a {other}.")

# The split into components.
NOT_ADMISSIBLE = NoteKind(
    "The estimated model, {estimated}, has no admissible decomposition: its irregular would need a negative "
    "variance. The nearest model that has one stood in: {used}."
)
ROOT_CAPPED = NoteKind(
    "The estimated model, {estimated}, has a moving-average root close to one. It was decomposed with that root at "
    "{limit}: {used}."
)
NO_SEASONAL_PART = NoteKind("The model has no seasonal part, so nothing but calendar effects, if any, is removed.")

# The way back to the original units.
NO_MEAN = NoteKind(
    "At λ = {lam} the mean is not usable for {dates}, because the distribution reaches the transformation's pole. "
    "The median is given instead, with an approximate standard deviation."
)
UNBOUNDED = NoteKind(
    "The upper limit is unbounded for {dates}: at λ = {lam} it passes the largest value that the transformation can "
    "express. A larger λ avoids this."
)
BEYOND_POLE = NoteKind(
    "For {dates} even the central estimate is at or near that value, so the median and the lower limit are those of "
    "the possible values alone. Do not rely on them."
)
NEGATIVE = NoteKind(
    "The adjusted series is negative in {dates}, though the data never are: the seasonal effect taken out there is "
    "larger than the value itself."
)

# A note on something other than the adjusted series: the trend, a total or one of its parts.
ABOUT = NoteKind("{subject}: {note}")

# Totals and their parts.
TOTAL_AMONG_PARTS = NoteKind("“{name}” is the total of other parts, so it was left out and not counted twice.")
COMMON_SPAN = NoteKind("The parts were cut to their common span, {first} to {last}.")
TOTAL_NOT_POSITIVE = NoteKind("The total is not always positive, so it is adjusted at λ = 1.")

# The joint estimate of λ and the ARIMA parameters.
NO_CURVATURE = NoteKind(
    "The likelihood is not curved in every direction at its maximum, so standard errors are undefined. A parameter "
    "is at its limit, or AR and MA terms cancel: try a simpler order."
)
