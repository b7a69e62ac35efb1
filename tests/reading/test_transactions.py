"""One row a sale, and weeks shared among their days. pandas adds the same rows up for comparison."""

import numpy as np
import pandas as pd
import pytest

from reading.files import asked, assert_series, lines, read
from seasonlens.models import InputError
from seasonlens.models.reading.formats import splitting


def sales(rows=900, seed=0, seconds=False):
    generator = np.random.default_rng(seed)
    days = np.sort([0, 729, *generator.integers(0, 730, rows - 2)])
    times = pd.Timestamp("2021-01-01") + pd.to_timedelta(
        86_400 * days + seconds * generator.integers(30_000, 60_000, rows), "s"
    )
    columns = {
        "order id": 7000 + 3 * np.arange(rows),
        "date": times,
        "shop": generator.choice(["North", "South", "Web, UK"], rows),
    }
    columns |= {
        "customer": [f"C{k}" for k in generator.integers(0, 400, rows)],
        "items": generator.integers(1, 5, rows),
    }
    return pd.DataFrame(columns | {"amount": generator.choice([9.99, 9.99, 25.5, -999, 120.25], rows)})


def assert_totals(series, frame, how="sum", date="date"):
    expected = frame.groupby(frame[date].dt.to_period("M").rename("date"))["amount"].agg(how)
    expected = expected.reindex(pd.period_range("2021-01", "2022-12", freq="M", name="date"), fill_value=0)
    pd.testing.assert_series_equal(series, expected, check_names=False, rtol=1e-12)


@pytest.mark.parametrize("rows", [150, 900, 30_000])
@pytest.mark.parametrize("seconds", [False, True])
@pytest.mark.parametrize("shuffled", [False, True])
def test_every_row_is_added_up(rows, seconds, shuffled):
    frame = sales(rows, seconds=seconds)
    text = (frame.sample(frac=1, random_state=0) if shuffled else frame).to_csv(index=False)
    question = asked(text)
    assert (question.argument, question.splits) == ("aggregate", ["shop", "items"])
    table = read(text, aggregate="sum").table
    assert list(table) == ["amount", "items"]
    assert_totals(table["amount"], frame)
    assert_totals(read(text, aggregate="mean").table["amount"], frame, "mean")


def test_equal_amounts_all_count():
    days = pd.date_range("2021-01-01", "2021-03-31")
    table = read(
        lines((day.date(), "shop", 9.99) for day in days for _ in range(1 + day.day % 3)), aggregate="sum"
    ).table
    assert table.iloc[0, 0] == pytest.approx(62 * 9.99)


def test_splitting_by_a_column():
    frame = sales()
    text = frame.to_csv(index=False)
    table = read(text, aggregate="sum", split_by="Shop").table
    for shop, rows in frame.groupby("shop"):
        assert_totals(table[f"{shop} / amount"], rows)
    with pytest.raises(InputError, match=r"no column 'town' to split by\. The columns are 'order id', 'shop'"):
        read(text, aggregate="sum", split_by="town")


@pytest.mark.parametrize("place", [2, 5])
def test_two_date_columns_are_asked_about(place):
    frame = sales()
    frame.insert(place, "shipped", (frame["date"] + pd.to_timedelta(frame["items"], "D")).clip(upper="2022-12-31"))
    text = frame.to_csv(index=False)
    assert [value for value, _ in asked(text, aggregate="sum").choices] == [2, place + 1]
    assert_totals(read(text, aggregate="sum", date_column=2).table["amount"], frame)
    assert_totals(read(text, aggregate="sum", date_column=place + 1).table["amount"], frame, date="shipped")


def test_a_month_without_sales_is_zero_and_one_cut_short_is_dropped():
    frame = sales(3000)
    quiet = frame[frame["date"].dt.to_period("M") != "2021-05"]
    reading = read(quiet.to_csv(index=False), aggregate="sum")
    assert_totals(reading.table["amount"], quiet)
    assert "No row is dated in May 2021, so the sum is zero." in reading.notes
    reading = read(frame[frame["date"] < "2022-12-10"].to_csv(index=False), aggregate="sum")
    assert (str(reading.table.index[-1]), reading.notes[-1]) == (
        "2022-11",
        "Incomplete months were dropped: December 2022.",
    )


def test_sales_dated_by_their_month_alone():
    frame = sales()
    text = frame.assign(date=frame["date"].dt.to_period("M"))[["date", "shop", "amount"]].to_csv(index=False)
    assert asked(text).argument == "aggregate"
    assert_totals(read(text, aggregate="sum").table["amount"], frame)


def test_daily_series_are_not_taken_for_transactions():
    days = pd.date_range("2021-01-01", "2021-12-31").date
    panel = read(lines((shop, day, k + 0.5) for k, shop in enumerate("ab") for day in days), aggregate="mean").table
    assert panel.mean().to_dict() == {"a": 0.5, "b": 1.5}
    rows = [(day, k + 0.5) for k, day in enumerate(days)]
    overlapping = read(lines([*rows[:200], *rows[150:]]), aggregate="sum").table
    pd.testing.assert_frame_equal(overlapping, read(lines(rows), aggregate="sum").table)


def weekly(heading="date", rhythm="W-SUN"):
    weeks = pd.date_range("2018-12-20", "2020-01-15", freq=rhythm, name=heading)
    return pd.Series(np.random.default_rng(0).integers(1, 99, len(weeks)) * 7.0, weeks, name="v")


