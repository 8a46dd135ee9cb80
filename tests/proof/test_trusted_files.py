"""The manual lists the files that each checker rests on, and their lengths."""

import re
from importlib.util import find_spec
from pathlib import Path

import grimp
import pytest

from tests.support import ROOT

COQ = ROOT / "reference" / "coq"
FOLDERS = [ROOT / "reference" / "xorunify", ROOT / "normalize" / "xorunify_normalize", COQ]
PAGE = (ROOT / "docs" / "proofs.md").read_text("utf-8")
VERIFIED, PYTHON = (
    re.findall(r"^\| (.*?) \|(.*)\| ([\d,]+) \|$", text, re.MULTILINE)
    for text in PAGE.partition("## What remains trusted")[2].split("`xorunify verify` rests")
)


def paths(cell):
    names = re.findall(r"`(.*?)`", cell)
    return [next(p / name for p in FOLDERS if (p / name).exists()) for name in names]


def length(files):
    return sum(len(path.read_text("utf-8").splitlines()) for path in files)


def code(path):
    return re.sub(r"\(\*.*?\*\)", "", path.read_text("utf-8"), flags=re.DOTALL)


def test_the_list_is_what_verification_imports():
    graph = grimp.build_graph("xorunify", "xorunify_normalize", cache_dir=None)
    # Only `Problem.warnings` uses this, and the checker never asks for them.
    graph.remove_module("xorunify.model.misreadings")
    # These run only for a theory from Tamarin's notation, which no proof file can state.
    graph.remove_module("xorunify_normalize.theory.fragment")
    graph.remove_module("xorunify_normalize.theory.widening")
    graph.remove_module("xorunify_normalize.theory.gaps")
    start = "xorunify.proof.verification"
    imported = {Path(find_spec(m).origin) for m in graph.find_upstream_modules(start) | {start}}
    assert {path for _, cell, _ in PYTHON for path in paths(cell)} == imported


@pytest.mark.parametrize("table", [VERIFIED, PYTHON], ids=["verified", "python"])
def test_the_lengths_are_right_to_a_twentieth(table):
    total = 0
    for part, cell, stated in table:
        total += (lines := length(paths(cell)))
        assert int(stated.replace(",", "")) == pytest.approx(lines or total, rel=0.05), part


def test_the_specification_is_short_and_stands_alone():
    assert length([COQ / "Specification.v"]) < 180
    imports = re.findall(r".*Require.*", code(COQ / "Specification.v"))
    assert imports == ["From Coq Require Import String List."]


def test_the_trusted_ocaml_is_short_and_the_rest_only_computes():
    trusted = paths(VERIFIED[1][1])
    assert length(trusted) < 250
    others = set(COQ.glob("program/*")) - set(trusted)
    assert {path.name for path in others} == {"evidence.ml", "limits.ml"}
    for path in others:
        effects = r"\b(Obj|Marshal|Sys|Unix|external|\w*exit|unsafe\w*|(print|prerr|output)\w*)\b"
        assert not re.search(rf"{effects}|\b[ef]printf|terms\.\(\w+\) <-", code(path)), path


def test_extraction_adds_no_directive_and_no_check_is_switched_off():
    unsafe = r"\b(Extract|Admitted|admit|Axiom|Unset|bypass_check|Extraction (Inline|Implicit))\b"
    assert [path.name for path in COQ.rglob("*.v") if re.search(unsafe, code(path))] == []
    directives = {name for path in COQ.rglob("*.v") for name in re.findall(r"ExtrO\w+", code(path))}
    assert directives == {"ExtrOcamlBasic", "ExtrOcamlString"}


def test_each_linked_lemma_is_in_its_file():
    pages = PAGE + (ROOT / "docs" / "internals" / "proof-rules.md").read_text("utf-8")
    links = re.findall(r"\[`(\w+)`\]\([./]*reference/coq/(.*?)\)", pages)
    assert len(links) > 10
    for name, file in links:
        assert re.search(rf"(Lemma|Theorem|Definition) {name}\b", code(COQ / file)), name
