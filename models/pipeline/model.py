"""A series with an explicit specification: all that stays fixed while λ moves."""

from collections.abc import Sequence
from copy import copy
from dataclasses import dataclass, field, replace
from typing import Any, cast

import numpy as np

from ..arima.engine import ArimaEngine
from ..boxcox.transform import Scale
from ..effects.design import Design, build_design
from ..effects.outliers import locate
from ..engine import Engine, Estimate
from ..errors import InputError
from ..lazy import lazy
from ..numerics.arrays import Floats, Mask
from ..numerics.regression import leverages
from ..series.observations import Observations
from ..spec import Kind, Spec
from ..statespace.smoother import Signal, Smoother
from ..structural.engine import StructuralEngine
from .evidence import Evidence

_REMEMBERED_FITS = 200


@dataclass(frozen=True, eq=False)
class Model:
    series: Observations
    spec: Spec
    notes: tuple[str, ...] = ()  # on the choices that made it
    asked: Spec | None = None  # the specification before it was resolved
    evidence: Evidence = field(default_factory=Evidence)
    _estimates: dict[float, Estimate] = field(default_factory=dict, init=False, repr=False)

    def changed(self, **changes: Any) -> "Model":
        if all(getattr(self.spec, name) == value for name, value in changes.items()):
            return self
        spec = self.spec.replace(**changes)
        return self if vars(spec) == vars(self.spec) else replace(self, spec=spec)

    def at(self, lam: float) -> "Model":
        return self._relabelled(spec=self.spec.replace(lam=lam))

    def given(self, **tests: Any) -> "Model":
        return self._relabelled(evidence=replace(self.evidence, **tests))

    def noting(self, *notes: str) -> "Model":
        return self._relabelled(notes=(*self.notes, *notes))

    def _relabelled(self, **fields: Any) -> "Model":
        """A change that alters no fit, so all that has been computed carries over."""
        model = copy(self)
        vars(model).update(fields)
        return model

    @property
    def lam(self) -> float:
        """The λ at which the automatic choices were made."""
        return float(self.spec.lam)

    @lazy
    def engine(self) -> Engine:
        return (ArimaEngine if self.spec.method == "arima" else StructuralEngine)(self.series, self.spec)

    @lazy
    def values(self) -> Floats:
        """The series as the model sees it, NaN where missing."""
        values = self.series.values
        return np.where(values == 0, np.nan, values) if self.spec.zeros == "missing" else values

    @lazy
    def observed(self) -> Mask:
        return ~np.isnan(self.values)

    @lazy
    def obstacle(self) -> str | None:
        """Why no λ but 1 can be used, if that is so."""
        faults = np.flatnonzero(self.values + self.spec.shift <= 0)
        if not len(faults):
            return None
        zeros_only = not self.spec.shift and (self.values[faults] == 0).all()
        return (
            "the transformation needs positive values, and the series is "
            f"{'zero' if zeros_only else 'zero or negative'} "
            f"in {self.series.spoken_list(faults)}. Add a constant{', or treat zeros as missing' * bool(zeros_only)}, "
            "to set λ free."
        )

    @lazy
    def _full_design(self) -> tuple[Design, Mask]:
        design = build_design(self.series, self.spec, len(self.series))
        return design, design.estimable(self.observed, self.engine.deterministic(len(self.series)))

    @lazy
    def design(self) -> Design:
        design, estimable = self._full_design
        return design.keep(estimable)

    def design_ahead(self, horizon: int) -> Design:
        if not horizon:
            return self.design
        return build_design(self.series, self.spec, len(self.series) + horizon).keep(self._full_design[1])

    @property
    def left_out(self) -> list[str]:
        """The effects that were asked for and that this series cannot estimate."""
        design, estimable = self._full_design
        return [column.name for column in design.keep(~estimable).columns]

    @property
    def listed_outliers(self) -> list[tuple[Kind, int]]:
        listed = () if self.spec.outliers == "auto" else self.spec.outliers
        return [(kind, position) for position, kind in locate(listed, self.series)]

    @property
    def outliers(self) -> list[tuple[Kind, int]]:
        """Those of the listed ones that can be estimated, in date order."""
        return [(cast(Kind, c.source), c.position) for c in self.design.columns if c.position is not None]

    @property
    def has_many_outliers(self) -> bool:
        """More than one observation in twenty, which suggests that the model is at fault."""
        return len(self.outliers) > max(self.observed.sum() / 20, 2)

    @lazy
    def room(self) -> int:
        """How many more regression effects the series could bear."""
        fixed = self.engine.deterministic(len(self.series)).shape[1] + len(self.design.columns)
        return int(self.observed.sum()) - fixed - self.engine.fewest_spare_observations

    @lazy
    def counted(self) -> Mask:
        """The observations that say something about λ: present, and not absorbed whole by an outlier."""
        counted = self.observed.copy()
        if (special := self.design.of("AO", "LS", "TC", "user")).any():
            counted[counted] = leverages(self.design.matrix[counted][:, special]) < 1 - 1e-8
        return counted

    @lazy
    def centre(self) -> float:
        """The geometric mean, or for a series that has none, a number of the series' own size."""
        if self.obstacle:
            return float(np.nanmean(np.abs(self.values + self.spec.shift)))
        counted = self.counted.copy()
        if self.spec.estimator == "classical":  # Ansley leaves out the observations that differencing uses up
            counted[: self.engine.deterministic(len(counted)).shape[1]] = False
        return float(np.exp(np.log(self.values[counted] + self.spec.shift).mean()))

    def scale(self, lam: float) -> Scale:
        if lam != 1 and self.obstacle:
            raise InputError(f"λ = {lam:g} cannot be used: {self.obstacle}")
        return Scale(lam, self.centre, self.spec.shift)

    @property
    def long_enough(self) -> bool:
        return self.room >= 0

    def check_length(self) -> None:
        if not self.long_enough:
            n, effects = self.observed.sum(), len(self.design.columns)
            raise InputError(
                f"The series is too short for the {self.engine.description} with {effects} regression effects: "
                f"it has {n} observations and needs {n - self.room}. Use a simpler model, or fewer calendar "
                "effects, outliers or regressors."
            )

    def fit(self, lam: float, start: Estimate | None = None) -> "Fit":
        """Estimate at one λ. A `start` makes it quicker, but then it may stop at a lower peak."""
        self.check_length()
        scale = self.scale(lam)
        z = scale.working(self.values)
        estimate = self._estimates.get(lam) or self.engine.estimate(z, self.design.matrix, start)
        if start is None and len(self._estimates) < _REMEMBERED_FITS:
            self._estimates[lam] = estimate
        return Fit(self, scale, z, estimate)


