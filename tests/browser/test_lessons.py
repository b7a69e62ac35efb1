from driver import check

LESSONS = [
    "guess-lambda",
    "log-too-far",
    "one-bad-month",
    "one-bad-season",
    "mean-or-median",
    "effects-cancel",
    "adding-up",
    "honest-band",
]


def test_lessons_answer_their_control_and_keep_it_in_their_address(tab):
    tab.open("learn")
    for k, lesson in enumerate(LESSONS):
        tab.page.locator(".lessons a").nth(k).click()
        tab.page.wait_for_url(f"**/learn/{lesson}")
        check(tab.settle())
        before = tab.text("#lesson-answer")
        if lesson == "one-bad-month":
            tab.page.locator(".js-plotly-plot .nsewdrag").first.click(position={"x": 60, "y": 200})
        elif tab.page.locator(".lesson-control [role=slider]").count():
            tab.page.locator(".lesson-control [role=slider]").press("Home")
        else:
            tab.page.locator(".lesson-control label").nth(1).click()
        assert tab.settle().text("#lesson-answer") not in ("", before), lesson
        assert tab.page.evaluate("document.documentElement.scrollHeight") == 768

    assert "The truth" not in tab.go("1. Guess λ").text("#lesson-answer")
    tab.page.locator(".lesson-control [role=slider]").press("End")
    answer = tab.click("Reveal").text("#lesson-answer")
    assert "The truth is λ = 0.5" in answer
    assert tab.click("Copy link").text("#message").endswith("/learn/guess-lambda?lam=2&round=1")
    assert (tab.reload().text("#lesson-answer"), tab.text("#reveal")) == (answer, "New series")
    assert "cannot be used" in tab.open("learn/log-too-far?lam=9").text(".fault")
