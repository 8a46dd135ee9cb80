"""Runs under AC symbols: shrinking keeps bags well formed, and no problem has too many unifiers."""

from itertools import islice

import pytest
from hypothesis import given

from tests.support import examples
from xorunify import Theory, iter_unifiers, parse_problem, parse_problems
from xorunify.model.problem import nodes, sides
from xorunify_normalize.terms.term import name_of
from xorunify_props import affordability, planted_problems, problems
from xorunify_props.affordability import is_affordable
from xorunify_props.conform import selection
from xorunify_props.conform.outcome import Kind, Outcome
from xorunify_props.conform.shrinking import Effort, shrinks
from xorunify_props.conform.tasks import UNIFIERS
from xorunify_props.generation import Shape
from xorunify_props.generation.editing import size

MULTISETS = Theory(["multisets"])


def has_more_than(number, problem):
    return len(list(islice(iter_unifiers(problem, verify=False), number + 1))) > number


def shrunk(text, fails):
    """The smallest problem that fails, and all that were asked."""
    problem, asked = parse_problem(text), []

    def attempt(candidate):
        asked.append(candidate)
        return Outcome(candidate, Kind.UNSOUND if fails(candidate) else Kind.PASS)

    *_, (smallest, _) = shrinks(
        problem, Outcome(problem, Kind.UNSOUND), attempt, Shape(), UNIFIERS, Effort()
    )
    return smallest, asked


@pytest.mark.parametrize("more", ["", "; X != X"])
def test_billions_of_unifiers_are_too_many(more):
    assert is_affordable(parse_problem(f"use multisets; X ++ Y ++ Z =? U ++ V ++ W{more}"))
    assert not is_affordable(parse_problem(f"ac o; o(X, Y, Z, U) =? o(W, W, W, W){more}"))


def test_shrinking_asks_no_problem_with_too_many_unifiers():
    text = "use multisets; X ++ Y ++ Z ++ U =? W ++ W ++ W ++ W; W =? a"
    _, asked = shrunk(text, lambda problem: len(problem.equations) == 2)
    assert not any(has_more_than(500, problem) for problem in asked)


def test_no_generated_problem_has_too_many_unifiers(monkeypatch):
    """Few problems are past the true bound, so a low one stands for it."""

    def generated():
        return list(selection.generated(Shape(theory=MULTISETS), 40, 0))

    assert any(has_more_than(2, problem) for problem in generated())
    monkeypatch.setattr(affordability, "_MOST_UNIFIERS", 2)
    assert [has_more_than(2, problem) for problem in generated()] == [False] * 40

    @examples(40, 40)
    @given(problems(theory=MULTISETS), planted_problems(theory=MULTISETS))
    def drawn(problem, planted):
        assert not has_more_than(2, problem)
        assert not has_more_than(2, planted[0])

    drawn()


@pytest.mark.parametrize(("theory", "symbol"), [("ac o", "o"), ("use diffie-hellman", "mult")])
def test_bags_shrink_to_two_arguments_even_if_both_sides_must_shrink_at_once(theory, symbol):
    def lengths(problem):
        return [len(side.args) for side in sides(problem) if name_of(side) == symbol]

    text = f"{theory}; {symbol}(X, a, {symbol}(b, b), c) =? {symbol}(Y, c, a, a)"
    smallest, _ = shrunk(text, lambda problem: lengths(problem) in ([2, 2], [3, 3], [4, 4]))
    assert (lengths(smallest), size(sides(smallest))) == ([2, 2], 6)


@pytest.mark.parametrize(
    ("theory", "symbols", "left_out"),
    [(Theory(ac=["o"]), {"o"}, 2), (Theory(["multisets"], ac=["o"]), {"o", "union"}, 0)],
)
def test_the_hard_cases_take_the_theorys_own_symbols(theory, symbols, left_out):
    names = {case.name for case in parse_problems(selection.suite_text("bags.xu"))}
    shape = Shape(theory=theory | Theory(sorts=["nonce"]), disequations=True)
    cases = [case for case in selection.suite(shape) if case.name in names]
    assert len(cases) == len(names) - left_out
    assert {name_of(term) for case in cases for term in nodes(case)} & {
        "o",
        "union",
        "bag",
    } == symbols
