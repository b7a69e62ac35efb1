"""Seeded runs: random series in each awkward layout. Each comes back exactly, or is asked about or refused."""

import calendar
import gzip
from collections import Counter

import numpy as np
import pandas as pd
import pytest

from reading.files import beside, json_stat, lines, pc_axis, read, transposed, written, xlsx, zipped
from seasonlens.models import InputError

FORMS = {"M": ["%Y-%m", "%Y-%m-%d", "%b %Y", "%YM%m", "%Y%m", "%d/%m/%Y"], "Q": ["%YQ%q", "Q%q %Y", "%Y-%m-%d"]}
WORDS = ["Food", "Fuel", "Cars", "Toys", "Books", "Shoes", "Paint", "Tools"]
TITLES = ["Unadjusted", "Adjusted", "Trend"]


class Dice:
    def __init__(self, seed):
        self.generator = np.random.default_rng(seed)

    def pick(self, *choices):
        return choices[self.generator.integers(len(choices))]

    def between(self, least, most):
        return int(self.generator.integers(least, most + 1))

    def shuffled(self, items):
        return [items[k] for k in self.generator.permutation(len(items))]

    def index(self, frequency, whole_years=False, month=1):
        first = pd.Period(f"{self.between(1950, 2015)}-{month:02d}", "M").asfreq(frequency)
        length = self.between(3, 7) * (12 if frequency == "M" else 4)
        index = pd.period_range(first, periods=length, name="date")
        return index if whole_years else index[self.between(0, 3) : length - self.between(0, 3)]

    def frame(self, index, count=None):
        """Some levels look like years, months or serial dates."""
        names = self.shuffled(WORDS)[: count or self.between(1, 3)]
        level, digits = self.pick((8, 2), (100, 1), (100, 2), (2000, 0), (2000, 1), (40_000, 0), (3e6, 0))
        values = self.generator.normal(level, level / 10, (len(index), len(names))).round(digits)
        return pd.DataFrame(values, index, names)

    def file(self, rows):
        rows = [*self.pick([], [["Table 3. Retail trade"], []]), *rows, *self.pick([], [[], ["Source: a shop, 2024"]])]
        return xlsx({"Data": rows}) if self.between(0, 9) == 0 else lines(rows, self.pick(*",;\t"))


def rows_of(frame, form, corner="date"):
    return [
        [corner, *frame],
        *([date, *row] for date, row in zip(frame.index.strftime(form), frame.values.tolist(), strict=True)),
    ]


def grid_of(frame, dice, extras):
    series, per_year = frame.iloc[:, 0], 12 if frame.index.freqstr == "M" else 4
    names = list(calendar.month_abbr)[1:] if per_year == 12 else ["Q1", "Q2", "Q3", "Q4"]
    rows = [["Year", *names]]
    for year in frame.index.year.unique():
        periods = pd.period_range(f"{year}-01", periods=per_year, freq=frame.index.freq)
        rows.append([year, *(series.get(period, "") for period in periods)])
    for at, heading in sorted(extras, reverse=True):
        rows = [[*row[:at], dice.between(10, 2500) + 0.5 if k else heading, *row[at:]] for k, row in enumerate(rows)]
    return rows


def arranged(tables, dice):
    if dice.between(0, 1):
        return beside(*tables, gap=dice.between(1, 2))
    return [row for rows in tables for row in [*rows, *[[]] * dice.between(0, 2)]]


def several_tables(dice):
    frequency, turn = dice.pick("M", "Q"), dice.pick(list, transposed)
    form, index, same_names = dice.pick(*FORMS[frequency]), dice.index(frequency), dice.between(0, 1)
    frames, tables = [], []
    for title in TITLES[: dice.between(2, 3)]:
        frames.append(dice.frame(dice.pick(index, index[dice.between(0, 2) :], index - dice.between(1, 30))))
        frames[-1] = frames[-1] if same_names else frames[-1].add_suffix(f" {title}")
        tables.append([*[[title]] * same_names, *turn(rows_of(frames[-1], form))])
    return dice.file(arranged(tables, dice)), frames, {}


