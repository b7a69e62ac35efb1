"""Choose a balance's size from among those that its changes suggest."""

from ..engines import STRUCTURAL
from ..fitting.model import Model
from ..spec import Spec
from .outliers import find_new_outliers


def with_best_size(model: Model, asked: Spec) -> Model:
    """By the likelihood at λ = 0, without the spans and the outliers. The structural model judges, so all agree."""
    if model.spec.size != "auto":
        return model
    first, *others = (family.options for family in model.family.variants(model.sample.values, model.series))
    if not others:
        return model.changed(**first)
    judge = STRUCTURAL.model(model.series, model.spec.for_method(STRUCTURAL.name).replace(parameters=(), **first))
    if not judge.long_enough:
        return model.changed(**first)
    if asked.left_open(["outliers"]):
        # A size that is wrong makes outliers of its own, so a date must be wild under the two that differ most.
        fits = (judge.changed(**each).fit(0.0) for each in (first, others[-1]))
        judge = judge.with_outliers(
            set.intersection(*(set(find_new_outliers(fit, asked, 0).model.outliers) for fit in fits))
        )
    return model.changed(**max([first, *others], key=lambda each: judge.changed(**each).fit(0.0).estimate.loglik))
