import re

import numpy as np
from pytest import approx

from seasonlens.models import adjust
from seasonlens.models.analyses.diagnostics.reading_off import does_lambda_matter, latest
from support import PLAIN, air, base, monthly


def test_the_figure_for_lambda_is_the_gap_between_two_tables():
    best = adjust(air(), uncertainty="plug-in", **PLAIN)
    level = adjust(air(), 1, **PLAIN).table["sa"]
    gap = 100 * (level / best.table["sa"] - 1).abs()
    words = does_lambda_matter(best.at(1.0), best, "the best λ")
    assert words.startswith("λ matters here: this λ")
    mean, most, outside = map(float, re.findall(r"([\d.]+)%", words))
    inside = level.between(best.table["sa_lower"], best.table["sa_upper"]).mean()
    assert (mean, most, outside) == approx((gap.mean(), gap.max(), 100 * (1 - inside)), rel=0.05)
    assert does_lambda_matter(best, best, "the best λ").startswith("λ matters little here: the log")


def test_the_latest_change_is_called_real_only_outside_its_band():
    flat = monthly(base().to_numpy() / np.exp(0.004 * np.arange(120)))
    flat.iloc[-2:] = adjust(flat, 0, **PLAIN).table.eval("observed / sa * trend").iloc[-2:]
    assert latest(adjust(flat, 0, **PLAIN)).endswith("cannot be told from zero.")
    for factor, verdict in ((1.1, "a real rise."), (0.9, "a real fall.")):
        moved = flat * np.where(np.arange(120) == 119, factor, 1)
        assert re.fullmatch(f"December 2019: .* on the month .*, {verdict}", latest(adjust(moved, 0, **PLAIN)))
    shut = flat.mask(np.arange(120) == 119, 0)
    assert latest(adjust(shut, **PLAIN)) == "December 2019: 0 (0 to 0)."
