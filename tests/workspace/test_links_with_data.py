"""A teacher hands out an uploaded series in a link, and a student opens it."""

import base64
import json
import zlib
from urllib.parse import urlencode

import numpy as np
import pandas as pd
import pytest

from high_frequency import simulated
from seasonlens.models import adjust
from seasonlens.models.storage import saved
from seasonlens.workspace.actions.links import LONGEST_LINK
from support import balance, base, rate, troubled
from visitor import Visitor

TWO = pd.DataFrame({"north": troubled(), "salaries": base(2)})
# As the first version wrote it: 16 quarters at λ = 0.5, with an outlier in 2021Q2, on a log axis.
VERSION_1 = (
    "#data=1.eNpFjrsOwjAMRf_lzqFK0gIiG1-AmKsOUWVQpNBAHiBU9d-JO5TlyL625TMjUXSUYGZM9kEwcCNBIGUbc-201PKqanCL9Co0jV-YTu"
    "BtfeGrXslGCtUxTgzNUBV6xX_aMg6ctVu2nem1OjZyWAS8fcDIZl-_OPqwWRqtZzUf7qgL4ZldmFbnULJ3FNkEtuQA0eN8qbrVW-1kh2FYlh9F"
    "fT0NAA"
)


def link_of(teacher):
    """By the menu's own button."""
    return teacher.do(json.loads(teacher.props["make-link"]["data-event"])).reply.get("link")


def inside(link):
    return json.loads(zlib.decompress(base64.urlsafe_b64decode(link.removeprefix("#data=1.") + "==")))


def holding(text):
    return "#data=1." + base64.urlsafe_b64encode(zlib.compress(text.encode())).decode()


def student_of(teacher):
    student = Visitor(teacher.page, fragment=link_of(teacher))
    assert "came in the link" in student.message
    assert student.result.series == teacher.result.series
    assert student.result.spec == teacher.result.spec
    assert student.result.table.equals(teacher.result.table)
    return student


@pytest.fixture
def teacher():
    return Visitor().upload(TWO, "secret.csv").send("AddOutlier", kind="AO", date="2018-12").set("lambda-box", "0.4")


def test_the_student_has_the_series_with_its_settings_and_its_view(teacher):
    teacher.tick("set-listed", "May 2013", False).send("TogglePin").set("set-method", "x11").set("view", "log")
    teacher.set("years", 5).set("beside-choice", "engine arima").go("forecast").set("horizon", 30).go("explore")
    student = student_of(teacher)
    assert student.lead == teacher.lead
    assert student.trace("Pinned") and student.value("years") == 5
    assert student.go("forecast").value("horizon") == 30
    assert student.result.table.equals(teacher.go("forecast").result.table)
    assert student.text("origin") == "north (from a link)"
    student_of(student)  # and can hand it on


def test_it_says_that_it_holds_data_and_holds_no_others(teacher):
    assert teacher.text("make-link") == "Link with this series’ data in it"
    link = link_of(teacher.read(first="2012-01").set("beside-choice", "column salaries"))
    assert "anyone who has it can read" in teacher.reply["remark"]
    assert "“salaries”, which is laid over it, is left out" in teacher.reply["remark"]
    assert inside(link)["series"]["values"] == TWO["north"]["2012":].tolist()
    assert inside(link).keys() == {"series", "lam", "options"}
    assert "secret" not in str(inside(link)) and "salaries" not in str(inside(link))


def test_no_other_link_holds_data(teacher):
    series = inside(link_of(teacher))["series"]
    assert "link" not in teacher.send("link").reply
    teacher.set("example", "uk_gas")
    assert teacher.text("make-link") == "Link to this example"
    assert teacher.send("link", with_data=True).reply["link"] == "?example=uk_gas&column=gas&options=%7B%7D"
    assert Visitor(query="?" + urlencode({"example": "uk_gas", "series": json.dumps(series)})).value("column") == "gas"


def summed(months, first="2000-01"):
    y = base(n=240, start=first)
    return pd.Series(y.to_numpy().reshape(-1, months).sum(axis=1), y.index[::months].to_timestamp(), name="y")


@pytest.mark.parametrize(
    ("y", "unit"),
    [
        (base(n=360).rename('=a, "b" 数').replace(base(n=360).iloc[50], np.nan), "month"),
        (summed(3), "quarter"),
        (summed(3, "2000-02"), "quarter"),
        (summed(6), "half-year"),
        (simulated(0, "W-SAT", 10).y.round(2), "week"),
        (simulated(0, "W-SUN", 4).y.to_period("W-SUN"), "week"),
        (simulated(0, "D", 3).y.round(2), "day"),
        (simulated(0, "B", 3).y.round(2), "day"),
    ],
)
def test_every_timeline_arrives_exactly_with_its_gaps(y, unit):
    teacher = Visitor().upload(y.drop(y.index[[7, 20]]))
    series = student_of(teacher).result.series
    assert series.unit == unit
    np.testing.assert_array_equal(series.values, y.mask(y.index.isin(y.index[[7, 20]])))


