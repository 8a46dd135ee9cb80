"""No module imports itself by way of others, not even inside a function."""

from graphlib import TopologicalSorter

import grimp

PACKAGES = "xorunify", "xorunify_normalize", "xorunify_props", "xorunify_start"


def test_imports_form_no_circle():
    graph = grimp.build_graph(*PACKAGES, cache_dir=None)
    imports = {module: graph.find_modules_directly_imported_by(module) for module in graph.modules}
    assert len(list(TopologicalSorter(imports).static_order())) == len(graph.modules) > 200
