"""Does λ help? Monthly M3 series, with their last 18 months held out."""

import numpy as np

from harness import m3_monthly, report
from seasonlens.models import forecast

MODELS = {
    "airline": {"order": (0, 1, 1, 0, 1, 1), "constant": False, "calendar": "none", "outliers": "none"},
    "automatic": {"calendar": "none"},  # the series have no real dates
}
POWERS = {"estimated λ": "auto", "log": 0, "no transformation": 1}


def scores(history, future, lam, options):
    table = forecast(history, 18, lam, **options).table
    error = np.abs(future - table["median"])
    inside = [((table[f"lower{level}"] <= future) & (future <= table[f"upper{level}"])).mean() for level in ("_80", "")]
    return error.mean(), (200 * error / (future + np.abs(table["median"]))).mean(), *inside


if __name__ == "__main__":
    series = [pair for pair in m3_monthly(slice(None, None, 2)) if pair[0].min() > 0]
    print(f"{len(series)} series: sMAPE; error relative to the log's; coverage of the 80% and 95% limits")
    for model, options in MODELS.items():
        results = {name: np.array([scores(*pair, lam, options) for pair in series]) for name, lam in POWERS.items()}
        for name, rows in results.items():
            ratio = np.exp(np.log(rows[:, 0] / results["log"][:, 0]).mean())
            smape, narrow, wide = rows[:, 1:].mean(axis=0)
            target = ("ratio at most 1.03", ratio <= 1.03) if (model, name) == ("airline", "estimated λ") else ()
            report(f"{model}, {name}", f"{smape:.1f}; {ratio:.3f}; {narrow:.0%}; {wide:.0%}", *target)
