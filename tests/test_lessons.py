"""What a lesson says is checked against what its charts draw, at every place of its control."""

import re
from calendar import month_name
from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from dateutil.easter import easter
from pytest import approx
from scipy import integrate, stats

from seasonlens.app import server  # noqa: F401  (a page can be imported only once there is an app)
from seasonlens.components.figures.lessons import for_projector
from seasonlens.models import InputError, adjust, example
from seasonlens.models.analyses.teaching.simulated import chocolate, hotel_year
from seasonlens.pages.learn import Attempt, draw, layout
from seasonlens.pages.lessons import LESSONS
from seasonlens.pages.lessons.lesson import PUZZLES
from support import PLAIN, monthly, numbers

# Eight in a row meet every hidden λ, season and window.
SOME = range(500, 508)
LIMIT = 2.58
# A longer claim would wrap on a projector, and the charts would jump.
LONGEST_LINE = 140


def drawn(figure, name, axis="y"):
    (values,) = (trace[axis] for trace in figure["data"] if trace.get("name") == name)
    return np.asarray(values, dtype=float if axis == "y" else None)


def off_the_trend(values):
    """Less a centred moving average, which is not how the lessons find the trend."""
    return values - pd.Series(values).rolling(12).mean().rolling(2).mean().shift(-6)


def at_a_month(values, month):
    return off_the_trend(values)[month::12].mean()


def growth_in(words):
    """Of the swings, for each series that the words speak of."""
    found = re.findall(r"keep their size|grow to [\d.]+|shrink to \d+", words)
    return [1.0 if "keep" in each else numbers(each)[0] / (100 if "shrink" in each else 1) for each in found]


