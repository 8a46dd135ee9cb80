"""Problems whose minimal sets have a known size, given in a comment after each name."""

import re

import pytest

from tests.agreement import OPTIMIZED, assert_algorithms_agree
from tests.support import ROOT
from xorunify import parse_problems
from xorunify_normalize.theory.theory import needs_version_3
from xorunify_props.conform.selection import suite_text

FILES = {"sorts-and-rules": 26, "exponentiation": 21, "multisets": 29, "diffie-hellman": 31}
HARD_CASES = {"theories.xu": 39, "syntactic.xu": 19, "bags.xu": 31, "products.xu": 33}
TEXTS = {
    **{name: (ROOT / "tests" / "problems" / f"{name}.xu").read_text("utf-8") for name in FILES},
    **{name: suite_text(name) for name in HARD_CASES},
}


def size_of(problem):
    others = [] if needs_version_3(problem.theory) else OPTIMIZED
    return assert_algorithms_agree(problem, others, proof=True)


@pytest.mark.parametrize(("name", "number"), [*FILES.items(), *HARD_CASES.items()])
def test_each_has_its_size_and_an_accepted_proof(name, number):
    known = {n: int(size) for n, size in re.findall(r"problem (\S+)  #\D*(\d+)", TEXTS[name])}
    assert {problem.name: size_of(problem) for problem in parse_problems(TEXTS[name])} == known
    assert len(known) == number
