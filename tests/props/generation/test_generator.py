"""Seeded problems, rule sets and axiom steps are as varied as the properties need."""

import random
from collections import Counter

import pytest

from tests.support import count
from tests.theories import (
    THEORIES,
    distinct_problems,
    rule_set,
    with_bags,
    with_powers,
    with_products,
    with_rules,
)
from xorunify import Theory, Var, equal
from xorunify.model.problem import nodes, sides
from xorunify_normalize.terms.term import name_of, subterms, variables
from xorunify_props.generation import Generator, Shape
from xorunify_props.generation.axioms import rewritten
from xorunify_props.generation.editing import size


def test_the_mix_of_powers_reaches_their_hard_cases():
    seen = Counter()
    for problem in distinct_problems(THEORIES["exponentiation"], 300):
        powers = [term for term in nodes(problem) if name_of(term) in ("exp", "root")]
        bases = [power.args[0] for power in powers]
        sums = (term.args for term in nodes(problem) if name_of(term) == "xor")
        seen["a base is a sum"] += any(name_of(base) == "xor" and base.args != () for base in bases)
        seen["an exponent holds its base"] += any(
            isinstance(p.args[0], Var) and p.args[0] in variables(p.args[1:]) for p in powers
        )
        seen["a sum of powers of different bases"] += any(
            len({term.args[0] for term in summands if term in powers}) > 1 for summands in sums
        )
    assert min(seen.values()) >= 15, seen


def test_generated_rule_sets_are_varied():
    seen = Counter()
    for theory in map(rule_set, range(60)):
        heads = {rule.left.symbol for rule in theory.rules}
        for rule in theory.rules:
            below = subterms(rule.left.args)
            uses = Counter(arg for term in [rule.left, *below] for arg in term.args)
            seen["inv"] += "inv" in map(name_of, below)
            seen["non-linear"] += any(uses[x] > 1 for x in variables(below))
            seen["a head inside"] += any(name_of(term) in heads for term in below)
            seen["a constructor on the right"] += rule.right not in below
    assert min(seen.values()) >= 10, seen


@pytest.mark.scaled
@pytest.mark.parametrize(
    ("family", "share"),
    [(with_rules, 0.5), (with_powers, 0.5), (with_bags, 0.2), (with_products, 0.5)],
)
def test_axioms_change_a_term_and_keep_its_value(family, share):
    """The axioms of a bag apply only where there is one."""
    choose, changed = random.Random(0).randrange, 0
    for number in range(count(100, 2000)):
        theory = family(number // 5)
        term = Generator(Shape(theory=theory), choose).term(12)
        (other,) = rewritten([term], 3, choose, theory)
        assert equal(term, other, theory=theory)
        changed += not equal(term, other)
    assert changed >= share * count(100, 2000)


@pytest.mark.parametrize("max_size", [2, 3])
def test_the_smallest_sizes(max_size):
    for theory in Theory(), THEORIES["everything"]:
        found = distinct_problems(theory, 25, max_size=max_size)
        assert max(size(sides(problem)) for problem in found) == max_size
