"""Everything that a result may have to tell its user, worded in one place.

A note is a kind and the facts that fill it in, so code can ask for a kind and need never search for a sentence.
"""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any


def on_days(sentence: str) -> str:
    """A thing happens in April 2020, but on 3 April 2020."""
    return re.sub(
        r"\b([Ii])n (?=\d\d? [A-Z][a-z]+ \d{4}(?! to \d))", lambda m: "On " if m[1] == "I" else "on ", sentence
    )


@dataclass(frozen=True)
class NoteKind:
    wording: str
    # Whether it belongs with the finding on λ, which some pages show apart from the other notes.
    about_lambda: bool = False
    # Whether it gives reason to doubt the result, so that no summary may say that all is well.
    warns: bool = False
    # A few words to stand beside a chart, if the note changes how the chart should be read.
    brief: str = ""

    def __call__(self, *offers: "Change", **facts: object) -> "Note":
        return Note(self, facts, offers)


@dataclass(frozen=True)
class Change:
    """A few words, and the options that they stand for. Outliers, spans and repairs are added to those there are."""

    words: str
    options: Mapping[str, Any]

    @property
    def as_a_repair(self) -> str:
        """Empty unless it is one."""
        return "".join(f"{self.words} by adding {repair!r} to repairs." for repair in self.options.get("repairs", ()))


@dataclass(frozen=True)
class Note:
    kind: NoteKind
    facts: Mapping[str, object]
    offers: tuple[Change, ...] = ()  # what the user can do about it in one step

    @property
    def warns(self) -> bool:
        """A note that passes another on is as serious as that one."""
        return self.kind.warns or any(isinstance(fact, Note) and fact.warns for fact in self.facts.values())

    @property
    def brief(self) -> str:
        return on_days(self.kind.brief.format_map(self.facts))

    def __str__(self) -> str:
        return on_days(self.kind.wording.format_map(self.facts))


def sentences(notes: Iterable[Note]) -> list[str]:
    """For a script, which has no buttons, a note that offers a repair ends with how to ask for it."""
    return [" ".join(filter(None, [str(note), *(offer.as_a_repair for offer in note.offers)])) for note in notes]


# Why λ cannot move. Each ends a sentence that another note or a refusal begins.
IS_ZERO = NoteKind("the transformation needs positive values, and the series is zero in {dates}")
ON_A_BOUND = NoteKind(
    "the odds need values between the bounds, and the series is on one in {dates}, so it is adjusted as it is and cut "
    "off at them"
)
HAS_ZEROS = NoteKind("{fault}. Add a constant, or treat {zeros} as missing, to set λ free.")
HAS_MANY_ZEROS = NoteKind("{fault}. Add a constant, to set λ free.")
HAS_CLOSURES = NoteKind('{fault}. Treat {zeros} as closed (zeros="closed"), to set λ free.')
NOT_POSITIVE = NoteKind(
    "the transformation needs positive values, and the series is zero or negative in {dates}. Add a constant, or treat "
    'it as a balance (kind="balance"), to set λ free.'
)

# The kind of series.
A_RATE = NoteKind(
    "The series is taken as a rate between {low} and {high}. No result leaves those bounds, and changes are in {unit}.",
    brief="A rate, {low} to {high}",
)
A_BALANCE = NoteKind(
    "The series is taken as a balance, so changes are in its own units, and λ says how far the swings follow its size. "
    "That is about its typical change on the {unit}: {first} at the start, and {last} at the end.",
    brief="A balance",
)
MAY_BE_A_RATE = NoteKind(
    "This may be a rate between {low} and {high}: {signs}. The data alone cannot prove a bound. As a rate (bounds="
    "({bounds})) its results would stay within them, and its changes be in points.",
    brief="It may be a rate",
)