def assert_swings_are_as_said(z, growth):
    """By the range of each year but the first and the last, so the two measures agree only roughly."""
    years = len(z) // 12
    rest = off_the_trend(z).to_numpy()[12 : (len(z) - 6) // 12 * 12].reshape(-1, 12)
    slope = np.polyfit(np.arange(len(rest)), np.log(np.ptp(rest, axis=1)), 1)[0]
    assert slope * (years - 1) == approx(np.log(growth), abs=0.25, rel=0.25)


def seasonal_adjustment(lesson, value, said, figures):
    adjusted, sales = drawn(figures[0], "Adjusted"), drawn(figures[0], "Sales")
    pattern = drawn(figures[1], "Month")
    assert sales - adjusted == approx(np.tile(pattern, 6), abs=1e-3)
    assert (pattern[6], pattern.sum()) == approx((value, 0), abs=1e-3)
    left = 0 if "lies on" in said else numbers(said)[1] * (-1 if "below" in said else 1)
    assert left == approx(at_a_month(adjusted, 6), abs=2)
    if value == lesson.july:
        assert adjusted[18:24].mean() - adjusted[40:46].mean() > 15  # the slump


def box_cox(lesson, lam, said, figures):
    y, z = drawn(figures[0], "Series"), drawn(figures[2], "Transformed")
    assert z == approx(stats.boxcox(y, lam), rel=1e-5)
    assert ("log y" in said) if lam == 0 else numbers(said)[:3] == [lam, 1, lam]
    lower, upper = (np.ptp(stats.boxcox(np.array(ends), lam)) for ends in ([100.0, 200], [500.0, 600]))
    assert np.ptp(drawn(figures[1], "Upper step")) == approx(upper, rel=1e-2)
    (share,) = re.findall(r"(\d+%) as tall", said)
    assert numbers(share)[0] == approx(100 * upper / lower, abs=0.5)
    assert_swings_are_as_said(z, *growth_in(said))
    assert share in lesson.question or lam != lesson.lam


def guess_lambda(lesson, lam, said, figures):
    assert_swings_are_as_said(drawn(figures[0], "Transformed"), *growth_in(said))
    height = drawn(figures[1], "Current λ")[0]
    assert ("accept" in said) == (height > -1.9207)
    *_, peak, low, high = numbers(lesson.solution)
    assert peak == approx(
        drawn(figures[1], "Log-likelihood", "x")[drawn(figures[1], "Log-likelihood").argmax()], abs=0.02
    )
    assert lam in (low, high) or ("accept" in said) == (low < lam < high)
    assert peak == approx(lesson.lam, abs=0.15)


def log_too_far(lesson, lam, said, figures):
    for figure, growth in zip(figures, growth_in(said), strict=True):
        course = drawn(figure, "Their course")
        assert growth == approx(course[-1] / course[0], abs=0.0501)
        assert_swings_are_as_said(drawn(figure, "Transformed"), course[-1] / course[0])
    assert lam != 0 or max(growth_in(said)) < 0.8  # the log goes too far
    assert lam != 1 or min(growth_in(said)) > 1.2
    assert lam != 0.25 or growth_in(said)[0] == 1
    if lam == lesson.lam:
        z = drawn(figures[1], "Transformed")
        assert growth_in(said)[1] == 1 and z[12:] - z[:-12] == approx(z[12] - z[0], rel=1e-3)


def one_bad_month(lesson, position, said, figures):
    _, before, after, next_to_last, last = numbers(said)
    for name, best in (("Without", before), ("With it", after)):
        # A top can be flat, so it is known by its height.
        assert np.interp(best, drawn(figures[1], name, "x"), drawn(figures[1], name)) > -0.1
    assert lesson.is_right(position) == (abs(after - before) < 0.1501)
    assert drawn(figures[0], "Chosen")[0] == approx(3 * lesson.clean.model.series.values[position])
    scores = drawn(figures[2], "λ = 0")
    assert scores[-2:] == approx([next_to_last, last], abs=0.051)
    assert "It enters last" in said and abs(next_to_last) < LIMIT
    assert ("outside" in said) == (abs(scores[-1]) > LIMIT)
    if abs(last) > LIMIT:  # an outlier among high values asks for a low λ
        assert (last < 0) == (after < 0) == (drawn(figures[0], "Chosen")[0] > 430)


def one_bad_season(lesson, month, said, figures):
    plain, proportional = (drawn(figures[2], name) for name in ("Plain", "Proportional"))
    shares = [100 * np.mean(np.abs(scores) > LIMIT) for scores in (plain, proportional)]
    assert numbers(said)[:2] == approx(shares, abs=0.51)
    assert plain[-1] == approx(proportional[-1], abs=1e-4) and plain[-1] == approx(numbers(said)[2], abs=0.051)
    assert ("inside" in said) == (abs(plain[-1]) < LIMIT) == lesson.is_right(month)
    assert {date[5:7] for date in drawn(figures[0], "Chosen", "x")} == ({f"{month:02}"} if month else set())
    if lesson.is_right(month):
        counts = drawn(figures[1], month_name[month])
        assert counts.sum() == min(trace["y"].sum() for trace in figures[1]["data"])  # it lags
        assert numbers(lesson.solution) == [14, counts[-1] - counts[-15]]


def holidays(lesson, days, said, figures):
    adjusted, gaps = drawn(figures[0], "Adjusted"), drawn(figures[1], "A year")
    assert gaps == approx(adjusted[2::12] - adjusted[3::12], abs=1e-3)
    typical = np.sqrt(np.mean(gaps**2))
    assert numbers(said)[-1] == approx(typical, abs=0.051)
    assert typical < 1.2 if days == lesson.window else typical > numbers(lesson.solution)[-1]
    assert drawn(figures[1], "A year", "x")[:4].tolist() == [4, 24, 8, 0]  # 4 April 2010, to 31 March 2013


def revisions(lesson, later, said, figures):
    path, t = drawn(figures[2], "Its figure"), lesson.position
    known = example("air_passengers")["passengers"].iloc[: t + 1 + later]
    assert drawn(figures[0], "Adjusted") == approx(adjust(known, 0, **PLAIN).table["sa"].to_numpy(), rel=1e-6)
    assert len(path) == later + 1 and path[-1] == approx(drawn(figures[0], "Adjusted")[t])
    assert numbers(said)[1] == approx(path[0], abs=0.051)
    if later:
        in_all = drawn(figures[1], "Revision")[-1]
        assert numbers(said)[-3:] == approx([path[-1] - path[-2], path[-1], in_all], abs=0.051)
    if later == 36:
        steps, sizes = np.diff(path), np.abs(drawn(figures[1], "Revision"))
        largest = np.abs(steps).argmax()
        assert numbers(lesson.solution) == approx([largest + 1, steps[largest]], abs=0.051)
        assert sizes[-12:].mean() > sizes[24:36].mean()  # the latest figures are revised most


def honest_band(lesson, width, said, figures):
    lower, upper = (np.asarray(trace["y"]) for trace in figures[0]["data"][:2])
    dates = list(figures[0]["data"][0]["x"])
    for name, is_outside in (("Truth, inside", False), ("Truth, missed", True)):
        for date, truth in zip(drawn(figures[0], name, "x"), drawn(figures[0], name), strict=True):
            assert is_outside != (lower[dates.index(date)] <= truth <= upper[dates.index(date)])
    missed = np.asarray(figures[1]["data"][0]["y"])
    assert numbers(said) == approx(
        [width, len(drawn(figures[0], "Truth, missed")), len(dates), missed[-1], 40], abs=0.051
    )
    assert lesson.is_right(width) == (4 <= round(missed[-1], 4) <= 6)
    assert missed[0] > 8 and 3.5 < numbers(lesson.solution)[-1] < 6.5  # the plug-in band, and the full one


def mean_or_median(lesson, lam, said, figures):
    marks = {note["text"][3:-4]: note["x"] for note in figures[0]["layout"]["annotations"]}
    y, density = drawn(figures[0], "Chance", "x"), drawn(figures[0], "Chance")
    at_zero = numbers(said)[-1] / 100 if "as zero" in said else 0
    assert marks["Median"] == approx(100) and numbers(said)[1] == 100
    assert at_zero + integrate.trapezoid(density[y <= 100.01], y[y <= 100.01]) == approx(0.5, abs=0.007)
    assert ("Mean" in marks) == ("usable" not in said)
    if "Mean" in marks:
        assert numbers(said)[2] == approx(marks["Mean"], abs=0.051)
        assert np.sign(round(marks["Mean"] - 100, 6)) == np.sign(1 - lam)
        assert lam < 0 or marks["Mean"] == approx(integrate.trapezoid(y * density, y), abs=0.1)
    assert lam != lesson.lam or numbers(said)[2] == numbers(lesson.question)[1]


def effects_cancel(lesson, lam, said, figures):
    guests, effects = drawn(figures[0], "Month"), drawn(figures[1], "Month")
    level = stats.pmean(guests, lam)
    assert guests.min() > 0 and guests.sum() == approx(1200)
    assert figures[0]["layout"]["shapes"][0]["y0"] == approx(level, rel=1e-5)
    assert numbers(said)[1] == approx(level, abs=0.051) and numbers(said)[2] == approx(12 * level, abs=0.51)
    assert effects.sum() == approx(0, abs=1e-5 * np.ptp(effects)) and ((effects > 0) == (guests > level)).all()
    assert (numbers(said)[2] == 1200) == (lam == 1)
    means = {"arithmetic": guests.mean(), "geometric": stats.gmean(guests), "harmonic": stats.hmean(guests)}
    assert all((name in said) == (mean == approx(level)) for name, mean in means.items())
    assert lam != lesson.lam or numbers(said)[2] == numbers(lesson.question)[1]


def adding_up(lesson, place, said, figures):
    if place == 0:
        trend, pattern, total = drawn(figures[0], "Trend"), drawn(figures[0], "Pattern"), drawn(figures[1], "Sum")
        assert [trend[-1], pattern[0]] == approx([0, 0], abs=1e-6)
        assert trend + pattern == approx(total) and total == approx(numbers(said)[0])
        return
    sides = [drawn(figures[1], side) for side in ("Direct", "Indirect")]
    if place == 1:
        assert numbers(said) == approx([at_a_month(side, 3) for side in sides], abs=1.5)
        assert numbers(said)[0] < 2 < 50 < numbers(said)[1]
    else:
        assert numbers(said) == approx([np.sqrt(np.mean(errors**2)) for errors in sides], abs=0.051)
        assert numbers(said)[1] < 0.7 * numbers(said)[0]


@pytest.mark.parametrize("puzzle", [1, 998])
@pytest.mark.parametrize("address", LESSONS)
def test_the_claim_is_true_of_the_charts_over_the_whole_control(address, puzzle):
    lesson = LESSONS[address](puzzle)
    for value in lesson.control.values:
        said, figures = lesson.show(value, True)
        assert len(figures) == len(lesson.charts) and not re.search(r"\bnan\b|\binf\b|-\d", said)
        assert len(said) <= LONGEST_LINE
        globals()[address.replace("-", "_")](lesson, value, said, figures)
        for figure in figures:
            assert_nothing_is_cut_off(figure)


def assert_nothing_is_cut_off(figure):
    """Scores, likelihoods and corrections have no bound, and do leave their charts."""
    axis = figure["layout"]["yaxis"]
    is_unbounded = axis.get("title", {}).get("text") in ("Score", "Log-likelihood") or "V =" in str(figure["layout"])
    if "range" in axis and not is_unbounded:
        heights = np.concatenate([trace["y"] for trace in figure["data"] if "yaxis" not in trace])
        assert axis["range"][0] <= heights.min() and heights.max() <= axis["range"][1]


@pytest.mark.parametrize("address", LESSONS)
def test_every_puzzle_has_to_be_solved_and_can_be(address):
    answers = set()
    for puzzle in SOME:
        lesson = LESSONS[address](puzzle)
        right = tuple(filter(lesson.is_right, lesson.control.values))
        assert 0 < len(right) <= len(lesson.control.values) / 3 and lesson.control.start not in right
        assert lesson.verdict(right[0]).startswith("Well done")
        assert lesson.verdict(lesson.control.start).startswith("Not quite")
        answers.add(right)
        # A class that shares the number shares the puzzle.
        assert LESSONS[address](puzzle).verdict(right[0]) == lesson.verdict(right[0])
    assert len(answers) > 1


def test_the_month_that_is_given_as_harmless_is():
    for lesson in map(LESSONS["one-bad-month"], SOME):
        date = pd.Period(re.search(r"as in (\w+ \d+)", lesson.solution)[1], "M")
        assert lesson.is_right(12 * (date.year - 2010) + date.month - 1)


def test_the_hidden_lambda_stays_hidden_until_there_is_an_answer():
    said, (_, profile) = LESSONS["guess-lambda"](1).show(1.0, False)
    assert (said, profile["data"]) == ("This is λ = 1.", [])


def test_the_dashboard_does_what_the_lessons_say_of_it():
    sales = chocolate(7, seed=0).to_series()
    assert sales["2013-03"] - sales["2011-03"] == approx(40, abs=8) and easter(2013).month == 3
    assert "easter" in adjust(sales).spec.calendar
    noise = np.exp(0.02 * np.random.default_rng(0).standard_normal(96))
    hotel = monthly(np.tile(hotel_year(1.0), 8) * noise)
    by_default, in_logs = (adjust(hotel, lam).table["sa"].mean() for lam in ("auto", 0))
    assert (by_default, in_logs) == approx((100, stats.gmean(hotel_year(1.0))), rel=0.01)


def words_of(lesson):
    """All that a student can read in a lesson, but for its opening text."""
    control, words = lesson.control, [lesson.question, lesson.solution, *np.ravel(lesson.charts)]
    words += [control.name, *control.marks.values()]
    for value in (control.values[0], control.values[1], control.values[-1]):
        said, figures = lesson.show(value, True)
        words += [said, *re.findall(r"'(?:text|name)': '([^']*)'", str(figures))]
    return " ".join(words)


# Whatever a statistician would say without thinking. Each must be explained before it is used, or else not be used.
JARGON = """λ log trend noise swing transform box-cox model likelihood accept reject outlier score fan search band
    plug-in median mean variance spectrum indirect revision estimate season calendar residual regression filter
    parameter irregular additive multiplicative normal distribution density significant interval subset"""


def test_no_word_is_used_before_it_is_explained():
    explained, early = "", {}
    for address, kind in LESSONS.items():
        explained += " " + " ".join(re.findall(r"\*(.+?)\*", kind.text)).lower()
        read = f"{kind.name} {kind.text} {words_of(kind(1))} {words_of(kind(2))}".lower()
        used = [word for word in JARGON.split() if re.search(rf"\b{word}(s|d|ed|ation)?\b", read)]
        early[address] = [word for word in used if word not in explained]
    assert {address: words for address, words in early.items() if words} == {}
    assert "z = (y^λ − 1) / λ" in LESSONS["box-cox"].text


@pytest.mark.parametrize("address", LESSONS)
def test_curves_can_be_told_apart_from_the_back_of_a_room(address):
    lesson = LESSONS[address](1)
    for value in lesson.control.values[:3]:
        for figure in map(for_projector, lesson.show(value, True)[1]):
            layout = figure["layout"]
            assert min(map(int, re.findall(r"'size': (\d+)", str(layout)))) >= 16
            lines = [trace for trace in figure["data"] if trace.get("mode") == "lines" and trace["line"]["width"]]
            assert all(trace["line"]["width"] >= 2.5 for trace in lines)
            # The months that are not chosen are one grey crowd, and a lower panel has its own title.
            rivals = [trace for trace in lines if trace["name"] != "A month" and "yaxis" not in trace]
            for one, other in combinations(rivals, 2):
                assert one["line"]["color"] != other["line"]["color"]
            named = str([layout.get("annotations"), layout["yaxis"].get("title")])
            assert len(rivals) < 2 or layout["showlegend"] or all(trace["name"] in named for trace in rivals)


@pytest.mark.parametrize(
    ("query", "kept", "refused"),
    [
        ({"puzzle": "7", "lam": "-0.35", "answer": "2"}, {"puzzle": 7, "value": -0.35, "answer": 2}, ""),
        ({"puzzle": "0", "lam": "0.5"}, {"value": 0.5}, "puzzle cannot"),
        ({"puzzle": "7.5", "lam": "nan"}, {}, "puzzle and value for “λ” cannot"),
        ({"puzzle": ["1", "2"], "answer": "9"}, {}, "puzzle and answer cannot"),
    ],
)
def test_what_an_address_says(query, kept, refused):
    page = layout("box-cox", **query)
    opening = page["lesson-opening"].data
    assert {key: opening[key] for key in ("puzzle", "value", "answer") if key in opening} == kept
    assert refused in str(page) and ("cannot be used" in str(page)) == bool(refused)


@pytest.mark.parametrize("wrong", [{"lesson": "none"}, {"value": 0.5}, {"answers": [26]}, {"puzzle": PUZZLES[-1] + 1}])
def test_a_request_that_no_control_could_make_is_refused(wrong):
    with pytest.raises(InputError):
        draw(Attempt.checked({"lesson": "holidays", "puzzle": 1, "value": 3} | wrong))
