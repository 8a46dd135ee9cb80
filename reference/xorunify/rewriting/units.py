"""Solves an equation under an AC symbol whose one rule is that of a unit, f(X, e) -> X.

Variants would leave each set of variables empty in turn, and then share out the others in every
way. With a unit, each variable can simply take all its parts, since any part may be empty.
"""

from collections import Counter
from collections.abc import Iterator
from itertools import combinations_with_replacement
from typing import NamedTuple

from xorunify_normalize.modulo.nodes import (
    VARIABLE,
    Algebra,
    Bindings,
    Equation,
    Node,
    mask_of,
    members,
)
from xorunify_normalize.modulo.presentation import Presentation
from xorunify_normalize.modulo.sharing import distributions, minimal_solutions
from xorunify_normalize.modulo.unification import clash
from xorunify_normalize.theory.sort_order import Sort
from xorunify_normalize.theory.theory import rules_by_head


class WithUnit(NamedTuple):
    """`counts` has each member's surplus on the left. It is an open variable, or one element."""

    symbol: str
    unit: Node
    sort: Sort
    counts: dict[Node, int]

    def has_a_stray(self) -> bool:
        """Whether one side has a ground element that nothing on the other can equal."""
        flexible = {n > 0 for member, n in self.counts.items() if member.mask}
        return any(not member.mask and (n < 0) not in flexible for member, n in self.counts.items())

    def placements(self, algebra: Algebra) -> list[Bindings] | None:
        """Where variables match ground elements, the ways to hand out just one of those.

        Other equations can then refute a wrong way before the next element is placed.
        """
        own = [member for member, n in self.counts.items() if n > 0]
        elements = [member for member, n in self.counts.items() if n < 0]
        if not elements or mask_of(elements) or not all(x.is_open for x in own):
            return None
        coefficients = [self.counts[member] for member in (*own, elements[0])]
        return [
            {
                own[i]: algebra.apply(self.symbol, [own[i], *elements[:1] * part.count(i)])
                for i in part[:-1]
            }
            for part in minimal_solutions(coefficients, {(len(own), len(own))}, algebra.tick)
        ]

    def cases(self, algebra: Algebra, used: int) -> Iterator[tuple[Bindings, list[Equation]]]:
        """Values for the open variables, and the elements that must then be equal."""
        slots = list(self.counts)
        singles = {i: member for i, member in enumerate(slots) if not member.is_open}
        pairs = combinations_with_replacement(singles, 2)
        # Only the tops count, since an argument may rewrite.
        apart = {(i, j) for i, j in pairs if i == j or clash(algebra, slots[i], slots[j], 0)}
        parts = minimal_solutions(list(self.counts.values()), apart, algebra.tick)
        always: list[list[Node]] = [[] for _ in slots]
        for part in (part for part in parts if singles.keys().isdisjoint(part)):
            used |= (content := algebra.fresh(used, self.sort)).mask
            for slot in part:
                always[slot].append(content)
        chosen = [part for part in parts if not singles.keys().isdisjoint(part)]
        for shares, equal in distributions(algebra, chosen, singles, (), len(slots), used):
            sums = (
                [*share, *more] or [self.unit] for share, more in zip(shares, always, strict=True)
            )
            values = zip(slots, sums, strict=True)
            yield {x: algebra.apply(self.symbol, total) for x, total in values if x.is_open}, equal


def with_unit(rules: Presentation, s: Node, t: Node) -> WithUnit | None:
    """The equation in that form, if it has it. Its sides are in normal form."""
    algebra, order = rules.algebra, rules.algebra.order
    for symbol in algebra.ac.intersection([s.symbol]) or algebra.ac.intersection([t.symbol]):
        if len(rules_by_head(algebra.theory).get(symbol, ())) != 1:
            continue
        left, x = rules.rules(symbol)[0]
        units = [arg for arg in left.args if arg is not x]
        if not (x.is_open and len(left.args) == 2 and len(units) == 1 and not units[0].mask):
            continue
        counts = Counter(members(s, symbol))
        counts.subtract(members(t, symbol))
        slots = {member: n for member, n in counts.items() if n and member is not units[0]}
        sort, *others = {member.sort for member in slots if member.is_open} or [x.sort]
        # Each part of a value must have the sort, and each sum of such parts must have it too.
        is_closed = sort is None or order.domains(symbol, sort) == [(sort, sort)]
        inside = all(order.holds(m.sort, sort) for m in (*units, *counts)) and order.holds(
            sort, x.sort
        )
        if is_closed and inside and not others and _are_elements(rules, units[0], list(slots)):
            return WithUnit(symbol, units[0], sort, slots)
    return None


def _are_elements(rules: Presentation, unit: Node, slots: list[Node]) -> bool:
    """Whether each member but the open variables stays one element, whatever those become."""
    opened = mask_of(member for member in slots if member.is_open)
    return not any(
        member.mask & opened
        or (member.mask and rules.rules(member.symbol))
        or (member.symbol == VARIABLE and rules.algebra.order.holds(unit.sort, member.sort))
        or (member.mask and member.symbol == unit.symbol)
        for member in slots
        if not member.is_open
    )
