"""How to test a Python unifier with pytest. `my_unify` stands for yours."""

from collections.abc import Callable

import pytest
from hypothesis import given, settings

from xorunify import Problem, Substitution, unify
from xorunify_props import assert_conforms, assert_covers, conformance_cases, planted_problems


def my_unify(problem: Problem) -> list[Substitution]:
    if len(problem.variables) > 3:
        raise NotImplementedError  # Counted as unsupported.
    return list(unify(problem, "optimized", verify=False))


def test_conforms() -> None:
    assert_conforms(my_unify, examples=100, max_size=12, min_judged=50)


@pytest.mark.parametrize("case", conformance_cases(my_unify, examples=10, only_sums=True))
def test_each_problem(case: Callable[[], None]) -> None:
    case()


@settings(deadline=None, derandomize=True, max_examples=30)
@given(planted_problems(max_size=12, signature={"a": 0, "h": 1}, inv=False))
def test_finds_planted_solutions(planted: tuple[Problem, Substitution]) -> None:
    problem, solution = planted
    if len(problem.variables) <= 3:
        assert_covers(my_unify, problem, solution)