# The choice of λ.
HELD = NoteKind("λ is held at 1: {reason}", about_lambda=True)
FLAT_PROFILE = NoteKind(
    "The likelihood is flat: no λ from −1 to 2 is rejected, so the data say little about λ.",
    about_lambda=True,
    brief="The data say little about λ",
)
BEST_AT_EDGE = NoteKind(
    "The best λ is at the edge of the range, {edge}; the data may support values beyond it.",
    about_lambda=True,
    brief="The best λ is at the edge of the range",
)
INTERVAL_AT_EDGE = NoteKind(
    "The interval for λ reaches the edge of the range, {edge}; the data may support values beyond it.",
    about_lambda=True,
)
RAISED_FOR_BAND = NoteKind(
    "At the best λ, {best}, the band is unbounded, so the nearest that bounds it was used: {used}.", about_lambda=True
)

# Faults in the data, and their repair.
CUMULATED = NoteKind(
    "These are probably running sums of the year. The values rise every {unit} and fall back each {month}, so "
    "adjusting them says nothing of any single {unit}.",
    warns=True,
    brief="Probably running sums",
)
REPEATED_QUARTERS = NoteKind(
    "These are probably quarters, repeated as months. Each value{when} stands three months running.",
    warns=True,
    brief="Probably repeated quarters",
)
MISSING_CODE = NoteKind(
    "The value {code} is probably a code for “missing”. It lies far from the others, in {dates}.",
    warns=True,
    brief="{code} is probably a code",
)
SLIP = NoteKind(
    "The series is about {factor} times too {size} in {dates}. That is probably a slip of the decimal point, or a "
    "change of units.",
    warns=True,
    brief="Probably a slip of a power of ten",
)
INCOMPLETE = NoteKind(
    "The data are possibly incomplete in {dates}. The series ends far lower than the earlier years would suggest, "
    "though the fall may be real.",
    warns=True,
    brief="The end is possibly incomplete",
)
REPAIRED = NoteKind("The data were used with {repairs}.", brief="The data are repaired")

# What an update finds in the newer data.
WILD_VALUE = NoteKind(
    "The new value for {date}, {value}, is far from its forecast of {forecast} (95%: {lower} to {upper}){more}.",
    warns=True,
    brief="{date} is {value}, against a forecast of {forecast}",
)
MISSING_VALUE = NoteKind("There is no value for {dates}{forecast}.", warns=True, brief="{dates}")
REVISED_DATA = NoteKind("The data were revised: {revisions}.", warns=True, brief="{revisions}")
NOT_JUDGED = NoteKind("The new values could not be judged against a forecast. {reason}")

# The data and the model.
NO_SEASONALITY = NoteKind(
    "No seasonality was found, so the series is best left as it is: adjusting it would only add noise.",
    warns=True,
    brief="No seasonality was found",
)
MISSING = NoteKind("Missing, and interpolated by the model: {dates}.", brief="Gaps are interpolated")
NOT_CONVERGED = NoteKind(
    "The {model} did not converge. That usually means that it has more terms than the series can determine: try "
    "lower orders, or the airline model (0,1,1)(0,1,1).",
    warns=True,
    brief="The model did not converge",
)
CONSTANT_NEEDED = NoteKind("A model without differences needs a mean, so a constant was estimated all the same.")
MANY_OUTLIERS = NoteKind(
    "There are {count} outliers: the model does not suit this series well, so treat the result with care.",
    warns=True,
    brief="Many outliers",
)
LEFT_OUT = NoteKind("Left out, because this series cannot tell them from the rest of the model: {effects}.")
MODEL_SPAN = NoteKind(
    "λ, the model and its effects are estimated on {span}, and then applied to the whole series. No outlier is sought "
    "at the other dates.",
    brief="Model span: {span}",
)
NOTHING_SEARCHED = NoteKind("No outlier was sought, since the span for that search holds none of the model’s dates.")
OUTSIDE_MODEL_SPAN = NoteKind("Left out, because the model span does not hold them: {effects}.")
SET_ASIDE = NoteKind("Already set aside in a disrupted span, and so in no need of an outlier: {dates}.")
OUTLIER_AT_END = NoteKind(
    "The {outlier} in {date} is at the last date, so it cannot yet be told from a {other}.",
    brief="The last date is an outlier",
)
SHORT = NoteKind(
    "The series is short, with {count}. The model is kept simple, λ and the seasonal pattern are only roughly known, "
    "and the band may be too narrow.",
    warns=True,
    brief="A short series",
)
CALENDAR_UNTESTED = NoteKind("The series is too short to test for calendar effects, so none is taken out.")
WEEKDAYS_UNTESTED = NoteKind(
    "The series is too short to test each weekday’s own effect, so only working days were tested."
)
DATES_NOT_REAL = NoteKind("The dates lie before the Gregorian calendar, so no calendar effect was tested.")
SEASONAL_CHANGE = NoteKind(
    "The seasonal pattern changes for good, one {unit}’s effect at a time: {changes}. The change is taken out with "
    "the rest of the seasonal.",
    brief="The seasonal pattern changes",
)
NEW_PATTERN = NoteKind(
    "A new seasonal pattern begins in {date}, and changes the effect of {seasons}. The years before keep their own.",
    brief="A new pattern from {date}",
)
SWING_CHANGES = NoteKind(
    "From {date} the whole seasonal swing, as a share of the level, is {size} its earlier size. The years before "
    "keep their own.",
    brief="The swing changes in {date}",
)
SEASON_TOO_NEW = NoteKind(
    "{season} has been unusually {side} for two years running. It is too new to judge whether the pattern has changed, "
    "so both stay in the adjusted series as spikes, and earlier years are not touched.",
    warns=True,
    brief="{season} may have changed",
)
BREAK_TOO_NEW = NoteKind(
    "The series breaks with its past from {date}. It is too new to judge whether the seasonal pattern has changed "
    "with it, so the values since then may be much revised.",
    warns=True,
    brief="A break in {date}, too new to judge",
)

