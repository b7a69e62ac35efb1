import ast
from importlib.util import resolve_name
from pathlib import Path

import pytest

import seasonlens.models

ROOT = Path(__file__).parents[1]
LAYERS = ["models", "components", "pages", "app", "cli"]
# Each sub-package or module of models/ may import only from the rows above its own.
MODEL_LAYERS = [
    {"errors", "lazy", "limits", "wording", "numerics"},
    {"series", "significance", "statespace"},
    {"spec", "engine"},
    {"boxcox", "effects", "reading", "structural", "arima", "seats"},
    {"pipeline"},
    {"forecasting", "aggregation", "teaching"},
    {"diagnostics", "storage"},
    {"api", "batch"},
    {"warm_up", "__init__"},
]


def imports(path):
    package = ".".join(["seasonlens", *path.relative_to(ROOT).parent.parts])
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".") for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), package)
            yield from (f"{module}.{alias.name}".split(".") for alias in node.names)


@pytest.mark.parametrize("layer", LAYERS)
def test_imports_run_one_way(layer):
    files = list((ROOT / layer).rglob("*.py")) or [ROOT / f"{layer}.py"]
    used = {(path.name, name[1]) for path in files for name in imports(path) if name[0] == "seasonlens"}
    # `python app.py` hands over to the command line.
    allowed = LAYERS[: LAYERS.index(layer) + 1] + ["cli"] * (layer == "app")
    assert used
    assert {item for item in used if item[1] not in allowed} == set()


def test_statistics_know_nothing_of_the_dashboard():
    used = {name[0] for path in (ROOT / "models").rglob("*.py") for name in imports(path)}
    assert "numpy" in used
    assert not used & {"dash", "plotly", "flask"}


def test_the_models_are_layered():
    rank = {name: k for k, row in enumerate(MODEL_LAYERS) for name in row}
    edges = {
        (path.relative_to(ROOT / "models").parts[0].removesuffix(".py"), name[2])
        for path in (ROOT / "models").rglob("*.py")
        for name in imports(path)
        if name[0] == "seasonlens"
    }
    # The ARIMA engine asks for its decomposition, which is made of ARIMA models.
    upward = {(user, used) for user, used in edges if user != used and rank[used] >= rank[user]}
    assert upward == {("arima", "seats"), ("seats", "arima")}


def test_released_names_stay():
    released = """InputError adjust adjust_all compare diagnose example forecast forward_search holdout open_analysis
        profile read_table revision_study save_analysis seats update"""
    assert set(released.split()) <= set(seasonlens.models.__all__)
