"""Programs written for a release, and files that it saved, still give what they gave."""

import json

import pytest

from release import programs, programs_0_2
from release.programs import HERE, plain

PROGRAMS = {"0.1": programs.PROGRAMS, "0.2": programs_0_2.PROGRAMS}
RECORDED = {release: json.loads((HERE / release / "results.json").read_text()) for release in PROGRAMS}
# Another processor rounds differently, and an optimiser then stops a little elsewhere.
TOLERANCE = 2e-5
INDIRECT_BAND = ("indirect_lower", "indirect_upper")


def differences(then, now, path="", size=0.0):
    """A release may add keys, columns and notes. It may not drop or change any."""
    if isinstance(then, dict) and isinstance(now, dict):
        for key, value in then.items():
            if key == "notes":
                yield from (f"{path}: lost the note {note!r}" for note in value if note not in now[key])
            elif key == "header" and value:
                yield from differences(value, now[key][: len(value)], f"{path}/{key}")
            elif key in now:
                yield from differences(value, now[key], f"{path}/{key}")
            else:
                yield f"{path}/{key} is gone"
    elif isinstance(then, list) and isinstance(now, list) and len(then) == len(now):
        size = max((abs(value) for value in then if isinstance(value, float)), default=0.0)
        for k, pair in enumerate(zip(then, now, strict=True)):
            yield from differences(*pair, f"{path}[{k}]", size)
    elif isinstance(then, float) and isinstance(now, float):
        if abs(now - then) > TOLERANCE * max(abs(then), size) + 1e-10:
            yield f"{path}: {then} became {now}"
    elif then != now:
        yield f"{path}: {then!r} became {now!r}"


def still_promised(name, results):
    """Without the results that 0.2 corrected: the indirect band, and the search's order of entry."""
    if name.startswith("compare"):
        columns = {key: values for key, values in results["table"]["columns"].items() if key not in INDIRECT_BAND}
        # Some contributions are zero but for where an optimiser stopped. They are held to a billionth of the series.
        floor = 1e-9 * max(columns["direct"]) / TOLERANCE
        shares = {key: [*values, floor] for key, values in results["contributions"]["columns"].items()}
        results = results | {"contributions": results["contributions"] | {"columns": shares}}
        # The finding measures the difference against that band.
        return results | {"table": results["table"] | {"columns": columns}, "finding": bool(results["finding"])}
    if not name.startswith("search"):
        return results
    ends = {key: {column: values[-1] for column, values in table["columns"].items()} for key, table in results.items()}
    return ends | {"entered": results["entered"]["index"]}


@pytest.mark.parametrize(("release", "name"), [(release, name) for release in RECORDED for name in RECORDED[release]])
def test_a_released_program(release, name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    then, now = RECORDED[release][name], plain(PROGRAMS[release][name]())
    if release == "0.1":
        then, now = still_promised(name, then), still_promised(name, now)
    if name == "saved set":  # 0.2 passed over the two months that this table lacks
        passed_over, attention = (each["frozen"]["summary"]["columns"]["attention"] for each in (then, now))
        assert attention[:3] == [5, 5, 5]
        attention[:3] = passed_over[:3]
    if name.startswith("next month"):  # every December is revised alike, and rounding error chose among them
        by_chance, first = (each["summary"]["columns"]["revision_date"] for each in (then, now))
        assert (by_chance[:2], first[:2]) == (["1976-12", "1974-12"], ["1974-12", "1974-12"])
        first[0] = by_chance[0]
    if (release, name) == ("0.1", "refusals"):  # with an automatic λ, a balance now has a profile
        assert not now["profile of a balance"]
        now["profile of a balance"] = True
    if (release, name) == ("0.1", "command_line"):  # days were refused unless they were added up to months
        assert now["read days.csv"]["table"]["length"] == 200
        del then["read days.csv"]
    assert list(differences(then, now)) == []


@pytest.mark.parametrize(
    "now",
    [
        {"x": [1.001, 2.0], "notes": ["a"]},
        {"x": [1.0], "notes": ["a"]},
        {"notes": ["a"]},
        {"x": [1.0, 2.0], "notes": []},
    ],
)
def test_the_comparison_notices_a_change(now):
    assert list(differences({"x": [1.0, 2.0], "notes": ["a"]}, now))
