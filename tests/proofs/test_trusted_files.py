"""The manual lists the files that verification rests on, and their lengths."""

import re
from importlib.util import find_spec
from pathlib import Path

import grimp
import pytest

from tests.support import ROOT

PACKAGES = [ROOT / "reference" / "xorunify", ROOT / "normalize" / "xorunify_normalize"]
TEXT = (ROOT / "docs" / "proofs.md").read_text("utf-8").partition("## What remains trusted")[2]
TABLE = re.findall(r"^\| (.*?) \|(.*)\| ([\d,]+) \|$", TEXT, re.MULTILINE)


def paths(cell):
    names = re.findall(r"`(.*?)`", cell)
    return [next(p / name for p in PACKAGES if (p / name).exists()) for name in names]


def test_the_list_is_what_verification_imports():
    graph = grimp.build_graph("xorunify", "xorunify_normalize", cache_dir=None)
    # Only `Problem.warnings` imports this, when it is called, and the checker never calls it.
    graph.remove_module("xorunify.model.misreadings")
    start = "xorunify.proof.verification"
    imported = {Path(find_spec(m).origin) for m in graph.find_upstream_modules(start) | {start}}
    listed = {path for _, cell, _ in TABLE for path in paths(cell)}
    assert listed == imported


def test_the_lengths_are_right_to_a_twentieth():
    total = 0
    for part, cell, stated in TABLE:
        length = sum(len(path.read_text("utf-8").splitlines()) for path in paths(cell))
        total += length
        assert int(stated.replace(",", "")) == pytest.approx(length or total, rel=0.05), part