# Calendars.
HOLIDAYS_FOUND = NoteKind(
    "The series dips with the public holidays of {country} (t = {ratio}), so their effect is taken out. That calendar "
    "was found from the data, as the one that fits clearly best. If the series is from elsewhere, give its country.",
    brief="Holidays of {country}",
)
HOLIDAYS_ALIKE = NoteKind(
    "The series dips with public holidays like those of {country} (t = {ratio}), so their effect is taken out. Those "
    "of {others} fit about as well, so the data cannot say whose they are. Give the country, if you know it.",
    brief="Holidays like those of {country}",
)
HOLIDAYS_KEPT = NoteKind(
    "The public holidays of {country} were tested. They show in the data (t = {ratio}), and their effect is taken out.",
    brief="Holidays of {country}",
)
HOLIDAYS_DROPPED = NoteKind(
    "The public holidays of {country} were tested. They do not show clearly in the data (t = {ratio}), so nothing is "
    "taken out for them.",
    brief="No effect of holidays",
)
FEASTS_FOUND = NoteKind("The series moves with {feasts}, so that effect is taken out.", brief="{feasts}")
FEASTS_DROPPED = NoteKind("{country} also keeps {feasts}. That was tested, and shows no clear effect of its own.")
HOLIDAYS_UNKNOWN = NoteKind("The public holidays of {country} are not known for {years}, so none are counted there.")
HOLIDAYS_INCOMPLETE = NoteKind("Some public holidays of {country} are missing or misdated in {years}.")
HOLIDAYS_REGIONAL = NoteKind(
    "Most regions of {country} also keep {holidays}, which the country’s own list leaves out. Choose a region to count "
    "them."
)
CALENDAR_CORRECTED = NoteKind(
    "This analysis was saved with a calendar that was wrong for these dates ({effects}). It has been corrected, so "
    "the numbers differ from those that were saved.",
    warns=True,
)

