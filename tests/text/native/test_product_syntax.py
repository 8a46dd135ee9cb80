"""Reading and printing the terms of Diffie-Hellman."""

import json
import pickle

import pytest

import xorunify as xu
from tests.commands import xorunify
from tests.theories import LATER_THEORIES, distinct_problems
from xorunify import NEUTRAL, ONE, App, InputError, Theory, Var, enc, exp, mult, recip, root
from xorunify.text.json.trees import tree_texts

GROUP = Theory("diffie-hellman")
X, a, b, c = Var("X"), App("a"), App("b"), App("c")


@pytest.mark.parametrize(
    ("text", "term"),
    [
        ("1", ONE),
        ("a * b * c", mult(a, b, c)),
        ("(a * b) * c", mult(mult(a, b), c)),
        ("1 / a", recip(a)),
        ("1 / a * b / c", mult(recip(a), b, recip(c))),
        ("1 / (1 / a)", recip(recip(a))),
        ("1 * (1 / a)", mult(ONE, recip(a))),
        ("1 * a / 1", mult(ONE, a, recip(ONE))),
        ("a / (b * c) + c", mult(a, recip(mult(b, c))) ^ c),
        ("a^b^c * a", mult(exp(exp(a, b), c), a)),
        ("(a * b)^(b^c)", exp(mult(a, b), exp(b, c))),
        ("neutral^1", exp(NEUTRAL, ONE)),
        ("root(a, b * c)", root(a, mult(b, c))),
        ("{a * b}(1 / c)", enc(mult(a, b), recip(c))),
        ("{a}1", enc(a, ONE)),
    ],
)
def test_a_term_is_read_and_printed_as_written(text, term):
    problem = xu.parse_problem(f"use diffie-hellman\n{text} =? X")
    assert problem.equations[0][0] is term
    assert (
        str(problem)
        == str(pickle.loads(pickle.dumps(problem)))
        == f"use diffie-hellman\n{text} =? X"
    )
    assert eval(repr(term), {"parse_term": xu.parse_term}) is term


@pytest.mark.parametrize("name", LATER_THEORIES)
def test_generated_problems_and_their_answers_read_back(name):
    for problem in distinct_problems(LATER_THEORIES[name], 40, seed=7):
        assert xu.parse_problem(str(problem)) == problem
        solution = xu.unify(problem, verify=False)
        trees = [
            {x.name: json.loads(*tree_texts([t])) for x, t in unifier.items()}
            for unifier in solution
        ]
        assert xu.check(problem, str(solution), require_minimal=True).ok
        assert xu.check(problem, trees).ok


def test_the_constructors_keep_what_is_written():
    assert (mult(), mult(a), mult(a, a).args) == (ONE, a, (a, a))
    with pytest.raises(InputError, match="not a term"):
        mult([a, b])


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("use exponentiation diffie-hellman; X =? a", "1:20: .*exclude each other.*one factor"),
        (
            "use diffie-hellman; rule f(X * Y) -> X; X =? a",
            "not confluent",
        ),
        ("use diffie-hellman; rule neutral -> a; X =? a", "rewrites neutral"),
        ("use diffie-hellman; ac mult; X =? a", "cannot be declared AC"),
        ("use diffie-hellman; mult(a) =? X", "two or more arguments"),
        ("use diffie-hellman; X =? a *", "a term is missing after"),
        ("use diffie-hellman; X =? a^2", "1:28"),
        ("one(a) =? X; use diffie-hellman", "one is a constant here"),
        ("use exponentiation; X =? a * b", "use diffie-hellman"),
    ],
)
def test_errors(text, words):
    with pytest.raises(InputError, match=f"(?s){words}"):
        xu.parse_problem(text)


def test_the_names_mean_nothing_without_the_theory():
    assert not xu.unify("use exponentiation; mult(X, one) =? X")
    with pytest.raises(InputError, match="exclude each other"):
        GROUP | Theory("exponentiation")


def test_the_commands():
    assert xorunify("normalize", "--use", "diffie-hellman", "g^(a * b)^(1 / a)").stdout == "g^b\n"
    solved = xorunify("solve", "--use", "diffie-hellman", "--json", "-e", "g^(X * a) =? g")
    assert json.loads(solved.stdout)["unifiers"] == [{"X": "1 / a"}]
