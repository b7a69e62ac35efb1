"""Half-yearly, four-monthly and two-monthly series, on the structural and ARIMA methods."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from pytest import approx
from scipy.linalg import convolution_matrix, toeplitz
from statsmodels.stats.diagnostic import acorr_ljungbox
from statsmodels.tsa.arima_process import arma_acovf
from statsmodels.tsa.statespace.sarimax import SARIMAX
from statsmodels.tsa.statespace.structural import UnobservedComponents

import seasonlens as sl
import x13_program
from random_arima import held, random_model, simulate
from seasonlens.models.analyses.aggregation.trial import _drift
from seasonlens.models.analyses.diagnostics.candidates import _other_methods
from seasonlens.models.differenced.table import difference
from seasonlens.models.effects.calendar import calendar_columns
from seasonlens.models.engines.arima.identification import identify
from seasonlens.models.engines.arima.sarima import Sarima, product
from seasonlens.models.engines.arima.seats.admissible import admissible_decomposition
from seasonlens.models.engines.arima.state_space import Process
from seasonlens.models.significance.residuals import residual_tests
from seasonlens.models.storage.export import adjustment_workbook, for_publication, python_call
from support import AIRLINE, PLAIN, DenseStructuralModel, air, boxcox, outliers, seasonal_covariance, spans

each_period = pytest.mark.parametrize("period", [2, 3, 6])
each_method = pytest.mark.parametrize("method", ["structural", "arima"])


def dated(values, period, start="1990-01"):
    dates = pd.date_range(start, periods=len(values), freq=f"{12 // period}MS")
    return pd.Series(np.asarray(values, dtype=float), dates, name="y")


def summed(y, period, skipped=0):
    """Of a monthly series, without its first few months."""
    step = 12 // period
    values = y.to_numpy()[skipped:]
    return dated(values[: len(values) // step * step].reshape(-1, step).sum(axis=1), period, str(y.index[skipped]))


def with_truth(seed, period, lam=0.0, years=20):
    """A series that grows eightfold, with a drifting pattern that is additive at λ; and its true adjusted series."""
    normal, n = np.random.default_rng(seed).standard_normal, period * years
    t, low, reach = np.arange(n), boxcox(100.0, lam), boxcox(800.0, lam) - boxcox(100.0, lam)
    adjusted = low + reach * (t / n + np.cumsum(0.012 * normal(n)) / period**0.5 + 0.008 * normal(n))
    drift = 0.003 * normal((n, period)) / period**0.5
    patterns = 0.05 * np.cos(2 * np.pi * np.arange(period) / period + 0.4) + (drift.T - drift.mean(axis=1)).T.cumsum(0)
    both = np.array([adjusted + reach * patterns[t, t % period], adjusted])
    series, truth = (1 + lam * both) ** (1 / lam) if lam else np.exp(both)
    return dated(series, period), truth


def arima_case(seed, period, n=60):
    model = replace(random_model(seed), period=period)
    return model, dated(simulate(model, n, seed), period)


@each_period
def test_the_structural_model_agrees_with_statsmodels(period):
    y, first = summed(air(), period, 2), {"level": 3e-4, "slope": 2e-6, "seasonal": 4e-5, "irregular": 2e-4}
    y.iloc[9] = np.nan
    ours = [sl.adjust(y, 0, parameters=each, **PLAIN) for each in (first, first | {"seasonal": 1e-3, "slope": 0.0})]
    peer = UnobservedComponents(
        np.log(y.to_numpy()), "lltrend", freq_seasonal=[{"period": period}], use_exact_diffuse=True
    )
    theirs = [peer.smooth([r.parameters[name] for name in ("irregular", "level", "slope", "seasonal")]) for r in ours]
    assert_allclose(ours[0].components.transformed["trend"], theirs[0].level.smoothed, atol=1e-8)
    assert_allclose(ours[0].components.transformed["seasonal"], theirs[0].freq_seasonal[0].smoothed, atol=1e-8)
    gain = ours[0].fit.estimate.loglik - ours[1].fit.estimate.loglik
    assert gain == approx(theirs[0].llf - theirs[1].llf, abs=1e-6)


@each_period
@pytest.mark.parametrize("form", ["trigonometric", "harrison-stevens", "heteroscedastic"])
def test_the_structural_smoother_agrees_with_dense_algebra(period, form):
    y, given = summed(air(), period, 7), {"level": 1.0, "slope": 0.02, "seasonal": 0.1, "irregular": 0.7}
    options = {"seasonal": form, "calendar": ["working-days"], "outliers": "none"}
    if form == "heteroscedastic":
        given["volatile"], options["volatile_seasons"] = 0.9, [2]
    result = sl.adjust(y, 0.5, parameters=given, **options)
    found, series, scale = result.parameters, result.series, result.fit.scale
    omega = seasonal_covariance(form, period, found["seasonal"], found.get("volatile"), result.spec.volatile_seasons)
    oracle = DenseStructuralModel(
        boxcox(series.values, 0.5), series.seasons(), result.model.design.matrix, found, omega
    )
    mean, error = oracle.smooth(oracle.adjusted)
    ours = result.decomposition.smoothed("sa")
    assert_allclose(scale.transformed(ours.mean), mean, atol=1e-7)
    assert_allclose(scale.unit**2 * ours.variance, np.diag(error), rtol=1e-6)


@each_period
@pytest.mark.parametrize("seed", range(8))
def test_the_arima_likelihood_agrees_with_sarimax(period, seed):
    """The peer refuses lags that are both regular and seasonal, so it is given the products of the factors."""
    model, y = arima_case(seed, period)
    fit = sl.forecast(y, 1, 1, constant=True, **PLAIN, **held(model)).fit
    w, x = (difference(values, model.d, model.seasonal_d, period) for values in (fit.z, fit.model.design.matrix))
    ar, ma = -model.stationary[1:], model.moving_average[1:]
    peer = SARIMAX(w, x, (len(ar), 0, len(ma)), tolerance=0)
    theirs = peer.loglike(np.concatenate([fit.estimate.coefficients, ar, ma, [fit.estimate.scale]]))
    assert fit.estimate.loglik == approx(theirs, abs=1e-6)


@each_period
def test_the_estimated_airline_model_agrees_with_sarimax(period):
    y = with_truth(1, period)[0]
    ours, w = sl.adjust(y, 0, **AIRLINE, **PLAIN), 100 * difference(np.log(y.to_numpy()), 1, 1, period)
    peer = SARIMAX(w, None, (0, 0, 1), (0, 0, 1, period)).fit([0, 0, w.var()], disp=False)
    assert [ours.parameters["ma1"], ours.parameters["sma1"]] == approx(peer.params[:2], abs=2e-3)


@pytest.mark.parametrize("period", [2, 3])
def test_an_automatic_order_has_no_lag_that_is_both_regular_and_seasonal(period):
    model = Sarima.of((3, 1, 0, 0, 1, 1), period, np.array([0.2, 0.3, 0.5, -0.6]))
    x = simulate(model, 150, 0).to_numpy() + 30 * (np.arange(150) % period)
    orders = [candidate.order for candidate in identify(x, period, 0, (0, 1, 1, 0, 1, 1))]
    assert max(max(order[0], order[2]) for order in orders) == period - 1


@pytest.mark.parametrize("period", [2, 6])
def test_seats_agrees_with_x13(period):
    """X-13's SEATS takes no four-monthly series."""
    y = summed(air(), period)
    data = "\n".join(map(repr, y.tolist()))
    theirs = x13_program.run(
        f"series{{start=1949.1 period={period} data=(\n{data})}}\ntransform{{function=log}}\n"
        "arima{model=(0 1 1)(0 1 1) ma=(0.2f 0.5f)}\nseats{save=s11}\n"
    )
    ours = sl.adjust(y, 0, parameters={"ma1": -0.2, "sma1": -0.5}, rescale=True, **AIRLINE, **PLAIN)
    assert_allclose(ours.table["sa_median"], theirs.adjusted, rtol=1e-8)


