"""What a specification file means. X-13 itself runs each one on the same data."""

import shutil

import numpy as np
import pytest

import seasonlens as sl
from support import air, said
from x13_program import AIRLINE_IN_LOGS as LOGS
from x13_program import as_datevalue, largest_gap, run, saving_adjusted, series_block

REAR, GAS = sl.example("uk_seatbelts")["rear"], sl.example("uk_gas")["gas"]
MODEL = "arima{model=(0 1 1)(0 1 1)}\n"
USER = "\n".join(f"{x:.3f} {y:.3f}" for x, y in np.random.default_rng(0).random((200, 2)))


@pytest.fixture
def opened(tmp_path):
    def opened(text, files=None):
        for name, contents in {"y.spc": text, **(files or {})}.items():
            (tmp_path / name).write_text(contents)
        return sl.open_analysis(tmp_path / "y.spc")

    return opened


@pytest.mark.parametrize(
    ("y", "of_series", "rest"),
    [
        (air(), "", "x11{}"),
        (air(), "", "x11{mode=add seasonalma=x11default sigmalim=(,3)}"),
        (air(), "span=(1950.Mar,1960.6)", LOGS + "x11{mode=logadd trendma=17}"),
        (air(), "modelspan=(1952.1,0.jun)", LOGS + "regression{variables=(td ao1950.1 LS1953.May)} x11{}"),
        (REAR, "", "transform{function=none}" + MODEL + "regression{variables=(td easter[8])} outlier{} x11{}"),
        (REAR, "", "transform{function=auto}" + MODEL + "regression{aictest=(td easter)} outlier{} x11{}"),
        (air(), "", LOGS + "regression{variables=(td easter[8]) aictest=(td easter)} x11{}"),
        (air(), "", LOGS + "regression{variables=(tdstock[31] easterstock[8] labor[9] thank[1])} x11{}"),
        (air(), "type=stock", LOGS + "regression{aictest=(td easter)} x11{}"),
        (air(), "", LOGS + "regression{variables=(rp1953.6-1954.2 tl1958.2-1958.9 so1955.3\naos1960.11-0.0)} x11{}"),
        (air(), "", LOGS + "regression{variables=(tc1951.5) tcrate=0.9} outlier{types=all critical=2.9} x11{}"),
        (air(), "", "transform{power=0 adjust=lom constant=20}" + MODEL + "forecast{maxlead=60 maxback=12} x11{}"),
        (air(), "", LOGS + f"regression{{user=(a b) usertype=(holiday ao) data=(\n{USER})}} x11{{}}"),
        (air(), "", LOGS + f"regression{{user=(a b) start=1948.1 data=(\n{USER})}} x11{{final=user}}"),
        (air(), "", LOGS + "regression{variables=td1coef} outlier{} seats{noadmiss=yes}"),
        (REAR, "", LOGS + "seats{}"),
        (air(), "", "transform{function=log} arima{model=(1 1 0)(0 1 1) ar=(-0.6f)} seats{qmax=999}"),
        (air(), "modelspan=(1952.1,)", LOGS + "forecast{maxback=12} x11{}"),
        (air(), "", LOGS + "x11{} force{type=regress rho=1 lambda=1}"),
        (GAS, "", LOGS + "regression{variables=(td ao1970.3)} outlier{} x11{seasonalma=(s3x3 s3x5 s3x9 s3x3)}"),
    ],
)
def test_a_file_gives_x13s_numbers(opened, y, of_series, rest):
    text = series_block(y, of_series) + rest + "\n"
    theirs, ours = run(saving_adjusted(text)).adjusted, opened(text).table["sa"]
    assert len(ours) == len(theirs)
    assert largest_gap(ours, theirs) < 5e-4


def by_year(line, skipped=2):
    years = air()[skipped:-3].reindex(air().index, fill_value=0).to_numpy().reshape(-1, 12)
    return "".join(line(1949 + k, values) + "\n" for k, values in enumerate(years))


def fields(values, width):
    return "".join(f"{x:{width}.0f}" if x else " " * width for x in values)


