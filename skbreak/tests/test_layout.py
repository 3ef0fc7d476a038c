"""Imports go one way, in the order that CONTRIBUTING.md gives."""

import ast
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

PACKAGE = Path(__file__).parents[1]
# A part imports only from those before it. A part that is not listed comes after them all.
ORDER = [
    "exceptions",
    "warn",
    "datasets",
    "core",
    "tuning",
    "model",
    "forecast",
    "inference",
    "reporting",
    "storage",
    "parallel",
    "estimators",
    "screening",
    "integration",
    "compose",
    "sklearn",
]


def imported_names(path):
    """Yield every dotted name that a file imports, inside functions too."""
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, f"{path} has a relative import"
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


@pytest.fixture(scope="module")
def imports():
    """The package's modules that each of its modules imports."""
    paths = {
        ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts).removesuffix(
            ".__init__"
        ): path
        for path in PACKAGE.rglob("*.py")
        if "tests" not in path.relative_to(PACKAGE).parts
    }

    def modules(path):
        names = imported_names(path)
        return {name if name in paths else name.rpartition(".")[0] for name in names} & set(paths)

    return {name: modules(path) for name, path in paths.items()}


def place(module):
    part = [*module.split("."), ""][1]
    return ORDER.index(part) if part in ORDER else len(ORDER)


def test_no_module_imports_from_a_later_part(imports):
    assert "skbreak.parallel" in imports["skbreak.screening"]
    pairs = [(module, other) for module, others in imports.items() for other in others]
    assert [(module, other) for module, other in pairs if place(other) > place(module)] == []


def test_no_modules_import_each_other_in_a_circle(imports):
    assert set(TopologicalSorter(imports).static_order()) == set(imports)
