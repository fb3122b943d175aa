"""The package stays easy to find one's way in."""

import ast
import graphlib
from collections import Counter
from pathlib import Path

import grimp
import pytest

import minimax

PACKAGE = Path(minimax.__file__).parent
MODULES = [path for path in PACKAGE.rglob("*.py") if path.stem != "__init__"]


@pytest.mark.parametrize("folder", [PACKAGE, PACKAGE / "dashboard"], ids=lambda path: path.name)
def test_few_modules_are_loose(folder):
    assert len(list(folder.glob("*.py"))) <= 6


def test_no_two_modules_or_classes_share_a_name():
    trees = [ast.parse(path.read_text("utf-8")) for path in MODULES]
    classes = [node.name for tree in trees for node in tree.body if isinstance(node, ast.ClassDef)]
    for names in classes, [path.stem for path in MODULES]:
        assert [name for name, count in Counter(names).items() if count > 1] == []


def test_the_only_import_cycle_is_the_picture_in_a_notebook():
    graph = grimp.build_graph("minimax", cache_dir=None)
    graph.remove_import(
        importer="minimax.model.design", imported="minimax.plots.comparison_figures"
    )
    imports = {name: graph.find_modules_directly_imported_by(name) for name in graph.modules}
    assert len(list(graphlib.TopologicalSorter(imports).static_order())) == len(imports)