def precision(process, n):
    """Of n values of a process whose starting values are unknown."""
    differences = convolution_matrix(process.differences, n, "valid")
    covariances = arma_acovf(process.stationary, process.moving_average, len(differences), process.variance)
    return differences.T @ np.linalg.solve(toeplitz(covariances), differences)


@each_period
def test_seats_agrees_with_dense_signal_extraction(period):
    """By McElroy's (2008) matrix formula."""
    y, coefficients = summed(air(), period, 1), {"ar1": 0.3, "ma1": -0.2, "sma1": -0.5}
    result = sl.adjust(y, 0, method="arima", order=(1, 1, 1, 0, 1, 1), constant=False, parameters=coefficients, **PLAIN)
    processes = sl.seats(result).processes
    of_signal, of_noise = (precision(processes[name], len(y)) for name in ("sa", "seasonal"))
    error = np.linalg.inv(of_signal + of_noise)
    assert_allclose(np.log(result.table["sa_median"]), error @ of_noise @ np.log(y.to_numpy()), atol=1e-6)
    variance = result.fit.scale.unit**2 * result.decomposition.smoothed("sa").variance
    assert_allclose(variance, result.parameters["sigma2"] * np.diag(error), rtol=1e-4)


@each_period
def test_component_spectra_add_up(period):
    frequencies = np.linspace(0.013, 3.13, 400)
    for seed in range(25):
        result = admissible_decomposition(replace(random_model(seed), period=period))
        model = result.decomposed
        whole = Process(model.stationary, model.differences, model.moving_average, 1.0).spectrum(frequencies)
        ratio = sum(process.spectrum(frequencies) for process in result.components.values()) / whole
        assert_allclose(ratio, np.median(ratio) if result.replaced else 1, rtol=1e-4)


