"""Half-years, and periods of four and of two months."""

import pandas as pd
import pytest

from reading.files import MONTHS, QUARTERS, VALUES, assert_series, beside, lines, read, transposed, xlsx
from seasonlens.models import InputError
from seasonlens.models.reading import to_csv


def periods(step, start="1998-01"):
    return pd.period_range(start, periods=36, freq=f"{step}M", name="date")


def written(form, step):
    for period in periods(step):
        first = period.start_time
        last = first + pd.offsets.MonthEnd(step)
        yield form.format(
            y=first.year, n=(first.month - 1) // step + 1, a=first, z=last, t=first.year + (first.month - 1) / 12
        )


def table(form, step):
    return [["date", "v"], *zip(written(form, step), VALUES, strict=True)]


@pytest.mark.parametrize("step", [2, 4, 6])
@pytest.mark.parametrize(
    "form",
    [
        "{a:%Y-%m-%d}", "{z:%Y-%m-%d}", "{a:%Y-%m}", "{z:%b %Y}", "{a:%d/%m/%Y}", "{z:%m/%d/%Y}", "{a:%Y%m}", "{t:.3f}",
        "{a:%b}-{z:%b %Y}", "{a:%Y-%m}/{z:%Y-%m}",
    ],
)  # fmt: skip
def test_dated_by_a_day_or_a_month(form, step):
    assert_series(read(lines(table(form, step))).table["v"], periods(step))


@pytest.mark.parametrize(
    ("step", "form"),
    [
        *((6, form) for form in ("{y}-H{n}", "{y}S{n}", "H{n} {y}", "{n}H{y}", "{y}HJ0{n}", "{n}. Halbjahr {y}")),
        (6, "{a:%Y-%m-%d}/P6M"),
        *((4, form) for form in ("{y}-T{n}", "{y}C{n}", "{n}º cuatrimestre {y}")),
        *((2, form) for form in ("{y}-B{n}", "{y}T{n}", "{n}º bimestre {y}")),
    ],
)
def test_counted_within_the_year(step, form):
    for rows in (table(form, step), transposed(table(form, step))):
        assert_series(read(lines(rows)).table["v"], periods(step))


@pytest.mark.parametrize(("step", "heading", "form"), [(6, "half", "{n}"), (6, "", "H{n}"), (2, "bimestre", "{n}")])
def test_the_year_in_a_column_of_its_own(step, heading, form):
    rows = zip(written("{y}", step), written(form, step), VALUES, strict=True)
    assert_series(read(lines([["year", heading, "v"], *rows])).table["v"], periods(step))


def test_years_by_half_years():
    rows = [["year", "H1", "H2"], *([1998 + k, *VALUES[2 * k : 2 * k + 2]] for k in range(18))]
    for each in (rows, transposed(rows)):
        assert_series(read(lines(each)).table.iloc[:, 0], periods(6))


def test_joined_tables_are_not_taken_for_quarters():
    rows = table("{a:%Y-%m-%d}", 6)
    assert_series(read(xlsx({"part 1": rows[:21], "part 2": [rows[0], *rows[21:]]})).table["v"], periods(6))


def test_a_gap_a_span_and_a_start():
    rows = table("{y}-H{n}", 6)
    reading = read(lines(rows[:4] + rows[5:]), first="1998-H2", last="2001-H1")
    assert reading.summary("v") == "6 half-years, Jul–Dec 1998 to Jan–Jun 2001, 1 missing"
    assert_series(read("\n".join(map(str, VALUES)), start="1998-H2").table.iloc[:, 0], periods(6, "1998-07"))


def test_months_and_quarters_with_gaps_stay_what_they_are():
    def frequency(labels, **options):
        return read(lines((label, 1.5 + k) for k, label in enumerate(labels)), **options).table.index.freqstr

    assert frequency(QUARTERS[::2]) == "Q-DEC"
    assert frequency(QUARTERS.delete([3, 7]).strftime("%Y-T%q")) == "Q-DEC"
    assert frequency(QUARTERS[:7].delete(3).strftime("%Y-T%q")) == "Q-DEC"
    assert frequency(written("{y}-T{n}", 4), frequency=4) == "Q-DEC"
    assert frequency(MONTHS[MONTHS.month <= 6]) == "M"
    assert frequency(MONTHS[::2].append(MONTHS[-1:])) == "M"
    assert frequency(MONTHS[::2], frequency=12) == "M"
    with pytest.raises(InputError, match="set the frequency to monthly"):
        frequency(MONTHS[[0, 4, 10, 12, 18, 22, 30]])
    with pytest.raises(InputError, match="half-yearly, so they cannot be read as quarters"):
        frequency(written("{y}-H{n}", 6), frequency=4)


def test_half_years_give_way_to_months():
    months, halves = [["date", "v"], *zip(MONTHS.astype(str), VALUES, strict=True)], table("{y}-H{n}", 6)
    labelled = [[*row, f"{row[0][:4]}-H{1 + (row[0][5:] > '06')}"] for row in months[1:]]
    for content in (
        xlsx({"halves": halves, "months": months}),
        lines(beside(halves, months)),
        lines(months + halves[1:7]),
        lines([[*months[0], "half"], *labelled]),
    ):
        assert_series(read(content).table["v"])


def test_annual_data_with_a_code_of_one_or_two_are_no_half_years():
    with pytest.raises(InputError, match="annual"):
        read(lines([["year", "sex", "v"], *([1998 + k // 2, "mf"[k % 2], v] for k, v in enumerate(VALUES))]))
    rows = [["year", "sex", "v"], *([1998 + k // 2, 1 + k % 2, v] for k, v in enumerate(VALUES))]
    with pytest.raises(InputError, match="annual"):
        read(lines(rows))


@pytest.mark.parametrize("step", [2, 4, 6])
@pytest.mark.parametrize("start", ["1998-01", "1998-02", "1998-04", "1998-12"])
def test_what_is_written_reads_back(step, start):
    assert_series(read(to_csv(pd.DataFrame({"v": VALUES}, periods(step, start)))).table["v"], periods(step, start))
