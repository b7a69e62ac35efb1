import re

import numpy as np
import pytest
from pytest import approx

from seasonlens.models import adjust
from seasonlens.models.analyses.diagnostics.reading_off import Gap, does_lambda_matter
from support import PLAIN, air, base, company_x, panel


def test_the_figure_for_lambda_is_the_gap_between_two_tables():
    best = adjust(air(), uncertainty="plug-in", **PLAIN)
    level = adjust(air(), 1, **PLAIN).table["sa"]
    words = does_lambda_matter(best.at(1.0), best)
    assert words.startswith("λ = 1 fits worse, and moves the series beyond its band")
    (most,) = map(float, re.findall(r"([\d.]+)%", words))
    assert most == approx(100 * (level / best.table["sa"] - 1).abs().max(), rel=0.05)
    inside = level.between(best.table["sa_lower"], best.table["sa_upper"]).mean()
    assert Gap.between(best.at(1.0), best).share_outside == approx(1 - inside)
    assert does_lambda_matter(best, best).startswith("The log fits about as well, and moves the series mostly within")


def test_a_lambda_can_fit_worse_and_yet_change_little():
    best = adjust(company_x(), calendar="full", outliers="none")
    assert does_lambda_matter(best, best).startswith("The log fits worse, but moves the series mostly within its band")


def test_no_percent_is_taken_of_next_to_nothing():
    y = base()
    y["2015-04"] = 1e-4
    result = adjust(y, 0, calendar="none", outliers=[("AO", "2015-04")])
    assert Gap.between(result.table["sa"].to_numpy() + 1, result).at_most == "1%"
    assert Gap.between(50 * result.table["sa"].to_numpy(), result).at_most == "many times its size"


@pytest.mark.parametrize("lam", [-1, 0, 1, 2])
def test_greek_tourism_without_its_span(corpus, lam):
    best = adjust(panel(corpus, "eu_tourism_raw")["el"], disrupted="none")
    assert np.max([0, *map(float, re.findall(r"([\d.]+)%", does_lambda_matter(best.at(lam), best)))]) <= 1000