def test_sharing_weeks_is_offered_first():
    text = (weekly() * 0 + 700).to_csv()
    assert [value for value, _ in asked(text, frequency=12).choices] == ["share", "sum", "mean"]
    table = read(text, aggregate="share").table
    assert_series(table["v"], table.index, 100 * table.index.days_in_month)
    assert len(table) == 12


@pytest.mark.parametrize(
    ("heading", "rhythm", "options", "days_before"),
    [
        ("date", "W-SAT", {}, 6),
        ("date", "W-MON", {}, 0),
        ("Week commencing", "W-SUN", {}, 0),
        ("Week ending", "W-MON", {}, 6),
        ("date", "W-SUN", {"week_date": "first"}, 0),
        ("ISO", "W-THU", {}, 3),
    ],
)
def test_each_day_gets_a_seventh_of_its_week(heading, rhythm, options, days_before):
    weeks = weekly(heading, rhythm)
    text = weeks.to_csv(date_format="%G-W%V" if heading == "ISO" else None)
    daily = pd.Series(
        np.repeat(weeks.to_numpy() / 7, 7),
        pd.date_range(weeks.index[0], periods=7 * len(weeks)) - pd.Timedelta(days=days_before),
    )
    expected = daily.groupby(daily.index.to_period("M").rename("date")).sum()["2019-03":"2019-10"]
    table = read(text, aggregate="share", first="2019-03", last="2019-10", **options).table
    assert_series(table["v"], expected.index, expected)


def test_a_missing_week_drops_its_month_and_only_weeks_are_shared():
    table = read(weekly().drop(pd.Timestamp("2019-05-19")).to_csv(), aggregate="share").table
    assert table.index[table["v"].isna()].astype(str).tolist() == ["2019-05"]
    with pytest.raises(InputError, match="Only weeks can be shared"):
        read(sales().to_csv(), aggregate="share")


CELLS = [
    "", " ", "1", "-0", "007", "1.234", "0.234", "-12.50", "1234.567", '"1,234"', '" 12,5 "', "1e5", "1e999", "12 p",
    "€3", "0.1234567890123456789", '"a ""b"", c"', '"two\nlines"', "Zürich", " x ", '""', "NA", "2020-02-30",
]  # fmt: skip
TIMES = [
    "%Y-%m-%d", "%Y-%m-%d %H:%M", "%Y-%m-%dT%H:%M:%S.%fZ", "%Y-%m-%d %H:%M:%S+01:00", "%d/%m/%Y %H:%M:%S",
    "%m/%d/%Y %I:%M %p", "%Y-%m-%d %I:%M:%S %p", "%d %b %Y", "%Y%m%d",
]  # fmt: skip


@pytest.mark.parametrize("form", TIMES)
def test_the_quick_way_with_long_files_gives_what_the_general_one_gives(form, monkeypatch):
    generator, frame = np.random.default_rng(0), sales(12_000, seconds=True)
    dates = (frame["date"] + pd.to_timedelta(np.arange(12_000) // 4, "D")).dt.strftime(form)
    rows = [f"{date},{generator.choice(CELLS)},{amount}" for date, amount in zip(dates, frame["amount"], strict=True)]
    text = "\r\n".join(["A title", "", "date,other,amount", *rows, "", "Source: a shop"])
    quick = splitting.split(text, []), read(text, aggregate="sum")
    monkeypatch.setattr(splitting, "_TALL", 10**9)
    general = splitting.split(text, []), read(text, aggregate="sum")
    assert type(quick[0].cells) is not type(general[0].cells)
    for part in ("cells", "point", "comma"):
        np.testing.assert_array_equal(*(np.asarray(getattr(grid, part))[grid.codes] for grid, _ in (quick, general)))
    pd.testing.assert_frame_equal(quick[1].table, general[1].table, check_exact=True)
    assert quick[1].all_notes() == general[1].all_notes()


@pytest.mark.parametrize("odd", ['5" nail', '"open', "North\xa0", '="12"'])
def test_an_unusual_cell_in_a_long_file(odd):
    frame = sales(12_000).assign(shop="North")
    text = frame.to_csv(index=False).replace("North", odd, 1)
    reading = read(text, aggregate="sum", first="2021-02")
    expected = read(frame.to_csv(index=False), aggregate="sum", first="2021-02")
    pd.testing.assert_series_equal(reading.table["amount"], expected.table["amount"])


def test_the_total_of_a_month_is_not_added_to_its_rows():
    frame, rows = sales(), [["date", "shop", "amount"]]
    for month, own in frame.groupby(frame["date"].dt.to_period("M")):
        rows += [[f"{row.date:%Y-%m-%d}", row.shop, row.amount] for row in own.itertuples()]
        rows.append([month.strftime("%B %Y"), "", own["amount"].sum()])
    reading = read(lines(rows), aggregate="sum")
    assert_totals(reading.table["amount"], frame)
    assert "taken as totals" in " ".join(reading.notes)


def test_a_row_of_units_does_not_hide_the_headings():
    frame = sales()
    header, body = frame.to_csv(index=False).split("\n", 1)
    text = f"{header}\n,,,,pieces,EUR\n{body}"
    assert asked(text).splits == ["shop", "items"]
    assert read(text, aggregate="sum").table.shape[1] == 2
