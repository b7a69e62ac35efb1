"""Where a search for outliers may look, and X-13's own rules for it, for the calendar and for logs."""

import numpy as np
import pytest

import seasonlens as sl
from seasonlens.models.selection.outliers import threshold
from support import AIRLINE, METHODS, air, base, outliers, said
from x13_program import AIRLINE_IN_LOGS, largest_gap, run, series_block

BELTS = sl.example("uk_seatbelts")
X13 = AIRLINE | {"rules": "x13", "calendar": "none"}


def disturbed():
    y = base(n=144)
    y["2012-05"] *= 1.3
    y["2018-03":] *= 1.25
    return y


@pytest.mark.parametrize("rules", ["own", "x13"])
@pytest.mark.parametrize("method", METHODS)
def test_the_search_keeps_to_its_kinds_and_its_span(method, rules):
    def found(**options):
        return outliers(sl.adjust(disturbed(), method=method, rules=rules, **options))

    assert found() == {"AO 2012-05", "LS 2018-03"}
    assert found(outlier_span=("2015-01", None)) == {"LS 2018-03"}
    beyond = sl.adjust(disturbed(), method=method, rules=rules, outlier_span=("2030-01", None))
    assert (beyond.outliers, said(beyond, "No outlier was sought")) == ([], True)
    assert {name[:2] for name in found(outlier_kinds=["AO"])} == {"AO"}
    assert {name[:2] for name in found(outlier_kinds=["LS"])} == {"LS"}


@pytest.mark.parametrize("rules", ["own", "x13"])
def test_the_search_can_look_for_a_slower_decay(rules):
    y = base()
    y["2014-01":] *= np.exp(0.4 * 0.9 ** np.arange(72))
    (kind, date, rate), *others = sl.adjust(y, 0, rules=rules, outlier_decay=0.9).outliers
    assert (kind, str(date), rate, others) == ("TC", "2014-01", 0.9, [])


@pytest.mark.parametrize("count", [1, 2, 5, 36, 144])
def test_the_default_threshold_is_that_of_x13(count):
    first = air().index[-count]
    theirs = run(f"{series_block(air())}{AIRLINE_IN_LOGS}outlier{{span=({first.year}.{first.month},)}}").facts["aocrit"]
    ours = threshold(sl.adjust(air(), 0, **X13, outlier_span=(first, None)).model)
    assert ours == pytest.approx(float(theirs.split()[0]), abs=6e-4)


@pytest.mark.parametrize("y", [air(), BELTS["front"], BELTS["rear"], sl.example("company_x")["sales"]])
@pytest.mark.parametrize("order", [(0, 1, 1, 0, 1, 1), (2, 1, 0, 0, 1, 1), (1, 1, 0, 1, 1, 0)])
def test_the_outliers_are_those_that_x13_finds(y, order):
    model = "arima{{model=({} {} {})({} {} {})}}".format(*order)
    theirs = run(
        f"{series_block(y)}transform{{function=log}} {model}\noutlier{{types=all critical=2.8}} x11{{save=d11}}"
    )
    ours = sl.adjust(y, 0, **X13 | {"order": order, "method": "x11"}, x11_mode="blended", outlier_threshold=2.8)
    # Beside a spike, a shift at its date and one at the next are the same model, so the names may differ.
    assert len(ours.outliers) == len(theirs.found_outliers)
    assert largest_gap(ours.table["sa_median"], theirs.adjusted) < 1e-3


@pytest.mark.parametrize("y", [air(), BELTS["front"], BELTS["rear"], sl.example("office_equipment")["sales"]])
def test_the_tests_by_aicc_are_those_of_x13(y):
    model = "arima{model=(0 1 1)(0 1 1)}"
    facts = run(f"{series_block(y)}transform{{function=auto}} {model}\nregression{{aictest=(td easter)}} x11{{}}").facts
    tested = ["trading-days", "working-days", "leap-year-prior", "easter[1]", "easter[8]", "easter[15]"]
    ours = sl.adjust(y, "log-or-level", **X13, outliers="none", tested=tested)
    assert (ours.lam == 0) == (facts["aictrans"] == "Log(y)")
    leap = "leap-year" if ours.lam else "leap-year-prior"
    weekdays = {"td": {"trading-days", leap}, "td1coef": {"working-days", leap}, "none": set()}[facts["aictest.td"]]
    easter = {f"easter[{facts['aictest.e.window']}]"} if facts["aictest.e"] == "yes" else set()
    assert set(ours.spec.calendar) == weekdays | easter
