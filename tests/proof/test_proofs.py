import json
import pickle
import random
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.commands import xorunify
from tests.proof.samples import EXTENDED, MALFORMED, MALFORMED_2, TWO
from tests.proof.tampering import TAMPERINGS
from tests.support import STORED, examples
from xorunify import InputError, ProofError, check, unify, verify_proof
from xorunify.proof.reader import read_proofs
from xorunify.text.source import Source
from xorunify_normalize.limits import unlimited
from xorunify_props import problems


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
