"""Judging and matching under sorts, rules and powers."""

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
    parse_term,
    subsumes,
    unify,
)
from xorunify.checking import matching, subsumption
from xorunify.checking.index import Index
from xorunify.guided.leaf import Leaf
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
