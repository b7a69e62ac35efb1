"""Web pages and XML as rows of cells. The worker runs this file, so it too imports nothing of the package."""

import re
from collections.abc import Iterable, Iterator
from datetime import date, timedelta
from itertools import count
from typing import Any

from lxml import etree

Element = Any
Table = tuple[str, Iterable[list[Any]], dict[str, str]]  # its name, its rows, and labels for its headings
# No entity is expanded, and nothing is fetched: not even the DTD that gretl's files name.
_SAFELY = {"encoding": "utf-8", "no_network": True, "remove_comments": True, "remove_pis": True}
_TITLES = 3  # texts kept from above a table
_WIDEST_SPAN = 1000  # as in a browser
_NUMBER = re.compile(r"[-+]?(?:\d+\.\d*|\.\d+)(?:[eE][-+]?\d{1,2})?")
_SDMX_NAMES = {"ObsDimension": "TIME_PERIOD", "Time": "TIME_PERIOD", "TIME": "TIME_PERIOD", "ObsValue": "OBS_VALUE"}


def tables(data: bytes) -> Iterator[Table]:
    if re.search(rb"<(\w+:)?(gretldata|tsdata|Workbook|Obs)[\s>]", data):
        root = etree.fromstring(data.lstrip(), etree.XMLParser(resolve_entities=False, load_dtd=False, **_SAFELY))
        series = _sdmx if root.find(".//{*}tsdata") is None else _demetra
        return {"gretldata": _gretl, "Workbook": _spreadsheet}.get(_name(root), series)(root)
    root = etree.fromstring(data, etree.HTMLParser(**_SAFELY))
    return iter(()) if root is None else _web_page(root)


def _name(element: Element) -> str:
    return str(element.tag).rpartition("}")[2]


def _text(element: Element) -> str:
    return " ".join(("".join(element.itertext()) if len(element) else element.text or "").split())


def _web_page(root: Element) -> Iterator[Table]:
    """A table that holds another only lays out the page."""
    hidden = [each for each in root.iter("span") if re.search("display: *none", each.get("style", ""))]
    for unseen in [*hidden, *root.iter("script", "style", "sup")]:
        unseen.clear(keep_tail=True)  # a footnote's mark, too, or 12¹ would be 121
    for element in root.iter("br", "p", "div"):
        element.tail = f" {element.tail or ''}"
    titles, numbers = list[list[str]](), count(1)
    for element in root.iter("table", "p", "h1", "h2", "h3", "h4"):
        if element.tag != "table":
            titles += [[_text(element)]] * (element.getparent().tag not in ("td", "th") and bool(_text(element)))
        elif element.find(".//table") is None:
            titles += [[_text(caption)] for caption in element.iterfind("caption")]
            yield f"Table {next(numbers)}", _with_spans(titles[-_TITLES:], element), {}
            titles = []


def _with_spans(titles: list[list[str]], table: Element) -> Iterator[list[str]]:
    """A cell that spans columns stands in the first, as in a workbook. One that spans rows stands in each."""

    def span(cell: Element, name: str) -> int:
        return max(int(digits), 1) if (digits := cell.get(name, "").strip()[:6]).isdecimal() else 1

    yield from titles
    above: list[tuple[str, int]] = []  # each column's text, and the rows that it spans from there on
    for line in table.iter("tr"):
        row, cells = list[tuple[str, int]](), list(line.iter("td", "th"))[::-1]
        while above and above[-1][1] == 1:
            above.pop()
        while cells or len(row) < len(above):
            if len(row) < len(above) and above[len(row)][1] > 1:
                row.append((above[len(row)][0], above[len(row)][1] - 1))
            elif cells:
                height, width = span(cell := cells.pop(), "rowspan"), min(span(cell, "colspan"), _WIDEST_SPAN)
                row += [(_text(cell), height), *[("", height)] * (width - 1)]
            else:
                row.append(("", 1))
        above = row
        yield [text for text, _ in row]


def _spreadsheet(root: Element) -> Iterator[Table]:
    """Excel 2003's XML, which web sites also hand out as .xls."""

    def own(element: Element, name: str, default: Any = 0) -> Any:
        return element.get(f"{{urn:schemas-microsoft-com:office:spreadsheet}}{name}", default)

    def cells(row: Element) -> list[Any]:
        found: list[Any] = []
        for cell in row.iterfind("{*}Cell"):
            data = cell.find("{*}Data")
            value = "" if data is None else float(data.text) if own(data, "Type") == "Number" else _text(data)
            found += [*[""] * (int(own(cell, "Index")) - 1 - len(found)), value, *[""] * int(own(cell, "MergeAcross"))]
        return found

    for sheet in root.iterfind("{*}Worksheet"):
        yield own(sheet, "Name", ""), map(cells, sheet.iter("{*}Row")), {}


