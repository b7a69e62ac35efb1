"""The course, in its order. Each key is a lesson's address, and never changes."""

from .dates import Holidays, Revisions
from .first_steps import BoxCox, GuessLambda, LogTooFar, SeasonalAdjustment
from .influence import OneBadMonth, OneBadSeason
from .lesson import Lesson
from .totals import AddingUp, EffectsCancel
from .uncertainty import HonestBand, MeanOrMedian

LESSONS: dict[str, type[Lesson]] = {
    "seasonal-adjustment": SeasonalAdjustment,
    "box-cox": BoxCox,
    "guess-lambda": GuessLambda,
    "log-too-far": LogTooFar,
    "one-bad-month": OneBadMonth,
    "one-bad-season": OneBadSeason,
    "holidays": Holidays,
    "revisions": Revisions,
    "honest-band": HonestBand,
    "mean-or-median": MeanOrMedian,
    "effects-cancel": EffectsCancel,
    "adding-up": AddingUp,
}
