"""`--explain` shows each choice of the paper's algorithms, and why it failed."""

import re
from itertools import pairwise

import pytest

from tests.agreement import shared_variables
from tests.support import PAPER, SUITE, name
from xorunify import parse_problem
from xorunify.combination.search import Combination
from xorunify_normalize.limits import unlimited

SETTINGS = pytest.mark.parametrize("without", [None, (), ("deduction", "indices")], ids=str)
KINDS = {"identifications": "identify ", "index choices": "  index ", "orderings": "    order "}
SMALL = [problem for problem in SUITE if shared_variables(problem) <= 2] + [
    parse_problem("problem rules\nuse projections; fst(X) + a =? 0"),
    parse_problem("problem powers\nuse exponentiation; X^a + Y =? 0"),
]


def explained(problem, without, record=True):
    search = Combination(problem, without, unlimited, record=record)
    return list(search.unifiers()), search.explanation()


@SETTINGS
@pytest.mark.parametrize("problem", SMALL, ids=name)
def test_every_choice_is_shown_with_its_outcome(problem, without):
    found, lines = explained(problem, without)
    assert found == explained(problem, without, record=False)[0]
    text = "\n".join(lines)
    for kind, start in KINDS.items():
        tried = int(re.search(rf"{kind}: (\d+) tried", text)[1])
        assert sum(line.startswith(start) for line in lines) == tried
    assert sum(map(int, re.findall(r"gives (\d+) unifier", text))) == len(found)
    choices = [line for line in lines if line.startswith(tuple(KINDS.values()))]
    cause_at = None  # The depth of the choice whose failure has been explained.
    for line, following in pairwise([*choices, ""]):
        depth, next_depth = (len(s) - len(s.lstrip()) for s in (line, following))
        cause_at = None if cause_at is not None and depth <= cause_at else cause_at
        assert line.endswith("the reason above") == (cause_at is not None)
        cause_at = depth if "fails, since" in line else cause_at
        assert next_depth > depth or re.search(": (fails|gives)", line)


def test_a_failure_is_charged_to_the_choice_that_causes_it():
    _, lines = explained(parse_problem("X + f(X) =? Y"), None)
    assert {
        "identify X = V1: fails, since the std part has no unifier",
        "  index std for X, ACUN for V1: fails, since the std part has no unifier that fixes V1",
        "    order V1 < X: fails, since no unifier of the std part respects it",
        "    order X < V1: gives 1 unifier",
    } <= set(lines)
    _, lines = explained(parse_problem("X + f(X) =? 0"), ())
    assert "    order X < V1: fails, since no unifier of the ACUN part respects it" in lines


def test_choices_past_the_first_hundred_are_only_counted():
    _, lines = explained(PAPER[2], ())
    assert sum(line.startswith(tuple(KINDS.values())) for line in lines) == 100
    tried = sum(map(int, re.findall(r"(\d+) tried", "\n".join(lines))))
    assert lines[-1] == f"further choices, not shown: {tried - 100}"


@pytest.mark.parametrize("text", ["X + f(X) =? Y", "a =? b", "use projections; fst(X) + a =? 0"])
def test_only_optimized_has_a_sigma_std(text):
    for without in None, ():
        _, lines = explained(parse_problem(text), without)
        assert any("sigma_std" in line for line in lines) == (without is not None)
