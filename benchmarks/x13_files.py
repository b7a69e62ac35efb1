"""Real specification files, opened by Seasonlens and run by X-13ARIMA-SEATS on the same data.

The Census Bureau does not publish the data of its construction files. So each is given real series from the panels,
dated to end in 2024. `python benchmarks/x13_files.py 0` is the draw that the reader was developed on.
"""

import re
import shutil
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

from harness import CORPUS, report
from seasonlens import adjust, open_analysis, read_table
from seasonlens.models.storage.spc.writing import write
from x13_program import as_datevalue, largest_gap, run, saving_adjusted

WITHIN, SHARE_WANTED = 0.001, 0.9
DATES = pd.period_range("2002-01", "2024-12", freq="M")
FRESH_DRAWS = (11, 12, 13)


def real_series():
    for name in ("us_retail", "au_retail", "eu_production", "eu_tourism"):
        for _, y in read_table(CORPUS / "panels" / f"{name}_raw.csv").items():
            whole_years = y.dropna()[: f"{y.last_valid_index().year - 1}-12"][-len(DATES) :]
            if (
                len(whole_years) == len(DATES)
                and (whole_years > 0).all()
                and len(y.dropna()) == len(y[y.first_valid_index() : y.last_valid_index()])
            ):
                yield whole_years.set_axis(DATES)


def compared(path, data):
    """Our result, X-13's run, and its run of the file that we write back."""
    text = path.read_text("latin-1")
    name = re.search(r"""file\s*=\s*["'](.*?)["']""", text)[1]
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, name).write_text(data)
        start = time.perf_counter()
        ours = open_analysis(shutil.copy(path, folder))
        ours.table  # noqa: B018
        seconds = time.perf_counter() - start
    return ours, run(saving_adjusted(text), {name: data}), run(write(ours).text), seconds


def reason(ours, theirs):
    """It is known if we get X-13's numbers once we are given its outliers and its coefficients."""
    facts, listed = theirs.facts, ours.choices.asked.dated("outliers").given
    found = [(name[:2], str(pd.Period(name[2:].replace(".", " ")))) for name in theirs.found_outliers]
    names = [name for name in facts if re.match(r"(AR|MA)\$", name)]
    fixed = {re.sub(r"(..)\$(Non)?.*\$(\d+)", _our_name, name): -float(facts[name].split()[0]) for name in names}
    filters = {name: getattr(ours.choices.asked, name) for name in ("seasonal_filter", "trend_filter")}
    options = ours.spec.options() | filters | {"outliers": [*listed, *found], "fixed": dict(ours.spec.fixed) | fixed}
    given = adjust(ours.series.to_series(), **options)
    if largest_gap(given.table["sa"], theirs.adjusted) > WITHIN:
        return "unknown"
    if set(given.outliers) != set(ours.outliers):
        return "other outliers"
    gain = ours.fit.estimate.loglik - given.fit.estimate.loglik
    return f"{'X-13 stops' if gain > 0 else 'we stop'} at a log-likelihood that is lower by {abs(gain):.2g}"


def _our_name(match):
    return f"{match[1].lower()}{int(match[3])}" if match[2] else f"s{match[1].lower()}{int(match[3]) // 12}"


def study(title, cases):
    gaps, back, times, reasons = [], [], [], []
    for path, data in cases:
        ours, theirs, again, seconds = compared(path, data)
        if not theirs.files.keys() & {"d11", "s11"}:
            print(f"  {path.name}: X-13 itself fails, and is left out. {theirs.errors[-150:]}")
            continue
        gaps.append(largest_gap(ours.table["sa"], theirs.adjusted))
        back.append(largest_gap(again.adjusted, theirs.adjusted))
        times.append(seconds)
        if gaps[-1] > WITHIN:
            reasons.append(reason(ours, theirs))
            print(f"  {path.name}: {gaps[-1]:.2%}, {reasons[-1]}")
    share = np.mean(np.array(gaps) <= WITHIN)
    report(f"{title}: within 0.1% at every date", f"{share:.1%} of {len(gaps)}", "90%", share >= SHARE_WANTED)
    report("  median of the largest gap; ms to open", f"{np.median(gaps):.5%}; {1e3 * np.median(times):.0f}")
    report("  misses without a known reason", str(reasons.count("unknown")), "none", "unknown" not in reasons)
    report("  written back, X-13 repeats itself within 0.1%", f"{np.mean(np.array(back) <= WITHIN):.1%}")


if __name__ == "__main__":
    folder, series = CORPUS / "x13-specs", list(real_series())
    study("permits", [(path, path.with_suffix(".dat").read_text()) for path in sorted(folder.glob("permits/*.spc"))])
    paths, cases = sorted(folder.glob("construction/*.spc")), []
    for seed in map(int, sys.argv[1:] or FRESH_DRAWS):
        draws = np.random.default_rng(seed).integers(len(series), size=len(paths))
        cases += [(path, as_datevalue(series[k])) for path, k in zip(paths, draws, strict=True)]
    study(f"construction, on {len(series)} real series", cases)