# Weeks and days.
NO_YEARLY_PATTERN = NoteKind(
    "The yearly pattern is not removed, since it takes three years to tell it from the trend. So the adjusted series "
    "and its trend still rise and fall with the time of year.",
    brief="The yearly pattern is not removed",
)
YEARLY_PATTERN_HELD_OUT = NoteKind(
    "The yearly pattern is not removed, since the model that is held has none. The series is now long enough for one: "
    "estimate the parameters again.",
    brief="The yearly pattern is not removed",
)
HOLIDAYS_REMOVED = NoteKind(
    "The public holidays of {country} are allowed for, each as far as the data show an effect.",
    brief="Holidays of {country}",
)
HOLIDAYS_FIT_BEST = NoteKind(
    "The series moves with public holidays, and those of {country} fit it best, so they are allowed for. Other "
    "countries share many of them: give the country, if you know it.",
    brief="Holidays like those of {country}",
)
NO_COUNTRY_FOUND = NoteKind(
    "No country’s holidays show clearly in the data, so none is allowed for. Give the country, if you know it."
)
NO_COUNTRY_GIVEN = NoteKind(
    "No holidays are allowed for, since a country is sought only while λ is automatic. Give it, if you know it."
)
EFFECT_FOUND = NoteKind("The series moves with the {effect}, so that is allowed for.", brief="{name}")
NO_VALUE_ON_HOLIDAYS = NoteKind("There is no value on {count}. The adjusted values of those days are interpolated.")
CLOSED_DATES = NoteKind(
    "The series is {state} {dates}. λ comes from the other dates, and the adjusted values of these are interpolated.",
    brief="Closed dates are interpolated",
)

# Zeros and disruptions.
CLOSED = NoteKind(
    "The series is closed in {seasons}{years}. λ comes from the open {unit}s, the adjusted values of the closed ones "
    "are interpolated, and a season that is still closed is forecast as zero.",
    brief="Closed seasons are interpolated",
)
LAUNCH = NoteKind(
    "The series is zero until its launch in {date}. The model starts there, and the zeros stay zero.",
    brief="Launched in {date}",
)
SHUTDOWN = NoteKind(
    "The zeros of {dates} are taken for a shutdown. They stay zero, and have no say in the model.",
    brief="A shutdown stays zero",
)
SEASON_ON_A_BOUND = NoteKind(
    "The series is on a bound in {seasons}{years}. λ comes from the other {unit}s, the adjusted values of these are "
    "interpolated, and a season that is still on its bound is forecast there.",
    brief="Seasons on a bound are interpolated",
)
STAYS_ON_A_BOUND = NoteKind(
    "The series is on a bound in {dates}. Those values stay as they are, and have no say in the model.",
    brief="Values on a bound stay there",
)
DISRUPTED = NoteKind(
    "Disrupted: {spans}. Those dates stay in the adjusted series, with the seasonal factors of ordinary years, but "
    "have no say in λ, the trend or the seasonal pattern.",
    brief="Disrupted: {spans}",
)
ENDS_DISRUPTED = NoteKind(
    "The series ends in a disruption or a shutdown, so the latest trend and any forecast show where it would be "
    "without that, not where it is.",
    warns=True,
    brief="It ends in a disruption",
)
ENDS_WITHOUT_TREND = NoteKind(
    "The series ends in a disruption or a shutdown, so it has no latest trend, and any forecast shows where it would "
    "be without that, not where it is.",
    warns=True,
    brief="It ends in a disruption",
)
NO_TREND = NoteKind("No trend is given in a disruption or a shutdown, since the model knows nothing of it there.")
TAMED = NoteKind(
    "In {dates} the seasonal factor would blow a spike up far beyond all the data, so the spike is added to the trend "
    "as it is.",
    brief="A spike is not scaled",
)

# The level.
LEVEL_KEPT = NoteKind(
    "The level is kept: the adjusted series and its trend are scaled by a smooth factor, {factor:.2f} on average, so "
    "that their years add up much as the data’s do.",
    brief="The level is kept",
)
LEVEL_MISSED = NoteKind(
    "The adjusted series misses the data’s yearly totals by {miss:.1%} on average. {cure}",
    warns=True,
    brief="Yearly totals are missed by {miss:.0%}",
)
KEEP_THE_LEVEL = NoteKind("Keep the level (keep_level=True) to correct that.")
MATCH_THE_TOTALS = NoteKind("Match each year’s total (match_totals=True) if they must agree.")
FLOORED = NoteKind(
    "The adjusted series would be negative in {dates}, where the seasonal effect is larger than the value itself. "
    "The data never are, so it is set to zero there.",
    warns=True,
    brief="Cut off at zero",
)
CUT_AT_A_BOUND = NoteKind(
    "The adjusted series would pass a bound in {dates}, so it is cut off there.", warns=True, brief="Cut off at a bound"
)
FORECAST_CUT_OFF = NoteKind(
    "For {dates} the model heads {beyond} possible value, so the forecast is cut off there and its limits "
    "are too narrow. Do not rely on them.",
    warns=True,
)
FORECAST_OF_HOLIDAYS = NoteKind(
    "The series seldom has a value on a public holiday, so leave out the forecast for {dates} when you add them up."
)
FORECAST_NEGATIVE = NoteKind("The forecast is negative for {dates}, though the data never are.", warns=True)

