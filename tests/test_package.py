"""The package keeps its shape: no import cycles, no class name twice, and each result path defined in one place."""

import ast
import graphlib
import re
from collections import Counter
from pathlib import Path

import pytest

PACKAGE = Path(__file__).parents[1] / "contactsim"
TREES = {
    ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts).removesuffix(".__init__"): ast.parse(
        path.read_text(encoding="utf-8")
    )
    for path in PACKAGE.rglob("*.py")
}


def imports_of(tree):
    """The package's modules that a file imports anywhere, also inside functions and for type checking."""
    found = set()
    for node in ast.walk(tree):
        if isinstance(node, ast.ImportFrom):
            assert not node.level, "imports are absolute"
            submodules = {f"{node.module}.{alias.name}" for alias in node.names} & set(TREES)
            found |= submodules or {node.module}
        elif isinstance(node, ast.Import):
            found |= {alias.name for alias in node.names}
    return found & set(TREES)


@pytest.mark.parametrize("depth", [2, 3, 9], ids=["packages", "their parts", "files"])
def test_no_import_cycles(depth):
    def part(module):
        return ".".join(module.split(".")[:depth])

    graph = {}
    for module, tree in TREES.items():
        graph.setdefault(part(module), set()).update({part(other) for other in imports_of(tree)} - {part(module)})
    graphlib.TopologicalSorter(graph).prepare()


def test_no_class_name_is_used_twice():
    names = Counter(node.name for tree in TREES.values() for node in tree.body if isinstance(node, ast.ClassDef))
    assert [name for name, count in names.items() if count > 1] == []


def test_result_paths_are_spelt_only_in_the_layout():
    groups = "summary|probes|modes|axles|supports|contact|envelope|check|sweep|deck|fatigue|time|speed|train|model"
    spelt = [
        (module, node.value)
        for module, tree in TREES.items()
        if not module.startswith("contactsim.results.layout")
        for node in ast.walk(tree)
        if isinstance(node, ast.Constant) and isinstance(node.value, str) and re.match(rf"/({groups})\b", node.value)
    ]
    assert spelt == []
