"""Joint draws of the parts' estimation errors, for the band of their weighted sum."""

from collections.abc import Sequence
from functools import partial

import numpy as np
import pandas as pd

from ...fitting.model import Fit
from ...numerics.arrays import Floats
from ...results.decomposition import Decomposition
from ...statespace.model import symmetric_root

_MOST_STORED_ERRORS = 3_000_000
_MOST_SHOCKS_AT_ONCE = 3_000_000
_FEWEST_DRAWS = 100


def residual_correlation(fits: Sequence[Fit]) -> Floats:
    correlation = pd.DataFrame(np.column_stack([fit.residuals for fit in fits])).corr().fillna(0.0).to_numpy(copy=True)
    np.fill_diagonal(correlation, 1.0)
    return correlation


def standardised_errors(parts: Sequence[Decomposition], draws: int, seed: int) -> np.ndarray:
    """Errors of each part's adjusted series at unit variance, by part, date and draw.

    Parts move together, so every kind of shock is correlated across parts as their residuals are.
    """
    fits = [part.fit for part in parts]
    n, period = len(fits[0].z), fits[0].model.series.period
    draws = max(min(draws, _MOST_STORED_ERRORS // (len(fits) * n)), min(draws, _FEWEST_DRAWS))
    batch = max(_MOST_SHOCKS_AT_ONCE // (len(fits) * n * period) // 8, 1) * 8
    mixing = symmetric_root(residual_correlation(fits))
    mixing /= np.linalg.norm(mixing, axis=1, keepdims=True)
    generator, errors = np.random.default_rng(seed), np.empty((len(fits), n, draws), dtype=np.float32)
    shocks: dict[tuple[str, tuple[int, ...]], Floats] = {}

    def normal(part: int, source: str, shape: tuple[int, ...]) -> Floats:
        if (source, shape) not in shocks:
            shocks[source, shape] = np.tensordot(mixing, generator.standard_normal((len(fits), *shape)), 1)
        return shocks[source, shape][part]

    for first in range(0, draws, batch):
        shocks.clear()
        size = min(batch, draws - first)
        for k, part in enumerate(parts):
            errors[k, :, first : first + size] = part.extraction.simulate_errors(("sa",), size, partial(normal, k))[0]
    # The variances are known exactly, so only the correlations are left to chance.
    return errors / np.maximum(np.sqrt((errors**2).mean(axis=2, keepdims=True)), 1e-20)
