"""The words that tables use for quarters and headings, in the main European languages."""

import re
import unicodedata
from collections.abc import Callable

# A word. The vowels of Indian scripts and of Thai are no letters to Python.
WORD = re.compile(r"(?:[^\W\d_]|[\u0900-\u096f\u0971-\u0e7f])+")
_THAI_STOP = re.compile(r"(?<=[\u0e00-\u0e7f])\.")  # it stands inside an abbreviation
JOINT = " / "  # between the parts of a series' name


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


def fold(text: str) -> str:
    """Lower case without accents, so that März, MARZ and marz are one word."""
    if text.isascii():
        return text.lower()
    plain = "".join(c for c in unicodedata.normalize("NFKD", text.lower()) if not unicodedata.combining(c))
    return _THAI_STOP.sub("", plain).replace("ı", "i")


ROMAN = {numeral: n for n, numeral in enumerate("i ii iii iv v vi vii viii ix x xi xii".split(), 1)}  # noqa: SIM905
QUARTER_WORDS = _words(
    "q qtr qu quarter quartal t tr trim trimestre k kv kw kwartaal kvartal kwartał кв квартал ไตรมาส quy"
)
MONTH_WORDS = _words("m mm mo month thang thg")
WEEK_WORDS = _words(
    "w wk week cw kw woche kalenderwoche s se sem sm semaine semana settimana u uke uge v vecka vko viikko "
    "tydzien tyden неделя 周 週 주"
)
# What a year is divided into, by the months in each part. To SDMX a B was once a half-year.
COUNTED_WORDS = {
    6: _words("h hy hj half halfyear halbjahr halfjaar halvar s sem semester semestre b"),
    4: _words("t c tertial tertiaal cuatrimestre quadrimestre quadrimester"),
    2: _words("b bim bimester bimestre t termin"),
}
ORDINALS = {"first": 1, "second": 2, "third": 3, "fourth": 4}
# Words that may stand in a date and add nothing to it: joints, ordinal endings, flags and weekdays.
FILLERS = _words(
    "d de del of nam st nd rd th er e eme o г года 年 月 日 년 월 일 p r provisional preliminary revised cy "
    "y พศ року р "
    "mon tue tues wed thu thur thurs fri sat sun monday tuesday wednesday thursday friday saturday sunday"
)
DAY_HEADINGS = _words("day dd tag jour dia giorno dag")
_DATE_HEADINGS = DAY_HEADINGS | _words(
    "date dates time period month months quarter year years week datum zeit monat quartal jahr periode mois "
    "annee trimestre fecha periodo mes ano data mese anno maand jaar kwartaal kvartal manad maned "
    "vuosi kuukausi vuosineljannes kuu mesec miesiac"
)
_VALUE_HEADINGS = _words("value values obs_value obsvalue data_value wert valeur valor valore waarde")
_FLAG_HEADINGS = _words("status flag flags note notes footnote footnotes comment comments symbol")
_AMOUNTS = "amount total sales revenue turnover net gross betrag umsatz montant importe importo ventas bedrag omzet"
_NUMBERING_HEADINGS = _words("id no nr code zip postcode sku ref index unnamed year month day week hour")
# Words that tell one part of a table from the next without making it another table.
_PART_WORDS = FILLERS | _words(
    "fy year to date ytd so far final prelim partial current latest continued cont contd data sheet bis a au"
)


def _heading_words(text: str) -> list[str]:
    return re.findall("[a-z]+", fold(re.sub("(?<=[a-z])(?=[A-Z])", " ", text[:100])))


def is_date_heading(text: str) -> bool:
    return not _DATE_HEADINGS.isdisjoint(re.findall("[a-z]+", fold(text))[:2])


def word_counted_under(heading: str) -> str:
    """What the bare numbers under a heading count: "week" for ISO_WEEK or epiweek. It is empty if none is named."""
    named = (word for word in _heading_words(heading.replace("å", "a")) if len(word) > 1)
    known = WEEK_WORDS.union(*COUNTED_WORDS.values())
    return next((word for each in named if (word := "week" if "week" in each else each) in known), "")


def is_value_heading(text: str) -> bool:
    return fold(text).partition(":")[0] in _VALUE_HEADINGS  # SDMX may add a label after a colon


def is_flag_heading(text: str) -> bool:
    return not _FLAG_HEADINGS.isdisjoint(re.findall("[a-z]+", fold(text)))


def _naming(words: frozenset[str]) -> Callable[[str], bool]:
    return lambda text: not words.isdisjoint(_heading_words(text))


is_title_heading = _naming(
    _words("title name label description desc titel titre libelle nombre titulo descripcion bezeichnung")
)
is_unit_heading = _naming(_words("unit units currency einheit unite unidad unita"))
is_total_heading = _naming(_words("total totals totale totaal gesamt insgesamt summe sum cum ytd annual average avg"))
is_amount_heading = _naming(_VALUE_HEADINGS | _words(_AMOUNTS))
# Whether a row or column says where the figures come from, and not what they are.
is_aside_heading = _naming(
    _FLAG_HEADINGS | _words("source frequency freq publication release updated coverage breaks quelle")
)


def is_numbering_heading(text: str) -> bool:
    """Whether a column's numbers identify things, so that adding them up means nothing."""
    words = _heading_words(text)
    return bool(words) and (words[-1] in _NUMBERING_HEADINGS or (len(words) > 1 and words[-1] == "number"))


def without_footnote(text: str) -> str:
    return re.sub(r"(?<=\S) ?(?:[(\[]\d[)\]]|[*†‡¹²³⁴⁵]+\)?)$", "", text)


def gist(text: str) -> str:
    """A title or name without what changes from year to year: its years, its footnote and its table's number."""
    text = re.sub(r"\b(?:table|page|sheet|tabelle|feuil|hoja) ?\d+\w?", " ", fold(without_footnote(text)))
    text = re.sub(r"(?<!\d)(?:(?:1[89]|2[05])\d\d(?:[-/–_]\d\d(?!\d))?(?!\d)|\d+(?= ?年))", " ", text)
    return " ".join(word for word in re.findall(r"[^\W_]+|[%<>+]", text) if word not in _PART_WORDS or len(word) < 2)
