"""The terms and the regression effects as the arrays that the recursions take."""

from dataclasses import dataclass

import numpy as np

from ....lazy import lazy
from ....numerics.arrays import Floats, Ints, Mask
from ....numerics.rows import padded, zeros
from .recursions import Gains, filter_covariance, filter_means
from .terms import Term, parameter_names

# The variance of what is unknown, where an ordinary step has about one. Any more would lose digits in the smoother.
VAGUE = 1e6
# A transitory change is cut off here, before it becomes too small for the processor to be quick with.
_FADED = 1e-12
_SPIKES = 0  # the state that all spikes share, since no two meet


@dataclass(frozen=True, eq=False)
class States:
    """The spikes' state, then one for each term, then one for each other regressor."""

    terms: list[Term]
    regressors: Floats

    @lazy
    def names(self) -> list[str]:
        """Of the parameters."""
        return parameter_names(self.terms)

    @lazy
    def is_spike(self) -> Mask:
        """For each regressor."""
        return (np.count_nonzero(self.regressors, axis=0) == 1) & (self.regressors.sum(axis=0) == 1)

    @lazy
    def spike_dates(self) -> Ints:
        return self.regressors.argmax(axis=0)[self.is_spike]

    @property
    def of_terms(self) -> slice:
        return slice(1, 1 + len(self.terms))

    @property
    def of_regressors(self) -> slice:
        return slice(self.of_terms.stop, self.size)

    @lazy
    def size(self) -> int:
        return self.of_terms.stop + int((~self.is_spike).sum())

    @lazy
    def units(self) -> Floats:
        """Each regressor is divided by its range, so that `VAGUE` is as vague for all."""
        ranges = np.ptp(self.regressors[:, ~self.is_spike], axis=0)
        return np.where(ranges > 0, ranges, 1.0)

    @lazy
    def loadings(self) -> Floats:
        loadings = zeros(len(self.regressors), self.size)
        loadings[self.spike_dates, _SPIKES] = 1.0
        for k, term in enumerate(self.terms, self.of_terms.start):
            loadings[:, k] = term.loading
        others = self.regressors[:, ~self.is_spike] / self.units
        loadings[:, self.of_regressors] = np.where(np.abs(others) < _FADED, 0.0, others)
        return loadings

    @lazy
    def decays(self) -> Floats:
        decays = zeros(1, self.size) + 1.0
        decays[0, : self.of_terms.stop] = [0.0, *(term.decay for term in self.terms)]
        return decays

    @lazy
    def weights(self) -> Floats:
        """Of each parameter in each state's variance: at the start, and then in a step."""
        weights = np.zeros((2, self.size, len(self.names)))
        for k, term in enumerate(self.terms, self.of_terms.start):
            weights[:, k] = [[own.get(name, 0.0) for name in self.names] for own in (term.start, term.step)]
        return weights

    def variances(self, theta: Floats) -> Floats:
        starts, steps = variances = self.weights @ theta
        starts[[_SPIKES, self.place_of("level")]] = steps[_SPIKES] = starts[self.of_regressors] = VAGUE
        return variances

    @property
    def unknowns(self) -> int:
        """The first level, and the regression coefficients."""
        return 1 + self.regressors.shape[1]

    def place_of(self, name: str) -> int:
        return self.of_terms.start + [term.name for term in self.terms].index(name)

    def picking(self, parts: set[str], regressors: Mask) -> Floats:
        """A one for each state of a signal. The spikes are all in it, or none is."""
        terms = [term.part in parts for term in self.terms]
        return np.array([regressors[self.is_spike].any(), *terms, *regressors[~self.is_spike]], dtype=float)

    def signals(self, *picked: Floats) -> Floats:
        return padded(np.reshape(picked, (len(picked), self.size)))

    def gains(self, theta: Floats, observed: Mask, signals: Floats | None = None) -> Gains:
        starts, steps = self.variances(theta)
        signals = self.signals() if signals is None else signals
        return filter_covariance(
            self.loadings, self.decays, observed, self._absorbing(observed), starts, steps, signals
        )

    def _absorbing(self, observed: Mask) -> Ints:
        """An unknown is centred on the first value that shows it. Else a huge outlier would not be vague enough."""
        absorbing, dates = np.full(len(observed), -1), np.flatnonzero(observed)
        own = self.loadings[dates, self.of_regressors]
        for k, first in enumerate((own != 0).argmax(axis=0).tolist()):
            if own[first, k] == 1:
                absorbing[dates[first]] = self.of_regressors.start + k
        absorbing[dates[0]] = self.place_of("level")
        absorbing[self.spike_dates[observed[self.spike_dates]]] = _SPIKES
        return absorbing

    def filtered(self, gains: Gains, columns: Floats, signals: Floats | None = None) -> tuple[Floats, Floats, Floats]:
        signals = self.signals() if signals is None else signals
        return filter_means(self.loadings, self.decays, gains, padded(np.nan_to_num(columns)), signals)
