"""The parser of specification files, on seeded random ones."""

import re
import string

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from seasonlens import InputError
from seasonlens.models.storage.spc.meaning import read
from seasonlens.models.storage.spc.opening import among
from seasonlens.models.storage.spc.syntax import is_a_specification, parse, quoted, render, tokens_of
from support import air
from x13_program import series_block

SEEDED = settings(derandomize=True, deadline=None, max_examples=300, database=None)
NAMES = st.from_regex(r"[a-z][a-z0-9]{0,8}", fullmatch=True)
WORDS = st.one_of(
    NAMES, st.sampled_from(["1990.Jan", "-1.5e3", "0.4f", "easter[8]", "rp2008.9-2009.6", "+b1", "td/1990.1/"])
)
TEXTS = st.text(string.ascii_letters + " #{}(),='\"\\[é", min_size=1, max_size=20)
ITEMS = st.one_of(WORDS.map(lambda word: (word, word)), TEXTS.map(lambda text: (quoted(text), text)))
LISTS = st.one_of(st.lists(ITEMS, max_size=30), st.lists(ITEMS | st.just(("", "")), min_size=2, max_size=4))
FILES = st.dictionaries(NAMES, st.dictionaries(NAMES, ITEMS | LISTS, max_size=4), max_size=4)
GAPS = st.sampled_from([" ", "\n", "\t ", "  # a {comment} = ('\n", "\n\n#\n"])
WHOLE = (
    series_block(air()[:48], "span=(1949.2,) modelspan=(,0.dec) title='x'")
    + """transform{function=log} regression{variables=(td easter[8] ao1950.may rp1951.1-1951.6) aictest=(td)}
    arima{model=(0 1 [1,3])(0 1 1)12 ma=(0.3f,,0.5)} outlier{types=all critical=3.5 span=(1950.1,)}
    forecast{maxlead=24} x11{seasonalma=s3x5 sigmalim=(1.8,) mode=mult} force{type=denton}"""
)


def written(file):
    def value(given):
        return given[0] if isinstance(given, tuple) else [text for text, _ in given]

    return render({block: {name: value(given) for name, given in own.items()} for block, own in file.items()})


def contents(text):
    return {
        b.name: {s.name: [item.text for item in s.items] for s in b.settings.values()} for b in parse(text).values()
    }


@SEEDED
@given(FILES)
def test_parsing_undoes_rendering(file):
    def meant(given):
        return [text for _, text in ([given] if isinstance(given, tuple) else given)]

    assert contents(written(file)) == {block: {n: meant(x) for n, x in own.items()} for block, own in file.items()}


@SEEDED
@given(st.data())
def test_spaces_comments_and_case_change_nothing(data):
    spelt = [
        f"'{t.text}'" if t.kind == "quoted" else data.draw(st.sampled_from([t.text, t.text.upper()]))
        for t in tokens_of(WHOLE)
    ]
    ours, plain = (read(text, "y", among({}, "")) for text in ("".join(x + data.draw(GAPS) for x in spelt), WHOLE))
    assert (ours.spec, ours.series) == (plain.spec, plain.series)


@settings(SEEDED, max_examples=1500)
@given(st.data())
def test_a_damaged_file_is_read_or_refused_and_never_crashes(data):
    pieces = re.findall(r"\w+|\W", WHOLE.replace("\n", " "))
    places = [k for k, piece in enumerate(pieces) if piece != " " and not 30 < k < 220]
    for place in data.draw(st.lists(st.sampled_from(places), min_size=1, max_size=3)):
        pieces[place] = data.draw(
            st.sampled_from([*"{}()[]=,.-'#0 ", "", "99999", "1e99", "²", "()", '""', *pieces[220:]])
        )
    try:
        meaning = read("".join(pieces), "y", among({}, ""))
    except InputError as error:
        assert 10 < len(str(error)) < 900
    else:
        assert meaning.spec.method in ("x11", "arima")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("series{\ntitle='a}", "Line 2: the ' there is never closed"),
        ("series{period=4\n\nx11{}", r"Line 1: series\{ is never closed"),
        ("x11{}\nx11{}", "Line 2: .* twice, first on line 1"),
        ("x11{mode=add\nmode=mult}", "Line 2: .* twice"),
        ("x11{\nsigmalim=(1 2}", "Line 2: .* bracket"),
        ("x11{mode=}", "has no value"),
        ("x11{sigmalim=1 2}", "must stand in brackets"),
        ("x11{}\nmult", "Line 2: expected a block"),
    ],
)
def test_a_fault_is_named_with_its_line(text, words):
    with pytest.raises(InputError, match=words):
        parse(text)


def test_a_specification_is_known_by_its_contents():
    assert is_a_specification("\ufeff# é\r\n SERIES {".encode())
    assert is_a_specification("x11{}".encode("utf-16"))
    assert not is_a_specification(b"series,value\n2020-01,3")
