"""The paper's hierarchy of variable identifications: a pruned breadth-first traversal."""

import heapq
from collections.abc import Callable, Iterable, Iterator
from itertools import count
from typing import NamedTuple, TypeAlias

from xorunify.combination.identification import Partition, leaders
from xorunify_normalize.limits import Tick
from xorunify_normalize.terms.term import Term


class Node(NamedTuple):
    """An identification and, if it has been deduced, xσ_std for each shared variable x.

    With narrowing, both have further entries after those of the shared variables, which are never
    joined. So that no identification is reached twice, the nodes below this one merge away no
    leader before `start`, and keep each pair in `apart` different.
    """

    partition: Partition
    sigma_std: list[Term] | None
    start: int = 0
    apart: tuple[tuple[int, int], ...] = ()


Children: TypeAlias = Callable[[Node], Iterable[Node]]


class Hierarchy:
    """Yields each identification once for each σ_std, and after all that are more general."""

    def __init__(self, roots: Iterable[Node], children: Children, tick: Tick) -> None:
        self._roots = roots
        self._children = children
        self._tick = tick
        # Each settled identification as a bit set over pairs that generate it. Another is less
        # general iff it identifies all these pairs too.
        self._settled: list[int] = []
        self._bit: dict[tuple[int, int], int] = {}

    def __iter__(self) -> Iterator[Node]:
        arrival = count()
        queue = [(-len(leaders(root.partition)), next(arrival), root) for root in self._roots]
        heapq.heapify(queue)
        while queue:
            self._tick()
            _, _, node = heapq.heappop(queue)
            if self.is_settled(node.partition):
                continue
            settled_before = len(self._settled)
            yield node
            if len(self._settled) > settled_before and self.is_settled(node.partition):
                continue
            for child in self._children(node):
                heapq.heappush(queue, (-len(leaders(child.partition)), next(arrival), child))

    def settle(self, partition: Partition) -> None:
        """Prunes this identification, and every coarser one."""
        pairs = [(leader, i) for i, leader in enumerate(partition) if leader != i]
        self._settled.append(sum(1 << self._bit.setdefault(p, len(self._bit)) for p in pairs))

    def is_settled(self, partition: Partition) -> bool:
        apart = sum([1 << bit for (i, j), bit in self._bit.items() if partition[i] != partition[j]])
        return not all(map(apart.__and__, reversed(self._settled)))
