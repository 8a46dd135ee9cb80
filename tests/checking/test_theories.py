"""Judging, matching and naming under sorts, rules and powers."""

from itertools import permutations

import pytest

from tests.support import count
from tests.theories import THEORIES, distinct_problems
from xorunify import (
    App,
    Rule,
    Substitution,
    Theory,
    Var,
    VerificationError,
    check,
    equal,
    equivalent,
    match,
    normalize,
    parse_problem,
    parse_term,
    subsumes,
    unify,
    variables,
)
from xorunify.checking import matching, subsumption
from xorunify.checking.index import Index
from xorunify.guided.leaf import Leaf
from xorunify.solving.evaluation import evaluated
from xorunify.solving.renaming import keep_names, normalize_all
from xorunify_normalize import egraph
from xorunify_normalize.limits import unlimited

X, N, M = Var("X"), Var("N", "fresh"), Var("M", "fresh")
NONCES = "vars N : fresh; consts n : fresh; "
each_theory = pytest.mark.parametrize("name", ["sorts-and-rules", "exponentiation", "everything"])


@pytest.mark.parametrize("value", ["a", "n + a", "Y", "f(n)", "0", "V1:pub"])
def test_an_ill_sorted_binding_is_unsound(value):
    verdict = check(f"{NONCES}N + X =? n", [{"X": "N + n"}, {"N": value, "X": f"{value} + n"}])
    witness = verdict.unsound
    assert (verdict.status, witness.kind, witness.index, witness.left) == ("fail", "sort", 1, N)
    assert witness.right == normalize(witness.answer[N])


def test_a_sort_is_judged_on_the_normal_form():
    assert check(f"use projections; {NONCES}N =? n", [{"N": "fst(<inv(inv(n)), a>) + 0"}]).ok


def test_an_answer_that_narrows_a_sort_is_incomplete():
    verdict = check("X =? Y", [{"X": "V1:fresh", "Y": "V1:fresh"}])
    assert (verdict.sound, verdict.complete) == (True, False)


def test_our_own_answers_and_matchers_must_be_well_sorted(monkeypatch):
    monkeypatch.setattr(subsumption, "find_matcher", lambda *_: Substitution({N: App("a")}))
    with pytest.raises(VerificationError, match="has the sort fresh"):
        subsumes({X: N}, {X: App("a")}, [X])
    monkeypatch.setattr(Leaf, "bindings", lambda leaf: {N: X})
    with pytest.raises(VerificationError, match="the sort of N"):
        unify(N, X)


def test_subsumption_respects_sorts_and_rules():
    assert subsumes({X: N}, {X: M}, [X])
    assert subsumes({}, {X: N}, [X])
    assert not subsumes({X: N}, {}, [X])
    assert not subsumes({X: N}, {X: Var("N", "pub")}, [X])
    projected = {X: parse_term("fst(Y)")}
    assert equivalent(projected, {}, [X], theory=Theory("projections"))
    assert not equivalent(projected, {}, [X])


def test_frozen_variables_avoid_the_theorys_constants():
    theory = Theory(rules=[Rule(parse_term("open(c1)"), App("a"))])
    assert match("a", "open(Y)", theory=theory) is None


def test_the_new_variables_of_a_matcher_are_not_the_targets():
    matcher = match("fst(X)", "V1", theory=Theory("projections"))
    first, second = matcher[X].args
    assert (first, isinstance(second, Var)) == (Var("V1"), True)
    assert second != first


@each_theory
def test_every_instance_is_matched(name):
    theory = THEORIES[name]
    for problem, solution in distinct_problems(theory, count(30, 2000), planted=True):
        pattern = App("both", *problem.equations[0])
        target = normalize(solution.apply(pattern), theory=theory)
        matcher = match(pattern, target, theory=theory)
        assert equal(matcher.apply(pattern), target, theory=theory)


@each_theory
def test_evaluation_gives_the_egraphs_normal_forms(name):
    theory = THEORIES[name]
    planted = distinct_problems(theory, count(100, 5000), planted=True)
    terms = [s.apply(side) for p, s in planted for equation in p.equations for side in equation]
    assert evaluated(terms, theory, unlimited) == egraph.normal_forms(terms, theory)


@each_theory
def test_the_index_keeps_every_instance(name):
    theory, instances, spared = THEORIES[name], 0, 0
    for problem, solution in distinct_problems(theory, count(20, 1000), planted=True):
        unifiers = unify(problem, minimize=False, verify=False)[:2]
        members = [*unifiers, *(u.compose(solution) for u in unifiers), solution]
        index = Index(members, problem, unlimited)
        values = [[member.apply(x) for x in problem.variables] for member in members]
        for i, j in permutations(range(len(members)), 2):
            if not index.candidates(i, 1 << j):
                spared += 1
                assert matching.find_matcher(values[i], values[j], theory, unlimited) is None
            else:
                instances += 1
    assert min(instances, spared) >= 20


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