def _gretl(root: Element) -> Iterator[Table]:
    labels = {each.get("name"): each.get("label", "") for each in root.iterfind("variables/variable")}
    start, frequency, dates = root.get("startobs", ""), int(root.get("frequency", "").partition(":")[0] or 1), None
    if period := re.fullmatch(r"(\d{4})(?:[:.](\d+))?", start):
        dates = _periods(int(period[1]), int(period[2] or 1), frequency)
    elif re.fullmatch(r"\d{4}[-/]\d\d[-/]\d\d", start):  # the frequency is 52 for weeks, or the days in a week
        first = date.fromisoformat(start.replace("/", "-"))
        days = (first + timedelta(k) for k in count(0, 7 if frequency == 52 else 1))
        dates = (day.isoformat() for day in days if day.weekday() < frequency)
    rows = [["date", *labels]]
    for each in root.iterfind("observations/obs"):
        when = next(dates) if dates else ""
        rows.append([each.get("label", when) if not period else when, *map(_number, (each.text or "").split())])
    if not root.get("type", "").startswith("stacked"):  # a panel's units follow one another, with no key
        yield "", rows, labels


def _number(word: str) -> Any:
    """These formats always have a decimal point, so 1.234 is not in doubt."""
    return float(word) if _NUMBER.fullmatch(word) else word


def _periods(year: int, period: int, frequency: int) -> Iterator[str]:
    first = 12 * year + (period - 1) * 12 // frequency
    return (f"{month // 12}-{month % 12 + 1:02d}-01" for month in count(first, 12 // frequency))


def _demetra(root: Element) -> Iterator[Table]:
    """A table for each collection and frequency. Its facts are attributes in some versions, and elements in others."""
    groups: dict[tuple[str, int], list[tuple[str, dict[str, Any]]]] = {}
    for data in root.iter("{*}tsdata"):
        facts = {_name(child): child.text or "" for child in data} | dict(data.attrib)
        year, period = (int(facts.get(a) or facts[b]) for a, b in (("ystart", "firstYear"), ("pstart", "firstPeriod")))
        frequency, numbers = int(facts["freq"]), map(_number, facts["data"].split())
        values = dict(zip(_periods(year, period, frequency), numbers, strict=False))
        name, *around = [each.get("name") for each in data.iterancestors() if each.get("name")] or [""]
        groups.setdefault(("".join(around[:1]), frequency), []).append((name, values))
    for (title, frequency), series in groups.items():
        dates = sorted({when for _, values in series for when in values})
        rows = ([when, *(values.get(when, "") for _, values in series)] for when in dates)
        is_mixed = sum(title == other for other, _ in groups) > 1
        yield title + f" ({frequency} a year)" * is_mixed, [["date", *(name for name, _ in series)], *rows], {}


def _sdmx(root: Element) -> Iterator[Table]:
    """As SDMX-CSV, with a row for each observation. A fact is an attribute, or in the generic form an element."""

    def facts(element: Element) -> dict[str, Any]:
        found = {_SDMX_NAMES.get(name, name): value for name, value in element.items() if "{" not in name}
        for child in element:
            if name := _SDMX_NAMES.get(_name(child)):
                found[name] = child.get("value", child.text or "")
            elif _name(child) != "Obs":
                found |= {v.get("id") or v.get("concept"): v.get("value", "") for v in child.iter("{*}Value")}
        return found

    records, parent, shared = [], None, {}
    for each in root.iter("{*}Obs"):
        if each.getparent() is not parent:
            parent = each.getparent()
            actions = (word for up in each.iterancestors() for name, word in up.items() if name.endswith("action"))
            shared = {"ACTION": next(actions, "")[:1]} | (facts(parent) if _name(parent) == "Series" else {})
        records.append(shared | (own := facts(each)) | {"OBS_VALUE": _number(own.get("OBS_VALUE") or "")})
    names = list(dict.fromkeys(name for record in records for name in record))
    if records:
        yield "", [names, *([record.get(name, "") for name in names] for record in records)], {}
