"""Chinese, Japanese and Korean dates, respelt in the words that the rest of the reader knows."""

import re
import unicodedata

from ..months import ENGLISH

# The year before each era's first.
_ERAS = {"令和": 2018, "平成": 1988, "昭和": 1925, "大正": 1911, "R": 2018, "H": 1988, "S": 1925}
_ERAS |= dict.fromkeys(["中華民國", "中华民国", "民國", "民国"], 1911)
ERA_NAME = "|".join(_ERAS)
_NUMERALS = "一 二 三 四 五 六 七 八 九 十 十一 十二".split()  # noqa: SIM905
_SIGNS = re.compile(r"[年月季期년월분]|^[HRS]\d\d?[./]\d")
_FOURTH = re.compile(r"(\d{4})(?:\. ?| )([1-4])/4(?!\d| *분기)")  # the Korean 2015.1/4, a first quarter
_RANGE = re.compile(r"(?:(\d{4}) ?[/.年 ] *)?0?(1|4|7|10) ?[-~〜] *0?(3|6|9|12)(?(1)\.?|[/ ](\d{4}))")  # 2015/ 1- 3.
_ERA_YEAR = re.compile(rf"({ERA_NAME}) *(元|\d{{1,3}})(?= *年|[./]\d)")
_NUMERAL = re.compile(r"(十[一二]?|[一二三四五六七八九])(?=月|季)")
_QUARTER = re.compile(r"[第제]? *([1-4])(?:/4)? *(?:季度?|四半期|분기)")
_MONTHS = re.compile(r"(?<!\d)(?:(1[0-2]|0?[1-9]) *[月월]? *[-~〜–] *)?(1[0-2]|0?[1-9]) *[月월][份期分末底]?")
_BARE_YEAR = re.compile(r"(\d{1,3}|元) *年")


def respelt(text: str) -> str:
    """平成27年1月 becomes "2015 jan", and 2015년 1분기 "2015 Q1". Other text is left as it is."""
    if fourth := _FOURTH.match(text):
        return f"{fourth[1]} Q{fourth[2]}{text[fourth.end() :]}"
    if (months := _RANGE.fullmatch(text)) and int(months[3]) - int(months[2]) == 2:
        return f"{months[1] or months[4]} Q{int(months[3]) // 3}"
    if not _SIGNS.search(text):
        return text
    text = unicodedata.normalize("NFKC", text)
    text = without_eras(text).replace("元年", "1年")
    text = _NUMERAL.sub(lambda numeral: str(_NUMERALS.index(numeral[1]) + 1), text)
    text = _QUARTER.sub(r" Q\1", re.sub(r"(\d{4}) *年度", r"FY\1 ", text))
    if not re.search("[日일]", text):  # a whole date keeps its three numbers
        text = _MONTHS.sub(lambda span: " " + "-".join(ENGLISH[int(m)] for m in span.groups() if m), text)
    return re.sub("년도?|[월일]", "年", text).strip()


def without_eras(text: str) -> str:
    """平成28年 becomes 2016年, and so does 平成28年(2016)."""
    return re.sub(r"(?<=年) ?\(\d{4}年?\)", "", _ERA_YEAR.sub(_era_year, text))


def _era_year(match: re.Match[str]) -> str:
    return str(_ERAS[match[1]] + (1 if match[2] == "元" else int(match[2])))


def era_of(text: str) -> int:
    """What must be added to the years that follow this date, which often leave out the era; zero if it has none."""
    match = _ERA_YEAR.match(unicodedata.normalize("NFKC", text))
    return _ERAS[match[1]] if match else 0


def year_of_era(text: str) -> int:
    """The 28 of 28年, or zero."""
    match = _BARE_YEAR.fullmatch(text)
    return int(match[1].replace("元", "1")) if match else 0
