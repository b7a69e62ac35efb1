import subprocess
import sys
from datetime import date, timedelta

import holidays
import numpy as np
import pandas as pd
import pytest
from holidays.calendars.hindu import _HinduLunisolar
from numpy.testing import assert_allclose, assert_array_equal
from pytest import approx

from seasonlens.models import InputError, adjust, forecast
from seasonlens.models.effects.calendar import (
    HolidayCaveats,
    calendar_columns,
    corrected_effects,
    countries,
    holiday_caveats,
    regions,
)
from seasonlens.models.effects.feasts import FEASTS, _diwali_by_the_moon
from seasonlens.models.effects.public_holidays import find_place
from support import METHODS, base

LUNAR = ["chinese-new-year", "diwali", "ramadan", "eid-al-adha"]
WEEKDAYS = ["trading-days", "working-days"]
# 1990 to 2028, as month and day.
CHINESE_NEW_YEAR = """0127 0215 0204 0123 0210 0131 0219 0207 0128 0216 0205 0124 0212 0201 0122 0209 0129 0218 0207
    0126 0214 0203 0123 0210 0131 0219 0208 0128 0216 0205 0125 0212 0201 0122 0210 0129 0217 0206 0126"""


def month(text):
    return pd.Period(text, "M").ordinal


def columns(effect, start, length, country=None, period=12):
    return np.column_stack(list(calendar_columns(effect, month(start), period, length, country).values()))


def caveats(country, start="1995-01", years=33):
    return holiday_caveats(["working-days"], month(start), 12, 12 * years, country)


def by_month(values, days):
    return pd.Series(values, days.to_period("M")).groupby(level=0).sum()


def less_seasonal_means(values):
    by_season = np.reshape(np.asarray(values, float), (-1, 12))
    return by_season - by_season.mean(axis=0)


def days_worked(country, first, last, weekend):
    days = pd.date_range(f"{first}-01-01", f"{last}-12-31")
    off = holidays.country_holidays(country, years=range(first, last + 1))
    return by_month([day.day_name()[:3] not in weekend and day not in off for day in days], days)


@pytest.mark.parametrize("method", METHODS)
def test_chinese_new_year_is_adjusted_and_forecast_in_every_year(method):
    feasts = [pd.Timestamp(f"{1990 + k}{day}") for k, day in enumerate(CHINESE_NEW_YEAR.split())]
    days = pd.date_range("1990-01-01", "2028-12-31")
    share = by_month(days.isin([feast + timedelta(k) for feast in feasts for k in range(7)]) / 7, days)
    y = base(n=len(share), start="1990-01") * 0.8**share
    options = {"calendar": ["chinese-new-year"], "outliers": "none", "method": method}
    result = adjust(y[:360], 0, **options)
    assert result.effects["estimate"]["Chinese New Year"] == approx(np.log(0.8), abs=0.02)
    assert np.ptp(np.log(result.table["sa"]) - 0.004 * np.arange(360)) < 0.15
    ahead = forecast(y[:360], 108, 0, **options).table["median"]
    # In 2028 the week falls on six days of January and one of February.
    expected = np.exp(-0.004 + 0.2 * (0 - np.sin(np.pi / 6))) * 0.8 ** (6 / 7 - 1 / 7)
    assert ahead["2028-01"] / ahead["2028-02"] == approx(expected, rel=0.025)