@pytest.mark.parametrize(("period", "owner"), [(2, "seasonal"), (3, "transitory"), (6, "seasonal")])
def test_a_root_that_alternates_is_seasonal_only_if_it_repeats_each_year(period, owner):
    parts = admissible_decomposition(Sarima.of((1, 1, 0, 0, 1, 1), period, np.array([0.85, -0.6]))).components
    assert_allclose(parts[owner].stationary, [1, 0.85])
    assert_allclose(product(*(part.stationary for part in parts.values())), [1, 0.85])


@each_period
@each_method
def test_a_known_truth_is_recovered(period, method):
    misses, errors, covered = [], [], []
    for seed in range(100, 140):  # the errors of one series go together, so coverage takes many
        lam = 0.5 * (seed % 2)
        y, truth = with_truth(seed, period, lam)
        result = sl.adjust(y, method=method)
        table = result.table
        misses.append(abs(result.lam - lam))
        errors.append(np.abs(table["sa"] / truth - 1).mean() / np.abs(y / truth - 1).mean())
        covered.append(((table["sa_lower"] <= truth) & (truth <= table["sa_upper"])).mean())
    assert np.mean(misses) < 0.12
    assert np.mean(errors) < 0.15
    assert 0.88 < np.mean(covered) < 0.99


@each_period
@each_method
def test_outliers_and_a_collapse_are_found(period, method):
    y = with_truth(3, period, years=30)[0]
    y["1997-01":"1997-01"] *= 1.5
    y["2003-01":] *= 1.5
    y["2012-01":"2013-01"] *= np.linspace(0.3, 0.6, period + 1)
    result = sl.adjust(y, method=method)
    assert {"AO 1997-01", "LS 2003-01"} <= outliers(result)
    assert spans(result) == ["2012-01 2013-01"]


@each_period
@pytest.mark.parametrize("effect", ["trading-days", "working-days", "holidays", "length", "ramadan", "easter[8]"])
def test_a_calendar_column_is_the_sum_of_its_months(period, effect):
    ours, by_month = (calendar_columns(effect, 243, each, 20 * each, "DE") for each in (period, 12))
    for name, column in ours.items():
        assert_allclose(column, by_month[name].reshape(len(column), -1).sum(axis=1), atol=1e-9)


@each_period
def test_easter_is_an_effect_only_where_it_moves_between_periods(period):
    """Without a seasonal difference, it would otherwise stand in for the season."""
    options = {"method": "arima", "order": (0, 1, 1, 0, 0, 0), "constant": False, "outliers": "none"}
    within, across = (
        sl.adjust(summed(air(), period, skipped), 0, calendar=["easter"], **options) for skipped in (0, 3)
    )
    assert (len(within.effects), len(across.effects)) == (0, 1)
    assert any("Easter" in note for note in within.notes)


@each_period
def test_the_simulated_seasonal_of_a_comparison_is_trigonometric(period):
    paths = _drift(np.random.default_rng(0), 3 * period, 40_000, period)
    # A year's change holds a year of shocks, and the next season's shares all but one of them.
    omega, changes = seasonal_covariance("trigonometric", period, 1.0), paths[period:] - paths[:-period]
    assert np.cov(changes[:2])[0] == approx([period * omega[0, 0], (period - 1) * omega[0, 1]], rel=0.05)


