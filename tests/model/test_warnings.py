"""The library warns of what the command warns of, in an attribute."""

import json

import pytest

from tests.support import run
from xorunify import App, Problem, Theory, Var, check, exp, parse_problems, root, unify

pytestmark = pytest.mark.filterwarnings("error")

FILE = """
problem none
X =? a
problem two
f(x) + Y =? zero
problem ground
exp(g, a) =? b
problem tamarin
syntax tamarin
builtins: diffie-hellman
x^~a = sdec(x, y) XOR 0
problem ground-tamarin
syntax tamarin
'a' = 'b'
"""


def test_problems_solutions_and_verdicts_have_the_commands_warnings():
    printed = run("xorunify", "solve", "--json", stdin=FILE).stdout.splitlines()
    expected = [tuple(json.loads(line).get("warnings", ())) for line in printed]
    assert list(map(len, expected)) == [0, 2, 2, 2, 1]
    for problem, warnings in zip(parse_problems(FILE), expected, strict=True):
        assert (
            problem.warnings == unify(problem).warnings == check(problem, []).warnings == warnings
        )


def test_powers_from_python_without_their_theory():
    x, g, a, b = Var("X"), App("g"), App("a"), App("b")
    for sides in (exp(x, a), exp(exp(g, a), b)), (root(x, a), g):
        (warning,) = unify(*sides).warnings
        assert "`use exponentiation`" in warning
    assert unify(exp(x, a), g, theory=Theory("exponentiation")).warnings == ()


def test_a_declaration_silences_a_warning_in_a_list_of_pairs_too():
    warned, declared = unify([("X", "zero")]), unify([("X", "consts zero; zero")])
    assert (len(warned.warnings), declared.warnings) == (1, ())
    assert warned == declared
    assert hash(warned.problem) == hash(declared.problem)


def test_they_are_computed_only_when_asked_for(monkeypatch):
    asked = []
    monkeypatch.setattr("xorunify.model.problem.warnings_of", lambda *a: asked.append(a) or [])
    verdict = check("X =? zero", unify(Problem([(Var("X"), App("zero"))])))
    assert not asked
    assert (verdict.warnings, len(asked)) == ((), 1)
