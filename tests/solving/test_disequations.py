import json

import pytest

from tests.commands import xorunify
from tests.support import count
from tests.theories import THEORIES, distinct_problems
from xorunify import (
    Problem,
    Theory,
    VerificationError,
    check,
    equal,
    equivalent,
    iter_unifiers,
    unifiable,
    unify,
)
from xorunify.solving.driver import Run

TWO = "f(X) + f(Y) =? f(a) + f(b)"


@pytest.mark.parametrize("algorithm", ["guided", "optimized", "general"])
@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("X + inv(X) =? a + inv(a); X != a", ["{X -> inv(a)}"]),
        ("X =? Y + a; X + a != inv(inv(Y))", []),
        ("X =? f(Y); Y != a", ["{X -> f(Y)}"]),
        ("X != Y", ["{}"]),
        ("X + X != 0", []),
    ],
)
def test_unifiers_that_make_the_sides_equal_are_dropped(algorithm, text, expected):
    assert list(map(str, unify(text, algorithm))) == expected
    assert set(map(str, iter_unifiers(text, algorithm))) == set(expected)
    assert unifiable(text) == bool(expected)


@pytest.mark.parametrize("theory", [Theory(), THEORIES["everything"]], ids=["plain", "everything"])
def test_the_answer_is_the_minimal_set_less_those(theory):
    narrowed = 0
    for problem in distinct_problems(theory, count(60, 2000), disequations=True):
        solution = unify(problem)
        whole = unify(
            Problem([*problem.equations, *((x, x) for x in problem.variables)], theory=theory)
        )
        kept = [
            unifier
            for unifier in whole
            if not any(
                equal(unifier.apply(s), unifier.apply(t), theory=theory)
                for s, t in problem.disequations
            )
        ]
        assert len(solution) == len(kept)
        assert equivalent(solution, kept, problem)
        assert check(problem, whole).sound == (len(kept) == len(whole))
        narrowed += len(kept) < len(whole)
    assert narrowed >= 5


@pytest.mark.parametrize("excluded", ["a", "b"])
def test_max_unifiers_counts_those_that_are_kept(excluded):
    done = xorunify("solve", "-e", f"{TWO}; X != {excluded}", "--max-unifiers=1", "--json")
    answer = json.loads(done.stdout)
    assert (done.returncode, answer["complete"], len(answer["unifiers"])) == (0, True, 1)


def test_the_witness_against_an_answer_that_ignores_one():
    verdict = check(f"{TWO}; X + c != c + b", unify(TWO))
    witness = verdict.unsound
    assert (witness.kind, witness.index) == ("disequation", 1)
    assert witness.equation == verdict.problem.disequations[0]
    assert str(witness.left) == str(witness.right) == "b + c"
    assert check(verdict.problem, unify(TWO)[:1], certify=True).ok


def test_our_own_answer_is_verified_against_them(monkeypatch):
    monkeypatch.setattr(Run, "_keeping_apart", lambda run, found, size: found)
    with pytest.raises(VerificationError, match="breaks X != a"):
        unify("X =? a; X != a")
