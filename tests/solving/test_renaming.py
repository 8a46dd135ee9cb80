"""Unifiers are given the problem's own variables, and stay normal and as general."""

import pytest

from xorunify import App, Rule, Theory, Var, equivalent, parse_problem, parse_term, unify, variables
from xorunify.solving.renaming import keep_names, normalize_all
from xorunify_normalize.limits import unlimited

X = Var("X")


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        ({"X": "W:fresh", "N": "W:fresh"}, {"X": "N"}),
        ({"X": "W:fresh", "Y": "W:fresh + a"}, {"X": "V1:fresh", "Y": "V1:fresh + a"}),
        ({"X": "W^a", "Y": "W^b"}, {"Y": "X^(b / a)"}),
        ({"X": "inv(W + c)^(1 / a) + b", "Y": "W"}, {"X": "inv(Y + c)^(1 / a) + b"}),
        ({"X": "W^a + b", "Y": "f(W)"}, {"Y": "f((X + b)^(1 / a))"}),
        ({"X": "W^W", "Y": "g^U"}, {"X": "V1^V1", "Y": "g^V2"}),
        ({"X": "fst(W)"}, {"X": "fst(V1)"}),
    ],
)
def test_naming_keeps_sorts_and_generality(given, expected):
    problem = parse_problem("use exponentiation projections; vars N : fresh; <X, Y> =? <N, N>")
    own = {x.name: x for x in problem.variables}

    def read(texts):
        terms = (parse_term(f"vars N : fresh; {t}", theory=problem.theory) for t in texts.values())
        bindings = dict(zip(map(own.get, texts), terms, strict=True))
        return normalize_all([bindings], problem.theory, unlimited)

    assert keep_names(read(given), problem, unlimited) == read(expected)
    assert equivalent(read(given), read(expected), problem)


@pytest.mark.parametrize("algorithm", ["guided", "optimized"])
def test_new_variables_avoid_the_theorys_symbols(algorithm):
    theory = Theory(rules=[Rule(App("open", App("V1", X)), X)])
    (unifier,) = unify("X =? f(X + Y)", algorithm, theory=theory)
    assert variables(unifier.values()) == (Var("V2"),)
