"""The package stays easy to find one's way in."""

import graphlib

import grimp


def test_the_only_import_cycle_is_the_picture_in_a_notebook():
    graph = grimp.build_graph("minimax", exclude_type_checking_imports=True, cache_dir=None)
    graph.remove_import(importer="minimax.model.design", imported="minimax.plots.print.comparisons")
    plots = "minimax.plots.interactive.results"
    for result in graph.find_modules_that_directly_import(plots):
        graph.remove_import(importer=result, imported=plots)
    imports = {name: graph.find_modules_directly_imported_by(name) for name in graph.modules}
    assert len(list(graphlib.TopologicalSorter(imports).static_order())) == len(imports)
