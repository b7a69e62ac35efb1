"""A model that is estimated on some dates, and applied to all."""

import numpy as np
import pytest

import seasonlens as sl
from seasonlens.models.statespace.smoother import Known, Signal, Smoother
from support import AIRLINE, METHODS, air, base, outliers, said

OPTIONS = {"calendar": "full", "outliers": [("LS", "1956-05")]}


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("span", [("1953-01", None), (None, "1958-06"), ("1951-03", "1959-12")])
def test_the_estimates_are_those_of_the_span_alone(method, span):
    options = OPTIONS | ({} if method == "structural" else AIRLINE) | {"method": method}
    whole, cut = sl.adjust(air(), 0.2, model_span=span, **options), sl.adjust(air()[span[0] : span[1]], 0.2, **options)
    assert whole.parameters == pytest.approx(cut.parameters, rel=2e-3, abs=1e-6)
    assert whole.effects["estimate"].to_numpy() == pytest.approx(cut.effects["estimate"].to_numpy(), rel=1e-3)
    assert whole.choices.profile.estimate == pytest.approx(cut.choices.profile.estimate, abs=2e-3)
    assert whole.table.notna().all(axis=None)
    assert len(whole.table) == 144
    # The calendar effect that is taken out is the span's, at every date.
    removed = whole.decomposition.extraction.effects("calendar") @ whole.fit.estimate.coefficients
    assert whole.decomposition.smoothed("calendar").mean == pytest.approx(removed)


@pytest.mark.parametrize("method", METHODS)
def test_values_outside_it_have_no_say_in_any_choice(method):
    y = base(n=200)
    spoilt = y.copy()
    spoilt.iloc[:60] *= np.exp(0.1 * np.random.default_rng(1).standard_normal(60))
    spoilt.iloc[30] *= 2
    clean, ours = (sl.adjust(x, method=method, model_span=("2016-01", None), disrupted="none") for x in (y, spoilt))
    assert (ours.lam, ours.outliers, ours.order) == (pytest.approx(clean.lam, abs=2e-3), clean.outliers, clean.order)
    assert said(ours, "estimated on January 2016 to August 2026")


def test_known_coefficients_carry_their_error_into_the_band():
    """If they are what the series itself would give, nothing may change."""
    fit = sl.adjust(air(), 0, **OPTIONS).fit
    form, matrix, estimate = fit.model.fitter.series_form(fit.estimate), fit.model.design.matrix, fit.estimate
    known = Known(np.ones(matrix.shape[1], bool), estimate.coefficients, estimate.covariance)
    signals = [Signal(["trend"], fit.model.design.only("trend"))]
    free, held = (Smoother(form, estimate.scale, fit.z, matrix, signals, each).signals()[0] for each in (None, known))
    assert held.mean == pytest.approx(free.mean)
    assert held.variance == pytest.approx(free.variance, rel=1e-4)


def test_an_intervention_outside_it_is_left_out_and_named():
    listed = [("TC", "1952-11"), ("RP", "1952-01", "1954-01"), ("AO", "1955-01")]
    result = sl.adjust(air(), 0, outliers=listed, model_span=("1953-01", None))
    assert outliers(result) == {"AO 1955-01"}
    assert said(result, "model span does not hold", "TC 1952-11", "RP 1952-01 1954-01")


@pytest.mark.parametrize("span", [("1955-01", None), (None, "1954-12")])
def test_every_analysis_takes_it(span):
    result = sl.adjust(air(), method="arima", model_span=span)
    assert sl.diagnose(result).sliding_spans.spread.max() < 6
    assert sl.revision_study(result).levels["revision"].abs().max() < 4
    assert sl.seats(result).forecasts.notna().all(axis=None)
    assert len(sl.forward_search(air(), 0, model_span=span).score) < 72
    assert sl.forecast(air(), 1, model_span=span).table["median"].iloc[0] == pytest.approx(448, rel=0.04)


@pytest.mark.parametrize(
    ("span", "words"), [(("1959-01", None), "model span leaves too little"), (("1959-01", "1950-01"), "ends before")]
)
def test_a_useless_span_is_refused(span, words):
    with pytest.raises(sl.InputError, match=words):
        sl.adjust(air(), model_span=span)
