"""Tests by critical pairs modulo B, after Peterson and Stickel, that the rules are confluent.

The test assumes that they terminate. The rules of the class and the built-in ones are confluent
already, and no rule beyond the class applies within their left sides.
"""

from collections.abc import Container, Iterator
from typing import NamedTuple

from xorunify_normalize.modulo.nodes import Equation, Node, mask_of
from xorunify_normalize.modulo.presentation import Presentation
from xorunify_normalize.modulo.sorts import lowerings
from xorunify_normalize.modulo.unification import unifiers


class Peak(NamedTuple):
    """A term with two normal forms. The first comes from the rule that was tested."""

    top: Node
    one: Node
    other: Node


def peaks(rules: Presentation, rule: Equation) -> Iterator[Peak]:
    """The critical pairs that cannot be joined, where this rule applies at the top."""
    for top, ends in _critical_pairs(rules, rule):
        one, other = map(rules.normal_form, ends)
        if one is not other:
            yield Peak(top, one, other)


def _critical_pairs(rules: Presentation, rule: Equation) -> Iterator[tuple[Node, Equation]]:
    algebra = rules.algebra
    for left, right in filter(None, (rule, rules.extension(rule))):
        # A presentation leaves out a rule that another covers. It must then follow from the rest.
        yield left, (right, left)
        if (left, right) not in rules.rules(left.symbol):
            continue
        # Below the top, an extension has the same subterms as its rule.
        for subterm in algebra.subterms(left) if left is rule[0] else [left]:
            for inner in rules.rules(subterm.symbol):
                pattern, result = algebra.renamed(inner, left.mask)
                ends = right, algebra.replaced(left, subterm, result)
                for unifier in unifiers(algebra, [(subterm, pattern)], left.mask):
                    top, one, other = algebra.instances((left, *ends), unifier)
                    yield top, (one, other)


def missing_extension(
    rules: Presentation, rule: Equation, stated: list[Equation], unsorted: Container[str]
) -> Equation | None:
    """A form of the rule's extension that none of the stated rules covers.

    Only well-sorted forms count, unless the head is one whose terms may lack a sort.
    """
    algebra, head = rules.algebra, rule[0].symbol
    if (extension := rules.extension(rule)) is not None:
        for sort in [None] if head in unsorted else algebra.order.ranges(head):
            for renaming in lowerings(algebra, [(extension[0], sort)], mask_of(extension)):
                left, right = algebra.instances(extension, renaming)
                if not any(rules.covers(other, left) for other in stated):
                    return left, right
    return None


def raising_the_sort(rules: Presentation, rule: Equation) -> Equation | None:
    """An instance of the rule whose right side lacks the sort of its left, if there is one.

    Such a step could take a redex out of the reach of another rule, and no critical pair shows it.
    """
    algebra = rules.algebra
    for sort in algebra.order.ranges(rule[0].symbol):
        for renaming in lowerings(algebra, [(rule[0], sort)], mask_of(rule)):
            left, right = algebra.instances(rule, renaming)
            if not algebra.order.holds(right.sort, sort):
                return left, right
    return None
