"""Makes unsorted unifiers well sorted, by giving their variables lower sorts."""

from collections.abc import Iterator, Sequence
from typing import TypeAlias

from xorunify_normalize.modulo.nodes import VARIABLE, Algebra, Bindings, Node
from xorunify_normalize.theory.sort_order import Sort

_Goal: TypeAlias = tuple[Node, Sort]  # The node must get that sort.
_Lowering: TypeAlias = dict[Node, Sort]


def may_have(algebra: Algebra, node: Node, sort: Sort) -> bool:
    """A quick test at the top. If it fails, no instance of the node has the sort."""
    order = algebra.order
    if node.symbol == VARIABLE:
        return bool(order.meets(node.sort, sort))
    return order.holds(node.sort, sort) or bool(node.mask and order.domains(node.symbol, sort))


def well_sorted(algebra: Algebra, unifier: Bindings, used: int) -> Iterator[Bindings]:
    """The most general well-sorted instances. No new variable is in the mask `used`."""
    goals = [(t, x.sort) for x, t in unifier.items() if not algebra.order.holds(t.sort, x.sort)]
    if not goals:
        yield unifier
        return
    for renaming in lowerings(algebra, goals, used):
        values = algebra.instances(unifier.values(), renaming)
        yield dict(zip(unifier, values, strict=True)) | renaming


def lowerings(algebra: Algebra, goals: Sequence[_Goal], used: int) -> Iterator[Bindings]:
    """For each maximal choice of sorts that meets the goals, a renaming to those sorts."""
    found: list[_Lowering] = []
    stack: list[tuple[list[_Goal], _Lowering]] = [(list(goals), {})]
    while stack:
        algebra.tick()
        pending, lowered = stack.pop()
        while pending and algebra.order.holds(pending[-1][0].sort, pending[-1][1]):
            pending.pop()
        if pending:
            stack += _choices(algebra, pending, lowered)
        elif not any(_is_below(algebra, lowered, other) for other in found):
            found = [*(f for f in found if not _is_below(algebra, f, lowered)), lowered]
    for lowered in found:
        renaming: Bindings = {}
        taken = used
        for x, sort in lowered.items():
            renaming[x] = algebra.fresh(taken, sort)
            taken |= renaming[x].mask
        yield renaming


def _choices(
    algebra: Algebra, goals: list[_Goal], lowered: _Lowering
) -> Iterator[tuple[list[_Goal], _Lowering]]:
    """The ways to meet the last goal."""
    *rest, (node, sort) = goals
    if node.symbol == VARIABLE:
        for meet in algebra.order.meets(lowered.get(node, node.sort), sort):
            yield list(rest), lowered | {node: meet}
    elif node.mask:
        args = algebra.halves(node) if node.symbol in algebra.ac else node.args
        for domain in algebra.order.domains(node.symbol, sort):
            yield [*rest, *zip(args, domain, strict=True)], lowered


def _is_below(algebra: Algebra, one: _Lowering, other: _Lowering) -> bool:
    return all(algebra.order.holds(one.get(x, x.sort), sort) for x, sort in other.items())
