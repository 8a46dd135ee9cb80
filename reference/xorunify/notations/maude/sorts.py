"""The sorts that a tree has."""

from collections.abc import Iterable, Sequence
from itertools import permutations
from typing import TypeAlias

from xorunify.notations.maude.refusals import Refusal
from xorunify.notations.maude.signature import Operator, Signature
from xorunify_normalize.limits import Tick
from xorunify_normalize.terms.term import Term, Var, subterms

Sorts: TypeAlias = frozenset[str]  # With each sort, those above it and its kind.


def sorts_of(signature: Signature, trees: Iterable[Term], tick: Tick) -> dict[Term, Sorts]:
    """Those of each node, as it stands."""
    sorts: dict[Term, Sorts] = {}
    for node in subterms(trees):
        tick()
        if isinstance(node, Var):
            sorts[node] = signature.above(signature.variable(node).sort)
        else:
            args = [sorts[arg] for arg in node.args]
            sorts[node] = applied(signature, signature.operator(node), args)
    return sorts


def least_sort(signature: Signature, tree: Term, tick: Tick) -> str:
    """The sort that Maude prints with a result."""
    sorts = sorts_of(signature, [tree], tick)[tree]
    return max(sorted(sorts), key=lambda sort: len(signature.above(sort)))


def applied(signature: Signature, operator: Operator, args: Sequence[Sorts]) -> Sorts:
    """The sorts of an application, given those of its arguments."""

    def once(*args: Sorts) -> Sorts:
        orders = permutations(args) if "comm" in operator.attributes else [args]
        fitting = (
            p
            for order in orders
            for p in operator.profiles
            if all(map(frozenset.__contains__, order, p.domain))
        )
        return frozenset([operator.kinds.range]).union(*(signature.above(p.range) for p in fitting))

    sorts = once(*args[: operator.arity])
    for more in args[operator.arity :]:
        sorts = once(sorts, more)
    return sorts


class SortsMatter(Refusal):
    def __init__(self, cause: str, offset: int | None = None) -> None:
        super().__init__(f"the sorts could change the answer: {cause}", offset)
