"""The trees of a request as terms, and the fold that also reads Maude's terms."""

from collections.abc import Callable, Sequence
from typing import TypeAlias, TypeVar

from xorunify import App, Term, Var

Tree: TypeAlias = "dict[str, str] | list[str | Tree]"
Pairs: TypeAlias = Sequence[Sequence[Tree]]
_Node = TypeVar("_Node")
_Value = TypeVar("_Value")


def sides(pairs: Pairs) -> list[Term]:
    """The sides of the pairs as terms, in the order left, right, left, right, ..."""

    def children(tree: Tree) -> list[Tree]:
        return [] if isinstance(tree, dict) else [a for a in tree if not isinstance(a, str)]

    def term(tree: Tree, args: list[Term]) -> Term:
        if isinstance(tree, list):
            return App(str(tree[0]), *args)
        if "var" in tree:
            return Var(tree["var"], tree.get("sort"))
        return App(tree["const"], sort=tree.get("sort"))

    return [fold(side, children, term) for pair in pairs for side in pair]


def fold(
    tree: _Node,
    children: Callable[[_Node], list[_Node]],
    combine: Callable[[_Node, list[_Value]], _Value],
) -> _Value:
    """Folds the tree from the leaves up, without recursion."""
    order: list[tuple[_Node, int]] = []
    stack = [tree]
    while stack:
        below = children(node := stack.pop())
        order.append((node, len(below)))
        stack += below
    values: list[_Value] = []
    for node, arity in reversed(order):
        first = len(values) - arity
        values[first:] = [combine(node, values[first:])]
    return values[0]
