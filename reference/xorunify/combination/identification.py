"""Step 2, variable identification: a partition of the shared variables, and the parts under it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TypeAlias

from xorunify.combination.component import Component
from xorunify.combination.purification import Purified
from xorunify_normalize.terms.substitution import Bindings, substitute
from xorunify_normalize.terms.term import Equation, Term, Var, equations_of, sides_of

# For each shared variable, by position, the position of the first variable in its block.
Partition: TypeAlias = tuple[int, ...]


def finest(size: int) -> Partition:
    return tuple(range(size))


def by_equality(terms: Sequence[Term]) -> Partition:
    """Returns the partition whose blocks are the positions of equal terms."""
    first: dict[Term, int] = {}
    return tuple([first.setdefault(term, i) for i, term in enumerate(terms)])


def leaders(partition: Partition) -> list[int]:
    return [position for position, leader in enumerate(partition) if position == leader]


def joined(partition: Partition, i: int, j: int) -> Partition:
    """The partition with the block led by j merged into that led by i."""
    return tuple([i if leader == j else leader for leader in partition])


def joins(partition: Partition, start: int) -> Iterator[tuple[int, int]]:
    """The pairs of leaders i < j with j at `start` or later.

    If each join is followed only by joins with a greater j, every partition is reached once.
    """
    firsts = leaders(partition)
    return ((i, j) for count, j in enumerate(firsts) if j >= start for i in firsts[:count])


def partitions(size: int) -> Iterator[Partition]:
    """Yields every partition once, depth first from the finest."""
    yield finest(size)
    stack = [(finest(size), joins(finest(size), 0))]
    while stack:
        parent, remaining = stack[-1]
        if (pair := next(remaining, None)) is None:
            stack.pop()
        else:
            yield (child := joined(parent, *pair))
            stack.append((child, joins(child, pair[1])))


@dataclass
class Identified:
    """The purified problem with each shared variable replaced by its representative."""

    purified: Purified
    partition: Partition
    _parts: dict[Component, list[Equation]] = field(default_factory=dict, init=False)

    @cached_property
    def shared(self) -> list[Var]:
        return [self.purified.shared[leader] for leader in leaders(self.partition)]

    @cached_property
    def renaming(self) -> Bindings:
        shared = self.purified.shared
        return {shared[i]: shared[j] for i, j in enumerate(self.partition) if i != j}

    def part(self, theory: Component) -> Sequence[Equation]:
        if theory not in self._parts:
            sides = substitute(self.renaming, sides_of(self.purified.parts[theory]))
            self._parts[theory] = equations_of(sides)
        return self._parts[theory]
