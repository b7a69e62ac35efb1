"""Write models/effects/almanac.txt from the `holidays` package. It takes a minute.

Saved analyses depend on these counts, so write them again only to correct them, and say so in the changelog.
"""

import numpy as np

from seasonlens.models.effects.almanac import FILE, FIRST_MONTH, NO_DAYS, UNKNOWN, YEARS, working_days_lost
from seasonlens.models.effects.days import period_edges
from seasonlens.models.effects.feasts import FEASTS
from seasonlens.models.effects.public_holidays import countries, find_place
from seasonlens.models.effects.weekends import SATURDAY_AND_SUNDAY, weekends

HEADING = f"""\
# A letter for each month from {YEARS[0]} to {YEARS[-1]}: a is no day, b is one, and so on; a dash is not known.
# A feast: the days of its window. A country: its name, weekend and moving feasts, and its holidays on working days.
# Counted from the holidays package (Vacanza Team and contributors, MIT licence) by tests/reference/almanac.py.
"""
EDGES = period_edges(FIRST_MONTH, 12, 12 * len(YEARS))
MOVING = [name for name in FEASTS if name != "easter"]
# A country keeps a feast if it has a holiday within two days of it in nearly all of these years.
RECENT, NEAR, NEARLY_ALL = range(2010, 2026), np.timedelta64(2, "D"), 0.85


def letters(counts):
    return "".join(UNKNOWN if np.isnan(count) else chr(ord(NO_DAYS) + round(count)) for count in counts)


def keeps(place, feast):
    holidays = place.holidays(RECENT)
    days = np.array([day for year in RECENT for day in FEASTS[feast].dates(year)], dtype="datetime64[D]")
    return (np.abs(days[:, None] - holidays) <= NEAR).any(axis=1).mean() >= NEARLY_ALL


def feast_line(name):
    return f"{name}\t{letters(FEASTS[name].share(EDGES) * len(FEASTS[name].window))}\n"


def country_line(code):
    place = find_place(code)
    weekend = "usual" if list(weekends(place, EDGES)) == [SATURDAY_AND_SUNDAY] else "other"
    feasts = " ".join(feast for feast in MOVING if keeps(place, feast))
    return "\t".join([code, place.name, weekend, feasts, letters(working_days_lost(place))]) + "\n"


if __name__ == "__main__":
    FILE.write_text(HEADING + "".join([*map(feast_line, MOVING), *map(country_line, sorted(countries()))]), "utf-8")
