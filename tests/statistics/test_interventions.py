"""Ramps, temporary shifts, runs of outliers and rates of decay."""

import numpy as np
import pytest
from scipy.signal import lfilter

import seasonlens as sl
from support import METHODS, PLAIN, air, base
from x13_program import regressors

DATES = np.arange(120)
SHAPES = [
    (("RP", "2013-01", "2014-07"), np.clip((DATES - 36) / 18, 0, 1)),
    (("TL", "2013-01", "2014-07"), (DATES >= 36) & (DATES <= 54)),
    (("TC", "2013-01", 0.9), lfilter([1], [1, -0.9], DATES == 36)),
    (("LS", "2013-01", 0.8), lfilter([0.2], [1, -0.8], DATES >= 36)),
]


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(("item", "shape"), SHAPES)
def test_an_intervention_is_measured_and_stays_in_the_adjusted_series(method, item, shape):
    options = PLAIN | {"method": method, "outliers": [item]}
    plain, moved = (sl.adjust(y, 0, **options) for y in (base(), base() * np.exp(0.5 * shape)))
    assert moved.effects["estimate"].iloc[-1] == pytest.approx(0.5, abs=0.06)
    assert np.log(moved.table["sa_median"] / plain.table["sa_median"]).to_numpy() == pytest.approx(
        0.5 * shape, abs=2e-3
    )
    assert tuple(map(str, moved.outliers[0])) == tuple(map(str, item))


@pytest.mark.parametrize(
    ("item", "variable"),
    [
        (("RP", "1952-03", "1953-01"), "rp1952.3-1953.1"),
        (("QI", "1952-03", "1953-01"), "qi1952.3-1953.1"),
        (("QD", "1952-03", "1953-01"), "qd1952.3-1953.1"),
        (("TL", "1952-03", "1953-01"), "tl1952.3-1953.1"),
        (("SS", "1952-03"), "so1952.3"),
    ],
)
def test_the_shapes_are_those_of_x13(item, variable):
    ours = sl.adjust(air(), 0, calendar="none", outliers=[item]).model.design.matrix[:, 0]
    assert np.corrcoef(ours, regressors(air(), variable)[:144])[0, 1] == pytest.approx(1, abs=1e-9)


def test_a_run_is_an_outlier_at_each_date():
    result = sl.adjust(
        base(), 0, calendar="none", outliers=[("AOS", "2013-11", "2014-01"), ("LSS", "2016-05", "2016-06")]
    )
    assert list(result.effects.index) == ["AO 2013-11", "AO 2013-12", "AO 2014-01", "LS 2016-05", "LS 2016-06"]


@pytest.mark.parametrize(
    ("item", "words"),
    [
        (("RP", "2014-01", "2014-01"), "must end after it begins"),
        (("TL", "2014-01", "2031-01"), "temporary shift at 2031-01 lies outside"),
        (("RP", "2014-01"), "first date, last date"),
        (("TC", "2014-01", 1.2), "rate of decay"),
        (("AOS", "1014-01", "2014-01"), "limit is 100"),
    ],
)
def test_a_faulty_intervention_is_refused(item, words):
    with pytest.raises(sl.InputError, match=words):
        sl.adjust(base(), outliers=[item])


def test_a_ramp_is_saved_and_is_cut_with_the_series(tmp_path):
    result = sl.adjust(base(), outliers=["auto", ("RP", "2016-06", "2019-06"), ("TC", "2012-01", 0.9)])
    sl.save_analysis(result, tmp_path / "y.json")
    assert sl.open_analysis(tmp_path / "y.json").table.equals(result.table)
    assert sl.revision_study(result).levels["revision"].abs().max() < 3
    assert sl.update(result, base(n=123)).adjustment.outliers[:2] == result.outliers[:2]