def with_an_annual_table(dice):
    frequency, turn = dice.pick("M", "Q"), dice.pick(list, transposed)
    frame = dice.frame(dice.index(frequency))
    annual = dice.frame(
        pd.period_range(str(frame.index[0].year - dice.between(0, 20)), periods=dice.between(3, 40), freq="Y")
    )
    tables = [turn(rows_of(frame, dice.pick(*FORMS[frequency]))), turn(rows_of(annual, "%Y", dice.pick("", "year")))]
    return dice.file(arranged(dice.shuffled(tables), dice)), [frame], {}


def a_sheet_a_year(dice):
    frequency, turn = dice.pick("M", "Q"), dice.pick(list, transposed)
    frame = dice.frame(dice.index(frequency, True)[: -dice.between(1, 2)], dice.between(1, 5))
    form, name, sheets = (
        dice.pick(*FORMS[frequency][:3], "%b" if frequency == "M" else "Q%q"),
        dice.pick("{}", "Sales {}"),
        {},
    )
    for year, part in dice.shuffled(list(frame.groupby(frame.index.year))):
        rows = rows_of(part[dice.shuffled(list(part))], form) + dice.pick([], [["Total", *part.sum()]])
        sheets[name.format(year)] = [*[[f"Sales in {year}"], []][: dice.between(0, 2)], *turn(rows)]
    return xlsx(sheets), [frame], {}


def years_by_months(dice):
    frequency, turn = dice.pick("M", "M", "Q"), dice.pick(list, transposed)
    end = 13 if frequency == "M" else 5
    between = [(4, "Q1"), (7, "Q2"), (10, "Q3"), (13, "Q4")] if frequency == "M" else [(3, "H1"), (5, "H2")]
    extras = dice.pick(
        [],
        [(end, "Annual")],
        [(1, "Total")],
        [(end, "Avg"), (end, "Dec")],
        between,
        [(k, "% change") for k in range(2, end + 1)],
    )
    frames = [dice.frame(dice.index(frequency), 1) for _ in range(dice.pick(1, 1, 2))]
    tables = [[[title], *turn(grid_of(frame, dice, extras))] for title, frame in zip(TITLES, frames, strict=False)]
    return dice.file(arranged(tables, dice)), frames, {}


def totals_among_the_months(dice):
    frame = dice.frame(dice.index("M"))
    form, totals = dice.pick(
        ("%Y%m", ["{}13"]), ("%YMM%m", ["{}KW04", "{}JJ00"]), ("%Y-%m", ["{}-Q4", "{}"]), ("%YM%m", ["{}M13"])
    )
    head, *body = rows_of(frame, form)
    rows = [
        [totals[-1].format(frame.index[0].year - k), *[77.5] * frame.shape[1]]
        for k in range(dice.between(0, 30), 0, -1)
    ]
    for date, row in zip(frame.index, body, strict=True):
        rows += [row, *([total.format(date.year), *[77.5] * frame.shape[1]] for total in totals * (date.month == 12))]
    return dice.file(dice.pick(list, transposed)([head, *rows[:: dice.pick(1, -1)]])), [frame], {}


def fiscal_years(dice):
    opening, frequency = dice.pick(4, 7, 10), dice.pick("M", "M", "Q")
    frame, label = dice.frame(dice.index(frequency, month=opening)), dice.pick("{0}-{2:02d}", "{0}/{2:02d}", "{0}/{1}")
    shape, rows, before = dice.pick("columns", "once", "heading", "cell"), [], None
    for date, values in zip(frame.index, frame.values.tolist(), strict=True):
        first = date.start_time.year - (date.start_time.month < opening)
        year = label.format(first, first + 1, (first + 1) % 100)
        name = date.strftime("%b") if frequency == "M" else f"Q{(date.start_time.month - opening) % 12 // 3 + 1}"
        lead = {
            "columns": [year, name],
            "once": [year * (year != before), name],
            "heading": [name],
            "cell": [f"{year} {name}"],
        }[shape]
        rows += [*[[year]] * (shape == "heading" and year != before), [*lead, *values]]
        before = year
    rows = dice.pick(list, transposed)([[*[""] * len(lead), *frame], *rows])
    return dice.file(rows), [frame], {"year_start": opening} if frequency == "Q" else {}