def test_half_years_have_enough_lags_for_a_test_of_independence():
    residuals = np.random.default_rng(0).standard_normal(50)
    ours, theirs = residual_tests(residuals, 2, 3), acorr_ljungbox(residuals, 8, model_df=3)
    terms = np.diff(theirs["lb_stat"], prepend=0)
    assert ours["ljung_box"].p_value == approx(theirs["lb_pvalue"].iloc[-1])
    assert ours["pierce"].value == approx(terms[1] + terms[3])


@each_period
@pytest.mark.parametrize("mode", ["frozen", "published"])
def test_an_update_dates_its_revisions_rightly(period, mode):
    y = summed(air(), period, 1)
    earlier, revised = sl.adjust(y[:-2], 0, **PLAIN), y.copy()
    revised.iloc[-4] *= 1.05
    update = sl.update(earlier, revised, mode=mode)
    assert list(update.revisions.index.to_timestamp()) == list(y.index[:-2])
    assert_allclose(update.revisions["previous"], earlier.table["sa"])
    assert_allclose(update.causes.sum(axis=1), update.revisions["revision"], atol=1e-9)
    assert update.account.startswith(f"2 new {earlier.series.unit}s")


@each_period
@each_method
def test_no_analysis_speaks_of_months_or_quarters(period, method):
    parts = pd.DataFrame({name: with_truth(seed, period, years=12)[0] for seed, name in enumerate("ab")})
    y, options = parts["a"], {"method": method}
    result, comparison = sl.adjust(y, **options), sl.compare(parts, {"a": 1, "b": 1}, **options)
    analyses = [
        *(result, result.latest, sl.diagnose(result), sl.improve(result), sl.revision_study(result)),
        *(comparison, sl.revision_study(comparison), sl.adjust_all(parts, **options)),
        *(sl.forecast(y, 3, **options), sl.holdout(y, period, **options), sl.forward_search(y, 0)),
        sl.update(sl.adjust(y[:-1], **options), y),
    ]
    text = " ".join(f"{each!r} {each._repr_html_()}" for each in analyses)
    assert result.series.unit in text
    assert not re.findall(r"(?<!two-)(?<!four-)month|quarter|Q[1-4]\b", text)


@each_period
@each_method
def test_files_keep_the_periods_and_the_numbers(period, method, tmp_path):
    y = summed(air(), period, 5)
    result, script = sl.adjust(y, method=method), {}
    sl.save_analysis(result, tmp_path / "one.json")
    sl.save_set(sl.adjust_all(y.to_frame(), method=method), tmp_path / "set.json")
    exec(python_call(result), script)
    tables = (
        sl.open_analysis(tmp_path / "one.json").table,
        sl.open_set(tmp_path / "set.json").tables["y"],
        script["result"].table,
    )
    for table in tables:
        assert list(table.index.to_timestamp()) == list(y.index)
        assert_allclose(table["sa"], result.table["sa"], rtol=1e-6)
    published = for_publication(result)
    assert published.index[-1] == y.index[-1] + pd.DateOffset(years=1)
    assert published["change_3_months"].isna().all()
    assert adjustment_workbook(result).startswith(b"PK")


@each_period
def test_what_does_not_serve_is_refused_and_not_advised(period, tmp_path):
    result = sl.adjust(summed(air(), period), 0, **PLAIN)
    with pytest.raises(sl.InputError, match=f"X-13 .* this one is {result.series.timeline.adjective}"):
        sl.save_analysis(result, tmp_path / "y.spc")
    assert not list(tmp_path.iterdir())
    assert [change.options for change in _other_methods(sl.diagnose(result), set())] == [{"method": "arima"}]


def test_parts_with_other_periods_are_named_for_what_they_are():
    parts = {"a": summed(air(), 2), "b": summed(air(), 3)}
    with pytest.raises(sl.InputError, match="half-yearly from Jan–Jun 1949 and “b” is four-monthly from Jan–Apr 1949"):
        sl.compare(parts, {"a": 1, "b": 1})


@pytest.mark.parametrize(("method", "needed"), [("structural", 7), ("arima", 9)])
def test_half_years_need_more_than_three_years(method, needed):
    y = with_truth(0, 2)[0]
    with pytest.raises(sl.InputError, match=f"too short.*needs {needed}"):
        sl.adjust(y[: needed - 1], method=method)
    assert "length" in [doubt.topic for doubt in sl.diagnose(sl.adjust(y[:needed], method=method)).doubts]
