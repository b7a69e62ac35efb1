"""Real series with all defaults, on both engines, beside the first release.

SEASONLENS_CORPUS names a folder whose panels/ holds NAME_raw.csv and, for most, the office's own NAME_official.csv.
"""

import numpy as np

from harness import CORPUS, IS_SHORT, like_for_like, released, report
from seasonlens.models import adjust, forward_search, profile, read_table

PANELS = CORPUS / "panels"
WITH_OFFICIAL = ("us_retail", "au_retail", "eu_production", "br_gdp")
METHODS = ("structural", "arima")


def panel(name, kind="raw"):
    table = read_table(PANELS / f"{name}_{kind}.csv")
    return {key: y.loc[y.first_valid_index() : y.last_valid_index()] for key, y in table.items()}


def tourism(method):
    """For each series, the average miss of its yearly totals outside 2020 to 2022, and its lowest value."""
    rows = []
    for y in panel("eu_tourism").values():
        table = adjust(y, method=method).table
        years = table[["observed", "sa"]].dropna().groupby(lambda date: date.year)
        totals = years.sum()[years.size() == 12].drop([2020, 2021, 2022], errors="ignore")
        rows.append((100 * (totals["sa"] / totals["observed"] - 1).abs().mean(), table.min(axis=None)))
    return np.transpose(rows)


def gap_to_office(name, method, options_for=lambda key: {}):
    """The mean size of the change in (ours − official), in % of the official; a geometric mean over the series."""
    official, gaps = panel(name, "official"), []
    for key, y in panel(name).items():
        y = y.iloc[-240:]
        theirs = official[key].reindex(y.index)
        if y.notna().all() and theirs.notna().all():
            ours = adjust(y, method=method, **options_for(key)).table["sa"]
            gaps.append(100 * ((ours - theirs).diff().abs() / theirs).mean())
    return np.exp(np.log(gaps).mean())


def revisions(method):
    """For 30 monthly series, the mean revision in % of the first estimate of a month's change, over three years."""
    monthly = [y for name in ("us_retail", "au_retail", "eu_production", "eu_tourism") for y in panel(name).values()]
    sizes = []
    for k in np.linspace(0, len(monthly) - 1, 30).round().astype(int):
        y = monthly[k].iloc[-240:]
        final = adjust(y, method=method).table["sa"].to_numpy()
        firsts = {
            t: adjust(y.iloc[: t + 1], method=method, **like_for_like()).table["sa"].to_numpy()[-2:]
            for t in range(len(y) - 37, len(y) - 1)
        }
        moved = [(np.diff(final[t - 1 : t + 1]) - np.diff(first)) / final[t - 1] for t, first in firsts.items()]
        sizes.append(100 * np.abs(moved).mean())
    return np.array(sizes)


def fans_that_agree():
    ends = []
    for name in (*WITH_OFFICIAL, "eu_tourism"):
        for y in panel(name).values():
            ends.append(forward_search(y, profile(y).estimate, outliers_enter=False).score.iloc[-1])
    inside = int((np.abs(ends) < 2.58).sum())
    figure = f"{inside} of {len(ends)}"
    report("the fan at the best λ ends inside its limits", figure, "at least 95%", inside >= 0.95 * len(ends))


def beside(release, work, *arguments):
    """Our result and the release's, computed side by side."""
    theirs = release.submit(work, *arguments)
    return work(*arguments), theirs.result()


def report_ratio(what, ours, theirs, most):
    report(what, f"{ours:.3f}; {theirs:.3f}; {ours / theirs:.2f}", f"ratio at most {most}", ours <= most * theirs)


def measure(method, release):
    (misses, lowest), (before, _) = beside(release, tourism, method)
    within = int((misses < 3).sum())
    figure = f"{within}; {(before < 3).sum()}; worst {misses.max():.1f}%"
    report(f"{method}, tourism: series within 3% of their totals", figure, "at least 32", within >= 32)
    report(f"{method}, tourism: series with a negative value", str((lowest < 0).sum()), "none", lowest.min() >= 0)
    for name in WITH_OFFICIAL:
        report_ratio(f"{method}, {name}: gap to the office", *beside(release, gap_to_office, name, method), 1.03)
    if IS_SHORT:
        return
    means = (np.exp(np.log(sizes).mean()) for sizes in beside(release, revisions, method))
    report_ratio(f"{method}: revision of a month's change, %", *means, 1.05)


if __name__ == "__main__":
    print("Ours; the first release's; their ratio.")
    with released() as first_release:
        for each in METHODS:
            measure(each, first_release)
    if not IS_SHORT:
        fans_that_agree()
