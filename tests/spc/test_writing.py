"""Writing a specification file. X-13 itself runs each one."""

import re
import warnings

import numpy as np
import pytest

import seasonlens as sl
from support import AIRLINE, air, balance, base, rate, said, troubled
from x13_program import AIRLINE_IN_LOGS, largest_gap, run, series_block

X11 = {"method": "x11", "x11_mode": "multiplicative"}
SEATS = {"method": "arima", "rescale": True}
GAS, REAR = sl.example("uk_gas")["gas"], sl.example("uk_seatbelts")["rear"]
GAPPED = air().mask(air().index == "1955-03")
OWN = air().rename("price é") * 0 + np.random.default_rng(0).random(144)


def saved(result, path):
    """The file's text, and what the user was told."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        sl.save_analysis(result, path)
    return path.read_text(encoding="ascii"), " ".join(str(each.message) for each in caught)


@pytest.mark.parametrize(
    ("y", "lam", "options"),
    [
        (air(), 0, X11),
        (air(), "log-or-level", sl.preset("x13") | {"outlier_kinds": ["AO", "LS", "TC"]}),
        (REAR, 1, {"method": "x11", "calendar": "full"}),
        (air(), 0, {"method": "x11", "trend_filter": 9, "seasonal_filter": "3x9", "sigma_limits": (2, 3), "shift": 30}),
        (
            GAS,
            0,
            X11 | {"seasonal_filter": ["3x3", "3x5", "stable", "3x3"], "forecasts": 8, "backcasts": 4, "outliers": ()},
        ),
        (
            GAPPED,
            0,
            X11 | {"calendar": ["working-days", "leap-year-prior", "labor-day[8]"], "model_span": ("1951-01", None)},
        ),
        (
            air(),
            0,
            X11 | {"stock": 15, "calendar": "full", "outliers": [("RP", "1953-06", "1954-02"), ("TC", "1951-05", 0.9)]},
        ),
        (air(), 0, X11 | {"order": (1, 1, 3, 1, 0, 0), "fixed": {"ma2": 0, "ar1": 0.1}, "fixed_seasons": True}),
        (air(), 0, X11 | {"rules": "x13", "outlier_threshold": 3, "outlier_span": ("1950-01", "1970-01")}),
        (air(), 0, X11 | {"regressors": [(OWN, "calendar")], "calendar": "length-prior"}),
        (air(), 0, SEATS | AIRLINE | {"calendar": "full"}),
        (REAR, 1, AIRLINE),
    ],
)
def test_x13_runs_the_file_and_gives_our_numbers(tmp_path, y, lam, options):
    result = sl.adjust(y, **options | {"lam": lam})
    text, told = saved(result, tmp_path / "y.spc")
    assert told == ""
    assert largest_gap(result.table["sa_median"], run(text).adjusted) < 1e-3
    again = sl.open_analysis(tmp_path / "y.spc")
    assert again.spec == result.spec
    assert again.table.to_numpy() == pytest.approx(result.table.to_numpy(), nan_ok=True)
    # The numbers come from X-13's own settings, and not from the comment that holds ours.
    (tmp_path / "bare.spc").write_text(re.sub("#.*", "", text))
    assert (
        largest_gap(sl.open_analysis(tmp_path / "bare.spc").table["sa_median"], result.table["sa_median"].to_numpy())
        < 1e-3
    )


@pytest.mark.parametrize(
    ("y", "options", "words"),
    [
        (air(), {"lam": 0.25, "method": "x11"}, "cannot adjust at λ = 0.25, so the file is in logs"),
        (air(), {}, "no structural model"),
        (air(), {"lam": 0, **X11, "keep_level": True}, "cannot keep the level"),
        (air(), {"lam": 0, **AIRLINE}, "always rescales"),
        (air(), {"lam": 0, **SEATS, "order": (0, 1, 4, 0, 1, 1)}, "no skipped lags or high orders"),
        (troubled(), {"lam": "log-or-level", **X11}, "no disrupted spans"),
        (
            base(),
            {"lam": 0, **X11, "calendar": ["chinese-new-year", "working-days"], "country": "DE"},
            "Chinese New Year",
        ),
        (air(), {"lam": 0, **X11, "outliers": [("SO", "1955-03"), ("LS", "1953-01", 0.8)]}, "SO 1955-03"),
        (air(), {"lam": 0, **X11, "repairs": [("start", "1951-01")]}, "after their repairs"),
        (air(), {"lam": 0, **X11, "seasonal_filter": ["3x9", "3x9", "3x3"]}, "a filter for each pass"),
        (GAPPED, {"lam": 0, **X11, "model_span": ("1955-06", None), "backcasts": 3}, "no gap outside the model span"),
        (rate(), {"kind": "rate", "method": "x11"}, "no transformation for a rate"),
        (balance()[0], {"method": "x11"}, "no transformation for a balance"),
        (base().mask(base().index.month == 1, 0), {"method": "x11"}, "no closures"),
        (base(n=900, start="1940-01"), {"lam": 0, **X11}, "only the last"),
    ],
)
def test_what_x13_cannot_express_is_said_in_the_file_and_to_the_user(tmp_path, y, options, words):
    result = sl.adjust(y, **options)
    text, told = saved(result, tmp_path / "y.spc")
    assert words in told
    assert words.replace("λ", "lambda") in " ".join(re.findall("^# (.*)", text, re.MULTILINE))
    theirs = run(text).adjusted
    ours = result.table["sa_median"].to_numpy()[-len(theirs) :]
    stated = float((re.findall(r"up to about ([\d.e+-]+)%", told) or [0])[0])
    sizes = np.abs(ours) if (ours > 0).all() else np.abs(ours).mean()
    assert 100 * np.max(np.abs(theirs - ours) / sizes) == pytest.approx(stated, rel=0.35, abs=0.15)
    if len(theirs) == len(result.table):
        assert sl.open_analysis(tmp_path / "y.spc").spec == result.spec.replace(repairs=())


def test_a_file_that_was_opened_keeps_its_search_when_it_is_written_back(tmp_path):
    rest = "regression{variables=(td ao1951.5)} outlier{critical=3.1 span=(1953.1,)} x11{}"
    (tmp_path / "y.spc").write_text(series_block(air()) + AIRLINE_IN_LOGS + rest)
    first = sl.open_analysis(tmp_path / "y.spc")
    text, told = saved(first, tmp_path / "again.SPC")
    assert (told, "#seasonlens" in text, len(first.outliers) > 1) == ("", False, True)
    assert sl.open_analysis(tmp_path / "again.SPC").choices.asked == first.choices.asked


def test_choices_that_were_made_at_another_lambda_come_back(tmp_path):
    for name in ("rear", "front", "drivers"):
        result = sl.adjust(sl.example("uk_seatbelts")[name], 0, method="x11", rules="x13", outlier_threshold=3).at(-1)
        saved(result, tmp_path / "y.spc")
        assert sl.open_analysis(tmp_path / "y.spc").table.equals(result.table)


def test_our_own_choices_lapse_when_the_file_is_edited(tmp_path):
    text, _ = saved(sl.adjust(air(), 0.25, method="x11"), path := tmp_path / "y.spc")
    assert said(sl.open_analysis(path), "choices that X-13 has no setting for")
    path.write_text(text.replace("function = log", "function = none").replace("logadd", "add"))
    edited = sl.open_analysis(path)
    assert edited.lam == 1
    assert said(edited, "has been edited")
