"""Outliers and spans that are added to the search, or barred from it."""

import pandas as pd
import pytest

from seasonlens.cli import main
from seasonlens.models import InputError, adjust, adjust_all, compare, revision_study, update
from seasonlens.models.reading import to_csv
from seasonlens.models.storage import saved
from support import METHODS, base, outliers, said, spans, troubled


@pytest.mark.parametrize("method", METHODS)
def test_the_search_goes_on_beside_an_edit(method):
    added = adjust(troubled(), method=method, outliers=["auto", ("AO", "2018-12")])
    assert outliers(added) == {"AO 2013-05", "LS 2015-03", "AO 2018-12"}
    assert spans(added) == ["2017-04 2017-09"]
    assert adjust(troubled(), **added.spec.options()).table.equals(added.table)

    refused = adjust(troubled(), method=method, outliers=["auto", ("not", pd.Period("2013-05"))])
    assert "LS 2015-03" in outliers(refused)
    assert pd.Period("2013-05") not in [date for _, date in refused.outliers]


def test_a_kind_is_changed_by_giving_another_at_that_date():
    assert outliers(adjust(troubled(), outliers=["auto", ("TC", "2013-05")])) >= {"TC 2013-05", "LS 2015-03"}


def test_a_plain_list_ends_the_search_and_auto_alone_is_the_search():
    assert outliers(adjust(troubled(), outliers=[("AO", "2018-12")])) == {"AO 2018-12"}
    assert adjust(troubled(), outliers=["auto"]).table.equals(adjust(troubled()).table)


def test_an_outlier_inside_a_span_leaves_the_span_and_the_numbers():
    result = adjust(troubled(), outliers=["auto", ("AO", "2017-06")])
    assert spans(result) == ["2017-04 2017-09"]
    assert said(result, "Already set aside", "June 2017")
    pd.testing.assert_frame_equal(result.table, adjust(troubled()).table, rtol=1e-4)


def test_spans_are_edited_in_the_same_way():
    def found(*edits):
        return spans(adjust(troubled(), disrupted=["auto", *edits]))

    assert found(("2011-02", "2011-04")) == ["2011-02 2011-04", "2017-04 2017-09"]
    assert found(("2017-05", "2017-12")) == ["2017-05 2017-12"]
    assert found(("not", "2017-06", "2017-06")) == []


@pytest.mark.parametrize("mode", ["frozen", "refit", "again"])
def test_edits_are_saved_and_honoured_by_an_update(mode):
    y = troubled()
    y["2019-09"] *= 1.5
    earlier = adjust(y[:"2019-03"], outliers=["auto", ("AO", "2018-12"), ("not", "2013-05")])
    later = update(saved.loads(saved.dumps(earlier).encode()), y, mode=mode).adjustment
    assert outliers(later) >= {"LS 2015-03", "AO 2018-12", "AO 2019-09"}
    assert pd.Period("2013-05") not in [date for _, date in later.outliers]


def test_each_of_many_series_finds_its_own():
    table, edits = pd.DataFrame({"calm": base(1), "troubled": troubled()}), ["auto", ("AO", "2012-12")]
    comparison = compare(table, {"calm": 1, "troubled": 1}, outliers=edits)
    assert [len(part.outliers) for part in comparison.parts.values()] == [1, 3]
    assert revision_study(comparison).direct > 0
    assert list(adjust_all(table, outliers=edits).summary["disrupted"]) == ["none", "2017-04 to 2017-09"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"outliers": [("not", "2013-05")]}, 'Add "auto"'),
        ({"outliers": ["auto", ("not", "2031-05")]}, "outside the series"),
        ({"outliers": ["auto", "2013-05"]}, "outliers must be"),
        ({"disrupted": ["auto", ("not", "2013-05")]}, "both its ends"),
    ],
)
def test_a_bad_edit_is_refused(options, message):
    with pytest.raises(InputError, match=message):
        adjust(base(), **options)


def test_on_the_command_line(tmp_path, capsys):
    (tmp_path / "a.csv").write_text(to_csv(troubled().to_frame()))
    flags = ["--outliers", "auto,AO:2018-12,not:2013-05", "--disrupted", "auto,not:2017-04:2017-09"]
    assert main(["adjust", str(tmp_path / "a.csv"), *flags]) == 0
    edits = {
        "outliers": ["auto", ("AO", "2018-12"), ("not", "2013-05")],
        "disrupted": ["auto", ("not", "2017-04", "2017-09")],
    }
    assert capsys.readouterr().out == to_csv(adjust(troubled(), **edits).table)
