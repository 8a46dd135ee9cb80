"""Folding variant narrowing, after Escobar, Sasse and Meseguer. It is written to be read.

A variant is a row: the values of the variables, and then the normal forms of the terms.
"""

from collections.abc import Iterator

from xorunify.rewriting.subsumption import most_general
from xorunify_normalize.limits import require_few_variants
from xorunify_normalize.modulo.nodes import Row, below, mask_of
from xorunify_normalize.modulo.presentation import Presentation
from xorunify_normalize.modulo.unification import unifiers


def rounds(rules: Presentation, variables: Row, terms: Row) -> Iterator[tuple[int, list[Row]]]:
    """Yields how many variants each round tried, and those it kept. The last set is complete."""
    found = new = [(*variables, *map(rules.normal_form, terms))]
    yield 1, found
    while new:
        tried = dict.fromkeys(old := found)
        for variant in new:
            for narrowed in _narrowed(rules, variant, len(variables)):
                tried[narrowed] = None
                require_few_variants(len(tried))
        found = most_general(rules.algebra, list(tried))  # This is the folding.
        earlier = set(old)
        new = [variant for variant in found if variant not in earlier]
        yield len(tried), found


def _narrowed(rules: Presentation, variant: Row, count: int) -> Iterator[Row]:
    """Narrows by each rule at each position. The first `count` columns must stay normal."""
    algebra, used = rules.algebra, mask_of(variant)
    for subterm in below(variant[count:], {}):
        for rule in rules.rules(subterm.symbol):
            left, _ = algebra.renamed(rule, used)
            for unifier in unifiers(algebra, [(subterm, left)], used):
                values = algebra.instances(variant[:count], unifier)
                if all(rules.normal_form(value) is value for value in values):
                    # The rules converge, so normalizing includes the step by this rule.
                    terms = map(rules.normal_form, algebra.instances(variant[count:], unifier))
                    yield algebra.renamed((*values, *terms), 0)
