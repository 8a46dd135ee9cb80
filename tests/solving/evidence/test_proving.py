"""The proofs that the solver writes are accepted, unless its search was incomplete."""

import json
from collections import Counter
from itertools import islice
from typing import get_args

import pytest

from tests.benchmarks import families
from tests.proof.samples import RARE, TWO
from tests.support import PAPER, PROTOCOLS, SUITE, count
from tests.theories import LATER_THEORIES, THEORIES, distinct_problems, rule_set
from xorunify import ProofError, Theory, parse_problem, unify, verify_proof
from xorunify.guided import pairing, strategy
from xorunify.guided.kinds.inverses import Orient
from xorunify.proof import model


@pytest.mark.scaled
def test_every_proof_is_accepted_and_every_rule_occurs():
    large = [parse_problem(family(200)) for family in families.NEAR_LINEAR]
    asked = [*PAPER, *PROTOCOLS, *SUITE, *large, *map(parse_problem, RARE)]
    asked += distinct_problems(Theory(), count(300, 10_000), seed=1)
    for theory in *THEORIES.values(), *LATER_THEORIES.values(), rule_set:
        asked += distinct_problems(theory, count(12, 200), seed=1, disequations=True)
    rules = Counter()
    for problem in asked:
        solution = unify(problem, verify=False, proof=True)
        assert verify_proof(solution.proof) == [solution] == [unify(problem, verify=False)]
        file = json.loads(solution.proof)
        later = problem.theory.use[-1:] in [("multisets",), ("diffie-hellman",)]
        assert file["version"] == 1 + bool(problem.theory or problem.disequations) + later
        rules.update(node["rule"] for node in file["proofs"][0]["nodes"])
    assert set(rules) == {kind.__name__.lower() for kind in get_args(model.Node)}


def test_a_proof_without_minimization():
    solution = unify("X + inv(X) =? Y + inv(Y)", minimize=False, proof=True)
    assert len(solution) > 2
    assert verify_proof(solution.proof) == [solution]


@pytest.mark.parametrize(
    ("step", "problem", "words"),
    [
        (pairing.Cancel, TWO, r"node 0 \(cancel\): there is no case"),
        (pairing.Cycle, "X =? f(X) + f(Y)", r"node 0 \(cycle\): there is no case"),
        (Orient, "X + inv(X) =? a + inv(a)", r"\(orient\): its child 0 is missing"),
    ],
)
def test_a_solver_that_skips_a_branch_is_caught(monkeypatch, step, problem, words):
    real = step.cases
    monkeypatch.setattr(
        step, "cases", lambda self, state: islice(real(self, state), self.width() - 1)
    )
    with pytest.raises(ProofError, match=words):
        verify_proof(unify(problem, proof=True).proof)


def test_a_solver_that_forgets_to_orient_is_caught(monkeypatch):
    monkeypatch.setattr(strategy, "make_rigid", lambda *_: None)
    solution = unify("inv(X) =? a", proof=True)
    assert not solution
    with pytest.raises(ProofError, match="not known to be rigid"):
        verify_proof(solution.proof)