@dataclass(frozen=True, eq=False)
class Fit:
    model: Model
    scale: Scale
    z: Floats
    estimate: Estimate

    @property
    def parameters(self) -> dict[str, float]:
        return self.model.engine.parameters(self.estimate, self.scale.unit)

    @property
    def linearised(self) -> Floats:
        """z without its calendar effects, outliers and regressors."""
        design = self.model.design
        return self.z - design.matrix @ (self.estimate.coefficients * ~design.of("constant"))

    @property
    def fault(self) -> str | None:
        if self.estimate.converged:
            return None
        return (
            f"The {self.model.engine.description} did not converge. That usually means that it has more terms than "
            "the series can determine: try lower orders, or the airline model (0,1,1)(0,1,1)."
        )

    def check_converged(self) -> None:
        """An order that was asked for is refused; for one that was chosen, a note has to do."""
        if self.fault and (self.model.asked or self.model.spec).order != "auto":
            raise InputError(self.fault)

    def extended(self, horizon: int) -> Floats:
        return np.concatenate([self.z, np.full(horizon, np.nan)])

    def smoother(self, horizon: int = 0, signals: Sequence[Signal] = ()) -> Smoother:
        """The smoother of the series as a whole, for residuals, outlier tests and forecasts."""
        form, regressors = (self.model.engine.series_form(self.estimate), self.model.design_ahead(horizon).matrix)
        return Smoother(form, self.estimate.scale, self.extended(horizon), regressors, signals)

    @lazy
    def residuals(self) -> Floats:
        return self.smoother().residuals()