PUBLISHED = NoteKind(
    "The adjusted figures up to {last} stay as they were published, whatever λ and the model are. Their band and the "
    "trend are today’s.",
    brief="Published figures are kept",
)

# The split into components.
NOT_ADMISSIBLE = NoteKind(
    "The estimated model, {estimated}, has no admissible decomposition: its irregular would need a negative "
    "variance. The nearest model that has one stood in: {used}."
)
ROOT_CAPPED = NoteKind(
    "The estimated model, {estimated}, has a moving-average root close to one. It was decomposed with that root at "
    "{limit}: {used}."
)
RATIOS = NoteKind(
    "Multiplicative X-11 works with ratios, so λ is 0. The additive and blended forms take any λ.",
    brief="Ratios hold λ at 0",
)
BLENDED = NoteKind(
    "X-11 works with ratios at λ = 0 and with differences at λ = 1, as X-13 does, and passes smoothly between them."
)
NO_SEASONAL_PART = NoteKind("The model has no seasonal part, so nothing but calendar effects, if any, is removed.")

# What the uncertainty takes in.
FULL_BAND = NoteKind(
    "The band allows for the error in λ and in the model’s parameters, but not for a wrong model, a missed outlier "
    "or errors in the data."
)
PLUG_IN_BAND = NoteKind(
    "The band is the plug-in one: it takes λ and the model’s parameters as known, so it covers less than 95%."
)
BORROWED_BAND = NoteKind(
    "X-11 has no band of its own. This one is the ARIMA model’s, widened by the distance between X-11’s estimate and "
    "the model’s."
)
FULL_LIMITS = NoteKind(
    "The limits allow for the error in λ and in the model’s parameters, and {which}for outliers like those of the "
    "past, but not for a collapse like 2020’s."
)

# The way back to the original units.
NO_MEAN = NoteKind(
    "At λ = {lam} the mean is not usable for {dates}, because the distribution reaches the transformation's pole. "
    "The median is given instead, with an approximate standard deviation.",
    brief="The median stands in",
)
MEAN_OUTSIDE = NoteKind(
    "The mean lies outside its own 95% limits for {dates}: at λ = {lam} a far tail of the distribution outweighs all "
    "the rest. Use the median there, or a λ nearer to 1.",
    warns=True,
    brief="The mean is outside its band",
)
UNBOUNDED = NoteKind(
    "The upper limit is unbounded for {dates}: at λ = {lam} it passes the largest value that the transformation can "
    "express. A larger λ avoids this.",
    warns=True,
    brief="The band is unbounded",
)
BEYOND_POLE = NoteKind(
    "For {dates} even the central estimate is at or near that value, so the median and the lower limit are those of "
    "the possible values alone. Do not rely on them.",
    warns=True,
    brief="Some values are beyond this λ’s range",
)
NEGATIVE = NoteKind(
    "The adjusted series is negative in {dates}, though the data never are: the seasonal effect taken out there is "
    "larger than the value itself.",
    warns=True,
    brief="Negative values",
)

# A note on something other than the adjusted series: the trend, a total or one of its parts.
ABOUT = NoteKind("{subject}: {note}")