def test_kinds_and_repairs_arrive():
    percent = "date,full\n" + "".join(f"{date},{value:.1f}%\n" for date, value in rate().items())
    teacher = Visitor().upload(percent).set("set-kind", "rate").set("set-bounds", "0 to 100")
    assert student_of(teacher).result.series.in_percent
    assert student_of(Visitor().upload(balance()[0]).set("set-kind", "balance").send("TogglePin")).trace("Pinned")
    repairs = {"repairs": [["times", 10, "2013-04", "2013-04"], ["start", "2011-01"]]}
    assert student_of(Visitor().upload(base()).send("ApplyChange", words="Mend", options=repairs)).result.spec.repairs


def test_a_saved_analysis_goes_only_if_the_link_gives_its_numbers(teacher):
    kept = teacher.download("analysis")
    student_of(Visitor().upload(kept, "saved.json"))
    other = json.loads(saved.dumps(adjust(troubled(), outliers="none")))
    other["asked"]["outliers"] = "auto"  # as if an earlier release had found none
    reopened = Visitor().upload(json.dumps(other), "saved.json")
    assert link_of(reopened) is None and "would not give these numbers" in reopened.message
    assert link_of(teacher.apply(kept)) is None and "saved analysis that is applied" in teacher.message


def test_another_column_does_not_go_as_a_regressor_even_in_a_pin(teacher):
    teacher.send("AddRegressor", column="salaries", role="trend")
    assert link_of(teacher) is None and "cannot hold regressors. Save the analysis" in teacher.message
    teacher.send("TogglePin").send("BackToAutomatic")
    assert link_of(teacher) is None and "Unpin it first" in teacher.message
    assert link_of(teacher.send("TogglePin"))


def test_a_long_series_is_refused_and_the_advice_works():
    teacher = Visitor().upload(simulated(0, "D", 3).y)
    assert link_of(teacher) is None
    assert "These 1,096 days" in teacher.message and "“Analyse from”" in teacher.message
    assert len(link_of(teacher.read(first="2014-01-01"))) < LONGEST_LINK


def test_opening_is_one_action_that_keeps_earlier_work(teacher):
    link = link_of(teacher)
    student = Visitor().upload(base(5), "mine.csv").set("lambda-box", "1")
    before = student.record["workspace"]
    assert student.send("follow", fragment=link).result.lam == 0.4
    assert student.send("undo").record["workspace"] == before
    assert student.send("redo").set("lambda-box", "-1").reload().result.lam == -1
    assert student.send("start", fragment=link).result.lam == 0.4
    earlier = [student.send("Open", file=key).result.lam for key in student.record["workspace"]["recent"][1:3]]
    assert earlier == [-1, 1]


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        *((lambda link, end=end: link[:end], "cut off") for end in (6, 8, 500, 501, 502, 503, -4)),
        (lambda link: link[:400] + link[400:].swapcase(), "damaged"),
        (lambda link: link[:400] + "é" + link[400:], "damaged"),
        (lambda link: link.replace("=1.", "=2."), "newer Seasonlens"),
        (lambda link: link * 9, "longer than 8,000"),
        (lambda _: holding(" " * 5_000_000), "unpacks to more"),
        (lambda _: holding("[" * 100_000), "damaged"),
        (lambda _: holding("[]"), "cannot be used"),
        (lambda _: holding("{}"), "no example"),
        (lambda link: holding(json.dumps(inside(link) | {"lam": 9})), "lam cannot be used"),
        (lambda link: holding(json.dumps({"series": inside(link)["series"] | {"values": [1, 2]}})), "too short"),
        (lambda link: holding(json.dumps({"series": inside(link)["series"] | {"values": [None]}})), "no values"),
    ],
)
def test_a_spoilt_link_says_why_and_loses_nothing(teacher, spoil, cause):
    link, record = spoil(link_of(teacher)), teacher.record
    for do in ("start", "follow"):
        assert teacher.send(do, fragment=link).message.startswith("The link cannot be opened.")
        assert cause in teacher.message
        assert teacher.record == record


def test_a_link_of_the_first_version_opens():
    student = Visitor(fragment=VERSION_1)
    assert student.result.table.observed.tolist() == [10, 14, 19, 12, 11, 21, 20, 14, 13, 16, 23, 14, 14, 19, 24, 17]
    assert (student.result.lam, student.value("view")) == (0.5, "log")
    assert ("AO", "2021Q2") in student.result.spec.outliers
