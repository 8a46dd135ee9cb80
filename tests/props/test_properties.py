"""The properties themselves: each can fail, and none blames a solver wrongly."""

from functools import partial

import pytest

from tests.benchmarks import families
from tests.props import solvers, theory_solvers
from tests.props.syntactic_solvers import robinson
from tests.theories import THEORIES, distinct_problems
from xorunify import App, InputError, Theory, Var, parse_problem, unify
from xorunify.model.problem import nodes, sides
from xorunify_normalize.terms.term import name_of
from xorunify_props import (
    assert_correct,
    assert_covers,
    assert_covers_ground_solutions,
    assert_invariant,
    assert_sound,
)
from xorunify_props.enumeration import ground_solutions
from xorunify_props.generation.editing import size

TWO = parse_problem("f(X) + f(Y) =? f(a) + f(b)")


@pytest.mark.parametrize(
    "violate",
    [
        lambda: assert_sound(solvers.no_occurs_check, parse_problem("X =? f(X)")),
        lambda: assert_correct(solvers.first_unifier_only, TWO),
        lambda: assert_covers(solvers.first_unifier_only, TWO, unify(TWO)[1]),
        lambda: assert_covers_ground_solutions(solvers.first_unifier_only, TWO),
        lambda: [assert_invariant(solvers.first_unifier_only, TWO, seed) for seed in range(20)],
    ],
)
def test_each_property_can_fail(violate):
    with pytest.raises(AssertionError, match="for the problem"):
        violate()


@pytest.mark.parametrize(
    ("solver", "text"),
    [
        (theory_solvers.narrows_only_at_the_top, "f(sdec(X, b)) =? f(a)"),
        (theory_solvers.no_roots, "X^b =? a"),
    ],
)
def test_enumeration_reaches_the_terms_of_a_theory(solver, text):
    with pytest.raises(AssertionError, match="does not cover"):
        assert_covers_ground_solutions(solver, parse_problem(text, theory=THEORIES["everything"]))


def test_enumeration_respects_sorts_and_disequations():
    problem = parse_problem("vars N M : fresh; f(N) + f(M) =? f(X) + f(na:fresh); N != M")
    found = ground_solutions(problem)
    assert found
    for solution in found:
        first, second, _ = (solution[x] for x in problem.variables)
        assert (first.sort, second.sort, first is second) == ("fresh", "fresh", False)


def test_enumeration_varies_each_of_many_variables():
    problem = parse_problem("; ".join(["X =? a", *(f"Y{i} =? Y{i}" for i in range(12))]))
    with pytest.raises(AssertionError, match="does not cover"):
        assert_covers_ground_solutions(lambda _: [], problem)


def test_a_solver_without_xor_gets_disguised_problems_without_it():
    for seed, problem in enumerate(distinct_problems(Theory(), 30, xor=False, inv=False)):
        assert_invariant(robinson, problem, seed)


@pytest.mark.parametrize(
    ("text", "symbols"),
    [("X + a =? a", {"xor"}), ("inv(X) =? a", {"inv"}), ("ac o; o(X, a) =? o(a, a, a)", {"o"})],
)
def test_a_disguise_applies_the_axioms_of_the_problems_own_symbols(text, symbols):
    problem, asked = parse_problem(text), []
    for seed in range(10):
        assert_invariant(lambda p: asked.append(p) or unify(p), problem, seed)
    assert {name_of(term) for p in asked for term in nodes(p) if term.args} == symbols
    assert max(size(sides(p)) for p in asked) > size(sides(problem))


@pytest.mark.parametrize("text", ["X != a", families.rounds(60)], ids=["no equation", "shared"])
def test_any_problem_can_be_disguised(text):
    asked = []
    assert_invariant(lambda p: asked.append(p) or unify(p), parse_problem(text))
    original, disguised = asked
    assert len(original.variables) == len(set(disguised.variables) - set(original.variables))


def test_a_wrong_solution_is_not_blamed_on_the_solver():
    with pytest.raises(InputError, match="is not a unifier"):
        assert_covers(unify, parse_problem("X =? a"), {Var("X"): App("b")})


@pytest.mark.parametrize("holds", [assert_sound, assert_covers_ground_solutions, assert_invariant])
def test_text_is_no_problem(holds):
    with pytest.raises(InputError, match="is a Problem, not a str"):
        holds(unify, "X =? a")


@pytest.mark.parametrize(
    "holds",
    [
        assert_correct,
        assert_sound,
        assert_covers_ground_solutions,
        assert_invariant,
        partial(assert_covers, solution={Var("X"): App("f", App("a")), Var("Y"): App("a")}),
    ],
)
def test_each_property_reads_triangular_answers_on_request(holds):
    def solver(problem):
        """Each value goes through a new variable."""
        (unifier,) = unify(problem)
        links = {x: Var(f"Link{n}") for n, x in enumerate(unifier)}
        return [links | {links[x]: value for x, value in unifier.items()}]

    problem = parse_problem("X =? f(Y); Y =? a")
    holds(solver, problem, triangular=True)
    with pytest.raises(InputError, match="not triangular"):
        holds(lambda _: [{"X": "f(Y)", "Y": "X"}], problem, triangular=True)
