"""With `certify`, what is proved is the user's own answer, in the user's own theory."""

import json

import pytest

from tests.commands import xorunify
from tests.disguises import disguised_answers
from tests.maude.dialogue.samples import RIGHT, prompted, replayed
from tests.support import EXAMPLES, count
from tests.theories import FAMILIES, LATER_FAMILIES
from xorunify import Substitution, VerificationError, check, normalize, unify, verify_proof
from xorunify.checking import subsumption
from xorunify.console import proofs

TWO = "f(X) + f(Y) =? f(a) + f(b)"
ANSWER = "{X -> b + 0, Y -> inv(inv(a))}\n{X -> a, Y -> b}\n{X -> a, Y -> b}"


@pytest.fixture
def covering_everything(monkeypatch):
    def cover(general, special, *_):
        return {j: subsumption.Instance(0, j, Substitution()) for j in range(len(special))}

    monkeypatch.setattr(subsumption, "cover", cover)


@pytest.mark.usefixtures("covering_everything")
@pytest.mark.parametrize("answer", ["no unifier", "{X -> a, Y -> b}"])
def test_a_fault_in_the_comparison_cannot_certify_an_incomplete_answer(answer):
    assert check(TWO, answer).ok
    with pytest.raises(VerificationError, match="own proof was rejected"):
        check(TWO, answer, certify=True)


def test_a_fault_in_the_test_of_soundness_cannot_certify_an_unsound_answer(monkeypatch):
    monkeypatch.setattr("xorunify.checking.soundness.first_failure", lambda *_: None)
    assert check(TWO, ANSWER + "\n{X -> c}").ok
    with pytest.raises(VerificationError, match="unifier 3 fails equation 0"):
        check(TWO, ANSWER + "\n{X -> c}", certify=True)


def test_the_claim_is_the_answer_as_it_was_written():
    verdict = check(TWO, ANSWER, proof=True)
    (claim,) = verify_proof(verdict.proof)
    assert "\n".join(map(str, claim)) == ANSWER
    assert "complete: yes (a proof of this answer was checked)" in str(verdict)
    certified = check(TWO, ANSWER, certify=True)
    assert (certified.proved, certified.proof, check(TWO, ANSWER).proved) == (True, None, False)


@pytest.mark.parametrize("answer", ["no unifier", ANSWER + "\n{X -> c}"])
def test_a_wrong_answer_is_compared_with_a_proved_one(answer):
    verdict = check(TWO, answer, proof=True)
    assert (verdict.certified, verdict.proved, verdict.proof) == (True, False, None)


@pytest.mark.scaled
@pytest.mark.parametrize("family", FAMILIES | LATER_FAMILIES)
def test_disguised_answers_are_proved_as_they_are(family):
    for problem, answer in disguised_answers((FAMILIES | LATER_FAMILIES)[family], count(25, 1000)):
        (claim,) = verify_proof(check(problem, answer, proof=True).proof)
        assert (claim.problem.equations, len(claim)) == (problem.equations, len(answer))
        for claimed, given in zip(claim, answer, strict=True):
            for x, value in given.items():
                stated = normalize(value, theory=problem.theory) if x.sort else value
                assert claimed.get(x, x) is stated


def test_tamarins_powers_are_proved_in_their_whole_theory():
    problem = "syntax tamarin; builtins: diffie-hellman\n'g'^~x^~y = 'g'^~a^~b"
    ours = unify(problem, proof=True)
    assert "exponentiation" in verify_proof(ours.proof)[0].problem.theory.use
    (claim,) = verify_proof(check(problem, ours, proof=True).proof)
    assert ("diffie-hellman" in claim.problem.theory.use, len(claim)) == (True, len(ours))


def test_an_answer_beyond_the_class_is_proved_unless_its_normal_form_needs_those_laws():
    problem = "comm key; rule first(key(A, A)) -> A; f(X) =? f(Y)"
    assert check(problem, "{X -> first(key(Y, Y))}", certify=True).proved
    assert check(problem, "{X -> Y}\n{X -> key(a, b), Y -> key(b, a)}", certify=True).proved
    collapsing = "{X -> first(Z), Y -> first(Z)}"
    assert check(problem, collapsing).ok
    verdict = check(problem, collapsing, certify=True)
    assert (verdict.status, "no proof reaches beyond" in verdict.limit) == ("undecided", True)


@pytest.fixture
def files(tmp_path):
    problems = f"problem two\n{TWO}\nproblem wrong\nX =? a\nproblem bag\nac p\np(X, a) =? p(a, b)"
    answers = f"problem two\n{ANSWER}\nproblem wrong\nno unifier\nproblem bag\n{{X -> b}}"
    (tmp_path / "p.xu").write_text(problems)
    (tmp_path / "a.txt").write_text(answers)
    return tmp_path


def test_the_command_saves_the_proofs_of_the_right_answers(files):
    done = xorunify("check", "p.xu", "a.txt", "--json", "--proof", "proof.json", cwd=files)
    assert [json.loads(line)["proved"] for line in done.stdout.splitlines()] == [True, False, True]
    assert (done.returncode, done.stderr) == (1, "warning: the proof file covers 2 of 3 answers\n")
    claims = verify_proof((files / "proof.json").read_text())
    assert [(claim.problem.name, len(claim)) for claim in claims] == [("two", 3), ("bag", 1)]


def test_the_proof_file_replaces_no_input(files):
    done = xorunify("check", "p.xu", "a.txt", "--proof", "a.txt", cwd=files)
    assert (done.returncode, "would replace the input" in done.stderr) == (2, True)


def test_a_full_proof_file_says_so(files, monkeypatch):
    monkeypatch.setattr(proofs, "MAX_BYTES", len(check(TWO, ANSWER, proof=True).proof) + 10)
    done = xorunify("check", "p.xu", "a.txt", "--proof", "proof.json", cwd=files)
    assert "covers 1 of 3 answers, and is full" in done.stderr
    assert len(verify_proof((files / "proof.json").read_text())) == 1


def test_a_transcript_of_maude_is_proved(tmp_path):
    module, proof = EXAMPLES / "xor.maude", tmp_path / "proof.json"
    transcript = xorunify("solve", module).stdout
    done = xorunify("check", module, "-", "--proof", proof, stdin=transcript)
    assert done.stdout.count("a proof of this answer") == len(verify_proof(proof.read_text())) == 1


def test_an_audit_saves_its_proofs(tmp_path):
    proof = tmp_path / "proof.json"
    report = replayed(tmp_path, *prompted(RIGHT, RIGHT.values()), "--proof", proof)
    proved = sum(counts["proved"] for counts in report["commands"].values())
    assert len(verify_proof(proof.read_text())) == proved == 2


@pytest.mark.usefixtures("covering_everything")
def test_an_audit_proves_the_reply_itself(tmp_path):
    (asked,) = [command for command in RIGHT if command.startswith("unify")]
    replies = prompted([asked], ["No unifier.\n"])
    assert replayed(tmp_path, *replies)["exit"] == 0
    assert replayed(tmp_path, *replies, "--certify")["exit"] == 4
