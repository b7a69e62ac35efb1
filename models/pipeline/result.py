"""What an adjustment and a forecast have in common: the model that was fitted."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..spec import Kind, Order, Spec
from .model import Fit


@dataclass(frozen=True, eq=False)
class Result:
    """docs/library.md lists the attributes that are public."""

    fit: Fit

    @property
    def lam(self) -> float:
        return self.fit.scale.lam

    @property
    def spec(self) -> Spec:
        """The options with every automatic choice written out."""
        return self.fit.model.spec.replace(lam=self.lam)

    @property
    def parameters(self) -> dict[str, float]:
        return self.fit.parameters

    @property
    def outliers(self) -> list[tuple[Kind, pd.Period]]:
        periods = self.fit.model.series.periods()
        return [(kind, periods[position]) for kind, position in self.fit.model.outliers]

    @property
    def order(self) -> Order | None:
        order = self.fit.model.spec.order
        return None if order == "auto" else order

    @property
    def effects(self) -> pd.DataFrame:
        """The regression coefficients, on the Box-Cox scale."""
        estimate, columns, unit = self.fit.estimate, self.fit.model.design.columns, self.fit.scale.unit
        values = np.column_stack([unit * estimate.coefficients, unit * estimate.standard_errors, estimate.t_ratios])
        table = pd.DataFrame(values, index=[column.name for column in columns], columns=["estimate", "se", "t"])
        return table.assign(component=[column.role for column in columns])
