import ast
import re
import subprocess
import sys
from collections import defaultdict
from graphlib import TopologicalSorter
from importlib.metadata import packages_distributions
from importlib.util import resolve_name
from itertools import takewhile
from operator import eq
from pathlib import Path

import pytest

import seasonlens.models
from lowest import ALLOWED
from seasonlens.models.engines import ENGINES

ROOT = Path(__file__).parents[1]
LAYERS = ["models", "workspace", "components", "pages", "app", "flags", "console", "comparing", "cli"]
# Each sub-package or module of models/ may import only from the rows above its own.
MODEL_LAYERS = [
    {"errors", "lazy", "limits", "notes", "wording"},
    {"system"},
    {"numerics"},
    {"differenced", "presenting", "series", "significance", "statespace", "strict"},
    {"spec"},
    {"boxcox", "effects", "reading"},
    {"families"},
    {"fitting", "inputs", "options"},
    {"engines"},
    {"results"},
    {"selection"},
    {"analyses"},
    {"storage"},
    {"api", "batch"},
    {"warm_up", "__init__"},
]
SOURCE = [path for layer in LAYERS for path in list((ROOT / layer).rglob("*.py")) or [ROOT / f"{layer}.py"]]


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
    allowed = LAYERS[: LAYERS.index(layer) + 1] + ["cli"] * (layer == "app") + ["__version__"]
    assert used
    assert {item for item in used if item[1] not in allowed} == set()


@pytest.mark.parametrize("folder", ["models", "workspace"])
def test_statistics_and_the_record_know_nothing_of_the_dashboard(folder):
    used = {name[0] for path in (ROOT / folder).rglob("*.py") for name in imports(path)}
    assert "pydantic" in used
    assert not used & {"dash", "plotly", "flask"}


def test_the_models_are_layered():
    rank = {name: k for k, row in enumerate(MODEL_LAYERS) for name in row}
    edges = {
        (path.relative_to(ROOT / "models").parts[0].removesuffix(".py"), name[2])
        for path in (ROOT / "models").rglob("*.py")
        for name in imports(path)
        if name[0] == "seasonlens"
    }
    assert {(user, used) for user, used in edges if user != used and rank[used] >= rank[user]} == set()


def test_no_module_imports_itself_through_others():
    modules = {(*path.relative_to(ROOT).with_suffix("").parts,): path for path in SOURCE if path.name != "app.py"}
    modules = {parts[:-1] if parts[-1] == "__init__" else parts: path for parts, path in modules.items()}

    def module_of(name):
        return next((tuple(name[1:k]) for k in range(len(name), 1, -1) if tuple(name[1:k]) in modules), None)

    graph = {
        parts: {module_of(name) for name in imports(path) if name[0] == "seasonlens"} - {None}
        for parts, path in modules.items()
    }
    assert ("models", "fitting", "model") in graph["models", "fitting", "profile"]
    TopologicalSorter(graph).prepare()  # raises CycleError, and names the cycle
    # Nor may two folders need each other. An engine's folder needs engine.py, which is no part of their list.
    folders = defaultdict(set)
    for parts, used in graph.items():
        for other in used:
            shared = len(list(takewhile(bool, map(eq, parts, other))))
            if shared < min(len(parts), len(other)):
                folders[parts[: shared + 1]].add(other[: shared + 1])
    TopologicalSorter(folders).prepare()


def asks_which_engine(source):
    """The lines that compare anything with a method's name, or test for an engine or its class."""
    names = {*ENGINES, *(name.upper() for name in ENGINES)}
    names |= {kind.__name__ for engine in ENGINES.values() for kind in (type(engine), engine.fitter)}
    questions = [
        node
        for node in ast.walk(ast.parse(source))
        if isinstance(node, ast.Compare | ast.MatchValue | ast.Subscript)
        or (isinstance(node, ast.Call) and getattr(node.func, "id", "") == "isinstance")
    ]
    questions += [key for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Dict) for key in node.keys if key]
    return {
        question.lineno
        for question in questions
        for node in ast.walk(question)
        if (node.value if isinstance(node, ast.Constant) else getattr(node, "id", None)) in names
    }


def test_only_the_engines_know_a_method_by_its_name():
    for fault in ('x == "arima"', "x is ARIMA", '{"structural": f}', 'Literal["arima"]', "isinstance(x, ArimaFitter)"):
        assert asks_which_engine(fault)
    outside = [path for path in SOURCE if not {"engines", "forward_search", "spc"} & set(path.relative_to(ROOT).parts)]
    assert {path.name: lines for path in outside if (lines := asks_which_engine(path.read_text("utf-8")))} == {}
    scripts = "".join(path.read_text("utf-8") for path in (ROOT / "assets").glob("*.js"))
    assert not re.search(r"spec\??\.method", scripts)


# Everything else knows an engine by `engines` itself, `engine.py` and its options. These are about one kind of model.
INSIDERS = {
    "structural": ["models/analyses/forward_search/", "models/analyses/aggregation/high_frequency.py"],
    "arima": [
        "models/analyses/forecasting/",
        "models/analyses/diagnostics/seats_summary.py",
        "models/analyses/teaching/simulated.py",
        "models/selection/power.py",
        "models/storage/spc/",
        "models/warm_up.py",
        "components/arima_tables.py",
        "pages/forecast.py",
    ],
    "x11": ["models/storage/spc/"],
}


def test_an_engines_insides_are_imported_only_by_what_is_about_that_engine():
    used = {
        (path.relative_to(ROOT).as_posix(), name[3])
        for path in SOURCE
        for name in imports(path)
        if name[1:3] == ["models", "engines"] and name[3] in ENGINES and name[4] != "options"
    }
    outside = {(user, engine) for user, engine in used if not user.startswith("models/engines/")}
    assert ("models/analyses/forward_search/steps.py", "structural") in outside
    assert {(user, engine) for user, engine in outside if not user.startswith(tuple(INSIDERS.get(engine, ())))} == set()


def test_every_engine_is_a_folder():
    assert {path.parent.name for path in (ROOT / "models" / "engines").glob("*/engine.py")} == set(ENGINES)


def test_released_names_stay():
    released = """InputError adjust adjust_all compare diagnose example forecast forward_search holdout open_analysis
        profile read_table revision_study save_analysis seats update"""
    assert set(released.split()) <= set(seasonlens.models.__all__)


def test_the_benchmarks_of_the_pages_can_be_imported():
    """They borrow the tests' helpers, and `make benchmarks` takes an hour to reach them."""
    code = "import all_series, browser, classroom, large_trees, limits, trees_of_totals"
    done = subprocess.run([sys.executable, "-c", code], cwd=ROOT / "benchmarks", capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


def test_every_package_that_the_source_imports_is_declared():
    declared = {re.match(r"[\w-]+", requirement)[0] for requirement in ALLOWED}
    used = {name[0] for path in SOURCE for name in imports(path)} - {*sys.stdlib_module_names, "seasonlens"}
    known = packages_distributions()
    homes = {name: {home.lower().replace("_", "-") for home in known[name]} for name in used}
    assert {name for name in used if homes[name].isdisjoint(declared)} == set()
