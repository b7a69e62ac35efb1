"""The ways back to the original scale, compared on one series as in Proietti and Riani's Table II."""

from dataclasses import replace

import numpy as np
import pandas as pd

from ...families.back import BandedEstimate, back_transform
from ...numerics.arrays import Floats
from ...results.adjustment import Adjustment
from ...results.decomposition import Decomposition
from ...spec import Moments

METHOD_NAMES: dict[Moments, str] = {
    "integration": "Numerical integration",
    "exact": "Exact formula",
    "series": "Series expansion",
    "taylor": "Taylor’s approximation",
    "guerrero": "Guerrero’s approximation",
    "simulation": "Simulation smoother",
}
# A draw of weeks or days is slow, and the errors are averaged over many more dates. So this many values will do.
_SIMULATED_DAYS, _FEWEST_DRAWS = 300_000, 100


def _simulated_errors(parts: Decomposition) -> Floats:
    model = parts.fit.model
    if model.series.is_high_frequency and model.spec.moments != "simulation":
        draws = min(model.spec.draws, max(_SIMULATED_DAYS // len(model.series), _FEWEST_DRAWS))
        parts = Decomposition(replace(parts.fit, model=model.changed(draws=draws)))
    return parts.errors["sa"]


def compare_back_transforms(adjustment: Adjustment) -> tuple[str, pd.DataFrame]:
    """The reference method's name, and each other method's errors against it over the dates that have a mean."""
    parts, scale = adjustment.decomposition, adjustment.fit.scale
    sa = parts.smoothed("sa")

    def taken_back(method: Moments) -> BandedEstimate:
        errors = _simulated_errors(parts) if method == "simulation" else None
        return parts.corrections["sa"].of_estimate(back_transform(sa.mean, sa.variance, scale, method, errors=errors))

    summaries = {method: taken_back(method) for method in METHOD_NAMES if method in scale.methods}
    best: Moments = "exact" if "exact" in summaries else "integration"
    reference = summaries.pop(best)
    usable = ~reference.no_mean
    estimates = {"Median (no correction)": reference.median} | {METHOD_NAMES[m]: s.mean for m, s in summaries.items()}
    errors = pd.DataFrame({name: values[usable] - reference.mean[usable] for name, values in estimates.items()})
    with np.errstate(divide="ignore", invalid="ignore"):
        relative = errors.abs().div(np.abs(reference.mean[usable]), axis=0)
    table = {"mean_error": errors.mean(), "mse": (errors**2).mean(), "mae": errors.abs().mean()}
    return METHOD_NAMES[best], pd.DataFrame(table | {"mape": 100 * relative.mean()})
