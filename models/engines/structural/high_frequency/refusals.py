"""The options that have no meaning for weeks and days."""

from ....errors import InputError
from ....series.timeline import Timeline
from ....spec import HIGH_FREQUENCY_EFFECTS as EFFECTS
from ....spec import Spec

_BY_WEEKDAY = "Each weekday and holiday has an effect of its own here."
_DRIFTS = "Here the whole pattern drifts together."
_WHY_NOT = {
    "tested": "The day of the month is tested anyway, and the other effects shrink where they are not needed.",
    "stock": _BY_WEEKDAY,
    "weekdays": _BY_WEEKDAY,
    "calendar_test": "The other effects shrink where they are not needed.",
    "rules": "The official programs have no rules for them.",
    "model_span": "The effects drift, so they cannot be estimated on one span for another. Shorten the series instead.",
    "rescale": "Use keep_level instead.",
    "seasonal": _DRIFTS,
    "volatile_seasons": _DRIFTS,
}
_SEASONAL_OUTLIERS = ("SO", "SS", "SW")
_MONTHLY_REPAIRS = ("cumulated", "quarterly")


def not_applying(spec: Spec) -> dict[str, str]:
    """The options that were given and do not apply to weeks or days: each as it is to be named, with the reason."""
    usual = Spec()
    found = {name: why for name, why in _WHY_NOT.items() if getattr(spec, name) != getattr(usual, name)}
    if spec.rest_days is True:
        found["rest_days=True"] = _BY_WEEKDAY
    if spec.lam == "log-or-level":
        found['lam="log-or-level"'] = 'That test rests on an ARIMA model. Use lam="auto", or a number.'
    effects = f"Their calendar has {', '.join(map(repr, EFFECTS))}."
    found |= {f"The calendar effect {effect!r}": effects for effect in spec.calendar_effects if effect not in EFFECTS}
    kinds = [item[0] for item in spec.dated("outliers").given]
    found |= {f"An outlier of the kind {kind}": _DRIFTS for kind in kinds if kind in _SEASONAL_OUTLIERS}
    if spec.outlier_kinds == ("SO",):
        found["A search for seasonal changes"] = _DRIFTS
    repairs = [repair[0] for repair in spec.repairs if repair[0] in _MONTHLY_REPAIRS]
    return found | {f"The repair {repair!r}": "It is for months." for repair in repairs}


def check_options(timeline: Timeline, spec: Spec) -> None:
    for what, why in not_applying(spec).items():
        raise InputError(f"{what} does not apply to {timeline.adjective} series. {why}")
    if "holiday-weeks" in spec.calendar_effects and (timeline.unit == "day" or "holidays" not in spec.calendar_effects):
        raise InputError(
            '"holiday-weeks" goes with "holidays", for weeks. For days, "holidays" has the days beside them.'
        )
    if "holidays" in spec.calendar_effects and spec.country in (None, "none"):
        raise InputError('The effect of public holidays needs a country, such as country="DE".')
