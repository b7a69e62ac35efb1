"""What the reader tells the user beyond the numbers."""

import pytest

from seasonlens.models.reading import Question, read_bytes
from support import base


def test_a_question_comes_with_a_preview():
    with pytest.raises(Question) as asked:
        read_bytes("\n".join(["sales", *map(str, range(100, 140))]).encode())
    assert asked.value.preview[:2] == [["sales"], ["100"]]


def test_a_label_that_changes_between_spans_is_pointed_out():
    def notes(second):
        rows = [f"{'north' if k < 60 else second},{date},{value}" for k, (date, value) in enumerate(base().items())]
        return read_bytes("\n".join(["region,date,value", *rows]).encode()).notes

    assert notes("north") == []
    assert "“north” to “south”" in notes("south")[0]
