"""The forward search: how the evidence on λ changes as observations enter, best-fitting first."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...boxcox.transform import derivative
from ...effects.design import Design
from ...effects.outliers import LASTING
from ...errors import InputError
from ...fitting.model import Model
from ...numerics.arrays import Ints, Mask
from ...series.observations import Observations
from .engine import STRUCTURAL
from .fitter import StructuralFitter
from .search_start import starting_subset
from .search_steps import Steps, run_search

# The score's two-sided 99% limit.
SCORE_LIMIT = 2.58
USUAL_LAMBDAS = (-1.0, -0.5, 0.0, 0.5, 1.0)


@dataclass(frozen=True, eq=False)
class Search:
    """Everything is indexed by the size of the subset."""

    lam: float
    series: Observations
    start: Mask
    steps: Steps
    _design: Design
    _variance_names: tuple[str, ...]
    _unit: float

    @property
    def sizes(self) -> Ints:
        return self.start.sum() + np.arange(len(self.steps.scores))

    @property
    def _index(self) -> pd.Index:
        return pd.Index(self.sizes, name="size")

    @property
    def score(self) -> pd.Series:
        """Positive where the subset wants a larger λ; beyond ±2.58 it rejects this one."""
        return pd.Series(self.steps.scores, index=self._index, name="score")

    @property
    def entered(self) -> pd.Series:
        """The period that joined at each step after the first."""
        return pd.Series(self.series.periods()[self.steps.entered[1:]], index=self._index[1:], name="entered")

    @property
    def season_counts(self) -> pd.DataFrame:
        seasons = np.eye(self.series.period, dtype=int)[self.series.seasons()]
        added = np.vstack([seasons[self.start].sum(axis=0), seasons[self.steps.entered[1:]]])
        return pd.DataFrame(added.cumsum(axis=0), index=self._index, columns=self.series.season_names)

    @property
    def variances(self) -> pd.DataFrame:
        """On the Box-Cox scale."""
        names = list(self._variance_names)
        return pd.DataFrame(self.steps.variances[:, : len(names)] * self._unit**2, index=self._index, columns=names)

    @property
    def t_ratios(self) -> pd.DataFrame:
        """Of the calendar effects, level shifts and regressors; NaN while the subset cannot estimate one."""
        names = [column.name for column in self._design.columns]
        own = self.steps.t_ratios[:, self.steps.t_ratios.shape[1] - len(names) :]
        return pd.DataFrame(own, index=self._index, columns=names)


def is_searched_as_it_is(model: Model) -> bool:
    """The search always fits the structural model, which stands in for any other."""
    return isinstance(model.fitter, StructuralFitter)


def search_model(model: Model) -> Model:
    """The structural model without spikes, transitory changes and spans: the search is there to reveal them."""
    spec = model.spec.for_method(STRUCTURAL.name).replace(parameters=(), disrupted=())
    shifts = [outlier for outlier in model.outliers if outlier[0] in LASTING]
    return STRUCTURAL.model(model.series, spec).with_outliers(shifts)


def search(model: Model, lam: float, proportional: bool = False) -> Search:
    model = search_model(model)
    sample = model.sample
    if sample.obstacle:
        raise InputError(f"The forward search cannot run: {sample.obstacle}")
    model.check_length()
    fitter, scale = StructuralFitter(model.series, model.spec), model.scale(lam)
    relative, z = (sample.values + scale.shift) / scale.centre, model.working(lam)
    problem = fitter.problem(model.design.matrix, z, derivative(relative, lam))
    start = starting_subset(problem, z, proportional)
    steps = run_search(problem, sample.observed, start, np.log(relative), bool(proportional))
    return Search(lam, model.series, start, steps, model.design, fitter.names, scale.unit)