@pytest.mark.parametrize(
    ("settings", "data"),
    [
        ("start=1949.1", " ".join(f"{x}" + "\n" * (k % 7 == 6) for k, x in enumerate(air())) + "\n"),
        ("format='DateValue'", as_datevalue(air()[3:]).replace("\n", "\r\n")),
        ("format='datevaluecomma'", as_datevalue(air() / 8).replace(".", ",")),
        (
            "format='x13save'",
            "date\ty\n------\t---\n" + "".join(f"{d.strftime('%Y%m')}\t{x:+.8E}\n" for d, x in air().items()),
        ),
        ("format='tramo'", "A title\n140 1949 5 12\n" + "\n".join(map(str, air()[4:])) + "\n"),
        ("format='(6x,12f6.1)' start=1949.1", by_year(lambda year, x: f"{year:6}{fields(x, 6)}", 0)),
        ("format='1r' name='air' precision=1", by_year(lambda year, x: f"{fields(x, 6)}{year % 100}air")),
        (
            "format='2L' name='air'",
            by_year(lambda year, x: f"air   {year % 100}{fields(x[:6], 12)}\n{'':8}{fields(x[6:], 12)}"),
        ),
        (
            "format='2l2' name='air'",
            by_year(lambda year, x: f"air     {year}{fields(x[:6], 11)}\n{'':12}{fields(x[6:], 11)}"),
        ),
    ],
    ids=lambda value: value[:20],
)
def test_data_files_are_read_as_x13_reads_them(opened, settings, data):
    text = f"series{{file='y.dat' {settings} save=a1}}\nx11{{}}\n"
    theirs, ours = run(text, {"y.dat": data}), opened(text, {"y.dat": data}).table["observed"]
    assert ours.to_numpy() == pytest.approx(theirs.table("a1"))
    assert ours.index[0].strftime("%Y%m") == theirs.files["a1"].splitlines()[2][:6]


def test_a_data_file_is_found_beside_a_specification_that_was_moved(opened):
    text = 'series{file="X:\\old place\\AIR.DAT" format=datevalue title="Air  miles"} x11{}'
    assert opened(text, {"air.dat": as_datevalue(air())}).series.name == "Air miles"


def test_missing_values_have_their_code_and_are_estimated_as_x13_does(opened):
    y = sl.example("company_x")["sales"].copy()
    y.iloc[[5, 50, 51, 70]] = -99999
    text = series_block(y) + LOGS + "regression{variables=tl1969.1-1970.10} x11{}\n"
    ours, theirs = opened(text), run(saving_adjusted(text)).adjusted
    assert said(ours, "Missing", "June 1965")
    assert largest_gap(ours.table["sa"], theirs) < 5e-4
    integrated_out = sl.adjust(ours.series.to_series(), **ours.spec.options() | {"rules": "own"})
    assert largest_gap(integrated_out.table["sa"], theirs) > 5e-3


@pytest.mark.parametrize(
    ("rest", "words"),
    [
        ("x11{mode=pseudoadd}", r"Line 149: x11\{mode=pseudoadd\} is not supported"),
        ("x11{\n\ncalendarsigma=all}", r"Line 151: x11\{calendarsigma=all\} is not supported"),
        ("x11{seasonlma=s3x3 final=user sfshort=yes}", "seasonlma.*sfshort"),
        ("x11{final=(ao ls)}", "final"),
        ("x11regression{variables=td} x11{}", r"Line 149: x11regression\{\} is not supported"),
        ("pickmdl{}", r"pickmdl\{\} is not supported.*automdl"),
        ("regression{variables=(td\nsincos[1,2])}", r"Line 150: “sincos\[1,2\]” in regression\{variables\} is not"),
        ("regression{variables=(td/1955.jan/)}", "td/1955.jan/"),
        ("regression{variables=(ao1955.13)}", "needs a date such as"),
        ("regression{variables=(td tdstock[31])}", "both a flow and a stock"),
        ("regression{variables=ao1955.1 b=(0.1f)}", "fixes a regression coefficient"),
        ("regression{variables=seasonal}", "Line 149: “seasonal” .* no seasonal difference"),
        ("regression{variables=td noapply=td}", "noapply"),
        ("outlier{method=addall}", "addall"),
        ("outlier{critical=(3,4)}", "differs between the kinds"),
        ("outlier{critical=1}", r"Line 149: outlier\{critical=1\} cannot be used"),
        ("estimate{exact=none}", "exact"),
        ("forecast{lognormal=yes}", "lognormal"),
        ("seats{rmod=0.8}", "rmod"),
        ("x11{mode=add}", "does not suit"),
        ("automdl{}", "stands beside arima"),
    ],
)
def test_what_could_change_the_numbers_is_refused_by_name_and_line(opened, rest, words):
    with pytest.raises(sl.InputError, match=words):
        opened(series_block(air()) + LOGS + rest)


