"""The code in the manual runs, and its links lead somewhere."""

import re
import runpy
import shlex
import subprocess
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

from seasonlens.cli import main
from seasonlens.models import adjust, example
from seasonlens.models.reading import to_csv
from seasonlens.models.spec import Spec
from seasonlens.models.storage.xlsx import workbook

ROOT = Path(__file__).parents[1]
PAGES = [*sorted(ROOT.glob("*.md")), *sorted((ROOT / "docs").glob("*.md"))]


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
    Path("trade.csv").write_text(to_csv(example("japan_trade")))
    Path("jobs.csv").write_text(to_csv(example("us_jobs")))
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
        assert not anchor or f"# {anchor.replace('-', ' ')}\n" in path.read_text("utf-8").lower().replace(
            "-", " "
        ).replace(",", ""), anchor


def test_the_page_of_options_is_up_to_date():
    made = runpy.run_path(ROOT / "docs" / "write_options.py")["page"]()
    assert (ROOT / "docs" / "options.md").read_text(encoding="utf-8") == made, "Run `make docs`."
    assert sorted(re.findall(r"^\| `(\w+)` \|", made, re.MULTILINE)) == sorted(Spec.option_names())


def test_every_column_is_documented():
    manual = (ROOT / "docs" / "library.md").read_text(encoding="utf-8")
    assert [name for name in adjust(example("uk_gas")["gas"], 0).table if f"`{name}`" not in manual] == []


def test_the_notebook_is_the_tutorial_and_runs(tmp_path):
    notebook = nbformat.read(ROOT / "docs" / "tutorial.ipynb", as_version=4)
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    assert [cell.source.strip() for cell in code] == [
        each.strip() for each in blocks(ROOT / "docs" / "tutorial.md", "python")
    ]
    NotebookClient(notebook, timeout=600, resources={"metadata": {"path": tmp_path}}).execute()
    shown = {kind for cell in code for output in cell.outputs for kind in output.get("data", {})}
    assert {"text/html", "application/vnd.plotly.v1+json"} <= shown


def test_the_make_commands_exist():
    """They cannot run inside the tests that they start, so make only works out what it would do."""
    lines = [line for page in PAGES for block in blocks(page, "console") for line in block.splitlines()]
    commands = [shlex.split(line, comments=True) for line in lines if line.startswith("make ")]
    assert commands
    for command in commands:
        subprocess.run([*command, "--dry-run"], cwd=ROOT, capture_output=True, check=True)


def test_the_files_that_the_methods_name_exist():
    names = re.findall(r"`([\w/]+\.py)`", (ROOT / "docs" / "methods.md").read_text(encoding="utf-8"))
    assert len(names) > 20
    assert [name for name in names if not any((ROOT / "models").rglob(name))] == []
