"""The rules of docs/architecture.md on what may import what."""

import ast
import sys
import tomllib
from functools import cache
from graphlib import TopologicalSorter
from importlib import import_module
from importlib.metadata import packages_distributions
from pathlib import Path

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

ROOT = Path(__file__).parents[1]
STUDY = ("experiments", "figures", "paper", "pipeline")
# Each may import those before it.
LAYERS = (
    "kernelipm",
    "pipeline",
    "experiments.store",
    "experiments.papers",
    "experiments",
    "figures",
    "paper",
)


@cache
def imports():
    """(importing module, imported module, imported name or None), also from inside functions and rules."""
    found = []
    for top in ("src", *STUDY):
        for path in [*(ROOT / top).rglob("*.py"), *(ROOT / top).rglob("*.smk")]:
            text = path.read_text(encoding="utf-8")
            if path.suffix == ".smk":
                lines = map(str.strip, text.splitlines())
                text = "\n".join(line for line in lines if line.startswith(("from ", "import ")))
            module = ".".join(path.relative_to(ROOT).with_suffix("").parts).removeprefix("src.")
            for node in ast.walk(ast.parse(text)):
                if isinstance(node, ast.ImportFrom):
                    found += [(module, node.module, alias.name) for alias in node.names]
                elif isinstance(node, ast.Import):
                    found += [(module, alias.name, None) for alias in node.names]
    return found


def folder(module):
    """The part of the project that holds a module. A module beside folders is a part of its own."""
    parts = module.split(".")
    depth = (
        3
        if module.startswith("experiments.papers.")
        else 2
        if parts[0] in ("kernelipm", "experiments")
        else 1
    )
    return ".".join(parts[:depth])


@cache
def graph():
    edges = {}
    for module, source, name in imports():
        if source.split(".")[0] in ("kernelipm", *STUDY) and module != "kernelipm.__init__":
            edges.setdefault(folder(module), set()).add(folder(f"{source}.{name}" if name else source))
    return {part: needs - {part} for part, needs in edges.items()}


def layer(part):
    return next(k for k, name in enumerate(LAYERS) if f"{part}.".startswith(f"{name}."))


def test_no_folders_import_each_other():
    order = list(TopologicalSorter(graph()).static_order())  # raises on a cycle, and names it
    assert order.index("kernelipm.kernel") < order.index("kernelipm.proof")


def home(source, name):
    """The file that an import reads: that of the name if this is a module, or else the source's."""
    for module in (f"{source}.{name}", source, f"{source}.__init__"):
        if (ROOT / "src" / module.replace(".", "/")).with_suffix(".py").exists():
            return module
    return None


def test_no_files_import_each_other():
    edges = {}
    for module, source, name in imports():
        if module.startswith("kernelipm.") and (read := home(source, name)):
            edges.setdefault(module, set()).add(read)
    order = list(TopologicalSorter(edges).static_order())  # raises on a cycle, and names it
    assert order.index("kernelipm.verify.terms") < order.index("kernelipm.verify.checking")


def test_folders_use_only_each_others_exported_names():
    def is_inner(source, name):
        """A folder's own __init__.py says what it exports, and a module beside the folders is all open."""
        if source.count(".") > 1:
            return True
        return home(source, name) == f"{source}.{name}" and not callable(
            getattr(import_module(source), name, None)
        )

    inner = {
        f"{module}: {source}.{name}"
        for module, source, name in imports()
        if module.startswith("kernelipm.") and source.startswith("kernelipm.")
        if folder(module) != folder(source) and is_inner(source, name)
    }
    assert not inner, "\n".join(sorted(inner))


def test_the_solver_imports_nothing_of_the_proving_side():
    reached = [f"kernelipm.{part}" for part in ("solver", "cones", "formats", "problems", "league", "cvxpy")]
    for part in reached:
        reached += graph().get(part, set()) - set(reached)
    proving = {
        f"kernelipm.{part}" for part in ("proof", "verify", "certificate", "theory", "claims", "report")
    }
    assert "kernelipm.kernel" in reached and not proving & set(reached)


def test_imports_run_one_way():
    edges = [(part, other) for part, needs in graph().items() for other in needs]
    assert [edge for edge in edges if layer(edge[0]) < layer(edge[1])] == []
    between_papers = [
        other for part, other in edges if layer(part) == layer(other) == layer("experiments.papers")
    ]
    assert set(between_papers) == {"experiments.papers.common"}


def test_the_study_imports_only_exported_names():
    def exported(source, name):
        return source.count(".") <= 1 and name in (None, *getattr(import_module(source), "__all__", ()))

    hidden = {
        f"{module}: {source}.{name}"
        for module, source, name in imports()
        if module.startswith(STUDY) and source.split(".")[0] == "kernelipm" and not exported(source, name)
    }
    assert not hidden, "\n".join(sorted(hidden))


def test_every_imported_package_is_declared():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    needed = {Requirement(text).name for text in project["dependencies"]}
    extras = {
        extra: {Requirement(text).name for text in texts}
        for extra, texts in project["optional-dependencies"].items()
    }
    optional = {"experiments.benchmark": extras["peers"], "kernelipm.cvxpy": extras["cvxpy"]}
    providers, undeclared = packages_distributions(), set()
    for module, source, _ in imports():
        package = source.split(".")[0]
        if package not in (*sys.stdlib_module_names, "kernelipm", *STUDY):
            allowed = needed | optional.get(folder(module), set())
            if not allowed & set(map(canonicalize_name, providers.get(package, [package]))):
                undeclared.add(f"{module}: {package}")
    assert undeclared == set()
