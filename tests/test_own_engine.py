"""An engine written in this one file works everywhere, with no other change."""

from dataclasses import dataclass

import numpy as np
import pytest
from numpy.testing import assert_allclose
from pytest import approx

from seasonlens.cli import main
from seasonlens.models import InputError, adjust, diagnose, forecast, open_analysis, profile, save_analysis
from seasonlens.models.engines import ENGINES, register
from seasonlens.models.engines.engine import Engine
from seasonlens.models.fitting.choices import Step
from seasonlens.models.fitting.fitter import Estimate, Fitter
from seasonlens.models.reading import to_csv
from seasonlens.models.spec import METHOD_OPTIONS, EngineOptions
from seasonlens.models.statespace.model import StateSpace
from support import PLAIN, base


class LineOptions(EngineOptions):
    sloping: bool | None = None  # None leaves it to the engine

    @property
    def objection(self):
        return "A slope belongs to the line." if self.sloping else None


@dataclass(frozen=True)
class LineFitter(Fitter):
    """A straight line, a fixed seasonal pattern and white noise, by least squares."""

    description = "line with a fixed pattern"

    def deterministic(self, length):
        seasons = np.eye(self.series.period)[self.series.seasons(length)]
        return np.column_stack([seasons, np.arange(length)]) if self.spec.of(LineOptions).sloping else seasons

    def estimate(self, z, regressors, start=None):
        fixed, known = self.deterministic(len(z)), ~np.isnan(z)
        x, own = np.hstack([fixed, regressors])[known], slice(fixed.shape[1], None)
        coefficients, (squares,), *_ = np.linalg.lstsq(x, z[known])
        freedom = len(x) - x.shape[1]
        scale, covariance = squares / freedom, np.linalg.inv(x.T @ x)[own, own]
        loglik = -freedom / 2 * np.log(scale)
        return Estimate(np.empty(0), scale, loglik, coefficients[own], scale * covariance, freedom)

    def parameters(self, estimate, unit):
        return {"noise": estimate.scale * unit**2}

    def series_form(self, estimate):
        period = self.series.period
        state = np.eye(period + 3)
        level, slope, noise, effects = state[:, :1], state[:, 1:2], state[:, 2:3], state[:, 3:]
        trend = np.hstack([level, slope]) if self.spec.of(LineOptions).sloping else level
        return StateSpace(
            transition=state + level @ slope.T - noise @ noise.T,
            shocks={"irregular": noise},
            start_covariance=noise @ noise.T,
            diffuse_start=np.hstack([trend, effects[:, :-1] - effects[:, -1:]]),
            loadings={
                "trend": np.tile(level.T, (period, 1)),
                "seasonal": effects.T[self.series.seasons(period)],
                "irregular": np.tile(noise.T, (period, 1)),
            },
        )


def choose_slope(choices):
    flat, sloping = (choices.changed(sloping=flag) for flag in (False, True))
    return sloping if sloping.fit.estimate.scale < 0.9 * flat.fit.estimate.scale else flat


class Line(Engine):
    name, label, about = "line", "Line", "A straight line."
    fitter, options = LineFitter, (LineOptions,)

    def start(self, model):
        return model.changed(sloping=model.spec.of(LineOptions).sloping is not False)

    def steps(self, asked):
        return [Step(choose_slope, most_turns=1)] if asked.of(LineOptions).sloping is None else []


@pytest.fixture(autouse=True)
def registered():
    register(Line())
    yield
    del ENGINES["line"], METHOD_OPTIONS["line"]


def test_it_adjusts_as_least_squares_does():
    y, t = base(), np.arange(120)
    effects = np.linalg.lstsq(np.column_stack([np.eye(12)[t % 12], t]), np.log(y))[0][:12]
    result = adjust(y, 0, method="line", **PLAIN)
    assert_allclose(result.table["sa_median"], y / np.exp(effects - effects.mean())[t % 12], rtol=1e-8)
    assert result.spec.options()["sloping"] is True


def test_it_gets_a_profile_outliers_diagnostics_and_forecasts():
    y = base()
    y.iloc[50] *= 1.3
    result, found = adjust(y, method="line"), profile(y, method="line")
    assert result.lam == found.estimate == approx(0, abs=0.15)
    assert found.rejects(1)
    assert result.outliers == [("AO", y.index[50])]
    assert "line with a fixed pattern" in diagnose(result).summary
    assert all(verdict.passed for verdict in diagnose(result).verdicts)
    assert forecast(y, 1, method="line").table["median"].iloc[0] == approx(100 * np.exp(0.48), rel=0.02)


def test_it_is_saved_and_runs_on_the_command_line(tmp_path, capsys):
    result = adjust(base(), method="line")
    save_analysis(result, tmp_path / "a.json")
    assert open_analysis(tmp_path / "a.json").table.equals(result.table)
    (tmp_path / "y.csv").write_text(to_csv(base().to_frame()))
    assert main(["adjust", str(tmp_path / "y.csv"), "--method", "line"]) == 0
    assert capsys.readouterr().out == to_csv(result.table)


def test_it_checks_and_refuses_its_own_options():
    with pytest.raises(InputError, match="sloping cannot be used"):
        adjust(base(), method="line", sloping="steeply")
    with pytest.raises(InputError, match="belongs to the line"):
        adjust(base(), sloping=True)
    with pytest.raises(InputError, match="belong to ARIMA"):
        adjust(base(), method="line", order=(0, 1, 1, 0, 1, 1))
