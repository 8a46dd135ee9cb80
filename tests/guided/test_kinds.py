"""The core of the search names no theory."""

import re

import grimp

from tests.support import ROOT

CORE = sorted((ROOT / "reference" / "xorunify" / "guided").glob("*.py"))
WORDS = r"\b(inv|inverses?|twins?|powers?|factors?|links?|orbits?|rules?|sorts)\b|\.sort\b(?!\()"


def test_the_core_imports_no_kind_and_speaks_of_none():
    graph = grimp.build_graph("xorunify", cache_dir=None)
    assert len(CORE) > 10
    for path in CORE:
        module = f"xorunify.guided.{path.stem}".removesuffix(".__init__")
        assert not [m for m in graph.find_upstream_modules(module) if ".kinds" in m], path
        assert not re.findall(WORDS, path.read_text("utf-8"), re.IGNORECASE), path
