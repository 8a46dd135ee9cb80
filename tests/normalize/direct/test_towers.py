"""The direct normalizer reads a tower of powers in one step, whatever shares its levels."""

import random

import pytest

from tests.support import count
from xorunify import App, Theory, Var, exp, pair, root, xor
from xorunify_normalize import egraph
from xorunify_normalize.direct.extraction import normal_forms
from xorunify_normalize.direct.normalizer import Normalizer
from xorunify_normalize.limits import unlimited

each_theory = pytest.mark.parametrize("name", ["exponentiation", "diffie-hellman"])


@each_theory
def test_no_level_of_a_tower_gets_a_normal_form_of_its_own(name):
    tower = App("g")
    for i in range(3000):
        tower = exp(tower, App(f"a{i}"))
    normalizer = Normalizer(Theory(name), unlimited)
    normalizer.numbers([tower])
    assert len(normalizer.forms) <= 3003


@pytest.mark.scaled
@each_theory
def test_a_level_may_also_be_a_root_a_factor_a_summand_or_another_base(name):
    chance, theory, seen = random.Random(0), Theory(name), set()
    while len(seen) < count(300, 20_000):
        terms = [App("g"), App("a"), Var("X")]
        for _ in range(chance.randrange(3, 25)):
            build = chance.choice([exp, exp, exp, root, root, xor, pair])
            terms.append(
                build(chance.choice(terms[-2:]), chance.choice(terms[: chance.choice([3, 30])]))
            )
        seen.add(roots := (terms[-1], *chance.sample(terms, 2)))
        assert normal_forms(roots, theory, unlimited) == egraph.normal_forms(roots, theory)