# Totals and their parts.
TOTAL_AMONG_PARTS = NoteKind("“{name}” is the total of other parts, so it was left out and not counted twice.")
TWO_GROUPINGS = NoteKind(
    "The parts split “{name}” in more than one way, so their sum counts it more than once. Keep one grouping.",
    warns=True,
)
LIKELY_TOTAL_AMONG_PARTS = NoteKind(
    "“{name}” looks like a total of other parts: it moves as their sum does, and is {share} from it. If it is one, "
    "they are counted twice, so leave it out.",
    warns=True,
)
LIKELY_TOTALS = NoteKind("Probably a total, though no sum of other series matches it: {names}.")
DISCREPANCY = NoteKind(
    "“{total}” differs from the sum of its parts by {share}% on average. This statistical discrepancy is counted as "
    "one more part."
)
DIRECT_BAND_WIDENED = NoteKind(
    "The direct band is {factor} times as wide as the total’s own, which was too narrow on simulated parts like these."
)
SEASONALITY_PUT_BACK = NoteKind(
    "Reconciling put seasonality back into {names}. Try another way to reconcile, or look at the totals above and "
    "below for one that is badly adjusted.",
    warns=True,
)
SUM_ON_SHARED_DATES = NoteKind("“{total}” is made to add up from {dates}, where it and all its parts have values.")
GROUPINGS_DISAGREE = NoteKind("The sums could not all be met without moving {names} too.")
IN_NO_SUM = NoteKind("In no sum, and so not reconciled: {names}.")
NOT_ADJUSTED = NoteKind("“{name}” is in no sum, and is left empty. {reason}", warns=True)
LEVELS_KEPT_IN_A_TREE = NoteKind(
    "Before reconciling, series were brought to the level of their data, as they are in any comparison."
)
COMMON_SPAN = NoteKind("The parts were cut to their common span, {first} to {last}.")
CHOSEN_FOR_SHARED_DATES = NoteKind(
    "The shared dates cannot bear the model of its whole series, so one was chosen for them."
)
LEVELS_KEPT = NoteKind("The level is kept, so the two series do not differ merely by a gap in level.")
TOTAL_NOT_POSITIVE = NoteKind("The total is not always positive, so it is adjusted at λ = 1.")
TOTAL_ON_A_BOUND = NoteKind("The total is sometimes on a bound, so it is adjusted as it is.")

# The joint estimate of λ and the ARIMA parameters.
NO_CURVATURE = NoteKind(
    "The likelihood is not curved in every direction at its maximum, so standard errors are undefined. A parameter "
    "is at its limit, or AR and MA terms cancel: try a simpler order."
)

# On opening one of X-13's specification files.
OWN_ORDER = NoteKind(
    "The file leaves the order to automdl. It is chosen here by our own search, which may not end where X-13’s does. "
    "For X-13’s very numbers, give its order in arima{{}}.",
    brief="The order is our own choice",
)
OWN_DENTON = NoteKind("The yearly totals are matched by the proportional Denton method, a little unlike X-13’s force.")
OWN_SEATS = NoteKind(
    "X-13’s SEATS may split a model with these terms otherwise. It has other ways to mend one that cannot be split, "
    "and takes a cycle near the trading-day frequency out of the adjusted series."
)
SEVEN_TERMS = NoteKind("For months, X-13 ends a seven-term trend with other weights, so its numbers differ somewhat.")
NO_ADJUSTMENT_ASKED = NoteKind(
    "The file has neither x11{{}} nor seats{{}}, so X-13 would not adjust. This is X-11’s default."
)
SPAN_BEYOND_DATA = NoteKind("The file’s span reaches beyond its data, {extent}. X-13 would stop; here the span is cut.")
OUTSIDE_THE_SERIES = NoteKind("Left out, because the series does not hold their dates: {effects}.")
OWN_CHOICES_KEPT = NoteKind(
    "This file was written by Seasonlens, and opens with choices that X-13 has no setting for. To see X-13’s numbers "
    "instead, delete its last lines, which begin with #seasonlens.",
    brief="With choices that X-13 lacks",
)
OWN_CHOICES_DROPPED = NoteKind(
    "This file has been edited since Seasonlens wrote it, so its #seasonlens lines are passed over. It opens as X-13 "
    "reads it."
)
