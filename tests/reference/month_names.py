"""Write models/reading/months.txt from the Unicode CLDR, as Babel carries it.

The reader takes this extract, since loading a hundred locales from Babel would add seconds to every start.
"""

from pathlib import Path

from babel import Locale, localedata

# Where two languages give a word different months, the earlier is assumed until the other words of a table tell.
LANGUAGES = """
en de fr es it pt nl ca da nb sv fi pl cs hu ro ru el tr
sk sl hr bs sr mk bg uk be sq et lv lt is fo mt cy eu gl lb af sw id ms fil
ka hy az kk ky uz tg he ar fa ur hi mr ne bn ta te th
"""
TARGET = Path(__file__).parents[2] / "models" / "reading" / "months.txt"
HEADING = (
    "# Names of the months: a line for each language, a tab before each month, and a comma between its names.\n"
    "# From the Unicode CLDR, © Unicode, Inc., under the Unicode License v3 (https://www.unicode.org/license.txt).\n"
    "# Written by tests/reference/month_names.py.\n"
)


def table():
    lines = []
    for language in LANGUAGES.split():
        locales = [Locale.parse(name) for name in localedata.locale_identifiers() if name.split("_")[0] == language]
        forms = [
            locale.months[context][width]
            for locale in locales
            for context in ("format", "stand-alone")
            for width in ("wide", "abbreviated")
        ]
        months = [",".join(sorted({form[month].lower() for form in forms})) for month in range(1, 13)]
        lines.append("\t".join([language, *months]) + "\n")
    return HEADING + "".join(lines)


if __name__ == "__main__":
    TARGET.write_text(table(), encoding="utf-8")
