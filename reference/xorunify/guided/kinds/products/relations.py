"""Equations in the group of products, as a matrix over the integers."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from xorunify.guided.columns import Head, Vector
from xorunify.guided.kinds.products.lattice import Lattice
from xorunify.guided.kinds.products.reduction import Sparse, dot
from xorunify.guided.pairing import odd_heads
from xorunify.guided.rows import Why
from xorunify.guided.state import State

PRODUCT: Head = ("*", -1)  # The head of every atom that stands for a product.


class Relation(NamedTuple):
    """The vectors, each raised to its exponent, multiply to 1.

    For proofs, `sources` gives it as an integer combination of the checker's relations, each named
    by a column.
    """

    terms: list[tuple[Vector, int]]
    sources: dict[int, int]
    why: Why = 0


class Notes(NamedTuple):
    """The relations that a branch has added, and the vectors that it assumes to be factors."""

    relations: tuple[Relation, ...] = ()
    factors: tuple[tuple[Vector, Why], ...] = ()


def notes_of(state: State) -> Notes:
    return state.noted(Notes) or Notes()


def relate(state: State, relation: Relation) -> None:
    notes = notes_of(state)
    state.note(notes._replace(relations=(*notes.relations, relation)))
    state.why |= relation.why


@dataclass(slots=True, eq=False)
class Node:
    """A class of equal vectors in the relations. `column` has its exponent in each relation."""

    reduced: Vector
    written: Vector
    column: Sparse = field(default_factory=dict)
    atom: int | None = None  # The rigid product that it equals.
    factor: Why | None = None  # If it is known to be a factor, the splits that show it.
    colour: frozenset[Head] | None = None  # Its odd heads, if it is a factor of rigid atoms.

    @property
    def is_given(self) -> bool:
        """The relations are solved for the other nodes, in terms of these."""
        return self.atom is None and (self.factor is not None or min(self.reduced) >= 0)


class Count(NamedTuple):
    """A weighted sum of the relations that shows why `node` is left over.

    The sum has `node` with the exponent `times`, and the `others` with theirs. Modulo the modulus,
    which may be 0, none of these exponents is zero, and those of all remaining nodes are.
    """

    node: Node
    times: int
    others: list[tuple[Node, int]]
    weights: Sparse
    modulus: int

    def partners(self) -> list[Node]:
        """The given nodes that can cancel the node, if they are all factors."""
        colour = self.node.colour
        return [
            other
            for other, n in self.others
            if other.is_given
            and (self.modulus or n * self.times < 0)
            and (colour is None or other.colour in (None, colour))
        ]


class Matrix:
    def __init__(self, state: State, relations: Sequence[Relation]) -> None:
        self.relations, self._state = relations, state
        columns, reduce = state.columns, state.rows.reduce
        nodes: dict[Vector, Node] = {}
        for number, relation in enumerate(relations):
            for vector, n in relation.terms:
                if (node := nodes.get(reduced := reduce(vector))) is None:
                    node = nodes[reduced] = Node(reduced, vector)
                if total := node.column.pop(number, 0) + n:
                    node.column[number] = total
        for vector, why in notes_of(state).factors:
            if node := nodes.get(reduce(vector)):
                node.factor = why | state.rows.why(vector)
        for reduced, node in nodes.items():
            if min(reduced, default=0) >= 0 and columns.loose.isdisjoint(reduced):
                if all(columns.heads[atom] != PRODUCT for atom in reduced):
                    node.factor, node.colour = state.why_atoms(reduced), odd_heads(columns, reduced)
                elif len(reduced) == 1:
                    (node.atom,) = reduced
        self.nodes = [node for node in nodes.values() if node.column or node.atom is not None]

    def count(self, node: Node, lattice: Lattice) -> Count:
        """Returns the count for a given node that the lattice cannot cancel."""
        weights, modulus = lattice.obstacle(node.column)
        totals = ((other, dot(weights, other.column)) for other in self.nodes)
        times = {other: n for other, n in totals if (n % modulus if modulus else n)}
        return Count(node, times.pop(node), list(times.items()), weights, modulus)

    def why(self, count: Count) -> Why:
        state, why = self._state, count.node.factor or 0
        for number in count.weights:
            why |= self.relations[number].why
            for vector, _ in self.relations[number].terms:
                why |= state.rows.why(vector)
        for node, _ in (count.node, 0), *count.others:
            why |= (node.factor or 0) | state.rows.why(node.written) | state.why_atoms(node.written)
        return why
