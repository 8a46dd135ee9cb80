"""Folding variant narrowing, after Escobar, Sasse and Meseguer. It is written to be read.

A variant is a row: the values of the variables, and then the normal forms of the terms.
"""

from collections.abc import Callable, Iterator

from xorunify.rewriting.nodes import Row, below, mask_of
from xorunify.rewriting.presentation import Presentation
from xorunify.rewriting.subsumption import most_general
from xorunify.rewriting.unification import unifiers
from xorunify_normalize.limits import require_few_variants


def variants(
    rules: Presentation, variables: Row, terms: Row, report: Callable[[int, int], None]
) -> list[Row]:
    """A minimal complete set. Each round reports how many variants it tried and kept."""
    found = new = [(*variables, *map(rules.normal_form, terms))]
    while new:
        tried = dict.fromkeys(old := found)
        for variant in new:
            for narrowed in _narrowed(rules, variant, len(variables)):
                tried[narrowed] = None
                require_few_variants(len(tried))
        found = most_general(rules.algebra, list(tried))  # This is the folding.
        earlier = set(old)
        new = [variant for variant in found if variant not in earlier]
        report(len(tried), len(found))
    return found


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
