"""Each RSA preset beside JDemetra+'s specification of the same name, on monthly series of the panels and of M3."""

import sys

import numpy as np
import pydemetra
from loguru import logger

from harness import m3_monthly, report, whole
from panels import panel
from seasonlens import adjust, preset

NAMES = ("RSA0", "RSA1", "RSA2", "RSA3", "RSA4", "RSA5", "RSAfull")


def series(first):
    """The presets were developed on every other one, from the first."""
    real = [y.iloc[-240:] for name in ("us_retail", "au_retail", "eu_production") for y in panel(name).values()]
    return [*(y for y in real if y.notna().all()), *(whole(*pair) for pair in m3_monthly(slice(0, None, 20)))][first::2]


def compared(y, name):
    """The mean gap in percent, and whether the two agree on the scale and on the calendar's number of regressors."""
    theirs, ours = pydemetra.tramoseats(y, name.lower())["result"], adjust(y, **preset(name))
    described = theirs["preprocessing"]["description"]
    calendar = [each for each in described["variables"] or [] if each["name"] in ("td", "lp", "easter")]
    gap = 100 * np.abs(ours.table["sa"].to_numpy() / np.asarray(theirs["final"]["sa"]["data"])[: len(y)] - 1).mean()
    count = sum(len(each["coefficients"]) for each in calendar)
    return gap, bool(described["log"]) == (ours.lam == 0), count == ours.model.design.of_calendar.sum()


if __name__ == "__main__":
    logger.disable("pydemetra")
    sample = series(int(sys.argv[1]) if sys.argv[1:] else 1)
    for name in NAMES:
        gaps, scales, calendars = np.transpose([compared(y, name) for y in sample])
        figures = f"{np.median(gaps):.3f}%; {np.quantile(gaps, 0.9):.2f}%; {scales.mean():.0%}; {calendars.mean():.0%}"
        report(f"{name}, {len(sample)} series: median gap; 90th; same scale; calendar", figures)
