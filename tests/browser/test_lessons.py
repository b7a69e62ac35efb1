from driver import Tab, check

PROJECTOR = {"width": 1280, "height": 720}


def move(tab, key):
    tab.page.locator(".lesson-control [role=slider]").press(key)
    return tab.settle()


def puzzle_of(tab):
    return int(tab.text("#lesson-question span").split()[1].rstrip("."))


def test_the_whole_course_fits_a_projector_and_answers_its_controls(browser, address):
    with browser.new_context(viewport=PROJECTOR, reduced_motion="reduce") as room:
        tab = Tab(room, address).open("learn?puzzle=7")
        for number in range(1, 13):
            check(tab)
            assert (tab.text("main h1").partition(".")[0], puzzle_of(tab)) == (str(number), 7)
            before, height = tab.text("#lesson-claim"), tab.page.locator(".graph").first.bounding_box()["height"]
            if "one-bad-month" in tab.page.url:
                tab.page.locator(".js-plotly-plot .nsewdrag").first.click(position={"x": 60, "y": 200})
            elif tab.page.locator(".lesson-control [role=slider]").count():
                move(tab, "ArrowLeft" if "guess-lambda" in tab.page.url else "ArrowRight")
            else:
                tab.page.locator(".lesson-control label").nth(1).click()
            assert tab.settle().text("#lesson-claim") not in ("", before), number
            assert tab.text("#lesson-verdict") == ""
            assert "you chose" in tab.click("Check my answer").text("#lesson-verdict")
            assert tab.page.evaluate("document.documentElement.scrollHeight") == 720
            assert tab.page.locator(".graph").first.bounding_box()["height"] == height > 280
            tab.go("Next lesson" if number < 12 else "Try your own series")
        assert tab.page.is_visible("#adjusted-chart") and tab.problems == []


def test_a_student_keeps_their_place_and_a_link_gives_only_the_puzzle(tab):
    tab.open("learn/guess-lambda?puzzle=5&lam=1.45")
    verdict = move(tab, "ArrowRight").click("Check my answer").text("#lesson-verdict")
    assert verdict.startswith("Well done: you chose λ = 1.5. The hidden λ is 1.5")
    claim = move(tab, "Home").text("#lesson-claim")
    assert "λ = −1" in claim

    def is_as_left():
        return (puzzle_of(tab), tab.text("#lesson-claim"), tab.text("#lesson-verdict")) == (5, claim, verdict)

    tab.page.wait_for_url("**/guess-lambda?puzzle=5&lam=-1&answer=1.5")
    assert tab.reload() and is_as_left()
    assert tab.go("Explore").go("Learn").go("3. Guess λ") and is_as_left()
    assert "/learn/guess-lambda?puzzle=5 “127.0.0.1” leads" in tab.click("Link for a class").text("#message")

    tab.click("New puzzle")
    assert (puzzle_of(tab), tab.text("#lesson-claim"), tab.text("#lesson-verdict")) == (6, "This is λ = 2.", "")
    assert puzzle_of(tab.open("learn/guess-lambda?puzzle=999").click("New puzzle")) == 1
    assert "cannot be used" in tab.open("learn/log-too-far?lam=9").text(".fault")
    assert puzzle_of(tab) == 1 and "At λ = 0," in tab.text("#lesson-claim")


def test_each_newcomer_gets_a_puzzle_of_their_own_and_keeps_it(tab):
    puzzles = [puzzle_of(tab.forget().open("learn")) for _ in range(4)]
    assert len(set(puzzles)) > 1  # four alike would happen once in a thousand million
    assert puzzle_of(tab.reload()) == puzzle_of(tab.go("Next lesson")) == puzzles[-1]
