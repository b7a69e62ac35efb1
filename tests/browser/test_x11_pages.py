from numpy.testing import assert_allclose

from seasonlens.models import adjust, diagnose, preset
from seasonlens.models.reading import to_csv
from support import air


def adjusted(tab):
    return tab.trace("adjusted-chart", "Adjusted")["y"]


def test_from_the_familiar_numbers_to_any_lambda(tab):
    tab.open().upload(to_csv(air().to_frame())).click("X-11").unfold("X-11 settings")
    assert_allclose(adjusted(tab), adjust(air(), method="x11").table["sa"], rtol=1e-6)
    assert "X-11 has no band of its own" in tab.text("#band-meaning")

    usual = adjust(air(), **preset("x13"))
    assert_allclose(adjusted(tab.click("X-13’s usual settings")), usual.table["sa"], rtol=1e-6)
    assert tab.page.is_disabled("#lambda-box")
    assert "Ratios hold λ at 0" in tab.text("#explore-notes")
    assert f"Q{diagnose(usual).m_statistics['Q']:.2f}passes" in tab.go("Diagnostics").text("#moving-averages")
    assert any(tab.trace("si-chart", "Replacement")["y"])

    tab.go("Explore").click("Back to ours").choose("Seasonal filter", "3×9").type("Sigma limits", "2, 3")
    own = adjust(air(), method="x11", seasonal_filter="3x9", sigma_limits=(2, 3))
    assert_allclose(adjusted(tab), own.table["sa"], rtol=1e-6)
    assert tab.drag("#lambda-slider", 0, 10, during=tab.watch(["adjusted-chart"]))[0] >= 5
    assert "two rising numbers" in tab.type("Sigma limits", "3 2").text("#message")
    for page in ("Forecast", "ARIMA", "Compare"):
        assert tab.go(page).text(".fault") == ""


def test_the_official_figures_are_laid_over_ours(tab):
    ours = adjust(air()).table["sa"]
    tab.open().upload(to_csv(air().to_frame().assign(official=1.005 * ours[12:]))).choose("Lay over", "official")
    assert "“official” differs by 0.5% on average and 0.5% at most, no more than" in tab.text("#matters")
    assert_allclose(tab.reload().trace("adjusted-chart", "official")["y"][12:], 1.005 * ours[12:], rtol=1e-6)
    assert "“X-11” differs by" in tab.choose("Lay over", "X-11 method").text("#matters")
    assert "λ matters" in tab.click("X-11").text("#matters")