@pytest.mark.parametrize(("effect", "day_of_year"), [("ramadan", 266), ("eid-al-adha", 334)])
def test_the_eids_follow_the_tabular_islamic_calendar(effect, day_of_year):
    epoch = date(622, 7, 19)
    tabular = [epoch + timedelta(354 * (year - 1) + (3 + 11 * year) // 30 + day_of_year) for year in range(1340, 1530)]
    tabular = [day for day in tabular if 1924 <= day.year <= 2100]
    found = [day for year in range(1924, 2101) for day in FEASTS[effect].dates(year)]
    assert max(abs(ours - theirs).days for ours, theirs in zip(found, tabular, strict=True)) <= 2


def test_chinese_new_year_is_at_a_new_moon_between_21_january_and_20_february():
    eclipse = date(1999, 8, 11)
    # Singapore's list is a day late in 2006 and 2007, when the feast fell on a Sunday.
    for year in sorted(set(range(1901, 2101)) - {2006, 2007}):
        (day,) = FEASTS["chinese-new-year"].dates(year)
        assert date(year, 1, 21) <= day <= date(year, 2, 20)
        assert abs(((day - eclipse).days + 15) % 29.530589 - 15) < 2


def test_diwali_is_at_the_right_new_moon():
    announced = {year: date(year, *day) for year, day in _HinduLunisolar.DIWALI_INDIA_DATES.items()}
    for year in range(2001, 2036):
        assert abs(_diwali_by_the_moon(year) - announced[year]).days <= 1
        assert abs(FEASTS["diwali"].dates(year)[0] - announced[year]).days <= 1
    # Singapore's list has these in November.
    for day in (date(1990, 10, 18), date(1995, 10, 23), date(1998, 10, 19), date(2028, 10, 17)):
        assert FEASTS["diwali"].dates(day.year) == [day]
    for year in range(1901, 2101):
        (day,) = FEASTS["diwali"].dates(year)
        assert date(year, 10, 14) <= day <= date(year, 11, 17)


@pytest.mark.parametrize("effect", LUNAR)
def test_a_feast_does_not_depend_on_where_the_series_starts_or_ends(effect):
    whole = columns(effect, "1950-01", 12 * 101)
    assert_array_equal(np.vstack([columns(effect, f"{year}-01", 12) for year in range(1950, 2051)]), whole)
    with pytest.raises(InputError, match=r"known from 19\d\d to 2100, but are needed from 2095 to 2104"):
        columns(effect, "2095-01", 120)
    with pytest.raises(InputError, match="needed from 1900 to 1929"):
        columns(effect, "1900-01", 360)


def test_a_window_crosses_new_year_and_a_year_can_hold_two_eids():
    assert columns("eid-al-adha", "2007-01", 12)[0] + 1 / 12 == approx(3 / 4)  # from 31 December 2006
    assert columns("ramadan", "1999-01", 12)[-1] + 1 / 12 == approx(23 / 30)  # until 8 January 2000
    assert FEASTS["ramadan"].dates(2000) == [date(2000, 1, 8), date(2000, 12, 27)]


@pytest.mark.parametrize(
    ("country", "start", "first", "last", "weekend"),
    [
        ("IL", 1995, 1995, 2024, ["Fri", "Sat"]),
        ("EG", 1995, 1995, 2024, ["Fri", "Sat"]),
        ("SA", 1995, 1995, 2012, ["Thu", "Fri"]),
        ("SA", 1995, 2014, 2024, ["Fri", "Sat"]),
        ("AE", 1990, 1990, 1997, ["Fri"]),
        ("AE", 1990, 2000, 2005, ["Thu", "Fri"]),
        ("AE", 1990, 2007, 2020, ["Fri", "Sat"]),
        ("AE", 1990, 2023, 2027, ["Sat", "Sun"]),
        ("IR", 1995, 1995, 2024, ["Fri"]),
        ("NP", 2010, 2010, 2025, ["Sat"]),
        ("BN", 1995, 1995, 2024, ["Fri", "Sun"]),
        ("LK", 1995, 2003, 2027, ["Sat", "Sun"]),
    ],
)
def test_working_days_count_the_days_worked_under_each_weekend(country, start, first, last, weekend):
    found = columns("working-days", f"{start}-01", 12 * (last + 1 - start), country)[12 * (first - start) :]
    worked = days_worked(country, first, last, weekend)
    expected = 3.5 * (worked - (1 - len(weekend) / 7) * worked.index.days_in_month)
    assert_allclose(less_seasonal_means(found), less_seasonal_means(expected), atol=1e-9)


@pytest.mark.parametrize("method", METHODS)
def test_an_effect_of_israeli_working_days_is_recovered(method):
    y = base(n=240, start="2000-01")
    options = {"calendar": ["working-days", "length"], "country": "IL", "outliers": "none", "method": method}
    planted = y * np.exp(0.02 * days_worked("IL", 2000, 2019, ["Fri", "Sat"]))
    gain = adjust(planted, 0, **options).effects["estimate"] - adjust(y, 0, **options).effects["estimate"]
    assert 3.5 * gain["Working days"] == approx(0.02, abs=1e-5)


@pytest.mark.parametrize(("country", "rest_day"), [("IL", 5), ("EG", 4), ("IR", 4), ("HK", 6), ("DE", 6)])
def test_a_holiday_counts_as_the_day_of_rest(country, rest_day):
    days = pd.date_range("2000-01-01", "2019-12-31")
    off = holidays.country_holidays(country, years=range(2000, 2020))
    counted_as = [rest_day if day in off else day.day_of_week for day in days]
    counts = pd.crosstab(days.to_period("M"), np.array(counted_as)).to_numpy()
    for day, found in enumerate(columns("trading-days", "2000-01", 240, country).T):
        assert_allclose(less_seasonal_means(found), less_seasonal_means(counts[:, day] - counts[:, 6]), atol=1e-9)


@pytest.mark.parametrize("effect", WEEKDAYS)
@pytest.mark.parametrize(
    ("country", "start", "years"),
    [("IL", 1995, 28), ("IR", 1995, 28), ("IN", 1973, 28), ("IN", 2008, 28), ("LK", 2003, 25), ("AE", 2022, 28)],
)
def test_the_columns_are_centred_in_every_season(effect, country, start, years):
    by_season = columns(effect, f"{start}-01", 12 * years, country).reshape(years, 12, -1)
    assert np.abs(by_season.mean(axis=0)).max() < 0.5


@pytest.mark.parametrize(("country", "change"), [("SD", 2008), ("AE", 2022), ("TW", 2001), ("IN", 2001)])
def test_a_new_weekend_or_a_fuller_list_brings_no_step(country, change):
    before, after = columns("working-days", f"{change - 14}-01", 336, country).reshape(2, -1).mean(axis=1)
    assert abs(after - before) < 0.7


@pytest.mark.parametrize("country", ["DE", "SA", "AE", "IN", "LK", "NP", "ES", "TW"])
@pytest.mark.parametrize("effect", WEEKDAYS)
def test_a_forecast_leaves_the_sample_as_it_is(effect, country):
    long = columns(effect, "1996-02", 180, country, period=4)
    for length in (12, 70, 119):
        assert_array_equal(columns(effect, "1996-02", length, country, period=4), long[:length])


def test_a_year_without_a_list_has_no_holidays():
    assert_allclose(columns("trading-days", "1995-01", 420, "LK")[:96], columns("trading-days", "1995-01", 96))
    assert_allclose(columns("trading-days", "1995-01", 420, "LK")[-24:], columns("trading-days", "2028-01", 24))


@pytest.mark.filterwarnings("error")
def test_every_country_and_region_on_offer_works():
    for country in countries():
        assert np.isfinite(columns("working-days", "1995-01", 396, country)).all()
        for region in regions(country):
            assert len(region) <= 12  # the most that a specification takes
            assert find_place(region).name.endswith(countries()[country])


@pytest.mark.parametrize("country", ["IN", "LK"])
def test_a_series_longer_than_the_list_is_adjusted_and_forecast(country):
    y = base(n=372, start="1995-01")
    ahead = forecast(y, 24, 0, calendar=["working-days"], country=country, outliers="none").table["median"]
    assert_allclose(ahead, base(n=396, start="1995-01")[372:], rtol=0.08)


def test_missing_and_incomplete_years_are_named():
    assert caveats("IN").incomplete == (range(1995, 2001),)
    assert caveats("IN", "1940-01", 100).unknown == (range(1940, 1948),)
    assert caveats("LK", years=35) == HolidayCaveats("Sri Lanka", (range(1995, 2003), range(2028, 2030)), (), ())
    assert caveats("SG").incomplete == (range(1995, 1996), range(1998, 1999))  # Diwali is a month late
    assert caveats("DE-BY", "1949-01", 12).unknown == (range(1949, 1961),)
    assert [caveats(code) for code in ("DE", "FR", "IL", "GB-ENG", None)] == [None] * 5
    assert holiday_caveats(["easter"], month("1995-01"), 12, 120, "IN") is None


@pytest.mark.filterwarnings("ignore:Requested Holidays")
def test_no_hindu_holiday_drops_out_in_silence(monkeypatch):
    # The package's Hindu tables are the only ones that stop short between 1950 and 2050.
    look_up, lost = _HinduLunisolar._get_holiday, set()

    def watched(calendar, holiday, year):
        day, estimated = look_up(calendar, holiday, year)
        if day is None:
            lost.add(year)
        return day, estimated

    monkeypatch.setattr(_HinduLunisolar, "_get_holiday", watched)
    affected = set()
    for country in countries():
        for code in (country, *regions(country)):
            lost.clear()
            holidays.country_holidays(country, subdiv=code[3:] or None, years=(1990, 2000, 2009, 2033, 2036))
            for year in sorted(lost):
                affected.add(country)
                assert caveats(code, f"{year}-01", 1).incomplete == (range(year, year + 1),)
    assert {"IN", "MU", "NP"} <= affected


def test_britain_needs_a_region_for_easter_monday():
    assert caveats("GB") == HolidayCaveats("United Kingdom", (), (), ("Easter Monday", "Late Summer Bank Holiday"))
    # Easter Monday fell in March in 2016 and in April in 2017.
    extra = columns("working-days", "2016-01", 24, "GB-ENG") - columns("working-days", "2016-01", 24, "GB")
    assert extra[2] - extra[14] == approx(-3.5)


def test_regions_have_codes_and_names():
    assert regions("GB") == {"GB-ENG": "England", "GB-NIR": "Northern Ireland", "GB-SCT": "Scotland", "GB-WLS": "Wales"}
    assert regions("DE")["DE-BY"] == "Bayern"
    assert regions("de-by") == regions("DE")
    assert regions("IL") == {}
    with pytest.raises(InputError, match="No holidays are known for 'XX'"):
        regions("XX")


def test_the_holidays_are_loaded_only_when_needed():
    program = "import sys, seasonlens.models.effects.calendar; print('holidays' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", program], text=True).strip() == "False"


@pytest.mark.parametrize(
    ("start", "years", "country", "expected"),
    [
        ("2001-01", 27, None, []),
        ("2001-01", 28, "DE", ["chinese-new-year", "diwali", "ramadan", "eid-al-adha"]),
        ("2007-01", 10, "GB", ["eid-al-adha"]),
        ("2010-01", 10, "IL", ["trading-days", "working-days"]),
        ("2010-01", 10, "HK", ["working-days"]),
        ("2001-01", 20, "IN", []),
        ("2010-01", 10, "IN", ["trading-days", "working-days"]),
        ("2010-01", 10, "US-CA", []),
        ("2010-01", 10, "LK", []),
    ],
)
def test_the_corrections_to_the_first_release_are_named(start, years, country, expected):
    effects = [*WEEKDAYS, "length", "easter", *LUNAR]
    assert corrected_effects(effects, month(start), 12, 12 * years, country) == expected
