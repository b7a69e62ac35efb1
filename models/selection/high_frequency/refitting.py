"""One more fit, from the last."""

from ...fitting.model import Fit, Model

# In a test, a wild value counts as this many standard deviations, so that one outage cannot pass for an effect.
WILDEST = 4.0


def refitted(fit: Fit, model: Model, lam_is_open: bool = False) -> Fit:
    if lam_is_open and (peak := model.peak(fit.lam, fit.estimate)):
        return Fit(model, model.scale(peak.lam), model.working(peak.lam), peak.estimate)
    return model.fit(fit.lam, fit.estimate)
