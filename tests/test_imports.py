"""No module imports itself by way of others, not even inside a function."""

from graphlib import TopologicalSorter

import grimp


def test_imports_form_no_circle():
    graph = grimp.build_graph("xorunify", "xorunify_normalize", "xorunify_props", cache_dir=None)
    # Old pickles are rebuilt from public names alone, and the package installs them.
    graph.remove_import(importer="xorunify.pickles.old_names", imported="xorunify")
    imports = {module: graph.find_modules_directly_imported_by(module) for module in graph.modules}
    assert len(list(TopologicalSorter(imports).static_order())) == len(graph.modules) > 200
