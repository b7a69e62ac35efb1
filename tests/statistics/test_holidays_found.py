"""The calendar from the data: public holidays and moving feasts."""

import holidays
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import mishaps
from seasonlens.models import InputError, adjust, open_analysis, preset, save_analysis, update
from seasonlens.models.effects.almanac import YEARS, almanac, country_of
from seasonlens.models.fitting.calendar_screen import screen
from support import METHODS, PLAIN, panel, said


@pytest.fixture(params=METHODS)
def method(request):
    return request.param


def offers(result):
    return {offer.words: offer.options for note in result.remarks for offer in note.offers}


def test_a_countrys_holidays_are_found_named_and_measured(method):
    result = adjust(mishaps.with_holidays(0, "JP"), method=method)
    assert result.country == "JP"
    assert said(result, "public holidays of Japan", "found from the data")
    assert result.at(0).effects.loc["Public holidays", "estimate"] == pytest.approx(-0.03, abs=0.006)
    assert adjust(mishaps.with_holidays(0, "JP"), **result.spec.options()).table.equals(result.table)


def test_the_search_can_be_switched_off_and_is_not_made_for_the_papers_or_the_presets(method):
    y = mishaps.with_holidays(0, "JP")
    assert offers(adjust(y, method=method))["No holidays"] == {"country": "none"}
    for options in ({"country": "none"}, {"lam": 0}, {"calendar": "full"}, preset("x13"), preset("RSA5")):
        result = adjust(y, **{"method": method} | options)
        assert result.country is None and "holidays" not in result.spec.calendar


def test_calendars_that_fit_alike_are_offered_and_a_name_breaks_the_tie(method):
    y = mishaps.with_holidays(1, "DK", n=120, size=0.035)
    result = adjust(y, method=method)
    assert said(result, "fit about as well")
    others = [options["country"] for options in offers(result).values() if options["country"] != "none"]
    assert others[0] == result.country and len(others) > 1
    assert adjust(y.rename(f"Output, {country_of(others[1]).name}"), method=method).country == others[1]
    assert said(adjust(y, method=method, country=others[1]), "were tested. They show in the data")


def test_a_given_country_is_tested_with_its_feasts(method):
    y = mishaps.clean(0)
    result = adjust(y, method=method, country="SG")
    assert said(result, "Singapore were tested", "nothing is taken out") and said(result, "also keeps", "Diwali")
    assert result.country == "SG"
    assert_allclose(result.table["sa"], adjust(y, method=method).table["sa"])
    with pytest.raises(InputError, match="XX"):
        adjust(y, method=method, country="XX")
    with pytest.raises(InputError, match="needs a country"):
        adjust(y, method=method, calendar=["holidays"])


@pytest.mark.parametrize(
    ("event", "effect", "country"), [("Chinese New Year", "chinese-new-year", "CN"), ("Ramadan", "ramadan", "TR")]
)
def test_a_moving_feast_is_found_with_or_without_a_country(method, event, effect, country):
    for seed, given in enumerate((None, country, None)):
        y, truth = mishaps.EVENTS[event][0](seed)
        result = adjust(y, method=method, country=given)
        assert effect in result.spec.calendar and said(result, "moves with", event)
        assert (result.table["sa"] / truth - 1).abs().max() < 0.05


def test_a_lesser_feast_is_found_although_few_years_show_it():
    found = [adjust(mishaps.with_feast(seed, mishaps.CHINESE_NEW_YEAR, 7, -0.12)[0]).spec.calendar for seed in range(8)]
    assert all("chinese-new-year" in calendar for calendar in found)


def test_clean_series_get_no_holidays(method):
    found = [set(adjust(mishaps.clean(seed), method=method).spec.calendar) for seed in range(15)]
    assert set().union(*found) <= mishaps.USUAL_EFFECTS


def test_a_found_country_is_saved_and_carried_on(method, tmp_path):
    y = mishaps.with_holidays(0, "JP")
    earlier = adjust(y[:-2], method=method)
    save_analysis(earlier, tmp_path / "a.json")
    opened = open_analysis(tmp_path / "a.json")
    assert opened.notes == earlier.notes
    assert [update(opened, y, mode=mode).adjustment.country for mode in ("frozen", "refit", "again")] == ["JP"] * 3


def test_the_screens_ratio_is_that_of_a_fit_with_the_effect(method):
    y = mishaps.with_holidays(2, "DE", size=0.01)
    without = adjust(y, 0, method=method, **PLAIN)
    (trial,), _ = screen(without.fit, country_of("DE"))
    held = without.spec.options() | {"parameters": without.parameters, "calendar": ["holidays"], "country": "DE"}
    assert trial.t_ratio == pytest.approx(adjust(y, **held).effects.loc["Public holidays", "t"], rel=0.01)


def test_austria_in_june_2019(corpus, method):
    result = adjust(panel(corpus, "eu_production_raw")["at"], method=method)
    assert result.country == "AT"
    assert abs(result.components.growth["growth"].iloc[-1] + 0.4) < 1 and not result.latest.is_beyond_the_season


def test_american_cars_do_not_keep_ramadan(corpus):
    y = panel(corpus, "us_retail_raw")["motor_vehicle_and_parts_dealers"]
    assert set(adjust(y).spec.calendar) <= mishaps.USUAL_EFFECTS


def test_croatias_holidays_are_tested_and_the_note_says_so(corpus, method):
    assert said(adjust(panel(corpus, "eu_tourism_raw")["hr"], method=method, country="HR"), "Croatia were tested")


@pytest.mark.parametrize("code", ["AT", "FR", "JP", "PL"])
def test_the_almanac_has_the_packages_holidays(code):
    days = pd.DatetimeIndex(sorted(holidays.country_holidays(code, years=range(2000, 2020))))
    months = pd.period_range("2000-01", "2019-12", freq="M")
    counted = days[days.day_of_week < 5].to_period("M").value_counts().reindex(months, fill_value=0)
    assert np.array_equal(almanac().countries[code].counts[12 * YEARS.index(2000) :][:240], counted)
