"""The ways back to the original scale, compared on one series as in Proietti and Riani's Table II."""

import numpy as np
import pandas as pd

from ...families.back import BandedEstimate, back_transform
from ...results.adjustment import Adjustment
from ...spec import Moments

METHOD_NAMES: dict[Moments, str] = {
    "integration": "Numerical integration",
    "exact": "Exact formula",
    "series": "Series expansion",
    "taylor": "Taylor’s approximation",
    "guerrero": "Guerrero’s approximation",
    "simulation": "Simulation smoother",
}


def compare_back_transforms(adjustment: Adjustment) -> tuple[str, pd.DataFrame]:
    """The reference method's name, and each other method's errors against it over the dates that have a mean."""
    parts, scale = adjustment.decomposition, adjustment.fit.scale
    sa = parts.smoothed("sa")

    def taken_back(method: Moments) -> BandedEstimate:
        errors = parts.errors["sa"] if method == "simulation" else None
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
