"""The forward search: how the evidence on λ changes as observations enter, best-fitting first."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd

from ...effects.design import Design
from ...effects.interventions import dates_of
from ...engines import as_structural
from ...engines.structural.estimation import maximise
from ...engines.structural.fitter import StructuralFitter
from ...engines.structural.high_frequency.fitter import HighFrequencyFitter
from ...engines.structural.likelihood import Problem
from ...errors import InputError
from ...fitting.model import Model
from ...lazy import lazy
from ...numerics.arrays import Floats, Ints, Mask
from ...presenting import Presented, Summary, short_name
from ...series.observations import Observations
from ...wording import number
from .blocks import Blocks
from .start import starting_subset
from .steps import Steps, run_search, score, spread_of

# The score's two-sided 99% limit.
SCORE_LIMIT = 2.58
USUAL_LAMBDAS = (-1.0, -0.5, 0.0, 0.5, 1.0)
_LAST_STEPS = 6


@dataclass(frozen=True, eq=False, repr=False)
class Search(Presented):
    """Everything is indexed by the size of the subset."""

    lam: float
    series: Observations
    start: Mask
    order: Ints  # the other dates, as they entered
    sizes: Ints  # of the subset at each step
    steps: Steps
    _design: Design
    _variance_names: tuple[str, ...]
    _unit: float
    _score_of: Callable[[Mask], float]  # of any subset

    @property
    def _index(self) -> pd.Index:
        return pd.Index(self.sizes, name="size")

    @property
    def score(self) -> pd.Series:
        """Positive where the subset wants a larger λ; beyond ±2.58 it rejects this one."""
        return pd.Series(self.steps.scores, index=self._index, name="score")

    @property
    def entered(self) -> pd.Series:
        """The period that made the subset each size, also where several join in one step."""
        sizes = pd.Index(self.sizes[0] + 1 + np.arange(len(self.order)), name="size")
        return pd.Series(self.series.periods()[self.order], index=sizes, name="entered")

    @lazy
    def counts(self) -> Ints:
        """How many of each season are in the subset: a row a step, and a column a season."""
        seasons = np.eye(self.series.season_count, dtype=int)[self.series.seasons()]
        counts = np.vstack([seasons[self.start].sum(axis=0), seasons[self.order]]).cumsum(axis=0)
        return counts[self.sizes - self.sizes[0]]

    @property
    def shortfalls(self) -> Floats:
        """Each count less the season's even share of the subset: below zero while it lags."""
        return self.counts - np.outer(self.sizes / self.sizes[-1], self.counts[-1])

    @property
    def season_counts(self) -> pd.DataFrame:
        return pd.DataFrame(self.counts, index=self._index, columns=self.series.season_names)

    def score_without(self, season: int) -> float:
        """The score of all the dates but those of one season, counted from zero."""
        entering = self.start.copy()
        entering[self.order] = True
        return self._score_of(entering & (self.series.seasons() != season))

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

    @property
    def _in_brief(self) -> str:
        end = f"the score ends at {number(self.steps.scores[-1])}"
        return f"{short_name(self.series.name)}, λ = {number(self.lam)}, structural model, {end}"

    def _summarise(self) -> Summary:
        score = self.steps.scores[-1]
        verdict = f"{'rejects' if abs(score) > SCORE_LIMIT else 'accepts'} λ = {number(self.lam)}"
        words = f"With every date in, the score is {number(score)}, which {verdict}: the limits are ±{SCORE_LIMIT}."
        last = pd.DataFrame({"entered": self.entered, "score": self.score}).tail(_LAST_STEPS)
        return Summary(f"Forward search of {self.series.name}", [words], {"The last dates to enter": last})


def is_searched_as_it_is(model: Model) -> bool:
    """The search always fits the structural model, which stands in for any other."""
    return isinstance(model.fitter, StructuralFitter | HighFrequencyFitter)


def search_model(model: Model, outliers_enter: bool) -> Model:
    """The structural model, without the passing outliers and the spans if the search is to reveal them."""
    if not outliers_enter:
        return as_structural(model)
    lasting = [outlier for outlier in model.outliers if outlier.is_lasting]
    return as_structural(model, disrupted=()).with_outliers(lasting)


def search(model: Model, lam: float, proportional: bool = False, outliers_enter: bool = True) -> Search:
    model = search_model(model, outliers_enter)
    if model.sample.held:
        raise InputError(f"The forward search cannot run: {model.sample.held.reason}")
    model.check_length()
    # A spike's column would absorb its date whole, so the date and the column can both be left out.
    values = model.modelled.values.copy()
    values[dates_of(model.outliers, "AO")] = np.nan
    design = model.with_outliers([outlier for outlier in model.outliers if outlier.kind != "AO"]).design
    priors, design = design.matrix @ design.priors, design.without(design.priors)
    scale, is_weighted = model.scale(lam), model.family.takes_any_value
    z, constructed, logs = scale.working(values) - priors, scale.constructed(values), scale.logs(values)
    if isinstance(model.fitter, HighFrequencyFitter):
        states = model.fitter.states(z, design.matrix)
        blocks = Blocks(states, np.column_stack([z, constructed]), logs, is_weighted, model.series.seasons())
        score_of = partial(_score_in_blocks, model.fitter, design.matrix, blocks.columns, logs, is_weighted)
        return Search(lam, model.series, *blocks.run(proportional), design, tuple(states.names), scale.unit, score_of)
    fitter = StructuralFitter(model.series, model.spec)
    problem = fitter.problem(design.matrix, z, constructed)
    start = starting_subset(problem, z, proportional)
    steps = run_search(problem, ~np.isnan(z), start, logs, bool(proportional), is_weighted, model.spec.refined is True)
    sizes, score_of = start.sum() + np.arange(len(steps.scores)), partial(_score_of, problem, logs, is_weighted)
    return Search(lam, model.series, start, steps.entered[1:], sizes, steps, design, fitter.names, scale.unit, score_of)


def _score_of(problem: Problem, logs: Floats, is_weighted: bool, dates: Mask) -> float:
    mean_log = logs[dates].mean()
    filtered = maximise(problem._replace(counts=dates))[1]
    return score(problem, filtered, mean_log, spread_of(logs, dates, mean_log) * is_weighted)


def _score_in_blocks(
    fitter: HighFrequencyFitter, regressors: Floats, columns: Floats, logs: Floats, is_weighted: bool, dates: Mask
) -> float:
    """The states are laid out anew, since they are too large to be kept with every search."""
    states = fitter.states(columns[:, 0], regressors)
    return Blocks(states, columns, logs, is_weighted, fitter.series.seasons()).score_of(dates)
