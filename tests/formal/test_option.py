"""`--verified-checker` on each command that has it, with the real program."""

import json
import sys

import pytest

from tests.commands import xorunify
from tests.disguises import disguised_answers
from tests.formal.program import PROGRAM, verified
from tests.manual import conform_step
from tests.maude.dialogue.samples import RIGHT, prompted, replayed
from tests.support import EXAMPLES, ROOT, count, run
from tests.theories import FAMILIES, LATER_FAMILIES
from xorunify import unify
from xorunify.solving.oracle import Rules, judge
from xorunify_normalize.limits import Budget

OPTION = "--verified-checker", PROGRAM
STEP = "use multisets diffie-hellman\ng^X ++ Y =? g^a ++ g^b"
CLAIMS = ROOT / "tests" / "formal" / "claims"


def test_verify(tmp_path):
    (proof := tmp_path / "proof.json").write_text(unify(STEP, proof=True).proof, "utf-8-sig")
    done = xorunify("verify", *OPTION, proof)
    assert (done.returncode, done.stderr) == (0, "")
    assert done.stdout.endswith("and complete\nthe verified checker accepts this claim too\n")
    assert json.loads(xorunify("verify", "--json", *OPTION, proof).stdout)["verified_checker"]


@pytest.mark.parametrize(
    ("name", "status", "words"),
    [
        ("kelvin-verified-rejects-file", 1, "the verified checker does not accept the proof"),
        ("kelvin-key", 4, 'it printed:    {?"\\226\\132\\170" -> a}\n  xorunify read: {?K -> a}'),
    ],
)
def test_a_file_that_means_something_else_to_the_program(name, status, words):
    """The Kelvin sign is K to our reader, which composes characters."""
    assert xorunify("verify", CLAIMS / f"{name}.json").returncode == 0
    done = xorunify("verify", *OPTION, CLAIMS / f"{name}.json")
    assert (done.returncode, done.stdout) == (status, "")
    assert words in done.stderr


@pytest.mark.parametrize(
    ("encoding", "end"), [("utf-16", ""), ("utf-32", ""), ("utf-8", ";"), ("utf-8", "\xa0")]
)
def test_a_file_that_only_our_reader_mends(encoding, end, tmp_path):
    (proof := tmp_path / "proof.json").write_text(unify(STEP, proof=True).proof + end, encoding)
    assert xorunify("verify", proof).returncode == 0
    done = xorunify("verify", *OPTION, proof)
    assert (
        (done.returncode, done.stdout) == (verified(proof.read_bytes()).returncode, "") == (2, "")
    )
    assert "proof.json: the verified checker cannot read the file" in done.stderr


def test_a_free_mult_is_not_printed_as_the_product():
    assert (
        "{?X -> [ordinary mult](a)}" in verified((CLAIMS / "unary-mult.json").read_bytes()).stdout
    )
    assert xorunify("verify", *OPTION, CLAIMS / "unary-mult.json").returncode == 0


def test_a_program_from_before_the_marks_still_serves(tmp_path):
    (older := tmp_path / "older").write_text(
        f"#!/bin/bash\nset -o pipefail\n'{PROGRAM}' \"$@\" | sed -E 's/\\[ordinary ([a-z]+)]/\\1/g'"
    )
    older.chmod(0o755)
    file = CLAIMS / "unary-mult.json"
    assert "{?X -> mult(a)}" in run(older, file).stdout
    assert xorunify("verify", "--verified-checker", older, file).returncode == 0


def test_verify_where_the_verified_checker_reaches_a_limit():
    chain = "; ".join(f"X{i + 1} =? f(X{i}, X{i})" for i in range(60))
    done = xorunify("verify", *OPTION, "-", stdin=unify(chain, proof=True).proof)
    assert (done.returncode, done.stdout) == (3, "")
    assert "the verified checker reached a limit: the terms, as trees" in done.stderr


def test_a_binding_of_a_variable_to_itself_is_no_other_claim():
    proof = unify("X =? X", proof=True).proof.replace('"unifiers":[{}]', '"unifiers":[{"X":0}]')
    assert xorunify("verify", *OPTION, "-", stdin=proof).returncode == 0


@pytest.mark.parametrize(("answer", "status"), [(str(unify(STEP)), 0), ("no unifier", 1)])
def test_check(answer, status, tmp_path):
    (problem := tmp_path / "step.xu").write_text(STEP)
    done = xorunify("check", "--certify", *OPTION, problem, "-", stdin=answer)
    assert done.returncode == status
    whose = "xorunify's answer" if status else "this answer"
    assert f"(a proof of {whose} was checked, by the verified checker too)" in done.stdout
    done = xorunify("check", "--json", *OPTION, problem, "-", stdin=answer)
    assert (json.loads(done.stdout)["certified"], json.loads(done.stdout)["verified_checker"]) == (
        True,
        True,
    )


@pytest.mark.scaled
@pytest.mark.parametrize("family", FAMILIES | LATER_FAMILIES)
def test_disguised_answers(family):
    rules = Rules(verified_checker=str(PROGRAM))
    for problem, answer in disguised_answers((FAMILIES | LATER_FAMILIES)[family], count(60, 1000)):
        verdict = judge(problem, lambda *_, answer=answer: answer, rules, Budget())
        assert (verdict.ok, verdict.proved, verdict.verified_checker) == (True, True, True)


def test_conform():
    words = "xorunify-conform", "--examples", "15", "--no-suite", "--certify", *OPTION
    client = "--", sys.executable, EXAMPLES / "client.py"
    report = json.loads(run(*words, "--json", *client).stdout)
    assert report["status"] == "pass"
    assert report["verified_checker"] == report["judged"] >= 15
    assert f"--verified-checker {PROGRAM}" in report["reproduce"]
    accepted = f"the verified checker accepted a proof for {report['judged']} problems"
    assert accepted in run(*words, *client).stdout


def test_the_github_actions_job(tmp_path):
    (tmp_path / "xorunify").symlink_to(ROOT)
    (tmp_path / "docs").symlink_to(ROOT / "docs")
    done = run("bash", "-e", "-c", conform_step(), cwd=tmp_path, RUNNER_TEMP=str(tmp_path))
    assert done.returncode == 0
    assert "the verified checker accepted" in done.stdout


def test_audit(tmp_path):
    report = replayed(tmp_path, *prompted(RIGHT, RIGHT.values()), *OPTION)
    proved = [kind for kind, counts in report["commands"].items() if counts["proved"]]
    assert (report["exit"], report["verified_checker"], proved) == (0, True, ["match", "unify"])
    assert "its own proof that both checkers accept" in report["summary"]
