"""Problems that are generated without XOR are still hard, and hold none."""

from collections import Counter

import pytest

from tests.props.solvers import correct
from tests.props.syntactic_solvers import robinson
from tests.theories import LATER_THEORIES, THEORIES, distinct_problems
from xorunify import Theory, unify
from xorunify_normalize.terms.term import name_of, subterms, variables
from xorunify_props import assert_covers, assert_sound


@pytest.mark.parametrize(
    ("theory", "several"),
    [(Theory(), 0), (LATER_THEORIES["multisets"], 60), (LATER_THEORIES["diffie-hellman"], 30)],
)
def test_the_problems_are_still_hard(theory, several):
    problems = distinct_problems(theory, 200, xor=False)
    sizes = Counter(min(2, len(unify(problem, verify=False))) for problem in problems)
    assert sizes[0] >= 15
    assert sizes[1] >= 40
    assert sizes[2] >= several


def test_many_fail_by_the_occurs_check():
    def meets_a_cycle(problem):
        checks = [False]
        robinson(problem, lambda x, _, value: checks.append(x in variables([value])) or checks[-1])
        return checks[-1]

    assert sum(map(meets_a_cycle, distinct_problems(Theory(), 200, xor=False, inv=False))) >= 30


@pytest.mark.parametrize("theory", [Theory(), THEORIES["everything"], LATER_THEORIES["tamarin"]])
def test_a_planted_solution_has_no_xor_either(theory):
    for problem, solution in distinct_problems(theory, 40, planted=True, xor=False):
        assert not any(name_of(term) == "xor" for term in subterms(solution.values()))
        assert_sound(lambda _, solution=solution: [solution], problem)
        assert_covers(correct, problem, solution)
