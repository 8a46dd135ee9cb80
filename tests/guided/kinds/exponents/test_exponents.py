"""The guided search with the powers of Diffie-Hellman."""

import json

import pytest

import xorunify as xu
from tests.benchmarks import families
from tests.guided.tracing import recorded, splits


@pytest.mark.parametrize(("theory", "size"), [("exponentiation", 0), ("diffie-hellman", 1)])
def test_tied_orbits_are_paired_off_without_cases_for_the_least(theory, size):
    run, unifiers = recorded(families.tied_orbits(4, theory))
    assert len(unifiers) == size
    assert splits(run.search) < 4 * 105
    assert "can only do so in equal twos" in next(iter(run.search.explanation()))
    proof = xu.unify(families.tied_orbits(3, theory), proof=True).proof
    assert json.loads(proof)["version"] == 2 + size
    assert len(xu.verify_proof(proof)[0]) == size


def test_an_odd_number_of_tied_summands_fails_at_once():
    run, unifiers = recorded(families.tied_orbits(20, "diffie-hellman").replace("=? 0", "=? b"))
    assert (unifiers, len(run.search.trace)) == ([], 1)


def test_the_explanation():
    run, _ = recorded("use diffie-hellman; Z^(h(X) * h(Y)) =? Z^h(a)^h(b)")
    lines = list(run.search.explanation())
    assert lines[0] == (
        "to lead from Z back to itself, h(a) * h(b) / (h(X) * h(Y)) = 1 or Z = neutral"
    )
    assert "  the factor h(X) would be left over, unless h(X) = h(a) or h(X) = h(b)" in lines
    assert "equals all its powers" in run.search.graph().replace(" \\n ", " ")
