"""Each condition of the checker is needed, and has its forgery."""

import inspect
import re
import sys
from pathlib import Path

import pytest

from tests.proof.forgeries import FORGERIES, STOPPED_BY_NORMAL_FORMS, STORED
from tests.proof.killing import read
from tests.proof.mutants import MODULES
from tests.proof.near_misses import BEYOND_THE_CLASS, NEAR_MISSES
from xorunify import ProofError, check, verify_proof
from xorunify.proof import checker, state
from xorunify_normalize.limits import unlimited

REQUIRE = state.require


def watch_conditions(monkeypatch, waived=None):
    """Returns the places of the conditions, as they come to be tested."""
    places = []

    def require(condition, otherwise):
        caller = sys._getframe(1)
        places.append((caller.f_code.co_filename, caller.f_lineno))
        REQUIRE(condition or places[-1] == waived, otherwise)

    for module in MODULES:
        monkeypatch.setattr(module, "require", require)
    return places


def stopping_place(forgery, words, monkeypatch):
    places = watch_conditions(monkeypatch)
    with pytest.raises(ProofError) as caught:
        checker.check_proof(forgery.proof(), unlimited)
    assert words in str(caught.value)
    return places[-1]


def assert_gets_through(forgery):
    proof = forgery.proof()
    if forgery.otherwise == "lookup":
        with pytest.raises(LookupError):
            checker.check_proof(proof, unlimited)
    else:
        checker.check_proof(proof, unlimited)


@pytest.mark.parametrize(("words", "forgery"), FORGERIES.items(), ids=FORGERIES)
def test_only_its_condition_stops_a_forgery(words, forgery, monkeypatch):
    watch_conditions(monkeypatch, waived=stopping_place(forgery, words, monkeypatch))
    assert_gets_through(forgery)


@pytest.mark.parametrize(
    ("words", "forgery"), STOPPED_BY_NORMAL_FORMS.items(), ids=STOPPED_BY_NORMAL_FORMS
)
def test_only_normal_forms_stop_a_forgery(words, forgery, monkeypatch):
    stopping_place(forgery, words, monkeypatch)
    monkeypatch.setattr(checker._Checker, "_confirm", lambda _: None)
    assert_gets_through(forgery)


def test_the_forged_claims_are_false():
    for words, forgery in (FORGERIES | STOPPED_BY_NORMAL_FORMS | NEAR_MISSES).items():
        if forgery.otherwise == "false":
            proof = forgery.proof()
            assert check(proof.problem, proof.unifiers).status == "fail", words


def test_every_condition_has_a_forgery(monkeypatch):
    """This counts whole calls of `require`. `test_mutants.py` covers their parts, and the rest."""
    conditions = {
        (module.__file__, number)
        for module in MODULES
        for number, line in enumerate(inspect.getsource(module).split("\n"), start=1)
        if line.lstrip().startswith("require(")
    }
    assert {stopping_place(f, words, monkeypatch) for words, f in FORGERIES.items()} == conditions


@pytest.mark.parametrize("forgery", NEAR_MISSES.values(), ids=NEAR_MISSES)
def test_a_near_miss_is_rejected(forgery):
    with pytest.raises(ProofError):
        checker.check_proof(forgery.proof(), unlimited)


@pytest.mark.parametrize("forgery", BEYOND_THE_CLASS.values(), ids=BEYOND_THE_CLASS)
def test_a_symbol_beyond_the_class_is_refused(forgery):
    with pytest.raises(ProofError, match="f lies beyond the class of rules"):
        checker.check_proof(forgery.proof(), unlimited)


@pytest.mark.parametrize(("path", "words"), STORED.items(), ids=[path.stem for path in STORED])
def test_files_that_a_slightly_wrong_checker_would_accept(path, words):
    with pytest.raises(ProofError, match=re.escape(words)):
        verify_proof(path.read_bytes())
    proof = read(path.read_bytes())
    assert check(proof.problem, proof.unifiers).status == "fail"


def test_no_stored_forgery_is_left_out():
    folder = Path(__file__).with_name("forged")
    assert set(folder.iterdir()) - set(STORED) == {folder / "version-1-with-theory.json"}
