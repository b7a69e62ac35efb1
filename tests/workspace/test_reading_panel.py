"""Files as the page reads them: its questions, their answers, and the series on offer."""

import json

import numpy as np
import pandas as pd
import pytest
from reading.files import json_stat, lines, zipped

from support import base
from visitor import Visitor, words


def observed(visitor):
    return visitor.result.series.values.tolist()


def offered(visitor):
    """The answers that the panel holds before the user touches it, by option."""

    def controls(node):
        if isinstance(node, list):
            return {name: value for child in node for name, value in controls(child).items()}
        props = node["props"] if isinstance(node, dict) else {}
        return (
            {props["id"]["reading"]: props.get("value")}
            if "id" in props
            else controls([props.get("children")] * bool(props))
        )

    return controls([visitor.props[id_]["children"] for id_ in ("reading-remarks", "reading-options")])


def test_three_hard_files(corpus):
    expected, visitor = json.loads((corpus / "files" / "expected.json").read_text()), Visitor()
    for name, series in [
        ("destatis_cpi_de.csv", None),
        ("eurostat_databrowser_retail.xlsx", "Italy"),
        ("abs_vehicle_sales.xls", None),
    ]:
        visitor.upload((corpus / "files" / name).read_bytes(), name)
        values, right = observed(visitor.pick(series) if series else visitor), expected[name]
        assert (len(values), values[0], values[-1]) == pytest.approx(
            (right["n"], right["first_value"], right["last_value"])
        )
        assert visitor.text("reading-summary").startswith(f"{right['n']} months")


def test_transactions_are_asked_about_and_can_be_split():
    generator = np.random.default_rng(0)
    days = pd.date_range("2018-01-01", "2021-12-31")
    sales = pd.DataFrame({"date": days.repeat(generator.poisson(2, len(days)))})
    sales["shop"], sales["amount"] = (generator.choice(each, len(sales)) for each in (["N", "S"], [9.99, 20.5]))
    visitor = Visitor().upload(sales.to_csv(index=False))
    assert "a row for each transaction" in words(visitor.props["reading-remarks"]["children"])
    assert "split_by" in offered(visitor)
    visitor.read(**offered(visitor) | {"split_by": "shop"}).pick("S")
    south = sales[sales["shop"] == "S"]
    assert observed(visitor) == pytest.approx(south.groupby(south["date"].dt.to_period("M"))["amount"].sum().tolist())


def test_weeks_open_as_they_are_and_can_be_added_up_and_taken_back():
    weeks = pd.date_range("2014-12-28", "2020-01-05", freq="W", name="date")
    flow = pd.Series(7.0 * np.random.default_rng(0).integers(90, 110, len(weeks)), weeks, name="flow")
    visitor = Visitor().upload(flow.to_csv())
    assert observed(visitor) == flow.tolist()
    assert "The weeks as they are" in json.dumps(visitor.props["reading-remarks"])
    assert "frequency" not in offered(visitor)
    daily = flow.resample("D").bfill() / 7
    visitor.read(**offered(visitor) | {"aggregate": "share"})
    assert observed(visitor)[0] == pytest.approx(daily["2015-01"].sum())
    assert visitor.read(**offered(visitor) | {"frequency": 4}).text("reading-summary").startswith("20 quarters")
    assert observed(visitor.read(**offered(visitor) | {"aggregate": ""})) == flow.tolist()


def test_too_many_days_can_be_cut_short_or_added_up():
    days = pd.date_range("1950-01-01", "2020-12-31", name="date")
    text = pd.Series(np.random.default_rng(0).integers(90, 110, len(days)), days, name="v").to_csv()
    visitor = Visitor().upload(text)
    assert "the limit is 25,000" in words(visitor.props["reading-remarks"]["children"])
    assert len(observed(visitor.read(**offered(visitor) | {"first": "2020-09-15"}))) == 108
    visitor = Visitor().upload(text)
    assert len(observed(visitor.read(**offered(visitor) | {"aggregate": "mean", "first": "2015"}))) == 72


def test_a_fiscal_year_is_asked_for_and_can_be_changed():
    rows = ([f"{2010 + k // 4}/{11 + k // 4} Q{k % 4 + 1}", value] for k, value in enumerate(base()[::3]))
    visitor = Visitor().upload(lines(rows))
    assert (
        visitor.read(**offered(visitor) | {"year_start": 7}).text("reading-summary").startswith("40 quarters, Q3 2010")
    )
    assert offered(visitor)["year_start"] == 7
    assert visitor.read(year_start=4).text("reading-summary").startswith("40 quarters, Q2 2010")


def test_json_may_be_a_table_and_so_may_an_archive():
    cube = {"region": ["North", "South"], "month": list(base().index.strftime("%YM%m"))}
    text = json_stat(cube, [*base(), *(2 * base())])
    assert observed(Visitor().upload(text, "cube.json").pick("South")) == pytest.approx(list(2 * base()))
    assert observed(Visitor().upload(zipped({"cube.json": text}), "cube.zip")) == pytest.approx(list(base()))


def test_the_page_names_series_by_their_labels():
    body = [[str(date), value, 2 * value] for date, value in base().items()]
    visitor = Visitor().upload(lines([["Title", "Prices", "Wages"], [], ["ID", "P1", "W1"], *body])).pick("Wages")
    assert observed(visitor) == pytest.approx(list(2 * base()))
    assert json.loads(visitor.download("analysis"))["series"]["name"] == "Wages"