@pytest.mark.parametrize(
    ("text", "data", "words"),
    [
        ("series{file='none.dat'}", "", r"Line 1: series\{file=none.dat\} was not found"),
        ("series{title='a'}", "", "names no data"),
        ("series{file='y.dat'}", "1 2\n3 x", "has “x” on its line 2"),
        ("series{file='y.dat' format=datevalue}", "1990 1 5\n1990 3 6", "1990 3 out of turn"),
        ("series{file='y.dat' format=datevalue start=1991.1}", "1990 1 5", "not the date on which the data begin"),
        ("series{file='y.dat' period=6}", "1", "period=6"),
        ("series{file='y.dat' format=cs}", "1", "format=cs"),
        ("series{file='y.dat'} arima{model=(0 1 1)(0 0 1)3(0 1 1)}", "1", "A model is"),
        ("series{file='y.dat'} transform{power=0.5}", "1", "then move λ"),
        ("series{file='y.dat'} transform{file='y.dat'}", "1", r"transform\{file=y.dat\} is not supported"),
    ],
)
def test_faulty_data_and_models_are_refused(opened, text, data, words):
    with pytest.raises(sl.InputError, match=words):
        opened(text, {"y.dat": data})


def test_requests_for_output_and_defaults_that_are_spelt_out_are_passed_over(opened):
    plain = series_block(air()) + LOGS
    more = "x11{print=(none +d11) savelog=all type=sa} history{estimates=sadj} estimate{maxiter=500 exact=ARMA} check{}"
    assert opened(plain + more).spec == opened(plain + "x11{}").spec


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (series_block(air()) + "transform{function=log} automdl{} x11{}", "our own search"),
        (series_block(air()) + "arima{model=(2 1 0)(0 1 1)} seats{}", "may split a model"),
        (series_block(air()) + LOGS, "X-13 would not adjust"),
        (series_block(air(), "span=(1940.1,)") + "x11{}", "reaches beyond its data"),
        (series_block(air(), "span=(1952.1,)") + LOGS + "regression{variables=AO1950.Mar} x11{}", "AO1950.Mar"),
    ],
    ids=lambda value: value[-20:],
)
def test_a_note_tells_where_the_reading_departs_from_the_file(opened, text, words):
    assert said(opened(text), words)


def test_lambda_can_move_from_the_files_own(opened):
    text = series_block(REAR) + MODEL + "x11{seasonalma=s3x5 trendma=13}\n"
    in_levels = run(saving_adjusted(text + "transform{function=none}\n")).adjusted
    assert largest_gap(opened(text + "transform{function=log}").at(1).table["sa_median"], in_levels) < 5e-4


def test_real_files_give_x13s_numbers(corpus, tmp_path):
    """One draw of benchmarks/x13_files.py, on every fourth of the construction files."""
    table, gaps = sl.read_table(corpus / "panels" / "au_retail_raw.csv")["2002":"2024"], []
    permits, construction = (sorted(corpus.glob(f"x13-specs/{name}/*.spc")) for name in ("permits", "construction"))
    for k, path in enumerate([*permits, *construction]):
        name = f"{path.stem if path in permits else path.stem.upper()}.dat"
        data = path.with_suffix(".dat").read_text() if path in permits else as_datevalue(table.iloc[:, k % 7])
        (tmp_path / name).write_text(data)
        ours = sl.open_analysis(shutil.copy(path, tmp_path)).table["sa"]
        if path in permits or k % 4 == 0:
            gaps.append(largest_gap(ours, run(saving_adjusted(path.read_text("latin-1")), {name: data}).adjusted))
    assert len(gaps) > 30
    assert np.mean(np.array(gaps) < 1e-3) >= 0.9
