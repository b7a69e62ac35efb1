"""The uncertainty of a decomposition: the papers' plug-in kind, or with the error in λ and the parameters too."""

from dataclasses import dataclass, replace

from ..families.back import BandedEstimate, back_transform
from ..fitting.extraction import LEVELS, Component
from ..fitting.profile import Profile
from ..lazy import lazy
from ..notes import FULL_BAND, PLUG_IN_BAND, Note
from ..statespace.smoother import Smoothed
from .decomposition import Decomposition
from .plausible import PlausibleFits, plausible_for


@dataclass(frozen=True, eq=False)
class Bands:
    """Whatever shows a band or a standard error reads it here. The estimates are the decomposition's own."""

    decomposition: Decomposition
    plausible: PlausibleFits | None = None  # without them, the bands are the plug-in ones

    @classmethod
    def as_asked(cls, decomposition: Decomposition, profile: Profile) -> "Bands":
        if profile.model.spec.uncertainty != "full":
            return cls(decomposition)
        plausible, horizon = plausible_for(profile), decomposition.horizon
        return cls(decomposition, replace(plausible, horizon=horizon) if horizon else plausible)

    @property
    def plug_in(self) -> "Bands":
        return Bands(self.decomposition)

    @property
    def meaning(self) -> Note:
        return FULL_BAND() if self.plausible else PLUG_IN_BAND()

    def smoothed(self, name: Component) -> Smoothed:
        """A component on the working scale, before any correction, with its mean squared error for a variance."""
        parts = self.decomposition
        return self.plausible.error_of(parts, name) if self.plausible else parts.smoothed(name)

    @lazy
    def sa(self) -> BandedEstimate:
        return self._widened("sa", self.decomposition.sa)

    @lazy
    def trend(self) -> BandedEstimate:
        return self._widened("trend", self.decomposition.trend).unknown_at(self.decomposition.has_no_trend)

    def whole(self, name: Component) -> BandedEstimate:
        """The series or the detrended series, in the original units."""
        return self._widened(name, self._taken_back(name, self.decomposition.smoothed(name)))

    def _widened(self, name: Component, own: BandedEstimate) -> BandedEstimate:
        return own.with_band_of(self._taken_back(name, self.smoothed(name))) if self.plausible else own

    def _taken_back(self, name: Component, smoothed: Smoothed) -> BandedEstimate:
        fit = self.decomposition.fit
        estimate = back_transform(smoothed.mean, smoothed.variance, fit.scale, band=fit.model.spec.band)
        return self.decomposition.corrections[name if name in LEVELS else "series"].of_estimate(estimate)
