"""The profile likelihood of λ: its top and its 95% interval."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd
import scipy  # which loads a sub-package on first use, and so keeps the start quick

from ..lazy import lazy
from ..limits import LAMBDA_MAX, LAMBDA_MIN
from ..notes import BEST_AT_EDGE, FLAT_PROFILE, HELD, INTERVAL_AT_EDGE, Note, sentences
from ..numerics.threads import side_by_side
from ..presenting import Presented, Summary, short_name
from ..wording import number
from .along_lambda import COARSE_STEPS, DROP, GRID, QUARTER_STEPS, Z95, Loglik, Ridge, distance, interval_of, top_of
from .fitter import Estimate, Peak
from .model import Fit, Model

# Two fits closer than this would tell a spline nothing but their rounding error.
_DISTINCT = 0.004
# Enough for the slider's steps and the search for the top, and a bound on what a server holds.
_REMEMBERED_FITS = 200
# A climb in λ starts between the log and the level. With a standard error below this the likelihood is near enough
# to a parabola, and a λ that lies this many of them away is rejected without a fit of its own.
_FIRST_LAMBDA, _SHARP, _FAR = 0.3, 0.15, 5.0
_MOST_STEPS_TO_AN_END, _NEAR_THE_END = 4, 0.03
# A ridge is followed outwards from here. Two fits are of the same peak if their log-likelihoods are this close.
_MIDDLE, _SAME_PEAK = 0.5, 1e-6
# A profile that accepts this many of the coarse steps is so flat that a slightly higher peak could move its top far.
_FLAT_STEPS = 3


@dataclass(frozen=True, eq=False, repr=False)
class Profile(Presented):
    """A model's fits along λ. Every other parameter is re-estimated at each; calendar effects and outliers stay."""

    model: Model
    _estimates: dict[float, Estimate] = field(default_factory=dict, init=False, repr=False)

    def fit(self, lam: float) -> Fit:
        """It depends on the model and λ alone, so the page, the library and the command line agree."""
        if lam in self._estimates:
            return Fit(self.model, self.model.scale(lam), self.model.working(lam), self._estimates[lam])
        fit = self.model.fit_beside(self._peak, lam) if self._peak else self.model.fit(lam)
        if len(self._estimates) < _REMEMBERED_FITS:
            self._estimates[lam] = fit.estimate
        return fit

    def reused_for(self, model: Model) -> "Profile":
        """For a model that differs only in how its results are corrected, and so has the same fits."""
        profile = Profile(model)
        profile._estimates.update(self._estimates)
        vars(profile).update({name: vars(self)[name] for name in ("_peak", "_summit", "_ends") if name in vars(self)})
        return profile

    def loglik(self, lam: float) -> float:
        return (self._estimates.get(lam) or self.fit(float(lam)).estimate).loglik

    @lazy
    def estimate(self) -> float:
        """The maximum-likelihood λ; but a balance keeps λ = 1 unless that is rejected."""
        usual = self.model.family.usual_lambda
        return self.top if usual is None or self.rejects(usual) else usual

    @property
    def is_estimated(self) -> bool:
        return not self.model.sample.held and self.estimate != self.model.family.usual_lambda

    @lazy
    def _peak(self) -> Peak | None:
        """If the fitter can climb to it, every fit starts from there."""
        return None if self.model.sample.held else self.model.peak(_FIRST_LAMBDA)

    @property
    def sharp_peak(self) -> Peak | None:
        """For a long series, that one climb takes the place of some thirty fits."""
        return self._peak if self._peak and self._peak.standard_error < _SHARP else None

    @lazy
    def top(self) -> float:
        """Where the likelihood is highest within the range, or 1 for a series that permits no other λ."""
        if self.model.sample.held:
            return 1.0
        if self.sharp_peak:
            return round(self.sharp_peak.lam, 4) + 0.0
        return self._summit[0]

    @lazy
    def _summit(self) -> tuple[float, Ridge | None]:
        """The top, and the ridge that leads to it. There is none if it is flat, or is not of the highest peak there."""
        if self._peak:
            side_by_side(self.loglik, COARSE_STEPS)
            return top_of(self.loglik), None
        ridge = Ridge(self.model.fit_from, {_MIDDLE: self.fit(_MIDDLE).estimate})
        outwards = sorted(COARSE_STEPS.tolist(), key=lambda lam: abs(lam - _MIDDLE))
        logliks = sorted((ridge.loglik(lam) for lam in outwards), reverse=True)
        if logliks[0] - logliks[_FLAT_STEPS - 1] > DROP and self._agrees(ridge, top := top_of(ridge.loglik)):
            return top, ridge
        return top_of(self.loglik), None

    def _agrees(self, ridge: Ridge, *lambdas: float) -> bool:
        return all(abs(ridge.loglik(lam) - self.loglik(lam)) < _SAME_PEAK for lam in lambdas)

    @property
    def cutoff(self) -> float:
        """Values of λ whose log-likelihood is lower than this are rejected at the 5% level."""
        return self.loglik(self.top) - DROP

    def rejects(self, lam: float) -> bool:
        return self._is_far(lam) or self.loglik(lam) < self.cutoff

    def _is_far(self, lam: float) -> bool:
        if self.sharp_peak:
            return abs(lam - self.top) > _FAR * self.sharp_peak.standard_error
        ridge = None if self.model.sample.held else self._summit[1]
        return ridge is not None and lam in ridge.estimates and distance(ridge.loglik, self.top, lam) > _FAR

    def distance(self, lam: float) -> float:
        return distance(self.loglik, self.top, lam)

    @lazy
    def interval(self) -> tuple[float, float]:
        """The 95% interval; an end that lies beyond the range is given as the range's edge."""
        if self.sharp_peak:
            low, high = side_by_side(self._end_near, np.array([-1, 1]) * Z95 * self.sharp_peak.standard_error)
            return low, high
        return self._ends[0]

    @lazy
    def _ends(self) -> tuple[tuple[float, float], Loglik | None]:
        """The interval, and the ridge's likelihood if that holds at both its ends."""
        if not self.model.sample.held and (ridge := self._summit[1]):
            # A copy, so that the starts are the same whatever another thread has asked for meanwhile.
            ridge = ridge.copy()
            if self._agrees(ridge, *(ends := interval_of(ridge.loglik, self.top))):
                return ends, ridge.loglik
        return interval_of(self.loglik, self.top), None

    @property
    def landmarks(self) -> dict[float, float]:
        """The distance from the top, with its sign, at each λ that the interval was found from; in rising order."""
        loglik, knots = self._ends[1] or self.loglik, np.union1d(COARSE_STEPS, [self.top, *self.interval]).tolist()
        return {lam: np.sign(lam - self.top) * distance(loglik, self.top, lam) for lam in knots}

    def _end_near(self, reach: float) -> float:
        """The distance is so nearly straight that a step or two along it find the end."""
        for _ in range(_MOST_STEPS_TO_AN_END):
            lam = float(np.clip(self.top + reach, LAMBDA_MIN, LAMBDA_MAX))
            ratio = Z95 / max(self.distance(lam), Z95 / 2)
            reach = (lam - self.top) * ratio
            if abs(ratio - 1) < _NEAR_THE_END:
                break
        return float(np.clip(self.top + reach, LAMBDA_MIN, LAMBDA_MAX))

    @lazy
    def curve(self) -> pd.Series:
        """The log-likelihood in steps of 0.05, measured from its top."""
        values = np.array([self.loglik(lam) for lam in GRID]) - self.loglik(self.top)
        return pd.Series(values, index=pd.Index(GRID, name="lam"), name="loglik")

    @lazy
    def outline(self) -> pd.Series:
        """The same for drawing: a spline through fits around the top and at every quarter step of λ.

        It takes a third of the fits, and has points enough across the interval, however narrow that is.
        """
        low, high = self.interval
        knots: list[float] = []
        shoulders = np.clip(self.top + np.array([-1, -0.25, 0.25, 1]) * (high - low), LAMBDA_MIN, LAMBDA_MAX)
        for lam in (self.top, low, high, *QUARTER_STEPS.tolist(), *shoulders.tolist()):
            knots += [lam] if all(abs(lam - knot) > min(_DISTINCT, (high - low) / 8) for knot in knots) else []
        knots.sort()
        spline = scipy.interpolate.CubicSpline(knots, [self.loglik(lam) - self.loglik(self.top) for lam in knots])
        near = self.top + (high - low) * np.linspace(-2, 2, 41)
        lambdas = np.union1d(GRID, near[(near > LAMBDA_MIN) & (near < LAMBDA_MAX)])
        return pd.Series(np.minimum(spline(lambdas), 0.0), index=lambdas)

    @property
    def remarks(self) -> list[Note]:
        if self.model.sample.held:
            return []
        edges = [edge for edge in (LAMBDA_MIN, LAMBDA_MAX) if not self.rejects(edge)]
        if len(edges) == 2:
            return [FLAT_PROFILE()]
        return [(BEST_AT_EDGE if self.estimate == edge else INTERVAL_AT_EDGE)(edge=number(edge)) for edge in edges]

    @property
    def notes(self) -> list[str]:
        return sentences(self.remarks)

    @property
    def favoured(self) -> str:
        """The best λ and its interval, in a sentence. Where the powers have no names, it also says what they mean."""
        if held := self.model.sample.held:
            return str(HELD(reason=held.reason))
        return f"{self._best}." if self.model.family.words.is_named else f"{self._best}. {self._verdict}"

    @property
    def finding(self) -> str:
        words = self.model.family.words
        if self.model.sample.held or not words.is_named:
            return self.favoured
        nearest = min(words.powers, key=lambda power: abs(power - self.estimate))
        near = f", close to {words.powers[nearest]}"
        if self.rejects(nearest):
            near = f"; the nearest simple power, {words.powers[nearest]}, is outside that"
        return f"{self._best}{near}. {self._verdict}"

    @property
    def _best(self) -> str:
        best, (low, high) = number(self.estimate), map(number, self.interval)
        verb = "favour" if self.is_estimated else "accept"
        return f"The data {verb} λ = {best}{self.model.family.words.on} (95%: {low} to {high})"

    @property
    def _verdict(self) -> str:
        return self.model.family.words.verdicts[self.rejects(0.0), self.rejects(1.0)]

    @property
    def _in_brief(self) -> str:
        low, high = map(number, self.interval)
        name, model = short_name(self.model.series.name), self.model.fitter.description
        return f"{name}, λ = {number(self.estimate)} (95%: {low} to {high}), {model}"

    def _summarise(self) -> Summary:
        top = self.loglik(self.top)
        rows = {lam: (self.loglik(lam) - top, self.rejects(lam)) for lam in COARSE_STEPS.tolist()}
        table = pd.DataFrame.from_dict(rows, "index", columns=["log-likelihood", "rejected"]).rename_axis("λ")
        words = [self.finding, f"The model is the {self.model.fitter.description}.", *self.notes]
        return Summary(f"Profile likelihood of λ for {self.model.series.name}", words, {"Against its top": table})
