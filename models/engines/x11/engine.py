"""X-11 as an engine. The ARIMA engine fits the model, and X-11's moving averages split the series."""

from types import MappingProxyType

from ...errors import InputError
from ...fitting.choices import Choices
from ...fitting.model import Fit, Model
from ...fitting.sample import Held
from ...notes import BLENDED, BORROWED_BAND, RATIOS
from ...series.timeline import Timeline
from ...spec import Spec
from ...wording import listed
from ..arima.engine import ArimaEngine
from ..arima.options import ArimaOptions
from ..arima.presets import AS_OFFICIAL_PROGRAMS
from .extraction import X11Extraction
from .options import X11Options


class X11Engine(ArimaEngine):
    name = "x11"
    label = "X-11"
    about = "X-11 splits the series with moving averages, as many statistical offices do."
    options = (ArimaOptions, X11Options)
    presets = MappingProxyType(
        {
            "x13": {
                "method": name,
                "lam": "log-or-level",
                "x11_mode": "multiplicative",
                "outlier_threshold": 3.9,  # X-13's own runs from 3.7 for five years of months to 4.1 for thirty
                "calendar_test": "aic",
                "rest_days": True,
                "refined": False,
                "keep_level": False,
                "disrupted": "none",
                "zeros": "keep",
            },
            # What every specification file takes for granted. It goes with any method.
            "x13-rules": AS_OFFICIAL_PROGRAMS | {"rules": "x13"},
        }
    )

    def serves(self, timeline: Timeline) -> bool:
        """Its filters and their tables are for months and quarters alone."""
        return timeline.frequency in (4, 12)

    def held(self, spec: Spec) -> Held | None:
        return Held(0.0, RATIOS()) if spec.of(X11Options).multiplies else None

    def start(self, model: Model) -> Model:
        spec, options = model.spec, model.spec.of(X11Options)
        if options.multiplies and model.family.takes_any_value:
            raise InputError(
                "The multiplicative form of X-11 needs positive values, and a balance has no ratios. "
                'Use x11_mode="additive".'
            )
        if options.multiplies and not spec.is_automatic and spec.lam != 0:
            raise InputError('The multiplicative form of X-11 is for λ = 0 only. Use x11_mode="additive" at another λ.')
        if (longest := max(options.trend_filters or [0])) > len(model.series):
            raise InputError(f"A trend filter of {longest} terms is longer than the series. Choose a shorter one.")
        if len(options.filters_by_season) not in (0, model.series.period):
            raise InputError(f"Give one seasonal filter, or one for each of the {model.series.period} seasons.")
        return super().start(model)

    def finish(self, choices: Choices) -> Choices:
        """The filters are chosen last, since they have no bearing on the fit."""
        if (
            choices.lam != 0 and choices.model.spec.of(X11Options).multiplies
        ):  # the test of logs against levels chose levels
            choices = choices.corrected(x11_mode="additive")
        if not (left_open := choices.model.spec.left_open(["seasonal_filter", "trend_filter"])):
            return choices
        tables = self.decompose(choices.fit).tables
        chosen = {"seasonal_filter": tables.seasonal_filters, "trend_filter": tables.trend_filters}
        return choices.corrected(**{name: chosen[name] for name in left_open})

    def describe(self, model: Model) -> str:
        options = model.spec.of(X11Options)
        seasonal, trend = options.seasonal_filters[-1] or "automatic", (options.trend_filters or ["automatic"])[-1]
        names = listed(sorted(set(seasonal)) if isinstance(seasonal, tuple) else [seasonal])
        filters = f"{names.replace('x', '×')} seasonal and {trend}-term trend filters"
        return f"{options.x11_mode} X-11 method with {filters} and an {model.fitter.description}"

    def decompose(self, fit: Fit, horizon: int = 0) -> X11Extraction:
        of_mode = {"multiplicative": [RATIOS()], "blended": [BLENDED()] * (not fit.model.family.takes_any_value)}
        notes = [BORROWED_BAND(), *of_mode.get(fit.model.spec.of(X11Options).x11_mode, [])]
        return X11Extraction(fit, super().decompose(fit, horizon).form, horizon, notes)


X11 = X11Engine()
