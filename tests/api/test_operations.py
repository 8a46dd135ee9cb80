"""The operations that a constraint solver needs, and their laws."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support import examples
from xorunify import (
    App,
    InputError,
    Problem,
    Substitution,
    Theory,
    Var,
    equal,
    equivalent,
    iter_unifiers,
    match,
    parse_problem,
    parse_term,
    rename_apart,
    unifiable,
    unify,
    variables,
)
from xorunify_props import problems, terms

X, Y, A = Var("X"), Var("Y"), App("a")
SMALL = terms(max_size=7)


@st.composite
def substitutions(draw):
    domain = variables(draw(st.lists(SMALL, max_size=2)))
    return Substitution({x: draw(SMALL) for x in domain})


@examples(40, 2000)
@given(substitutions(), substitutions(), substitutions(), SMALL)
def test_composing_is_a_monoid_that_acts_on_terms(first, second, third, term):
    assert first.compose(second).apply(term) == second.apply(first.apply(term))
    assert first.compose(second).compose(third) == first.compose(second.compose(third))
    assert first.compose({}) == first == Substitution().compose(first)
    assert set(variables(first.apply(term))) == set(variables(map(first.apply, variables(term))))


@examples(40, 2000)
@given(substitutions(), SMALL, SMALL)
def test_restricting_keeps_exactly_the_given_variables(substitution, term, other):
    kept = variables(term)
    restricted = substitution.restrict(kept)
    assert restricted.apply(term) == substitution.apply(term)
    assert set(restricted) == set(substitution) & set(kept)
    both = set(kept) & set(variables(other))
    assert restricted.restrict(variables(other)) == substitution.restrict(both)


@examples(40, 2000)
@given(SMALL, SMALL)
def test_renaming_apart_can_be_undone(term, other):
    renaming = rename_apart(term, other)
    assert set(renaming) == set(variables(term)) & set(variables(other))
    assert not set(variables(renaming.apply(term))) & set(variables(other))
    back = Substitution({new: old for old, new in renaming.items()})
    assert back.apply(renaming.apply(term)) == term


def test_renaming_apart_keeps_sorts_and_avoids_every_name():
    own = [Var("N", "fresh"), Var("N2"), Var("_1"), Var("N3")]
    renaming = rename_apart(own, avoid=[Var("N"), App("N1"), Var("N3"), Var("_1")])
    assert list(renaming.values()) == [Var("N4", "fresh"), Var("V1"), Var("N5")]


@examples(40, 2000)
@given(problems(max_size=14), substitutions())
def test_unifiers_are_idempotent_and_their_instances_unify(problem, later):
    for unifier in unify(problem, verify=False)[:3]:
        assert unifier.compose(unifier) == unifier
        instance = unifier.compose(later)
        assert all(equal(instance.apply(s), instance.apply(t)) for s, t in problem.equations)


@examples(40, 2000)
@given(problems(max_size=10), problems(max_size=10))
def test_equations_can_be_solved_one_after_another(first, second):
    both = Problem(first.equations + second.equations)
    composed = [
        unifier.compose(later)
        for unifier in unify(first, avoid=both.variables)
        for later in unify(
            [(unifier.apply(s), unifier.apply(t)) for s, t in second.equations],
            avoid=[*both.variables, *unifier.values()],
        )
    ]
    assert equivalent(composed, unify(both), both)


@pytest.mark.parametrize("algorithm", ["guided", "optimized", "general"])
@pytest.mark.parametrize("solver", [unify, iter_unifiers])
def test_new_variables_avoid_the_callers(solver, algorithm):
    avoid = [Var("V1"), App("f", Var("V3", "fresh"), App("V2"))]
    unifiers = solver("X =? f(X + Y)", algorithm, avoid=avoid)
    assert set(variables(t for unifier in unifiers for t in unifier.values())) - {X, Y} == {
        Var("V4")
    }


def test_problems_and_substitutions_count_with_all_their_terms():
    assert variables(parse_problem("Y =? a; X != Y")) == (Y, X)
    assert variables(Substitution({X: App("f", Y)})) == (X, Y)


def test_the_ways_to_write_a_problem():
    expected = unify("X + a =? Y")
    assert unify(X ^ A, Y) == unify([(X ^ A, Y)]) == unify(iter([["X + a", Y]])) == expected
    assert list(iter_unifiers(X ^ A, Y)) == list(expected)
    assert (unifiable(X, A), unifiable(X, App("f", X)), unifiable([(X, A)])) == (True, False, True)
    assert unify([(X ^ A, Y)], "general").problem == expected.problem


@pytest.mark.parametrize(
    ("misuse", "words"),
    [
        (lambda: unify("f(X)", "f(a)"), 'write unify("s =? t")'),
        (lambda: unify(X, "a"), "unify(s, t)"),
        (lambda: unify("X =? a", A), "unify(s, t)"),
        (lambda: unify(X), "unify(s, t)"),
        (lambda: unify((X, A)), "unify([(s, t), ...])"),
        (lambda: unify([(X, 1)]), "int"),
        (lambda: unify("X =? a", "fast"), "the algorithm is one of"),
        (lambda: unify("X =? a", theory="projections"), 'theory=Theory("projections")'),
        (lambda: unify("X =? a", avoid=["V1"]), "`avoid` is a term"),
        (lambda: unify("X =? a", max_unifiers=0), "positive integer"),
        (lambda: match(App("fst", X, Y), A, theory=Theory("projections")), "fst is both"),
        (lambda: equivalent({X: App("fst")}, {}, [X], theory=Theory("projections")), "fst is both"),
        (lambda: variables("f(X)"), "parse_term"),
        (lambda: Substitution().apply("f(X)"), "parse_term"),
        (lambda: Substitution().restrict(["X"]), "collection of Var"),
        (lambda: Substitution().compose([X]), "expected a mapping"),
    ],
)
def test_misuse_says_what_to_write(misuse, words):
    with pytest.raises(InputError) as caught:
        misuse()
    assert words in str(caught.value)


def test_max_unifiers():
    problem = parse_problem("f(X) + f(Y) =? f(a) + f(b)")
    whole, cut = (unify(problem, max_unifiers=n, proof=True) for n in (2, 1))
    assert (whole.complete, len(whole), whole.proof is None) == (True, 2, False)
    assert (cut.complete, len(cut), cut.proof is None) == (False, 1, True)
    assert cut[0].apply(parse_term("X")) in (A, App("b"))
