"""Rules with many symbols and repeated variables, where a query planner has room to go wrong."""

import random
from contextlib import suppress
from itertools import count as naturals
from itertools import islice, product

import pytest

from tests.normalize.rewriter import evaluate, normal_value
from tests.support import count
from xorunify import App, InputError, Rule, Theory, Var, inv
from xorunify_normalize import egraph
from xorunify_normalize.direct import extraction
from xorunify_normalize.limits import unlimited
from xorunify_normalize.terms.substitution import substitute
from xorunify_normalize.terms.term import name_of, subterms, variables, with_args

A, B = NAMES = App("a"), App("b")
SYMBOLS = [("h", 1), ("p", 2), ("q", 3), ("w", 4), ("inv", 1)]


def size(term):
    return 1 + sum(map(size, term.args))


def pattern(generator, symbols, leaves, head=None):
    """A term of exactly so many symbols."""
    if symbols == 1:
        return generator.choice(leaves)
    name, arity = head or generator.choice([s for s in SYMBOLS if s[1] < symbols])
    cuts = [0, *sorted(generator.sample(range(1, symbols - 1), arity - 1)), symbols - 1]
    sizes = [cuts[i + 1] - cuts[i] for i in range(arity)]
    return App(name, *(pattern(generator, n, leaves) for n in sizes))


def large_rules():
    """Distinct rules of 8 to 30 symbols, each with a repeated variable, as theories."""
    generator, seen = random.Random(0), set()
    for _ in naturals():
        leaves = [*map(Var, "ABCD"[: generator.randint(1, 4)])] * 4 + list(NAMES)
        head = generator.choice([("d", 1), ("d", 2), ("d", 3), ("q", 3)])
        left = pattern(generator, generator.randint(7, 29), leaves, head)
        part = generator.choice(subterms(left.args))
        rule = Rule(left, generator.choice([part, inv(part), App("k", part), App("c")]))
        uses = [leaf for leaf in _leaves(left) if isinstance(leaf, Var)]
        if size(left) + size(rule.right) <= 30 and len(set(uses)) < len(uses) and rule not in seen:
            seen.add(rule)
            with suppress(InputError):  # It holds inv(inv(..)), or overlaps with itself.
                yield Theory(rules=[rule])


def _leaves(term):
    return [leaf for arg in term.args for leaf in _leaves(arg)] if term.args else [term]


def near_misses(term):
    """The term with one place changed: another name, an inverse more or less, or another symbol."""
    if not term.args:
        yield B if term is A else A
        yield inv(term)
    elif name_of(term) == "inv":
        yield term.args[0]
    else:
        yield App("other", *term.args)
    for i, arg in enumerate(term.args):
        for changed in near_misses(arg):
            yield with_args(term, [*term.args[:i], changed, *term.args[i + 1 :]])


def questions(left, generator):
    own = variables([left])
    choices = product(NAMES, repeat=len(own))
    instances = [substitute(dict(zip(own, names, strict=True)), [left])[0] for names in choices]
    misses = list(dict.fromkeys(miss for term in instances for miss in near_misses(term)))
    return instances, generator.sample(misses, min(len(misses), 120))


@pytest.mark.scaled
def test_both_engines_agree_with_plain_rewriting_on_instances_and_near_misses():
    number, sizes, stuck = count(60, 2000), [], 0
    for theory in islice(large_rules(), number):
        (rule,) = theory.rules
        instances, misses = questions(rule.left, random.Random(str(rule)))
        terms = instances + misses
        expected = [normal_value(term, theory) for term in terms]
        for normal_forms in egraph.normal_forms, extraction.normal_forms:
            assert list(map(evaluate, normal_forms(terms, theory, unlimited))) == expected, rule
        irreducible = [evaluate(t) == value for t, value in zip(terms, expected, strict=True)]
        assert not any(irreducible[: len(instances)])
        stuck += sum(irreducible)
        sizes.append(size(rule.left) + size(rule.right))
    assert max(sizes) >= 29
    assert sum(n > 20 for n in sizes) > number / 5
    assert stuck > 20 * number
    print(f"{number} distinct rules, {sum(n > 20 for n in sizes)} past 20 symbols, {stuck} misses")
