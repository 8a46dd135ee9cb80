"""What the search does with sorts and rules, and with choices that are independent."""

import json

import pytest

from tests.benchmarks import families
from tests.guided.tracing import searched, splits
from tests.support import count
from tests.theories import THEORIES, distinct_problems, rule_set
from xorunify import parse_problem, unify, verify_proof
from xorunify.checking.subsumption import redundancies
from xorunify.guided.kinds.destructors import hide_instances
from xorunify_normalize.limits import unlimited


@pytest.mark.parametrize(
    "text",
    [families.decryptions(50), "vars N M : fresh; N + M =? X"],
    ids=["decryptions", "names"],
)
def test_solved_without_a_split(text):
    assert splits(searched(text)) == 0


def test_refused_without_a_split():
    text = "vars N M : fresh; consts a b c d : fresh; N + M =? a + b + c + d"
    assert (splits(searched(text)), len(unify(text))) == (0, 0)


def test_redexes_do_not_multiply():
    opened = " + ".join(f"sdec(senc(a{i}, k), k)" for i in range(30))
    plain = " + ".join(f"a{i}" for i in range(30))
    assert splits(searched(f"use symmetric-encryption; {opened} =? {plain}")) == 30


@pytest.mark.parametrize("choices", families.CHOICES)
@pytest.mark.parametrize("unsolvable", families.UNSOLVABLE)
def test_a_failure_is_not_repeated_for_choices_that_it_does_not_depend_on(choices, unsolvable):
    for place, in_a_tuple in (0, False), (0.5, True), (1, False):
        text = families.independent(30, choices, unsolvable, place, in_a_tuple)
        assert len(searched(text).trace) < 8 * 30
    solution = unify(text, proof=True)
    assert verify_proof(solution.proof) == [solution]
    assert not solution
    assert len(json.loads(solution.proof)["proofs"][0]["nodes"]) < 15


def test_a_failure_that_shares_its_atoms_with_the_choices():
    text = families.independent(30, "plain", "f(Z) + f(g(Z)) =? f(a) + f(b)")
    assert len(searched(text).trace) < 8 * 30


def test_bit_sets_do_not_suffice_where_a_left_side_holds_a_rules_head():
    """X is dec(enc(X, k), k), though it does not look like a dec."""
    rules = "rule dec(enc(M, K), K) -> M\nrule enc(dec(M, K), K) -> M\n"
    problem = parse_problem(rules + "enc(X + iv, k) + dec(Y, k) =? enc(a, k) + Y")
    assert hide_instances(problem.theory)
    assert not hide_instances(THEORIES["everything"])
    assert len(unify(problem)) == 1


@pytest.mark.scaled
@pytest.mark.parametrize("theory", [THEORIES["everything"], rule_set], ids=["named", "generated"])
def test_matching_finds_no_instance_that_the_bit_sets_miss(theory):
    solutions = [unify(p, verify=False) for p in distinct_problems(theory, count(80, 1500), seed=5)]
    several = [solution for solution in solutions if 1 < len(solution) < 40]
    assert len(several) > len(solutions) / 10
    for solution in several:
        assert not redundancies(solution, solution.problem, unlimited, first_only=True)
