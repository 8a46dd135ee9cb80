import json
import pickle
import random
from collections import Counter
from itertools import islice
from pathlib import Path
from typing import get_args

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.benchmarks import families
from tests.commands import xorunify
from tests.proof.samples import EXTENDED, MALFORMED, MALFORMED_2, RARE, TWO
from tests.proof.tampering import TAMPERINGS
from tests.support import PAPER, PROTOCOLS, STORED, SUITE, count, examples
from tests.theories import LATER_THEORIES, THEORIES, distinct_problems, rule_set
from xorunify import InputError, ProofError, Theory, check, parse_problem, unify, verify_proof
from xorunify.guided import pairing, strategy
from xorunify.guided.kinds.inverses import Orient
from xorunify.proof import model
from xorunify.proof.reader import read_proofs
from xorunify.text.source import Source
from xorunify_normalize.limits import unlimited
from xorunify_props import problems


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


@pytest.mark.parametrize("tamper", TAMPERINGS)
@pytest.mark.scaled
def test_a_false_claim_is_rejected(tamper):
    false_claims = []

    @examples(120, 2000)
    @given(problems(), st.integers(0, 999))
    def holds(problem, seed):
        file = json.loads(unify(problem, verify=False, proof=True).proof)
        tamper(file["proofs"][0], random.Random(seed))
        text = json.dumps(file)
        (claim,) = read_proofs(Source(text, "tampered"), unlimited)
        if not check(claim.problem, claim.unifiers).ok:
            false_claims.append(claim)
            with pytest.raises(ProofError):
                verify_proof(text)

    holds()
    assert len(false_claims) >= 5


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


@pytest.mark.parametrize(("old", "new", "words"), MALFORMED)
def test_malformed_files(old, new, words):
    text = unify(TWO, proof=True).proof
    assert old in text
    with pytest.raises(InputError) as caught:
        verify_proof(text.replace(old, new))
    assert words in str(caught.value)


@pytest.mark.parametrize(("old", "new", "words"), MALFORMED_2)
def test_malformed_files_of_version_2(old, new, words):
    text = unify(EXTENDED, proof=True).proof
    assert old in text
    with pytest.raises(InputError) as caught:
        verify_proof(text.replace(old, new))
    assert words in str(caught.value)


def test_version_1_ignores_unknown_fields_and_knows_no_later_rule():
    solution = unify(TWO, proof=True)
    noted = solution.proof.replace('"name"', '"theory":{"use":["signing"]},"note":1,"name"')
    assert verify_proof(noted) == [solution]
    assert verify_proof(solution.proof)[0].warnings == ()
    with pytest.raises(InputError, match="unknown rule"):
        verify_proof(solution.proof.replace('"rule":"merge"', '"rule":"zero"'))


@pytest.mark.parametrize(
    ("old", "new", "place"),
    [
        ('"name"', '"theory":{"use":["signing"],"rules":[]},"name"', "$.proofs[0].theory"),
        ('"name"', '"disequations":[[0,0]],"name"', "$.proofs[0].disequations"),
        ('{"var":', '{"sort":"fresh","var":', "$.proofs[0].terms[0].sort"),
        ('"proofs"', '"theory":"signing","proofs"', "$.theory"),
        ('"rule":"cancel"', '"rule":"cancel","why":1', "$.proofs[0].nodes[0].why"),
    ],
)
def test_version_1_warns_of_each_field_that_it_skips(old, new, place):
    solution = unify(TWO, proof=True)
    (claim,) = verify_proof(solution.proof.replace(old, new))
    assert claim == solution
    (warning,) = claim.warnings
    assert f"{place} was not read" in warning
    assert pickle.loads(pickle.dumps(claim)).warnings == claim.warnings


def test_the_command_says_that_a_theory_was_not_read():
    done = xorunify("verify", Path(__file__).with_name("forged") / "version-1-with-theory.json")
    assert done.returncode == 0
    assert done.stdout == "sdec(senc(a, k), k) =? a\nproved: there is no unifier\n"
    assert ".theory was not read" in done.stderr
    assert ".disequations was not read" in done.stderr


def test_a_proof_holds_only_under_its_own_theory():
    text = unify("use symmetric-encryption; sdec(X, k) =? a", proof=True).proof
    with pytest.raises(ProofError):
        verify_proof(text.replace('"symmetric-encryption"', ""))
    plain = unify("sdec(X, k) =? a", proof=True).proof.replace('"version":1', '"version":2')
    theory = '"theory":{"use":["symmetric-encryption"],"rules":[]},"name"'
    with pytest.raises(ProofError, match="not known to be rigid"):
        verify_proof(plain.replace('"name"', theory))


def test_a_file_of_version_2_still_opens():
    """Never regenerate it: it stands for what users have stored."""
    text = (STORED / "version_2" / "proof.json").read_text()
    assert list(map(len, verify_proof(text))) == [1, 2, 1, 1, 2, 1, 1, 1, 2, 1]
    rules = {node["rule"] for proof in json.loads(text)["proofs"] for node in proof["nodes"]}
    assert len(rules) == 18


def test_no_proof_was_asked_for():
    with pytest.raises(InputError, match="proof=True"):
        verify_proof(unify(TWO).proof)
