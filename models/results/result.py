"""What an adjustment and a forecast have in common: the model that was fitted."""

import reprlib
from abc import abstractmethod
from dataclasses import dataclass, field, replace
from numbers import Real
from typing import Any, Self

import numpy as np
import pandas as pd

from ..effects.design import Column
from ..engines import engine_of
from ..engines.arima.options import ArimaOptions, Order
from ..errors import InputError
from ..fitting.choices import Choices
from ..fitting.fitter import OwnEffect
from ..fitting.model import Fit, Model
from ..fitting.sample import Held
from ..lazy import lazy
from ..limits import LAMBDA_MAX, LAMBDA_MIN, LAMBDA_RANGE
from ..notes import Note, sentences
from ..presenting import Presented, short_name
from ..series.observations import Observations
from ..spec import Spec
from ..wording import number


@dataclass(frozen=True, eq=False, repr=False)
class Result(Presented):
    """docs/library.md lists the attributes that are public."""

    choices: Choices
    lam: float
    moved: bool = field(default=False, kw_only=True)  # whether λ was set by hand, after the choices were made

    def at(self, lam: float) -> Self:
        """The same analysis at another λ. Every other choice stays, so what changes is the effect of λ alone.

        Examples
        --------
        >>> import seasonlens as sl
        >>> result = sl.adjust(sl.example("air_passengers")["passengers"])
        >>> result.at(0.5).outliers == result.outliers
        True
        """
        if isinstance(lam, bool) or not isinstance(lam, Real) or not LAMBDA_MIN <= float(lam) <= LAMBDA_MAX:
            raise InputError(f"lam must be a number {LAMBDA_RANGE}, not {reprlib.repr(lam)}.")
        if self.held:
            self.held.check(lam)
        return replace(self, lam=float(lam), moved=True)

    @lazy
    def fit(self) -> Fit:
        return self.choices.profile.fit(self.lam)

    @property
    def model(self) -> Model:
        return self.choices.model

    @property
    def series(self) -> Observations:
        return self.model.series

    @property
    def held(self) -> Held | None:
        """Why λ cannot move, if it cannot."""
        return engine_of(self.model.spec).held(self.model.spec) or self.model.sample.held

    def permitted(self, lam: float) -> float:
        """The λ that can be used when this one is wanted."""
        return self.held.lam if self.held else lam

    @property
    @abstractmethod
    def remarks(self) -> list[Note]:
        """The notes as data."""

    @property
    def description(self) -> str:
        """The method and its model."""
        return self.model.fitter.description

    @property
    def _in_brief(self) -> str:
        series = self.series
        return f"{short_name(series.name)}, {series.extent}, λ = {number(self.lam)}, {self.description}"

    @property
    def _estimates(self) -> dict[str, pd.DataFrame]:
        return {"Parameters": pd.Series(self.parameters).to_frame("estimate"), "Calendar and outliers": self.effects}

    @property
    def notes(self) -> list[str]:
        return sentences(self.remarks)

    @property
    def spec(self) -> Spec:
        """The options with every automatic choice written out."""
        return self.model.spec.replace(lam=self.lam)

    @property
    def parameters(self) -> dict[str, float]:
        return self.fit.parameters

    @property
    def outliers(self) -> list[tuple[Any, ...]]:
        """Each one's kind and date; and then its last date or its rate of decay, if it has one."""
        periods = self.series.periods()
        return [
            (each.kind, *(periods[t] for t in (each.position, each.last) if t is not None), *filter(None, [each.rate]))
            for each in self.model.outliers
        ]

    @property
    def disrupted(self) -> list[tuple[pd.Period, pd.Period]]:
        """The first and last date of each disrupted span."""
        periods = self.series.periods()
        return [(periods[span[0]], periods[span[-1]]) for span in self.model.sample.spans]

    @property
    def country(self) -> str | None:
        """The code of the country that was given, or whose public holidays were found in the data."""
        return self.model.spec.country

    @property
    def order(self) -> Order | None:
        order = self.model.spec.of(ArimaOptions).order
        return None if order == "auto" else order

    @property
    def effects(self) -> pd.DataFrame:
        """The regression coefficients, on the Box-Cox scale. An effect that drifts is given as it stands at the end."""
        estimate, columns, unit = self.fit.estimate, self.model.design.columns, self.fit.scale.unit
        values = np.column_stack([unit * estimate.coefficients, unit * estimate.standard_errors, estimate.t_ratios])
        values[self.model.design.priors, 2] = np.nan  # a prior is not estimated
        own = self.model.fitter.own_effects(estimate)
        pairs = unit * np.reshape([(each.value, each.standard_error) for each in own], (-1, 2))
        ratios = np.divide(pairs[:, 0], pairs[:, 1], out=np.zeros(len(own)), where=pairs[:, 1] > 0)
        values = np.vstack([np.column_stack([pairs, ratios]), values])
        effects: list[OwnEffect | Column] = [*own, *columns]
        table = pd.DataFrame(values, index=[each.name for each in effects], columns=["estimate", "se", "t"])
        return table.assign(component=[each.role for each in effects])
