"""Choose a balance's size from among those that its changes suggest."""

from ..engines import as_structural
from ..families.balances import Balances
from ..families.size import Size
from ..fitting.model import Model
from ..spec import Spec
from .outliers import find_new_outliers


def with_best_size(model: Model, asked: Spec) -> Model:
    """The structural model judges, so all engines agree."""
    if model.spec.size != "auto" or not (isinstance(model.family, Balances) and (size := model.family.size)):
        return model
    if not size.is_straight:
        judge = as_structural(model, size=size.knots)
        size = _likeliest(size, judge, asked) if judge.long_enough else size.straightened(model.series)
    return model.changed(size=size.knots)


def _likeliest(size: Size, judge: Model, asked: Spec) -> Size:
    """At λ = 0, without the spans and the outliers. Its bends stay only if it clearly beats constant swings."""
    sizes = [size, *size.nearer_the_noise(judge.sample.values, judge.series)]
    if asked.left_open(["outliers"]):
        # A size that is wrong makes outliers of its own, so a date must be wild under the two that differ most.
        fits = (judge.changed(size=each.knots).fit(0.0) for each in (sizes[0], sizes[-1]))
        first, last = (set(find_new_outliers(fit, asked, 0).model.outliers) for fit in fits)
        judge = judge.with_outliers(first & last)
    logliks = {each: judge.changed(size=each.knots).fit(0.0).estimate.loglik for each in sizes}
    best = max(sizes, key=logliks.__getitem__)
    gain = logliks[best] - judge.fit(1.0).estimate.loglik
    return best if best.is_borne_out_by(2 * gain) else size.straightened(judge.series)
