"""The profile likelihood of λ, and its contours against another parameter."""

import numpy as np
import pandas as pd

from ...models.fitting.along_lambda import DROP
from ...models.fitting.profile import Profile
from ...models.limits import LAMBDA_MAX, LAMBDA_MIN
from ...models.wording import number
from . import theme
from .theme import ACCENT, BLUE, INK, Figure, figure, horizontal, label, line, points, vertical

LAMBDA_AXIS = {"title": "λ", "range": [LAMBDA_MIN - 0.05, LAMBDA_MAX + 0.05], "dtick": 0.5, "hoverformat": ".2f"}
# Further down, the curve's top would be too small to read.
_DEEPEST = -30.0
# The name by which assets/drag.js finds the line and the label that follow the slider.
_MOVING = {"name": "current λ"}


def profile_figure(profile: Profile, lam: float, decimals: int = 2) -> Figure:
    curve, (low, high) = profile.outline, profile.interval
    height = profile.loglik(lam) - profile.loglik(profile.top)
    floor = min(max(curve.min(), _DEEPEST), -2 * DROP)
    off_scale = height < floor
    interval = {"type": "rect", "yref": "paper", "y0": 0, "y1": 1, "x0": low, "x1": high, "layer": "below"}
    words = f"<b>λ = {number(lam, decimals)}</b>" + (f" ({number(height, 0)})" if off_scale else "")
    traces = [
        line(curve.index.to_numpy(), curve, "Log-likelihood", INK),
        points([lam], [max(height, floor)], "Current λ", ACCENT, 10, "triangle-down" if off_scale else "circle"),
    ]
    return figure(
        traces,
        LAMBDA_AXIS | {"dtick": 1},
        {"title": "Log-likelihood", "range": [1.05 * floor, -0.17 * floor]},
        shapes=[
            interval | {"fillcolor": theme.tint(BLUE, 0.12), "line": {"width": 0}},
            horizontal(-DROP, BLUE),
            vertical(lam, ACCENT, "solid") | _MOVING,
        ],
        annotations=[
            label(
                LAMBDA_MIN if profile.estimate > 0.5 else LAMBDA_MAX,
                -DROP,
                "95% cut-off",
                BLUE,
                yanchor="top",
                xanchor="left" if profile.estimate > 0.5 else "right",
            ),
            label(lam, 1, words, ACCENT, yref="paper", yanchor="top", xanchor="left" if lam < 0.9 else "right")
            | _MOVING,
        ],
        uirevision=str(profile.estimate),
    )


def contour_figure(name: str, surface: pd.DataFrame, lam: float, value: float) -> Figure:
    """The joint 95% region is where the log-likelihood is within three of its top."""
    grid = {"type": "contour", "x": surface.columns.to_numpy(), "y": surface.index.to_numpy(), "showscale": False}
    grid |= {
        "z": theme.numbers(np.maximum(surface, -12)),
        "hovertemplate": "λ %{x:.2f}, %{y:.2f}: %{z:.1f}<extra></extra>",
    }
    levels = {"start": -9, "end": -1, "size": 1, "showlabels": True, "labelfont": {"size": 10, "color": INK}}
    shading = {"contours": levels, "colorscale": [[0, "white"], [1, "#9ccbe8"]], "line": {"color": BLUE, "width": 0.6}}
    return figure([grid | shading, points([lam], [value], "Maximum", INK, 9, "x")], {"title": "λ"}, {"title": name})