def transactions(dice):
    index = dice.index("M", True)
    days = pd.date_range(index[0].start_time, index[-1].end_time)
    counts = dice.generator.poisson(dice.pick(0.3, 1, 4), len(days)) * (days.day_of_week < dice.pick(5, 7))
    counts[[0, -1]] = 1
    when = days.repeat(counts)
    when += pd.to_timedelta(dice.generator.integers(0, 80_000, len(when)) * dice.between(0, 1), "s")
    amounts = dice.pick(dice.generator.choice([9.99, 20.5], len(when)), dice.generator.gamma(2, 30, len(when)).round(2))
    columns = {
        "when": when.strftime(dice.pick("%Y-%m-%d", "%Y-%m-%d %H:%M:%S", "%d/%m/%Y", "%m/%d/%Y %H:%M")),
        "amount": amounts,
    }
    others = {
        "shop": dice.generator.choice(WORDS[:3], len(when)),
        "who": [f"K{k}" for k in dice.generator.integers(0, 90, len(when))],
        "id": range(len(when)),
    }
    columns |= dict(dice.shuffled(list(others.items()))[: dice.between(0, 3)])
    ledger = pd.DataFrame(dict(dice.shuffled(list(columns.items()))))
    totals = pd.Series(amounts).groupby(when.to_period("M")).sum().reindex(index, fill_value=0)
    return ledger.to_csv(index=False, sep=dice.pick(*",;")), [totals.to_frame()], {"aggregate": "sum"}


def time_zones(dice):
    frame = dice.frame(dice.index(dice.pick("M", "Q")))
    zone = dice.pick(
        "Europe/Berlin", "Europe/London", "Asia/Seoul", "Australia/Sydney", "America/Chicago", "Asia/Dubai"
    )
    frame.index += 4 * (2020 - frame.index[0].year) * (3 if frame.index.freqstr == "M" else 1)
    moments = frame.index.to_timestamp().tz_localize(zone).tz_convert("UTC")
    return (
        dice.file(rows_of(frame.set_axis(moments), dice.pick("%Y-%m-%dT%H:%MZ", "%Y-%m-%d %H:%M:%S+00:00"))),
        [frame],
        {},
    )


def other_formats(dice):
    frame = dice.frame(dice.index(frequency := dice.pick("M", "Q")))
    text = lines(rows_of(frame, dice.pick(*FORMS[frequency])))
    dates = list(frame.index.strftime("%YM%m" if frequency == "M" else "%YK%q"))
    cube = dice.pick(
        ({"time": dates, "kind": list(frame)}, frame.values), ({"kind": list(frame), "time": dates}, frame.values.T)
    )
    write = dice.pick(
        lambda: gzip.compress(text.encode()),
        lambda: zipped({"a.csv": text}),
        lambda: pc_axis(cube[0], cube[1].ravel().tolist()),
        lambda: json_stat(cube[0], cube[1].ravel().tolist(), dice.between(1, 2), dice.between(0, 1)),
        lambda: written(frame.to_timestamp().to_stata),
        frame.to_parquet,
    )
    return write(), [frame], {}


LAYOUTS = [
    several_tables, with_an_annual_table, a_sheet_a_year, years_by_months, totals_among_the_months, fiscal_years,
    transactions, time_zones, other_formats,
]  # fmt: skip


def verdict(layout, seed):
    data, frames, options = layout(Dice(seed))
    try:
        table = read(data, **options).table
    except InputError as error:
        return f"refused: {error}"
    found, expected = [table[name].dropna() for name in table], [frame[name] for frame in frames for name in frame]
    for series in expected:
        alike = [k for k, own in enumerate(found) if own.index.equals(series.index) and np.allclose(own, series, 1e-12)]
        if not alike:
            return f"misread: {series.name} is not among {list(table)}"
        if len(expected) > len(frames) and series.name.split()[0] not in found[alike[0]].name:
            return f"misread: {series.name} is called {found[alike[0]].name}"
        del found[alike[0]]
    return f"misread: there is also {found[0].name}" if found else "exact"


@pytest.mark.parametrize("layout", LAYOUTS)
def test_random_tables_come_back_exactly_or_not_at_all(layout):
    verdicts = {seed: verdict(layout, seed) for seed in range(25 if layout is a_sheet_a_year else 60)}
    assert {seed: words for seed, words in verdicts.items() if words.startswith("misread")} == {}
    assert Counter(verdicts.values())["exact"] >= 0.9 * len(verdicts)
