"""The code in the manual runs, and its links lead somewhere."""

import re
import shlex
from pathlib import Path

import pytest

from seasonlens.cli import main
from seasonlens.models import adjust, example
from seasonlens.models.reading import to_csv
from seasonlens.models.spec import Spec
from seasonlens.models.storage.export import workbook

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.DOTALL | re.MULTILINE)


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "python")], ids=lambda page: page.name)
def test_examples_run(page, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    sales = example("company_x")[["sales"]]
    retail = sales.set_axis(sales.index + 12 * 51).rename(columns={"sales": "Italy"})
    Path("sales.csv").write_text(to_csv(sales))
    Path("sales.dat").write_text("\n".join(map(str, sales["sales"])))
    Path("retail.xlsx").write_bytes(workbook({"Retail": retail}))
    names = {}
    for code in blocks(page, "python"):
        exec(code, names)
    for line in "".join(blocks(page, "sh")).splitlines():
        assert main(shlex.split(line.partition(" > ")[0])[1:]) == 0, line
    assert capsys.readouterr().out


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, _, anchor in (link.partition("#") for link in re.findall(r"\]\(([^)]+)\)", page.read_text("utf-8"))):
        path = page.parent / target if target else page
        assert path.exists(), target
        assert not anchor or f"# {anchor.replace('-', ' ')}\n" in path.read_text("utf-8").lower(), anchor


def test_every_option_and_column_is_documented():
    manual = (ROOT / "docs" / "library.md").read_text(encoding="utf-8")
    names = [*Spec.option_names(), *adjust(example("uk_gas")["gas"], 0).table]
    assert [name for name in names if not re.search(rf"\b{name}\b", manual)] == []
