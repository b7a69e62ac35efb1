"""Every number in the answers of docs/teaching.md is the one that a student will see."""

import re
from pathlib import Path

import pytest

from seasonlens.app import server  # noqa: F401  (a page can be imported only once there is an app)
from seasonlens.pages.lessons import LESSONS
from support import numbers
from visitor import Visitor

PAGE = (Path(__file__).parents[1] / "docs" / "teaching.md").read_text(encoding="utf-8")
LAB, ANSWERS, HOMEWORK = re.split(r"## The lab|## Answers|\| lesson \| homework", PAGE)[1:]
(PUZZLE,) = set(map(int, re.findall(r"puzzle[= ](\d+)", PAGE, re.IGNORECASE)))


def rows(table):
    return {int(key): words for key, words in re.findall(r"^\| (\d+) \| (.+) \|$", table, re.MULTILINE)}


def lesson(place):
    return list(LESSONS.values())[place - 1](PUZZLE)


def said(place, value):
    return numbers(lesson(place).show(value, True)[0])


def solved(place):
    return numbers(lesson(place).solution)


def on_explore():
    result = Visitor(query="?example=air_passengers").result
    changes = [result.latest, result.at(1).latest]
    assert numbers(LAB.partition("rose from")[2])[:2] == result.series.values[-2:].tolist()
    assert not any(latest.is_beyond_the_season for latest in changes)
    best, _, low, high = numbers(result.choices.profile.finding)
    return [best, low, high, *(numbers(latest.worded(latest.change))[0] for latest in changes)]


SEEN = {
    1: lambda: [solved(1)[0], said(1, 2 * solved(1)[0])[1]],
    2: lambda: [(100**0.5 - 1) / 0.5, said(2, 1.0)[-1], said(2, 0.0)[-1]],
    3: lambda: [solved(3)[0], *solved(3)[-2:]],
    4: lambda: [solved(4)[1], said(4, 0.0)[1]],
    5: lambda: [said(5, 12 * (year - 2010) + month - 1)[2] for year, month in ((2019, 7), (2011, 5))],
    6: lambda: solved(7),
    7: lambda: [solved(8)[0], said(8, 36)[-1]],
    8: on_explore,
}


@pytest.mark.parametrize("question", rows(ANSWERS))
def test_the_answers(question):
    assert numbers(rows(ANSWERS)[question]) == SEEN[question]()


def test_the_homework():
    assert list(rows(HOMEWORK)) == [6, 9, 10, 11, 12]
    for place, words in rows(HOMEWORK).items():
        control = lesson(place).control
        (answer,) = (value for value in control.values if control.spoken(value).strip("“”") == words)
        assert lesson(place).is_right(answer)


def test_the_lab_takes_an_hour_and_names_the_lessons_as_they_are():
    assert sum(map(int, re.findall(r"\((\d+) minutes\)", LAB))) == 60
    assert len(re.findall(r"^\d\. ", LAB, re.MULTILINE)) == len(rows(ANSWERS)) == len(SEEN)
    assert lesson(8).date in LAB
    listed = {int(place): address for place, address in re.findall(r"\| (\d+) \| `([\w-]+)`", PAGE)}
    assert listed == dict(enumerate(LESSONS, start=1))
