"""Terms modulo B, which we call nodes.

A node is flat, sorted and interned, so two nodes are equal modulo B iff they are the same object.
No node is nested deeper than MAX_VARIANT_NESTING, so the functions on nodes may recurse.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from operator import attrgetter
from typing import TypeAlias

from xorunify_normalize.errors import LimitError
from xorunify_normalize.limits import MAX_HELD, MAX_VARIANT_NESTING, Tick
from xorunify_normalize.terms.names import XOR
from xorunify_normalize.theory.sort_order import NAMES
from xorunify_normalize.theory.theory import Theory, commutative_symbols, order_of, variadic_symbols

# No term has these symbols. Matching takes commutative arguments for a multiset under EITHER_WAY.
VARIABLE, ZERO, EITHER_WAY = "", "0", ","
_WORDS = 45  # The memory that a node takes, beside its arguments.
_serial, _sort = attrgetter("serial"), attrgetter("sort")


class Node:
    """Variables are numbered, and `mask` has a bit for each variable that occurs in the node."""

    __slots__ = ("args", "depth", "is_open", "mask", "serial", "sort", "symbol")

    def __init__(self, symbol: str, args: Row, sort: str | None, mask: int, serial: int) -> None:
        depth = 0
        for arg in args:
            mask |= arg.mask
            if arg.depth >= depth:
                depth = arg.depth + 1
        self.symbol, self.args, self.sort, self.serial = symbol, args, sort, serial
        self.mask: int = mask
        self.depth: int = depth
        self.is_open = False  # Whether this is a variable whose sort holds sums or products.


Row: TypeAlias = tuple[Node, ...]
Equation: TypeAlias = tuple[Node, Node]
Bindings: TypeAlias = dict[Node, Node]
_Key: TypeAlias = tuple[str | int, Row | str | None]
Interned: TypeAlias = dict[_Key, Node]


def mask_of(nodes: Iterable[Node]) -> int:
    mask = 0
    for node in nodes:
        mask |= node.mask
    return mask


def members(node: Node, symbol: str) -> Row:
    """The node as a multiset under the AC symbol."""
    return node.args if node.symbol == symbol else (node,)


def below(nodes: Iterable[Node], found: dict[Node, None]) -> dict[Node, None]:
    """Adds the nodes and their subterms to `found`, arguments first, and skips all ground ones."""
    for node in nodes:
        if node.mask and node not in found:
            below(node.args, found)[node] = None
    return found


def variables(nodes: Iterable[Node]) -> Row:
    return tuple([node for node in below(nodes, {}) if not node.args])


class Algebra:
    """Builds the nodes of one computation, and keeps that within its limits."""

    def __init__(self, theory: Theory, tick: Tick) -> None:
        self.theory, self.tick = theory, tick
        self.ac = frozenset({XOR, EITHER_WAY, *variadic_symbols(theory)})
        self.comm, self.order = frozenset(commutative_symbols(theory)), order_of(theory)
        self.has_subsorts = self.order is not NAMES
        self.interned: Interned = {}
        self._held = 0

    def hold(self, objects: int, words: int = 0) -> None:
        """Counts memory against the limit: objects of the size of a node, and further words."""
        self._held += objects * _WORDS + words
        if self._held > MAX_HELD:
            raise LimitError("the variants exceed the limit on memory")

    def _added(self, key: _Key, symbol: str, args: Row, sort: str | None, mask: int = 0) -> Node:
        node = Node(symbol, args, sort, mask, len(self.interned))
        if node.depth > MAX_VARIANT_NESTING:
            raise LimitError(
                "a term that may rewrite, or a value in a variant, is nested deeper than the "
                f"limit of {MAX_VARIANT_NESTING}"
            )
        self.hold(1, len(args) + node.mask.bit_length() // 60)
        self.interned[key] = node
        if mask:
            node.is_open = sort is None or self.order.holds_any(self.ac, sort)
        elif args and self.has_subsorts:
            node.sort = self.order.of(symbol, tuple(map(_sort, args)))
        return node

    def variable(self, number: int, sort: str | None = None) -> Node:
        key = number, sort
        return self.interned.get(key) or self._added(key, VARIABLE, (), sort, 1 << number)

    def fresh(self, used: int, sort: str | None = None) -> Node:
        """The first variable that is not in the mask."""
        return self.variable((~used & (used + 1)).bit_length() - 1, sort)

    def constant(self, name: str, sort: str | None = None) -> Node:
        if self.has_subsorts and sort is None:
            sort = self.order.of(name, ())
        return self.interned.get(key := (name, sort)) or self._added(key, name, (), sort)

    def apply(self, symbol: str, args: Sequence[Node]) -> Node:
        """An AC symbol applied to a single argument gives that argument."""
        if symbol in self.ac:
            if len(args) == 1:
                return args[0]
            flat: list[Node] = []
            for arg in args:
                flat += arg.args if arg.symbol == symbol else (arg,)
            args = sorted(flat, key=_serial)
        elif symbol in self.comm:
            args = sorted(args, key=_serial)
        key = symbol, tuple(args)
        return self.interned.get(key) or self._added(key, symbol, key[1], None)

    def instances(self, nodes: Iterable[Node], bindings: Mapping[Node, Node]) -> Row:
        """Replaces each key of the bindings, which may be any node that is not ground."""
        return tuple(self._images(nodes, dict(bindings), mask_of(bindings)))

    def _images(self, nodes: Iterable[Node], image: Bindings, domain: int) -> list[Node]:
        """`image` holds the bindings, whose mask is `domain`, and collects the results."""
        found = []
        for node in nodes:
            if not node.mask & domain:
                found.append(node)
                continue
            if node not in image:
                image[node] = self.apply(node.symbol, self._images(node.args, image, domain))
            found.append(image[node])
        return found

    def halves(self, node: Node) -> Equation:
        """The two arguments of an AC symbol, if it is read as a binary one."""
        return self.apply(node.symbol, node.args[:-1]), node.args[-1]

    def subterms(self, node: Node) -> list[Node]:
        """Each subterm once, ground ones too, outermost first."""
        found, seen = [node], {node}
        for subterm in found:  # The list grows as it is read.
            found += (new := [arg for arg in dict.fromkeys(subterm.args) if arg not in seen])
            seen.update(new)
        return found

    def replaced(self, node: Node, old: Node, new: Node) -> Node:
        """Replaces each occurrence of a subterm, which may be ground."""
        return self.copy(node, {old: new})

    def copy(self, node: Node, known: Bindings) -> Node:
        """Builds the node anew, and so can take one from another algebra. Adds to `known`."""
        if node not in known:
            if node.symbol == VARIABLE:
                known[node] = self.variable(node.mask.bit_length() - 1, node.sort)
            elif node.args:
                known[node] = self.apply(node.symbol, [self.copy(a, known) for a in node.args])
            else:
                known[node] = self.constant(node.symbol, node.sort)
        return known[node]

    def renamed(self, nodes: Row, used: int, order: Iterable[Node] | None = None) -> Row:
        """Replaces the variables, in the given order, by the first ones outside the mask."""
        if not mask_of(nodes):
            return nodes
        renaming: Bindings = {}
        for x in variables(nodes) if order is None else order:
            renaming[x] = self.fresh(used, x.sort)
            used |= renaming[x].mask
        return self.instances(nodes, renaming)
