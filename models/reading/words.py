"""The words that tables use for months, quarters and headings, in the main European languages."""

import re
import unicodedata

_MONTH_NAMES = (
    "january januar janner janvier enero gennaio janeiro januari gener ianuarie styczen stycznia leden ledna "
    "tammikuu январь января ιανουαριος ocak",
    "february februar fevrier febrero febbraio fevereiro februari febrer februarie luty lutego unor unora "
    "helmikuu февраль февраля φεβρουαριος subat",
    "march marz maerz mrz mars marzo marco maart mrt marts marc martie marcius marzec marca brezen brezna "
    "maaliskuu март марта μαρτιος mart",
    "april avril abril aprile aprilie aprilis kwiecien kwietnia duben dubna huhtikuu апрель апреля απριλιος nisan",
    "may mai mayo maggio maio mei maj maig majus maja kveten kvetna toukokuu май мая μαιος mayıs",
    "june juni juin junio giugno junho juny iunie junius czerwiec czerwca cerven cervna kesakuu июнь "
    "июня ιουνιος haziran",
    "july juli juillet julio luglio julho juliol iulie julius lipiec lipca cervenec cervence heinakuu июль "
    "июля ιουλιος temmuz",
    "august aout agosto augustus augusti agost augusztus sierpien sierpnia srpen srpna elokuu август "
    "августа αυγουστος agustos",
    "september septembre septiembre setiembre settembre setembro setembre septembrie szeptember wrzesien "
    "wrzesnia zari syyskuu сентябрь сентября σεπτεμβριος eylul",
    "october oktober octobre octubre ottobre outubro octombrie pazdziernik pazdziernika rijen rijna lokakuu "
    "октябрь октября οκτωβριος ekim",
    "november novembre noviembre novembro noiembrie listopad listopada listopadu marraskuu ноябрь ноября "
    "νοεμβριος kasım",
    "december dezember decembre diciembre dicembre dezembro desember desembre decembrie grudzien grudnia "
    "prosinec prosince joulukuu декабрь декабря δεκεμβριος aralık",
)


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


def fold(text: str) -> str:
    """Lower case without accents, so that März, MARZ and marz are one word."""
    if text.isascii():
        return text.lower()
    return "".join(c for c in unicodedata.normalize("NFKD", text.lower()) if not unicodedata.combining(c))


def _abbreviations() -> dict[str, int]:
    """Each name, and each of its first three or more letters that fits one month only."""
    names = {fold(name): month for month, line in enumerate(_MONTH_NAMES, 1) for name in line.split()}
    fits: dict[str, set[int]] = {}
    for name, month in names.items():
        for length in range(3, len(name)):
            fits.setdefault(name[:length], set()).add(month)
    return {short: min(months) for short, months in fits.items() if len(months) == 1} | names | {"mar": 3}


MONTHS = _abbreviations()
ROMAN = {numeral: n for n, numeral in enumerate("i ii iii iv v vi vii viii ix x xi xii".split(), 1)}  # noqa: SIM905
QUARTER_WORDS = _words("q qtr qu quarter quartal t tr trim trimestre k kv kw kwartaal kvartal kwartał кв квартал")
MONTH_WORDS = _words("m mm month")
ORDINALS = {"first": 1, "second": 2, "third": 3, "fourth": 4}
# Words that may stand in a date and add nothing to it: joints, ordinal endings, flags and weekdays.
FILLERS = _words(
    "de del of st nd rd th er e eme o г года 年 月 日 년 월 일 p r provisional preliminary revised cy "
    "mon tue tues wed thu thur thurs fri sat sun monday tuesday wednesday thursday friday saturday sunday"
)
DAY_HEADINGS = _words("day dd tag jour dia giorno dag")
_DATE_HEADINGS = DAY_HEADINGS | _words(
    "date dates time period month months quarter year years week datum zeit monat quartal jahr periode mois "
    "annee trimestre fecha periodo mes ano data mese anno maand jaar"
)
_VALUE_HEADINGS = _words("value values obs_value obsvalue data_value wert valeur valor valore waarde")
_FLAG_HEADINGS = _words("status flag flags note notes footnote footnotes comment comments symbol")


def is_date_heading(text: str) -> bool:
    return not _DATE_HEADINGS.isdisjoint(re.findall("[a-z]+", fold(text))[:2])


def is_value_heading(text: str) -> bool:
    return fold(text) in _VALUE_HEADINGS


def is_flag_heading(text: str) -> bool:
    return not _FLAG_HEADINGS.isdisjoint(re.findall("[a-z]+", fold(text)))
