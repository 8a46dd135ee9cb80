"""A verified checker that is missing or fails never gives a pass. These need no Coq."""

import json
import sys

import pytest

from tests.commands import xorunify
from tests.support import EXAMPLES, run
from xorunify import unify

# It answers the two probes as the real one does, and then does as it is told.
IMPOSTOR = """#!/bin/sh
case "$(cat)" in
  *'[["a"],["b"]],"equations":[[0,1]],"unifiers":[]'*) echo 'proved: there is no unifier' ;;
  *'[["a"],["b"]],"equations":[[0,0]],"unifiers":[]'*) exit 1 ;;
  *) {} ;;
esac
"""
# The script, the status of `verify`, that of the other two commands, and what they say.
CHECKERS = {
    "missing": (None, 2, 2, "is no program"),
    "without a format": ("\0", 2, 2, "cannot be started"),
    "accepts all": ("#!/bin/sh\necho 'proved: there is no unifier'", 2, 2, "does not answer as"),
    "rejects": (IMPOSTOR.format("echo 'rejected: -: why' >&2; exit 1"), 1, 4, "proof: why"),
    "is killed": (IMPOSTOR.format("kill -9 $$"), 4, 4, "failed with status -9"),
    "is silent": (IMPOSTOR.format("true"), 4, 4, "printed another claim"),
    "cannot read": (IMPOSTOR.format("exit 2"), 2, 4, "cannot read the file"),
    "gives up": (IMPOSTOR.format("exit 3"), 3, 3, "the verified checker reached a limit"),
}


@pytest.fixture(params=CHECKERS)
def checker(request, tmp_path):
    script, *expected = CHECKERS[request.param]
    if script is not None:
        (tmp_path / "checker").write_text(script)
        (tmp_path / "checker").chmod(0o755)
    return ("--verified-checker", tmp_path / "checker"), *expected


def test_verify(checker):
    option, status, _, words = checker
    done = xorunify("verify", *option, "-", stdin=unify("X =? a", proof=True).proof)
    assert (done.returncode, done.stdout) == (status, "")
    assert words in done.stderr


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_the_program_gets_the_very_bytes(encoding, tmp_path):
    (program := tmp_path / "checker").write_text(
        IMPOSTOR.replace("$(cat)", f"$(tee '{tmp_path}/given')").format("exit 3")
    )
    program.chmod(0o755)
    text = unify("K =? a", proof=True).proof.replace("K", "\N{KELVIN SIGN}")
    (proof := tmp_path / "proof.json").write_text(text, encoding, newline="\r\n")
    assert xorunify("verify", "--verified-checker", program, proof).returncode == 3
    assert (tmp_path / "given").read_bytes() == proof.read_bytes()


def test_check(checker, tmp_path):
    option, _, status, words = checker
    (tmp_path / "problem.xu").write_text("X =? a")
    done = xorunify("check", "--certify", *option, tmp_path / "problem.xu", "-", stdin="{X -> a}")
    assert done.returncode == status
    assert words in done.stdout + done.stderr


def test_conform(checker):
    option, _, status, words = checker
    client = sys.executable, EXAMPLES / "client.py"
    done = run("xorunify-conform", "--examples", "2", "--no-suite", *option, "--", *client)
    assert done.returncode == status
    assert words in done.stdout + done.stderr


def test_verify_in_json_says_that_it_ran_none():
    proof = unify("problem p\nX + a =? b", proof=True).proof
    assert json.loads(xorunify("verify", "--json", "-", stdin=proof).stdout) == {
        "name": "p",
        "problem": "X + a =? b",
        "unifiers": [{"X": "a + b"}],
        "verified_checker": False,
    }
